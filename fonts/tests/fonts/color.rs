//! Colour emoji: CBDT from Noto Color Emoji, and COLR from the test fonts of the fontations project.

use rushlight_fonts::{FontOptions, Fonts, Glyph};

use crate::support::*;

fn with_fallback(font: &[u8], pixels: f32) -> (Fonts, tempfile::NamedTempFile) {
    let file = file(font);
    let options = FontOptions {
        fallback: vec![file.path().to_str().unwrap().into()],
        ..options(DEJAVU.path(), pixels)
    };
    (Fonts::new(&options).unwrap(), file)
}

/// The nearest corner of the colour cube at a place given in hundredths of the ink.
fn hue(glyph: &Glyph, x: u32, y: u32) -> &'static str {
    let [_, r, g, b] = pixel(
        glyph,
        glyph.left + (glyph.width * x / 100) as i32,
        (glyph.top + glyph.height * y / 100) as i32,
    );
    let index = usize::from(r > 140) | usize::from(g > 140) << 1 | usize::from(b > 140) << 2;
    ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"][index]
}

#[test]
fn emoji_fill_their_cells_in_the_right_colours() {
    let mut fonts = dejavu(16.0);
    for (ch, color) in [('🟥', "red"), ('🟦', "blue"), ('🟨', "yellow")] {
        let glyph = fonts.glyph(ch, BOLD, 2);
        assert_eq!(hue(glyph, 50, 50), color);
        assert!(glyph.left >= 0 && right(glyph) <= 20 && glyph.width >= 17 && glyph.height >= 17);
    }
    assert!(is_color(fonts.glyph('😀', REGULAR, 2)), "DejaVu Sans has this one in black and white");
}

#[test]
fn sequences_become_one_picture() {
    let mut fonts = dejavu(16.0);
    let scotland = "🏴\u{E0067}\u{E0062}\u{E0073}\u{E0063}\u{E0074}\u{E007F}";
    for text in [
        "👩\u{200D}🚀",
        "👨\u{200D}👩\u{200D}👧\u{200D}👦",
        "👍🏿",
        "🇫🇷",
        "1\u{FE0F}\u{20E3}",
        scotland,
    ] {
        let first = fonts.glyph(text.chars().next().unwrap(), REGULAR, 2).clone();
        let glyph = fonts.cluster(text, REGULAR, 2);
        // Parts drawn side by side would be half as tall.
        assert!(is_color(glyph) && glyph.height >= 13 && *glyph != first, "{text}");
    }
    let france = fonts.cluster("🇫🇷", REGULAR, 2);
    assert_eq!([20, 50, 80].map(|x| hue(france, x, 50)), ["blue", "white", "red"]);
}

#[test]
fn selectors_choose_between_text_and_colour() {
    let mut fonts = dejavu(16.0);
    for (text, cells, color) in [
        ("❤", 1, false),
        ("❤\u{FE0F}", 2, true),
        ("⚡", 2, true),
        ("⚡\u{FE0E}", 1, false),
        ("#", 1, false),
    ] {
        assert_eq!(is_color(fonts.cluster(text, REGULAR, cells)), color, "{text:?}");
    }
    let narrow = fonts.cluster("❤\u{FE0F}", REGULAR, 1);
    assert!(is_color(narrow) && narrow.left >= 0 && right(narrow) <= 10);
}

#[test]
fn colr_flags_are_shaped_and_painted() {
    let (mut fonts, _file) = with_fallback(font_test_data::NOTO_COLOR_EMOJI_FLAGS, 32.0);
    let ecuador = fonts.cluster("🇪🇨", REGULAR, 2);
    assert_ne!(ecuador, dejavu(32.0).cluster("🇪🇨", REGULAR, 2));
    assert_eq!([20, 55, 75].map(|y| hue(ecuador, 15, y)), ["yellow", "blue", "red"]);
}

#[test]
fn colr_gradients_and_layers() {
    let (mut fonts, _file) = with_fallback(font_test_data::COLRV0V1, 64.0);
    let linear = fonts.glyph('\u{F0100}', REGULAR, 2);
    assert_eq!([10, 90].map(|x| hue(linear, x, 50)), ["red", "blue"]);
    // Linen, blue, red and dark grey between 90 and 210 degrees, anticlockwise from the right.
    let sweep = fonts.glyph('\u{F0200}', REGULAR, 2);
    assert_eq!(
        [(75, 25), (15, 35), (20, 58), (75, 75)].map(|(x, y)| hue(sweep, x, y)),
        ["white", "blue", "red", "black"]
    );
    // Green, white and red from the centre outwards.
    let radial = fonts.glyph('\u{F0503}', REGULAR, 2);
    assert_eq!([(17, 23), (90, 90)].map(|(x, y)| hue(radial, x, y)), ["black", "red"]);
    // A cyan square composited with a yellow one: source over, then destination over.
    assert_eq!(
        ['\u{F0A03}', '\u{F0A04}'].map(|ch| hue(fonts.glyph(ch, REGULAR, 2), 50, 50)),
        ["cyan", "yellow"]
    );
    let [version_0, version_1] =
        ['\u{F0E00}', '\u{F0E01}'].map(|ch| fonts.glyph(ch, REGULAR, 2).clone());
    assert!(is_color(&version_0) && (ink(&version_0) / ink(&version_1) - 1.0).abs() < 0.02);
}

#[test]
fn every_kind_of_colr_paint_is_well_formed() {
    for pixels in [4.0, 17.0, 80.0] {
        let (mut fonts, _file) = with_fallback(font_test_data::COLRV0V1, pixels);
        let cell = fonts.metrics();
        for ch in '\u{F0100}'..'\u{F1500}' {
            assert_well_formed(fonts.glyph(ch, REGULAR, 2), cell, 2, &ch.to_string());
        }
    }
}

#[test]
fn a_main_font_s_own_emoji_come_first() {
    let own = open_bytes(font_test_data::NOTO_COLOR_EMOJI_FLAGS, 32.0)
        .unwrap()
        .cluster("🇪🇨", REGULAR, 2)
        .clone();
    let file = file(font_test_data::NOTO_COLOR_EMOJI_FLAGS);
    let path = file.path().to_str().unwrap();
    let mut named =
        Fonts::new(&FontOptions { fallback: vec![path.into()], ..options(path, 32.0) }).unwrap();
    assert_eq!(named.cluster("🇪🇨", REGULAR, 2), &own);
}
