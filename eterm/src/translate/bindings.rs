//! The contexts `actions` and `keyboard`.

use super::{Translator, ignored, needless, unknown};
use crate::notes::{Note, Outcome};
use crate::script;
use crate::values::{chords, switch};
use crate::words::Line;
use rushlight_config::Action;

pub(crate) const MAX_BINDINGS: usize = 1000;
/// The most bytes that a theme's actions may take as text. An action counts once for each chord
/// that it is bound to.
pub(crate) const MAX_ACTION_BYTES: usize = 1 << 20;

/// What the actions have cost so far. A short line can stand for many of them.
#[derive(Default)]
pub(super) struct Usage {
    bindings: usize,
    bytes: usize,
}

impl Usage {
    fn add(&mut self, action: &Action, copies: usize) -> Outcome {
        self.bytes = self.bytes.saturating_add(copies * action.to_string().len());
        if self.bytes > MAX_ACTION_BYTES {
            return Err(Note::fault("the actions come to more than 1 MiB"));
        }
        Ok(())
    }
}

impl Translator {
    /// Reads the action of a menu's entry or a button, and counts it against the limit.
    pub(super) fn entry_action(&mut self, words: &[&str]) -> Outcome<Action> {
        let action = self.action(words)?;
        self.usage.add(&action, 1)?;
        Ok(action)
    }

    /// Reads an action from its kind and its parameter.
    fn action(&self, words: &[&str]) -> Outcome<Action> {
        let expected =
            || Note::expected("string, echo, menu or script, and a value", &words.join(" "));
        let [kind, value @ ..] = words else { return Err(expected()) };
        let value = value.join(" ");
        match kind.to_ascii_lowercase().as_str() {
            _ if words.len() < 2 => Err(expected()),
            "string" => script::interpreting(&value, self.trusted),
            "echo" => script::typing(&value, self.trusted),
            "menu" | "submenu" => Ok(Action::OpenMenu(super::menus::name_for(&value))),
            "script" => script::translate(&value, self.trusted),
            _ => Err(expected()),
        }
    }

    pub(super) fn bind(&mut self, line: &Line) -> Outcome {
        if line.keyword != "bind" {
            return unknown(line, "bind");
        }
        let words = line.words();
        let to = words.iter().position(|word| word.eq_ignore_ascii_case("to"));
        let to = to.ok_or_else(|| Note::expected("KEY to ACTION", &line.rest))?;
        let action = self.action(&words[to + 1..])?;
        self.bind_all(&words[..to], &action)
    }

    fn bind_all(&mut self, words: &[&str], action: &Action) -> Outcome {
        let chords = chords(words)?;
        self.usage.bindings += chords.len();
        if self.usage.bindings > MAX_BINDINGS {
            return Err(Note::fault(format!("a theme may bind at most {MAX_BINDINGS} chords")));
        }
        self.usage.add(action, chords.len())?;
        for chord in chords {
            self.settings.keys.bind(chord, action.clone());
        }
        Ok(())
    }

    pub(super) fn keyboard(&mut self, line: &Line) -> Outcome {
        match (line.keyword.as_str(), &line.words()[..]) {
            // The stock themes have these, which are no keysyms and leave the defaults.
            ("smallfont_key" | "bigfont_key", ["LessThan" | "GreaterThan"]) => Ok(()),
            ("smallfont_key", _) => self.bind_all(&["ctrl", &line.rest], &Action::FontSmaller),
            ("bigfont_key", _) => self.bind_all(&["ctrl", &line.rest], &Action::FontBigger),
            ("keysym", [key, text]) => self.bind_all(&[key], &script::typing(text, self.trusted)?),
            ("keysym", _) => Err(Note::expected("a keysym and a string", &line.rest)),
            ("app_keypad", _) => self.put("terminal.application_keypad", switch(&line.rest)?),
            ("app_cursor", _) => self.put("terminal.application_cursor", switch(&line.rest)?),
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
