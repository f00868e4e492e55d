//! One window on a session. Events go in, and effects and a scene come out.

mod access;
mod actions;
mod blink;
mod commands;
mod events;
mod extractions;
mod idle;
pub mod kiosk;
pub mod lock;
mod notices;
pub mod presentation;
mod readers;
pub mod remote;
mod scene;
mod settings_editor;

use std::io;
use std::time::Instant;

use rushlight_backends::Request;
use rushlight_config::{Error, Rgb, Scheme, Settings};
use rushlight_fonts::FontOptions;

use self::access::Access;
use self::extractions::Extractions;
use self::idle::IdleStep;
use self::kiosk::{Kiosk, KioskContent};
use self::notices::{Notices, Severity};
use self::presentation::{Presentation, Redraw};
use self::settings_editor::SettingsEditor;
use crate::session::{Confinement, Pane, PaneCommand, PaneId, Program, Session, Shared};
use crate::term::Notification;
use crate::ui::dialogs::Confirm;
use crate::ui::effect::{Effect, Saving};
use crate::ui::input::candidates::Candidates;
use crate::ui::input::clipboard::Clipboard;
use crate::ui::input::keyboard::Keyboard;
use crate::ui::input::screen_keyboard::ScreenKeyboard;
use crate::ui::input::stack::WidgetStack;
use crate::ui::input::touch::Gestures;
use crate::ui::layout::Geometry;
use crate::ui::look::font::{FontChange, FontChoice};
use crate::ui::overlays::settings::picker::{font_picker, scheme_picker};
use crate::ui::tasks::save::report_saving;
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, Message, Widget};
use crate::ui::widgets::standard_widgets;

pub struct Window {
    view: View,
    commands: Commands,
    effects: Vec<Effect>,
    widgets: WidgetStack,
    keyboard: Keyboard,
    gestures: Gestures,
    screen_keyboard: ScreenKeyboard,
    candidates: Candidates,
    clipboard: Clipboard,
    extractions: Extractions,
    settings_editor: SettingsEditor,
    notices: Notices,
    presentation: Presentation,
    access: Access,
}

impl Window {
    /// The `extensions` are widgets beyond those that every window has.
    pub fn new(session: Session, geometry: Geometry, extensions: Vec<Box<dyn Widget>>) -> Self {
        let mut window = Self {
            presentation: Presentation::new(&session),
            access: Access::new(session.now()),
            view: View::new(session, geometry),
            commands: Commands::default(),
            effects: Vec::new(),
            widgets: WidgetStack::new(standard_widgets(extensions)),
            keyboard: Keyboard::default(),
            gestures: Gestures::default(),
            screen_keyboard: ScreenKeyboard::default(),
            candidates: Candidates::default(),
            clipboard: Clipboard::default(),
            extractions: Extractions::default(),
            settings_editor: SettingsEditor::default(),
            notices: Notices::default(),
        };
        let confinement = window.session().confinement();
        if confinement.is_on() {
            window.commands.request(Request::AllowSwitching(confinement == Confinement::Login));
        }
        window.follow_settings(None);
        window
    }

    pub fn session(&self) -> &Session {
        self.view.session()
    }

    /// Changes the session, and follows what comes of that.
    pub fn change_session<T>(&mut self, change: impl FnOnce(&mut Session) -> T) -> T {
        let outcome = change(self.view.session_mut());
        self.settle();
        outcome
    }

    /// The pane's program as the type that it was started as, for the event loop.
    pub fn program_mut<T: Program>(&mut self, id: PaneId) -> Option<&mut T> {
        self.view.session_mut().program_mut(id)
    }

