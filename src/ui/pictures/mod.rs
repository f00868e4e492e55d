//! Pictures as the renderer takes them: among the text, behind it, and in the skin.

pub mod backdrop;
pub mod inline;
pub mod skin;
