//! Terminal emulation: bytes in, screen state and replies out. No I/O, pixels, fonts or clock.
//!
//! ```
//! use rushlight_term::{Dimensions, Event, Options, PictureId, Terminal};
//!
//! let options = Options { history_lines: 1000, ..Options::default() };
//! let mut terminal = Terminal::new(Dimensions::of_grid(20, 2), &options);
//!
//! // A feed stops early when an event must be acted on before the rest is read.
//! let mut output = &b"\x1b[1mHello\x07\x1b[6n"[..];
//! while !output.is_empty() {
//!     output = &output[terminal.feed(output)..];
//! }
//!
//! assert_eq!(terminal.screen_text(), "Hello\n\n");
//! assert_eq!(terminal.take_events(), [Event::Bell]);
//! assert_eq!(terminal.take_replies(), b"\x1b[1;6R");
//!
//! // A checkpoint holds the whole state, so that another process can carry on from it.
//! let mut saved = Vec::new();
//! terminal.checkpoint(&mut saved);
//! let restored = Terminal::restore(&saved, &options, &mut |_| PictureId::new()).unwrap();
//! assert_eq!(restored.screen_text(), "Hello\n\n");
//! ```

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

pub mod bidi;
mod charset;
mod checkpoint;
mod emulator;
mod encoding;
mod event;
mod fields;
mod graphics;
mod grid;
mod hex;
mod input_modes;
mod keyboard;
mod links;
mod modes;
mod options;
mod outbox;
mod palette;
mod parser;
mod pictures;
mod screen;
mod selection;
mod sgr;
mod shell;
mod status;
mod style;
mod tabs;
mod text;
mod titles;
mod unicode;
mod utf8;
mod view;

use std::path::Path;

pub use cursor_icon::CursorIcon;
pub use rushlight_base::{CursorShape, EtermEscapes, Picture, Rgb, Scale, Size, Source};

pub use self::bidi::{Paragraphs, RowOrder};
pub use self::checkpoint::RestoreError;
use self::emulator::Emulator;
pub use self::emulator::termcap::extended_capabilities;
pub use self::encoding::TextEncoding;
use self::encoding::Transcoder;
#[cfg(feature = "edje")]
pub use self::event::EdjeRequest;
pub use self::event::{Decoration, Transfer, Translucency};
pub use self::event::{Dimensions, Event, SelectionQuery, SelectionTarget, WindowRequest};
pub use self::grid::{Content, Position, Row, RowFlags, SizedCell, Sizing, Slice};
pub use self::input_modes::{InputModes, InputState};
pub use self::links::Link;
pub use self::modes::{KeyboardFlags, Modes};
pub use self::options::{Bidi, Colors, InitialModes, Options, Permissions};
pub use self::palette::Palette;
use self::parser::Parser;
pub use self::pictures::{
    Arrival, Canvas, Composition, DecodeFailure, DecodedPicture, Layout, Material, PLACEHOLDER,
    PictureId, Placement, Region, WeakPictureId,
};
pub use self::selection::Selection;
pub use self::shell::CommandLine;
pub use self::status::{Notification, Progress, ProgressState};
pub use self::style::{Attributes, Color, Extra, Style, Underline};
pub use self::text::Excerpt;
use self::text::SelectedOnScreen;
pub use self::unicode::cluster_width;

/// The bounds on what output can make a terminal hold, explained in `docs/limits.md`.
pub mod limits {
    pub use super::graphics::{MAX_KITTY_FRAMES, MAX_KITTY_IMAGES, MAX_WAITING_BLOCKS};
    pub use super::grid::{MAX_CLUSTER_BYTES, MAX_ROW_DEPTH, MAX_ROW_SLICES, MAX_SIZED_BYTES};
    pub use super::links::{MAX_LINK_BYTES, MAX_LINK_TABLE_BYTES};
    pub use super::outbox::MAX_REPLY_BYTES;
    pub use super::parser::{
        MAX_DCS_BYTES, MAX_OSC_BYTES, MAX_PICTURE_STRING_BYTES, MAX_TERMINOLOGY_BYTES,
    };
    pub use super::pictures::{MAX_PLACEMENT_BYTES, MAX_PLACEMENT_CELLS};
    pub use super::status::{MAX_NOTIFICATION_BYTES, MAX_POINTER_STACK};
    pub use super::titles::{MAX_TITLE_BYTES, MAX_TITLE_STACK};
}

pub struct Terminal {
    transcoder: Transcoder,
    parser: Parser,
    emulator: Emulator,
    /// Carried over a pause, so that the selected text is compared once for a whole read and not
    /// after each costly sequence. It counts while the selection is the one stored with it.
    selected_before_pause: Option<SelectedOnScreen>,
}

