//! Values that describe the console's monitors.

use std::fmt;
use std::str::FromStr;

/// What the user wants of one monitor.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Monitor {
    /// Degrees clockwise, on top of `console.rotate`.
    pub rotate: u16,
    /// In place of the scale that follows from its density.
    pub scale: Option<f32>,
    /// The program that a kiosk runs on it.
    pub command: Vec<String>,
}

/// One line of a schedule: from this time of day on, this brightness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LightChange {
    pub minute_of_day: u16,
    /// 0 turns the screen off.
    pub percent: u8,
}

impl FromStr for LightChange {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let number = |word: &str, most| word.trim().parse::<u8>().ok().filter(|&it| it <= most);
        let read = || {
            let (time, level) = text.trim().split_once(char::is_whitespace)?;
            let (hour, minute) = time.split_once(':')?;
            let is_off = level.trim().eq_ignore_ascii_case("off");
            Some(Self {
                minute_of_day: u16::from(number(hour, 23)?) * 60 + u16::from(number(minute, 59)?),
                percent: if is_off { 0 } else { number(level.trim_end_matches('%'), 100)? },
            })
        };
        read().ok_or(())
    }
}

impl fmt::Display for LightChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02} {}", self.minute_of_day / 60, self.minute_of_day % 60, self.percent)
    }
}

/// A place as fractions of the window's sides.
type Place = (f64, f64);

/// Corrects where a touchscreen says that it was touched, with an affine map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TouchMatrix([f64; 6]);

impl TouchMatrix {
    /// The matrix that takes each touch to its target, unless the touches lie nearly in a line.
    pub fn fit(touches: [Place; 3], targets: [Place; 3]) -> Option<Self> {
        const LEAST_AREA: f64 = 0.02;
        let [(x0, y0), (x1, y1), (x2, y2)] = touches;
        let determinant = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
        if determinant.abs() < LEAST_AREA {
            return None;
        }
        let row = |[t0, t1, t2]: [f64; 3]| {
            let across = ((t1 - t0) * (y2 - y0) - (t2 - t0) * (y1 - y0)) / determinant;
            let down = ((x1 - x0) * (t2 - t0) - (x2 - x0) * (t1 - t0)) / determinant;
            [across, down, t0 - across * x0 - down * y0]
        };
        let [a, b, c] = row(targets.map(|(x, _)| x));
        let [d, e, f] = row(targets.map(|(_, y)| y));
        // Four places are finer than a pixel, and keep the settings file readable.
        Some(Self([a, b, c, d, e, f].map(|it| (it * 1e4).round() / 1e4 + 0.0)))
    }

    pub fn apply(self, (x, y): Place) -> Place {
        let [a, b, c, d, e, f] = self.0;
        ((a * x + b * y + c).clamp(0.0, 1.0), (d * x + e * y + f).clamp(0.0, 1.0))
    }
}

impl FromStr for TouchMatrix {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let number = |word: &str| word.parse::<f64>().ok().filter(|it| it.is_finite());
        let numbers: Option<Vec<f64>> = text.split_whitespace().map(number).collect();
        numbers.ok_or(())?.try_into().map(Self).map_err(drop)
    }
}

impl fmt::Display for TouchMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.map(|number| number.to_string()).join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_light_is_a_time_and_a_percentage() {
        for (text, clean) in [("8:05 40%", "08:05 40"), (" 23:00  OFF ", "23:00 0")] {
            assert_eq!(text.parse::<LightChange>().unwrap().to_string(), clean);
        }
        for bad in ["8:05", "24:00 1", "8:60 1", "8 1", "8:00 101"] {
            assert_eq!(bad.parse::<LightChange>(), Err(()), "{bad}");
        }
    }

    #[test]
    fn swapped_and_mirrored_axes_are_put_right() {
        let targets = [(0.1, 0.1), (0.9, 0.1), (0.5, 0.9)];
        let matrix = TouchMatrix::fit(targets.map(|(x, y)| (y, 1.0 - x)), targets).unwrap();
        assert_eq!(matrix.to_string(), "0 -1 1 1 0 0");
    }

    #[test]
    fn touches_in_a_line_give_no_matrix() {
        let line = [(0.1, 0.1), (0.5, 0.5), (0.9, 0.9)];
        assert_eq!(TouchMatrix::fit(line, line), None);
    }

    #[test]
    fn a_matrix_has_six_finite_numbers() {
        for bad in ["1 0 0 0 1", "1 0 0 0 1 0 0", "1 0 0 0 1 inf"] {
            assert_eq!(bad.parse::<TouchMatrix>(), Err(()), "{bad}");
        }
    }
}
