//! Commands, the pointer and replies.

use rushlight_backends::{Button, Modifiers, PointerKind, Selection, TouchKind};

use super::{CYAN, assert_has, stage, widget};
use crate::samples::{BLUE, GREEN, RED, YELLOW};
use crate::stage::middle;
use crate::widget::ON;

#[test]
fn text_and_signals_change_the_pixels() {
    let mut stage = widget();
    let cell = stage.ui.geometry().cell;
    let button = stage.colour(RED).unwrap();
    assert_eq!((button.width, button.height), (5 * cell.width, 2 * cell.height));
    assert_eq!(stage.colour(YELLOW), None);

    stage.command("text|label|II");
    let short = stage.colour(YELLOW).unwrap();
    stage.command("text\r\n\rlabel|IIIIII|unknown|emit|light|test");
    assert!(stage.colour(YELLOW).unwrap().width > 2 * short.width);
    assert_eq!((stage.colour(RED), stage.colour(GREEN)), (None, Some(button)));
    stage.command("text|label");
    assert_eq!(stage.colour(YELLOW), None);
}

#[test]
fn the_setup_runs_first_and_the_object_follows_the_font() {
    let mut stage = stage(&[ON]);
    stage.place("widget\ntext\nlabel\nchid\nemit\nlight\ntest");
    assert!(stage.colour(GREEN).is_some() && stage.colour(YELLOW).is_some());
    stage.keys("Ctrl+Alt+9");
    let cell = stage.ui.geometry().cell;
    let button = stage.colour(GREEN).unwrap();
    assert_eq!((button.width, button.height), (5 * cell.width, 2 * cell.height));
}

#[test]
fn a_transition_plays_to_its_end_also_out_of_sight() {
    for scroll in [0, 100] {
        let mut stage = widget();
        stage.print(0, &"\r\n".repeat(scroll));
        stage.send("iCw\nemit\nfade\ntest");
        stage.serve_media_until("the end of the transition", |window| {
            window.input(0).contains("\x1b}signal;w\nfaded\nbutton\0")
        });
        stage.keys("Shift+Home");
        assert!(stage.colour(GREEN).is_some());
    }
}

#[test]
fn messages_of_all_ten_types_go_in_and_come_out() {
    let mut stage = widget();
    for (sent, answer) in [
        ("string|héllo there", "string|héllo there"),
        ("int|-21", "int|-42"),
        ("float|0.1", "float|0.2"),
        ("string_set|a|b", "string_set|b|a"),
        ("int_set|2|5|7", "int_set|5|2|3"),
        ("float_set|1.5|-2", "float_set|-2|1.5"),
        ("string_int|a|4", "string_int|a|8"),
        ("string_float|a|1.25", "string_float|a|2.5"),
        ("string_int_set|a|1|2", "string_int_set|a|2|1"),
        ("string_float_set|a|0.5|0.25", "string_float_set|a|0.25|0.5"),
    ] {
        let replies = stage.command(&format!("message|7|{sent}"));
        assert_eq!(replies, [format!("message;w|8|{answer}")]);
    }
    let replies =
        stage.command("message|1|int|x|message|1|odd|message|1|int_set|1|2|message|3|int|1");
    assert_eq!(replies, ["message;w|2|int_set|2|1|2", "message;w|4|int|2"]);
}

#[test]
fn drag_commands_set_the_value_size_step_and_page() {
    let mut stage = widget();
    let track = stage.colour(BLUE).unwrap();
    assert_has(&stage.command("drag|knob|value|1|0"), ";w|drag,set|knob|1000|0");
    assert_eq!(stage.colour(CYAN).unwrap().right(), track.right());
    assert_has(&stage.command("drag|knob|value|250|0"), ";w|drag,set|knob|250|0");
    assert_has(&stage.command("drag|knob|step|0.125|0|emit|step|x"), ";w|drag,step|knob|375|0");
    stage.command("drag|knob|page|0.625|0|emit|page|x");
    assert_eq!(stage.colour(CYAN).unwrap().right(), track.right());
    stage.command("drag|knob|size|0.5|0.5");
    assert_eq!(stage.colour(CYAN).unwrap().width, track.width / 2);
}

