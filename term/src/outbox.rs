//! What a terminal has to say: replies for the program, and events for the caller.

use std::fmt;
use std::io::Write;

use crate::Event;

/// Replies that are not collected stop here; later ones are dropped whole.
pub const MAX_REPLY_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Outbox {
    replies: Vec<u8>,
    events: Vec<Event>,
    /// An event must be acted on before more output is read.
    is_urgent: bool,
}

impl Outbox {
    pub(crate) fn reply(&mut self, reply: impl fmt::Display) {
        if self.replies.len() < MAX_REPLY_BYTES {
            // Writing to a vector cannot fail.
            let _ = write!(self.replies, "{reply}");
        }
    }

    pub(crate) fn push(&mut self, event: Event) {
        self.events.push(event);
    }

    /// Adds an event unless the same one is already waiting.
    pub(crate) fn notify(&mut self, event: Event) {
        if !self.events.contains(&event) {
            self.push(event);
        }
    }

    /// For events that must be acted on before the output that follows them is read.
    pub(crate) fn request(&mut self, event: Event) {
        self.push(event);
        self.is_urgent = true;
    }

    #[inline]
    pub(crate) fn is_urgent(&self) -> bool {
        self.is_urgent
    }

    pub(crate) fn end_pause(&mut self) {
        self.is_urgent = false;
    }

    pub(crate) fn cancel_decoding(&mut self) {
        self.events.retain(|event| !matches!(event, Event::Decode { .. }));
    }

    pub(crate) fn take_replies(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.replies)
    }

    /// Returns the events so far, and goes on from `events`.
    pub(crate) fn replace_events(&mut self, events: Vec<Event>) -> Vec<Event> {
        std::mem::replace(&mut self.events, events)
    }
}
