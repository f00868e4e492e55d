//! Pictures and colours for the parts of the scrollbar, the menus and the button bar.

use std::collections::BTreeMap;

use super::{PictureGeometry, Tone};
use crate::Rgb;

/// Left, right, top and bottom, in pixels at scale 1.
pub type Sides = [u16; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Trough,
    Thumb,
    /// The mark in the middle of the thumb.
    Grip,
    UpArrow,
    DownArrow,
    Menu,
    MenuItem,
    Submenu,
    ButtonBar,
    Button,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PartState {
    Normal,
    Hover,
    Pressed,
    /// The window lacks the focus.
    Unfocused,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bevel {
    pub sunken: bool,
    pub widths: Sides,
}

/// How one part looks in one state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Skin {
    pub picture: String,
    pub geometry: PictureGeometry,
    /// The edges of the picture that are not stretched.
    pub border: Sides,
    pub bevel: Option<Bevel>,
    /// Room that labels leave free.
    pub padding: Sides,
    pub text: Option<Rgb>,
    /// The colour under the picture. If there is neither, what lies behind the part shows through.
    pub color: Option<Rgb>,
    pub tone: Tone,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Skins(BTreeMap<(Part, PartState), Skin>);

impl Skins {
    /// The skin for exactly that state, with no fallback.
    pub fn get(&self, part: Part, state: PartState) -> Option<&Skin> {
        self.0.get(&(part, state))
    }

    /// The skin for that state or, if it has none, for the nearest state that has one.
    pub fn nearest(&self, part: Part, state: PartState) -> Option<&Skin> {
        let hover =
            || if state == PartState::Pressed { self.get(part, PartState::Hover) } else { None };
        self.get(part, state).or_else(hover).or_else(|| self.get(part, PartState::Normal))
    }

    pub fn insert(&mut self, part: Part, state: PartState, skin: Skin) {
        self.0.insert((part, state), skin);
    }

    pub fn remove(&mut self, part: Part, state: PartState) {
        self.0.remove(&(part, state));
    }

    pub fn pictures(&self) -> impl Iterator<Item = &str> {
        self.0.values().map(|skin| skin.picture.as_str())
    }

    /// Every part in every state, with its key in `[skin]`.
    pub(crate) fn keys() -> impl Iterator<Item = (String, (Part, PartState))> {
        const PARTS: [(&str, Part); 10] = [
            ("trough", Part::Trough),
            ("thumb", Part::Thumb),
            ("grip", Part::Grip),
            ("up_arrow", Part::UpArrow),
            ("down_arrow", Part::DownArrow),
            ("menu", Part::Menu),
            ("menu_item", Part::MenuItem),
            ("submenu", Part::Submenu),
            ("button_bar", Part::ButtonBar),
            ("button", Part::Button),
        ];
        const STATES: [(&str, PartState); 4] = [
            ("", PartState::Normal),
            ("_hover", PartState::Hover),
            ("_pressed", PartState::Pressed),
            ("_unfocused", PartState::Unfocused),
        ];
        PARTS.into_iter().flat_map(|(name, part)| {
            STATES.map(|(ending, state)| (format!("{name}{ending}"), (part, state)))
        })
    }
}
