//! What [`open`](crate::open) would choose and find. No display, input device or VT is opened.

use std::env;

use crate::choice::{self, Choice, Environment};
use crate::{Kind, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Good,
    /// Something is missing, and the terminal starts without it.
    Lacking,
    /// The terminal would not start.
    Broken,
}

#[derive(Debug)]
pub struct Finding {
    pub severity: Severity,
    pub fact: String,
    pub fix: Option<String>,
}

#[derive(Debug)]
pub struct Topic {
    pub name: &'static str,
    pub findings: Vec<Finding>,
}

impl Finding {
    pub fn good(fact: impl Into<String>) -> Self {
        Self { severity: Severity::Good, fact: fact.into(), fix: None }
    }

    pub fn lacking(fact: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { severity: Severity::Lacking, fact: fact.into(), fix: Some(fix.into()) }
    }

    pub fn broken(fact: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { severity: Severity::Broken, ..Self::lacking(fact, fix) }
    }
}

/// The choice of backend comes first. The console is looked at whichever is chosen.
pub fn survey(options: &Options) -> Vec<Topic> {
    let choice = choice::choose(options, &Environment::current());
    #[cfg(feature = "console")]
    let (console, fallback) = crate::console::survey::survey(options, choice.as_ref().ok());
    #[cfg(not(feature = "console"))]
    let (console, fallback) = (Vec::new(), None);

    #[cfg(feature = "wayland")]
    let wayland = (choice.as_ref().is_ok_and(|choice| choice.kinds == [Kind::Wayland]))
        .then(crate::wayland::survey::survey);
    #[cfg(not(feature = "wayland"))]
    let wayland = None;

    let verdict = choice.map_or_else(Finding::from, |choice| verdict(options, &choice, fallback));
    let backend = Topic { name: "Backend", findings: vec![verdict] };
    [backend].into_iter().chain(wayland).chain(console).collect()
}

/// `fallback` is why the framebuffer would be used in place of a card.
fn verdict(options: &Options, choice: &Choice, fallback: Option<&str>) -> Finding {
    let is_set = |variable| env::var_os(variable).is_some_and(|value| !value.is_empty());
    let reason = match choice.vt {
        _ if options.kind.is_some() => "--backend names it".into(),
        _ if choice.asked && is_set("RUSHLIGHT_BACKEND") => "RUSHLIGHT_BACKEND names it".into(),
        _ if choice.asked => "ELM_DISPLAY names it".into(),
        Some(number) if choice.kinds != [Kind::Wayland] => {
            format!("this is the virtual terminal tty{number}")
        }
        _ => "WAYLAND_DISPLAY is set".into(),
    };
    Finding::good(match fallback {
        Some(cause) => format!("fbdev, because {reason} and {cause}"),
        None => format!("{}, because {reason}", choice::name(choice.kinds[0])),
    })
}
