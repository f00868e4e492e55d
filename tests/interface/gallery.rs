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
use rushlight_config::menu::{Entry, Menu, Target};
use rushlight_config::{Action, Source};

use crate::harness::{DESKTOP, Window};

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

#[test]
fn no_text_is_clipped_by_its_panel_or_by_the_window() {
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
                    let file = format!("{}/{}/{name}.png", scheme.replace(' ', "-"), size.0);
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
