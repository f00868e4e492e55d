//! Counting clicks and the wheel's notches.

use std::time::Instant;

use rushlight_backends::PointerEvent;

use crate::ui::view::{MULTI_CLICK, SLACK, View};

/// In one event.
pub const MAX_NOTCHES: f64 = 100.0;

#[derive(Default)]
pub struct ClickCounter {
    last: Option<(Instant, (f64, f64))>,
    count: u8,
}

impl ClickCounter {
    /// Returns 1, 2 or 3 for a single, double or triple click.
    pub fn click(&mut self, event: &PointerEvent, view: &View) -> u8 {
        let slack = f64::from(view.theme().px(SLACK));
        let follows = self.last.is_some_and(|(time, (x, y))| {
            view.now() <= time + MULTI_CLICK && (x - event.x).hypot(y - event.y) <= slack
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
