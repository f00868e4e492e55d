//! Doing what a window asks of the world outside it.

use std::ffi::OsString;

use rushlight_backends::Request;
use rushlight_base::tr;

use super::Toplevel;
use crate::app::children::Role;
use crate::app::failure::{Failure, report};
use crate::app::keep::Departure;
use crate::app::services::{Services, WindowJob};
use crate::app::settings::{follow_desktop, serve_settings};
use crate::app::spawn::{equip_terminal, start_program};
use crate::app::{kernel, unlock};
use crate::session::{
    Confinement, Launch, Pane, PaneCommand, PaneId, StoreStep, Stored, TransferId,
};
use crate::term::Dimensions;
use crate::ui::Effect;

impl Toplevel {
    /// Tells the window how a step of a received file went, if that file is one of its own.
    pub(in crate::app) fn stored(&mut self, transfer: TransferId, outcome: &Stored) {
        let is_finishing = self.finishing.contains(&transfer);
        if is_finishing || self.window.session().is_receiving(transfer) {
            self.window.change_session(|session| session.stored(transfer, outcome.clone()));
        }
        if *outcome != Stored::Part {
            self.finishing.retain(|&it| it != transfer);
        }
    }

    /// Until none is left, since one effect can lead to others.
    pub(in crate::app) fn run_effects(&mut self, services: &mut Services) {
        loop {
            let effects = self.window.take_effects();
            if effects.is_empty() {
                return;
            }
            for effect in effects {
                self.run_effect(effect, services);
            }
        }
    }

    fn run_effect(&mut self, effect: Effect, services: &mut Services) {
        let id = self.id();
        match effect {
            Effect::Spawn { pane, launch, size } => self.spawn(pane, launch, size, services),
            Effect::Display(request) => self.request(request, services),
            Effect::UpdateFonts => {
                self.update_display(services);
                follow_desktop(&mut self.window, &mut services.desktop);
            }
            Effect::LendFonts => self.window.lend_fonts(&mut self.display.fonts()),
            Effect::SaveFile(saving) => {
                let path = saving.path.clone();
                if let Err(cause) = services.saver.save(id, saving) {
                    self.window.warn(tr!(
                        "Cannot save {path}: {cause}",
                        cause,
                        path = path.display()
                    ));
                }
            }
            Effect::Store(transfer, step) => {
                if step == StoreStep::Finish {
                    self.finishing.push(transfer);
                }
                if let Err(cause) = services.downloads.store(transfer, step) {
                    self.stored(
                        transfer,
                        &Stored::Failed { name: "the file".into(), cause: cause.to_string() },
                    );
                }
            }
            Effect::Settings(request) => {
                serve_settings(request, self.origin.source_mut(), &mut self.window)
            }
            Effect::RunHelper(words) => self.run_helper(&words, None, None, services),
            Effect::Pipe { words, input } => self.run_helper(&words, Some(&input), None, services),
            Effect::OpenLink(words) if services.platform.capabilities().windows => {
                self.launching.push_back(words);
                self.request(Request::LaunchToken, services);
            }
            Effect::OpenLink(words) => self.run_helper(&words, None, None, services),
            Effect::Notify(pane, notification) => {
                if !services.desktop.notify((id, pane), notification.clone()) {
                    self.window.show_notification(pane, notification);
                }
            }
            Effect::Lock => services.jobs.push((id, WindowJob::Lock)),
            Effect::FocusNextWindow => services.jobs.push((id, WindowJob::FocusNext)),
            Effect::Reboot => self.reboot(services),
            Effect::InputMethod(request) => {
                services.input_method.request(request, &mut self.window)
            }
            Effect::Detach => self.lifetime.depart(Departure::Detached, 0),
            Effect::Restart => services.jobs.push((id, WindowJob::Restart)),
            Effect::Unlock(answer) => {
                unlock::pass_answer(answer, &mut services.unlocker, &mut self.window)
            }
            Effect::NewWindow { directory } => {
                services.jobs.push((id, WindowJob::Open { directory }))
            }
            Effect::MoveTab { to_new_window } => {
                services.jobs.push((id, WindowJob::MoveTab { to_new_window }))
            }
            Effect::Quit { code } if self.guards_a_shell(services) => {
                self.window.quit_once_unlocked(code)
            }
            Effect::Quit { code } => self.lifetime.end(Ok(code)),
            Effect::QuitSaying(message) => self.lifetime.end(Err(Failure { message, code: 0 })),
        }
    }

    fn reboot(&mut self, services: &mut Services) {
        if let Some(login) = services.login.as_ref().filter(|login| login.is_greeter()) {
            return login.ask_for_reboot();
        }
        if kernel::signal_init().is_ok() {
            return;
        }
        match kernel::reboot_command() {
            Some(words) => self.run_helper(&words, None, None, services),
            None => self.window.warn(tr!("Ctrl+Alt+Del is turned off on this computer")),
        }
    }

    pub(super) fn run_helper(
        &mut self,
        words: &[OsString],
        input: Option<&[u8]>,
        token: Option<&str>,
        services: &mut Services,
    ) {
        let role = Role::Helper(self.id(), words.first().cloned().unwrap_or_default());
        if let Err(reason) = services.children.run_detached(role, words, input, token) {
            self.window.warn(reason);
        }
    }

    pub(super) fn spawn(
        &mut self,
        pane: PaneId,
        launch: Launch,
        size: Dimensions,
        services: &mut Services,
    ) {
        // A login's supervisor is told of the first pane at once.
        let may_defer = self.session().capabilities().live && services.login.is_none();
        if self.lifetime.defers_start(pane, may_defer, &mut self.window) {
            return;
        }
        let settings = self.window.settings();
        // A kiosk or a login prompt has no other program to go on with.
        if self.session().confinement() == Confinement::None {
            let children = &mut services.children;
            match self.preflight.defers_start(pane, &launch, &self.origin, settings, children) {
                Ok(true) => return,
                Ok(false) => {}
                Err(error) => return self.fail_to_start(pane, error.into()),
            }
        }
        let mut command = self.origin.pane_command(&launch, settings);
        // The keeper must know first, or after a crash the next owner would start it again.
        if self.session().pane(pane).is_some_and(Pane::is_stalled) {
            self.window.change_session(|session| session.apply(pane, PaneCommand::ClearStalled));
            self.update_keeper(false, services);
        }
        if let Some(login) = &mut services.login {
            login.set_variables(&mut command);
        }
        self.control.set_variables(pane, &mut command);
        match start_program(
            command,
            launch.input,
            size,
            &mut self.window,
            &mut self.lifetime,
            services,
        ) {
            Ok(program) => {
                log::info!("pane {} has started, at {}x{}", pane.number(), size.columns, size.rows);
                let is_first = !self.session().panes().any(|it| it.is_starting() && it.id() < pane);
                let program = program
                    .with_recorder(self.recorder.take_if(|_| is_first))
                    .with_forward(self.control.forward_for(pane));
                self.window.started(pane, Box::new(program));
                equip_terminal(pane, &mut self.window, services);
            }
            Err(error) => self.fail_to_start(pane, error.into()),
        }
    }

    fn fail_to_start(&mut self, pane: PaneId, failure: Failure) {
        let session = self.session();
        if matches!(session.confinement(), Confinement::Kiosk { .. }) {
            report(&failure.message);
        } else if session.panes().len() == 1 || (self.is_filling && !session.capabilities().live) {
            // There is no window left to show the reason in.
            return self.lifetime.end(Err(failure));
        }
        self.window
            .change_session(|session| session.failed_to_start(pane, failure.message, failure.code));
    }
}
