//! Runs one inner loop over 4,096 bytes or pixels, so that `scripts/check-arm count` can count its
//! instructions. The loops are private to their crates, so their files are compiled in here.

#![allow(dead_code, unexpected_cfgs, unfulfilled_lint_expectations)]

#[path = "../../backends/src/console/format.rs"]
mod format;
#[path = "../src/pixels.rs"]
mod pixels;
#[path = "../../term/src/parser/scan.rs"]
mod scan;

use std::hint::black_box;

use format::PixelFormat;
use pixels::{Block, Ink};

const SIDE: usize = 64;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, name, rounds] = &arguments[..] else { panic!("usage: instructions LOOP ROUNDS") };
    let text = [b'x'; SIDE * SIDE];
    let mut frame = [0_u32; SIDE * SIDE];
    let mut out = [0; 4 * SIDE * SIDE];
    let packed = |bytes, places| PixelFormat::packed(bytes, places, 0);
    for _ in 0..rounds.parse::<u32>().expect("a number of rounds") {
        let size = black_box((SIDE, SIDE));
        let target = Block { data: black_box(&mut frame[..]), stride: SIDE };
        let mask = Block { data: black_box(&text[..]), stride: SIDE };
        let mut convert = |format, frame: &[u32]| {
            PixelFormat::convert(black_box(&format), frame, black_box(&mut out))
        };
        match name.as_str() {
            "scan" => _ = black_box(scan::ascii_run(mask.data)),
            "fill" => pixels::fill(target, size, black_box(7)),
            "blend" => pixels::blend(target, mask, size, black_box(Ink::new(u32::MAX, 0))),
            "rgb565" => convert(packed(2, [(11, 5), (5, 6), (0, 5)]), target.data),
            "xbgr8888" => convert(packed(4, [(0, 8), (8, 8), (16, 8)]), target.data),
            _ => panic!("there is no loop called {name}"),
        }
    }
}
