//! The settings panel, and the file behind it.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use rushlight::app::reload_settings;
use rushlight_backends::{Button, Event};
use rushlight_config::{Scheme, Settings, Source};
use tempfile::TempDir;

use crate::harness::{DESKTOP, Window};

const FILE: &str =
    "# Mine\n[history]\nlines = 500  # plenty\n\n[font]\n# Small\nsize = 12 # points\n";

struct Configured {
    window: Window,
    path: PathBuf,
    _folder: TempDir,
}

impl Configured {
    /// With the panel open.
    fn new(overrides: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (mut window, path) = (Window::new(), folder.path().join("config.toml"));
        let overrides = overrides.iter().map(ToString::to_string).collect();
        window.source = Some(Source { file: Some(path.clone()), overrides, theme: None });
        let mut configured = Self { window, path, _folder: folder };
        configured.edit(FILE);
        configured.window.keys("Ctrl+Shift+Comma");
        configured
    }

    /// As an editor and the watch would.
    fn edit(&mut self, text: &str) {
        fs::write(&self.path, text).unwrap();
        reload_settings(self.window.source.as_ref().unwrap(), &mut self.window.ui);
        self.window.run_effects();
    }

    /// Searches for a row, and then presses `keys`.
    fn change(&mut self, row: &str, keys: &str) {
        self.window.keys("Ctrl+U");
        self.window.type_text(row);
        self.window.keys(keys);
    }

    fn file(&self) -> String {
        fs::read_to_string(&self.path).unwrap()
    }

    fn settings(&self) -> &Settings {
        self.window.ui.settings()
    }

    /// The value in use, which the file must agree with.
    #[track_caller]
    fn saved(&self, key: &str) -> String {
        let file = Source { file: Some(self.path.clone()), ..Source::default() };
        assert_eq!(file.load().unwrap().get(key), self.settings().get(key));
        self.settings().get(key).unwrap()
    }

    fn is_painted_in(&mut self, scheme: &str) -> bool {
        let settings = Scheme::all().into_iter().flatten().find(|it| it.name == scheme).unwrap();
        self.window.screenshot().pixel(1, 1) == settings.background.to_hex()
    }
}

#[test]
fn a_change_applies_at_once_and_replaces_only_its_value_in_one_step() {
    let mut it = Configured::new(&[]);
    let inode = fs::metadata(&it.path).unwrap().ino();
    it.window.keys("Down Right");
    assert_ne!(fs::metadata(&it.path).unwrap().ino(), inode);
    it.window.keys("Right Escape");
    assert_eq!(it.file(), FILE.replace("= 12", "= 14"));
    assert_eq!(fs::read_dir(it.path.parent().unwrap()).unwrap().count(), 1);
    assert!(it.window.program(0).size.columns < 80);
    assert!(it.window.labels().is_empty() && it.window.input(0).is_empty());
}

