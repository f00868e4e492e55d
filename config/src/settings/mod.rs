//! The settings: their table, access by key, and the file that holds them.

mod define;
mod document;
mod field;
mod kind;
mod source;
pub(crate) mod table;
#[cfg(test)]
mod tests;

use toml_edit::Value;

pub use kind::Kind;
pub use source::Source;

use crate::{Chord, Error, Settings, names};

/// The section that holds key bindings, whose keys are chords.
const KEYS_SECTION: &str = "keys";
/// The action that gives a chord back to the program.
const UNBOUND: &str = "none";

/// One row of the table of settings.
#[derive(Debug)]
pub struct SettingInfo {
    /// Section and name, as in `font.size`.
    pub key: &'static str,
    pub description: &'static str,
    pub kind: Kind,
    read: fn(&Settings) -> Value,
    write: fn(&mut Settings, &Value) -> Option<()>,
}

impl Settings {
    /// The value of a key such as `font.size` or `keys.ctrl+x`, in a form that [`Self::set`] takes.
    pub fn get(&self, key: &str) -> Option<String> {
        let slot = Slot::find(key).ok()?;
        Some(slot.kind().show(&slot.read(self)))
    }

    /// Sets a key from a TOML value or bare words, as `--set` does. A fault changes nothing.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let slot = Slot::find(key)?;
        slot.write(self, &slot.kind().parse(text))
    }
}

/// What a key names.
#[derive(Clone, Copy)]
enum Slot {
    Setting(&'static SettingInfo),
    Binding(Chord),
}

impl Slot {
    fn find(key: &str) -> Result<Self, Error> {
        if let Some(chord) = chord_in(key) {
            // On a command line, a chord may be in the quotes that a file needs.
            let unquoted = chord.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let chord = unquoted.unwrap_or(chord).parse::<Chord>();
            return chord.map(Self::Binding).map_err(|error| error.within(KEYS_SECTION));
        }
        let all = Settings::describe();
        all.iter().find(|info| names::same(info.key, key)).map(Self::Setting).ok_or_else(|| {
            let known = all.iter().map(|info| info.key);
            names::unknown("setting", key, known, "docs/settings.md lists them all")
        })
    }

    /// The key in its proper spelling.
    fn key(self) -> String {
        match self {
            Self::Setting(info) => info.key.to_owned(),
            Self::Binding(chord) => format!("{KEYS_SECTION}.{chord}"),
        }
    }

    fn kind(self) -> &'static Kind {
        match self {
            Self::Setting(info) => &info.kind,
            Self::Binding(_) => &Kind::Text,
        }
    }

    fn read(self, settings: &Settings) -> Value {
        match self {
            Self::Setting(info) => (info.read)(settings),
            Self::Binding(chord) => match settings.keys.get(&chord) {
                Some(action) => action.to_string().into(),
                None => UNBOUND.into(),
            },
        }
    }

    fn write(self, settings: &mut Settings, value: &Value) -> Result<(), Error> {
        let written = match (self, value.as_str()) {
            (Self::Setting(info), _) => (info.kind.accept(value))
                .and_then(|accepted| (info.write)(settings, &accepted))
                .ok_or_else(|| info.kind.refuse(value)),
            (Self::Binding(chord), Some(action)) if names::same(action, UNBOUND) => {
                settings.keys.unbind(&chord);
                Ok(())
            }
            (Self::Binding(chord), Some(action)) => {
                action.parse().map(|action| settings.keys.bind(chord, action))
            }
            (Self::Binding(_), None) => {
                Err(Error::new(format!("expected an action in quotes, or \"{UNBOUND}\"")))
            }
        };
        written.map_err(|error| error.within(self.key()))
    }
}

/// The `ctrl+x` of `keys.ctrl+x`.
fn chord_in(key: &str) -> Option<&str> {
    let (section, chord) = key.split_once('.')?;
    names::same(section, KEYS_SECTION).then_some(chord)
}
