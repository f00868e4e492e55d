//! Choosing how pictures get to the terminal.

use clap::ValueEnum;
use rushlight_media::{Scale, Size, Source};

use crate::error::Result;
use crate::pixels::{Cells, Encoder};
use crate::query::{FileAccess, Grid, Identity};
use crate::tty::{Tty, TtyOptions};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Protocol {
    /// Ask the terminal
    Auto,
    /// Paths, which the terminal opens itself
    Terminology,
    Kitty,
    Iterm2,
    Sixel,
    /// Coloured half blocks in tycat, and no pictures in tyls
    Text,
}

#[derive(clap::Args)]
pub(crate) struct OutputOptions {
    /// How to send pictures
    #[arg(long, default_value = "auto", display_order = 99)]
    protocol: Protocol,
    #[command(flatten)]
    tty: TtyOptions,
}

/// When to send a path in place of pixels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Paths {
    Always,
    /// Paths are sent only for what pixels cannot carry, such as video, because the terminal may
    /// not see the file.
    ToPlay,
    Never,
}

pub(crate) struct PictureOutput {
    tty: Tty,
    grid: Grid,
    paths: Paths,
    urls: bool,
    files: bool,
    encoder: Encoder,
    is_within_line: bool,
}

impl PictureOutput {
    pub(crate) fn open(options: &OutputOptions) -> Result<Self> {
        let tty = Tty::open(&options.tty)?;
        let mut session = tty.begin_query()?;
        let identity = Identity::ask(&mut session)?;
        let grid = identity.ask_grid(&tty, &mut session)?;
        let asked = options.protocol;
        let automatic = matches!(asked, Protocol::Auto | Protocol::Terminology);
        let encoder = match asked {
            Protocol::Auto | Protocol::Terminology => identity.ask_encoder(&mut session)?,
            Protocol::Kitty => Encoder::Kitty,
            Protocol::Iterm2 => Encoder::Iterm2,
            Protocol::Sixel => Encoder::Sixel(identity.ask_sixel_limits(&mut session)?),
            Protocol::Text => Encoder::HalfBlocks,
        };
        drop(session);

        if asked == Protocol::Terminology {
            identity.require_terminology()?;
        }
        let urls = automatic && identity.speaks_terminology();
        let paths = match FileAccess::guess() {
            _ if !urls => Paths::Never,
            _ if asked == Protocol::Terminology => Paths::Always,
            FileAccess::Elsewhere => Paths::Never,
            FileAccess::Unknown if !matches!(encoder, Encoder::HalfBlocks) => Paths::ToPlay,
            FileAccess::Here | FileAccess::Unknown => Paths::Always,
        };
        let files = asked == Protocol::Iterm2 || automatic && identity.speaks_iterm2();
        let is_within_line = identity.is_within_line();
        Ok(Self { tty, grid, paths, urls, files, encoder, is_within_line })
    }

    pub(crate) fn grid(&self) -> Grid {
        self.grid
    }

    pub(crate) fn paths(&self) -> Paths {
        self.paths
    }

    pub(crate) fn takes_urls(&self) -> bool {
        self.urls
    }

    /// Whether the terminal takes a whole file in band, and so can animate it.
    pub(crate) fn takes_files(&self) -> bool {
        self.files
    }

    /// Whether pictures are sent as pixels, and not as coloured text.
    pub(crate) fn takes_pixels(&self) -> bool {
        !matches!(self.encoder, Encoder::HalfBlocks)
    }

    /// The largest area that [`Self::encode`] may be given.
    pub(crate) fn max_cells(&self) -> Cells {
        self.encoder.max_cells(self.grid)
    }

    /// Decodes a source, and turns it into the escapes that draw it in `cells`. `fit` says how it
    /// is scaled to them.
    pub(crate) fn encode(
        &self,
        source: &Source,
        fit: fn(Size) -> Scale,
        cells: Cells,
    ) -> std::result::Result<String, Box<dyn std::error::Error>> {
        let frame = Size::new(cells.0 * self.grid.cell.0, cells.1 * self.grid.cell.1);
        let picture = rushlight_media::decode(source, fit(frame))?.picture;
        Ok(self.encoder.encode(&picture, cells, frame)?)
    }

    pub(crate) fn print(&self, text: &str) -> Result<()> {
        self.tty.print(text)
    }

    /// Ends the line that the cursor was on at the start, if anything had been printed there.
    pub(crate) fn finish_line(&self) -> Result<()> {
        if self.is_within_line { self.print("\n") } else { Ok(()) }
    }

    /// Writes an encoded picture. That can take long on a slow line, so a signal cuts it short.
    pub(crate) fn draw(&self, sequences: &str) -> Result<()> {
        const PIECE_BYTES: usize = 4096;
        let mut session = self.tty.output()?;
        let result = sequences.as_bytes().chunks(PIECE_BYTES).try_for_each(|piece| {
            session.check_signals()?;
            session.send(piece)
        });
        if result.is_err() {
            let _ = session.send(self.encoder.abort().as_bytes());
        }
        result
    }
}
