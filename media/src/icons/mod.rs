//! Icons by their freedesktop names.

mod drawn;
mod themes;

pub use self::drawn::draw;
use crate::decode::Content;
use crate::{Decoded, Error, ErrorKind, PictureSize, Result, Scale, Size, files};

const DEFAULT_SIDE: u32 = 48;

pub fn load(name: &str, scale: Scale) -> Result<Decoded> {
    if name.is_empty() || name.len() > 200 || name.contains(['/', '\0']) {
        return Err(Error::new(ErrorKind::Refused, "Not an icon name"));
    }
    // Icons come in all sizes, so the size of the one that was found is no reason to stay small.
    let (side, scale) = match scale {
        Scale::Original => (DEFAULT_SIDE, Scale::Fit(Size::new(DEFAULT_SIDE, DEFAULT_SIDE))),
        Scale::Shrink(frame) | Scale::Fit(frame) => {
            (frame.width.min(frame.height), Scale::Fit(frame))
        }
        Scale::Stretch(frame) | Scale::Fill(frame) => (frame.longer_side(), scale),
    };
    let themed = related_names(name).into_iter().find_map(|name| {
        let file = files::open_regular(&themes::find(&name, side)?).ok()?.0;
        Content::File(file).decode(scale).ok()
    });
    themed.map_or_else(|| draw(name, scale), Ok)
}

/// The names to try for an icon, in order. For `text-x-c` they are itself, `text-x`, `text` and
/// `text-x-generic`.
fn related_names(name: &str) -> Vec<String> {
    let shorter = name.rmatch_indices('-').map(|(dash, _)| name[..dash].to_owned());
    let family = name.split('-').next().unwrap_or(name);
    [name.to_owned()].into_iter().chain(shorter).chain([format!("{family}-x-generic")]).collect()
}
