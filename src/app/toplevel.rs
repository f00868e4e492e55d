//! One window with all that ties it to the world: its surface, its settings file and its socket.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io;
use std::os::fd::AsRawFd;
use std::time::Instant;

use rushlight_backends::{Capabilities, Request, Size, SurfaceId, WindowOptions};
use rushlight_base::tr;
use rushlight_config::{
    Loaded, Motion, Scheme, ScreenReader, Settings, download_folder, expand_home,
};
use rushlight_media::{Media, Options};

use super::children::{Role, hold_spare_descriptors, in_memory};
use super::cli::Cli;
use super::control::{Control, Waiter};
use super::display::{Display, StartingFonts};
use super::failure::{Failure, report};
use super::keep::{Departure, Keeping};
use super::narration::Narration;
use super::origin::Origin;
use super::program::PtyProgram;
use super::recorder::Recorder;
use super::services::{Services, WindowJob};
use super::settings::{fault_notice, reapply_settings, serve_settings};
use super::{kernel, unlock};
use crate::compat::extensions;
use crate::pty::{Command, Pty, SpawnError};
use crate::session::{
    Confinement, Launch, Machine, PaneId, Session, StoreStep, Stored, TransferId,
};
use crate::term::Dimensions;
use crate::ui::{Effect, Window};

pub(super) struct Toplevel {
    pub(super) window: Window,
    pub(super) display: Display,
    pub(super) origin: Origin,
    pub(super) control: Control,
    pub(super) narration: Narration,
    /// It goes to the first pane.
    pub(super) recorder: Option<Recorder>,
    /// The commands that wait for this window's end.
    pub(super) callers: Vec<Caller>,
    /// The first panes are being started.
    pub(super) is_opening: bool,
    /// Received files that are getting their names.
    finishing: Vec<TransferId>,
    /// The helpers that wait for a token, with which they may come to the front.
    launching: VecDeque<Vec<OsString>>,
    /// Set once the window is to end.
    outcome: Option<Result<u8, Failure>>,
    /// It is dropped last, since the next owner may start the moment that it is.
    pub(super) keeping: Keeping,
}

/// A command that has asked for a window.
pub(super) struct Caller {
    /// `None` for the command that has started this process.
    pub(super) waiter: Option<Waiter>,
    /// It has named a job and no session, so it wants the job's code wherever that ends.
    pub(super) follows_job: bool,
}

impl Caller {
    pub(super) fn new(cli: &Cli, waiter: Option<Waiter>) -> Self {
        Self { waiter, follows_job: !cli.content.command.is_empty() && cli.session.is_none() }
    }
}

/// All that a new window needs. Reading it may fail before the display has been touched.
pub(super) struct Blueprint {
    origin: Origin,
    loaded: Loaded,
    fonts: StartingFonts,
    scheme: Scheme,
    pub(super) confinement: Confinement,
    pub(super) activation_token: Option<String>,
    /// In place of the size that the settings ask for.
    pub(super) size: Option<Size>,
    pub(super) monitor: Option<String>,
}

impl Blueprint {
    /// `scale` is the best guess at the window's.
    pub(super) fn read(
        origin: Origin,
        scale: f64,
        pool: &mut super::font_pool::FontPool,
    ) -> Result<Self, Failure> {
        let mut loaded = origin.source.salvage().map_err(Failure::of_settings)?;
        let fonts = StartingFonts::open(&mut loaded, scale, pool)?;
        let scheme = loaded.settings.scheme().map_err(Failure::of_settings)?;
        if !loaded.settings.colors.light_scheme.is_empty()
            && let Err(cause) = loaded.settings.scheme_for_desktop(true)
        {
            loaded.reject("colors.light_scheme", cause);
        }
        Ok(Self {
            origin,
            loaded,
            fonts,
            scheme,
            confinement: Confinement::None,
            activation_token: None,
            size: None,
            monitor: None,
        })
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.loaded.settings
    }

    /// The first fault of the settings file. A window that somebody watches opens anyway, since a
    /// user needs a terminal to mend the file in.
    pub(super) fn refusal(&self) -> Option<Failure> {
        self.loaded.faults().first().map(Failure::of_settings)
    }
}

