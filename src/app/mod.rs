//! The program: the one place that knows the backends, the children and the interface.

mod backlog;
mod capture;
mod children;
mod cli;
#[cfg(feature = "reference")]
mod config;
mod control;
mod display;
#[cfg(feature = "doctor")]
mod doctor;
mod downloads;
mod effects;
mod eterm;
mod event_loop;
mod failure;
mod heap;
#[cfg(feature = "media")]
mod import;
mod layout;
mod login;
mod pace;
mod plan;
mod recorder;
#[cfg(feature = "reference")]
mod reference;
mod saver;
mod service;
mod settings;
mod signals;
mod unlock;
mod watch;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use nix::sys::prctl;
use rushlight_backends::Request;
use rushlight_config::{Scheme, Source, download_folder};
use rushlight_media::{Media, Options};

use self::backlog::Backlog;
use self::capture::{check_screenshot_size, print};
use self::children::Children;
use self::cli::{Cli, Task};
use self::control::Control;
use self::display::{Display, StartingFonts};
use self::downloads::Downloads;
use self::failure::{Failure, report};
use self::heap::Heap;
use self::login::Login;
use self::plan::Plan;
use self::recorder::Recorder;
use self::saver::Saver;
use self::service::Service;
pub use self::settings::{reload_settings, serve_settings};
use self::signals::Signals;
use self::unlock::Unlocker;
use self::watch::FileWatch;
use crate::pty::ShownPipe;
use crate::render::render_image;
use crate::term::Terminal;
use crate::ui::{Confinement, KioskContent, Machine, PaneId, Tree, Workspace};

/// Holds a level, such as `debug`. The log never has keys, output or the clipboard's text.
const LOG_VARIABLE: &str = "RUSHLIGHT_LOG";

struct App {
    workspace: Workspace,
    children: Children,
    backlogs: BTreeMap<PaneId, Backlog>,
    control: Control,
    display: Display,
    downloads: Downloads,
    /// What makes another window one of Eterm's, if this is one.
    eterm_arguments: Vec<OsString>,
    heap: Heap,
    /// The first panes are being started.
    is_opening: bool,
    login: Option<Login>,
    recorder: Option<Recorder>,
    saver: Saver,
    service: Service,
    shown_pipe: ShownPipe,
    signals: Signals,
    source: Source,
    unlocker: Option<Unlocker>,
    watch: Option<FileWatch>,
    /// Set once the window is to end.
    outcome: Option<Result<u8, Failure>>,
}

/// Runs the terminal as the command line says.
pub fn main() -> ExitCode {
    env_logger::Builder::new().filter_level(log::LevelFilter::Off).parse_env(LOG_VARIABLE).init();
    log::info!("Rushlight {} starts", env!("CARGO_PKG_VERSION"));
    // By the time of the report the display has been given back, so that it can be read.
    ExitCode::from(start().unwrap_or_else(|failure| {
        report(failure.message);
        failure.code
    }))
}

fn start() -> Result<u8, Failure> {
    let all: Vec<OsString> = std::env::args_os().collect();
    // Another window starts us as /proc/self/exe, and `top` would show that as `exe`.
    if prctl::get_name().is_ok_and(|name| name == c"exe") {
        _ = prctl::set_name(c"rushlight");
    }
    parse(all)?.map_or(Ok(0), |cli| run(&cli))
}

/// `None` if the flags only asked for something to be printed.
fn parse(all: Vec<OsString>) -> Result<Option<Cli>, Failure> {
    match eterm::arguments(&all).filter(|_| cfg!(feature = "eterm")) {
        Some(arguments) => eterm::translate(&arguments),
        None => Ok(Some(Cli::parse_from(all))),
    }
}

