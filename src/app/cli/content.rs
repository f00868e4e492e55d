//! The flags that say what the first tab runs.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use clap::builder::BoolishValueParser;
use rushlight_config::{ShellSettings, screen};

use super::overrides::Overrides;
use crate::app::failure::Failure;
use crate::session::{Axis, Launch, MAX_PANES, Tree};

#[derive(Debug, Args)]
#[group(skip)]
pub(in crate::app) struct Content {
    /// Run this instead of the shell; takes the rest of the line
    #[arg(short = 'e', long = "exec", value_name = "CMD", num_args = 1.., allow_hyphen_values = true, group = "content")]
    pub(in crate::app) command: Vec<OsString>,
    /// The same as -e
    #[arg(value_name = "CMD", trailing_var_arg = true, group = "content", conflicts_with_all = ["layout", "autologin"])]
    pub(in crate::app) program: Vec<OsString>,
    /// Start in this directory; --working-directory does the same
    #[arg(
        short = 'd',
        long = "current-directory",
        alias = "working-directory",
        value_name = "DIR"
    )]
    pub(in crate::app) directory: Option<PathBuf>,
    /// Start with splits: `v` adds a pane to the right, `h` one below, `-` moves on to the next
    /// pane. Each argument of -e is then one pane's command
    #[arg(short = 'S', long, value_name = "STEPS", value_parser = parse_splits, allow_hyphen_values = true)]
    pub(in crate::app) split: Option<Tree<usize>>,
    /// Start with the tabs and panes of a layout file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["command", "split"])]
    pub(in crate::app) layout: Option<PathBuf>,
    /// Start the shell as a login shell
    #[arg(short, long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new())]
    login: Option<bool>,
    /// Attach to a session of GNU screen, here or through ssh, and show its windows as tabs
    #[arg(long, value_name = "URL", conflicts_with_all = ["content", "split", "layout", "getty"])]
    screen: Option<String>,
    /// Keep a pane open after its program has ended
    #[arg(short = 'H', long)]
    hold: bool,
}

impl Content {
    pub(super) fn add_overrides(&self, overrides: &mut Overrides) {
        let url = self.screen.as_deref().map(|url| if url.is_empty() { "screen://" } else { url });
        overrides.set("shell.login", self.login);
        overrides.set_text("shell.screen", url);
        overrides.set("shell.hold", self.hold.then_some(true));
    }

    pub(in crate::app) fn launch(&self, command: Vec<OsString>) -> Launch {
        Launch { command, directory: self.directory.clone(), ..Launch::default() }
    }

    /// What attaches to GNU screen, if the settings ask for that and no flag names a program.
    pub(in crate::app) fn screen_command(
        &self,
        shell: &ShellSettings,
    ) -> Result<Option<Vec<OsString>>, Failure> {
        if !self.command.is_empty() || self.split.is_some() || shell.screen.is_empty() {
            return Ok(None);
        }
        let words = screen::attach_command(&shell.screen, &shell.screen_gateway);
        Ok(Some(words.map_err(Failure::of_settings)?.into_iter().map(Into::into).collect()))
    }

    /// The panes of the first tab.
    pub(in crate::app) fn launches(&self) -> Tree<Launch> {
        let launch = |command| self.launch(command);
        match &self.split {
            None => Tree::Leaf(launch(self.command.clone())),
            Some(tree) => {
                tree.map(&mut |&pane| launch(self.command.get(pane).into_iter().cloned().collect()))
            }
        }
    }
}

/// The leaves number the panes in the order of their making.
fn parse_splits(steps: &str) -> Result<Tree<usize>, String> {
    let mut tree = Tree::Leaf(0);
    let mut marked = 0;
    let mut made = 1;
    for step in steps.chars() {
        let axis = match step {
            'v' => Axis::Horizontal,
            'h' => Axis::Vertical,
            '-' => {
                marked = (marked + 1).min(made - 1);
                continue;
            }
            _ => return Err(format!("expected only `v`, `h` and `-`, found `{step}`")),
        };
        if made == MAX_PANES {
            return Err(format!("a window holds at most {MAX_PANES} panes"));
        }
        tree.split(*tree.leaves()[marked], axis, made);
        made += 1;
    }
    Ok(tree)
}
