//! The lock of a console: it hides the panes until the user has typed their password.

use rushlight_backends::{KeyEvent, KeyState, Keysym, Modifiers, Rect, Size};
use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};

use crate::render::Layer;
use crate::ui::dialogs::Field;
use crate::ui::keys::control_letter;
use crate::ui::paint::wrap;
use crate::ui::view::View;

const CELLS: usize = 40;

/// As long as PAM takes an answer to be.
const MAX_ANSWER_BYTES: usize = 512;

const PASSWORD: &str = tr_noop!("Password");

/// What comes of an [`Effect::Unlock`].
#[derive(Clone, Debug)]
pub enum UnlockEvent {
    /// PAM wants more, such as a one-time code.
    Question {
        text: String,
        is_secret: bool,
    },
    Message(String),
    Wrong,
    Right,
}

pub struct Lock {
    user: String,
    question: String,
    is_secret: bool,
    typed: String,
    is_checking: bool,
    message: String,
}

impl Lock {
    pub fn new(user: String) -> Self {
        Self {
            user,
            question: translate(PASSWORD).into(),
            is_secret: true,
            typed: room_for_answer(),
            is_checking: false,
            message: String::new(),
        }
    }

    /// Returns the answer once it is entered.
    pub fn key(&mut self, key: &KeyEvent) -> Option<String> {
        let has_shortcut = key.modifiers.intersects(Modifiers::CTRL | Modifiers::ALT);
        match key.keysym {
            _ if key.state == KeyState::Released => {}
            Keysym::Return | Keysym::KP_Enter
                if key.state == KeyState::Pressed && !self.is_checking =>
            {
                self.is_checking = true;
                self.message.clear();
                return Some(std::mem::replace(&mut self.typed, room_for_answer()));
            }
            Keysym::BackSpace => _ = self.typed.pop(),
            Keysym::Escape => self.typed.clear(),
            _ if matches!(control_letter(key), Some('u' | 'c')) => self.typed.clear(),
            _ if !has_shortcut && self.typed.len() + key.text.len() <= MAX_ANSWER_BYTES => {
                self.typed.push_str(&key.text)
            }
            _ => {}
        }
        None
    }

    /// Returns whether the lock is open now.
    pub fn follow(&mut self, event: UnlockEvent) -> bool {
        match event {
            UnlockEvent::Question { text, is_secret } => {
                self.question = text;
                self.is_secret = is_secret;
                self.is_checking = false;
                // What was typed ahead may be a password, and this answer may show.
                self.typed.clear();
            }
            UnlockEvent::Message(text) => self.message = text,
            UnlockEvent::Wrong => {
                if !self.is_secret {
                    self.typed.clear();
                }
                self.question = translate(PASSWORD).into();
                self.is_secret = true;
                self.is_checking = false;
                if self.message.is_empty() {
                    self.message = tr!("That was not right").into();
                }
            }
            UnlockEvent::Right => return true,
        }
        false
    }

    pub fn layer(&self, view: &View) -> Layer {
        let theme = view.theme();
        let cells = theme.cells_in(theme.window.width).saturating_sub(2).clamp(1, CELLS);
        let status = if self.is_checking && self.message.is_empty() {
            tr!("Checking…")
        } else {
            &self.message
        };
        let question = wrap(&self.question, cells);
        let status = wrap(status, cells);
        let lines = 1 + question.len() + status.len();
        let height = lines as u32 * theme.cell.height + theme.row_height() + 2 * theme.padding();
        let panel = theme.centered(Size::new(theme.width_of(cells), height));
        let mut layer = theme.panel(panel);
        let mut row = theme.first_line(panel);
        let title = tr!("Locked by {user}", user = self.user);
        theme.heading(&mut layer, row, &title, theme.text);
        row.y += row.height + theme.padding();
        theme.paragraph(&mut layer, &mut row, &question, theme.muted);
        let shown = if self.is_secret {
            "•".repeat(self.typed.chars().count())
        } else {
            self.typed.clone()
        };
        Field::new(shown).draw(view, Rect { height: theme.row_height(), ..row }, &mut layer);
        row.y += theme.row_height() + theme.padding();
        let color = if self.is_checking { theme.muted } else { theme.warning };
        theme.paragraph(&mut layer, &mut row, &status, color);
        layer
    }
}

/// It never grows, so no copy of a password is left behind in memory.
fn room_for_answer() -> String {
    String::with_capacity(MAX_ANSWER_BYTES)
}
