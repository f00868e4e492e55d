//! fcitx5 and IBus on the console, where no compositor talks to them for us.
//!
//! No key leaves the process until the user turns the input method on. Threads do the talking, and
//! keys wait in a queue for their answers.

mod daemons;
mod fcitx;
mod ibus;
mod worker;

use std::collections::VecDeque;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use rushlight_backends::{Event, KeyEvent, Preedit, SurfaceId};
use rushlight_base::tr;
use rushlight_config::InputMethodSettings;

use self::worker::{Order, Report};
use super::inbox::Inbox;
use super::key_queue::KeyQueue;
use crate::ui::{Candidates, InputMethodRequest, Window};

/// How long an engine may take over a key. For one letter IBus sends hundreds of candidates, which
/// takes about a second on a slow machine.
const PATIENCE: Duration = Duration::from_secs(2);
/// How long a key may wait behind others.
const LONGEST_WAIT: Duration = Duration::from_secs(8);

struct Worker {
    orders: Sender<Order>,
    reports: Inbox<Report>,
    /// The engine's name, once it answers.
    engine: Option<String>,
}

#[derive(Default)]
pub(super) struct InputMethod {
    worker: Option<Worker>,
    is_on: bool,
    keys: KeyQueue,
    unread: VecDeque<Report>,
    candidates: Candidates,
}

impl InputMethod {
    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.worker.as_ref()?.reports.as_fd())
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.keys.deadline(PATIENCE, LONGEST_WAIT)
    }

    fn order(&self, order: Order) {
        if let Some(worker) = &self.worker {
            // A worker that has ended has reported why.
            _ = worker.orders.send(order);
        }
    }

    fn engine(&self) -> Option<&str> {
        self.worker.as_ref()?.engine.as_deref()
    }

    pub(super) fn request(&mut self, request: InputMethodRequest, window: &mut Window) {
        match request {
            InputMethodRequest::Toggle => self.toggle(window),
            InputMethodRequest::Choose(index) => self.order(Order::Choose(index)),
            InputMethodRequest::TurnPage { forward } => self.order(Order::TurnPage { forward }),
        }
    }

    fn toggle(&mut self, window: &mut Window) {
        self.is_on = !self.is_on;
        if self.worker.is_none() {
            let settings: InputMethodSettings = window.settings().input_method.clone();
            match worker::start(settings) {
                Ok((orders, reports)) => {
                    self.worker = Some(Worker { orders, reports, engine: None })
                }
                Err(cause) => return self.end(&cause.to_string(), window),
            }
        }
        if !self.is_on && self.engine().is_some() {
            self.start_over(window);
        }
        self.announce(window);
    }

    fn announce(&self, window: &mut Window) {
        match self.engine() {
            _ if !self.is_on => window.notify(tr!("The input method is off")),
            Some(engine) => window.notify(tr!("Typing with {engine}", engine)),
            None => window.notify(tr!("Starting the input method…")),
        }
    }

    /// Drops what is half typed. Nothing that the engine says counts until it has done so too.
    fn start_over(&mut self, window: &mut Window) {
        self.keys.give_up();
        self.keys.await_catching_up();
        self.order(Order::Reset);
        self.clear(window);
    }

    fn clear(&mut self, window: &mut Window) {
        self.candidates = Candidates::default();
        window.show_candidates(Candidates::default());
        window.handle(Event::Preedit(Preedit::default()));
    }

    fn end(&mut self, cause: &str, window: &mut Window) {
        self.worker = None;
        self.is_on = false;
        self.unread.clear();
        self.keys.disconnect();
        self.clear(window);
        window.warn(tr!("No input method: {cause}", cause));
    }

    /// The key comes back from [`next_key`](Self::next_key), unless the engine takes it.
    pub(super) fn offer(&mut self, id: SurfaceId, key: KeyEvent, window: &Window, now: Instant) {
        let asks = self.is_on
            && self.engine().is_some()
            && !self.keys.is_behind()
            && window.may_compose(&key);
        if asks {
            self.order(Order::Key(key.clone()));
        }
        self.keys.push(id, key, asks.then_some(now));
    }

    /// To be called when the [descriptor](Self::wake_fd) is readable.
    pub(super) fn read(&mut self) {
        self.unread.extend(self.worker.iter().flat_map(|worker| worker.reports.take()));
    }

    /// Hands the window what the engine has said, up to the next key that it has left alone.
    pub(super) fn next_key(
        &mut self,
        window: &mut Window,
        now: Instant,
    ) -> Option<(SurfaceId, KeyEvent)> {
        loop {
            if let Some(key) = self.keys.pop() {
                return Some(key);
            }
            match self.unread.pop_front() {
                Some(report) => self.hear(report, window),
                None if self
                    .keys
                    .deadline(PATIENCE, LONGEST_WAIT)
                    .is_some_and(|due| due <= now) =>
                {
                    self.start_over(window);
                    window.notify(tr!("The input method is not answering. Keys go on without it"));
                }
                None => return None,
            }
        }
    }

    fn hear(&mut self, report: Report, window: &mut Window) {
        match report {
            Report::Ready(engine) => {
                self.worker.iter_mut().for_each(|worker| worker.engine = Some(engine.clone()));
                self.announce(window);
            }
            Report::Ended(cause) => self.end(&cause, window),
            Report::Answer { is_taken } => self.keys.answer(is_taken),
            _ if self.keys.is_behind() || !self.is_on => {}
            Report::Commit(text) => window.handle(Event::Commit(text)),
            Report::Forward(key) => window.type_key(key),
            Report::Preedit(preedit) => window.handle(Event::Preedit(preedit)),
            Report::Heading(heading) => {
                self.candidates.heading = heading;
                window.show_candidates(self.candidates.clone());
            }
            Report::Page(page) => {
                self.candidates.page = page;
                window.show_candidates(self.candidates.clone());
            }
        }
    }
}
