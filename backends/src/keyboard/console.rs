//! A keyboard that we run ourselves, with a keymap chosen by name.

use std::{env, fs};

use xkbcommon::xkb;

use super::{Keyboard, new_context, translate};
use crate::{Error, KeyState, KeyboardOptions, Keysym};

/// Where Debian and systemd keep the machine's keymap, in the same syntax.
const SYSTEM_KEYMAP_FILES: [&str; 2] = ["/etc/default/keyboard", "/etc/vconsole.conf"];

/// systemd's table of the XKB names for each of the kernel's keymaps.
const KEYMAP_TABLE: &str = "/usr/share/systemd/kbd-model-map";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Leds {
    pub(crate) caps_lock: bool,
    pub(crate) num_lock: bool,
    pub(crate) scroll_lock: bool,
}

impl Keyboard {
    /// An empty name is taken from `XKB_DEFAULT_*`, or else from the system's keymap file.
    pub(crate) fn from_names(wanted: &KeyboardOptions) -> Result<Self, Error> {
        let files = SYSTEM_KEYMAP_FILES.map(|path| fs::read_to_string(path).unwrap_or_default());
        let files = files.join("\n");
        let names = [&wanted.model, &wanted.layout, &wanted.variant, &wanted.options];
        let names = with_defaults(names.map(String::clone), |name| {
            env::var(format!("XKB_DEFAULT_{name}")).ok()
        });
        let names = with_defaults(names, |name| assignment(&files, &format!("XKB{name}")));
        let mut keyboard = match assignment(&files, "KEYMAP").filter(|_| names[1].is_empty()) {
            Some(keymap) => {
                let table = fs::read_to_string(KEYMAP_TABLE).unwrap_or_default();
                Self::with_latin_first(with_defaults(names, |name| {
                    from_keymap(&keymap, &table, name)
                }))?
            }
            None => Self::compile(&names)?,
        };
        keyboard.set_repeat(wanted.repeat_rate, wanted.repeat_delay_ms);
        Ok(keyboard)
    }

    /// The kernel's keymaps for other scripts start with Latin letters, which a login needs.
    fn with_latin_first(names: [String; 4]) -> Result<Self, Error> {
        let keyboard = Self::compile(&names)?;
        if keyboard.letters().iter().flatten().any(|&(plain, _)| plain == 'a') {
            return Ok(keyboard);
        }
        let [model, layout, variant, mut options] = names;
        if !options.contains("grp:") {
            options.push_str(",grp:alt_shift_toggle");
        }
        let first = |list: &str| list.split(',').next().unwrap_or_default().to_owned();
        Self::compile(&[
            model,
            format!("us,{}", first(&layout)),
            format!(",{}", first(&variant)),
            options,
        ])
    }

    fn compile(names: &[String; 4]) -> Result<Self, Error> {
        let [model, layout, variant, options] = names;
        let attempt = format!(
            "cannot load the keymap with layout {layout:?}, variant {variant:?}, \
             model {model:?} and options {options:?}"
        );
        if names.iter().any(|name| name.contains('\0')) {
            return Err(Error::caused(attempt, "a name holds a NUL character"));
        }
        let context = new_context();
        if context.include_paths().next().is_none()
            && names.iter().all(|name| ["", "us", "pc105"].contains(&&**name))
        {
            return Self::built_in(context);
        }
        let options = Some(options.clone());
        let flags = xkb::KEYMAP_COMPILE_NO_FLAGS;
        let keymap = xkb::Keymap::new_from_names::<str>(
            &context, "", model, layout, variant, options, flags,
        );
        let keymap = keymap.ok_or_else(|| {
            Error::caused(attempt, "XKB does not know these names").advise(
                "See xkeyboard-config(7) for the choices, and check that xkb-data is installed",
            )
        })?;
        Ok(Self::new(context, &keymap, true))
    }

    fn built_in(context: xkb::Context) -> Result<Self, Error> {
        Self::from_text(context, super::built_in::keymap(), true)
            .ok_or_else(|| Error::new("cannot load the built-in keymap"))
    }

    /// Whether the key is a modifier that counts only while it is held, and so not a lock.
    pub(crate) fn is_modifier(&self, code: u32) -> bool {
        let keysym = translate::event(&self.state, code, KeyState::Pressed).keysym;
        let locks =
            [Keysym::Caps_Lock, Keysym::Shift_Lock, Keysym::Num_Lock, Keysym::ISO_Next_Group];
        keysym.is_modifier_key() && !locks.contains(&keysym)
    }

    pub(crate) fn letters(&self) -> crate::LetterKeys {
        let keymap = self.state.get_keymap();
        let typed = |code: u32, level| {
            keymap.key_get_syms_by_level(translate::keycode(code), 0, level).first()?.key_char()
        };
        // These are the kernel's codes of the rows that begin with Q, A and Z on a US keyboard.
        [16..=27, 30..=40, 44..=53].map(|codes| {
            let pairs = codes.filter_map(|code| typed(code, 0).zip(typed(code, 1)));
            pairs.filter(|(plain, _)| plain.is_alphabetic()).collect()
        })
    }

