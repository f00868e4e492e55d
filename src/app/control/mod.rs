//! The control socket, and `rushlight ctl`, which talks to it.

pub(super) mod address;
mod answer;
mod client;
mod descriptors;
mod forward;
mod instance;
mod launch;
mod on_vt;
mod panes;
mod protocol;
mod screen;
mod server;
mod stand_ins;

use std::collections::VecDeque;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};
use std::time::Instant;

use nix::unistd::Uid;
use rushlight_backends::Request as DisplayRequest;
use rushlight_base::tr;
use rushlight_config::Source;

use self::address::{PANE_VARIABLE, SOCKET_VARIABLE};
use self::answer::{answer, lend_display};
pub(super) use self::client::{Ctl, own_window};
use self::forward::EarlierSockets;
pub(super) use self::forward::Forward;
pub(super) use self::instance::{Instance, Waiter, WindowOrder, order_window};
pub(super) use self::launch::Handover;
pub(super) use self::on_vt::serve as run_on_vt;
pub(super) use self::protocol::json_line;
use self::protocol::{Header, Request};
use self::server::{Answer, Reply, Server};
use self::stand_ins::StandIns;
use super::children::Role;
use super::display::Display;
use super::services::Services;
use crate::pty::Command;
use crate::session::{PaneId, Session};
use crate::ui::Window;

#[derive(Default)]
pub(super) struct Control {
    /// Where the command line wants the socket.
    path: Option<PathBuf>,
    wanted: bool,
    stand_ins: Option<StandIns>,
    server: Option<Server>,
    earlier: EarlierSockets,
    /// Each with its client and that client's user.
    queue: VecDeque<(u64, Uid, Result<Request, String>)>,
    /// The client whose request is still being carried out.
    awaited: Option<(u64, Reply)>,
}

impl Control {
    /// A session that has had the `known` sockets keeps the last, unless one is `chosen`.
    pub(super) fn new(chosen: Option<PathBuf>, known: Vec<PathBuf>) -> Self {
        let path = chosen.or_else(|| known.last().cloned());
        Self { path, earlier: EarlierSockets::new(known), ..Self::default() }
    }

    /// Every socket that a pane's program may have been told of, the newest last.
    pub(super) fn known_paths(&self) -> impl Iterator<Item = &Path> {
        self.earlier.paths().chain(self.socket())
    }

    pub(super) fn socket(&self) -> Option<&Path> {
        self.server.as_ref().map(Server::path)
    }

    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.server.as_ref().map(AsFd::as_fd)
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.server.as_ref()?.deadline()
    }

    pub(super) fn forward_for(&self, pane: PaneId) -> Option<Forward> {
        Some(Forward::new(self.server.as_ref()?.path(), pane))
    }

    /// Leads `ctl` in a program that has moved here to its new pane.
    pub(super) fn redirect(&self, forward: &Forward, pane: PaneId) {
        if let Some(server) = &self.server
            && let Err(cause) = forward.point_to(server.path(), pane)
        {
            log::warn!("ctl will not find the moved pane {}: {cause}", pane.number());
        }
    }

    /// Tells a pane's program how to reach us.
    pub(super) fn set_variables(&self, pane: PaneId, program: &mut Command) {
        if let Some(server) = &self.server {
            program.set_variable(SOCKET_VARIABLE, server.path());
            program.set_variable(PANE_VARIABLE, pane.number().to_string());
        }
        self.stand_ins.iter().for_each(|stand_ins| stand_ins.set_variables(program));
    }

    /// Opens or closes the socket when the settings change. A failure is reported only once.
    pub(super) fn follow_setting(&mut self, session: &Session) -> Result<(), String> {
        let wanted = session.settings().security.control_socket;
        if std::mem::replace(&mut self.wanted, wanted) == wanted {
            return Ok(());
        }
        self.stand_ins = None;
        self.server = None;
        self.queue.clear();
        self.awaited = None;
        if !wanted {
            return Ok(());
        }
        let server = Server::open(self.path.as_deref());
        let server =
            self.server.insert(server.map_err(|cause| format!("no control socket: {cause}"))?);
        // Programs know this path, so the socket comes back there if it is turned off and on.
        self.path = Some(server.path().into());
        self.earlier.lead_to(server.path());
        if session.capabilities().exclusive {
            let made = StandIns::make(server.path(), &session.settings().console.hand_over);
            self.stand_ins = made.map_err(|cause| format!("no automatic handover: {cause}"))?;
        }
        Ok(())
    }

    /// Queues the requests that have come.
    pub(super) fn receive(&mut self, is_readable: bool) {
        if let Some(server) = &mut self.server {
            self.queue.extend(server.requests(is_readable));
        }
    }

    /// Carries out one request, so that a fault is told to the client that caused it. Returns
    /// false if there is none, or if the last one's work is not done.
    pub(super) fn serve_next(
        &mut self,
        window: &mut Window,
        display: &Display,
        source: &Source,
        services: &mut Services,
    ) -> bool {
        let id = display.surface();
        if self.awaited.is_some() && (window.is_busy() || services.is_working_for(id)) {
            return false;
        }
        self.answer_awaited(window);
        let Some(server) = &mut self.server else { return false };
        let Some((client, user, request)) = self.queue.pop_front() else { return false };
        window.take_fault();
        match request.and_then(|request| answer(request, user, window, display, source, services)) {
            Ok(Answer::Later(reply)) => self.awaited = Some((client, reply)),
            Ok(Answer::LoanOnVt) => {
                if let Some(connection) = server.release(client, &Header::Helper) {
                    services.platform.request(id, DisplayRequest::LendVt);
                    match on_vt::start_helper(connection) {
                        Ok(helper) => services.children.add(Role::Borrower, helper),
                        Err(cause) => {
                            window.warn(tr!("Cannot run a program on the VT: {cause}", cause))
                        }
                    }
                }
            }
            outcome => server.answer(client, outcome.unwrap_or_else(Answer::refusal)),
        }
        true
    }

    fn answer_awaited(&mut self, window: &mut Window) {
        if let Some(server) = &mut self.server
            && let Some((client, reply)) = self.awaited.take()
        {
            let answer = match window.take_fault() {
                Some(fault) => Answer::refusal(fault),
                None => Answer::text(reply.take()),
            };
            server.answer(client, answer);
        }
    }

    /// For a window that goes. Its clients must know whether to ask the next owner again.
    pub(super) fn finish(&mut self, window: &mut Window, services: &Services) {
        // A file that is still being written may yet fail.
        if !services.saver.is_busy() {
            self.answer_awaited(window);
        }
        let Some(server) = &mut self.server else { return };
        for (client, ..) in self.queue.drain(..) {
            server.answer(client, Answer::Whole(Header::Unserved, Vec::new()));
        }
    }

    /// Brings the watchers, the socket and the loan of the display up to date.
    pub(super) fn follow(
        &mut self,
        window: &mut Window,
        display: &Display,
        services: &mut Services,
    ) {
        if let Some(server) = &mut self.server {
            server.show_changes(window, Instant::now());
        }
        if let Err(reason) = self.follow_setting(window.session()) {
            window.warn(format!("There is {reason}"));
        }
        let has_borrower = self.server.as_ref().is_some_and(Server::has_borrower);
        lend_display(has_borrower || services.children.has_borrower(), window, display, services);
    }
}
