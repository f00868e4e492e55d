//! From a source to pixels. The file is opened here, and parsed in a sandbox.

pub(crate) mod codec;
mod heif;
mod jpeg_xl;
mod libtiff;
mod pdf;
pub(crate) mod raster;
pub(crate) mod sniff;
pub(crate) mod svg;
mod tiff_bit_order;
mod transfer;

use std::borrow::Cow;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::time::Duration;

use image::ImageFormat;

use self::codec::Codec;
use self::sniff::Format;
use crate::child::Timeout;
use crate::ffmpeg::Clip;
use crate::sandbox::{Calls, Isolated, isolated};
use crate::wire::Cue;
use crate::{Decoded, Error, Info, Kind, Options, Result, Scale, Source, files, icons, thumbnails};

/// Finds the kind and size of a source, from its header where the format allows. For video and
/// music this runs `ffprobe`.
pub fn probe(source: &Source) -> Result<Info> {
    let Some(content) = Content::of(source)? else {
        return decode(source, Scale::Original).map(|decoded| decoded.info);
    };
    match content.format()? {
        Format::Raster(format) => {
            let bytes = content.bytes()?;
            format.isolated(|| raster::probe(&bytes, format))
        }
        Format::Pdf => content.decode(Scale::Original).map(|page| page.info),
        Format::Svg => {
            let bytes = content.bytes()?;
            let fonts = svg::fonts_for(&bytes);
            isolated(|| Ok(Info::still(svg::Drawing::parse(&bytes, fonts)?.size())))
        }
        Format::Clip(demuxer) => {
            Ok(content.into_clip(demuxer, &[])?.probe(default_timeout())?.info)
        }
    }
}

/// Decodes a source and blocks until that is done. A hostile file can make this slow.
pub fn decode(source: &Source, scale: Scale) -> Result<Decoded> {
    match source {
        Source::Thumbnail(path) => thumbnails::load(path, scale),
        Source::Icon(name) => icons::load(name, scale),
        Source::Transfer(transfer) => transfer::decode(transfer, scale),
        _ => Content::of(source)?.ok_or_else(Error::unknown_format)?.decode(scale),
    }
}

/// Delivers the frames from `start` to the end of the animation, and then `Cue::End`. Any other
/// source counts as one frame.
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
        let info = format.isolated(|| raster::probe(&bytes, format))?;
        if info.kind == Kind::Animation {
            let mut decoder = Isolated::start::<Cue>(Calls::Computing, |answer| {
                let mut send = |cue| answer(Ok(cue)).map_err(Error::from);
                if let Err(error) = raster::animate(&bytes, format, info, scale, start, &mut send) {
                    let _ = answer(Err(error));
                }
            })?;
            loop {
                let cue = decoder.receive::<Cue>()?;
                let is_last = matches!(cue, Cue::End(_));
                deliver(cue)?;
                if is_last {
                    return Ok(());
                }
            }
        }
    }
    deliver(Cue::Frame(Duration::ZERO, decode(source, scale)?))?;
    deliver(Cue::End(Duration::ZERO))
}

fn default_timeout() -> Timeout<'static> {
    Timeout { time: Options::default().decode_time, wanted: &|| true }
}

pub(crate) enum Content<'a> {
    File(File),
    Bytes(&'a [u8]),
}

impl<'a> Content<'a> {
    /// Opens a source that is a file or the bytes of one. Thumbnails, icons and transfers give
    /// `None`.
    pub fn of(source: &'a Source) -> Result<Option<Self>> {
        Ok(match source {
            Source::Path(path) => Some(Self::File(files::open_regular(path)?.0)),
            Source::Chosen(path) => {
                // Asking for the metadata triggers any automounter on the path, which is wanted
                // when the user chose it.
                path.metadata()?;
                Some(Self::File(files::open_regular(path)?.0))
            }
            Source::FirstOf(paths) => {
                let found = paths.iter().find_map(|path| files::open_regular(path).ok());
                Some(Self::File(found.ok_or(io::Error::from(io::ErrorKind::NotFound))?.0))
            }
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
        environment: &[(OsString, OsString)],
    ) -> Result<Clip> {
        Ok(Clip::new(self.into_file()?, demuxer, environment))
    }

    fn into_file(self) -> Result<File> {
        Ok(match self {
            Self::File(file) => file,
            Self::Bytes(bytes) => files::in_memory(bytes)?,
        })
    }

    pub fn decode(self, scale: Scale) -> Result<Decoded> {
        match self.format()? {
            Format::Raster(format) => {
                let bytes = self.bytes()?;
                format.isolated(|| raster::decode(&bytes, format, scale))
            }
            Format::Pdf => {
                let page = pdf::first_page(&self.into_file()?, default_timeout())?;
                isolated(|| raster::decode(&page, Codec::Image(ImageFormat::Pnm), scale))
            }
            Format::Svg => {
                let bytes = self.bytes()?;
                let fonts = svg::fonts_for(&bytes);
                isolated(|| svg::Drawing::parse(&bytes, fonts)?.render(scale))
            }
            Format::Clip(demuxer) => {
                let clip = self.into_clip(demuxer, &[])?;
                clip.poster(&clip.probe(default_timeout())?, scale, default_timeout())
            }
        }
    }
}
