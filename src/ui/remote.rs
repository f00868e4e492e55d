//! What the control socket may see of the window, and do to it.

use std::path::PathBuf;

use rushlight_config::Action;

use super::encode::{encode_paste, sanitize_paste};
use super::{PaneId, Workspace};
use crate::term::Terminal;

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

    pub(crate) fn send_remotely(
        &mut self,
        id: PaneId,
        text: &str,
        as_paste: bool,
    ) -> Result<(), String> {
        let sent = self.send_to(&[id], |terminal| match as_paste {
            true => encode_paste(&sanitize_paste(text), terminal.modes()),
            false => text.to_owned(),
        });
        if sent || text.is_empty() {
            return Ok(());
        }
        Err(format!("pane {} takes no input: its program has ended or is sending a file", id.0))
    }

    pub(crate) fn perform_remotely(&mut self, id: PaneId, action: &Action) -> Result<(), String> {
        if !self.confinement.allows_action(action) {
            return Err(format!("`{}` is off in a kiosk", action.name()));
        }
        self.focus(id);
        let (performed, warning) = self.noting_warning(|workspace| workspace.perform(action));
        self.settle();
        warning.map_or(Ok(()), Err)?;
        performed.then_some(()).ok_or_else(|| format!("`{}` has nothing to act on", action.name()))
    }
}
