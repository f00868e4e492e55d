//! Painting part of a row of looks.

use std::ops::Range;

use rushlight_base::{Rect, Size};
use rushlight_config::CursorShape;
use rushlight_fonts::{Fonts, GlyphPixels};

use super::backdrop::PreparedBackdrop;
use super::look::{ClusterTable, Look, Marks};
use super::painter::Painter;
use super::pixels::{self, Ink, OPAQUE};
use super::resolve::glyph_cells;
use super::tile::{UNDER_BACKGROUNDS, paint_tiles};
use super::{CursorLook, Tile};
use rushlight_term::RowFlags;

pub(super) struct RowPainter<'a> {
    fonts: &'a mut Fonts,
    table: &'a ClusterTable,
    ground: &'a PreparedBackdrop,
    cursor: CursorPen,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CursorPen {
    pub(super) color: u32,
    /// The least thickness of a bar or an underline.
    pub(super) width: u32,
}

impl<'a> RowPainter<'a> {
    pub(super) fn new(
        fonts: &'a mut Fonts,
        table: &'a ClusterTable,
        ground: &'a PreparedBackdrop,
        cursor: CursorPen,
    ) -> Self {
        Self { fonts, table, ground, cursor }
    }

    /// Paints exactly the cells of `span`, in a row whose top-left corner is at `x`, `y`.
    pub(super) fn paint(
        &mut self,
        painter: &mut Painter<'_>,
        (x, y): (u32, u32),
        (looks, tiles): (&[Look], &[Tile]),
        span: Range<usize>,
    ) {
        let metrics = self.fonts.metrics();
        let cells = |cells: Range<usize>| {
            let left = x + cells.start as u32 * metrics.width;
            Rect::new(left, y, cells.len() as u32 * metrics.width, metrics.height)
        };
        let painter = &mut painter.clipped(cells(span.clone()));

        let mut column = span.start;
        for run in looks[span.clone()].chunk_by(|a, b| a.background == b.background) {
            let area = cells(column..column + run.len());
            match run[0].background {
                color @ OPAQUE.. => painter.fill(area, color),
                _ => {
                    self.ground.paint(painter, area);
                    let deepest = ..UNDER_BACKGROUNDS;
                    paint_tiles(&mut painter.clipped(area), self.fonts, (x, y), tiles, deepest);
                }
            }
            column += run.len();
        }
        paint_tiles(painter, self.fonts, (x, y), tiles, UNDER_BACKGROUNDS..0);
        // The neighbours' glyphs may hang into the span.
        let overhang = self.ground.overhang();
        let first = glyph_cells(looks, span.start.saturating_sub(overhang)).start;
        let near = || looks.iter().enumerate().take(span.end + overhang).skip(first);
        for (shift, color) in self.ground.text_effect().copies() {
            let ink = Ink::new(color.to_hex(), color.to_hex());
            for (column, look) in near().filter(|(_, look)| look.background < OPAQUE) {
                let glyph = look.glyph.image(self.fonts, self.table);
                if let Some(glyph) = glyph.filter(|it| !matches!(it.pixels, GlyphPixels::Color(_)))
                {
                    painter.shifted_glyph((cells(column..column).x, y), shift, glyph, ink);
                }
            }
        }
        for (column, look) in near() {
            let area = cells(column..column + look.glyph.cells());
            if let Some(glyph) = look.glyph.image(self.fonts, self.table) {
                painter.glyph(area.x, y, glyph, Ink::new(look.foreground, look.background));
            }
            if look.marks != Marks::NONE {
                self.paint_marks(painter, area, look);
            }
        }
        paint_tiles(painter, self.fonts, (x, y), tiles, 0..);
    }

    fn paint_marks(&mut self, painter: &mut Painter<'_>, area: Rect, look: &Look) {
        for (line, color) in look.marks.lines(look.foreground) {
            painter.glyph(area.x, area.y, self.fonts.line(line), Ink::new(color, look.background));
        }
        let thin = self.fonts.metrics().thickness.max(1);
        let thick = (2 * thin).max(self.cursor.width).min(area.height).min(area.width);
        let color = self.cursor.color;
        match look.marks.cursor() {
            Some(CursorLook::Solid(CursorShape::Bar)) => {
                let x =
                    if look.marks.has_cursor_at_right() { area.right() - thick } else { area.x };
                painter.fill(Rect { x, width: thick, ..area }, color)
            }
            Some(CursorLook::Solid(_)) => {
                painter.fill(Rect { y: area.bottom() - thick, height: thick, ..area }, color);
            }
            Some(CursorLook::Hollow) => {
                let inner = |length: u32| length.saturating_sub(2 * thin);
                let hole =
                    Rect::new(area.x + thin, area.y + thin, inner(area.width), inner(area.height));
                painter.fill_around(area, hole, color);
            }
            None => {}
        }
    }

    /// Paints a whole double-size row by doubling its pixels, as DEC's terminals did.
    pub(super) fn paint_doubled(
        &mut self,
        painter: &mut Painter<'_>,
        area: Rect,
        (looks, tiles): (&[Look], &[Tile]),
        size: RowFlags,
    ) {
        self.ground.paint(painter, area);
        let mut small = Vec::new();
        let width = looks.len() as u32 * self.fonts.metrics().width;
        let area = Rect { width: 2 * width, ..area };
        let offscreen = &mut Painter::offscreen(&mut small, Size::new(width, area.height));
        // The backdrop is not doubled, so the text is drawn on nothing and then laid over it.
        let ground = &PreparedBackdrop::default();
        let mut plain = RowPainter { fonts: self.fonts, ground, ..*self };
        plain.paint(offscreen, (0, 0), (looks, &[]), 0..looks.len());
        let width = width as usize;
        let height = area.height as usize;
        painter.map(area, |x, y, under| {
            let y = match size {
                _ if size.contains(RowFlags::DOUBLE_TOP) => y / 2,
                _ if size.contains(RowFlags::DOUBLE_BOTTOM) => (height + y) / 2,
                _ => y,
            };
            pixels::over(small[y * width + x / 2], under)
        });
        paint_tiles(painter, self.fonts, (area.x, area.y), tiles, ..);
    }
}
