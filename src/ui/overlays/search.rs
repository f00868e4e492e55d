//! Searching a pane as the text is typed. The current match is the pane's selection, so it can
//! be copied, and follows its text through output and reflow.

use std::time::Instant;

use rushlight_backends::{
    Button, KeyEvent, Keysym, Modifiers, PointerEvent, PointerKind, Rect, Size,
};
use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};
use rushlight_config::Action;

use crate::render::{Highlight, HighlightKind, Layer, text_width};
use crate::session::{Pane, PaneCommand, PaneId};
use crate::term::{Position, Terminal};
use crate::ui::dialogs::{Field, pass_if_paste};
use crate::ui::frame::Frame;
use crate::ui::keys::control_letter;
use crate::ui::paint::{chevron, inset, wrap};
use crate::ui::text::matches::{Pattern, Progress, SLICE, Scan, scroll_to_middle};
use crate::ui::text::tally::Tally;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

const CELLS: usize = 44;
const HINT: &str = tr_noop!("↑ older · ↓ newer · Ctrl+R regex");
const SHORT_HINT: &str = tr_noop!("↑ older · ↓ newer");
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
    tally: Tally,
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

/// Opens the search bar with `text` in it.
pub fn search_for(text: &str, view: &View, out: &mut Commands) {
    let Some(pane) = view.session().focused() else { return };
    let mut search = Search {
        pane: pane.id(),
        field: Field::default(),
        is_regex: false,
        pattern: None,
        status: Status::Empty,
        tally: Tally::default(),
        origin: pane.is_scrolled_back().then(|| end_of_view(pane.terminal())),
        stepping: false,
    };
    search.insert(text, view, out);
    out.open(search);
}

fn end_of_view(terminal: &Terminal) -> Position {
    Position::new(terminal.view().end - 1, usize::MAX)
}

impl Search {
    fn start_over(&mut self, view: &View, out: &mut Commands) {
        let Some(terminal) = view.mode_pane(self.pane).map(Pane::terminal) else { return };
        out.pane(self.pane, PaneCommand::Select(None));
        self.pattern = None;
        self.tally = Tally::default();
        if self.field.text().is_empty() {
            self.status = Status::Empty;
            return;
        }
        match Pattern::new(self.field.text(), self.is_regex) {
            Err(cause) => self.status = Status::Invalid(tr!("Bad pattern: {cause}", cause)),
            Ok(pattern) => {
                let from = self.origin.unwrap_or(Position::new(terminal.lines().end, 0));
                self.pattern = Some(pattern);
                self.stepping = false;
                self.status = Status::Searching(Scan::new(from, true));
                self.search_a_slice(terminal, out);
                self.count_a_slice(view);
            }
        }
    }

    /// Goes on from the current match, or from the view if that has been scrolled away from it.
    fn step(&mut self, backward: bool, view: &View, out: &mut Commands) {
        let Some(terminal) = view.mode_pane(self.pane).map(Pane::terminal) else { return };
        // A held key must not keep a long search from ever ending.
        if self.pattern.is_none() || matches!(self.status, Status::Searching(_)) {
            return;
        }
        let shown = terminal.view();
        let from = match terminal.selection().filter(|it| shown.contains(&it.start.line)) {
            Some(current) => current.start,
            None if backward => end_of_view(terminal),
            None => Position::new(shown.start.saturating_sub(1), usize::MAX),
        };
        self.status = Status::Searching(Scan::new(from, backward));
        self.stepping = true;
        self.search_a_slice(terminal, out);
    }

    fn search_a_slice(&mut self, terminal: &Terminal, out: &mut Commands) {
        let (Status::Searching(scan), Some(pattern)) = (&mut self.status, &self.pattern) else {
            return;
        };
        match scan.run(terminal, pattern, Instant::now() + SLICE) {
            Progress::Unfinished => {}
            Progress::NotFound => self.status = Status::NotFound,
            Progress::Found(found) => {
                self.status = if scan.has_wrapped() { Status::Wrapped } else { Status::Found };
                if self.stepping {
                    self.origin = Some(Position::new(found.start.line, found.start.column + 1));
                }
                out.pane(self.pane, PaneCommand::Select(Some(found)));
                let shown = terminal.view();
                if found.start.line < shown.start + COVERED_ROWS || found.end.line >= shown.end {
                    out.pane(self.pane, scroll_to_middle(terminal, found.start.line));
                }
            }
        }
    }

    fn operate(&mut self, control: Control, view: &View, out: &mut Commands) -> Flow {
        match control {
            Control::Regex => {
                self.is_regex = !self.is_regex;
                self.start_over(view, out);
            }
            Control::Older | Control::Newer => self.step(control == Control::Older, view, out),
            Control::Close => return Flow::Close,
        }
        Flow::Stay
    }

    fn count_a_slice(&mut self, view: &View) {
        if let Some((pane, pattern)) = view.mode_pane(self.pane).zip(self.pattern.as_ref()) {
            self.tally.count_a_slice(pane, pattern, view.now());
        }
    }

    fn message(&self, terminal: &Terminal, cells: usize) -> String {
        let count = self.tally.describe(terminal.selection());
        let count = count.map(|count| count + " · ").unwrap_or_default();
        let fits = text_width(&count) + text_width(translate(HINT)) <= cells;
        match &self.status {
            Status::Empty | Status::Found => {
                count + translate(if fits { HINT } else { SHORT_HINT })
            }
            Status::Invalid(cause) => cause.clone(),
            Status::Searching(_) => tr!("Searching…").into(),
            Status::Wrapped => count + tr!("Wrapped around"),
            Status::NotFound => tr!("No match").into(),
        }
    }

