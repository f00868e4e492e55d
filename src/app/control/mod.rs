//! The control socket, and `rushlight ctl`, which talks to it.

mod address;
mod client;
mod launch;
mod on_vt;
mod protocol;
mod screen;
mod server;
mod stand_ins;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Instant;

use nix::unistd::Uid;
use rushlight_backends::Request as DisplayRequest;
use rushlight_config::Action;
use serde_json::json;

use self::address::{PANE_VARIABLE, SOCKET_VARIABLE};
pub(super) use self::client::Ctl;
pub(super) use self::launch::Handover;
pub(super) use self::on_vt::serve as run_on_vt;
use self::protocol::{Header, Request, json_line};
use self::screen::Snapshot;
use self::server::{Answer, Server};
use self::stand_ins::StandIns;
use super::App;
use super::capture::check_screenshot_size;
use super::settings::try_reload_settings;
use crate::pty::Program;
use crate::render::render_image;
use crate::ui::{Confinement, PaneId, PaneSummary};

#[derive(Default)]
pub(super) struct Control {
    /// Where the command line wants the socket.
    path: Option<PathBuf>,
    wanted: bool,
    stand_ins: Option<StandIns>,
    pub(super) server: Option<Server>,
    /// Each with its client and that client's user.
    queue: VecDeque<(u64, Uid, Result<Request, String>)>,
    /// The client whose request is still being carried out.
    awaited: Option<u64>,
    display_is_lent: bool,
}

impl Control {
    pub(super) fn at(path: Option<PathBuf>) -> Self {
        Self { path, ..Self::default() }
    }

    /// Tells a pane's program how to reach us.
    pub(super) fn set_variables(&self, pane: PaneId, program: &mut Program) {
        if let Some(server) = &self.server {
            program.set_variable(SOCKET_VARIABLE, server.path());
            program.set_variable(PANE_VARIABLE, pane.number().to_string());
        }
        self.stand_ins.iter().for_each(|stand_ins| stand_ins.set_variables(program));
    }
}

impl App {
    /// Opens or closes the socket when the settings change. A failure is reported only once.
    pub(super) fn follow_control_setting(&mut self) -> Result<(), String> {
        let control = &mut self.control;
        let wanted = self.workspace.settings().security.control_socket;
        if std::mem::replace(&mut control.wanted, wanted) != wanted {
            let server = wanted.then(|| Server::open(control.path.as_deref())).transpose();
            control.stand_ins = None;
            control.queue.clear();
            control.server = server.map_err(|cause| format!("no control socket: {cause}"))?;
            let exclusive = self.display.backend.capabilities().exclusive;
            if let Some(server) = control.server.as_ref().filter(|_| exclusive) {
                let made =
                    StandIns::make(server.path(), &self.workspace.settings().console.hand_over);
                control.stand_ins =
                    made.map_err(|cause| format!("no automatic handover: {cause}"))?;
            }
        }
        Ok(())
    }

    /// To be called after anything that may have changed a screen.
    pub(super) fn serve_control(&mut self, ready: bool) {
        let server = self.control.server.as_mut().filter(|_| ready);
        self.control.queue.extend(server.map(Server::requests).unwrap_or_default());
        // One at a time, so that a fault is told to the client whose request caused it.
        while self.conclude_request()
            && let Some((client, user, request)) = self.control.queue.pop_front()
        {
            self.workspace.take_fault();
            let answer = request.and_then(|request| self.answer(request, user));
            self.control.awaited = matches!(answer, Ok(Answer::Later)).then_some(client);
            self.run_effects();
            let refusal = |reason| Answer::Whole(Header::Error(reason), Vec::new());
            let needs_helper = matches!(answer, Ok(Answer::LoanOnVt));
            if let Some(server) = &mut self.control.server {
                server.answer(client, answer.unwrap_or_else(refusal));
            }
            if needs_helper {
                self.start_vt_helper(client);
            }
        }
        if let Some(server) = &mut self.control.server {
            server.show_changes(&self.workspace, Instant::now());
        }
        if let Err(reason) = self.follow_control_setting() {
            self.workspace.warn(format!("There is {reason}"));
        }
        let has_borrower = self.control.server.as_ref().is_some_and(Server::has_borrower);
        self.lend_display(has_borrower || self.children.has_borrower());
    }

    /// Answers the request that is under way, if its work is done. Returns whether none is left.
    fn conclude_request(&mut self) -> bool {
        if self.control.awaited.is_none() {
            return true;
        }
        self.run_effects();
        if self.workspace.is_busy() || self.saver.is_busy() {
            return false;
        }
        let header = self.workspace.take_fault().map_or(Header::Text { bytes: 0 }, Header::Error);
        if let (Some(client), Some(server)) =
            (self.control.awaited.take(), &mut self.control.server)
        {
            server.answer(client, Answer::Whole(header, Vec::new()));
        }
        true
    }