    #[cfg(feature = "console")]
    pub(crate) fn layout_names(&self) -> String {
        self.state.get_keymap().layouts().collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn leds(&self) -> Leds {
        Leds {
            caps_lock: self.state.led_name_is_active(xkb::LED_NAME_CAPS),
            num_lock: self.state.led_name_is_active(xkb::LED_NAME_NUM),
            scroll_lock: self.state.led_name_is_active(xkb::LED_NAME_SCROLL),
        }
    }
}

/// Fills in those of the model, layout, variant and options that are empty.
fn with_defaults(names: [String; 4], source: impl Fn(&str) -> Option<String>) -> [String; 4] {
    let pick = |chosen: String, name| {
        if chosen.is_empty() { source(name).unwrap_or_default() } else { chosen }
    };
    let [model, layout, variant, options] = names;
    // The source's variant belongs to the source's layout.
    let variant = if layout.is_empty() { pick(variant, "VARIANT") } else { variant };
    [pick(model, "MODEL"), pick(layout, "LAYOUT"), variant, pick(options, "OPTIONS")]
}

/// One XKB name for a keymap of the kernel's. Many systems also have a keymap for each XKB layout,
/// named `LAYOUT` or `LAYOUT-VARIANT`, which the table lacks.
fn from_keymap(keymap: &str, table: &str, name: &str) -> Option<String> {
    let mut rows = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let Some(row) = rows.find(|row| row.first() == Some(&keymap)) else {
        let (layout, variant) = keymap.split_once('-').unwrap_or((keymap, ""));
        let flags = xkb::KEYMAP_COMPILE_NO_FLAGS;
        let exists = |variant| {
            xkb::Keymap::new_from_names::<str>(&new_context(), "", "", layout, variant, None, flags)
                .is_some()
        };
        return match name {
            _ if keymap.contains('\0') => None,
            "LAYOUT" => exists("").then(|| layout.to_owned()),
            "VARIANT" => exists(variant).then(|| variant.to_owned()),
            _ => None,
        };
    };
    let column = ["LAYOUT", "MODEL", "VARIANT", "OPTIONS"].iter().position(|&it| it == name)?;
    row.get(column + 1).filter(|&&value| value != "-").map(|&value| value.to_owned())
}

/// The value of the first `NAME="value"` line.
fn assignment(file: &str, name: &str) -> Option<String> {
    let value = file.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix('='))?;
    Some(value.split('#').next()?.trim().trim_matches(['"', '\'']).to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_names_come_from_the_system() {
        let file = "#XKBLAYOUT=gb\nXKBMODEL=pc105\nXKBLAYOUT=\"de\" # ours\nXKBVARIANT='neo'\n";
        let system = |name: &str| assignment(file, &format!("XKB{name}"));
        let with_layout = |layout| with_defaults(["", layout, "", ""].map(String::from), system);
        assert_eq!(with_layout(""), ["pc105", "de", "neo", ""]);
        assert_eq!(with_layout("fr"), ["pc105", "fr", "", ""]);
    }

    #[test]
    fn the_kernels_keymap_gives_the_layout() {
        let table = "# name layout model variant options\nuk\t\tgb\tpc105\t-\tgrp:toggle\n";
        let names =
            |keymap| with_defaults(Default::default(), |name| from_keymap(keymap, table, name));
        assert_eq!(names("uk"), ["pc105", "gb", "", "grp:toggle"]);
        assert_eq!(names("de-neo"), ["", "de", "neo", ""]);
        assert_eq!(names("fr-latin9x"), ["", "fr", "", ""]);
        assert_eq!(names("/my/own.map"), ["", "", "", ""]);
    }

    #[test]
    fn the_built_in_keymap_types_what_the_systems_us_one_does() {
        const MODIFIERS: [&[u32]; 7] = [&[], &[42], &[29], &[97, 56], &[58], &[69], &[125]];
        let typed = |mut keyboard: Keyboard, held: &[u32], code| {
            let now = std::time::Instant::now();
            held.iter().for_each(|&modifier| _ = keyboard.key(modifier, true, now));
            keyboard.key(code, true, now).map(|key| (key.keysym, key.text, key.modifiers))
        };
        let context = new_context();
        let keymaps = [
            Keyboard::built_in(context.clone()),
            Keyboard::compile(&["", "us", "", ""].map(String::from)),
        ]
        .map(|keyboard| keyboard.unwrap().state.get_keymap());
        // Alt and the keypad's operators have further symbols there, which we have no use for.
        let codes =
            (1..=54).chain(57..=73).chain(75..=77).chain(79..=83).chain([87, 88]).chain(102..=111);
        for code in codes {
            for held in MODIFIERS {
                let [ours, theirs] = keymaps
                    .each_ref()
                    .map(|keymap| typed(Keyboard::new(context.clone(), keymap, true), held, code));
                assert_eq!(ours, theirs, "{code} with {held:?}");
            }
        }
    }

    #[test]
    fn the_letters_are_those_of_the_layout() {
        let german = KeyboardOptions { layout: "de".into(), ..KeyboardOptions::default() };
        let [top, ..] = Keyboard::from_names(&german).unwrap().letters();
        assert_eq!(String::from_iter(top.iter().map(|&(_, shifted)| shifted)), "QWERTZUIOPÜ");
    }

    #[test]
    fn a_keymap_of_another_script_starts_with_latin_letters() {
        for layout in ["ru,us", "il"] {
            let keyboard =
                Keyboard::with_latin_first(["", layout, "", ""].map(String::from)).unwrap();
            assert_eq!(keyboard.letters()[1][0], ('a', 'A'), "{layout}");
        }
    }

    #[test]
    fn shift_and_ctrl_are_modifiers_and_letters_and_locks_are_not() {
        let us = KeyboardOptions { layout: "us".into(), ..KeyboardOptions::default() };
        let keyboard = Keyboard::from_names(&us).unwrap();
        assert_eq!(
            [42, 29, 30, 58, 69].map(|code| keyboard.is_modifier(code)),
            [true, true, false, false, false]
        );
    }
}
