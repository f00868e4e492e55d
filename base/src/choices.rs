//! Choices that the settings make and a terminal obeys.

use serde::{Deserialize, Serialize};

// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum CursorShape {
    Block,
    Underline,
    Bar,
}

/// Which of Eterm's escapes are obeyed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EtermEscapes {
    Off,
    /// All but those that mean something else to xterm.
    Compatible,
    All,
}
