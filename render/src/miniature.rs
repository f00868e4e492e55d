//! Small pictures of terminals.

use std::ops::Range;

use rushlight_base::{Rect, Size};

use super::look::{ClusterTable, GlyphKey, Look};
use super::pixels;
use super::resolve::{Resolver, default_colors};
use super::{Image, PaneScene, TextOptions};
use rushlight_term::{Row, Terminal};

/// How much of a cell's colour is its text's, of 255.
const INK_SHARE: u32 = 200;

/// `lines`, each `line_height` pixels tall, with every cell a dot in its colours.
pub fn miniature(
    terminal: &Terminal,
    lines: Range<u64>,
    (width, line_height): (u32, u32),
    options: TextOptions,
) -> Image {
    let scene = PaneScene::plain(terminal, Rect::EMPTY, (0, 0));
    let mut resolver = Resolver::new(&scene, options);
    let mut scratch = Row::default();
    let mut table = ClusterTable::default();
    let mut looks = vec![Look::default(); terminal.size().columns];
    let spans: Vec<_> = spans(looks.len(), width).collect();
    let blank = pixels::opaque(default_colors(terminal).1);
    let inked = |look: &Look| match look.glyph {
        GlyphKey::NONE => look.background,
        _ => pixels::mix(look.foreground, look.background, INK_SHARE),
    };
    let size = Size::new(width, (lines.end - lines.start) as u32 * line_height);
    let mut pixels = Vec::with_capacity(size.area());
    for line in lines {
        let row = terminal.row(line, &mut scratch);
        resolver.resolve_cells(row, &mut looks, &mut table);
        // The lower part has only the backgrounds, which keeps the lines apart.
        let plain: fn(&Look) -> u32 = |look| look.background;
        let bands = [(inked as _, line_height.div_ceil(2)), (plain, line_height / 2)];
        for (color, height) in bands.into_iter().filter(|&(_, height)| height > 0) {
            let start = pixels.len();
            let used = spans.iter().take_while(|span| span.start < row.used());
            pixels.extend(used.map(|span| mean(looks[span.clone()].iter().map(color))));
            pixels.resize(start + spans.len(), blank);
            (1..height).for_each(|_| pixels.extend_from_within(start..start + spans.len()));
        }
    }
    Image { size, pixels }
}

/// An opaque image, which must not be empty, at another size: each pixel is the mean of those
/// that it covers.
pub fn shrink(image: &Image, size: Size) -> Image {
    let stride = image.size.width as usize;
    let columns: Vec<_> = spans(stride, size.width).collect();
    let mut pixels = Vec::with_capacity(size.area());
    for rows in spans(image.size.height as usize, size.height) {
        let band = &image.pixels[rows.start * stride..rows.end * stride];
        pixels.extend(columns.iter().map(|columns| {
            mean(band.chunks_exact(stride).flat_map(|row| &row[columns.clone()]).copied())
        }));
    }
    Image { size, pixels }
}

/// For each of `count` pixels, the elements among `length` that it stands for: at least one.
fn spans(length: usize, count: u32) -> impl Iterator<Item = Range<usize>> {
    let count = count as usize;
    (0..count).map(move |index| {
        let start = index * length / count;
        start..((index + 1) * length / count).max(start + 1)
    })
}

fn mean(colors: impl Iterator<Item = u32>) -> u32 {
    let ([red, green, blue], count) = colors.fold(([0_u64; 3], 0), |(sums, count), color| {
        let channel = |index: usize| sums[index] + u64::from(color.to_be_bytes()[index + 1]);
        ([0, 1, 2].map(channel), count + 1)
    });
    let share = |sum: u64| (sum / count.max(1)) as u8;
    u32::from_be_bytes([u8::MAX, share(red), share(green), share(blue)])
}
