//! The state of a terminal, and what each control function does to it.

mod blocks;
mod colors;
mod cursor;
mod dispatch;
mod edit;
#[cfg(feature = "edje")]
mod edje;
mod eterm;
mod input_modes;
mod iterm;
mod keyboard;
mod kitty;
mod osc;
mod place;
mod print;
mod rectangle;
mod report;
mod resize;
mod scroll;
mod set_mode;
mod sgr;
mod sixel;
mod termcap;
mod terminology;
mod title;
mod vt52;
mod window;

use std::fmt;
use std::io::Write;
use std::ops::Range;
use std::path::PathBuf;

use rushlight_config::{CursorShape, Scheme, Settings};

pub use self::blocks::MAX_WAITING_BLOCKS;
pub use self::input_modes::{InputModes, InputState};
pub use self::kitty::MAX_KITTY_IMAGES;
pub use self::title::{MAX_TITLE_BYTES, MAX_TITLE_STACK};
use self::{cursor::SavedCursor, keyboard::FlagStack, title::Titles};
use super::charset::Charsets;
use super::grid::{Grid, History, Row};
use super::links::LinkTable;
use super::options::Options;
use super::pictures::Placements;
use super::style::Pen;
use super::tabs::TabStops;
use super::{Dimensions, Event, Modes, Palette, Selection, Style};

/// Replies that are not collected stop here; later ones are dropped whole.
pub const MAX_REPLY_BYTES: usize = 1 << 20;

/// The VT500 series, which DECSCL can lower.
const TOP_LEVEL: u16 = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cursor {
    pub(super) row: usize,
    pub(super) column: usize,
    /// The last column has been written, and the next character starts a new row.
    pub(super) pending_wrap: bool,
}

/// A rectangle of cells.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Area {
    rows: Range<usize>,
    columns: Range<usize>,
}

/// What the primary and the alternate screen each have their own of.
#[derive(Debug, Default)]
pub(super) struct ScreenBuffer {
    /// Without rows for an alternate screen that was never used.
    pub(super) grid: Grid,
    saved_cursor: Option<SavedCursor>,
    pub(super) keyboard: FlagStack,
}

pub(super) struct Emulator {
    pub(super) screen: ScreenBuffer,
    other_screen: ScreenBuffer,
    pub(super) history: History,
    pub(super) size: Dimensions,
    pub(super) cursor: Cursor,
    pub(super) pen: Pen,
    charsets: Charsets,
    margins: Area,
    tabs: TabStops,
    /// For REP.
    last_printed: Option<char>,
    cluster: String,

    pub(super) modes: Modes,
    saved_modes: Modes,
    /// Those that output has set or reset since the caller last asked, even to what they were.
    pub(super) touched_input_modes: InputModes,
    level: u16,
    pub(super) cursor_shape: CursorShape,
    pub(super) modify_other_keys: u8,
    pub(super) minimized: bool,
    pub(super) palette: Palette,
    pub(super) titles: Titles,
    pub(super) links: LinkTable,
    pub(super) directory: Option<(String, PathBuf)>,
    pub(super) options: Options,

    pub(super) placements: Placements,
    blocks: blocks::WaitingBlocks,
    kitty: kitty::Images,
    iterm_upload: Option<iterm::Upload>,
    awaited: Option<place::Awaited>,

    /// The line at the top of the view while the user looks at history.
    pub(super) view_top: Option<u64>,
    pub(super) selection: Option<Selection>,

    pub(super) replies: Vec<u8>,
    pub(super) events: Vec<Event>,
    pub(super) pause: bool,
    pub(super) was_reset: bool,
}

impl Emulator {
    pub(super) fn new(size: Dimensions, settings: &Settings, scheme: &Scheme) -> Self {
        let size = size.clamped();
        let options = Options::new(settings);
        Self {
            screen: ScreenBuffer {
                grid: Grid::new(size.columns, size.rows),
                ..ScreenBuffer::default()
            },
            other_screen: ScreenBuffer::default(),
            history: History::new(settings.history.lines),
            size,
            cursor: Cursor::default(),
            pen: Pen::default(),
            charsets: Charsets::default(),
            margins: Area { rows: 0..size.rows, columns: 0..size.columns },
            tabs: TabStops::new(size.columns),
            last_printed: None,
            cluster: String::new(),
            modes: initial_modes(&options),
            saved_modes: initial_modes(&options),
            touched_input_modes: InputModes::empty(),
            level: TOP_LEVEL,
            cursor_shape: options.cursor_shape,
            modify_other_keys: 0,
            minimized: false,
            palette: Palette::new(scheme),
            titles: Titles::default(),
            links: LinkTable::default(),
            directory: None,
            options,
            placements: Placements::default(),
            blocks: Default::default(),
            kitty: Default::default(),
            iterm_upload: None,
            awaited: None,
            view_top: None,
            selection: None,
            replies: Vec::new(),
            events: Vec::new(),
            pause: false,
            was_reset: false,
        }
    }

    /// Applies the settings that changed, and leaves the rest as the program set it.
    pub(super) fn configure(&mut self, settings: &Settings, scheme: &Scheme) {
        let old = std::mem::replace(&mut self.options, Options::new(settings));
        let modes = initial_modes(&self.options);
        let changed = modes ^ initial_modes(&old);
        self.modes = (self.modes - changed) | (modes & changed);
        if old.cursor_shape != self.options.cursor_shape {
            self.cursor_shape = self.options.cursor_shape;
        }
        self.history.set_limit(settings.history.lines.max(self.history.limit()));
        let old_palette = self.palette.clone();
        self.palette.set_scheme(scheme);
        if self.palette != old_palette && self.modes.contains(Modes::SCHEME_REPORTS) {
            self.report_scheme();
        }
    }

