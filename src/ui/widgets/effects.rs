//! What `look.effects = "full"` adds: a glow round the cursor, sparks for each key, and a siren for
//! the bell. Each is a small layer, and those that move end by themselves.

use std::collections::VecDeque;
use std::f32::consts::TAU;
use std::time::{Duration, Instant};

use rushlight_backends::Rect;
use rushlight_config::{Effects, Rgb};

use crate::render::{Layer, Paint, Shape};
use crate::session::PaneId;
use crate::term::{Event, Modes};
use crate::ui::frame::Frame;
use crate::ui::motion::Tween;
use crate::ui::paint::{inset, middle, outset};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Message, Widget};

const SPARK_TIME: Duration = Duration::from_millis(320);
const MAX_BURSTS: usize = 8;
const SPARKS: u32 = 5;
/// The beams go round twice in this time, which is under three flashes a second.
const SIREN_TIME: Duration = Duration::from_millis(1400);
const GLOW_RINGS: u32 = 5;

struct Burst {
    cell: Rect,
    tween: Tween,
    /// Turns the sparks, so that no two keys in a row look alike.
    turn: f32,
}

#[derive(Default)]
pub struct Flourishes {
    bursts: VecDeque<Burst>,
    keys: u16,
    siren: Option<(PaneId, Tween)>,
}

fn are_on(view: &View) -> bool {
    view.effects() == Effects::Full
}

fn cursor_cell(view: &View) -> Option<Rect> {
    let pane = view.session().focused()?;
    let is_shown = pane.terminal().modes().contains(Modes::CURSOR_VISIBLE)
        && view.settings().cursor.visible
        && view.has_focus()
        && !view.has_overlay();
    pane.cursor_rect().filter(|_| is_shown)
}

fn grown(rect: Rect, by: u32, view: &View) -> Rect {
    outset(rect, by).intersection(view.theme().window.bounds())
}

/// A line that points away from `centre`, between two distances from it.
fn ray(centre: (f32, f32), angle: f32, span: [f32; 2], width: f32, paint: Paint) -> Shape {
    let at = |distance: f32| (centre.0 + distance * angle.cos(), centre.1 + distance * angle.sin());
    Shape::Polyline { points: span.map(at).into(), width, paint }
}

/// Rings that overlap, so that the light falls off outwards.
fn glow(layer: &mut Layer, core: Rect, paint: Paint, view: &View) {
    for ring in 1..=GLOW_RINGS {
        let by = view.theme().px(ring);
        layer.outline(grown(core, by, view), by + view.theme().px(1), by, paint);
    }
}

impl Burst {
    fn layer(&self, color: Rgb, view: &View) -> Layer {
        let progress = self.tween.progress(view);
        let reach = self.cell.height as f32 * 1.1;
        let mut layer = Layer::new(grown(self.cell, reach as u32, view));
        let fading = |most: f32| Paint { color, alpha: (most * (1.0 - progress)) as u8 };
        layer.fill(self.cell, view.theme().px(2), fading(110.0));
        for spark in 0..SPARKS {
            let angle = self.turn + TAU * spark as f32 / SPARKS as f32;
            let far = reach * (0.45 + 0.55 * progress);
            let span = [far - 0.25 * reach * (1.0 - progress), far];
            let width = 1.5 * view.theme().scale as f32;
            layer.shapes.push(ray(middle(self.cell), angle, span, width, fading(255.0)));
        }
        layer
    }
}

/// A lamp in the pane's lower right corner, with two beams that turn.
fn siren(area: Rect, tween: Tween, view: &View) -> Layer {
    let (theme, time) = (view.theme(), tween.elapsed_share(view));
    let side = (3 * theme.cell.height).min(area.width).min(area.height);
    let mut layer = Layer::new(Rect::new(area.right() - side, area.bottom() - side, side, side));
    let strength = (4.0 * (1.0 - time)).min(1.0);
    let paint = |alpha: f32| Paint { color: theme.warning, alpha: (alpha * strength) as u8 };
    let (centre, radius) = (middle(layer.bounds), side as f32 / 2.0);
    for beam in [0.0, 0.5] {
        for trail in 0..8 {
            let angle = TAU * (2.0 * time + beam) - 0.09 * trail as f32;
            let span = [0.35 * radius, 0.9 * radius];
            let fading = paint(120.0 - 14.0 * trail as f32);
            layer.shapes.push(ray(centre, angle, span, radius / 7.0, fading));
        }
    }
    let lamp = inset(layer.bounds, side * 3 / 8, side * 3 / 8);
    glow(&mut layer, lamp, paint(30.0), view);
    layer.fill(lamp, side, paint(255.0));
    layer
}

impl Widget for Flourishes {
    fn hear(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        match *message {
            _ if !are_on(view) => return,
            Message::Typed if let Some(cell) = cursor_cell(view) => {
                const GOLDEN_ANGLE: f32 = 2.4;
                self.keys = self.keys.wrapping_add(1);
                let turn = f32::from(self.keys) * GOLDEN_ANGLE;
                self.bursts.push_front(Burst { cell, tween: Tween::start(SPARK_TIME, view), turn });
                self.bursts.truncate(MAX_BURSTS);
            }
            Message::Terminal { pane, event: Event::Bell, .. }
                if self.siren.is_none() && view.session().settings_of(pane).bell.visual =>
            {
                self.siren = Some((pane, Tween::start(SIREN_TIME, view)));
            }
            _ => return,
        }
        out.redraw();
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let Some(focused) = view.session().focused().filter(|_| are_on(view) && frame.is_drawn())
        else {
            return;
        };
        let color = focused.terminal().palette().cursor();
        if let Some(cell) = cursor_cell(view) {
            let mut layer = Layer::new(grown(cell, view.theme().px(GLOW_RINGS), view));
            glow(&mut layer, cell, Paint { color, alpha: 20 }, view);
            frame.add(layer);
        }
        frame.extend(self.bursts.iter().map(|burst| burst.layer(color, view)));
        if let Some((id, tween)) = self.siren
            && let Some(pane) = view.session().pane(id).filter(|pane| pane.is_shown())
        {
            frame.add(siren(pane.area(), tween, view));
        }
    }

    fn deadline(&self, _: &View) -> Option<Instant> {
        let tweens = self.bursts.iter().map(|burst| burst.tween).chain(self.siren.map(|it| it.1));
        tweens.map(Tween::next_frame).min()
    }

    fn wake(&mut self, view: &View, _: &mut Commands) -> Flow {
        self.bursts.retain_mut(|burst| burst.tween.advance(view));
        self.siren.take_if(|(_, tween)| !tween.advance(view));
        Flow::Stay
    }
}
