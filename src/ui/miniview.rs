//! A miniature of the history, in a strip at the right of a pane.

use std::ops::Range;
use std::rc::Rc;

use rushlight_backends::Rect;

use super::pointer::Grab;
use super::scrollbar::extent;
use super::theme::inset;
use super::{PaneId, Workspace};
use crate::render::{Layer, Paint, Shape, default_colors, miniature};

/// In cells, and never more than a fifth of the pane.
const WIDTH: usize = 9;
/// In pixels at scale 1.
const LINE_HEIGHT: u32 = 2;
const INSET: u32 = 4;

/// Where the pointer and the view were when the button went down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MiniviewDrag {
    pane: PaneId,
    y: f64,
    top: u64,
}

struct Strip {
    area: Rect,
    picture: Rect,
    line_height: u32,
    /// When not all fit, they slide in step with the view, so that its mark moves as the thumb of
    /// a scrollbar does.
    lines: Range<u64>,
    /// How far the view moves when its mark moves by one line.
    gearing: f64,
}

impl Workspace {
    pub(super) fn toggle_miniview(&mut self) {
        if let Some(pane) = self.focused_mut() {
            pane.miniview = !pane.miniview;
        }
        self.arrange();
    }

    /// What the miniview takes from the text of a pane that has `area`.
    pub(super) fn miniview_width(&self, id: PaneId, area: Rect) -> u32 {
        let open = self.panes.get(&id).is_some_and(|pane| pane.miniview);
        if open { self.theme.width_of(WIDTH).min(area.width / 5) } else { 0 }
    }

    fn miniview(&self, id: PaneId) -> Option<Strip> {
        let pane = self.panes.get(&id).filter(|pane| pane.miniview)?;
        let width = self.miniview_width(id, pane.area);
        let area = Rect { x: pane.area.right() - width, width, ..pane.area };
        let picture = inset(area, self.theme.px(INSET), self.theme.px(INSET));
        let line_height = self.theme.px(LINE_HEIGHT);
        let lines = pane.terminal.lines();
        let (history, above) = extent(pane);
        let count = u64::from(picture.height / line_height).min(lines.end - lines.start);
        let hidden = lines.end - lines.start - count;
        let first = lines.start + hidden * above / history.max(1);
        let gearing = history as f64 / history.saturating_sub(hidden).max(1) as f64;
        Some(Strip { area, picture, line_height, lines: first..first + count, gearing })
    }

    pub(super) fn over_miniview(&self, id: PaneId) -> bool {
        let strip = self.miniview(id).zip(self.pointer.position);
        strip.is_some_and(|(strip, (x, y))| strip.area.has_point(x, y))
    }

    /// Beside the mark, the line under the pointer comes to the middle of the view.
    pub(super) fn grab_miniview(&mut self, id: PaneId, y: f64) {
        let (Some(strip), Some(pane)) = (self.miniview(id), self.panes.get_mut(&id)) else {
            return;
        };
        let down = (y - f64::from(strip.picture.y)) / f64::from(strip.line_height);
        let line = strip.lines.start + down as u64;
        let terminal = &mut pane.terminal;
        if !terminal.view().contains(&line) {
            terminal.scroll_to(line.saturating_sub(terminal.size().rows as u64 / 2));
        }
        let top = terminal.view().start;
        self.pointer.grab = Some(Grab::Miniview(MiniviewDrag { pane: id, y, top }));
    }

    pub(super) fn drag_miniview(&mut self, drag: MiniviewDrag, y: f64) {
        let (Some(strip), Some(pane)) = (self.miniview(drag.pane), self.panes.get_mut(&drag.pane))
        else {
            return;
        };
        let lines = (y - drag.y) / f64::from(strip.line_height) * strip.gearing;
        pane.terminal.scroll_to(drag.top.saturating_add_signed(lines.round() as i64));
        self.redraw_soon();
    }

    pub(super) fn miniview_layer(&self, id: PaneId) -> Option<Layer> {
        let Strip { area, picture, line_height, lines, .. } = self.miniview(id)?;
        let theme = &self.theme;
        let terminal = &self.panes.get(&id)?.terminal;
        let view = terminal.view();
        let y_of = |line: u64| picture.y + line.saturating_sub(lines.start) as u32 * line_height;
        let y = y_of(view.start);
        let height = y_of(view.end) - y_of(view.start);
        let mark = Rect { y, height, ..inset(area, theme.px(2), 0) };

        let mut layer = Layer::new(area);
        layer.fill(area, 0, default_colors(terminal).1);
        layer.fill(Rect { width: theme.px(1), ..area }, 0, theme.raised);
        let image = miniature(terminal, lines, (picture.width, line_height), self.text_options());
        layer.shapes.push(Shape::Image { x: picture.x, y: picture.y, image: Rc::new(image) });
        layer.fill(mark, theme.px(2), Paint { color: theme.accent, alpha: 32 });
        layer.outline(mark, theme.px(2), theme.px(1), theme.accent);
        Some(layer)
    }
}
