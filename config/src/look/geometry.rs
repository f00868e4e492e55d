//! How a picture is sized and placed in its frame: `WxH+X+Y:op:op`.

use std::fmt;
use std::str::FromStr;

const MAX_PERCENT: u16 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PictureGeometry {
    /// Width and height in percent of the frame's; 0 is the picture's own.
    pub percent: [u16; 2],
    /// How much of the spare room lies to the left and above, in percent.
    pub alignment: [u8; 2],
    pub tiled: bool,
    /// The picture keeps its shape, and 100 percent is the most that fits.
    pub proportional: bool,
}

impl Default for PictureGeometry {
    fn default() -> Self {
        Self { percent: [100; 2], alignment: [50; 2], tiled: false, proportional: false }
    }
}

impl PictureGeometry {
    pub const TILED: Self =
        Self { percent: [0; 2], alignment: [0; 2], tiled: true, proportional: false };

    /// Splits `NAME@GEOMETRY`. An `@` that no geometry follows is part of the name.
    pub fn split_name(text: &str) -> (&str, Option<Self>) {
        let split = text.rsplit_once('@').filter(|(_, geometry)| !geometry.is_empty());
        split.and_then(|(name, it)| Some((name, Some(it.parse().ok()?)))).unwrap_or((text, None))
    }

    /// Applies the geometry in `text` on top of this one. The operations are kept unless `text` has
    /// its own. Offsets with neither a size nor `=` before them are relative.
    pub fn changed_by(self, text: &str) -> Option<Self> {
        let (numbers, operations) =
            text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b)));
        let (is_absolute, numbers) =
            numbers.strip_prefix('=').map_or((false, numbers), |it| (true, it));
        let (size, offsets) = numbers.split_at(numbers.find(['+', '-']).unwrap_or(numbers.len()));
        let (width, height) = size.split_once(['x', 'X']).unwrap_or((size, size));
        let percent = |text: &str| match text {
            "" => Some(0),
            _ => text.parse().ok().filter(|&percent| percent <= MAX_PERCENT),
        };
        let mut new = Self { percent: [percent(width)?, percent(height)?], ..self };

        let second = offsets.rfind(['+', '-']).filter(|&at| at > 0);
        let offsets = second.map_or([offsets; 2], |at| [&offsets[..at], &offsets[at..]]);
        for (alignment, text) in new.alignment.iter_mut().zip(offsets) {
            let base = match text.chars().next() {
                None => 50,
                Some(_) if size.is_empty() && !is_absolute => i32::from(*alignment),
                Some('-') => 100,
                Some(_) => 0,
            };
            let offset = if text.is_empty() { 0 } else { text.parse::<i16>().ok()? };
            *alignment = (base + i32::from(offset)).clamp(0, 100) as u8;
        }
        operations.map_or(Some(new), |operations| new.with_operations(operations))
    }

    fn with_operations(mut self, operations: &str) -> Option<Self> {
        self.tiled = false;
        self.proportional = false;
        for operation in operations.split(':').map(str::to_ascii_lowercase) {
            let is = |name| operation.starts_with(name);
            self.tiled |= is("tile");
            self.proportional |= is("propscale");
            let scaled =
                [is("hscale"), is("vscale")].map(|it| it || is("scale") || is("propscale"));
            for (percent, scaled) in self.percent.iter_mut().zip(scaled) {
                if scaled && *percent == 0 {
                    *percent = 100;
                }
            }
            if !(operation.is_empty() || is("tile") || scaled.contains(&true)) {
                return None;
            }
        }
        Some(self)
    }

    /// The width and height at which a picture of size `natural` is drawn in `frame`.
    pub fn size(self, natural: [u32; 2], frame: [u32; 2]) -> [u32; 2] {
        let ratios = [0, 1].map(|axis| f64::from(frame[axis]) / f64::from(natural[axis].max(1)));
        [0, 1].map(|axis| {
            let whole = if self.proportional { ratios[0].min(ratios[1]) } else { ratios[axis] };
            let factor = match self.percent[axis] {
                0 => 1.0,
                percent => whole * f64::from(percent) / 100.0,
            };
            (f64::from(natural[axis]) * factor).round().max(1.0) as u32
        })
    }
}

impl FromStr for PictureGeometry {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        Self { alignment: [0; 2], ..Self::default() }.changed_by(text.trim()).ok_or(())
    }
}

impl fmt::Display for PictureGeometry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { percent: [width, height], alignment: [x, y], .. } = self;
        write!(f, "{width}x{height}+{x}+{y}")?;
        f.write_str(if self.tiled { ":tile" } else { "" })?;
        f.write_str(if self.proportional && self.percent != [0; 2] { ":propscale" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> PictureGeometry {
        text.parse().unwrap()
    }

    #[test]
    fn what_is_left_out_follows_from_the_rest() {
        for (text, whole) in [
            ("100", "100x100+50+50"),
            ("0+0:tile", "0x0+0+0:tile"),
            ("50x25+10", "50x25+10+10"),
            ("0x0-0-20", "0x0+100+80"),
            ("0+500+3", "0x0+100+3"),
            (":hscale:Tiled", "100x0+50+50:tile"),
            (":propscaled", "100x100+50+50:propscale"),
        ] {
            assert_eq!(read(text).to_string(), whole);
            assert_eq!(read(whole), read(text));
        }
        for text in ["wide", "100:spin", "2000", "1+2+3+4", "1x2x3", "1+é"] {
            assert_eq!(text.parse::<PictureGeometry>(), Err(()), "{text}");
        }
    }

    #[test]
    fn a_change_keeps_operations_and_adds_bare_offsets() {
        let old = read("0+20+30:tile");
        assert_eq!(old.changed_by("+5-10"), Some(read("0+25+20:tile")));
        assert_eq!(old.changed_by("=+5+10"), Some(read("0+5+10:tile")));
        assert_eq!(old.changed_by("100:"), Some(read("100")));
    }

    #[test]
    fn sizes_are_shares_of_the_frame() {
        let size = |text| read(text).size([20, 10], [200, 400]);
        assert_eq!(size("0"), [20, 10]);
        assert_eq!(size("50x0"), [100, 10]);
        assert_eq!(size("100"), [200, 400]);
        assert_eq!(size("50:propscale"), [100, 50]);
    }

    #[test]
    fn only_a_geometry_is_split_from_a_name() {
        assert_eq!(PictureGeometry::split_name("a@b.png@100"), ("a@b.png", Some(read("100"))));
        assert_eq!(PictureGeometry::split_name("logo@2x.png"), ("logo@2x.png", None));
    }
}
