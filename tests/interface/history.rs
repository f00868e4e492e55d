//! Prompts, the miniview, and saving the history.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use rushlight_backends::{Button, PointerKind};
use rushlight_config::Action;

use crate::harness::Window;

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
fn without_prompts_to_jump_to_the_keys_go_to_the_program() {
    for output in ["out\r\n".repeat(50), "\x1b[?1049h\x1b]133;A\x07$".into()] {
        let mut window = Window::new();
        window.print(0, &output);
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

    for (answer, contents) in [("Escape", "old"), ("Enter", &expected)] {
        window.save_as(Action::SaveHistory, "link");
        assert!(window.shows("Replace this file?"));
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
