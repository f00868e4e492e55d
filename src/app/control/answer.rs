//! What each request of `ctl` does to a window.

use std::rc::Rc;

use nix::unistd::Uid;
use rushlight_backends::Request as DisplayRequest;
use rushlight_config::{Action, Source};

use super::on_vt;
use super::panes::{find_pane, list_panes};
use super::protocol::{Header, Request, json_line};
use super::screen::Snapshot;
use super::server::{Answer, Reply};
use crate::app::display::Display;
use crate::app::services::{Services, WindowJob};
use crate::app::settings::try_reload_settings;
use crate::session::{Confinement, Pane, Session};
use crate::ui::{Remote, Window};

pub(super) fn answer(
    request: Request,
    user: Uid,
    window: &mut Window,
    display: &Display,
    source: &Source,
    services: &mut Services,
) -> Result<Answer, String> {
    let only_reads = !matches!(
        request,
        Request::Send { .. }
            | Request::Launch { .. }
            | Request::Action { .. }
            | Request::Borrow { .. }
    );
    let is_shut_out = window.is_locked() && !matches!(request, Request::Unlock);
    if is_shut_out || (!only_reads && (window.follow_vlock() || services.seat.has_vlock_elsewhere))
    {
        return Err("the window is locked".into());
    }
    let reply = Reply::default();
    match request {
        Request::List { json } => return Ok(Answer::text(list_panes(window.session(), json))),
        Request::Text { pane, json } => {
            let pane = find_pane(window.session(), pane)?;
            let text = if json {
                json_line(&Snapshot::of(pane))
            } else {
                pane.terminal().screen_text().into()
            };
            return Ok(Answer::text(text));
        }
        Request::Cursor { pane } => {
            return Ok(Answer::text(
                Snapshot::of(find_pane(window.session(), pane)?).cursor_line(),
            ));
        }
        Request::Watch { pane } => {
            return find_pane(window.session(), pane).map(|_| Answer::Watch { pane });
        }
        Request::Screenshot => {
            let image = display.screenshot(window)?;
            let header = Header::Pixels { width: image.size.width, height: image.size.height };
            let words: Vec<_> = image.pixels.into_iter().map(u32::to_ne_bytes).collect();
            return Ok(Answer::Whole(header, words.into_flattened()));
        }
        Request::Reload => {
            try_reload_settings(source, window).map_err(|error| error.to_string())?;
            window.change_session(Session::cut_histories);
            return Ok(Answer::text(""));
        }
        Request::Borrow { .. } if !window.session().capabilities().exclusive => {
            return Ok(Answer::text(""));
        }
        Request::Borrow { pane, on_vt } => {
            // What is typed during the loan goes to the focused pane.
            if let Ok(id) = find_pane(window.session(), pane).map(Pane::id) {
                window.focus(id);
            }
            // The helper has our user, and none of the limits of a kiosk.
            let gets_vt = on_vt
                && user == Uid::effective()
                && window.session().confinement() == Confinement::None
                && !window.is_display_lent()
                && on_vt::is_possible();
            lend_display(true, window, display, services);
            return Ok(if gets_vt { Answer::LoanOnVt } else { Answer::Loan });
        }
        Request::Open(_) => return Err("this socket opens no windows".into()),
        Request::Send { pane, text, paste } => {
            let id = find_pane(window.session(), pane)?.id();
            Remote::new(window, user.into()).send(id, text, paste)?;
        }
        Request::History { pane, only_output } => {
            let reply = Rc::clone(&reply);
            let id = find_pane(window.session(), pane)?.id();
            Remote::new(window, user.into()).read(id, only_output, move |text| reply.set(text))?;
        }
        Request::Launch { pane, axis, launch } => {
            let beside = find_pane(window.session(), pane)?.id();
            let id = Remote::new(window, user.into()).launch(beside, axis, launch)?;
            reply.set(format!("{}\n", id.number()));
        }
        Request::Action { pane, action } => {
            let action = action.parse::<Action>().map_err(|error| error.to_string())?;
            // A kiosk's menu has no pane.
            let has_target = pane.is_some() || window.session().focused_id().is_some();
            let id =
                has_target.then(|| find_pane(window.session(), pane).map(Pane::id)).transpose()?;
            Remote::new(window, user.into()).perform(id, &action)?;
        }
        Request::Unlock if !user.is_root() => return Err("only root may unlock".into()),
        Request::Unlock => {
            services.unlocker = None;
            services.jobs.push((display.surface(), WindowJob::Unlock));
        }
    }
    Ok(Answer::Later(reply))
}

pub(super) fn lend_display(
    is_lent: bool,
    window: &mut Window,
    display: &Display,
    services: &mut Services,
) {
    if window.is_display_lent() != is_lent {
        window.set_display_lent(is_lent);
        services.platform.request(display.surface(), DisplayRequest::Lend(is_lent));
    }
}
