//! How a window starts its programs through a keeper, keeps that up to date, and leaves its session.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use rushlight_keeper::{Notice, is_hang_up};

use super::SessionName;
use super::kept::Kept;
use super::record::{SavedGeometry, SavedWindow, Summary};

use crate::app::failure::report;
use crate::app::login::own_vt;

use crate::app::program::PtyProgram;
use crate::app::services::Services;
use crate::app::toplevel::Toplevel;
use crate::app::unlock::own_name;
use crate::pty::{Command, ExitWatch, Pty, SpawnError};
use crate::session::{Pane, PaneId, Session};
use crate::term::Dimensions;
use crate::ui::Geometry;

/// A new keeper is usually ready within this. One that waits for systemd must not hold up the
/// first frame, so its programs start later.
const START_PATIENCE: Duration = Duration::from_millis(3);

const LONGEST_START: Duration = Duration::from_secs(5);

/// Why a window ends and leaves its programs running.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::app) enum Departure {
    Detached,
    /// Another process has attached the session.
    Taken,
    Restart,
    /// The display or the login has gone.
    Lost,
}

/// The part of a window's state that concerns its keeper.
#[derive(Default)]
pub(in crate::app) struct Keeping {
    pub(in crate::app) departure: Option<Departure>,
    /// Set while the session has no window. Its panes then keep the sizes that they had.
    pub(super) detached: Option<SavedGeometry>,
    /// The keeper is to be started in the next turn of the event loop.
    is_postponed: bool,
    /// Panes whose programs start once the keeper is ready.
    waiting: Vec<PaneId>,
    /// When an orphan is next checked for being idle.
    expires_at: Option<Instant>,
    /// The session of a keeper that has died, until another has been started for it.
    bereft: Option<(SessionName, Summary)>,
    pub(in crate::app) kept: Option<Kept>,
}

impl Keeping {
    pub(in crate::app) fn postpone_start(&mut self) {
        self.is_postponed = true;
    }

    pub(in crate::app) fn is_detached(&self) -> bool {
        self.detached.is_some()
    }

    /// The geometry to keep, whatever the surface has.
    pub(in crate::app) fn fixed_geometry(&self) -> Option<Geometry> {
        self.detached.map(SavedGeometry::geometry)
    }

    pub(in crate::app) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.kept.as_ref()?.link.as_fd())
    }

    pub(in crate::app) fn deadline(&self) -> Option<Instant> {
        if self.is_postponed
            || self.bereft.is_some()
            || (self.kept.is_none() && !self.waiting.is_empty())
        {
            return Some(Instant::now());
        }
        self.kept.as_ref()?.deadline().into_iter().chain(self.expires_at).min()
    }
}

impl Toplevel {
    pub(in crate::app) fn set_keeper(&mut self, mut kept: Kept) {
        kept.follow_environment(&self.origin);
        self.window.change_session(|session| session.set_name(Some(kept.name().to_string())));
        self.keeping.kept = Some(kept);
    }

    /// Does something with the keeper. If that fails, the window goes on without one.
    fn with_keeper<T>(
        &mut self,
        work: impl FnOnce(&mut Kept, &Session) -> io::Result<T>,
    ) -> Option<T> {
        let cause = match work(self.keeping.kept.as_mut()?, self.window.session()) {
            Ok(outcome) => return Some(outcome),
            Err(cause) => cause,
        };
        if is_hang_up(&cause) && self.keeping.kept.as_mut()?.link.was_ended() {
            return None;
        }
        // With no window to go on in, the programs are safer with what the keeper has already.
        if !is_hang_up(&cause) && (self.keeping.departure.is_some() || self.keeping.is_detached()) {
            report(format_args!("cannot save the session: {cause}"));
            self.depart(Departure::Lost);
            return None;
        }
        self.keeping.bereft = self.keeping.kept.take()?.abandon();
        if self.keeping.bereft.is_none() {
            self.go_on_alone(&cause);
        }
        None
    }

    pub(in crate::app) fn go_on_alone(&mut self, cause: &io::Error) {
        // Nobody could ever find it again.
        if self.keeping.is_detached() {
            self.end(Ok(1));
        }
        self.window.change_session(|session| session.set_name(None));
        self.tell(format!("This window's programs will end with it: {cause}"));
    }

    fn start_postponed_keeper(&mut self, services: &mut Services) {
        if std::mem::take(&mut self.keeping.is_postponed) {
            match Kept::start(None, &mut services.children) {
                Ok(kept) => self.set_keeper(kept),
                Err(cause) => self.go_on_alone(&cause),
            }
        }
    }

