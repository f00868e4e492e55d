//! Rushlight, a terminal emulator that draws in software.

pub mod term;
