//! Keeping a bug in emulation, drawing or the handling of input from ending the window, and every
//! shell in it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rushlight_backends::Event;

use super::{PaneId, Workspace};
use crate::render::Scene;
use crate::term::{Dimensions, Terminal};

impl Workspace {
    /// Has a pane's terminal do `work`. If that panics, the pane gets a blank terminal and keeps
    /// its program. Returns `None` then, and for a pane that has closed.
    pub fn emulate<T>(&mut self, id: PaneId, work: impl FnOnce(&mut Terminal) -> T) -> Option<T> {
        let terminal = &mut self.panes.get_mut(&id)?.terminal;
        // Nothing sees the half-changed state, since the terminal is thrown away.
        let outcome = catch_unwind(AssertUnwindSafe(|| work(terminal))).ok();
        if outcome.is_none() {
            self.replace_terminal(id);
        }
        outcome
    }

    pub fn handle(&mut self, event: Event) {
        if catch_unwind(AssertUnwindSafe(|| self.dispatch(event))).is_err() {
            self.close_panels();
        }
    }

    /// Has `paint` draw the window. After a panic it gets a window without panels, and then one
    /// whose panes are blank too. A third panic is passed on.
    pub fn draw<T>(&mut self, mut paint: impl FnMut(Scene<'_>) -> T) -> T {
        for remedy in [Self::close_panels, Self::clear_shown_panes] {
            match catch_unwind(AssertUnwindSafe(|| paint(self.scene()))) {
                Ok(painted) => return painted,
                Err(_) => remedy(self),
            }
        }
        paint(self.scene())
    }

    #[cold]
    fn close_panels(&mut self) {
        self.close_overlays();
        self.pointer.release_grab();
        (self.link_pointer, self.preedit) = Default::default();
        self.warn("A bug in Rushlight interrupted what you were doing. Your programs still run");
    }

    #[cold]
    fn clear_shown_panes(&mut self) {
        for id in self.shown_panes() {
            while self.answer(id, false) || self.dismiss_popup(id) {}
            self.panes.entry(id).and_modify(|pane| pane.background = Default::default());
            self.replace_terminal(id);
        }
    }

    pub(super) fn emulate_all(&mut self, work: fn(&mut Terminal)) {
        for id in Vec::from_iter(self.panes.keys().copied()) {
            self.emulate(id, work);
        }
    }

    #[cold]
    fn replace_terminal(&mut self, id: PaneId) {
        let Some(pane) = self.panes.get_mut(&id) else { return };
        let cell = self.theme.cell;
        let size = Dimensions {
            columns: (pane.grid.width / cell.width) as usize,
            rows: (pane.grid.height / cell.height) as usize,
            cell: (cell.width, cell.height),
            ..pane.terminal.size()
        };
        pane.terminal = Terminal::new(size, &self.settings, &self.scheme);
        pane.update_deadline = None;
        pane.marking = None;
        pane.feeds += 1;
        if let Some((ticket, _)) = pane.awaited.take() {
            self.store.cancel(ticket);
        }
        self.pointer.release_grab();
        self.warn("A bug in Rushlight cleared a pane. Its program still runs");
    }
}
