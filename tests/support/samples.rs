//! Pictures and clips made for tests.

// Each test binary compiles this module and uses its own part of it.
#![allow(dead_code)]

use std::path::Path;
use std::process::Command;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rushlight_backends::Rect;

use crate::support::{Image, require};

pub const RED: u32 = 0xff_0000;
pub const GREEN: u32 = 0x00_ff00;
pub const BLUE: u32 = 0x00_00ff;
pub const YELLOW: u32 = 0xff_ff00;
/// In reading order.
pub const QUARTERS: [u32; 4] = [RED, GREEN, BLUE, YELLOW];

pub fn quarters(width: u32, height: u32) -> Image {
    let colour = |at| QUARTERS[(at / width * 2 / height * 2 + at % width * 2 / width) as usize];
    Image { width, height, pixels: (0..width * height).map(colour).collect() }
}

pub fn base64(bytes: impl AsRef<[u8]>) -> String {
    STANDARD.encode(bytes)
}

/// A block of Terminology's, as tycat sends it.
pub fn block(command: &str, columns: usize, rows: usize, source: impl AsRef<Path>) -> String {
    let row = format!("\x1b}}ib\0{}\x1b}}ie\0\r\n", "#".repeat(columns));
    format!("\x1b}}{command}#{columns};{rows};{}\0{}", source.as_ref().display(), row.repeat(rows))
}

/// 64 pixels square, red and blue by turns for a tenth of a second. The name decides the format.
pub fn flashing_clip(path: &Path, seconds: u32) {
    require("ffmpeg", "ffmpeg");
    let frames = format!(
        "color=s=64x64:r=10:d={seconds},format=rgb24,geq=r=255*mod(N+1\\,2):g=0:b=255*mod(N\\,2)"
    );
    let arguments = ["-nostdin", "-loglevel", "error", "-f", "lavfi", "-i", &frames];
    assert!(Command::new("ffmpeg").args(arguments).arg(path).status().unwrap().success());
}

/// The smallest rectangle that holds every pixel near `colour`, which allows for lossy formats.
pub fn find(image: &Image, colour: u32) -> Option<Rect> {
    let near = |pixel: &u32| {
        pixel.to_be_bytes().iter().zip(colour.to_be_bytes()).all(|(a, b)| a.abs_diff(b) <= 24)
    };
    let pixels = image.pixels.iter().map(|pixel| if near(pixel) { colour } else { !colour });
    Image { pixels: pixels.collect(), ..*image }.bounding_box(colour)
}

/// Where a picture of [`quarters`] is, having checked that they lie as they should.
#[track_caller]
pub fn find_quarters(image: &Image) -> Rect {
    let parts =
        QUARTERS.map(|colour| find(image, colour).unwrap_or_else(|| panic!("no {colour:06x}")));
    let [red, green, blue, yellow] = parts;
    let across = red.right() <= green.x && blue.right() <= yellow.x;
    assert!(across && red.bottom() <= blue.y && green.bottom() <= yellow.y, "{parts:?}");
    parts.into_iter().reduce(Rect::union).unwrap()
}
