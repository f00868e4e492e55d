//! Saving and restoring a terminal.

use criterion::Criterion;
use rushlight::term::{Dimensions, Options, PictureId, Terminal};

pub fn checkpoint(criterion: &mut Criterion) {
    for lines in [0, 10_000, 100_000] {
        let options = Options { history_lines: lines, ..Options::default() };
        let mut terminal = Terminal::new(Dimensions::of_grid(80, 24), &options);
        for line in 0..lines {
            let text = format!("\x1b[32m{line:8}\x1b[m {}\r\n", "text ".repeat(12));
            assert_eq!(terminal.feed(text.as_bytes()), text.len());
        }
        let mut bytes = Vec::new();
        terminal.checkpoint(&mut bytes);

        let mut group = criterion.benchmark_group(format!("checkpoint of {lines} lines"));
        group.bench_function("restore", |bencher| {
            bencher.iter(|| Terminal::restore(&bytes, &options, &mut |_| PictureId::new()).unwrap())
        });
        group.bench_function("save", |bencher| {
            bencher.iter(|| {
                bytes.clear();
                terminal.checkpoint(&mut bytes);
            })
        });
        group.finish();
    }
}
