//! A few colours to stand for all those of a picture, chosen by median cut.

use std::collections::BTreeSet;

pub(super) type Rgb = [u8; 3];

/// Colours that agree in this many bits of each channel are counted and looked up as one.
const BITS: u32 = 6;

/// Similar colours, with the number of pixels that have them.
#[derive(Clone, Copy, Default)]
struct Bin {
    sum: [u64; 3],
    count: u64,
}

impl Bin {
    fn add(self, other: Self) -> Self {
        let sum = [0, 1, 2].map(|channel| self.sum[channel] + other.sum[channel]);
        Self { sum, count: self.count + other.count }
    }

    fn mean(self) -> Rgb {
        self.sum.map(|sum| ((sum + self.count / 2) / self.count) as u8)
    }
}

/// The bins that will share one colour.
struct Group<'a> {
    bins: &'a mut [Bin],
    mean: Rgb,
    /// The channel in which they differ most, and their squared error in it.
    channel: usize,
    error: u64,
}

impl<'a> Group<'a> {
    fn new(bins: &'a mut [Bin]) -> Self {
        let mean = bins.iter().copied().fold(Bin::default(), Bin::add).mean();
        let mut errors = [0; 3];
        for bin in &*bins {
            for ((error, value), centre) in errors.iter_mut().zip(bin.mean()).zip(mean) {
                *error += u64::from(value.abs_diff(centre)).pow(2) * bin.count;
            }
        }
        let channel = (0..3).max_by_key(|&channel| errors[channel]).unwrap_or(0);
        Self { bins, mean, channel, error: errors[channel] }
    }

    fn split(self) -> [Self; 2] {
        let value = |bin: &Bin| bin.mean()[self.channel];
        self.bins.sort_by_cached_key(value);
        let middle = self.bins.partition_point(|bin| value(bin) <= self.mean[self.channel]);
        let middle = middle.clamp(1, self.bins.len() - 1);
        <[_; 2]>::from(self.bins.split_at_mut(middle)).map(Self::new)
    }
}

pub(super) struct Palette {
    pub(super) colours: Vec<Rgb>,
    /// The nearest colour to each bin, found on first use. Empty when `colours` holds every colour
    /// of the picture, in order.
    nearest: Vec<Option<u8>>,
}

impl Palette {
    /// At most `limit` colours, which is at most 256.
    pub(super) fn new(pixels: impl Iterator<Item = Rgb> + Clone, limit: usize) -> Self {
        let mut distinct = BTreeSet::new();
        let fits = |pixel| !distinct.insert(pixel) || distinct.len() <= limit;
        if pixels.clone().all(fits) {
            return Self { colours: distinct.into_iter().collect(), nearest: Vec::new() };
        }

        let mut bins = vec![Bin::default(); 1 << (3 * BITS)];
        for pixel in pixels {
            let bin = &mut bins[bin_of(pixel)];
            *bin = bin.add(Bin { sum: pixel.map(u64::from), count: 1 });
        }
        let nearest = vec![None; bins.len()];
        bins.retain(|bin| bin.count > 0);
        let mut groups = vec![Group::new(&mut bins)];
        while groups.len() < limit
            && let Some(worst) = (0..groups.len()).max_by_key(|&index| groups[index].error)
            && groups[worst].error > 0
        {
            let halves = groups.swap_remove(worst).split();
            groups.extend(halves);
        }
        Self { colours: groups.iter().map(|group| group.mean).collect(), nearest }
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
