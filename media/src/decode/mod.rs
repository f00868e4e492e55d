//! From a source to pixels, in the calling process.

mod raster;
pub(crate) mod sniff;
pub(crate) mod svg;
mod transfer;

use std::borrow::Cow;
use std::fs::File;
use std::time::Duration;

use self::sniff::Format;
use crate::child::Patience;
use crate::error::Result;
use crate::ffmpeg::Clip;
use crate::wire::Cue;
use crate::{Decoded, Error, Info, Kind, Options, Scale, Source, files, icons, thumbnails};

/// The kind and size of a source, from its header where the format allows. Video and music take a
/// run of `ffprobe`.
pub fn probe(source: &Source) -> std::result::Result<Info, Error> {
    let Some(content) = Content::of(source)? else {
        return decode(source, Scale::Original).map(|decoded| decoded.info);
    };
    match content.format()? {
        Format::Raster(format) => raster::probe(&content.bytes()?, format),
        Format::Svg => Ok(Info::still(svg::Drawing::parse(&content.bytes()?)?.size())),
        Format::Clip(demuxer) => Ok(content.into_clip(demuxer, &[])?.probe(unhurried())?.info),
    }
}

/// Decodes here and now. A hostile file can make this slow, or make it panic.
pub fn decode(source: &Source, scale: Scale) -> std::result::Result<Decoded, Error> {
    match source {
        Source::Path(path) => Content::File(files::open_regular(path)?.0).decode(scale),
        Source::Bytes(bytes) => Content::Bytes(bytes).decode(scale),
        Source::Thumbnail(path) => thumbnails::load(path, scale),
        Source::Icon(name) => icons::load(name, scale),
        Source::Transfer(transfer) => transfer::decode(transfer, scale),
    }
}

/// Delivers one round of frames from `start` on, and its end. Anything but an animation is one frame.
pub(crate) fn animate(
    source: &Source,
    scale: Scale,
    start: Duration,
    deliver: &mut dyn FnMut(Cue) -> Result<()>,
) -> Result<()> {
    if let Some(content) = Content::of(source)?
        && let Format::Raster(format) = content.format()?
    {
        let bytes = content.bytes()?;
        let info = raster::probe(&bytes, format)?;
        if info.kind == Kind::Animation {
            return raster::animate(&bytes, format, info, scale, start, deliver);
        }
    }
    deliver(Cue::Frame(Duration::ZERO, decode(source, scale)?))?;
    deliver(Cue::End(Duration::ZERO))
}

fn unhurried() -> Patience<'static> {
    Patience { time: Options::default().decode_time, wanted: &|| true }
}

pub(crate) enum Content<'a> {
    File(File),
    Bytes(&'a [u8]),
}

impl<'a> Content<'a> {
    /// For the sources that are plainly a file.
    pub fn of(source: &'a Source) -> Result<Option<Self>> {
        Ok(match source {
            Source::Path(path) => Some(Self::File(files::open_regular(path)?.0)),
            Source::Bytes(bytes) => Some(Self::Bytes(bytes)),
            _ => None,
        })
    }

    pub fn format(&self) -> Result<Format> {
        let head = self.head_at(0)?;
        match sniff::tag_length(&head) {
            Some(length) => Ok(sniff::format_after_tag(&self.head_at(length)?)),
            None => sniff::format(&head),
        }
    }

    fn head_at(&self, offset: usize) -> Result<Vec<u8>> {
        match self {
            Self::File(file) => files::read_part(file, offset as u64, sniff::HEAD as u64),
            Self::Bytes(bytes) => {
                Ok(bytes.iter().skip(offset).take(sniff::HEAD).copied().collect())
            }
        }
    }

    fn bytes(&self) -> Result<Cow<'a, [u8]>> {
        match self {
            Self::File(file) => files::read_part(file, 0, u64::MAX).map(Cow::Owned),
            Self::Bytes(bytes) => Ok(Cow::Borrowed(bytes)),
        }
    }

    pub fn into_clip(
        self,
        demuxer: &'static str,
        environment: &[(std::ffi::OsString, std::ffi::OsString)],
    ) -> Result<Clip> {
        let file = match self {
            Self::File(file) => file,
            Self::Bytes(bytes) => files::in_memory(bytes)?,
        };
        Ok(Clip { file, demuxer, environment: environment.to_vec() })
    }

    pub fn decode(self, scale: Scale) -> Result<Decoded> {
        match self.format()? {
            Format::Raster(format) => raster::decode(&self.bytes()?, format, scale),
            Format::Svg => svg::Drawing::parse(&self.bytes()?)?.render(scale),
            Format::Clip(demuxer) => {
                let clip = self.into_clip(demuxer, &[])?;
                clip.poster(&clip.probe(unhurried())?, scale, unhurried())
            }
        }
    }
}
