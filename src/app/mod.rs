//! The program: the one place that knows the backends, the children and the interface.

mod blueprint;
mod callers;
mod capture;
mod children;
mod cli;
#[cfg(feature = "reference")]
mod config;
mod control;
mod desktop;
mod display;
#[cfg(feature = "doctor")]
mod doctor;
mod downloads;
mod ending;
mod eterm;
mod event_loop;
mod failure;
mod first_window;
mod font_pool;
mod heap;
#[cfg(feature = "media")]
mod import;
mod inbox;
#[cfg_attr(not(feature = "input-method"), path = "input_method/absent.rs")]
mod input_method;
mod integration;
mod job_watch;
mod keep;
mod kernel;
#[cfg(any(feature = "input-method", feature = "at-spi"))]
mod key_queue;
#[cfg(feature = "translations")]
mod language;
mod login;
mod narration;
mod origin;
mod pace;
mod plan;
mod preflight;
mod program;
#[cfg_attr(not(feature = "at-spi"), path = "readers/absent.rs")]
mod readers;
mod recorder;
#[cfg(feature = "reference")]
mod reference;
mod saver;
mod seat;
mod service;
mod services;
mod settings;
mod signals;
mod spawn;
mod toplevel;
mod unlock;
mod watch;
mod windows;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use nix::sys::prctl;
use rushlight_config::Scheme;

use self::capture::{Captures, print};
use self::cli::{BackendName, Cli, Task};
use self::control::order_window;
use self::failure::{Failure, report};
use self::first_window::{attach_session, resume_session, start_session};
use self::keep::RESUME_VARIABLE;
use self::login::Login;
use self::plan::Plan;
pub use self::settings::{reload_settings, serve_settings};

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
    let resumed = std::env::var_os(RESUME_VARIABLE).map(PathBuf::from);
    // SAFETY: there is no other thread yet.
    unsafe { std::env::remove_var(RESUME_VARIABLE) };
    parse(all)?.map_or(Ok(0), |cli| run(cli, resumed))
}

/// `None` if the flags only asked for something to be printed.
fn parse(all: Vec<OsString>) -> Result<Option<Cli>, Failure> {
    match eterm::arguments(&all).filter(|_| cfg!(feature = "eterm")) {
        Some(arguments) => eterm::translate(&arguments),
        None => Ok(Some(Cli::parse_from(all).with_one_command())),
    }
}

/// `resumed` is the socket of a session to take over, whatever the flags would start.
fn run(mut cli: Cli, resumed: Option<PathBuf>) -> Result<u8, Failure> {
    #[cfg(feature = "translations")]
    language::load_translation();
    if cli.detached.is_some() {
        cli.display.backend = Some(BackendName::Headless);
    }
    cli.make_named_files_absolute(&std::env::current_dir().unwrap_or_default());
    let cli = &cli;

    if let Some(task) = &cli.task {
        return match task {
            Task::Attach(attach) => attach_session(&attach.flags()?, resumed.as_deref()),
            Task::Sessions(sessions) => sessions.run(),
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
    if cli.output.license || cli.output.list_schemes {
        let text = if cli.output.license {
            include_str!("../../LICENSE").to_owned()
        } else {
            list_schemes()
        };
        return print(&text).map(|()| 0);
    }
    if cli.unlock_helper {
        return unlock::check_password();
    }
    if cli.vt_helper {
        return control::run_on_vt();
    }
    if cli.unattended.login_role.is_some() && resumed.is_none() {
        // The supervisor tells the user, or tries another way.
        return start_session(cli).inspect_err(|failure| Login::report_failure(failure.clone()));
    }
    if let Some(socket) = resumed {
        return resume_session(cli, &socket);
    }
    cli.notices().for_each(report);
    if cli.unattended.getty {
        Captures::check(cli)?;
        Plan::of(cli)?;
        return login::supervise(cli);
    }

    // Reading a layout looks at its directories, which must not hold up the other windows.
    let may_share = cli.single_instance
        && cli.content.layout.is_none()
        && cli.session.is_none()
        && !cli.single
        && cli.eterm.is_none()
        && matches!(cli.display.backend, None | Some(BackendName::Wayland));
    if may_share && let Some(outcome) = order_window(cli.names_job()) {
        return outcome;
    }
    start_session(cli)
}

fn list_schemes() -> String {
    let schemes = Scheme::all().into_iter().filter_map(|scheme| scheme.map_err(report).ok());
    schemes.map(|scheme| scheme.name + "\n").collect()
}
