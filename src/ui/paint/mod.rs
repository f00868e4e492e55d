//! The colours, measures and small drawings that all of the interface shares.

mod button;
mod picture;
mod shapes;
mod text;
mod theme;

pub use self::button::Button;
pub use self::picture::rect_of;
pub use self::shapes::{chevron, filled, inset, middle, outset, split_left, split_right};
pub use self::text::{wrap, wrap_within};
pub use self::theme::{LEGIBLE, Theme};
