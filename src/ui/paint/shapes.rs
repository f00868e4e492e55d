//! Cutting and growing rectangles, and the simplest drawings.

use rushlight_backends::Rect;

use crate::render::{Layer, Paint, Shape};

pub fn inset(rect: Rect, across: u32, down: u32) -> Rect {
    let across = across.min(rect.width / 2);
    let down = down.min(rect.height / 2);
    Rect::new(rect.x + across, rect.y + down, rect.width - 2 * across, rect.height - 2 * down)
}

/// It stops at the top and the left of the window.
pub fn outset(rect: Rect, by: u32) -> Rect {
    let (x, y) = (rect.x.saturating_sub(by), rect.y.saturating_sub(by));
    Rect::new(x, y, rect.right() + by - x, rect.bottom() + by - y)
}

/// Up to `width` of the left end of `rect`, and the rest.
pub fn split_left(rect: Rect, width: u32) -> (Rect, Rect) {
    split_right(rect, rect.width.saturating_sub(width))
}

/// What is left of `rect`, and up to `width` of its right end.
pub fn split_right(rect: Rect, width: u32) -> (Rect, Rect) {
    let left = Rect { width: rect.width.saturating_sub(width), ..rect };
    (left, Rect { x: left.right(), width: rect.width - left.width, ..rect })
}

pub fn middle(rect: Rect) -> (f32, f32) {
    (rect.x as f32 + rect.width as f32 / 2.0, rect.y as f32 + rect.height as f32 / 2.0)
}

/// A layer that is one colour all over.
pub fn filled(bounds: Rect, paint: impl Into<Paint>) -> Layer {
    let mut layer = Layer::new(bounds);
    layer.fill(bounds, 0, paint);
    layer
}

/// An arrowhead around a point. `to` is its direction, across and down.
pub fn chevron((x, y): (f32, f32), to: (f32, f32), reach: f32, width: f32, paint: Paint) -> Shape {
    let (tip_x, tip_y) = (to.0 * reach / 2.0, to.1 * reach / 2.0);
    let (arm_x, arm_y) = (to.1.abs() * reach, to.0.abs() * reach);
    let arm = |side: f32| (x - tip_x + side * arm_x, y - tip_y + side * arm_y);
    Shape::Polyline { points: vec![arm(-1.0), (x + tip_x, y + tip_y), arm(1.0)], width, paint }
}
