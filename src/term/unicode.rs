//! Widths of characters and the boundaries of grapheme clusters.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use unicode_segmentation::GraphemeCursor;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What printing needs to know of a character.
#[derive(Clone, Copy)]
pub(super) struct Class(u8);

/// The crates take tens of nanoseconds a character, so their answers for the first two planes
/// are remembered. Pages of the table that are never touched cost no memory.
static CLASSES: [AtomicU8; 0x2_0000] = [const { AtomicU8::new(0) }; 0x2_0000];

impl Class {
    const WIDTH: u8 = 3;
    const EXTENDS: u8 = 1 << 2;
    const SOCIABLE: u8 = 1 << 3;
    const CONTROL: u8 = 1 << 4;
    const KNOWN: u8 = 1 << 7;

    #[inline]
    pub(super) fn of(character: char) -> Self {
        match CLASSES.get(character as usize).map(|class| class.load(Relaxed)) {
            Some(known @ Self::KNOWN..) => Self(known),
            _ => Self::look_up(character),
        }
    }

    #[cold]
    fn look_up(character: char) -> Self {
        let mut buffer = [0; 4];
        let text = &*character.encode_utf8(&mut buffer);
        let joins = |first, second| continues_cluster(&mut String::from(first), second);
        let bits = match character.width() {
            None => Self::CONTROL | Self::SOCIABLE,
            // Programs count the soft hyphen as a column, as wcwidth does.
            _ if character == '\u{ad}' => 1,
            Some(width) => {
                let extends = joins("a", character);
                let sociable = width == 0 || extends || joins(text, 'a') || joins(text, character);
                width.min(2) as u8
                    | if extends { Self::EXTENDS } else { 0 }
                    | if sociable { Self::SOCIABLE } else { 0 }
            }
        };
        if let Some(class) = CLASSES.get(character as usize) {
            class.store(bits | Self::KNOWN, Relaxed);
        }
        Self(bits)
    }

    pub(super) const fn width(self) -> usize {
        (self.0 & Self::WIDTH) as usize
    }

    pub(super) const fn is_control(self) -> bool {
        self.0 & Self::CONTROL != 0
    }

    /// It joins whatever comes before it.
    pub(super) const fn extends(self) -> bool {
        self.0 & Self::EXTENDS != 0
    }

    /// It takes room, and never shares a cluster with another loner next to it.
    pub(super) const fn is_loner(self) -> bool {
        self.0 & Self::SOCIABLE == 0
    }
}

/// Appends `next` to `cluster`, and says whether the result is still one cluster.
pub(super) fn continues_cluster(cluster: &mut String, next: char) -> bool {
    let seam = cluster.len();
    cluster.push(next);
    GraphemeCursor::new(seam, cluster.len(), true).is_boundary(cluster, 0) == Ok(false)
}

/// The cells that a grapheme cluster takes: 1 or 2.
pub fn cluster_width(cluster: &str) -> usize {
    cluster.width().clamp(1, 2)
}
