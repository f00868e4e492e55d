//! Translating X11's font names into ours.

use std::path::Path;

/// Where X's own bitmap fonts are, which fontconfig is usually told to hide.
const BITMAP_FOLDERS: [&str; 3] =
    ["/usr/share/fonts/X11/misc", "/usr/share/X11/fonts/misc", "/usr/share/fonts/misc"];
/// The cells of the `fixed` family, the usual one first for each height.
const FIXED_CELLS: [(u32, u32); 13] = [
    (4, 6),
    (5, 7),
    (5, 8),
    (6, 9),
    (6, 10),
    (6, 12),
    (6, 13),
    (7, 14),
    (9, 15),
    (8, 16),
    (9, 18),
    (10, 20),
    (12, 24),
];
const DEFAULT_CELL: (u32, u32) = (6, 13);
/// The em of an outline font, as a share of its cell's height.
const EM_PER_HEIGHT: f32 = 0.84;
/// Converts the tenths of a point in an XLFD name to pixels, at X's usual 75 dots an inch.
const PIXELS_PER_DECIPOINT: f32 = 75.0 / 720.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Font {
    pub(super) family: String,
    pub(super) pixels: f32,
}

impl Font {
    pub(super) fn named(name: &str) -> Self {
        let name = name.trim();
        let lower = name.to_ascii_lowercase();
        let cell = lower.trim_end_matches("bold").split_once('x');
        match cell.and_then(|(width, height)| width.parse().ok().zip(height.parse().ok())) {
            Some(cell) => Self::of_cell(cell, lower.ends_with("bold")),
            None if lower == "fixed" => Self::of_cell(DEFAULT_CELL, false),
            None if lower.starts_with(['-', '*']) => Self::of_xlfd(&lower),
            None => Self { family: name.into(), pixels: DEFAULT_CELL.1 as f32 },
        }
    }

    fn of_cell((width, height): (u32, u32), bold: bool) -> Self {
        let file = format!("{width}x{height}{}.pcf.gz", if bold { "B" } else { "" });
        let height = height.clamp(4, 400) as f32;
        let mut paths = BITMAP_FOLDERS.iter().map(|folder| format!("{folder}/{file}"));
        match paths.find(|path| Path::new(path).is_file()) {
            Some(family) => Self { family, pixels: height },
            None => {
                let family = if bold { "monospace:bold" } else { "monospace" };
                Self { family: family.into(), pixels: (height * EM_PER_HEIGHT).round() }
            }
        }
    }

    fn of_xlfd(name: &str) -> Self {
        let field = |index| name.split('-').nth(index).unwrap_or("*");
        let number = |index| field(index).parse::<u32>().ok().filter(|&it| it > 0);
        let by_points = || Some((number(8)? as f32 * PIXELS_PER_DECIPOINT).round() as u32);
        let height = number(7).or_else(by_points).unwrap_or(DEFAULT_CELL.1);
        let bold = field(3).contains("bold");
        if matches!(field(2), "fixed" | "*" | "") {
            let usual = FIXED_CELLS.iter().find(|cell| cell.1 == height).map_or(0, |cell| cell.0);
            return Self::of_cell((number(12).map_or(usual, |tenths| tenths / 10), height), bold);
        }
        let weight = if bold { ":bold" } else { "" };
        let slant = if matches!(field(4), "i" | "o") { ":italic" } else { "" };
        Self { family: format!("{}{weight}{slant}", field(2)), pixels: height.clamp(4, 400) as f32 }
    }

    /// The font in the form that the setting `font.slots` takes.
    pub(super) fn slot(&self) -> String {
        format!("{}/{}", self.family, self.pixels)
    }
}
