//! The state of a terminal, and which of its parts each control function goes to.

mod dispatch;
mod osc;
mod report;
mod set_mode;
pub(crate) mod termcap;
mod terminal;
mod terminology;
mod window;

use rushlight_base::CursorShape;

pub use self::terminal::Terminal;
use crate::checkpoint::{Restored, ensure, saved};
use crate::graphics::{Graphics, KittyImages, Placer};
use crate::grid::History;
use crate::links::LinkTable;
use crate::options::Options;
use crate::outbox::Outbox;
use crate::screen::Screen;
use crate::shell::Shell;
use crate::status::Status;
use crate::titles::Titles;
use crate::{Dimensions, Event, InputModes, Modes, Palette, PictureId};

/// The VT500 series, which DECSCL can lower.
const TOP_LEVEL: u16 = 5;
/// Its number among the options of XTMODKEYS.
const MODIFY_OTHER_KEYS: u16 = 4;

pub(super) struct Emulator {
    screen: Screen,
    graphics: Graphics,
    outbox: Outbox,
    options: Options,
    palette: Palette,
    titles: Titles,
    links: LinkTable,
    shell: Shell,
    status: Status,

    saved_modes: Modes,
    level: u16,
    cursor_shape: CursorShape,
    modify_other_keys: u8,
    minimized: bool,
    changes: Changes,
}

/// What output has done since the caller last asked.
#[derive(Default)]
struct Changes {
    /// The groups that it has set or reset, changed or not.
    input_modes: InputModes,
    was_reset: bool,
}

impl Emulator {
    fn new(size: Dimensions, options: &Options) -> Self {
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
            level: TOP_LEVEL,
            cursor_shape: options.cursor_shape,
            modify_other_keys: 0,
            minimized: false,
            changes: Changes::default(),
            options: options.clone(),
        }
    }

    /// Applies the options that changed, and leaves the rest as the program set it.
    fn configure(&mut self, options: &Options) {
        let old = std::mem::replace(&mut self.options, options.clone());
        let modes = self.options.modes.to_modes();
        let changed = modes ^ old.modes.to_modes();
        self.screen.replace_modes(changed, modes & changed);
        if old.cursor_shape != self.options.cursor_shape {
            self.cursor_shape = self.options.cursor_shape;
        }
        self.screen.history_mut().raise_limit(options.history_lines);
        let old_palette = self.palette.clone();
        self.palette.set_defaults(&options.colors);
        if self.palette != old_palette && self.screen.has_mode(Modes::SCHEME_REPORTS) {
            self.report_scheme();
        }
    }

    /// DECSTR.
    fn soft_reset(&mut self) {
        self.screen.soft_reset();
        self.set_cursor_style(0);
        self.modify_other_keys = 0;
    }

    /// RIS. Only the history stays.
    fn reset(&mut self) {
        if self.screen.has_mode(Modes::COLUMNS_132) {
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
        self.graphics.reset();
        #[cfg(feature = "edje")]
        self.outbox.push(Event::Edje(crate::EdjeRequest::UnsubscribeAll));
        self.changes = Changes { input_modes: InputModes::all(), was_reset: true };
    }

    fn resize(&mut self, size: Dimensions) {
        let old = self.screen.size();
        self.shell.resize(&mut self.screen, size);
        let new = self.screen.size();
        let is_reflowed = (new.columns, new.rows) != (old.columns, old.rows);
        if is_reflowed {
            self.graphics.forget_lines();
        }
        if (is_reflowed || new.cell != old.cell) && self.screen.has_mode(Modes::SIZE_REPORTS) {
            self.report_size_in_band();
        }
    }

    #[inline]
    pub(super) fn wants_pause(&self) -> bool {
        self.screen.offers_pause() | self.outbox.is_urgent()
    }

    fn end_pause(&mut self) {
        self.screen.end_pause();
        self.outbox.end_pause();
    }

    #[inline]
    pub(super) fn speaks_vt52(&self) -> bool {
        !self.screen.has_mode(Modes::ANSI)
    }

    /// For the parser, which prints most text without the emulator's help.
    #[inline]
    pub(super) fn screen_mut(&mut self) -> &mut Screen {
        &mut self.screen
    }

    fn kitty_and_placer(&mut self) -> (&mut KittyImages, Placer<'_>) {
        self.graphics.on(&mut self.screen, &mut self.outbox, &self.options)
    }

    pub(super) fn placer(&mut self) -> Placer<'_> {
        self.kitty_and_placer().1
    }

    fn save(&self) -> saved::Emulator<'_> {
        saved::Emulator {
            screen: self.screen.save(),
            graphics: self.graphics.save(),
            palette: self.palette.save(),
            titles: self.titles.clone(),
            links: self.links.save(),
            shell: self.shell.clone(),
            status: self.status.save(),
            saved_modes: self.saved_modes.bits(),
            touched_input_modes: self.changes.input_modes.bits(),
            level: self.level,
            cursor_shape: self.cursor_shape,
            modify_other_keys: self.modify_other_keys,
            minimized: self.minimized,
            was_reset: self.changes.was_reset,
        }
    }

    fn restore(
        saved: saved::Emulator<'_>,
        options: &Options,
        picture: &mut dyn FnMut(u64) -> PictureId,
    ) -> Restored<Self> {
        ensure((1..=TOP_LEVEL).contains(&saved.level) && saved.modify_other_keys <= 2)?;
        ensure(saved.titles.are_valid())?;
        let mut screen = Screen::restore(saved.screen)?;
        // As when the options change, the limit only rises, so that no text is dropped.
        screen.history_mut().raise_limit(options.history_lines);
        let mut outbox = Outbox::default();
        let input_modes = InputModes::from_bits_truncate(saved.touched_input_modes);
        Ok(Self {
            screen,
            graphics: Graphics::restore(saved.graphics, picture, &mut outbox)?,
            outbox,
            options: options.clone(),
            palette: Palette::restore(saved.palette, &options.colors)?,
            titles: saved.titles,
            links: LinkTable::restore(saved.links)?,
            shell: saved.shell,
            status: Status::restore(saved.status)?,
            saved_modes: Modes::from_bits_truncate(saved.saved_modes),
            level: saved.level,
            cursor_shape: saved.cursor_shape,
            modify_other_keys: saved.modify_other_keys,
            minimized: saved.minimized,
            changes: Changes { input_modes, was_reset: saved.was_reset },
        })
    }
}
