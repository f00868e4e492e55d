//! The inner loops of drawing. The vector and the portable forms give the same pixels.

use rushlight_base::Rgb;

/// A block of rows within a larger buffer, starting at the slice's first element.
pub(super) struct Block<T> {
    pub(super) data: T,
    pub(super) stride: usize,
}

/// A colour to draw a coverage mask in.
#[derive(Clone, Copy)]
pub(super) struct Ink {
    color: u32,
    /// How far partial coverage is raised, of 256.
    boost: u16,
}

impl Ink {
    /// Blending sRGB values, as we do, gives dark text on light its familiar weight but starves
    /// light text on dark, so coverage is raised by as much as the text is the lighter.
    pub(super) fn new(color: u32, background: u32) -> Self {
        let luma = |rgb: u32| (2 * (rgb >> 16 & 0xff) + 5 * (rgb >> 8 & 0xff) + (rgb & 0xff)) / 8;
        let boost = luma(color).saturating_sub(luma(background)) * 5 / 8;
        Self { color: color | OPAQUE, boost: boost as u16 }
    }
}

pub(super) const OPAQUE: u32 = 0xff00_0000;
const ALTERNATE_BYTES: u32 = 0x00ff_00ff;

#[inline]
pub(super) fn opaque(color: Rgb) -> u32 {
    color.to_hex() | OPAQUE
}

/// Divides both 16-bit halves by 255, rounding.
#[inline]
const fn divide_pair(pair: u32) -> u32 {
    let rounded = pair + 0x0080_0080;
    (rounded + (rounded >> 8 & ALTERNATE_BYTES)) >> 8 & ALTERNATE_BYTES
}

/// `over` at `share` of 255 and `under` at the rest, in all four channels.
#[inline]
pub(super) const fn mix(over: u32, under: u32, share: u32) -> u32 {
    let rest = 255 - share;
    let even = (over & ALTERNATE_BYTES) * share + (under & ALTERNATE_BYTES) * rest;
    let odd = (over >> 8 & ALTERNATE_BYTES) * share + (under >> 8 & ALTERNATE_BYTES) * rest;
    divide_pair(even) | divide_pair(odd) << 8
}

/// Lays a premultiplied pixel over another.
#[inline]
pub(super) const fn over(source: u32, under: u32) -> u32 {
    source.wrapping_add(mix(0, under, source >> 24))
}

pub(super) fn fill(target: Block<&mut [u32]>, size: (usize, usize), color: u32) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has just been seen to have AVX2.
        return unsafe { avx2::fill(target, size, color) };
    }
    portable_fill(target, size, color);
}

#[inline(always)]
fn portable_fill(target: Block<&mut [u32]>, (width, height): (usize, usize), color: u32) {
    for row in 0..height {
        let row = &mut target.data[row * target.stride..][..width];
        // Cells are only a vector or two wide, so an overlapping last store beats a scalar tail.
        let Some(last) = row.last_chunk_mut::<8>() else {
            row.fill(color);
            continue;
        };
        *last = [color; 8];
        row.as_chunks_mut().0.fill([color; 8]);
    }
}

/// Widths that are a multiple of 8 take the vector path.
#[inline]
pub(super) fn blend(target: Block<&mut [u32]>, mask: Block<&[u8]>, size: (usize, usize), ink: Ink) {
    #[cfg(target_arch = "x86_64")]
    if size.0.is_multiple_of(8) && is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has just been seen to have AVX2.
        return unsafe { avx2::blend(target, mask, size, ink) };
    }
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    if size.0.is_multiple_of(8) {
        // SAFETY: every AArch64 processor has NEON.
        return unsafe { neon::blend(target, mask, size, ink) };
    }
    portable_blend(target, mask, size, ink);
}

fn portable_blend(target: Block<&mut [u32]>, mask: Block<&[u8]>, size: (usize, usize), ink: Ink) {
    let (width, height) = size;
    for row in 0..height {
        let pixels = &mut target.data[row * target.stride..][..width];
        for (pixel, &coverage) in pixels.iter_mut().zip(&mask.data[row * mask.stride..][..width]) {
            let coverage = u32::from(coverage);
            let raised = coverage + ((coverage * (255 - coverage) * u32::from(ink.boost)) >> 16);
            *pixel = mix(ink.color, *pixel, raised);
        }
    }
}

