//! Outlines to separate coverage for a pixel's red, green and blue stripes.

use std::ops::Range;

use tiny_skia::{Path, Transform};

use super::raster;
use crate::Subpixels;
use crate::image::Image;

/// Spreads each stripe's coverage over its neighbours, which keeps edges from looking coloured.
const FILTER: [u32; 5] = [8, 77, 86, 77, 8];

/// The ink is first spread to the right by `thickening` pixels, if that is given.
pub fn fill(path: Path, order: Subpixels, thickening: Option<f32>) -> Option<Image> {
    let is_vertical = matches!(order, Subpixels::Vrgb | Subpixels::Vbgr);
    let (across, down) = if is_vertical { (1, 3) } else { (3, 1) };
    let mut fine =
        raster::fill(&path.transform(Transform::from_scale(across as f32, down as f32))?)?;
    if let Some(pixels) = thickening {
        fine = fine.thickened(pixels * across as f32);
    }
    // The filter reaches into the next pixel on either side.
    let span = |fine: Range<i32>, stripes: i32| {
        (fine.start - 2).div_euclid(stripes)..(fine.end + 1).div_euclid(stripes) + 1
    };
    let (columns, rows) = fine.bounds();
    let columns = span(columns, across);
    let rows = span(rows, down);
    let mut data = Vec::with_capacity(4 * columns.len() * rows.len());
    for y in rows.clone() {
        for x in columns.clone() {
            let mut stripes = [0, 1, 2].map(|stripe| {
                let weighted = |(offset, weight): (i32, u32)| {
                    let (x, y) =
                        if is_vertical { (x, 3 * y + offset) } else { (3 * x + offset, y) };
                    weight * u32::from(fine.coverage(x, y))
                };
                ((stripe - 2..).zip(FILTER).map(weighted).sum::<u32>() >> 8) as u8
            });
            if matches!(order, Subpixels::Bgr | Subpixels::Vbgr) {
                stripes.reverse();
            }
            data.extend(stripes);
            data.extend(stripes.into_iter().max());
        }
    }
    Some(Image::stripes(columns.len(), rows.len(), data).at(columns.start, rows.start))
}
