//! From a terminal's cells to looks: colours, highlights, the cursor and ligatures.

use std::ops::Range;

use rushlight_config::{CursorShape, Rgb};
use rushlight_fonts::{Fonts, is_icon, meets_neighbours};

use super::legibility::Legibility;
use super::look::{ClusterTable, GlyphKey, Look, Marks};
use super::pixels::{self, OPAQUE, opaque};
use super::sized::add_blocks;
use super::text::{clusters, text_width};
use super::tile::UNDER_BACKGROUNDS;
use super::{CursorLook, HighlightKind, PaneScene, TextOptions};
use rushlight_term::{
    Attributes, Color, Content, Extra, Modes, Palette, Paragraphs, Row, RowFlags, RowOrder, Style,
    Terminal, Underline,
};

/// How much of its colour dim text keeps, of 255.
const DIM_SHARE: u32 = 160;
/// No character before this is a block or an icon.
const FIRST_SHAPE: char = '\u{2580}';

/// The default foreground and background, which DECSCNM swaps.
pub fn default_colors(terminal: &Terminal) -> (Rgb, Rgb) {
    let foreground = terminal.palette().foreground();
    let background = terminal.palette().background();
    match terminal.modes().contains(Modes::REVERSE_VIDEO) {
        true => (background, foreground),
        false => (foreground, background),
    }
}

