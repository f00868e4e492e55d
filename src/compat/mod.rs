//! What Rushlight does for programs that were written for Eterm, GNU screen and Terminology's
//! Edje objects. These are widgets like any other, and the rest of the program knows nothing of them.

#[cfg(feature = "media")]
mod edje;
#[cfg(feature = "eterm")]
mod eterm;
mod screen;

#[cfg(feature = "eterm")]
pub use self::eterm::ask_for_consent;
use crate::ui::Widget;

/// The extensions that [`Window::new`](crate::ui::Window::new) takes.
pub fn extensions() -> Vec<Box<dyn Widget>> {
    vec![
        Box::new(screen::GnuScreen),
        #[cfg(feature = "eterm")]
        Box::new(eterm::EtermEscapes),
        #[cfg(feature = "media")]
        Box::<edje::Objects>::default(),
    ]
}
