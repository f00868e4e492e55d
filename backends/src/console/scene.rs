//! The frame in ordinary memory, and copying it out to a display.

use super::pointer::Pointer;
use super::view::View;
use super::{Panel, Region, Target, resample};
use crate::{Canvas, Rect, Rotation, Size};

/// A turned picture is gathered in square tiles of this side, which fit the first-level cache.
const TILE_SIDE: usize = 64;
/// A picture is scaled or dithered this many rows at a time.
const BAND_ROWS: u32 = 64;

pub(super) struct Scene {
    pixels: Vec<u32>,
    size: Size,
    fresh: bool,
    /// Where the frame shows pictures, rather than text and flat colour.
    pictures: Vec<Rect>,
    /// What the pointer hides while it is stamped on the frame.
    under_pointer: Vec<u32>,
}

/// The finished frame, for any panel.
pub(crate) struct Picture<'a> {
    pixels: &'a [u32],
    size: Size,
    pictures: &'a [Rect],
    /// The percentage of their light that the pixels lose.
    dimming: u8,
}

/// Pixels as a panel should show them.
struct Turned<'a> {
    pixels: &'a [u32],
    /// Before turning.
    size: Size,
    rotation: Rotation,
}

impl Scene {
    pub(super) fn new(size: Size) -> Self {
        Self {
            pixels: vec![0; size.area()],
            size,
            fresh: true,
            pictures: Vec::new(),
            under_pointer: Vec::new(),
        }
    }

    pub(super) fn size(&self) -> Size {
        self.size
    }

    pub(super) fn set_pictures(&mut self, areas: Vec<Rect>) {
        self.pictures = areas;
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
        dimming: u8,
        show: impl FnOnce(&Picture<'_>) -> T,
    ) -> T {
        let area = pointer.area();
        let stride = self.size.width as usize;
        let spans = (area.y..area.bottom()).map(|y| {
            let start = y as usize * stride + area.x as usize;
            (y, start..start + area.width as usize)
        });
        self.under_pointer.clear();
        for (y, span) in spans.clone() {
            self.under_pointer.extend_from_slice(&self.pixels[span.clone()]);
            pointer.blend_row(y, &mut self.pixels[span]);
        }
        let result = show(&Picture {
            pixels: &self.pixels,
            size: self.size,
            pictures: &self.pictures,
            dimming,
        });
        for ((_, span), saved) in spans.zip(self.under_pointer.chunks(area.width.max(1) as usize)) {
            self.pixels[span].copy_from_slice(saved);
        }
        result
    }
}

impl Picture<'_> {
    /// The parts of `panel` that must be written. With the whole frame go the borders around it.
    pub(crate) fn damage_on(&self, panel: &Panel, damage: &Region) -> Region {
        let view = View::new(self.size, panel);
        let mut on_panel = Region::default();
        for &rect in damage.rects() {
            on_panel.add(if rect == self.size.bounds() {
                panel.size.bounds()
            } else {
                view.rect_on_panel(rect)
            });
        }
        on_panel
    }

    /// Writes each pixel of `area` of the panel once.
    pub(crate) fn copy_out(&self, panel: &Panel, area: Rect, target: &mut Target<'_>) {
        let view = View::new(self.size, panel);
        view.borders_in(area).into_iter().for_each(|border| target.blacken(border));
        let Some(upright) = view.part_in(area) else { return };
        let rotation = panel.mounting;
        let is_scaled = view.shown() != self.size;
        let top_grey = (panel.grey_bits > 0).then(|| (1 << panel.grey_bits) - 1);
        let levels = target.coarse_levels().filter(|_| {
            self.pictures.iter().any(|picture| !picture.intersection(upright).is_empty())
        });
        if !is_scaled && levels.is_none() && top_grey.is_none() && self.dimming == 0 {
            let whole = Turned { pixels: self.pixels, size: self.size, rotation };
            let area = rotation.rect_on_panel(upright, self.size);
            return whole.copy_out(area, &mut target.within(view.place(self.size.bounds())));
        }
        for y in (upright.y..upright.bottom()).step_by(BAND_ROWS as usize) {
            let band = Rect { y, height: BAND_ROWS.min(upright.bottom() - y), ..upright };
            let mut pixels = if is_scaled {
                resample::scale(self.pixels, self.size, view.shown(), band)
            } else {
                self.copy_of(band)
            };
            if top_grey.is_some() {
                pixels.iter_mut().for_each(|pixel| *pixel = resample::to_grey(*pixel));
            } else if self.dimming > 0 {
                pixels.iter_mut().for_each(|pixel| *pixel = resample::dim(*pixel, self.dimming));
            }
            if let Some(levels) = top_grey.map(|top| [top; 3]).or(levels).filter(|_| !is_scaled) {
                self.dither(&mut pixels, band, levels);
            }
            if let Some(top) = top_grey {
                pixels.iter_mut().for_each(|pixel| *pixel = resample::round_grey(*pixel, top));
            }
            let size = Size::new(band.width, band.height);
            let turned = Turned { pixels: &pixels, size, rotation };
            turned
                .copy_out(rotation.turn_size(size).bounds(), &mut target.within(view.place(band)));
        }
    }

