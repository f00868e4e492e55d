//! The frame in ordinary memory, and copying it out to a display.

use super::Target;
use super::pointer::Pointer;
use crate::{Canvas, Rect, Rotation, Size};

/// A turned picture is gathered in square tiles of this side, which fit the first-level cache.
const TILE_SIDE: usize = 64;

pub(super) struct Scene {
    pixels: Vec<u32>,
    size: Size,
    fresh: bool,
    /// What the pointer hides while it is stamped on the frame.
    under_pointer: Vec<u32>,
}

/// The finished frame, as the panel should show it.
pub(crate) struct Picture<'a> {
    pixels: &'a [u32],
    /// Before turning.
    size: Size,
    rotation: Rotation,
}

impl Scene {
    pub(super) fn new(size: Size) -> Self {
        Self { pixels: vec![0; size.area()], size, fresh: true, under_pointer: Vec::new() }
    }

    pub(super) fn size(&self) -> Size {
        self.size
    }

    pub(super) fn canvas(&mut self) -> Canvas<'_> {
        let fresh = std::mem::take(&mut self.fresh);
        Canvas {
            pixels: &mut self.pixels,
            stride: self.size.width as usize,
            size: self.size,
            fresh,
        }
    }

    /// Lends the frame with the pointer on it. So each pixel reaches the panel once, and the
    /// pointer cannot flicker even with a single buffer.
    pub(super) fn with_picture<T>(
        &mut self,
        pointer: &Pointer,
        rotation: Rotation,
        show: impl FnOnce(&Picture<'_>) -> T,
    ) -> T {
        let (area, stride) = (pointer.area(), self.size.width as usize);
        let spans = (area.y..area.bottom()).map(|y| {
            let start = y as usize * stride + area.x as usize;
            (y, start..start + area.width as usize)
        });
        self.under_pointer.clear();
        for (y, span) in spans.clone() {
            self.under_pointer.extend_from_slice(&self.pixels[span.clone()]);
            pointer.blend_row(y, &mut self.pixels[span]);
        }
        let result = show(&Picture { pixels: &self.pixels, size: self.size, rotation });
        for ((_, span), saved) in spans.zip(self.under_pointer.chunks(area.width.max(1) as usize)) {
            self.pixels[span].copy_from_slice(saved);
        }
        result
    }
}

impl Picture<'_> {
    /// Turns, converts and writes `area` of the panel, in one pass.
    pub(crate) fn copy_out(&self, area: Rect, target: &mut Target<'_>) {
        let [left, top, right, bottom] =
            [area.x, area.y, area.right(), area.bottom()].map(|edge| edge as usize);
        let (format, stride) = (target.format, target.stride);
        let mut write = |x: usize, y: usize, run: &[u32]| {
            format.convert(run, &mut target.bytes[y * stride + x * format.bytes_per_pixel()..]);
        };
        match self.rotation {
            Rotation::None => (top..bottom).for_each(|y| write(left, y, &self.row(y)[left..right])),
            Rotation::Half => {
                let (width, height) = (self.size.width as usize, self.size.height as usize);
                let mut run = Vec::with_capacity(right - left);
                for y in top..bottom {
                    run.clear();
                    run.extend(self.row(height - 1 - y)[width - right..width - left].iter().rev());
                    write(left, y, &run);
                }
            }
            Rotation::Quarter | Rotation::ThreeQuarters => {
                let mut tile = [[0; TILE_SIDE]; TILE_SIDE];
                for y in (top..bottom).step_by(TILE_SIDE) {
                    let tile = &mut tile[..TILE_SIDE.min(bottom - y)];
                    for x in (left..right).step_by(TILE_SIDE) {
                        let columns = TILE_SIDE.min(right - x);
                        self.gather(x, y, columns, tile);
                        (y..).zip(&*tile).for_each(|(y, run)| write(x, y, &run[..columns]));
                    }
                }
            }
        }
    }

    fn row(&self, y: usize) -> &[u32] {
        let width = self.size.width as usize;
        &self.pixels[y * width..][..width]
    }

    /// Fills `columns` of `tile` with the picture on its side, from `x` and `y` on the panel.
    fn gather(&self, x: usize, y: usize, columns: usize, tile: &mut [[u32; TILE_SIDE]]) {
        let (width, height) = (self.size.width as usize, self.size.height as usize);
        for column in 0..columns.min(TILE_SIDE) {
            let put = |(run, &pixel): (&mut [u32; TILE_SIDE], &u32)| run[column] = pixel;
            if self.rotation == Rotation::Quarter {
                tile.iter_mut().zip(&self.row(height - 1 - x - column)[y..]).for_each(put);
            } else {
                tile.iter_mut().zip(self.row(x + column)[..width - y].iter().rev()).for_each(put);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::console::PixelFormat;
    use Rotation::{Half, Quarter, ThreeQuarters};

    const UNTOUCHED: u32 = 0xeeee_eeee;

    #[test]
    fn damage_lands_turned_and_nothing_else_is_written() {
        // Larger than a tile each way, and no multiple of one.
        let size = Size::new(301, 277);
        let mut scene = Scene::new(size);
        scene.pixels = (0..size.area() as u32).collect();
        let damage = Rect::new(3, 5, 290, 270);
        for rotation in [Rotation::None, Quarter, Half, ThreeQuarters] {
            let panel = rotation.turn_size(size);
            let stride = panel.width as usize + 7;
            let mut bytes = vec![0xee; stride * 4 * panel.height as usize];
            let format = &PixelFormat::Xrgb8888;
            let mut target = Target { bytes: &mut bytes, stride: stride * 4, format };
            scene.with_picture(&Pointer::new(size), rotation, |picture| {
                picture.copy_out(rotation.rect_on_panel(damage, size), &mut target);
            });
            for (at, &word) in bytes.as_chunks().0.iter().enumerate() {
                let (column, row) = ((at % stride) as u32, (at / stride) as u32);
                let centre = |at: u32, side: u32| (f64::from(at) + 0.5) / f64::from(side);
                let (x, y) = rotation
                    .place_on_surface(centre(column, panel.width), centre(row, panel.height));
                let (x, y) = ((x * 301.0) as u32, (y * 277.0) as u32);
                let damaged = column < panel.width && damage.contains(Rect::new(x, y, 1, 1));
                let expected = if damaged { y * size.width + x } else { UNTOUCHED };
                assert_eq!(u32::from_ne_bytes(word), expected, "{rotation:?} at {column},{row}");
            }
        }
    }

    #[test]
    fn a_quarter_turn_is_clockwise() {
        let top_left = Quarter.rect_on_panel(Rect::new(0, 0, 2, 1), Size::new(10, 20));
        assert_eq!(top_left, Rect::new(19, 0, 1, 2));
    }

    #[test]
    fn the_pointer_shows_even_in_corners_but_leaves_no_mark_on_the_frame() {
        let size = Size::new(60, 40);
        let (mut scene, mut pointer) = (Scene::new(size), Pointer::new(size));
        scene.pixels.fill(0xff80_0000);
        for (x, y) in [(-9.0, -9.0), (30.0, 20.0), (99.0, 99.0)] {
            pointer.move_to(x, y);
            let is_plain = |pixels: &[u32]| pixels.iter().all(|&pixel| pixel == 0xff80_0000);
            assert!(!scene.with_picture(&pointer, Half, |picture| is_plain(picture.pixels)));
            assert!(is_plain(&scene.pixels));
        }
    }
}
