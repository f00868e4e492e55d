//! Prompts, the miniview, and saving the history.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::time::Duration;

use rushlight::ui::Effect;
use rushlight_backends::{Button, PointerKind, Selection};
use rushlight_config::Action;

use crate::harness::{DESKTOP, Window};

fn top_after(window: &mut Window, keys: &str) -> u64 {
    window.keys(keys);
    window.terminal().view().start
}

#[test]
fn jumps_bring_prompts_to_the_top() {
    let mut window = Window::new();
    window.print(0, &format!("\x1b]133;A\x07$ make\r\n{}", "out\r\n".repeat(49)).repeat(3));
    for (key, top) in [("Up", 100), ("Up", 50), ("Up", 0), ("Up", 0), ("Down", 50), ("Down", 100)] {
        assert_eq!(top_after(&mut window, &format!("Ctrl+Shift+{key}")), top);
    }
    assert_eq!(top_after(&mut window, "Ctrl+Shift+Down Ctrl+Shift+Down"), 127);
    assert_eq!(window.input(0), "");
}

#[test]
fn without_prompts_to_jump_to_the_keys_go_to_a_program_that_can_tell_them_apart() {
    for output in ["out\r\n".repeat(50), "\x1b[?1049h\x1b]133;A\x07$".into()] {
        let mut window = Window::new();
        window.print(0, &(output + "\x1b[>1u"));
        window.keys("Ctrl+Shift+Up Ctrl+Shift+Down");
        assert_eq!(window.input(0), "\x1b[1;6A\x1b[1;6B");
    }
}

#[test]
fn the_miniview_shows_the_history_in_colour_and_scrolls_it() {
    const MAGENTA: u32 = 0xff00ff;
    let mut window = Window::new();
    let (plain, bar) = ("text\r\n".repeat(50), "\x1b[48;2;255;0;255m\x1b[K\x1b[m\r\n");
    window.print(0, &format!("{plain}{bar}{plain}\x1b[?1000h"));
    assert_eq!(window.screenshot().count(MAGENTA), 0);
    window.keys("Ctrl+Shift+H");
    assert_eq!(window.program(0).size.columns, 71);

    let bar = window.screenshot().bounding_box(MAGENTA).unwrap();
    assert!(f64::from(bar.x) > window.cell(70, 0).0 && bar.height == 2, "{bar:?}");
    let (x, y) = (f64::from(bar.x + 5), f64::from(bar.y));
    window.click(Button::Left, (x, y));
    assert_eq!(window.terminal().view(), 38..62);
    window.drag((x, y), (x, y - 20.0));
    assert_eq!(window.terminal().view().start, 28);
    window.keys("Shift+End");
    window.pointer(PointerKind::Scrolled { right: 0.0, down: -1.0 }, (x, y));
    assert_eq!(window.terminal().view().start, 75);

    window.type_text("ls");
    assert_eq!(window.input(0), "ls");
    window.keys("Ctrl+Shift+H");
    assert_eq!(window.program(0).size.columns, 80);
}

#[test]
fn dragging_the_miniviews_mark_covers_a_long_history() {
    let mut window = Window::new();
    window.print(0, &"text\r\n".repeat(5000));
    window.keys("Ctrl+Shift+H");
    let area = window.areas()[0];
    let (x, bottom) = (f64::from(area.right() - 10), f64::from(area.bottom() - 10));
    window.drag((x, bottom), (x, bottom / 2.0));
    assert!((2000..2500).contains(&window.terminal().view().start));
    window.drag((x, bottom / 2.0), (x, 0.0));
    assert_eq!(window.terminal().view().start, 0);
}

#[test]
fn the_history_is_saved_whole_and_private_and_replaces_a_file_only_when_told() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let (file, long) = (folder.path().join("log"), "漢 ".repeat(100) + "end");
    window.program(0).state.borrow_mut().directory = Some(folder.path().into());
    window.print(0, &format!("\x1b[31m{long}  \r\n\r\n{}", "line\r\n".repeat(40)));
    let expected = format!("{long}\n\n{}", "line\n".repeat(40));
    fs::write(&file, "old").unwrap();
    symlink("log", folder.path().join("link")).unwrap();

    for (answer, contents) in [("Escape", "old"), ("Ctrl+Shift+Enter", &expected)] {
        window.save_as(Action::SaveHistory, "link");
        assert!(window.shows("Replace this file?"));
        window.wait(Duration::from_secs(1));
        window.keys(answer);
        assert_eq!(fs::read_to_string(&file).unwrap(), contents);
    }
    assert!(window.shows("Saved"));
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_failure_to_save_says_why() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    window.program(0).state.borrow_mut().directory = Some(folder.path().into());
    for (path, cause) in [
        ("gone/log", "its folder does not exist"),
        (".", "it is not a regular file"),
        ("", "no file was named"),
    ] {
        window.save_as(Action::SaveHistory, path);
        let lines: Vec<_> = window.labels().into_iter().map(|(line, _)| line).collect();
        assert!(lines.join(" ").ends_with(cause), "{lines:?}");
    }
}

