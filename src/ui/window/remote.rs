//! What a caller of `ctl` may do to the window.

use rushlight_config::Action;

use super::Window;
use crate::session::{Axis, Input, Launch, Pane, PaneCommand, PaneId, Tree};
use crate::ui::encode::sanitize_paste;
use crate::ui::tasks::output::NO_OUTPUT;
use crate::ui::tasks::tabs::split_pane;
use crate::ui::text::units::all_text;
use crate::ui::widget::Command;

const ROOT: u32 = 0;

impl Window {
    /// What goes wrong later is told by [`take_fault`](Self::take_fault).
    pub fn send_remotely(
        &mut self,
        id: PaneId,
        text: String,
        as_paste: bool,
        caller: u32,
    ) -> Result<(), String> {
        if !self.session().pane(id).is_some_and(Pane::takes_input) {
            return Err(format!(
                "pane {} takes no input: its program has ended or is sending a file",
                id.number()
            ));
        }
        self.check_caller(id, caller)?;
        let input = if as_paste {
            Input::Paste(sanitize_paste(text).into())
        } else {
            Input::Keys(text.into())
        };
        self.run(Command::Pane(id, PaneCommand::Send(input)));
        Ok(())
    }

    /// Performs an action with the focus in that pane.
    pub fn perform_remotely(
        &mut self,
        id: Option<PaneId>,
        action: &Action,
        caller: u32,
    ) -> Result<(), String> {
        if !self.session().confinement().allows_action(action) {
            return Err(format!("`{}` is off in a kiosk", action.name()));
        }
        if let Some(id) = id {
            self.focus(id);
        }
        self.review_modes();
        self.access.caller = Some(caller);
        let has_acted = self.perform(action);
        self.access.caller = None;
        if has_acted {
            return Ok(());
        }
        Err(self.take_fault().unwrap_or(format!("`{}` has nothing to act on", action.name())))
    }

    /// Opens a tab, or with an `axis` a split, beside the pane. Returns the new pane.
    pub fn launch_remotely(
        &mut self,
        beside: PaneId,
        axis: Option<Axis>,
        mut launch: Launch,
    ) -> Result<PaneId, String> {
        if self.session().confinement().is_on() {
            return Err("a kiosk opens no other panes".into());
        }
        self.focus(beside);
        launch.directory = launch.directory.or_else(|| self.session().launch_here().directory);
        match axis {
            Some(axis) => split_pane(axis, launch, &self.view, &mut self.commands),
            None => self.commands.session(move |session| session.open_tab(&Tree::Leaf(launch))),
        }
        self.settle();
        let opened = self.session().focused_id().filter(|&id| id != beside);
        opened.ok_or_else(|| self.take_fault().unwrap_or_default())
    }

    /// Hands over a pane's history and screen, or else its last command's output, in this or a
    /// later turn.
    pub fn read_remotely(
        &mut self,
        id: PaneId,
        only_output: bool,
        then: impl FnOnce(String) + 'static,
    ) -> Result<(), String> {
        self.view.session.with_pane(id, Pane::finish_rewrap);
        let Some(terminal) = self.session().pane(id).map(Pane::terminal) else { return Ok(()) };
        if only_output && !terminal.has_run_command() {
            return Err(NO_OUTPUT.into());
        }
        if let Some(range) = if only_output { terminal.last_output() } else { all_text(terminal) } {
            let excerpt = terminal.excerpt(range, false);
            self.commands.extract(excerpt, |text, _, _| then(text + "\n"));
            self.run_commands();
        }
        Ok(())
    }

    pub fn focus(&mut self, id: PaneId) {
        self.change_session(|session| session.change_tabs(|tabs| tabs.focus(id)));
    }

    /// The last failure or warning since the last call.
    pub fn take_fault(&mut self) -> Option<String> {
        self.notices.take_fault()
    }

    /// Whether an action has left work for later turns of the event loop.
    pub fn is_busy(&self) -> bool {
        self.extractions.is_busy() || self.clipboard.awaits_paste()
    }

    /// Fails if the caller of `ctl` would type into another user's job with this action.
    pub(super) fn check_remote_action(&self, action: &Action) -> Result<(), String> {
        use Action::*;
        let Some(caller) = self.access.caller else { return Ok(()) };
        let targets = match action {
            Send(_) | PasteClipboard | PastePrimary | PasteRegister(_) | Agree => {
                self.view.input_targets()
            }
            // The terminal's replies to such text are input too.
            Interpret(_) | Screen(_) | ConfirmScreen(_) => {
                Vec::from_iter(self.session().focused_id())
            }
            _ => Vec::new(),
        };
        targets.into_iter().try_for_each(|id| self.check_caller(id, caller))
    }

    /// Otherwise any of the user's programs could run commands in a shell that has become root.
    pub(super) fn check_caller(&self, id: PaneId, caller: u32) -> Result<(), String> {
        let processes = self.session().pane(id).and_then(Pane::processes);
        if caller == ROOT || processes.is_none_or(|it| it.foreground_belongs_to(caller)) {
            return Ok(());
        }
        Err(format!("pane {} takes no input from you: its job is another user's", id.number()))
    }
}
