//! Telling formats by their first bytes.

use std::io::Read;

use flate2::read::GzDecoder;
use image::ImageFormat;

use super::codec::Codec;
use crate::{Error, ErrorKind, Result};

/// How many bytes are examined. It leaves room for the comments and declarations that may come
/// before an SVG's root element.
pub const HEAD: usize = 16 << 10;
pub const GZIP: &[u8] = b"\x1f\x8b";

#[derive(Clone, Copy)]
pub enum Format {
    Raster(Codec),
    Pdf,
    Svg,
    /// Video or music, with the only demuxer that ffmpeg may use on it.
    Clip(&'static str),
}

pub fn format(head: &[u8]) -> Result<Format> {
    if head.is_empty() {
        return Err(Error::new(ErrorKind::UnknownFormat, "The file is empty"));
    }
    if is_eet(head) {
        let message = "An Edje file shows only by its path, in Rushlight or Terminology";
        return Err(Error::new(ErrorKind::Edje, message));
    }
    // The order matters: an MP4 can begin as an ICO does, and the signature of a transport stream
    // matches by chance most easily.
    let known = container(head).map(Format::Clip).or_else(|| raster(head).map(Format::Raster));
    known
        .or_else(|| is_svg(head).then_some(Format::Svg))
        .or_else(|| head.starts_with(b"%PDF-").then_some(Format::Pdf))
        .or_else(|| bare_stream(head).map(Format::Clip))
        .or_else(|| is_tga(head).then_some(Format::Raster(Codec::Image(ImageFormat::Tga))))
        .ok_or_else(Error::unknown_format)
}

/// The length of the ID3 tag at the start of a music file, if it has one.
pub fn tag_length(head: &[u8]) -> Option<usize> {
    let &[b'I', b'D', b'3', 2..=4, _, flags, a, b, c, d, ..] = head else { return None };
    let body = [a, b, c, d].iter().fold(0, |sum, &digit| sum << 7 | usize::from(digit & 0x7f));
    let footer = if flags & 0x10 == 0 { 0 } else { 10 };
    Some(10 + body + footer)
}

pub fn format_after_tag(head: &[u8]) -> Format {
    let demuxer = container(head).or_else(|| bare_stream(head));
    Format::Clip(demuxer.filter(|name| ["aac", "flac"].contains(name)).unwrap_or("mp3"))
}

/// Whether this is Eet, the container of Edje files and of EFL's data files, in either of its
/// versions.
pub fn is_eet(head: &[u8]) -> bool {
    has(head, 0, &[b"\x1e\xe7\x0f\x42", b"\x1e\xe7\xff\x00"])
}

fn has(head: &[u8], offset: usize, signatures: &[&[u8]]) -> bool {
    head.get(offset..).is_some_and(|rest| signatures.iter().any(|magic| rest.starts_with(magic)))
}

fn heif(head: &[u8]) -> Option<Codec> {
    match head.get(4..12)? {
        b"ftypavif" => Some(Codec::Heif("AVIF")),
        b"ftypheic" | b"ftypheix" | b"ftypheim" | b"ftypheis" | b"ftypmif1" | b"ftypmif3" => {
            Some(Codec::Heif("HEIC"))
        }
        _ => None,
    }
}

/// TGA has no signature, so its header must make sense.
fn is_tga(head: &[u8]) -> bool {
    let Some(header) = head.first_chunk::<18>() else { return false };
    let has_size = header[12..14] != [0, 0] && header[14..16] != [0, 0];
    let (has_palette, kind, depth) = (header[1], header[2], header[16]);
    has_size
        && header[17] < 0x40
        && matches!(
            (has_palette, kind, depth),
            (1, 1 | 9, 8 | 16) | (0 | 1, 2 | 10, 15 | 16 | 24 | 32) | (0, 3 | 11, 8 | 16)
        )
}

fn raster(head: &[u8]) -> Option<Codec> {
    if has(head, 0, &[b"\xff\x0a", b"\0\0\0\x0cJXL \r\n\x87\n"]) {
        return Some(Codec::JpegXl);
    }
    if head.starts_with(b"/* XPM */") {
        return Some(Codec::Xpm);
    }
    heif(head).or_else(|| image_format(head).map(Codec::Image))
}

fn image_format(head: &[u8]) -> Option<ImageFormat> {
    Some(match head {
        [b'q', b'o', b'i', b'f', ..] => ImageFormat::Qoi,
        [0x89, b'P', b'N', b'G', ..] => ImageFormat::Png,
        [0xff, 0xd8, 0xff, ..] => ImageFormat::Jpeg,
        _ if has(head, 0, &[b"GIF87a", b"GIF89a"]) => ImageFormat::Gif,
        _ if has(head, 0, &[b"RIFF"]) && has(head, 8, &[b"WEBP"]) => ImageFormat::WebP,
        _ if has(head, 0, &[b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]) => ImageFormat::Tiff,
        [b'B', b'M', ..] if has(head, 15, &[b"\0\0\0"]) => ImageFormat::Bmp,
        [0, 0, 1, 0, 1..=255, 0, ..] => ImageFormat::Ico,
        [b'P', b'7', b'\n', ..] => ImageFormat::Pnm,
        [b'P', b'1'..=b'6', space, rest @ ..]
            if space.is_ascii_whitespace()
                && matches!(rest.trim_ascii_start(), [b'#' | b'0'..=b'9', ..]) =>
        {
            ImageFormat::Pnm
        }
        _ => return None,
    })
}

/// The name of ffmpeg's demuxer for a container. Only self-contained formats are listed, so that no
/// file can make ffmpeg open another file or a host.
fn container(head: &[u8]) -> Option<&'static str> {
    let at = |offset, signatures: &[&[u8]]| has(head, offset, signatures);
    let still_image = heif(head).is_some();
    let atom = at(4, &[b"ftyp", b"moov", b"mdat", b"wide", b"free", b"skip"]);
    Some(match head {
        [0, ..] if atom && !still_image => "mov",
        [0x1a, 0x45, 0xdf, 0xa3, ..] => "matroska",
        [0x30, 0x26, 0xb2, 0x75, ..] => "asf",
        [0, 0, 1, 0xba, ..] => "mpeg",
        _ if at(4, &[b"moov", b"mdat"]) => "mov",
        _ if at(0, &[b"RIFF"]) && at(8, &[b"AVI "]) => "avi",
        _ if at(0, &[b"RIFF", b"RF64"]) && at(8, &[b"WAVE"]) => "wav",
        _ if at(0, &[b"FORM"]) && at(8, &[b"AIFF", b"AIFC"]) => "aiff",
        _ if at(0, &[b"OggS"]) => "ogg",
        _ if at(0, &[b"fLaC"]) => "flac",
        _ if at(0, &[b"FLV\x01"]) => "flv",
        _ if at(0, &[b"wvpk"]) => "wv",
        _ => return None,
    })
}

