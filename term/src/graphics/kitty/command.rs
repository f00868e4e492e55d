//! The keys of a graphics command.

use rushlight_base::Size;

use crate::checkpoint::saved;
use crate::fields::{parse_number, split_at_first};

/// A key that was not given is 0. The fields are named for what they mean in showing an image, and
/// `animation.rs` gives them their other meanings.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Command {
    /// `a`, `t`, `o` and `d`.
    pub(super) action: u8,
    pub(super) medium: u8,
    pub(super) compression: u8,
    pub(super) target: u8,
    /// `q`, `m` and `f`.
    pub(super) quiet: u32,
    pub(super) more: u32,
    pub(super) format: u32,
    /// `i`, `I` and `p`.
    pub(super) id: u32,
    pub(super) number: u32,
    pub(super) placement: u32,
    /// `s` and `v`.
    pub(super) size: (u32, u32),
    /// `O` and `S`.
    pub(super) file_offset: u32,
    pub(super) file_length: u32,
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
    pub(super) malformed: bool,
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
            b't' => self.medium = letter()?,
            b'o' => self.compression = letter()?,
            b'd' => self.target = letter()?,
            b'z' => self.z = parse_number(value)?,
            b'H' => self.distance.0 = parse_number(value)?,
            b'V' => self.distance.1 = parse_number(value)?,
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
            b'm' => &mut self.more,
            b'f' => &mut self.format,
            b'i' => &mut self.id,
            b'I' => &mut self.number,
            b'p' => &mut self.placement,
            b's' => &mut self.size.0,
            b'v' => &mut self.size.1,
            b'O' => &mut self.file_offset,
            b'S' => &mut self.file_length,
            b'x' => &mut self.x,
            b'y' => &mut self.y,
            b'w' => &mut self.part.0,
            b'h' => &mut self.part.1,
            b'X' => &mut self.offset.0,
            b'Y' => &mut self.offset.1,
            b'c' => &mut self.cells.0,
            b'r' => &mut self.cells.1,
            b'C' => &mut self.keep_cursor,
            b'U' => &mut self.is_virtual,
            b'P' => &mut self.parent.0,
            b'Q' => &mut self.parent.1,
            _ => return None,
        })
    }

    pub(super) fn is_direct(&self) -> bool {
        matches!(self.medium, 0 | b'd')
    }

    pub(super) fn stated_size(&self) -> Option<Size> {
        let (width, height) = self.size;
        let is_plausible = |length| (1..=1 << 20).contains(&length);
        (is_plausible(width) && is_plausible(height)).then(|| Size::new(width, height))
    }

    pub(super) fn wants_reply(&self, success: bool) -> bool {
        (self.id, self.number) != (0, 0) && self.quiet < if success { 1 } else { 2 }
    }

    pub(crate) fn save(mut self) -> saved::KittyCommand {
        let mut keys =
            format!("z={},H={},V={}", self.z, self.distance.0, self.distance.1).into_bytes();
        let letters = [
            (b'a', self.action),
            (b't', self.medium),
            (b'o', self.compression),
            (b'd', self.target),
        ];
        for (key, letter) in letters {
            if letter != 0 {
                keys.extend([b',', key, b'=', letter]);
            }
        }
        for key in b'A'..=b'z' {
            if let Some(number @ 1..) = self.number_field(key).copied() {
                keys.extend(format!(",{}={number}", char::from(key)).bytes());
            }
        }
        saved::KittyCommand { keys }
    }

    pub(crate) fn restore(saved: saved::KittyCommand) -> Self {
        Self::parse(&saved.keys)
    }
}
