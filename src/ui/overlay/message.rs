//! Text that stays until a key or a button is pressed.

use rushlight_backends::{KeyEvent, KeyState, PointerEvent, PointerKind};

use super::{Flow, Overlay};
use crate::render::Layer;
use crate::ui::Workspace;
use crate::ui::paragraph::text_panel;

pub(in crate::ui) struct Message(pub(in crate::ui) String);

impl Overlay for Message {
    fn key(&mut self, key: &KeyEvent, _: &mut Workspace) -> Flow {
        if key.state == KeyState::Pressed { Flow::Close } else { Flow::Stay }
    }

    fn pointer(&mut self, event: &PointerEvent, _: &mut Workspace) -> Flow {
        if matches!(event.kind, PointerKind::Pressed(_)) { Flow::Close } else { Flow::Stay }
    }

    fn draw(&self, workspace: &Workspace, layers: &mut Vec<Layer>) {
        let theme = &workspace.theme;
        let most = (theme.window.height / theme.cell.height).saturating_sub(1).max(1);
        layers.push(text_panel(theme, &self.0, most as usize, |panel| panel));
    }
}
