//! Receiving a file from `tysend`. The sender waits for one reply to its offer and one to each
//! block, and no reply is sent that it is not waiting for.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use rushlight_base::tr;
use rushlight_config::expand_home;

use super::file_name::safe_name;
use super::{SessionEvent, Shared};
use crate::term::Transfer;

/// Unique in the process, since a pane may move to another window in the middle of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TransferId(u64);

static OFFERS: AtomicU64 = AtomicU64::new(1);

/// A step in writing a file that is being received.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StoreStep {
    /// The name has no directories.
    Begin {
        folder: PathBuf,
        name: String,
        size: u64,
    },
    Append(Vec<u8>),
    /// The file gets its name, or a numbered one if that is taken.
    Finish,
    /// The only step that is not answered.
    Discard,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stored {
    /// `Begin` or `Append` is done.
    Part,
    Whole(PathBuf),
    /// Nothing is left of the file.
    Failed {
        name: String,
        cause: String,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Named,
    Asked,
    Receiving,
    /// The sender will be told when it next waits.
    Stopped,
}

/// A file that is on its way.
pub struct Incoming {
    pub id: TransferId,
    pub stage: Stage,
    pub name: String,
    pub folder: PathBuf,
    pub size: u64,
    pub received: u64,
}

/// A pane's end of the protocol.
#[derive(Default)]
pub struct Receiver {
    incoming: Option<Incoming>,
    /// Replies that the sender of that file is waiting for.
    owed: u32,
    /// Whether the sender is to go on, until the pane has told it.
    reply: Option<bool>,
}

impl Receiver {
    /// The file, while it has a card.
    pub fn shown(&self) -> Option<&Incoming> {
        self.incoming.as_ref().filter(|it| matches!(it.stage, Stage::Asked | Stage::Receiving))
    }

    pub fn is_receiving(&self, id: TransferId) -> bool {
        self.incoming.as_ref().is_some_and(|it| it.id == id && it.stage == Stage::Receiving)
    }

    pub fn take_reply(&mut self) -> Option<bool> {
        self.reply.take()
    }

    pub fn step(&mut self, step: Transfer, shared: &mut Shared) {
        if let Transfer::Offer(name) = step {
            self.end(tr!("the sender went on to another file"), shared);
            return self.take_offer(safe_name(&name), shared);
        }
        let Some(incoming) = &mut self.incoming else { return };
        match (incoming.stage, step) {
            (Stage::Named, Transfer::Size(size)) => {
                incoming.stage = Stage::Asked;
                incoming.size = size;
                self.owed = 1;
                if !shared.settings.security.confirm_files {
                    self.answer(true, shared);
                }
            }
            (Stage::Receiving, Transfer::End) if incoming.received == incoming.size => {
                shared.events.push(SessionEvent::Store(incoming.id, StoreStep::Finish));
                self.incoming = None;
            }
            (Stage::Receiving, Transfer::End) => {
                self.end(tr!("it was shorter than the sender said"), shared)
            }
            (Stage::Receiving, step) => {
                self.owed = self.owed.saturating_add(1);
                match step {
                    Transfer::Data(block)
                        if block.len() as u64 <= incoming.size - incoming.received =>
                    {
                        incoming.received += block.len() as u64;
                        let step = StoreStep::Append(block);
                        shared.events.push(SessionEvent::Store(incoming.id, step));
                    }
                    Transfer::Data(_) => {
                        self.stop(Some(tr!("it was longer than the sender said")), shared)
                    }
                    _ => self.stop(Some(tr!("a block was damaged on the way")), shared),
                }
            }
            (Stage::Stopped, Transfer::Data(_) | Transfer::Corrupt) => {
                self.owed = 1;
                self.stop(None, shared);
            }
            // A sender that does not wait for the answer gets none.
            _ => self.incoming = None,
        }
    }

    fn take_offer(&mut self, name: String, shared: &Shared) {
        let folder = match shared.settings.files.folder.as_str() {
            "" => shared.machine.downloads.clone(),
            folder => expand_home(folder),
        };
        let id = TransferId(OFFERS.fetch_add(1, Ordering::Relaxed));
        self.incoming =
            Some(Incoming { id, stage: Stage::Named, name, folder, size: 0, received: 0 });
        self.owed = 0;
    }

    pub fn answer(&mut self, yes: bool, shared: &mut Shared) {
        let Some(incoming) = &mut self.incoming else { return };
        if !yes {
            self.stop(None, shared);
        } else if incoming.stage == Stage::Asked {
            incoming.stage = Stage::Receiving;
            let (folder, name) = (incoming.folder.clone(), incoming.name.clone());
            let begin = StoreStep::Begin { folder, name, size: incoming.size };
            shared.events.push(SessionEvent::Store(incoming.id, begin));
        }
    }

    /// Lets the sender go on once a part of its file has been written, and otherwise stops it.
    pub fn follow_store(&mut self, id: TransferId, outcome: &Stored, shared: &mut Shared) {
        if !self.is_receiving(id) {
            return;
        }
        if *outcome == Stored::Part {
            self.owed = self.owed.saturating_sub(1);
            self.reply = Some(true);
        } else {
            self.stop(None, shared);
        }
    }

    /// Tells the sender to stop, now if it is waiting and otherwise after its next block.
    pub fn stop(&mut self, cause: Option<&str>, shared: &mut Shared) {
        self.discard(cause, shared);
        if self.incoming.take_if(|_| self.owed > 0).is_some() {
            self.reply = Some(false);
        }
    }

    /// Gives the file up when the sender has gone, so that there is nobody to tell.
    pub fn end(&mut self, cause: &str, shared: &mut Shared) {
        self.discard(Some(cause), shared);
        self.incoming = None;
    }

    fn discard(&mut self, cause: Option<&str>, shared: &mut Shared) {
        let Some(incoming) = &mut self.incoming else { return };
        if incoming.stage == Stage::Receiving {
            shared.events.push(SessionEvent::Store(incoming.id, StoreStep::Discard));
            if let Some(cause) = cause {
                shared.warn(tr!("{name} was not saved: {cause}", cause, name = incoming.name));
            }
        }
        incoming.stage = Stage::Stopped;
    }
}
