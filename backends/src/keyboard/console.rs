//! A keyboard that we run ourselves, with a keymap chosen by name.

use std::{env, fs};

use xkbcommon::xkb;

use super::{Keyboard, new_context};
use crate::{Error, KeyboardOptions};

/// Where Debian and systemd keep the machine's keymap, in the same syntax.
const SYSTEM_KEYMAP_FILES: [&str; 2] = ["/etc/default/keyboard", "/etc/vconsole.conf"];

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
        let names = with_defaults(wanted, |name| {
            let from_environment = env::var(format!("XKB_DEFAULT_{name}")).ok();
            from_environment.or_else(|| assignment(&files, &format!("XKB{name}")))
        });
        let [model, layout, variant, options] = &names;
        let attempt = format!(
            "cannot load the keymap with layout {layout:?}, variant {variant:?}, \
             model {model:?} and options {options:?}"
        );
        if names.iter().any(|name| name.contains('\0')) {
            return Err(Error::caused(attempt, "a name holds a NUL character"));
        }
        let context = new_context();
        let (options, flags) = (Some(options.clone()), xkb::KEYMAP_COMPILE_NO_FLAGS);
        let keymap = xkb::Keymap::new_from_names::<str>(
            &context, "", model, layout, variant, options, flags,
        );
        let keymap = keymap.ok_or_else(|| {
            Error::caused(attempt, "XKB does not know these names").advise(
                "See xkeyboard-config(7) for the choices, and check that xkb-data is installed",
            )
        })?;
        let mut keyboard = Self::new(context, &keymap, true);
        keyboard.set_repeat(wanted.repeat_rate, wanted.repeat_delay_ms);
        Ok(keyboard)
    }

    pub(crate) fn leds(&self) -> Leds {
        Leds {
            caps_lock: self.state.led_name_is_active(xkb::LED_NAME_CAPS),
            num_lock: self.state.led_name_is_active(xkb::LED_NAME_NUM),
            scroll_lock: self.state.led_name_is_active(xkb::LED_NAME_SCROLL),
        }
    }
}

/// The model, layout, variant and options.
fn with_defaults(wanted: &KeyboardOptions, system: impl Fn(&str) -> Option<String>) -> [String; 4] {
    let pick = |wanted: &str, name| match wanted {
        "" => system(name).unwrap_or_default(),
        chosen => chosen.to_owned(),
    };
    // The system's variant belongs to the system's layout.
    let variant = match wanted.layout.as_str() {
        "" => pick(&wanted.variant, "VARIANT"),
        _ => wanted.variant.clone(),
    };
    let (model, layout) = (pick(&wanted.model, "MODEL"), pick(&wanted.layout, "LAYOUT"));
    [model, layout, variant, pick(&wanted.options, "OPTIONS")]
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
        assert_eq!(with_defaults(&KeyboardOptions::default(), system), ["pc105", "de", "neo", ""]);
        let french = KeyboardOptions { layout: "fr".into(), ..KeyboardOptions::default() };
        assert_eq!(with_defaults(&french, system), ["pc105", "fr", "", ""]);
    }
}
