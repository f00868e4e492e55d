//! Scaling the frame for a mirror, and dithering its pictures for a panel with few colours.

use crate::{Rect, Size};

/// What the weights of one pixel's sources add up to, along one side.
const WHOLE: u32 = 64;
/// Three channels share a word, each with room for two weights.
const LANE_BITS: u32 = 21;

/// `part` of the picture as it is at size `to`. Each pixel is the mean of the area that it covers.
pub(super) fn scale(pixels: &[u32], from: Size, to: Size, part: Rect) -> Vec<u32> {
    let columns: Vec<_> =
        (part.x..part.right()).map(|x| sources(x, from.width, to.width)).collect();
    let left = (part.x * from.width / to.width) as usize;
    let mut sums = vec![0_u64; (part.right() * from.width).div_ceil(to.width) as usize - left];
    let mut scaled = Vec::with_capacity(part.width as usize * part.height as usize);
    for y in part.y..part.bottom() {
        sums.fill(0);
        let (top, weights) = sources(y, from.height, to.height);
        for (row, weight) in pixels.chunks(from.width as usize).skip(top).zip(weights) {
            sums.iter_mut()
                .zip(&row[left..])
                .for_each(|(sum, &pixel)| *sum += spread(pixel) * weight);
        }
        scaled.extend(columns.iter().map(|(first, weights)| {
            gather(sums[first - left..].iter().zip(weights).map(|(sum, weight)| sum * weight).sum())
        }));
    }
    scaled
}

/// The first source of pixel `at`, and the weight of each.
fn sources(at: u32, from: u32, to: u32) -> (usize, Vec<u64>) {
    let first = at * from / to;
    let end = ((at + 1) * from).div_ceil(to);
    let before = |source: u32| (source * to).saturating_sub(at * from).min(from) * WHOLE / from;
    (
        first as usize,
        (first..end).map(|source| (before(source + 1) - before(source)).into()).collect(),
    )
}

fn spread(pixel: u32) -> u64 {
    let channel = |index: u32| u64::from(pixel >> (8 * index) & 0xff) << (LANE_BITS * index);
    channel(0) | channel(1) | channel(2)
}

fn gather(sum: u64) -> u32 {
    let channel = |index: u32| {
        (((sum >> (LANE_BITS * index)) as u32 / (WHOLE * WHOLE)) & 0xff) << (8 * index)
    };
    channel(0) | channel(1) | channel(2)
}

/// Moves each channel to one of its two nearest levels, of which `tops` are the highest. The
/// pattern is fixed to the screen, so repainting a part changes nothing and video does not crawl.
pub(super) fn dither(row: &mut [u32], left: u32, y: u32, tops: [u32; 3]) {
    // What each level looks like, which saves a division a channel.
    let steps = tops.map(|top| (255_u32 << 16).div_ceil(top));
    for (x, pixel) in (left..).zip(row) {
        let [_, channels @ ..] = pixel.to_be_bytes();
        let threshold = bayer(x, y) * 4 + 2;
        let [red, green, blue] = [0, 1, 2].map(|at| {
            let level = (u32::from(channels[at]) * tops[at] + threshold) / 255;
            ((level * steps[at]) >> 16) as u8
        });
        *pixel = u32::from_be_bytes([0xff, red, green, blue]);
    }
}

pub(super) fn to_grey(pixel: u32) -> u32 {
    u32::from(rushlight_base::Rgb::from_hex(pixel).brightness()) * 0x01_0101
}

/// The nearest of the greys from 0 to `top`.
pub(super) fn round_grey(pixel: u32, top: u32) -> u32 {
    let level = ((pixel & 0xff) * top + 127) / 255;
    0xff00_0000 | (level * 255 / top * 0x01_0101)
}

/// From 0 to 63, with neighbours far apart.
fn bayer(x: u32, y: u32) -> u32 {
    (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1))
}

pub(super) fn dim(pixel: u32, percent: u8) -> u32 {
    let [alpha, red, green, blue] = pixel.to_be_bytes();
    let darker = |channel: u8| (u32::from(channel) * u32::from(100 - percent) / 100) as u8;
    u32::from_be_bytes([alpha, darker(red), darker(green), darker(blue)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_keeps_flat_colours_and_averages_detail() {
        let from = Size::new(7, 5);
        let flat = 0xff_8001;
        for to in [Size::new(3, 2), Size::new(11, 9), Size::new(1, 1)] {
            assert_eq!(scale(&[flat; 35], from, to, to.bounds()), vec![flat; to.area()]);
        }
        let one = Size::new(1, 1);
        assert_eq!(
            scale(&[0xff_0000, 0, 0, 0xff], Size::new(2, 2), one, one.bounds()),
            [0x3f_003f]
        );
    }

    #[test]
    fn dithering_keeps_the_mean_of_every_shade() {
        for top in [3, 5, 31, 63] {
            for shade in 0..=255 {
                let mut tile = [[shade; 8]; 8];
                (0..).zip(&mut tile).for_each(|(y, row)| dither(row, 0, y, [top; 3]));
                let mean = tile.as_flattened().iter().map(|pixel| pixel & 0xff).sum::<u32>() / 64;
                assert!(mean.abs_diff(shade) <= 2, "{shade} became {mean} with {top} levels");
            }
        }
    }
}
