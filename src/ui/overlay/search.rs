//! Searching a pane as the text is typed. The current match is the pane's selection, so it can
//! be copied, and follows its text through output and reflow.

use std::time::Instant;

use rushlight_backends::{
    Button, KeyEvent, Keysym, Modifiers, PointerEvent, PointerKind, Rect, Size,
};
use rushlight_config::Action;

use super::field::Field;
use super::pane_bar::control_letter;
use super::{Flow, Overlay};
use crate::render::{Highlight, HighlightKind, Layer, Shape, text_width};
use crate::term::{Position, Selection, Terminal};
use crate::ui::matches::{Pattern, Progress, SLICE, Scan};
use crate::ui::paragraph::wrap;
use crate::ui::theme::inset;
use crate::ui::{PaneId, Workspace};

const CELLS: usize = 44;
const HINT: &str = "↑ older · ↓ newer · Ctrl+R regex";
const SHORT_HINT: &str = "↑ older · ↓ newer";
/// A match in the top rows of the view, which the bar covers, is brought to the middle.
const COVERED_ROWS: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Control {
    Regex,
    Older,
    Newer,
    Close,
}

const CONTROLS: [Control; 4] = [Control::Regex, Control::Older, Control::Newer, Control::Close];

enum Status {
    Empty,
    Invalid(String),
    Searching(Scan),
    Found,
    /// Found after passing the oldest line, or the newest.
    Wrapped,
    NotFound,
}

struct Search {
    pane: PaneId,
    field: Field,
    is_regex: bool,
    pattern: Option<Pattern>,
    status: Status,
    /// A changed pattern is looked for backwards from here; `None` is the end of the screen.
    origin: Option<Position>,
    /// The scan is for the next match rather than the first, and so moves the origin.
    stepping: bool,
}

struct Places {
    panel: Rect,
    field: Rect,
    controls: [Rect; 4],
    message: Vec<String>,
}

impl Workspace {
    /// Opens the search bar with `text` in it.
    pub fn search_for(&mut self, text: &str) {
        let (Some(pane), Some(terminal)) = (self.focused_id(), self.focused_terminal()) else {
            return;
        };
        let in_history = terminal.view().start < terminal.screen_top();
        let mut search = Search {
            pane,
            field: Field::default(),
            is_regex: false,
            pattern: None,
            status: Status::Empty,
            origin: in_history.then(|| end_of_view(terminal)),
            stepping: false,
        };
        search.insert(text, self);
        self.open(search);
    }
}

fn end_of_view(terminal: &Terminal) -> Position {
    Position::new(terminal.view().end - 1, usize::MAX)
}

fn reveal(terminal: &mut Terminal, found: Selection) {
    let view = terminal.view();
    let half = terminal.size().rows as u64 / 2;
    if found.start.line < view.start + COVERED_ROWS || found.end.line >= view.end {
        terminal.scroll_to(found.start.line.saturating_sub(half));
    }
}

impl Search {
    fn start_over(&mut self, workspace: &mut Workspace) {
        let Some(terminal) = workspace.mode_terminal(self.pane) else { return };
        terminal.select(None);
        self.pattern = None;
        match Some(self.field.text()).filter(|text| !text.is_empty()) {
            None => self.status = Status::Empty,
            Some(text) => match Pattern::new(text, self.is_regex) {
                Err(cause) => self.status = Status::Invalid(format!("Bad pattern: {cause}")),
                Ok(pattern) => {
                    let from = self.origin.unwrap_or(Position::new(terminal.lines().end, 0));
                    self.pattern = Some(pattern);
                    self.stepping = false;
                    self.status = Status::Searching(Scan::new(from, true));
                    self.search_a_slice(terminal);
                }
            },
        }
    }

    /// Goes on from the current match, or from the view if that has been scrolled away from it.
    fn step(&mut self, backward: bool, workspace: &mut Workspace) {
        let Some(terminal) = workspace.mode_terminal(self.pane) else { return };
        // A held key must not keep a long search from ever ending.
        if self.pattern.is_none() || matches!(self.status, Status::Searching(_)) {
            return;
        }
        let view = terminal.view();
        let from = match terminal.selection().filter(|it| view.contains(&it.start.line)) {
            Some(current) => current.start,
            None if backward => end_of_view(terminal),
            None => Position::new(view.start.saturating_sub(1), usize::MAX),
        };
        self.status = Status::Searching(Scan::new(from, backward));
        self.stepping = true;
        self.search_a_slice(terminal);
    }

