//! Receiving a file: the question, the replies and what is written when.

use std::time::Duration;

use rushlight::session::{StoreStep, Stored};
use rushlight::ui::Effect;
use rushlight_backends::{Button, Event, KeyEvent, KeyState};

use crate::harness::{DESKTOP, Window, key_event};

const OFFER: &str = "\x1b}fr../../etc/a\x07.txt\0\x1b}fs3\0";
/// The bytes 48, 69 and FF.
const BLOCK: &str = "\x1b}fd441 DHFIOO\0";
const END: &str = "\x1b}fx\0\0";

fn offered() -> Window {
    let mut window = Window::with(&["files.folder=/in/box"], DESKTOP);
    window.print(0, OFFER);
    window
}

fn accepted() -> Window {
    let mut window = offered();
    window.agree();
    assert_eq!(steps(&mut window), "begin k");
    window
}

/// What has been asked of the disk and said to the sender, with a disk that never fails.
fn steps(window: &mut Window) -> String {
    let mut steps = Vec::new();
    while !window.effects.is_empty() || !window.transfer_replies.is_empty() {
        if window.effects.is_empty() {
            steps.push(if window.transfer_replies.remove(0) { "k" } else { "n" });
            continue;
        }
        steps.push(match window.effects.remove(0) {
            Effect::Store(_, StoreStep::Discard) => "discard",
            Effect::Store(_, StoreStep::Finish) => "finish",
            Effect::Store(id, step) => {
                window.ui.change_session(|session| session.stored(id, Stored::Part));
                window.run_effects();
                if matches!(step, StoreStep::Begin { .. }) { "begin" } else { "append" }
            }
            _ => continue,
        });
    }
    steps.join(" ")
}

#[test]
fn the_question_shows_name_size_and_folder_and_nothing_happens_before_the_yes() {
    let mut window = offered();
    assert!(window.shows("Receive a.txt?") && window.shows("3 bytes, to be saved in /in/box"));
    assert_eq!(steps(&mut window), "");
    window.wait(Duration::from_secs(1));
    window.click(Button::Left, window.label("Save"));
    let begin = StoreStep::Begin { folder: "/in/box".into(), name: "a.txt".into(), size: 3 };
    assert!(window.effects.iter().any(|it| matches!(it, Effect::Store(_, step) if *step == begin)));
    assert_eq!(steps(&mut window), "begin k");
    assert!(window.shows("0 bytes of 3 bytes"));
    window.print(0, BLOCK);
    assert_eq!(steps(&mut window), "append k");
    assert!(window.shows("3 bytes of 3 bytes"));
    window.print(0, END);
    assert_eq!(steps(&mut window), "finish");
    assert_eq!(window.labels(), []);
}

#[test]
fn the_end_of_a_long_name_is_never_out_of_sight() {
    let name = format!("{0} {0} {0} {0} {0}.pdf {0}.desktop", "x".repeat(28));
    for columns in ["window.columns=80", "window.columns=20"] {
        let mut window = Window::with(&[columns], DESKTOP);
        window.print(0, &format!("\x1b}}fr{name}\0\x1b}}fs1\0"));
        assert!(window.shows("…") && window.shows("x.desktop?"), "{:?}", window.labels());
    }
}

#[test]
fn a_held_chord_is_one_yes() {
    let mut window = offered();
    let chord = key_event("Ctrl+Shift+Enter");
    window.event(Event::Key(chord.clone()));
    window.wait(Duration::from_secs(1));
    window.tap(KeyEvent { state: KeyState::Repeated, ..chord });
    assert_eq!(steps(&mut window), "");
}

#[test]
fn typing_neither_answers_nor_reaches_the_sender() {
    let mut window = offered();
    window.wait(Duration::from_secs(5));
    window.type_text("yes k n ");
    window.keys("Enter Tab Enter Right Space Enter Alt+Y Ctrl+Enter Shift+Enter");
    window.event(Event::Commit("y".into()));
    assert_eq!((steps(&mut window), window.input(0)), ("".into(), "".into()));
    assert!(window.shows("Receive a.txt?"));
}

