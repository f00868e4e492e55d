//! The timing of a short movement.

use std::time::{Duration, Instant};

use rushlight_backends::Rect;

use crate::ui::view::View;

const FRAME: Duration = Duration::from_millis(16);

#[derive(Clone, Copy)]
pub struct Tween {
    start: Instant,
    length: Duration,
    next_frame: Instant,
}

impl Tween {
    pub fn start(length: Duration, view: &View) -> Self {
        Self { start: view.now(), length, next_frame: view.now() + FRAME }
    }

    pub fn next_frame(self) -> Instant {
        self.next_frame
    }

    /// Returns false once it has ended.
    pub fn advance(&mut self, view: &View) -> bool {
        self.next_frame = view.now() + FRAME;
        view.now() < self.start + self.length
    }

    /// From 0 to 1, at an even pace.
    pub fn elapsed_share(self, view: &View) -> f32 {
        (view.now() - self.start).div_duration_f32(self.length).min(1.0)
    }

    /// From 0 to 1, fast at first.
    pub fn progress(self, view: &View) -> f32 {
        1.0 - (1.0 - self.elapsed_share(view)).powi(2)
    }

    pub fn between(self, from: Rect, to: Rect, view: &View) -> Rect {
        let progress = self.progress(view);
        let mix = |from: u32, to: u32| (from as f32 + (to as f32 - from as f32) * progress) as u32;
        Rect::new(
            mix(from.x, to.x),
            mix(from.y, to.y),
            mix(from.width, to.width),
            mix(from.height, to.height),
        )
    }
}
