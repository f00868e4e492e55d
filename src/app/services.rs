//! What all the windows of the process share.

use std::path::PathBuf;

use rushlight_backends::{Platform, SurfaceId};

use super::children::Children;
use super::desktop::Desktop;
use super::downloads::Downloads;
use super::font_pool::FontPool;
use super::input_method::InputMethod;
use super::kernel::KernelLog;
use super::login::Login;
use super::readers::Readers;
use super::saver::Saver;
use super::seat::SeatState;
use super::unlock::Unlocker;
use crate::pty::ShownPipe;

/// What a window asks for that concerns other windows.
pub(super) enum WindowJob {
    Open {
        directory: Option<PathBuf>,
    },
    MoveTab {
        to_new_window: bool,
    },
    FocusNext,
    Restart,
    Lock,
    Unlock,
    /// Opens windows on the console's monitors that are to have one.
    FillMonitors,
    /// Hands its tabs to the first window, and ends.
    GiveWay {
        had_focus: bool,
    },
}

pub(super) struct Services {
    pub(super) platform: Box<dyn Platform>,
    pub(super) fonts: FontPool,
    pub(super) children: Children,
    pub(super) desktop: Desktop,
    pub(super) input_method: InputMethod,
    pub(super) readers: Readers,
    pub(super) downloads: Downloads,
    pub(super) saver: Saver,
    pub(super) login: Option<Login>,
    /// Under a login the supervisor reads it for us.
    pub(super) kernel_log: Option<KernelLog>,
    pub(super) shown_pipe: ShownPipe,
    pub(super) unlocker: Option<Unlocker>,
    pub(super) seat: SeatState,
    /// Each with the window that has asked.
    pub(super) jobs: Vec<(SurfaceId, WindowJob)>,
    pub(super) openings: Vec<Opening>,
}

/// A new window whose shell has yet to start.
pub(super) struct Opening {
    pub(super) window: SurfaceId,
    /// The window that has asked for it, and is told if it fails.
    pub(super) asker: SurfaceId,
}

impl Services {
    pub(super) fn new(
        platform: Box<dyn Platform>,
        fonts: FontPool,
        children: Children,
        login: Option<Login>,
    ) -> Self {
        let wants_log = platform.capabilities().exclusive && login.is_none();
        Self {
            kernel_log: wants_log.then(KernelLog::open).flatten(),
            platform,
            fonts,
            children,
            desktop: Desktop::default(),
            input_method: InputMethod::default(),
            readers: Readers::default(),
            downloads: Downloads::default(),
            saver: Saver::default(),
            login,
            shown_pipe: ShownPipe::default(),
            unlocker: None,
            seat: SeatState::default(),
            jobs: Vec::new(),
            openings: Vec::new(),
        }
    }

    /// Whether something that the window may have asked for is still being done.
    pub(super) fn is_working_for(&self, id: SurfaceId) -> bool {
        self.saver.is_busy()
            || !self.jobs.is_empty()
            || self.openings.iter().any(|it| it.asker == id)
    }
}
