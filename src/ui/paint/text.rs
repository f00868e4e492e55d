//! Measuring, wrapping and writing the interface's text.

use rushlight_backends::{Rect, Size};
use rushlight_config::Rgb;

use super::shapes::inset;
use super::theme::Theme;
use crate::render::{Layer, Shape, clusters, ellipsize, text_width};
use crate::term::bidi::starts_rtl;
use crate::ui::text::title::fitting_end;

/// Of a panel that holds only text.
const MAX_CELLS: usize = 76;

impl Theme {
    pub fn measure(&self, text: &str) -> u32 {
        self.width_of(text_width(text))
    }

    /// A panel of one row that holds `text`, with a cell to spare on each side.
    pub fn badge_size(&self, text: &str) -> Size {
        Size::new(self.measure(text) + 2 * self.padding(), self.row_height())
    }

    /// The part of `row` that has `text` in its middle.
    pub fn around_text(&self, row: Rect, text: &str) -> Rect {
        inset(row, row.width.saturating_sub(self.measure(text)) / 2, 0)
    }

    /// The room for the first line of text in a panel.
    pub fn first_line(&self, panel: Rect) -> Rect {
        Rect { height: self.cell.height, ..self.inside(panel) }
    }

    /// Text that runs from right to left starts at the right.
    pub fn start_of(&self, row: Rect, text: &str) -> u32 {
        if starts_rtl(text) { row.x + row.width.saturating_sub(self.measure(text)) } else { row.x }
    }

    /// Text at the start of `row` and in the middle of its height, cut to fit.
    pub fn write(
        &self,
        layer: &mut Layer,
        row: Rect,
        text: &str,
        color: Rgb,
        over: Rgb,
        bold: bool,
    ) {
        let text = ellipsize(text, self.cells_in(row.width));
        let y = row.y + row.height.saturating_sub(self.cell.height) / 2;
        layer.shapes.push(Shape::Text { x: self.start_of(row, &text), y, text, color, over, bold });
    }

    /// Plain text on a panel.
    pub fn label(&self, layer: &mut Layer, row: Rect, text: &str, color: Rgb) {
        self.write(layer, row, text, color, self.surface, false);
    }

    /// Bold text on a panel.
    pub fn heading(&self, layer: &mut Layer, row: Rect, text: &str, color: Rgb) {
        self.write(layer, row, text, color, self.surface, true);
    }

    /// Writes lines from `row` down, and moves that past them.
    pub fn paragraph(&self, layer: &mut Layer, row: &mut Rect, lines: &[String], color: Rgb) {
        for line in lines {
            self.label(layer, *row, line, color);
            row.y += row.height;
        }
    }

    /// `place` may move it from the middle of the window.
    pub fn text_panel(&self, text: &str, most_lines: usize, place: impl Fn(Rect) -> Rect) -> Layer {
        let room = self.cells_in(self.window.width).saturating_sub(4).clamp(1, MAX_CELLS);
        let lines = wrap_within(text, room, most_lines);
        let width = lines.iter().map(|line| self.measure(line)).max().unwrap_or(0);
        let panel = place(self.centered(Size::new(width, lines.len() as u32 * self.cell.height)));
        let mut layer = self.panel(panel);
        self.paragraph(&mut layer, &mut self.first_line(panel), &lines, self.text);
        layer
    }
}

/// What does not fit is left out before the last line, since a name's end tells what kind of
/// file it is.
pub fn wrap_within(text: &str, cells: usize, most_lines: usize) -> Vec<String> {
    let mut lines = wrap(text, cells);
    if lines.len() > most_lines {
        lines.truncate(most_lines.saturating_sub(1));
        lines.push(format!("…{}", fitting_end(text, cells.saturating_sub(1))));
    }
    lines
}

/// Breaks at blanks, and within words that are longer than a line.
pub fn wrap(text: &str, cells: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut used = 0;
    for word in text.split_whitespace() {
        if used > 0 && used + 1 + text_width(word) > cells {
            lines.push(std::mem::take(&mut line));
            used = 0;
        }
        for (cluster, width) in (used > 0).then_some((" ", 1)).into_iter().chain(clusters(word)) {
            if used > 0 && used + width > cells {
                lines.push(std::mem::take(&mut line));
                used = 0;
            }
            line.push_str(cluster);
            used += width;
        }
    }
    lines.push(line);
    lines
}