fn run(cli: &Cli) -> Result<u8, Failure> {
    if let Some(task) = &cli.task {
        return match task {
            Task::Ctl(ctl) => ctl.run(),
            Task::Launch(handover) => handover.run(),
            #[cfg(feature = "media")]
            Task::Import(import) => import.run(),
            #[cfg(feature = "reference")]
            Task::Config(config) => config.run(),
            #[cfg(feature = "doctor")]
            Task::Doctor(doctor) => doctor.run(),
            #[cfg(feature = "reference")]
            Task::Reference(reference) => reference.run(),
        };
    }
    if cli.license || cli.list_schemes {
        let text =
            if cli.license { include_str!("../../LICENSE").to_owned() } else { list_schemes() };
        return print(&text).map(|()| 0);
    }
    if cli.unlock_helper {
        return unlock::check_password();
    }
    if cli.vt_helper {
        return control::run_on_vt();
    }
    if cli.login_role.is_some() {
        // The supervisor tells the user, or tries another way.
        return show_window(cli).inspect_err(|failure| Login::report_failure(failure.clone()));
    }
    cli.ignored.notices().for_each(report);
    if cli.getty {
        Plan::of(cli)?;
        return login::supervise(cli);
    }
    show_window(cli)
}

fn show_window(cli: &Cli) -> Result<u8, Failure> {
    let login = cli.login_role.map(Login::join).transpose()?;
    let Plan { screenshot, text_dump, layout, menu } = Plan::of(cli)?;

    let mut app = App::new(cli, login)?;
    if screenshot.is_some() {
        check_screenshot_size(app.display.backend.surface().size).map_err(Failure::of_settings)?;
    }
    if screenshot.is_some() || text_dump.is_some() {
        app.workspace.keep_last_screen();
    }
    let shell = app.workspace.settings().shell.clone();
    let workspace = &mut app.workspace;
    match (layout, menu) {
        (Some(layout), _) => layout.open(workspace),
        (_, Some(menu)) => workspace.open_kiosk(KioskContent::Menu(menu)),
        _ if cli.kiosk => {
            workspace.open_kiosk(KioskContent::Program(cli.launch(cli.command.clone())))
        }
        _ if cli.getty => workspace.open_tab(&Tree::Leaf(cli.launch(Vec::new()))),
        _ if let Some(words) = cli.session_command(&shell)? => {
            workspace.open_session(cli.launch(words))
        }
        _ => workspace.open_tab(&cli.launches()),
    }
    app.run_effects();
    app.is_opening = false;
    app.report_login()?;
    app.service = Service::ready(Instant::now());
    let code = app.serve()?;

    if screenshot.is_some() {
        // Output may have resized the window.
        check_screenshot_size(app.display.backend.surface().size)
            .map_err(|message| Failure { message, code: 1 })?;
        app.workspace.finish_markings();
        app.wait_for_pictures()?;
    }
    let screenshot =
        screenshot.map(|to| (to, render_image(app.workspace.scene(), &mut app.display.fonts)));
    let text = || app.workspace.focused_terminal().map(Terminal::screen_text).unwrap_or_default();
    let text_dump = text_dump.map(|to| (to, text()));
    // Writing to a pipe can block, so the display and the signals are given back first.
    app.close().give_back();
    screenshot.map(|(to, image)| to.write_png(&image)).transpose()?;
    text_dump.map(|(to, text)| to.write_text(&text)).transpose()?;
    Ok(code)
}

fn list_schemes() -> String {
    let schemes = Scheme::all().into_iter().filter_map(|scheme| scheme.map_err(report).ok());
    schemes.map(|scheme| scheme.name + "\n").collect()
}

