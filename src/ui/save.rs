//! Saving to a file that the user names.

use std::io;
use std::path::PathBuf;

use rushlight_config::expand_home;

use super::overlay::Prompt;
use super::{Effect, Workspace};

/// A file to write, in one step and for its owner's eyes only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Saving {
    pub path: PathBuf,
    pub contents: Vec<u8>,
    /// Without this, a file that exists is an error of the kind `AlreadyExists`.
    pub overwrite: bool,
}

impl Workspace {
    pub(super) fn ask_to_save(
        &mut self,
        what: &'static str,
        suggestion: &str,
        contents: impl FnOnce(&Self) -> Result<Vec<u8>, String> + 'static,
    ) {
        self.ask_where_to_save(what, suggestion, move |workspace, path| {
            match contents(workspace) {
                Ok(contents) => workspace.save_at(path, contents),
                Err(cause) => workspace.warn(format!("Cannot save the {what}: {cause}")),
            }
        });
    }

    pub(super) fn ask_where_to_save(
        &mut self,
        what: &'static str,
        suggestion: &str,
        then: impl FnOnce(&mut Self, PathBuf) + 'static,
    ) {
        let save = move |workspace: &mut Self, typed: String| {
            if typed.trim().is_empty() {
                return workspace.warn(format!("Cannot save the {what}: no file was named"));
            }
            let path = workspace.path_to_save(&typed);
            then(workspace, path);
        };
        let prompt = Prompt::new(format!("Save the {what} as"), suggestion.to_owned(), save);
        self.open(prompt.read_in_full());
    }

    /// A relative path counts from the focused pane's directory.
    pub(super) fn path_to_save(&self, name: &str) -> PathBuf {
        self.launch_here().directory.unwrap_or_default().join(expand_home(name.trim()))
    }

    pub(super) fn save_at(&mut self, path: PathBuf, contents: Vec<u8>) {
        self.save(Saving { path, contents, overwrite: false });
    }

    fn save(&mut self, saving: Saving) {
        self.effects.push(Effect::SaveFile(saving));
    }

    pub fn saved(&mut self, saving: Saving, outcome: io::Result<()>) {
        let path = saving.path.display().to_string();
        match outcome {
            Ok(()) => self.notify(format!("Saved {path}")),
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists && !saving.overwrite => {
                let replace =
                    |workspace: &mut Self| workspace.save(Saving { overwrite: true, ..saving });
                self.confirm("Replace this file?", vec![path], "Replace", replace);
            }
            Err(cause) => self.warn(format!("Cannot save {path}: {cause}")),
        }
    }
}
