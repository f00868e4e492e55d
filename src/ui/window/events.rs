//! Where the display's events go: to a lock, an overlay, an action, a widget or the programs.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use rushlight_backends::{
    Button, Event, KeyEvent, KeyState, Keysym, Modifiers, PointerEvent, PointerKind, Preedit,
    Request, Selection,
};
use rushlight_base::tr;
use rushlight_config::Action;

use super::Window;
use super::lock::UnlockEvent;
use super::presentation::Redraw;
use crate::session::{Confinement, Pane, PaneCommand};
use crate::term::{Modes, Terminal};
use crate::ui::effect::Effect;
use crate::ui::encode::{encode_key, encode_text, keysym_report};
use crate::ui::frame::Role;
use crate::ui::input::candidates::Candidates;
use crate::ui::input::clipboard::paste_dropped;
use crate::ui::input::keyboard::{
    program_reads_secret, repeats, vt_to_switch_to, would_be_misread, yields_to_program,
};
use crate::ui::input::touch::{Gestures, correct_touch};
use crate::ui::keys::{chord, control_letter, is_plain_escape};
use crate::ui::tasks::close::close_panes;
use crate::ui::tasks::copy::copy;
use crate::ui::view::{Device, Group};
use crate::ui::widget::{Command, Commands, Message, SettingsCommand};

impl Window {
    /// A bug in the handling of input must not end the window and every shell in it, so a panic
    /// only closes the panels.
    pub fn handle(&mut self, event: Event) {
        if catch_unwind(AssertUnwindSafe(|| self.dispatch(event))).is_err() {
            self.recover();
        }
    }

    #[cold]
    pub(super) fn recover(&mut self) {
        self.commands = Commands::default();
        self.view.set_preedit(Preedit::default());
        self.put_away_controls();
        self.warn(tr!(
            "A bug in Rushlight interrupted what you were doing. Your programs still run"
        ));
    }

    fn dispatch(&mut self, mut event: Event) {
        if let Event::Touch(touch) = &mut event {
            correct_touch(touch, &self.view);
        }
        if !self.session().confinement().allows_event(&event) {
            return;
        }
        self.view.review_modes();
        if matches!(event, Event::Key(_) | Event::Pointer(_) | Event::Touch(_) | Event::Commit(_)) {
            self.access.idle_mut().note_input(self.view.now());
        }
        if self.stop_at_lock(&event) {
            return self.settle();
        }
        let view = &mut self.view;
        let out = &mut self.commands;
        match event {
            Event::Resized(_) => self.effects.push(Effect::UpdateFonts),
            Event::Focus(has_focus) => {
                view.set_focus(has_focus);
                self.presentation.restart_blink(view.now());
                self.keyboard.forget_held_keys();
                self.redraw_soon();
            }
            Event::Fullscreen(is_on) => view.set_fullscreen(is_on),
            Event::Key(key) => self.key(&key),
            Event::Pointer(pointer) => {
                if !self.screen_keyboard.pointer(&pointer, view, out) {
                    self.pointer(&pointer, Device::Mouse);
                }
            }
            Event::Touch(touch) => {
                view.pointer_mut().has_been_touched = true;
                if !self.screen_keyboard.touch(&touch, view, out) {
                    self.gestures.follow(&touch, &self.widgets, view, out);
                }
            }
            Event::Preedit(preedit) => {
                view.set_preedit(preedit);
                self.presentation.ask_for(Redraw::Now);
            }
            Event::Commit(text) => self.commit(text),
            Event::Letters(letters) => self.screen_keyboard.set_letters(letters),
            Event::HasKeyboard(is_present) => {
                self.screen_keyboard.follow_real_keyboard(is_present, out)
            }
            Event::TypedWhileLent(bytes) => {
                if let Some(id) = view.session().focused_id() {
                    out.send(id, bytes);
                }
            }
            Event::SelectionText { token, text } => self.clipboard.arrived(token, text, view, out),
            Event::Resumed(slept) => {
                self.access.idle_mut().note_sleep(slept);
                self.take_idle_steps();
            }
            Event::LaunchToken(_) | Event::MonitorsChanged | Event::Displaced => {}
            Event::Dropped { what, at, is_from_here } => {
                paste_dropped(what, at, is_from_here, view, out)
            }
            Event::CloseRequested => {
                self.close_overlays();
                let all = self.session().panes().map(Pane::id).collect();
                close_panes(all, &self.view, &mut self.commands);
            }
        }
        self.settle();
    }

