//! A slim scrollbar over the right edge of a pane. It takes no room from the text.

use rushlight_backends::Rect;

use super::pane::Pane;
use super::pointer::Grab;
use super::theme::inset;
use super::{PaneId, Workspace};
use crate::render::{Layer, Paint};

/// Widths at scale 1: at rest, and under the pointer.
const SLIM: u32 = 3;
const WIDE: u32 = 8;

/// The lines above the top of the screen, and how many of them are above the view.
pub(super) fn extent(pane: &Pane) -> (u64, u64) {
    let first = pane.terminal.lines().start;
    (pane.terminal.screen_top() - first, pane.terminal.view().start - first)
}

impl Workspace {
    /// The track and the thumb at full width, if there is anything to scroll.
    fn scrollbar(&self, id: PaneId) -> Option<(Rect, Rect)> {
        let pane =
            self.panes.get(&id).filter(|it| self.settings.history.scrollbar && !it.miniview)?;
        let (history, above) = Some(extent(pane)).filter(|&(history, _)| history > 0)?;
        let area = inset(pane.area, self.theme.px(1), self.theme.px(2));
        let width = self.theme.px(WIDE).min(area.width);
        let track = Rect { x: area.right() - width, width, ..area };
        let rows = pane.terminal.size().rows as u64;
        let height = (u64::from(track.height) * rows / (history + rows)) as u32;
        let height = height.max(self.theme.row_height()).min(track.height);
        let y = track.y + (u64::from(track.height - height) * above / history) as u32;
        Some((track, Rect { y, height, ..track }))
    }

    pub(super) fn scrollbar_under_pointer(&self) -> Option<PaneId> {
        if let Some(grab) = self.pointer.grab {
            return if let Grab::Scrollbar(id, _) = grab { Some(id) } else { None };
        }
        let ((x, _), id) = (self.pointer.position?, self.pane_under_pointer()?);
        let (track, _) = self.scrollbar(id).filter(|_| !self.reports_pointer(id))?;
        (x >= f64::from(track.x)).then_some(id)
    }

    /// Beside the thumb, the middle of the thumb jumps to the pointer.
    pub(super) fn grab_scrollbar(&mut self, id: PaneId, y: f64) {
        let Some((_, thumb)) = self.scrollbar(id) else { return };
        let on_thumb = thumb.has_point(thumb.x.into(), y);
        let offset = if on_thumb { y - f64::from(thumb.y) } else { f64::from(thumb.height / 2) };
        self.pointer.grab = Some(Grab::Scrollbar(id, offset));
        if !on_thumb {
            self.drag_scrollbar(id, y - offset);
        }
    }

    pub(super) fn drag_scrollbar(&mut self, id: PaneId, thumb_top: f64) {
        let (Some((track, thumb)), Some(pane)) = (self.scrollbar(id), self.panes.get_mut(&id))
        else {
            return;
        };
        let share =
            (thumb_top - f64::from(track.y)) / f64::from((track.height - thumb.height).max(1));
        let above = (extent(pane).0 as f64 * share).round() as u64;
        pane.terminal.scroll_to(pane.terminal.lines().start + above);
        self.redraw_soon();
    }

    pub(super) fn scrollbar_layer(&self, id: PaneId) -> Option<Layer> {
        let (history, above) = extent(self.panes.get(&id)?);
        let active = self.scrollbar_under_pointer() == Some(id);
        let (_, thumb) = self.scrollbar(id).filter(|_| active || above < history)?;
        let width = if active { thumb.width } else { self.theme.px(SLIM).min(thumb.width) };
        let thumb = Rect { x: thumb.right() - width, width, ..thumb };
        let mut layer = Layer::new(thumb);
        layer.fill(
            thumb,
            width / 2,
            Paint { color: self.theme.text, alpha: if active { 150 } else { 110 } },
        );
        Some(layer)
    }
}
