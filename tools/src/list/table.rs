//! Entries in columns, each behind its picture.

use std::collections::HashMap;
use std::fmt::Write;
use std::num::NonZero;
use std::thread;

use rushlight_media::{Scale, Source};

use super::entry::Entry;
use crate::error::Result;
use crate::escape;
use crate::output::{Paths, PictureOutput};
use crate::pixels::Cells;

const GAP: usize = 2;
const SIZE_COLUMNS: usize = 5;
/// Each column needs a printable ASCII character of its own to stand for its pictures.
const MAX_COLUMNS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pictures {
    ByPath,
    InBand,
    None,
}

pub(super) struct Table {
    output: PictureOutput,
    pictures: Pictures,
    /// The cells of one picture.
    block: Cells,
    encoded_icons: HashMap<&'static str, String>,
}

impl Table {
    /// Makes a table whose pictures are `rows` rows high.
    pub(super) fn new(output: PictureOutput, rows: u32) -> Self {
        let has_room = output.grid().columns >= 2 * rows + 2 * SIZE_COLUMNS as u32;
        let pictures = match output.paths() {
            Paths::Always if has_room => Pictures::ByPath,
            _ if has_room && output.takes_pixels() => Pictures::InBand,
            _ => Pictures::None,
        };
        let block = if pictures == Pictures::None { (0, 1) } else { (2 * rows, rows) };
        Self { output, pictures, block, encoded_icons: HashMap::new() }
    }

    pub(super) fn print_text(&self, text: &str) -> Result<()> {
        self.output.print(text)
    }

    pub(super) fn print(&mut self, entries: &[Entry]) -> Result<()> {
        let needs: Vec<usize> = entries.iter().map(|entry| self.width(entry)).collect();
        let (rows, widths) = arrange(&needs, self.output.grid().columns as usize);
        for first in 0..rows {
            let row: Vec<&Entry> = entries[first..].iter().step_by(rows).collect();
            let lines: String = (0..self.block.1).map(|at| self.line(&row, &widths, at)).collect();
            self.output.print(&lines)?;
            if self.pictures == Pictures::InBand {
                self.draw_pictures(&row, &widths)?;
            }
        }
        Ok(())
    }

    /// The cells of an entry that come before its name.
    fn indent(&self) -> usize {
        let size = if self.block.1 == 1 { SIZE_COLUMNS + 1 } else { 0 };
        let picture = if self.block.0 == 0 { 0 } else { self.block.0 as usize + 1 };
        picture + size
    }

    /// The entry's name as it is printed, and its width.
    fn label(&self, entry: &Entry) -> (String, usize) {
        entry.label((self.output.grid().columns as usize).saturating_sub(self.indent()))
    }

    fn width(&self, entry: &Entry) -> usize {
        let least = if self.block.1 == 1 { 0 } else { SIZE_COLUMNS };
        self.indent() + least.max(self.label(entry).1)
    }

    /// The text to the right of the picture on its line number `at`, and the width of that text.
    fn caption(&self, entry: &Entry, at: u32) -> (String, usize) {
        let (name, name_width) = self.label(entry);
        let size = entry.size();
        match self.block.1 {
            1 => {
                let text = format!("\x1b[2m{size:>SIZE_COLUMNS$}\x1b[0m {name}");
                (text, SIZE_COLUMNS + 1 + name_width)
            }
            rows if at + 1 == rows / 2 => (name, name_width),
            rows if at == rows / 2 => (format!("\x1b[2m{size}\x1b[0m"), size.len()),
            _ => (String::new(), 0),
        }
    }

    fn line(&self, row: &[&Entry], widths: &[usize], at: u32) -> String {
        let mut line = String::new();
        let mut padding = 0;
        for ((entry, width), own_mark) in row.iter().zip(widths).zip('!'..) {
            line += &" ".repeat(padding);
            if self.pictures == Pictures::ByPath {
                // Taller blocks are all unfinished at once, and told apart by their characters.
                let mark = if self.block.1 == 1 { '#' } else { own_mark };
                if at == 0 {
                    line += &escape::block('t', mark, self.block, &entry.block_source());
                }
                line += &escape::block_row(mark, self.block.0);
            } else {
                line += &" ".repeat(self.block.0 as usize);
            }
            let space = usize::from(self.block.0 > 0);
            let (caption, caption_width) = self.caption(entry, at);
            line += &(" ".repeat(space) + &caption);
            padding = width + GAP - self.block.0 as usize - space - caption_width;
        }
        line.trim_end_matches(' ').to_owned() + "\n"
    }

    /// Draws the pictures into the gaps in the lines just printed. Terminals disagree on where a
    /// picture leaves the cursor, but from above the cursor's line none has to scroll.
    fn draw_pictures(&mut self, row: &[&Entry], widths: &[usize]) -> Result<()> {
        let mut sequences = String::new();
        let mut column = 1;
        for ((entry, width), thumbnail) in row.iter().zip(widths).zip(self.thumbnails(row)) {
            let picture = thumbnail.unwrap_or_else(|| self.icon(entry.fallback_icon()));
            let _ = write!(sequences, "\x1b7\x1b[{}A\x1b[{column}G{picture}\x1b8", self.block.1);
            column += width + GAP;
        }
        self.output.draw(&sequences)
    }

    fn thumbnails(&self, row: &[&Entry]) -> Vec<Option<String>> {
        let thumbnail = |entry: &&Entry| self.encode(&entry.thumbnail()?);
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        thread::scope(|scope| {
            let mut workers = Vec::new();
            for chunk in row.chunks(row.len().div_ceil(cores)) {
                let worker = scope.spawn(move || chunk.iter().map(thumbnail).collect());
                workers.push((worker, chunk.len()));
            }
            let results = workers.into_iter();
            results.flat_map(|(worker, count)| worker.join().unwrap_or(vec![None; count])).collect()
        })
    }

    fn icon(&mut self, name: &'static str) -> String {
        if !self.encoded_icons.contains_key(name) {
            let encoded = self.encode(&Source::Icon(name.to_owned())).unwrap_or_default();
            self.encoded_icons.insert(name, encoded);
        }
        self.encoded_icons[name].clone()
    }

    fn encode(&self, source: &Source) -> Option<String> {
        self.output.encode(source, Scale::Shrink, self.block).ok()
    }
}

/// The fewest rows in which entries of these widths fit, going down each column in turn, and the
/// widths of those columns.
fn arrange(needs: &[usize], line: usize) -> (usize, Vec<usize>) {
    let with_columns = |columns| {
        let rows = needs.len().div_ceil(columns);
        let widest = |column: &[usize]| column.iter().copied().max().unwrap_or(0);
        (rows, needs.chunks(rows.max(1)).map(widest).collect::<Vec<_>>())
    };
    let fits = |(_, widths): &(usize, Vec<usize>)| {
        widths.iter().map(|width| width + GAP).sum::<usize>() <= line + GAP
    };
    (2..=MAX_COLUMNS).rev().map(with_columns).find(fits).unwrap_or_else(|| with_columns(1))
}