    /// DECSTR.
    fn soft_reset(&mut self) {
        self.modes -= Modes::INSERT
            | Modes::ORIGIN
            | Modes::REVERSE_WRAP
            | Modes::APPLICATION_CURSOR
            | Modes::APPLICATION_KEYPAD
            | Modes::SIDE_MARGINS
            | Modes::NATIONAL_SETS
            | Modes::ISO_PROTECTION
            | Modes::BLOCK_CELLS
            | Modes::SYNCHRONIZED;
        self.modes |= Modes::AUTOWRAP | Modes::CURSOR_VISIBLE;
        self.set_cursor_style(0);
        self.margins = self.whole_screen();
        self.pen = Pen::default();
        self.charsets = Charsets::default();
        self.screen.saved_cursor = None;
        self.modify_other_keys = 0;
    }

    /// RIS. Only the history stays.
    pub(super) fn reset(&mut self) {
        if self.modes.contains(Modes::COLUMNS_132) {
            self.set_132_columns(false);
        }
        self.soft_reset();
        let Dimensions { columns, rows, .. } = self.size;
        self.screen = ScreenBuffer { grid: Grid::new(columns, rows), ..ScreenBuffer::default() };
        self.other_screen = ScreenBuffer::default();
        self.history.end_line();
        self.cursor = Cursor::default();
        self.tabs = TabStops::new(columns);
        self.last_printed = None;
        self.modes = initial_modes(&self.options);
        self.saved_modes = self.modes;
        self.level = TOP_LEVEL;
        self.palette.reset();
        self.titles = Titles::default();
        self.notify(Event::TitleChanged);
        self.directory = None;
        self.touched_input_modes = InputModes::all();
        self.reset_pictures();
        self.was_reset = true;
        self.offer_pause();
        self.view_top = None;
        self.selection = None;
    }

    #[inline]
    pub(super) fn wants_pause(&self) -> bool {
        self.pause
    }

    /// For a few bytes that can cost a screenful of work, so that the caller may serve others.
    fn offer_pause(&mut self) {
        self.pause = true;
    }

    /// After rows have been cleared. To a plain blank, only the cells that were written cost anything.
    fn offer_pause_for(&mut self, blank: Style) {
        self.pause |= blank != Style::PLAIN;
    }

    pub(super) fn awaits_picture(&self) -> bool {
        self.awaited.is_some()
    }

    #[inline]
    pub(super) fn speaks_vt52(&self) -> bool {
        !self.modes.contains(Modes::ANSI)
    }

    pub(super) fn on_alternate_screen(&self) -> bool {
        self.modes.contains(Modes::ALTERNATE_SCREEN)
    }

    fn whole_screen(&self) -> Area {
        Area { rows: 0..self.size.rows, columns: 0..self.size.columns }
    }

    #[inline]
    fn cursor_row(&mut self) -> &mut Row {
        &mut self.screen.grid[self.cursor.row]
    }

    #[inline]
    fn blank(&self) -> Style {
        self.pen.style.blank()
    }

    pub(super) fn reply(&mut self, reply: fmt::Arguments<'_>) {
        if self.replies.len() < MAX_REPLY_BYTES {
            // Writing to a vector cannot fail.
            let _ = self.replies.write_fmt(reply);
        }
    }

    /// For events where one stands for many.
    fn notify(&mut self, event: Event) {
        if !self.events.contains(&event) {
            self.events.push(event);
        }
    }

    /// For events that must be acted on before the output that follows them is read.
    fn request(&mut self, event: Event) {
        self.events.push(event);
        self.pause = true;
    }

    /// Panics unless the state is well formed.
    pub(super) fn check_invariants(&self) {
        let Dimensions { columns, rows, .. } = self.size;
        assert_eq!(self.screen.grid.len(), rows);
        assert!([0, rows].contains(&self.other_screen.grid.len()));
        for row in self.screen.grid.iter().chain(self.other_screen.grid.iter()) {
            row.check_invariants(columns);
        }
        let mut row = Row::new(columns);
        for line in self.history.first()..self.history.end() {
            self.history.read(line, &mut row);
            row.check_invariants(columns);
        }
        assert!(self.cursor.row < rows && self.cursor.column < columns);
        assert!(!self.margins.rows.is_empty() && self.margins.rows.end <= rows);
        assert!(self.margins.columns.len() >= 2 && self.margins.columns.end <= columns);
    }
}

fn initial_modes(options: &Options) -> Modes {
    let mut modes = Modes::ANSI
        | Modes::AUTOWRAP
        | Modes::CURSOR_VISIBLE
        | Modes::ALT_SENDS_ESCAPE
        | Modes::NUM_LOCK_WINS;
    modes.set(Modes::APPLICATION_CURSOR, options.application_cursor);
    modes.set(Modes::APPLICATION_KEYPAD, options.application_keypad);
    modes.set(Modes::META_ADDS_128, options.meta8);
    modes.set(Modes::GRAPHEMES, options.graphemes);
    modes.set(Modes::ALTERNATE_SCROLL, options.alternate_scroll);
    modes.set(Modes::BACKSPACE_SENDS_BS, !options.backspace_sends_del);
    modes.set(Modes::CURSOR_BLINK, options.cursor_blink);
    modes
}
