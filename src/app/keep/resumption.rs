//! Taking a session over from its last owner.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use rushlight_backends::Size;
use rushlight_keeper::{Notice, RECORD_KEY, raise_descriptor_limit};

use super::found::{Found, read_record};
use super::kept::Kept;
use super::pane::{KeptPane, key_of};
use super::record::{SavedOrigin, SavedWindow};
use crate::app::failure::{Failure, report};
use crate::app::services::Services;
use crate::app::toplevel::Toplevel;
use crate::app::unlock::own_name;
use crate::session::{OnExit, Pane};

/// A session that is about to be taken over.
pub(in crate::app) struct Resumption {
    found: Found,
    /// As it was before the last owner was told to stop.
    window: SavedWindow,
    /// We are to be its owner without a window.
    is_detached: bool,
}

impl Resumption {
    /// Fails, having harmed nothing, if the session is a newer Rushlight's.
    pub(in crate::app) fn new(found: Found, is_detached: bool) -> Result<Self, Failure> {
        Ok(Self { window: found.window()?, found, is_detached })
    }

    pub(in crate::app) fn origin(&self) -> &SavedOrigin {
        &self.window.origin
    }

    pub(in crate::app) fn window_size(&self) -> Option<Size> {
        self.window.geometry.window_size()
    }

    /// Takes the session from its owner, and shows it in a window, which has no pane yet. Returns
    /// false if we were to own it without a window, and another owner was quicker.
    pub(in crate::app) fn take_over(
        self,
        toplevel: &mut Toplevel,
        socket: Option<PathBuf>,
        services: &mut Services,
    ) -> Result<bool, Failure> {
        let Resumption {
            found: Found { name, socket: address, mut link, .. }, is_detached, ..
        } = self;
        let lost = |cause| Failure::caused(format_args!("cannot attach {name}"), cause);
        link.claim(!is_detached).map_err(lost)?;
        match link.next_notice().map_err(lost)? {
            Notice::Granted => {}
            _ if is_detached => return Ok(false),
            _ => return Err(lost(io::Error::other("it has just ended"))),
        }
        raise_descriptor_limit();
        let mut items = link.items().map_err(lost)?;
        let record = items.remove(&RECORD_KEY).map(|item| item.body).unwrap_or_default();
        let record = read_record(&name, &record)?;
        let saved = record.window;

        let mut kept = Kept::new(name.clone(), address, link, record.summary.started);
        let mut contents = BTreeMap::new();
        for id in saved.session.pane_ids() {
            if let Some(item) = items.remove(&key_of(id)) {
                let (pane, attempts) = KeptPane::open(item).map_err(lost)?;
                contents.insert(id, pane);
                kept.attempts.insert(id, attempts);
            }
        }
        // The last owner was just opening or closing these panes.
        for (&key, _) in items.range(RECORD_KEY..) {
            kept.link.forget(key).map_err(lost)?;
        }
        if is_detached {
            kept.summary.is_left_on_purpose = record.summary.is_left_on_purpose;
            toplevel.keeping.detached = Some(saved.geometry);
            if toplevel.window.settings().shell.hold {
                toplevel.window.change_session(|session| session.set_on_exit(OnExit::Hold));
            }
        }
        if saved.is_locked {
            toplevel.window.lock(own_name());
        }
        toplevel.window.set_font_choice(saved.font);
        toplevel.update_display(services);
        toplevel.control.resume(saved.sockets.into_iter().map(Into::into).collect(), socket);
        toplevel.set_keeper(kept);
        toplevel.window.change_session(|session| session.restore(saved.session, contents));
        toplevel.follow_control_setting().unwrap_or_else(report);
        for id in Vec::from_iter(toplevel.window.session().panes().map(Pane::id)) {
            toplevel.equip(id, services);
        }
        toplevel.postpone_expiry();
        toplevel.is_opening = false;
        Ok(true)
    }
}
