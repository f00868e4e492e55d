//! The event loop's side of the work. Nothing here blocks.

use std::collections::HashMap;
use std::ffi::OsString;
use std::os::fd::BorrowedFd;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

#[cfg(feature = "full")]
use crate::edje;
use crate::fetch::Fetch;
use crate::mailbox::Mailbox;
use crate::play::Permits;
use crate::pool::Pool;
use crate::{Decoded, Download, Error, ErrorKind, Playback, Player, Scale, Source, limits};

#[derive(Clone, Debug)]
pub struct Options {
    /// A program that calls [`run_if_worker`](crate::run_if_worker). By default this one.
    pub worker: PathBuf,
    /// Variables to add to the environment of every child.
    pub environment: Vec<(OsString, OsString)>,
    /// How long one picture or frame may take.
    pub decode_time: Duration,
    pub download_time: Duration,
    /// How long a download may go without a byte.
    pub download_stall: Duration,
    pub download_bytes: usize,
    /// If this is set, every request fails with it as the reason, and nothing is started.
    pub refusal: Option<&'static str>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            worker: "/proc/self/exe".into(),
            environment: Vec::new(),
            decode_time: Duration::from_secs(20),
            download_time: Duration::from_secs(300),
            download_stall: Duration::from_secs(30),
            download_bytes: limits::FILE_BYTES,
            refusal: None,
        }
    }
}

impl Options {
    pub(crate) fn check_refusal(&self) -> Result<(), Error> {
        match self.refusal {
            Some(reason) => Err(Error::new(ErrorKind::Refused, reason)),
            None => Ok(()),
        }
    }
}

/// What all the work of one [`Media`] shares.
#[derive(Default)]
pub(crate) struct Context {
    pub options: Options,
    pub mailbox: Mailbox,
    pub permits: Permits,
}

/// Names a request or a player. Later ones are greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticket(u64);

/// Every `load` and `fetch` gets exactly one event, unless it is cancelled.
#[derive(Debug)]
pub enum Event {
    Loaded(Ticket, Result<Decoded, Error>),
    Fetched(Ticket, Result<Download, Error>),
    /// The player with this ticket has a new frame or status. While music plays, this comes four
    /// times a second.
    Played(Ticket),
}

impl Event {
    pub fn ticket(&self) -> Ticket {
        let (Self::Loaded(ticket, _) | Self::Fetched(ticket, _) | Self::Played(ticket)) = self;
        *ticket
    }
}

/// Loads, plays and fetches in the background. While there is nothing to do it has no thread or
/// process.
pub struct Media {
    context: Arc<Context>,
    pool: Pool,
    /// The requests whose events are still due. A download stops when its entry is dropped.
    pending: HashMap<Ticket, Option<Fetch>>,
    issued: u64,
}

impl Default for Media {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl Media {
    pub fn new(options: Options) -> Self {
        let context = Arc::new(Context { options, ..Context::default() });
        Self { pool: Pool::new(context.clone()), context, pending: HashMap::new(), issued: 0 }
    }

    /// Asks for a picture. The newest request is served first, and when the queue is full the
    /// oldest fails as [`ErrorKind::Busy`].
    pub fn load(&mut self, source: Source, scale: Scale) -> Ticket {
        let ticket = self.issue();
        self.pending.insert(ticket, None);
        match self.context.options.check_refusal() {
            Err(error) => self.context.mailbox.post(Event::Loaded(ticket, Err(error))),
            Ok(()) => self.pool.submit(ticket, source, scale),
        }
        ticket
    }

    /// Withdraws a `load` or `fetch`. No event follows.
    pub fn cancel(&mut self, ticket: Ticket) {
        if self.pending.remove(&ticket).is_some() {
            self.pool.cancel(ticket);
        }
    }

    /// Plays an animation, video or music from a [`Source::Path`] or [`Source::Bytes`], until the
    /// player is dropped. A still picture gives one frame and ends.
    pub fn play(&mut self, source: Source, playback: Playback) -> Player {
        Player::start(self.issue(), source, playback, self.context.clone())
    }

    /// Runs an Edje object, which starts out of sight. Its file carries scripts, so call this only
    /// if the user allows them. [`Event::Played`] comes when it has news.
    #[cfg(feature = "full")]
    pub fn run_object(&mut self, recipe: edje::Recipe, size: crate::Size) -> edje::Object {
        edje::Object::start(self.issue(), recipe, size, self.context.clone())
    }

    /// Downloads an http or https URL. Call this only once the user has agreed.
    pub fn fetch(&mut self, url: &str) -> Ticket {
        let ticket = self.issue();
        let start = || {
            self.context.options.check_refusal()?;
            if self.pending.values().flatten().count() >= limits::DOWNLOADS {
                return Err(Error::new(ErrorKind::Busy, "Too many downloads at once"));
            }
            Fetch::start(ticket, url, self.context.clone())
        };
        let refuse = |error| self.context.mailbox.post(Event::Fetched(ticket, Err(error)));
        let fetch = start().map_err(refuse).ok();
        self.pending.insert(ticket, fetch);
        ticket
    }

    /// A descriptor that is readable while there are events. It is `None` before the first request.
    pub fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.context.mailbox.wake_fd()
    }

    /// Takes what has happened since the last call.
    pub fn events(&mut self) -> Vec<Event> {
        let mut events = self.context.mailbox.collect();
        events.retain(|event| {
            matches!(event, Event::Played(_)) || self.pending.remove(&event.ticket()).is_some()
        });
        events
    }

    /// Whether the event of some `load` or `fetch` is still to be taken.
    pub fn is_busy(&self) -> bool {
        !self.pending.is_empty()
    }

    pub(crate) fn issue(&mut self) -> Ticket {
        self.context.mailbox.open();
        self.issued += 1;
        Ticket(self.issued)
    }
}

impl Drop for Media {
    fn drop(&mut self) {
        self.context.mailbox.close();
    }
}
