//! Serving screen readers through AT-SPI. Nothing runs until the desktop says that one is there.

mod answers;
mod events;
mod server;
mod text;
mod tree;

use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use rushlight_backends::{KeyEvent, SurfaceId};

use self::server::{Report, Server};
use super::key_queue::KeyQueue;
use crate::ui::{NodeId, Outline, ReaderRequest, Window};

/// How long a screen reader may take over a key.
const PATIENCE: Duration = Duration::from_millis(750);

#[derive(Default)]
pub(super) struct Readers {
    server: Option<Server>,
    /// A reader has its own keys, and must see the others to know what to say.
    keys: KeyQueue,
}

impl Readers {
    /// Serves the accessibility bus at this address.
    pub(super) fn start(&mut self, address: String) {
        if self.server.is_none() {
            self.server = Server::start(address)
                .inspect_err(|cause| log::warn!("no screen reader: {cause}"))
                .ok();
        }
    }

    pub(super) fn is_serving(&self) -> bool {
        self.server.is_some()
    }

    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.server.as_ref()?.reports().as_fd())
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.keys.deadline(PATIENCE, PATIENCE)
    }

    /// `None` is for a window that has closed.
    pub(super) fn publish(&self, id: SurfaceId, outline: Option<Outline>) {
        if let Some(server) = &self.server {
            server.publish(id, outline);
        }
    }

    /// The key comes back from [`next_key`](Self::next_key), unless a reader takes it.
    pub(super) fn offer(&mut self, id: SurfaceId, key: KeyEvent, window: &Window, now: Instant) {
        let server =
            self.server.as_ref().filter(|_| !self.keys.is_behind() && !window.reads_secret());
        let asked_at = server.map(|server| server.ask_about(key.clone())).map(|()| now);
        self.keys.push(id, key, asked_at);
    }

    pub(super) fn next_key(&mut self, now: Instant) -> Option<(SurfaceId, KeyEvent)> {
        if self.keys.deadline(PATIENCE, PATIENCE).is_some_and(|due| due <= now) {
            self.keys.give_up();
        }
        self.keys.pop()
    }

    /// To be called when the [descriptor](Self::wake_fd) is readable.
    pub(super) fn read(&mut self) -> Vec<(SurfaceId, NodeId, ReaderRequest)> {
        let mut requests = Vec::new();
        for report in self.server.as_ref().map(|server| server.reports().take()).unwrap_or_default()
        {
            match report {
                Report::Answer { is_taken } => self.keys.answer(is_taken),
                Report::Request(window, node, request) => requests.push((window, node, request)),
                Report::Ended => {
                    self.server = None;
                    self.keys.disconnect();
                }
            }
        }
        requests
    }
}
