//! Colour schemes: the built-in ones, and those in files.

mod builtin;
mod catalog;
mod collection;
mod eet;
mod file;
mod ini;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod theme_tests;

use crate::{ColorSettings, Error, Folders, Rgb};

/// The names of the colours 0 to 7.
pub const HUES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
/// How much of the accent is in a selection colour that a scheme does not give.
const SELECTION_TINT: f32 = 0.3;
/// The contrast with the background below which a cursor is lost.
const MIN_CURSOR_CONTRAST: f32 = 2.0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub name: String,
    /// The three credits are empty where a file gives none.
    pub author: String,
    pub license: String,
    pub website: String,
    pub foreground: Rgb,
    pub background: Rgb,
    pub cursor: Rgb,
    /// The interface's colour for focus and emphasis.
    pub accent: Rgb,
    /// The background of selected text.
    pub selection: Rgb,
    /// Without these, text keeps its own colour wherever that can be read.
    pub selection_text: Option<Rgb>,
    pub cursor_text: Option<Rgb>,
    /// Black, red, green, yellow, blue, magenta, cyan and white; then their bright forms.
    pub ansi: [Rgb; 16],
    /// Its colours are deep enough to write on, and count on being lightened where they are text.
    pub lightens_text: bool,
}

impl Scheme {
    /// A scheme without credits, whose cursor and selection follow from its accent.
    fn new(name: String, foreground: Rgb, background: Rgb, accent: Rgb, ansi: [Rgb; 16]) -> Self {
        Self {
            name,
            author: String::new(),
            license: String::new(),
            website: String::new(),
            foreground,
            background,
            cursor: accent,
            accent,
            selection: tinted_selection(background, accent),
            selection_text: None,
            cursor_text: None,
            ansi,
            lightens_text: false,
        }
    }

    /// Whether the file is meant as one of Terminology's schemes.
    pub fn is_terminologys(file: &crate::text_file::TextFile) -> bool {
        ini::is_terminologys(file)
    }

    /// Our own dark or light scheme, whichever suits.
    fn for_background(background: Rgb) -> Self {
        if background.is_dark() { builtin::RUSHLIGHT } else { builtin::RUSHLIGHT_DAY }.to_scheme()
    }

    /// The scheme of this name, whatever its letter case and spaces, or at this path.
    pub fn find(name: &str) -> Result<Self, Error> {
        Self::find_in(&Folders::from_environment(), name)
    }

    /// Lists every scheme in order of name, followed by an error for each file or folder that
    /// cannot be read. [`Self::find`] finds each scheme by the name that it has here.
    pub fn all() -> Vec<Result<Self, Error>> {
        Self::all_in(&Folders::from_environment())
    }

    /// Lays the user's own colours over the scheme's.
    pub(crate) fn recolored(mut self, colors: &ColorSettings) -> Self {
        self.foreground = colors.foreground.unwrap_or(self.foreground);
        // The scheme chose its selection and cursor for its own background.
        if let Some(background) = colors.background.filter(|&new| new != self.background) {
            self.background = background;
            self.selection = tinted_selection(background, self.accent);
            self.selection_text = None;
            if self.cursor.contrast(background) < MIN_CURSOR_CONTRAST {
                self.cursor = self.foreground;
            }
        }
        self.cursor_text =
            colors.cursor_text.or(self.cursor_text.filter(|_| colors.cursor.is_none()));
        self.selection_text =
            colors.selection_text.or(self.selection_text.filter(|_| colors.selection.is_none()));
        // Text colours that the user has chosen are shown as they are.
        self.lightens_text &= colors.palette.is_empty() && colors.foreground.is_none();
        self.cursor = colors.cursor.unwrap_or(self.cursor);
        self.selection = colors.selection.unwrap_or(self.selection);
        for (color, replacement) in self.ansi.iter_mut().zip(&colors.palette) {
            *color = *replacement;
        }
        self
    }
}

/// The built-in "Rushlight".
impl Default for Scheme {
    fn default() -> Self {
        builtin::RUSHLIGHT.to_scheme()
    }
}

/// The background of selected text, where no scheme names one.
pub fn tinted_selection(background: Rgb, accent: Rgb) -> Rgb {
    background.mix(accent, SELECTION_TINT)
}
