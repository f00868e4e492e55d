//! The arguments of actions that are more than a number or text.

use std::fmt;
use std::str::FromStr;

use toml_edit::Value;

use super::Action;
use crate::Error;

/// How far to scroll: `3`, `-0.5 pages` or `-1b`. Negative is back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Distance {
    thousandths: i64,
    unit: usize,
}

const UNITS: [&str; 3] = ["lines", "pages", "buffers"];

impl Distance {
    /// Converts the distance to lines. `page` is the lines in a page, and `buffer` those in the
    /// history and the screen together.
    pub fn in_lines(self, page: u64, buffer: u64) -> i64 {
        let unit = [1, page, buffer][self.unit];
        (self.thousandths as f64 / 1000.0 * unit as f64).round() as i64
    }
}

impl FromStr for Distance {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let number = number.trim_matches([' ', ',']).parse::<f64>().map_err(drop)?;
        let unit = unit.trim().to_ascii_lowercase();
        let unit = UNITS.iter().position(|name| name.starts_with(&unit)).ok_or(())?;
        Ok(Self { thousandths: (number.clamp(-1e9, 1e9) * 1000.0).round() as i64, unit })
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.thousandths as f64 / 1000.0, UNITS[self.unit])
    }
}

/// Actions to perform in turn, written as a TOML list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Steps(pub Vec<Action>);

impl FromStr for Steps {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        match Action::from_toml(&text.trim().parse().map_err(drop)?) {
            Ok(Action::Several(steps)) => Ok(steps),
            _ => Err(()),
        }
    }
}

impl fmt::Display for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Value::from_iter(self.0.iter().map(Action::to_toml)).fmt(f)
    }
}

impl Action {
    /// Reads an action from a TOML string, or several actions from a list.
    pub(crate) fn from_toml(value: &Value) -> Result<Self, Error> {
        match value {
            Value::String(text) => text.value().parse(),
            Value::Array(steps) => {
                let steps = steps.iter().map(Self::from_toml).collect::<Result<_, _>>()?;
                Ok(Self::Several(Steps(steps)))
            }
            _ => Err(Error::new("expected an action in quotes, or \"none\"")),
        }
    }

    pub(crate) fn to_toml(&self) -> Value {
        match self {
            Self::Several(steps) => steps.0.iter().map(Self::to_toml).collect(),
            _ => self.to_string().into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_have_three_units() {
        let lines = |text: &str| text.parse().map(|it: Distance| it.in_lines(20, 1000));
        for (text, expected) in [("3", 3), ("-1p", -20), ("0.5, pages", 10), ("-0.25 B", -250)] {
            assert_eq!(lines(text), Ok(expected));
        }
        for text in ["", "p", "1 mile", "nan"] {
            assert_eq!(lines(text), Err(()), "{text}");
        }
    }

    #[test]
    fn steps_read_back_from_their_text() {
        let steps = Action::Several(Steps(vec![Action::Send("\"a\"\r".into()), Action::NextTab]));
        assert_eq!(steps.to_string().parse(), Ok(steps));
    }
}
