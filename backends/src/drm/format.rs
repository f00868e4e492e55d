//! The pixel formats that we can scan out, and the choice among those of a plane.

use ::drm::buffer::DrmFourcc;

use crate::console::PixelFormat;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Format {
    /// As in the setting.
    name: &'static str,
    fourcc: DrmFourcc,
    bits: u32,
    /// The lowest bit of red, green and blue.
    offsets: [u32; 3],
    /// The alpha bits, all set.
    opaque: u32,
}

const fn format(
    name: &'static str,
    fourcc: DrmFourcc,
    bits: u32,
    offsets: [u32; 3],
    opaque: u32,
) -> Format {
    Format { name, fourcc, bits, offsets, opaque }
}

/// The cheapest and finest come first.
const FORMATS: [Format; 9] = [
    format("xrgb8888", DrmFourcc::Xrgb8888, 32, [16, 8, 0], 0),
    format("argb8888", DrmFourcc::Argb8888, 32, [16, 8, 0], 0xff00_0000),
    format("xbgr8888", DrmFourcc::Xbgr8888, 32, [0, 8, 16], 0),
    format("abgr8888", DrmFourcc::Abgr8888, 32, [0, 8, 16], 0xff00_0000),
    format("bgrx8888", DrmFourcc::Bgrx8888, 32, [8, 16, 24], 0),
    format("rgb888", DrmFourcc::Rgb888, 24, [16, 8, 0], 0),
    format("bgr888", DrmFourcc::Bgr888, 24, [0, 8, 16], 0),
    format("rgb565", DrmFourcc::Rgb565, 16, [11, 5, 0], 0),
    format("bgr565", DrmFourcc::Bgr565, 16, [0, 5, 11], 0),
];

impl Format {
    /// `wish` is a name such as `rgb565`, and counts if the plane has that format. A plane that
    /// offers none of ours gets the first, so that the driver's refusal is what the user sees.
    pub(super) fn choose(offered: &[u32], wish: &str, is_spi: bool) -> Self {
        let mut usable = FORMATS.iter().filter(|it| offered.contains(&(it.fourcc as u32)));
        let wished = usable.clone().find(|it| it.name == wish);
        // An SPI panel lists its own format first. The kernel converts any other, without dithering.
        let native = usable.clone().find(|it| is_spi && it.fourcc as u32 == offered[0]);
        *wished.or(native).or(usable.next()).unwrap_or(&FORMATS[0])
    }

    pub(super) fn fourcc(self) -> DrmFourcc {
        self.fourcc
    }

    pub(super) fn bits_per_pixel(self) -> u32 {
        self.bits
    }

    pub(super) fn pixels(self) -> PixelFormat {
        let lengths = if self.bits == 16 { [5, 6, 5] } else { [8; 3] };
        let places = [0, 1, 2].map(|channel| (self.offsets[channel], lengths[channel]));
        PixelFormat::packed(self.bits / 8, places, self.opaque)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use DrmFourcc::*;

    fn choose(offered: &[DrmFourcc], wish: &str, is_spi: bool) -> DrmFourcc {
        let offered: Vec<u32> = offered.iter().map(|&it| it as u32).collect();
        Format::choose(&offered, wish, is_spi).fourcc
    }

    #[test]
    fn a_plane_without_our_own_format_gets_its_finest() {
        // These are tilcdc's on a board with straight wiring.
        assert_eq!(choose(&[Rgb565, Bgr888, Xbgr8888], "auto", false), Xbgr8888);
    }

    #[test]
    fn an_spi_panel_gets_its_own_format() {
        assert_eq!(choose(&[Rgb565, Xrgb8888], "auto", true), Rgb565);
    }

    #[test]
    fn a_wish_counts_only_if_the_plane_has_that_format() {
        assert_eq!(choose(&[Xrgb8888, Rgb565], "rgb565", false), Rgb565);
        assert_eq!(choose(&[Xrgb8888], "rgb565", false), Xrgb8888);
    }

    #[test]
    fn pixels_are_laid_out_as_drm_fourcc_h_says() {
        let expected: [&[u8]; 9] = [
            &[0x40, 0x80, 0xff, 0],
            &[0x40, 0x80, 0xff, 0xff],
            &[0xff, 0x80, 0x40, 0],
            &[0xff, 0x80, 0x40, 0xff],
            &[0, 0xff, 0x80, 0x40],
            &[0x40, 0x80, 0xff],
            &[0xff, 0x80, 0x40],
            &[0x08, 0xfc],
            &[0x1f, 0x44],
        ];
        for (format, expected) in FORMATS.into_iter().zip(expected) {
            let mut bytes = vec![0xee; expected.len()];
            format.pixels().convert(&[0x00ff_8040], &mut bytes);
            assert_eq!(bytes, expected, "{format:?}");
        }
    }
}
