//! Icons for machines that have no theme, in colours that show on dark and light.

use crate::decode::svg::Drawing;
use crate::{Decoded, Result, Scale};

const FOLDER: &str = r##"
    <path d="M1 3.5a1.5 1.5 0 0 1 1.5-1.5H6l2 2h5.5A1.5 1.5 0 0 1 15 5.5V9H1z" fill="#3a7bd0"/>
    <rect x="1" y="6" width="14" height="8" rx="1.5" fill="#62a4f2"/>"##;

/// The icons for files. Each row is a word to find in the icon's name, the colour of the sheet, and
/// the SVG path drawn on it.
const SHEETS: [(&str, &str, &str); 8] = [
    ("audio", "#e0873a", "M8.5 11V6.5l2 1M8.5 11a1.25 1.25 0 1 0-2.5 0 1.25 1.25 0 1 0 2.5 0"),
    ("video", "#d9576b", "M6.5 7v5l4-2.5zM7.5 8.5v2l1.5-1z"),
    ("image", "#3fa877", "M4.5 12.5l2.5-3.5 2 2.5 1-1 1.5 2zM10 7.5h.1"),
    ("font", "#9271d6", "M5.5 12.5l2.5-6 2.5 6M6.5 10.5h3"),
    ("package", "#b58a54", "M6.5 2.5h1M5.5 4.5h1M6.5 6.5h1M5.5 8.5h2v3h-2z"),
    ("exec", "#4f9bb0", "M5 7.5l2 2-2 2M8.5 11.5h2.5"),
    ("script", "#4f9bb0", "M6.5 7.5l-2 2 2 2M9.5 7.5l2 2-2 2"),
    ("", "#8590a0", "M5 7.5h6M5 9.5h6M5 11.5h4"),
];

pub fn draw(name: &str, scale: Scale) -> Result<Decoded> {
    let shapes = match SHEETS.iter().find(|(word, ..)| name.contains(word)) {
        Some((_, colour, lines)) if !name.contains("folder") && !name.contains("directory") => {
            format!(
                r##"<path d="M3.5 1H10l4 4v8.5a1.5 1.5 0 0 1-1.5 1.5h-9A1.5 1.5 0 0 1 2 13.5v-11A1.5 1.5 0 0 1 3.5 1" fill="{colour}"/>
                <path d="M10 1l4 4h-3a1 1 0 0 1-1-1z" fill="#fff" fill-opacity=".45"/>
                <path d="{lines}" fill="none" stroke="#fff" stroke-linecap="round" stroke-linejoin="round"/>"##
            )
        }
        _ => FOLDER.to_owned(),
    };
    let text = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="128" height="128" viewBox="0 0 16 16">{shapes}</svg>"#
    );
    Drawing::parse(text.as_bytes(), Default::default())?.render(scale)
}
