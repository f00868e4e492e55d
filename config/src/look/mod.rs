//! The values that describe pictures, and the effects on them and on text.

mod effect;
mod geometry;
mod skin;
mod tone;

pub use effect::FontEffect;
pub use geometry::PictureGeometry;
pub use skin::{Bevel, Part, PartState, Sides, Skin, Skins};
pub use tone::{Levels, Tone};
