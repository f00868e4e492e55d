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
mod shell;
mod status;
mod style;
mod tabs;
mod text;
mod titles;
mod unicode;
mod utf8;

pub use cursor_icon::CursorIcon;
pub use rushlight_base::{CursorShape, EtermEscapes, Picture, Rgb, Scale, Size, Source};

pub use self::bidi::{Paragraphs, RowOrder};
pub use self::checkpoint::RestoreError;
pub use self::emulator::Terminal;
pub use self::emulator::termcap::extended_capabilities;
pub use self::encoding::TextEncoding;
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
pub use self::pictures::{
    Arrival, Canvas, Composition, DecodeFailure, DecodedPicture, Layout, Material, PLACEHOLDER,
    PictureId, Placement, Region, WeakPictureId,
};
pub use self::selection::Selection;
pub use self::shell::CommandLine;
pub use self::status::{Notification, Progress, ProgressState};
pub use self::style::{Attributes, Color, Extra, Style, Underline};
pub use self::text::Excerpt;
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
