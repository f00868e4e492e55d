//! Every surface of the interface, in a dark and a light scheme and at several sizes.
//!
//! With `GALLERY=DIR` the pictures are written there, and with `UPDATE_DOCS=1` those of the manual
//! are taken anew.

use std::env;
use std::path::Path;
use std::time::Duration;

use rushlight::render::{Shape, text_width};
use rushlight::ui::KioskContent;
use rushlight_backends::{Button, Event, PointerKind, Rect};
use rushlight_base::language::{parse_catalog, set_catalog};
use rushlight_config::menu::{Entry, Menu, Target};
use rushlight_config::{Action, Source};

use crate::harness::{CONSOLE, DESKTOP, Window};

const DARK: &str = "Rushlight";
const LIGHT: &str = "Rushlight Day";
const SIZES: [(u32, u32, f64); 3] = [(320, 240, 1.0), (808, 464, 1.0), (1616, 928, 2.0)];
const IN_THE_MANUAL: [(&str, &str); 9] = [
    ("splits", DARK),
    ("switcher", LIGHT),
    ("search", DARK),
    ("hints", LIGHT),
    ("controls", DARK),
    ("command", DARK),
    ("settings", LIGHT),
    ("keyboard", DARK),
    ("launcher", LIGHT),
];

const PROMPT: &str = "\x1b[1;34m~/lantern\x1b[m \x1b[32m$\x1b[m ";
const BUILD: &str = "cargo test\r\n\
    \x1b[1;33mwarning\x1b[m: unused variable: `wick`\r\n  \
    \x1b[1;34m-->\x1b[m ./src/flame.rs:42:9\r\n   \
    \x1b[1;34m=\x1b[m see https://example.org/lints/unused\r\n\
    test flame::burns_evenly ... \x1b[32mok\x1b[m\r\n\
    test flame::survives_a_draught ... \x1b[32mok\x1b[m\r\n\
    test glass::tint_is #ffb454 ... \x1b[31mFAILED\x1b[m\r\n\
    Report it to bugs@example.org, or read \
    \x1b]8;;https://example.org/guide\x1b\\the guide\x1b]8;;\x1b\\\r\n";

type Staging = fn(&mut Window);

const SURFACES: &[(&str, Staging)] = &[
    ("splits", splits),
    ("grouped", |window| after_splits(window, "Ctrl+Alt+Shift+G")),
    ("zoomed", |window| after_splits(window, "Ctrl+Shift+Z")),
    ("switcher", |window| after_splits(window, "Ctrl+Shift+Home")),
    ("miniview", |window| window.keys("Ctrl+Shift+H Shift+PageUp")),
    ("search", |window| typing(window, "Ctrl+Shift+H Ctrl+Shift+F", "flame")),
    ("bad-pattern", |window| typing(window, "Ctrl+Shift+F Ctrl+R", "fl(ame")),
    ("keyboard-selection", |window| window.keys("Ctrl+Shift+Space k k v k b")),
    ("hover", |window| window.pointer(PointerKind::Moved, point_at(window, "https:"))),
    ("swatch", |window| window.pointer(PointerKind::Moved, point_at(window, "#ff"))),
    ("hints", |window| window.keys("Ctrl+Shift+Y")),
    ("link-menu", |window| window.click(Button::Right, point_at(window, "./src"))),
    ("controls", |window| window.click(Button::Right, window.cell(29, 1))),
    ("command", |window| typing(window, "Alt+Home", "sp")),
    ("palette", |window| typing(window, "Ctrl+Shift+P", "pane")),
    ("command-error", |window| typing(window, "Alt+Home", "g9")),
    ("settings", |window| window.keys("Ctrl+Shift+Comma Down")),
    ("settings-search", |window| typing(window, "Ctrl+Shift+Comma", "cursor")),
    ("settings-keys", |window| window.keys("Ctrl+Shift+Comma Shift+Tab Shift+Tab")),
    ("settings-capture", |window| window.keys("Ctrl+Shift+Comma Shift+Tab Shift+Tab Enter x")),
    ("settings-value", |window| window.keys("Ctrl+Shift+Comma Down Enter x Enter")),
    ("schemes", |window| window.keys("Ctrl+Shift+Comma Tab Enter")),
    ("fonts", |window| window.keys("Ctrl+Shift+Comma Enter")),
    ("characters", |window| typing(window, "Ctrl+Shift+E", "arrow")),
    ("right-to-left", right_to_left),
    ("about", |window| _ = window.ui.perform(&Action::About)),
    ("prompt", |window| typing(window, "Ctrl+Alt+T", "tests")),
    ("confirm-paste", |window| {
        window.selections[0] = "cd /srv/lantern\nmake clean\nmake install\n".into();
        window.keys("Ctrl+Shift+V");
    }),
    ("confirm-close", |window| {
        window.program(0).state.borrow_mut().job = Some("vim".into());
        window.event(Event::CloseRequested);
    }),
    ("keyboard", |window| _ = window.ui.perform(&Action::ScreenKeyboard)),
    ("launcher", launcher),
    ("notice", |window| window.ui.notify("There are no links in view")),
    ("warning", |window| {
        let fault = "config.toml:5: font.size: expected a number from 2 to 400, found 0";
        window.ui.warn(format!("Settings not applied: {fault}"));
    }),
];

