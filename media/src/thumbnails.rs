//! The thumbnail cache that the desktop shares, after the freedesktop specification.

use std::fs::{DirBuilder, Metadata};
use std::io::{self, BufReader, BufWriter};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, CONTROLS, percent_encode};

use crate::decode::Content;
use crate::error::Result;
use crate::{Decoded, ErrorKind, Info, Kind, Picture, Scale, Size, files, icons};

const FOLDERS: [(u32, &str); 4] =
    [(128, "normal"), (256, "large"), (512, "x-large"), (1024, "xx-large")];
const SOFTWARE: &str = "Rushlight";
/// Of our own thumbnails, in each folder.
const FOLDER_BYTES: u64 = 128 << 20;

/// What GLib escapes. The name of a thumbnail is a hash, so others find it only if we agree.
#[rustfmt::skip]
const ESCAPED: &AsciiSet = &CONTROLS
    .add(b' ').add(b'"').add(b'#').add(b'%').add(b';').add(b'<').add(b'>').add(b'?')
    .add(b'[').add(b'\\').add(b']').add(b'^').add(b'`').add(b'{').add(b'|').add(b'}');

pub fn load(path: &Path, scale: Scale) -> Result<Decoded> {
    let (file, path) = match files::open_regular(path) {
        Err(_) if path.is_dir() => return icons::load("folder", scale),
        opened => opened?,
    };
    let original = file.metadata()?;
    let content = Content::File(file);
    if content
        .format()
        .is_err_and(|error| matches!(error.kind(), ErrorKind::UnknownFormat | ErrorKind::Edje))
    {
        return icons::load("text-x-generic", scale);
    }
    let wanted = scale.frame().map_or(256, Size::longer_side);
    let Some(&(side, folder)) = FOLDERS.iter().find(|(side, _)| *side >= wanted) else {
        return content.decode(scale).map(|decoded| finish(decoded.picture, Scale::Original));
    };
    let entry = Entry::of(&path, original, folder);
    if let Some(picture) = entry.as_ref().and_then(Entry::read) {
        return Ok(finish(picture, scale));
    }
    let Decoded { picture, info } = content.decode(Scale::Shrink(Size::new(side, side)))?;
    let worth_keeping = info.size.longer_side() > side || info.kind == Kind::Video;
    if let Some(entry) = entry.filter(|_| worth_keeping) {
        // A full or read-only disk costs only the cache.
        let _ = entry.write(&picture, info.size);
    }
    Ok(finish(picture, scale))
}

fn finish(picture: Picture, scale: Scale) -> Decoded {
    Decoded { info: Info::still(picture.size), picture: picture.into_scaled(scale) }
}

struct Entry {
    folder: PathBuf,
    file: PathBuf,
    uri: String,
    original: Metadata,
}

impl Entry {
    fn of(path: &Path, original: Metadata, folder: &str) -> Option<Self> {
        let cache = files::user_folder("XDG_CACHE_HOME", ".cache")?.join("thumbnails");
        // Under sudo the home may be another user's, who could not then use what we made there.
        let home_owner = cache.ancestors().find_map(|folder| folder.metadata().ok())?.uid();
        let user = nix::unistd::geteuid().as_raw();
        if original.uid() != user || home_owner != user || path.starts_with(&cache) {
            return None;
        }
        let uri = format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED));
        let folder = cache.join(folder);
        let file = folder.join(format!("{:x}.png", md5::compute(&uri)));
        Some(Self { folder, file, uri, original })
    }

    fn read(&self) -> Option<Picture> {
        let notes = notes(&self.file)?;
        let note =
            |key: &str| notes.iter().find(|note| note.keyword == key).map(|note| &*note.text);
        let seconds = note("Thumb::MTime")?.split('.').next()?;
        let current = note("Thumb::URI")? == self.uri
            && seconds.parse() == Ok(self.original.mtime())
            && note("Thumb::Size").is_none_or(|size| size.parse() == Ok(self.original.len()));
        let file = files::open_regular(&self.file).ok().filter(|_| current)?.0;
        Some(Content::File(file).decode(Scale::Original).ok()?.picture)
    }

    fn write(&self, picture: &Picture, natural: Size) -> io::Result<()> {
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        // One write in 256, without a count that the short-lived workers would have to share.
        if md5::compute(&self.uri)[0] == 0 {
            prune(&self.folder)?;
        }
        let mut draft = tempfile::Builder::new().prefix("rushlight-").tempfile_in(&self.folder)?;
        let Size { width, height } = picture.size;
        let mut encoder = png::Encoder::new(BufWriter::new(&mut draft), width, height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        for (key, text) in [
            ("Thumb::URI", self.uri.clone()),
            ("Thumb::MTime", self.original.mtime().to_string()),
            ("Thumb::Size", self.original.len().to_string()),
            ("Thumb::Image::Width", natural.width.to_string()),
            ("Thumb::Image::Height", natural.height.to_string()),
            ("Software", SOFTWARE.to_owned()),
        ] {
            encoder.add_text_chunk(key.to_owned(), text)?;
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&picture.to_rgba())?;
        writer.finish()?;
        draft.persist(&self.file)?;
        Ok(())
    }
}

fn notes(thumbnail: &Path) -> Option<Vec<png::text_metadata::TEXtChunk>> {
    let file = files::open_regular(thumbnail).ok()?.0;
    let reader = png::Decoder::new(BufReader::new(file)).read_info().ok()?;
    Some(reader.info().uncompressed_latin1_text.clone())
}

/// Deletes our least recently used thumbnails, and nobody else's.
fn prune(folder: &Path) -> io::Result<()> {
    let describe = |entry: std::fs::DirEntry| {
        let metadata = entry.metadata().ok()?;
        Some((metadata.atime().max(metadata.mtime()), metadata.len(), entry.path()))
    };
    let mut thumbnails: Vec<_> = folder.read_dir()?.flatten().filter_map(describe).collect();
    let total =
        |thumbnails: &[(i64, u64, PathBuf)]| thumbnails.iter().map(|one| one.1).sum::<u64>();
    if total(&thumbnails) <= FOLDER_BYTES {
        return Ok(());
    }
    thumbnails.retain(|(_, _, path)| {
        notes(path).is_some_and(|notes| {
            notes.iter().any(|note| note.keyword == "Software" && note.text == SOFTWARE)
        })
    });
    thumbnails.sort();
    let mut left = total(&thumbnails);
    if left <= FOLDER_BYTES {
        return Ok(());
    }
    for (_, bytes, path) in thumbnails {
        if left <= FOLDER_BYTES / 4 * 3 {
            break;
        }
        let _ = std::fs::remove_file(path);
        left -= bytes;
    }
    Ok(())
}
