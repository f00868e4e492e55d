//! Questions that a program's output leads to.

use rushlight_base::tr;

use super::background::Wallpapers;
use super::named::{Location, Named};

pub enum Question {
    FetchPopup(Named),
    /// With `keep`, a yes leads to the question whether to save it.
    FetchBackground {
        named: Named,
        keep: bool,
    },
    /// A no brings back the pictures from `before`.
    KeepBackground {
        location: Option<Location>,
        value: String,
        before: Option<Wallpapers>,
    },
    KeepOpacity {
        opacity: u8,
        before: Option<u8>,
    },
}

/// A new question takes the place of an older one on the same topic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Popup,
    Background,
    Translucency,
}

impl Question {
    pub fn topic(&self) -> Topic {
        match self {
            Self::FetchPopup(_) => Topic::Popup,
            Self::FetchBackground { .. } | Self::KeepBackground { .. } => Topic::Background,
            Self::KeepOpacity { .. } => Topic::Translucency,
        }
    }

    pub fn title(&self) -> String {
        match self {
            Self::FetchPopup(_) => tr!("Fetch this address, to show it in a popup?").into(),
            Self::FetchBackground { .. } => tr!("Fetch a background from this address?").into(),
            Self::KeepBackground { location, .. } => match location {
                Some(Location::Url(_)) => {
                    tr!("Keep this background, and fetch it at every start?").into()
                }
                Some(Location::Path(_)) => tr!("Keep this background in your settings?").into(),
                None => tr!("Take the background out of your settings?").into(),
            },
            Self::KeepOpacity { opacity, .. } => {
                tr!("Keep an opacity of {opacity}% in your settings?", opacity)
            }
        }
    }

    pub fn subject(&self) -> Option<&Location> {
        match self {
            Self::FetchPopup(named) | Self::FetchBackground { named, .. } => Some(named.location()),
            Self::KeepBackground { location, .. } => location.as_ref(),
            Self::KeepOpacity { .. } => None,
        }
    }

    /// The label of the button that says yes.
    pub fn verb(&self) -> &'static str {
        match self {
            Self::FetchPopup(_) | Self::FetchBackground { .. } => tr!("Fetch"),
            Self::KeepBackground { .. } | Self::KeepOpacity { .. } => tr!("Keep"),
        }
    }
}
