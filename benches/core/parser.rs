//! Bytes to grid, beside Alacritty's emulator.

use alacritty_terminal::Term;
use alacritty_terminal::event::VoidListener;
use alacritty_terminal::term::Config;
use alacritty_terminal::term::test::TermSize;
use alacritty_terminal::vte::ansi::Processor;
use criterion::{Criterion, Throughput};
use rushlight::term::{Dimensions, Options, Terminal};

use crate::workloads::{ALL, COLUMNS, ROWS};

/// What one read of a pty brings.
const READ_BYTES: usize = 4096;

/// Both keep 10,000 lines of history, which is their default.
pub fn parse(criterion: &mut Criterion) {
    for workload in ALL {
        let output = workload.as_a_pty_gives_it(2_000_000);
        let reads = || output.as_bytes().chunks(READ_BYTES);
        let mut group = criterion.benchmark_group(format!("parse {}", workload.name));
        group.throughput(Throughput::BytesDecimal(output.len() as u64));

        let size = Dimensions::of_grid(COLUMNS, ROWS);
        let mut ours = Terminal::new(size, &Options::default());
        group.bench_function("Rushlight", |bencher| {
            bencher.iter(|| reads().for_each(|bytes| assert_eq!(ours.feed(bytes), bytes.len())))
        });

        let mut theirs = Term::new(Config::default(), &TermSize::new(COLUMNS, ROWS), VoidListener);
        let mut parser: Processor = Processor::new();
        group.bench_function("alacritty_terminal", |bencher| {
            bencher.iter(|| reads().for_each(|bytes| parser.advance(&mut theirs, bytes)))
        });
        group.finish();
    }
}
