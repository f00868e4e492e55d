//! The picture protocols: sixel, kitty's, iTerm2's and Terminology's.

mod blocks;
#[cfg(feature = "edje")]
pub(crate) mod edje;
mod iterm;
mod kitty;
mod placer;
pub(crate) mod saved;
mod sixel;

use std::collections::BTreeSet;
use std::time::Duration;

pub use self::blocks::MAX_WAITING_BLOCKS;
use self::blocks::WaitingBlocks;
pub use self::kitty::{MAX_KITTY_FRAMES, MAX_KITTY_IMAGES};
use self::placer::Protocol;
pub(crate) use self::placer::{Awaited, Placer};
use crate::options::Options;
use crate::outbox::Outbox;
use crate::pictures::Placements;
use crate::screen::Screen;
use crate::{Arrival, PictureId};

#[derive(Default)]
pub(crate) struct Graphics {
    laid: Laid,
    protocols: Protocols,
}

/// What the protocols share.
#[derive(Default)]
struct Laid {
    placements: Placements,
    blocks: WaitingBlocks,
    awaited: Option<Awaited>,
}

/// The protocols that remember something from one command to the next.
#[derive(Default)]
pub(crate) struct Protocols {
    pub(crate) kitty: kitty::Images,
    pub(crate) iterm: iterm::ItermImages,
}

impl Graphics {
    pub(crate) fn on<'a>(
        &'a mut self,
        screen: &'a mut Screen,
        outbox: &'a mut Outbox,
        options: &'a Options,
    ) -> (&'a mut Protocols, Placer<'a>) {
        (&mut self.protocols, Placer { laid: &mut self.laid, screen, outbox, options })
    }

    pub(crate) fn placements(&self) -> &Placements {
        &self.laid.placements
    }

    /// A picture may come more than once.
    pub(crate) fn pictures(&self) -> impl Iterator<Item = &PictureId> {
        self.laid.placements.pictures().chain(self.protocols.kitty.pictures())
    }

    pub(crate) fn has_animations(&self) -> bool {
        self.protocols.kitty.has_animations()
    }

    pub(crate) fn animate(
        &mut self,
        images: &BTreeSet<u32>,
        passed: Duration,
    ) -> (bool, Option<Duration>) {
        self.protocols.kitty.animate(images, passed, &mut self.laid.placements)
    }

    pub(crate) fn awaits_picture(&self) -> bool {
        self.laid.awaited.is_some()
    }

    pub(crate) fn replace_awaited(&mut self, awaited: Option<Awaited>) -> Option<Awaited> {
        std::mem::replace(&mut self.laid.awaited, awaited)
    }

    /// Lets go of the pictures that no row shows any more.
    pub(crate) fn sweep(&mut self, screen: &Screen) {
        self.laid.sweep(screen);
    }

    /// To be called after a reflow, which gives the lines of history other numbers.
    pub(crate) fn forget_lines(&mut self) {
        self.laid.placements.forget_lines();
    }

    /// Pictures in history stay.
    pub(crate) fn reset(&mut self) {
        self.protocols = Protocols::default();
        let mut placements = std::mem::take(&mut self.laid.placements);
        let unlaid = placements.of_images(0..=u32::MAX).filter(|(name, _)| name.is_virtual);
        for (_, key) in unlaid.collect::<Vec<_>>() {
            placements.remove(key);
        }
        placements.remove_orphans();
        self.laid = Laid { placements, ..Laid::default() };
    }
}

impl Laid {
    fn sweep(&mut self, screen: &Screen) {
        if !self.placements.is_empty() {
            let rows = screen.buffer.grid.iter().chain(screen.other_buffer.grid.iter());
            let shown = rows.flat_map(|row| row.slices()).map(|slice| slice.key);
            self.placements.sweep(&shown.chain(self.blocks.keys()).collect(), &screen.history);
        }
    }
}

impl Protocols {
    pub(crate) fn picture_decoded(&mut self, placer: &mut Placer<'_>, arrival: Arrival) {
        let Some(Awaited { source, protocol, .. }) = placer.laid.awaited.take() else { return };
        if let Ok(picture) = &arrival {
            let pixel_bytes = picture.size.area().saturating_mul(4);
            placer.laid.placements.count_arrival(source.weight().max(pixel_bytes));
        }
        match protocol {
            Protocol::Kitty(command) => self.kitty.show_decoded(placer, &command, arrival),
            Protocol::Iterm(arguments) => self.iterm.show_decoded(placer, arguments, arrival),
        }
    }
}
