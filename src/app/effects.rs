//! Doing what the interface asks for.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

use rushlight_backends::Request;
use rushlight_config::expand_home;

use super::children::Role;
use super::failure::{Failure, report};
use super::{App, serve_settings};
use crate::pty::{MAX_QUEUED_INPUT, Program, Pty};
use crate::term::Dimensions;
use crate::ui::{Confinement, Effect, Launch, PaneId, Stored};

/// Another window would take these from us.
const KEPT_TO_OURSELVES: [&str; 3] =
    ["shell.screen=", "shell.show_pipe=", "shell.console_messages=false"];

impl App {
    /// Until none is left, since one effect can lead to others.
    pub(super) fn run_effects(&mut self) {
        loop {
            let effects = self.workspace.take_effects();
            if effects.is_empty() {
                return;
            }
            effects.into_iter().for_each(|effect| self.run_effect(effect));
        }
    }

    fn run_effect(&mut self, effect: Effect) {
        let ptys = &mut self.children.ptys;
        match effect {
            Effect::Spawn { pane, launch, size } => self.spawn(pane, launch, size),
            Effect::HangUp(pane) => {
                ptys.remove(&pane);
                self.report_panes();
            }
            Effect::Input(pane, bytes) => self.send_input(pane, |pty| pty.send_input(bytes)),
            Effect::Paste { pane, text, bracketed } => {
                self.send_input(pane, |pty| pty.send_paste(text, bracketed))
            }
            Effect::ReplyToJob { pane, job, replies } => {
                if let Some(pty) = ptys.get_mut(&pane) {
                    pty.send_to_job(job, replies);
                }
            }
            Effect::Reply(pane, bytes) => {
                if let Some(pty) = ptys.get_mut(&pane) {
                    pty.send_replies(bytes);
                }
            }
            Effect::LineReply(pane, bytes) => {
                if let Some(pty) = ptys.get_mut(&pane) {
                    pty.send_line_reply(bytes);
                }
            }
            Effect::TransferReply { pane, go_on } => {
                if let Some(pty) = ptys.get_mut(&pane) {
                    pty.send_transfer_reply(go_on);
                }
            }
            Effect::Resize(pane, size) => {
                if let Some(Err(cause)) = ptys.get(&pane).map(|pty| pty.resize(size)) {
                    self.workspace.warn(format!("Cannot tell the program its new size: {cause}"));
                }
            }
            Effect::Display(request) => self.request(request),
            Effect::UpdateFonts => self.display.update(&mut self.workspace),
            Effect::LendFonts => self.workspace.lend_fonts(&mut self.display.fonts),
            Effect::SaveFile(saving) => {
                let path = saving.path.clone();
                if let Err(cause) = self.saver.save(saving) {
                    self.workspace.warn(format!("Cannot save {}: {cause}", path.display()));
                }
            }
            Effect::Store(transfer, step) => {
                if let Err(cause) = self.downloads.store(transfer, step) {
                    let name = "the file".into();
                    let cause = cause.to_string();
                    self.workspace.stored(transfer, Stored::Failed { name, cause });
                }
            }
            Effect::Settings(request) => {
                serve_settings(request, &mut self.source, &mut self.workspace)
            }
            Effect::RunHelper(words) => self.run_helper(&words, None),
            Effect::Pipe { words, input } => self.run_helper(&words, Some(&input)),
            Effect::Signal(pane, number) => {
                if let Some(Err(cause)) = ptys.get(&pane).map(|pty| pty.signal(number)) {
                    self.workspace.warn(format!("Cannot send signal {number}: {cause}"));
                }
            }
            Effect::Lock => self.lock(),
            Effect::Unlock(answer) => self.pass_to_unlocker(answer),
            Effect::QuitSaying(message) => {
                _ = self.outcome.get_or_insert(Err(Failure { message, code: 0 }))
            }
            Effect::NewWindow { directory } => self.open_window(directory),
            // Its end would lay bare the shell that it was started from. A login has none.
            Effect::Quit { code } if self.workspace.is_locked() && self.login.is_none() => {
                self.workspace.quit_once_unlocked(code)
            }
            Effect::Quit { code } => _ = self.outcome.get_or_insert(Ok(code)),
        }
    }

    fn send_input(&mut self, pane: PaneId, send: impl FnOnce(&mut Pty) -> bool) {
        match self.children.ptys.get_mut(&pane).map(send) {
            Some(true) => {}
            Some(false) => self.workspace.warn(format!(
                "Not sent: the program would have over {} MiB of input unread",
                MAX_QUEUED_INPUT >> 20
            )),
            None => self.workspace.fail("the pane's program has ended"),
        }
    }

