//! Paths to coverage.

use tiny_skia::{FillRule, Mask, Path, Transform};

use crate::image::Image;

/// The coverage of `path` in the `width` by `height` pixels whose top-left corner is at `left`, `top`.
pub fn fill(path: &Path, left: i32, top: i32, width: usize, height: usize) -> Image {
    // tiny-skia takes 16 samples a pixel, which makes the stems of small text uneven.
    let zoom = if height <= 64 { 4 } else { 1 };
    let Some(mut samples) = Mask::new((width * zoom) as u32, (height * zoom) as u32) else {
        return Image::default();
    };
    let transform =
        Transform::from_translate(-left as f32, -top as f32).post_scale(zoom as f32, zoom as f32);
    samples.fill_path(path, FillRule::Winding, true, transform);
    Image::mask(width * zoom, height * zoom, samples.take()).resized(width, height).at(left, top)
}
