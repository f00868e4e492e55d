//! Telling and counting clicks, and the wheel's notches.

use std::time::Instant;

use rushlight_backends::{Button, PointerEvent, PointerKind, Rect};

use crate::ui::view::{MULTI_CLICK, SLACK, View};

/// In one event.
const MAX_NOTCHES: f64 = 100.0;

pub fn is_left_press(event: &PointerEvent) -> bool {
    event.kind == PointerKind::Pressed(Button::Left)
}

/// With any button.
pub fn is_press_outside(event: &PointerEvent, area: Rect) -> bool {
    matches!(event.kind, PointerKind::Pressed(_)) && !area.has_point(event.x, event.y)
}

/// Whether two places are close enough for one click.
pub fn is_within_slack(from: (f64, f64), to: (f64, f64), view: &View) -> bool {
    (to.0 - from.0).hypot(to.1 - from.1) <= view.theme().px(SLACK).into()
}

#[derive(Default)]
pub struct ClickCounter {
    last: Option<(Instant, (f64, f64))>,
    count: u8,
}

impl ClickCounter {
    /// Returns 1, 2 or 3 for a single, double or triple click.
    pub fn click(&mut self, event: &PointerEvent, view: &View) -> u8 {
        let follows = self.last.is_some_and(|(time, at)| {
            view.now() <= time + MULTI_CLICK && is_within_slack(at, (event.x, event.y), view)
        });
        self.count = if follows { self.count % 3 + 1 } else { 1 };
        self.last = Some((view.now(), (event.x, event.y)));
        self.count
    }
}

/// Adds up the fractions of a step that a touchpad gives.
#[derive(Default)]
pub struct Wheel {
    /// Across and down.
    rest: [f64; 2],
}

impl Wheel {
    /// `axis` is 0 for across and 1 for down. Each notch makes `per_notch` steps.
    pub fn steps(&mut self, axis: usize, notches: f64, per_notch: u32) -> i64 {
        let total =
            self.rest[axis] + notches.clamp(-MAX_NOTCHES, MAX_NOTCHES) * f64::from(per_notch);
        self.rest[axis] = total.fract();
        total as i64
    }
}
