//! Drawing a picture, at its own size or another.

use std::rc::Rc;

use rushlight_base::{Picture, Rect};

use super::painter::Painter;
use super::pixels::{self, Block};

/// The part `crop` of a picture, stretched over `target`. Pictures never change, so two sprites
/// are equal only if they share one.
#[derive(Clone, Debug)]
pub struct Sprite {
    pub picture: Rc<Picture>,
    /// Must lie within the picture.
    pub crop: Rect,
    pub target: Rect,
}

impl PartialEq for Sprite {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.picture, &other.picture)
            && (self.crop, self.target) == (other.crop, other.target)
    }
}

/// Two neighbouring pixels of the source, and the second's share of 255.
pub(super) type Sample = (usize, usize, u32);

/// For pixel `index` of `count`, which are spread over `length` pixels of the source.
pub(super) fn sample(index: u32, count: u32, length: u32) -> Sample {
    let centre = (2 * u64::from(index) + 1) * u64::from(length) * 128 / u64::from(count);
    let place = centre.saturating_sub(128);
    let first = (place >> 8) as usize;
    (first, (first + 1).min(length as usize - 1), place as u32 & 0xff)
}

impl Sprite {
    pub(super) fn draw(&self, painter: &mut Painter<'_>) {
        let Self { crop, target, .. } = *self;
        let shown = painter.visible(target);
        if shown.is_empty() || crop.is_empty() {
            return;
        }
        let stride = self.picture.size.width as usize;
        let source = &self.picture.pixels[crop.y as usize * stride + crop.x as usize..];
        if (crop.width, crop.height) == (target.width, target.height) {
            return painter.composite(target, Block { data: source, stride });
        }
        let columns: Vec<Sample> = (shown.x..shown.right())
            .map(|x| sample(x - target.x, target.width, crop.width))
            .collect();
        let widened = |row: usize| -> Vec<u32> {
            let row = &source[row * stride..];
            columns
                .iter()
                .map(|&(left, right, share)| pixels::mix(row[right], row[left], share))
                .collect()
        };
        // A sixel's pixels may be several rows high, and keep their sharp edges.
        let has_tall_pixels =
            crop.width == target.width && target.height.is_multiple_of(crop.height);
        let mut pair = None;
        let mut above = Vec::new();
        let mut below = Vec::new();
        let mut line = Vec::new();
        for y in shown.y..shown.bottom() {
            let (upper, lower, share) = if has_tall_pixels {
                let row = ((y - target.y) / (target.height / crop.height)) as usize;
                (row, row, 0)
            } else {
                sample(y - target.y, target.height, crop.height)
            };
            match pair.replace((upper, lower)) {
                Some(old) if old == (upper, lower) => {}
                Some((_, old)) if old == upper => {
                    above = std::mem::replace(&mut below, widened(lower))
                }
                _ => (above, below) = (widened(upper), widened(lower)),
            }
            line.clear();
            line.extend(
                above.iter().zip(&below).map(|(&above, &below)| pixels::mix(below, above, share)),
            );
            painter.image(Rect { y, height: 1, ..shown }, &line);
        }
    }
}
