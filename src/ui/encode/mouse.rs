//! Mouse reports.

use rushlight_backends::{Button, Modifiers};

use super::xterm::special_key;
use crate::term::Modes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseAction {
    Press(Button),
    Release(Button),
    /// With the button that is held.
    Move(Option<Button>),
    Wheel {
        horizontal: bool,
        forward: bool,
    },
}

/// Places count from 0 at the grid's top-left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MouseReport {
    pub action: MouseAction,
    pub modifiers: Modifiers,
    pub cell: (u32, u32),
    pub pixel: (u32, u32),
}

const NO_BUTTON: u32 = 3;
const MOTION: u32 = 32;

impl MouseReport {
    /// The place as the program will be told it.
    pub fn place(self, modes: Modes) -> (u32, u32) {
        if modes.contains(Modes::MOUSE_SGR_PIXELS) { self.pixel } else { self.cell }
    }

    /// `None` if the program has not asked for this, or its encoding cannot say it.
    pub fn encode(self, modes: Modes) -> Option<Vec<u8>> {
        let wanted = match self.action {
            MouseAction::Press(_) | MouseAction::Wheel { .. } => Modes::MOUSE_TRACKING,
            MouseAction::Release(_) => Modes::MOUSE_TRACKING - Modes::MOUSE_X10,
            MouseAction::Move(Some(_)) => Modes::MOUSE_DRAGS | Modes::MOUSE_MOTION,
            MouseAction::Move(None) => Modes::MOUSE_MOTION,
        };
        if !modes.intersects(wanted) {
            return None;
        }
        let sgr = modes.intersects(Modes::MOUSE_SGR | Modes::MOUSE_SGR_PIXELS);
        let mut code = match self.action {
            MouseAction::Release(_) if !sgr => NO_BUTTON,
            MouseAction::Press(button) | MouseAction::Release(button) => button_code(button),
            MouseAction::Move(button) => MOTION + button.map_or(NO_BUTTON, button_code),
            MouseAction::Wheel { horizontal, forward } => {
                64 + 2 * u32::from(horizontal) + u32::from(forward)
            }
        };
        if !modes.contains(Modes::MOUSE_X10) {
            let keys = Modifiers::SHIFT | Modifiers::ALT | Modifiers::CTRL;
            code += 4 * u32::from((self.modifiers & keys).bits());
        }
        let (x, y) = self.place(modes);
        let x = x + 1;
        let y = y + 1;
        if sgr {
            let last = if matches!(self.action, MouseAction::Release(_)) { 'm' } else { 'M' };
            return Some(format!("\x1b[<{code};{x};{y}{last}").into());
        }
        if modes.contains(Modes::MOUSE_URXVT) {
            return Some(format!("\x1b[{};{x};{y}M", 32 + code).into());
        }
        let mut report = b"\x1b[M".to_vec();
        for value in [code, x, y].map(|value| 32 + value) {
            if modes.contains(Modes::MOUSE_UTF8) {
                report.extend(char::from_u32(value)?.encode_utf8(&mut [0; 4]).bytes());
            } else {
                report.push(u8::try_from(value).ok()?);
            }
        }
        Some(report)
    }
}

const fn button_code(button: Button) -> u32 {
    match button {
        Button::Left => 0,
        Button::Middle => 1,
        Button::Right => 2,
        Button::Back => 128,
        Button::Forward => 129,
    }
}

/// Alternate scroll: Up for each line back, Down for each line forward.
pub fn wheel_as_arrows(lines: i64, modes: Modes) -> String {
    let arrow = special_key(1, if lines < 0 { 'A' } else { 'B' }, Modifiers::empty(), modes);
    arrow.repeat(lines.unsigned_abs() as usize)
}
