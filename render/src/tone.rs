//! A change of colours, worked out once for every value of a channel.

use rushlight_base::Rgb;
use rushlight_config::look::Tone;

use super::pixels;

pub(super) struct ToneTable([Rgb; 256]);

impl ToneTable {
    /// `None` for a tone that changes nothing.
    pub(super) fn of(tone: Tone) -> Option<Self> {
        let grey = |value: usize| Rgb::new(value as u8, value as u8, value as u8);
        (!tone.is_neutral()).then(|| Self(std::array::from_fn(|value| tone.apply(grey(value)))))
    }

    /// To a premultiplied pixel.
    #[inline]
    pub(super) fn apply(&self, pixel: u32) -> u32 {
        let [alpha, r, g, b] = pixel.to_be_bytes();
        let toned = |value: u8| match alpha {
            0 | u8::MAX => self.0[usize::from(value)],
            _ => self.0[(usize::from(value) * 255 / usize::from(alpha)).min(255)],
        };
        let opaque = pixels::opaque(Rgb::new(toned(r).r, toned(g).g, toned(b).b));
        if alpha == u8::MAX { opaque } else { pixels::mix(opaque, 0, alpha.into()) }
    }
}
