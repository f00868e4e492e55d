//! The mouse pointer: where it is and what it looks like.

use cursor_icon::CursorIcon;
use tiny_skia::{FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};

use crate::{PointerShape, Rect, Size};

/// The side of a sprite at its smallest. The hot spot is in the middle.
const SPRITE_SIDE: u32 = 44;
/// Sprites grow by their own size for each time that this fits in the screen's shorter side.
const PIXELS_PER_ZOOM: u32 = 1000;
/// How far the pointer must go before it is shown, so that a nudged desk does not show it.
const WAKING_DISTANCE: f64 = 3.0;
/// These are drawn as a double arrow, and those for rows as the same one turned.
const RESIZE_COLUMN: [CursorIcon; 4] =
    [CursorIcon::ColResize, CursorIcon::EwResize, CursorIcon::EResize, CursorIcon::WResize];
const RESIZE_ROW: [CursorIcon; 4] =
    [CursorIcon::RowResize, CursorIcon::NsResize, CursorIcon::NResize, CursorIcon::SResize];

pub(super) struct Pointer {
    surface: Size,
    x: f64,
    y: f64,
    has_moved: bool,
    /// `None` while the pointer is hidden.
    icon: Option<CursorIcon>,
    color: u32,
    /// How many times larger the user wants it.
    size: u32,
    /// `None` while nothing is to be seen.
    sprite: Option<Pixmap>,
}

impl Pointer {
    pub(super) fn new(surface: Size, size: u32) -> Self {
        let (x, y) = middle(surface);
        let icon = PointerShape::default().icon();
        let size = size.max(1);
        Self { surface, x, y, has_moved: false, icon, color: 0xff_ffff, size, sprite: None }
    }

    pub(super) fn position(&self) -> (f64, f64) {
        (self.x, self.y)
    }

    pub(super) fn has_moved(&self) -> bool {
        self.has_moved
    }

    /// Hides the pointer, which has gone to another monitor.
    pub(super) fn leave(&mut self) {
        self.has_moved = false;
        self.sprite = None;
    }

    pub(super) fn move_to(&mut self, x: f64, y: f64) {
        self.x = x.clamp(0.0, f64::from(self.surface.width - 1));
        self.y = y.clamp(0.0, f64::from(self.surface.height - 1));
        let (start_x, start_y) = middle(self.surface);
        if !self.has_moved && (self.x - start_x).hypot(self.y - start_y) >= WAKING_DISTANCE {
            self.has_moved = true;
            self.redraw();
        }
    }

    pub(super) fn set_shape(&mut self, shape: PointerShape) {
        if self.icon != shape.icon() {
            self.icon = shape.icon();
            self.redraw();
        }
    }

    pub(super) fn set_color(&mut self, color: u32) {
        self.color = color;
        self.redraw();
    }

    /// Starts afresh on a surface of another size.
    pub(super) fn resize(&mut self, surface: Size) {
        *self = Self { icon: self.icon, color: self.color, ..Self::new(surface, self.size) };
    }

    /// All that decides which pixels the pointer paints, and how.
    pub(super) fn look(&self) -> Option<(CursorIcon, u32, u32, u32)> {
        self.sprite.as_ref()?;
        Some((self.icon?, self.color, self.x as u32, self.y as u32))
    }

    /// The part of the surface that the sprite covers.
    pub(super) fn area(&self) -> Rect {
        let Some(sprite) = &self.sprite else { return Rect::EMPTY };
        let x = self.x as u32;
        let y = self.y as u32;
        let reach = sprite.width() / 2;
        let left = x.saturating_sub(reach);
        let top = y.saturating_sub(reach);
        Rect::new(left, top, x + reach - left, y + reach - top).intersection(self.surface.bounds())
    }

    /// Paints over `row`, which is row `y` of the surface within [`area`](Self::area).
    pub(super) fn blend_row(&self, y: u32, row: &mut [u32]) {
        let Some(sprite) = &self.sprite else { return };
        let reach = sprite.width() / 2;
        let start =
            (y + reach - self.y as u32) * sprite.width() + reach.saturating_sub(self.x as u32);
        for (pixel, over) in row.iter_mut().zip(&sprite.pixels()[start as usize..]) {
            let kept = u32::from(255 - over.alpha());
            let blend = |under: u8, over: u8| over + (u32::from(under) * kept / 255) as u8;
            let [alpha, red, green, blue] = pixel.to_be_bytes();
            *pixel = u32::from_be_bytes([
                blend(alpha, over.alpha()),
                blend(red, over.red()),
                blend(green, over.green()),
                blend(blue, over.blue()),
            ]);
        }
    }

