//! Colours, and the ways in which programs and people write them.

use std::fmt;
use std::str::FromStr;

/// The colour names of X.Org's `rgb.txt` (X11 licence): lower case, without spaces, sorted, and
/// padded to one width, so that the text is searched where it lies and costs nothing at start-up.
const X11_NAMES: &[u8] = include_bytes!("../data/x11-colors.txt");
const NAME_WIDTH: usize = 21;
const RECORD_WIDTH: usize = NAME_WIDTH + "rrggbb\n".len();

/// The relative luminance at which black and white text have equal contrast.
const MID_LUMINANCE: f32 = 0.179;

/// An opaque sRGB colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rgb {
    pub r: u8,
    pub g: u8,
    pub b: u8,
}

impl Rgb {
    #[inline]
    pub const fn new(r: u8, g: u8, b: u8) -> Self {
        Self { r, g, b }
    }

    /// From `0xRRGGBB`; the top byte is ignored.
    #[inline]
    pub const fn from_hex(hex: u32) -> Self {
        let [_, r, g, b] = hex.to_be_bytes();
        Self { r, g, b }
    }

    /// As `0x00RRGGBB`.
    #[inline]
    pub const fn to_hex(self) -> u32 {
        u32::from_be_bytes([0, self.r, self.g, self.b])
    }

    /// The colour that lies `share_of_other` (0 to 1) of the way from this one to `other`.
    #[must_use]
    pub fn mix(self, other: Self, share_of_other: f32) -> Self {
        let share = share_of_other.clamp(0.0, 1.0);
        let mix = |a: u8, b: u8| (f32::from(a) * (1.0 - share) + f32::from(b) * share + 0.5) as u8;
        Self::new(mix(self.r, other.r), mix(self.g, other.g), mix(self.b, other.b))
    }

    /// Relative luminance as WCAG defines it: 0 for black, 1 for white.
    pub(crate) fn luminance(self) -> f32 {
        let linear = |channel: u8| match f32::from(channel) / 255.0 {
            low @ ..=0.04045 => low / 12.92,
            high => ((high + 0.055) / 1.055).powf(2.4),
        };
        (0.2126 * linear(self.r) + 0.7152 * linear(self.g) + 0.0722 * linear(self.b)).min(1.0)
    }

    /// The grey that stands for it on a panel without colour, by the weights of BT.601.
    pub fn brightness(self) -> u8 {
        let [_, red, green, blue] = self.to_hex().to_be_bytes().map(u32::from);
        ((77 * red + 150 * green + 29 * blue) >> 8) as u8
    }

    /// The WCAG contrast ratio: 1 for equal colours, 21 for black and white.
    pub fn contrast(self, other: Self) -> f32 {
        let (a, b) = (self.luminance() + 0.05, other.luminance() + 0.05);
        a.max(b) / a.min(b)
    }

    /// This colour, made just so much lighter or darker that it has that contrast with `background`.
    #[must_use]
    pub fn legible_on(self, background: Self, contrast: f32) -> Self {
        /// Text changes from light to dark, or back, only if it cannot otherwise reach this.
        const BEARABLE: f32 = 3.0;
        if self.contrast(background) >= contrast {
            return self;
        }
        let mut ends = [Self::from_hex(0), Self::from_hex(0xff_ffff)];
        if self.luminance() >= background.luminance() {
            ends.reverse();
        }
        let end = ends[usize::from(ends[0].contrast(background) < contrast.min(BEARABLE))];
        let mut shares = 0.0..1.0;
        for _ in 0..8 {
            let middle = (shares.start + shares.end) / 2.0;
            if self.mix(end, middle).contrast(background) >= contrast {
                shares.end = middle;
            } else {
                shares.start = middle;
            }
        }
        self.mix(end, shares.end)
    }

    /// Whether white text reads better on this colour than black.
    pub fn is_dark(self) -> bool {
        self.luminance() < MID_LUMINANCE
    }

    /// Reads a colour as `XParseColor` does, which is what programs send in OSC 4, 10 and 11:
    /// `#` with 3, 6, 9 or 12 digits, `rgb:h/h/h`, a space such as `rgbi:f/f/f`, or an X11 name.
    ///
    /// Digits after `#` are a channel's high bits, so `#f80` is `#f08000`. People mean `#ff8800`
    /// by it, which is how [`FromStr`] reads it.
    pub fn parse_x11(text: &str) -> Option<Self> {
        if let Some(digits) = text.strip_prefix('#') {
            return Self::from_digits(digits, high_bits);
        }
        let Some((space, channels)) = text.split_once(':') else {
            return Self::named(text);
        };
        if space.eq_ignore_ascii_case("rgb") {
            Self::from_channels(channels)
        } else {
            crate::xcms::parse(space, channels)
        }
    }

    fn from_digits(digits: &str, channel: fn(&str) -> Option<u8>) -> Option<Self> {
        if !digits.len().is_multiple_of(3) {
            return None;
        }
        let width = digits.len() / 3;
        let nth = |n: usize| channel(digits.get(n * width..(n + 1) * width)?);
        Some(Self::new(nth(0)?, nth(1)?, nth(2)?))
    }

