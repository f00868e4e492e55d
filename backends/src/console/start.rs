//! Taking the console, or saying in one message why that cannot be done.

use std::path::{Path, PathBuf};

use super::device::Access;
use super::display::check_sizes;
use super::hotplug::Hotplug;
use super::input::Input;
use super::seat::Seat;
use super::{Console, Display};
use crate::choice::{self, Choice};
use crate::keyboard::Keyboard;
use crate::{Error, Kind, Options};

/// Opens a display: at the start, and again when the last has gone or was lent.
pub(super) struct Finder {
    kinds: Vec<Kind>,
    options: Options,
    framebuffer: PathBuf,
}

type Found = (Kind, Box<dyn Display>);

pub(crate) fn open(options: &Options, choice: &Choice) -> Result<Console, Error> {
    let mut input = Input::new(Keyboard::from_names(&options.keyboard)?, &options.keyboard);
    let mut seat = Seat::find(choice)?;
    // Before the first look, so that no change is missed. A sandbox may forbid it.
    let hotplug = Hotplug::open().ok();
    let kinds = choice.kinds.clone();
    let framebuffer = choice.framebuffer.clone();
    let mut finder = Finder { kinds, options: options.clone(), framebuffer };

    // Seat managers lend cards, but not framebuffers.
    if choice.kinds.contains(&Kind::Drm)
        && seat.manage()
        && let Some((Kind::Drm, display)) = finder.find(&seat.access(), true, &mut Vec::new())
        && input.open(seat.access(), true).is_ok()
    {
        finder.kinds = vec![Kind::Drm];
        return Console::new(input, display, finder, seat, hotplug, true);
    }
    seat.seize()?;
    seat.take_switch();
    let in_front = seat.is_in_front()?;

    // Everything is tried before giving up, so that one message names all that needs mending.
    let mut failures = Vec::new();
    let found = finder.find(&seat.access(), in_front, &mut failures);
    let opened = input
        .open(seat.access(), in_front)
        .inspect_err(|error| failures.push(format!("input: {error}")));
    let (Some((kind, display)), Ok(())) = (found, opened) else {
        return Err(Error::new(format!(
            "cannot start on the console:\n  {}",
            failures.join("\n  ")
        )));
    };
    for failure in failures {
        let kind = choice::name(kind);
        super::report(format_args!("falling back to {kind}, after {failure}"));
    }
    // A card that has worked is waited for when it is busy, and not given up for its framebuffer.
    if kind == Kind::Drm {
        finder.kinds = vec![kind];
    }
    Console::new(input, display, finder, seat, hotplug, in_front)
}

impl Finder {
    pub(super) fn options(&self) -> &Options {
        &self.options
    }

    /// The first display that works, acquired if `in_front`.
    pub(super) fn find(
        &self,
        access: &Access,
        in_front: bool,
        failures: &mut Vec<String>,
    ) -> Option<Found> {
        self.kinds.iter().find_map(|&kind| {
            let display = self.open(kind, access).and_then(|mut display| {
                if in_front {
                    display.acquire()?;
                }
                check_sizes(&display.panels())?;
                if display.panels().iter().all(|panel| panel.is_doubtful) && self.has_other_panel()
                {
                    return Err(Error::new("no monitor is connected"));
                }
                Ok(display)
            });
            let note = |error: &Error| failures.push(format!("{}: {error}", choice::name(kind)));
            Some((kind, display.inspect_err(note).ok()?))
        })
    }

    /// Whether the framebuffer is a device of its own, such as an SPI panel, and not a card's.
    fn has_other_panel(&self) -> bool {
        let name = self.framebuffer.file_name().unwrap_or_default();
        let folder = Path::new("/sys/class/graphics").join(name);
        self.kinds.contains(&Kind::Fbdev) && folder.exists() && !folder.join("device/drm").exists()
    }

    #[cfg_attr(not(feature = "drm"), expect(unused_variables))]
    fn open(&self, kind: Kind, access: &Access) -> Result<Box<dyn Display>, Error> {
        match kind {
            #[cfg(feature = "drm")]
            Kind::Drm => Ok(Box::new(crate::drm::open(&self.options, access)?)),
            #[cfg(feature = "fbdev")]
            Kind::Fbdev => Ok(Box::new(crate::fbdev::Framebuffer::open(
                &self.framebuffer,
                self.options.rotation,
            )?)),
            _ => Err(choice::left_out(&[kind])),
        }
    }
}
