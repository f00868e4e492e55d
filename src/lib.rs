//! Rushlight, a terminal emulator that draws in software.
