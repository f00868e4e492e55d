//! `rushlight reference`: man pages and completions, made from what the parsers themselves use.

mod completions;
mod man;

use std::fs;
use std::path::PathBuf;

use clap::{Args, CommandFactory};

use super::cli::Cli;
use super::failure::Failure;

#[derive(Debug, Args)]
pub(super) struct Reference {
    /// The folder of shared data to write them under, such as ~/.local/share
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
}

/// A file to be written under the folder of shared data.
struct Document {
    folder: &'static str,
    name: String,
    contents: Vec<u8>,
}

impl Reference {
    pub(super) fn run(&self) -> Result<u8, Failure> {
        let terminal = Cli::command();
        let tools = rushlight_tools::commands();
        let pages = man::pages(&terminal, &tools)
            .map_err(|cause| Failure::caused("cannot make the man pages", cause))?;
        for document in pages.into_iter().chain(completions::scripts(terminal, tools)) {
            let folder = self.folder.join(document.folder);
            let path = folder.join(document.name);
            fs::create_dir_all(folder).and_then(|()| fs::write(&path, document.contents)).map_err(
                |cause| Failure::caused(format_args!("cannot write {}", path.display()), cause),
            )?;
        }
        Ok(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_described(command: &clap::Command) {
        let name = command.get_name();
        assert!(command.get_about().is_some(), "{name} has no description");
        for argument in command.get_arguments().filter(|argument| !argument.is_hide_set()) {
            let id = argument.get_id();
            assert!(argument.get_help().is_some(), "{id} of {name} has no description");
        }
        command.get_subcommands().for_each(assert_described);
    }

    #[test]
    fn every_command_and_flag_has_a_description() {
        rushlight_tools::commands().iter().chain([&Cli::command()]).for_each(assert_described);
    }
}
