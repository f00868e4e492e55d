//! Which fonts were found, for telling the user.

use std::path::Path;

use crate::face::Source;
use crate::fontconfig::Fontconfig;
use crate::{FaceStyle, Fonts};

impl Fonts {
    /// Whether fontconfig could be loaded. If not, the only fonts are the built-in one and those
    /// named by their files.
    pub fn has_fontconfig() -> bool {
        Fontconfig::load().is_some()
    }

    /// The file of the regular face, unless that is the built-in one.
    pub fn file(&self) -> Option<&Path> {
        match &self.library.regular {
            Source::File { path, .. } => Some(path),
            Source::BuiltIn(_) => None,
        }
    }

    /// Whether any font has the character, and has it in colour if that is asked.
    pub fn covers(&mut self, ch: char, in_color: bool) -> bool {
        let text = ch.to_string();
        let style = FaceStyle::default();
        let color = in_color.then_some(true);
        let in_main =
            !in_color && self.library.draw_main(&text, style, 2, |it| it.covers(ch)).is_some();
        in_main || self.library.draw_fallback(&text, style, 2, &[ch], color).is_some()
    }
}
