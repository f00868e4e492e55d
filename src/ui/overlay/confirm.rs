//! A question with a yes and a no, which follows the same rule as those of [`crate::ui::asking`].

use std::time::Instant;

use rushlight_backends::{KeyEvent, KeyState, PointerEvent, PointerKind, Rect, Size};
use rushlight_config::Action;

use super::{Flow, Overlay, control_letter};
use crate::render::{Layer, text_width};
use crate::ui::Workspace;
use crate::ui::asking::is_plain_escape;
use crate::ui::button::Button;
use crate::ui::paragraph::wrap;
use crate::ui::theme::Theme;

const MAX_CELLS: usize = 60;

type Callback = Box<dyn FnOnce(&mut Workspace)>;

pub(in crate::ui) struct Confirm {
    title: String,
    details: Vec<String>,
    /// Cancel, and then the verb.
    buttons: [Button; 2],
    since: Instant,
    callback: Option<Callback>,
}

struct Places {
    panel: Rect,
    title: Vec<String>,
    buttons: [Rect; 2],
}

impl Workspace {
    /// Calls `callback` if the user says yes.
    pub(in crate::ui) fn confirm(
        &mut self,
        title: impl Into<String>,
        mut details: Vec<String>,
        verb: &'static str,
        callback: impl FnOnce(&mut Self) + 'static,
    ) {
        let title = title.into();
        if details.len() > Confirm::MAX_DETAILS {
            details.truncate(Confirm::MAX_DETAILS);
            details.push("…".into());
        }
        self.fail(format!(
            "the window asks first: {title} ({}). The action `agree` says yes",
            details.join(", ")
        ));
        let buttons =
            [Button::new("Cancel", "Esc"), Button::new(verb, &self.key_for(&Action::Agree))];
        self.open(Confirm {
            title,
            details,
            buttons,
            since: self.now,
            callback: Some(Box::new(callback)),
        });
    }
}

impl Confirm {
    /// Further lines of detail give way to an ellipsis.
    pub(in crate::ui) const MAX_DETAILS: usize = 4;

    /// The longest line of detail that is shown whole.
    pub(in crate::ui) fn cells(theme: &Theme) -> usize {
        theme.cells_in(theme.window.width).saturating_sub(2).clamp(1, MAX_CELLS)
    }

    fn places(&self, theme: &Theme) -> Places {
        let [cancel, yes] = &self.buttons;
        let button_cells = cancel.cells(true) + yes.cells(true) + 1;
        let widest = self.details.iter().chain([&self.title]).map(|line| text_width(line)).max();
        let cells = widest.unwrap_or(0).max(button_cells).min(Self::cells(theme));
        let title = wrap(&self.title, cells);
        let text_height = (title.len() + self.details.len()) as u32 * theme.cell.height;
        let height = text_height + 2 * theme.padding() + theme.row_height();
        let panel = theme.centered(Size::new(theme.width_of(cells), height));
        let inside = theme.inside(panel);
        let with_keys = button_cells <= cells;
        let yes = yes.place(theme, inside, inside.right(), with_keys);
        let cancel = cancel.place(theme, inside, yes.x.saturating_sub(theme.padding()), with_keys);
        Places { panel, title, buttons: [cancel, yes] }
    }
}

impl Overlay for Confirm {
    fn key(&mut self, key: &KeyEvent, workspace: &mut Workspace) -> Flow {
        // A key that was already down when the question came is no answer to it.
        if key.state != KeyState::Pressed {
            return Flow::Stay;
        }
        match workspace.bound_action(key) {
            Some(Action::Agree) => self.answer(true, workspace),
            Some(Action::Dismiss) => Flow::Close,
            _ if is_plain_escape(key) || control_letter(key) == Some('c') => Flow::Close,
            _ => Flow::Stay,
        }
    }

    fn answer(&mut self, yes: bool, workspace: &mut Workspace) -> Flow {
        if yes && workspace.is_too_soon_for_yes(self.since) {
            return Flow::Stay;
        }
        if yes && let Some(callback) = self.callback.take() {
            callback(workspace);
        }
        Flow::Close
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
        self.buttons[0].draw(theme, buttons[0], false, &mut layer);
        self.buttons[1].draw(theme, buttons[1], true, &mut layer);
        layers.push(layer);
    }
}