fn splits(window: &mut Window) {
    window.keys("Ctrl+Shift+T Ctrl+Shift+T Ctrl+1 Ctrl+Shift+PageDown Ctrl+Shift+PageUp");
    window.print(1, &format!("\x1b]2;server\x07{}", "GET /wick \x1b[32m200\x1b[m\r\n".repeat(9)));
    window.print(2, &format!("\x1b]2;notes\x07{PROMPT}make\r\nDone\x07\r\n{PROMPT}"));
    let log = "\x1b[33m4f1c2aa\x1b[m Trim the wick\r\n\x1b[33m90be317\x1b[m Tint the glass\r\n";
    window.print(3, &format!("{PROMPT}git log --oneline\r\n{log}{PROMPT}"));
    let files = "Cargo.toml  \x1b[1;34mdocs  src  tests\x1b[m";
    window.print(4, &format!("\x1b]2;lantern\x07{PROMPT}ls\r\n{files}\r\n{PROMPT}"));
}

fn right_to_left(window: &mut Window) {
    window.print(0, "cat notes\r\nتم تنزيل 25 من 40 ملفا (62%). لا إله، السلام عليكم\r\n");
    window.print(0, "\x1b[2 kساعت ۱۲:۳۰ فایل <main.c> ذخیره شد!\r\nیہ فائل (دوبارہ) بنی\r\n");
    window.print(0, "\x1b]2;שלום (עולם)\x07הקובץ (report.txt) נשמר ב-3 שניות.");
    window.keys("Ctrl+Shift+T Ctrl+1");
}

fn launcher(window: &mut Window) {
    let entry = |label: &str, target| Entry { label: label.into(), icon: None, target };
    let run = |label| entry(label, Target::Command("true".into()));
    let games = Target::Menu(Menu { title: "Games".into(), entries: vec![run("Chess")] });
    let entries = vec![run("Catalogue"), run("Opening hours"), entry("Games", games)];
    window.ui.open_kiosk(KioskContent::Menu(Menu { title: "Town library".into(), entries }));
}

fn after_splits(window: &mut Window, keys: &str) {
    splits(window);
    window.keys(keys);
}

fn typing(window: &mut Window, keys: &str, text: &str) {
    window.keys(keys);
    window.type_text(text);
}

fn point_at(window: &Window, text: &str) -> (f64, f64) {
    let screen = window.terminal().screen_text();
    let places = (0..).zip(screen.lines()).filter_map(|(row, line)| Some((line.find(text)?, row)));
    let (column, row) = places.last().expect("the text on the screen");
    window.cell(column as u32, row)
}

fn staged(stage: Staging, scheme: &str, (width, height, scale): (u32, u32, f64)) -> Window {
    let folder = tempfile::tempdir().unwrap();
    let scheme = format!("colors.scheme={scheme}");
    let mut window = Window::with(&[&scheme, "font.family=DejaVu Sans Mono"], DESKTOP);
    window.source = Some(Source { file: Some(folder.path().join("file")), ..Source::default() });
    window.resize(width, height, scale);
    window.program(0).state.borrow_mut().directory = Some("/srv/lantern".into());
    window.print(0, &format!("\x1b]2;lantern\x07{}{PROMPT}", [PROMPT, BUILD].concat().repeat(12)));
    stage(&mut window);
    (0..4).for_each(|_| window.wait(Duration::from_millis(250)));
    window
}

