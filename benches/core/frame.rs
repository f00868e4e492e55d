//! A whole frame, and reflow with the frame that follows it.

use criterion::Criterion;
use rushlight_backends::Size;

use crate::window::{FULL_HD, HISTORY_LINES, Window};
use crate::workloads::ALL;

pub fn full(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("frame of 1920x1080");
    for workload in ALL {
        let mut window = Window::showing(&workload.as_a_pty_gives_it(100_000), FULL_HD);
        group.bench_function(workload.name, |bencher| bencher.iter(|| window.draw()));
    }
    group.finish();
}

/// Half the width wraps about a third of the lines.
pub fn after_resize(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("reflow 100,000 lines and draw");
    for workload in [&ALL[0], &ALL[3]] {
        let mut window =
            Window::showing(&workload.lines(HISTORY_LINES).replace('\n', "\r\n"), FULL_HD);
        let mut sizes = [Size::new(FULL_HD.width / 2, FULL_HD.height), FULL_HD].into_iter().cycle();
        group.bench_function(workload.name, |bencher| {
            bencher.iter(|| {
                window.resize(sizes.next().unwrap());
                window.draw();
            })
        });
    }
    group.finish();
}
