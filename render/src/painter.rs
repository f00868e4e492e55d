//! Clipped drawing on a canvas.

use rushlight_base::{Canvas, Rect, Size};
use rushlight_fonts::{Glyph, GlyphPixels};

use super::pixels::{self, Block, Ink};

pub(super) struct Painter<'a> {
    pixels: &'a mut [u32],
    stride: usize,
    clip: Rect,
    /// What to add to our places to get the canvas's, which differ only in a [window](Self::window).
    shift: (isize, isize),
}

impl<'a> Painter<'a> {
    pub(super) fn new(canvas: Canvas<'a>) -> Self {
        let Canvas { pixels, stride, size, .. } = canvas;
        Self { pixels, stride, clip: size.bounds(), shift: (0, 0) }
    }

    /// Draws on `buffer`, which is given the right length.
    pub(super) fn offscreen(buffer: &'a mut Vec<u32>, size: Size) -> Self {
        buffer.resize(size.area(), 0);
        Self { pixels: buffer, stride: size.width as usize, clip: size.bounds(), shift: (0, 0) }
    }

    pub(super) fn clipped(&mut self, clip: Rect) -> Painter<'_> {
        Painter { clip: self.visible(clip), pixels: self.pixels, ..*self }
    }

    pub(super) fn visible(&self, rect: Rect) -> Rect {
        rect.intersection(self.clip)
    }

    /// Draws only in `rect`, whose top-left corner is then called `corner`.
    pub(super) fn window(&mut self, rect: Rect, corner: (u32, u32)) -> Painter<'_> {
        let shown = self.visible(rect);
        let x = corner.0 + shown.x.saturating_sub(rect.x);
        let y = corner.1 + shown.y.saturating_sub(rect.y);
        let across = self.shift.0 + shown.x as isize - x as isize;
        let shift = (across, self.shift.1 + shown.y as isize - y as isize);
        Painter { clip: Rect { x, y, ..shown }, shift, pixels: self.pixels, ..*self }
    }

    #[inline]
    fn on_canvas(&self, rect: Rect) -> (usize, usize) {
        let shifted = |at: u32, shift| (at as usize).saturating_add_signed(shift);
        (shifted(rect.x, self.shift.0), shifted(rect.y, self.shift.1))
    }

    #[inline]
    fn block(&mut self, rect: Rect) -> Block<&mut [u32]> {
        let (x, y) = self.on_canvas(rect);
        Block { data: &mut self.pixels[y * self.stride + x..], stride: self.stride }
    }

    /// Replaces the pixels, whatever the colour's alpha.
    #[inline]
    pub(super) fn fill(&mut self, rect: Rect, color: u32) {
        let rect = rect.intersection(self.clip);
        pixels::fill(self.block(rect), extent(rect), color);
    }

    /// Fills the part of `outer` that lies outside `inner`.
    pub(super) fn fill_around(&mut self, outer: Rect, inner: Rect, color: u32) {
        for side in outer.around(inner) {
            self.fill(side, color);
        }
    }

    /// Lays a premultiplied colour over the pixels.
    pub(super) fn tint(&mut self, rect: Rect, color: u32) {
        if color >= pixels::OPAQUE {
            return self.fill(rect, color);
        }
        self.map(rect, |_, _, under| pixels::over(color, under));
    }

    /// Sets each pixel from its place within `rect` and its old value.
    pub(super) fn map(&mut self, rect: Rect, pixel: impl Fn(usize, usize, u32) -> u32) {
        let shown = rect.intersection(self.clip);
        for y in shown.y..shown.bottom() {
            let row = &mut self.block(Rect { y, ..shown }).data[..shown.width as usize];
            for (x, value) in ((shown.x - rect.x) as usize..).zip(row) {
                *value = pixel(x, (y - rect.y) as usize, *value);
            }
        }
    }

    /// Lays premultiplied pixels, in rows as wide as `rect`, over it.
    pub(super) fn image(&mut self, rect: Rect, image: &[u32]) {
        self.composite(rect, Block { data: image, stride: rect.width as usize });
    }

    pub(super) fn composite(&mut self, rect: Rect, Block { data: image, stride }: Block<&[u32]>) {
        let shown = rect.intersection(self.clip);
        if !shown.is_empty() {
            let start = (shown.y - rect.y) as usize * stride + (shown.x - rect.x) as usize;
            let source = Block { data: &image[start..], stride };
            pixels::composite(self.block(shown), source, extent(shown));
        }
    }

    /// Replaces the pixels of `rect` with rows as wide as it.
    pub(super) fn copy(&mut self, rect: Rect, image: &[u32]) {
        let shown = rect.intersection(self.clip);
        let width = shown.width as usize;
        for y in shown.y..shown.bottom() {
            let start = (y - rect.y) as usize * rect.width as usize + (shown.x - rect.x) as usize;
            self.block(Rect { y, ..shown }).data[..width].copy_from_slice(&image[start..][..width]);
        }
    }

    /// Draws a glyph whose first cell has its top-left corner at `x`, `y`.
    #[inline]
    pub(super) fn glyph(&mut self, x: u32, y: u32, glyph: &Glyph, ink: Ink) {
        self.shifted_glyph((x, y), (0, 0), glyph, ink);
    }

    #[inline]
    pub(super) fn shifted_glyph(
        &mut self,
        (x, y): (u32, u32),
        (across, down): (i8, i8),
        glyph: &Glyph,
        ink: Ink,
    ) {
        let left = x as i32 + glyph.left + i32::from(across);
        let top = (y + glyph.top) as i32 + i32::from(down);
        let [cut, cut_rows] = [left, top].map(|edge| (-edge).max(0) as u32);
        let whole = Rect::new(
            left.max(0) as u32,
            top.max(0) as u32,
            glyph.width.saturating_sub(cut),
            glyph.height.saturating_sub(cut_rows),
        );
        let shown = whole.intersection(self.clip);
        if shown.is_empty() {
            return;
        }
        let stride = glyph.stride as usize;
        let start =
            (shown.y - whole.y + cut_rows) as usize * stride + (shown.x - whole.x + cut) as usize;
        match &glyph.pixels {
            GlyphPixels::Mask(mask) => {
                // The mask's padding changes no pixel, so it may be drawn past the clip.
                let padded =
                    shown.width == glyph.width && self.on_canvas(shown).0 + stride <= self.stride;
                let size =
                    (if padded { stride } else { shown.width as usize }, shown.height as usize);
                pixels::blend(self.block(shown), Block { data: &mask[start..], stride }, size, ink);
            }
            GlyphPixels::Stripes(stripes) => {
                let source = Block { data: &stripes[start..], stride };
                pixels::blend_stripes(self.block(shown), source, extent(shown), ink);
            }
            GlyphPixels::Color(image) => {
                let source = Block { data: &image[start..], stride };
                pixels::composite(self.block(shown), source, extent(shown));
            }
        }
    }

    /// Moves the pixels of `rect` straight up or down so that their top row is at `y`. Both
    /// places must lie within the clip.
    pub(super) fn slide(&mut self, rect: Rect, y: u32) {
        let start = |y: u32| y as usize * self.stride + rect.x as usize;
        for step in 0..rect.height {
            let row = if y < rect.y { step } else { rect.height - 1 - step };
            let from = start(rect.y + row);
            self.pixels.copy_within(from..from + rect.width as usize, start(y + row));
        }
    }
}

const fn extent(rect: Rect) -> (usize, usize) {
    (rect.width as usize, rect.height as usize)
}
