//! Reading a terminal's text: lines, words, matches, and moving through them.

pub mod fuzzy;
pub mod line;
pub mod matches;
pub mod motion;
pub mod password;
pub mod reading;
pub mod tally;
pub mod title;
pub mod units;
