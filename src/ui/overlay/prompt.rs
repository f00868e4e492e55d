//! Asking for a line of text.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent, PointerKind, Rect, Size};

use super::field::Field;
use super::sheet::is_enter;
use super::{Flow, Overlay};
use crate::render::Layer;
use crate::ui::Workspace;
use crate::ui::theme::Theme;

const CELLS: usize = 48;

type Deed = Box<dyn FnOnce(&mut Workspace, String)>;

pub(in crate::ui) struct Prompt {
    label: String,
    field: Field,
    deed: Option<Deed>,
}

impl Prompt {
    pub(in crate::ui) fn new(
        label: impl Into<String>,
        text: String,
        deed: impl FnOnce(&mut Workspace, String) + 'static,
    ) -> Self {
        Self { label: label.into(), field: Field::new(text), deed: Some(Box::new(deed)) }
    }
}

fn panel(theme: &Theme) -> Rect {
    theme.centered(Size::new(theme.width_of(CELLS), 2 * theme.row_height()))
}

impl Overlay for Prompt {
    fn key(&mut self, key: &KeyEvent, workspace: &mut Workspace) -> Flow {
        match key.keysym {
            Keysym::Escape => Flow::Close,
            _ if is_enter(key) => {
                if let Some(deed) = self.deed.take() {
                    deed(workspace, self.field.text().to_owned());
                }
                Flow::Close
            }
            _ if self.field.key(key) => Flow::Stay,
            _ => workspace.pass_if_paste(key),
        }
    }

    fn pointer(&mut self, event: &PointerEvent, workspace: &mut Workspace) -> Flow {
        let outside = !panel(&workspace.theme).has_point(event.x, event.y);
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
        let mut layer = theme.panel(panel(theme));
        let row = Rect { height: theme.row_height(), ..theme.inside(layer.bounds) };
        layer.shapes.push(theme.label(
            Rect { height: theme.cell.height, ..row },
            &self.label,
            theme.muted,
        ));
        self.field.draw(workspace, Rect { y: row.bottom(), ..row }, &mut layer);
        layers.push(layer);
    }
}
