//! A graphics card under kernel mode setting.

mod atomic;
mod buffer;
mod card;
mod legacy;
mod output;
mod route;

use std::io::ErrorKind;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::Duration;

use ::drm::Device as _;
use ::drm::control::{Device as _, Event};

use crate::console::{Display, Picture, Region};
use crate::{Error, Options, Size};
use card::Card;
use output::Output;
use route::Route;

pub(crate) struct Drm {
    card: Card,
    output: Output,
}

/// Opens the card named in the options, or else the first that has a monitor.
pub(crate) fn open(options: &Options) -> Result<Drm, Error> {
    let paths = match &options.device {
        Some(path) => vec![path.clone()],
        None => card::find_all()?,
    };
    let mut failures = Vec::new();
    for path in paths {
        match Drm::open(&path, options) {
            Ok(drm) => return Ok(drm),
            Err(error) => failures.push(error.to_string()),
        }
    }
    Err(Error::new(failures.join("; ")))
}

impl Drm {
    fn open(path: &Path, options: &Options) -> Result<Self, Error> {
        let card = Card::open(path)?;
        let route = Route::find(&card)?;
        let output = Output::new(&card, route, options)?;
        // The first to open a card becomes its master, even from a VT that is not in front.
        let mut drm = Self { card, output };
        drm.release();
        Ok(drm)
    }
}

impl Display for Drm {
    fn size(&self) -> Size {
        self.output.route().size()
    }

    /// A little under the refresh, so that flips set the pace where they wait for it. On virtual
    /// cards and USB panels they end at once.
    fn frame_interval(&self) -> Duration {
        self.output.route().refresh_interval() * 15 / 16
    }

    fn acquire(&mut self) -> Result<(), Error> {
        self.card.acquire_master_lock().map_err(|cause| {
            self.card.failure("take control of", cause).advise(
                "Another program is probably showing on it: end that one, or switch to a free VT",
            )
        })?;
        self.output.light(&self.card).map_err(|cause| self.card.failure("set the mode of", cause))
    }

    fn release(&mut self) {
        // Fails only if we were not the master.
        let _ = self.card.release_master_lock();
    }

    fn show(&mut self, picture: &Picture<'_>, damage: &Region) -> Result<(), Error> {
        let shown = self.output.show(&self.card, picture, damage);
        shown.map_err(|cause| self.card.failure("show a frame on", cause))
    }

    fn is_busy(&self) -> bool {
        self.output.is_flipping()
    }

    fn event_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.card.as_fd())
    }

    fn dispatch(&mut self) -> Result<(), Error> {
        match self.card.receive_events() {
            Ok(mut events) => {
                if events.any(|event| matches!(event, Event::PageFlip(_))) {
                    self.output.end_flip();
                }
                Ok(())
            }
            Err(cause) if cause.kind() == ErrorKind::WouldBlock => Ok(()),
            Err(cause) => Err(self.card.failure("read the events of", cause)),
        }
    }
}
