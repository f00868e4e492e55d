//! Which values a setting allows, and how they are typed outside a file.

use std::fmt;
use std::ops::RangeInclusive;

use toml_edit::Value;

use crate::{Error, excerpt, names};

const MAX_TEXT_BYTES: usize = 4096;
pub const MAX_LIST_ITEMS: usize = 256;

pub(super) const NAMES: Kind =
    Kind::List { item: &Kind::Name, most: MAX_LIST_ITEMS, separator: ',' };
pub(super) const ARGUMENTS: Kind =
    Kind::List { item: &Kind::Text, most: MAX_LIST_ITEMS, separator: ' ' };
pub(super) const PALETTE: Kind = Kind::List { item: &Kind::Color, most: 16, separator: ',' };
pub(super) const PATHS: Kind =
    Kind::List { item: &Kind::Text, most: MAX_LIST_ITEMS, separator: ',' };
pub(super) const SIDES: Kind =
    Kind::List { item: &Kind::Integer(0..=500), most: 4, separator: ',' };
pub(super) const GEOMETRY: Kind = Kind::Form("a geometry such as \"100x100+50+50:propscale\"");
pub(super) const LEVELS: Kind = Kind::Form("up to three percentages such as \"80 120 100\"");
pub(super) const ENCODING: Kind = Kind::Form("an encoding such as \"Shift_JIS\"");
pub(super) const MATRIX: Kind = Kind::Form("six numbers such as \"1 0 0 0 1 0\"");
pub(super) const ROTATION: Kind = Kind::Choice(&["0", "90", "180", "270"]);
pub(super) const SCHEDULE: Kind = Kind::List {
    item: &Kind::Form("a time and a percentage such as \"20:00 30\""),
    most: MAX_LIST_ITEMS,
    separator: ',',
};
pub(super) const EFFECT: Kind = Kind::Form("an effect such as \"shadow black\"");

/// The values that a setting allows. `Display` says it in words.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Bool,
    Integer(RangeInclusive<i64>),
    Number(RangeInclusive<f64>),
    Choice(&'static [&'static str]),
    Text,
    /// Text that something is looked up by, so that stray and no-break spaces are tidied away.
    Name,
    /// Text in a form of its own, which this describes.
    Form(&'static str),
    /// A colour, or empty for none.
    Color,
    /// Typed as a TOML array, or as bare words with `separator` between them.
    List {
        item: &'static Kind,
        most: usize,
        separator: char,
    },
}

impl Kind {
    /// The value in its one proper form, if it is allowed. Text stands in for any single value,
    /// so that `"12"` is as good as `12`, and `"Block"` as `"block"`.
    pub fn accept(&self, value: &Value) -> Option<Value> {
        match self {
            Self::Bool => match names::fold(&scalar(value)?).as_str() {
                "true" | "yes" | "on" | "1" => Some(true.into()),
                "false" | "no" | "off" | "0" => Some(false.into()),
                _ => None,
            },
            Self::Integer(range) => {
                scalar(value)?.parse().ok().filter(|n| range.contains(n)).map(Value::from)
            }
            Self::Number(range) => {
                scalar(value)?.parse().ok().filter(|n| range.contains(n)).map(Value::from)
            }
            Self::Choice(choices) => {
                // Not `names::same`, to which -90 is 90.
                let text = scalar(value)?;
                let choice = choices.iter().find(|choice| choice.eq_ignore_ascii_case(&text))?;
                Some(choice.parse::<i64>().map_or_else(|_| Value::from(*choice), Value::from))
            }
            Self::Text => value.as_str().filter(|text| fault_in(text).is_none()).map(Value::from),
            Self::Name => Some(names::tidy(Self::Text.accept(value)?.as_str()?).into()),
            Self::Form(_) => scalar(value).map(Value::from),
            Self::Color => Some(value.as_str()?.trim().into()),
            Self::List { item, most, .. } => {
                let items = value.as_array().filter(|items| items.len() <= *most)?;
                items.iter().map(|value| item.accept(value)).collect()
            }
        }
    }

    /// The error for a value that is not allowed.
    pub fn refuse(&self, value: &Value) -> Error {
        let found = match (self, value) {
            (Self::List { most, .. }, Value::Array(items)) if items.len() > *most => {
                format!("{} items", items.len())
            }
            _ => match value.as_str().and_then(fault_in) {
                Some(fault) => fault,
                None => excerpt(&value.clone().decorated("", "").to_string()),
            },
        };
        Error::new(format!("expected {self}, found {found}"))
    }

    /// Reads what follows `KEY=`: a TOML value, or else bare words.
    pub(super) fn parse(&self, text: &str) -> Value {
        let text = text.trim();
        match (self, text.parse::<Value>()) {
            (Self::List { .. }, Ok(array @ Value::Array(_))) => array,
            (Self::List { .. }, Ok(item @ Value::String(_))) => Value::from_iter([item]),
            // Quotes and brackets among bare words are a broken array, which `accept` refuses.
            (Self::List { separator, .. }, _) if !text.contains(['[', '"', '\'']) => {
                text.split(*separator).map(str::trim).filter(|word| !word.is_empty()).collect()
            }
            (Self::Text | Self::Name | Self::Form(_), Ok(quoted @ Value::String(_))) => quoted,
            (Self::Text | Self::Name | Self::Form(_), _) | (_, Err(_)) => text.into(),
            (_, Ok(value)) => value,
        }
    }

    /// The plainest text that [`Self::parse`] reads as `value`.
    pub(super) fn show(&self, value: &Value) -> String {
        match value.as_str() {
            Some(text) if self.parse(text).as_str() == Some(text) => text.to_owned(),
            _ => value.to_string(),
        }
    }
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.value().trim().to_owned()),
        Value::Integer(number) => Some(number.value().to_string()),
        Value::Float(number) => Some(format!("{:?}", number.value())),
        Value::Boolean(flag) => Some(flag.value().to_string()),
        _ => None,
    }
}

/// What keeps `text` from being a setting.
fn fault_in(text: &str) -> Option<String> {
    if text.len() > MAX_TEXT_BYTES {
        return Some(format!("more than {MAX_TEXT_BYTES} bytes"));
    }
    // Settings go on to C libraries and to exec, where a NUL would end them.
    text.contains('\0').then(|| "a NUL character".to_owned())
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("true or false"),
            Self::Integer(n) => write!(f, "a whole number from {} to {}", n.start(), n.end()),
            Self::Number(n) => write!(f, "a number from {} to {}", n.start(), n.end()),
            Self::Choice(choices) => write!(f, "one of {}", choices.join(", ")),
            Self::Text | Self::Name => f.write_str("text in quotes"),
            Self::Form(description) => f.write_str(description),
            Self::Color => f.write_str("a colour (\"#rrggbb\", \"#rgb\" or an X11 name)"),
            Self::List { item, most, .. } => {
                write!(f, "a list in brackets of up to {most} items, each {item}")
            }
        }
    }
}
