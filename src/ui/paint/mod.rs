//! The colours, measures and small drawings that all of the interface shares.

pub mod button;
pub mod paragraph;
pub mod picture;
pub mod theme;
