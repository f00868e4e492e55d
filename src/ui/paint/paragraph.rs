//! Text of several lines.

use rushlight_backends::{Rect, Size};

use super::theme::Theme;
use crate::render::{Layer, clusters, fitting, text_width};

const MAX_CELLS: usize = 76;

/// `place` may move it from the middle of the window.
pub fn text_panel(
    theme: &Theme,
    text: &str,
    most_lines: usize,
    place: impl Fn(Rect) -> Rect,
) -> Layer {
    let room = theme.cells_in(theme.window.width).saturating_sub(4).clamp(1, MAX_CELLS);
    let lines = wrap_within(text, room, most_lines);
    let width = theme.width_of(lines.iter().map(|line| text_width(line)).max().unwrap_or(0));
    let panel = place(theme.centered(Size::new(width, lines.len() as u32 * theme.cell.height)));
    let mut layer = theme.panel(panel);
    let inside = theme.inside(panel);
    for (y, line) in (inside.y..).step_by(theme.cell.height as usize).zip(&lines) {
        layer.shapes.push(theme.label(
            Rect { y, height: theme.cell.height, ..inside },
            line,
            theme.text,
        ));
    }
    layer
}

/// What does not fit is left out before the last line, since a name's end tells what kind of
/// file it is.
pub fn wrap_within(text: &str, cells: usize, most_lines: usize) -> Vec<String> {
    let mut lines = wrap(text, cells);
    if lines.len() > most_lines {
        let end = fitting(clusters(text).rev(), cells.saturating_sub(1));
        let end: Vec<&str> = end.chain(["…"]).collect();
        lines.truncate(most_lines.saturating_sub(1));
        lines.push(end.into_iter().rev().collect());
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
