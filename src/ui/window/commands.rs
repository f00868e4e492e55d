//! Carrying out actions and commands, and following the session's events.

use rushlight_backends::{KeyEvent, KeyState, Request, Size};
use rushlight_base::tr;
use rushlight_config::Action;

use super::presentation::Redraw;
use super::{Window, actions};
use crate::session::{Pane, PaneId, SessionEvent};
use crate::term::{Event, WindowRequest};
use crate::ui::effect::Effect;
use crate::ui::frame::Role;
use crate::ui::input::clipboard::{paste, selection_of};
use crate::ui::layout::Geometry;
use crate::ui::tasks::close::quit_effect;
use crate::ui::view::Group;
use crate::ui::widget::{Command, Flow, Message, SettingsCommand};

impl Window {
    /// Returns false if the action has nothing to act on, so that its key can go to the program.
    pub fn perform(&mut self, action: &Action) -> bool {
        if let Err(reason) = self.access.check_action(action, &self.view) {
            self.notices.fail(reason);
            return false;
        }
        if !self.session().confinement().allows_action(action) {
            return false;
        }
        // A change of the text's size is a resize itself, and often one of several.
        if !matches!(action, Action::FontBigger | Action::FontSmaller) {
            self.view.session_mut().with_each_pane(Pane::finish_rewrap);
        }
        let has_acted = self.widgets.perform(action, &mut self.view, &mut self.commands)
            || self.perform_own(action);
        if has_acted {
            self.redraw_soon();
        }
        self.settle();
        has_acted
    }

    fn perform_own(&mut self, action: &Action) -> bool {
        match action {
            _ if !self.view.display_allows(action) => return false,
            Action::Home if self.access.has_kiosk_menu() => self.restart_kiosk(),
            Action::Lock if self.is_display_lent() => {
                self.warn(tr!("Cannot lock while another program has the display"))
            }
            Action::Send(text) => {
                if !self.send(|_| text.clone()) && !text.is_empty() {
                    let reason =
                        "the pane takes no input: its program has ended or is sending a file";
                    self.commands.fail(reason);
                }
                self.typed();
            }
            // A script that says `quit` means it, as it would mean a signal.
            Action::Quit(outcome) if self.access.has_caller() => {
                self.commands.effect(quit_effect(outcome))
            }
            Action::Several(steps) => {
                let mut has_acted = steps.0.is_empty();
                for step in &steps.0 {
                    // A step may use the text that the one before it has copied.
                    self.finish_extractions();
                    has_acted |= self.perform(step);
                }
                return has_acted;
            }
            _ => return actions::perform(action, &mut self.view, &mut self.commands),
        }
        true
    }

    /// Carries out all that is waiting, and then tells the programs and the display what follows
    /// from the new state.
    pub(super) fn settle(&mut self) {
        self.run_commands();
        self.presentation.update_focus(&self.view, &mut self.commands);
        if let Some(shape) = self.widgets.pointer_shape(&self.view) {
            self.presentation.update_pointer_shape(shape, &mut self.commands);
        }
        self.run_commands();
    }

    pub(super) fn run_commands(&mut self) {
        let commands = self.commands.take();
        self.follow_session();
        for command in commands {
            self.run(command);
        }
    }

    /// Carries out one command, with all that it leads to.
    pub(super) fn run(&mut self, command: Command) {
        let view = &mut self.view;
        let out = &mut self.commands;
        match command {
            Command::Perform(action) => {
                if !self.perform(&action) {
                    self.notify(tr!("{action} has nothing to act on here", action));
                }
            }
            Command::Open(_) if view.session().confinement().is_on() => {}
            Command::Open(overlay) => {
                self.widgets.open(overlay, view, out);
                self.redraw_soon();
            }
            Command::Call(callback) => callback(view, out),
            Command::Tell(message) => self.widgets.tell(&message, view, out),
            Command::Pane(id, command) => view.session_mut().apply(id, command),
            Command::Session(change) => change(view.session_mut()),
            Command::Effect(effect) => self.effects.push(effect),
            Command::Redraw => self.redraw_soon(),
            Command::Rearrange => self.arrange(self.geometry()),
            Command::Notify(text) => self.notify(text),
            Command::Warn(text) => self.warn(text),
            Command::Withdraw(start) => self.withdraw_notice(start),
            Command::Fail(reason) => self.notices.fail(reason),
            Command::Extract(excerpt, then) => self.extractions.start(excerpt, then, view, out),
            Command::AfterCopies(command) => self.extractions.run_afterwards(*command, out),
            Command::SetSelection(selection, text) => {
                self.clipboard.set(selection, text, view, out)
            }
            Command::SetRegister(number, text) => self.clipboard.set_register(number, text),
            Command::Paste(selection) => self.clipboard.start_paste(selection, view, out),
            Command::PasteRegister(number, targets) => {
                paste(targets, self.clipboard.register(number), view, out)
            }
            Command::ReadSelection(selection, token) => {
                self.clipboard.read(selection, token, view, out)
            }
            Command::Insert(text) => {
                self.widgets.offer_to_overlay(view, |overlay, view| {
                    overlay.insert(&text, view, out);
                    Flow::Stay
                });
                self.presentation.ask_for(Redraw::Now);
            }
            Command::Commit(text) => self.commit(text),
            Command::Type(key) => {
                self.key(&key);
                self.key(&KeyEvent { state: KeyState::Released, ..key });
            }
            Command::Point(event, device) => self.pointer(&event, device),
            Command::Typed => self.typed(),
            Command::OfferKeyboard => self.screen_keyboard.offer(view, out),
            Command::ToggleKeyboard => self.screen_keyboard.toggle(out),
            Command::Font(change) => {
                view.change_font(change);
                self.effects.push(Effect::UpdateFonts);
            }
            Command::Settings(command) => self.settings_editor.run(command, view, out),
            Command::Configure(settings) => {
                self.configure(*settings, self.session().scheme().clone())
            }
            Command::ResizeWindow(size) => {
                let size = view.layout().clamp_size(size);
                if size != view.geometry().surface.size {
                    out.request(Request::Resize(size));
                }
            }
        }
        self.run_commands();
    }

