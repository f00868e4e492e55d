//! How long a window's session lives: the keeper that holds its programs, and why the window ends.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use rushlight_keeper::{Journal, Notice, is_hang_up};

use super::found::orphan_notice;
use super::kept::{Abandoned, Kept};
use super::record::{SavedGeometry, SavedWindow};
use crate::app::children::Children;
use crate::app::control::Control;
use crate::app::failure::{Failure, report, report_in};
use crate::app::origin::Origin;
use crate::app::program::PtyProgram;
use crate::pty::{Command, SpawnError};
use crate::session::{Confinement, Pane, PaneId, Session};
use crate::term::Dimensions;
use crate::ui::Window;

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

#[derive(Default)]
pub(in crate::app) struct Lifetime {
    /// Set once the window is to end.
    outcome: Option<Result<u8, Failure>>,
    departure: Option<Departure>,
    /// Set while the session has no window. Its panes then keep the sizes that they had.
    detached: Option<SavedGeometry>,
    /// A keeper is to be started in the next turn of the event loop.
    is_keeper_due: bool,
    /// The session that it is for, if an earlier keeper has died.
    abandoned: Option<Abandoned>,
    /// Panes whose programs start once the keeper is ready.
    waiting: Vec<PaneId>,
    /// When an orphan is next checked for being idle.
    expires_at: Option<Instant>,
    kept: Option<Kept>,
}

impl Lifetime {
    /// The first outcome counts.
    pub(in crate::app) fn end(&mut self, outcome: Result<u8, Failure>) {
        self.outcome.get_or_insert(outcome);
    }

    /// Ends the window, and leaves the programs running if there is a keeper to hold them.
    pub(in crate::app) fn depart(&mut self, departure: Departure, code: u8) {
        if !self.has_ended() {
            self.departure = Some(departure);
            self.end(Ok(code));
        }
    }

    /// After an accident the programs run on, since nobody has wished to end them.
    pub(in crate::app) fn end_on_signal(&mut self, code: u8, is_accident: bool) {
        if is_accident {
            self.depart(Departure::Lost, code);
        } else {
            self.end(Ok(code));
        }
    }

    pub(in crate::app) fn outcome(&self) -> Option<&Result<u8, Failure>> {
        self.outcome.as_ref()
    }

    pub(in crate::app) fn has_ended(&self) -> bool {
        self.outcome.is_some()
    }

    pub(in crate::app) fn departure(&self) -> Option<Departure> {
        self.departure
    }

    pub(in crate::app) fn stay_detached(&mut self, geometry: SavedGeometry) {
        self.detached = Some(geometry);
    }

    pub(in crate::app) fn is_detached(&self) -> bool {
        self.detached.is_some()
    }

    pub(in crate::app) fn keeper(&self) -> Option<&Kept> {
        self.kept.as_ref()
    }

    pub(in crate::app) fn into_keeper(self) -> Option<Kept> {
        self.kept
    }

