//! What shows through the cells that have no background colour of their own.

use std::borrow::Cow;
use std::rc::Rc;

use rushlight_base::{Picture, Rect, Rgb, Size};
use rushlight_config::look::{FontEffect, Tone};

use super::Sprite;
use super::painter::Painter;
use super::pixels::{self, Block, OPAQUE};
use super::tone::ToneTable;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Backdrop {
    pub wallpaper: Option<Wallpaper>,
    /// How much of what lies behind the window shows, of 255.
    pub transparency: u8,
    /// Makes up the rest, in place of the pane's background colour.
    pub veil: Option<Rgb>,
    /// For the text that it shows through.
    pub text_effect: FontEffect,
}

#[derive(Clone, Debug)]
pub struct Wallpaper {
    pub picture: Rc<Picture>,
    /// To draw it at, which is not its own until a copy of that size has been made.
    pub size: Size,
    /// It holds the pane's area.
    pub frame: Rect,
    /// How much of the frame's spare room lies to the left of the picture and above it, in percent.
    pub alignment: [u8; 2],
    pub tone: Tone,
    pub tiled: bool,
    /// How much of the pane's background colour is laid over the picture, of 255.
    pub shade: u8,
}

impl PartialEq for Wallpaper {
    fn eq(&self, other: &Self) -> bool {
        let rest = |it: &Self| (it.size, it.frame, it.alignment, it.tone, it.tiled, it.shade);
        Rc::ptr_eq(&self.picture, &other.picture) && rest(self) == rest(other)
    }
}

impl Wallpaper {
    /// Only the `part` that shows is made, since the whole may be a hundred times the window.
    fn pixels(&self, part: Rect) -> Block<Cow<'_, [u32]>> {
        let crop = self.picture.size.bounds();
        let table = ToneTable::of(self.tone);
        if crop == self.size.bounds() && table.is_none() {
            let stride = crop.width as usize;
            let start = part.y as usize * stride + part.x as usize;
            return Block { data: Cow::Borrowed(&self.picture.pixels[start..]), stride };
        }
        let mut pixels = Vec::new();
        let size = Size::new(part.width, part.height);
        let sprite = Sprite { picture: Rc::clone(&self.picture), crop, target: self.size.bounds() };
        let mut painter = Painter::offscreen(&mut pixels, size);
        sprite.draw(&mut painter.window(size.bounds(), (part.x, part.y)));
        if let Some(table) = table {
            pixels.iter_mut().for_each(|pixel| *pixel = table.apply(*pixel));
        }
        Block { data: Cow::Owned(pixels), stride: size.width as usize }
    }
}

/// Columns or rows of a picture, and each place in an area at which they start.
struct Stretch {
    from: u32,
    count: u32,
    places: Vec<usize>,
}

/// How a picture of `length` covers `room`, which starts at `offset` within it.
fn stretches(offset: i64, length: u32, room: u32, tiled: bool) -> Vec<Stretch> {
    let length = i64::from(length.max(1));
    let room = i64::from(room);
    let first = if tiled { -offset.rem_euclid(length) } else { -offset };
    let mut stretches = Vec::<Stretch>::new();
    for start in (first..room).step_by(length as usize).take(if tiled { usize::MAX } else { 1 }) {
        let place = start.max(0);
        let end = (start + length).min(room);
        let from = (place - start) as u32;
        let count = (end - place).max(0) as u32;
        match stretches.last_mut() {
            Some(last) if (last.from, last.count) == (from, count) => {
                last.places.push(place as usize)
            }
            _ if count > 0 => stretches.push(Stretch { from, count, places: vec![place as usize] }),
            _ => {}
        }
    }
    stretches
}

impl Backdrop {
    /// The look's background for a cell that has none. Without alpha it lets the backdrop
    /// through, and still tells glyphs what they are drawn on.
    pub(super) fn cell_background(&self, color: u32) -> u32 {
        if *self == Self::default() { color } else { color & !OPAQUE }
    }
}

/// A backdrop made ready to be copied, cell by cell.
#[derive(Default)]
pub(super) struct PreparedBackdrop {
    backdrop: Backdrop,
    area: Rect,
    /// Premultiplied, wherever there is no wallpaper.
    color: u32,
    /// All of `area` if there is a wallpaper.
    pixels: Vec<u32>,
}

impl PreparedBackdrop {
    /// Returns whether anything changed.
    pub(super) fn update(&mut self, backdrop: &Backdrop, area: Rect, background: u32) -> bool {
        let opacity = u32::from(u8::MAX - backdrop.transparency);
        let background = backdrop.veil.map_or(background, pixels::opaque);
        let color = pixels::mix(background, 0, opacity);
        if (&self.backdrop, self.area, self.color) == (backdrop, area, color) {
            return false;
        }
        self.backdrop = backdrop.clone();
        self.area = area;
        self.color = color;
        match &backdrop.wallpaper {
            Some(wallpaper) if !area.is_empty() => self.lay(wallpaper, opacity),
            _ => self.pixels = Vec::new(),
        }
        true
    }

