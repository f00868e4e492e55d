//! Asking for a line of text.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent, Rect, Size};
use rushlight_base::tr;

use super::field::{Field, pass_if_paste};
use crate::render::text_width;
use crate::ui::clicks::is_press_outside;
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::paint::{Theme, wrap};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, TextCallback, Widget};

const CELLS: usize = 48;
/// The cells of a field that hold no text: its margins and the caret.
const FIELD_EDGES: usize = 3;

pub struct Prompt {
    label: String,
    field: Field,
    needs_reading: bool,
    callback: Option<TextCallback>,
}

struct Places {
    panel: Rect,
    /// Above the field: the label, and then text that must be read but is too long for the field.
    lines: Vec<String>,
    label_lines: usize,
    is_cut: bool,
}

impl Prompt {
    pub fn new(
        label: impl Into<String>,
        text: String,
        callback: impl FnOnce(String, &View, &mut Commands) + 'static,
    ) -> Self {
        let label = label.into();
        let field = Field::new(text);
        Self { label, field, needs_reading: false, callback: Some(Box::new(callback)) }
    }

    /// For text that a theme may have chosen. Enter accepts it only while all of it is in sight.
    pub fn read_in_full(self) -> Self {
        let field = Field::new(self.field.text().replace(char::is_control, " "));
        Self { field, needs_reading: true, ..self }
    }

    /// The text is only a suggestion, which typing replaces.
    pub fn suggesting(mut self) -> Self {
        self.field.select_all();
        self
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

impl Widget for Prompt {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        match key.keysym {
            Keysym::Escape => Flow::Close,
            _ if is_enter(key) && self.needs_reading && self.places(view.theme()).is_cut => {
                out.warn(tr!("This is too long to be read here: shorten it or enlarge the window"));
                Flow::Stay
            }
            _ if is_enter(key) => {
                if let Some(callback) = self.callback.take() {
                    callback(self.field.text().to_owned(), view, out);
                }
                Flow::Close
            }
            _ if self.field.key(key) => Flow::Stay,
            _ => pass_if_paste(view, key),
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, _: &mut Commands) -> Flow {
        let panel = self.places(view.theme()).panel;
        if is_press_outside(event, panel) { Flow::Close } else { Flow::Stay }
    }

    fn insert(&mut self, text: &str, _: &View, _: &mut Commands) {
        self.field.insert(text);
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let Places { panel, lines, label_lines, .. } = self.places(theme);
        let mut layer = theme.panel(panel);
        let mut row = theme.first_line(panel);
        let (label, text) = lines.split_at(label_lines.min(lines.len()));
        theme.paragraph(&mut layer, &mut row, label, theme.muted);
        theme.paragraph(&mut layer, &mut row, text, theme.text);
        let height = theme.row_height();
        self.field.draw(view, Rect { y: row.y + height - row.height, height, ..row }, &mut layer);
        frame.add(layer);
    }
}
