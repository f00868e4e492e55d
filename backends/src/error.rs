//! Failures, worded for the person who has to mend them.

use std::fmt;

use crate::survey::{Finding, Severity};

/// What failed and why, with what to do about it where that is known.
#[derive(Debug, thiserror::Error)]
pub struct Error {
    problem: String,
    advice: Option<String>,
}

impl Error {
    pub fn new(problem: impl Into<String>) -> Self {
        Self { problem: problem.into(), advice: None }
    }

    /// `attempt` reads like "cannot open /dev/fb0".
    pub fn caused(attempt: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(format!("{attempt}: {cause}"))
    }

    #[must_use]
    pub fn advise(mut self, advice: impl Into<String>) -> Self {
        self.advice = Some(advice.into());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.problem)?;
        match &self.advice {
            Some(advice) => write!(f, ". {advice}"),
            None => Ok(()),
        }
    }
}

impl From<Error> for Finding {
    fn from(error: Error) -> Self {
        Self { severity: Severity::Broken, fact: error.problem, fix: error.advice }
    }
}
