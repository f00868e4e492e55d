//! A graphics card under kernel mode setting, with the same picture on all its monitors.

mod atomic;
mod buffer;
mod card;
mod legacy;
mod output;
mod route;
pub(crate) mod survey;

use std::io::ErrorKind::{Interrupted, WouldBlock};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::Duration;

use ::drm::control::{Device as _, Event};

use crate::console::device::Access;
use crate::console::{Display, Panel, Picture, Region};
use crate::{DrmBuffers, Error, Options};
use card::Card;
use output::Output;
use route::{OutputOptions, Route};

pub(crate) struct Drm {
    card: Card,
    outputs: Vec<Output>,
    wanted_output: OutputOptions,
    buffers: DrmBuffers,
    atomic: bool,
    /// Monitors may have changed since they were last asked.
    outdated: bool,
}

/// Opens the card named in the options, or else the first that has a monitor, or else the first.
pub(crate) fn open(options: &Options, access: &Access) -> Result<Drm, Error> {
    let wanted_output = OutputOptions::new(&options.drm_connector, &options.drm_mode)?;
    let paths = match &options.device {
        Some(path) => vec![path.clone()],
        None => card::find_all()?,
    };
    let mut failures = Vec::new();
    let mut unplugged = None;
    for path in paths {
        match Drm::open(&path, access, wanted_output.clone(), options) {
            Ok(drm) if drm.outputs.is_empty() => unplugged = unplugged.or(Some(drm)),
            Ok(drm) => return Ok(drm),
            Err(error) => failures.push(error.to_string()),
        }
    }
    unplugged.ok_or_else(|| Error::new(failures.join("; ")))
}

impl Drm {
    fn open(
        path: &Path,
        access: &Access,
        wanted_output: OutputOptions,
        options: &Options,
    ) -> Result<Self, Error> {
        let card = Card::open(path, access)?;
        let buffers = options.drm_buffers;
        let atomic = options.drm_atomic;
        let mut drm =
            Self { card, outputs: Vec::new(), wanted_output, buffers, atomic, outdated: false };
        drm.follow_monitors()?;
        // The first to open a card becomes its master, even from a VT that is not in front.
        drm.release();
        Ok(drm)
    }

    /// Outputs that have not changed keep their buffers.
    fn follow_monitors(&mut self) -> Result<(), Error> {
        let routes =
            Route::find_all(&self.card, &self.wanted_output, std::mem::take(&mut self.outdated))?;
        self.outputs.retain(|output| routes.contains(output.route()));
        let mut failure = None;
        for route in routes {
            if self.outputs.iter().all(|output| *output.route() != route) {
                match Output::new(&self.card, route, self.buffers) {
                    Ok(output) => self.outputs.push(output),
                    Err(error) => failure = Some(error),
                }
            }
        }
        failure.filter(|_| self.outputs.is_empty()).map_or(Ok(()), Err)
    }
}

impl Display for Drm {
    fn hides_text_console(&self) -> bool {
        true
    }

    fn panels(&self) -> Vec<Panel> {
        self.outputs.iter().map(|output| output.route().panel).collect()
    }

    /// A little under the refresh, so that flips set the pace where they wait for it. On virtual
    /// cards and USB panels they end at once.
    fn frame_interval(&self) -> Duration {
        let intervals = self.outputs.iter().map(|output| output.route().refresh_interval());
        intervals.min().unwrap_or_default() * 15 / 16
    }

    fn acquire(&mut self) -> Result<(), Error> {
        self.card.take_control().map_err(|cause| {
            self.card.failure("take control of", cause).advise(
                "Another program is probably showing on it: end that one, or switch to a free VT",
            )
        })?;
        self.follow_monitors()?;
        output::light_all(&self.card, &mut self.outputs, self.atomic)
            .map_err(|cause| self.card.failure("set the mode of", cause))?;
        // The event of a flip from before would be taken for the end of the next one.
        self.dispatch()
    }

    fn release(&mut self) {
        self.outputs.iter_mut().for_each(Output::forget_picture);
        self.card.give_up_control();
    }

    fn darken(&mut self) {
        self.outputs.iter_mut().for_each(Output::forget_picture);
        legacy::turn_off_all_but(&self.card, &[]);
    }

    fn outlasts_hotplug(&mut self) -> bool {
        self.outdated = true;
        true
    }

    fn show(&mut self, picture: &Picture<'_>, damage: &Region) -> Result<(), Error> {
        let shown =
            self.outputs.iter_mut().try_for_each(|output| output.show(&self.card, picture, damage));
        shown.map_err(|cause| self.card.failure("show a frame on", cause))
    }

    fn is_busy(&self) -> bool {
        self.outputs.iter().any(Output::is_flipping)
    }

    fn event_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.card.as_fd())
    }

    fn dispatch(&mut self) -> Result<(), Error> {
        let events = match self.card.receive_events() {
            Err(cause) if matches!(cause.kind(), WouldBlock | Interrupted) => return Ok(()),
            events => events.map_err(|cause| self.card.failure("read the events of", cause))?,
        };
        for event in events {
            if let Event::PageFlip(flip) = event {
                let flipped =
                    self.outputs.iter_mut().filter(|output| output.route().crtc == flip.crtc);
                flipped.for_each(Output::end_flip);
            }
        }
        Ok(())
    }
}
