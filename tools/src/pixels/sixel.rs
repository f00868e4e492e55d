//! The sixel encoder.

use std::fmt::Write;

use super::palette::Palette;
use super::{Canvas, visible};

const BAND_ROWS: usize = 6;

pub(super) fn encode(canvas: &Canvas, max_colours: usize) -> String {
    let mut palette = Palette::new(canvas.pixels.iter().copied().filter_map(visible), max_colours);
    // The 1 leaves unpainted pixels as they are, which is all the transparency that sixel has.
    let mut out = format!("\x1bP0;1q\"1;1;{};{}", canvas.width, canvas.height);
    for (index, colour) in palette.colours().iter().enumerate() {
        let [red, green, blue] = colour.map(|value| (u32::from(value) * 100 + 127) / 255);
        let _ = write!(out, "#{index};2;{red};{green};{blue}");
    }

    let width = canvas.width as usize;
    let mut dither = Dither { below: vec![[0; 3]; width + 2] };
    // For each colour, the six bits of each column.
    let mut layers = vec![0; palette.colours().len() * width];
    for (number, band) in canvas.pixels.chunks(width * BAND_ROWS).enumerate() {
        if number > 0 {
            out.push('-');
        }
        layers.fill(0);
        for (bit, row) in band.chunks(width).enumerate() {
            dither.row(row, &mut palette, |x, index| layers[index * width + x] |= 1 << bit);
        }
        for (index, layer) in layers.chunks(width).enumerate() {
            write_layer(&mut out, index, layer);
        }
    }
    out + "\x1b\\"
}

fn write_layer(out: &mut String, colour: usize, layer: &[u8]) {
    let Some(last) = layer.iter().rposition(|&bits| bits != 0) else { return };
    let _ = write!(out, "#{colour}");
    for run in layer[..=last].chunk_by(u8::eq) {
        let sixel = char::from(b'?' + run[0]);
        match run.len() {
            length @ ..4 => out.extend(std::iter::repeat_n(sixel, length)),
            length => drop(write!(out, "!{length}{sixel}")),
        }
    }
    out.push('$');
}

/// Floyd and Steinberg's error diffusion.
struct Dither {
    /// The error to add to each pixel of the next row, in sixteenths. There is a spare column at
    /// each end.
    below: Vec<[i32; 3]>,
}

impl Dither {
    fn row(&mut self, row: &[[u8; 4]], palette: &mut Palette, mut put: impl FnMut(usize, usize)) {
        let mut errors = std::mem::replace(&mut self.below, vec![[0; 3]; row.len() + 2]);
        for (x, &pixel) in row.iter().enumerate() {
            let Some(colour) = visible(pixel) else { continue };
            let wanted = [0, 1, 2].map(|channel| {
                (i32::from(colour[channel]) + errors[x + 1][channel] / 16).clamp(0, 255) as u8
            });
            let index = usize::from(palette.index_of(wanted));
            put(x, index);
            for (channel, got) in palette.colours()[index].into_iter().enumerate() {
                let error = i32::from(wanted[channel]) - i32::from(got);
                errors[x + 2][channel] += 7 * error;
                for (cell, share) in self.below[x..].iter_mut().zip([3, 5, 1]) {
                    cell[channel] += share * error;
                }
            }
        }
    }
}
