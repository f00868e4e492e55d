//! Opening the process's first window, on a new session or on one that exists, and running it.

use std::io::ErrorKind;
use std::path::Path;
use std::time::{Duration, Instant};

use rushlight_backends::Platform;

use super::blueprint::Blueprint;
use super::capture::Captures;
use super::children::Children;
use super::cli::{BackendName, Cli};
use super::control::{Handover, Instance, own_window};
use super::display::backend_options;
use super::event_loop::App;
use super::failure::{Failure, report};
use super::font_pool::FontPool;
use super::keep::{Attach, Departure, Found, Kept, SavedOrigin, claim};
use super::login::Login;
use super::origin::Origin;
use super::plan::Plan;
use super::program::programs;
use super::services::Services;
use super::signals::Signals;
use super::toplevel::Toplevel;
use crate::session::{Confinement, OnExit, Session};

/// How long a command waits for another that is starting a session of the same name.
const NAME_PATIENCE: Duration = Duration::from_secs(10);

/// Starts what the flags say, unless they name a session that exists.
pub(super) fn start_session(cli: &Cli) -> Result<u8, Failure> {
    let mut children = Children::default();
    let mut named = None;
    let give_up_at = Instant::now() + NAME_PATIENCE;
    while let (Some(name), None) = (&cli.session, &named) {
        if let Some(found) = Found::named(name)? {
            return attach_found(cli, found);
        }
        match Kept::start(Some(name), &mut children) {
            Ok(kept) => named = Some(kept),
            Err(cause) if cause.kind() == ErrorKind::AddrInUse && Instant::now() < give_up_at => {
                std::thread::sleep(Duration::from_millis(10))
            }
            Err(cause) => {
                return Err(Failure::caused(
                    format_args!("cannot start the session {name}"),
                    cause,
                ));
            }
        }
    }

    let login = cli.unattended.login_role.map(Login::join).transpose()?;
    let captures = Captures::check(cli)?;
    let plan = Plan::of(cli)?;
    let mut fonts = FontPool::default();
    let blueprint =
        Blueprint::read(Origin::of(cli), 1.0, &mut fonts)?.confined(cli.unattended.confinement());
    let platform = open_platform(cli, &blueprint)?;
    let mut services = Services::new(platform, fonts, children, login);
    // The screen that is to be saved must stay in this process.
    let mut toplevel = if named.is_none() && cli.output.saves_screen() {
        Toplevel::open(blueprint, &mut services)?
    } else {
        Toplevel::open_first(blueprint, named, &mut services)?
    };
    let signals = Signals::take_over()?;
    let instance = listen_as_instance(cli, toplevel.session());
    // `new-window` names a directory, and its window must show while that does not answer.
    let is_live = services.platform.capabilities().live && services.login.is_none();
    if !is_live || cli.content.directory.is_none() {
        toplevel.preflight_mut().skip_first_panes();
    }
    toplevel.fill(cli, plan, &mut services)?;
    report_login(&mut toplevel, &mut services)?;
    toplevel.callers_mut().add(cli, None);
    App::new(toplevel, services, signals, instance, captures).run()
}

/// `rushlight attach`. The session is `chosen` already if this is not the command's first run.
pub(super) fn attach_session(cli: &Cli, chosen: Option<&Path>) -> Result<u8, Failure> {
    match chosen {
        Some(socket) => show_session(cli, Origin::of(cli), Found::still_at(socket)?),
        None => attach_found(cli, Attach::choose(cli.session.as_ref())?),
    }
}

fn attach_found(cli: &Cli, found: Found) -> Result<u8, Failure> {
    let socket = found.control_socket().and_then(|socket| socket.canonicalize().ok());
    if socket.is_some() && socket == own_window() {
        return Err(Failure::new(format!("this pane is in the session {} already", found.name())));
    }
    if cli.display.backend != Some(BackendName::Headless)
        && let Some(outcome) = Handover::of_own_command(found.socket())
    {
        return outcome;
    }
    show_session(cli, Origin::of(cli), found)
}

/// Takes a session over from an earlier process of ours, whose settings it still has.
pub(super) fn resume_session(cli: &Cli, socket: &Path) -> Result<u8, Failure> {
    let mut origin = Origin::of(cli);
    origin.source_mut().overrides.clear();
    show_session(cli, origin, Found::still_at(socket)?)
}

