//! `--screenshot` and `--dump-text`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use rushlight_backends::Size;
use rushlight_config::Target;

use super::cli::Cli;
use super::failure::Failure;
use super::signals::Signals;
use super::toplevel::Toplevel;
use crate::render::Image;
use crate::term::Terminal;
use crate::ui::Window;

/// More than an 8K display has. A screenshot takes four bytes of memory for each.
const MAX_SCREENSHOT_PIXELS: usize = 36 << 20;

/// The reason, if a window of this size cannot have a screenshot.
pub(super) fn check_screenshot_size(size: Size) -> Result<(), String> {
    if size.area() <= MAX_SCREENSHOT_PIXELS {
        return Ok(());
    }
    let Size { width, height } = size;
    Err(format!("a screenshot holds at most {MAX_SCREENSHOT_PIXELS} pixels, not {width}x{height}"))
}

/// To standard output. Unlike `print!`, this does not panic when the reader has gone.
pub(super) fn print(text: &str) -> Result<(), Failure> {
    Destination { path: "-".into() }.write_text(text)
}

/// Where the flags say that the last screen goes.
#[derive(Default)]
pub(super) struct Captures {
    screenshot: Option<Destination>,
    text: Option<Destination>,
}

/// The last screen, ready to be written.
#[derive(Default)]
pub(super) struct Captured {
    screenshot: Option<(Destination, Image)>,
    text: Option<(Destination, String)>,
}

impl Captures {
    pub(super) fn check(cli: &Cli) -> Result<Self, Failure> {
        let check = |file: &Option<PathBuf>| file.as_deref().map(Destination::check).transpose();
        Ok(Self { screenshot: check(&cli.output.screenshot)?, text: check(&cli.output.dump_text)? })
    }

    pub(super) fn take(
        &mut self,
        toplevel: &mut Toplevel,
        signals: &Signals,
    ) -> Result<Captured, Failure> {
        if toplevel.window().is_locked() && self.text.is_some() {
            return Err(Failure::caused("cannot save the text", "the window is locked"));
        }
        let mut captured = Captured::default();
        if let Some(to) = self.screenshot.take() {
            wait_for_pictures(toplevel.window_mut(), signals)?;
            captured.screenshot = Some((to, toplevel.screenshot().map_err(Failure::new)?));
        }
        if let Some(to) = self.text.take() {
            let text = toplevel.session().focused_terminal().map(Terminal::screen_text);
            captured.text = Some((to, text.unwrap_or_default()));
        }
        Ok(captured)
    }
}

/// Waits until every picture in sight has been loaded or has failed, or a signal comes.
fn wait_for_pictures(window: &mut Window, signals: &Signals) -> Result<(), Failure> {
    while window.watch_pictures() && signals.termination().is_none() {
        let store = window.session().store();
        if store.is_loading()
            && let Some(media) = store.wake_fd()
        {
            signals.wait_with(media)?;
            window.serve_media();
        }
    }
    Ok(())
}

impl Captured {
    pub(super) fn write(self) -> Result<(), Failure> {
        if let Some((to, image)) = self.screenshot {
            to.write_png(&image)?;
        }
        if let Some((to, text)) = self.text {
            to.write_text(&text)?;
        }
        Ok(())
    }
}

/// A file or standard output.
pub(super) struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Checks at the start that the file can be written, so that a long run is not lost for a
    /// mistyped path. A file that exists stays as it is until the end.
    pub(super) fn check(path: &Path) -> Result<Self, Failure> {
        let destination = Self { path: path.to_owned() };
        if !destination.is_stdout() {
            let target = Target::find(path).map_err(|cause| destination.failure(cause))?;
            // Opening and closing a FIFO would already end its reader.
            if !target.is_stream() {
                target.private_draft().map_err(|cause| destination.failure(cause))?;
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
        let write_to = |file: &mut dyn Write| {
            let mut file = BufWriter::new(file);
            contents(&mut file)?;
            file.flush()
        };
        let write = || {
            if self.is_stdout() {
                return write_to(&mut io::stdout());
            }
            let target = Target::find(&self.path)?;
            if target.is_stream() {
                return write_to(&mut File::options().append(true).open(&self.path)?);
            }
            let draft = target.private_draft()?;
            write_to(&mut draft.file())?;
            target.replace_with(draft)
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
            let mut writer = encoder.write_header()?;
            let mut rows = writer.stream_writer()?;
            let mut samples = Vec::new();
            for row in image.pixels.chunks(image.size.width as usize) {
                samples.clear();
                samples
                    .extend(row.iter().flat_map(|pixel| pixel.to_be_bytes().into_iter().skip(1)));
                rows.write_all(&samples)?;
            }
            rows.finish()?;
            Ok(writer.finish()?)
        })
    }
}
