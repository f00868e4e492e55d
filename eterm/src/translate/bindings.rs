//! The contexts `actions` and `keyboard`.

use super::{Draft, ignored, needless, unknown};
use crate::notes::{Note, Outcome};
use crate::script;
use crate::values::{chords, switch};
use crate::words::Line;
use rushlight_config::Action;

pub(crate) const MAX_BINDINGS: usize = 1000;
/// The most bytes that a theme's actions may take as text. An action counts once for each chord
/// that it is bound to.
pub(crate) const MAX_ACTION_BYTES: usize = 1 << 20;

/// Reads actions, and counts what they have cost so far. A short line can stand for many of them.
#[derive(Default)]
pub(super) struct Actions {
    bindings: usize,
    bytes: usize,
}

impl Actions {
    fn count(&mut self, action: &Action, copies: usize) -> Outcome {
        self.bytes = self.bytes.saturating_add(copies * action.to_string().len());
        if self.bytes > MAX_ACTION_BYTES {
            return Err(Note::fault("the actions come to more than 1 MiB"));
        }
        Ok(())
    }

    /// Reads the action of a menu's entry or a button, and counts it against the limit.
    pub(super) fn for_entry(&mut self, words: &[&str], draft: &Draft) -> Outcome<Action> {
        let action = action(words, draft.is_trusted())?;
        self.count(&action, 1)?;
        Ok(action)
    }

    pub(super) fn bind(&mut self, line: &Line, draft: &mut Draft) -> Outcome {
        if line.keyword != "bind" {
            return unknown(line, "bind");
        }
        let words = line.words();
        let to = words.iter().position(|word| word.eq_ignore_ascii_case("to"));
        let to = to.ok_or_else(|| Note::expected("KEY to ACTION", &line.rest))?;
        let action = action(&words[to + 1..], draft.is_trusted())?;
        self.bind_all(&words[..to], &action, draft)
    }

    fn bind_all(&mut self, words: &[&str], action: &Action, draft: &mut Draft) -> Outcome {
        let chords = chords(words)?;
        self.bindings += chords.len();
        if self.bindings > MAX_BINDINGS {
            return Err(Note::fault(format!("a theme may bind at most {MAX_BINDINGS} chords")));
        }
        self.count(action, chords.len())?;
        for chord in chords {
            draft.settings_mut().keys.bind(chord, action.clone());
        }
        Ok(())
    }

    pub(super) fn keyboard(&mut self, line: &Line, draft: &mut Draft) -> Outcome {
        match (line.keyword.as_str(), &line.words()[..]) {
            // The stock themes have these, which are no keysyms and leave the defaults.
            ("smallfont_key" | "bigfont_key", ["LessThan" | "GreaterThan"]) => Ok(()),
            ("smallfont_key", _) => {
                self.bind_all(&["ctrl", &line.rest], &Action::FontSmaller, draft)
            }
            ("bigfont_key", _) => self.bind_all(&["ctrl", &line.rest], &Action::FontBigger, draft),
            ("keysym", [key, text]) => {
                self.bind_all(&[key], &script::typing(text, draft.is_trusted())?, draft)
            }
            ("keysym", _) => Err(Note::expected("a keysym and a string", &line.rest)),
            ("app_keypad", _) => draft.put("terminal.application_keypad", switch(&line.rest)?),
            ("app_cursor", _) => draft.put("terminal.application_cursor", switch(&line.rest)?),
            ("meta_mod" | "alt_mod" | "numlock_mod", _) => needless(line, "the keymap decides"),
            ("greek", [on, ..]) if switch(on) == Ok(false) => Ok(()),
            ("greek", _) => ignored(line, "choose the keyboard layout `gr`"),
            _ => unknown(
                line,
                "smallfont_key bigfont_key keysym app_keypad app_cursor meta_mod greek",
            ),
        }
    }
}

/// Reads an action from its kind and its parameter.
fn action(words: &[&str], trusted: bool) -> Outcome<Action> {
    let expected = || Note::expected("string, echo, menu or script, and a value", &words.join(" "));
    let [kind, _, ..] = words else { return Err(expected()) };
    let value = words[1..].join(" ");
    match kind.to_ascii_lowercase().as_str() {
        "string" => script::interpreting(&value, trusted),
        "echo" => script::typing(&value, trusted),
        "menu" | "submenu" => Ok(Action::OpenMenu(super::menus::name_for(&value))),
        "script" => script::translate(&value, trusted),
        _ => Err(expected()),
    }
}
