//! Panes that are attached to GNU screen, whose windows stand among the tabs.

use rushlight_config::screen::{self, Window};

use super::layout::Tree;
use super::overlay::Prompt;
use super::{Launch, PaneId, Workspace, cycle};

const END_WINDOW: &str = "End this window of screen?";

/// A place in the tab bar.
#[derive(Clone, Copy)]
pub(super) struct TabEntry<'a> {
    pub(super) tab: usize,
    /// With the pane that is attached to its session.
    pub(super) window: Option<(PaneId, &'a Window)>,
}

impl Workspace {
    /// Opens a tab whose program is a [`screen::attach_command`].
    pub fn open_session(&mut self, launch: Launch) {
        self.open_tab(&Tree::Leaf(launch));
        if let Some(pane) = self.focused_mut() {
            pane.session = Some(Vec::new());
        }
    }

    /// After a change of the pane's title, which is how screen reports.
    pub(super) fn follow_session(&mut self, id: PaneId) {
        let Some(pane) = self.panes.get_mut(&id) else { return };
        if let Some(old) = &mut pane.session
            && let Some(new) = screen::windows(pane.terminal.title())
            && std::mem::replace(old, new).is_empty()
        {
            // The tab bar has come.
            self.arrange();
        }
    }

    fn windows_of(&self, id: PaneId) -> &[Window] {
        let pane = self.panes.get(&id).filter(|pane| pane.ended.is_none());
        pane.and_then(|pane| pane.session.as_deref()).unwrap_or_default()
    }

    pub(super) fn has_session(&self) -> bool {
        self.panes.values().any(|pane| pane.session.is_some())
    }

    pub(super) fn tab_entries(&self) -> Vec<TabEntry<'_>> {
        let mut entries = Vec::new();
        for (tab, contents) in self.tabs.iter().enumerate() {
            let windows = |id| self.windows_of(id).iter().map(move |window| Some((id, window)));
            let start = entries.len();
            entries.extend(
                contents
                    .panes()
                    .into_iter()
                    .flat_map(windows)
                    .map(|window| TabEntry { tab, window }),
            );
            entries.extend((entries.len() == start).then_some(TabEntry { tab, window: None }));
        }
        entries
    }

    pub(super) fn active_entry(&self) -> usize {
        let entries = self.tab_entries();
        let in_tab = |entry: &TabEntry<'_>| entry.tab == self.active_tab;
        let current = entries
            .iter()
            .position(|it| in_tab(it) && it.window.is_some_and(|(_, it)| it.is_current));
        current.or_else(|| entries.iter().position(in_tab)).unwrap_or(0)
    }

    /// Returns false if there is no such entry, or no other.
    pub(super) fn show_entry(&mut self, index: usize) -> bool {
        match self.tab_entries().get(index) {
            Some(&TabEntry { window: Some((id, window)), .. }) => {
                let command = (!window.is_current).then(|| format!("select {}", window.number));
                self.focus(id);
                command.is_none_or(|command| self.command_session(id, &command))
            }
            Some(entry) => self.show_tab(entry.tab),
            None => false,
        }
    }

    pub(super) fn step_entry(&mut self, forward: bool) -> bool {
        let count = self.tab_entries().len().max(1);
        self.show_entry(cycle::step(self.active_entry(), count, forward))
    }

    pub(super) fn close_entry(&mut self, index: usize) {
        match self.tab_entries().get(index) {
            Some(&TabEntry { window: Some((id, window)), .. }) => {
                let command = format!("at {}# kill", window.number);
                self.confirm_command(id, END_WINDOW, window.title.clone(), command);
            }
            Some(entry) => self.confirm_closing(self.tabs[entry.tab].panes()),
            None => {}
        }
    }

    /// Returns false unless screen has answered there: until then the keys could reach a prompt
    /// for a password.
    fn command_session(&mut self, id: PaneId, command: &str) -> bool {
        let is_attached = !self.windows_of(id).is_empty();
        if is_attached {
            self.send_bytes(id, screen::keys_for(command).into());
        }
        is_attached
    }

    fn focused_session(&self) -> Option<PaneId> {
        self.focused_id().filter(|&id| !self.windows_of(id).is_empty())
    }

    pub(super) fn command_screen(&mut self, command: &str) -> bool {
        self.focused_id().is_some_and(|id| self.command_session(id, command))
    }

    pub(super) fn ask_screen(&mut self, command: &str) -> bool {
        let Some(id) = self.focused_session() else { return false };
        let template = command.contains("%s").then(|| command.to_owned());
        // All that will run is in sight, in the label or in the field.
        let (label, text) = match &template {
            Some(template) if matches!(template.as_str(), "title %s" | "screen -t %s") => {
                ("Name of the window".into(), "")
            }
            Some(template) => (format!("%s in: {template}"), ""),
            None => ("Command for screen".to_owned(), command),
        };
        let give = move |workspace: &mut Self, typed: String| {
            let command =
                template.map_or(typed.clone(), |it| it.replace("%s", &screen::quote(&typed)));
            workspace.command_session(id, &command);
        };
        self.open(Prompt::new(label, text.to_owned(), give).read_in_full());
        true
    }

    pub(super) fn confirm_screen(&mut self, command: &str) -> bool {
        let Some(id) = self.focused_session() else { return false };
        let current = self.windows_of(id).iter().find(|window| window.is_current);
        let (title, detail) = match (command, current) {
            ("kill", Some(window)) => (END_WINDOW, window.title.as_str()),
            ("remove", _) => ("Remove this region?", "Its window stays"),
            _ => ("Give screen this command?", command),
        };
        self.confirm_command(id, title, detail.into(), command.into());
        true
    }

    fn confirm_command(&mut self, id: PaneId, title: &str, detail: String, command: String) {
        let give = move |workspace: &mut Self| _ = workspace.command_session(id, &command);
        self.confirm(title, vec![detail], "Yes", give);
    }
}
