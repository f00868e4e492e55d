//! Selecting text with the keyboard: a caret that moves with the arrows or with vi's keys.

use std::time::Instant;

use rushlight_backends::{
    KeyEvent, Keysym, Modifiers, PointerEvent, PointerKind, Selection as Target, Size,
};
use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};
use rushlight_config::Action;

use crate::render::{Highlight, HighlightKind, text_width};
use crate::session::{PaneCommand, PaneId};
use crate::term::{Position, Selection, Terminal};
use crate::ui::frame::Frame;
use crate::ui::keys::control_letter;
use crate::ui::paint::{inset, split_left};
use crate::ui::tasks::copy::copy_range;
use crate::ui::text::motion::{Motion, nearest_cell};
use crate::ui::text::units::{Unit, line_at};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

/// The first that fits is shown.
const MOVING_HINTS: [&str; 3] = [
    tr_noop!("arrows or hjkl · v select · V lines · Ctrl+V block · Esc leave"),
    tr_noop!("v select · V lines · Esc leave"),
    tr_noop!("v select · Esc"),
];
const SELECTING_HINTS: [&str; 3] = [
    tr_noop!("arrows or hjkl · w b e words · o other end · y copy · Esc drop"),
    tr_noop!("o other end · y copy · Esc drop"),
    tr_noop!("y copy · Esc"),
];

struct KeyboardSelect {
    pane: PaneId,
    caret: Position,
    /// The selection's other end.
    anchor: Option<(Position, Unit)>,
    /// Positions hold for this width only.
    columns: usize,
}

enum Step {
    Move(Motion),
    Select(Unit),
    OtherEnd,
    Copy,
    Drop,
    Leave,
}

pub fn select_with_keyboard(view: &View, out: &mut Commands) {
    if let Some(pane) = view.session().focused() {
        out.open(KeyboardSelect::new(pane.id(), pane.terminal()));
    }
}

fn step_for(key: &KeyEvent, page: i64) -> Option<Step> {
    let ctrl = key.modifiers.contains(Modifiers::CTRL);
    let motion = match (key.keysym, control_letter(key)) {
        (_, Some('v')) => return Some(Step::Select(Unit::Block)),
        (_, Some('c')) => return Some(Step::Leave),
        (Keysym::Page_Up, _) | (_, Some('b')) => Motion::Rows(-page),
        (Keysym::Page_Down, _) | (_, Some('f')) => Motion::Rows(page),
        (_, Some('u')) => Motion::Rows(-(page + 1) / 2),
        (_, Some('d')) => Motion::Rows((page + 1) / 2),
        (Keysym::Left, _) if ctrl => Motion::PreviousWord,
        (Keysym::Right, _) if ctrl => Motion::NextWord,
        (Keysym::Home, _) if ctrl => Motion::Oldest,
        (Keysym::End, _) if ctrl => Motion::Newest,
        _ if ctrl || key.modifiers.intersects(Modifiers::ALT | Modifiers::SUPER) => return None,
        (Keysym::v | Keysym::space, _) => return Some(Step::Select(Unit::Cell)),
        (Keysym::V, _) => return Some(Step::Select(Unit::Line)),
        (Keysym::o, _) => return Some(Step::OtherEnd),
        (Keysym::y | Keysym::Return | Keysym::KP_Enter, _) => return Some(Step::Copy),
        (Keysym::Escape, _) => return Some(Step::Drop),
        (Keysym::q, _) => return Some(Step::Leave),
        (Keysym::Left | Keysym::h, _) => Motion::Left,
        (Keysym::Right | Keysym::l, _) => Motion::Right,
        (Keysym::Up | Keysym::k, _) => Motion::Rows(-1),
        (Keysym::Down | Keysym::j, _) => Motion::Rows(1),
        (Keysym::Home | Keysym::_0, _) => Motion::RowStart,
        (Keysym::asciicircum, _) => Motion::FirstText,
        (Keysym::End | Keysym::dollar, _) => Motion::LastText,
        (Keysym::w, _) => Motion::NextWord,
        (Keysym::e, _) => Motion::WordEnd,
        (Keysym::b, _) => Motion::PreviousWord,
        (Keysym::g, _) => Motion::Oldest,
        (Keysym::G, _) => Motion::Newest,
        _ => return None,
    };
    Some(Step::Move(motion))
}

fn through(start: Position, last: Position, block: bool) -> Selection {
    Selection { start, end: Position::new(last.line, last.column + 1), block }
}

impl KeyboardSelect {
    /// Takes over a selection that is in view, such as the match of a search.
    fn new(pane: PaneId, terminal: &Terminal) -> Self {
        let view = terminal.view();
        let in_view = |it: &Selection| it.start.line < view.end && it.end.line >= view.start;
        let (caret, anchor) = match terminal.selection().filter(in_view) {
            Some(Selection { start, end, block }) => {
                let last = match end.column.checked_sub(1) {
                    Some(column) => Position::new(end.line, column),
                    None => Position::new(end.line.saturating_sub(1), usize::MAX),
                };
                (last, Some((start, if block { Unit::Block } else { Unit::Cell })))
            }
            None => (terminal.cursor().min(Position::new(view.end - 1, usize::MAX)), None),
        };
        let caret = nearest_cell(terminal, caret);
        Self { pane, caret, anchor, columns: terminal.size().columns }
    }

