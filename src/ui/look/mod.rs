//! How one window looks beyond its settings: its font, its wallpaper and its skin's pictures.

pub mod font;
pub mod skins;
pub mod wallpaper;
