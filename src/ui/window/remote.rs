//! What another program may do to the window: a caller of `ctl`, or a screen reader.

use std::ops::Range;

use rushlight_backends::{Button, Event, Modifiers, PointerEvent, PointerKind};
use rushlight_config::Action;

use super::Window;
use super::access::check_caller;
use crate::session::{Axis, Input, Launch, Pane, PaneCommand, PaneId};
use crate::term::Selection;
use crate::ui::encode::sanitize_paste;
use crate::ui::outline::{Node, NodeId, NodeRole};
use crate::ui::tasks::copy::NO_OUTPUT;
use crate::ui::tasks::tabs::split_pane;
use crate::ui::text::reading::Reading;
use crate::ui::text::units::all_text;
use crate::ui::widget::Command;
use crate::ui::widgets::keys_to_reach;

/// What a screen reader asks of a node. Offsets count characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReaderRequest {
    Activate,
    MoveCaret(usize),
    Select(Range<usize>),
}

/// A window in the hands of one user's program. Nothing that it does reaches another user's job.
pub struct Remote<'a> {
    window: &'a mut Window,
    caller: u32,
}

impl<'a> Remote<'a> {
    pub fn new(window: &'a mut Window, caller: u32) -> Self {
        Self { window, caller }
    }

    /// What goes wrong later is told by [`take_fault`](Window::take_fault).
    pub fn send(&mut self, id: PaneId, text: String, as_paste: bool) -> Result<(), String> {
        if !self.window.session().pane(id).is_some_and(Pane::takes_input) {
            return Err(format!(
                "pane {} takes no input: its program has ended or is sending a file",
                id.number()
            ));
        }
        check_caller(self.window.session(), id, self.caller)?;
        let input = if as_paste {
            Input::Paste(sanitize_paste(text).into())
        } else {
            Input::Keys(text.into())
        };
        self.window.run(Command::Pane(id, PaneCommand::Send(input)));
        Ok(())
    }

    /// Performs an action with the focus in that pane.
    pub fn perform(&mut self, id: Option<PaneId>, action: &Action) -> Result<(), String> {
        if !self.window.session().confinement().allows_action(action) {
            return Err(format!("`{}` is off in a kiosk", action.name()));
        }
        if let Some(id) = id {
            self.window.focus(id);
        }
        self.window.view.review_modes();
        self.window.access.set_caller(Some(self.caller));
        let has_acted = self.window.perform(action);
        self.window.access.set_caller(None);
        if has_acted {
            return Ok(());
        }
        let fault = self.window.take_fault();
        Err(fault.unwrap_or(format!("`{}` has nothing to act on", action.name())))
    }

    /// Opens a tab, or with an `axis` a split, beside the pane. Returns the new pane.
    pub fn launch(
        &mut self,
        beside: PaneId,
        axis: Option<Axis>,
        mut launch: Launch,
    ) -> Result<PaneId, String> {
        if self.window.session().confinement().is_on() {
            return Err("a kiosk opens no other panes".into());
        }
        self.window.focus(beside);
        launch.directory =
            launch.directory.or_else(|| self.window.session().launch_here().directory);
        match axis {
            Some(axis) => split_pane(axis, launch, &self.window.view, &mut self.window.commands),
            None => self.window.commands.open_tab(launch),
        }
        self.window.settle();
        let opened = self.window.session().focused_id().filter(|&id| id != beside);
        opened.ok_or_else(|| self.window.take_fault().unwrap_or_default())
    }

    /// Hands over a pane's history and screen, or else its last command's output, in this or a
    /// later turn.
    pub fn read(
        &mut self,
        id: PaneId,
        only_output: bool,
        then: impl FnOnce(String) + 'static,
    ) -> Result<(), String> {
        self.window.view.session_mut().with_pane(id, Pane::finish_rewrap);
        let Some(terminal) = self.window.session().pane(id).map(Pane::terminal) else {
            return Ok(());
        };
        if only_output && !terminal.has_run_command() {
            return Err(NO_OUTPUT.into());
        }
        if let Some(range) = if only_output { terminal.last_output() } else { all_text(terminal) } {
            let excerpt = terminal.excerpt(range, false);
            self.window.commands.extract(excerpt, |text, _, _| then(text + "\n"));
            self.window.run_commands();
        }
        Ok(())
    }

    pub fn serve_reader(&mut self, id: NodeId, request: ReaderRequest) {
        let outline = self.window.outline();
        let Some(node) = outline.node(id) else { return };
        let Window { view, commands: out, .. } = self.window;
        let may_type = |id| check_caller(view.session(), id, self.caller).is_ok();
        let NodeRole::Terminal(id) = node.role else {
            if request == ReaderRequest::Activate && view.input_targets().into_iter().all(may_type)
            {
                self.click_on(node);
            }
            return;
        };
        let Some(pane) = view.session().pane(id) else { return };
        let reading = Reading::of(pane.terminal(), pane.terminal().view());
        match request {
            _ if view.session().confinement().is_on() => return,
            ReaderRequest::Activate => out.focus(id),
            ReaderRequest::MoveCaret(offset) => {
                let keys = reading.cell_at(offset).and_then(|cell| keys_to_reach(pane, cell));
                if let Some(keys) = keys.filter(|_| may_type(id)) {
                    out.send(id, keys);
                }
            }
            ReaderRequest::Select(range) => {
                let ends = reading.cell_at(range.start).zip(reading.cell_at(range.end));
                let selection = ends.map(|(start, end)| Selection { start, end, block: false });
                out.pane(id, PaneCommand::Select(selection.filter(|_| !range.is_empty())));
            }
        }
        self.window.settle();
    }

    fn click_on(&mut self, node: &Node) {
        // The right half of a row holds its value, and a tab's end holds its cross.
        let share = if node.role == NodeRole::Tab { 0.3 } else { 0.55 };
        let x = f64::from(node.area.x) + f64::from(node.area.width) * share;
        let y = f64::from(node.area.y + node.area.height / 2);
        let (left, modifiers) = (Button::Left, Modifiers::empty());
        for kind in [PointerKind::Pressed(left), PointerKind::Released(left), PointerKind::Left] {
            self.window.handle(Event::Pointer(PointerEvent { kind, x, y, modifiers }));
        }
    }
}
