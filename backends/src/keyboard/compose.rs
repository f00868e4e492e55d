//! Dead keys and Compose sequences.

use std::env;

use xkbcommon::xkb::{self, Keysym, compose};

use super::translate::printable;
use crate::survey::Finding;
use crate::{KeyEvent, Modifiers};

/// Its table is the one that nearly every other UTF-8 locale shares.
const FALLBACK_LOCALE: &str = "en_US.UTF-8";

pub(super) enum Step {
    /// The key is no part of a sequence.
    Passed,
    /// The key advanced a sequence, or broke one off.
    Swallowed,
    Composed {
        keysym: Keysym,
        text: String,
    },
}

pub(super) struct Compose {
    /// Taken to load the table, which costs milliseconds that most runs can save.
    unloaded: Option<xkb::Context>,
    state: Option<compose::State>,
}

impl Compose {
    pub(super) fn new(context: xkb::Context) -> Self {
        Self { unloaded: Some(context), state: None }
    }

    pub(super) fn feed(&mut self, key: &KeyEvent) -> Step {
        if let Some(context) = self.unloaded.take_if(|_| starts_sequence(key.keysym)) {
            self.state = load(&context, &locale_name());
        }
        let Some(state) = &mut self.state else { return Step::Passed };
        let shortcut = Modifiers::CTRL | Modifiers::ALT | Modifiers::SUPER;
        if (key.modifiers - key.consumed).intersects(shortcut) {
            // Ctrl+C after a stray dead key must interrupt, not type an accented c.
            state.reset();
            return Step::Passed;
        }
        if state.feed(key.keysym) == compose::FeedResult::Ignored {
            return Step::Passed;
        }
        match state.status() {
            compose::Status::Nothing => Step::Passed,
            compose::Status::Composing | compose::Status::Cancelled => Step::Swallowed,
            compose::Status::Composed => Step::Composed {
                keysym: state.keysym().unwrap_or(Keysym::NoSymbol),
                text: printable(state.utf8().unwrap_or_default().chars()),
            },
        }
    }

    pub(super) fn reset(&mut self) {
        if let Some(state) = &mut self.state {
            state.reset();
        }
    }
}

/// Whether a sequence in the standard tables begins with this key.
fn starts_sequence(keysym: Keysym) -> bool {
    const DEAD_KEYS: std::ops::RangeInclusive<u32> = 0xfe50..=0xfe93;
    // These keys stand for several characters, which the table spells out.
    const KHMER_VOWELS: std::ops::RangeInclusive<u32> = 0x100_17fb..=0x100_17ff;
    const ARABIC_LIGATURES: std::ops::RangeInclusive<u32> = 0x100_fef5..=0x100_fefb;
    matches!(keysym, Keysym::Multi_key | Keysym::Greek_accentdieresis)
        || [DEAD_KEYS, KHMER_VOWELS, ARABIC_LIGATURES]
            .iter()
            .any(|keys| keys.contains(&keysym.raw()))
}

fn locale_name() -> String {
    let set = |name| env::var(name).ok().filter(|value| !value.is_empty());
    ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set).unwrap_or_default()
}

/// Takes the UTF-8 table of the locale's language, since the others yield legacy encodings.
fn load(context: &xkb::Context, locale: &str) -> Option<compose::State> {
    let language = locale.split(['.', '@']).next().unwrap_or_default();
    let table = [&format!("{language}.UTF-8"), FALLBACK_LOCALE].into_iter().find_map(|name| {
        compose::Table::new_from_locale(context, name.as_ref(), compose::COMPILE_NO_FLAGS).ok()
    })?;
    Some(compose::State::new(&table, compose::STATE_NO_FLAGS))
}

pub(crate) fn survey_table() -> Finding {
    match load(&super::new_context(), FALLBACK_LOCALE) {
        Some(_) => Finding::good("dead keys and Compose have their table"),
        None => Finding::lacking(
            "dead keys and Compose have no table",
            "Install the package libx11-data",
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_locale_composes_into_utf8() {
        for locale in ["", "C", "POSIX", "C.UTF-8", "de_DE@euro", "fr_FR.utf8", "no_SUCH"] {
            let mut state = load(&super::super::new_context(), locale)
                .expect("no Compose table: install libx11-data");
            state.feed(Keysym::dead_circumflex);
            state.feed(Keysym::o);
            assert_eq!(state.utf8().as_deref(), Some("ô"), "in locale {locale:?}");
        }
    }
}
