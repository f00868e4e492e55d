//! Dragging a selection or a link to another program, with Ctrl held.

use std::os::unix::ffi::OsStrExt;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use rushlight_backends::{Modifiers, PointerEvent, Request};

use super::link_pointer::link_under_pointer;
use crate::session::Pane;
use crate::ui::clicks::is_within_slack;
use crate::ui::links::Target;
use crate::ui::overlays::menus::is_selected;
use crate::ui::view::View;
use crate::ui::widget::Commands;

const IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// A press that becomes a drag if the pointer moves away.
pub struct DragOut {
    from: (f64, f64),
    request: Request,
}

impl DragOut {
    pub fn at(pane: &Pane, event: &PointerEvent, view: &View) -> Option<Self> {
        if !event.modifiers.contains(Modifiers::CTRL) || !view.capabilities().windows {
            return None;
        }
        let from = (event.x, event.y);
        if is_selected(pane, from) {
            let text = pane.terminal().text(pane.terminal().selection()?);
            return Some(Self { from, request: Request::StartDrag { text, uri: None } });
        }
        let link = link_under_pointer(view)?;
        let uri = match &link.target {
            Target::Path(path) | Target::Source(path, _) if path.is_absolute() => {
                Some(format!("file://{}", percent_encode(path.as_os_str().as_bytes(), IN_PATHS)))
            }
            Target::Uri(uri) => Some(uri.clone()),
            _ => None,
        };
        Some(Self { from, request: Request::StartDrag { text: link.text, uri } })
    }

    pub fn has_left(&self, event: &PointerEvent, view: &View) -> bool {
        !is_within_slack(self.from, (event.x, event.y), view)
    }

    pub fn start(self, out: &mut Commands) {
        out.request(self.request);
    }
}
