//! What an owner leaves with its keeper besides the panes: the record, as JSON.
//!
//! Every release reads the [`Summary`] of every other, older or newer. In the rest a new field
//! needs a default, and any other change needs a new [`VERSION`].

use std::ffi::OsString;

use rushlight_backends::{Extent, Size};
use serde::{Deserialize, Serialize};

use crate::session::SavedSession;
use crate::ui::{FontChoice, Geometry};

/// It also rises with the version of the terminal's checkpoint, and of a pane's item.
pub(super) const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Record<Rest> {
    pub(super) summary: Summary,
    pub(super) window: Rest,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Summary {
    pub(super) version: u32,
    /// In seconds since 1970.
    pub(super) started: u64,
    /// The process that wrote this.
    pub(super) owner: u32,
    /// Where that process shows the session.
    pub(super) place: Option<String>,
    /// The user has detached it, and it has not been attached since.
    pub(super) is_left_on_purpose: bool,
    /// The socket for `ctl`.
    pub(super) socket: Option<OsString>,
    /// The process id of each pane's program.
    pub(super) programs: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct SavedWindow {
    pub(in crate::app) session: SavedSession,
    pub(in crate::app) origin: SavedOrigin,
    pub(in crate::app) geometry: SavedGeometry,
    pub(in crate::app) font: FontChoice,
    pub(in crate::app) is_locked: bool,
    /// The sockets for `ctl` that programs may still know, the newest last.
    pub(in crate::app) sockets: Vec<OsString>,
}

/// Where the window's settings come from.
#[derive(Serialize, Deserialize)]
pub(in crate::app) struct SavedOrigin {
    pub(in crate::app) file: Option<OsString>,
    pub(in crate::app) overrides: Vec<String>,
    pub(in crate::app) eterm_arguments: Vec<OsString>,
    pub(in crate::app) app_id: String,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(in crate::app) struct SavedGeometry {
    size: Size,
    scale: f64,
    display: Size,
    cell: Size,
    /// It was one window among others, and not a whole screen.
    is_window: bool,
}

impl SavedGeometry {
    pub(in crate::app) fn new(
        Geometry { surface, display, cell }: Geometry,
        is_window: bool,
    ) -> Self {
        Self { size: surface.size, scale: surface.scale, display, cell, is_window }
    }

    pub(in crate::app) fn geometry(self) -> Geometry {
        let surface = Extent { size: self.size, scale: self.scale };
        Geometry { surface, display: self.display, cell: self.cell }
    }

    /// The size to ask of a compositor.
    pub(in crate::app) fn window_size(self) -> Option<Size> {
        let logical = |length: u32| (f64::from(length) / self.scale).round() as u32;
        self.is_window.then(|| Size::new(logical(self.size.width), logical(self.size.height)))
    }
}