    fn from_channels(channels: &str) -> Option<Self> {
        let mut values = channels.split('/').map(scaled);
        let color = Self::new(values.next()??, values.next()??, values.next()??);
        values.next().is_none().then_some(color)
    }

    fn named(name: &str) -> Option<Self> {
        let mut padded = [b' '; NAME_WIDTH];
        for (index, letter) in name.bytes().filter(|&byte| byte != b' ').enumerate() {
            *padded.get_mut(index)? = letter.to_ascii_lowercase();
        }
        let (records, _) = X11_NAMES.as_chunks::<RECORD_WIDTH>();
        let found = records.binary_search_by(|record| record[..NAME_WIDTH].cmp(&padded)).ok()?;
        let digits = str::from_utf8(&records[found][NAME_WIDTH..]).ok()?;
        Self::from_digits(digits.trim_end(), scaled)
    }
}

/// One to four hex digits, as their value and their number of bits.
fn hex_digits(digits: &str) -> Option<(u32, usize)> {
    if !(1..=4).contains(&digits.len()) {
        return None;
    }
    let value =
        digits.chars().try_fold(0, |value, digit| Some(value << 4 | digit.to_digit(16)?))?;
    Some((value, digits.len() * 4))
}

fn high_bits(digits: &str) -> Option<u8> {
    let (value, bits) = hex_digits(digits)?;
    Some((value << 8 >> bits) as u8)
}

/// X scales a channel to 16 bits, of which a screen shows the top 8.
fn scaled(digits: &str) -> Option<u8> {
    let (value, bits) = hex_digits(digits)?;
    Some(((value * 0xffff / ((1 << bits) - 1)) >> 8) as u8)
}

/// Text that is not a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a colour such as \"#ffb454\", \"#fb5\" or \"steel blue\"")]
pub struct NotAColor;

/// Reads a colour as people write it in files: like [`Rgb::parse_x11`], but `#rgb` doubles its digits.
impl FromStr for Rgb {
    type Err = NotAColor;

    fn from_str(text: &str) -> Result<Self, NotAColor> {
        let text = text.trim();
        match text.strip_prefix('#') {
            Some(digits) => Self::from_digits(digits, scaled),
            None => Self::parse_x11(text),
        }
        .ok_or(NotAColor)
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.to_hex())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BLACK: Rgb = Rgb::from_hex(0);
    const WHITE: Rgb = Rgb::from_hex(0xffffff);

    #[test]
    fn x11_forms_give_what_xparsecolor_gives() {
        for (text, hex) in [
            ("#f80", 0xf08000),
            ("#FF8001", 0xff8001),
            ("#fff800012", 0xff8001),
            ("#ffff80ff0100", 0xff8001),
            ("rgb:f/8/0", 0xff8800),
            ("RGB:ff/800/0101", 0xff8001),
            ("rgb:f0f0/f0f0/f0f0", 0xf0f0f0),
            ("rgbi:1/0.5/0", 0xffbb00),
            ("green", 0x00ff00),
            ("gray", 0xbebebe),
            ("Light Goldenrod Yellow", 0xfafad2),
            ("DarkSlateGray4", 0x528b8b),
        ] {
            assert_eq!(Rgb::parse_x11(text), Some(Rgb::from_hex(hex)), "{text}");
        }
    }

    #[test]
    fn malformed_colours_are_refused() {
        let malformed = "|#|#ff|#ffff|#fffffffffffffff|#+f+f+f|#é€a|#ggg|rgb:|rgb:f/f|rgb:f/f/f/f|\
            rgb:fffff/0/0|rgb://|rgbi:1.1/0/0|rgbi:nan/0/0|hsl:1/1/1|re|redd|lightgoldenrodyellowish";
        for text in malformed.split('|') {
            assert_eq!(Rgb::parse_x11(text), None, "{text}");
            assert_eq!(text.parse::<Rgb>(), Err(NotAColor), "{text}");
        }
    }

    #[test]
    fn people_mean_doubled_digits() {
        assert_eq!(" #F80 ".parse(), Ok(Rgb::from_hex(0xff8800)));
        assert_eq!("steel blue".parse(), Ok(Rgb::from_hex(0x4682b4)));
    }

    #[test]
    fn every_name_in_the_table_is_found() {
        let table = str::from_utf8(X11_NAMES).unwrap();
        assert_eq!(table.lines().count(), 657);
        for line in table.lines() {
            let (name, digits) = line.split_at(NAME_WIDTH);
            assert_eq!(Rgb::parse_x11(name).unwrap().to_string(), format!("#{digits}"));
        }
    }

    #[test]
    fn mixing_keeps_to_its_ends() {
        assert_eq!(BLACK.mix(WHITE, 0.0), BLACK);
        assert_eq!(BLACK.mix(WHITE, 0.5), Rgb::from_hex(0x808080));
        assert_eq!(BLACK.mix(WHITE, 7.0), WHITE);
    }

    #[test]
    fn contrast_follows_wcag() {
        assert!((BLACK.contrast(WHITE) - 21.0).abs() < 0.01);
        assert!((WHITE.contrast(Rgb::from_hex(0x767676)) - 4.54).abs() < 0.01);
        assert!(Rgb::from_hex(0x0000ff).is_dark());
        assert!(!Rgb::from_hex(0x808080).is_dark());
    }
}
