//! The picture protocols in a checkpoint.

use super::blocks::WaitingBlocks;
use super::iterm::{Arguments, ItermImages};
use super::{Awaited, Graphics, Laid, Protocol, Protocols, kitty};
use crate::checkpoint::{Restored, saved};
use crate::outbox::Outbox;
use crate::pictures::Placements;
use crate::{Event, PictureId};

pub(crate) fn save(Graphics { laid, protocols }: &Graphics) -> saved::Graphics<'_> {
    let awaited = laid.awaited.as_ref().map(|awaited| saved::Awaited {
        source: awaited.source.clone(),
        scale: awaited.scale,
        protocol: match awaited.protocol {
            Protocol::Kitty(command) => saved::Protocol::Kitty(command.save()),
            Protocol::Iterm(arguments) => saved::Protocol::Iterm(arguments.save()),
        },
    });
    saved::Graphics {
        placements: laid.placements.save(),
        blocks: laid.blocks.save(),
        awaited,
        kitty: protocols.kitty.save(),
        iterm_upload: protocols.iterm.save(),
    }
}

pub(crate) fn restore(
    saved: saved::Graphics<'_>,
    picture: &mut dyn FnMut(u64) -> PictureId,
    outbox: &mut Outbox,
) -> Restored<Graphics> {
    let awaited = saved.awaited.map(|saved::Awaited { source, scale, protocol }| {
        // The decoder that was asked has gone with the process that wrote the checkpoint.
        outbox.push(Event::Decode { source: source.clone(), scale });
        let protocol = match protocol {
            saved::Protocol::Kitty(command) => Protocol::Kitty(kitty::Command::restore(command)),
            saved::Protocol::Iterm(arguments) => Protocol::Iterm(Arguments::restore(arguments)),
        };
        Awaited { source, scale, protocol }
    });
    let laid = Laid {
        placements: Placements::restore(saved.placements, picture)?,
        blocks: WaitingBlocks::restore(saved.blocks)?,
        awaited,
    };
    let protocols = Protocols {
        kitty: kitty::Images::restore(saved.kitty, picture)?,
        iterm: ItermImages::restore(saved.iterm_upload),
    };
    Ok(Graphics { laid, protocols })
}
