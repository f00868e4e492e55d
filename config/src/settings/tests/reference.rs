//! Keeps docs/settings.md true.

use super::load;
use crate::test_support::{check_generated, example};
use crate::{Action, Kind, Settings};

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

#[test]
fn the_tables_are_current() {
    let defaults = Settings::default();
    let mut page = String::from("\n## Actions and default keys\n\n");
    page += "| Action | Default keys | Meaning |\n|---|---|---|\n";
    for action in Action::all() {
        let argument = action.argument_label().map(|label| format!(":{}", label.to_uppercase()));
        let bindings = defaults.keys.iter().filter(|(_, bound)| bound.name() == action.name());
        let chords: Vec<_> = bindings.map(|(chord, _)| format!("`{chord}`")).collect();
        let (name, argument) = (action.name(), argument.unwrap_or_default());
        page +=
            &format!("| `{name}{argument}` | {} | {} |\n", chords.join(", "), action.description());
    }

    page += "\n## All settings\n";
    let mut current = "";
    for info in Settings::describe() {
        let (section, name) = info.key.split_once('.').unwrap();
        if section != current {
            current = section;
            page += &format!("\n### [{section}]\n\n");
            page += "| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
        }
        let (default, values) = ((info.read)(&defaults), values(&info.kind));
        page += &format!("| `{name}` | `{default}` | {values} | {} |\n", info.description);
    }
    check_generated("settings.md", &page);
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
