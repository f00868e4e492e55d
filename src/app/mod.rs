//! The program: the one place that knows the backends, the children and the interface.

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

mod eterm;
mod event_loop;
mod failure;

mod font_pool;
mod heap;
#[cfg(feature = "media")]
mod import;
mod layout;
mod login;
mod origin;
mod output;
mod pace;
mod plan;
mod program;
mod recorder;
#[cfg(feature = "reference")]
mod reference;
mod saver;
mod service;
mod services;
mod settings;
mod signals;
mod start;
mod toplevel;
mod unlock;
mod watch;
mod windows;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use nix::sys::prctl;
use rushlight_backends::Platform;
use rushlight_config::Scheme;

use self::capture::{Captures, print};
use self::cli::{BackendName, Cli, Task};
use self::control::{Instance, order_window};
use self::display::backend_options;
use self::event_loop::App;
use self::failure::{Failure, report};
use self::font_pool::FontPool;
use self::login::Login;
use self::origin::Origin;
use self::plan::Plan;
use self::services::Services;
pub use self::settings::{reload_settings, serve_settings};
use self::signals::Signals;
use self::start::fill_window;
use self::toplevel::{Blueprint, Toplevel};
use crate::session::Confinement;

/// Holds a level, such as `debug`. The log never has keys, output or the clipboard's text.
const LOG_VARIABLE: &str = "RUSHLIGHT_LOG";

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
        Captures::check(cli)?;
        Plan::of(cli)?;
        return login::supervise(cli);
    }
    let may_share = cli.single_instance
        && !cli.single
        && cli.eterm.is_none()
        && matches!(cli.backend, None | Some(BackendName::Wayland));
    if may_share && let Some(outcome) = order_window() {
        return outcome;
    }
    show_window(cli)
}

fn show_window(cli: &Cli) -> Result<u8, Failure> {
    let login = cli.login_role.map(Login::join).transpose()?;
    let captures = Captures::check(cli)?;
    let plan = Plan::of(cli)?;
    let mut fonts = FontPool::default();
    let mut blueprint = Blueprint::read(Origin::of(cli), 1.0, &mut fonts)?;
    blueprint.confinement = cli.confinement();
    blueprint.activation_token = std::env::var("XDG_ACTIVATION_TOKEN").ok();
    let platform = open_platform(cli, &blueprint)?;
    let mut services = Services::new(platform, fonts, login);
    let mut toplevel = Toplevel::open(blueprint, &mut services)?;
    let signals =
        Signals::take_over().map_err(|cause| Failure::caused("cannot take signals", cause))?;

    let mut instance = None;
    if cli.single_instance && !cli.single && services.platform.capabilities().windows {
        // Of two commands that start together, the second keeps its window to itself.
        instance = Instance::listen().inspect_err(|cause| log::warn!("{cause}")).ok();
    }
    fill_window(&mut toplevel, cli, plan, &mut services)?;
    report_login(&mut toplevel, &mut services)?;
    App::new(toplevel, services, signals, instance, captures).run()
}

/// A fault in the settings stops a window that nobody watches, or whose user could not mend it.
fn open_platform(cli: &Cli, blueprint: &Blueprint) -> Result<Box<dyn Platform>, Failure> {
    let open = || rushlight_backends::open(&backend_options(cli, blueprint.settings()));
    let Some(refusal) = blueprint.refusal() else { return Ok(open()?) };
    if cli.confinement() == Confinement::None
        && let Ok(platform) = open()
        && platform.capabilities().live
    {
        return Ok(platform);
    }
    Err(refusal)
}

/// Tells the supervisor that this window is up, unless its first pane could not start.
fn report_login(toplevel: &mut Toplevel, services: &mut Services) -> Result<(), Failure> {
    let (Some(login), None) = (&mut services.login, toplevel.outcome()) else { return Ok(()) };
    login.report_ready(
        toplevel.terminals().into_iter().next(),
        &toplevel.window.settings().shell.term,
    )?;
    login.follow_panes(toplevel);
    let greeting = login.greeting().replace('\n', "\r\n");
    match toplevel.window.session().focused_id() {
        Some(pane) => toplevel.feed(pane, greeting.as_bytes(), services),
        None => Ok(()),
    }
}

fn list_schemes() -> String {
    let schemes = Scheme::all().into_iter().filter_map(|scheme| scheme.map_err(report).ok());
    schemes.map(|scheme| scheme.name + "\n").collect()
}
