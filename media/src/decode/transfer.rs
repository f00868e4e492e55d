//! The transmissions of the kitty graphics protocol.

use std::borrow::Cow;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use flate2::read::ZlibDecoder;

use super::Content;
use super::sniff::Format;
use crate::error::Result;
use crate::{
    Decoded, Encoding, Error, ErrorKind, Info, Medium, Picture, Scale, Transfer, files, limits,
};

const SHARED_MEMORY: &str = "/dev/shm";
/// What was written longer ago than this was not written for the transfer.
const FRESH: Duration = Duration::from_secs(60);

pub fn decode(transfer: &Transfer, scale: Scale) -> Result<Decoded> {
    let raw = match transfer.encoding {
        Encoding::Rgb(size) => Some((size, 3)),
        Encoding::Rgba(size) => Some((size, 4)),
        Encoding::File => None,
    };
    if let Some((size, _)) = raw {
        limits::check_size(size, limits::SOURCE_PIXELS)?;
    }
    let expected = raw.map(|(size, channels)| size.area() as usize * channels);
    let (mut data, spent) = read(transfer, expected.filter(|_| !transfer.compressed))?;
    if transfer.compressed {
        let limit = expected.unwrap_or(limits::FILE_BYTES);
        data = files::unpack(ZlibDecoder::new(&*data), limit, "zlib data")?.into();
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
    if let Some(path) = spent {
        let _ = std::fs::remove_file(path);
    }
    Ok(decoded)
}

/// Gives the data, and the file to delete if that turns out to be a picture.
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
    let spent = match transfer.medium {
        Medium::TemporaryFile(_) => {
            path.to_string_lossy().contains("tty-graphics-protocol") && is_temporary(&path)
        }
        // Any bytes pass for raw pixels, so output could otherwise unlink what other programs share.
        Medium::SharedMemory(_) => {
            let is_fresh = metadata.modified()?.elapsed().unwrap_or_default() < FRESH;
            !named.is_symlink() && is_fresh && metadata.len() == data.len() as u64
        }
        _ => false,
    };
    let ours = metadata.uid() == nix::unistd::geteuid().as_raw();
    Ok((Cow::Owned(data), (spent && ours).then_some(path)))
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
