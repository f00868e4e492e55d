//! X11's colours in device-independent spaces, such as `CIEXYZ:0.5/0.5/0.5`.
//!
//! No X server describes its monitor any more, so xterm shows these as Xlib's reference monitor
//! would. We use that monitor's figures, and Xlib's scales, so that a program gets the same colour.

use crate::Rgb;

type Triple = [f64; 3];

/// From CIE XYZ to the light that the red, green and blue guns must give.
const XYZ_TO_LIGHT: [Triple; 3] = [
    [3.483_404_812_5, -1.521_763_749_3, -0.559_231_333_5],
    [-1.071_527_513_1, 1.965_937_952_0, 0.036_736_913_4],
    [0.063_511_797_9, -0.200_205_010_0, 0.810_709_420_3],
];
const WHITE: Triple = [0.949_664_4, 1.0, 1.406_040_3];

/// Each gun's light in millionths, at every fifth level up to 255. Below these it gives none.
#[rustfmt::skip]
const RESPONSE: [&[u32]; 3] = [
    &[
        936, 1481, 2329, 3529, 5127, 7169, 9699, 12759, 16392, 20637, 25533, 31119, 37431, 44504,
        52373, 61069, 70624, 81070, 92433, 104744, 118026, 132307, 147610, 163958, 181371, 199871,
        219475, 240202, 262069, 285089, 309278, 334647, 361208, 388971, 417945, 448138, 479555,
        512202, 546082, 581199, 617552, 655144, 693971, 734031, 775322, 817837, 861571, 906515,
        952662, 1000000,
    ],
    &[
        832, 1998, 3612, 5736, 8428, 11745, 15740, 20463, 25960, 32275, 39449, 47519, 56520, 66484,
        77439, 89409, 102418, 116485, 131625, 147853, 165176, 183604, 203140, 223783, 245533,
        268384, 292327, 317351, 343441, 370580, 398747, 427919, 458068, 489165, 521176, 554067,
        587797, 622324, 657604, 693588, 730225, 767459, 805235, 843491, 882164, 921187, 960490,
        1000000,
    ],
    &[
        1341, 2080, 3188, 4729, 6766, 9357, 12559, 16424, 21004, 26344, 32489, 39481, 47357, 56154,
        65903, 76634, 88373, 101145, 114968, 129862, 145841, 162915, 181095, 200386, 220791, 242309,
        264937, 288670, 313499, 339410, 366390, 394421, 423481, 453547, 484592, 516587, 549498,
        583291, 617925, 653361, 689553, 726454, 764013, 802178, 840891, 880093, 919723, 959715,
        1000000,
    ],
];

/// TekHVC's hue 0 points from white to this u' and v'.
const TEK_RED: [f64; 2] = [0.7127, 0.4931];
const TEK_CHROMA_SCALE: f64 = 7.507_25;

/// Reads the three numbers that follow the name of a space and its colon.
pub(crate) fn parse(space: &str, numbers: &str) -> Option<Rgb> {
    let number = |text: &str| text.parse::<f64>().ok().filter(|value| value.is_finite());
    let numbers: Vec<f64> = numbers.splitn(4, '/').map(number).collect::<Option<_>>()?;
    let [first, second, third] = numbers[..] else { return None };
    let xyz = match space.to_ascii_lowercase().as_str() {
        "rgbi" if numbers.iter().all(|light| (0.0..=1.0).contains(light)) => {
            return Some(from_light([first, second, third]));
        }
        "ciexyz" => [first, second, third],
        "cieuvy" => from_uv([first, second], third),
        "ciexyy" => [first * third / second, third, (1.0 - first - second) * third / second],
        "cielab" => from_lab(first, second, third),
        "cieluv" => away_from_white(first, [second, third], 0.13),
        "tekhvc" => from_tek(first, second, third),
        _ => return None,
    };
    let is_valid = xyz.iter().all(|value| value.is_finite()) && (0.0..=1.0).contains(&xyz[1]);
    is_valid.then(|| from_light(within_gamut(xyz)))
}

fn from_uv([u, v]: [f64; 2], luminance: f64) -> Triple {
    let scale = luminance / (4.0 * v);
    [9.0 * u * scale, luminance, (12.0 - 3.0 * u - 20.0 * v) * scale]
}

fn white_uv() -> [f64; 2] {
    let [x, y, z] = WHITE;
    let sum = x + 15.0 * y + 3.0 * z;
    [4.0 * x / sum, 9.0 * y / sum]
}

