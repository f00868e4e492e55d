//! What one pane has on the canvas, and how to get from there to its next frame.

use std::ops::Range;

use rushlight_base::Rect;
use rushlight_fonts::Fonts;

use super::backdrop::PreparedBackdrop;
use super::look::{ClusterTable, Look};
use super::margins::colored_margins;
use super::painter::Painter;
use super::pixels::opaque;
use super::resolve::{Resolver, default_colors, glyph_cells};
use super::row::{CursorPen, RowPainter};
use super::scroll::{Scroll, find_scroll};
use super::tile::{changed_columns, hull};
use super::{PaneScene, TextOptions, Tile};
use rushlight_term::{Modes, Row, RowFlags};

/// What must stay the same for the pixels of the last frame to be of use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PaneShape {
    area: Rect,
    origin: (u32, u32),
    columns: usize,
    rows: usize,
    cell: (u32, u32),
    background: u32,
    cursor: CursorPen,
}

impl PaneShape {
    pub(super) fn of(scene: &PaneScene<'_>, fonts: &Fonts) -> Self {
        let size = scene.terminal.size();
        let metrics = fonts.metrics();
        let color = opaque(scene.terminal.palette().cursor());
        Self {
            area: scene.area,
            origin: scene.origin,
            columns: size.columns,
            rows: size.rows,
            cell: (metrics.width, metrics.height),
            background: opaque(default_colors(scene.terminal).1),
            cursor: CursorPen { color, width: scene.cursor_width },
        }
    }

    fn cells(&self, rows: Range<usize>, columns: Range<usize>) -> Rect {
        let (width, height) = self.cell;
        let x = self.origin.0 + columns.start as u32 * width;
        let y = self.origin.1 + rows.start as u32 * height;
        Rect::new(x, y, columns.len() as u32 * width, rows.len() as u32 * height)
    }

    /// In a tiny pane this reaches outside `area`.
    fn grid(&self) -> Rect {
        self.cells(0..self.rows, 0..self.columns)
    }
}

#[derive(Clone, Default, PartialEq)]
struct RowLooks {
    looks: Vec<Look>,
    size: RowFlags,
    tiles: Vec<Tile>,
}

pub(super) struct PaneView {
    shape: PaneShape,
    ground: PreparedBackdrop,
    shown: Vec<RowLooks>,
    wanted: Vec<RowLooks>,
    shown_digests: Vec<u64>,
    scroll: Option<Scroll>,
    /// The columns of each row that are to be painted.
    spans: Vec<Range<usize>>,
    scratch: Row,
    has_blinking_text: bool,
    /// The parts of the margins that have the colour of the cells beside them.
    margins: Vec<(Rect, u32)>,
}

impl PaneView {
    pub(super) fn new(shape: PaneShape) -> Self {
        Self {
            shape,
            ground: PreparedBackdrop::default(),
            shown: vec![RowLooks::default(); shape.rows],
            wanted: vec![RowLooks::default(); shape.rows],
            shown_digests: vec![0; shape.rows],
            scroll: None,
            spans: vec![0..0; shape.rows],
            scratch: Row::default(),
            has_blinking_text: false,
            margins: Vec::new(),
        }
    }

    pub(super) fn shape(&self) -> &PaneShape {
        &self.shape
    }

    pub(super) fn area(&self) -> Rect {
        self.shape.area
    }

    pub(super) fn has_blinking_text(&self) -> bool {
        self.has_blinking_text
    }

    /// Works out what differs from the last frame, and returns the areas to paint from the bottom up.
    pub(super) fn plan(
        &mut self,
        scene: &PaneScene<'_>,
        options: TextOptions,
        fonts: &mut Fonts,
        table: &mut ClusterTable,
    ) -> Vec<Rect> {
        let has_new_ground =
            self.ground.update(&scene.backdrop, self.shape.area, self.shape.background);
        let old = self.margins.clone();
        self.plan_rows(scene, options, fonts, table);
        if has_new_ground {
            self.invalidate_all();
            return vec![self.shape.area];
        }
        let gone = old.iter().filter(|part| !self.margins.contains(part));
        let come = self.margins.iter().filter(|part| !old.contains(part));
        gone.chain(come).map(|&(rect, _)| rect).collect()
    }

