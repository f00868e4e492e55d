//! iTerm2's themes, which are Apple's property lists, as XML or in binary.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Entry;
use crate::{Error, Rgb};

/// Anything else is refused, so that a file cannot nest its tables without end.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Color {
    #[serde(rename = "Red Component")]
    red: f64,
    #[serde(rename = "Green Component")]
    green: f64,
    #[serde(rename = "Blue Component")]
    blue: f64,
    #[serde(rename = "Alpha Component")]
    _alpha: Option<f64>,
    #[serde(rename = "Color Space")]
    space: Option<Space>,
}

#[derive(Deserialize, PartialEq)]
enum Space {
    P3,
    #[serde(other)]
    Srgb,
}

/// Whether the file is a property list in the binary form.
pub fn is_binary_property_list(head: &[u8]) -> bool {
    head.starts_with(b"bplist")
}

/// Each value is a colour, as `#rrggbb`.
pub(crate) fn entries(bytes: &[u8]) -> Result<Vec<Entry>, Error> {
    let colors: BTreeMap<String, Color> = plist::from_bytes(bytes)
        .map_err(|cause| Error::new(format!("it is not a list of iTerm2's colours: {cause}")))?;
    let entry =
        |(key, color): (String, Color)| Entry { key, value: color.rgb().to_string(), line: None };
    Ok(colors.into_iter().map(entry).collect())
}

impl Color {
    fn rgb(&self) -> Rgb {
        let mut channels = [self.red, self.green, self.blue];
        if self.space == Some(Space::P3) {
            channels = from_display_p3(channels);
        }
        let [r, g, b] = channels.map(|it| (it * 255.0).round() as u8);
        Rgb::new(r, g, b)
    }
}

/// Both spaces have the same curve, and differ in their primaries.
fn from_display_p3(channels: [f64; 3]) -> [f64; 3] {
    const TO_SRGB: [[f64; 3]; 3] =
        [[1.22494, -0.22494, 0.0], [-0.04206, 1.04206, 0.0], [-0.01964, -0.07864, 1.09828]];
    let linear = channels
        .map(|it| if it <= 0.04045 { it / 12.92 } else { ((it + 0.055) / 1.055).powf(2.4) });
    TO_SRGB.map(|row| {
        let light: f64 = row.iter().zip(linear).map(|(share, light)| share * light).sum();
        if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
    })
}
