//! Shadows and outlines of text.

use std::fmt;
use std::str::FromStr;

use crate::{Rgb, names};

/// Each direction's name, its short name, and its step across and down.
const DIRECTIONS: [(&str, &str, (i8, i8)); 8] = [
    ("top_left", "tl", (-1, -1)),
    ("top_right", "tr", (1, -1)),
    ("bottom_left", "bl", (-1, 1)),
    ("bottom_right", "br", (1, 1)),
    ("top", "t", (0, -1)),
    ("bottom", "b", (0, 1)),
    ("left", "l", (-1, 0)),
    ("right", "r", (1, 0)),
];
const TOP_LEFT: usize = 0;
const BOTTOM_RIGHT: usize = 3;

/// The colour of the copy of the text that lies one pixel away in each direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FontEffect([Option<Rgb>; DIRECTIONS.len()]);

impl FontEffect {
    pub const NONE: Self = Self([None; DIRECTIONS.len()]);

    pub fn copies(self) -> impl Iterator<Item = ((i8, i8), Rgb)> {
        DIRECTIONS.iter().zip(self.0).filter_map(|(direction, color)| Some((direction.2, color?)))
    }

    pub fn from_words(words: &[&str], color: fn(&str) -> Option<Rgb>) -> Option<Self> {
        let direction = |word: &str| {
            DIRECTIONS.iter().position(|it| names::same(it.0, word) || names::same(it.1, word))
        };
        let mut effect = Self::NONE;
        let Some((first, rest)) = words.split_first() else { return Some(effect) };
        match (names::fold(first).as_str(), rest) {
            ("none", []) => {}
            ("outline", [word]) => effect.0.fill(Some(color(word)?)),
            ("shadow", [word]) => effect.0[BOTTOM_RIGHT] = Some(color(word)?),
            ("shadow", [corner, word]) => effect.0[direction(corner)?] = Some(color(word)?),
            ("emboss", [below, above]) | ("carved", [above, below]) => {
                effect.0[BOTTOM_RIGHT] = Some(color(below)?);
                effect.0[TOP_LEFT] = Some(color(above)?);
            }
            _ => {
                for pair in words.chunks(2) {
                    effect.0[direction(pair[0])?] = Some(color(pair.get(1)?)?);
                }
            }
        }
        Some(effect)
    }
}

impl FromStr for FontEffect {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let words: Vec<_> = text.split_whitespace().collect();
        Self::from_words(&words, |word| word.parse().ok()).ok_or(())
    }
}

impl fmt::Display for FontEffect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = DIRECTIONS.iter().zip(self.0);
        let pairs = pairs.filter_map(|((name, ..), color)| Some(format!("{name} {}", color?)));
        match self.0[0] {
            _ if *self == Self::NONE => f.write_str("none"),
            Some(color) if self.0.iter().all(|&it| it == Some(color)) => {
                write!(f, "outline {color}")
            }
            _ => f.write_str(&pairs.collect::<Vec<_>>().join(" ")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortcuts_stand_for_corners() {
        for (text, whole) in [
            ("", "none"),
            ("shadow black", "bottom_right #000000"),
            ("Shadow tl red", "top_left #ff0000"),
            ("outline blue", "outline #0000ff"),
            ("emboss black white", "top_left #ffffff bottom_right #000000"),
            ("carved black white", "top_left #000000 bottom_right #ffffff"),
            ("bl red tr blue", "top_right #0000ff bottom_left #ff0000"),
        ] {
            assert_eq!(text.parse::<FontEffect>().unwrap().to_string(), whole);
            assert_eq!(whole.parse::<FontEffect>(), text.parse());
        }
        for text in ["outline", "shadow middle red", "emboss black", "tl", "tl mauvish"] {
            assert_eq!(text.parse::<FontEffect>(), Err(()), "{text}");
        }
    }
}