    fn follow_session(&mut self) {
        let events = self.view.session_mut().take_events();
        if events.is_empty() {
            return;
        }
        if events.iter().any(|event| matches!(event, SessionEvent::Rearranged)) {
            self.presentation.restart_blink(self.view.now());
            self.view.session_mut().review_captions();
            self.arrange(self.geometry());
        }
        for event in events {
            self.session_event(event);
            self.run_commands();
        }
    }

    fn session_event(&mut self, event: SessionEvent) {
        let view = &self.view;
        let out = &mut self.commands;
        match event {
            SessionEvent::Changed | SessionEvent::Rearranged => self.redraw_soon(),
            SessionEvent::PaneClosed { was_shown } => {
                // A tab that is being dragged may have another place now.
                if was_shown || self.widgets.grabbed_role() == Some(Role::Handle) {
                    self.widgets.break_grab(view, out);
                }
            }
            SessionEvent::TerminalReplaced(id) => {
                self.widgets.break_grab(view, out);
                self.widgets.tell(&Message::Reset(id), view, out);
                self.warn(tr!("A bug in Rushlight cleared a pane. Its program still runs"));
            }
            SessionEvent::Reset(id) => self.widgets.tell(&Message::Reset(id), view, out),
            SessionEvent::Terminal { pane, event, is_users } => {
                self.widgets.tell(&Message::Terminal { pane, event: &event, is_users }, view, out);
                self.run_commands();
                self.terminal_event(pane, event);
            }
            SessionEvent::RestartNeeded { fault } => {
                if self.access.has_kiosk_menu() {
                    self.restart_kiosk();
                }
                if let Some(kiosk) = self.access.kiosk_mut() {
                    kiosk.program_ended(fault, self.view.now(), &mut self.commands);
                }
            }
            SessionEvent::Ended { code } => self.effects.push(Effect::Quit { code }),
            SessionEvent::Store(transfer, step) => self.effects.push(Effect::Store(transfer, step)),
            SessionEvent::SaveSetting { key, value } => {
                out.settings(SettingsCommand::Change(key, value))
            }
            SessionEvent::Notify(text) => self.notify(text),
            SessionEvent::Warn(text) => self.warn(text),
        }
    }

    fn terminal_event(&mut self, id: PaneId, event: Event) {
        let is_locked = self.is_locked();
        let view = &self.view;
        let out = &mut self.commands;
        let is_shown = view.session().pane(id).is_some_and(Pane::is_shown);
        // Out of the user's sight, output could swap what they have just copied somewhere else.
        let has_keyboard = view.has_focus() && view.session().is_focused(id) && !is_locked;
        match event {
            Event::TitleChanged => {
                // Out of sight no frame may come for long, but the title still shows elsewhere.
                if !view.has_focus() {
                    self.presentation.update_title(view.session(), out);
                }
                self.redraw_soon();
            }
            Event::UpdateFinished if is_shown => self.presentation.ask_for(Redraw::Whole),
            Event::SetSelection { target, text } if has_keyboard => {
                self.clipboard.set(selection_of(target), text, view, out)
            }
            Event::ReadSelection(query) if has_keyboard => {
                self.clipboard.read_for_program(id, query, out)
            }
            Event::Window(request) if is_shown => match request {
                WindowRequest::ResizeGrid { columns, rows } => self.request_grid(columns, rows),
                WindowRequest::ResizePixels { width, height } => {
                    out.push(Command::ResizeWindow(Size::new(width, height)))
                }
                WindowRequest::Maximize(on) => out.request(Request::Maximize(on)),
                WindowRequest::Fullscreen(on) => out.request(Request::Fullscreen(on)),
                WindowRequest::Minimize => out.request(Request::Minimize),
            },
            _ => {}
        }
    }

    /// Gives the bars and panes their places, and has the programs of new panes started.
    pub(super) fn arrange(&mut self, geometry: Geometry) {
        let view = &mut self.view;
        view.arrange(geometry, |view| self.screen_keyboard.take_room(view));
        self.presentation.update_frame_colors(view, &mut self.commands);
        for id in view.session_mut().take_new_panes() {
            // Nobody has chosen to type into this pane along with the others.
            view.set_group(Group::None);
            if let Some(pane) = view.session().pane(id).filter(|pane| pane.is_starting()) {
                let (launch, size) = (pane.launch().clone(), pane.terminal().size());
                self.effects.push(Effect::Spawn { pane: id, launch, size });
            }
        }
        self.redraw_soon();
    }
}
