//! The picture protocols: sixel, kitty's, iTerm2's and Terminology's.

mod blocks;
#[cfg(feature = "edje")]
pub(crate) mod edje;
mod iterm;
mod kitty;
mod placer;
mod sixel;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::time::Duration;

use rushlight_base::{Scale, Source};
use serde::{Deserialize, Serialize};

pub use self::blocks::MAX_WAITING_BLOCKS;
pub(crate) use self::blocks::WaitingBlocks;
pub(crate) use self::iterm::Upload as ItermUpload;
pub(crate) use self::kitty::{Command as KittyCommand, Images as KittyImages};
pub use self::kitty::{MAX_KITTY_FRAMES, MAX_KITTY_IMAGES};
use crate::checkpoint::{Restored, ensure, saved};
use crate::options::Options;
use crate::outbox::Outbox;
use crate::pictures::Placements;
use crate::screen::Screen;
use crate::{Arrival, Event, PictureId};

#[derive(Default)]
pub(crate) struct Graphics {
    laid: Laid,
    kitty: KittyImages,
}

/// All but kitty's images, which are borrowed beside a [`Placer`].
#[derive(Default)]
struct Laid {
    placements: Placements,
    blocks: WaitingBlocks,
    awaited: Option<Awaited>,
    iterm_upload: Option<ItermUpload>,
}

/// A picture that the caller has been asked to decode.
// Checkpoints hold this type as it is.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Awaited {
    source: Source,
    scale: Scale,
    protocol: Protocol,
}

/// The protocol that brought a picture, and what its command says to do with it.
// Checkpoints hold this type as it is.
#[derive(Clone, Serialize, Deserialize)]
enum Protocol {
    Kitty(kitty::Command),
    Iterm(iterm::Arguments),
}

/// All that it takes to put a picture on the screen, borrowed for one command.
pub(crate) struct Placer<'a> {
    laid: &'a mut Laid,
    screen: &'a mut Screen,
    outbox: &'a mut Outbox,
    options: &'a Options,
}

impl Graphics {
    pub(crate) fn on<'a>(
        &'a mut self,
        screen: &'a mut Screen,
        outbox: &'a mut Outbox,
        options: &'a Options,
    ) -> (&'a mut KittyImages, Placer<'a>) {
        (&mut self.kitty, Placer { laid: &mut self.laid, screen, outbox, options })
    }

    pub(crate) fn placements(&self) -> &Placements {
        &self.laid.placements
    }

    /// A picture may come more than once.
    pub(crate) fn pictures(&self) -> impl Iterator<Item = &PictureId> {
        self.laid.placements.pictures().chain(self.kitty.pictures())
    }

    pub(crate) fn has_animations(&self) -> bool {
        self.kitty.has_animations()
    }

    pub(crate) fn animate(
        &mut self,
        images: &BTreeSet<u32>,
        passed: Duration,
    ) -> (bool, Option<Duration>) {
        self.kitty.animate(images, passed, &mut self.laid.placements)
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
        self.kitty = KittyImages::default();
        let mut placements = std::mem::take(&mut self.laid.placements);
        let unlaid = placements.of_images(0..=u32::MAX).filter(|(name, _)| name.is_virtual);
        for (_, key) in unlaid.collect::<Vec<_>>() {
            placements.remove(key);
        }
        placements.remove_orphans();
        self.laid = Laid { placements, ..Laid::default() };
    }

    pub(crate) fn save(&self) -> saved::Graphics<'_> {
        saved::Graphics {
            placements: self.laid.placements.save(),
            blocks: self.laid.blocks.clone(),
            awaited: self.laid.awaited.clone(),
            kitty: self.kitty.save(),
            iterm_upload: self.laid.iterm_upload.as_ref().map(Cow::Borrowed),
        }
    }

    pub(crate) fn restore(
        saved: saved::Graphics<'_>,
        picture: &mut dyn FnMut(u64) -> PictureId,
        outbox: &mut Outbox,
    ) -> Restored<Self> {
        let saved::Graphics { placements, blocks, awaited, kitty, iterm_upload } = saved;
        ensure(blocks.are_valid())?;
        // The decoder that was asked has gone with the process that wrote the checkpoint.
        if let Some(Awaited { source, scale, .. }) = awaited.clone() {
            outbox.push(Event::Decode { source, scale });
        }
        let placements = Placements::restore(placements, picture)?;
        let iterm_upload = iterm_upload.map(Cow::into_owned);
        let laid = Laid { placements, blocks, awaited, iterm_upload };
        Ok(Self { laid, kitty: KittyImages::restore(kitty, picture)? })
    }
}

impl Laid {
    fn sweep(&mut self, screen: &Screen) {
        if !self.placements.is_empty() {
            let shown = screen.slices().map(|slice| slice.key);
            self.placements.sweep(&shown.chain(self.blocks.keys()).collect(), screen.history());
        }
    }
}

impl Placer<'_> {
    pub(crate) fn picture_decoded(&mut self, kitty: &mut KittyImages, arrival: Arrival) {
        let Some(Awaited { source, protocol, .. }) = self.laid.awaited.take() else { return };
        if let Ok(picture) = &arrival {
            let pixel_bytes = picture.size.area().saturating_mul(4);
            self.laid.placements.count_arrival(source.weight().max(pixel_bytes));
        }
        match protocol {
            Protocol::Kitty(command) => kitty.show_decoded(self, &command, arrival),
            Protocol::Iterm(arguments) => self.show_iterm_picture(arguments, arrival),
        }
    }
}
