//! What a program's output does to the window.

use std::time::Duration;

use rushlight_backends::Request;
use rushlight_eterm::Origin;

use super::clipboard::selection_of;
use super::{Effect, PaneId, Redraw, Workspace};
use crate::term::{Decoration, Dimensions, Event, Modes, WindowRequest};

/// Bells closer together than this are one bell. Its flash is then at most 2.5 a second, under
/// the three that accessibility guidelines allow.
pub(super) const BELL_INTERVAL: Duration = Duration::from_millis(400);
const FLASH: Duration = Duration::from_millis(150);
/// How long a program may hold the screen for a synchronized update.
pub(super) const UPDATE_TIMEOUT: Duration = Duration::from_secs(1);

impl Workspace {
    /// Returns how much was taken. Carry out the effects, and draw if [`Redraw::Whole`] asks for
    /// it, before feeding the rest.
    #[must_use]
    pub fn feed(&mut self, id: PaneId, bytes: &[u8]) -> usize {
        let shown = self.focused_id() == Some(id) || self.shown_panes().contains(&id);
        let taken = self.emulate(id, |terminal| terminal.feed(bytes)).unwrap_or(bytes.len());
        let Some(pane) = self.panes.get_mut(&id) else { return taken };
        pane.feeds += 1;
        if pane.overrides.over(&self.settings).history.jump_on_output {
            pane.terminal.scroll_to_bottom();
        }
        let events = pane.terminal.take_events();
        let replies = pane.terminal.take_replies();
        if let Some(processes) = &pane.processes {
            pane.mode_owners.follow_output(&mut pane.terminal, &**processes);
        }
        let was_reset = pane.terminal.take_reset();
        let updating = pane.terminal.modes().contains(Modes::SYNCHRONIZED);
        pane.update_deadline =
            updating.then(|| pane.update_deadline.unwrap_or(self.now + UPDATE_TIMEOUT));

        if shown && !updating {
            self.last_activity = self.now;
            // Drawn at a pause, it would show half of the answer to the key.
            let echo = taken == bytes.len() && self.keyboard.take_echo(id);
            self.redraw = self.redraw.max(if echo { Redraw::Now } else { Redraw::Soon });
        } else if !shown && !std::mem::replace(&mut pane.missed_output, true) {
            self.redraw_soon();
        }
        if !replies.is_empty() {
            self.effects.push(Effect::Reply(id, replies));
        }
        for event in events {
            self.terminal_event(id, shown, event);
        }
        if was_reset {
            self.undo_output(id);
        }
        taken
    }

    pub(super) fn terminal_event(&mut self, id: PaneId, shown: bool, event: Event) {
        match event {
            Event::TitleChanged => {
                self.follow_session(id);
                self.redraw_soon();
                // Out of sight no frame may come for long, but the title still shows elsewhere.
                if !self.has_focus {
                    self.update_title();
                }
            }
            Event::Bell => self.ring(id, shown),
            Event::UpdateFinished if shown => self.redraw = self.redraw.max(Redraw::Whole),
            // Out of the user's sight, it could swap what they have just copied somewhere else.
            Event::SetSelection { .. } | Event::ReadSelection(_) if !self.has_keyboard(id) => {}
            Event::SetSelection { target, text } => self.set_selection(selection_of(target), text),
            Event::ReadSelection(query) => self.read_selection_for(id, query),
            Event::Window(request) if shown => self.window_request(request),
            Event::Keep(original) => self.store.keep(&original),
            Event::Decode { source, scale } => self.decode_for(id, source, scale),
            Event::Load { source, original } => self.load_file(source, &original),
            Event::Eterm(escape) => self.eterm_escape(id, &escape, Origin::Stream),
            #[cfg(feature = "media")]
            Event::Edje(request) => self.edje_request(id, request),
            Event::SizeQuery => self.report_size(id),
            Event::Transfer(step) => self.transfer_step(id, step),
            Event::Decorate(Decoration::Translucency { value, keep }) => {
                self.set_translucency(id, value, keep)
            }
            Event::Decorate(Decoration::Background { source, keep }) => {
                self.request_background(id, &source, keep)
            }
            Event::Decorate(Decoration::Popup { source, queue }) => {
                self.request_popup(id, &source, queue)
            }
            Event::UpdateFinished | Event::Window(_) => {}
        }
    }

    fn has_keyboard(&self, id: PaneId) -> bool {
        self.has_focus && self.focused_id() == Some(id) && !self.is_locked()
    }

    fn report_size(&mut self, id: PaneId) {
        let Some(pane) = self.panes.get(&id) else { return };
        let Dimensions { columns, rows, cell: (width, height), .. } = pane.terminal.size();
        self.effects
            .push(Effect::LineReply(id, format!("{columns};{rows};{width};{height}").into()));
    }

    fn window_request(&mut self, request: WindowRequest) {
        match request {
            WindowRequest::ResizeGrid { columns, rows } => self.request_grid(columns, rows),
            WindowRequest::ResizePixels { width, height } => {
                self.request_window_size(width, height)
            }
            WindowRequest::Maximize(on) => self.request(Request::Maximize(on)),
            WindowRequest::Fullscreen(on) => self.request(Request::Fullscreen(on)),
            WindowRequest::Minimize => self.request(Request::Minimize),
        }
    }

    fn ring(&mut self, id: PaneId, shown: bool) {
        let Some(pane) = self.panes.get_mut(&id).filter(|_| self.capabilities.live) else { return };
        if !shown && !std::mem::replace(&mut pane.missed_bell, true) {
            self.redraw = self.redraw.max(Redraw::Soon);
        }
        if self.last_bell.is_some_and(|last| self.now < last + BELL_INTERVAL) {
            return;
        }
        self.last_bell = Some(self.now);
        let bell = &pane.overrides.over(&self.settings).bell;
        if bell.visual && shown {
            pane.flash_until = Some(self.now + FLASH);
        }
        if bell.audible {
            self.effects.push(match bell.command.as_slice() {
                [] => Effect::Display(Request::Beep),
                command => Effect::RunHelper(command.iter().map(Into::into).collect()),
            });
        }
        if bell.urgent && !self.has_focus {
            self.request(Request::Attention);
        }
    }
}
