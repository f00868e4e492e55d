//! Selecting, copying and pasting.

use std::time::Duration;

use rushlight_backends::{Button, Dropped, Event, Modifiers, PointerKind, Selection};

use crate::harness::{CONSOLE, DESKTOP, Window};

fn narrow(output: &str) -> Window {
    let mut window = Window::with(&["window.columns=12", "window.rows=5"], DESKTOP);
    window.print(0, output);
    window
}

fn clicked(output: &str, clicks: usize, column: u32, row: u32) -> String {
    let mut window = narrow(output);
    (0..clicks).for_each(|_| window.click(Button::Left, window.cell(column, row)));
    window.selection(Selection::Primary).to_owned()
}

fn pasted(setup: &str, text: &str) -> Window {
    let mut window = Window::new();
    window.print(0, setup);
    window.selections[0] = text.into();
    window.keys("ctrl+shift+v");
    window
}

#[test]
fn a_drag_in_either_direction_copies_wrapped_lines_whole() {
    for (from, to) in [((2, 0), (3, 2)), ((3, 2), (2, 0))] {
        let mut window = narrow("one line that wraps   \r\n漢字 x");
        window.drag(window.cell(from.0, from.1), window.cell(to.0, to.1));
        window.keys("ctrl+shift+c");
        assert_eq!(window.selections, ["e line that wraps\n漢字"; 2]);
    }
}

#[test]
fn clicks_select_nothing_a_word_and_a_line() {
    let output = "see (/usr/lib/é.so) now\r\nnext";
    assert_eq!(
        [1, 2, 3].map(|clicks| clicked(output, clicks, 7, 0)),
        ["", "/usr/lib/é.so", "see (/usr/lib/é.so) now"]
    );
    assert_eq!(clicked("a 漢字 b", 2, 5, 0), "漢字");
}

#[test]
fn a_drag_after_a_double_click_takes_whole_words() {
    let mut window = narrow("aa bb cc dd");
    window.click(Button::Left, window.cell(7, 0));
    window.pointer(PointerKind::Pressed(Button::Left), window.cell(7, 0));
    window.pointer(PointerKind::Moved, window.cell(4, 0));
    window.pointer(PointerKind::Released(Button::Left), window.cell(4, 0));
    assert_eq!(window.selection(Selection::Primary), "bb cc");
}

#[test]
fn ctrl_selects_a_block_and_shift_extends() {
    let mut window = narrow("abcd\r\nefgh\r\nijkl");
    window.modifiers = Modifiers::CTRL;
    window.drag(window.cell(3, 0), window.cell(1, 2));
    assert_eq!(window.selection(Selection::Primary), "bc\nfg\njk");
    window.modifiers = Modifiers::empty();
    window.drag(window.cell(1, 0), window.cell(3, 0));
    window.modifiers = Modifiers::SHIFT;
    window.click(Button::Left, window.cell(2, 1));
    assert_eq!(window.selection(Selection::Primary), "bcd\nef");
}

#[test]
fn holding_the_pointer_past_the_edge_scrolls_on() {
    let mut window = narrow("1\r\n2\r\n3\r\n4\r\n5\r\n6\r\n7\r\n8");
    window.pointer(PointerKind::Pressed(Button::Left), window.cell(1, 0));
    window.pointer(PointerKind::Moved, (0.0, 0.0));
    (0..5).for_each(|_| window.wait(Duration::from_millis(50)));
    window.pointer(PointerKind::Released(Button::Left), (0.0, 0.0));
    assert_eq!((window.selection(Selection::Primary), window.ui.deadline()), ("1\n2\n3\n4", None));
}

#[test]
fn the_console_has_selections_of_its_own() {
    let mut window = Window::with(&[], CONSOLE);
    window.print(0, "word\x1b]52;c;aGk=\x07");
    window.drag(window.cell(0, 0), window.cell(9, 0));
    window.click(Button::Middle, window.cell(0, 5));
    window.keys("ctrl+shift+v shift+insert");
    assert_eq!(window.input(0), "wordhiword");
    assert_eq!(window.selections, ["", ""]);
}

#[test]
fn a_paste_cannot_end_its_brackets_or_carry_controls() {
    assert_eq!(
        pasted("\x1b[?2004h", "A\x1b[20\x1b[201~1~B").input(0),
        "\x1b[200~A[20[201~1~B\x1b[201~"
    );
    assert_eq!(pasted("\x1b[?2004h", "a\r\nb\n\tc").input(0), "\x1b[200~a\rb\r\tc\x1b[201~");
    assert_eq!(pasted("", "a\x03\x7f\u{9b}201~\0b").input(0), "a201~b");
}

#[test]
fn lines_that_would_run_are_asked_about() {
    for (answer, expected) in [("ctrl+shift+enter", "ls\rrm\r"), ("escape", ""), ("ctrl+c", "")] {
        let mut window = pasted("", "ls\nrm\n");
        assert!(window.shows("Paste 2 lines?") && window.input(0).is_empty());
        window.wait(Duration::from_secs(1));
        window.keys(answer);
        assert_eq!((window.input(0).as_str(), window.shows("Paste")), (expected, false));
    }
    let mut window = pasted("", "ls\n");
    window.wait(Duration::from_secs(1));
    window.click(Button::Left, window.label("Paste"));
    assert_eq!(window.input(0), "ls\r");
}

/// What the left and the right pane get of a drag from the right one, which has the focus.
fn after_a_drop_at(column: u32) -> [String; 2] {
    let mut window = Window::new();
    window.act("split-right");
    let what = Dropped::Text("word".into());
    window.event(Event::Dropped { what, at: window.cell(column, 1), is_from_here: true });
    [0, 1].map(|pane| window.input(pane))
}

#[test]
fn a_drop_goes_to_the_pane_under_it() {
    assert_eq!(after_a_drop_at(1), ["word", ""]);
}

#[test]
fn a_drag_that_ends_in_its_own_pane_pastes_nothing() {
    assert_eq!(after_a_drop_at(70), ["", ""]);
}

#[test]
fn dropped_files_paste_as_quoted_paths() {
    let mut window = Window::new();
    let what = Dropped::Files(["/a b/$(x)", "/it's", "/new\nline"].map(Into::into).to_vec());
    window.event(Event::Dropped { what, at: window.cell(1, 1), is_from_here: false });
    assert_eq!(window.input(0), r"'/a b/$(x)' '/it'\''s' $'/new\nline' ");
}

#[test]
fn history_scrolls_by_key_and_scrollbar_and_typing_returns() {
    let mut window = Window::new();
    window.print(0, &"\n".repeat(123));
    let tops = [
        "shift+pageup",
        "shift+up",
        "shift+home",
        "shift+down",
        "shift+pagedown",
        "shift+end",
        "shift+up x",
    ]
    .map(|keys| {
        window.keys(keys);
        window.terminal().view().start
    });
    assert_eq!(tops, [77, 76, 0, 1, 24, 100, 100]);
    let area = window.areas()[0];
    let x = f64::from(area.right() - 3);
    window.drag((x, f64::from(area.bottom() - 10)), (x, 0.0));
    assert_eq!((window.terminal().view().start, window.terminal().selection()), (0, None));
}
