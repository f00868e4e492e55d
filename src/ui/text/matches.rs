//! Finding a pattern in a terminal's lines.

use std::ops::Range;
use std::time::{Duration, Instant};

use regex_automata::meta::Regex;
use regex_syntax::ast::{self, Ast, ClassSetItem};
use regex_syntax::hir::translate::TranslatorBuilder;
use rushlight_base::tr;

use super::line::{TextLine, wrapped_rows};
use crate::session::PaneCommand;
use crate::term::{Position, Selection, Terminal};

/// How long a search runs before input and frames get their turn.
pub const SLICE: Duration = Duration::from_millis(4);
/// For a compiled pattern, and again for the cache of its automaton.
const MAX_PATTERN_BYTES: usize = 2 << 20;
/// A line is searched in pieces of about this many cells, each with as much again either side
/// for context. A longer match may be cut short or missed.
const PIECE_CELLS: usize = 4096;
/// How much is searched between two looks at the clock.
const BYTES_PER_CHECK: usize = 2048;

pub struct Pattern(Regex);

/// Rows in which matches may start, and those around them that the pattern sees.
struct Piece {
    rows: Range<u64>,
    context: Range<u64>,
}

impl Piece {
    fn at(terminal: &Terminal, line: u64) -> Self {
        let length = PIECE_CELLS.div_ceil(terminal.size().columns) as u64;
        let whole = wrapped_rows(terminal, line, 2 * length);
        let start = line - line % length;
        let within = |start: u64, end: u64| start.max(whole.start)..end.min(whole.end);
        Self {
            rows: within(start, start + length),
            context: within(start.saturating_sub(length), start + 2 * length),
        }
    }
}

/// Stops at the first capital letter that stands for itself, unlike the one in `\S`.
struct NoCapitals;

impl NoCapitals {
    fn check(literal: &ast::Literal) -> Result<(), ()> {
        if literal.c.is_uppercase() { Err(()) } else { Ok(()) }
    }
}

impl ast::Visitor for NoCapitals {
    type Output = ();
    type Err = ();

    fn finish(self) -> Result<(), ()> {
        Ok(())
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        if let Ast::Literal(literal) = ast { Self::check(literal) } else { Ok(()) }
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        match item {
            ClassSetItem::Literal(literal) => Self::check(literal),
            ClassSetItem::Range(range) => Self::check(&range.start),
            _ => Ok(()),
        }
    }
}

impl Pattern {
    /// Letter case counts only if `text` has a capital. The error says what is wrong.
    pub fn new(text: &str, is_regex: bool) -> Result<Self, String> {
        let source = if is_regex { text.to_owned() } else { regex_syntax::escape(text) };
        let ast = ast::parse::Parser::new().parse(&source).map_err(|it| it.kind().to_string())?;
        let hir = TranslatorBuilder::new()
            .case_insensitive(ast::visit(&ast, NoCapitals).is_ok())
            .build()
            .translate(&source, &ast)
            .map_err(|error| error.kind().to_string())?;
        let limits = Regex::config()
            .nfa_size_limit(Some(MAX_PATTERN_BYTES))
            .hybrid_cache_capacity(MAX_PATTERN_BYTES);
        match Regex::builder().configure(limits).build_from_hir(&hir) {
            Ok(regex) => Ok(Self(regex)),
            Err(error) if error.size_limit().is_some() => Err(tr!("it is too large").into()),
            Err(error) => Err(error.to_string()),
        }
    }

    pub fn find<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = Range<usize>> + 'a {
        self.0.find_iter(text).filter(|found| !found.is_empty()).map(|found| found.range())
    }

    /// Cells are looked at only once the bare text, which is left in `text`, has matched.
    fn in_piece(&self, terminal: &Terminal, piece: &Piece, text: &mut Vec<u8>) -> Vec<Selection> {
        text.clear();
        piece.context.clone().for_each(|line| terminal.push_row_text(line, text));
        if self.find(text).next().is_none() {
            return Vec::new();
        }
        let line = TextLine::of_rows(terminal, piece.context.clone());
        let found = self.find(line.text().as_bytes()).map(|bytes| line.selection(bytes));
        found.filter(|found| piece.rows.contains(&found.start.line)).collect()
    }

    /// The matches in some rows around `line`, in order, and the first of those rows.
    pub fn around(&self, terminal: &Terminal, line: u64) -> (u64, Vec<Selection>) {
        let piece = Piece::at(terminal, line);
        (piece.rows.start, self.in_piece(terminal, &piece, &mut Vec::new()))
    }

    /// In order. Some may lie just outside the view.
    pub fn in_view(&self, terminal: &Terminal) -> Vec<Selection> {
        let view = terminal.view();
        let mut text = Vec::new();
        let mut found = Vec::new();
        let mut line = Piece::at(terminal, view.start).context.start;
        while line < view.end {
            let piece = Piece::at(terminal, line);
            found.extend(self.in_piece(terminal, &piece, &mut text));
            line = piece.rows.end;
        }
        found
    }
}

/// A search for the nearest match, once round the lines. The lines may change between its turns.
pub struct Scan {
    /// A match must start before this, or after it.
    from: Position,
    backward: bool,
    /// Between the lines that have been searched and those to come.
    edge: u64,
    /// It has passed the end and gone on from the other.
    wrapped: bool,
}

pub enum Progress {
    Found(Selection),
    NotFound,
    Unfinished,
}

impl Scan {
    pub fn new(from: Position, backward: bool) -> Self {
        Self { from, backward, edge: from.line + u64::from(backward), wrapped: false }
    }

    pub fn has_wrapped(&self) -> bool {
        self.wrapped
    }

    pub fn run(&mut self, terminal: &Terminal, pattern: &Pattern, until: Instant) -> Progress {
        let lines = terminal.lines();
        let mut text = Vec::new();
        let mut unchecked = 0;
        let (first, last) =
            if self.backward { (lines.end, lines.start) } else { (lines.start, lines.end) };
        loop {
            self.edge = self.edge.clamp(lines.start, lines.end);
            let round = (self.edge <= self.from.line) == self.backward;
            if self.wrapped && (round || self.edge == last) {
                return Progress::NotFound;
            } else if self.edge == last {
                self.edge = first;
                self.wrapped = true;
            }
            let piece = Piece::at(terminal, self.edge - u64::from(self.backward));
            let mut found = pattern.in_piece(terminal, &piece, &mut text).into_iter();
            let nearest = match self.backward {
                true => found.rfind(|found| self.wrapped || found.start < self.from),
                false => found.find(|found| self.wrapped || found.start > self.from),
            };
            if let Some(nearest) = nearest {
                return Progress::Found(nearest);
            }
            self.edge = if self.backward { piece.rows.start } else { piece.rows.end };
            unchecked += 1 + text.len();
            if unchecked >= BYTES_PER_CHECK {
                unchecked = 0;
                if Instant::now() >= until {
                    return Progress::Unfinished;
                }
            }
        }
    }
}

/// Brings the line of a match to the middle of the view.
pub fn scroll_to_middle(terminal: &Terminal, line: u64) -> PaneCommand {
    PaneCommand::ScrollTo(line.saturating_sub(terminal.size().rows as u64 / 2))
}