/// More lines than one slice reads, and their text.
fn window_with_a_long_history() -> (Window, String) {
    let mut window = Window::with(&["history.lines=100000"], DESKTOP);
    let text = (0..60_000).map(|number| format!("line {number}")).collect::<Vec<_>>().join("\n");
    window.print(0, &text.replace('\n', "\r\n"));
    (window, text)
}

fn take_turns(window: &mut Window) {
    while window.ui.deadline() == Some(window.now) {
        window.wait(Duration::ZERO);
    }
}

#[test]
fn keys_are_served_while_a_long_selection_is_copied() {
    let (mut window, text) = window_with_a_long_history();
    window.act("select-all");
    window.type_text("a");
    assert_eq!((window.input(0).as_str(), window.selection(Selection::Primary).len()), ("a", 0));
    take_turns(&mut window);
    assert!(window.selection(Selection::Primary) == text);
}

#[test]
fn a_long_copy_has_the_text_as_it_was_when_it_began() {
    let (mut window, text) = window_with_a_long_history();
    window.act("select-all");
    window.resize(200, 200, 1.0);
    window.print(0, "\x1b[2J\x1b[3Jother");
    take_turns(&mut window);
    assert!(window.selection(Selection::Primary) == text);
}

#[test]
fn a_short_copy_is_not_overwritten_by_a_long_one_before_it() {
    let (mut window, _) = window_with_a_long_history();
    window.act("select-all");
    window.print(0, "\x1b[H\x1b[2J\x1b[3Jshort");
    window.act("select-all");
    take_turns(&mut window);
    assert_eq!(window.selection(Selection::Primary), "short");
}

#[test]
fn a_paste_waits_for_the_long_copy_before_it() {
    let (mut window, _) = window_with_a_long_history();
    window.act("select-all");
    window.act("paste-primary");
    take_turns(&mut window);
    assert!(window.shows("Paste 60000 lines?"));
}

#[test]
fn a_long_history_is_saved_in_slices() {
    let ((mut window, text), folder) = (window_with_a_long_history(), tempfile::tempdir().unwrap());
    let file = folder.path().join("log");
    window.act(&format!("write-history:{}", file.display()));
    assert!(!file.exists());
    take_turns(&mut window);
    assert!(fs::read_to_string(&file).unwrap() == text + "\n");
}

#[test]
fn a_long_history_is_printed_in_slices() {
    let (mut window, text) = window_with_a_long_history();
    let printed = |window: &Window| {
        window.effects.iter().find_map(|effect| match effect {
            Effect::Pipe { input, .. } => Some(input.clone()),
            _ => None,
        })
    };
    window.act("print-history");
    assert!(printed(&window).is_none());
    take_turns(&mut window);
    assert!(printed(&window) == Some((text + "\n").into_bytes()));
}

#[test]
fn one_long_copy_too_many_is_refused() {
    let (mut window, _) = window_with_a_long_history();
    (0..16).for_each(|_| window.act("select-all"));
    assert!(!window.shows("Not done"));
    window.act("select-all");
    assert!(window.shows("Not done: 16 long texts"));
}

#[test]
fn an_action_just_after_a_resize_sees_all_of_a_long_history() {
    let mut window = Window::with(&["history.lines=50000"], crate::harness::DESKTOP);
    window.print(0, &format!("oldest\r\n{}", "line\r\n".repeat(40_000)));
    window.resize(500, 300, 1.0);
    assert!(window.terminal().is_rewrapping());
    window.act("scroll-to-top");
    assert_eq!(window.terminal().view().start, window.terminal().lines().start);
    assert!(window.terminal().lines().count() > 40_000);
}

#[test]
fn a_typed_path_replaces_the_suggested_one() {
    let mut window = Window::new();
    window.act("save-history");
    window.type_text("log");
    assert!(window.shows("log") && !window.shows("history.txt"), "{:?}", window.labels());
}
