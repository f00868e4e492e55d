//! Choosing how pictures get to the terminal.

use clap::ValueEnum;

use crate::error::Result;
use crate::pixels::Encoder;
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
    pub(crate) tty: Tty,
    pub(crate) grid: Grid,
    pub(crate) paths: Paths,
    /// Whether the terminal takes a URL.
    pub(crate) urls: bool,
    /// Whether the terminal takes a whole file in band, and so can animate it.
    pub(crate) files: bool,
    pub(crate) encoder: Encoder,
    pub(crate) is_within_line: bool,
}

impl PictureOutput {
    pub(crate) fn open(options: &OutputOptions) -> Result<Self> {
        let tty = Tty::open(&options.tty)?;
        let mut session = tty.begin_query()?;
        let identity = Identity::ask(&mut session)?;
        let grid = identity.ask_grid(&tty, &mut session)?;
        let asked = options.protocol;
        let automatic = matches!(asked, Protocol::Auto | Protocol::Terminology);
        let in_band = match asked {
            _ if !automatic => asked,
            _ if identity.ask_kitty(&mut session)? => Protocol::Kitty,
            _ if identity.iterm2 => Protocol::Iterm2,
            _ if identity.sixel => Protocol::Sixel,
            _ => Protocol::Text,
        };
        let encoder = match in_band {
            Protocol::Kitty => Encoder::Kitty,
            Protocol::Iterm2 => Encoder::Iterm2,
            Protocol::Sixel => Encoder::Sixel(identity.ask_sixel_limits(&mut session)?),
            _ => Encoder::HalfBlocks,
        };
        drop(session);

        if asked == Protocol::Terminology {
            identity.require_terminology()?;
        }
        let urls = automatic && identity.terminology;
        let paths = match FileAccess::guess() {
            _ if !urls => Paths::Never,
            _ if asked == Protocol::Terminology => Paths::Always,
            FileAccess::Elsewhere => Paths::Never,
            FileAccess::Unknown if in_band != Protocol::Text => Paths::ToPlay,
            FileAccess::Here | FileAccess::Unknown => Paths::Always,
        };
        let files = in_band == Protocol::Iterm2 || automatic && identity.iterm2;
        Ok(Self { tty, grid, paths, urls, files, encoder, is_within_line: identity.is_within_line })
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
