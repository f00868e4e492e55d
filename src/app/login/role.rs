//! A window's side of a login: giving up root, and reporting to the supervisor.

use std::ffi::OsString;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::ValueEnum;
use nix::sys::prctl;
use nix::sys::signal::Signal;
use nix::unistd::{User, getppid, setgroups, setresgid, setresuid};
use rushlight_backends::SurfaceId;

use super::channel::{Channel, Report, Session};
use super::machine::device_groups;
use crate::app::failure::Failure;
use crate::app::program::programs;
use crate::app::toplevel::Toplevel;
use crate::pty::Command;
use crate::session::PaneId;

/// The usual id of both the user `nobody` and its group.
const NOBODY: u32 = 65_534;
/// What a window that holds the devices' groups takes from its user's environment. None of these
/// makes a library load code.
const SAFE_PREFIXES: [&str; 13] = [
    "USER",
    "LOGNAME",
    "HOME",
    "SHELL",
    "PATH",
    "LANG",
    "LC_",
    "MAIL",
    "TZ",
    "XDG_",
    "XKB_DEFAULT_",
    "DBUS_SESSION_BUS_ADDRESS",
    "SSH_AUTH_SOCK",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(in crate::app) enum Role {
    Greeter,
    Session,
}

pub(in crate::app) struct Login {
    channel: Channel,
    /// The greeter has none.
    session: Option<Session>,
    reported_panes: Vec<(SurfaceId, PaneId)>,
    has_supervisor: bool,
    has_had_pane: bool,
}

impl Login {
    /// The session's window becomes its user's here, before it reads any file. Call this before
    /// any thread is started.
    pub(in crate::app) fn join(role: Role) -> Result<Self, Failure> {
        let join = || -> io::Result<Self> {
            let mut channel = Channel::to_supervisor()?;
            let mut session = None;
            while role == Role::Session && session.is_none() {
                channel.read()?;
                session = channel.take();
            }
            session.as_ref().map(enter).transpose()?;
            Ok(Self {
                channel,
                session,
                reported_panes: Vec::new(),
                has_supervisor: true,
                has_had_pane: false,
            })
        };
        join().map_err(|cause| Failure::caused("cannot become the user", cause))
    }

    /// For a user's window that has restarted. It is still the supervisor's child, and has the
    /// login's ids and variables already.
    pub(in crate::app) fn rejoin() -> Result<Self, Failure> {
        Ok(Self {
            channel: Channel::to_supervisor().map_err(lost_supervisor)?,
            session: Some(Session::default()),
            reported_panes: Vec::new(),
            has_supervisor: true,
            has_had_pane: true,
        })
    }

    /// A window that has been lent the devices' groups would lose them, and must not read a
    /// session that its user can write.
    pub(in crate::app) fn may_restart(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.device_groups.is_none())
    }

    pub(in crate::app) fn is_greeter(&self) -> bool {
        self.session.is_none()
    }

    /// What to show at the top of the first pane.
    pub(in crate::app) fn greeting(&self) -> &str {
        self.session.as_ref().map_or("", |session| &session.greeting)
    }

    /// Gives a pane all of the session's environment.
    pub(in crate::app) fn set_variables(&mut self, program: &mut Command) {
        if !std::mem::replace(&mut self.has_had_pane, true) {
            program.set_variable("RUSHLIGHT_FIRST_PANE", "1");
        }
        for (name, value) in self.session.iter().flat_map(|session| &session.variables) {
            program.set_variable(name, value);
        }
    }

    /// The greeter gives up root here, now that it has read the settings and has the display.
    pub(in crate::app) fn report_ready(
        &mut self,
        terminal: Option<PathBuf>,
        term: &str,
    ) -> Result<(), Failure> {
        if self.is_greeter() {
            become_nobody().map_err(|cause| Failure::caused("cannot give up root", cause))?;
        }
        let ready = Report::Ready { terminal, term: term.into() };
        self.channel.send(&ready).map_err(lost_supervisor)
    }

    /// Tells the supervisor of the panes whenever they have changed, so that it can list them in `who`.
    pub(in crate::app) fn follow_panes<'a>(
        &mut self,
        windows: impl Iterator<Item = &'a Toplevel> + Clone,
    ) {
        let panes = || {
            windows
                .clone()
                .flat_map(|it| programs(it.session()).map(|(pane, _)| (it.id(), pane.id())))
        };
        if !self.is_greeter() && !panes().eq(self.reported_panes.iter().copied()) {
            self.reported_panes = panes().collect();
            let running = windows.flat_map(|toplevel| programs(toplevel.session()));
            let terminals = running.filter_map(|(_, program)| program.pty().path()).collect();
            // Without a supervisor this window is about to end.
            _ = self.channel.send(&Report::Panes(terminals));
        }
    }

    pub(in crate::app) fn ask_for_reboot(&self) {
        _ = self.channel.send(&Report::CtrlAltDel);
    }

    /// Readable when there are [`kernel_messages`](Self::kernel_messages).
    pub(in crate::app) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.has_supervisor.then(|| self.channel.as_fd())
    }

    pub(in crate::app) fn kernel_messages(&mut self) -> Vec<String> {
        self.has_supervisor = self.channel.read().is_ok();
        std::iter::from_fn(|| self.channel.take()).collect()
    }

    /// For a window that could not start, and so no longer has its `Login`.
    pub(in crate::app) fn report_failure(failure: Failure) {
        _ = Channel::to_supervisor().and_then(|channel| channel.send(&Report::Failed(failure)));
    }
}

fn lost_supervisor(cause: io::Error) -> Failure {
    Failure::caused("lost the login's supervisor", cause)
}

fn enter(session: &Session) -> io::Result<()> {
    assume(session.user, session.group, session.device_groups)?;
    // With the devices' groups it must stay out of its user's reach, as the change of ids has left it.
    let is_ordinary = session.device_groups.is_none();
    if is_ordinary {
        prctl::set_dumpable(true)?;
    }
    let is_safe =
        |name: &OsString| SAFE_PREFIXES.iter().any(|it| name.as_bytes().starts_with(it.as_bytes()));
    for (name, value) in session.variables.iter().filter(|(name, _)| is_ordinary || is_safe(name)) {
        // SAFETY: there is no other thread yet.
        unsafe { std::env::set_var(name, value) };
    }
    // Without a home, `login` starts in / too.
    std::env::set_current_dir(&session.home).or_else(|_| std::env::set_current_dir("/"))
}

fn become_nobody() -> io::Result<()> {
    let nobody = User::from_name("nobody").ok().flatten();
    let (user, group) = nobody.map_or((NOBODY, NOBODY), |it| (it.uid.as_raw(), it.gid.as_raw()));
    match device_groups(group) {
        Ok(devices) => {
            setgroups(&[])?;
            assume(user, group, Some(devices))
        }
        // It could not open the devices again after a switch of VTs.
        Err(_) => Ok(prctl::set_pdeathsig(Signal::SIGTERM)?),
    }
}

/// For good. The devices' groups become the real and the saved group, which no child inherits.
fn assume(user: u32, group: u32, device_groups: Option<[u32; 2]>) -> io::Result<()> {
    let supervisor = getppid();
    let [display, input] = device_groups.unwrap_or([group; 2]);
    setresgid(display.into(), group.into(), input.into())?;
    setresuid(user.into(), user.into(), user.into())?;
    // A change of ids clears this, so it comes last. A hang-up leaves the user's programs running.
    prctl::set_pdeathsig(Signal::SIGHUP)?;
    if getppid() == supervisor { Ok(()) } else { Err(io::Error::other("the supervisor has gone")) }
}
