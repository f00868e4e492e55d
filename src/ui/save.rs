//! Saving to a file that the user names.

use std::io;
use std::path::PathBuf;

use rushlight_config::expand_home;

use super::overlay::{Confirm, Prompt};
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
    /// A relative path counts from the focused pane's directory.
    pub(super) fn ask_to_save(
        &mut self,
        what: &'static str,
        suggestion: &str,
        contents: impl FnOnce(&Self) -> Result<Vec<u8>, String> + 'static,
    ) {
        let save = move |workspace: &mut Self, typed: String| {
            let named =
                if typed.trim().is_empty() { Err("no file was named".into()) } else { Ok(()) };
            match named.and_then(|()| contents(workspace)) {
                Ok(contents) => workspace.save_as(&typed, contents),
                Err(cause) => workspace.warn(format!("Cannot save the {what}: {cause}")),
            }
        };
        let prompt = Prompt::new(format!("Save the {what} as"), suggestion.to_owned(), save);
        self.open(prompt.read_in_full());
    }

    pub(super) fn save_as(&mut self, name: &str, contents: Vec<u8>) {
        let path = self.launch_here().directory.unwrap_or_default().join(expand_home(name.trim()));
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
                self.open(Confirm::new("Replace this file?", vec![path], "Replace", replace));
            }
            Err(cause) => self.warn(format!("Cannot save {path}: {cause}")),
        }
    }
}