    pub(super) fn commit(&mut self, mut text: String) {
        text.retain(|character| !character.is_control());
        if self.view.has_overlay() {
            self.run(Command::Insert(text));
        } else if !self.settings().terminal.no_input
            && self.send(|terminal| encode_text(&text, terminal))
        {
            self.typed();
        }
    }

    /// Whether what is typed now may be a password, and so must reach no other program.
    pub fn reads_secret(&self) -> bool {
        self.is_locked()
            || self.is_held_by_vlock()
            || self.session().confinement() == Confinement::Login
            || program_reads_secret(&self.view)
    }

    /// Whether an input method gets this key first.
    pub fn may_compose(&self, key: &KeyEvent) -> bool {
        let is_ours = |action: Action| {
            action == Action::ToggleInputMethod
                || key.modifiers.contains(Modifiers::CTRL | Modifiers::SHIFT)
        };
        !self.reads_secret() && !self.view.bound_action(key).is_some_and(is_ours)
    }

    pub fn show_candidates(&mut self, candidates: Candidates) {
        self.candidates = candidates;
        self.presentation.ask_for(Redraw::Soon);
    }

    /// Presses and releases a key.
    pub fn type_key(&mut self, key: KeyEvent) {
        self.run(Command::Type(key));
    }

    pub(super) fn key(&mut self, key: &KeyEvent) {
        // A lock that is too dark to read could not be opened.
        if self.is_locked()
            && key.state != KeyState::Released
            && let Some(action @ (Action::BrightnessUp | Action::BrightnessDown)) =
                self.view.bound_action(key)
        {
            self.perform(&action);
            return;
        }
        if self.is_locked() {
            self.effects.extend(self.access.type_at_lock(key).map(Effect::Unlock));
            return self.presentation.ask_for(Redraw::Now);
        }
        let was_held = self.keyboard.follow(key, self.view.session().focused_id());
        if key.state == KeyState::Released {
            if was_held {
                self.send_key(key);
            }
            return;
        }
        let is_modifier = key.keysym.is_modifier_key();
        if is_modifier && self.view.has_overlay() {
            return;
        }
        if !is_modifier {
            self.presentation.restart_blink(self.view.now());
            self.view.pointer_mut().is_hidden |= self.settings().mouse.hide_when_typing;
            let is_taken = !self.is_held_by_vlock() && self.intercept(key, was_held);
            self.run_commands();
            if is_taken {
                return self.presentation.ask_for(Redraw::Now);
            }
        }
        if !was_held {
            // Its press was ours: an Enter that closed a question must not go on to run a command.
            if key.state == KeyState::Repeated {
                return;
            }
            self.keyboard.hold(key);
        }
        if self.send_key(key) && !is_modifier {
            self.typed();
        }
    }

    /// Returns false if the key is for the programs.
    fn intercept(&mut self, key: &KeyEvent, was_held: bool) -> bool {
        let out = &mut self.commands;
        if is_plain_escape(key) && self.widgets.cancel_drag(&self.view, out) {
            return true;
        }
        if self.widgets.offer_to_overlay(&mut self.view, |top, view| top.key(key, view, out)) {
            return true;
        }
        if let Some(action) = self.view.bound_action(key)
            && (action == Action::ToggleInputMethod || !yields_to_program(key, &self.view))
        {
            // Ctrl+C may be bound to copying, and must still interrupt when nothing is selected.
            if action == Action::CopyClipboard
                && control_letter(key).is_some()
                && !self.view.has_overlay()
            {
                return self.copy_and_unselect();
            }
            let is_taken = match key.state {
                KeyState::Repeated if !repeats(&action) => !was_held,
                _ => self.perform(&action),
            };
            if is_taken || would_be_misread(key, &self.view) {
                return true;
            }
        }
        let (view, out) = (&self.view, &mut self.commands);
        if view.has_overlay() || self.widgets.offer_to_widgets(|widget| widget.key(key, view, out))
        {
            return true;
        }
        let Some(target) = vt_to_switch_to(key, &self.view) else { return false };
        self.commands.request(Request::SwitchVt(target));
        true
    }

