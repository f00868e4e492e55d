//! Text that stays until a key or a button is pressed.

use rushlight_backends::{KeyEvent, KeyState, PointerEvent, PointerKind};

use crate::ui::frame::Frame;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

pub struct MessageBox(String);

impl MessageBox {
    pub fn new(text: &str) -> Self {
        Self(text.into())
    }
}

impl Widget for MessageBox {
    fn key(&mut self, key: &KeyEvent, _: &View, _: &mut Commands) -> Flow {
        if key.state == KeyState::Pressed { Flow::Close } else { Flow::Stay }
    }

    fn pointer(&mut self, event: &PointerEvent, _: &View, _: &mut Commands) -> Flow {
        if matches!(event.kind, PointerKind::Pressed(_)) { Flow::Close } else { Flow::Stay }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let most = (theme.window.height / theme.cell.height).saturating_sub(1).max(1);
        frame.add(theme.text_panel(&self.0, most as usize, |panel| panel));
    }
}
