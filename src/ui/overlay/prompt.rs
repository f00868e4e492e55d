//! Asking for a line of text.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent, PointerKind, Rect, Size};

use super::field::Field;
use super::sheet::is_enter;
use super::{Flow, Overlay};
use crate::render::{Layer, text_width};
use crate::ui::Workspace;
use crate::ui::paragraph::wrap;
use crate::ui::theme::Theme;

const CELLS: usize = 48;
/// The cells of a field that hold no text: its margins and the caret.
const FIELD_EDGES: usize = 3;

type Callback = Box<dyn FnOnce(&mut Workspace, String)>;

pub(in crate::ui) struct Prompt {
    label: String,
    field: Field,
    needs_reading: bool,
    callback: Option<Callback>,
}

struct Places {
    panel: Rect,
    /// Above the field: the label, and then text that must be read but is too long for the field.
    lines: Vec<String>,
    label_lines: usize,
    is_cut: bool,
}

impl Prompt {
    pub(in crate::ui) fn new(
        label: impl Into<String>,
        text: String,
        callback: impl FnOnce(&mut Workspace, String) + 'static,
    ) -> Self {
        let label = label.into();
        let field = Field::new(text);
        Self { label, field, needs_reading: false, callback: Some(Box::new(callback)) }
    }

    /// For text that a theme may have chosen. Enter accepts it only while all of it is in sight.
    pub(in crate::ui) fn read_in_full(self) -> Self {
        let field = Field::new(self.field.text().replace(char::is_control, " "));
        Self { field, needs_reading: true, ..self }
    }

    fn places(&self, theme: &Theme) -> Places {
        let cells = theme.cells_in(theme.window.width).saturating_sub(2).clamp(1, CELLS);
        let mut lines = wrap(&self.label, cells);
        let label_lines = lines.len();
        if self.needs_reading && text_width(self.field.text()) + FIELD_EDGES > cells {
            lines.extend(wrap(self.field.text(), cells));
        }
        let others = 2 * theme.row_height() - theme.cell.height;
        let room = theme.window.height.saturating_sub(others + 2 * theme.padding());
        let fitting = (room / theme.cell.height).max(1) as usize;
        let is_cut = lines.len() > fitting;
        lines.truncate(fitting);
        let height = lines.len() as u32 * theme.cell.height + others;
        let panel = theme.centered(Size::new(theme.width_of(CELLS), height));
        Places { panel, lines, label_lines, is_cut }
    }
}

impl Overlay for Prompt {
    fn key(&mut self, key: &KeyEvent, workspace: &mut Workspace) -> Flow {
        match key.keysym {
            Keysym::Escape => Flow::Close,
            _ if is_enter(key) && self.needs_reading && self.places(&workspace.theme).is_cut => {
                workspace
                    .warn("This is too long to be read here: shorten it or enlarge the window");
                Flow::Stay
            }
            _ if is_enter(key) => {
                if let Some(callback) = self.callback.take() {
                    callback(workspace, self.field.text().to_owned());
                }
                Flow::Close
            }
            _ if self.field.key(key) => Flow::Stay,
            _ => workspace.pass_if_paste(key),
        }
    }

    fn pointer(&mut self, event: &PointerEvent, workspace: &mut Workspace) -> Flow {
        let outside = !self.places(&workspace.theme).panel.has_point(event.x, event.y);
        if outside && matches!(event.kind, PointerKind::Pressed(_)) {
            Flow::Close
        } else {
            Flow::Stay
        }
    }

    fn insert(&mut self, text: &str, _: &mut Workspace) {
        self.field.insert(text);
    }

    fn draw(&self, workspace: &Workspace, layers: &mut Vec<Layer>) {
        let theme = &workspace.theme;
        let Places { panel, lines, label_lines, .. } = self.places(theme);
        let mut layer = theme.panel(panel);
        let mut row = Rect { height: theme.cell.height, ..theme.inside(panel) };
        for (index, line) in lines.iter().enumerate() {
            let color = if index < label_lines { theme.muted } else { theme.text };
            layer.shapes.push(theme.label(row, line, color));
            row.y += row.height;
        }
        let height = theme.row_height();
        self.field.draw(
            workspace,
            Rect { y: row.y + height - row.height, height, ..row },
            &mut layer,
        );
        layers.push(layer);
    }
}
