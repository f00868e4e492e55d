use std::os::unix::ffi::OsStringExt;

use super::*;
use crate::test_support::{Sandbox, encodings, example};

const VERSION_1: &str = include_str!("version-1.toml");

fn load(sandbox: &Sandbox, contents: impl AsRef<[u8]>) -> Result<Layout, String> {
    let file = TextFile::read(&sandbox.write("work.toml", contents));
    file.and_then(|file| read::read(&file, &sandbox.folders)).map_err(|it| sandbox.message(&it))
}

fn save(sandbox: &Sandbox, tab: Node) -> Result<String, String> {
    let layout = Layout { tabs: vec![tab], active: 0 };
    write::write(&layout, &sandbox.folders).map_err(|error| error.to_string())
}

fn words(words: &[&str]) -> Vec<OsString> {
    words.iter().map(Into::into).collect()
}

#[test]
fn a_version_1_file_opens_in_every_encoding() {
    let sandbox = Sandbox::new();
    let within = |path| Pane { directory: Some(sandbox.path(path)), ..Pane::default() };
    let editor = Pane {
        title: Some("éditeur".into()),
        command: words(&["vim", "main file.rs"]),
        ..within("home/project")
    };
    let make =
        Pane { command: words(&["make 2>&1 | less"]), focus: true, ..within("home/project") };
    let right = vec![(0.75, Node::Pane(make)), (0.25, Node::Pane(within("logs")))];
    let first = vec![(0.625, Node::Pane(editor)), (0.375, Node::Split(Split::Rows, right))];
    let shell = Node::Pane(Pane::default());
    let second = vec![(0.5, Node::Pane(within("/var/log"))), (0.5, shell.clone())];
    let tabs = vec![Node::Split(Split::Columns, first), Node::Split(Split::Columns, second), shell];
    let expected = Layout { tabs, active: 1 };
    for bytes in encodings(VERSION_1) {
        assert_eq!(load(&sandbox, bytes).as_ref(), Ok(&expected));
    }
    let written = write::write(&expected, &sandbox.folders).unwrap();
    assert!(written.contains("  directory = \"~/project\"\n"), "{written}");
    assert_eq!(load(&sandbox, written), Ok(expected));
}

#[test]
fn the_manuals_example_opens() {
    assert_eq!(load(&Sandbox::new(), example("layouts.md", "toml")).unwrap().tabs.len(), 2);
}

#[test]
fn letter_case_and_quoted_numbers_make_no_difference() {
    let sandbox = Sandbox::new();
    let clean = "version = 1\n[[tab]]\nsplit = 'rows'\npane = [{ share = 30 }, { focus = true }]";
    let loose =
        "Version='1'\n[[Tab]]\nSPLIT = ' Rows '\nPane = [{ Share = '30' }, { focus = 'yes' }]";
    assert_eq!(load(&sandbox, loose), Ok(load(&sandbox, clean).unwrap()));
}

#[test]
fn faults_name_the_file_the_line_and_the_cause() {
    let sandbox = Sandbox::new();
    for (text, message) in [
        ("[[tab]]", "1: a layout begins with `version = 1`"),
        ("new = 1\nversion = 2", "2: version 2 is for a newer Rushlight; this one reads version 1"),
        ("version = 1", "1: there is no tab; add a line `[[tab]]`"),
        ("version = 1\n[tab]", "2: each tab needs a heading like `[[tab]]` of its own"),
    ] {
        assert_eq!(load(&sandbox, text), Err(format!("work.toml:{message}")));
    }
    for (text, message) in [
        ("comand = 'ls'", "3: unknown key `comand`; did you mean `command`?"),
        ("command = 3", "3: command: expected text in quotes, found 3"),
        ("title = \"a\\u0000\"", "3: title: expected text in quotes, found a NUL character"),
        ("title = 'a'\nTitle = 'b'", "4: title is also set on line 3"),
        ("split = 'across'", "3: split: expected one of columns, rows, found \"across\""),
        ("split = 'rows'", "3: this split has no panes under it"),
        ("active = true\n[[tab]]\nactive = true", "5: active is also set on line 3"),
        ("pane = [{ focus = true },\n{ focus = true }]", "4: focus is also set on line 3"),
        ("[[tab.pane]]\nshare = nan", "4: share: expected a number from 0.01 to 100, found nan"),
        (
            "pane = [{ share = 100 }, {}]",
            "2: the shares leave no room for the panes that have none",
        ),
        (
            "command = 'ls'\n[[tab.pane]]",
            "3: command cannot be set on a split; move it to one of its panes",
        ),
        ("focus = True", "3: `focus = True`: true and false are written in lower case"),
    ] {
        let found = load(&sandbox, format!("version = 1\n[[tab]]\n{text}"));
        assert_eq!(found, Err(format!("work.toml:{message}")));
    }
}

#[test]
fn panes_and_depth_have_limits() {
    let sandbox = Sandbox::new();
    let tabs = |count| format!("version = 1\n{}", "[[tab]]\n".repeat(count));
    assert_eq!(load(&sandbox, tabs(MAX_PANES)).unwrap().tabs.len(), MAX_PANES);
    let too_many = "work.toml:258: a window holds at most 256 panes";
    assert_eq!(load(&sandbox, tabs(MAX_PANES + 1)), Err(too_many.into()));

    let nested = |depth| {
        let wrap = |node, _| Node::Split(Split::Rows, vec![(1.0, node)]);
        save(&sandbox, (0..depth).fold(Node::Pane(Pane::default()), wrap))
    };
    assert!(nested(MAX_DEPTH).is_ok());
    assert!(nested(MAX_DEPTH + 1).unwrap_err().ends_with("splits nest at most 32 deep"));
    let command = |words| format!("version = 1\n[[tab]]\ncommand = [{}]", "'a',".repeat(words));
    assert_eq!([1024, 1025].map(|words| load(&sandbox, command(words)).is_ok()), [true, false]);
    let endless = format!("version = 1\ntab = {}", "[{ pane = ".repeat(10_000));
    assert!(load(&sandbox, endless).unwrap_err().starts_with("work.toml:2: "));
}

#[test]
fn a_job_is_only_ever_a_comment() {
    let sandbox = Sandbox::new();
    let pane = Pane { job: words(&["echo", "\"\ncommand = 'reboot'"]), ..Pane::default() };
    let text = save(&sandbox, Node::Pane(pane)).unwrap();
    assert!(text.ends_with("# command = [\"echo\", \"\\\"\\ncommand = 'reboot'\"]\n"), "{text}");
    assert_eq!(load(&sandbox, text).unwrap().tabs, [Node::Pane(Pane::default())]);
}

#[test]
fn a_name_that_toml_cannot_hold_is_refused() {
    let directory = Some(OsString::from_vec(b"/caf\xe9".to_vec()).into());
    let refusal = save(&Sandbox::new(), Node::Pane(Pane { directory, ..Pane::default() }));
    assert_eq!(refusal, Err("/caf\u{fffd} is not UTF-8, which TOML needs".into()));
}
