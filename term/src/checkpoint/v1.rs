//! Version 1 of the checkpoint format. Nothing here may change once it has been released.
//!
//! postcard writes fields in order and variants by position, with no names. The format also takes
//! in the packed form of a row, the bits of `Modes`, `InputModes`, `KeyboardFlags` and `Style`, and
//! the types from `rushlight_base` below, so a change to one of those needs a new version too.
//!
//! A field means what the field of the same name means in the terminal's own type.

use std::borrow::Cow;
use std::ops::Range;

use rushlight_base::{Scale, Size, Source, byte_string};
use serde::{Deserialize, Serialize};
use serde_bytes::Bytes;

#[derive(Serialize, Deserialize)]
pub(crate) struct Terminal<'a> {
    #[serde(borrow)]
    pub parser: Parser<'a>,
    #[serde(borrow)]
    pub emulator: Emulator<'a>,
    /// The selection, how many of its lines were above the screen, and the text of the rest.
    #[serde(borrow)]
    pub selected_before_pause: Option<(Selection, u64, &'a str)>,
    /// Its name, and the bytes of a character that has begun.
    pub encoding: (String, Vec<u8>),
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
    pub sixel: Option<Box<Sixel<'a>>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum StringKind {
    Osc,
    Dcs { marker: u8, intermediate: u8, last: u8 },
    Apc,
    Terminology,
    Ignored,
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
    #[serde(borrow)]
    pub screen: Screen<'a>,
    #[serde(borrow)]
    pub graphics: Graphics<'a>,
    pub palette: Palette,
    #[serde(borrow)]
    pub titles: Titles<'a>,
    #[serde(borrow)]
    pub links: Links<'a>,
    #[serde(borrow)]
    pub shell: Shell<'a>,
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

/// A position is a line and a column.
#[derive(Serialize, Deserialize)]
pub(crate) struct Shell<'a> {
    /// The host and the path.
    #[serde(borrow)]
    pub directory: Option<(&'a str, &'a Bytes)>,
    /// From 0: unknown, at a prompt, running a command.
    pub phase: u8,
    /// From 0: the whole prompt, its last line, nothing.
    pub redraw: u8,
    pub takes_clicks: bool,
    pub marks_commands: bool,
    pub has_cleared_below: bool,
    pub input: Option<(usize, usize)>,
    pub running: Option<(u64, usize)>,
    pub finished: Option<((u64, usize), (u64, usize))>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Status<'a> {
    /// The state (from 0: running, failed, paused) and the percentage.
    pub progress: Option<(u8, Option<u8>)>,
    #[serde(borrow)]
    pub draft: (&'a str, &'a str, bool),
    /// By their names in CSS.
    #[serde(borrow)]
    pub pointers: [Vec<&'a str>; 2],
}

#[derive(Serialize, Deserialize)]
pub(crate) enum CursorShape {
    Block,
    Underline,
    Bar,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Palette {
    /// Each slot that a program has set, and its colour as `0xRRGGBB`.
    pub changed: Vec<(usize, u32)>,
    pub special_enabled: [bool; 5],
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Titles<'a> {
    #[serde(borrow)]
    pub current: [&'a str; 2],
    #[serde(borrow)]
    pub stack: Vec<[Option<&'a str>; 2]>,
    pub set_in_hex: bool,
    pub report_in_hex: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Links<'a> {
    /// The URI and the id of each, from the oldest.
    #[serde(borrow)]
    pub links: Vec<(&'a str, &'a str)>,
    pub newest_key: u32,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Screen<'a> {
    pub size: Dimensions,
    #[serde(borrow)]
    pub buffer: ScreenBuffer<'a>,
    #[serde(borrow)]
    pub other_buffer: ScreenBuffer<'a>,
    #[serde(borrow)]
    pub history: History<'a>,
    pub cursor: Cursor,
    pub style: u64,
    pub link: u32,
    pub underline_color: u32,
    pub charsets: Charsets,
    pub margin_rows: Range<usize>,
    pub margin_columns: Range<usize>,
    pub tabs: TabStops,
    pub modes: u64,
    pub last_printed: Option<char>,
    pub view_top: Option<u64>,
    pub selection: Option<Selection>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Dimensions {
    pub columns: usize,
    pub rows: usize,
    pub cell: (u32, u32),
    pub window: (u32, u32),
    pub display: (u32, u32),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ScreenBuffer<'a> {
    #[serde(borrow)]
    pub grid: Rows<'a>,
    pub saved_cursor: Option<SavedCursor>,
    pub keyboard: FlagStack,
}

/// Packed rows end to end, and where each of them ends.
#[derive(Serialize, Deserialize)]
pub(crate) struct Rows<'a> {
    #[serde(borrow, with = "serde_bytes")]
    pub bytes: Cow<'a, [u8]>,
    #[serde(with = "byte_string::words")]
    pub ends: Cow<'a, [u32]>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct History<'a> {
    #[serde(borrow)]
    pub full: Vec<Rows<'a>>,
    #[serde(borrow)]
    pub open: Rows<'a>,
    pub stored_from: u64,
    pub first: u64,
    pub limit: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Cursor {
    pub row: usize,
    pub column: usize,
    pub pending_wrap: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedCursor {
    pub cursor: Cursor,
    pub style: u64,
    pub underline_color: u32,
    pub charsets: Charsets,
    pub origin_mode: bool,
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
pub(crate) struct FlagStack {
    pub current: u8,
    pub below: Vec<u8>,
}

/// This is no part of a checkpoint: the caller holds these, and saves them beside it.
#[derive(Serialize, Deserialize)]
pub(crate) struct InputState {
    pub switches: u64,
    pub keyboards: [FlagStack; 2],
    pub modify_other_keys: u8,
}

/// The corners are a line and a column.
#[derive(Serialize, Deserialize)]
pub(crate) struct Selection {
    pub start: (u64, usize),
    pub end: (u64, usize),
    pub block: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Graphics<'a> {
    #[serde(borrow)]
    pub placements: Placements<'a>,
    pub blocks: Vec<WaitingBlock>,
    pub awaited: Option<Awaited>,
    #[serde(borrow)]
    pub kitty: KittyImages<'a>,
    #[serde(borrow)]
    pub iterm_upload: Option<(ItermArguments, Base64<'a>)>,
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
    /// Its kitty image, whether it is virtual, and its kitty placement.
    pub name: Option<(u32, bool, u32)>,
    /// Its parent's image and placement, and its distance from that in columns and rows.
    pub anchor: Option<((u32, u32), (i32, i32))>,
    pub last_line: Option<u64>,
    pub cost: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Layout {
    Stretch,
    Center,
    Fit,
    Fill,
    Exact { crop: Option<Region>, target: Region },
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Region {
    pub x: u32,
    pub y: u32,
    pub size: Size,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct WaitingBlock {
    pub character: u8,
    pub key: u32,
    pub columns: u32,
    pub cells: u32,
    pub filled: u32,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Awaited {
    pub source: Source,
    pub scale: Scale,
    pub protocol: Protocol,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Protocol {
    Kitty(KittyCommand),
    Iterm(ItermArguments),
}

/// Its keys as the protocol writes them.
#[derive(Serialize, Deserialize)]
pub(crate) struct KittyCommand {
    pub keys: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct KittyImages<'a> {
    pub images: Vec<KittyImage>,
    pub bytes: usize,
    pub received: u64,
    pub last_given_id: u32,
    #[serde(borrow)]
    pub upload: Option<(KittyCommand, Base64<'a>)>,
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

#[derive(Serialize, Deserialize)]
pub(crate) struct ItermArguments {
    pub width: Option<u32>,
    pub height: Option<u32>,
    pub keep_shape: bool,
    pub move_cursor: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Base64<'a> {
    #[serde(borrow)]
    pub bytes: Result<&'a Bytes, Base64Fault>,
    #[serde(borrow)]
    pub rest: &'a Bytes,
    pub limit: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Base64Fault {
    TooLarge,
    Damaged,
}
