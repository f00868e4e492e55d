//! Terminology's escapes for Edje objects: `ij`, `iC`, `ix` and `qj`.

use std::rc::Rc;

use rushlight_base::Size;
use rushlight_base::edje::{Recipe, first_word};

use crate::links::MAX_LINK_BYTES;
use crate::outbox::Outbox;
use crate::{EdjeRequest, Event, Material, Placement};

pub const MAX_CHANNEL_NAME_BYTES: usize = 256;

/// From the lines that follow the size in `ij`.
pub(super) fn material(lines: &[u8]) -> Material {
    let missing = |reason: &str| Material::Missing(reason.into());
    match Recipe::parse(&String::from_utf8_lossy(lines)) {
        None => missing("An Edje object needs a file and a group"),
        Some(recipe) if recipe.file.as_os_str().len() > MAX_LINK_BYTES => {
            missing("The name is too long")
        }
        Some(recipe) if recipe.channel().is_some_and(|it| it.len() > MAX_CHANNEL_NAME_BYTES) => {
            missing("The channel's name is too long")
        }
        Some(recipe) => Material::Edje(Rc::new(recipe)),
    }
}

pub(crate) fn parse_request(name: [u8; 2], rest: &str) -> Option<EdjeRequest> {
    let channel = |name: &str| (name.len() <= MAX_CHANNEL_NAME_BYTES).then(|| name.to_owned());
    Some(match (&name, rest.split_at_checked(1)) {
        (b"iC", _) => {
            let (name, lines) = first_word(rest)?;
            EdjeRequest::Command { channel: channel(name)?, lines: lines.to_owned() }
        }
        (b"ix", _) => EdjeRequest::Unsubscribe(channel(rest)?),
        (_, Some(("+", name))) => EdjeRequest::Subscribe(channel(name)?),
        (_, Some(("-", name))) => EdjeRequest::Unsubscribe(channel(name)?),
        _ => EdjeRequest::UnsubscribeAll,
    })
}

pub(super) fn channel(material: &Material) -> Option<String> {
    let Material::Edje(recipe) = material else { return None };
    recipe.channel().map(str::to_owned)
}

/// An object with a channel can be spoken to before it has been drawn.
pub(super) fn announce_object(channel: String, placement: &Placement, outbox: &mut Outbox) {
    let Placement { picture, columns, rows, cell, .. } = placement;
    let size = Size::new(columns * cell.0, rows * cell.1);
    outbox.push(Event::Edje(EdjeRequest::Name { channel, picture: picture.clone(), size }));
}
