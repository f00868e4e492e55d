//! Geometry, tones, slides, font effects, colours, scrollbars and skins.

use std::time::Duration;

use rushlight_backends::{Button, Event, PointerKind, Rect};

use crate::harness::{CONSOLE, DESKTOP, Point, Window};
use crate::samples::{BLUE, GREEN, RED, YELLOW, find};
use crate::stage::Stage;

/// 400 pixels square, with the stage's folder as the search path.
fn stage(settings: &[&str]) -> Stage {
    let mut stage = Stage::new(&["colors.background=#000", "colors.foreground=#fff"]);
    stage.resize(400, 400, 1.0);
    let path = format!("background.path={}", stage.path("").display());
    [&path[..]].iter().chain(settings).for_each(|setting| stage.act(&format!("set:{setting}")));
    stage
}

fn with_history(settings: &[&str]) -> Window {
    let mut window = Window::with(settings, DESKTOP);
    window.print(0, &"line\r\n".repeat(223));
    window
}

fn lines_back(window: &Window) -> u64 {
    window.terminal().screen_top() - window.terminal().view().start
}

#[test]
fn a_geometry_sizes_and_places_the_picture() {
    for (geometry, expected) in [
        ("0+0+100", Rect::new(0, 380, 40, 20)),
        ("50x25+100+0", Rect::new(200, 0, 200, 100)),
        ("0x100", Rect::new(180, 0, 40, 400)),
        ("50:propscale", Rect::new(100, 150, 200, 100)),
    ] {
        assert_eq!(stage(&[&format!("background.picture=a.png@{geometry}")]).picture(), expected);
    }
    let tiled = stage(&["background.picture=a.png", "background.geometry=0+50+0:tile"])
        .screenshot_with_pictures();
    assert_eq!([0, 20, 180, 200].map(|x| tiled.pixel(x, 0)), [GREEN, RED, RED, GREEN]);
}

#[test]
fn one_picture_spans_the_panes_or_each_has_its_own() {
    for (across, beyond_divider) in [(true, GREEN), (false, RED)] {
        let mut stage =
            stage(&["background.picture=a.png@100", &format!("background.across_panes={across}")]);
        stage.keys("Ctrl+Shift+PageDown");
        assert_eq!(stage.screenshot_with_pictures().pixel(250, 100), beyond_divider);
    }
}

#[test]
fn levels_and_tint_change_the_picture_and_the_veil_over_the_desktop() {
    let mut stage =
        stage(&["background.picture=a.png@100", "background.levels=50", "background.tint=#f00"]);
    assert_eq!(stage.screenshot_with_pictures().pixel(350, 350), 0x80_0000);
    stage.act("set:background.tint=");
    stage.act("toggle:background.see_through");
    let backdrop = stage.ui.scene().panes[0].backdrop.clone();
    assert_eq!((backdrop.transparency, backdrop.wallpaper.is_some()), (128, false));
    let console = Window::with(&["background.see_through=true"], CONSOLE);
    assert_eq!(console.ui.scene().panes[0].backdrop.transparency, 0);
}

#[test]
fn slides_take_turns_and_a_shuffle_never_repeats() {
    for shuffle in ["background.shuffle=false", "background.shuffle=true"] {
        let mut stage =
            stage(&[shuffle, "background.interval=5", "background.slides=a.png@0,b.png@0"]);
        let mut widths = Vec::new();
        for _ in 0..4 {
            widths.push(stage.picture().width);
            assert_eq!(stage.ui.deadline(), Some(stage.now + Duration::from_secs(5)));
            stage.wait(Duration::from_secs(5));
        }
        assert!(
            widths == [40, 20, 40, 20] || (shuffle.ends_with("true") && widths == [20, 40, 20, 40])
        );
    }
    assert_eq!(stage(&["background.slides=a.png,b.png"]).ui.deadline(), None);
}

