//! Flags in the form that `--set` takes.

#[derive(Default)]
pub(super) struct Overrides(Vec<String>);

impl Overrides {
    /// A flag that was not given has no `value`. A later one for the same key replaces this one.
    pub(super) fn set(&mut self, key: &str, value: Option<impl ToString>) {
        let Some(value) = value else { return };
        let start = format!("{key}=");
        self.0.retain(|earlier| !earlier.starts_with(&start));
        self.0.push(start + &value.to_string());
    }

    /// The quotes keep the text from being read as any other kind of value.
    pub(super) fn set_text(&mut self, key: &str, text: Option<&str>) {
        let escaped = text.map(|text| text.chars().map(escape_for_toml).collect::<String>());
        self.set(key, escaped.map(|text| format!("\"{text}\"")));
    }

    pub(super) fn followed_by(mut self, others: &[String]) -> Vec<String> {
        self.0.extend_from_slice(others);
        self.0
    }
}

fn escape_for_toml(character: char) -> String {
    match character {
        '"' | '\\' | ..' ' | '\x7f' => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    }
}