    fn lend_display(&mut self, lent: bool) {
        if std::mem::replace(&mut self.control.display_is_lent, lent) != lent {
            self.workspace.set_display_lent(lent);
            self.request(DisplayRequest::Lend(lent));
        }
    }

    fn start_vt_helper(&mut self, client: u64) {
        let Some(connection) = self.control.server.as_mut().and_then(|it| it.release(client))
        else {
            return;
        };
        self.request(DisplayRequest::LendVt);
        match on_vt::start_helper(connection) {
            Ok(helper) => self.children.add_borrower(helper),
            Err(cause) => self.workspace.warn(format!("Cannot run a program on the VT: {cause}")),
        }
    }

    fn answer(&mut self, request: Request, user: Uid) -> Result<Answer, String> {
        let workspace = &mut self.workspace;
        let only_reads = !matches!(
            request,
            Request::Send { .. } | Request::Action { .. } | Request::Borrow { .. }
        );
        let is_shut_out = workspace.is_locked() && !matches!(request, Request::Unlock);
        if is_shut_out || (!only_reads && workspace.follow_vlock()) {
            return Err("the window is locked".into());
        }
        let mut body = Vec::new();
        match request {
            Request::List { json } => {
                let line = if json { pane_as_json } else { pane_as_text };
                body.extend(workspace.pane_summaries().flat_map(line));
            }
            Request::Send { pane, text, paste } => {
                workspace.send_remotely(workspace.find_pane(pane)?.0, text, paste, user.into())?;
                return Ok(Answer::Later);
            }
            Request::Text { pane, json } => {
                let (id, terminal) = workspace.find_pane(pane)?;
                body = match json {
                    true => json_line(&Snapshot::of(id, terminal)),
                    false => terminal.screen_text().into(),
                };
            }
            Request::Cursor { pane } => {
                let (id, terminal) = workspace.find_pane(pane)?;
                let cursor = Snapshot::of(id, terminal).cursor;
                body = format!("{} {}\n", cursor.row, cursor.column).into();
            }
            Request::Watch { pane } => {
                return workspace.find_pane(pane).map(|_| Answer::Watch { pane });
            }
            Request::Screenshot => {
                check_screenshot_size(workspace.geometry().surface.size)?;
                let image = render_image(workspace.scene(), &mut self.display.fonts);
                let header = Header::Pixels { width: image.size.width, height: image.size.height };
                let words: Vec<_> = image.pixels.into_iter().map(u32::to_ne_bytes).collect();
                return Ok(Answer::Whole(header, words.into_flattened()));
            }
            Request::Action { pane, action } => {
                let action = action.parse::<Action>().map_err(|error| error.to_string())?;
                workspace.perform_remotely(workspace.find_pane(pane)?.0, &action, user.into())?;
                return Ok(Answer::Later);
            }
            Request::Borrow { .. } if !self.display.backend.capabilities().exclusive => {}
            Request::Borrow { pane, on_vt } => {
                // What is typed during the loan goes to the focused pane.
                if let Ok((id, _)) = workspace.find_pane(pane) {
                    workspace.focus(id);
                }
                // The helper has our user, and none of the limits of a kiosk.
                let gets_vt = on_vt
                    && user == Uid::effective()
                    && workspace.confinement() == Confinement::None
                    && !self.control.display_is_lent
                    && on_vt::is_possible();
                self.lend_display(true);
                return Ok(if gets_vt { Answer::LoanOnVt } else { Answer::Loan });
            }
            Request::Unlock if !user.is_root() => return Err("only root may unlock".into()),
            Request::Unlock => {
                self.unlocker = None;
                workspace.handle_unlock_event(crate::ui::UnlockEvent::Right);
            }
            Request::Reload => {
                try_reload_settings(&self.source, workspace).map_err(|error| error.to_string())?;
                workspace.cut_histories();
            }
        }
        Ok(Answer::Whole(Header::Text { bytes: body.len() }, body))
    }
}

fn pane_as_text(pane: PaneSummary<'_>) -> Vec<u8> {
    let PaneSummary { number, tab, title, .. } = pane;
    let size = pane.terminal.size();
    let mark = if pane.focused { '*' } else { '-' };
    let title: String = title.chars().filter(|character| !character.is_control()).collect();
    format!("{number}\t{tab}\t{}x{}\t{mark}\t{title}\n", size.columns, size.rows).into()
}

fn pane_as_json(pane: PaneSummary<'_>) -> Vec<u8> {
    json_line(&json!({
        "pane": pane.number,
        "tab": pane.tab,
        "columns": pane.terminal.size().columns,
        "rows": pane.terminal.size().rows,
        "focused": pane.focused,
        "title": pane.title,
        "directory": pane.directory.as_ref().map(|path| path.to_string_lossy()),
        "job": pane.job,
        "ended": pane.ended,
    }))
}
