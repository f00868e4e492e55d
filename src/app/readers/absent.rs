//! What stands in for AT-SPI in a build without it.

use std::collections::VecDeque;
use std::os::fd::BorrowedFd;
use std::time::Instant;

use rushlight_backends::{KeyEvent, SurfaceId};

use crate::ui::{NodeId, Outline, ReaderRequest, Window};

#[derive(Default)]
pub(super) struct Readers(VecDeque<(SurfaceId, KeyEvent)>);

impl Readers {
    pub(super) fn start(&mut self, _: String) {}

    pub(super) fn is_serving(&self) -> bool {
        false
    }

    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        None
    }

    pub(super) fn publish(&self, _: SurfaceId, _: Option<Outline>) {}

    pub(super) fn offer(&mut self, id: SurfaceId, key: KeyEvent, _: &Window, _: Instant) {
        self.0.push_back((id, key));
    }

    pub(super) fn next_key(&mut self, _: Instant) -> Option<(SurfaceId, KeyEvent)> {
        self.0.pop_front()
    }

    pub(super) fn read(&mut self) -> Vec<(SurfaceId, NodeId, ReaderRequest)> {
        Vec::new()
    }
}
