//! What stands in for the input method in a build without one.

use std::collections::VecDeque;
use std::os::fd::BorrowedFd;
use std::time::Instant;

use rushlight_backends::{KeyEvent, SurfaceId};
use rushlight_base::tr;

use crate::ui::{InputMethodRequest, Window};

#[derive(Default)]
pub(super) struct InputMethod(VecDeque<(SurfaceId, KeyEvent)>);

impl InputMethod {
    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        None
    }

    pub(super) fn request(&mut self, _: InputMethodRequest, window: &mut Window) {
        window.warn(tr!("This build has no input method"));
    }

    pub(super) fn offer(&mut self, id: SurfaceId, key: KeyEvent, _: &Window, _: Instant) {
        self.0.push_back((id, key));
    }

    pub(super) fn read(&mut self) {}

    pub(super) fn next_key(&mut self, _: &mut Window, _: Instant) -> Option<(SurfaceId, KeyEvent)> {
        self.0.pop_front()
    }
}