/// The same with a coverage for each of a pixel's four channels.
pub(super) fn blend_stripes(
    target: Block<&mut [u32]>,
    mask: Block<&[u32]>,
    (width, height): (usize, usize),
    ink: Ink,
) {
    let color = ink.color.to_ne_bytes();
    for row in 0..height {
        let pixels = &mut target.data[row * target.stride..][..width];
        for (pixel, coverage) in pixels.iter_mut().zip(&mask.data[row * mask.stride..][..width]) {
            let (under, coverage) = (pixel.to_ne_bytes(), coverage.to_ne_bytes());
            *pixel = u32::from_ne_bytes(std::array::from_fn(|channel| {
                let coverage = u32::from(coverage[channel]);
                let share = coverage + ((coverage * (255 - coverage) * u32::from(ink.boost)) >> 16);
                let sum =
                    u32::from(color[channel]) * share + u32::from(under[channel]) * (255 - share);
                ((sum + 127) / 255) as u8
            }));
        }
    }
}

/// Lays premultiplied pixels over the target.
pub(super) fn composite(target: Block<&mut [u32]>, source: Block<&[u32]>, size: (usize, usize)) {
    let (width, height) = size;
    for row in 0..height {
        let pixels = &mut target.data[row * target.stride..][..width];
        let colors = &source.data[row * source.stride..][..width];
        if colors.iter().fold(OPAQUE, |all, color| all & color) == OPAQUE {
            pixels.copy_from_slice(colors);
            continue;
        }
        for (pixel, &color) in pixels.iter_mut().zip(colors) {
            *pixel = over(color, *pixel);
        }
    }
}

/// Lays premultiplied pixels at `strength` of 255 over a colour whose alpha is `opacity`. The
/// result has that alpha too.
pub(super) fn shade(target: &mut [u32], source: &[u32], color: u32, shares: (u32, u32)) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has just been seen to have AVX2.
        return unsafe { avx2::shade(target, source, color, shares) };
    }
    portable_shade(target, source, color, shares);
}

