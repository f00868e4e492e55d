//! Box drawing, U+2500 to U+257F, and the DEC scan lines.

use std::ops::Range;

use tiny_skia::PathBuilder;

use super::{Canvas, SOLID, share};

const NONE: u16 = 0;
const LIGHT: u16 = 1;
const DOUBLE: u16 = 3;

/// The arms of each character, one digit each for left, right, up and down: none, light, heavy or double.
#[rustfmt::skip]
const ARMS: [u16; 128] = [
    0x1100, 0x2200, 0x0011, 0x0022, 0x1100, 0x2200, 0x0011, 0x0022, // ─ ━ │ ┃ ┄ ┅ ┆ ┇
    0x1100, 0x2200, 0x0011, 0x0022, 0x0101, 0x0201, 0x0102, 0x0202, // ┈ ┉ ┊ ┋ ┌ ┍ ┎ ┏
    0x1001, 0x2001, 0x1002, 0x2002, 0x0110, 0x0210, 0x0120, 0x0220, // ┐ ┑ ┒ ┓ └ ┕ ┖ ┗
    0x1010, 0x2010, 0x1020, 0x2020, 0x0111, 0x0211, 0x0121, 0x0112, // ┘ ┙ ┚ ┛ ├ ┝ ┞ ┟
    0x0122, 0x0221, 0x0212, 0x0222, 0x1011, 0x2011, 0x1021, 0x1012, // ┠ ┡ ┢ ┣ ┤ ┥ ┦ ┧
    0x1022, 0x2021, 0x2012, 0x2022, 0x1101, 0x2101, 0x1201, 0x2201, // ┨ ┩ ┪ ┫ ┬ ┭ ┮ ┯
    0x1102, 0x2102, 0x1202, 0x2202, 0x1110, 0x2110, 0x1210, 0x2210, // ┰ ┱ ┲ ┳ ┴ ┵ ┶ ┷
    0x1120, 0x2120, 0x1220, 0x2220, 0x1111, 0x2111, 0x1211, 0x2211, // ┸ ┹ ┺ ┻ ┼ ┽ ┾ ┿
    0x1121, 0x1112, 0x1122, 0x2121, 0x1221, 0x2112, 0x1212, 0x2221, // ╀ ╁ ╂ ╃ ╄ ╅ ╆ ╇
    0x2212, 0x2122, 0x1222, 0x2222, 0x1100, 0x2200, 0x0011, 0x0022, // ╈ ╉ ╊ ╋ ╌ ╍ ╎ ╏
    0x3300, 0x0033, 0x0301, 0x0103, 0x0303, 0x3001, 0x1003, 0x3003, // ═ ║ ╒ ╓ ╔ ╕ ╖ ╗
    0x0310, 0x0130, 0x0330, 0x3010, 0x1030, 0x3030, 0x0311, 0x0133, // ╘ ╙ ╚ ╛ ╜ ╝ ╞ ╟
    0x0333, 0x3011, 0x1033, 0x3033, 0x3301, 0x1103, 0x3303, 0x3310, // ╠ ╡ ╢ ╣ ╤ ╥ ╦ ╧
    0x1130, 0x3330, 0x3311, 0x1133, 0x3333, 0x0101, 0x1001, 0x1010, // ╨ ╩ ╪ ╫ ╬ ╭ ╮ ╯
    0x0110, 0x0000, 0x0000, 0x0000, 0x1000, 0x0010, 0x0100, 0x0001, // ╰ ╱ ╲ ╳ ╴ ╵ ╶ ╷
    0x2000, 0x0020, 0x0200, 0x0002, 0x1200, 0x0012, 0x2100, 0x0021, // ╸ ╹ ╺ ╻ ╼ ╽ ╾ ╿
];

pub fn draw(canvas: &mut Canvas, ch: char) {
    let [left, right, up, down] =
        [12, 8, 4, 0].map(|shift| ARMS[ch as usize - 0x2500] >> shift & 0xF);
    let axes = [
        Axis { vertical: false, arms: [left, right], crossing: [up, down] },
        Axis { vertical: true, arms: [up, down], crossing: [left, right] },
    ];
    match ch {
        '╭'..='╰' => arc(canvas, right != NONE, down != NONE),
        '╱'..='╳' => {
            if ch != '╲' {
                canvas.diagonal((0.0, 1.0), (1.0, 0.0));
            }
            if ch != '╱' {
                canvas.diagonal((0.0, 0.0), (1.0, 1.0));
            }
        }
        '╌'..='╏' => axes.iter().for_each(|axis| axis.dashes(canvas, 2)),
        '┄'..='┇' => axes.iter().for_each(|axis| axis.dashes(canvas, 3)),
        '┈'..='┋' => axes.iter().for_each(|axis| axis.dashes(canvas, 4)),
        _ => {
            // A double line is a wide bar with a channel cut along it; single lines go on top.
            for pass in [Pass::DoubleBars, Pass::Channels, Pass::Singles] {
                axes.iter().for_each(|axis| axis.draw(canvas, pass));
            }
        }
    }
}