#[test]
fn the_pointer_clicks_drags_and_leaves() {
    let mut stage = widget();
    let [button, knob] = [RED, CYAN].map(|colour| middle(stage.colour(colour).unwrap()));
    stage.click(Button::Left, button);
    let replies = stage.replies();
    for signal in ["mouse,in|button", "mouse,down,1|button", "mouse,up,1|button", "pressed|me"] {
        assert_has(&replies, &format!("signal;w|{signal}"));
    }
    assert!(stage.colour(GREEN).is_some());
    stage.click(Button::Left, button);
    stage.click(Button::Right, button);
    stage.pointer(PointerKind::Scrolled { right: 0.0, down: 1.0 }, button);
    let outside = stage.cell(60, 10);
    stage.pointer(PointerKind::Moved, outside);
    let replies = stage.replies();
    for signal in ["mouse,down,1,double", "mouse,clicked,3", "mouse,wheel,0,1", "mouse,out"] {
        assert_has(&replies, &format!("signal;w|{signal}|button"));
    }

    stage.drag(knob, outside);
    let mut replies = stage.replies();
    replies.retain(|reply| reply.starts_with(';'));
    assert!(replies[0].starts_with(";w|drag,start|knob|"), "{replies:?}");
    assert_has(&replies, ";w|drag|knob|1000|500");
    assert_eq!(replies.last().unwrap(), ";w|drag,stop|knob|1000|500");
    assert_eq!(stage.selection(Selection::Primary), "");
}

#[test]
fn a_finger_drags_an_object_that_is_partly_scrolled_away() {
    let mut stage = widget();
    stage.print(0, &"\r\n".repeat(21));
    assert_eq!(stage.colour(RED), None);
    let (knob, end) = (middle(stage.colour(CYAN).unwrap()), stage.cell(30, 1));
    for (kind, at) in [(TouchKind::Down, knob), (TouchKind::Moved, end), (TouchKind::Up, end)] {
        stage.finger(kind, 0, at);
    }
    let replies = stage.replies();
    assert_eq!(replies[0], "signal;w|mouse,in|knob");
    assert_has(&replies, ";w|drag,stop|knob|1000|500");
}

#[test]
fn shift_takes_the_pointer_from_an_object() {
    let mut stage = widget();
    let button = middle(stage.colour(RED).unwrap());
    stage.modifiers = Modifiers::SHIFT;
    stage.click(Button::Right, button);
    assert!(stage.replies().is_empty() && stage.shows("Paste"));
}

#[test]
fn replies_come_only_while_subscribed_and_only_from_the_newest_of_a_name() {
    let mut stage = widget();
    for ending in ["\x1b}qj-w\0", "\x1b}qj\0", "\x1b}ixw\0"] {
        stage.send("qj+w");
        stage.send("qj-other");
        assert_eq!(stage.command("emit|ping|x"), ["signal;w|ping|x"]);
        stage.print(0, ending);
        assert!(stage.command("emit|ping|x").is_empty(), "{ending:?}");
    }
    stage.send("qj+w");
    (0..255).for_each(|number| stage.send(&format!("qj+{number}")));
    assert_eq!(stage.command("emit|ping|x"), ["signal;w|ping|x"]);
    stage.send("qj+last");
    assert!(stage.command("emit|ping|x").is_empty());
    stage.send("qj+w");
    let older = stage.colour(RED).unwrap();
    stage.place("widget\nchid\nw");
    stage.replies();
    stage.command("emit|light|x");
    assert_eq!(stage.colour(RED), Some(older));
    stage.click(Button::Left, middle(older));
    assert!(stage.replies().is_empty());

    stage.print(0, "\x1bc");
    stage.place("widget\nchid\nw");
    assert!(stage.command("emit|ping|x").is_empty());
}

#[test]
fn replies_hold_no_stray_control_and_spare_the_shell_after_a_job() {
    let mut stage = widget();
    assert_has(&stage.command("emit|misbehave|x"), "signal;w|a    b|me");
    assert!(stage.command(&format!("emit|{}|x", "a".repeat(70_000))).is_empty());
    stage.program(0).state.borrow_mut().job = Some("widget".into());
    stage.send("qj+w");
    assert_eq!(stage.command("emit|ping|x").len(), 1);
    stage.program(0).state.borrow_mut().job = None;
    assert!(stage.command("emit|ping|x").is_empty());
}

#[test]
fn a_reply_may_have_64_kib() {
    let mut stage = widget();
    let replies =
        |length: usize| stage.command(&format!("emit|{}|x", "a".repeat(length - 2))).len();
    assert_eq!([64 << 10, (64 << 10) + 1].map(replies), [1, 0]);
}

#[test]
fn the_oldest_of_257_channels_is_forgotten() {
    let mut stage = widget();
    // They must stay placed, but have no file to run.
    let mut replies_after = |names: std::ops::Range<u32>| {
        names.for_each(|name| stage.send(&format!("ij+1;1;/missing\ngroup\nchid\n{name}")));
        stage.command("emit|ping|x").len()
    };
    assert_eq!([replies_after(0..255), replies_after(255..256)], [1, 0]);
}
