//! The state of a terminal, and which of its parts each control function goes to.

mod colors;
mod dispatch;
mod eterm;
mod osc;
mod report;
pub(crate) mod saved;
mod set_mode;
pub(crate) mod termcap;
mod terminology;
mod window;

use rushlight_base::CursorShape;

use crate::charset::Charsets;
use crate::graphics::{Graphics, KittyImages, Placer};
use crate::grid::History;
use crate::links::LinkTable;
use crate::options::Options;
use crate::outbox::Outbox;
use crate::screen::Screen;
use crate::shell::Shell;
use crate::status::Status;
use crate::style::Pen;
use crate::titles::Titles;
use crate::{Arrival, Dimensions, Event, InputModes, Modes, Palette};

/// The VT500 series, which DECSCL can lower.
const TOP_LEVEL: u16 = 5;
/// Its number among the options of XTMODKEYS.
const MODIFY_OTHER_KEYS: u16 = 4;

pub(super) struct Emulator {
    pub(super) screen: Screen,
    pub(super) graphics: Graphics,
    pub(super) outbox: Outbox,
    pub(super) options: Options,
    pub(super) palette: Palette,
    pub(super) titles: Titles,
    pub(super) links: LinkTable,
    pub(super) shell: Shell,
    pub(super) status: Status,

    saved_modes: Modes,
    /// The groups that output has set or reset since the caller last asked, changed or not.
    pub(super) touched_input_modes: InputModes,
    level: u16,
    pub(super) cursor_shape: CursorShape,
    pub(super) modify_other_keys: u8,
    pub(super) minimized: bool,
    pub(super) was_reset: bool,
}

impl Emulator {
    pub(super) fn new(size: Dimensions, options: &Options) -> Self {
        let modes = options.modes.to_modes();
        Self {
            screen: Screen::new(size.clamped(), History::new(options.history_lines), modes),
            graphics: Graphics::default(),
            outbox: Outbox::default(),
            palette: Palette::new(&options.colors),
            titles: Titles::default(),
            links: LinkTable::default(),
            shell: Shell::default(),
            status: Status::default(),
            saved_modes: modes,
            touched_input_modes: InputModes::empty(),
            level: TOP_LEVEL,
            cursor_shape: options.cursor_shape,
            modify_other_keys: 0,
            minimized: false,
            was_reset: false,
            options: options.clone(),
        }
    }

    /// Applies the options that changed, and leaves the rest as the program set it.
    pub(super) fn configure(&mut self, options: &Options) {
        let old = std::mem::replace(&mut self.options, options.clone());
        let modes = self.options.modes.to_modes();
        let changed = modes ^ old.modes.to_modes();
        self.screen.modes = (self.screen.modes - changed) | (modes & changed);
        if old.cursor_shape != self.options.cursor_shape {
            self.cursor_shape = self.options.cursor_shape;
        }
        self.screen.history.set_limit(options.history_lines.max(self.screen.history.limit()));
        let old_palette = self.palette.clone();
        self.palette.set_defaults(&options.colors);
        if self.palette != old_palette && self.screen.modes.contains(Modes::SCHEME_REPORTS) {
            self.report_scheme();
        }
    }

    /// DECSTR.
    fn soft_reset(&mut self) {
        self.screen.modes -= Modes::INSERT
            | Modes::ORIGIN
            | Modes::REVERSE_WRAP
            | Modes::REVERSE_WRAP_ANYWHERE
            | Modes::KEYBOARD_LOCKED
            | Modes::APPLICATION_CURSOR
            | Modes::APPLICATION_KEYPAD
            | Modes::SIDE_MARGINS
            | Modes::NATIONAL_SETS
            | Modes::ISO_PROTECTION
            | Modes::BLOCK_CELLS
            | Modes::PARAGRAPH
            | Modes::PLAIN_ARROWS
            | Modes::SYNCHRONIZED;
        self.screen.modes |= Modes::AUTOWRAP | Modes::CURSOR_VISIBLE;
        self.set_cursor_style(0);
        self.screen.margins = self.screen.whole_screen();
        self.screen.pen = Pen::default();
        self.screen.charsets = Charsets::default();
        self.screen.buffer.saved_cursor = None;
        self.modify_other_keys = 0;
    }

    /// RIS. Only the history stays.
    pub(super) fn reset(&mut self) {
        if self.screen.modes.contains(Modes::COLUMNS_132) {
            self.set_132_columns(false);
        }
        self.soft_reset();
        self.saved_modes = self.options.modes.to_modes();
        self.screen.reset(self.saved_modes);
        self.level = TOP_LEVEL;
        self.palette.reset();
        self.titles = Titles::default();
        self.outbox.notify(Event::TitleChanged);
        self.shell = Shell::default();
        self.status.forget_program(&mut self.outbox);
        self.status = Status::default();
        self.touched_input_modes = InputModes::all();
        self.graphics.reset();
        #[cfg(feature = "edje")]
        self.outbox.push(Event::Edje(crate::EdjeRequest::UnsubscribeAll));
        self.was_reset = true;
    }

    pub(super) fn resize(&mut self, size: Dimensions) {
        let old = self.screen.size;
        self.shell.resize(&mut self.screen, |screen, points| screen.resize(size, points));
        let new = self.screen.size;
        let is_reflowed = (new.columns, new.rows) != (old.columns, old.rows);
        if is_reflowed {
            self.graphics.forget_lines();
        }
        if (is_reflowed || new.cell != old.cell) && self.screen.modes.contains(Modes::SIZE_REPORTS)
        {
            self.report_size_in_band();
        }
    }

    #[inline]
    pub(super) fn wants_pause(&self) -> bool {
        self.screen.pause | self.outbox.is_urgent()
    }

    pub(super) fn end_pause(&mut self) {
        self.screen.pause = false;
        self.outbox.end_pause();
    }

    #[inline]
    pub(super) fn speaks_vt52(&self) -> bool {
        !self.screen.modes.contains(Modes::ANSI)
    }

    fn kitty_and_placer(&mut self) -> (&mut KittyImages, Placer<'_>) {
        self.graphics.on(&mut self.screen, &mut self.outbox, &self.options)
    }

    pub(super) fn placer(&mut self) -> Placer<'_> {
        self.kitty_and_placer().1
    }

    pub(super) fn picture_decoded(&mut self, arrival: Arrival) {
        let (kitty, mut placer) = self.kitty_and_placer();
        placer.picture_decoded(kitty, arrival);
        self.end_pause();
    }

    /// Runs `work` as if no picture were awaited. If one is, `work` cannot have another decoded.
    pub(super) fn setting_picture_aside(&mut self, work: impl FnOnce(&mut Self)) {
        let awaited = self.graphics.replace_awaited(None);
        work(self);
        if awaited.is_some() {
            self.graphics.replace_awaited(awaited);
            self.outbox.cancel_decoding();
        }
    }
}