    fn copy_of(&self, part: Rect) -> Vec<u32> {
        let rows = self.pixels.chunks(self.size.width as usize).skip(part.y as usize);
        let rows =
            rows.take(part.height as usize).map(|row| &row[part.x as usize..part.right() as usize]);
        Vec::from_iter(rows).concat()
    }

    /// `pixels` are those of `part`. Only pictures are dithered.
    fn dither(&self, pixels: &mut [u32], part: Rect, levels: [u32; 3]) {
        for picture in self.pictures.iter().map(|picture| picture.intersection(part)) {
            for y in picture.y..picture.bottom() {
                let start = ((y - part.y) * part.width + picture.x - part.x) as usize;
                resample::dither(
                    &mut pixels[start..][..picture.width as usize],
                    picture.x,
                    y,
                    levels,
                );
            }
        }
    }
}

impl Turned<'_> {
    /// Turns, converts and writes `area` of the panel, in one pass.
    fn copy_out(&self, area: Rect, target: &mut Target<'_>) {
        let [left, top, right, bottom] =
            [area.x, area.y, area.right(), area.bottom()].map(|edge| edge as usize);
        match self.rotation {
            Rotation::None => {
                (top..bottom).for_each(|y| target.write(left, y, &self.row(y)[left..right]))
            }
            Rotation::Half => {
                let width = self.size.width as usize;
                let height = self.size.height as usize;
                let mut run = Vec::with_capacity(right - left);
                for y in top..bottom {
                    run.clear();
                    run.extend(self.row(height - 1 - y)[width - right..width - left].iter().rev());
                    target.write(left, y, &run);
                }
            }
            Rotation::Quarter | Rotation::ThreeQuarters => {
                let mut tile = [[0; TILE_SIDE]; TILE_SIDE];
                for y in (top..bottom).step_by(TILE_SIDE) {
                    let tile = &mut tile[..TILE_SIDE.min(bottom - y)];
                    for x in (left..right).step_by(TILE_SIDE) {
                        let columns = TILE_SIDE.min(right - x);
                        self.gather(x, y, columns, tile);
                        (y..).zip(&*tile).for_each(|(y, run)| target.write(x, y, &run[..columns]));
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
        let width = self.size.width as usize;
        let height = self.size.height as usize;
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
            let mut target = Target::new(&mut bytes, stride * 4, format);
            let whole = Panel { size: panel, mounting: rotation, ..Panel::default() };
            scene.with_picture(&Pointer::new(size, 1), 0, |picture| {
                picture.copy_out(&whole, rotation.rect_on_panel(damage, size), &mut target);
            });
            for (at, &word) in bytes.as_chunks().0.iter().enumerate() {
                let column = (at % stride) as u32;
                let row = (at / stride) as u32;
                let centre = |at: u32, side: u32| (f64::from(at) + 0.5) / f64::from(side);
                let (x, y) = rotation
                    .place_on_surface(centre(column, panel.width), centre(row, panel.height));
                let x = (x * 301.0) as u32;
                let y = (y * 277.0) as u32;
                let damaged = column < panel.width && damage.contains(Rect::new(x, y, 1, 1));
                let expected = if damaged { y * size.width + x } else { UNTOUCHED };
                assert_eq!(u32::from_ne_bytes(word), expected, "{rotation:?} at {column},{row}");
            }
        }
    }

    /// Writes what `damage` changes to the panel's memory.
    fn show(
        scene: &mut Scene,
        panel: &Panel,
        damage: Rect,
        format: &PixelFormat,
        bytes: &mut [u8],
    ) {
        let mut target =
            Target::new(bytes, panel.size.width as usize * format.bytes_per_pixel(), format);
        let mut region = Region::default();
        region.add(damage);
        scene.with_picture(&Pointer::new(scene.size, 1), 0, |picture| {
            for &area in picture.damage_on(panel, &region).rects() {
                picture.copy_out(panel, area, &mut target);
            }
        });
    }

    #[test]
    fn a_mirror_kept_up_by_damage_equals_one_drawn_whole() {
        let size = Size::new(301, 177);
        let changed = Rect::new(17, 30, 101, 99);
        for (mounting, width, height) in
            [(Rotation::None, 200, 150), (Quarter, 260, 400), (Half, 99, 20)]
        {
            let panel = Panel { size: Size::new(width, height), mounting, ..Panel::default() };
            let mut scene = Scene::new(size);
            let format = &PixelFormat::Xrgb8888;
            let [mut kept, mut whole] = [0xee, 0xdd].map(|byte| vec![byte; panel.size.area() * 4]);
            show(&mut scene, &panel, size.bounds(), format, &mut kept);
            for (at, pixel) in (0_u32..).zip(&mut scene.pixels) {
                if changed.contains(Rect::new(at % size.width, at / size.width, 1, 1)) {
                    *pixel = at.wrapping_mul(0x9e37_79b9);
                }
            }
            show(&mut scene, &panel, changed, format, &mut kept);
            show(&mut scene, &panel, size.bounds(), format, &mut whole);
            assert!(kept == whole && whole.iter().any(|&byte| byte != 0), "{mounting:?}");
        }
    }

    #[cfg(feature = "fbdev")]
    #[test]
    fn only_pictures_are_dithered() {
        let format = PixelFormat::packed(2, [(11, 5), (5, 6), (0, 5)], 0);
        let (size, mut bytes) = (Size::new(16, 16), [0; 512]);
        let mut scene = Scene::new(size);
        scene.pixels.fill(0x24_2424);
        scene.pictures = vec![Rect::new(0, 8, 99, 99)];
        show(&mut scene, &Panel { size, ..Panel::default() }, size.bounds(), &format, &mut bytes);
        let is_flat = |half: &[u8]| half.chunks(2).all(|pixel| pixel == &half[..2]);
        assert_eq!([is_flat(&bytes[..256]), is_flat(&bytes[256..])], [true, false]);
    }

    #[test]
    fn on_one_bit_flat_colour_is_cut_and_a_picture_keeps_its_brightness() {
        let (size, mut bytes) = (Size::new(16, 16), [0; 1024]);
        let mut scene = Scene::new(size);
        scene.pixels.fill(0xff_0000);
        scene.pictures = vec![Rect::new(0, 8, 99, 99)];
        let panel = Panel { size, grey_bits: 1, ..Panel::default() };
        show(&mut scene, &panel, size.bounds(), &PixelFormat::Xrgb8888, &mut bytes);
        let whites = |half: &[u8]| half.chunks(4).filter(|pixel| *pixel == [255; 4]).count();
        // Red has 30% of the brightness of white.
        assert_eq!([whites(&bytes[..512]), whites(&bytes[512..])], [0, 38]);
    }

    #[test]
    fn a_quarter_turn_is_clockwise() {
        let top_left = Quarter.rect_on_panel(Rect::new(0, 0, 2, 1), Size::new(10, 20));
        assert_eq!(top_left, Rect::new(19, 0, 1, 2));
    }

    #[test]
    fn the_pointer_shows_even_in_corners_but_leaves_no_mark_on_the_frame() {
        let size = Size::new(60, 40);
        let mut scene = Scene::new(size);
        let mut pointer = Pointer::new(size, 1);
        scene.pixels.fill(0xff80_0000);
        for (x, y) in [(-9.0, -9.0), (30.0, 20.0), (99.0, 99.0)] {
            pointer.move_to(x, y);
            let is_plain = |pixels: &[u32]| pixels.iter().all(|&pixel| pixel == 0xff80_0000);
            assert!(!scene.with_picture(&pointer, 0, |picture| is_plain(picture.pixels)));
            assert!(is_plain(&scene.pixels));
        }
    }
}