impl Toplevel {
    /// The window has no pane yet.
    pub(super) fn open(blueprint: Blueprint, services: &mut Services) -> Result<Self, Failure> {
        let Blueprint {
            origin,
            loaded,
            fonts,
            mut scheme,
            confinement,
            activation_token,
            size,
            monitor,
        } = blueprint;
        let is_light = follows_desktop(&loaded.settings, services.platform.capabilities())
            && services.desktop.is_light(true);
        if is_light {
            scheme = loaded.settings.scheme_for_desktop(true).map_err(Failure::of_settings)?;
        }
        let wanted = &loaded.settings.window;
        let grid = (wanted.columns.into(), wanted.rows.into());
        let options = WindowOptions {
            size: size.unwrap_or_else(|| fonts.window_size(&loaded.settings)),
            title: wanted.title.clone(),
            app_id: origin.app_id.clone(),
            fullscreen: wanted.fullscreen,
            maximized: wanted.maximized,
            decorated: wanted.decorations,
            activation_token,
            monitor,
        };
        let display = Display::new(services.platform.open_surface(&options)?, fonts);
        loaded.faults().iter().for_each(report);
        let notice = fault_notice(&loaded);

        let refusal = match confinement {
            Confinement::Login => Some("No pictures before a login"),
            _ => cfg!(not(feature = "media")).then_some("This build shows only sixels"),
        };
        let media = Media::new(Options { refusal, ..Options::default() });
        let capabilities = services.platform.capabilities();
        let mut session =
            Session::new(loaded.settings, scheme, capabilities, confinement, media, Instant::now());
        session.set_machine(Machine {
            host: nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into_owned(),
            home: std::env::home_dir(),
            downloads: download_folder(),
            editor: origin.program(&["VISUAL", "EDITOR"], "vi"),
            pager: origin.program(&["PAGER"], "less"),
            is_light,
            reduces_motion: services.desktop.reduces_motion(),
        });
        let geometry = display.geometry(services.platform.as_ref());
        let mut toplevel = Self {
            window: Window::new(session, geometry, extensions()),
            display,
            origin,
            control: Control::default(),
            narration: Narration::default(),
            recorder: None,
            callers: Vec::new(),
            is_opening: true,
            finishing: Vec::new(),
            launching: VecDeque::new(),
            outcome: None,
            keeping: Keeping::default(),
        };
        toplevel.update_display(services);
        // The window was asked for at scale 1, and cells do not grow in exact proportion.
        if geometry.surface.scale != 1.0 && size.is_none() {
            toplevel.window.request_grid(grid.0, grid.1);
        }
        if let Some(notice) = notice {
            toplevel.window.warn_at_length(notice);
        }
        Ok(toplevel)
    }

    pub(super) fn id(&self) -> SurfaceId {
        self.display.surface()
    }

    /// The first outcome counts.
    pub(super) fn end(&mut self, outcome: Result<u8, Failure>) {
        self.outcome.get_or_insert(outcome);
    }

    pub(super) fn outcome(&self) -> Option<&Result<u8, Failure>> {
        self.outcome.as_ref()
    }

    /// On standard error, and in the window if somebody watches it.
    pub(super) fn tell(&mut self, fault: String) {
        report(&fault);
        if self.window.session().capabilities().live {
            self.window.warn(fault);
        }
    }

    pub(super) fn request(&mut self, request: Request, services: &mut Services) {
        services.platform.request(self.id(), request);
        let extent = services.platform.surface(self.id()).map(|surface| surface.extent());
        if extent != Some(self.window.geometry().surface) {
            self.update_display(services);
        }
    }

    pub(super) fn update_display(&mut self, services: &mut Services) {
        self.display.fix_geometry(self.keeping.fixed_geometry());
        self.display.update(&mut self.window, services.platform.as_ref(), &mut services.fonts);
    }

    /// Tells the window how a step of a received file went, if that file is one of its own.
    pub(super) fn stored(&mut self, transfer: TransferId, outcome: &Stored) {
        let is_finishing = self.finishing.contains(&transfer);
        if is_finishing || self.window.session().is_receiving(transfer) {
            self.window.change_session(|session| session.stored(transfer, outcome.clone()));
        }
        if *outcome != Stored::Part {
            self.finishing.retain(|&it| it != transfer);
        }
    }

