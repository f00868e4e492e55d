//! `--record`: a copy of all that the first pane's program prints, for bug reports and tests.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use rushlight_config::PRIVATE;

use super::failure::Failure;
use crate::term::Dimensions;

/// The file is written as the output comes, so that it is complete even after a crash.
pub(super) struct Recorder {
    file: File,
    /// Set until a program has started that it is to record.
    unused_path: Option<PathBuf>,
    /// The rows and columns that were last written.
    grid: Option<(usize, usize)>,
}

impl Recorder {
    pub(super) fn create(path: &Path) -> Result<Self, Failure> {
        let file = File::options().write(true).create_new(true).mode(PRIVATE).open(path);
        let file = file.map_err(|cause| {
            Failure::caused(format_args!("cannot record to {}", path.display()), cause)
        })?;
        Ok(Self { file, unused_path: Some(path.into()), grid: None })
    }

    /// From now on the file stays, even if the program prints nothing.
    pub(super) fn keep(&mut self) {
        self.unused_path = None;
    }

    /// A change of size goes in as xterm's escape for a resize.
    pub(super) fn write(&mut self, size: Dimensions, output: &[u8]) -> io::Result<()> {
        let grid = Some((size.rows, size.columns));
        if self.grid != grid {
            self.grid = grid;
            write!(self.file, "\x1b[8;{};{}t", size.rows, size.columns)?;
        }
        self.file.write_all(output)
    }
}

impl Drop for Recorder {
    /// After a program that could not start, the empty file would only be in the next try's way.
    fn drop(&mut self) {
        if let Some(path) = &self.unused_path {
            _ = fs::remove_file(path);
        }
    }
}
