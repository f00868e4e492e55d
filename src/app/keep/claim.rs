//! Taking a session over from its last owner.

use std::collections::BTreeMap;
use std::io;

use rushlight_keeper::{Notice, RECORD_KEY, raise_descriptor_limit};

use super::found::{Found, read_record};
use super::kept::Kept;
use super::pane::{KeptPane, key_of};
use super::record::SavedWindow;
use crate::app::control::address::remove_if_left_by;
use crate::app::failure::Failure;
use crate::session::{PaneContents, PaneId};

/// A session that is ours now, and has yet to be shown.
pub(in crate::app) struct Claim {
    pub(in crate::app) kept: Kept,
    pub(in crate::app) saved: SavedWindow,
    pub(in crate::app) contents: BTreeMap<PaneId, PaneContents>,
    /// We are to be its owner without a window.
    pub(in crate::app) is_detached: bool,
}

/// Waits until the last owner has let go. Returns `None` if we were to own the session without a
/// window, and another owner was quicker.
pub(in crate::app) fn claim(found: Found, is_detached: bool) -> Result<Option<Claim>, Failure> {
    let name = found.name().clone();
    let socket = found.socket().to_owned();
    let mut link = found.into_link();
    let lost = |cause| Failure::caused(format_args!("cannot attach {name}"), cause);
    link.claim(!is_detached).map_err(lost)?;
    match link.next_notice().map_err(lost)? {
        Notice::Granted => {}
        _ if is_detached => return Ok(None),
        _ => return Err(lost(io::Error::other("it has just ended"))),
    }
    raise_descriptor_limit();
    let mut items = link.items().map_err(lost)?;
    let record = items.remove(&RECORD_KEY).map(|item| item.body).unwrap_or_default();
    let record = read_record(&name, &record)?;
    if let Some(socket) = &record.summary.socket {
        remove_if_left_by(socket.as_ref(), record.summary.owner);
    }

    let mut contents = BTreeMap::new();
    let mut attempts = BTreeMap::new();
    for id in record.window.session.pane_ids() {
        if let Some(item) = items.remove(&key_of(id)) {
            let (pane, count) = KeptPane::open(item).map_err(lost)?;
            contents.insert(id, pane);
            attempts.insert(id, count);
        }
    }
    // The last owner was just opening or closing these panes.
    for (&key, _) in items.range(RECORD_KEY..) {
        link.forget(key).map_err(lost)?;
    }
    let mut kept = Kept::new(name, socket, link, record.summary.started, attempts);
    if is_detached && record.summary.is_left_on_purpose {
        kept.leave_on_purpose();
    }
    Ok(Some(Claim { kept, saved: record.window, contents, is_detached }))
}