    fn lay(&mut self, wallpaper: &Wallpaper, opacity: u32) {
        let Wallpaper { size, frame, alignment, tiled, shade, .. } = *wallpaper;
        let area = self.area;
        let color = self.color;
        self.pixels.resize(area.width as usize * area.height as usize, 0);
        let strength = u32::from(u8::MAX - shade);
        // Where the area's first column or row lies in the picture.
        let offset = |at: u32, start: u32, room: u32, length: u32, share: u8| {
            let margin = (i64::from(room) - i64::from(length)) * i64::from(share) / 100;
            i64::from(at) - i64::from(start) - margin
        };
        let left = offset(area.x, frame.x, frame.width, size.width, alignment[0]);
        let top = offset(area.y, frame.y, frame.height, size.height, alignment[1]);
        let across = stretches(left, size.width, area.width, tiled);
        let down = stretches(top, size.height, area.height, tiled);
        let covers = |stretches: &[Stretch], room| stretches.iter().any(|it| it.count == room);
        if !(tiled || covers(&across, area.width) && covers(&down, area.height)) {
            self.pixels.fill(color);
        }

        for rows in &down {
            for columns in &across {
                let part = Rect::new(columns.from, rows.from, columns.count, rows.count);
                let Block { data, stride } = wallpaper.pixels(part);
                for (y, source) in data.chunks(stride).take(rows.count as usize).enumerate() {
                    for top in &rows.places {
                        let row = &mut self.pixels[(top + y) * area.width as usize..];
                        for &left in &columns.places {
                            let run = &mut row[left..][..part.width as usize];
                            pixels::shade(run, source, color, (strength, opacity));
                        }
                    }
                }
            }
        }
    }

    pub(super) fn text_effect(&self) -> FontEffect {
        self.backdrop.text_effect
    }

    /// The cells on each side that a glyph may reach into. An effect adds a pixel to its one cell.
    pub(super) fn overhang(&self) -> usize {
        1 + usize::from(self.text_effect().copies().next().is_some())
    }

    /// Whether it looks the same everywhere, so that a scroll may move pixels.
    pub(super) fn is_uniform(&self) -> bool {
        self.pixels.is_empty()
    }

    pub(super) fn paint(&self, painter: &mut Painter<'_>, rect: Rect) {
        if self.is_uniform() {
            painter.fill(rect, self.color);
        } else {
            painter.clipped(rect).copy(self.area, &self.pixels);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wallpaper(size: Size, frame: Rect, alignment: u8, tiled: bool) -> Wallpaper {
        let pixels = (1..=6_u32).map(|number| number.wrapping_mul(0x9e37_79b9) | OPAQUE).collect();
        let picture = Rc::new(Picture { size: Size::new(3, 2), pixels });
        let (alignment, tone) = ([alignment; 2], Tone::default());
        Wallpaper { picture, size, frame, alignment, tone, tiled, shade: 0 }
    }

    fn laid(wallpaper: Wallpaper, area: Rect) -> Vec<u32> {
        let mut ground = PreparedBackdrop::default();
        ground.update(
            &Backdrop { wallpaper: Some(wallpaper), ..Backdrop::default() },
            area,
            OPAQUE,
        );
        ground.pixels
    }

    #[test]
    fn a_pane_shows_its_part_of_the_whole_picture_at_any_size() {
        let frame = Rect::new(0, 0, 20, 16);
        let area = Rect::new(5, 3, 11, 9);
        for size in [(3, 2), (1, 1), (7, 5), (12, 40), (60, 2)].map(|(w, h)| Size::new(w, h)) {
            let whole = laid(wallpaper(size, size.bounds(), 0, false), size.bounds());
            for (alignment, tiled) in
                [0, 50, 100].into_iter().flat_map(|it| [(it, true), (it, false)])
            {
                let within = |at: u32, room: u32, length: u32| {
                    let margin = (room as i32 - length as i32) * i32::from(alignment) / 100;
                    let at = at as i32 - margin;
                    let wrapped = at.rem_euclid(length as i32);
                    (tiled || at == wrapped).then_some(wrapped as usize)
                };
                let expected = |x, y| {
                    let row = within(y, frame.height, size.height)? * size.width as usize;
                    Some(whole[row + within(x, frame.width, size.width)?])
                };
                let places = (3..12).flat_map(|y| (5..16).map(move |x| (x, y)));
                let expected: Vec<_> =
                    places.map(|(x, y)| expected(x, y).unwrap_or(OPAQUE)).collect();
                assert_eq!(laid(wallpaper(size, frame, alignment, tiled), area), expected);
            }
        }
    }

    #[test]
    fn what_lies_outside_the_pane_is_never_made() {
        // All of it would take four terabytes.
        let size = Size::new(1 << 20, 1 << 20);
        let area = Rect::new(0, 0, 2, 2);
        let wallpaper = wallpaper(size, area, 0, false);
        assert_eq!(laid(wallpaper.clone(), area), [wallpaper.picture.pixels[0]; 4]);
    }
}
