//! Terminology's inline media: a block is announced, and later characters become its cells.

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use rushlight_base::Source;
use serde::{Deserialize, Serialize};

use super::Placer;
use super::placer::Beneath;
use crate::fields::parse_number;
use crate::grid::ErasedBy;
use crate::links::MAX_LINK_BYTES;
use crate::{Layout, Material, Modes, Placement, Slice};

/// Blocks that wait for their cells. Past this the oldest is forgotten.
pub const MAX_WAITING_BLOCKS: usize = 256;
const MAX_BLOCK_CELLS: u32 = 511;

/// What the escape that announces a block says.
struct Announcement {
    /// The character that stands for the block's cells.
    character: u8,
    columns: u32,
    rows: u32,
    layout: Layout,
    link: Option<OsString>,
    material: Material,
}

// Checkpoints hold this type as it is.
#[derive(Clone, Serialize, Deserialize)]
struct Block {
    character: u8,
    key: u32,
    columns: u32,
    cells: u32,
    filled: u32,
}

#[derive(Default, Clone, Serialize, Deserialize)]
pub(crate) struct WaitingBlocks(VecDeque<Block>);

impl WaitingBlocks {
    pub(super) fn keys(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|block| block.key)
    }

    fn add(&mut self, block: Block) {
        // One that was begun and not finished is from a program that was interrupted.
        self.0.retain(|old| old.character != block.character || old.filled == 0);
        if self.0.len() == MAX_WAITING_BLOCKS {
            self.0.pop_front();
        }
        self.0.push_back(block);
    }

    /// The key and the place within the block of the cell that `character` stands for.
    fn next_cell(&mut self, character: u8) -> Option<(u32, (u16, u16))> {
        let index = self.0.iter().position(|block| block.character == character)?;
        let block = &mut self.0[index];
        let x = block.filled % block.columns;
        let y = block.filled / block.columns;
        let key = block.key;
        block.filled += 1;
        if block.filled == block.cells {
            self.0.remove(index);
        }
        Some((key, (x as u16, y as u16)))
    }

    /// Whether output could have left them so.
    pub(super) fn are_valid(&self) -> bool {
        let is_valid =
            |it: &Block| (1..=MAX_BLOCK_CELLS).contains(&it.columns) && it.filled < it.cells;
        self.0.len() <= MAX_WAITING_BLOCKS && self.0.iter().all(is_valid)
    }
}

impl Placer<'_> {
    /// The commands that start with `i`.
    pub(crate) fn block_command(&mut self, letter: u8, rest: &[u8]) {
        if let b'b' | b'e' = letter {
            self.screen.set_mode(Modes::BLOCK_CELLS, letter == b'b');
        } else if let Some(announcement) = parse_block(letter, rest) {
            self.add_block(announcement);
        }
    }

    fn add_block(&mut self, announcement: Announcement) {
        let Announcement { character, columns, rows, layout, link, material } = announcement;
        let cell = self.screen.size().cell;
        let text_bytes = material.text_bytes();
        #[cfg(feature = "edje")]
        let channel = super::edje::channel(&material);
        let picture = self.new_picture(material);
        let placement = Placement { picture, columns, rows, cell, layout, z: 0, link };
        #[cfg(feature = "edje")]
        if let Some(channel) = channel {
            super::edje::announce_object(channel, &placement, self.outbox);
        }
        let key = self.add_placement(placement, None, text_bytes);
        self.laid.blocks.add(Block { character, key, columns, cells: columns * rows, filled: 0 });
    }

    /// Returns false if no block waits for this character.
    pub(crate) fn print_block_cell(&mut self, character: u8) -> bool {
        let Some((key, offset)) = self.laid.blocks.next_cell(character) else { return false };
        if self.screen.make_room(false).is_some() {
            let column = self.screen.cursor().column as u16;
            let slice = Slice { key, column, width: 1, offset, erased_by: ErasedBy::AnyChange };
            self.lay_slice(slice, Beneath::Erased);
            self.screen.pass_over(1);
        }
        true
    }
}

/// The replace character, then `COLUMNS;ROWS;`, perhaps a link and a line end, and the source.
fn parse_block(letter: u8, text: &[u8]) -> Option<Announcement> {
    let (&character, text) = text.split_first()?;
    let mut fields = text.splitn(3, |&byte| byte == b';');
    let mut length = || parse_number(fields.next()?).filter(|n| (1..=MAX_BLOCK_CELLS).contains(n));
    let columns = length()?;
    let rows = length()?;
    let text = fields.next()?;
    let mut lines = text
        .splitn(2, |&byte| byte == b'\n')
        .map(|line| OsStr::from_bytes(line.strip_suffix(b"\r").unwrap_or(line)));
    let (link, source) = match (lines.next()?, lines.next()) {
        (link, Some(source)) => {
            (Some(link), OsStr::from_bytes(source.as_bytes().trim_ascii_start()))
        }
        (source, None) => (None, source),
    };
    let layout = match letter {
        b's' | b'j' => Layout::Stretch,
        b'c' | b't' => Layout::Center,
        b'f' => Layout::Fill,
        _ => return None,
    };
    let link = link.or((letter == b't').then_some(source));
    let link = link.filter(|link| letter != b'j' && (1..=MAX_LINK_BYTES).contains(&link.len()));
    let material = match letter {
        #[cfg(feature = "edje")]
        b'j' => super::edje::material(text),
        _ => material(letter, source),
    };
    let link = link.map(OsStr::to_owned);
    Some(Announcement { character, columns, rows, layout, link, material })
}

fn material(letter: u8, source: &OsStr) -> Material {
    match (letter, Material::named(source)) {
        (b'j', _) => Material::Missing("This build runs no Edje objects".into()),
        _ if source.len() > MAX_LINK_BYTES => Material::Missing("The name is too long".into()),
        (b't', Material::Source(Source::Path(path))) => Material::Source(if path.is_absolute() {
            Source::Thumbnail(path)
        } else {
            Source::Icon(path.to_string_lossy().into_owned())
        }),
        (_, material) => material,
    }
}
