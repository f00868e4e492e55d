//! Keeps docs/settings.md and the default file true.

use super::load;
use crate::test_support::{check_generated, example};
use crate::{Action, ActionInfo, Kind, Settings};

fn values(kind: &Kind) -> String {
    match kind {
        Kind::Integer(range) => format!("{} to {}", range.start(), range.end()),
        Kind::Number(range) => format!("{:?} to {:?}", range.start(), range.end()),
        Kind::Choice(choices) => format!("`{}`", choices.join("`, `")),
        Kind::Bool => "boolean".into(),
        Kind::Text => "text".into(),
        Kind::Name => "name".into(),
        Kind::Form(description) => description.replace('"', "`"),
        Kind::Color => "colour".into(),
        Kind::List { item, most, .. } => format!("list of up to {most}: {}", values(item)),
    }
}

/// As code in a cell of a table, whatever it holds.
fn code(text: &str) -> String {
    let text = text.replace('|', "\\|");
    if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") }
}

#[test]
fn the_tables_are_current() {
    let mut page = String::from("\n## Actions and default keys\n\n");
    page += "| Action | Default keys | Meaning |\n|---|---|---|\n";
    for ActionInfo { usage, description, bindings } in ActionInfo::all() {
        let chords: Vec<_> = bindings.iter().map(|(chord, _)| format!("`{chord}`")).collect();
        page += &format!("| `{usage}` | {} | {description} |\n", chords.join(", "));
    }

    page += "\n## All settings\n";
    for (section, settings) in Settings::sections() {
        page += &format!("\n### [{section}]\n\n");
        page += "| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
        for info in settings {
            let (name, default) = (info.name(), code(&info.default_value()));
            let values = values(&info.kind);
            page += &format!("| `{name}` | {default} | {values} | {} |\n", info.description);
        }
    }
    check_generated("settings.md", &page);
}

#[test]
fn every_setting_and_action_has_a_description() {
    let settings = Settings::describe().iter().map(|info| (info.key, info.description));
    let actions = Action::all().into_iter().map(|action| (action.name(), action.description()));
    for (name, description) in settings.chain(actions) {
        assert!(description.contains(char::is_alphabetic), "{name} has no description");
    }
}

#[test]
fn the_default_file_changes_nothing_with_or_without_its_comment_signs() {
    let file = crate::default_file();
    assert_eq!(load(&file, &[]), Ok(Settings::default()));

    let is_assignment = |line: &str| line.starts_with(|first: char| first != ' ');
    let assignment = |line| str::strip_prefix(line, '#').filter(|rest| is_assignment(rest));
    let enabled: Vec<_> = file.lines().map(|line| assignment(line).unwrap_or(line)).collect();
    assert_eq!(load(enabled.join("\n"), &[]), Ok(Settings::default()));
    assert_eq!(
        file.lines().filter_map(assignment).count(),
        Settings::describe().len() + Settings::default().keys.iter().count()
    );
}

#[test]
fn the_example_loads() {
    let settings = load(example("settings.md", "toml"), &[]).unwrap();
    assert_eq!(settings.font.family, "DejaVu Sans Mono");
    assert_eq!(settings.get("keys.F5").unwrap(), r#""send:make\r""#);
}

#[test]
fn the_examples_of_menus_and_looks_load() {
    assert_eq!(load(example("menus.md", "toml"), &[]).unwrap().menus["Tools"].len(), 4);
    assert_eq!(load(example("looks.md", "toml"), &[]).unwrap().skins.pictures().count(), 3);
}