#[test]
fn an_effect_lies_one_pixel_from_text_that_is_over_a_picture() {
    for (effect, grown) in
        [("shadow #f0f", (0, 1)), ("outline #f0f", (1, 2)), ("carved #f0f #f0f", (1, 2))]
    {
        let mut stage = stage(&[&format!("font.effect={effect}")]);
        stage.print(0, "\r\n ▗▖\r\n ▝▘");
        assert_eq!(stage.screenshot().count(0xff_00ff), 0, "on a plain background");
        stage.act("set:background.picture=a.png@100");
        let shot = stage.screenshot_with_pictures();
        let text = shot.bounding_box(0xff_ffff).unwrap();
        let expected = Rect::new(
            text.x - grown.0,
            text.y - grown.0,
            text.width + grown.1,
            text.height + grown.1,
        );
        assert_eq!(shot.bounding_box(0xff_00ff).unwrap().union(text), expected, "{effect}");
    }
}

#[test]
fn an_effect_looks_the_same_at_the_top_of_the_window() {
    let rows_with_it = ["", "\r\n"].map(|before| {
        let mut stage = stage(&["font.effect=shadow top_left #f0f", "window.margin=0"]);
        stage.print(0, &format!("{before} ▀"));
        stage.act("set:background.picture=a.png@100");
        stage.screenshot_with_pictures().bounding_box(0xff_00ff).unwrap().height
    });
    assert_eq!(rows_with_it[0], rows_with_it[1]);
}

#[test]
fn bold_underline_blink_and_cursor_have_colours_of_their_own() {
    let settings = [
        "colors.bold=#f00",
        "colors.underline=#0f0",
        "colors.cursor_text=#00f",
        "colors.blink_is_bright=true",
    ];
    let mut window = Window::with(&settings, DESKTOP);
    window.print(0, "\x1b[1m█\x1b[0;4m█\x1b[0;5;43m \x1b[0;1;35m█\x1b[m█\x08");
    let (shot, ansi) = (window.screenshot(), window.ui.session().scheme().ansi);
    let colours = [0, 1, 2, 3, 4]
        .map(|column| window.cell(column, 0))
        .map(|(x, y)| shot.pixel(x as u32, y as u32));
    assert_eq!(colours, [RED, GREEN, ansi[11].to_hex(), ansi[5].to_hex(), BLUE]);
}

#[test]
fn coloured_text_can_be_spared_the_bold_face_and_the_cursor_hidden() {
    let shot = |text: &str, setting| {
        let mut window = Window::with(&[setting], DESKTOP);
        window.print(0, text);
        window.screenshot()
    };
    let spared = "font.bold_on_colors=false";
    assert!(shot("\x1b[1;31mword", spared) == shot("\x1b[31mword", spared));
    assert!(shot("\x1b[1mword", spared) != shot("word", spared));
    assert!(shot("a", "cursor.visible=false") == shot("a\x1b[?25l", spared));
    assert!(shot("\x1b[1mword", "font.bold_family=Fira Code") != shot("\x1b[1mword", spared));
}

#[test]
fn line_spacing_heightens_cells_and_box_lines_still_meet() {
    let cell = |setting| Window::with(&[setting], DESKTOP).ui.geometry().cell;
    assert_eq!(cell("font.line_spacing=5").height, cell("font.line_spacing=0").height + 5);
    let mut window = Window::with(&["font.line_spacing=5", "colors.foreground=#f00"], DESKTOP);
    window.print(0, "│\r\n│");
    let shot = window.screenshot();
    let line = shot.bounding_box(RED).unwrap();
    assert_eq!(line.height, 2 * window.ui.geometry().cell.height);
    assert_eq!(shot.count(RED), (line.width * line.height) as usize);
}

#[test]
fn font_keys_step_through_the_slots() {
    let mut window = Window::with(&["font.slots=Small/8,monospace/16,Large/30"], DESKTOP);
    for (action, family, pixels) in [
        ("font-bigger", "Large", 30.0),
        ("font-bigger", "Large", 30.0),
        ("font-slot:0", "Small", 8.0),
        ("interpret:\x1b]50;#+2\x07", "Large", 30.0),
        ("font-reset", "monospace", 16.0),
    ] {
        window.act(action);
        let options = window.ui.font_options(1.0);
        assert_eq!((options.family.as_str(), options.pixels), (family, pixels), "{action:?}");
    }
}

const SKINS: [&str; 5] = [
    "skin.trough={ color = '#00f' }",
    "skin.thumb={ color = '#f00' }",
    "skin.thumb_hover={ color = '#ff0' }",
    "skin.up_arrow={ color = '#0f0' }",
    "skin.down_arrow={ color = '#0ff' }",
];

