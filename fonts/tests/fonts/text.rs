//! Outline faces: metrics, styles, fallback, marks and ligatures.

use rushlight_fonts::{CellMetrics, FontOptions, Fonts};

use crate::support::*;

#[test]
fn cells_are_the_size_that_foot_uses() {
    let expected = CellMetrics {
        width: 10,
        height: 19,
        baseline: 15,
        underline: 16,
        strike: 11,
        thickness: 1,
    };
    assert_eq!(dejavu(16.0).metrics(), expected);
    let small = dejavu(11.0).metrics();
    assert_eq!((small.width, small.height), (7, 14));
}

#[test]
fn zooming_gives_what_opening_at_that_size_gives() {
    for hinting in [true, false] {
        let open = |pixels| {
            Fonts::new(&FontOptions { hinting, ..options(DEJAVU.path(), pixels) }).unwrap()
        };
        let mut zoomed = open(16.0);
        for pixels in [16.0, 64.0, 10.5] {
            zoomed.set_pixels(pixels);
            let mut fresh = open(pixels);
            assert_eq!(zoomed.metrics(), fresh.metrics());
            for (ch, cells) in [('g', 1), ('漢', 2), ('┼', 1)] {
                assert_eq!(
                    zoomed.glyph(ch, REGULAR, cells),
                    fresh.glyph(ch, REGULAR, cells),
                    "{ch} at {pixels}"
                );
            }
        }
    }
}

#[test]
fn hinting_puts_bars_on_whole_rows() {
    let blurred_rows = |hinting| {
        let mut fonts =
            Fonts::new(&FontOptions { hinting, ..options(DEJAVU.path(), 11.0) }).unwrap();
        let (baseline, glyph) = (fonts.metrics().baseline, fonts.glyph('E', REGULAR, 1));
        assert_eq!(bottom(glyph), baseline);
        column(glyph, 4).iter().filter(|&&coverage| (16..200).contains(&coverage)).count()
    };
    assert_eq!(blurred_rows(true), 0);
    assert!(blurred_rows(false) > 0);
}

#[test]
fn both_rasterizers_draw_the_same_letters() {
    let mut unhinted =
        Fonts::new(&FontOptions { hinting: false, ..options(DEJAVU.path(), 32.0) }).unwrap();
    for ch in '!'..='~' {
        // fontdue draws only lone glyphs.
        let alone = ink(unhinted.glyph(ch, REGULAR, 1));
        let shaped = ink(unhinted.cluster(&format!("{ch}\u{A0}"), REGULAR, 2));
        assert!((alone / shaped - 1.0).abs() < 0.02, "{ch}: {alone} against {shaped}");
    }
}

#[test]
fn styles_come_from_the_family_s_own_files() {
    let mut fonts = dejavu(16.0);
    assert_eq!(fonts.glyph('a', BOLD, 1), open(DEJAVU_BOLD.path(), 16.0).glyph('a', BOLD, 1));
    assert_eq!(
        fonts.glyph('a', ITALIC, 1),
        open(DEJAVU_OBLIQUE.path(), 16.0).glyph('a', REGULAR, 1)
    );
}

#[test]
fn missing_styles_are_synthesized() {
    let mut fonts = open(DEJAVU.path(), 24.0);
    let [regular, bold, italic, _] = STYLES.map(|style| fonts.glyph('|', style, 1).clone());
    assert!(ink(&bold) > 1.3 * ink(&regular));
    assert_eq!((bold.top, bold.height), (regular.top, regular.height));
    let stem = |y| row(&italic, y).iter().position(|&coverage| coverage > 127).unwrap();
    assert!(stem(italic.top + 1) >= stem(bottom(&italic) - 2) + 4);
    assert!((ink(&italic) / ink(&regular) - 1.0).abs() < 0.02, "the slant clipped something");
}

