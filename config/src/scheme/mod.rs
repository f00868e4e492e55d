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

use crate::folders::Folders;
use crate::{Error, Rgb, Settings};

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

impl Settings {
    /// The scheme that `colors.scheme` names, with the other `[colors]` settings laid over it.
    pub fn scheme(&self) -> Result<Scheme, Error> {
        self.scheme_for_desktop(false)
    }

    /// The same, but `colors.light_scheme` counts on a desktop that `is_light`.
    pub fn scheme_for_desktop(&self, is_light: bool) -> Result<Scheme, Error> {
        let colors = &self.colors;
        let has_light_one = is_light && !colors.light_scheme.is_empty();
        let name = if has_light_one { &colors.light_scheme } else { &colors.scheme };
        Scheme::find(name).map(|scheme| self.recolor(scheme))
    }

    fn recolor(&self, mut scheme: Scheme) -> Scheme {
        let colors = &self.colors;
        scheme.foreground = colors.foreground.unwrap_or(scheme.foreground);
        // The scheme chose its selection and cursor for its own background.
        if let Some(background) = colors.background.filter(|&new| new != scheme.background) {
            scheme.background = background;
            scheme.selection = tinted_selection(background, scheme.accent);
            scheme.selection_text = None;
            if scheme.cursor.contrast(background) < MIN_CURSOR_CONTRAST {
                scheme.cursor = scheme.foreground;
            }
        }
        scheme.cursor_text =
            colors.cursor_text.or(scheme.cursor_text.filter(|_| colors.cursor.is_none()));
        scheme.selection_text =
            colors.selection_text.or(scheme.selection_text.filter(|_| colors.selection.is_none()));
        // Text colours that the user has chosen are shown as they are.
        scheme.lightens_text &= colors.palette.is_empty() && colors.foreground.is_none();
        scheme.cursor = colors.cursor.unwrap_or(scheme.cursor);
        scheme.selection = colors.selection.unwrap_or(scheme.selection);
        for (color, replacement) in scheme.ansi.iter_mut().zip(&colors.palette) {
            *color = *replacement;
        }
        scheme
    }
}
