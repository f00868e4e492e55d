//! The transmissions of the kitty graphics protocol.

use std::borrow::Cow;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use flate2::read::ZlibDecoder;

use super::Content;
use super::sniff::Format;
use crate::error::Result;
use crate::sandbox::isolated;
use crate::{
    Decoded, Encoding, Error, ErrorKind, Info, Medium, Picture, PictureSize, Scale, Transfer,
    files, limits,
};

const SHARED_MEMORY: &str = "/dev/shm";

pub fn decode(transfer: &Transfer, scale: Scale) -> Result<Decoded> {
    let raw = match transfer.encoding {
        Encoding::Rgb(size) => Some((size, 3)),
        Encoding::Rgba(size) => Some((size, 4)),
        Encoding::File => None,
    };
    if let Some((size, _)) = raw {
        limits::check_size(size, limits::SOURCE_PIXELS)?;
    }
    let expected = raw.map(|(size, channels)| size.pixel_count() as usize * channels);
    let needed = if transfer.compressed { None } else { expected };
    let (mut data, to_delete) = read(transfer, needed)?;
    if transfer.compressed {
        let limit = expected.unwrap_or(limits::FILE_BYTES);
        let unpack = || files::unpack(ZlibDecoder::new(&*data), limit, "zlib data").map(Arc::new);
        data = Arc::unwrap_or_clone(isolated(unpack)?).into();
    }
    let decoded = match raw.zip(expected) {
        Some((_, expected)) if data.len() < expected => {
            let message = format!("Only {} of {expected} bytes of pixels", data.len());
            return Err(Error::new(ErrorKind::Damaged, message));
        }
        Some(((size, channels), _)) => {
            let picture = Picture::from_samples(size, channels, &data).into_scaled(scale);
            Decoded { picture, info: Info::still(size) }
        }
        None if matches!(Content::Bytes(&data).format()?, Format::Clip(_)) => {
            return Err(Error::unknown_format());
        }
        None => Content::Bytes(&data).decode(scale)?,
    };
    if let Some(path) = to_delete {
        let _ = std::fs::remove_file(path);
    }
    Ok(decoded)
}

/// Reads the transmitted data. Also returns the file to delete if the data turns out to be a
/// picture.
fn read(transfer: &Transfer, needed: Option<usize>) -> Result<(Cow<'_, [u8]>, Option<PathBuf>)> {
    let named = match &transfer.medium {
        Medium::Direct(bytes) => return Ok((Cow::Borrowed(bytes), None)),
        Medium::File(path) | Medium::TemporaryFile(path) => path.clone(),
        Medium::SharedMemory(name) => shared_memory(name)?,
    };
    let (file, path) = files::open_regular(&named)?;
    // Any file at all would pass for raw pixels. It is the resolved path that counts, since anyone
    // can put a link in a temporary folder.
    if (transfer.encoding != Encoding::File || transfer.offset != 0) && !is_temporary(&path) {
        let message = "Raw pixels are read only from temporary folders";
        return Err(Error::new(ErrorKind::Refused, message));
    }
    let stated = if transfer.length == 0 { u64::MAX } else { transfer.length };
    let length = needed.map_or(stated, |needed| stated.min(needed as u64));
    let data = files::read_part(&file, transfer.offset, length)?;

    let metadata = file.metadata()?;
    // The mark has to be on the file itself, and not only on a link to it.
    let is_marked = match transfer.medium {
        Medium::TemporaryFile(_) => Medium::TemporaryFile(path.clone()).is_marked(),
        _ => transfer.medium.is_marked() && path.file_name() == named.file_name(),
    };
    let is_ours = metadata.uid() == nix::unistd::geteuid().as_raw();
    Ok((Cow::Owned(data), (is_marked && is_ours && is_temporary(&path)).then_some(path)))
}

fn shared_memory(name: &Path) -> Result<PathBuf> {
    let mut parts = name.components().filter(|part| *part != Component::RootDir);
    match (parts.next(), parts.next()) {
        (Some(Component::Normal(name)), None) => Ok(Path::new(SHARED_MEMORY).join(name)),
        _ => Err(Error::new(ErrorKind::Refused, "Not a name of shared memory")),
    }
}

fn is_temporary(path: &Path) -> bool {
    let folders = ["/tmp".into(), SHARED_MEMORY.into(), std::env::temp_dir()];
    folders.iter().filter_map(|folder| folder.canonicalize().ok()).any(|at| path.starts_with(at))
}
