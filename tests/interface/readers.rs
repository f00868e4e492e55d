//! What screen readers get of a window.

use rushlight::ui::{Node, NodeRole, ReaderRequest, Remote};

use crate::harness::{USER, Window};

fn focus(window: &Window) -> Node {
    let outline = window.ui.outline();
    outline.node(outline.focus.unwrap()).unwrap().clone()
}

/// All that either kind of reader gets.
fn everything(window: &Window) -> String {
    format!("{:?}{:?}", window.ui.outline(), window.ui.reader_screens(0))
}

#[test]
fn a_pane_has_its_text_and_caret() {
    let mut window = Window::new();
    window.print(0, "漢字\r\n$ ls\x1b[D");
    let text = focus(&window).text.unwrap();
    assert_eq!((text.text.trim_end(), text.caret), ("漢字\n$ ls", 6));
}

#[test]
fn concealed_text_is_not_read() {
    let mut window = Window::new();
    window.print(0, "key: \x1b[8mhunter2");
    assert!(everything(&window).contains("key:") && !everything(&window).contains("hunter2"));
}

#[test]
fn a_hidden_tab_is_not_read() {
    let mut window = Window::new();
    window.print(0, "private");
    window.keys("Ctrl+Shift+T");
    assert!(!everything(&window).contains("private"));
}

#[test]
fn the_arrows_move_the_focus_through_a_menu() {
    let mut window = Window::new();
    window.act("menu");
    window.keys("Down");
    let first = focus(&window);
    window.keys("Down");
    assert_eq!([first.role, focus(&window).role], [NodeRole::MenuItem; 2]);
    assert_ne!(first.name, focus(&window).name);
}

#[test]
fn a_question_is_a_dialog_that_bears_its_words_and_keys() {
    let mut window = Window::new();
    window.set_job(0, Some("vim"));
    window.act("close-pane");
    let Node { role, name, .. } = focus(&window);
    assert_eq!(role, NodeRole::Dialog);
    assert!(
        name.starts_with("A job is still running vim") && name.contains("Ctrl+Shift+Enter"),
        "{name}"
    );
}

#[test]
fn a_reader_turns_a_switch_of_the_settings() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::new();
    let file = Some(folder.path().join("config.toml"));
    window.source = Some(rushlight_config::Source { file, ..Default::default() });
    window.act("settings");
    window.type_text("bell visual");
    let switch = focus(&window);
    assert_eq!((switch.role, switch.name.as_str()), (NodeRole::Switch, "Bell visual"));
    Remote::new(&mut window.ui, USER).serve_reader(switch.id, ReaderRequest::Activate);
    window.run_effects();
    assert_eq!(focus(&window).is_checked, !switch.is_checked);
}

#[test]
fn a_reader_shows_a_tab() {
    let mut window = Window::new();
    window.keys("Ctrl+Shift+T");
    let tab = window.ui.outline().nodes.into_iter().find(|it| it.role == NodeRole::Tab).unwrap();
    Remote::new(&mut window.ui, USER).serve_reader(tab.id, ReaderRequest::Activate);
    assert_eq!(focus(&window).role, NodeRole::Terminal(window.id(0)));
}

#[test]
fn lines_that_scroll_by_between_two_looks_are_still_spoken() {
    let mut window = Window::new();
    window.print(0, &(1..=100).map(|number| format!("{number}\r\n")).collect::<String>());
    let rows: Vec<String> =
        window.ui.reader_screens(0).into_iter().flat_map(|it| it.rows).collect();
    assert!((1..=100).all(|number| rows.contains(&number.to_string())));
}