impl Terminal {
    pub fn new(size: Dimensions, options: &Options) -> Self {
        let emulator = Emulator::new(size, options);
        Self {
            transcoder: Transcoder::new(options.encoding),
            parser: Parser::default(),
            emulator,
            selected_before_pause: None,
        }
    }

    /// Takes the child's output and returns how much of it. That is less than all when an
    /// [event](Self::take_events) must be acted on before the rest, or after a costly sequence.
    #[must_use]
    pub fn feed(&mut self, bytes: &[u8]) -> usize {
        let before = match self.selected_before_pause.take() {
            Some(before) if self.selection() == Some(before.selection) => Some(before),
            _ => self.selected_on_screen(),
        };
        let taken = if self.encoding() == TextEncoding::UTF8 {
            self.parser.advance(&mut self.emulator, bytes)
        } else {
            self.transcode(bytes)
        };
        self.emulator.end_pause();
        if taken < bytes.len() {
            let selected = self.selection().zip(before);
            self.selected_before_pause =
                selected.map(|(selection, before)| SelectedOnScreen { selection, ..before });
        } else if let Some(before) = before {
            self.drop_selection_if_overwritten(&before);
        }
        taken
    }

    #[cold]
    fn transcode(&mut self, bytes: &[u8]) -> usize {
        let mut taken = 0;
        while taken < bytes.len() {
            let plain = self.transcoder.plain_prefix(&bytes[taken..]);
            if plain > 0 {
                taken += self.parser.advance(&mut self.emulator, &bytes[taken..][..plain]);
            } else {
                let text = self.transcoder.push(bytes[taken]);
                let mut rest = text.as_bytes();
                if let Some(symbol) = self.encoding().widened(&text)
                    && self.parser.is_between_sequences()
                {
                    self.emulator.screen.print_wide(symbol);
                    rest = &[];
                }
                while !rest.is_empty() {
                    rest = &rest[self.parser.advance(&mut self.emulator, rest)..];
                }
                taken += 1;
            }
            if self.emulator.wants_pause() {
                break;
            }
        }
        taken
    }

    /// That of the output. The caller must [encode](TextEncoding::encode) the input to match.
    pub fn encoding(&self) -> TextEncoding {
        self.transcoder.encoding
    }

    pub fn set_encoding(&mut self, encoding: TextEncoding) {
        self.transcoder = Transcoder::new(encoding);
    }

    /// Reads the user's own text apart from the program's, which may be in the middle of a
    /// sequence. All of Eterm's escapes count in it. It ends at a picture that needs decoding.
    /// Returns its events.
    pub fn interpret(&mut self, text: &str) -> Vec<Event> {
        let usual = std::mem::replace(&mut self.emulator.options.eterm, EtermEscapes::All);
        let events = self.take_events();
        let selected = self.selected_on_screen();
        self.emulator.setting_picture_aside(|emulator| {
            let mut parser = Parser::default();
            let mut rest = text.as_bytes();
            while !rest.is_empty() && !emulator.graphics.awaits_picture() {
                rest = &rest[parser.advance(emulator, rest)..];
                emulator.end_pause();
            }
        });
        selected.inspect(|before| self.drop_selection_if_overwritten(before));
        self.emulator.options.eterm = usual;
        self.emulator.outbox.replace_events(events)
    }

    pub fn set_title(&mut self, title: &str) {
        self.emulator.set_title(0, title.as_bytes());
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        self.emulator.outbox.replace_events(Vec::new())
    }

    /// What must go to the child. Every reply in it is whole.
    pub fn take_replies(&mut self) -> Vec<u8> {
        self.emulator.outbox.take_replies()
    }

    pub fn answer_selection(&mut self, query: SelectionQuery, text: &str) {
        self.emulator.answer_selection(query, text);
    }

    pub fn resize(&mut self, size: Dimensions) {
        self.resize_recent(size);
        self.finish_rewrap();
    }

    /// The same, but the older lines of a long history are missing until [`rewrap_more`](Self::rewrap_more)
    /// has been called often enough. A checkpoint has them all meanwhile.
    pub fn resize_recent(&mut self, size: Dimensions) {
        self.emulator.resize(size);
        // A sweep would take the pictures of the missing lines for unused.
        if self.has_pictures() {
            self.finish_rewrap();
        }
    }

    pub fn is_rewrapping(&self) -> bool {
        self.emulator.screen.history.is_rewrapping()
    }

    /// Takes about a millisecond.
    pub fn rewrap_more(&mut self) {
        self.emulator.screen.history.rewrap_more();
    }

    pub fn finish_rewrap(&mut self) {
        self.emulator.screen.history.finish_rewrap();
    }

    /// Applies the options that differ from the last ones. It drops no history: only
    /// [`limit_history`](Self::limit_history) lowers the limit.
    pub fn configure(&mut self, options: &Options) {
        if options.encoding != self.emulator.options.encoding {
            self.set_encoding(options.encoding);
        }
        self.emulator.configure(options);
    }

