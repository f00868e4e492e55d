//! The size of a cell and the places of its lines.

/// A broken font's cell is cut down to this many pixels a side.
const MAX_CELL_SIDE: f32 = 1024.0;

/// The size of a cell and the positions of its lines, in pixels. Rows count down from the top of
/// the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellMetrics {
    pub width: u32,
    pub height: u32,
    /// The first row under the letters.
    pub baseline: u32,
    /// The top row of the underline.
    pub underline: u32,
    /// The top row of the strike-through.
    pub strike: u32,
    /// The thickness of lines, including those of box drawing.
    pub thickness: u32,
}

impl CellMetrics {
    /// Adds columns and rows to the cell, half of them before the text, and raises the text.
    pub(crate) fn adjusted(self, columns: i32, rows: i32, raised: i32) -> Self {
        let grown =
            |length: u32, by: i32| length.saturating_add_signed(by).clamp(1, MAX_CELL_SIDE as u32);
        let height = grown(self.height, rows);
        let thickness = self.thickness.min(height);
        let down = (height as i32 - self.height as i32) / 2 - raised;
        let moved = |row: u32, last: u32| row.saturating_add_signed(down).min(last);
        Self {
            width: grown(self.width, columns),
            height,
            baseline: moved(self.baseline, height),
            underline: moved(self.underline, height - thickness),
            strike: moved(self.strike, height - thickness),
            thickness,
        }
    }

    pub(crate) fn zoomed(self, zoom: f32) -> Self {
        let scaled = |length: u32| (length as f32 * zoom).round() as u32;
        Self {
            width: scaled(self.width).max(1),
            height: scaled(self.height).max(1),
            baseline: scaled(self.baseline),
            underline: scaled(self.underline),
            strike: scaled(self.strike),
            thickness: scaled(self.thickness).max(1),
        }
    }
}

/// What a font says of itself at some size, in pixels. Heights count up from the baseline.
pub struct FaceMetrics {
    pub advance: f32,
    pub ascent: f32,
    /// The depth below the baseline, as a positive number.
    pub descent: f32,
    pub line_gap: f32,
    pub underline: Option<f32>,
    pub strike: Option<f32>,
    pub thickness: f32,
}

impl From<FaceMetrics> for CellMetrics {
    fn from(face: FaceMetrics) -> Self {
        let pixels = |length: f32| length.clamp(0.0, MAX_CELL_SIDE) as u32;
        // Rounding each side outwards leaves room for what hinting pushes to the next row.
        let ascent = face.ascent.ceil();
        let descent = face.descent.ceil().max(0.0);
        let gap = (face.ascent + face.descent + face.line_gap - ascent - descent).round().max(0.0);
        let height = pixels(ascent + descent + gap).max(1);
        let baseline = pixels(ascent + (gap / 2.0).floor()).min(height);
        let thickness = pixels(face.thickness.round()).clamp(1, height.div_ceil(8));
        let row = |above: f32| pixels((baseline as f32 - above).round());
        let underline = row(face.underline.unwrap_or(-descent / 3.0)).max(baseline + 1);
        let strike = row(face.strike.filter(|&above| above > 0.0).unwrap_or(ascent * 0.36));
        Self {
            width: pixels(face.advance.round()).max(1),
            height,
            baseline,
            underline: underline.min(height - thickness),
            strike: strike.min(height - thickness),
            thickness,
        }
    }
}

/// The cells that a glyph is drawn for.
#[derive(Clone, Copy)]
pub struct CellBox {
    pub cell: CellMetrics,
    pub cells: u32,
    /// The cell's height without the spacing between lines.
    pub line_height: u32,
    /// The size of outlines, in pixels.
    pub em: f32,
}

impl CellBox {
    pub fn width(&self) -> u32 {
        self.cell.width * self.cells
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_cut_at_1024_pixels_a_side() {
        for (side, spacing, expected) in [
            (1023.0, 0, (1023, 1023)),
            (1025.0, 0, (1024, 1024)),
            (1000.0, 24, (1000, 1024)),
            (1000.0, 25, (1000, 1024)),
        ] {
            let (underline, strike, descent, line_gap, thickness) = Default::default();
            let face = FaceMetrics {
                advance: side,
                ascent: side,
                descent,
                line_gap,
                underline,
                strike,
                thickness,
            };
            let cell = CellMetrics::from(face).adjusted(0, spacing, 0);
            assert_eq!((cell.width, cell.height), expected);
        }
    }
}
