//! Choices that the settings make and a terminal obeys.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
