//! The 256 colours of an 8-bit display: a 6x6x6 cube, and greys for the edges of text.

const CUBE_STEP: usize = 51;
const CUBE_COLOURS: usize = 216;
/// They lie between black and white, which the cube has.
const GREYS: usize = 40;
pub(super) const COLOURS: usize = CUBE_COLOURS + GREYS;

/// Red, green and blue, from 0 to 255.
pub(super) fn colour(index: usize) -> [usize; 3] {
    match index.checked_sub(CUBE_COLOURS) {
        None => [index / 36, index / 6 % 6, index % 6].map(|level| level * CUBE_STEP),
        Some(grey) => [(grey + 1) * 255 / (GREYS + 1); 3],
    }
}

/// The entry for each colour of 5 bits a channel.
pub(super) fn table(entry: fn([usize; 3]) -> u8) -> Box<[u8; 1 << 15]> {
    let widen = |level: usize| (level & 31) * 255 / 31;
    Box::new(std::array::from_fn(|key| entry([widen(key >> 10), widen(key >> 5), widen(key)])))
}

/// For a panel that has only greys.
pub(super) fn brightness([red, green, blue]: [usize; 3]) -> u8 {
    rushlight_base::Rgb::from_hex((red << 16 | green << 8 | blue) as u32).brightness()
}

pub(super) fn nearest(wanted: [usize; 3]) -> u8 {
    let [red, green, blue] = wanted.map(|level| (level + CUBE_STEP / 2) / CUBE_STEP);
    let in_cube = red * 36 + green * 6 + blue;
    let brightness = (wanted.iter().sum::<usize>() * (GREYS + 1) + 382) / 765;
    let grey = CUBE_COLOURS + brightness.clamp(1, GREYS) - 1;
    let error = |index| -> usize {
        colour(index).into_iter().zip(wanted).map(|(got, wanted)| got.abs_diff(wanted).pow(2)).sum()
    };
    (if error(in_cube) <= error(grey) { in_cube } else { grey }) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_is_its_own_nearest() {
        for index in 0..COLOURS {
            assert_eq!(colour(nearest(colour(index)).into()), colour(index));
        }
    }
}
