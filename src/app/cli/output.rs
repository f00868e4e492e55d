//! The flags that print or save something.

use std::path::PathBuf;

use clap::Args;

#[derive(Debug, Args)]
#[group(skip)]
#[command(next_help_heading = "Output")]
pub(in crate::app) struct OutputFlags {
    /// When the program has ended, save the window as a PNG; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub(in crate::app) screenshot: Option<PathBuf>,
    /// When the program has ended, save the screen as text; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub(in crate::app) dump_text: Option<PathBuf>,
    /// Copy all that the first pane's program prints to a new file, for a bug report
    #[arg(long, value_name = "FILE", conflicts_with = "getty")]
    pub(in crate::app) record: Option<PathBuf>,
    /// List the colour schemes
    #[arg(long)]
    pub(in crate::app) list_schemes: bool,
    /// Print the licence; --copyright does the same
    #[arg(short = 'L', long, alias = "copyright")]
    pub(in crate::app) license: bool,
}

impl OutputFlags {
    /// Whether the screen is to be saved when the program has ended.
    pub(in crate::app) fn saves_screen(&self) -> bool {
        self.screenshot.is_some() || self.dump_text.is_some()
    }
}
