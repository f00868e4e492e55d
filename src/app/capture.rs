//! `--screenshot` and `--dump-text`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use crate::render::Image;

/// To standard output. Unlike `print!`, this does not panic when the reader has gone.
pub(super) fn print(text: &str) -> Result<(), Failure> {
    Destination { path: "-".into() }.write_text(text)
}

/// Where the last screen goes.
pub(super) struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Checks at the start that the file can be written, so that a long run is not lost for a
    /// mistyped path. A file that exists stays as it is until the end.
    pub(super) fn check(path: &Path) -> Result<Self, Failure> {
        let destination = Self { path: path.to_owned() };
        let existed = path.symlink_metadata().is_ok();
        // Opening and closing a FIFO would already end its reader.
        if !destination.is_stdout() && (!existed || path.is_file() || path.is_dir()) {
            File::options()
                .append(true)
                .create(true)
                .open(path)
                .map_err(|cause| destination.failure(cause))?;
            if !existed {
                std::fs::remove_file(path).map_err(|cause| destination.failure(cause))?;
            }
        }
        Ok(destination)
    }

    fn is_stdout(&self) -> bool {
        self.path == Path::new("-")
    }

    fn failure(&self, cause: io::Error) -> Failure {
        Failure::caused(format_args!("cannot write {}", self.path.display()), cause)
    }

    fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let write = || {
            let file: Box<dyn Write> = if self.is_stdout() {
                Box::new(io::stdout())
            } else {
                Box::new(File::create(&self.path)?)
            };
            let mut file = BufWriter::new(file);
            contents(&mut file)?;
            file.flush()
        };
        write().map_err(|cause| self.failure(cause))
    }

    pub(super) fn write_text(&self, text: &str) -> Result<(), Failure> {
        self.write(|file| file.write_all(text.as_bytes()))
    }

    pub(super) fn write_png(&self, image: &Image) -> Result<(), Failure> {
        self.write(|file| {
            let mut encoder = png::Encoder::new(file, image.size.width, image.size.height);
            encoder.set_color(png::ColorType::Rgb);
            let samples: Vec<u8> = image
                .pixels
                .iter()
                .flat_map(|pixel| pixel.to_be_bytes().into_iter().skip(1))
                .collect();
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&samples)?;
            Ok(writer.finish()?)
        })
    }
}