    fn copy_and_unselect(&mut self) -> bool {
        let has_copied = copy(Selection::Clipboard, &self.view, &mut self.commands);
        if let Some(id) = self.view.session().focused_id().filter(|_| has_copied) {
            self.commands.pane(id, PaneCommand::Select(None));
        }
        has_copied
    }

    fn send_key(&mut self, key: &KeyEvent) -> bool {
        let settings = &self.settings().terminal;
        let report = if settings.report_keysyms { keysym_report(key) } else { None };
        !settings.no_input
            && self.send(|terminal| report.clone().unwrap_or_else(|| encode_key(key, terminal)))
    }

    /// Sends the user's input, encoded for each program. Returns whether there was any.
    pub(super) fn send(&mut self, encode: impl Fn(&Terminal) -> String) -> bool {
        let mut was_sent = false;
        for id in self.view.input_targets() {
            let Some(pane) = self.view.session().pane(id) else { continue };
            let text = encode(pane.terminal());
            if pane.takes_input() && !text.is_empty() {
                self.clipboard.send_or_keep(id, text.into(), self.view.now(), &mut self.commands);
                was_sent = true;
            }
        }
        self.run_commands();
        was_sent
    }

    /// What follows any typing or paste.
    pub(super) fn typed(&mut self) {
        self.widgets.tell(&Message::Typed, &self.view, &mut self.commands);
        let session = self.view.session();
        self.keyboard.expect_echo(session.focused_id());
        let Some(pane) = session.focused() else { return };
        let terminal = pane.terminal();
        // If nothing here changes, the frame waits for the echo, which takes microseconds.
        if terminal.selection().is_some() {
            self.commands.pane(pane.id(), PaneCommand::Select(None));
        }
        if session.settings_of(pane.id()).history.jump_on_key && pane.is_scrolled_back() {
            self.commands.pane(pane.id(), PaneCommand::ScrollTo(u64::MAX));
        }
        if terminal.modes().contains(Modes::CURSOR_BLINK) {
            self.commands.redraw();
        }
    }

    pub(super) fn pointer(&mut self, event: &PointerEvent, device: Device) {
        self.access.idle_mut().note_pointer(self.view.now());
        self.view.pointer_mut().device = device;
        if self.candidates.pointer(event, &self.view, &mut self.commands) {
            return self.run_commands();
        }
        let hits = self.widgets.move_pointer(event, &mut self.view, &mut self.commands);
        if !self.widgets.offer_pointer_first(event, &mut self.view, &mut self.commands) {
            for hit in hits {
                if (hit.role == Role::Text && self.perform_pointer_binding(event))
                    || self.widgets.offer_pointer(hit, event, &self.view, &mut self.commands)
                {
                    break;
                }
            }
        }
        self.run_commands();
    }

    /// Returns whether the button or the wheel was bound to an action that did something.
    fn perform_pointer_binding(&mut self, event: &PointerEvent) -> bool {
        let keysym = match event.kind {
            _ if self.view.pointer().device == Device::LongPress => return false,
            PointerKind::Pressed(Button::Left) => Keysym::Pointer_Button1,
            PointerKind::Pressed(Button::Middle) => Keysym::Pointer_Button2,
            PointerKind::Pressed(Button::Right) => Keysym::Pointer_Button3,
            PointerKind::Scrolled { down, .. } if down < 0.0 => Keysym::Pointer_Button4,
            PointerKind::Scrolled { down, .. } if down > 0.0 => Keysym::Pointer_Button5,
            _ => return false,
        };
        let chord = chord(keysym.into(), event.modifiers);
        let Some(action) = self.settings().keys.get(&chord).cloned() else { return false };
        if let PointerKind::Scrolled { down, .. } = event.kind {
            for _ in 0..self.keyboard.bound_wheel_steps(down) {
                self.perform(&action);
            }
            return true;
        }
        if let Some(pane) = self.view.pane_under_pointer() {
            self.commands.focus(pane.id());
            self.run_commands();
        }
        self.perform(&action)
    }