impl App {
    fn new(cli: &Cli, login: Option<Login>) -> Result<Self, Failure> {
        let source = cli.source();
        let mut loaded = source.salvage().map_err(Failure::of_settings)?;
        let fonts = StartingFonts::open(&mut loaded)?;
        let scheme = loaded.settings.scheme().map_err(Failure::of_settings)?;
        // A user needs a terminal to mend the file in. Nobody would read a notice anywhere else.
        let refusal = loaded.faults().first().map(Failure::of_settings);
        if let Some(refusal) = refusal.clone().filter(|_| cli.confinement() != Confinement::None) {
            return Err(refusal);
        }
        let display = match (Display::open(cli, &loaded.settings, fonts), refusal) {
            (Ok(display), _) if display.backend.capabilities().live => display,
            (_, Some(refusal)) => return Err(refusal),
            (opened, None) => opened?,
        };
        loaded.faults().iter().for_each(report);
        let fault_notice = settings::fault_notice(&loaded);
        let settings = loaded.settings;
        let signals =
            Signals::take_over().map_err(|cause| Failure::caused("cannot take signals", cause))?;

        let capabilities = display.backend.capabilities();
        let geometry = display.geometry();
        let grid = (settings.window.columns.into(), settings.window.rows.into());
        let mut workspace =
            Workspace::new(settings, scheme, geometry, capabilities, Instant::now());
        if cli.confinement() != Confinement::None {
            workspace.confine(cli.confinement(), workspace.settings().clone());
        }
        let mut app = Self {
            workspace,
            children: Children::default(),
            backlogs: BTreeMap::new(),
            control: Control::at(cli.socket.clone()),
            display,
            downloads: Downloads::default(),
            eterm_arguments: cli.eterm.iter().flat_map(|it| it.arguments.clone()).collect(),
            heap: Heap::default(),
            is_opening: true,
            login,
            recorder: cli.record.as_deref().map(Recorder::create).transpose()?,
            saver: Saver::new(),
            service: Service::default(),
            shown_pipe: ShownPipe::default(),
            signals,
            source,
            unlocker: None,
            watch: None,
            outcome: None,
        };
        app.set_up_environment();

        match app.follow_control_setting() {
            Err(message) if cli.socket.is_some() => return Err(Failure { message, code: 1 }),
            outcome => outcome.unwrap_or_else(report),
        }
        // The window was asked for at scale 1, and cells do not grow in exact proportion.
        if geometry.surface.scale != 1.0 {
            app.display.update(&mut app.workspace);
            app.workspace.request_grid(grid.0, grid.1);
        }
        if let Some(notice) =
            cli.eterm.as_ref().and_then(|it| it.notice.clone()).filter(|_| capabilities.live)
        {
            app.workspace.warn(notice);
        }
        if let Some(notice) = fault_notice {
            app.workspace.warn_at_length(notice);
        }
        if cli.iconic {
            app.request(Request::Minimize);
        }
        app.run_effects();
        Ok(app)
    }

    /// Ends everything else while the signals are still held.
    fn close(self) -> Signals {
        self.signals
    }

    /// Tells the supervisor that this window is up, unless its first pane could not start.
    fn report_login(&mut self) -> Result<(), Failure> {
        let Some(login) = self.login.as_mut().filter(|_| self.outcome.is_none()) else {
            return Ok(());
        };
        let terminals = self.children.terminals();
        login.report_ready(terminals.first().cloned(), &self.workspace.settings().shell.term)?;
        login.report_panes(terminals);
        let greeting = login.greeting().replace('\n', "\r\n");
        match self.children.ptys.keys().next() {
            Some(&pane) => self.feed(pane, greeting.as_bytes()),
            None => Ok(()),
        }
    }

    /// Takes up what depends on whose window this is.
    fn set_up_environment(&mut self) {
        let refusal = match self.workspace.confinement() {
            Confinement::Login => Some("No pictures before a login"),
            _ => cfg!(not(feature = "media")).then_some("This build shows only sixels"),
        };
        self.workspace.use_media(Media::new(Options { refusal, ..Options::default() }));
        self.workspace.set_machine(Machine {
            host: nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into_owned(),
            home: std::env::home_dir(),
            downloads: download_folder(),
        });
        // The greeter will not be able to read root's files again.
        let is_greeter = self.workspace.confinement() == Confinement::Login;
        if self.display.backend.capabilities().live && !is_greeter {
            let unwatched = |cause: &nix::Error| {
                report(format_args!("edits of the settings will not apply live: {cause}"))
            };
            self.watch = FileWatch::new(&self.source.files()).inspect_err(unwatched).ok();
        }
    }
}