/// Has this thread speak a language that runs from right to left, and is half as long again.
fn speak_a_pseudo_language() {
    let template = Path::new(env!("CARGO_MANIFEST_DIR")).join("dist/rushlight.pot");
    let translate = |english: &str| {
        let mut text = String::new();
        for (index, piece) in english.split_inclusive(['{', '}']).enumerate() {
            let hebrew = |it: char| {
                let place = it.to_digit(36).filter(|_| index % 2 == 0 && it.is_alphabetic());
                place.and_then(|place| char::from_u32(0x5d0 + place - 10)).unwrap_or(it)
            };
            text.extend(piece.chars().map(hebrew));
        }
        text + &"ש".repeat(english.len() / 2)
    };
    let messages = parse_catalog(&std::fs::read_to_string(template).unwrap()).unwrap();
    set_catalog(
        messages.iter().map(|(english, _)| (english.clone(), translate(english))).collect(),
    );
}

#[test]
fn no_english_is_left_in_a_translated_panel() {
    speak_a_pseudo_language();
    let panels = ["controls", "settings", "about", "prompt", "confirm-close", "hints"];
    for (name, stage) in SURFACES.iter().filter(|(name, _)| panels.contains(name)) {
        for (label, _) in staged(*stage, DARK, SIZES[2]).labels() {
            // Keys, names and the values of settings are not messages.
            let is_english = label.contains(' ') && label.is_ascii() && !label.contains("DejaVu");
            assert!(!is_english || label.contains("Rushlight"), "{label:?} of {name}");
        }
    }
}

#[test]
fn a_count_of_matches_and_a_nameless_command_are_translated() {
    speak_a_pseudo_language();
    let mut window = Window::with(&[], CONSOLE);
    window.print(0, "wick wick\r\n");
    window.act("find:wick");
    window.click(Button::Left, window.cell(0, 9));
    assert!(window.shows("2 ") && !window.shows("found"), "{:?}", window.labels());
    window.keys("Escape");
    window.print(0, "\x1b]133;A\x07$ \x1b]133;B\x07make\r\n\x1b]133;C\x07");
    window.event(Event::Focus(false));
    window.wait(Duration::from_secs(75));
    window.print(0, "\x1b]133;D;0\x07");
    assert!(window.shows("15") && !window.shows("A command"), "{:?}", window.labels());
}

#[test]
fn no_text_is_clipped_in_a_longer_language() {
    speak_a_pseudo_language();
    assert_nothing_is_clipped("pseudo-");
}

#[test]
fn no_text_is_clipped_by_its_panel_or_by_the_window() {
    assert_nothing_is_clipped("");
}

fn assert_nothing_is_clipped(language: &str) {
    for (name, stage) in SURFACES {
        for size in SIZES {
            let window = staged(*stage, DARK, size);
            let (scene, cell) = (window.ui.scene(), window.ui.geometry().cell);
            assert!(!scene.layers.is_empty(), "{name} shows nothing at {size:?}");
            for layer in &scene.layers {
                assert_eq!(scene.size.bounds().union(layer.bounds), scene.size.bounds(), "{name}");
                // A shadow comes first, and is no room for text.
                let room = match layer.shapes.iter().position(|it| matches!(it, Shape::Fill { .. }))
                {
                    Some(at @ 1..) if let Shape::Fill { rect, .. } = layer.shapes[at] => rect,
                    _ => layer.bounds,
                };
                for shape in &layer.shapes {
                    let Shape::Text { x, y, text, .. } = shape else { continue };
                    let place =
                        Rect::new(*x, *y, text_width(text) as u32 * cell.width, cell.height);
                    let fits = text.is_empty() || room.union(place) == room;
                    assert!(fits, "{text:?} of {name} at {size:?}");
                }
            }
            if let Some(folder) = env::var_os("GALLERY") {
                for scheme in [DARK, LIGHT] {
                    let file =
                        format!("{language}{}/{}/{name}.png", scheme.replace(' ', "-"), size.0);
                    staged(*stage, scheme, size).screenshot().save(Path::new(&folder).join(file));
                }
            }
        }
    }
}

#[test]
fn the_manual_has_its_pictures() {
    for (name, scheme) in IN_THE_MANUAL {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/images/{name}.png"));
        let (_, stage) = SURFACES.iter().find(|(known, _)| *known == name).unwrap();
        if env::var_os("UPDATE_DOCS").is_some() {
            staged(*stage, scheme, SIZES[1]).screenshot().save(&file);
        }
        assert!(file.is_file(), "run this test with UPDATE_DOCS=1 to take {name}.png");
    }
}
