//! A miniature of the history, in a strip at the right of a pane.

use std::ops::Range;
use std::rc::Rc;

use rushlight_backends::{Button, PointerEvent, PointerKind, PointerShape, Rect};

use super::scrollbars::extent;
use crate::render::{Layer, Paint, Shape, default_colors, miniature};
use crate::session::{Pane, PaneCommand, PaneId};
use crate::term::Terminal;
use crate::ui::frame::{Frame, Role};
use crate::ui::paint::{filled, inset};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

/// In pixels at scale 1.
const LINE_HEIGHT: u32 = 2;
const INSET: u32 = 4;

/// Where the pointer and the view were when the button went down.
#[derive(Clone, Copy)]
struct Drag {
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

#[derive(Default)]
pub struct Miniviews {
    drag: Option<Drag>,
}

impl Strip {
    fn of(pane: &Pane, view: &View) -> Self {
        let theme = view.theme();
        let width = view.layout().miniview_width(pane, pane.area());
        let area = Rect { x: pane.area().right() - width, width, ..pane.area() };
        let picture = inset(area, theme.px(INSET), theme.px(INSET));
        let line_height = theme.px(LINE_HEIGHT);
        let lines = pane.terminal().lines();
        let (history, above) = extent(pane);
        let count = u64::from(picture.height / line_height).min(lines.end - lines.start);
        let hidden = lines.end - lines.start - count;
        let first = lines.start + hidden * above / history.max(1);
        let gearing = history as f64 / history.saturating_sub(hidden).max(1) as f64;
        Self { area, picture, line_height, lines: first..first + count, gearing }
    }

    fn layer(self, terminal: &Terminal, view: &View) -> Layer {
        let Self { area, picture, line_height, lines, .. } = self;
        let theme = view.theme();
        let shown = terminal.view();
        let y_of = |line: u64| picture.y + line.saturating_sub(lines.start) as u32 * line_height;
        let y = y_of(shown.start);
        let mark = Rect { y, height: y_of(shown.end) - y, ..inset(area, theme.px(2), 0) };

        let mut layer = filled(area, default_colors(terminal).1);
        layer.fill(Rect { width: theme.px(1), ..area }, 0, theme.raised);
        let image = miniature(terminal, lines, (picture.width, line_height), view.text_options());
        layer.shapes.push(Shape::Image { x: picture.x, y: picture.y, image: Rc::new(image) });
        layer.fill(mark, theme.px(2), Paint { color: theme.accent, alpha: 32 });
        layer.outline(mark, theme.px(2), theme.px(1), theme.accent);
        layer
    }
}

/// Beside the mark, the line under the pointer comes to the middle of the view.
fn press(pane: &Pane, y: f64, view: &View, out: &mut Commands) -> Drag {
    let strip = Strip::of(pane, view);
    let down = (y - f64::from(strip.picture.y)) / f64::from(strip.line_height);
    let line = strip.lines.start + down as u64;
    let terminal = pane.terminal();
    let mut top = terminal.view().start;
    if !terminal.view().contains(&line) {
        top = line
            .saturating_sub(terminal.size().rows as u64 / 2)
            .clamp(terminal.lines().start, terminal.screen_top());
    }
    out.focus(pane.id());
    out.pane(pane.id(), PaneCommand::ScrollTo(top));
    Drag { pane: pane.id(), y, top }
}

impl Widget for Miniviews {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for pane in view.session().shown().filter(|pane| pane.has_miniview()) {
            let strip = Strip::of(pane, view);
            frame.region(strip.area, Role::Handle, PointerShape::Arrow);
            if frame.is_drawn() {
                frame.add(strip.layer(pane.terminal(), view));
            }
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        match (event.kind, self.drag) {
            (PointerKind::Pressed(Button::Left), None) => {
                self.drag = view.pane_under_pointer().map(|pane| press(pane, event.y, view, out))
            }
            (PointerKind::Released(Button::Left), Some(_)) => self.drag = None,
            (PointerKind::Moved, Some(drag)) if let Some(pane) = view.session().pane(drag.pane) => {
                let strip = Strip::of(pane, view);
                let lines = (event.y - drag.y) / f64::from(strip.line_height) * strip.gearing;
                let top = drag.top.saturating_add_signed(lines.round() as i64);
                out.pane(drag.pane, PaneCommand::ScrollTo(top));
            }
            _ => {}
        }
        if self.drag.is_some() { Flow::Grab } else { Flow::Pass }
    }

    fn let_go(&mut self, _: &View, _: &mut Commands) {
        self.drag = None;
    }
}
