use rushlight_term::{Event, SelectionTarget, WindowRequest};

use crate::rig::{Rig, after};

fn trusting() -> Rig {
    Rig::new(80, 24, &["security.trust_output=true"])
}

#[test]
fn questions_about_the_terminal() {
    let version = format!("\x1bP>|Rushlight({})\x1b\\", env!("CARGO_PKG_VERSION"));
    for (question, answer) in [
        ("\x1b[c", "\x1b[?65;1;4;6;9;21;22;28;52c"),
        ("\x1b[>c", "\x1b[>64;383;0c"),
        ("\x1b[>q", &version),
        ("\x1b[5n", "\x1b[0n"),
        ("\x1b[2;3H\x1b[?6n", "\x1b[?2;3;1R"),
        ("\x1b[14t", "\x1b[4;384;640t"),
        ("\x1b[16t", "\x1b[6;16;8t"),
        ("\x1b[18t", "\x1b[8;24;80t"),
        ("\x1b[>4;2m\x1b[?4m", "\x1b[>4;2m"),
        ("\x1bP+q436f\x1b\\", "\x1bP1+r436F=323536\x1b\\"),
        ("\x1bP+q5463\x1b\\", "\x1bP1+r5463\x1b\\"),
    ] {
        assert_eq!(after("").ask(question), answer);
    }
}

#[test]
fn settings_read_back_as_the_sequence_that_makes_them() {
    for (setting, name) in [
        ("0;1;3;4:3;91;48:2::1:2:3;58:5:7m", "m"),
        ("3;9r", "r"),
        ("3;9s", "s"),
        ("5 q", " q"),
        ("1\"q", "\"q"),
        ("64;1\"p", "\"p"),
        ("2*x", "*x"),
    ] {
        let replies = after("\x1b[?69h").ask(&format!("\x1b[{setting}\x1bP$q{name}\x1b\\"));
        assert_eq!(replies, format!("\x1bP1$r{setting}\x1b\\"));
    }
}

#[test]
fn no_reply_repeats_the_request() {
    for (question, answer) in [
        ("\x1bP$qabcdef\x1b\\", "\x1bP0$r\x1b\\"),
        ("\x1bP$q\rrm -rf\n\x1b\\", "\x1bP0$r\x1b\\"),
        ("\x1bP+q6c730a;ls\n\x1b\\", "\x1bP0+r\x1b\\\x1bP0+r\x1b\\"),
        ("\x1b]4;ls\n;?\x07\x1b]50;?\x07\x05", ""),
    ] {
        assert_eq!(trusting().ask(question), answer);
    }
}

#[test]
fn each_kind_of_reading_back_needs_its_own_setting() {
    let attempts = [
        ("security.read_title=true", "\x1b[21t"),
        ("security.read_title=true", "\x1b[20t"),
        ("security.read_screen=true", "\x1b[1;1;1;1;1;1*y"),
        ("security.read_clipboard=true", "\x1b]52;c;?\x07"),
        ("security.control_window=true", "\x1b[8;30;90t"),
        ("security.control_window=true", "\x1b[4;300;900t"),
        ("security.control_window=true", "\x1b[?40;3h"),
        ("security.control_window=true", "\x1b[2t"),
        ("security.control_window=true", "\x1b[9;1t"),
        ("security.control_window=true", "\x1b[10;1t"),
        ("security.control_window=true", "\x1b[30*|"),
    ];
    for (needed, output) in attempts {
        let obeyed = |overrides: &[&str]| {
            let mut rig = Rig::new(80, 24, overrides);
            !rig.ask(output).is_empty() || !rig.events.is_empty()
        };
        let others: Vec<&str> =
            attempts.iter().map(|attempt| attempt.0).filter(|&other| other != needed).collect();
        assert!(!obeyed(&[]) && !obeyed(&others), "{output:?}");
        assert!(obeyed(&[needed]) && obeyed(&["security.trust_output=true"]), "{output:?}");
    }
}

#[test]
fn a_title_holds_no_controls_even_when_it_can_be_read() {
    let mut rig = trusting();
    assert_eq!(rig.ask("\x1b]2;a\r\nb\u{9b};c\x07\x1b[21t"), "\x1b]lab;c\x1b\\");
    assert_eq!(rig.ask("\x1b[>0t\x1b]2;610a62\x07\x1b[21t"), "\x1b]lab\x1b\\");
}

#[test]
fn titles_stack() {
    let mut rig = after("\x1b]0;one\x07\x1b[22t\x1b]2;two\x07\x1b[22;2t\x1b]2;three\x07");
    let titles = [0; 3].map(|_| rig.print("\x1b[23t").terminal.title().to_owned());
    assert_eq!(titles, ["two", "one", "one"]);
}

#[test]
fn a_checksum_is_the_sum_of_the_characters() {
    assert_eq!(trusting().ask("ab\x1b[7;1;1;1;1;3*y"), "\x1bP7!~00E3\x1b\\");
}

#[test]
fn an_omitted_length_stays_and_zero_is_the_displays() {
    let mut rig = trusting();
    let mut size = rig.terminal.size();
    size.display = (1600, 1600);
    rig.terminal.resize(size);
    rig.print("\x1b[8;;90t\x1b[8;0t\x1b[8;65535;1t");
    let grid = |columns, rows| Event::Window(WindowRequest::ResizeGrid { columns, rows });
    assert_eq!(rig.events, [grid(90, 24), grid(80, 100), grid(2, 2000)]);
}

#[test]
fn the_clipboard_is_written_unless_forbidden() {
    let set = |target, text: &str| Event::SetSelection { target, text: text.into() };
    let output =
        "\x1b]52;c;aGk=\x07\x1b]52;p;aG\nk\x07\x1b]52;;\x07\x1b]52;c;*\x07\x1b]52;0;aGk=\x07";
    let expected = [
        set(SelectionTarget::Clipboard, "hi"),
        set(SelectionTarget::Primary, "hi"),
        set(SelectionTarget::Clipboard, ""),
    ];
    assert_eq!(after(output).events, expected);
    assert_eq!(Rig::new(80, 24, &["security.write_clipboard=false"]).print(output).events, []);
}

#[test]
fn a_clipboard_reply_names_the_target_in_our_own_words() {
    let mut rig = trusting();
    let [Event::ReadSelection(query)] = rig.print("\x1b]52;evil\rc;?\x07").events[..] else {
        panic!("no query")
    };
    rig.terminal.answer_selection(query, "a\n");
    assert_eq!(rig.ask(""), "\x1b]52;c;YQo=\x07");
}
