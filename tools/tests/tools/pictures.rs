//! Pictures for the programs to read, and those that they sent, decoded.

use std::fs;
use std::io::Cursor;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

use crate::rig::{Folder, Outcome, installed};

pub type Rgba = [u8; 4];

pub const RED: Rgba = [255, 0, 0, 255];
pub const BLUE: Rgba = [0, 0, 255, 255];

#[derive(Debug, PartialEq, Eq)]
pub struct Image {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<Rgba>,
}

impl Image {
    pub fn new(width: u32, height: u32, colour: impl Fn(u32, u32) -> Rgba) -> Self {
        let pixels = (0..width * height).map(|at| colour(at % width, at / width)).collect();
        Self { width, height, pixels }
    }

    /// Red on the left and blue on the right.
    pub fn flag(width: u32, height: u32) -> Self {
        Self::new(width, height, |x, _| if x < width / 2 { RED } else { BLUE })
    }

    pub fn noise(width: u32, height: u32) -> Self {
        let hash = |at: u32| (at.wrapping_mul(0x9e37_79b9) >> 7).wrapping_mul(at | 1);
        Self::new(width, height, |x, y| (hash(y * width + x) | 255).to_be_bytes())
    }

    pub fn pixel(&self, x: u32, y: u32) -> Rgba {
        self.pixels[(y * self.width + x) as usize]
    }

    pub fn to_png(&self) -> Vec<u8> {
        self.to_animation(1)
    }

    /// With more than one frame, an APNG.
    pub fn to_animation(&self, frames: u32) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fastest);
        if frames > 1 {
            encoder.set_animated(frames, 0).unwrap();
        }
        let mut writer = encoder.write_header().unwrap();
        (0..frames).for_each(|_| writer.write_image_data(self.pixels.as_flattened()).unwrap());
        writer.finish().unwrap();
        file
    }

    pub fn from_png(file: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(Cursor::new(file));
        decoder.set_transformations(png::Transformations::ALPHA);
        let mut reader = decoder.read_info().unwrap();
        let mut samples = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut samples).unwrap();
        assert_eq!(frame.color_type, png::ColorType::Rgba);
        Self { width: frame.width, height: frame.height, pixels: samples.as_chunks().0.to_vec() }
    }
}

/// A folder with `flag.png`, of 4 by 2 cells.
pub fn folder_with_flag() -> Folder {
    let folder = Folder::new();
    folder.write("flag.png", Image::flag(32, 32).to_png());
    folder
}

impl Outcome {
    pub fn kitty_pictures(&self) -> Vec<Image> {
        let mut pictures = Vec::new();
        let mut encoded = String::new();
        for token in self.starting("\x1b_G").into_iter().filter(|token| !token.contains("a=q,")) {
            let (keys, chunk) = token.trim_end_matches("\x1b\\").split_once(';').unwrap();
            assert!(chunk.len() <= 4096 && keys.contains("q=2"), "{keys}");
            assert_eq!(keys.contains("a=T,f=100"), encoded.is_empty(), "{keys}");
            encoded += chunk;
            if keys.contains("m=0") {
                pictures.push(Image::from_png(&BASE64.decode(&encoded).unwrap()));
                encoded.clear();
            }
        }
        pictures
    }

    pub fn iterm2_files(&self) -> Vec<Vec<u8>> {
        let file = |token: &str| BASE64.decode(token.split([':', '\x07']).nth(1).unwrap()).unwrap();
        self.starting("\x1b]1337;File=inline=1;").into_iter().map(file).collect()
    }

    /// As libsixel reads them.
    pub fn sixel_pictures(&self) -> Vec<Image> {
        let folder = Folder::new();
        let decode = |token: &str| {
            folder.write("in.six", token);
            let mut command = folder.command(installed("sixel2png", "libsixel-bin"));
            assert!(command.args(["-i", "in.six", "-o", "out.png"]).status().unwrap().success());
            Image::from_png(&fs::read(folder.path("out.png")).unwrap())
        };
        self.starting("\x1bP").into_iter().map(decode).collect()
    }
}
