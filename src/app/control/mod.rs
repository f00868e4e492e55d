//! The control socket, and `rushlight ctl`, which talks to it.

pub(super) mod address;
mod client;

mod forward;
mod instance;
mod launch;
mod on_vt;
mod panes;
mod protocol;
mod screen;
mod server;
mod stand_ins;

use std::cell::Cell;
use std::collections::VecDeque;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

use nix::unistd::Uid;
use rushlight_backends::Request as DisplayRequest;
use rushlight_base::tr;
use rushlight_config::Action;

use self::address::{PANE_VARIABLE, SOCKET_VARIABLE};
pub(super) use self::client::{Ctl, own_window};
use self::forward::EarlierSockets;
pub(super) use self::forward::Forward;
pub(super) use self::instance::{Instance, Waiter, WindowOrder, order_window};
pub(super) use self::launch::Handover;
pub(super) use self::on_vt::serve as run_on_vt;
use self::panes::{find_pane, list_panes};
use self::protocol::{Header, Request, json_line};
use self::screen::Snapshot;
use self::server::{Answer, Server};
use self::stand_ins::StandIns;
use super::capture::check_screenshot_size;
use super::children::Role;
use super::services::Services;
use super::settings::try_reload_settings;
use super::toplevel::Toplevel;
use crate::pty::Command;
use crate::render::render_image;
use crate::session::{Confinement, Pane, PaneId, Session};
use crate::ui::Remote;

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
    awaited: Option<u64>,
    /// What that client is to be answered, unless something goes wrong.
    reply: Rc<Cell<String>>,
    display_is_lent: bool,
}

impl Control {
    pub(super) fn set_path(&mut self, path: Option<PathBuf>) {
        self.path = path;
    }

    /// For a session that has had the `known` sockets. It keeps the last, unless one is `chosen`.
    pub(super) fn resume(&mut self, known: Vec<PathBuf>, chosen: Option<PathBuf>) {
        self.path = chosen.or_else(|| known.last().cloned());
        self.earlier = EarlierSockets::new(known);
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
}

impl Toplevel {
    /// Opens or closes the socket when the settings change. A failure is reported only once.
    pub(super) fn follow_control_setting(&mut self) -> Result<(), String> {
        let control = &mut self.control;
        let wanted = self.window.settings().security.control_socket;
        if std::mem::replace(&mut control.wanted, wanted) != wanted {
            let server = wanted.then(|| Server::open(control.path.as_deref())).transpose();
            control.stand_ins = None;
            control.queue.clear();
            control.server = server.map_err(|cause| format!("no control socket: {cause}"))?;
            // Programs know this path, so the socket comes back there if it is turned off and on.
            if let Some(server) = &control.server {
                control.path = Some(server.path().into());
                control.earlier.lead_to(server.path());
            }
            let exclusive = self.window.session().capabilities().exclusive;
            if let Some(server) = control.server.as_ref().filter(|_| exclusive) {
                let made = StandIns::make(server.path(), &self.window.settings().console.hand_over);
                control.stand_ins =
                    made.map_err(|cause| format!("no automatic handover: {cause}"))?;
            }
        }
        Ok(())
    }

    /// To be called after anything that may have changed a screen.
    pub(super) fn serve_control(&mut self, ready: bool, services: &mut Services) {
        let server =
            self.control.server.as_mut().filter(|server| ready || server.must_accept_again());
        self.control.queue.extend(server.map(Server::requests).unwrap_or_default());
        // One at a time, so that a fault is told to the client whose request caused it.
        while self.conclude_request(services)
            && let Some((client, user, request)) = self.control.queue.pop_front()
        {
            self.window.take_fault();
            let answer = request.and_then(|request| self.answer(request, user, services));
            self.control.awaited = matches!(answer, Ok(Answer::Later)).then_some(client);
            self.run_effects(services);
            let refusal = |reason| Answer::Whole(Header::Error(reason), Vec::new());
            let needs_helper = matches!(answer, Ok(Answer::LoanOnVt));
            if let Some(server) = &mut self.control.server {
                server.answer(client, answer.unwrap_or_else(refusal));
            }
            if needs_helper {
                self.start_vt_helper(client, services);
            }
        }
        if let Some(server) = &mut self.control.server {
            server.show_changes(&self.window, Instant::now());
        }
        if let Err(reason) = self.follow_control_setting() {
            self.window.warn(format!("There is {reason}"));
        }
        let has_borrower = self.control.server.as_ref().is_some_and(Server::has_borrower);
        self.lend_display(has_borrower || services.children.has_borrower(), services);
    }

    /// Answers the request that is under way, if its work is done. Returns whether none is left.
    fn conclude_request(&mut self, services: &mut Services) -> bool {
        if self.control.awaited.is_none() {
            return true;
        }
        self.run_effects(services);
        let opens_window = services.openings.iter().any(|opening| opening.asker == self.id());
        if self.window.is_busy()
            || services.saver.is_busy()
            || !services.jobs.is_empty()
            || opens_window
        {
            return false;
        }
        let reply = self.control.reply.take();
        let answer = match self.window.take_fault() {
            Some(fault) => Answer::Whole(Header::Error(fault), Vec::new()),
            None => Answer::Whole(Header::Text { bytes: reply.len() }, reply.into()),
        };
        if let (Some(client), Some(server)) =
            (self.control.awaited.take(), &mut self.control.server)
        {
            server.answer(client, answer);
        }
        true
    }

