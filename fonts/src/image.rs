//! Pixels on their way to becoming a [`Glyph`].

use std::ops::Range;

use crate::metrics::CellBox;

/// A drawn glyph, cropped to its visible pixels. It lies within the cell's rows, and at most one
/// cell beyond its cells on either side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glyph {
    /// The distance from the left edge of the first cell, in pixels.
    pub left: i32,
    /// The distance from the top of the cell, in pixels.
    pub top: u32,
    pub width: u32,
    pub height: u32,
    /// Pixels from one row to the next.
    pub stride: u32,
    pub pixels: GlyphPixels,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GlyphPixels {
    /// Linear coverage. The stride is a multiple of 8 and the padding is 0.
    Mask(Box<[u8]>),
    /// Coverage for each of a pixel's stripes, as `0xAARRGGBB` with the largest of them as alpha.
    Stripes(Box<[u32]>),
    /// Premultiplied `0xAARRGGBB`.
    Color(Box<[u32]>),
}

impl Glyph {
    pub(crate) fn bytes(&self) -> usize {
        match &self.pixels {
            GlyphPixels::Mask(pixels) => pixels.len(),
            GlyphPixels::Stripes(pixels) | GlyphPixels::Color(pixels) => pixels.len() * 4,
        }
    }
}

/// What an image's bytes are. [`GlyphPixels`] has the same three.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Mask,
    Stripes,
    Color,
}

/// Coverage, or premultiplied RGBA, at some place relative to the first cell's top-left corner.
#[derive(Default)]
pub struct Image {
    left: i32,
    top: i32,
    width: usize,
    height: usize,
    kind: Kind,
    data: Vec<u8>,
}

impl Image {
    pub fn mask(width: usize, height: usize, data: Vec<u8>) -> Self {
        Self { left: 0, top: 0, width, height, kind: Kind::Mask, data }
    }

    pub fn rgba(width: usize, height: usize, data: Vec<u8>) -> Self {
        Self { kind: Kind::Color, ..Self::mask(width, height, data) }
    }

    /// Each pixel is the coverage of its three stripes, and then the largest of them.
    pub fn stripes(width: usize, height: usize, data: Vec<u8>) -> Self {
        Self { kind: Kind::Stripes, ..Self::mask(width, height, data) }
    }

    /// The columns and the rows that the image spans.
    pub fn bounds(&self) -> (Range<i32>, Range<i32>) {
        (self.left..self.left + self.width as i32, self.top..self.top + self.height as i32)
    }

    /// The coverage of a mask at this place, which is 0 outside it.
    pub fn coverage(&self, x: i32, y: i32) -> u8 {
        match (usize::try_from(x - self.left), usize::try_from(y - self.top)) {
            (Ok(x), Ok(y)) if x < self.width && y < self.height => self.data[y * self.width + x],
            _ => 0,
        }
    }

    /// Sets the coverage of part of a mask, counted from its corner. What falls outside is clipped.
    pub fn fill(&mut self, columns: Range<i32>, rows: Range<i32>, coverage: u8) {
        let left = columns.start.clamp(0, self.width as i32);
        let right = columns.end.clamp(left, self.width as i32);
        for row in rows.start.max(0)..rows.end.min(self.height as i32) {
            self.data[row as usize * self.width..][left as usize..right as usize].fill(coverage);
        }
    }

    /// Flips a mask from left to right.
    pub fn mirror(&mut self) {
        self.data.chunks_exact_mut(self.width).for_each(<[u8]>::reverse);
    }

    pub fn at(self, left: i32, top: i32) -> Self {
        Self { left, top, ..self }
    }

    pub fn moved(self, right: i32, down: i32) -> Self {
        Self { left: self.left + right, top: self.top + down, ..self }
    }

    fn channels(&self) -> usize {
        if self.kind == Kind::Mask { 1 } else { 4 }
    }

