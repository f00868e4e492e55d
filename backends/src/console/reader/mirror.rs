//! What to write to a VT so that it holds a screen. Speakup says all that is written, so nothing that
//! is there already is written again.

use unicode_width::UnicodeWidthChar;

use crate::ReaderScreen;

#[derive(Default)]
pub(super) struct Mirror {
    /// Columns and rows of the VT.
    grid: (usize, usize),
    rows: Vec<Vec<char>>,
    top: u64,
    cursor: (usize, usize),
    out: String,
}

fn width(text: &[char]) -> usize {
    text.iter().filter_map(|it| it.width()).sum()
}

/// The kernel has no combining marks, and a control character would be an escape of the text's choosing.
fn fitted(text: &str, columns: usize) -> Vec<char> {
    let mut room = columns;
    let printable = text.chars().filter(|it| !it.is_control() && it.width() > Some(0));
    printable
        .map_while(|it| {
            room = room.checked_sub(it.width()?)?;
            Some(it)
        })
        .collect()
}

impl Mirror {
    /// The last row is for the notice.
    pub(super) fn update(&mut self, screen: &ReaderScreen, grid: (usize, usize)) -> String {
        let (columns, height) = (grid.0.max(1), grid.1.max(2) - 1);
        if self.grid != grid {
            // Without wrapping, a full row moves nothing.
            *self = Self {
                grid,
                rows: vec![Vec::new(); height + 1],
                out: "\x1b%G\x1b[m\x1b[?7l\x1b[H\x1b[2J".into(),
                ..Self::default()
            };
        }
        let skipped = (screen.cursor.0 + 1).saturating_sub(height);
        let top = screen.top + skipped as u64;
        if let Some(count @ 1..) = top.checked_sub(std::mem::replace(&mut self.top, top)) {
            self.scroll((count as usize).min(height), height);
        }
        for index in 0..height {
            self.set_row(
                index,
                fitted(screen.rows.get(skipped + index).map_or("", String::as_str), columns),
            );
        }
        self.set_row(height, fitted(&screen.notice, columns));
        self.move_to(screen.cursor.0 - skipped, screen.cursor.1.min(columns - 1));
        std::mem::take(&mut self.out)
    }

    fn scroll(&mut self, count: usize, height: usize) {
        self.out += &format!("\x1b[1;{height}r\x1b[{count}M\x1b[r");
        self.cursor = (0, 0);
        self.rows[..height].rotate_left(count);
        self.rows[height - count..height].fill(Vec::new());
    }

    /// Speakup hears a carriage return as the end of a word, and a backspace has it name a character.
    fn move_to(&mut self, row: usize, column: usize) {
        match std::mem::replace(&mut self.cursor, (row, column)) {
            old if old == (row, column) => {}
            old if old == (row, column + 1) => self.out.push('\x08'),
            (old_row, _) if old_row == row => self.out += &format!("\x1b[{}G", column + 1),
            _ => self.out += &format!("\r\x1b[{};{}H", row + 1, column + 1),
        }
    }

    fn write(&mut self, text: &[char]) {
        self.out.extend(text);
        self.cursor.1 = (self.cursor.1 + width(text)).min(self.grid.0.saturating_sub(1));
    }

    fn set_row(&mut self, index: usize, new: Vec<char>) {
        let old = std::mem::replace(&mut self.rows[index], new.clone());
        if old == new {
            return;
        }
        let same = |(a, b): &(&char, &char)| a == b;
        let head = old.iter().zip(&new).take_while(same).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(same).count();
        let (gone, come) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);
        if come.is_empty() {
            self.move_to(index, width(&new[..head]));
            self.out += &format!("\x1b[{}P", width(gone));
        } else if gone.is_empty() {
            self.move_to(index, width(&new[..head]));
            self.out += &format!("\x1b[{}@", width(come));
            self.write(come);
        } else {
            // Half a word would be spoken as nonsense.
            let start = new[..head].iter().rposition(|&it| it == ' ').map_or(0, |blank| blank + 1);
            self.move_to(index, width(&new[..start]));
            self.out += "\x1b[K";
            self.write(&new[start..]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is written for the second screen, without the escapes.
    fn spoken(screens: [(u64, &str); 2]) -> String {
        let mut mirror = Mirror::default();
        let [_, written] = screens.map(|(top, text)| {
            let rows: Vec<String> = text.split('\n').map(String::from).collect();
            let cursor = (rows.len() - 1, 0);
            mirror.update(&ReaderScreen { rows, top, cursor, notice: String::new() }, (20, 4))
        });
        let pieces = written
            .split("\x1b[")
            .map(|it| it.trim_start_matches(|it: char| it.is_ascii_digit() || it == ';'));
        let text: String =
            pieces.enumerate().map(|(index, piece)| &piece[index.min(1)..]).collect();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn an_echo_is_written_alone() {
        assert_eq!(spoken([(0, "$ cat"), (0, "$ coat")]), "o");
    }

    #[test]
    fn rows_that_have_scrolled_are_not_written_again() {
        assert_eq!(spoken([(0, "one\ntwo\nthree"), (2, "three\nfour\nfive")]), "four five");
    }

    #[test]
    fn a_changed_word_is_written_whole() {
        assert_eq!(spoken([(0, "Split right"), (0, "Split round")]), "round");
    }

    #[test]
    fn text_cannot_bring_an_escape_to_the_kernel() {
        assert_eq!(spoken([(0, ""), (0, "a\x1bc\u{9b}b")]), "acb");
    }
}
