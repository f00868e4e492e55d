//! Settings as the text of a settings file.

use rushlight_config::{Kind, Settings};
use toml_edit::{DocumentMut, Value, table, value};

pub(super) fn differences_from_defaults(settings: &Settings) -> String {
    let defaults = Settings::default();
    let described = Settings::describe().iter().map(|info| (info.key.to_owned(), &info.kind));
    let chords = settings.keys.iter().chain(defaults.keys.iter());
    let bindings = chords.map(|(chord, _)| (format!("keys.{chord}"), &Kind::Text));
    let mut document = DocumentMut::new();
    for (key, kind) in described.chain(bindings) {
        if let Some(shown) = settings.get(&key).filter(|it| Some(it) != defaults.get(&key).as_ref())
            && let Some((section, name)) = key.split_once('.')
        {
            document.entry(section).or_insert_with(table)[name] = value(typed(kind, shown));
        }
    }
    document.to_string()
}

/// [`Settings::get`] gives TOML, except that it leaves the quotes off text that needs none.
fn typed(kind: &Kind, shown: String) -> Value {
    match shown.parse::<Value>() {
        Ok(parsed) if parsed.is_str() || !matches!(kind, Kind::Text | Kind::Name) => parsed,
        _ => shown.into(),
    }
}

#[cfg(test)]
mod tests {
    use rushlight_config::Source;

    use super::*;

    #[test]
    fn only_differences_are_written_and_they_read_back_the_same() {
        assert_eq!(differences_from_defaults(&Settings::default()), "");
        for awkward in ["12", "true", "\"quoted\"", " padded ", "[1]", "two\nlines", "a # b", "é\\"]
        {
            let mut settings = Settings::default();
            settings.window.title = awkward.into();
            settings.shell.args = vec![awkward.into()];
            for (key, text) in [
                ("font.size", "10.5"),
                ("cursor.shape", "bar"),
                ("console.rotate", "90"),
                ("colors.palette", "red, #123456"),
                ("colors.cursor", "#abcdef"),
                ("keys.F11", "none"),
                ("keys.Ctrl+.", "send:\r"),
            ] {
                settings.set(key, text).unwrap();
            }
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, differences_from_defaults(&settings)).unwrap();
            let source = Source { file: Some(file.path().into()), overrides: Vec::new() };
            assert_eq!(source.load().unwrap(), settings);
        }
    }
}
