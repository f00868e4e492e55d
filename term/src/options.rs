//! What the settings decide about a terminal.

use rushlight_config::{CursorShape, EtermEscapes, Settings};

const MAX_PICTURE_MIB: usize = 192;

/// What output may do beyond drawing: see trust rule 3 in `docs/security.md`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Permissions {
    pub(super) write_clipboard: bool,
    pub(super) read_clipboard: bool,
    pub(super) read_title: bool,
    pub(super) read_screen: bool,
    pub(super) control_window: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Options {
    pub(super) graphemes: bool,
    pub(super) alternate_scroll: bool,
    pub(super) terminology: bool,
    pub(super) eterm: EtermEscapes,
    pub(super) application_cursor: bool,
    pub(super) application_keypad: bool,
    pub(super) alternate_screen: bool,
    pub(super) meta8: bool,
    pub(super) backspace_sends_del: bool,
    /// The most that one picture may bring in band.
    pub(super) picture_bytes: usize,
    /// The most that the kitty images with an id may take together.
    pub(super) image_bytes: usize,
    pub(super) cursor_shape: CursorShape,
    pub(super) cursor_blink: bool,
    pub(super) may: Permissions,
}

impl Options {
    pub(super) fn new(settings: &Settings) -> Self {
        let security = &settings.security;
        let trusted = security.trust_output;
        Self {
            graphemes: settings.terminal.graphemes,
            alternate_scroll: settings.terminal.alternate_scroll,
            terminology: settings.terminal.terminology_escapes,
            eterm: settings.terminal.eterm_escapes,
            application_cursor: settings.terminal.application_cursor,
            application_keypad: settings.terminal.application_keypad,
            alternate_screen: settings.terminal.alternate_screen,
            meta8: settings.terminal.meta8,
            backspace_sends_del: settings.terminal.backspace_sends_del,
            picture_bytes: settings.pictures.memory.min(MAX_PICTURE_MIB) << 20,
            image_bytes: settings.pictures.memory.saturating_mul(3 << 18),
            cursor_shape: settings.cursor.shape,
            cursor_blink: settings.cursor.blink,
            may: Permissions {
                write_clipboard: security.write_clipboard,
                read_clipboard: trusted || security.read_clipboard,
                read_title: trusted || security.read_title,
                read_screen: trusted || security.read_screen,
                control_window: trusted || security.control_window,
            },
        }
    }
}
