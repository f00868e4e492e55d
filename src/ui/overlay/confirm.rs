//! A question with a yes and a no.

use rushlight_backends::{KeyEvent, KeyState, Keysym, PointerEvent, PointerKind, Rect, Size};

use super::{Flow, Overlay};
use crate::render::{Layer, text_width};
use crate::ui::Workspace;
use crate::ui::button::Button;
use crate::ui::paragraph::wrap;
use crate::ui::theme::Theme;

const MAX_CELLS: usize = 60;
const CANCEL: &str = "Cancel";

type Deed = Box<dyn FnOnce(&mut Workspace)>;

pub(in crate::ui) struct Confirm {
    title: String,
    details: Vec<String>,
    verb: &'static str,
    yes_is_chosen: bool,
    deed: Option<Deed>,
}

struct Places {
    panel: Rect,
    title: Vec<String>,
    /// Cancel, and then the verb.
    buttons: [Rect; 2],
}

impl Confirm {
    /// Further lines of detail give way to an ellipsis.
    pub(in crate::ui) const MAX_DETAILS: usize = 4;

    pub(in crate::ui) fn new(
        title: impl Into<String>,
        mut details: Vec<String>,
        verb: &'static str,
        deed: impl FnOnce(&mut Workspace) + 'static,
    ) -> Self {
        if details.len() > Self::MAX_DETAILS {
            details.truncate(Self::MAX_DETAILS);
            details.push("…".into());
        }
        Self { title: title.into(), details, verb, yes_is_chosen: true, deed: Some(Box::new(deed)) }
    }

    /// For a question that a stray Enter must not agree to.
    pub(in crate::ui) fn with_cancel_chosen(self) -> Self {
        Self { yes_is_chosen: false, ..self }
    }

    /// The longest line of detail that is shown whole.
    pub(in crate::ui) fn cells(theme: &Theme) -> usize {
        theme.cells_in(theme.window.width).saturating_sub(2).clamp(1, MAX_CELLS)
    }

    fn answer(&mut self, yes: bool, workspace: &mut Workspace) -> Flow {
        if let Some(deed) = self.deed.take().filter(|_| yes) {
            deed(workspace);
        }
        Flow::Close
    }

    fn places(&self, theme: &Theme) -> Places {
        let widest = self.details.iter().chain([&self.title]).map(|line| text_width(line)).max();
        let cells = widest.unwrap_or(0).max(28).min(Self::cells(theme));
        let title = wrap(&self.title, cells);
        let text_height = (title.len() + self.details.len()) as u32 * theme.cell.height;
        let height = text_height + 2 * theme.padding() + theme.row_height();
        let panel = theme.centered(Size::new(theme.width_of(cells), height));
        let inside = theme.inside(panel);
        let button = |label, right| Button::new(label, "").place(theme, inside, right, false);
        let yes = button(self.verb, inside.right());
        Places {
            panel,
            title,
            buttons: [button(CANCEL, yes.x.saturating_sub(theme.padding())), yes],
        }
    }
}

impl Overlay for Confirm {
    fn key(&mut self, key: &KeyEvent, workspace: &mut Workspace) -> Flow {
        match key.keysym {
            // A key that was already down when the question came is no answer to it.
            _ if key.state != KeyState::Pressed => {}
            Keysym::Return | Keysym::KP_Enter | Keysym::space => {
                return self.answer(self.yes_is_chosen, workspace);
            }
            Keysym::y | Keysym::Y => return self.answer(true, workspace),
            Keysym::n | Keysym::N | Keysym::Escape => return Flow::Close,
            Keysym::Tab | Keysym::ISO_Left_Tab => self.yes_is_chosen = !self.yes_is_chosen,
            Keysym::Left | Keysym::Right => self.yes_is_chosen = key.keysym == Keysym::Right,
            _ => {}
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, workspace: &mut Workspace) -> Flow {
        let buttons = self.places(&workspace.theme).buttons;
        match buttons.iter().position(|button| button.has_point(event.x, event.y)) {
            Some(index) if event.kind == PointerKind::Pressed(rushlight_backends::Button::Left) => {
                self.answer(index == 1, workspace)
            }
            _ => Flow::Stay,
        }
    }

    fn draw(&self, workspace: &Workspace, layers: &mut Vec<Layer>) {
        let theme = &workspace.theme;
        let Places { panel, title, buttons } = self.places(theme);
        let mut layer = theme.panel(panel);
        let mut row = Rect { height: theme.cell.height, ..theme.inside(panel) };
        for line in &title {
            layer.shapes.push(theme.label_with(row, line, theme.text, theme.surface, true));
            row.y += row.height;
        }
        row.y += theme.padding();
        for line in
            self.details.iter().take((buttons[0].y.saturating_sub(row.y) / row.height) as usize)
        {
            layer.shapes.push(theme.label(row, line, theme.muted));
            row.y += row.height;
        }
        Button::new(CANCEL, "").draw(theme, buttons[0], !self.yes_is_chosen, &mut layer);
        Button::new(self.verb, "").draw(theme, buttons[1], self.yes_is_chosen, &mut layer);
        layers.push(layer);
    }
}
