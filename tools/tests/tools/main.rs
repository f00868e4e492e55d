//! The seven programs on a pty, whose other end is a scripted terminal.

mod cat;
mod conduct;
mod debian;
mod limits;
mod list;
mod pictures;
mod requests;
mod rig;
mod send;
