//! The formats that are made of pixels.

use std::io::Cursor;
use std::time::Duration;

use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;
use image::codecs::webp::WebPDecoder;
use image::metadata::Orientation;
use image::{AnimationDecoder, DynamicImage, Frames, ImageError, ImageFormat, ImageResult};

use super::codec::{Codec, Opened};
use super::jpeg_xl;
use crate::wire::Cue;
use crate::{Decoded, Error, ErrorKind, Info, Kind, Picture, Result, Scale, Size, limits};

pub fn probe(bytes: &[u8], format: Codec) -> Result<Info> {
    open(bytes, format).map(|(_, info)| info)
}

pub fn decode(bytes: &[u8], format: Codec, scale: Scale) -> Result<Decoded> {
    let (Opened { size, orientation, decode }, info) = open(bytes, format)?;
    if format == Codec::Image(ImageFormat::Jpeg) && !jpeg_is_whole(bytes) {
        return Err(Error::damaged("JPEG"));
    }
    let image = decode().map_err(|cause| explain(cause, format))?;
    let (channels, mut samples) = match image {
        DynamicImage::ImageLuma8(buffer) => (1, buffer.into_raw()),
        DynamicImage::ImageLumaA8(buffer) => (2, buffer.into_raw()),
        DynamicImage::ImageRgb8(buffer) => (3, buffer.into_raw()),
        other => (4, other.into_rgba8().into_raw()),
    };
    if format == Codec::Image(ImageFormat::Tga) && channels == 4 {
        ignore_unused_alpha(samples.as_chunks_mut().0);
    }
    let picture = Picture::from_samples(size, channels, &samples);
    drop(samples);
    // The picture is rotated after scaling, when there are fewest pixels to move.
    let scale = if swaps_sides(orientation) { sideways(scale) } else { scale };
    Ok(Decoded { picture: upright(picture.into_scaled(scale), orientation), info })
}

/// Programs pad a TGA's pixels to 32 bits with zeros, and its header does not reliably say so.
fn ignore_unused_alpha(pixels: &mut [[u8; 4]]) {
    if pixels.iter().all(|pixel| pixel[3] == 0) {
        pixels.iter_mut().for_each(|pixel| pixel[3] = 255);
    }
}

pub fn animate(
    bytes: &[u8],
    format: Codec,
    info: Info,
    scale: Scale,
    start: Duration,
    deliver: &mut dyn FnMut(Cue) -> Result<()>,
) -> Result<()> {
    let frames = frames(bytes, format).map_err(|cause| explain(cause, format))?;
    let mut at = Duration::ZERO;
    // A truncated animation plays up to its last whole frame.
    for frame in frames.into_iter().flatten().map_while(ImageResult::ok) {
        let delay = match Duration::from(frame.delay()) {
            // Browsers treat such a short delay as a tenth of a second, and files rely on that.
            delay if delay <= Duration::from_millis(10) => Duration::from_millis(100),
            delay => delay,
        };
        if at + delay > start {
            let buffer = frame.buffer();
            let size = Size::new(buffer.width(), buffer.height());
            let picture =
                Picture::from_samples(size, 4, buffer).into_scaled(scale.for_frames(size));
            deliver(Cue::Frame(at, Decoded { picture, info }))?;
        }
        at += delay;
    }
    if at.is_zero() { Err(Error::damaged(format.name())) } else { deliver(Cue::End(at)) }
}

fn open(bytes: &[u8], format: Codec) -> Result<(Opened<'_>, Info)> {
    let mut opened = format.open(bytes).map_err(|cause| explain(cause, format))?;
    limits::check_size(opened.size, limits::SOURCE_PIXELS)?;
    let frames = frames(bytes, format).ok().flatten();
    let animated = frames.is_some_and(|it| it.take(2).map_while(ImageResult::ok).count() == 2);
    if animated {
        opened.orientation = Orientation::NoTransforms;
    }
    let size = if swaps_sides(opened.orientation) { turn(opened.size) } else { opened.size };
    let kind = if animated { Kind::Animation } else { Kind::Still };
    Ok((opened, Info { kind, size, duration: None }))
}

fn frames(bytes: &[u8], format: Codec) -> ImageResult<Option<Frames<'_>>> {
    let reader = Cursor::new(bytes);
    Ok(match format {
        Codec::Image(ImageFormat::Gif) => Some(GifDecoder::new(reader)?.into_frames()),
        Codec::Image(ImageFormat::WebP) => {
            let mut decoder = WebPDecoder::new(reader)?;
            let animated = decoder.has_animation();
            if animated {
                decoder.set_background_color(image::Rgba([0; 4]))?;
            }
            animated.then(|| decoder.into_frames())
        }
        Codec::Image(ImageFormat::Png) => {
            let decoder = PngDecoder::new(reader)?;
            if decoder.is_apng()? { Some(decoder.apng()?.into_frames()) } else { None }
        }
        Codec::JpegXl => jpeg_xl::frames(bytes)?,
        _ => None,
    })
}

fn explain(cause: ImageError, format: Codec) -> Error {
    let name = format.name();
    match cause {
        ImageError::Limits(_) => Error::new(ErrorKind::TooLarge, format!("Too large a {name}")),
        ImageError::Unsupported(_) => {
            Error::new(ErrorKind::UnknownFormat, format!("This kind of {name} is not supported"))
        }
        _ => Error::damaged(name),
    }
}

/// The decoder makes up the rest of a JPEG that was cut off, so look for its end marker. Segments
/// are stepped over, because an embedded preview has an end marker too.
fn jpeg_is_whole(bytes: &[u8]) -> bool {
    let mut rest = &bytes[2..];
    loop {
        rest = match rest {
            [0xff, 0xda, scans @ ..] => {
                return scans.windows(2).rev().any(|two| two == [0xff, 0xd9]);
            }
            [0xff, 0xc0..=0xfe, high, low, ..] => {
                let length = usize::from(u16::from_be_bytes([*high, *low]));
                rest.get(2 + length..).unwrap_or_default()
            }
            [_, after_padding @ ..] => after_padding,
            [] => return false,
        };
    }
}

fn swaps_sides(orientation: Orientation) -> bool {
    orientation.to_exif() >= 5
}

fn turn(size: Size) -> Size {
    Size::new(size.height, size.width)
}

fn sideways(scale: Scale) -> Scale {
    match scale {
        Scale::Original => Scale::Original,
        Scale::Stretch(size) => Scale::Stretch(turn(size)),
        Scale::Fit(size) => Scale::Fit(turn(size)),
        Scale::Shrink(size) => Scale::Shrink(turn(size)),
        Scale::Fill(size) => Scale::Fill(turn(size)),
    }
}

fn upright(picture: Picture, orientation: Orientation) -> Picture {
    let exif = orientation.to_exif();
    if exif == 1 {
        return picture;
    }
    let Size { width, height } = picture.size;
    let swap = swaps_sides(orientation);
    let size = if swap { turn(picture.size) } else { picture.size };
    let from_right = matches!(exif, 2 | 3 | 7 | 8);
    let from_bottom = matches!(exif, 3 | 4 | 6 | 7);
    let mut pixels = Vec::with_capacity(picture.pixels.len());
    for row in 0..size.height {
        pixels.extend((0..size.width).map(|column| {
            let (x, y) = if swap { (row, column) } else { (column, row) };
            let x = if from_right { width - 1 - x } else { x };
            let y = if from_bottom { height - 1 - y } else { y };
            picture.pixels[(y * width + x) as usize]
        }));
    }
    Picture { size, pixels }
}
