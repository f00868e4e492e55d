//! The Rust types that settings have, to and from TOML.

use toml_edit::Value;

use crate::Rgb;
use crate::look::{FontEffect, Levels, PictureGeometry};

pub(super) trait Field: Sized {
    /// Takes a value in the form that `Kind::accept` gives it.
    fn from_toml(value: &Value) -> Option<Self>;
    fn to_toml(&self) -> Value;
}

macro_rules! integer_fields {
    ($($type:ty),*) => {$(
        impl Field for $type {
            fn from_toml(value: &Value) -> Option<Self> {
                value.as_integer()?.try_into().ok()
            }

            fn to_toml(&self) -> Value {
                (*self as i64).into()
            }
        }
    )*};
}

integer_fields!(i32, u8, u16, u32, usize);

impl Field for f32 {
    fn from_toml(value: &Value) -> Option<Self> {
        Some(value.as_float()? as f32)
    }

    fn to_toml(&self) -> Value {
        // Widening would write 10.1 as 10.100000381469727.
        self.to_string().parse().unwrap_or_else(|_| f64::from(*self).into())
    }
}

impl Field for bool {
    fn from_toml(value: &Value) -> Option<Self> {
        value.as_bool()
    }

    fn to_toml(&self) -> Value {
        (*self).into()
    }
}

macro_rules! text_fields {
    ($($type:ty),*) => {$(
        impl Field for $type {
            fn from_toml(value: &Value) -> Option<Self> {
                value.as_str()?.parse().ok()
            }

            fn to_toml(&self) -> Value {
                self.to_string().into()
            }
        }
    )*};
}

text_fields!(crate::LightChange, crate::TouchMatrix);
text_fields!(String, Rgb, FontEffect, Levels, PictureGeometry, rushlight_term::TextEncoding);

/// TOML has no null, so empty text stands for "not set".
impl<T: Field> Field for Option<T> {
    fn from_toml(value: &Value) -> Option<Self> {
        if value.as_str() == Some("") { Some(None) } else { T::from_toml(value).map(Some) }
    }

    fn to_toml(&self) -> Value {
        self.as_ref().map_or_else(|| "".into(), T::to_toml)
    }
}

impl<T: Field> Field for Vec<T> {
    fn from_toml(value: &Value) -> Option<Self> {
        value.as_array()?.iter().map(T::from_toml).collect()
    }

    fn to_toml(&self) -> Value {
        self.iter().map(T::to_toml).collect()
    }
}
