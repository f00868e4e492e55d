//! The panes of a session as `ctl` names and lists them.

use serde_json::json;

use super::protocol::json_line;
use crate::session::{Pane, PaneId, Session};
use crate::term::Dimensions;

/// Without a number, the focused one.
pub(super) fn find_pane(session: &Session, number: Option<u64>) -> Result<&Pane, String> {
    let id =
        number.map(PaneId::from_number).or(session.focused_id()).ok_or("there is no pane yet")?;
    session
        .pane(id)
        .ok_or_else(|| format!("there is no pane {}; `rushlight ctl list` lists them", id.number()))
}

/// A line for each pane of each entry in the tab bar.
pub(super) fn list_panes(session: &Session, as_json: bool) -> Vec<u8> {
    let mut lines = Vec::new();
    for (tab, entry) in (1..).zip(session.tab_entries()) {
        for pane in session.panes_among(session.tabs().all()[entry.tab].panes()) {
            let remote = entry.remote.filter(|&(id, _)| id == pane.id()).map(|(_, remote)| remote);
            let number = pane.id().number();
            let is_focused = session.is_focused(pane.id()) && remote.is_none_or(|it| it.is_current);
            let title = remote.map(|it| it.title.as_str()).or(pane.title()).unwrap_or_default();
            let Dimensions { columns, rows, .. } = pane.terminal().size();
            if as_json {
                lines.extend(json_line(&json!({
                    "pane": number,
                    "tab": tab,
                    "columns": columns,
                    "rows": rows,
                    "focused": is_focused,
                    "title": title,
                    "directory": pane.directory().as_ref().map(|path| path.to_string_lossy()),
                    "job": pane.job(),
                    "ended": pane.ended(),
                })));
            } else {
                let mark = if is_focused { '*' } else { '-' };
                let title = title.replace(char::is_control, "");
                lines.extend(
                    format!("{number}\t{tab}\t{columns}x{rows}\t{mark}\t{title}\n").bytes(),
                );
            }
        }
    }
    lines
}