/// The session is left alone until there is a window to show it in.
fn show_session(cli: &Cli, origin: Origin, found: Found) -> Result<u8, Failure> {
    if !cfg!(feature = "headless") {
        return Err(Failure::caused("cannot attach", "this build has no sessions"));
    }
    let saved = found.window()?;
    let captures = Captures::check(cli)?;
    let mut fonts = FontPool::default();
    let size = saved.geometry.window_size().filter(|_| cli.display.geometry.is_none());
    let blueprint = inherited_blueprint(origin, &saved.origin, &mut fonts)?.with_size(size);
    let platform = rushlight_backends::open(&backend_options(cli, blueprint.settings()))?;
    let login = cli.unattended.login_role.map(|_| Login::rejoin()).transpose()?;
    let mut services = Services::new(platform, fonts, Children::default(), login);
    let mut toplevel = Toplevel::open(blueprint, &mut services)?;
    let signals = Signals::take_over()?;
    if cli.output.saves_screen() {
        toplevel.window_mut().change_session(|session| session.set_on_exit(OnExit::KeepScreen));
    }
    let Some(claim) = claim(found, cli.detached.is_some())? else { return Ok(0) };
    toplevel.resume(claim, cli.socket.clone(), &mut services);
    // Whoever interrupts an attach that has shown nothing yet does not mean to end the programs.
    if let Some(signal) = signals.termination() {
        toplevel.lifetime_mut().depart(Departure::Lost, 128 + signal);
    }
    let instance = listen_as_instance(cli, toplevel.session());
    toplevel.callers_mut().add(cli, None);
    App::new(toplevel, services, signals, instance, captures).run()
}

/// A file that the session's flags have named may have gone, and must not cost the session.
fn inherited_blueprint(
    own: Origin,
    saved: &SavedOrigin,
    fonts: &mut FontPool,
) -> Result<Blueprint, Failure> {
    let mut origin = own.clone();
    origin.inherit(saved);
    let failure = match Blueprint::read(origin.clone(), 1.0, fonts) {
        Ok(blueprint) => return Ok(blueprint),
        Err(failure) => failure,
    };
    report(failure.message);
    origin.source_mut().file = own.source().file.clone();
    Blueprint::read(origin.clone(), 1.0, fonts).or_else(|_| {
        origin
            .source_mut()
            .overrides
            .retain(|it| it.starts_with("security.") || own.source().overrides.contains(it));
        Blueprint::read(origin, 1.0, fonts)
    })
}

fn listen_as_instance(cli: &Cli, session: &Session) -> Option<Instance> {
    // This socket starts programs too, so it goes by the same setting as the one for `ctl`.
    let is_wanted = cli.single_instance
        && !cli.single
        && session.settings().security.control_socket
        && session.capabilities().windows;
    // Of two commands that start together, the second keeps its window to itself.
    is_wanted.then(Instance::listen)?.inspect_err(|cause| log::warn!("{cause}")).ok()
}

/// A fault in the settings stops a window that nobody watches, or whose user could not mend it.
fn open_platform(cli: &Cli, blueprint: &Blueprint) -> Result<Box<dyn Platform>, Failure> {
    let open = || rushlight_backends::open(&backend_options(cli, blueprint.settings()));
    let Some(refusal) = blueprint.refusal() else { return Ok(open()?) };
    if cli.unattended.confinement() == Confinement::None
        && let Ok(platform) = open()
        && platform.capabilities().live
    {
        return Ok(platform);
    }
    Err(refusal)
}

/// Tells the supervisor that this window is up, unless its first pane could not start.
fn report_login(toplevel: &mut Toplevel, services: &mut Services) -> Result<(), Failure> {
    let Some(login) = &mut services.login else { return Ok(()) };
    if toplevel.lifetime().has_ended() {
        return Ok(());
    }
    let terminal = programs(toplevel.session()).find_map(|(_, program)| program.pty().path());
    login.report_ready(terminal, &toplevel.session().settings().shell.term)?;
    login.follow_panes([&*toplevel].into_iter());
    let greeting = login.greeting().replace('\n', "\r\n");
    match toplevel.session().focused_id() {
        Some(pane) => toplevel.feed(pane, greeting.as_bytes(), services),
        None => Ok(()),
    }
}