pub(super) struct Resolver<'a> {
    scene: &'a PaneScene<'a>,
    palette: &'a Palette,
    options: TextOptions,
    foreground: u32,
    background: u32,
    /// The background of a cell that has none of its own.
    clear: u32,
    legibility: Legibility,
    paragraphs: Paragraphs<'a>,
    saw_blinking_text: bool,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(scene: &'a PaneScene<'a>, options: TextOptions) -> Self {
        let (foreground, background) = default_colors(scene.terminal);
        Self {
            scene,
            palette: scene.terminal.palette(),
            options,
            foreground: opaque(foreground),
            background: opaque(background),
            clear: match scene.tiles.iter().flatten().any(|tile| tile.z < UNDER_BACKGROUNDS) {
                true => background.to_hex(),
                false => scene.backdrop.cell_background(opaque(background)),
            },
            legibility: Legibility::new(options, scene.terminal.palette()),
            paragraphs: Paragraphs::of(scene.terminal),
            saw_blinking_text: false,
        }
    }

    pub(super) fn saw_blinking_text(&self) -> bool {
        self.saw_blinking_text
    }

    /// `looks` has one element for each visible column.
    pub(super) fn resolve(
        &mut self,
        (line, row): (u64, &Row),
        looks: &mut [Look],
        fonts: &mut Fonts,
        table: &mut ClusterTable,
    ) {
        self.resolve_cells(row, looks, table);
        if row.flags().contains(RowFlags::SIZED) {
            add_blocks(self.scene.terminal, (line, row), looks, self.options, table);
        }
        let order = self.paragraphs.order(line, row);
        if let Some(order) = &order {
            take_forms(order, looks, table);
        }
        for highlight in &self.scene.highlights {
            let columns = highlight.range.columns(line, row);
            for look in looks.iter_mut().take(columns.end).skip(columns.start) {
                self.highlight(look, highlight.kind);
            }
        }
        let cursor = self.scene.terminal.cursor();
        let preedit = self.scene.preedit.as_ref().filter(|_| cursor.line == line);
        if let Some(look) = self.scene.cursor.filter(|_| cursor.line == line && preedit.is_none()) {
            self.add_cursor(looks, cursor.column, look);
        }
        if let Some(order) = &order {
            reorder(order, looks);
        }
        if let Some((text, caret)) = preedit {
            let column = order.map_or(cursor.column, |order| order.place_of(cursor.column));
            self.add_preedit(looks, column, text, caret, table);
        }
        if self.options.ligatures {
            join_ligatures(looks, fonts, table);
        }
    }

    pub(super) fn resolve_cells(
        &mut self,
        row: &Row,
        looks: &mut [Look],
        table: &mut ClusterTable,
    ) {
        let (used, rest) = looks.split_at_mut(row.used().min(looks.len()));
        rest.fill(Look::blank(self.clear));
        let mut current = (Style::PLAIN, Extra::default());
        let mut template = self.template(current);
        let mut legible = self.legibility.text_color(template, current.0);
        for (column, (look, (&content, &style))) in
            used.iter_mut().zip(row.contents().iter().zip(row.styles())).enumerate()
        {
            if (style, row.extra(column)) != current {
                current = (style, row.extra(column));
                template = self.template(current);
                legible = self.legibility.text_color(template, style);
            }
            let mut cells = 1 + usize::from(content.is_wide());
            let mut foreground = legible;
            if let Some(character) = content.character().filter(|&it| it >= FIRST_SHAPE) {
                if meets_neighbours(character) {
                    foreground = template.foreground;
                } else if is_icon(character) && is_blank(row, column + cells) {
                    cells = 2;
                }
            }
            let glyph = match content.character() {
                _ if template.glyph == GlyphKey::COVERED => GlyphKey::NONE,
                Some(character) => template.glyph.with_character(character, cells),
                None if content.is_cluster() => {
                    template.glyph.with_cluster(row.cluster(content), cells, table)
                }
                None if content.is_tail() => GlyphKey::COVERED,
                None => GlyphKey::NONE,
            };
            // A blank looks the same whatever its foreground, and so is not repainted for it.
            let blank = glyph == GlyphKey::NONE && template.marks == Marks::NONE;
            *look = if blank {
                Look::blank(template.background)
            } else {
                Look { glyph, foreground, ..template }
            };
        }
    }

    /// The background of a cell, if it has one of its own.
    pub(super) fn own_background(&mut self, style: Style) -> Option<u32> {
        Some(self.template((style, Extra::default())).background).filter(|&it| it != self.clear)
    }

    /// The look of a style, with only a face for a glyph, or `COVERED` if its text is invisible.
    #[inline]
    fn template(&mut self, (style, extra): (Style, Extra)) -> Look {
        let mut foreground = match style.foreground() {
            Color::Default => {
                let bold = self.options.bold_color.filter(|_| style.has(Attributes::BOLD));
                let underlined =
                    self.options.underline_color.filter(|_| style.underline() != Underline::None);
                self.palette.special(style).or(bold).or(underlined).map_or(self.foreground, opaque)
            }
            Color::Ansi(index @ ..8)
                if self.options.bold_is_bright && style.has(Attributes::BOLD) =>
            {
                opaque(self.palette.indexed(index + 8))
            }
            color => self.color(color, self.foreground),
        };
        let is_brightened = self.options.blink_is_bright && style.has(Attributes::BLINK);
        let mut background = match style.background() {
            Color::Ansi(index @ ..8) if is_brightened => opaque(self.palette.indexed(index + 8)),
            color => self.color(color, self.clear),
        };
        if style.has(Attributes::DIM) {
            foreground = pixels::mix(foreground, background | OPAQUE, DIM_SHARE);
        }
        if style.has(Attributes::INVERSE) {
            (foreground, background) = (background | OPAQUE, foreground);
        }
        let blinks = style.has(Attributes::BLINK) && !is_brightened;
        self.saw_blinking_text |= blinks;
        if style.has(Attributes::HIDDEN) || (blinks && !self.scene.blinking_text_shown) {
            return Look { glyph: GlyphKey::COVERED, ..Look::blank(background) };
        }
        let marks = Marks::of_style(style, self.color(extra.underline_color(), foreground));
        Look { glyph: GlyphKey::of_face(style, self.options), foreground, background, marks }
    }

    #[inline]
    fn color(&self, color: Color, default: u32) -> u32 {
        self.palette.resolve(color).map_or(default, opaque)
    }

    fn highlight(&self, look: &mut Look, kind: HighlightKind) {
        match kind {
            HighlightKind::Background(color) => self.recolor(look, color, look.foreground),
            HighlightKind::Colors(color, text) => self.recolor(look, color, opaque(text)),
            HighlightKind::Underline => {
                let color = if look.foreground == 0 { self.foreground } else { look.foreground };
                look.marks = look.marks.underlined(Underline::Single, color);
            }
        }
    }

    /// Gives the text the `preferred` colour, or failing that the most legible of the defaults.
    fn recolor(&self, look: &mut Look, background: Rgb, preferred: u32) {
        const LEGIBLE: f32 = 3.0;
        // With so few greys, only reverse video shows.
        let is_coarse = matches!(self.options.grey_bits, 1 | 2);
        let (background, preferred) = if is_coarse {
            (Rgb::from_hex(self.foreground), self.background)
        } else {
            (background, preferred)
        };
        look.background = opaque(background);
        if look.glyph == GlyphKey::NONE && look.marks == Marks::NONE {
            return;
        }
        let contrast = |text: u32| background.contrast(Rgb::from_hex(text));
        let choices = [preferred, self.foreground, self.background, OPAQUE];
        look.foreground =
            choices.into_iter().find(|&text| contrast(text) >= LEGIBLE).unwrap_or(u32::MAX);
    }

    fn add_cursor(&self, looks: &mut [Look], column: usize, cursor: CursorLook) {
        let cells = glyph_cells(looks, column);
        if cursor == CursorLook::Solid(CursorShape::Block) {
            for look in &mut looks[cells] {
                self.recolor(look, self.palette.cursor(), self.background);
                look.foreground = self.options.cursor_text.map_or(look.foreground, opaque);
            }
        } else {
            looks[cells.start].marks = looks[cells.start].marks.with_cursor(cursor);
        }
    }

    fn add_preedit(
        &self,
        looks: &mut [Look],
        cursor: usize,
        text: &str,
        caret: &Option<Range<usize>>,
        table: &mut ClusterTable,
    ) {
        let start = cursor.min(looks.len().saturating_sub(text_width(text) + 1));
        let marks = Marks::NONE.underlined(Underline::Single, self.foreground);
        let plain = Look { foreground: self.foreground, marks, ..Look::blank(self.clear) };
        let mut column = start;
        for (cluster, cells) in clusters(text) {
            if column + cells > looks.len() {
                break;
            }
            let cut = glyph_cells(looks, column).start..glyph_cells(looks, column + cells - 1).end;
            looks[cut].iter_mut().for_each(|look| look.glyph = GlyphKey::NONE);
            looks[column..column + cells].fill(Look { glyph: GlyphKey::COVERED, ..plain });
            looks[column].glyph = GlyphKey::NONE.with_cluster(cluster, cells, table);
            column += cells;
        }
        let Some(caret) = caret else { return };
        let last = looks.len() - 1;
        let column_of = |byte| (start + text.get(..byte).map_or(0, text_width)).min(last);
        for look in looks.iter_mut().take(column_of(caret.end)).skip(column_of(caret.start)) {
            self.recolor(look, self.palette.selection(), self.foreground);
        }
        self.add_cursor(looks, column_of(caret.end), CursorLook::Solid(CursorShape::Bar));
    }
}