    fn lend_display(&mut self, lent: bool, services: &mut Services) {
        if std::mem::replace(&mut self.control.display_is_lent, lent) != lent {
            self.window.set_display_lent(lent);
            self.request(DisplayRequest::Lend(lent), services);
        }
    }

    fn start_vt_helper(&mut self, client: u64, services: &mut Services) {
        let Some(connection) = self.control.server.as_mut().and_then(|it| it.release(client))
        else {
            return;
        };
        self.request(DisplayRequest::LendVt, services);
        match on_vt::start_helper(connection) {
            Ok(helper) => services.children.add(Role::Borrower, helper),
            Err(cause) => self.window.warn(tr!("Cannot run a program on the VT: {cause}", cause)),
        }
    }

    fn answer(
        &mut self,
        request: Request,
        user: Uid,
        services: &mut Services,
    ) -> Result<Answer, String> {
        let window = &mut self.window;
        let only_reads = !matches!(
            request,
            Request::Send { .. }
                | Request::Launch { .. }
                | Request::Action { .. }
                | Request::Borrow { .. }
        );
        let is_shut_out = window.is_locked() && !matches!(request, Request::Unlock);
        if is_shut_out
            || (!only_reads && (window.follow_vlock() || services.seat.has_vlock_elsewhere))
        {
            return Err("the window is locked".into());
        }
        let mut body = Vec::new();
        match request {
            Request::List { json } => {
                body = list_panes(window.session(), json);
            }
            Request::Send { pane, text, paste } => {
                let id = find_pane(window.session(), pane)?.id();
                Remote::new(window, user.into()).send(id, text, paste)?;
                return Ok(Answer::Later);
            }
            Request::Text { pane, json } => {
                let pane = find_pane(window.session(), pane)?;
                body = if json {
                    json_line(&Snapshot::of(pane.id(), pane.terminal()))
                } else {
                    pane.terminal().screen_text().into()
                };
            }
            Request::History { pane, only_output } => {
                let reply = Rc::clone(&self.control.reply);
                let id = find_pane(window.session(), pane)?.id();
                Remote::new(window, user.into())
                    .read(id, only_output, move |text| reply.set(text))?;
                return Ok(Answer::Later);
            }
            Request::Launch { pane, axis, launch } => {
                let beside = find_pane(window.session(), pane)?.id();
                let id = Remote::new(window, user.into()).launch(beside, axis, launch)?;
                self.control.reply.set(format!("{}\n", id.number()));
                return Ok(Answer::Later);
            }
            Request::Cursor { pane } => {
                let pane = find_pane(window.session(), pane)?;
                let cursor = Snapshot::of(pane.id(), pane.terminal()).cursor;
                body = format!("{} {}\n", cursor.row, cursor.column).into();
            }
            Request::Watch { pane } => {
                return find_pane(window.session(), pane).map(|_| Answer::Watch { pane });
            }
            Request::Screenshot => {
                check_screenshot_size(window.geometry().surface.size)?;
                let image = render_image(window.scene(), &mut self.display.fonts());
                let header = Header::Pixels { width: image.size.width, height: image.size.height };
                let words: Vec<_> = image.pixels.into_iter().map(u32::to_ne_bytes).collect();
                return Ok(Answer::Whole(header, words.into_flattened()));
            }
            Request::Action { pane, action } => {
                let action = action.parse::<Action>().map_err(|error| error.to_string())?;
                // A kiosk's menu has no pane.
                let has_target = pane.is_some() || window.session().focused_id().is_some();
                let id = has_target
                    .then(|| find_pane(window.session(), pane).map(Pane::id))
                    .transpose()?;
                Remote::new(window, user.into()).perform(id, &action)?;
                return Ok(Answer::Later);
            }
            Request::Open(_) => return Err("this socket opens no windows".into()),
            Request::Borrow { .. } if !window.session().capabilities().exclusive => {}
            Request::Borrow { pane, on_vt } => {
                // What is typed during the loan goes to the focused pane.
                if let Ok(id) = find_pane(window.session(), pane).map(Pane::id) {
                    window.focus(id);
                }
                // The helper has our user, and none of the limits of a kiosk.
                let gets_vt = on_vt
                    && user == Uid::effective()
                    && window.session().confinement() == Confinement::None
                    && !self.control.display_is_lent
                    && on_vt::is_possible();
                self.lend_display(true, services);
                return Ok(if gets_vt { Answer::LoanOnVt } else { Answer::Loan });
            }
            Request::Unlock if !user.is_root() => return Err("only root may unlock".into()),
            Request::Unlock => {
                services.unlocker = None;
                services.jobs.push((self.id(), super::services::WindowJob::Unlock));
                return Ok(Answer::Later);
            }
            Request::Reload => {
                try_reload_settings(&self.origin.source, window)
                    .map_err(|error| error.to_string())?;
                window.change_session(Session::cut_histories);
            }
        }
        Ok(Answer::Whole(Header::Text { bytes: body.len() }, body))
    }
}
