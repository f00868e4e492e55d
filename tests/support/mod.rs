//! What the end-to-end rigs share.

// Each test binary compiles this module and uses its own part of it.
#![allow(dead_code)]

pub mod hung;
mod keepers;

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, thread};

use rushlight_backends::Rect;

#[allow(unused_imports)]
pub use self::keepers::{end_sessions, leftovers, session_sockets};

const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Long enough for an emulated guest on a busy machine. Only a failing test waits it out, and
/// `TEST_PATIENCE` gives other seconds.
pub fn patience() -> Duration {
    let seconds = env::var("TEST_PATIENCE").map(|text| text.parse().expect("TEST_PATIENCE"));
    Duration::from_secs(seconds.unwrap_or(90))
}

/// Polls `condition` and returns its first value.
#[track_caller]
pub fn wait_until<T>(what: &str, mut condition: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + patience();
    loop {
        if let Some(value) = condition() {
            return value;
        }
        assert!(Instant::now() < deadline, "waited {:?} for {what}", patience());
        thread::sleep(POLL_INTERVAL);
    }
}

/// Fails the test, naming the Debian package, unless `program` is on the `PATH`.
#[track_caller]
pub fn require(program: &str, package: &str) {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path).any(|directory| directory.join(program).is_file());
    assert!(found, "this test needs `{program}`: install the package {package}");
}

/// A screenshot, with colours as `0xRRGGBB`.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<u32>,
}

impl Image {
    /// From a binary PPM with 8 bits a channel.
    pub fn from_ppm(bytes: &[u8]) -> Self {
        let mut fields = bytes.splitn(5, u8::is_ascii_whitespace);
        let mut field = || fields.next().expect("a truncated PPM");
        assert_eq!(field(), b"P6", "not a binary PPM");
        let mut number = || String::from_utf8_lossy(field()).parse::<u32>().expect("a PPM header");
        let (width, height, maximum) = (number(), number(), number());
        assert_eq!(maximum, 255);
        Self::from_samples(width, height, field(), 3)
    }

    /// From an RGB, RGBA or palette PNG. Alpha is dropped.
    pub fn from_png(bytes: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().expect("a PNG header");
        let mut samples = vec![0; reader.output_buffer_size().expect("a PNG of sane size")];
        let frame = reader.next_frame(&mut samples).expect("a whole PNG");
        Self::from_samples(frame.width, frame.height, &samples, frame.color_type.samples())
    }

    fn from_samples(width: u32, height: u32, samples: &[u8], channels: usize) -> Self {
        let pack = |pixel: &[u8]| u32::from_be_bytes([0, pixel[0], pixel[1], pixel[2]]);
        let pixels: Vec<u32> = samples.chunks_exact(channels).map(pack).collect();
        assert_eq!(pixels.len(), (width * height) as usize, "a truncated picture");
        Self { width, height, pixels }
    }

    #[track_caller]
    pub fn pixel(&self, x: u32, y: u32) -> u32 {
        assert!(x < self.width && y < self.height, "{x},{y} is outside the picture");
        self.pixels[(y * self.width + x) as usize]
    }

    pub fn count(&self, colour: u32) -> usize {
        self.pixels.iter().filter(|&&pixel| pixel == colour).count()
    }

    /// The smallest rectangle that holds every pixel of this colour.
    pub fn bounding_box(&self, colour: u32) -> Option<Rect> {
        let matches = (0..).zip(&self.pixels).filter(|&(_, &pixel)| pixel == colour);
        matches.map(|(at, _)| Rect::new(at % self.width, at / self.width, 1, 1)).reduce(Rect::union)
    }

    pub fn save(&self, path: impl AsRef<Path>) {
        let path = path.as_ref();
        fs::create_dir_all(path.parent().expect("a file's path")).unwrap();
        let mut encoder = png::Encoder::new(File::create(path).unwrap(), self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        let unpack = |pixel: &u32| pixel.to_be_bytes().into_iter().skip(1);
        let samples: Vec<u8> = self.pixels.iter().flat_map(unpack).collect();
        encoder.write_header().unwrap().write_image_data(&samples).unwrap();
    }
}

/// Answers one request over HTTP. `server` must not block.
pub fn serve_file(server: &TcpListener, file: &Path) {
    let (mut stream, _) = wait_until("a connection", || server.accept().ok());
    BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty).unwrap();
    let body = std::fs::read(file).unwrap();
    write!(stream, "HTTP/1.0 200 OK\r\nContent-Length: {}\r\n\r\n", body.len()).unwrap();
    stream.write_all(&body).unwrap();
}