    fn replace_keeper(&mut self, services: &mut Services) {
        let Some((name, summary)) = self.keeping.bereft.take() else { return };
        match Kept::start(Some(&name), &mut services.children) {
            Ok(mut kept) => {
                kept.summary = summary;
                self.set_keeper(kept);
            }
            Err(cause) => self.go_on_alone(&cause),
        }
    }

    /// Whether the pane's program must wait for the keeper. It is then started later.
    pub(in crate::app) fn defers_start(&mut self, pane: PaneId, services: &Services) -> bool {
        let may_defer = self.window.session().capabilities().live && services.login.is_none();
        self.await_grant(if may_defer { START_PATIENCE } else { LONGEST_START });
        let must_wait = self.keeping.is_postponed
            || self.keeping.kept.as_ref().is_some_and(|kept| !kept.is_granted());
        if must_wait {
            self.keeping.waiting.push(pane);
        }
        must_wait
    }

    /// Returns once the keeper can take panes.
    pub(in crate::app) fn await_keeper(&mut self, services: &mut Services) {
        self.start_postponed_keeper(services);
        self.await_grant(LONGEST_START);
    }

    fn await_grant(&mut self, patience: Duration) {
        if self.keeping.kept.as_ref().is_some_and(|kept| !kept.is_granted()) {
            self.with_keeper(|kept, _| kept.link.notice_within(patience));
        }
    }

    /// `None` if there is no keeper to start the program.
    pub(in crate::app) fn start_through_keeper(
        &mut self,
        command: &mut Command,
        size: Dimensions,
    ) -> Option<Result<PtyProgram, SpawnError>> {
        self.keeping.kept.as_ref()?.set_variables(command);
        let prepared = command
            .resolve_for_another_parent()
            .and_then(|it| Ok((it, Pty::without_program(command, size)?)));
        let (program, mut pty) = match prepared {
            Ok(prepared) => prepared,
            Err(error) => return Some(Err(error)),
        };
        Some(match self.with_keeper(|kept, _| kept.link.spawn(&program, pty.slave()))? {
            Ok((pid, exit)) => {
                pty.set_pid(pid);
                let mut started = PtyProgram::new(pty);
                started.exit = Some(ExitWatch::new(exit));
                Ok(started)
            }
            Err(cause) if cause.raw_os_error() == Some(Errno::EMFILE as i32) => {
                Err(SpawnError::Descriptors(cause))
            }
            Err(cause) => Err(SpawnError::Program { program: program.path, cause }),
        })
    }

    /// Reads a pane's output into `buffer`, by way of its journal if it has one.
    pub(in crate::app) fn read_output(
        &mut self,
        id: PaneId,
        buffer: &mut [u8],
    ) -> io::Result<usize> {
        self.with_keeper(|kept, session| kept.make_room(id, session));
        let Some(program) = self.window.program_mut::<PtyProgram>(id) else { return Ok(0) };
        match self.keeping.kept.as_mut().and_then(|kept| kept.journal(id)) {
            Some(journal) => journal.read(buffer, |room| program.pty.read(room)),
            None => program.pty.read(buffer),
        }
    }

    /// Brings what the keeper holds up to date. After a turn that had only output, the record is
    /// made anew only if a pane says that it has changed.
    pub(in crate::app) fn update_keeper(&mut self, had_only_output: bool, services: &Services) {
        if !cfg!(feature = "headless") || !self.keeping.kept.as_ref().is_some_and(Kept::is_granted)
        {
            return;
        }
        if self.with_keeper(Kept::follow_panes) == Some(false) && had_only_output {
            return;
        }
        let capabilities = self.window.session().capabilities();
        let window = SavedWindow {
            session: self.window.session().save(),
            origin: self.origin.save(),
            geometry: self.keeping.detached.unwrap_or_else(|| {
                SavedGeometry::new(self.window.geometry(), capabilities.windows)
            }),
            font: self.window.font_choice().clone(),
            is_locked: self.window.is_locked() || self.window.is_held_by_vlock(),
            sockets: self.control.known_paths().map(Into::into).collect(),
        };
        let is_shown = !self.keeping.is_detached()
            && self.keeping.departure.is_none()
            && services.platform.is_connected();
        let socket = self.control.socket().map(Into::into);
        let is_detaching = self.keeping.departure == Some(Departure::Detached);
        self.with_keeper(|kept, session| {
            let summary = &mut kept.summary;
            if is_shown != summary.place.is_some() {
                summary.place = is_shown.then(|| place(session));
            }
            summary.is_left_on_purpose |= is_detaching;
            summary.socket = socket;
            kept.store_record(window, session)
        });
    }

