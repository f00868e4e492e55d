//! The keys of a graphics command.

use rushlight_base::Size;
use serde::{Deserialize, Serialize};

use crate::fields::{parse_number, split_at_first};

/// A key that was not given is 0. The fields are named for what they mean in showing an image, and
/// `animation.rs` gives them their other meanings.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<u8>", into = "Vec<u8>")]
pub(crate) struct Command {
    /// `a`, `d` and `q`.
    pub(super) action: u8,
    pub(super) target: u8,
    pub(super) quiet: u32,
    /// `i`, `I` and `p`.
    pub(super) id: u32,
    pub(super) number: u32,
    pub(super) placement: u32,
    pub(super) data: DataKeys,
    pub(super) view: ViewKeys,
    pub(super) malformed: bool,
}

/// The keys that describe the pixels and how they travel.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DataKeys {
    /// `t`, `o`, `m` and `f`.
    pub(super) medium: u8,
    pub(super) compression: u8,
    pub(super) more: u32,
    pub(super) format: u32,
    /// `s` and `v`.
    pub(super) size: (u32, u32),
    /// `O` and `S`.
    pub(super) file_offset: u32,
    pub(super) file_length: u32,
}

/// The keys that say what is shown of an image, and where.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ViewKeys {
    /// `x`, `y`, `w` and `h`: the part to show. In deleting, the first two have other meanings.
    pub(super) x: u32,
    pub(super) y: u32,
    pub(super) part: (u32, u32),
    /// `X` and `Y`.
    pub(super) offset: (u32, u32),
    /// `c` and `r`.
    pub(super) cells: (u32, u32),
    pub(super) z: i32,
    /// `C` and `U`.
    pub(super) keep_cursor: u32,
    pub(super) is_virtual: u32,
    /// `P` and `Q`, and `H` and `V`.
    pub(super) parent: (u32, u32),
    pub(super) distance: (i32, i32),
}

impl Command {
    pub(super) fn parse(text: &[u8]) -> Self {
        let mut command = Self::default();
        for pair in text.split(|&byte| byte == b',').filter(|pair| !pair.is_empty()) {
            command.malformed |= match split_at_first(pair, b'=') {
                (&[key], value) => command.set(key, value).is_none(),
                _ => true,
            };
        }
        command
    }

    fn set(&mut self, key: u8, value: &[u8]) -> Option<()> {
        let letter = || <[u8; 1]>::try_from(value).ok().map(|[letter]| letter);
        match key {
            b'a' => self.action = letter()?,
            b't' => self.data.medium = letter()?,
            b'o' => self.data.compression = letter()?,
            b'd' => self.target = letter()?,
            b'z' => self.view.z = parse_number(value)?,
            b'H' => self.view.distance.0 = parse_number(value)?,
            b'V' => self.view.distance.1 = parse_number(value)?,
            _ => {
                if let Some(field) = self.number_field(key) {
                    *field = parse_number(value)?;
                }
            }
        }
        Some(())
    }

    fn number_field(&mut self, key: u8) -> Option<&mut u32> {
        Some(match key {
            b'q' => &mut self.quiet,
            b'm' => &mut self.data.more,
            b'f' => &mut self.data.format,
            b'i' => &mut self.id,
            b'I' => &mut self.number,
            b'p' => &mut self.placement,
            b's' => &mut self.data.size.0,
            b'v' => &mut self.data.size.1,
            b'O' => &mut self.data.file_offset,
            b'S' => &mut self.data.file_length,
            b'x' => &mut self.view.x,
            b'y' => &mut self.view.y,
            b'w' => &mut self.view.part.0,
            b'h' => &mut self.view.part.1,
            b'X' => &mut self.view.offset.0,
            b'Y' => &mut self.view.offset.1,
            b'c' => &mut self.view.cells.0,
            b'r' => &mut self.view.cells.1,
            b'C' => &mut self.view.keep_cursor,
            b'U' => &mut self.view.is_virtual,
            b'P' => &mut self.view.parent.0,
            b'Q' => &mut self.view.parent.1,
            _ => return None,
        })
    }

    pub(super) fn is_direct(&self) -> bool {
        matches!(self.data.medium, 0 | b'd')
    }

    pub(super) fn stated_size(&self) -> Option<Size> {
        let (width, height) = self.data.size;
        let is_plausible = |length| (1..=1 << 20).contains(&length);
        (is_plausible(width) && is_plausible(height)).then(|| Size::new(width, height))
    }

    pub(super) fn wants_reply(&self, success: bool) -> bool {
        (self.id, self.number) != (0, 0) && self.quiet < if success { 1 } else { 2 }
    }
}

/// A checkpoint holds the keys as the protocol writes them.
impl From<Command> for Vec<u8> {
    fn from(mut command: Command) -> Self {
        let Command { action, target, data, view: ViewKeys { z, distance, .. }, .. } = command;
        let mut keys = format!("z={z},H={},V={}", distance.0, distance.1).into_bytes();
        for (key, letter) in b"atod".iter().zip([action, data.medium, data.compression, target]) {
            if letter != 0 {
                keys.extend([b',', *key, b'=', letter]);
            }
        }
        for key in b'A'..=b'z' {
            if let Some(number @ 1..) = command.number_field(key).copied() {
                keys.extend(format!(",{}={number}", char::from(key)).bytes());
            }
        }
        keys
    }
}

impl From<Vec<u8>> for Command {
    fn from(keys: Vec<u8>) -> Self {
        Self::parse(&keys)
    }
}
