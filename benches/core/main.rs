//! The inner loops, with no pty and no display. `cargo bench --bench core -- NAME` runs some.

#[allow(dead_code)]
#[path = "../../backends/src/console/format.rs"]
mod format;
#[path = "../../tests/support/workloads.rs"]
mod workloads;

mod checkpoint;
mod frame;
mod parser;
mod pixels;
mod search;
mod window;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = parser::parse, checkpoint::checkpoint, frame::full, frame::after_resize,
        pixels::convert, search::search
}
criterion_main!(benches);
