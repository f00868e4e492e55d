//! A skinned part of the interface: a colour, a picture whose edges keep their size, and a bevel.

use std::rc::Rc;

use rushlight_base::{Picture, Rect, Rgb};
use rushlight_config::look::{PictureGeometry, Tone};

use super::painter::Painter;
use super::pixels;
use super::sprite::{Sample, sample};
use super::tone::ToneTable;

/// Premultiplied, for the sides of a bevel that face the light and those that do not.
const LIT: u32 = 0x6060_6060;
const SHADED: u32 = 0x7000_0000;

/// Lengths of sides are left, right, top and bottom.
#[derive(Clone, Debug, Default)]
pub struct Plate {
    pub rect: Rect,
    pub color: Option<Rgb>,
    pub picture: Option<Rc<Picture>>,
    pub geometry: PictureGeometry,
    /// In the picture's pixels, each of which takes `scale` of the display's.
    pub border: [u32; 4],
    pub scale: f64,
    pub tone: Tone,
    pub bevel: [u32; 4],
    pub sunken: bool,
}

impl PartialEq for Plate {
    fn eq(&self, other: &Self) -> bool {
        let picture = |it: &Self| (it.picture.as_ref().map(Rc::as_ptr), it.geometry, it.border);
        let rest = |it: &Self| (it.rect, it.color, it.scale, it.tone, it.bevel, it.sunken);
        picture(self) == picture(other) && rest(self) == rest(other)
    }
}

impl Plate {
    pub(super) fn draw(&self, painter: &mut Painter<'_>) {
        let rect = self.rect;
        if let Some(color) = self.color {
            painter.fill(rect, pixels::opaque(self.tone.apply(color)));
        }
        if let Some(picture) = self.picture.as_ref().filter(|it| !it.pixels.is_empty()) {
            self.draw_picture(picture, painter);
        }
        let (near, far) = if self.sunken { (SHADED, LIT) } else { (LIT, SHADED) };
        let [left, right] = [0, 1].map(|side| self.bevel[side].min(rect.width / 2));
        let [top, bottom] = [2, 3].map(|side| self.bevel[side].min(rect.height / 2));
        let middle = Rect { y: rect.y + top, height: rect.height - top - bottom, ..rect };
        painter.tint(Rect { height: top, ..rect }, near);
        painter.tint(Rect { width: left, ..middle }, near);
        painter.tint(Rect { x: rect.right() - right, width: right, ..middle }, far);
        painter.tint(Rect { y: middle.bottom(), height: bottom, ..rect }, far);
    }

    fn draw_picture(&self, picture: &Picture, painter: &mut Painter<'_>) {
        let natural = [picture.size.width, picture.size.height];
        let room = [self.rect.width, self.rect.height];
        let size = self.geometry.size(natural.map(|length| self.scaled(length)), room);
        let [columns, rows] =
            [0, 1].map(|axis| self.samples(axis, natural[axis], size[axis], room[axis]));
        let table = ToneTable::of(self.tone);
        painter.map(self.rect, |x, y, under| {
            let Some(((left, right, across), (upper, lower, down))) = columns[x].zip(rows[y])
            else {
                return under;
            };
            let in_row = |row: usize| {
                let row = &picture.pixels[row * natural[0] as usize..];
                pixels::mix(row[right], row[left], across)
            };
            let pixel = pixels::mix(in_row(lower), in_row(upper), down);
            pixels::over(table.as_ref().map_or(pixel, |table| table.apply(pixel)), under)
        });
    }

    fn scaled(&self, length: u32) -> u32 {
        (f64::from(length) * self.scale).round() as u32
    }

    /// Where in the picture each pixel along one axis comes from.
    fn samples(&self, axis: usize, natural: u32, size: u32, room: u32) -> Vec<Option<Sample>> {
        let first = self.border[2 * axis].min(natural - 1);
        let last = self.border[2 * axis + 1].min(natural - 1 - first);
        let [head, tail] = [first, last].map(|edge| self.scaled(edge).min(size / 2));
        let start =
            (i64::from(room) - i64::from(size)) * i64::from(self.geometry.alignment[axis]) / 100;
        let at = |place: u32| {
            let place = i64::from(place) - start;
            let place = if self.geometry.tiled { place.rem_euclid(size.into()) } else { place };
            let place = u32::try_from(place).ok().filter(|&place| place < size)?;
            let (index, count, from, length) = match place {
                _ if place < head => (place, head, 0, first),
                _ if place >= size - tail => (place + tail - size, tail, natural - last, last),
                _ => (place - head, size - head - tail, first, natural - first - last),
            };
            let (one, other, share) = sample(index, count, length);
            Some((from as usize + one, from as usize + other, share))
        };
        (0..room).map(at).collect()
    }
}
