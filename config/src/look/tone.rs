//! Changes to a picture's colours.

use std::fmt;
use std::str::FromStr;

use crate::{BackgroundSettings, Rgb};

/// Brightness, contrast and gamma, in percent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels(pub [u16; 3]);

impl Levels {
    pub const NEUTRAL: Self = Self([100; 3]);
    pub const MOST: u16 = 1000;

    fn apply(self, value: f32) -> f32 {
        let [brightness, contrast, gamma] = self.0.map(|percent| f32::from(percent) / 100.0);
        let value = ((value * brightness - 0.5) * contrast + 0.5).clamp(0.0, 1.0);
        value.powf(gamma.max(0.01).recip())
    }
}

impl Default for Levels {
    fn default() -> Self {
        Self::NEUTRAL
    }
}

impl FromStr for Levels {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let mut levels = Self::NEUTRAL;
        for (index, word) in text.split_whitespace().enumerate() {
            let percent = word.parse().ok().filter(|&percent| percent <= Self::MOST);
            *levels.0.get_mut(index).ok_or(())? = percent.ok_or(())?;
        }
        Ok(levels)
    }
}

impl fmt::Display for Levels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [brightness, contrast, gamma] = self.0;
        write!(f, "{brightness} {contrast} {gamma}")
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tone {
    /// The levels for all channels together, followed by those for red, green and blue.
    pub levels: [Levels; 4],
    /// A colour that the result is multiplied by.
    pub tint: Option<Rgb>,
}

impl Tone {
    /// The names of `levels` in the settings.
    pub const KEYS: [&str; 4] = ["levels", "red_levels", "green_levels", "blue_levels"];

    pub fn is_neutral(self) -> bool {
        self == Self::default()
    }

    pub fn apply(self, Rgb { r, g, b }: Rgb) -> Rgb {
        let tint = self.tint.unwrap_or(Rgb::from_hex(0xff_ffff));
        let channel = |value: u8, own: Levels, tint: u8| {
            (own.apply(self.levels[0].apply(f32::from(value) / 255.0)) * f32::from(tint)).round()
                as u8
        };
        let [_, red, green, blue] = self.levels;
        Rgb::new(channel(r, red, tint.r), channel(g, green, tint.g), channel(b, blue, tint.b))
    }
}

impl BackgroundSettings {
    pub fn tone(&self) -> Tone {
        let levels = [self.levels, self.red_levels, self.green_levels, self.blue_levels];
        Tone { levels, tint: self.tint }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_level_does_what_its_name_says() {
        let toned = |index: usize, levels: &str, tint: Option<u32>| {
            let mut tone = Tone { tint: tint.map(Rgb::from_hex), ..Tone::default() };
            tone.levels[index] = levels.parse().unwrap();
            tone.apply(Rgb::from_hex(0x40_80c0)).to_hex()
        };
        assert_eq!(toned(0, "", None), 0x40_80c0);
        assert_eq!(toned(0, "50", None), 0x20_4060);
        assert_eq!(toned(3, "200", None), 0x40_80ff);
        assert_eq!(toned(0, "100 0", None), 0x80_8080);
        assert_eq!(toned(1, "100 100 200", None), 0x80_80c0);
        assert_eq!(toned(0, "100", Some(0xff_0080)), 0x40_0060);
        for text in ["1001", "-1", "1 2 3 4", "bright"] {
            assert_eq!(text.parse::<Levels>(), Err(()));
        }
    }
}