    /// Until none is left, since one effect can lead to others.
    pub(super) fn run_effects(&mut self, services: &mut Services) {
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
        match effect {
            Effect::Spawn { pane, launch, size } => self.spawn(pane, launch, size, services),
            Effect::Display(request) => self.request(request, services),
            Effect::UpdateFonts => {
                self.update_display(services);
                self.follow_desktop(services);
            }
            Effect::LendFonts => self.window.lend_fonts(&mut self.display.fonts()),
            Effect::SaveFile(saving) => {
                let path = saving.path.clone();
                if let Err(cause) = services.saver.save(self.id(), saving) {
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
                serve_settings(request, &mut self.origin.source, &mut self.window)
            }
            Effect::RunHelper(words) => self.run_helper(&words, None, None, services),
            Effect::Pipe { words, input } => self.run_helper(&words, Some(&input), None, services),
            Effect::OpenLink(words) if services.platform.capabilities().windows => {
                self.launching.push_back(words);
                self.request(Request::LaunchToken, services);
            }
            Effect::OpenLink(words) => self.run_helper(&words, None, None, services),
            Effect::Notify(pane, notification) => {
                if !services.desktop.notify((self.id(), pane), notification.clone()) {
                    self.window.show_notification(pane, notification);
                }
            }
            Effect::Lock => services.jobs.push((self.id(), WindowJob::Lock)),
            Effect::FocusNextWindow => services.jobs.push((self.id(), WindowJob::FocusNext)),
            Effect::Reboot => self.reboot(services),
            Effect::InputMethod(request) => {
                services.input_method.request(request, &mut self.window)
            }
            Effect::Detach => self.depart(Departure::Detached),
            Effect::Restart => services.jobs.push((self.id(), WindowJob::Restart)),
            Effect::Unlock(answer) => {
                unlock::pass_answer(answer, &mut services.unlocker, &mut self.window)
            }
            Effect::NewWindow { directory } => {
                services.jobs.push((self.id(), WindowJob::Open { directory }))
            }
            Effect::MoveTab { to_new_window } => {
                services.jobs.push((self.id(), WindowJob::MoveTab { to_new_window }))
            }
            Effect::Quit { code } if self.guards_a_shell(services) => {
                self.window.quit_once_unlocked(code)
            }
            Effect::Quit { code } => self.end(Ok(code)),
            Effect::QuitSaying(message) => self.end(Err(Failure { message, code: 0 })),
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

    /// Whether its end would lay bare the shell that it was started from. A login has none.
    pub(super) fn guards_a_shell(&self, services: &Services) -> bool {
        self.window.is_locked()
            && self.window.session().capabilities().exclusive
            && services.login.is_none()
    }

    /// The answer to [`Request::LaunchToken`].
    pub(super) fn launch(&mut self, token: Option<&str>, services: &mut Services) {
        if let Some(words) = self.launching.pop_front() {
            self.run_helper(&words, None, token, services);
        }
    }

    /// Takes the scheme for the desktop's dark or light preference, if the settings have one for each.
    pub(super) fn follow_desktop(&mut self, services: &mut Services) {
        let session = self.window.session();
        if !follows_desktop(session.settings(), session.capabilities()) {
            return;
        }
        let is_light = services.desktop.is_light(false);
        if is_light != session.machine().is_light {
            let machine = Machine { is_light, ..session.machine().clone() };
            self.window.change_session(|session| session.set_machine(machine));
            reapply_settings(&mut self.window);
        }
    }

    /// The desktop is asked about motion and screen readers only once there is a reason to.
    pub(super) fn follow_accessibility(&mut self, services: &mut Services, now: Instant) {
        let settings = &self.window.settings().accessibility;
        let capabilities = self.window.session().capabilities();
        if !capabilities.live {
            return;
        }
        if capabilities.windows && settings.motion == Motion::Auto && self.window.has_motion() {
            services.desktop.watch_motion();
        }
        if cfg!(feature = "at-spi")
            && settings.screen_reader != ScreenReader::Never
            && self.window.session().confinement() != Confinement::Login
        {
            services.desktop.watch_readers(settings.screen_reader == ScreenReader::Always, now);
        }
    }

    fn run_helper(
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
        if self.defers_start(pane, services) {
            return;
        }
        let error = match self.start_program(pane, launch, size, services) {
            Ok(mut program) => {
                log::info!("pane {} has started, at {}x{}", pane.number(), size.columns, size.rows);
                program.recorder = self.recorder.take();
                program.forward = self.control.forward_for(pane);
                self.window.started(pane, Box::new(program));
                return self.equip(pane, services);
            }
            Err(error) => error,
        };
        let failure = Failure { code: error.exit_code(), message: error.to_string() };
        let session = self.window.session();
        if matches!(session.confinement(), Confinement::Kiosk { .. }) {
            report(&failure.message);
        } else if session.panes().len() == 1 || (self.is_opening && !session.capabilities().live) {
            // There is no window left to show the reason in.
            return self.end(Err(failure));
        }
        self.window
            .change_session(|session| session.failed_to_start(pane, failure.message, failure.code));
    }

    fn start_program(
        &mut self,
        pane: PaneId,
        launch: Launch,
        size: Dimensions,
        services: &mut Services,
    ) -> Result<PtyProgram, SpawnError> {
        let directory = launch.directory.or_else(|| self.origin.directory.clone());
        let variables = self.origin.variables.clone();
        let mut command =
            Command::new(&launch.command, directory, self.window.settings(), variables);
        if let Some(login) = &mut services.login {
            login.set_variables(&mut command);
        }
        self.control.set_variables(pane, &mut command);
        let input = launch
            .input
            .map(|text| in_memory(text.as_bytes()))
            .transpose()
            .map_err(SpawnError::Descriptors)?;
        if let Some(file) = &input {
            command
                .read_from(format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd()).into());
            // A pager that quits because the text is short would take its tab with it.
            command.set_variable(
                "LESS",
                [command.inherited("LESS").unwrap_or_default(), " -+F".into()]
                    .into_iter()
                    .collect::<OsString>(),
            );
        }
        super::integration::equip(&mut command, self.window.settings());
        match self.window.session().confinement() {
            // The supervisor uses the greeter's terminal.
            Confinement::Login => return Pty::without_program(&command, size).map(PtyProgram::new),
            Confinement::Kiosk { .. } => command.refuse_flow_control(),
            Confinement::None => {}
        }
        // Only a window's first pane may use up the last descriptors.
        let _spare =
            if self.terminals().is_empty() { Vec::new() } else { hold_spare_descriptors()? };
        let mut program = match self.start_through_keeper(&mut command, size) {
            Some(outcome) => outcome?,
            None => PtyProgram::new(services.children.spawn(&command, size)?),
        };
        program.input = input;
        Ok(program)
    }

    /// Gives a pane's terminal what the settings add to it.
    pub(super) fn equip(&mut self, pane: PaneId, services: &mut Services) {
        let shell = self.window.settings().shell.clone();
        // A kiosk has one pane at a time.
        let is_first =
            pane.number() == 1 || self.window.session().confinement() != Confinement::None;
        let Some(PtyProgram { pty, .. }) = self.window.program_mut(pane) else { return };
        if shell.utmp && services.login.is_none() {
            pty.list_in_utmp();
        }
        let mut faults = Vec::new();
        let mut check = |what: &str, outcome: io::Result<()>| {
            faults.extend(outcome.err().map(|cause| format!("Cannot show {what}: {cause}")))
        };
        if is_first && shell.console_messages {
            check("the console's messages", pty.take_console());
        }
        if is_first && !shell.show_pipe.is_empty() {
            check(&shell.show_pipe, services.shown_pipe.lead(expand_home(&shell.show_pipe), pty));
        }
        for fault in faults {
            self.tell(fault);
        }
    }
}

fn follows_desktop(settings: &Settings, capabilities: Capabilities) -> bool {
    capabilities.windows && !settings.colors.light_scheme.is_empty()
}
