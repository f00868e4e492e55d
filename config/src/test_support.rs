//! What the tests of settings and of schemes share.

#![allow(clippy::unwrap_used, clippy::new_without_default, reason = "only tests use it")]

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::{Error, Folders};

/// A home and an /etc of a test's own.
pub struct Sandbox {
    root: TempDir,
    pub folders: Folders,
}

impl Sandbox {
    pub fn new() -> Self {
        let root = TempDir::new().unwrap();
        Self { folders: Folders::within(root.path(), None), root }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// An error's text, with paths relative to the sandbox.
    pub fn message(&self, error: &Error) -> String {
        error.to_string().replace(&format!("{}/", self.root.path().display()), "")
    }
}

/// `text` as editors on other systems save it.
pub fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for mark in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n"] {
            let text = format!("{mark}{}", text.replace('\n', line_end));
            all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            all.push(text.into_bytes());
        }
    }
    all
}

fn page_path(page: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").join(page)
}

/// The first code block in `language` on a page of the manual.
pub fn example(page: &str, language: &str) -> String {
    let text = fs::read_to_string(page_path(page)).unwrap();
    let (_, rest) = text.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0.to_owned()
}

/// Checks that a page of the manual ends with `generated`, or with `UPDATE_DOCS` set, makes it so.
pub fn check_generated(page: &str, generated: &str) {
    const MARKER: &str =
        "<!-- The rest is generated: UPDATE_DOCS=1 cargo test -p rushlight-config -->\n";
    let text = fs::read_to_string(page_path(page)).unwrap();
    let (written, old) = text.split_once(MARKER).unwrap();
    if old != generated {
        let update = std::env::var_os("UPDATE_DOCS").is_some();
        assert!(update, "docs/{page} is stale: run UPDATE_DOCS=1 cargo test -p rushlight-config");
        // Another test may be reading the page's example.
        let new = page_path(page).with_extension("new");
        fs::write(&new, format!("{written}{MARKER}{generated}")).unwrap();
        fs::rename(new, page_path(page)).unwrap();
    }
}
