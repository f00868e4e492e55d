//! A graphics card under kernel mode setting.

mod atomic;
mod buffer;
mod card;
mod format;
mod legacy;
mod output;
mod route;
pub(crate) mod survey;

use std::io::ErrorKind::{Interrupted, PermissionDenied, ResourceBusy, WouldBlock};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};
use std::time::Duration;

use ::drm::control::{Device as _, Event};

use crate::console::device::Access;
use crate::console::{Display, Panel, Picture, Region};
use crate::{DrmBuffers, Error, Options};
use card::Card;
use output::Output;
use route::{OutputOptions, Route};

/// How often a mode that the card refuses is followed by a smaller one.
const SMALLER_MODES: usize = 4;

pub(crate) struct Drm {
    card: Card,
    outputs: Vec<Output>,
    wanted: OutputOptions,
    buffers: DrmBuffers,
    atomic: bool,
    /// Monitors may have changed since they were last asked.
    outdated: bool,
    /// The cards that it was chosen from, unless the user named it.
    candidates: Option<Vec<PathBuf>>,
}

/// Opens the card named in the options, or else the first that has a monitor, or else the first
/// that may have one, or else the first.
pub(crate) fn open(options: &Options, access: &Access) -> Result<Drm, Error> {
    let wanted = OutputOptions::new(&options.drm)?;
    let paths = card::candidates(options.device.as_deref())?;
    let mut failures = Vec::new();
    let mut others = Vec::new();
    for path in &paths {
        match Drm::open(path, access, wanted.clone(), options) {
            Ok(mut drm) => {
                drm.candidates = options.device.is_none().then(|| paths.clone());
                if drm.panels().iter().any(|panel| !panel.is_doubtful) {
                    return Ok(drm);
                }
                others.push(drm);
            }
            Err(error) => failures.push(error.to_string()),
        }
    }
    let best = others.into_iter().min_by_key(|drm| drm.outputs.is_empty());
    best.ok_or_else(|| Error::new(failures.join("; ")))
}

impl Drm {
    fn open(
        path: &Path,
        access: &Access,
        wanted: OutputOptions,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut drm = Self {
            card: Card::open(path, access)?,
            outputs: Vec::new(),
            wanted,
            buffers: options.drm.buffers,
            atomic: options.drm.atomic,
            outdated: false,
            candidates: None,
        };
        drm.set_up(false)?;
        // The first to open a card becomes its master, even from a VT that is not in front.
        drm.release();
        Ok(drm)
    }

    /// Gives each monitor buffers and, if `light`, its mode. A card may list modes for which it
    /// lacks the memory or the bandwidth, so smaller ones are tried after a refusal.
    fn set_up(&mut self, light: bool) -> Result<(), Error> {
        let mut first_failure = None;
        for _ in 0..=SMALLER_MODES {
            let ask_monitors = std::mem::take(&mut self.outdated);
            let routes = self.wanted.find_routes(&self.card, ask_monitors)?;
            let Some(largest) = routes.iter().map(|route| route.size().area()).max() else {
                self.outputs.clear();
                break;
            };
            let mut outcome = self.follow_routes(routes);
            if light && outcome.is_ok() {
                let Err(cause) = output::light_all(&self.card, &mut self.outputs, self.atomic)
                else {
                    return Ok(());
                };
                let is_passing = matches!(cause.kind(), PermissionDenied | ResourceBusy);
                outcome = Err(self.card.failure("set the mode of", cause));
                if is_passing {
                    return outcome;
                }
            }
            let Err(error) = outcome else { return Ok(()) };
            log::warn!("{error}; trying a smaller mode");
            first_failure.get_or_insert(error);
            self.wanted.limit_modes(Some(largest * 3 / 4));
        }
        self.wanted.limit_modes(None);
        first_failure.map_or(Ok(()), Err)
    }

    /// Outputs that have not changed keep their buffers.
    fn follow_routes(&mut self, routes: Vec<Route>) -> Result<(), Error> {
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
        self.set_up(true)?;
        if self.outputs.is_empty() {
            legacy::turn_off_all_but(&self.card, &[]);
        }
        // The event of a flip from before would be taken for the end of the next one.
        self.dispatch()
    }

    fn release(&mut self) {
        self.outputs.iter_mut().for_each(Output::forget_picture);
        self.card.give_up_control();
    }

    fn is_released(&self) -> bool {
        !self.card.is_own_master()
    }

    fn darken(&mut self) {
        self.outputs.iter_mut().for_each(Output::forget_picture);
        legacy::turn_off_all_but(&self.card, &[]);
    }

    fn outlasts_hotplug(&mut self) -> bool {
        self.outdated = true;
        self.wanted.limit_modes(None);
        // A better card may have come, such as the one that showed the boot.
        self.candidates
            .as_ref()
            .is_none_or(|candidates| card::candidates(None).is_ok_and(|now| now == *candidates))
    }

    fn show(&mut self, panel: &Panel, picture: &Picture<'_>, damage: &Region) -> Result<(), Error> {
        let Some(output) = self.outputs.iter_mut().find(|output| output.feeds(panel)) else {
            return Ok(());
        };
        let shown = output.show(&self.card, panel, picture, damage);
        shown.map_err(|cause| self.card.failure("show a frame on", cause))
    }

    fn is_busy(&self, panel: &Panel) -> bool {
        self.outputs.iter().any(|output| output.feeds(panel) && output.is_flipping())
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