#[test]
fn a_yes_meant_for_an_earlier_question_does_not_count() {
    let mut window = offered();
    window.wait(Duration::from_secs(5));
    window.print(0, "\x1b}frother\0\x1b}fs9\0");
    window.keys("Ctrl+Shift+Enter");
    window.click(Button::Left, window.label("Save"));
    assert_eq!(steps(&mut window), "");
    window.agree();
    assert_eq!(steps(&mut window), "begin k");
}

#[test]
fn every_way_to_refuse_replies_once() {
    for key in ["Escape", "Ctrl+C", "Ctrl+Shift+Backspace"] {
        let mut window = offered();
        window.keys(key);
        window.print(0, &[BLOCK, END].concat());
        assert_eq!((steps(&mut window), window.input(0)), ("n".into(), "".into()), "{key}");
    }
}

#[test]
fn offering_again_and_again_cannot_hold_the_keyboard() {
    let mut window = offered();
    window.keys("Escape");
    window.print(0, OFFER);
    window.keys("a Enter Escape Ctrl+C");
    assert_eq!(window.input(0), "a\r\x1b\x03");
    window.keys("Ctrl+Shift+Backspace Enter");
    window.print(0, OFFER);
    window.keys("b");
    assert_eq!(window.input(0), "\r");
}

#[test]
fn a_stream_that_nobody_agreed_to_gets_no_reply() {
    let mut window = Window::new();
    for output in [&[BLOCK, END][..], &[OFFER, BLOCK, BLOCK, END], &[OFFER, END], &["\x1b}fd1 x\0"]]
    {
        window.print(0, &output.concat());
        window.agree();
        assert_eq!((steps(&mut window), window.labels()), ("".into(), vec![]), "{output:?}");
    }
}

#[test]
fn a_fault_discards_the_file_and_says_why() {
    for (output, expected, cause) in [
        ("\x1b}fd440 DHFIOO\0", "discard n", "damaged"),
        ("\x1b}fd512 @@@@@@@@\0", "discard n", "longer"),
        (END, "discard", "shorter"),
        ("\x1b}frnext\0", "discard", "another file"),
    ] {
        let mut window = accepted();
        window.print(0, &[output, BLOCK, END].concat());
        assert_eq!(steps(&mut window), expected);
        assert!(window.shows("a.txt was not saved") && window.shows(cause), "{cause}");
    }
}

#[test]
fn cancelling_tells_the_sender_when_it_next_waits() {
    let mut window = accepted();
    window.click(Button::Left, window.label("Cancel"));
    assert_eq!(steps(&mut window), "discard");
    window.print(0, &[BLOCK, BLOCK].concat());
    assert_eq!(steps(&mut window), "n");

    let mut window = accepted();
    window.print(0, BLOCK);
    window.keys("Escape");
    assert_eq!(steps(&mut window), "append discard n");
}

#[test]
fn a_failing_disk_stops_the_sender() {
    let mut window = accepted();
    window.print(0, BLOCK);
    let Some(Effect::Store(id, _)) = window.effects.pop() else { panic!("nothing was written") };
    window.ui.change_session(|session| {
        session.stored(id, Stored::Failed { name: "a.txt".into(), cause: "full".into() })
    });
    window.run_effects();
    assert_eq!(steps(&mut window), "discard n");
    assert!(window.shows("Cannot save a.txt: full"));
}

#[test]
fn other_panes_take_keys_and_closing_the_pane_discards_the_file() {
    let mut window = accepted();
    window.keys("Ctrl+Shift+PageDown a Escape");
    assert_eq!((steps(&mut window), window.input(1)), ("".into(), "a\x1b".into()));
    window.keys("Alt+Left Ctrl+Shift+End");
    assert_eq!(steps(&mut window), "discard");
}

#[test]
fn the_question_is_drawn_in_a_window_of_any_size() {
    let mut window = offered();
    for (width, height) in [(1, 1), (30, 900), (900, 30), (200, 120)] {
        window.resize(width, height, 1.0);
        assert_eq!(window.screenshot().width, width);
    }
    assert!(window.shows("Save"));
}

#[test]
fn a_sender_gets_no_mouse_reports() {
    let mut window = Window::new();
    window.print(0, &format!("\x1b[?1003h{OFFER}"));
    window.click(Button::Left, window.cell(0, 12));
    assert_eq!(window.input(0), "");
}