    fn plan_rows(
        &mut self,
        scene: &PaneScene<'_>,
        options: TextOptions,
        fonts: &mut Fonts,
        table: &mut ClusterTable,
    ) {
        if scene.frozen && !self.shown[0].looks.is_empty() {
            self.wanted.clone_from(&self.shown);
            self.scroll = None;
            return self.spans.fill(0..0);
        }
        let mut resolver = Resolver::new(scene, options);
        let mut digests = Vec::with_capacity(self.shape.rows);
        let mut tiles = scene.tiles.iter();
        for (line, wanted) in scene.terminal.view().zip(&mut self.wanted) {
            wanted.tiles = tiles.next().cloned().unwrap_or_default();
            let row = scene.terminal.row(line, &mut self.scratch);
            wanted.size = row.flags() & RowFlags::SIZE;
            wanted.looks.resize(row.visible_columns(), Look::default());
            resolver.resolve((line, row), &mut wanted.looks, fonts, table);
            let step = |digest: u64, look: &Look| {
                (digest.rotate_left(5) ^ look.digest()).wrapping_add(digest)
            };
            let start = wanted.tiles.iter().map(Tile::digest).fold(1, u64::wrapping_add);
            digests.push(wanted.looks.iter().take(row.used()).fold(start, step));
        }
        self.has_blinking_text = resolver.saw_blinking_text();
        // A shell's prompts and output are not meant to fill the screen, and would smear.
        if options.extend_background && scene.terminal.modes().contains(Modes::ALTERNATE_SCREEN) {
            self.margins =
                colored_margins(scene.terminal, &mut resolver, self.shape.area, self.shape.grid());
        } else {
            self.margins.clear();
        }

        let slides = self.shape.area.contains(self.shape.grid()) && self.ground.is_uniform();
        self.scroll = slides.then(|| find_scroll(&self.shown_digests, &digests)).flatten();
        self.shown_digests = digests;
        for (row, wanted) in self.wanted.iter().enumerate() {
            let source = match &self.scroll {
                Some(Scroll { from, to }) if (*to..to + from.len()).contains(&row) => {
                    from.start + row - to
                }
                _ => row,
            };
            let shown = &self.shown[source];
            let text = changed_span(shown, wanted, self.ground.overhang());
            let span = match changed_columns(&shown.tiles, &wanted.tiles) {
                Some(tiles) => {
                    text.filter(|_| wanted.size.is_empty()).map(|text| hull(text, tiles))
                }
                None => text,
            };
            self.spans[row] = span.unwrap_or(0..self.shape.columns);
        }
    }

    /// The pixels that the scroll will move, and the row of pixels at which they will start.
    pub(super) fn slide(&self) -> Option<(Rect, u32)> {
        let Scroll { from, to } = self.scroll.clone()?;
        Some((self.shape.cells(from, 0..self.shape.columns), self.shape.cells(to..to, 0..0).y))
    }

    /// Has the cells that `rect` touches painted too.
    pub(super) fn invalidate(&mut self, rect: Rect) {
        let PaneShape { origin: (x, y), cell: (width, height), columns, .. } = self.shape;
        let rect = rect.intersection(self.shape.grid());
        if rect.is_empty() {
            return;
        }
        let cells =
            |start: u32, end: u32, size: u32| (start / size) as usize..end.div_ceil(size) as usize;
        let touched = cells(rect.x - x, rect.right() - x, width);
        for row in cells(rect.y - y, rect.bottom() - y, height) {
            let span = &mut self.spans[row];
            *span = if !self.wanted[row].size.is_empty() {
                0..columns
            } else {
                hull(span.clone(), touched.clone())
            };
        }
    }

    pub(super) fn invalidate_all(&mut self) {
        self.scroll = None;
        self.spans.fill(0..self.shape.columns);
    }

    /// Exactly the pixels that [`paint`](Self::paint) and the slide will write.
    pub(super) fn damage(&self) -> impl Iterator<Item = Rect> {
        let mut row = 0;
        let bands = self.spans.chunk_by(|a, b| a == b).map(move |band| {
            row += band.len();
            self.shape.cells(row - band.len()..row, band[0].clone())
        });
        let slid = self.slide().map(|(rect, y)| Rect { y, ..rect });
        bands
            .chain(slid)
            .map(|rect| rect.intersection(self.shape.area))
            .filter(|rect| !rect.is_empty())
    }

    pub(super) fn paint_margins(&self, painter: &mut Painter<'_>) {
        for side in self.shape.area.around(self.shape.grid()) {
            self.ground.paint(painter, side);
        }
        self.margins.iter().for_each(|&(rect, color)| painter.fill(rect, color));
    }

    /// The [slide](Self::slide) must have been made.
    pub(super) fn paint(
        &mut self,
        painter: &mut Painter<'_>,
        fonts: &mut Fonts,
        table: &ClusterTable,
    ) {
        let painter = &mut painter.clipped(self.shape.area);
        let mut rows = RowPainter::new(fonts, table, &self.ground, self.shape.cursor);
        for (row, (span, wanted)) in self.spans.iter().zip(&self.wanted).enumerate() {
            let area = self.shape.cells(row..row + 1, 0..self.shape.columns);
            if span.start == span.end {
                continue;
            } else if wanted.size.is_empty() {
                rows.paint(painter, (area.x, area.y), (&wanted.looks, &wanted.tiles), span.clone());
            } else {
                rows.paint_doubled(painter, area, (&wanted.looks, &wanted.tiles), wanted.size);
            }
        }
        std::mem::swap(&mut self.shown, &mut self.wanted);
        self.wanted.iter_mut().for_each(|old| old.tiles.clear());
    }
}

/// The columns whose pixels may differ, or `None` for the whole row.
fn changed_span(old: &RowLooks, new: &RowLooks, overhang: usize) -> Option<Range<usize>> {
    if (old.size, old.looks.len()) != (new.size, new.looks.len()) {
        return None;
    }
    let pairs = || old.looks.iter().zip(&new.looks);
    let Some(first) = pairs().position(|(old, new)| old != new) else { return Some(0..0) };
    let last = pairs().rposition(|(old, new)| old != new)?;
    // Whole glyphs, old and new, and what they overhang.
    let start = glyph_cells(&old.looks, first).start.min(glyph_cells(&new.looks, first).start);
    let end = glyph_cells(&old.looks, last).end.max(glyph_cells(&new.looks, last).end);
    new.size
        .is_empty()
        .then_some(start.saturating_sub(overhang)..(end + overhang).min(new.looks.len()))
}
