//! Links and colours in a pane's text. They are looked for only when the user points or asks.

mod color;
mod find;
mod media;
mod open;
mod pointing;
mod preview;

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use self::find::{Found, find_all};
pub use self::open::Machine;
pub(super) use self::pointing::LinkPointer;
pub(super) use self::preview::Preview;
use super::line::{TextLine, wrapped_rows};
use super::pane::Pane;
use super::{PaneId, Workspace};
use crate::render::{Highlight, HighlightKind, Paint, default_colors};
use crate::term::limits::MAX_LINK_BYTES;
use crate::term::{Attributes, Link as Hyperlink, Position, Row, Selection, Style, Terminal};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Target {
    Uri(String),
    /// Absolute, unless the directory that it counts from is unknown.
    Path(PathBuf),
    Color(Paint),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Link {
    pub(super) pane: PaneId,
    /// Never empty.
    pub(super) pieces: Vec<Selection>,
    pub(super) target: Target,
    /// What copying gives.
    pub(super) text: String,
    /// The screen may not say where it leads: it is from OSC 8 or a picture, or partly unseen.
    pub(super) has_hidden_target: bool,
}

impl Link {
    fn of_hyperlink(pane: PaneId, pieces: Vec<Selection>, hyperlink: &Hyperlink) -> Self {
        let text = hyperlink.uri.to_string();
        Self { pane, pieces, target: Target::Uri(text.clone()), text, has_hidden_target: true }
    }

    pub(super) fn opens(&self) -> bool {
        !matches!(self.target, Target::Color(_))
    }

    pub(super) fn underlines(&self) -> impl Iterator<Item = Highlight> {
        self.pieces.iter().map(|&range| Highlight { range, kind: HighlightKind::Underline })
    }
}

impl Workspace {
    fn link_at(&self, id: PaneId, cell: Position) -> Option<Link> {
        let terminal = &self.panes.get(&id)?.terminal;
        let holds_cell = |range: &Selection| (range.start..range.end).contains(&cell);
        let mut on_pictures = self.picture_links(id, cell.line..cell.line + 1).into_iter();
        if let Some((link, _)) = on_pictures.rfind(|(link, _)| holds_cell(&link.pieces[0])) {
            return Some(link);
        }
        let in_row = self.hyperlinks(terminal, cell.line..cell.line + 1);
        if let Some(&(_, hyperlink)) = in_row.iter().find(|(range, _)| holds_cell(range)) {
            let in_view = self.hyperlinks(terminal, terminal.view()).into_iter();
            let pieces = in_view.filter(|(_, other)| is_same(hyperlink, other));
            return Some(Link::of_hyperlink(
                id,
                pieces.map(|(range, _)| range).collect(),
                hyperlink,
            ));
        }
        self.written_links(id, cell.line..cell.line + 1, 1, holds_cell).pop()
    }

    /// The last `most` links that the pane shows, in the order of reading.
    pub(super) fn links_in_view(&self, id: PaneId, most: usize) -> Vec<Link> {
        let Some(Pane { terminal, .. }) = self.panes.get(&id) else { return Vec::new() };
        let view = terminal.view();
        let runs = self.hyperlinks(terminal, terminal.view());
        let is_plain_and_shown = |range: &Selection| {
            let next = runs.get(runs.partition_point(|(run, _)| run.end <= range.start));
            next.is_none_or(|(run, _)| range.end <= run.start)
                && range.start.line < view.end
                && range.end > Position::new(view.start, 0)
        };
        let mut links = self.written_links(id, view.clone(), most, is_plain_and_shown);
        links.extend(runs.chunk_by(|a, b| is_same(a.1, b.1)).rev().take(most).map(|runs| {
            Link::of_hyperlink(id, runs.iter().map(|&(range, _)| range).collect(), runs[0].1)
        }));
        let mut seen = HashSet::new();
        let on_pictures = self.picture_links(id, view).into_iter();
        links.extend(
            on_pictures.filter(|(_, it)| seen.insert(Rc::as_ptr(it))).map(|(link, _)| link),
        );
        links.sort_by_key(|link| link.pieces[0].start);
        links.split_off(links.len().saturating_sub(most))
    }

    /// Each stretch of a row that OSC 8 has marked.
    fn hyperlinks<'a>(
        &self,
        terminal: &'a Terminal,
        lines: Range<u64>,
    ) -> Vec<(Selection, &'a Hyperlink)> {
        let mut runs = Vec::<(Selection, &Hyperlink)>::new();
        let mut scratch = Row::default();
        for line in lines.filter(|_| self.settings.links.hyperlinks) {
            let row = terminal.row(line, &mut scratch);
            for column in (0..row.text_end()).filter(|&column| row.contents()[column].has_text()) {
                let Some(hyperlink) = terminal.link(row.extra(column)) else { continue };
                let start = Position::new(line, column);
                let end =
                    Position::new(line, column + 1 + usize::from(row.contents()[column].is_wide()));
                match runs.last_mut() {
                    Some((run, last)) if run.end == start && is_same(last, hyperlink) => {
                        run.end = end
                    }
                    _ => runs.push((Selection { start, end, block: false }, hyperlink)),
                }
            }
        }
        runs
    }

    /// The last `most` of the `wanted` links in the text of `rows` and of the rows that they wrap from and to.
    fn written_links(
        &self,
        id: PaneId,
        rows: Range<u64>,
        most: usize,
        wanted: impl Fn(&Selection) -> bool,
    ) -> Vec<Link> {
        let Some(pane @ Pane { terminal, .. }) = self.panes.get(&id) else { return Vec::new() };
        let mut places = Vec::new();
        let reach = reach(terminal);
        let mut first = wrapped_rows(terminal, rows.start, reach).start;
        while first < rows.end {
            let end = wrapped_rows(terminal, first, rows.end - first + reach).end;
            let line = TextLine::of_rows(terminal, first..end);
            for (bytes, found) in find_all(&line.text) {
                let range = line.selection(bytes.clone());
                if self.is_turned_on(found) && wanted(&range) {
                    places.push((range, found, line.text[bytes].to_owned()));
                }
            }
            first = end;
        }
        // Resolving a link may ask the kernel for the pane's directory.
        places.drain(..places.len().saturating_sub(most));
        let link = |(range, found, text): (Selection, Found, String)| {
            let (target, text) = self.resolve(pane, found, &text);
            let has_hidden_target = !is_plain_to_see(terminal, range);
            Link { pane: id, pieces: vec![range], target, text, has_hidden_target }
        };
        places.into_iter().map(link).collect()
    }

    fn is_turned_on(&self, found: Found) -> bool {
        let links = &self.settings.links;
        match found {
            Found::Url(_) => links.urls,
            Found::Email(_) => links.emails,
            Found::Path => links.paths,
            Found::Color(_) => links.colors,
        }
    }

    /// The target, and the text to copy.
    fn resolve(&self, pane: &Pane, found: Found, text: &str) -> (Target, String) {
        let target = match found {
            Found::Url(scheme) | Found::Email(scheme) => Target::Uri(format!("{scheme}{text}")),
            Found::Color(paint) => return (Target::Color(paint), color::hex(paint)),
            Found::Path => {
                let (base, rest) = match text.strip_prefix("~/") {
                    Some(rest) => (self.machine.home.clone(), rest),
                    None if Path::new(text).is_relative() => (pane.directory(), text),
                    None => (None, text),
                };
                Target::Path(
                    base.map_or(text.into(), |base| base.join(rest).components().collect()),
                )
            }
        };
        (target, text.to_owned())
    }

    /// Where the pane's selection leads if it is taken for a URL, unless it cannot be one.
    pub(super) fn selection_as_target(&self, id: PaneId) -> Option<Target> {
        let pane @ Pane { terminal, .. } = self.panes.get(&id)?;
        let is_short = |range: &Selection| range.end.line - range.start.line <= reach(terminal);
        // Mail and editors break long URLs over lines.
        let text: String =
            terminal.text(terminal.selection().filter(is_short)?).lines().map(str::trim).collect();
        if text.is_empty() || text.len() > MAX_LINK_BYTES || text.contains(char::is_whitespace) {
            return None;
        }
        let found = match find_all(&text).first() {
            Some((_, Found::Color(_))) => return None,
            Some((bytes, found)) if bytes.start == 0 => *found,
            _ => Found::Url("http://"),
        };
        Some(self.resolve(pane, found, &text).0)
    }
}

