//! Turning `0xAARRGGBB` words into a display's pixels.

pub(crate) enum PixelFormat {
    /// Our own words, on a display that ignores their alpha.
    Xrgb8888,
    Packed(Packing),
    /// A palette index for each colour cut to 5 bits a channel.
    #[cfg_attr(not(feature = "fbdev"), expect(dead_code))]
    Indexed(Box<[u8; 1 << 15]>),
}

#[derive(Clone, Copy)]
pub(crate) struct Packing {
    bytes: usize,
    /// For red, green and blue: shift right, mask, shift left.
    channels: [[u32; 3]; 3],
    /// The alpha bits, all set.
    opaque: u32,
}

impl PixelFormat {
    /// `places` are the lowest bit and the number of bits of red, green and blue. `opaque` has the
    /// alpha bits set.
    pub(crate) fn packed(bytes: u32, places: [(u32, u32); 3], opaque: u32) -> Self {
        if (bytes, places, opaque) == (4, [(16, 8), (8, 8), (0, 8)], 0) {
            return Self::Xrgb8888;
        }
        let channel = |(offset, length): (u32, u32), top: u32| {
            let kept = length.min(8);
            [top - kept, (1 << kept) - 1, offset + length - kept]
        };
        let [red, green, blue] = places;
        let channels = [channel(red, 24), channel(green, 16), channel(blue, 8)];
        Self::Packed(Packing { bytes: bytes as usize, channels, opaque })
    }

    pub(crate) fn bytes_per_pixel(&self) -> usize {
        match self {
            Self::Xrgb8888 => 4,
            Self::Packed(packing) => packing.bytes,
            Self::Indexed(_) => 1,
        }
    }

    /// The highest level of red, green and blue, if there are so few that pictures need dithering.
    pub(super) fn coarse_levels(&self) -> Option<[u32; 3]> {
        match self {
            Self::Xrgb8888 => None,
            Self::Packed(packing) => {
                Some(packing.channels.map(|[_, mask, _]| mask)).filter(|&tops| tops != [255; 3])
            }
            // The palette's cube.
            Self::Indexed(_) => Some([5; 3]),
        }
    }

    /// Writes `pixels` to the start of `out`, in order, as write-combining memory likes it.
    pub(crate) fn convert(&self, pixels: &[u32], out: &mut [u8]) {
        match self {
            Self::Xrgb8888 => store(pixels, out, u32::to_ne_bytes),
            &Self::Packed(packing) => match packing.bytes {
                1 => store(pixels, out, |pixel| [packing.pack(pixel) as u8]),
                2 => store(pixels, out, |pixel| (packing.pack(pixel) as u16).to_ne_bytes()),
                3 => store_24_bits(pixels, out, packing),
                _ => store(pixels, out, |pixel| packing.pack(pixel).to_ne_bytes()),
            },
            Self::Indexed(nearest) => store(pixels, out, |pixel| {
                let key = (pixel >> 9 & 0x7c00) | (pixel >> 6 & 0x3e0) | (pixel >> 3 & 0x1f);
                [nearest[key as usize]]
            }),
        }
    }
}

impl Packing {
    /// Has no branch, and the same shifts for every pixel, so that loops over it vectorize.
    #[inline(always)]
    fn pack(self, pixel: u32) -> u32 {
        let place = |[right, mask, left]: [u32; 3]| (pixel >> right & mask) << left;
        let [red, green, blue] = self.channels;
        place(red) | place(green) | place(blue) | self.opaque
    }
}

#[inline(always)]
fn store<const N: usize>(pixels: &[u32], out: &mut [u8], encode: impl Fn(u32) -> [u8; N]) {
    for (out, &pixel) in out.as_chunks_mut().0.iter_mut().zip(pixels) {
        *out = encode(pixel);
    }
}

/// Four pixels make three whole words, which are far cheaper to store than twelve bytes.
fn store_24_bits(pixels: &[u32], out: &mut [u8], packing: Packing) {
    let (fours, rest) = pixels.as_chunks::<4>();
    for (out, &[a, b, c, d]) in out.as_chunks_mut::<12>().0.iter_mut().zip(fours) {
        let a = packing.pack(a);
        let b = packing.pack(b);
        let c = packing.pack(c);
        let d = packing.pack(d);
        out[..4].copy_from_slice(&(a | b << 24).to_le_bytes());
        out[4..8].copy_from_slice(&(b >> 8 | c << 16).to_le_bytes());
        out[8..].copy_from_slice(&(c >> 16 | d << 8).to_le_bytes());
    }
    store(rest, &mut out[fours.len() * 12..], |pixel| {
        let [low, middle, high, _] = packing.pack(pixel).to_le_bytes();
        [low, middle, high]
    });
}
