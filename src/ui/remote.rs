//! What the control socket may see of the window, and do to it.

use std::path::PathBuf;

use rushlight_config::Action;

use super::encode::sanitize_paste;
use super::pane::Pane;
use super::{PaneId, Workspace};
use crate::term::Terminal;

const ROOT: u32 = 0;

pub(crate) struct PaneSummary<'a> {
    pub(crate) number: u64,
    /// From 1.
    pub(crate) tab: usize,
    pub(crate) focused: bool,
    pub(crate) title: &'a str,
    pub(crate) directory: Option<PathBuf>,
    pub(crate) job: Option<String>,
    pub(crate) ended: Option<u8>,
    pub(crate) terminal: &'a Terminal,
}

impl PaneId {
    /// Never used twice in a window.
    pub(crate) fn number(self) -> u64 {
        self.0
    }
}

impl Workspace {
    /// Without a number, the focused one.
    pub(crate) fn find_pane(&self, number: Option<u64>) -> Result<(PaneId, &Terminal), String> {
        let id = number.map(PaneId).or(self.focused_id()).ok_or("there is no pane yet")?;
        let missing = || format!("there is no pane {}; `rushlight ctl list` lists them", id.0);
        Ok((id, &self.panes.get(&id).ok_or_else(missing)?.terminal))
    }

    pub(crate) fn pane_summaries(&self) -> impl Iterator<Item = PaneSummary<'_>> {
        let panes = (1..).zip(self.tab_entries()).flat_map(move |(number, entry)| {
            let window = move |id| entry.window.filter(|&(its, _)| its == id).map(|(_, it)| it);
            let panes = self.tabs[entry.tab].panes().into_iter();
            panes.filter_map(move |id| Some((number, id, self.panes.get(&id)?, window(id))))
        });
        panes.map(|(tab, id, pane, window)| PaneSummary {
            number: id.0,
            tab,
            focused: self.focused_id() == Some(id) && window.is_none_or(|it| it.is_current),
            title: window.map(|it| it.title.as_str()).or(pane.title()).unwrap_or_default(),
            directory: pane.directory(),
            job: pane.job(),
            ended: pane.ended,
            terminal: &pane.terminal,
        })
    }

    /// What goes wrong in carrying out the effects is told by [`take_fault`](Self::take_fault).
    pub fn send_remotely(
        &mut self,
        id: PaneId,
        text: String,
        as_paste: bool,
        caller: u32,
    ) -> Result<(), String> {
        if !self.panes.get(&id).is_some_and(Pane::takes_input) {
            return Err(format!(
                "pane {} takes no input: its program has ended or is sending a file",
                id.0
            ));
        }
        self.check_caller(id, caller)?;
        if as_paste {
            self.send_paste(&[id], &sanitize_paste(text).into());
        } else {
            self.send_to(&[id], |_| text.clone());
        }
        Ok(())
    }

    /// The same for an action.
    pub fn perform_remotely(
        &mut self,
        id: PaneId,
        action: &Action,
        caller: u32,
    ) -> Result<(), String> {
        if !self.confinement.allows_action(action) {
            return Err(format!("`{}` is off in a kiosk", action.name()));
        }
        self.focus(id);
        self.caller = Some(caller);
        let performed = self.perform(action);
        self.caller = None;
        self.settle();
        if performed {
            return Ok(());
        }
        Err(self.take_fault().unwrap_or(format!("`{}` has nothing to act on", action.name())))
    }

    /// Whether an action has left work for later turns of the event loop.
    pub fn is_busy(&self) -> bool {
        self.is_extracting() || self.clipboard.awaits_paste()
    }

    /// Fails if the caller of `ctl` would type into another user's job with this action.
    pub(super) fn check_remote_action(&self, action: &Action) -> Result<(), String> {
        use Action::*;
        let Some(caller) = self.caller else { return Ok(()) };
        let targets = match action {
            Send(_) | PasteClipboard | PastePrimary | PasteRegister(_) | Agree => {
                self.input_targets()
            }
            // The terminal's replies to such text are input too.
            Interpret(_) | Screen(_) | ConfirmScreen(_) => Vec::from_iter(self.focused_id()),
            _ => Vec::new(),
        };
        targets.into_iter().try_for_each(|id| self.check_caller(id, caller))
    }

    /// Otherwise any of the user's programs could run commands in a shell that has become root.
    fn check_caller(&self, id: PaneId, caller: u32) -> Result<(), String> {
        let pane = self.panes.get(&id).filter(|pane| pane.ended.is_none());
        let processes = pane.and_then(|pane| pane.processes.as_ref());
        if caller == ROOT || processes.is_none_or(|it| it.foreground_belongs_to(caller)) {
            return Ok(());
        }
        Err(format!("pane {} takes no input from you: its job is another user's", id.0))
    }
}