#[test]
fn blanks_are_empty_and_the_unknown_is_a_box() {
    let mut fonts = dejavu(16.0);
    for ch in [' ', '\0', '\u{A0}', '\u{3000}', '\u{200B}', '\u{FE0F}', '\u{2800}'] {
        let glyph = fonts.glyph(ch, REGULAR, 1);
        assert_eq!((glyph.width, glyph.height), (0, 0), "{ch:?}");
    }
    assert_eq!(fonts.cluster("", REGULAR, 1).height, 0);
    let unknown = missing(&mut fonts, 1);
    assert_eq!(row(&unknown, unknown.top), [255; 8]);
    assert_eq!(row(&unknown, 9), [255, 0, 0, 0, 0, 0, 0, 255]);
}

#[test]
fn cjk_falls_back_and_sits_in_its_two_cells() {
    let mut fonts = dejavu(16.0);
    let unknown = missing(&mut fonts, 2);
    for ch in ['漢', 'あ', '한'] {
        let glyph = fonts.glyph(ch, REGULAR, 2).clone();
        assert_ne!(glyph, unknown);
        assert!(glyph.left >= 1 && right(&glyph) <= 19 && glyph.width >= 12, "{ch}");
        assert!(ink(fonts.glyph(ch, BOLD, 2)) > 1.2 * ink(&glyph), "{ch}");
    }
}

#[test]
fn a_full_width_symbol_shrinks_to_one_cell() {
    CJK.path();
    for mut fonts in [open("Noto Sans Mono CJK JP", 20.0), dejavu(16.0)] {
        let glyph = fonts.glyph('⑳', REGULAR, 1);
        assert!(glyph.left >= -1 && right(glyph) <= 11 && glyph.width >= 10);
    }
}

#[test]
fn named_fallbacks_come_first() {
    let with = |fallback: &str| {
        let options =
            FontOptions { fallback: vec![fallback.into()], ..options(DEJAVU.path(), 16.0) };
        Fonts::new(&options).unwrap().glyph('漢', REGULAR, 2).clone()
    };
    assert_eq!(with(CJK.path()), with("Noto Sans CJK JP"));
    assert_ne!(with("Noto Serif CJK JP"), with("Noto Sans CJK JP"));
}

#[test]
fn tall_letters_keep_their_accents_and_the_baseline() {
    let mut fonts = dejavu(16.0);
    for text in ["Å", "Ǻ", "Ễ", "E\u{302}\u{303}\u{308}"] {
        let glyph = fonts.cluster(text, REGULAR, 1);
        assert_eq!(bottom(glyph), 15, "{text}");
        assert!(glyph.top <= 1, "{text}");
    }
}

#[test]
fn icons_fit_their_cells_unclipped_and_upright() {
    let mut fonts = Fonts::new(&FontOptions {
        fallback: vec![ICONS.path().into()],
        ..options(DEJAVU.path(), 16.0)
    })
    .unwrap();
    assert_eq!(fonts.metrics().width, fonts.glyph('\u{F0E0}', REGULAR, 1).width);
    let envelope = fonts.glyph('\u{F0E0}', REGULAR, 2).clone();
    assert_eq!((envelope.left, envelope.width), (0, 16));
    assert_eq!(fonts.glyph('\u{F0E0}', STYLES[3], 2), &envelope);
}

#[test]
fn marks_compose_or_stay_over_their_letter() {
    let mut fonts = dejavu(16.0);
    for style in STYLES {
        let composed = fonts.glyph('é', style, 1).clone();
        assert_eq!(fonts.cluster("e\u{301}", style, 1), &composed);
        let bare = fonts.glyph('x', style, 1).clone();
        let marked = fonts.cluster("x\u{323}\u{30A}\u{303}", style, 1);
        assert!(marked.top < bare.top && bottom(marked) > bottom(&bare), "{style:?}");
        assert!(marked.left >= bare.left - 1 && right(marked) <= 12, "{style:?}");
    }
    let syllable = fonts.glyph('한', REGULAR, 2).clone();
    assert_eq!(fonts.cluster("\u{1112}\u{1161}\u{11AB}", REGULAR, 2), &syllable);
}

#[test]
fn a_part_that_no_font_has_leaves_the_letter() {
    let mut fonts = dejavu(16.0);
    let bare = fonts.glyph('a', REGULAR, 1).clone();
    assert_eq!(fonts.cluster("a\u{10FFFF}", REGULAR, 1), &bare);
}