#[inline(always)]
fn portable_shade(target: &mut [u32], source: &[u32], color: u32, (strength, opacity): (u32, u32)) {
    for (pixel, &source) in target.iter_mut().zip(source) {
        let source = mix(source, 0, strength);
        let cover = mix(source, 0, opacity);
        let rest = mix(0, color, source >> 24);
        *pixel = cover.wrapping_add(rest);
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{ALTERNATE_BYTES, Block, Ink};

    #[target_feature(enable = "avx2")]
    pub(super) fn fill(target: Block<&mut [u32]>, size: (usize, usize), color: u32) {
        super::portable_fill(target, size, color);
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn shade(target: &mut [u32], source: &[u32], color: u32, shares: (u32, u32)) {
        super::portable_shade(target, source, color, shares);
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn blend(
        target: Block<&mut [u32]>,
        mask: Block<&[u8]>,
        size: (usize, usize),
        ink: Ink,
    ) {
        let (width, height) = size;
        let low_bytes = _mm256_set1_epi32(ALTERNATE_BYTES as i32);
        let color = _mm256_set1_epi32(ink.color as i32);
        let ink_even = _mm256_and_si256(color, low_bytes);
        let ink_odd = _mm256_srli_epi16(color, 8);
        let boost = _mm256_set1_epi16(ink.boost as i16);
        // Puts coverage byte n into both 16-bit halves of pixel n.
        let spread = _mm256_add_epi32(
            _mm256_set1_epi32(0x8000_8000_u32 as i32),
            _mm256_mullo_epi32(
                _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                _mm256_set1_epi32(0x1_0001),
            ),
        );
        for row in 0..height {
            let (pixels, _) = target.data[row * target.stride..][..width].as_chunks_mut::<8>();
            let (coverages, _) = mask.data[row * mask.stride..][..width].as_chunks::<8>();
            for (pixels, &coverage) in pixels.iter_mut().zip(coverages) {
                let coverage =
                    _mm256_shuffle_epi8(_mm256_set1_epi64x(i64::from_le_bytes(coverage)), spread);
                let curve = _mm256_mullo_epi16(coverage, _mm256_xor_si256(coverage, low_bytes));
                let share = _mm256_add_epi16(coverage, _mm256_mulhi_epu16(curve, boost));
                let rest = _mm256_xor_si256(share, low_bytes);
                let mix = |ink, under| {
                    let sum = _mm256_add_epi16(
                        _mm256_mullo_epi16(ink, share),
                        _mm256_mullo_epi16(under, rest),
                    );
                    _mm256_mulhi_epu16(
                        _mm256_add_epi16(sum, _mm256_set1_epi16(128)),
                        _mm256_set1_epi16(257),
                    )
                };
                // SAFETY: `pixels` is 32 bytes long, and the load needs no alignment.
                let under = unsafe { _mm256_loadu_si256(pixels.as_ptr().cast()) };
                let even = mix(ink_even, _mm256_and_si256(under, low_bytes));
                let odd = mix(ink_odd, _mm256_srli_epi16(under, 8));
                let mixed = _mm256_or_si256(even, _mm256_slli_epi16(odd, 8));
                // SAFETY: as for the load.
                unsafe { _mm256_storeu_si256(pixels.as_mut_ptr().cast(), mixed) };
            }
        }
    }
}

/// The compiler turns the other loops into NEON by itself.
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon {
    use std::arch::aarch64::*;

    use super::{Block, Ink};

    #[target_feature(enable = "neon")]
    pub(super) fn blend(
        target: Block<&mut [u32]>,
        mask: Block<&[u8]>,
        (width, height): (usize, usize),
        ink: Ink,
    ) {
        let [blue, green, red, alpha] = ink.color.to_ne_bytes();
        for row in 0..height {
            let (pixels, _) = target.data[row * target.stride..][..width].as_chunks_mut::<8>();
            let (coverages, _) = mask.data[row * mask.stride..][..width].as_chunks::<8>();
            for (pixels, &coverage) in pixels.iter_mut().zip(coverages) {
                let coverage = vcreate_u8(u64::from_le_bytes(coverage));
                let curve = vmull_u8(coverage, vmvn_u8(coverage));
                let low = vshrn_n_u32(vmull_n_u16(vget_low_u16(curve), ink.boost), 16);
                let raise = vshrn_high_n_u32(low, vmull_high_n_u16(curve, ink.boost), 16);
                let share = vadd_u8(coverage, vmovn_u16(raise));
                let mix = |ink, under| {
                    let sum = vmlal_u8(vmull_u8(vdup_n_u8(ink), share), under, vmvn_u8(share));
                    // This divides by 255, rounding.
                    vraddhn_u16(sum, vrshrq_n_u16(sum, 8))
                };
                // SAFETY: `pixels` is 32 bytes long, and the load needs no alignment.
                let under = unsafe { vld4_u8(pixels.as_ptr().cast()) };
                let mixed = uint8x8x4_t(
                    mix(blue, under.0),
                    mix(green, under.1),
                    mix(red, under.2),
                    mix(alpha, under.3),
                );
                // SAFETY: as for the load.
                unsafe { vst4_u8(pixels.as_mut_ptr().cast(), mixed) };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blended(
        how: impl Fn(Block<&mut [u32]>, Block<&[u8]>, (usize, usize), Ink),
        ink: Ink,
        under: u32,
    ) -> Vec<u32> {
        let coverage: Vec<u8> = (0..=255).collect();
        let mut pixels = vec![under; 256];
        how(
            Block { data: &mut pixels, stride: 16 },
            Block { data: &coverage, stride: 16 },
            (16, 16),
            ink,
        );
        pixels
    }

    #[test]
    fn the_chosen_and_the_portable_blend_give_the_same_pixels() {
        let colors = || (0..40_u32).map(|n| n.wrapping_mul(0x9e37_79b9)).chain([u32::MAX]);
        for (color, under) in colors().flat_map(|color| colors().map(move |under| (color, under))) {
            let ink = Ink::new(color, under);
            let pixels = blended(blend, ink, under);
            assert_eq!(pixels, blended(portable_blend, ink, under));
            assert_eq!((pixels[0], pixels[255]), (under, color | OPAQUE));
        }
    }

    #[test]
    fn only_light_on_dark_gains_weight() {
        let half = |color, under| blended(blend, Ink::new(color, under), under)[128] & 0xff;
        assert_eq!(half(0, u32::MAX), 127);
        assert_eq!(half(u32::MAX, OPAQUE), 167);
    }

    #[test]
    fn a_fill_of_any_width_stays_within_its_block() {
        for width in 0..30 {
            let mut pixels = [0; 64];
            fill(Block { data: &mut pixels[1..], stride: 32 }, (width, 2), 7);
            let inside = |at: usize| (1..=width).contains(&(at % 32));
            assert!(pixels.iter().enumerate().all(|(at, &pixel)| (pixel == 7) == inside(at)));
        }
    }
}