    pub fn is_locked(&self) -> bool {
        self.access.shown_lock().is_some()
    }

    /// Whether a vlock ran in one of the panes at the last key or click.
    pub fn is_held_by_vlock(&self) -> bool {
        self.access.is_held_by_vlock()
    }

    /// The answer to [`Effect::Lock`].
    pub fn lock(&mut self, user: String) {
        self.put_away_controls();
        self.keyboard.forget_held_keys();
        self.access.lock(user);
        self.presentation.ask_for(Redraw::Now);
    }

    pub fn quit_once_unlocked(&mut self, code: u8) {
        self.access.quit_once_unlocked(code);
    }

    pub fn exit_code_once_unlocked(&self) -> Option<u8> {
        self.access.exit_code()
    }

    pub fn handle_unlock_event(&mut self, event: UnlockEvent) {
        let code = self.access.follow_unlocking(event, self.view.now());
        self.effects.extend(code.map(|code| Effect::Quit { code }));
        self.presentation.ask_for(Redraw::Now);
    }

    pub fn is_display_lent(&self) -> bool {
        self.access.idle().is_display_lent()
    }

    /// The user is at work on another monitor, so they are not idle.
    pub fn note_input_elsewhere(&mut self, now: Instant) {
        self.access.idle_mut().note_input(now);
    }

    pub fn set_display_lent(&mut self, is_lent: bool) {
        self.access.idle_mut().set_display_lent(is_lent, self.view.now());
    }

    /// Looks for a vlock in every pane. If there is one it gets the focus, and until the next look
    /// every key goes to it. Returns whether there is.
    pub fn follow_vlock(&mut self) -> bool {
        if !self.view.capabilities().exclusive {
            return false;
        }
        let Some(id) = self.access.look_for_vlock(self.view.session()) else { return false };
        self.view.set_group(Group::None);
        self.commands.focus(id);
        self.put_away_controls();
        true
    }

    fn close_overlays(&mut self) {
        self.widgets.close_overlays(&mut self.view);
        self.commands.settings(SettingsCommand::RevertTrial);
    }

    fn put_away_controls(&mut self) {
        self.close_overlays();
        self.widgets.break_grab(&self.view, &mut self.commands);
        self.gestures = Gestures::default();
        self.commands.redraw();
        self.run(Command::Tell(Message::Locked));
    }

    /// Deals with an event that either lock keeps from the window, and returns whether it was one.
    /// Keys go on to [`key`](Self::key), as those of the on-screen keyboard do.
    fn stop_at_lock(&mut self, event: &Event) -> bool {
        let begins_something = event.begins_something();
        if begins_something && !self.is_locked() {
            self.follow_vlock();
        }
        if !self.is_locked() && !self.is_held_by_vlock() {
            return false;
        }
        let out = &mut self.commands;
        match event {
            Event::Key(_)
            | Event::Resumed(_)
            | Event::Resized(_)
            | Event::Focus(_)
            | Event::HasKeyboard(_)
            | Event::Letters(_)
            | Event::SelectionText { .. } => return false,
            Event::Pointer(pointer) => _ = self.screen_keyboard.pointer(pointer, &self.view, out),
            Event::Touch(touch) => {
                let is_taken = self.screen_keyboard.touch(touch, &self.view, out);
                if !is_taken && begins_something {
                    self.screen_keyboard.offer(&self.view, out);
                }
            }
            _ => {}
        }
        true
    }
}
