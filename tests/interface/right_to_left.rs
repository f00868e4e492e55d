//! Hebrew, Arabic, Persian and Urdu: shown in reading order, and kept in the order of printing.

use std::io::Write;
use std::process::{Command, Stdio};

use rushlight_backends::{Button, Selection};

use crate::harness::{DESKTOP, Window};
use crate::support::{Image, require};

const SENTENCES: [&str; 9] = [
    "הקובץ (report.txt) נשמר ב-3 שניות.",
    "מחיר: 1,250.50 ₪ [כולל 17% מס]",
    "error: הקובץ 'a.rs' (שורה 12) חסר",
    "تم تنزيل 25 من 40 ملفا (62%).",
    "الإصدار ٣٫١٤ {تجريبي} من Linux 6.1",
    "ساعت ۱۲:۳۰ فایل <main.c> ذخیره شد!",
    "یہ فائل 2024-05-01 کو (دوبارہ) بنی",
    "a(b)ג(ד)e[1+2]ו",
    "123 - אבג - 4/5/6 abc",
];

fn showing(output: &str) -> Window {
    let mut window = Window::new();
    window.print(0, output);
    window
}

/// The columns of the grid as the first row shows them, without the blanks after the text.
fn shown_columns(window: &Window, count: usize) -> Vec<usize> {
    match window.terminal().row_order(window.terminal().view().start) {
        Some(order) => order.cells.iter().map(|it| it.index).filter(|&it| it < count).collect(),
        None => (0..count).collect(),
    }
}

fn order_by_fribidi(text: &str, direction: &str) -> Vec<usize> {
    require("fribidi", "libfribidi-bin");
    let mut fribidi = Command::new("fribidi")
        .args(["--nopad", "--nobreak", "--novisual", "--vtol", direction])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    writeln!(fribidi.stdin.take().unwrap(), "{text}").unwrap();
    let output = String::from_utf8(fribidi.wait_with_output().unwrap().stdout).unwrap();
    output.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

fn assert_ordered_as_by_fribidi(escape: &str, direction: &str) {
    for text in SENTENCES {
        let window = showing(&format!("{escape}{text}"));
        let shown = shown_columns(&window, text.chars().count());
        assert_eq!(shown, order_by_fribidi(text, direction), "{text}");
    }
}

#[test]
fn a_left_to_right_paragraph_is_ordered_as_by_fribidi() {
    assert_ordered_as_by_fribidi("", "--ltr");
}

#[test]
fn a_right_to_left_paragraph_is_ordered_as_by_fribidi() {
    assert_ordered_as_by_fribidi("\x1b[2 k", "--rtl");
}

#[test]
fn a_paragraph_whose_text_decides_is_ordered_as_by_fribidi() {
    assert_ordered_as_by_fribidi("\x1b[?2501h", "--wltr");
}

#[test]
fn a_program_can_keep_its_own_order() {
    assert_eq!(shown_columns(&showing("\x1b[8lאבג"), 3), [0, 1, 2]);
}

#[test]
fn a_row_keeps_the_modes_that_it_was_printed_under() {
    assert_eq!(shown_columns(&showing("\x1b[8lאבג\r\n\x1b[8h"), 3), [0, 1, 2]);
}

#[test]
fn the_setting_turns_reordering_off() {
    let mut window = Window::with(&["terminal.bidi=off"], DESKTOP);
    window.print(0, "אבג");
    assert_eq!(shown_columns(&window, 3), [0, 1, 2]);
}

#[test]
fn the_modes_are_reported_as_vte_sets_them() {
    let mut window = showing("\x1b[8$p\x1b[?2500$p\x1b[?2501$p\x1b[?1243$p");
    assert_eq!(window.input(0), "\x1b[8;1$y\x1b[?2500;2$y\x1b[?2501;2$y\x1b[?1243;1$y");
}

#[test]
fn a_wrapped_row_takes_its_direction_from_its_paragraph() {
    let window = showing(&format!("\x1b[?2501h{} abc", "א".repeat(80)));
    let order = window.terminal().row_order(window.terminal().view().start + 1).unwrap();
    assert!(order.is_rtl);
}

#[test]
fn a_direction_mark_turns_no_text_around() {
    assert_eq!(shown_columns(&showing("א a\u{202e}txt.exe"), 10), Vec::from_iter(0..10));
}

#[test]
fn the_text_of_the_screen_keeps_the_order_of_printing() {
    assert_eq!(showing(SENTENCES[0]).terminal().screen_text().trim_end(), SENTENCES[0]);
}

#[test]
fn a_double_click_copies_the_word_that_is_shown_there() {
    let mut window = showing("אבג דהוז");
    for _ in 0..2 {
        window.click(Button::Left, window.cell(1, 0));
    }
    assert_eq!(window.selection(Selection::Primary), "דהוז");
}

#[test]
fn a_mouse_report_names_the_cell_that_is_shown_there() {
    let mut window = showing("\x1b[?1000h\x1b[?1006hאבגד");
    window.click(Button::Left, window.cell(0, 0));
    assert_eq!(window.input(0), "\x1b[<0;4;1M\x1b[<0;4;1m");
}

#[test]
fn the_arrows_trade_places_in_a_right_to_left_paragraph() {
    let mut window = showing("\x1b[2 kאבג");
    window.keys("Left");
    window.print(0, "\x1b[?1243l");
    window.keys("Left");
    assert_eq!(window.input(0), "\x1b[C\x1b[D");
}

fn picture_of(output: &str) -> Image {
    showing(output).screenshot()
}

#[test]
fn letters_brackets_and_the_cursor_are_drawn_where_they_are_shown() {
    assert!(picture_of("אב(ג)ד\x1b[2G") == picture_of("\x1b[8lד(ג)בא\x1b[5G"));
}

#[test]
fn arabic_letters_join_across_their_cells() {
    let mut window = showing("\x1b[?25lببببب");
    let (image, cell) = (window.screenshot(), window.ui.geometry().cell);
    let (left, top) = window.ui.scene().panes[0].origin;
    let background = image.pixel(left + 20 * cell.width, top);
    let is_unbroken =
        |y| (cell.width..4 * cell.width).all(|x| image.pixel(left + x, top + y) != background);
    assert!((0..cell.height).any(is_unbroken));
}

#[test]
fn a_links_target_shows_its_direction_marks() {
    let mut window = showing("\x1b]8;;https://a.example/\u{202e}txt.exe\x1b\\file\x1b]8;;\x1b\\");
    window.click(Button::Right, window.cell(1, 0));
    assert!(window.shows("txt.exe") && !window.shows("\u{202e}"), "{:?}", window.labels());
}
