//! Each limit on a theme, at its edge and past it.

use super::*;
use crate::expand::{MAX_CALLS, MAX_NESTING};
use crate::lines::{MAX_CONTEXT_DEPTH, MAX_FILES, MAX_INCLUDE_DEPTH};
use crate::translate::bindings::{MAX_ACTION_BYTES, MAX_BINDINGS};

#[test]
fn loops_and_runaway_expansion_end_in_an_error() {
    theme("%include theme.cfg").check_notes(&["theme.cfg:2: theme.cfg: it includes itself"]);
    let chain = |length: usize, times: usize| {
        let sandbox = Sandbox::new();
        for link in 1..=length {
            let next =
                if link < length { format!("%include {}\n", link + 1) } else { String::new() };
            sandbox.write(
                &THEME.replace("theme.cfg", &link.to_string()),
                format!("<Eterm-1>\n{}", next.repeat(times)),
            );
        }
        theme_in(&sandbox, "%include 1", false).notes.join("\n")
    };
    assert_eq!(chain(MAX_INCLUDE_DEPTH, 1), "");
    assert!(chain(MAX_INCLUDE_DEPTH + 1, 1).ends_with("includes nest more than 16 deep"));
    let including = |times| {
        let sandbox = Sandbox::new();
        sandbox.write(&THEME.replace("theme.cfg", "part"), "<Eterm-1>");
        theme_in(&sandbox, &"%include part\n".repeat(times), false).notes.len()
    };
    assert_eq!([including(MAX_FILES - 1), including(MAX_FILES)], [0, 1]);
    let sandbox = Sandbox::new();
    sandbox.write(&THEME.replace("theme.cfg", "part"), "<Eterm-1>\nbegin misc\nsave_lines 7\nend");
    let late =
        theme_in(&sandbox, &("%include absent\n".repeat(MAX_FILES) + "%include part"), false);
    assert_ne!(late.settings.history.lines, 7, "a file that cannot be read counts too");
    assert!(chain(10, 10).contains(&format!("at most {MAX_FILES} files")));

    let contexts = |depth| theme(&["begin misc\n", "end\n"].map(|it| it.repeat(depth)).concat());
    contexts(MAX_CONTEXT_DEPTH).check_notes(&[]);
    assert!(contexts(MAX_CONTEXT_DEPTH + 1).notes[0].ends_with("contexts nest more than 16 deep"));
    let nested = |depth| title_of(&format!("{}x{}", "%random(".repeat(depth), ")".repeat(depth)));
    nested(MAX_NESTING).check_notes(&[]);
    nested(MAX_NESTING + 1).check_notes(&["theme.cfg:3: functions nest more than 32 deep"]);
    let doubling = theme(&format!("%put(a xx)\n{}", "%put(a %get(a)%get(a))\n".repeat(60)));
    assert!(doubling.notes[0].ends_with("the line expands to more than 256 KiB"));
    theme(&"%put(a b)\n".repeat(MAX_CALLS)).check_notes(&[]);
    assert!(theme(&"%put(a b)\n".repeat(MAX_CALLS + 1)).notes[0].ends_with("past their limit"));
}

#[test]
fn bindings_and_actions_may_reach_their_limits_and_not_pass_them() {
    let notes =
        |line: &str, times| theme(&format!("begin actions\n{}end", line.repeat(times))).notes;
    let short = "bind F1 to menu a\n";
    assert_eq!(notes(short, MAX_BINDINGS), [""; 0]);
    assert!(notes(short, MAX_BINDINGS + 1)[0].ends_with("at most 1000 chords"));
    let sandbox = Sandbox::new();
    theme_in(&sandbox, &format!("begin actions\n{}end", short.repeat(MAX_BINDINGS)), false);
    start(&sandbox, &["-t", "t", "-a", "actions bind F2 to echo a"], false).unwrap();
    // `anymod` makes 16 chords.
    let long = format!("bind anymod F1 to string {}\n", "a".repeat(4096 - "interpret:".len()));
    assert_eq!(notes(&long, MAX_ACTION_BYTES / 4096 / 16), [""; 0]);
    assert!(notes(&long, MAX_ACTION_BYTES / 4096 / 16 + 1)[0].ends_with("more than 1 MiB"));
}