    fn rows(&self) -> std::slice::ChunksExact<'_, u8> {
        self.data.chunks_exact((self.width * self.channels()).max(1))
    }

    /// Paints `other` on top, growing to hold it. Coverage and colour do not mix: the first stays.
    pub fn overlaid(self, other: Self) -> Self {
        if self.data.is_empty() {
            return other;
        }
        if other.data.is_empty() || other.kind != self.kind {
            return self;
        }
        let left = self.left.min(other.left);
        let top = self.top.min(other.top);
        let offset = |image: &Self| ((image.left - left) as usize, (image.top - top) as usize);
        let width = (offset(&self).0 + self.width).max(offset(&other).0 + other.width);
        let height = (offset(&self).1 + self.height).max(offset(&other).1 + other.height);
        let channels = self.channels();
        let mut data = vec![0; width * height * channels];
        for image in [&self, &other] {
            let (x, y) = offset(image);
            for (y, row) in (y..).zip(image.rows()) {
                let target = data[(y * width + x) * channels..].chunks_exact_mut(channels);
                for (under, over) in target.zip(row.chunks_exact(channels)) {
                    let clear = u32::from(255 - over[channels - 1]);
                    for (under, over) in under.iter_mut().zip(over) {
                        *under = over.saturating_add((u32::from(*under) * clear / 255) as u8);
                    }
                }
            }
        }
        Self { left, top, width, height, data, ..self }
    }

    /// Resamples with a box filter when shrinking and a linear one when growing.
    pub fn resized(self, width: usize, height: usize) -> Self {
        if self.data.is_empty() || (width, height) == (self.width, self.height) {
            return self;
        }
        let width = width.max(1);
        let height = height.max(1);
        let channels = self.channels();
        let source_row = self.width * channels;
        let mut data = Vec::with_capacity(width * height * channels);
        let mut blended = vec![0.0; source_row];
        for y in 0..height {
            blended.fill(0.0);
            for (row, weight) in taps(y, self.height, height) {
                for (sum, &value) in blended.iter_mut().zip(&self.data[row * source_row..]) {
                    *sum += f32::from(value) * weight;
                }
            }
            for x in 0..width {
                let mut pixel = [0.5; 4];
                for (column, weight) in taps(x, self.width, width) {
                    for (sum, value) in
                        pixel.iter_mut().zip(&blended[column * channels..][..channels])
                    {
                        *sum += value * weight;
                    }
                }
                data.extend(pixel[..channels].iter().map(|&sum| sum as u8));
            }
        }
        Self { width, height, data, ..self }
    }

    /// Scales the image and its place. Returns `None` if a side or a coordinate would exceed `reach`.
    pub fn scaled(self, zoom: f32, reach: f32) -> Option<Self> {
        let lengths = [self.left as f32, self.top as f32, self.width as f32, self.height as f32];
        let lengths = lengths.map(|length| (length * zoom).round());
        let [left, top, width, height] = lengths;
        let is_near = lengths.iter().all(|length| length.abs() <= reach);
        is_near.then(|| self.resized(width as usize, height as usize).at(left as i32, top as i32))
    }

    /// Centres the image in a box of this size, and shrinks it if it is too large for that.
    pub fn centred_in(self, width: f32, height: f32) -> Self {
        let fit = (width / self.width as f32).min(height / self.height as f32).min(1.0);
        let [columns, rows] = [self.width, self.height].map(|side| (side as f32 * fit).round());
        self.resized(columns as usize, rows as usize)
            .at((width - columns) as i32 / 2, (height - rows) as i32 / 2)
    }

    /// Spreads coverage to the right by `pixels`, for synthetic bold. Rows stay as sharp as they were.
    pub fn thickened(self, pixels: f32) -> Self {
        let whole = pixels as usize;
        let part = pixels.fract();
        let width = self.width + whole + 1;
        let mut data = Vec::with_capacity(width * self.height);
        for row in self.rows() {
            let at = |x: usize, back: usize| {
                x.checked_sub(back).and_then(|x| row.get(x)).map_or(0, |&ink| ink)
            };
            data.extend((0..width).map(|x| {
                let near = (0..=whole).map(|back| at(x, back)).fold(0, u8::max);
                near + (f32::from(at(x, whole + 1).saturating_sub(near)) * part) as u8
            }));
        }
        Self { width, data, ..self }
    }

    /// The part that lies within these rows, which then count from the first of them.
    pub fn band(self, rows: Range<i32>) -> Self {
        let first = (rows.start - self.top).clamp(0, self.height as i32) as usize;
        let end = (rows.end - self.top).clamp(first as i32, self.height as i32) as usize;
        let row_bytes = self.width * self.channels();
        let data = self.data[first * row_bytes..end * row_bytes].to_vec();
        Self { top: self.top + first as i32 - rows.start, height: end - first, data, ..self }
    }

    fn cropped(self) -> Self {
        let channels = self.channels();
        let inked = |pixel: &[u8]| pixel[channels - 1] != 0;
        let mut left = usize::MAX;
        let mut right = 0;
        let mut top = usize::MAX;
        let mut bottom = 0;
        for (y, row) in self.rows().enumerate() {
            let pixels = || row.chunks_exact(channels);
            if let (Some(first), Some(last)) = (pixels().position(inked), pixels().rposition(inked))
            {
                left = left.min(first);
                right = right.max(last + 1);
                top = top.min(y);
                bottom = y + 1;
            }
        }
        if bottom == 0 {
            return Self::default();
        }
        let rows = self.rows().take(bottom).skip(top);
        let data = rows.flat_map(|row| &row[left * channels..right * channels]).copied().collect();
        Self { width: right - left, height: bottom - top, data, ..self }
            .moved(left as i32, top as i32)
    }

    /// Crops the image, then shrinks and shifts it if need be to stay within the bounds that
    /// [`Glyph`] states.
    pub fn into_glyph(self, cell_box: &CellBox) -> Glyph {
        let overhang = cell_box.cell.width as i32;
        let rows = cell_box.cell.height as usize;
        let columns = (cell_box.width() + 2 * cell_box.cell.width) as usize;
        let mut image = self.cropped();
        if image.width > columns || image.height > rows {
            let width = image.width.min(columns);
            let height = image.height.min(rows);
            image = image.resized(width, height).cropped();
        }
        let stride =
            if image.kind == Kind::Mask { image.width.next_multiple_of(8) } else { image.width };
        let pack = |&[r, g, b, a]: &[u8; 4]| u32::from_be_bytes([a, r.min(a), g.min(a), b.min(a)]);
        let words = image.data.as_chunks().0.iter().map(pack);
        let pixels = match image.kind {
            Kind::Color => GlyphPixels::Color(words.collect()),
            Kind::Stripes => GlyphPixels::Stripes(words.collect()),
            Kind::Mask => {
                let mut padded = vec![0; stride * image.height];
                for (y, row) in image.rows().enumerate() {
                    padded[y * stride..][..row.len()].copy_from_slice(row);
                }
                GlyphPixels::Mask(padded.into())
            }
        };
        Glyph {
            left: image.left.clamp(-overhang, (columns - image.width) as i32 - overhang),
            top: image.top.clamp(0, (rows - image.height) as i32) as u32,
            width: image.width as u32,
            height: image.height as u32,
            stride: stride as u32,
            pixels,
        }
    }
}

/// The source pixels under pixel `index`, and their shares, when `from` pixels become `to`.
fn taps(index: usize, from: usize, to: usize) -> impl Iterator<Item = (usize, f32)> {
    let step = from as f32 / to as f32;
    let centre = (index as f32 + 0.5) * step;
    let reach = step.max(1.0) / 2.0;
    let start = (centre - reach).max(0.0);
    let end = (centre + reach).min(from as f32);
    (start as usize..end.ceil() as usize).map(move |source| {
        (source, (end.min(source as f32 + 1.0) - start.max(source as f32)) / (end - start))
    })
}
