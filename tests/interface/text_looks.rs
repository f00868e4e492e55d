//! Contrast, margins, icons and text of other sizes.

use rushlight_config::Rgb;

use crate::harness::{DESKTOP, Window};

/// The colours of a vertical line and of what lies beside it.
fn line_colors(settings: &[&str], style: &str) -> (Rgb, Rgb) {
    let mut window = Window::with(settings, DESKTOP);
    window.print(0, &format!("\x1b[{style}m┃"));
    let (x, y) = window.cell(0, 0);
    let (middle, image) = (window.ui.geometry().cell.width / 2, window.screenshot());
    let color = |x: u32| Rgb::from_hex(image.pixel(x, y as u32));
    (color(x as u32 - 1 + middle), color(x as u32 - 1))
}

fn contrast(settings: &[&str], style: &str) -> f32 {
    let (text, background) = line_colors(settings, style);
    text.contrast(background)
}

#[test]
fn the_default_scheme_keeps_common_pairs_legible() {
    // Midnight Commander's panels, bars and dialogs, and the directories of ls.
    for style in ["37;44", "30;46", "30;47", "36;44", "33;44", "34;47", "34", "36"] {
        assert!(contrast(&[], style) >= 4.5, "{style}: {}", contrast(&[], style));
    }
}

#[test]
fn other_schemes_and_true_colour_are_shown_as_they_are() {
    assert_eq!(line_colors(&["colors.scheme=Nord"], "90").0.to_hex(), 0x4c566a);
    assert_eq!(line_colors(&[], "38;2;40;40;40").0.to_hex(), 0x282828);
}

#[test]
fn a_minimum_contrast_holds_for_any_colour() {
    let found = contrast(&["colors.minimum_contrast=4"], "38;2;40;40;40");
    assert!((4.0..4.2).contains(&found), "{found}");
}

#[test]
fn hidden_text_and_blocks_keep_their_colour() {
    assert_eq!(contrast(&["colors.minimum_contrast=4"], "31;41"), 1.0);
    let mut window = Window::with(&["colors.minimum_contrast=4"], DESKTOP);
    window.print(0, "\x1b[38;2;40;40;40m█");
    assert!(window.screenshot().count(0x282828) > 100);
}

#[test]
fn a_full_screen_programs_background_reaches_the_edges() {
    let uncovered = [("\x1b[?1049h", "true"), ("\x1b[?1049h", "false"), ("", "true")].map(
        |(screen, setting)| {
            let mut window =
                Window::with(&[&format!("window.extend_background={setting}")], DESKTOP);
            window.resize(333, 222, 1.0);
            window.print(0, &format!("{screen}\x1b[?25l\x1b[48;2;1;2;3m\x1b[2J"));
            window.screenshot().count(0x010203) < 333 * 222
        },
    );
    assert_eq!(uncovered, [false, true, true]);
}

#[test]
fn each_side_can_have_its_own_padding() {
    let window = Window::with(&["window.padding=[1, 20, 300, 7]"], DESKTOP);
    let (size, geometry) = (window.terminal().size(), window.ui.geometry());
    assert_eq!((window.ui.scene().panes[0].origin, size.columns, size.rows), ((1, 300), 80, 24));
    assert_eq!(geometry.surface.size.width, 21 + 80 * geometry.cell.width);
}

#[test]
fn text_of_twice_the_size_is_twice_as_large() {
    let boxes = ["█", "\x1b]66;s=2;█\x07", "\x1b]66;s=2:n=1:d=2:v=1:h=1;█\x07"].map(|output| {
        let mut window = Window::with(&["window.margin=0"], DESKTOP);
        window.print(0, &format!("\x1b[?25l\x1b[38;2;1;2;3m{output}"));
        window.screenshot().bounding_box(0x010203).unwrap()
    });
    let [plain, double, halved] = boxes;
    assert_eq!(
        (double.x, double.y, double.width, double.height),
        (0, 0, 2 * plain.width, 2 * plain.height)
    );
    assert_eq!(
        (halved.x, halved.y, halved.width, halved.height),
        (plain.width, plain.height, plain.width, plain.height)
    );
}

#[test]
fn an_icon_spreads_only_into_a_blank() {
    let widths = ["\u{f07b} ", "\u{f07b}\x1b[8mx"].map(|output| {
        let mut window = Window::with(&["window.margin=0", "font.fallback=FontAwesome"], DESKTOP);
        window.print(0, &format!("\x1b[?25l\x1b[38;2;1;2;3m{output}"));
        window.screenshot().bounding_box(0x010203).unwrap().right()
            > window.ui.geometry().cell.width
    });
    assert_eq!(widths, [true, false]);
}
