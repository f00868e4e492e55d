//! Seeded output that stands for a terminal's daily work.

// Each test binary compiles this module and uses its own part of it.
#![allow(dead_code)]

use std::ops::Range;

/// Fits in every contender's window.
pub const COLUMNS: usize = 190;
pub const ROWS: usize = 54;
/// Longer workloads repeat this much.
const FRESH_BYTES: usize = 2_000_000;

const SEED: u64 = 0x9e37_79b9_7f4a_7c15;

const WORDS: &str = "info error of the to request worker build link cache socket 404 POST \
                     /usr/share/zoneinfo/UTC 0x5e1c lib.rs:208:13 took 1.75s [done] uid=1000 again";
const FOREIGN_WORDS: &str =
    "café Straße спасибо γλώσσα 終端 文字化け 안녕 カタカナ ← ✗ ─┬─ a\u{308} 🙂 🎉";

pub struct Workload {
    pub name: &'static str,
    piece: fn(&mut Dice) -> String,
}

pub const ALL: [Workload; 7] = [
    Workload { name: "log", piece: |dice| dice.words(WORDS, 22).join(" ") + "\n" },
    Workload { name: "short lines", piece: |dice| format!("{}\n", dice.roll(0..1_000_000)) },
    Workload { name: "wrapped", piece: |dice| dice.words(WORDS, 2000).join(" ") + "\n" },
    Workload { name: "coloured log", piece: coloured_line },
    Workload { name: "Unicode", piece: |dice| dice.words(FOREIGN_WORDS, 20).join(" ") + "\n" },
    Workload { name: "editor", piece: editor_step },
    Workload { name: "true colour", piece: true_colour_screen },
];

impl Workload {
    /// About `size` bytes.
    pub fn generate(&self, size: usize) -> String {
        let (mut dice, mut fresh) = (Dice(SEED), String::new());
        while fresh.len() < size.min(FRESH_BYTES) {
            fresh += &(self.piece)(&mut dice);
        }
        fresh.repeat(size.div_ceil(FRESH_BYTES))
    }

    pub fn as_a_pty_gives_it(&self, size: usize) -> String {
        self.generate(size).replace('\n', "\r\n")
    }

    /// For the workloads that are made of lines.
    pub fn lines(&self, count: usize) -> String {
        let mut dice = Dice(SEED);
        (0..count).map(|_| (self.piece)(&mut dice)).collect()
    }
}

fn coloured_line(dice: &mut Dice) -> String {
    let words = dice.words(WORDS, 16).into_iter();
    let paint = |word| format!("\x1b[{};{}m{word}\x1b[m", dice.roll(0..2), dice.roll(31..38));
    words.map(paint).collect::<Vec<_>>().join(" ") + "\n"
}

/// One line of scrolling within a region, four changes, and the status line.
fn editor_step(dice: &mut Dice) -> String {
    let bottom = ROWS - 2;
    let mut step = format!("\x1b[2;{bottom}r\x1b[{bottom}H\n\x1b[r");
    for _ in 0..4 {
        let (row, column) = (dice.roll(2..bottom + 1), dice.roll(1..COLUMNS / 2));
        let (colour, text) = (dice.roll(0..256), dice.words(WORDS, 4).join(" "));
        step += &format!("\x1b[{row};{column}H\x1b[38;5;{colour}m{text}\x1b[m\x1b[K");
    }
    step + &format!("\x1b[{ROWS}H\x1b[7m{}\x1b[m", dice.roll(0..10_000))
}

/// Every cell has two colours of its own.
fn true_colour_screen(dice: &mut Dice) -> String {
    let cell = |_| {
        let [front, back] = [(); 2].map(|()| [(); 3].map(|()| dice.roll(0..256).to_string()));
        let character = ['▀', '*', '%', 'e', 'w'][dice.roll(0..5)];
        format!("\x1b[38;2;{};48;2;{}m{character}", front.join(";"), back.join(";"))
    };
    format!("\x1b[H{}\x1b[m", (1..COLUMNS * ROWS).map(cell).collect::<String>())
}

/// xorshift64.
struct Dice(u64);

impl Dice {
    fn roll(&mut self, range: Range<usize>) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        range.start + (self.0 >> 32) as usize % range.len()
    }

    fn words(&mut self, vocabulary: &'static str, most: usize) -> Vec<&'static str> {
        let words: Vec<&str> = vocabulary.split(' ').collect();
        (0..self.roll(2..most + 1)).map(|_| words[self.roll(0..words.len())]).collect()
    }
}
