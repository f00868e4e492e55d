//! A session in the form in which it passes from one process to the next.
//!
//! Later releases read this. A new field needs a default, and no field may change its meaning.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::mode_owners::ModeOwners;
use super::named::Location;
use super::pane::PaneId;
use super::program::{Launch, Program};
use super::tabs::{RemoteTab, Tabs};
use crate::term::Material;

/// All but the screens, which are large and change all the time.
#[derive(Serialize, Deserialize)]
pub struct SavedSession {
    pub(super) tabs: Tabs,
    pub(super) panes: Vec<SavedPane>,
    pub(super) panes_opened: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedPane {
    pub(super) id: PaneId,
    pub(super) launch: Launch,
    /// The exit code, if the pane is held open after its program's end.
    pub(super) ended: Option<u8>,
    pub(super) has_miniview: bool,
    pub(super) remote_tabs: Option<Vec<RemoteTab>>,
    pub(super) mode_owners: ModeOwners,
    pub(super) overrides: BTreeMap<String, String>,
    pub(super) background: Option<Location>,
    pub(super) opacity: Option<u8>,
}

/// What a pane's terminal is rebuilt from, and its program.
pub struct PaneContents {
    pub checkpoint: Vec<u8>,
    /// Output after the checkpoint that has already had its replies and other effects.
    pub replay: Vec<u8>,
    /// By the numbers that the checkpoint has for them.
    pub pictures: BTreeMap<u64, Material>,
    pub program: Option<Box<dyn Program>>,
}

impl SavedSession {
    pub fn pane_ids(&self) -> impl Iterator<Item = PaneId> {
        self.panes.iter().map(|pane| pane.id)
    }
}
