//! Selecting text with the keyboard: a caret that moves with the arrows or with vi's keys.

use std::time::Instant;

use rushlight_backends::{
    KeyEvent, Keysym, Modifiers, PointerEvent, PointerKind, Selection as Target, Size,
};
use rushlight_config::Action;

use super::pane_bar::control_letter;
use super::{Flow, Overlay};
use crate::render::{Highlight, HighlightKind, Layer, text_width};
use crate::term::{Position, Selection, Terminal};
use crate::ui::motion::{Motion, nearest_cell};
use crate::ui::select::{Unit, line_at};
use crate::ui::theme::inset;
use crate::ui::{PaneId, Workspace};

/// The first that fits is shown.
const MOVING_HINTS: [&str; 3] = [
    "arrows or hjkl · v select · V lines · Ctrl+V block · Esc leave",
    "v select · V lines · Esc leave",
    "v select · Esc",
];
const SELECTING_HINTS: [&str; 3] = [
    "arrows or hjkl · w b e words · o other end · y copy · Esc drop",
    "o other end · y copy · Esc drop",
    "y copy · Esc",
];

struct KeyboardSelect {
    pane: PaneId,
    caret: Position,
    /// The selection's other end.
    anchor: Option<(Position, Unit)>,
    /// Positions hold for this width only.
    columns: usize,
}

enum Command {
    Move(Motion),
    Select(Unit),
    OtherEnd,
    Copy,
    Drop,
    Leave,
}

impl Workspace {
    pub(in crate::ui) fn select_with_keyboard(&mut self) {
        if let (Some(pane), Some(terminal)) = (self.focused_id(), self.focused_terminal()) {
            self.open(KeyboardSelect::new(pane, terminal));
        }
    }
}

