//! Colours written in text: `#rgb` and its longer forms, CSS functions and Edje's `color:`.

use rushlight_config::Rgb;

use crate::render::Paint;

/// Of a CSS function or of Edje's numbers.
const MAX_BYTES: usize = 80;

/// The colour that `text` begins with, and its length.
pub fn color_at(text: &str) -> Option<(usize, Paint)> {
    let text = &text[..text.floor_char_boundary(MAX_BYTES)];
    let (length, [r, g, b, alpha]) = css(text).or_else(|| edje(text))?;
    Some((length, Paint { color: Rgb::new(r, g, b), alpha }))
}

/// With the alpha only where the colour is not opaque.
pub fn hex(Paint { color, alpha }: Paint) -> String {
    if alpha == u8::MAX { color.to_string() } else { format!("{color}{alpha:02x}") }
}

fn css(text: &str) -> Option<(usize, [u8; 4])> {
    let length = if let Some(digits) = text.strip_prefix('#') {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        text.len() - digits.trim_start_matches(is_word).len()
    } else {
        let mut functions = ["rgb(", "rgba(", "hsl(", "hsla("].into_iter();
        functions.find(|name| super::find::has_prefix(text, name))?;
        text.find(')')? + 1
    };
    let written = Some(&text[..length]).filter(|written| written.is_ascii())?;
    Some((length, csscolorparser::parse(written).ok()?.to_rgba8()))
}

fn edje(text: &str) -> Option<(usize, [u8; 4])> {
    let mut rest =
        ["color:", "color2:", "color3:"].iter().find_map(|key| text.strip_prefix(key))?;
    let mut channels = [u8::MAX; 4];
    for (index, channel) in channels.iter_mut().enumerate() {
        let number = rest.trim_start_matches(' ');
        let after = number.trim_start_matches(|character: char| character.is_ascii_alphanumeric());
        if index == 3 && !number.starts_with(|character: char| character.is_ascii_digit()) {
            break;
        }
        *channel = number[..number.len() - after.len()].parse().ok()?;
        rest = after;
    }
    Some((text.len() - rest.len(), channels))
}