    fn places(&self, view: &View) -> Option<Places> {
        let theme = view.theme();
        let pane = view.mode_pane(self.pane)?;
        let gap = theme.padding() / 2;
        let side = theme.row_height();
        let width = theme.width_of(CELLS).min(view.layout().bar_room(pane).width);
        let cells = theme.cells_in(width).saturating_sub(2).max(1);
        let message = wrap(&self.message(pane.terminal(), cells), cells);
        let height = side + message.len() as u32 * theme.cell.height + 3 * gap;
        let current = pane.terminal().selection().map(|it| it.start.line);
        let panel = view.layout().bar_place(pane, Size::new(width, height), true, current);
        let row = Rect { height: side, ..inset(panel, gap, gap) };
        let controls = [4, 3, 2, 1].map(|from_right| Rect {
            x: row.right().saturating_sub(from_right * side),
            width: side,
            ..row
        });
        let field = Rect { width: controls[0].x.saturating_sub(row.x + gap), ..row };
        Some(Places { panel, field, controls, message })
    }

    fn highlights(&self, view: &View) -> Vec<Highlight> {
        let Some((pane, pattern)) = view.mode_pane(self.pane).zip(self.pattern.as_ref()) else {
            return Vec::new();
        };
        let theme = view.theme();
        let current = pane.terminal().selection();
        let faint = theme.background.mix(theme.accent, 0.32);
        let highlight = |range| {
            let color = if Some(range) == current { theme.accent } else { faint };
            Highlight { range, kind: HighlightKind::Background(color) }
        };
        let mut all: Vec<_> = pattern.in_view(pane.terminal()).into_iter().map(highlight).collect();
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

    fn draw_control(&self, view: &View, control: Control, at: Rect, layer: &mut Layer) {
        let theme = view.theme();
        let hovered = view.is_pointer_in(at);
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
                theme.write(layer, row, ".*", color, behind, false);
            }
            Control::Older | Control::Newer => {
                let centre = ((at.x + at.width / 2) as f32, (at.y + at.height / 2) as f32);
                let to = (0.0, if control == Control::Older { -1.0 } else { 1.0 });
                let reach = (theme.cell.height / 4) as f32;
                layer.shapes.push(chevron(centre, to, reach, theme.px(1) as f32, color.into()));
            }
            Control::Close => theme.cross(layer, at, [(1.0, 1.0), (1.0, -1.0)], hovered),
        }
    }
}

impl Widget for Search {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let shift = key.modifiers.contains(Modifiers::SHIFT);
        let control = match key.keysym {
            _ if view.only_looks(key) => return Flow::Pass,
            _ if view.bound_action(key) == Some(Action::Search) => Control::Older,
            Keysym::Escape => Control::Close,
            Keysym::Return | Keysym::KP_Enter | Keysym::F3 if shift => Control::Newer,
            Keysym::Return | Keysym::KP_Enter | Keysym::F3 | Keysym::Up => Control::Older,
            Keysym::Down => Control::Newer,
            _ if control_letter(key) == Some('r') => Control::Regex,
            _ => {
                let before = self.field.text().to_owned();
                if !self.field.key(key) {
                    return pass_if_paste(view, key);
                } else if self.field.text() != before {
                    self.start_over(view, out);
                }
                return Flow::Stay;
            }
        };
        self.operate(control, view, out)
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let Some(places) = self.places(view) else { return Flow::Close };
        let under = |rect: Rect| rect.has_point(event.x, event.y);
        let control = places.controls.into_iter().position(under).map(|index| CONTROLS[index]);
        match (event.kind, control) {
            (PointerKind::Pressed(Button::Left), Some(control)) => self.operate(control, view, out),
            (PointerKind::Pressed(Button::Left), _) if under(places.panel) => Flow::Stay,
            // A menu could open a second mode over this one.
            (PointerKind::Pressed(Button::Right), _) => Flow::Stay,
            _ => {
                out.redraw();
                Flow::Pass
            }
        }
    }

    fn insert(&mut self, text: &str, view: &View, out: &mut Commands) {
        if !text.is_empty() {
            self.field.insert(text);
            self.start_over(view, out);
        }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let Some(Places { panel, field, controls, message }) = self.places(view) else {
            return;
        };
        let theme = view.theme();
        let mut layer = theme.panel(panel);
        self.field.draw(view, field, &mut layer);
        for (control, at) in CONTROLS.into_iter().zip(controls) {
            self.draw_control(view, control, at, &mut layer);
        }
        let color = match self.status {
            Status::Invalid(_) | Status::NotFound => theme.warning,
            Status::Wrapped => theme.accent,
            _ => theme.muted,
        };
        let y = field.bottom() + theme.padding() / 2;
        let mut row = Rect { y, height: theme.cell.height, ..theme.inside(panel) };
        theme.paragraph(&mut layer, &mut row, &message, color);
        frame.add(layer);
        frame.highlight(self.pane, self.highlights(view));
    }

    fn deadline(&self, view: &View) -> Option<Instant> {
        match view.mode_pane(self.pane) {
            Some(pane) if !matches!(self.status, Status::Searching(_)) => {
                self.tally.deadline(pane, view.now()).filter(|_| self.pattern.is_some())
            }
            _ => Some(view.now()),
        }
    }

    fn wake(&mut self, view: &View, out: &mut Commands) -> Flow {
        let Some(terminal) = view.mode_pane(self.pane).map(Pane::terminal) else {
            return Flow::Close;
        };
        self.search_a_slice(terminal, out);
        self.count_a_slice(view);
        Flow::Stay
    }
}
