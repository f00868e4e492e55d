//! Reading small text files, however an editor encoded them.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::Error;

/// The largest settings, layout or colour scheme file that is read.
pub const MAX_FILE_BYTES: usize = 256 * 1024;
const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Clone, Copy, Default, PartialEq)]
enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
}

/// A file's text with LF line ends, and what it takes to write it back as it was.
#[derive(Default)]
pub struct TextFile {
    path: PathBuf,
    text: String,
    encoding: Encoding,
    byte_order_mark: bool,
    crlf: bool,
}

impl TextFile {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::from_bytes(&read_bytes(path)?, path)
    }

    pub(crate) fn from_bytes(bytes: &[u8], path: &Path) -> Result<Self, Error> {
        Self::decode_with(bytes, path, decode_utf8)
    }

    /// Reads a file in an old format, in which bytes that are not UTF-8 are taken as Latin-1.
    pub fn read_legacy(path: &Path) -> Result<Self, Error> {
        Self::decode_with(&read_bytes(path)?, path, |bytes, _| Ok(decode_legacy(bytes)))
    }

    /// Reads a file, replacing each byte that is not UTF-8 with U+FFFD.
    pub(crate) fn read_lossy(path: &Path) -> Result<Self, Error> {
        Self::decode_with(&read_bytes(path)?, path, |bytes, _| {
            Ok(String::from_utf8_lossy(bytes).into_owned())
        })
    }

    fn decode_with(
        bytes: &[u8],
        path: &Path,
        decode: fn(&[u8], &Path) -> Result<String, Error>,
    ) -> Result<Self, Error> {
        // Our files all begin with ASCII, so UTF-16 can be recognized even without a byte order
        // mark.
        let encoding = match bytes[..] {
            [0xff, 0xfe, ..] | [_, 0, ..] => Encoding::Utf16Le,
            [0xfe, 0xff, ..] | [0, ..] => Encoding::Utf16Be,
            _ => Encoding::Utf8,
        };
        let text = match encoding {
            Encoding::Utf8 => decode(bytes, path)?,
            _ => decode_utf16(bytes, encoding == Encoding::Utf16Be)
                .ok_or_else(|| not_text("this is damaged UTF-16, or not text").in_file(path))?,
        };
        if text.contains('\0') {
            return Err(not_text("it holds NUL bytes, so it is UTF-32 or not text").in_file(path));
        }
        Ok(Self {
            path: path.to_owned(),
            encoding,
            byte_order_mark: text.starts_with(BYTE_ORDER_MARK),
            crlf: text.contains("\r\n"),
            text: unify_line_ends(text.trim_start_matches(BYTE_ORDER_MARK)),
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Replaces the text, and keeps the way in which it is encoded.
    pub(crate) fn set_text(&mut self, text: String) {
        self.text = text;
    }

    /// Turns part of the text into spaces, so that the rest keeps its offsets and its lines.
    pub(crate) fn blank(&mut self, range: Range<usize>) {
        let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
        let blanks: String = self.text[range.clone()].bytes().map(blank).collect();
        self.text.replace_range(range, &blanks);
    }

    /// An error that names the file, and the line that holds the byte at `offset`.
    pub(crate) fn fault_at(&self, offset: usize, cause: impl Display) -> Error {
        Error::new(cause).at_line(&self.path, self.line_at(offset))
    }

    /// The number, from 1, of the line that holds the byte at `offset`.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
    }

    /// Encodes the text with the encoding and line ends that the file had.
    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut text = self.text.replace('\n', if self.crlf { "\r\n" } else { "\n" });
        if self.byte_order_mark {
            text.insert(0, BYTE_ORDER_MARK);
        }
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn not_text(cause: &str) -> Error {
    Error::new(format!("{cause}; save the file as UTF-8"))
}

fn decode_utf8(bytes: &[u8], path: &Path) -> Result<String, Error> {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Ok(String::new()) };
    let Some(byte) = chunk.invalid().first() else { return Ok(chunk.valid().to_owned()) };
    // A file does not say which legacy code page it uses, and a guess could change a name.
    let cause = format!("byte {byte:#04x} is not UTF-8, perhaps Latin-1 or another code page");
    Err(not_text(&cause).at_line(path, unify_line_ends(chunk.valid()).split('\n').count()))
}

/// Decodes text as UTF-8, taking any byte that is not valid there as Latin-1.
pub fn decode_legacy(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|it| it.valid().chars().chain(it.invalid().iter().map(|&byte| byte.into())))
        .collect()
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let read = read_start(path, MAX_FILE_BYTES as u64 + 1);
    let whole = read.and_then(|bytes| check_size(&bytes).map(|()| bytes));
    whole.map_err(|cause| Error::new(format!("cannot read: {cause}")).in_file(path))
}

/// Reads up to `most` bytes of a regular file.
pub fn read_start(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    // Checked first, because merely opening a pipe or a device can block.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Fails if `bytes` is longer than [`MAX_FILE_BYTES`].
pub fn check_size(bytes: &[u8]) -> io::Result<()> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(io::Error::other(format!("it is larger than {} KiB", MAX_FILE_BYTES / 1024)));
    }
    Ok(())
}