    fn search_a_slice(&mut self, terminal: &mut Terminal) {
        let (Status::Searching(scan), Some(pattern)) = (&mut self.status, &self.pattern) else {
            return;
        };
        match scan.run(terminal, pattern, Instant::now() + SLICE) {
            Progress::Unfinished => {}
            Progress::NotFound => self.status = Status::NotFound,
            Progress::Found(found) => {
                self.status = if scan.wrapped { Status::Wrapped } else { Status::Found };
                if self.stepping {
                    self.origin = Some(Position::new(found.start.line, found.start.column + 1));
                }
                terminal.select(Some(found));
                reveal(terminal, found);
            }
        }
    }

    fn operate(&mut self, control: Control, workspace: &mut Workspace) -> Flow {
        match control {
            Control::Regex => {
                self.is_regex = !self.is_regex;
                self.start_over(workspace);
            }
            Control::Older | Control::Newer => self.step(control == Control::Older, workspace),
            Control::Close => return Flow::Close,
        }
        Flow::Stay
    }

    fn message(&self, cells: usize) -> &str {
        match &self.status {
            Status::Empty | Status::Found if cells < text_width(HINT) => SHORT_HINT,
            Status::Empty | Status::Found => HINT,
            Status::Invalid(cause) => cause,
            Status::Searching(_) => "Searching…",
            Status::Wrapped => "Wrapped around",
            Status::NotFound => "No match",
        }
    }

    fn places(&self, workspace: &Workspace) -> Option<Places> {
        let theme = &workspace.theme;
        let pane = workspace.mode_pane(self.pane)?;
        let gap = theme.padding() / 2;
        let side = theme.row_height();
        let width = theme.width_of(CELLS).min(workspace.bar_room(pane).width);
        let cells = theme.cells_in(width).saturating_sub(2).max(1);
        let message = wrap(self.message(cells), cells);
        let height = side + message.len() as u32 * theme.cell.height + 3 * gap;
        let current = pane.terminal.selection().map(|it| it.start.line);
        let panel = workspace.bar_place(pane, Size::new(width, height), true, current);
        let row = Rect { height: side, ..inset(panel, gap, gap) };
        let controls = [4, 3, 2, 1].map(|from_right| Rect {
            x: row.right().saturating_sub(from_right * side),
            width: side,
            ..row
        });
        let field = Rect { width: controls[0].x.saturating_sub(row.x + gap), ..row };
        Some(Places { panel, field, controls, message })
    }

    fn draw_control(&self, workspace: &Workspace, control: Control, at: Rect, layer: &mut Layer) {
        let theme = &workspace.theme;
        let hovered = workspace.pointer.position.is_some_and(|(x, y)| at.has_point(x, y));
        let (behind, color) = match hovered {
            _ if control == Control::Regex && self.is_regex => (theme.accent, theme.on_accent),
            true => (theme.raised, theme.accent),
            false => (theme.surface, theme.muted),
        };
        layer.fill(at, theme.radius() / 2, behind);
        match control {
            Control::Regex => {
                let row = inset(at, at.width.saturating_sub(theme.width_of(2)) / 2, 0);
                let row = Rect { width: theme.width_of(2), ..row };
                layer.shapes.push(theme.label_with(row, ".*", color, behind, false));
            }
            Control::Older | Control::Newer => {
                let x = (at.x + at.width / 2) as f32;
                let y = (at.y + at.height / 2) as f32;
                let reach = (theme.cell.height / 4) as f32;
                let tip = if control == Control::Older { -reach / 2.0 } else { reach / 2.0 };
                let points = vec![(x - reach, y - tip), (x, y + tip), (x + reach, y - tip)];
                let width = theme.px(1) as f32;
                layer.shapes.push(Shape::Polyline { points, width, paint: color.into() });
            }
            Control::Close => workspace.draw_cross(layer, at, [(1.0, 1.0), (1.0, -1.0)], hovered),
        }
    }
}

