//! The thumbnail cache that the desktop shares, after the freedesktop specification. It is only
//! read: output names these files, and must leave no copy of one behind.

use std::fs::Metadata;
use std::io::Cursor;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use image::ImageFormat;
use percent_encoding::{AsciiSet, CONTROLS, percent_encode};

use crate::decode::codec::Codec;
use crate::decode::{Content, raster};
use crate::error::Result;
use crate::sandbox::isolated;
use crate::{
    Decoded, Error, ErrorKind, Info, Picture, PictureSize, Scale, Size, files, icons, lookup,
};

const FOLDERS: [(u32, &str); 4] =
    [(128, "normal"), (256, "large"), (512, "x-large"), (1024, "xx-large")];

/// The characters that GLib escapes in a file's URI. A thumbnail is named by the hash of that URI,
/// so we have to escape the same ones.
#[rustfmt::skip]
const ESCAPED: &AsciiSet = &CONTROLS
    .add(b' ').add(b'"').add(b'#').add(b'%').add(b';').add(b'<').add(b'>').add(b'?')
    .add(b'[').add(b'\\').add(b']').add(b'^').add(b'`').add(b'{').add(b'|').add(b'}');

pub fn load(path: &Path, scale: Scale) -> Result<Decoded> {
    let (file, path) = match files::open_regular(path) {
        Err(_) if is_folder(path) => return icons::load("folder", scale),
        opened => opened?,
    };
    let original = file.metadata()?;
    let content = Content::File(file);
    if let Err(ErrorKind::UnknownFormat | ErrorKind::Edje) =
        content.format().map_err(|it| it.kind())
    {
        return icons::load("text-x-generic", scale);
    }
    let wanted = scale.frame().map_or(256, Size::longer_side);
    let Some(&(side, folder)) = FOLDERS.iter().find(|(side, _)| *side >= wanted) else {
        return content.decode(scale).map(|decoded| finish(decoded.picture, Scale::Original));
    };
    if let Some(picture) = cached(&path, &original, folder) {
        return Ok(finish(picture, scale));
    }
    Ok(finish(content.decode(Scale::Shrink(Size::new(side, side)))?.picture, scale))
}

fn is_folder(path: &Path) -> bool {
    lookup::find(path).and_then(|(handle, _)| handle.metadata()).is_ok_and(|found| found.is_dir())
}

fn finish(picture: Picture, scale: Scale) -> Decoded {
    Decoded { info: Info::still(picture.size), picture: picture.into_scaled(scale) }
}

fn cached(path: &Path, original: &Metadata, folder: &str) -> Option<Picture> {
    let cache = files::user_folder("XDG_CACHE_HOME", ".cache")?.join("thumbnails").join(folder);
    let uri = format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED));
    let (file, _) =
        files::open_regular(&cache.join(format!("{:x}.png", md5::compute(&uri)))).ok()?;
    let bytes = files::read_part(&file, 0, u64::MAX).ok()?;
    let decode = || {
        if !is_current(&bytes, &uri, original) {
            return Err(Error::damaged("thumbnail"));
        }
        raster::decode(&bytes, Codec::Image(ImageFormat::Png), Scale::Original)
    };
    Some(isolated(decode).ok()?.picture)
}

fn is_current(thumbnail: &[u8], uri: &str, original: &Metadata) -> bool {
    let Ok(reader) = png::Decoder::new(Cursor::new(thumbnail)).read_info() else { return false };
    let notes = &reader.info().uncompressed_latin1_text;
    let note = |key: &str| notes.iter().find(|note| note.keyword == key).map(|note| &*note.text);
    let seconds = note("Thumb::MTime").and_then(|time| time.split('.').next()?.parse().ok());
    note("Thumb::URI") == Some(uri)
        && seconds == Some(original.mtime())
        && note("Thumb::Size").is_none_or(|size| size.parse() == Ok(original.len()))
}