    pub(in crate::app) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.kept.as_ref().map(AsFd::as_fd)
    }

    pub(in crate::app) fn deadline(&self) -> Option<Instant> {
        if self.is_keeper_due || (self.kept.is_none() && !self.waiting.is_empty()) {
            return Some(Instant::now());
        }
        self.kept.as_ref()?.deadline().into_iter().chain(self.expires_at).min()
    }

    /// If the keeper could not be started, the window goes on without one.
    pub(in crate::app) fn set_keeper(
        &mut self,
        kept: io::Result<Kept>,
        window: &mut Window,
        origin: &Origin,
    ) {
        match kept {
            Ok(mut kept) => {
                kept.follow_environment(origin);
                window.change_session(|session| session.set_name(Some(kept.name().to_string())));
                self.kept = Some(kept);
            }
            Err(cause) => self.go_on_alone(&cause, window),
        }
    }

    pub(in crate::app) fn start_keeper_soon(&mut self) {
        self.is_keeper_due = true;
    }

    pub(in crate::app) fn start_due_keeper(
        &mut self,
        window: &mut Window,
        origin: &Origin,
        children: &mut Children,
    ) {
        if std::mem::take(&mut self.is_keeper_due) {
            let kept = match self.abandoned.take() {
                Some(abandoned) => abandoned.start_keeper(children),
                None => Kept::start(None, children),
            };
            self.set_keeper(kept, window, origin);
        }
    }

    /// Does something with the keeper. If that fails, the window gets another or goes on alone.
    fn with_keeper<T>(
        &mut self,
        window: &mut Window,
        work: impl FnOnce(&mut Kept, &Session) -> io::Result<T>,
    ) -> Option<T> {
        let cause = match work(self.kept.as_mut()?, window.session()) {
            Ok(outcome) => return Some(outcome),
            Err(cause) => cause,
        };
        if is_hang_up(&cause) && self.kept.as_mut()?.was_ended() {
            return None;
        }
        // With no window to go on in, the programs are safer with what the keeper has already.
        if !is_hang_up(&cause) && (self.departure.is_some() || self.is_detached()) {
            report(format_args!("cannot save the session: {cause}"));
            self.depart(Departure::Lost, 0);
            return None;
        }
        self.abandoned = self.kept.take()?.abandon();
        self.is_keeper_due = self.abandoned.is_some();
        if !self.is_keeper_due {
            self.go_on_alone(&cause, window);
        }
        None
    }

    fn go_on_alone(&mut self, cause: &io::Error, window: &mut Window) {
        // Nobody could ever find it again.
        if self.is_detached() {
            self.end(Ok(1));
        }
        window.change_session(|session| session.set_name(None));
        report_in(window, format!("This window's programs will end with it: {cause}"));
    }

    pub(in crate::app) fn is_keeper_starting(&self) -> bool {
        self.is_keeper_due || self.kept.as_ref().is_some_and(|kept| !kept.is_granted())
    }

    /// Returns once a keeper that has been started can take panes.
    pub(in crate::app) fn await_keeper(&mut self, window: &mut Window) {
        self.await_grant(LONGEST_START, window);
    }

    fn await_grant(&mut self, patience: Duration, window: &mut Window) {
        if self.is_keeper_starting() {
            self.with_keeper(window, |kept, _| kept.notice_within(patience));
        }
    }

    /// Whether the pane's program must wait for the keeper. It is then started later.
    pub(in crate::app) fn defers_start(
        &mut self,
        pane: PaneId,
        may_defer: bool,
        window: &mut Window,
    ) -> bool {
        self.await_grant(if may_defer { START_PATIENCE } else { LONGEST_START }, window);
        let must_wait = self.is_keeper_starting();
        if must_wait {
            self.waiting.push(pane);
        }
        must_wait
    }

    /// The panes whose start was deferred, once they need wait no longer.
    pub(in crate::app) fn take_startable_panes(&mut self) -> Vec<PaneId> {
        if self.is_keeper_starting() { Vec::new() } else { std::mem::take(&mut self.waiting) }
    }

    /// `None` if there is no keeper to start the program.
    pub(in crate::app) fn start_program(
        &mut self,
        command: &mut Command,
        size: Dimensions,
        window: &mut Window,
    ) -> Option<Result<PtyProgram, SpawnError>> {
        self.with_keeper(window, |kept, _| kept.start_program(command, size))
    }

    pub(in crate::app) fn journal(&mut self, id: PaneId) -> Option<&mut Journal> {
        self.kept.as_mut()?.journal(id)
    }

    /// Reads a pane's output into `buffer`, by way of its journal if it has one.
    pub(in crate::app) fn read_output(
        &mut self,
        id: PaneId,
        buffer: &mut [u8],
        window: &mut Window,
    ) -> io::Result<usize> {
        self.with_keeper(window, |kept, session| kept.make_room(id, session));
        let Some(program) = window.program_mut::<PtyProgram>(id) else { return Ok(0) };
        match self.journal(id) {
            Some(journal) => journal.read(buffer, |room| program.pty().read(room)),
            None => program.pty().read(buffer),
        }
    }

    /// Gives the keeper the panes that have changed. Returns whether it needs a new record too.
    pub(in crate::app) fn store_panes(
        &mut self,
        window: &mut Window,
        had_only_output: bool,
    ) -> bool {
        if !cfg!(feature = "headless") || !self.kept.as_ref().is_some_and(Kept::is_granted) {
            return false;
        }
        self.with_keeper(window, Kept::follow_panes) != Some(false) || !had_only_output
    }

    pub(in crate::app) fn store_record(
        &mut self,
        window: &mut Window,
        origin: &Origin,
        control: &Control,
        is_connected: bool,
    ) {
        let is_window = window.session().capabilities().windows;
        let saved = SavedWindow {
            session: window.session().save(),
            origin: origin.save(),
            geometry: self
                .detached
                .unwrap_or_else(|| SavedGeometry::new(window.geometry(), is_window)),
            font: window.font_choice().clone(),
            is_locked: window.is_locked() || window.is_held_by_vlock(),
            sockets: control.known_paths().map(Into::into).collect(),
        };
        let is_shown = !self.is_detached() && self.departure.is_none() && is_connected;
        let is_detaching = self.departure == Some(Departure::Detached);
        self.with_keeper(window, |kept, session| {
            if is_detaching {
                kept.leave_on_purpose();
            }
            kept.store_record(saved, is_shown, control.socket(), session)
        });
    }

    /// The last thing before the session is left to another owner.
    pub(in crate::app) fn hand_over(&mut self, window: &mut Window) {
        self.with_keeper(window, Kept::hand_over);
    }

    /// What the keeper has to say, if anything.
    pub(in crate::app) fn next_notice(
        &mut self,
        is_readable: bool,
        window: &mut Window,
    ) -> Option<Notice> {
        if !is_readable && !self.kept.as_ref()?.has_notice() {
            return None;
        }
        let notice = self.with_keeper(window, |kept, _| kept.notice_within(Duration::ZERO))??;
        if let Notice::Ended { .. } = notice {
            self.kept = None;
        }
        Some(notice)
    }

    /// To be called at any sign of life in a session without a window.
    pub(in crate::app) fn postpone_expiry(&mut self, session: &Session) {
        if self.is_detached() && self.kept.as_ref().is_some_and(Kept::is_orphan) {
            let seconds = session.settings().session.orphan_timeout;
            self.expires_at =
                (seconds > 0).then(|| session.now() + Duration::from_secs(seconds.into()));
        }
    }

    pub(in crate::app) fn expire_if_idle(&mut self, session: &Session) {
        if self.expires_at.is_some_and(|at| at <= session.now()) {
            if session.panes().filter_map(Pane::processes).all(|it| it.work().is_empty()) {
                self.end(Ok(0));
            }
            self.postpone_expiry(session);
        }
    }

    /// Says if another session has lost its window.
    pub(in crate::app) fn mention_orphans(&self, window: &mut Window) {
        if window.session().capabilities().live
            && window.session().confinement() == Confinement::None
            && let Some(notice) = orphan_notice(self.kept.as_ref().map(Kept::name))
        {
            window.hint(notice);
        }
    }
}