impl Overlay for Search {
    fn key(&mut self, key: &KeyEvent, workspace: &mut Workspace) -> Flow {
        let shift = key.modifiers.contains(Modifiers::SHIFT);
        let control = match key.keysym {
            _ if workspace.only_looks(key) => return Flow::Pass,
            _ if workspace.bound_action(key) == Some(Action::Search) => Control::Older,
            Keysym::Escape => Control::Close,
            Keysym::Return | Keysym::KP_Enter | Keysym::F3 if shift => Control::Newer,
            Keysym::Return | Keysym::KP_Enter | Keysym::F3 | Keysym::Up => Control::Older,
            Keysym::Down => Control::Newer,
            _ if control_letter(key) == Some('r') => Control::Regex,
            _ => {
                let before = self.field.text().to_owned();
                if !self.field.key(key) {
                    return workspace.pass_if_paste(key);
                } else if self.field.text() != before {
                    self.start_over(workspace);
                }
                return Flow::Stay;
            }
        };
        self.operate(control, workspace)
    }

    fn pointer(&mut self, event: &PointerEvent, workspace: &mut Workspace) -> Flow {
        let Some(places) = self.places(workspace) else { return Flow::Close };
        let under = |rect: Rect| rect.has_point(event.x, event.y);
        let control = places.controls.into_iter().position(under).map(|index| CONTROLS[index]);
        match (event.kind, control) {
            (PointerKind::Pressed(Button::Left), Some(control)) => self.operate(control, workspace),
            (PointerKind::Pressed(Button::Left), _) if under(places.panel) => Flow::Stay,
            // A menu could open a second mode over this one.
            (PointerKind::Pressed(Button::Right), _) => Flow::Stay,
            _ => {
                workspace.redraw_soon();
                Flow::Pass
            }
        }
    }

    fn insert(&mut self, text: &str, workspace: &mut Workspace) {
        if !text.is_empty() {
            self.field.insert(text);
            self.start_over(workspace);
        }
    }

    fn draw(&self, workspace: &Workspace, layers: &mut Vec<Layer>) {
        let Some(Places { panel, field, controls, message }) = self.places(workspace) else {
            return;
        };
        let theme = &workspace.theme;
        let mut layer = theme.panel(panel);
        self.field.draw(workspace, field, &mut layer);
        for (control, at) in CONTROLS.into_iter().zip(controls) {
            self.draw_control(workspace, control, at, &mut layer);
        }
        let color = match self.status {
            Status::Invalid(_) | Status::NotFound => theme.warning,
            Status::Wrapped => theme.accent,
            _ => theme.muted,
        };
        let y = field.bottom() + theme.padding() / 2;
        let mut row = Rect { y, height: theme.cell.height, ..theme.inside(panel) };
        for line in &message {
            layer.shapes.push(theme.label(row, line, color));
            row.y += row.height;
        }
        layers.push(layer);
    }

    fn highlights(&self, workspace: &Workspace, pane: PaneId) -> Vec<Highlight> {
        let shown = workspace.mode_pane(self.pane).filter(|_| pane == self.pane);
        let Some((pane, pattern)) = shown.zip(self.pattern.as_ref()) else { return Vec::new() };
        let theme = &workspace.theme;
        let current = pane.terminal.selection();
        let faint = theme.background.mix(theme.accent, 0.32);
        let highlight = |range| {
            let color = if Some(range) == current { theme.accent } else { faint };
            Highlight { range, kind: HighlightKind::Background(color) }
        };
        let mut all: Vec<_> = pattern.in_view(&pane.terminal).into_iter().map(highlight).collect();
        // A pattern such as `.` would give one for each cell.
        all.dedup_by(|next, last| {
            let joins = (next.kind, next.range.start) == (last.kind, last.range.end);
            if joins {
                last.range.end = next.range.end;
            }
            joins
        });
        all
    }

    fn deadline(&self, workspace: &Workspace) -> Option<Instant> {
        let busy = matches!(self.status, Status::Searching(_));
        (busy || workspace.mode_pane(self.pane).is_none()).then_some(workspace.now)
    }

    fn wake(&mut self, workspace: &mut Workspace) -> Flow {
        let Some(terminal) = workspace.mode_terminal(self.pane) else { return Flow::Close };
        self.search_a_slice(terminal);
        Flow::Stay
    }
}
