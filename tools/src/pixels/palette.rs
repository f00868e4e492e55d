//! The few colours that stand for all those of a picture.

use std::collections::BTreeSet;

use quantette::PaletteSize;
use quantette::deps::palette::Srgb;
use quantette::wu::{BinnerU8x3, WuU8x3};

pub(super) type Rgb = [u8; 3];

/// Colours that agree in this many bits of each channel share a bin, and are treated as one.
const BITS: u32 = 6;
const LEVELS: usize = 1 << BITS;

pub(super) struct Palette {
    colours: Vec<Rgb>,
    /// The nearest colour to each bin, found on first use. It is empty when `colours` holds every
    /// colour of the picture, in sorted order.
    nearest: Vec<Option<u8>>,
}

impl Palette {
    /// Chooses up to `limit` colours, where `limit` is at most 256. A picture that has no more than
    /// that keeps its exact colours, and any other goes through Wu's quantizer.
    pub(super) fn new(pixels: impl Iterator<Item = Rgb> + Clone, limit: usize) -> Self {
        let mut distinct = BTreeSet::new();
        let fits = |pixel| !distinct.insert(pixel) || distinct.len() <= limit;
        if pixels.clone().all(fits) {
            return Self { colours: distinct.into_iter().collect(), nearest: Vec::new() };
        }
        let pixels: Vec<Srgb<u8>> = pixels.map(Srgb::from).collect();
        let colours = match WuU8x3::run_slice(&pixels, BinnerU8x3::<LEVELS, LEVELS, LEVELS>::new())
        {
            Ok(histogram) => histogram.palette(PaletteSize::from_usize_clamped(limit)).into_vec(),
            // It refuses only an empty picture or one of billions of pixels, and we send neither.
            Err(_) => vec![Srgb::default()],
        };
        let colours = colours.into_iter().map(Rgb::from).collect();
        Self { colours, nearest: vec![None; LEVELS.pow(3)] }
    }

    pub(super) fn colours(&self) -> &[Rgb] {
        &self.colours
    }

    pub(super) fn index_of(&mut self, wanted: Rgb) -> u8 {
        let Some(known) = self.nearest.get_mut(bin_of(wanted)) else {
            return self.colours.binary_search(&wanted).unwrap_or(0) as u8;
        };
        *known.get_or_insert_with(|| {
            let distance = |colour: Rgb| -> u32 {
                colour.into_iter().zip(wanted).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
            };
            (0..self.colours.len()).min_by_key(|&at| distance(self.colours[at])).unwrap_or(0) as u8
        })
    }
}

fn bin_of(colour: Rgb) -> usize {
    colour.into_iter().fold(0, |bin, value| bin << BITS | usize::from(value >> (8 - BITS)))
}