    fn redraw(&mut self) {
        let zoom = (self.surface.width.min(self.surface.height) / PIXELS_PER_ZOOM).max(1);
        let shown = self.icon.filter(|_| self.has_moved);
        self.sprite = shown.and_then(|icon| draw(icon, self.color, zoom * self.size));
    }
}

fn middle(surface: Size) -> (f64, f64) {
    (f64::from(surface.width / 2), f64::from(surface.height / 2))
}

/// The corners of the nearest shape that we draw, in pixels from the hot spot.
#[rustfmt::skip]
fn outline(icon: CursorIcon) -> &'static [(i8, i8)] {
    match icon {
        CursorIcon::Text | CursorIcon::VerticalText => &[
            (-3, -9), (4, -9), (4, -8), (1, -8), (1, 8), (4, 8),
            (4, 9), (-3, 9), (-3, 8), (0, 8), (0, -8), (-3, -8),
        ],
        CursorIcon::Pointer | CursorIcon::Grab | CursorIcon::Grabbing => &[
            (-1, 1), (0, 0), (1, 0), (2, 1), (2, 6), (9, 7), (11, 9), (11, 14),
            (9, 19), (1, 19), (-5, 11), (-5, 9), (-3, 9), (-1, 11),
        ],
        _ if RESIZE_COLUMN.contains(&icon) || RESIZE_ROW.contains(&icon) => &[
            (-10, 0), (-5, -5), (-5, -1), (5, -1), (5, -5),
            (10, 0), (5, 5), (5, 1), (-5, 1), (-5, 5),
        ],
        CursorIcon::Crosshair | CursorIcon::Cell => &[
            (0, -9), (1, -9), (1, 0), (10, 0), (10, 1), (1, 1), (1, 10), (0, 10), (0, 1), (-9, 1),
            (-9, 0), (0, 0),
        ],
        CursorIcon::Wait | CursorIcon::Progress => {
            &[(-6, -9), (6, -9), (1, 0), (6, 9), (-6, 9), (-1, 0)]
        }
        _ => &[(0, 0), (11, 11), (6, 11), (9, 17), (6, 18), (4, 12), (0, 15)],
    }
}

/// With a black edge, to stand out on any background.
fn draw(icon: CursorIcon, color: u32, zoom: u32) -> Option<Pixmap> {
    let (&(x, y), corners) = outline(icon).split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x.into(), y.into());
    corners.iter().for_each(|&(x, y)| path.line_to(x.into(), y.into()));
    path.close();
    let path = path.finish()?;

    let side = SPRITE_SIDE * zoom;
    let turn = if RESIZE_ROW.contains(&icon) { 90.0 } else { 0.0 };
    let place = Transform::from_rotate(turn)
        .post_scale(zoom as f32, zoom as f32)
        .post_translate(side as f32 / 2.0, side as f32 / 2.0);
    let mut sprite = Pixmap::new(side, side)?;
    let mut paint = Paint::default();
    let edge = Stroke { width: 2.0, line_join: LineJoin::Round, ..Stroke::default() };
    sprite.stroke_path(&path, &paint, &edge, place, None);
    let [_, red, green, blue] = color.to_be_bytes();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    sprite.fill_path(&path, &paint, FillRule::Winding, place, None);
    Some(sprite)
}

#[cfg(test)]
mod tests {
    use super::*;
    use PointerShape::{Arrow, Hand, Hidden, ResizeColumn, ResizeRow, Text};

    #[test]
    fn it_is_hidden_until_it_really_moves() {
        let mut pointer = Pointer::new(Size::new(200, 100), 1);
        pointer.set_shape(Arrow);
        pointer.move_to(101.0, 51.0);
        assert_eq!(pointer.area(), Rect::EMPTY);
        pointer.move_to(110.0, 50.0);
        assert!(pointer.area().contains(Rect::new(110, 50, 1, 1)));
        pointer.set_shape(Hidden);
        assert_eq!(pointer.area(), Rect::EMPTY);
    }

    #[test]
    fn the_shapes_differ_and_fit_their_sprites() {
        let sprites = [Arrow, Text, Hand, ResizeColumn, ResizeRow]
            .map(|shape| draw(shape.icon().unwrap(), 0xff_ffff, 1).unwrap());
        for (index, sprite) in sprites.iter().enumerate() {
            assert!(!sprites[..index].contains(sprite));
            let last = SPRITE_SIDE - 1;
            let mut rim = (0..last).flat_map(|at| [(at, 0), (at, last), (0, at), (last, at)]);
            assert!(rim.all(|(x, y)| sprite.pixel(x, y).unwrap().alpha() == 0));
        }
    }
}