fn middle(rect: Rect) -> Point {
    (f64::from(rect.x + rect.width / 2), f64::from(rect.y + rect.height / 2))
}

#[test]
fn a_column_scrollbar_has_room_of_its_own_on_either_side() {
    for left in [false, true] {
        let side = format!("scrollbar.left={left}");
        let mut window = with_history(
            &[&SKINS[..], &["scrollbar.style=motif", "scrollbar.width=20", &side]].concat(),
        );
        let shot = window.screenshot();
        assert_eq!(
            shot.bounding_box(BLUE),
            Some(Rect::new(if left { 0 } else { shot.width - 20 }, 0, 20, shot.height))
        );
        assert_eq!(window.ui.scene().panes[0].origin.0, if left { 24 } else { 4 });
        assert_eq!(window.terminal().size().columns, 80);
        window.act("toggle:history.scrollbar");
        assert_eq!((window.terminal().size().columns, window.screenshot().count(BLUE)), (82, 0));
    }
}

#[test]
fn each_style_has_its_arrows_and_floating_and_popup_hide_parts() {
    let places = |settings: &[&str]| {
        let mut window = with_history(&[&SKINS[..], settings].concat());
        let up = window.screenshot().bounding_box(GREEN).map(|it| it.y < 10);
        window.event(Event::Focus(false));
        let shot = window.screenshot();
        (up, shot.count(BLUE) > 0, shot.count(RED) > 0)
    };
    assert_eq!(places(&["scrollbar.style=motif"]), (Some(true), true, true));
    assert_eq!(
        places(&["scrollbar.style=next", "scrollbar.floating=true"]),
        (Some(false), false, true)
    );
    assert_eq!(places(&["scrollbar.style=xterm", "scrollbar.popup=true"]), (None, false, false));
}

#[test]
fn arrows_repeat_the_trough_pages_and_the_thumb_drags_while_a_program_has_the_mouse() {
    let mut window = with_history(
        &[&SKINS[..], &["scrollbar.style=motif", "scrollbar.least_thumb=90"]].concat(),
    );
    window.print(0, "\x1b[?1000h");
    let shot = window.screenshot();
    let [up, thumb] = [GREEN, RED].map(|colour| shot.bounding_box(colour).unwrap());
    assert_eq!(thumb.height, 90);
    window.pointer(PointerKind::Pressed(Button::Left), middle(up));
    window.wait(Duration::from_secs(1));
    window.wait(Duration::from_secs(1));
    window.pointer(PointerKind::Released(Button::Left), middle(up));
    assert_eq!((lines_back(&window), window.ui.deadline()), (3, None));
    window.click(Button::Left, (middle(up).0, 60.0));
    assert_eq!(lines_back(&window), 3 + 23);
    let thumb = middle(window.screenshot().bounding_box(RED).unwrap());
    window.drag(thumb, (thumb.0, 0.0));
    assert_eq!((lines_back(&window), window.input(0)), (200, String::new()));
    window.pointer(PointerKind::Moved, (thumb.0, 40.0));
    assert!(window.screenshot().count(YELLOW) > 0);
}

#[test]
fn a_skins_border_keeps_its_size_and_a_bevel_lights_the_top() {
    let bar = ["menus.Bar=[]", "button_bar.top=Bar"];
    let mut stretched = stage(
        &[&bar[..], &["skin.button_bar={ picture = 'a.png', border = [20, 0, 0, 0] }"]].concat(),
    );
    let shot = stretched.screenshot_with_pictures();
    assert_eq!([RED, GREEN].map(|colour| find(&shot, colour).unwrap().width), [20, 380]);
    let shot = stage(&[&bar[..], &["skin.button_bar={ color = '#808080', bevel = 2 }"]].concat())
        .screenshot();
    let inside = shot.bounding_box(0x80_8080).unwrap();
    assert_eq!((inside.x, inside.y, inside.width), (2, 2, 396));
    assert!(shot.pixel(9, 0) > 0x80_8080 && shot.pixel(9, inside.bottom()) < 0x80_8080);

    let mut broken = stage(&[&bar[..], &["skin.button_bar={ picture = 'gone.png' }"]].concat());
    broken.screenshot_with_pictures();
    assert!(broken.shows("Cannot show gone.png"));
}