/// Draws DEC scan line 1, 3, 7 or 9 of nine. Line 5 is `─`.
pub fn scan_line(canvas: &mut Canvas, ch: char) {
    let top = (canvas.height - canvas.thickness) * [0, 1, 3, 4][ch as usize - 0x23BA] / 4;
    canvas.rect(0..canvas.width, top..top + canvas.thickness, SOLID);
}

#[derive(Clone, Copy)]
enum Pass {
    DoubleBars,
    Channels,
    Singles,
}

/// Two opposite arms, and the two that cross them.
struct Axis {
    vertical: bool,
    arms: [u16; 2],
    crossing: [u16; 2],
}

impl Axis {
    fn draw(&self, canvas: &mut Canvas, pass: Pass) {
        let length = self.length(canvas);
        let light = canvas.thickness;
        let joint = band(length, self.crossing[0].max(self.crossing[1]).max(LIGHT), light);
        let centre = band(length, LIGHT, light);
        let ends_at_rail = self.crossing == [DOUBLE; 2] && self.arms.contains(&NONE);
        for (side, arm) in self.arms.into_iter().enumerate() {
            let (weight, reach, coverage) = match (pass, arm) {
                (Pass::DoubleBars, DOUBLE) => (DOUBLE, joint.clone(), SOLID),
                (Pass::Channels, DOUBLE) => (LIGHT, centre.clone(), 0),
                (Pass::Singles, LIGHT..DOUBLE) if ends_at_rail => {
                    (arm, centre.end..centre.start, SOLID)
                }
                (Pass::Singles, LIGHT..DOUBLE) => (arm, joint.clone(), SOLID),
                _ => continue,
            };
            self.bar(
                canvas,
                if side == 0 { 0..reach.end } else { reach.start..length },
                weight,
                coverage,
            );
        }
    }

    fn dashes(&self, canvas: &mut Canvas, count: i32) {
        if self.arms[0] == NONE {
            return;
        }
        let length = self.length(canvas);
        let count = count.min(length / 2).max(1);
        let gap = (length / count / 3).max(1).min(length - 1);
        for dash in 0..count {
            let start = share(length, dash, count);
            let end = share(length, dash + 1, count);
            self.bar(canvas, start + gap / 2..end - (gap - gap / 2), self.arms[0], SOLID);
        }
    }

    fn length(&self, canvas: &Canvas) -> i32 {
        if self.vertical { canvas.height } else { canvas.width }
    }

    fn bar(&self, canvas: &mut Canvas, along: Range<i32>, weight: u16, coverage: u8) {
        if self.vertical {
            canvas.rect(band(canvas.width, weight, canvas.thickness), along, coverage);
        } else {
            canvas.rect(along, band(canvas.height, weight, canvas.thickness), coverage);
        }
    }
}

/// The pixels that a line of this weight takes in the middle of `length`.
fn band(length: i32, weight: u16, light: i32) -> Range<i32> {
    let extra = match weight {
        LIGHT => 0,
        DOUBLE => light,
        _ => (light + 1) / 2,
    };
    let start = (length - light) / 2;
    start - extra..start + light + extra
}

fn arc(canvas: &mut Canvas, right: bool, down: bool) {
    let light = canvas.thickness;
    let columns = band(canvas.width, LIGHT, light);
    let rows = band(canvas.height, LIGHT, light);
    let x = columns.start as f32 + light as f32 / 2.0;
    let y = rows.start as f32 + light as f32 / 2.0;
    let radius = (x.min(y) - 0.5).max(0.0);
    let dx = if right { radius } else { -radius };
    let dy = if down { radius } else { -radius };
    // How far from the corner the control points of a quarter circle lie.
    let pull = 0.448;
    let mut path = PathBuilder::new();
    path.move_to(if right { canvas.width as f32 } else { 0.0 }, y);
    path.line_to(x + dx, y);
    path.cubic_to(x + dx * pull, y, x, y + dy * pull, x, y + dy);
    path.line_to(x, if down { canvas.height as f32 } else { 0.0 });
    canvas.stroke(path);
    // The ends must match a straight line to the last level of coverage.
    let edge_x = if right { canvas.width - 1 } else { 0 };
    let edge_y = if down { canvas.height - 1 } else { 0 };
    canvas.rect(edge_x..edge_x + 1, 0..canvas.height, 0);
    canvas.rect(0..canvas.width, edge_y..edge_y + 1, 0);
    canvas.rect(edge_x..edge_x + 1, rows, SOLID);
    canvas.rect(columns, edge_y..edge_y + 1, SOLID);
}
