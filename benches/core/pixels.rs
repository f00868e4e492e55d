//! Converting a frame for a framebuffer of each depth.

use std::hint::black_box;

use criterion::Criterion;

use crate::format::PixelFormat;
use crate::window::FULL_HD;

pub fn convert(criterion: &mut Criterion) {
    let packed = |bytes, places| PixelFormat::packed(bytes, places, 0);
    let swapped = [(0, 8), (8, 8), (16, 8)];
    let frame: Vec<u32> =
        (0..FULL_HD.area() as u32).map(|at| at.wrapping_mul(0x9e37_79b9)).collect();
    let mut out = vec![0; 4 * frame.len()];
    let mut group = criterion.benchmark_group("convert 1920x1080");
    for (name, format) in [
        ("XRGB8888", PixelFormat::Xrgb8888),
        ("XBGR8888", packed(4, swapped)),
        ("BGR888", packed(3, swapped)),
        ("RGB565", packed(2, [(11, 5), (5, 6), (0, 5)])),
        ("256 colours", PixelFormat::Indexed(Box::new(std::array::from_fn(|key| key as u8)))),
    ] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| black_box(&format).convert(&frame, &mut out))
        });
    }
    group.finish();
}