fn bare_stream(head: &[u8]) -> Option<&'static str> {
    let packets = |first: usize, length: usize| {
        (0..5).all(|packet| head.get(first + packet * length) == Some(&0x47))
    };
    match head {
        [0xff, second, ..] if second & 0xf6 == 0xf0 => Some("aac"),
        // Layers II and III only, as layer I begins like text in UTF-16.
        [0xff, second, ..] if matches!(second & 0xe6, 0xe2 | 0xe4) => Some("mp3"),
        _ if packets(0, 188) || packets(4, 192) => Some("mpegts"),
        _ => None,
    }
}

fn is_svg(head: &[u8]) -> bool {
    let mut text = Vec::new();
    if head.starts_with(GZIP) {
        // Unpacking fails because only the head is here, but what comes out before that is enough.
        let _ = GzDecoder::new(head).take(HEAD as u64).read_to_end(&mut text);
    } else {
        text.extend(head);
    }
    // Keeping only ASCII leaves the markup readable, whatever the encoding.
    text.retain(|byte| (1..0x80).contains(byte));
    let text = String::from_utf8_lossy(&text);
    let mut rest = text.trim_start();
    while let Some(tag) = rest.strip_prefix('<') {
        let end = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => "-->",
            [b'?', ..] => "?>",
            [b'!', ..] => return tag.split_whitespace().nth(1).is_some_and(names_svg),
            _ => return names_svg(tag),
        };
        rest = tag.split_once(end).map_or("", |(_, after)| after.trim_start());
    }
    false
}

fn names_svg(tag: &str) -> bool {
    let name = tag.split([' ', '\t', '\r', '\n', '>', '/', '[']).next().unwrap_or_default();
    name == "svg" || name.ends_with(":svg")
}
