//! One terminal and its place in the window.

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Instant;

use rushlight_backends::Rect;
use rushlight_config::screen::Window;
use rushlight_media::Ticket;

use super::asking::Asking;
use super::background::Background;
use super::eterm::Overrides;
use super::marking::Marking;
use super::mode_owners::{Bracketing, ModeOwners};
use super::popup::Popups;
use super::{Effect, Launch, PaneId, Processes};
use crate::term::{Position, RowFlags, Terminal};

/// What the user, or a caller of `ctl`, sends to a program.
pub(super) enum Input {
    /// Keys, mouse reports and the like, already encoded.
    Bytes(Vec<u8>),
    /// Text without controls, which the panes of a group share.
    Paste(Rc<Vec<u8>>),
}

pub(super) struct Pane {
    id: PaneId,
    pub(super) terminal: Terminal,
    pub(super) launch: Launch,
    pub(super) processes: Option<Box<dyn Processes>>,
    /// The exit code, while the pane is held open after its program's end.
    pub(super) ended: Option<u8>,
    /// With the margins.
    pub(super) area: Rect,
    /// The cells alone.
    pub(super) grid: Rect,
    /// Output and bells that came while the pane was out of sight.
    pub(super) missed_output: bool,
    pub(super) missed_bell: bool,
    /// Counts the pieces of output, so that a picture of the pane can tell that it is stale.
    pub(super) feeds: u64,
    pub(super) miniview: bool,
    pub(super) marking: Option<Marking>,
    /// The windows of the GNU screen that it was opened for; empty until that has answered.
    pub(super) session: Option<Vec<Window>>,
    pub(super) asking: Asking,
    pub(super) background: Background,
    pub(super) overrides: Overrides,
    pub(super) mode_owners: ModeOwners,
    pub(super) popups: Popups,
    #[cfg(feature = "media")]
    pub(super) channels: super::edje::Channels,
    pub(super) flash_until: Option<Instant>,
    /// When a synchronized update that is under way will be shown unfinished.
    pub(super) update_deadline: Option<Instant>,
    /// The picture that the output waits for, and when it will be given up.
    pub(super) awaited: Option<(Ticket, Instant)>,
}

impl Pane {
    pub(super) fn new(id: PaneId, terminal: Terminal, launch: Launch) -> Self {
        Self {
            id,
            terminal,
            launch,
            processes: None,
            ended: None,
            area: Rect::EMPTY,
            grid: Rect::EMPTY,
            missed_output: false,
            missed_bell: false,
            feeds: 0,
            miniview: false,
            marking: None,
            session: None,
            asking: Asking::default(),
            background: Background::default(),
            overrides: Overrides::default(),
            mode_owners: ModeOwners::default(),
            popups: Popups::default(),
            #[cfg(feature = "media")]
            channels: Default::default(),
            flash_until: None,
            update_deadline: None,
            awaited: None,
        }
    }

    /// The user's title, or else the program's.
    pub(super) fn title(&self) -> Option<&str> {
        let window = self.session.iter().flatten().find(|window| window.is_current);
        self.launch
            .title
            .as_deref()
            .or(window.map(|window| window.title.as_str()))
            .or(Some(self.terminal.title()))
            .filter(|title| !title.is_empty())
    }

    /// What OSC 7 named, if that is a directory on this machine, or else what the kernel says.
    pub(super) fn directory(&self) -> Option<PathBuf> {
        let started_in = self.launch.directory.as_deref();
        let Some(processes) = &self.processes else { return started_in.map(Into::into) };
        let current = processes.directory(self.terminal.directory());
        current.or_else(|| processes.directory(Some(("", started_in?))))
    }

    pub(super) fn job(&self) -> Option<String> {
        self.processes.as_ref()?.job()
    }

    /// Turns off the input modes of jobs that no longer have the terminal.
    pub(super) fn review_modes(&mut self) {
        if let Some(processes) = &self.processes {
            self.mode_owners.review(&mut self.terminal, &**processes);
        }
    }

    pub(super) fn bracketing(&mut self) -> Bracketing {
        self.review_modes();
        let Some(processes) = &self.processes else { return Bracketing::Off };
        self.mode_owners.bracketing(&self.terminal, &**processes)
    }

    pub(super) fn takes_input(&self) -> bool {
        self.ended.is_none() && !self.asking.holds_input()
    }

    /// The only way from the user to the program. Nothing passes once that has ended, or while it
    /// would take any byte for the reply to its file.
    pub(super) fn send(&mut self, input: Input) -> Option<Effect> {
        if !self.takes_input() {
            return None;
        }
        match input {
            Input::Bytes(bytes) if !bytes.is_empty() => {
                if bytes.contains(&b'\r')
                    && let Some(processes) = &self.processes
                {
                    self.mode_owners.line_entered(&self.terminal, &**processes);
                }
                Some(Effect::Input(self.id, bytes))
            }
            Input::Paste(text) if !text.is_empty() => {
                let bracketed = self.bracketing() != Bracketing::Off;
                Some(Effect::Paste { pane: self.id, text, bracketed })
            }
            _ => None,
        }
    }

    /// The pixel of the grid nearest to a point, from the grid's corner.
    pub(super) fn pixel_at(&self, (x, y): (f64, f64)) -> (u32, u32) {
        let within = |at: f64, start: u32, length: u32| {
            ((at - f64::from(start)) as u32).min(length.max(1) - 1)
        };
        (within(x, self.grid.x, self.grid.width), within(y, self.grid.y, self.grid.height))
    }

    /// The cell nearest to a point, and whether the point is in that cell's right half.
    pub(super) fn cell_at(&self, point: (f64, f64)) -> (Position, bool) {
        let ((x, y), (width, height)) = (self.pixel_at(point), self.terminal.size().cell);
        let line = self.terminal.view().start + u64::from(y / height);
        let doubled = self.terminal.row_flags(line).contains(RowFlags::DOUBLE_WIDTH);
        let width = width << u32::from(doubled);
        (Position::new(line, (x / width) as usize), 2 * (x % width) >= width)
    }

    /// Where a cell is in the window, if it is in view.
    pub(super) fn cell_rect(&self, cell: Position) -> Option<Rect> {
        let view = self.terminal.view();
        let (width, height) = self.terminal.size().cell;
        let row = view.contains(&cell.line).then(|| (cell.line - view.start) as u32)?;
        Some(Rect::new(
            self.grid.x + cell.column as u32 * width,
            self.grid.y + row * height,
            width,
            height,
        ))
    }
}
