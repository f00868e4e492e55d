//! Links and colours in a pane's text. They are looked for only when the user points or asks.

mod color;
pub mod editor;
mod find;
pub mod helper;
pub mod preview;

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use rushlight_pictures::Store;

use self::color::hex;
use self::editor::FilePlace;
use self::find::{Found, find_all, scheme};
use crate::render::{Highlight, HighlightKind, Paint, default_colors};
use crate::session::{Location, Pane, PaneId};
use crate::term::limits::MAX_LINK_BYTES;
use crate::term::{
    Attributes, Link as Hyperlink, Material, PictureId, Placement, Position, Row, Selection, Style,
    Terminal,
};
use crate::ui::text::line::{TextLine, wrapped_rows};
use crate::ui::text::matches::Pattern;
use crate::ui::view::View;

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Uri(String),
    /// Absolute, unless the directory that it counts from is unknown.
    Path(PathBuf),
    /// The same, to be edited at that place.
    Source(PathBuf, FilePlace),
    Color(Paint),
    /// It leads nowhere, and is only to be copied.
    Text(String),
}

impl From<&Location> for Target {
    fn from(location: &Location) -> Self {
        match location {
            Location::Url(url) => Self::Uri(url.clone()),
            Location::Path(path) => Self::Path(path.into()),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub pane: PaneId,
    /// Never empty.
    pub pieces: Vec<Selection>,
    pub target: Target,
    /// What copying gives.
    pub text: String,
    /// The screen may not say where it leads: it is from OSC 8 or a picture, or partly unseen.
    pub has_hidden_target: bool,
}

impl Link {
    fn of_hyperlink(pane: PaneId, pieces: Vec<Selection>, hyperlink: &Hyperlink) -> Self {
        let text = hyperlink.uri.to_string();
        Self { pane, pieces, target: Target::Uri(text.clone()), text, has_hidden_target: true }
    }

    pub fn opens(&self) -> bool {
        !matches!(self.target, Target::Color(_) | Target::Text(_))
    }

    pub fn underlines(&self) -> impl Iterator<Item = Highlight> {
        self.pieces.iter().map(|&range| Highlight { range, kind: HighlightKind::Underline })
    }
}

pub fn link_at(view: &View, pane: &Pane, cell: Position) -> Option<Link> {
    let terminal = pane.terminal();
    let holds_cell = |range: &Selection| (range.start..range.end).contains(&cell);
    let mut on_pictures = picture_links(view, pane, cell.line..cell.line + 1).into_iter();
    if let Some((link, _)) = on_pictures.rfind(|(link, _)| holds_cell(&link.pieces[0])) {
        return Some(link);
    }
    let in_row = hyperlinks(view, terminal, cell.line..cell.line + 1);
    if let Some(&(_, hyperlink)) = in_row.iter().find(|(range, _)| holds_cell(range)) {
        let in_view = hyperlinks(view, terminal, terminal.view()).into_iter();
        let pieces = in_view.filter(|(_, other)| is_same(hyperlink, other));
        return Some(Link::of_hyperlink(
            pane.id(),
            pieces.map(|(range, _)| range).collect(),
            hyperlink,
        ));
    }
    written_links(view, pane, cell.line..cell.line + 1, 1, &[], holds_cell).pop()
}

/// The last `most` links that the pane shows, in the order of reading.
pub fn links_in_view(view: &View, pane: &Pane, most: usize, patterns: &[Pattern]) -> Vec<Link> {
    let terminal = pane.terminal();
    let shown = terminal.view();
    let runs = hyperlinks(view, terminal, terminal.view());
    let is_plain_and_shown = |range: &Selection| {
        let next = runs.get(runs.partition_point(|(run, _)| run.end <= range.start));
        next.is_none_or(|(run, _)| range.end <= run.start)
            && range.start.line < shown.end
            && range.end > Position::new(shown.start, 0)
    };
    let mut links = written_links(view, pane, shown.clone(), most, patterns, is_plain_and_shown);
    links.extend(runs.chunk_by(|a, b| is_same(a.1, b.1)).rev().take(most).map(|runs| {
        Link::of_hyperlink(pane.id(), runs.iter().map(|&(range, _)| range).collect(), runs[0].1)
    }));
    let mut seen = HashSet::new();
    let on_pictures = picture_links(view, pane, shown).into_iter();
    links.extend(on_pictures.filter(|(_, it)| seen.insert(it.number())).map(|(link, _)| link));
    links.sort_by_key(|link| link.pieces[0].start);
    links.split_off(links.len().saturating_sub(most))
}

/// Each stretch of a row that OSC 8 has marked.
fn hyperlinks<'a>(
    view: &View,
    terminal: &'a Terminal,
    lines: Range<u64>,
) -> Vec<(Selection, &'a Hyperlink)> {
    let mut runs = Vec::<(Selection, &Hyperlink)>::new();
    let mut scratch = Row::default();
    if !view.settings().links.hyperlinks {
        return runs;
    }
    for line in lines {
        let row = terminal.row(line, &mut scratch);
        for column in (0..row.text_end()).filter(|&column| row.contents()[column].has_text()) {
            let Some(hyperlink) = terminal.link(row.extra(column)) else { continue };
            let start = Position::new(line, column);
            let end =
                Position::new(line, column + 1 + usize::from(row.contents()[column].is_wide()));
            match runs.last_mut() {
                Some((run, last)) if run.end == start && is_same(last, hyperlink) => run.end = end,
                _ => runs.push((Selection { start, end, block: false }, hyperlink)),
            }
        }
    }
    runs
}

/// The last `most` of the `wanted` links in the text of `rows` and of the rows that they wrap from and to.
fn written_links(
    view: &View,
    pane: &Pane,
    rows: Range<u64>,
    most: usize,
    patterns: &[Pattern],
    wanted: impl Fn(&Selection) -> bool,
) -> Vec<Link> {
    let terminal = pane.terminal();
    let mut places = Vec::new();
    let reach = reach(terminal);
    let mut first = wrapped_rows(terminal, rows.start, reach).start;
    while first < rows.end {
        let end = wrapped_rows(terminal, first, rows.end - first + reach).end;
        let line = TextLine::of_rows(terminal, first..end);
        for (bytes, found) in find_with_patterns(line.text(), patterns) {
            let range = line.selection(bytes.clone());
            if is_turned_on(view, found) && wanted(&range) {
                places.push((range, found, line.text()[bytes].to_owned()));
            }
        }
        first = end;
    }
    // Resolving a link may ask the kernel for the pane's directory.
    places.drain(..places.len().saturating_sub(most));
    let link = |(range, found, text): (Selection, Found, String)| {
        let (target, text) = resolve(view, pane, found, &text);
        let has_hidden_target = !is_plain_to_see(terminal, range);
        Link { pane: pane.id(), pieces: vec![range], target, text, has_hidden_target }
    };
    places.into_iter().map(link).collect()
}

/// From left to right. Of two that overlap, the one that starts first is kept, and else the user's.
fn find_with_patterns(text: &str, patterns: &[Pattern]) -> Vec<(Range<usize>, Found)> {
    let matches = patterns.iter().flat_map(|pattern| pattern.find(text.as_bytes()));
    let mut all: Vec<_> = matches.map(|bytes| (bytes, Found::Text)).chain(find_all(text)).collect();
    all.sort_by_key(|(bytes, _)| bytes.start);
    all.dedup_by(|(next, _), (kept, _)| next.start < kept.end);
    all
}

fn is_turned_on(view: &View, found: Found) -> bool {
    let links = &view.settings().links;
    match found {
        Found::Url(_) => links.urls,
        Found::Email(_) => links.emails,
        Found::Path | Found::Source(_) => links.paths,
        Found::Text => true,
        Found::Color(_) => links.colors,
    }
}

/// The target, and the text to copy.
fn resolve(view: &View, pane: &Pane, found: Found, text: &str) -> (Target, String) {
    let target = match found {
        Found::Url(scheme) | Found::Email(scheme) => Target::Uri(format!("{scheme}{text}")),
        Found::Color(paint) => return (Target::Color(paint), hex(paint)),
        Found::Text => Target::Text(text.into()),
        Found::Path | Found::Source(_) => {
            let (base, rest) = match text.strip_prefix("~/") {
                Some(rest) => (view.session().machine().home.clone(), rest),
                None if Path::new(text).is_relative() => (pane.directory(), text),
                None => (None, text),
            };
            let path = base.map_or(text.into(), |base| base.join(rest).components().collect());
            if let Found::Source(place) = found {
                Target::Source(path, place)
            } else {
                Target::Path(path)
            }
        }
    };
    (target, text.to_owned())
}

/// Where the pane's selection leads if it is taken for a URL, unless it cannot be one.
pub fn selection_as_target(view: &View, pane: &Pane) -> Option<Target> {
    let terminal = pane.terminal();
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
    Some(resolve(view, pane, found, &text).0)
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

/// A picture that waits to be fetched leads to its own URL.
fn target_of(placement: &Placement, store: &Store) -> Option<Target> {
    if let Some(Material::Url(url)) = store.material(&placement.picture) {
        return Some(Target::Uri(url.clone()));
    }
    let link = placement.link.as_ref()?;
    match Path::new(link).is_absolute() {
        true => Some(Target::Path(link.into())),
        false => link.to_str().filter(|it| scheme(it).is_some()).map(|it| Target::Uri(it.into())),
    }
}

/// One for each row of each picture, from the top down and the lowest up.
fn picture_links<'a>(view: &View, pane: &'a Pane, lines: Range<u64>) -> Vec<(Link, &'a PictureId)> {
    let mut links = Vec::new();
    let mut scratch = Row::default();
    let terminal = pane.terminal();
    if !terminal.has_pictures() {
        return links;
    }
    for line in lines {
        for (slice, placement) in terminal.pictures_on(terminal.row(line, &mut scratch)) {
            let Some(target) = target_of(placement, view.store()) else { continue };
            let [start, end] =
                [slice.columns().start, slice.columns().end].map(|it| Position::new(line, it));
            let text = match &target {
                Target::Path(path) => path.display().to_string(),
                Target::Uri(uri) => uri.clone(),
                _ => continue,
            };
            let pieces = vec![Selection { start, end, block: false }];
            let link = Link { pane: pane.id(), pieces, target, text, has_hidden_target: true };
            links.push((link, &placement.picture));
        }
    }
    links
}

/// A picture in view that waits to be fetched from there.
pub fn waiting_for(view: &View, target: &Target) -> Option<PictureId> {
    let pane = view.session().focused()?;
    let mut links = picture_links(view, pane, pane.terminal().view()).into_iter();
    let waits = |picture| matches!(view.store().material(picture), Some(Material::Url(_)));
    let (_, picture) =
        links.find(|&(ref link, picture)| link.target == *target && waits(picture))?;
    Some(picture.clone())
}