    /// As RIS does, and also from the middle of a sequence.
    pub fn reset(&mut self) {
        self.parser = Parser::default();
        self.emulator.reset();
        self.emulator.was_reset = false;
    }

    /// Whether output has asked for a full reset since the last call. A feed ends at one.
    pub fn take_reset(&mut self) -> bool {
        std::mem::take(&mut self.emulator.was_reset)
    }

    pub fn limit_history(&mut self, lines: usize) {
        self.emulator.screen.history.set_limit(lines);
    }

    /// Roughly the memory that its text takes.
    pub fn bytes(&self) -> usize {
        const CELL_BYTES: usize = 12;
        self.emulator.screen.history.bytes() + self.size().columns * self.size().rows * CELL_BYTES
    }

    pub fn clear_history(&mut self) {
        self.emulator.screen.history.clear();
    }

    pub fn focus_changed(&mut self, focused: bool) {
        self.emulator.minimized &= !focused;
        if self.modes().contains(Modes::FOCUS_EVENTS) {
            self.emulator.outbox.reply(format_args!("\x1b[{}", if focused { 'I' } else { 'O' }));
        }
    }

    /// For when a program takes too long over an update.
    pub fn end_synchronized_update(&mut self) {
        self.emulator.screen.modes.remove(Modes::SYNCHRONIZED);
    }

    pub fn size(&self) -> Dimensions {
        self.emulator.screen.size
    }

    pub fn modes(&self) -> Modes {
        self.emulator.screen.modes
    }

    /// The groups that output has set or reset since the last call.
    pub fn take_touched_input_modes(&mut self) -> InputModes {
        std::mem::take(&mut self.emulator.touched_input_modes)
    }

    /// Whether any mode of one group is on.
    pub fn has_input_modes(&self, group: InputModes) -> bool {
        self.emulator.has_input_modes(group)
    }

    /// Sets one group of modes as `state` says, and leaves there how they were.
    pub fn swap_input_state(&mut self, group: InputModes, state: &mut InputState) {
        self.emulator.swap_input_state(group, state);
    }

    /// Keeps only the flags in force, so that no pop brings back those of a program that has gone.
    pub fn forget_earlier_keyboard_flags(&mut self) {
        self.emulator.forget_earlier_keyboard_flags();
    }

    pub fn keyboard_flags(&self) -> KeyboardFlags {
        self.emulator.screen.buffer.keyboard.current()
    }

    /// The level of xterm's modifyOtherKeys, 0 to 2.
    pub fn modify_other_keys(&self) -> u8 {
        self.emulator.modify_other_keys
    }

    pub fn palette(&self) -> &Palette {
        &self.emulator.palette
    }

    /// Empty until the program sets one. Holds no control characters.
    pub fn title(&self) -> &str {
        self.emulator.titles.window()
    }

    /// The host and directory that the program last named with OSC 7.
    pub fn directory(&self) -> Option<(&str, &Path)> {
        self.emulator.shell.directory()
    }

    /// What the running command has printed, or else the last one. It needs the shell's marks.
    pub fn last_output(&self) -> Option<Selection> {
        self.emulator.shell.last_output(&self.emulator.screen)
    }

    /// Whether a shell has marked the start of any command.
    pub fn has_run_command(&self) -> bool {
        self.emulator.shell.has_run_command()
    }

    /// The line that is being typed at a prompt that the shell has marked.
    pub fn command_line(&self) -> Option<CommandLine> {
        self.emulator.shell.command_line(&self.emulator.screen)
    }

    /// While a line editor is at work, the first line that it would write again after a resize.
    pub fn edited_from(&self) -> Option<u64> {
        self.emulator.shell.edited_from(&self.emulator.screen)
    }

    pub fn progress(&self) -> Option<Progress> {
        self.emulator.status.progress()
    }

    /// The shape that the program wants for the pointer.
    pub fn pointer_shape(&self) -> Option<CursorIcon> {
        self.emulator.status.pointer(self.emulator.screen.on_alternate_screen())
    }

    pub fn link(&self, extra: Extra) -> Option<&Link> {
        self.emulator.links.get(extra.link)
    }

    pub fn cursor(&self) -> Position {
        let cursor = self.emulator.screen.cursor;
        let last = self.emulator.screen.buffer.grid[cursor.row].visible_columns() - 1;
        Position::new(self.screen_top() + cursor.row as u64, cursor.column.min(last))
    }

    pub fn cursor_shape(&self) -> CursorShape {
        self.emulator.cursor_shape
    }

    /// Panics unless the screens and history are well formed. For tests and fuzzing.
    pub fn check_invariants(&self) {
        self.emulator.screen.check_invariants();
    }
}
