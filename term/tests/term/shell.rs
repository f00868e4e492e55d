//! Prompts, commands and their output, and what a resize does to a line that is being edited.

use rushlight_term::{Event, RowFlags};

use crate::rig::{Rig, small};

const PROMPT: &str = "\x1b]133;A\x07$ \x1b]133;B\x07";
const EDITING: &str = "\x1b[?2004h";

fn run(rig: &mut Rig, command: &str, output: &str, code: u8) {
    rig.print(format!("{PROMPT}{command}\r\n\x1b]133;C\x07{output}\x1b]133;D;{code}\x07"));
}

fn last_output(rig: &Rig) -> Option<String> {
    Some(rig.terminal.text(rig.terminal.last_output()?))
}

fn failed_lines(rig: &Rig) -> Vec<u64> {
    rig.terminal
        .lines()
        .filter(|&line| rig.terminal.row_flags(line).contains(RowFlags::FAILED))
        .collect()
}

#[test]
fn the_last_output_is_what_lies_between_the_marks() {
    for (output, expected) in [("a\r\nb\r\n", Some("a\nb")), ("no end", Some("no end")), ("", None)]
    {
        let mut rig = small(20, 5, "");
        run(&mut rig, "old", "older\r\n", 0);
        run(&mut rig, "new", output, 0);
        assert_eq!(last_output(rig.print(PROMPT)).as_deref(), expected);
    }
}

#[test]
fn a_running_command_has_the_last_output_once_it_prints() {
    let mut rig = small(20, 5, "");
    run(&mut rig, "old", "older\r\n", 0);
    rig.print(format!("{PROMPT}new\r\n\x1b]133;C\x07"));
    assert_eq!(last_output(&rig).unwrap(), "older");
    assert_eq!(last_output(rig.print("so far\r\n")).unwrap(), "so far");
}

#[test]
fn the_last_output_follows_scrolling_reflow_and_clearing() {
    let mut rig = small(10, 3, "");
    run(&mut rig, "a long command", &"0123456789abc\r\n".repeat(4), 0);
    rig.print(PROMPT).resize(7, 4).print("\x1b[H\x1b[2J").resize(30, 2);
    assert_eq!(last_output(&rig).unwrap(), ["0123456789abc"; 4].join("\n"));
}

#[test]
fn output_that_has_been_forgotten_is_not_mistaken_for_other_text() {
    let mut rig = small(10, 3, "");
    run(&mut rig, "a", "old\r\n", 0);
    assert_eq!(last_output(rig.print("\x1b[H\x1b[Jone\r\ntwo\r\n")), None);
}

#[test]
fn a_failed_command_is_marked_even_in_history() {
    let mut rig = small(20, 3, "");
    run(&mut rig, "true", "", 0);
    run(&mut rig, "false", &"x\r\n".repeat(600), 1);
    assert_eq!(failed_lines(&rig), [1]);
    assert_eq!(failed_lines(rig.resize(4, 3)), [2]);
}

#[test]
fn a_command_raises_one_event_at_each_end() {
    let mut rig = small(20, 3, "\x1b]133;D;1\x07");
    run(&mut rig, "x", "\x1b]133;C\x07", 3);
    assert_eq!(
        rig.print("\x1b]133;D;3\x07").events,
        [Event::CommandStarted, Event::CommandEnded { code: Some(3) }]
    );
}

#[test]
fn the_directory_is_forgotten_while_a_command_runs() {
    let mut rig = small(20, 3, "\x1b]7;file:///tmp\x07");
    assert_eq!(rig.print("\x1b]133;C\x07").terminal.directory(), None);
}

#[test]
fn a_fresh_line_is_started_only_where_one_is_needed() {
    assert_eq!(small(9, 3, "a\x1b]133;L\x07\x1b]133;L\x07b").screen(), "a|b");
}

/// What readline sends after a resize, for a line that took two rows.
fn readline_redraw(line: &str) -> String {
    format!("\r\x1b[K\x1b[A\r\x1b[K{line}")
}

#[test]
fn widening_under_readline_keeps_the_output_above() {
    let line = format!("$ {}", "x".repeat(12));
    for rows in [3, 8] {
        let mut rig = small(10, rows, &format!("last\r\n{EDITING}{line}"));
        rig.resize(20, rows).resize(30, rows).print(readline_redraw(&line));
        assert_eq!(rig.all_text(), format!("last|{line}"));
    }
}

#[test]
fn narrowing_under_zsh_leaves_one_prompt() {
    let prompt = |columns| format!("\r\x1b[J{}\r\n> ", "-".repeat(columns));
    for mark in ["", "\x1b]133;A\x07"] {
        let mut rig = small(20, 6, &format!("last\r\n{mark}{}{EDITING}", prompt(20)));
        for columns in [12, 9, 25, 7] {
            rig.resize(columns, 6).print("\x1b[A").print(prompt(columns));
        }
        assert_eq!(rig.all_text(), "last|-------|> ".trim_end());
    }
}

#[test]
fn a_background_jobs_output_is_not_taken_for_the_prompt() {
    let mut rig = small(20, 8, &format!("{PROMPT}{EDITING}\r\n{}\r\n", "j".repeat(20)));
    rig.resize(10, 8).print("\r\x1b[J$ ");
    assert_eq!(rig.all_text(), format!("$|{}|$", "j".repeat(20)));
}

#[test]
fn a_program_that_does_not_redraw_keeps_its_cursor_with_its_text() {
    for setup in ["", "\x1b]133;A\x07", "\x1b]133;A;redraw=0\x07\x1b[?2004h"] {
        let mut rig = small(10, 4, &format!("{setup}{}", "x".repeat(14)));
        assert_eq!(rig.resize(20, 4).at(), "1;15", "{setup:?}");
    }
}

#[test]
fn clearing_the_screen_keeps_its_lines_in_history() {
    let mut rig = small(10, 4, "a\r\nb\r\n\x1b[H\x1b[2Jc");
    assert_eq!((rig.screen(), rig.all_text()), ("c".into(), "a|b|c".into()));
    assert_eq!(rig.print("\x1b[3J").all_text(), "c");
}
