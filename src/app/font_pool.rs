//! Windows with the same font share its files and its glyphs.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use rushlight_fonts::{FontError, FontOptions, Fonts};

pub(super) type SharedFonts = Rc<RefCell<Fonts>>;

/// A font is closed when its last window lets go of it.
#[derive(Default)]
pub(super) struct FontPool(Vec<(FontOptions, Weak<RefCell<Fonts>>)>);

impl FontPool {
    fn find(&mut self, options: &FontOptions) -> Option<SharedFonts> {
        self.0.retain(|(_, fonts)| fonts.strong_count() > 0);
        self.0.iter().find(|(known, _)| known == options)?.1.upgrade()
    }

    pub(super) fn open(&mut self, options: &FontOptions) -> Result<SharedFonts, FontError> {
        if let Some(fonts) = self.find(options) {
            return Ok(fonts);
        }
        let fonts = Rc::new(RefCell::new(Fonts::new(options)?));
        self.0.push((options.clone(), Rc::downgrade(&fonts)));
        Ok(fonts)
    }

    /// For a window that is yet to learn how its panel wants text to be antialiased. That makes no
    /// difference to the size of a cell. Returns the options that the fonts really have.
    pub(super) fn open_for_any_panel(
        &mut self,
        wanted: FontOptions,
    ) -> Result<(FontOptions, SharedFonts), FontError> {
        let mut known = self.0.iter().map(|(options, _)| options);
        let like =
            known.rfind(|it| FontOptions { antialias: it.antialias, ..wanted.clone() } == **it);
        let options = like.cloned().unwrap_or(wanted);
        self.open(&options).map(|fonts| (options, fonts))
    }

    /// Gives `fonts` another size or antialiasing in place, which is much quicker than opening them
    /// again. Returns false if more than those differs, or if that would change another window's font.
    pub(super) fn adjust(&mut self, fonts: &SharedFonts, wanted: &FontOptions) -> bool {
        if Rc::strong_count(fonts) > 1 || self.find(wanted).is_some() {
            return false;
        }
        let entry = self.0.iter_mut().find(|(_, known)| known.as_ptr() == Rc::as_ptr(fonts));
        let Some((options, _)) = entry else { return false };
        if (FontOptions { pixels: wanted.pixels, antialias: wanted.antialias, ..options.clone() })
            != *wanted
        {
            return false;
        }
        options.clone_from(wanted);
        fonts.borrow_mut().set_antialias(wanted.antialias);
        fonts.borrow_mut().set_pixels(wanted.pixels);
        true
    }
}
