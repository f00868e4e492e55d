//! What there is to say about a line that did not become a setting.

use std::fmt::{self, Display};

use rushlight_config::{Error, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The line has no meaning in Rushlight, and nobody would miss it. Only an import lists it.
    Needless,
    /// The line has no meaning in Rushlight.
    Notice,
    /// The line needs the user's permission.
    Withheld,
    /// The line is wrong.
    Fault,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub severity: Severity,
    pub(super) message: Error,
}

pub(super) type Outcome<T = ()> = Result<T, Note>;

impl Note {
    pub(super) fn fault(message: impl Display) -> Self {
        Error::new(message).into()
    }

    pub(super) fn expected(what: &str, found: &str) -> Self {
        match excerpt(found).as_str() {
            "" => Self::fault(format!("expected {what}")),
            found => Self::fault(format!("expected {what}, found `{found}`")),
        }
    }

    pub(super) fn ignored(severity: Severity, what: &str, reason: &str) -> Self {
        Self { severity, message: Error::new(format!("`{}` is ignored: {reason}", excerpt(what))) }
    }

    /// The note for a command that an untrusted theme may not run.
    pub(super) fn withheld(command: &str) -> Self {
        Self::needing_permission(format_args!("`{}` is not run", excerpt(command)))
    }

    /// The note for text that an untrusted theme may not send. `used` is "typed" or "shown".
    pub(super) fn withheld_text(text: &str, used: &str) -> Self {
        let text = excerpt(text);
        Self::needing_permission(format_args!(
            "`{text}` is not {used}, as that could run a command"
        ))
    }

    fn needing_permission(what: fmt::Arguments<'_>) -> Self {
        let text = format!("{what}; `security.theme_commands = true` allows it");
        Self { severity: Severity::Withheld, message: Error::new(text) }
    }

    pub(super) fn within(self, place: impl Display) -> Self {
        Self { message: self.message.within(place), ..self }
    }
}

impl From<Error> for Note {
    fn from(message: Error) -> Self {
        Self { severity: Severity::Fault, message }
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}
