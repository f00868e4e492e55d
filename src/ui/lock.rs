//! Locking the console: with our own lock, or by a vlock that runs in one of the panes.

use rushlight_backends::{
    Event, KeyEvent, KeyState, Keysym, Modifiers, PointerKind, Rect, Size, TouchKind,
};

use super::keyboard::Group;
use super::overlay::{Field, control_letter};
use super::paragraph::wrap;
use super::{Effect, Workspace};
use crate::render::Layer;

const CELLS: usize = 40;
/// As long as PAM takes an answer to be.
const MAX_ANSWER_BYTES: usize = 512;
const PASSWORD: &str = "Password";

/// What comes of an [`Effect::Unlock`].
#[derive(Debug)]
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

pub(super) struct Lock {
    user: String,
    question: String,
    is_secret: bool,
    typed: String,
    is_checking: bool,
    message: String,
    /// The last pane has ended meanwhile, with this code.
    exit_code: Option<u8>,
}

impl Lock {
    /// Returns the answer once it is entered.
    pub(super) fn key(&mut self, key: &KeyEvent) -> Option<String> {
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

    pub(super) fn layer(&self, workspace: &Workspace) -> Layer {
        let theme = &workspace.theme;
        let cells = theme.cells_in(theme.window.width).saturating_sub(2).clamp(1, CELLS);
        let status =
            if self.is_checking && self.message.is_empty() { "Checking…" } else { &self.message };
        let question = wrap(&self.question, cells);
        let status = wrap(status, cells);
        let lines = 1 + question.len() + status.len();
        let height = lines as u32 * theme.cell.height + theme.row_height() + 2 * theme.padding();
        let panel = theme.centered(Size::new(theme.width_of(cells), height));
        let mut layer = theme.panel(panel);
        let mut row = Rect { height: theme.cell.height, ..theme.inside(panel) };
        let title = format!("Locked by {}", self.user);
        layer.shapes.push(theme.label_with(row, &title, theme.text, theme.surface, true));
        row.y += row.height + theme.padding();
        for line in &question {
            layer.shapes.push(theme.label(row, line, theme.muted));
            row.y += row.height;
        }
        let shown = if self.is_secret {
            "•".repeat(self.typed.chars().count())
        } else {
            self.typed.clone()
        };
        Field::new(shown).draw(workspace, Rect { height: theme.row_height(), ..row }, &mut layer);
        row.y += theme.row_height() + theme.padding();
        for line in &status {
            layer.shapes.push(theme.label(
                row,
                line,
                if self.is_checking { theme.muted } else { theme.warning },
            ));
            row.y += row.height;
        }
        layer
    }
}

/// It never grows, so no copy of a password is left behind in memory.
fn room_for_answer() -> String {
    String::with_capacity(MAX_ANSWER_BYTES)
}

impl Workspace {
    /// Returns false where there is no console to lock.
    pub(super) fn ask_to_lock(&mut self) -> bool {
        if self.idle.display_is_lent {
            self.warn("Cannot lock while another program has the display");
        } else if self.capabilities.exclusive {
            self.effects.push(Effect::Lock);
        }
        self.capabilities.exclusive
    }

    /// The answer to [`Effect::Lock`].
    pub fn lock(&mut self, user: String) {
        self.put_away_controls();
        self.keyboard.forget_held_keys();
        self.lock.get_or_insert(Lock {
            user,
            question: PASSWORD.into(),
            is_secret: true,
            typed: room_for_answer(),
            is_checking: false,
            message: String::new(),
            exit_code: None,
        });
        self.redraw_now();
    }

    pub fn is_locked(&self) -> bool {
        self.lock.is_some()
    }

    pub fn quit_once_unlocked(&mut self, code: u8) {
        if let Some(lock) = &mut self.lock {
            lock.exit_code = Some(code);
        }
    }

    pub fn handle_unlock_event(&mut self, news: UnlockEvent) {
        let Some(lock) = &mut self.lock else { return };
        match news {
            UnlockEvent::Question { text, is_secret } => {
                lock.question = text;
                lock.is_secret = is_secret;
                lock.is_checking = false;
                // What was typed ahead may be a password, and this answer may show.
                lock.typed.clear();
            }
            UnlockEvent::Message(text) => lock.message = text,
            UnlockEvent::Wrong => {
                if !lock.is_secret {
                    lock.typed.clear();
                }
                lock.question = PASSWORD.into();
                lock.is_secret = true;
                lock.is_checking = false;
                if lock.message.is_empty() {
                    lock.message = "That was not right".into();
                }
            }
            UnlockEvent::Right => {
                self.effects.extend(lock.exit_code.map(|code| Effect::Quit { code }));
                self.lock = None;
                self.idle.note_input(self.now);
            }
        }
        self.redraw_now();
    }

    /// Looks for a vlock in every pane. If there is one it gets the focus, and until the next look
    /// every key goes to it. Returns whether there is.
    pub fn follow_vlock(&mut self) -> bool {
        let mut panes = self.panes.iter().filter(|_| self.capabilities.exclusive);
        let found =
            panes.find(|(_, pane)| pane.processes.as_ref().is_some_and(|it| it.runs_vlock()));
        let found = found.map(|(&id, _)| id);
        self.is_held_by_vlock = found.is_some();
        if let Some(id) = found {
            self.put_away_controls();
            self.keyboard.group = Group::None;
            self.focus(id);
        }
        self.is_held_by_vlock
    }

    fn put_away_controls(&mut self) {
        self.close_overlays();
        self.break_grab();
        self.touch = Default::default();
        self.link_pointer = Default::default();
        self.redraw_soon();
    }

    /// Deals with an event that either lock keeps from the window, and returns whether it was one.
    /// Keys go on to [`key`](Self::key), as those of the on-screen keyboard do.
    pub(super) fn stop_at_lock(&mut self, event: &Event) -> bool {
        let begins_something = match event {
            Event::Key(key) => key.state != KeyState::Released,
            Event::Pointer(pointer) => {
                !matches!(pointer.kind, PointerKind::Moved | PointerKind::Left)
            }
            Event::Touch(touch) => touch.kind == TouchKind::Down,
            _ => false,
        };
        if begins_something && !self.is_locked() {
            self.follow_vlock();
        }
        if !self.is_locked() && !self.is_held_by_vlock {
            return false;
        }
        match event {
            Event::Key(_)
            | Event::Resized(_)
            | Event::Focus(_)
            | Event::HasKeyboard(_)
            | Event::SelectionText { .. } => return false,
            Event::Pointer(pointer) => _ = self.pointer_for_screen_keyboard(pointer),
            Event::Touch(touch) => {
                let is_taken = self.touch_for_screen_keyboard(touch);
                if !is_taken && begins_something {
                    self.offer_screen_keyboard();
                }
            }
            _ => {}
        }
        true
    }
}