    pub fn programs_mut<T: Program>(&mut self) -> impl Iterator<Item = &mut T> {
        self.view.session_mut().programs_mut()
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

    pub fn settings(&self) -> &Settings {
        self.view.settings()
    }

    pub fn geometry(&self) -> Geometry {
        self.view.geometry()
    }

    pub fn has_focus(&self) -> bool {
        self.view.has_focus()
    }

    pub fn set_geometry(&mut self, geometry: Geometry) {
        self.arrange(geometry);
        self.settle();
    }

    pub fn font_options(&self, scale: f64) -> FontOptions {
        self.view.font().options(self.settings(), scale)
    }

    /// The zoom and any other font that is not the configured one.
    pub fn font_choice(&self) -> &FontChoice {
        self.view.font()
    }

    pub fn set_font_choice(&mut self, font: FontChoice) {
        self.view.set_font(font);
    }

    /// Asks for a window in which a tab's only pane would have that grid.
    pub fn request_grid(&mut self, columns: usize, rows: usize) {
        self.run(Command::ResizeWindow(self.view.layout().size_for_grid(columns, rows)));
    }

    pub fn take_effects(&mut self) -> Vec<Effect> {
        if self.session().confinement().is_on() {
            self.effects.retain(Effect::is_harmless);
        }
        std::mem::take(&mut self.effects)
    }

    /// Applies new settings to everything that is open.
    pub fn configure(&mut self, settings: Settings, scheme: Scheme) {
        let old = self.view.session_mut().configure(settings, scheme);
        self.effects.push(Effect::UpdateFonts);
        self.follow_settings(Some(&old));
    }

    /// There are no `old` settings at the start.
    fn follow_settings(&mut self, old: Option<&Settings>) {
        let color = self.settings().colors.pointer;
        if old.and_then(|old| old.colors.pointer) != color {
            self.commands.request(Request::PointerColor(color.map_or(0xff_ffff, Rgb::to_hex)));
        }
        self.view.follow_settings(old);
        self.widgets.tell(&Message::Configured(old), &self.view, &mut self.commands);
        self.set_geometry(self.view.geometry());
    }

    /// The user has given these keys their present values, which are yet to be saved.
    pub fn settings_chosen(&mut self, keys: &[String]) {
        self.settings_editor.chosen(keys, self.view.session_mut());
    }

    pub fn settings_saved(&mut self, keys: &[String]) {
        self.settings_editor.saved(keys);
    }

    /// Lays a value that is being tried over settings that have just been loaded.
    pub fn keep_trial(&mut self, loaded: &mut Settings) -> Result<(), Error> {
        self.settings_editor.keep_trial(loaded, self.view.settings())
    }

    pub fn pick_font(&mut self, families: Vec<String>) {
        self.run(Command::Open(Box::new(font_picker(families, self.settings()))));
    }

    pub fn pick_scheme(&mut self, key: &'static str, schemes: Vec<Scheme>) {
        self.run(Command::Open(Box::new(scheme_picker(key, schemes, self.settings()))));
    }

    pub fn saved(&mut self, saving: Saving, outcome: io::Result<()>) {
        report_saving(saving, outcome, &self.view, &mut self.commands);
        self.settle();
    }

    pub fn notify(&mut self, text: impl Into<String>) {
        self.show_notice(text.into(), Severity::Note);
    }

    pub fn show_notification(&mut self, pane: PaneId, notification: Notification) {
        self.run(Command::Tell(Message::Undelivered(pane, notification)));
    }

    pub fn hint(&mut self, text: impl Into<String>) {
        self.show_notice(text.into(), Severity::Hint);
    }

    /// Returns false if the window has no room for all the lines.
    pub fn ask_in_full(&mut self, question: Confirm, lines: &[String]) -> bool {
        let Some(question) = question.with_lines(lines, self.view.theme()) else { return false };
        question.open(&self.view, &mut self.commands);
        self.settle();
        true
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.show_notice(text.into(), Severity::Warning);
    }

    /// For a warning at the start, when the user may not be looking yet.
    pub fn warn_at_length(&mut self, text: impl Into<String>) {
        self.show_notice(text.into(), Severity::EarlyWarning);
    }

    fn show_notice(&mut self, text: String, severity: Severity) {
        self.notices.show(text, severity, self.view.now());
        self.redraw_soon();
    }

    /// Takes down a notice that begins with `start`, once it is no longer true.
    pub fn withdraw_notice(&mut self, start: &str) {
        if self.notices.withdraw(start) {
            self.redraw_soon();
        }
    }

    /// The answer to [`Effect::Spawn`].
    pub fn started(&mut self, id: PaneId, program: Box<dyn Program>) {
        self.access.idle_mut().note_output(self.view.now());
        self.change_session(|session| {
            session.with_pane(id, |pane, shared| pane.start(program, shared))
        });
    }

    /// Reads a pane's output, and returns how much was taken. Carry out the effects, and draw if
    /// [`Redraw::Whole`] asks for it, before feeding the rest.
    #[must_use]
    pub fn feed(&mut self, id: PaneId, bytes: &[u8]) -> usize {
        let feed = |pane: &mut Pane, shared: &mut Shared| {
            (pane.feed(bytes, shared), pane.is_shown() && !pane.is_frozen())
        };
        let Some((taken, is_drawn)) = self.view.session_mut().with_pane(id, feed) else {
            return bytes.len();
        };
        self.access.idle_mut().note_output(self.view.now());
        if is_drawn {
            self.presentation.restart_blink(self.view.now());
            // Drawn at a pause, it would show half of the answer to the key.
            let is_echo = taken == bytes.len() && self.keyboard.take_echo(id);
            self.presentation.ask_for(if is_echo { Redraw::Now } else { Redraw::Soon });
        }
        self.run_commands();
        taken
    }

    /// To be called once all of the program's output has been fed.
    pub fn program_ended(&mut self, id: PaneId, code: u8) {
        self.change_session(|session| session.program_ended(id, code));
        // A hidden window gets no frame to do it.
        if self.settings().shell.hold {
            self.presentation.update_title(self.view.session(), &mut self.commands);
            self.run_commands();
        }
    }

    /// Takes in the pictures and frames that have arrived.
    pub fn serve_media(&mut self) {
        let events = self.view.session_mut().serve_media();
        if events.changed {
            for fault in self.view.review_pictures() {
                self.commands.warn(fault);
            }
            self.commands.redraw();
        }
        self.widgets.tell(&Message::Media(&events), &self.view, &mut self.commands);
        self.run_commands();
    }

    pub fn open_kiosk(&mut self, content: KioskContent) {
        self.access.make_kiosk(Kiosk::new(content, self.view.session_mut()));
        self.restart_kiosk();
        self.settle();
    }

    fn restart_kiosk(&mut self) {
        let Some(kiosk) = self.access.kiosk_mut() else { return };
        if let Some(menu) = kiosk.restart(self.view.session_mut(), &mut self.commands) {
            self.widgets.close_overlays(&mut self.view);
            self.widgets.open(Box::new(menu), &mut self.view, &mut self.commands);
        }
        self.reset_view();
    }

    /// A visitor's zoom and keyboard must not stay for the next.
    fn reset_view(&mut self) {
        self.commands.font(FontChange::Reset);
        self.screen_keyboard.reset(&mut self.commands);
        for pane in self.view.session().panes() {
            self.commands.pane(pane.id(), PaneCommand::ScrollTo(u64::MAX));
            self.commands.pane(pane.id(), PaneCommand::Select(None));
        }
    }

    /// Whether something on show moves by itself, unless the desktop has asked for no motion.
    pub fn has_motion(&self) -> bool {
        self.presentation.blink().deadline(&self.view).is_some()
            || self.session().shown().any(|pane| self.view.background_player(pane).is_some())
    }

    /// When [`advance`](Self::advance) next has something to do. At rest there is no deadline.
    pub fn deadline(&self) -> Option<Instant> {
        let view = &self.view;
        let own = [
            self.notices.deadline(),
            view.slides().deadline(),
            self.extractions.is_busy().then_some(view.now()),
            self.clipboard.deadline(),
            self.gestures.deadline(),
            self.screen_keyboard.deadline(),
            self.access.deadline(view.session()),
            self.presentation.blink().deadline(view).filter(|_| !self.is_locked()),
            self.widgets.deadline(view),
        ];
        view.session().panes().map(|pane| pane.deadline(view.now())).chain(own).flatten().min()
    }

    /// Sets the time for events that have been waiting, and leaves what is due to
    /// [`advance`](Self::advance). After a stall they may cancel it: a lifted finger is no long press.
    pub fn set_time(&mut self, now: Instant) {
        if self.deadline().is_some_and(|deadline| deadline <= now) {
            self.redraw_soon();
        }
        self.view.session_mut().set_time(now);
        // Keys that have waited for a paste must still go before these.
        self.clipboard.send_overdue_keys(now, &mut self.commands);
        self.run_commands();
    }

    /// Sets the time, and does what is due. Call it before each batch of output.
    pub fn advance(&mut self, now: Instant) {
        let has_work = self.deadline().is_some_and(|at| at <= now);
        self.view.session_mut().set_time(now);
        if !has_work {
            return;
        }
        self.view.advance();
        self.notices.expire(now);
        self.extractions.read_slice(&self.view, &mut self.commands);
        self.clipboard.send_overdue_keys(now, &mut self.commands);
        self.screen_keyboard.repeat(&self.view, &mut self.commands);
        self.widgets.wake(&mut self.view, &mut self.commands);
        self.run_commands();
        self.gestures.notice_long_press(&self.widgets, &self.view, &mut self.commands);
        self.run_commands();
        self.take_idle_steps();
        self.redraw_soon();
        self.settle();
    }

    fn take_idle_steps(&mut self) {
        while let Some(step) = self.access.take_due(self.view.session()) {
            match step {
                IdleStep::HidePointer => self.view.pointer_mut().is_hidden = true,
                IdleStep::Kill => {
                    for pane in self.view.session().panes().filter(|pane| pane.ended().is_none()) {
                        self.commands.pane(pane.id(), PaneCommand::Kill);
                    }
                }
                IdleStep::Lock => self.effects.push(Effect::Lock),
                IdleStep::ResetView if self.session().focused().is_some() => self.reset_view(),
                // A menu goes back to its first page.
                IdleStep::ResetView | IdleStep::Restart => self.restart_kiosk(),
            }
        }
    }

    /// Ends the work that is done in slices, for when no later turn will come.
    pub fn finish_work(&mut self) {
        self.finish_extractions();
        self.run(Command::Tell(Message::Finish));
    }

    fn finish_extractions(&mut self) {
        while self.extractions.is_busy() {
            self.extractions.read_slice(&self.view, &mut self.commands);
            self.run_commands();
        }
    }
}