    fn selection(&self, terminal: &Terminal) -> Option<Selection> {
        let (anchor, unit) = self.anchor?;
        let mut first = anchor.min(self.caret);
        let mut last = anchor.max(self.caret);
        if unit == Unit::Line {
            let start = line_at(terminal, first.line).start;
            return Some(Selection { start, ..line_at(terminal, last.line) });
        }
        if unit == Unit::Block && first.column > last.column {
            std::mem::swap(&mut first.column, &mut last.column);
        }
        Some(through(first, last, unit == Unit::Block))
    }

    /// Selects, and scrolls as little as brings the caret into view.
    fn show(&self, terminal: &Terminal, out: &mut Commands) {
        out.pane(self.pane, PaneCommand::Select(self.selection(terminal)));
        let line = self.caret.line;
        let rows = terminal.size().rows as u64;
        let top = terminal.view().start.clamp((line + 1).saturating_sub(rows), line);
        out.pane(self.pane, PaneCommand::ScrollTo(top));
    }
}

impl Widget for KeyboardSelect {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let Some(pane) = view.mode_pane(self.pane) else { return Flow::Close };
        let terminal = pane.terminal();
        let separators = &view.settings().mouse.word_separators;
        // Output may have pushed the caret's line out of the history.
        self.caret = nearest_cell(terminal, self.caret);
        match step_for(key, pane.page_lines()) {
            _ if view.bound_action(key) == Some(Action::KeyboardSelect) => return Flow::Close,
            None if view.only_looks(key) => return Flow::Pass,
            None => return Flow::Stay,
            Some(Step::Move(motion)) => {
                if key.modifiers.contains(Modifiers::SHIFT) && key.text.is_empty() {
                    self.anchor.get_or_insert((self.caret, Unit::Cell));
                }
                self.caret = motion.apply(terminal, self.caret, separators);
            }
            Some(Step::Select(unit)) => {
                self.anchor = match self.anchor {
                    Some((_, present)) if present == unit => None,
                    anchor => Some((anchor.map_or(self.caret, |(at, _)| at), unit)),
                }
            }
            Some(Step::OtherEnd) => {
                if let Some((anchor, _)) = &mut self.anchor {
                    self.caret = nearest_cell(terminal, std::mem::replace(anchor, self.caret));
                }
            }
            Some(Step::Drop) if self.anchor.take().is_some() => {}
            Some(Step::Drop | Step::Leave) => return Flow::Close,
            Some(Step::Copy) => {
                self.anchor.get_or_insert((self.caret, Unit::Line));
                self.show(terminal, out);
                if let Some(range) = self.selection(terminal) {
                    copy_range(pane, range, Target::Clipboard, view, out);
                    copy_range(pane, range, Target::Primary, view, out);
                }
                return Flow::Close;
            }
        }
        self.show(terminal, out);
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, _: &View, _: &mut Commands) -> Flow {
        match event.kind {
            PointerKind::Pressed(_) => Flow::Close,
            PointerKind::Scrolled { .. } => Flow::Pass,
            _ => Flow::Stay,
        }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let Some(pane) = view.mode_pane(self.pane) else { return };
        let theme = view.theme();
        let (name, hints) = match self.anchor {
            None => (tr!("Move"), MOVING_HINTS),
            Some((_, Unit::Line)) => (tr!("Lines"), SELECTING_HINTS),
            Some((_, Unit::Block)) => (tr!("Block"), SELECTING_HINTS),
            Some(_) => (tr!("Select"), SELECTING_HINTS),
        };
        let indent = theme.width_of(text_width(name) + 2);
        let width = |hint: &str| indent + theme.measure(hint) + 2 * theme.padding();
        let room = view.layout().bar_room(pane).width;
        let hint =
            hints.into_iter().map(translate).find(|hint| width(hint) <= room).unwrap_or_default();
        let size = Size::new(width(hint), theme.row_height());
        let mut layer =
            theme.panel(view.layout().bar_place(pane, size, false, Some(self.caret.line)));
        let row = inset(layer.bounds, theme.padding(), 0);
        theme.heading(&mut layer, row, name, theme.accent);
        theme.label(&mut layer, split_left(row, indent).1, hint, theme.muted);
        frame.add(layer);
        let range = through(self.caret, self.caret, false);
        let kind = HighlightKind::Background(theme.accent);
        frame.highlight(self.pane, [Highlight { range, kind }]);
    }

    fn deadline(&self, view: &View) -> Option<Instant> {
        let columns = view.mode_pane(self.pane).map(|pane| pane.terminal().size().columns);
        (columns != Some(self.columns)).then_some(view.now())
    }

    /// The lines have been wrapped anew, and only the terminal's selection has followed them.
    fn wake(&mut self, view: &View, _: &mut Commands) -> Flow {
        let Some(pane) = view.mode_pane(self.pane) else { return Flow::Close };
        *self = Self::new(self.pane, pane.terminal());
        Flow::Stay
    }
}