fn ligatures<'a>(fonts: &mut Fonts, run: &'a str) -> Vec<&'a str> {
    let mut ranges = vec![0..0, 0..0];
    fonts.ligatures(run, REGULAR, &mut ranges);
    ranges.into_iter().map(|range| &run[range]).collect()
}

#[test]
fn ligatures_are_found_and_drawn_across_their_cells() {
    let mut fonts = open(FIRA.path(), 16.0);
    assert_eq!(ligatures(&mut fonts, "a -> b != c === d"), ["->", "!=", "==="]);
    assert_eq!(ligatures(&mut fonts, "plain words, é ->"), [""; 0]);
    let arrow = fonts.cluster("<======>", REGULAR, 8);
    assert!(arrow.width > 74);
    assert!(
        (10..70).all(|x| column(arrow, x).iter().any(|&coverage| coverage > 200)),
        "the arrow has a gap"
    );
    assert_eq!(ligatures(&mut fonts, &"=".repeat(300)), [""; 0]);
}

#[test]
fn fonts_without_programming_ligatures_have_none() {
    for font in [DEJAVU, PCF] {
        assert_eq!(ligatures(&mut open(font.path(), 16.0), "a -> b != fi ffl"), [""; 0]);
    }
}

#[test]
fn a_feature_changes_the_glyph() {
    let zero = |features: &[&str]| {
        let features = features.iter().map(|&it| it.into()).collect();
        let mut fonts =
            Fonts::new(&FontOptions { features, ..options(FIRA.path(), 32.0) }).unwrap();
        (fonts.glyph('0', REGULAR, 1).clone(), fonts.notice().is_some())
    };
    assert_ne!(zero(&["zero"]).0, zero(&[]).0);
    assert_eq!(zero(&["no such feature"]), (zero(&[]).0, true));
}

#[test]
fn italics_can_have_a_family_of_their_own() {
    let italic_family = DEJAVU_OBLIQUE.path().to_owned();
    let mut mixed =
        Fonts::new(&FontOptions { italic_family, ..options(FIRA.path(), 16.0) }).unwrap();
    assert_ne!(mixed.glyph('a', ITALIC, 1), open(FIRA.path(), 16.0).glyph('a', ITALIC, 1));
    assert_eq!(mixed.glyph('a', REGULAR, 1), open(FIRA.path(), 16.0).glyph('a', REGULAR, 1));
}

#[test]
fn the_cell_and_the_baseline_can_be_adjusted() {
    let mut plain = dejavu(16.0);
    let adjusted = FontOptions { letter_spacing: 4, baseline: 2, ..options(DEJAVU.path(), 16.0) };
    let mut adjusted = Fonts::new(&adjusted).unwrap();
    assert_eq!(adjusted.metrics().width, plain.metrics().width + 4);
    let [moved, usual] =
        [&mut adjusted, &mut plain].map(|fonts| fonts.glyph('x', REGULAR, 1).clone());
    assert_eq!((moved.left, moved.top), (usual.left + 2, usual.top - 2));
}

#[test]
fn a_fallback_is_monospaced_where_one_can_be() {
    // Fira Code lacks this letter, and DejaVu has it in both its kinds.
    let mut fonts = open(FIRA.path(), 32.0);
    let fallback = vec![DEJAVU.path().to_owned()];
    let mut told = Fonts::new(&FontOptions { fallback, ..options(FIRA.path(), 32.0) }).unwrap();
    assert_eq!(fonts.glyph('ա', REGULAR, 1), told.glyph('ա', REGULAR, 1));
}

#[test]
fn tamil_clusters_stay_within_their_cells() {
    let mut fonts = open("monospace", 16.0);
    let width = fonts.metrics().width as i32;
    for (text, cells) in [("கொ", 1), ("கொ", 2), ("ணௌ", 2), ("ண்", 1), ("ஔ", 1), ("ழி", 2)]
    {
        let glyph = fonts.cluster(text, REGULAR, cells).clone();
        assert_ne!(
            glyph,
            missing(&mut fonts, cells),
            "this test needs the package fonts-noto-core"
        );
        assert!(glyph.left >= -1 && right(&glyph) <= i32::from(cells) * width + 1, "{text}");
    }
}
