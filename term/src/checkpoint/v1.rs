//! Version 1 of the checkpoint format. Nothing here may change once it has been released.
//!
//! postcard writes fields in order and variants by position, with no names. The format also takes
//! in the packed form of a row, the bits of `Modes`, `InputModes`, `KeyboardFlags` and `Style`, and
//! the types that are imported below, so a change to one of those needs a new version too.
//!
//! A field means what the field of the same name means in the terminal's own type.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::Arc;

use rushlight_base::{CursorShape, Size, byte_string};
use serde::{Deserialize, Deserializer, Serialize};
use serde_bytes::Bytes;

use crate::graphics::{Awaited, ItermUpload, KittyCommand, WaitingBlocks};
use crate::keyboard::FlagStack;
use crate::parser::StringKind;
use crate::pictures::{Anchor, Base64, Name};
use crate::screen::{Area, Cursor, SavedCursor};
use crate::shell::{Edited, Shell};
use crate::text::SelectedOnScreen;
use crate::titles::Titles;
use crate::{Dimensions, Layout, Link, Notification, Progress, Selection, Style};

#[derive(Serialize, Deserialize)]
pub(crate) struct Terminal<'a> {
    #[serde(borrow)]
    pub parser: Parser<'a>,
    #[serde(borrow)]
    pub emulator: Emulator<'a>,
    pub selected_before_pause: Option<SelectedOnScreen>,
    /// Its name, and the bytes of a character that has begun.
    pub encoding: (String, Vec<u8>),
    /// The shell's. Without it the state ends here.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "unless_at_end")]
    pub held: Option<(Edited, Cursor)>,
}

fn unless_at_end<'a, D: Deserializer<'a>>(bytes: D) -> Result<Option<(Edited, Cursor)>, D::Error> {
    Ok(Option::deserialize(bytes).unwrap_or_default())
}

/// Where the parser stands. A sequence holds its bytes so far, without the ones that opened it.
#[derive(Serialize, Deserialize)]
pub(crate) enum Parser<'a> {
    Ground,
    Utf8(#[serde(borrow)] &'a Bytes),
    Escape,
    EscapeIntermediate(#[serde(borrow)] &'a Bytes),
    Csi(#[serde(borrow)] &'a Bytes),
    DcsHead(#[serde(borrow)] &'a Bytes),
    String(#[serde(borrow)] ControlString<'a>),
    StringEscape(#[serde(borrow)] ControlString<'a>),
    Vt52Address(Option<u8>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ControlString<'a> {
    pub kind: StringKind,
    /// `None` once it has passed its limit.
    #[serde(borrow)]
    pub payload: Option<&'a Bytes>,
    pub sixel: Box<SixelState<'a>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum SixelState<'a> {
    None,
    /// Only read, and no longer written.
    Short(Sixel<'a>),
    Full {
        sixel: Sixel<'a>,
        first_band: Option<usize>,
        reshapes: u8,
    },
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Sixel<'a> {
    pub limit: Size,
    pub transparent: bool,
    pub declared: Size,
    pub stretch: u32,
    #[serde(with = "byte_string::words")]
    pub palette: Cow<'a, [u32]>,
    pub color: u32,
    pub command: u8,
    pub params: [u32; 6],
    pub param: usize,
    pub repeat: usize,
    /// Eight words for each column, up to the last that may have been drawn in.
    #[serde(with = "byte_string::words")]
    pub band: Cow<'a, [u32]>,
    pub x: usize,
    pub reach: usize,
    pub top: usize,
    #[serde(with = "byte_string::words")]
    pub pixels: Cow<'a, [u32]>,
    pub stride: usize,
    pub width: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Emulator<'a> {
    pub screen: Screen,
    #[serde(borrow)]
    pub graphics: Graphics<'a>,
    pub palette: Palette,
    pub titles: Titles,
    pub links: Links<'a>,
    pub shell: Shell,
    #[serde(borrow)]
    pub status: Status<'a>,
    pub saved_modes: u64,
    pub touched_input_modes: u8,
    pub level: u16,
    pub cursor_shape: CursorShape,
    pub modify_other_keys: u8,
    pub minimized: bool,
    pub was_reset: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Status<'a> {
    pub progress: Option<Progress>,
    pub draft: Notification,
    /// By their names in CSS.
    #[serde(borrow)]
    pub pointers: [Vec<&'a str>; 2],
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Palette {
    /// Each slot that a program has set, and its colour as `0xRRGGBB`.
    pub changed: Vec<(usize, u32)>,
    pub special_enabled: [bool; 5],
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Links<'a> {
    /// From the oldest.
    pub links: Cow<'a, VecDeque<Link>>,
    pub newest_key: u32,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Screen {
    pub size: Dimensions,
    pub buffer: ScreenBuffer,
    pub other_buffer: ScreenBuffer,
    pub history: History,
    pub cursor: Cursor,
    pub style: Style,
    pub link: u32,
    pub underline_color: u32,
    pub charsets: crate::charset::Charsets,
    pub margins: Area,
    pub tabs: TabStops,
    pub modes: u64,
    pub last_printed: LastPrinted,
    pub view_top: Option<u64>,
    pub selection: Option<Selection>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum LastPrinted {
    None,
    /// At the width that Unicode gives it.
    Character(char),
    Wide(char),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ScreenBuffer {
    pub grid: Rows,
    pub saved_cursor: Option<SavedCursor>,
    pub keyboard: FlagStack,
}

/// Packed rows end to end, and where each of them ends.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Rows {
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
    #[serde(with = "byte_string::words")]
    pub ends: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct History {
    pub full: VecDeque<Arc<Rows>>,
    pub open: Rows,
    pub stored_from: u64,
    pub first: u64,
    pub limit: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Charsets {
    /// The last two bytes of an escape that designates each set, or `None` for Latin-1.
    pub slots: [Option<(u8, u8)>; 4],
    pub active: usize,
    pub single_shift: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct TabStops {
    pub columns: usize,
    pub stops: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Graphics<'a> {
    #[serde(borrow)]
    pub placements: Placements<'a>,
    pub blocks: WaitingBlocks,
    pub awaited: Option<Awaited>,
    pub kitty: KittyImages<'a>,
    pub iterm_upload: Option<Cow<'a, ItermUpload>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Placements<'a> {
    #[serde(borrow)]
    pub entries: Vec<Placement<'a>>,
    pub newest_key: u32,
    pub swept_to: u64,
    pub added_count: usize,
    pub added_weight: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Placement<'a> {
    pub key: u32,
    pub picture: u64,
    pub columns: u32,
    pub rows: u32,
    pub cell: (u32, u32),
    pub layout: Layout,
    pub z: i32,
    #[serde(borrow)]
    pub link: Option<&'a Bytes>,
    pub name: Option<Name>,
    pub anchor: Option<Anchor>,
    pub last_line: Option<u64>,
    pub cost: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct KittyImages<'a> {
    pub images: Vec<KittyImage>,
    pub bytes: usize,
    pub received: u64,
    pub last_given_id: u32,
    pub upload: Option<Cow<'a, (KittyCommand, Base64)>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct KittyImage {
    pub id: u32,
    pub animation: Animation,
    pub size: Option<Size>,
    pub opaque: bool,
    pub number: u32,
    pub serial: u64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Animation {
    /// Each one's picture and gap.
    pub frames: Vec<(u64, u32)>,
    pub current: usize,
    pub shown_ms: u32,
    /// From 0: stopped, loading, looping.
    pub motion: u8,
    pub loops: u32,
    pub played: u32,
}
