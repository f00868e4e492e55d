//! What the user decides about a terminal.

use rushlight_base::{CursorShape, EtermEscapes, Rgb};

use crate::{Modes, TextEncoding};

/// One picture may bring no more than this, however large the picture memory is.
const MAX_PICTURE_BYTES: usize = 192 << 20;

#[derive(Clone, Debug)]
pub struct Options {
    /// How many lines are kept after they scroll off the screen, however many rows each takes.
    pub history_lines: usize,
    pub colors: Colors,
    /// The shape until a program sets another.
    pub cursor_shape: CursorShape,
    pub modes: InitialModes,
    pub bidi: Bidi,
    pub encoding: TextEncoding,
    /// Whether programs may use the alternate screen.
    pub alternate_screen: bool,
    /// Whether to answer as Terminology and obey its escapes.
    pub terminology: bool,
    pub eterm: EtermEscapes,
    /// The bytes that the caller keeps for pictures. What output may send is limited to match.
    pub picture_memory: usize,
    pub permissions: Permissions,
    /// Rewrites each title that output sets, for programs that encode theirs wrongly.
    pub title_filter: fn(String) -> String,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            history_lines: 10_000,
            colors: Colors::default(),
            cursor_shape: CursorShape::Block,
            modes: InitialModes::default(),
            bidi: Bidi::On,
            encoding: TextEncoding::UTF8,
            alternate_screen: true,
            terminology: true,
            eterm: EtermEscapes::Compatible,
            picture_memory: 256 << 20,
            permissions: Permissions::default(),
            title_filter: std::convert::identity,
        }
    }
}

impl Options {
    /// The most that one picture may bring in band.
    pub(crate) fn picture_bytes(&self) -> usize {
        self.picture_memory.min(MAX_PICTURE_BYTES)
    }

    /// The most that the kitty images with an id may take together.
    pub(crate) fn image_bytes(&self) -> usize {
        self.picture_memory / 4 * 3
    }
}

/// How right-to-left text is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bidi {
    /// As it is stored.
    Off,
    /// In its own order, in paragraphs that start at the left unless a program says otherwise.
    On,
    /// The same, but a paragraph's first letter says on which side it starts.
    Detect,
}

/// The colours until a program changes them. The default is xterm's, light on dark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colors {
    pub foreground: Rgb,
    pub background: Rgb,
    pub cursor: Rgb,
    /// The background of selected text.
    pub selection: Rgb,
    /// Black, red, green, yellow, blue, magenta, cyan and white; then their bright forms.
    pub ansi: [Rgb; 16],
}

impl Default for Colors {
    fn default() -> Self {
        let ansi = [
            0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
            0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
        ]
        .map(Rgb::from_hex);
        Self { foreground: ansi[7], background: ansi[0], cursor: ansi[7], selection: ansi[8], ansi }
    }
}

/// The modes that a terminal starts with, and returns to when it is reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InitialModes {
    /// A grapheme cluster is one character (mode 2027).
    pub graphemes: bool,
    /// The wheel sends arrow keys on the alternate screen (mode 1007).
    pub alternate_scroll: bool,
    pub application_cursor: bool,
    pub application_keypad: bool,
    /// Alt adds 128 to a character, in place of an Escape before it.
    pub meta8: bool,
    pub backspace_sends_del: bool,
    pub cursor_blink: bool,
}

impl Default for InitialModes {
    fn default() -> Self {
        Self {
            graphemes: true,
            alternate_scroll: true,
            application_cursor: false,
            application_keypad: false,
            meta8: false,
            backspace_sends_del: true,
            cursor_blink: false,
        }
    }
}

impl InitialModes {
    pub(crate) fn to_modes(self) -> Modes {
        let mut modes = Modes::ANSI
            | Modes::AUTOWRAP
            | Modes::CURSOR_VISIBLE
            | Modes::ALT_SENDS_ESCAPE
            | Modes::NUM_LOCK_WINS;
        modes.set(Modes::APPLICATION_CURSOR, self.application_cursor);
        modes.set(Modes::APPLICATION_KEYPAD, self.application_keypad);
        modes.set(Modes::META_ADDS_128, self.meta8);
        modes.set(Modes::GRAPHEMES, self.graphemes);
        modes.set(Modes::ALTERNATE_SCROLL, self.alternate_scroll);
        modes.set(Modes::BACKSPACE_SENDS_BS, !self.backspace_sends_del);
        modes.set(Modes::CURSOR_BLINK, self.cursor_blink);
        modes
    }
}

/// What output may do beyond drawing. By default it may only write the clipboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Permissions {
    pub write_clipboard: bool,
    pub read_clipboard: bool,
    pub read_title: bool,
    pub read_screen: bool,
    pub control_window: bool,
    /// Locking the keyboard, and having what is typed shown.
    pub control_keyboard: bool,
}

impl Default for Permissions {
    fn default() -> Self {
        Self {
            write_clipboard: true,
            read_clipboard: false,
            read_title: false,
            read_screen: false,
            control_window: false,
            control_keyboard: false,
        }
    }
}