    fn spawn(&mut self, pane: PaneId, launch: Launch, size: Dimensions) {
        let mut program =
            Program::new(&launch.command, launch.directory, self.workspace.settings());
        self.login.iter().for_each(|login| login.set_variables(&mut program));
        self.control.set_variables(pane, &mut program);
        let confinement = self.workspace.confinement();
        let is_kiosk = matches!(confinement, Confinement::Kiosk { .. });
        if is_kiosk {
            program.refuse_flow_control();
        }
        let started = match confinement {
            Confinement::Login => self.children.open_bare(pane, &program, size),
            _ => self.children.spawn(pane, &program, size),
        };
        match started {
            Ok(probe) => {
                log::info!("pane {} has started, at {}x{}", pane.number(), size.columns, size.rows);
                self.workspace.started(pane, Box::new(probe));
                self.connect(pane);
                self.report_panes();
            }
            Err(error) if is_kiosk => {
                report(&error);
                self.workspace.failed_to_start(pane, error.to_string(), error.exit_code())
            }
            // With no other pane there is no window left to show the reason in.
            Err(error)
                if self.workspace.pane_summaries().count() == 1
                    || (self.is_opening && !self.display.backend.capabilities().live) =>
            {
                self.outcome.get_or_insert(Err(Failure {
                    code: error.exit_code(),
                    message: error.to_string(),
                }));
            }
            Err(error) => {
                self.workspace.failed_to_start(pane, error.to_string(), error.exit_code())
            }
        }
    }

    /// So that the supervisor of a login can list them in `who`.
    fn report_panes(&mut self) {
        if let Some(login) = self.login.as_mut().filter(|_| !self.is_opening) {
            login.report_panes(self.children.terminals());
        }
    }

    /// Gives a new pane's terminal what the settings add to it.
    fn connect(&mut self, pane: PaneId) {
        let Some(pty) = self.children.ptys.get_mut(&pane) else { return };
        let shell = &self.workspace.settings().shell;
        // A kiosk has one pane at a time.
        let is_first = pane.number() == 1 || self.workspace.confinement() != Confinement::None;
        if shell.utmp && self.login.is_none() {
            pty.list_in_utmp();
        }
        let console = (is_first && shell.console_messages)
            .then(|| ("the console's messages", pty.take_console()));
        let pipe = Some(shell.show_pipe.as_str()).filter(|path| is_first && !path.is_empty());
        let pipe = pipe.map(|path| (path, self.shown_pipe.lead(expand_home(path), pty)));
        let fault = |(what, outcome): (&str, io::Result<()>)| {
            Some(format!("Cannot show {what}: {}", outcome.err()?))
        };
        for fault in console.into_iter().chain(pipe).filter_map(fault).collect::<Vec<_>>() {
            self.tell(fault);
        }
    }

    /// On standard error, and in the window if somebody watches it.
    pub(super) fn tell(&mut self, fault: String) {
        report(&fault);
        if self.display.backend.capabilities().live {
            self.workspace.warn(fault);
        }
    }

    pub(super) fn request(&mut self, request: Request) {
        self.display.backend.request(request);
        if self.display.backend.surface() != self.workspace.geometry().surface {
            self.display.update(&mut self.workspace);
        }
    }

    fn run_helper(&mut self, words: &[OsString], input: Option<&[u8]>) {
        self.run_detached(Role::Helper(words.first().cloned().unwrap_or_default()), words, input);
    }

    fn run_detached(&mut self, role: Role, words: &[OsString], input: Option<&[u8]>) {
        if let Err(reason) = self.children.run_detached(role, words, input) {
            self.workspace.warn(reason);
        }
    }

    /// Another process, with our settings.
    fn open_window(&mut self, directory: Option<PathBuf>) {
        // It would have nowhere to say why it cannot start.
        if let Err(error) = self.source.salvage() {
            return self.workspace.warn(format!("Cannot open a window: {error}"));
        }
        // This path still works after an upgrade has replaced the program's file.
        let mut words: Vec<OsString> = vec!["/proc/self/exe".into()];
        words.extend_from_slice(&self.eterm_arguments);
        let flags = [("--current-directory", directory), ("--config", self.source.file.clone())];
        words.extend(
            flags
                .into_iter()
                .filter_map(|(flag, path)| Some([flag.into(), path?.into()]))
                .flatten(),
        );
        let overrides = self.source.overrides.iter().map(String::as_str).chain(KEPT_TO_OURSELVES);
        words.extend(overrides.map(|setting| format!("--set={setting}").into()));
        self.run_detached(Role::Window, &words, None);
    }
}