/// Gives letters their joined forms, and brackets their mirror images.
fn take_forms(order: &RowOrder, looks: &mut [Look], table: &mut ClusterTable) {
    for cell in &order.cells {
        let glyph = &mut looks[cell.index].glyph;
        // Concealed text has no glyph, and must get none.
        if let Some(form) = cell.form.as_ref().filter(|_| *glyph != GlyphKey::NONE) {
            *glyph = glyph.with_cluster(form, glyph.cells(), table);
        }
    }
}

/// Puts the looks of a row in the order in which they are shown.
fn reorder(order: &RowOrder, looks: &mut [Look]) {
    let stored = looks.to_vec();
    for (look, cell) in looks.iter_mut().zip(&order.cells) {
        *look = stored[cell.index];
        if cell.is_rtl {
            look.marks = look.marks.facing_left();
        }
    }
}

/// Whether an icon may spread into this cell.
fn is_blank(row: &Row, column: usize) -> bool {
    let is_blank = |content: &Content| {
        matches!(content.character(), Some(' ' | '\u{a0}'))
            || !(content.has_text() || content.is_tail())
    };
    row.contents().get(column).is_some_and(is_blank)
}

/// The cells of the glyph that covers `column`.
pub(super) fn glyph_cells(looks: &[Look], column: usize) -> Range<usize> {
    let covered = |look: &&Look| look.glyph == GlyphKey::COVERED;
    let start = column.saturating_sub(looks[..=column].iter().rev().take_while(covered).count());
    start..column + 1 + looks[column + 1..].iter().take_while(covered).count()
}

/// A ligature never crosses a change of colour or marks, so the cursor breaks one up.
fn join_ligatures(looks: &mut [Look], fonts: &mut Fonts, table: &mut ClusterTable) {
    let mut text = String::new();
    let mut ranges = Vec::new();
    let joinable = |a: &Look, b: &Look| {
        a.glyph.ascii().and(b.glyph.ascii()).is_some()
            && a.glyph.face() == b.glyph.face()
            && *a == Look { glyph: a.glyph, ..*b }
    };
    for word in looks.chunk_by_mut(joinable).filter(|word| word.len() > 1) {
        text.clear();
        text.extend(word.iter().filter_map(|look| look.glyph.ascii()).map(char::from));
        ranges.clear();
        fonts.ligatures(&text, word[0].glyph.face(), &mut ranges);
        for range in ranges.iter().filter(|range| (1..=GlyphKey::MAX_CELLS).contains(&range.len()))
        {
            let glyph =
                word[range.start].glyph.with_cluster(&text[range.clone()], range.len(), table);
            word[range.clone()].iter_mut().for_each(|look| look.glyph = GlyphKey::COVERED);
            word[range.start].glyph = glyph;
        }
    }
}