    /// Hears what the keeper has to say, and does what is due.
    pub(in crate::app) fn serve_keeper(&mut self, is_readable: bool, services: &mut Services) {
        if is_readable || self.keeping.kept.as_ref().is_some_and(|kept| kept.link.has_notice()) {
            let notice =
                self.with_keeper(|kept, _| kept.link.notice_within(Duration::ZERO)).flatten();
            // A vlock guards this console only for as long as its pane is here.
            if matches!(notice, Some(Notice::Yield | Notice::Ended { .. }))
                && self.window.follow_vlock()
            {
                self.window.lock(own_name());
            }
            match notice {
                Some(Notice::Yield) if self.guards_a_shell(services) => self.vacate(0, services),
                Some(Notice::Yield) => self.depart(Departure::Taken),
                Some(Notice::Ended { code }) => {
                    self.keeping.kept = None;
                    if self.guards_a_shell(services) {
                        self.vacate(code, services);
                    } else {
                        self.end(Ok(code));
                    }
                }
                Some(Notice::Granted | Notice::Refused) | None => {}
            }
        }
        self.start_postponed_keeper(services);
        self.replace_keeper(services);
        self.start_waiting_panes(services);
        let session = self.window.session();
        if self.keeping.expires_at.is_some_and(|at| at <= session.now()) {
            if session.panes().filter_map(Pane::processes).all(|it| it.work().is_empty()) {
                self.end(Ok(0));
            }
            self.postpone_expiry();
        }
    }

    fn start_waiting_panes(&mut self, services: &mut Services) {
        if self.keeping.kept.as_ref().is_none_or(Kept::is_granted) {
            for id in std::mem::take(&mut self.keeping.waiting) {
                if let Some(pane) = self.window.session().pane(id).filter(|pane| pane.is_starting())
                {
                    self.spawn(id, pane.launch().clone(), pane.terminal().size(), services);
                }
            }
        }
    }

    /// To be called at any sign of life in a session without a window.
    pub(in crate::app) fn postpone_expiry(&mut self) {
        if self.keeping.is_detached() && self.keeping.kept.as_ref().is_some_and(Kept::is_orphan) {
            let seconds = self.window.settings().session.orphan_timeout;
            let now = self.window.session().now();
            self.keeping.expires_at =
                (seconds > 0).then(|| now + Duration::from_secs(seconds.into()));
        }
    }

    /// Ends the window, and leaves the programs running if there is a keeper to hold them.
    pub(in crate::app) fn depart(&mut self, departure: Departure) {
        if self.outcome().is_none() {
            self.keeping.departure = Some(departure);
            self.end(Ok(0));
        }
    }

    /// Gives up the panes, and stays as nothing but a lock.
    fn vacate(&mut self, code: u8, services: &mut Services) {
        let kept = self.hand_over(services);
        self.control = Default::default();
        self.window.change_session(Session::clear);
        self.window.quit_once_unlocked(code);
        self.keeping.departure = None;
        drop(kept);
    }

    /// Saves all for the next owner. Returns the tie to the keeper, which must be left only once
    /// this window's sockets have gone.
    pub(in crate::app) fn hand_over(&mut self, services: &mut Services) -> Option<Kept> {
        // A window that has only just opened has given its keeper nothing yet.
        if self.keeping.is_postponed || !self.keeping.waiting.is_empty() {
            self.await_keeper(services);
            self.start_waiting_panes(services);
        }
        self.keeping.departure.get_or_insert(Departure::Taken);
        self.window.change_session(|session| session.stop_transfers("the window has gone"));
        self.run_effects(services);
        self.update_keeper(false, services);
        self.with_keeper(Kept::hand_over);
        for program in self.window.programs_mut::<PtyProgram>() {
            // The link on disk belongs to the program, which goes on.
            std::mem::forget(program.forward.take());
        }
        self.keeping.kept.take()
    }
}

/// Where a session is shown, in the words of `rushlight sessions`.
fn place(session: &Session) -> String {
    let capabilities = session.capabilities();
    if capabilities.exclusive {
        own_vt().map_or("the console".into(), |number| format!("tty{number}"))
    } else if capabilities.live {
        std::env::var("WAYLAND_DISPLAY").unwrap_or_else(|_| "Wayland".into())
    } else {
        "headless".into()
    }
}
