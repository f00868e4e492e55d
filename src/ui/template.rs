//! Keeps `dist/rushlight.pot`, from which a translator starts, equal to the interface's messages.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use regex_automata::meta::Regex;
use rushlight_config::{Action, Settings};

use super::overlays::settings::entry::english_title;
use super::overlays::suggestions::plain_name;

const HEADER: &str = r#"# The messages of Rushlight's interface. docs/languages.md says how to translate them.
msgid ""
msgstr ""
"Project-Id-Version: rushlight\n"
"Language: \n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
"#;

/// Rust and gettext write a quote and a backslash alike, so a literal is taken as it stands.
fn collect_marked(path: &Path, mark: &Regex, messages: &mut BTreeSet<String>) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            collect_marked(&entry.unwrap().path(), mark, messages);
        }
    } else if path.extension().is_some_and(|it| it == "rs") {
        let source = fs::read_to_string(path).unwrap();
        let found = mark.captures_iter(&source).map(|it| it.get_group(1).unwrap());
        messages.extend(found.map(|span| source[span.range()].to_owned()));
    }
}

#[test]
fn the_template_has_every_message() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut described = Vec::new();
    for action in Action::all() {
        described.extend([plain_name(&action), action.description().to_owned()]);
    }
    for info in Settings::describe() {
        described.extend([
            english_title(info.key),
            english_title(info.name()),
            info.description.into(),
        ]);
    }
    let escaped = described.iter().map(|it| it.replace('\\', "\\\\").replace('"', "\\\""));
    let mut messages = escaped.collect();
    let mark = Regex::new(r#"\btr(?:_noop)?!\(\s*"((?:[^"\\]|\\.)*)""#).unwrap();
    collect_marked(&root.join("src"), &mark, &mut messages);

    let mut template = HEADER.to_owned();
    for message in messages {
        // With this flag, gettext's tools check that a translation keeps each `{name}`.
        let flag = if message.contains('{') { "#, python-brace-format\n" } else { "" };
        template += &format!("\n{flag}msgid \"{message}\"\nmsgstr \"\"\n");
    }
    let file = root.join("dist/rushlight.pot");
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&file, &template).unwrap();
    }
    assert!(fs::read_to_string(file).unwrap() == template, "run this test with UPDATE_DOCS=1");
}