#[test]
fn each_kind_of_value_is_edited_by_keyboard_alone() {
    let mut it = Configured::new(&[]);
    for (row, keys, key, value) in [
        ("focus follows", "Enter", "mouse.focus_follows", "true"),
        ("cursor shape", "Left", "cursor.shape", "bar"),
        ("history lines", "Right", "history.lines", "510"),
        ("history lines", "Ctrl+R", "history.lines", "10000"),
        ("wheel lines", "Enter Ctrl+U 7 Enter", "history.wheel_lines", "7"),
        ("colors cursor", "Enter r e d Enter", "colors.cursor", "#ff0000"),
        ("bell command", "Enter a Space b Enter", "bell.command", r#"["a", "b"]"#),
        ("window title", "Enter x Escape", "window.title", "Rushlight"),
    ] {
        it.change(row, keys);
        assert_eq!(it.saved(key), value);
    }
    assert!(it.file().starts_with("# Mine\n[history]\nlines = 10000  # plenty\n"));
}

#[test]
fn the_first_page_has_what_people_change_at_any_size() {
    for (width, height) in [(320, 240), (808, 464)] {
        let mut it = Configured::new(&[]);
        it.window.resize(width, height, 1.0);
        for label in ["Font family", "Font size", "Font ligatures", "Colors scheme"] {
            assert!(it.window.shows(label), "{label}");
            it.window.keys("Down");
        }
        assert_eq!(it.file(), FILE);
    }
}

#[test]
fn only_what_applies_to_the_display_is_offered() {
    use crate::harness::{CONSOLE, DESKTOP};
    for (capabilities, expected) in
        [(DESKTOP, [false, false, true]), (CONSOLE, [true, true, false])]
    {
        let found =
            [("", "Console"), ("connector", "DRM connector"), ("maximized", "Window maximized")]
                .map(|(typed, label)| {
                    let mut window = Window::with(&[], capabilities);
                    window.act("settings");
                    window.type_text(typed);
                    window.shows(label)
                });
        assert_eq!(found, expected);
    }
}

#[test]
fn a_value_that_is_not_allowed_is_asked_for_again() {
    let mut it = Configured::new(&[]);
    it.change("font size", "Enter Ctrl+U 9 0 0 Enter");
    assert!(it.window.shows("from 2 to 400") && it.file() == FILE);
    it.window.keys("Backspace Backspace Enter");
    assert_eq!(it.saved("font.size"), "9");
    assert!(!it.window.shows("from 2 to 400"));
}

#[test]
fn a_scheme_is_previewed_and_saved_only_when_kept() {
    let mut it = Configured::new(&[]);
    it.change("scheme", "Enter d r a c");
    assert!(it.is_painted_in("Dracula") && it.file() == FILE);
    it.edit(&format!("{FILE}[colors]\nscheme = \"Nord\"\n"));
    assert!(it.is_painted_in("Dracula"));
    it.window.keys("Escape");
    assert!(it.is_painted_in("Nord"));
    it.window.keys("Enter k a n a Enter");
    assert_eq!(it.saved("colors.scheme"), "Kanagawa");

    it.window.keys("Enter Down q q q Enter");
    assert!(it.is_painted_in("Kanagawa") && it.window.shows("qqq"));
    assert_eq!(it.saved("colors.scheme"), "Kanagawa");
    it.window.keys("Enter Down");
    it.window.event(Event::CloseRequested);
    assert!(it.is_painted_in("Kanagawa"));
}

#[test]
fn a_font_is_picked_from_those_installed() {
    let mut it = Configured::new(&[]);
    it.window.keys("Enter");
    it.window.type_text("dejavusansm");
    assert_eq!(it.window.ui.font_options(1.0).family, "DejaVu Sans Mono");
    it.window.keys("Enter");
    assert_eq!(it.saved("font.family"), "DejaVu Sans Mono");
}

#[test]
fn a_font_or_scheme_that_would_stop_the_next_start_is_not_kept() {
    let mut it = Configured::new(&[]);
    let before = it.settings().clone();
    it.window.keys("Enter");
    it.window.type_text("/absent/0.ttf");
    it.window.keys("Enter");
    assert!(it.window.shows("cannot read the font"), "{:?}", it.window.labels());
    for action in ["set:colors.scheme=Absent", "set:font.family=/absent/0.ttf"] {
        it.window.act(action);
        assert!(it.window.shows("Settings not applied"));
    }
    assert!((it.settings(), it.file().as_str()) == (&before, FILE));
    it.edit("font.size = 20");
    assert_eq!(it.settings().font.size, 20.0);
}

#[test]
fn keys_are_replaced_added_removed_and_reset() {
    let mut it = Configured::new(&[]);
    it.change("new-tab", "Enter x");
    assert!(it.window.shows("needs Ctrl"));
    it.window.keys("F2 Insert F11");
    assert!(it.window.shows("toggle-fullscreen"));
    it.window.agree();
    let keys = ["keys.Ctrl+Shift+T", "keys.F2", "keys.F11"];
    assert_eq!(keys.map(|key| it.saved(key)), ["none", "new-tab", "new-tab"]);
    it.window.keys("Delete");
    assert_eq!(keys.map(|key| it.saved(key)), ["none", "none", "new-tab"]);
    it.window.keys("Ctrl+R");
    assert_eq!(keys.map(|key| it.saved(key)), ["new-tab", "none", "none"]);

    it.change("send", "Enter l s Enter F3 Escape Escape F3");
    assert_eq!(it.window.input(0), "ls");
    it.window.keys("Ctrl+Shift+Comma");
    it.change("reset all", "Enter");
    it.window.agree();
    assert_eq!((it.saved("keys.F3"), &it.settings().keys), ("none".into(), &Default::default()));
}

#[test]
fn the_pointer_turns_pages_flips_switches_and_closes() {
    let mut it = Configured::new(&[]);
    for label in ["Text", "Common", "Cursor blink", "Cursor blink"] {
        it.window.click(Button::Left, it.window.label(label));
    }
    assert_eq!(it.saved("cursor.blink"), "true");
    for label in ["Reset", "Close"] {
        it.window.click(Button::Left, it.window.label(label));
    }
    assert_eq!((it.saved("cursor.blink"), it.window.labels()), ("false".into(), vec![]));
}

#[test]
fn a_broken_edit_keeps_the_last_good_settings_until_it_is_mended() {
    let mut it = Configured::new(&[]);
    let broken = FILE.replace("500", "7").replace("12", "twelve");
    it.edit(&broken);
    assert!(it.window.shows("Settings not applied") && it.window.shows("config.toml:7"));
    assert_eq!(it.settings().history.lines, 500);
    it.change("cursor blink", "Enter");
    assert!(it.settings().cursor.blink && it.window.shows("not saved") && it.file() == broken);
    it.edit(&broken);
    it.edit(&FILE.replace("500", "7"));
    assert!(!it.window.shows("not applied") && it.settings().history.lines == 7);
}

#[test]
fn the_command_line_outlasts_a_reload_but_not_a_change_in_the_panel() {
    let mut it = Configured::new(&["font.size=20", "history.lines=9"]);
    it.change("font size", "Left");
    it.edit(&it.file());
    assert_eq!((it.saved("font.size"), it.settings().history.lines), ("19".into(), 9));
}

#[test]
fn temporary_changes_outlast_a_reload_and_never_reach_the_file() {
    let mut it = Configured::new(&[]);
    it.change("temporary", "Enter");
    it.change("font size", "Right Right");
    it.change("font-bigger", "Delete");
    let changed = it.settings().clone();
    assert_eq!((it.file().as_str(), changed.font.size), (FILE, 14.0));
    it.edit(FILE);
    assert_eq!(it.settings(), &changed);
}

#[test]
fn a_tall_window_shows_every_section_at_once() {
    let mut window = Window::with(&["window.rows=40"], DESKTOP);
    window.act("settings");
    assert!(window.label("Common").1 < window.label("Advanced").1);
}

#[test]
fn a_half_written_file_drops_no_history() {
    let mut configured = Configured::new(&[]);
    configured.window.keys("Escape");
    configured.window.print(0, &format!("oldest{}", "\r\n".repeat(400)));
    configured.edit("[history]\nlines = 5");
    configured.window.print(0, "\r\n");
    configured.edit(FILE);
    configured.window.keys("Shift+Home");
    configured.window.act("select-all");
    configured.window.act("copy-clipboard");
    assert!(configured.window.selections[0].starts_with("oldest"));
}
