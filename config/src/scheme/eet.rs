//! Terminology's compiled colour schemes, and the colours of its Edje themes. Both are Eet files.
//!
//! A file has a directory of entries and a dictionary of strings. An entry is nested chunks, each
//! with a kind, a length, the number of its name in the dictionary, and its data.

use std::io::Read;

use flate2::read::ZlibDecoder;

use super::{HUES, Scheme};
use crate::{Error, Rgb};

const MAGIC: [u8; 4] = [0x1e, 0xe7, 0x0f, 0x42];
const HEADER_BYTES: usize = 12;
const ENTRY_BYTES: usize = 24;
const STRING_BYTES: usize = 20;
const MAX_UNPACKED_BYTES: u64 = 4 << 20;
const THEME_ENTRY: &[u8] = b"edje/file";

pub(super) fn is_eet(head: &[u8]) -> bool {
    head.starts_with(&MAGIC)
}

#[derive(Clone, Copy)]
struct Eet<'a>(&'a [u8]);

impl<'a> Eet<'a> {
    fn number(self, at: usize) -> Option<usize> {
        Some(u32::from_be_bytes(*self.0.get(at..)?.first_chunk()?) as usize)
    }

    /// The bytes whose offset and length stand at `at`.
    fn part(self, at: usize) -> Option<&'a [u8]> {
        self.0.get(self.number(at)?..)?.get(..self.number(at + 4)?)
    }

    /// The entry of that name, or else the first.
    fn entry(self, name: &[u8]) -> Option<Vec<u8>> {
        let count = self.number(4)?.min(self.0.len() / ENTRY_BYTES);
        let is_named =
            |&at: &usize| self.part(at + 12).is_some_and(|it| it.strip_suffix(b"\0") == Some(name));
        let mut entries = (0..count).map(|index| HEADER_BYTES + index * ENTRY_BYTES);
        let at = entries.find(is_named).unwrap_or(HEADER_BYTES);
        let stored = self.part(at)?;
        if self.number(at + 20)? & 1 == 0 {
            return Some(stored.to_vec());
        }
        let mut unpacked = Vec::new();
        ZlibDecoder::new(stored).take(MAX_UNPACKED_BYTES).read_to_end(&mut unpacked).ok()?;
        Some(unpacked)
    }

    fn string(self, number: &[u8]) -> Option<&'a str> {
        let index = u32::from_le_bytes(*number.first_chunk()?) as usize;
        let dictionary = self.number(4)?.checked_mul(ENTRY_BYTES)?.checked_add(HEADER_BYTES)?;
        let at = index.checked_mul(STRING_BYTES)?.checked_add(dictionary)?.checked_add(4)?;
        str::from_utf8(self.part(at)?.strip_suffix(b"\0")?).ok()
    }
}

#[derive(Clone, Copy)]
struct Chunk<'a> {
    file: Eet<'a>,
    name: &'a str,
    data: &'a [u8],
}

impl<'a> Chunk<'a> {
    fn children(self) -> impl Iterator<Item = Self> {
        let mut rest = self.data;
        std::iter::from_fn(move || {
            let (length, after) = rest.strip_prefix(b"CHK")?.get(1..)?.split_first_chunk()?;
            let (body, next) = after.split_at_checked(u32::from_le_bytes(*length) as usize)?;
            rest = next;
            Some(Self { name: self.file.string(body)?, data: &body[4..], ..self })
        })
    }

    fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name == name)
    }

    fn text(self, name: &str) -> Option<&'a str> {
        self.file.string(self.child(name)?.data)
    }

    /// The fields that are structures. Each is wrapped in a chunk with the name of its type.
    fn structures(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |it| it.name == name).filter_map(|it| it.children().next())
    }

    /// As it looks over `behind`.
    fn color(self, behind: Rgb) -> Option<Rgb> {
        let [r, g, b, a] = ["r", "g", "b", "a"].map(|it| self.child(it)?.data.first().copied());
        Some(behind.mix(Rgb::new(r?, g?, b?), f32::from(a?) / 255.0))
    }
}

pub(super) fn read(bytes: &[u8], name: String) -> Result<Scheme, Error> {
    let file = Eet(bytes);
    let entry =
        file.entry(THEME_ENTRY).ok_or_else(|| Error::new("it is damaged, or packed with LZ4"))?;
    let root = Chunk { file, name: "", data: &entry }.children().next();
    let scheme = root.and_then(|root| match root.name {
        "Color_Scheme" => from_scheme(root, name),
        "Edje_File" => from_theme(root, name),
        _ => None,
    });
    scheme.ok_or_else(|| Error::new("it is neither a colour scheme nor a theme of Terminology's"))
}

fn from_scheme(root: Chunk<'_>, name: String) -> Option<Scheme> {
    let background = root.structures("bg").next()?.color(Rgb::new(0, 0, 0))?;
    let color = |block: Chunk<'_>, name: &str| block.structures(name).next()?.color(background);
    let blocks = [root.structures("Normal").next()?, root.structures("Bright").next()?];
    let mut ansi = [background; 16];
    for (index, slot) in ansi.iter_mut().enumerate() {
        *slot = color(blocks[index / 8], HUES[index % 8])?;
    }
    let accent = color(root, "main")?;
    let credit = |name| root.text(name).unwrap_or_default().replace(char::is_control, "");
    Some(Scheme {
        author: credit("md.author"),
        license: credit("md.license"),
        website: credit("md.website"),
        ..Scheme::new(name, color(blocks[0], "def")?, background, accent, ansi)
    })
}

/// A theme changes some of Terminology's own colours, through classes: `c0` is the text, `c1` to
/// `c8` and `c13` to `c20` are the palette, and `C0` to `C15` stand in where those are missing.
fn from_theme(root: Chunk<'_>, name: String) -> Option<Scheme> {
    let usual = super::builtin::all().find(|it| it.name == "Terminology")?.to_scheme();
    let class = |name: &str, behind| {
        root.structures("color_classes").find(|it| it.text("name") == Some(name))?.color(behind)
    };
    let background = class("BG", usual.background).unwrap_or(usual.background);
    let accent = class("CURSOR", background).unwrap_or(usual.accent);
    let ansi = std::array::from_fn(|index| {
        let names = [format!("c{}", 1 + index % 8 + index / 8 * 12), format!("C{index}")];
        names.iter().find_map(|name| class(name, background)).unwrap_or(usual.ansi[index])
    });
    let foreground = class("c0", background).unwrap_or(usual.foreground);
    let Scheme { author, license, website, .. } = usual;
    Some(Scheme {
        author,
        license,
        website,
        ..Scheme::new(name, foreground, background, accent, ansi)
    })
}
