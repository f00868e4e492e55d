//! Widths of characters and the boundaries of grapheme clusters.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use unicode_segmentation::GraphemeCursor;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What printing needs to know of a character.
#[derive(Clone, Copy)]
pub(super) struct Class(u8);

/// The crates take tens of nanoseconds a character, so their answers are remembered.
/// Pages of the table that are never touched cost no memory.
static CLASSES: [AtomicU8; 0x11_0000] = [const { AtomicU8::new(0) }; 0x11_0000];

impl Class {
    const WIDTH: u8 = 3;
    const EXTENDS: u8 = 1 << 2;
    const JOINABLE: u8 = 1 << 3;
    const CONTROL: u8 = 1 << 4;
    const KNOWN: u8 = 1 << 7;

    #[inline]
    pub(super) fn of(character: char) -> Self {
        match CLASSES[character as usize].load(Relaxed) {
            known @ Self::KNOWN.. => Self(known),
            _ => Self::look_up(character),
        }
    }

    #[cold]
    fn look_up(character: char) -> Self {
        let mut buffer = [0; 4];
        let text = &*character.encode_utf8(&mut buffer);
        let joins = |first, second| continues_cluster(&mut String::from(first), second);
        let bits = match width_of(character) {
            None => Self::CONTROL | Self::JOINABLE,
            Some(width) => {
                let extends = joins("a", character);
                let joinable = width == 0 || extends || joins(text, 'a') || joins(text, character);
                width.min(2) as u8
                    | if extends { Self::EXTENDS } else { 0 }
                    | if joinable { Self::JOINABLE } else { 0 }
            }
        };
        CLASSES[character as usize].store(bits | Self::KNOWN, Relaxed);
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

    /// It takes room, and never shares a cluster with another standalone character next to it.
    pub(super) const fn is_standalone(self) -> bool {
        self.0 & Self::JOINABLE == 0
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
    const KHMER_SUBSCRIPT: char = '\u{17d2}';
    let mut characters = cluster.chars();
    match (characters.next(), characters.next()) {
        // A letter with its accent is the commonest cluster by far.
        (Some('A'..='z'), Some('\u{300}'..='\u{36f}')) if cluster.len() == 3 => 1,
        // These are wide only as emoji, and the crate has them wide as text too.
        (Some('〰' | '〽' | '㊗' | '㊙' | '🈂' | '🈚' | '🈯' | '🈷'), Some('\u{fe0e}')) => {
            1
        }
        _ if cluster.trim_end_matches(KHMER_SUBSCRIPT).contains(KHMER_SUBSCRIPT) => 2,
        _ => {
            let spacing = cluster.chars().filter(|&it| !is_virama(it)).filter_map(spacing_width);
            (cluster.width() + spacing.sum::<usize>()).clamp(1, 2)
        }
    }
}

/// As `wcwidth` has it.
fn width_of(character: char) -> Option<usize> {
    match character {
        '\u{17a4}' | '\u{17d8}' | '\u{113d1}' | '\u{11f02}' => Some(1),
        _ => spacing_width(character).or(character.width()),
    }
}

/// Of those that take a cell alone. Within a cluster they only mute its consonant.
const fn is_virama(character: char) -> bool {
    matches!(
        character,
        '\u{1b44}' | '\u{a9c0}' | '\u{111c0}' | '\u{11235}' | '\u{1134d}' | '\u{116b6}'
    )
}

/// Half of a flag, which is shown as a letter in a box while it is alone.
pub(super) const fn is_regional_indicator(character: char) -> bool {
    matches!(character, '🇦'..='🇿')
}

/// Whether the last character is a skin tone that the rest cannot take, and so shows by itself.
pub(super) fn ends_in_stray_skin_tone(cluster: &str) -> bool {
    cluster.ends_with(|it| matches!(it, '🏻'..='🏿')) && cluster.width() > 2
}

/// For what the crate gives no width but programs, which ask `wcwidth`, do: the soft hyphen, signs
/// that stand before a number, Hangul's fillers, and vowel signs such as Bengali's and Tamil's ā.
#[rustfmt::skip]
const fn spacing_width(character: char) -> Option<usize> {
    match character as u32 {
        0xad | 0x605 | 0x70f | 0x890..=0x891 | 0x8e2 | 0x9be | 0x9d7 | 0xb3e | 0xb57 | 0xbbe
        | 0xbd7 | 0xcc0 | 0xcc2 | 0xcc7..=0xcc8 | 0xcca..=0xccb | 0xcd5..=0xcd6 | 0xd3e | 0xd4e
        | 0xd57 | 0xdcf | 0xddf | 0x1715 | 0x1734 | 0x1b35 | 0x1b3b | 0x1b3d | 0x1b43..=0x1b44
        | 0x1baa | 0x1bf2..=0x1bf3 | 0xa8fa | 0xa953 | 0xa9c0 | 0xffa0 | 0x111c0
        | 0x111c2..=0x111c3 | 0x11235 | 0x1133e | 0x1134d | 0x11357 | 0x114b0 | 0x114bd
        | 0x115af | 0x116b6 | 0x11930 | 0x1193d | 0x1193f | 0x11941 | 0x11a84..=0x11a89
        | 0x11d46 | 0x1d165..=0x1d166 | 0x1d16d..=0x1d172 => Some(1),
        0x302e..=0x302f | 0x3164 | 0x16ff0..=0x16ff1 => Some(2),
        _ => None,
    }
}