fn command(key: &KeyEvent, page: i64) -> Option<Command> {
    let ctrl = key.modifiers.contains(Modifiers::CTRL);
    let motion = match (key.keysym, control_letter(key)) {
        (_, Some('v')) => return Some(Command::Select(Unit::Block)),
        (_, Some('c')) => return Some(Command::Leave),
        (Keysym::Page_Up, _) | (_, Some('b')) => Motion::Rows(-page),
        (Keysym::Page_Down, _) | (_, Some('f')) => Motion::Rows(page),
        (_, Some('u')) => Motion::Rows(-(page + 1) / 2),
        (_, Some('d')) => Motion::Rows((page + 1) / 2),
        (Keysym::Left, _) if ctrl => Motion::PreviousWord,
        (Keysym::Right, _) if ctrl => Motion::NextWord,
        (Keysym::Home, _) if ctrl => Motion::Oldest,
        (Keysym::End, _) if ctrl => Motion::Newest,
        _ if ctrl || key.modifiers.intersects(Modifiers::ALT | Modifiers::SUPER) => return None,
        (Keysym::v | Keysym::space, _) => return Some(Command::Select(Unit::Cell)),
        (Keysym::V, _) => return Some(Command::Select(Unit::Line)),
        (Keysym::o, _) => return Some(Command::OtherEnd),
        (Keysym::y | Keysym::Return | Keysym::KP_Enter, _) => return Some(Command::Copy),
        (Keysym::Escape, _) => return Some(Command::Drop),
        (Keysym::q, _) => return Some(Command::Leave),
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
    Some(Command::Move(motion))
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
    fn show(&self, terminal: &mut Terminal) {
        terminal.select(self.selection(terminal));
        let line = self.caret.line;
        let rows = terminal.size().rows as u64;
        terminal.scroll_to(terminal.view().start.clamp((line + 1).saturating_sub(rows), line));
    }
}

impl Overlay for KeyboardSelect {
    fn key(&mut self, key: &KeyEvent, workspace: &mut Workspace) -> Flow {
        let Some(pane) = workspace.mode_pane(self.pane) else { return Flow::Close };
        let terminal = &pane.terminal;
        let separators = &workspace.settings.mouse.word_separators;
        // Output may have pushed the caret's line out of the history.
        self.caret = nearest_cell(terminal, self.caret);
        match command(key, terminal.size().rows.max(2) as i64 - 1) {
            _ if workspace.bound_action(key) == Some(Action::KeyboardSelect) => return Flow::Close,
            None if workspace.only_looks(key) => return Flow::Pass,
            None => return Flow::Stay,
            Some(Command::Move(motion)) => {
                if key.modifiers.contains(Modifiers::SHIFT) && key.text.is_empty() {
                    self.anchor.get_or_insert((self.caret, Unit::Cell));
                }
                self.caret = motion.apply(terminal, self.caret, separators);
            }
            Some(Command::Select(unit)) => {
                self.anchor = match self.anchor {
                    Some((_, present)) if present == unit => None,
                    anchor => Some((anchor.map_or(self.caret, |(at, _)| at), unit)),
                }
            }
            Some(Command::OtherEnd) => {
                if let Some((anchor, _)) = &mut self.anchor {
                    self.caret = nearest_cell(terminal, std::mem::replace(anchor, self.caret));
                }
            }
            Some(Command::Drop) if self.anchor.take().is_some() => {}
            Some(Command::Drop | Command::Leave) => return Flow::Close,
            Some(Command::Copy) => {
                self.anchor.get_or_insert((self.caret, Unit::Line));
                workspace.mode_terminal(self.pane).into_iter().for_each(|it| self.show(it));
                workspace.copy(Target::Clipboard);
                workspace.copy(Target::Primary);
                return Flow::Close;
            }
        }
        workspace.mode_terminal(self.pane).into_iter().for_each(|terminal| self.show(terminal));
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, _: &mut Workspace) -> Flow {
        match event.kind {
            PointerKind::Pressed(_) => Flow::Close,
            PointerKind::Scrolled { .. } => Flow::Pass,
            _ => Flow::Stay,
        }
    }

    fn draw(&self, workspace: &Workspace, layers: &mut Vec<Layer>) {
        let Some(pane) = workspace.mode_pane(self.pane) else { return };
        let theme = &workspace.theme;
        let (name, hints) = match self.anchor {
            None => ("Move", MOVING_HINTS),
            Some((_, Unit::Line)) => ("Lines", SELECTING_HINTS),
            Some((_, Unit::Block)) => ("Block", SELECTING_HINTS),
            Some(_) => ("Select", SELECTING_HINTS),
        };
        let indent = theme.width_of(name.len() + 2);
        let width = |hint: &str| indent + theme.width_of(text_width(hint)) + 2 * theme.padding();
        let room = workspace.bar_room(pane).width;
        let hint = hints.into_iter().find(|hint| width(hint) <= room).unwrap_or_default();
        let size = Size::new(width(hint), theme.row_height());
        let mut layer = theme.panel(workspace.bar_place(pane, size, false, Some(self.caret.line)));
        let mut row = inset(layer.bounds, theme.padding(), 0);
        layer.shapes.push(theme.label_with(row, name, theme.accent, theme.surface, true));
        row.x += indent;
        layer.shapes.push(theme.label(row, hint, theme.muted));
        layers.push(layer);
    }

    fn highlights(&self, workspace: &Workspace, pane: PaneId) -> Vec<Highlight> {
        let range = through(self.caret, self.caret, false);
        let kind = HighlightKind::Background(workspace.theme.accent);
        Vec::from_iter((pane == self.pane).then_some(Highlight { range, kind }))
    }

    fn deadline(&self, workspace: &Workspace) -> Option<Instant> {
        let columns = workspace.mode_pane(self.pane).map(|pane| pane.terminal.size().columns);
        (columns != Some(self.columns)).then_some(workspace.now)
    }

    /// The lines have been wrapped anew, and only the terminal's selection has followed them.
    fn wake(&mut self, workspace: &mut Workspace) -> Flow {
        let Some(pane) = workspace.mode_pane(self.pane) else { return Flow::Close };
        *self = Self::new(self.pane, &pane.terminal);
        Flow::Stay
    }
}
