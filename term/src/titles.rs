//! The window's title, the icon's label, and their stack.

use serde::{Deserialize, Serialize};

use crate::fields::{from_hex, to_hex};
use crate::outbox::Outbox;

/// A longer title is cut.
pub const MAX_TITLE_BYTES: usize = 1024;
/// A push past this forgets the oldest entry.
pub const MAX_TITLE_STACK: usize = 32;

const ICON: usize = 0;
const WINDOW: usize = 1;

/// Which labels a sequence means: 0 is both, 1 the icon's and 2 the window's.
fn labels(selector: u16) -> &'static [usize] {
    match selector {
        0 => &[ICON, WINDOW],
        1 => &[ICON],
        2 => &[WINDOW],
        _ => &[],
    }
}

// Checkpoints hold this type as it is.
#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub(crate) struct Titles {
    current: [String; 2],
    stack: Vec<[Option<String>; 2]>,
    set_in_hex: bool,
    report_in_hex: bool,
}

impl Titles {
    pub(crate) fn window(&self) -> &str {
        &self.current[WINDOW]
    }

    /// XTSMTITLE and XTRMTITLE. Modes 2 and 3 choose UTF-8, which is always on.
    pub(crate) fn set_mode(&mut self, mode: u16, on: bool) {
        match mode {
            0 => self.set_in_hex = on,
            1 => self.report_in_hex = on,
            _ => {}
        }
    }

    pub(crate) fn set(&mut self, selector: u16, bytes: &[u8], filter: fn(String) -> String) {
        let bytes = &bytes[..bytes.len().min(4 * MAX_TITLE_BYTES)];
        let decoded = self.set_in_hex.then(|| from_hex(bytes)).flatten();
        let title = String::from_utf8_lossy(decoded.as_deref().unwrap_or(bytes)).into_owned();
        let mut title = filter(title);
        title.retain(|character| !character.is_control());
        title.truncate(title.floor_char_boundary(MAX_TITLE_BYTES));
        for &label in labels(selector) {
            self.current[label].clone_from(&title);
        }
    }

    pub(crate) fn push(&mut self, selector: u16) {
        let Titles { current, stack, .. } = self;
        if stack.len() == MAX_TITLE_STACK {
            stack.remove(0);
        }
        let saved = |label| labels(selector).contains(&label).then(|| current[label].clone());
        stack.push([ICON, WINDOW].map(saved));
    }

    /// A label that the top entry lacks comes from the nearest entry that has it, as in xterm.
    pub(crate) fn pop(&mut self, selector: u16) {
        let Titles { current, stack, .. } = self;
        for &label in labels(selector) {
            if let Some(title) = stack.iter().rev().find_map(|entry| entry[label].as_ref()) {
                current[label].clone_from(title);
            }
        }
        stack.pop();
    }

    pub(crate) fn report(&self, of_icon: bool, outbox: &mut Outbox) {
        let (label, tag) = if of_icon { (ICON, 'L') } else { (WINDOW, 'l') };
        let title = &self.current[label];
        let title = if self.report_in_hex { to_hex(title) } else { title.clone() };
        outbox.reply(format_args!("\x1b]{tag}{title}\x1b\\"));
    }

    /// Whether output could have left them so.
    pub(crate) fn are_valid(&self) -> bool {
        let mut all = self.current.iter().chain(self.stack.iter().flatten().flatten());
        self.stack.len() <= MAX_TITLE_STACK && all.all(|title| !title.contains(char::is_control))
    }
}