/// Whether it is all in view and of one legible style, so that no part is in invisible ink.
fn is_plain_to_see(terminal: &Terminal, range: Selection) -> bool {
    let view = terminal.view();
    let mut scratch = Row::default();
    let mut first = None;
    (range.start.line..=range.end.line).all(|line| {
        let row = terminal.row(line, &mut scratch);
        let columns = range.columns(line, row);
        (columns.start..columns.end.min(row.text_end())).all(|column| {
            let style = row.styles()[column];
            view.contains(&line)
                && column < row.visible_columns()
                && style == *first.get_or_insert(style)
        })
    }) && first.is_some_and(|style| is_legible(terminal, style))
}

fn is_legible(terminal: &Terminal, style: Style) -> bool {
    const LEAST_CONTRAST: f32 = 1.2;
    let resolve = |color, default| terminal.palette().resolve(color).unwrap_or(default);
    let (foreground, background) = default_colors(terminal);
    let ink = resolve(style.foreground(), foreground);
    !style.has(Attributes::HIDDEN)
        && ink.contrast(resolve(style.background(), background)) >= LEAST_CONTRAST
}

/// More rows than the longest link takes, so that one cut off by this is too long anyway.
fn reach(terminal: &Terminal) -> u64 {
    (MAX_LINK_BYTES / terminal.size().columns) as u64 + 2
}

fn is_same(a: &Hyperlink, b: &Hyperlink) -> bool {
    std::ptr::eq(a, b) || (!a.id.is_empty() && a == b)
}