/// The colour whose u' and v' differ from white's by `offset / (scale * lightness)`.
fn away_from_white(lightness: f64, offset: [f64; 2], scale: f64) -> Triple {
    if lightness == 0.0 {
        return [0.0; 3];
    }
    let luminance =
        if lightness < 8.0 { lightness / 903.29 } else { ((lightness + 16.0) / 116.0).powi(3) };
    let white = white_uv();
    from_uv([0, 1].map(|axis| white[axis] + offset[axis] / (scale * lightness)), luminance)
}

fn from_tek(hue: f64, value: f64, chroma: f64) -> Triple {
    let [u, v] = white_uv();
    let angle = hue.to_radians() + (TEK_RED[1] - v).atan2(TEK_RED[0] - u);
    away_from_white(value, [chroma * angle.cos(), chroma * angle.sin()], TEK_CHROMA_SCALE)
}

/// Xlib takes a* and b* in hundreds, and the lightness of the darkest colours too.
fn from_lab(lightness: f64, a: f64, b: f64) -> Triple {
    let shares = if lightness < 8.0 {
        let y = lightness / 9.032_92;
        [y + a / 3893.5, y, y - b / 1557.4]
    } else {
        let root = (lightness + 16.0) / 116.0;
        [root + a / 5.0, root, root - b / 2.0].map(|root| root.powi(3))
    };
    [0, 1, 2].map(|axis| WHITE[axis] * shares[axis])
}

/// A colour that the monitor cannot show is mixed with the grey of the same luminance until it can.
fn within_gamut(xyz: Triple) -> Triple {
    let grey = xyz[1];
    let light = XYZ_TO_LIGHT.map(|row| row[0] * xyz[0] + row[1] * xyz[1] + row[2] * xyz[2]);
    // Xlib stops just short of the edge, where a gun has the highest level that gives no light.
    let least = grey * 1e-9;
    let mut share: f64 = 1.0;
    for gun in light.into_iter().filter(|gun| !(least..=1.0).contains(gun)) {
        share = share.min((gun.clamp(least, 1.0) - grey) / (gun - grey));
    }
    light.map(|gun| grey + share * (gun - grey))
}

fn from_light(light: Triple) -> Rgb {
    let [r, g, b] = [0, 1, 2].map(|gun| level(RESPONSE[gun], light[gun] * 1e6));
    Rgb::new(r, g, b)
}

fn level(response: &[u32], light: f64) -> u8 {
    if light <= 0.0 {
        return 0;
    }
    let above = response.partition_point(|&known| f64::from(known) < light).min(response.len() - 1);
    let (levels_between, below) = if above == 0 { (1.0, 0) } else { (5.0, response[above - 1]) };
    let shortfall = (f64::from(response[above]) - light) / f64::from(response[above] - below);
    let level_above = 255 - 5 * (response.len() - 1 - above);
    (level_above as f64 - shortfall * levels_between).round() as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_space_gives_the_colour_that_xterm_reports() {
        for (text, expected) in [
            ("rgbi:0.5/0.5/0.5", 0xc1bbbb),
            ("CIEXYZ:0.5/0.5/0.5", 0xddb5a0),
            ("CIExyY:0.5/0.5/0.5", 0xf7b30e),
            ("CIEXYZ:0/0/0", 0),
            ("CIELab:1/1/1", 0x6c6767),
            ("CIELab:0.5/0.5/0.5", 0x524f4f),
            ("CIELuv:1/1/1", 0x16140e),
            ("CIELuv:0.5/0.5/0.5", 0x0e130e),
            ("TekHVC:1/1/1", 0x1a130f),
            ("TekHVC:0.5/0.5/0.5", 0x11130e),
        ] {
            assert_eq!(Rgb::parse_x11(text), Some(Rgb::from_hex(expected)), "{text}");
        }
    }

    #[test]
    fn a_colour_beyond_the_monitor_keeps_its_hue_and_luminance() {
        assert_eq!(parse("CIEuvY", "0.5/0.5/0.5"), Some(Rgb::from_hex(0xffa3ae)));
        assert_eq!(parse("CIEXYZ", "1/1/1"), Some(Rgb::from_hex(0xffffff)));
    }

    #[test]
    fn numbers_that_name_no_colour_are_refused() {
        for text in
            ["CIEXYZ:1/2/1", "CIExyY:1/0/1", "CIELab:101/0/0", "TekHVC:inf/1/1", "CIELuv:1/1"]
        {
            assert_eq!(Rgb::parse_x11(text), None, "{text}");
        }
    }
}
