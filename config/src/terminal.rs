//! The settings as a terminal takes them.

use rushlight_term::{Colors, InitialModes, Options, Permissions, TextEncoding};

use crate::{Scheme, Settings, screen};

impl Settings {
    pub fn terminal_options(&self, scheme: &Scheme) -> Options {
        let Self { terminal, security, .. } = self;
        let trusted = security.trust_output;
        Options {
            history_lines: self.history.lines,
            colors: Colors {
                foreground: scheme.foreground,
                background: scheme.background,
                cursor: scheme.cursor,
                selection: scheme.selection,
                ansi: scheme.ansi,
            },
            cursor_shape: self.cursor.shape,
            modes: InitialModes {
                graphemes: terminal.graphemes,
                alternate_scroll: terminal.alternate_scroll,
                application_cursor: terminal.application_cursor,
                application_keypad: terminal.application_keypad,
                meta8: terminal.meta8,
                backspace_sends_del: terminal.backspace_sends_del,
                cursor_blink: self.cursor.blink,
            },
            bidi: terminal.bidi,
            encoding: terminal.encoding.or_else(encoding_of_locale).unwrap_or_default(),
            alternate_screen: terminal.alternate_screen,
            terminology: terminal.terminology_escapes,
            eterm: terminal.eterm_escapes,
            picture_memory: self.pictures.memory.saturating_mul(1 << 20),
            permissions: Permissions {
                write_clipboard: security.write_clipboard,
                read_clipboard: trusted || security.read_clipboard,
                read_title: trusted || security.read_title,
                read_screen: trusted || security.read_screen,
                control_window: trusted || security.control_window,
                control_keyboard: trusted,
            },
            title_filter: screen::decode_title,
        }
    }
}

/// Only what the locale's name spells out counts, as in `ja_JP.eucJP`.
fn encoding_of_locale() -> Option<TextEncoding> {
    let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable)?;
    TextEncoding::named(locale.split_once('.')?.1.split('@').next()?)
}
