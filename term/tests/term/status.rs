//! Notifications, progress and the pointer's shape.

use rushlight_term::limits::{MAX_NOTIFICATION_BYTES, MAX_POINTER_STACK};
use rushlight_term::{CursorIcon, Event, Progress, ProgressState};

use crate::rig::after;

fn notifications(output: &str) -> Vec<(String, String)> {
    let texts = |event| match event {
        Event::Notify(it) => Some((it.title, it.body)),
        _ => None,
    };
    after(output).events.into_iter().filter_map(texts).collect()
}

#[test]
fn each_protocol_gives_a_title_and_a_body() {
    for (output, title, body) in [
        ("\x1b]9;built; at last\x07", "", "built; at last"),
        ("\x1b]777;notify;make;a;b\x07", "make", "a;b"),
        ("\x1b]99;;hello\x1b\\", "hello", ""),
        (
            "\x1b]99;i=1:d=0;ma\x07\x1b]99;i=1:d=0;ke\x07\x1b]99;i=1:p=body:e=1;YQpiGw==\x07",
            "make",
            "a\nb",
        ),
    ] {
        assert_eq!(notifications(output), [(title.into(), body.into())], "{output:?}");
    }
}

#[test]
fn other_commands_of_those_numbers_notify_nobody() {
    assert_eq!(
        notifications("\x1b]9;4;1;5\x07\x1b]9;9;C:\x07\x1b]777;preexec\x07\x1b]99;p=close;x\x07"),
        []
    );
}

#[test]
fn a_notification_is_cut_however_it_comes() {
    let pieces = "\x1b]99;d=0;aaaaaaaa\x07".repeat(500) + "\x1b]99;;\x07";
    assert_eq!(notifications(&pieces)[0].0.len(), MAX_NOTIFICATION_BYTES);
}

#[test]
fn the_answer_about_notifications_holds_none_of_the_streams_text() {
    let reply = after("").ask("\x1b]99;i=evil:p=?;\x07");
    assert_eq!(reply, "\x1b]99;i=0:p=?;a=focus:o=always,unfocused,invisible:p=title,body,?\x07");
}

#[test]
fn progress_has_a_state_and_a_percentage() {
    let mut rig = after("");
    for (arguments, expected) in [
        ("1;250", Some((ProgressState::Running, Some(100)))),
        ("1;40", Some((ProgressState::Running, Some(40)))),
        ("2", Some((ProgressState::Failed, Some(40)))),
        ("4;60", Some((ProgressState::Paused, Some(60)))),
        ("3", Some((ProgressState::Running, None))),
        ("0", None),
    ] {
        let progress = rig.print(format!("\x1b]9;4;{arguments}\x07")).terminal.progress();
        assert_eq!(progress, expected.map(|(state, percent)| Progress { state, percent }));
    }
}

#[test]
fn a_prompt_or_a_reset_ends_progress_and_the_pointers_shape() {
    for end in ["\x1b]133;A\x07", "\x1bc"] {
        let terminal = after(&format!("\x1b]9;4;3\x07\x1b]22;wait\x07{end}")).terminal;
        assert_eq!((terminal.progress(), terminal.pointer_shape()), (None, None));
    }
}

#[test]
fn each_screen_has_a_stack_of_pointer_shapes() {
    let mut rig = after("");
    for (output, expected) in [
        ("\x1b]22;hand2\x07", Some(CursorIcon::Pointer)),
        ("\x1b]22;>wait,crosshair\x07", Some(CursorIcon::Crosshair)),
        ("\x1b[?1049h", None),
        ("\x1b[?1049l\x1b]22;<\x07", Some(CursorIcon::Wait)),
        ("\x1b]22;<\x07\x1b]22;\x07", None),
    ] {
        assert_eq!(rig.print(output).terminal.pointer_shape(), expected, "{output:?}");
    }
}

#[test]
fn the_stack_of_pointer_shapes_forgets_its_oldest() {
    let mut rig = after(&"\x1b]22;>wait\x07".repeat(2 * MAX_POINTER_STACK));
    assert_eq!(rig.print("\x1b]22;<\x07".repeat(MAX_POINTER_STACK)).terminal.pointer_shape(), None);
}

#[test]
fn pointer_shapes_can_be_asked_for() {
    let reply = after("\x1b]22;help\x07").ask("\x1b]22;?pointer,nonsense,__current__\x07");
    assert_eq!(reply, "\x1b]22;1,0,help\x07");
}
