//! Closing panes and the window, which asks first if that would end somebody's work.

use super::pane::Pane;
use super::{Effect, PaneId, Workspace};

impl Workspace {
    pub(super) fn confirm_closing(&mut self, ids: Vec<PaneId>) {
        self.confirm_ending(&ids.clone(), move |workspace| {
            for id in ids {
                let code = workspace.panes.get(&id).and_then(|pane| pane.ended);
                workspace.remove_pane(id, code.unwrap_or(0));
            }
        });
    }

    pub(super) fn confirm_closing_window(&mut self) {
        self.close_overlays();
        self.confirm_closing(self.panes.keys().copied().collect());
    }

    /// `outcome` is an exit code, or a message for standard error.
    pub(super) fn quit(&mut self, outcome: &str) {
        let quit = match outcome.trim().parse::<i64>() {
            Ok(code) => Effect::Quit { code: code as u8 },
            Err(_) if outcome.trim().is_empty() => Effect::Quit { code: 0 },
            Err(_) => Effect::QuitSaying(outcome.replace(char::is_control, " ")),
        };
        // A script that says `quit` means it, as it would mean a signal.
        if self.caller.is_some() {
            return self.effects.push(quit);
        }
        let all = Vec::from_iter(self.panes.keys().copied());
        self.confirm_ending(&all, |workspace| workspace.effects.push(quit));
    }

    fn confirm_ending(&mut self, ids: &[PaneId], end: impl FnOnce(&mut Self) + 'static) {
        if !self.settings.shell.confirm_close {
            return end(self);
        }
        let panes = ids.iter().filter_map(|id| self.panes.get(id));
        // A client of GNU screen only detaches.
        let is_attached = |pane: &Pane| pane.session.as_ref().is_some_and(|it| !it.is_empty());
        let running = panes.filter(|pane| pane.ended.is_none() && !is_attached(pane));
        let work: Vec<String> =
            running.filter_map(|pane| pane.processes.as_ref()).flat_map(|it| it.work()).collect();
        match work.len() {
            0 => end(self),
            1 => self.confirm("A job is still running", work, "Close", end),
            _ => self.confirm("Jobs are still running", work, "Close", end),
        }
    }
}
