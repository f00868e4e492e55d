//! The command that opens a file in an editor at some line.

use std::ffi::{OsStr, OsString};
use std::path::Path;

/// A line and perhaps a column, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FilePlace {
    pub line: u32,
    pub column: Option<u32>,
}

/// `words` may say with `{file}`, `{line}` and `{column}` where those go. Otherwise they are added
/// in the way that the editor takes them. `file` is absolute, so it cannot pass for an option.
pub fn editor_command(words: &[String], file: &Path, place: FilePlace) -> Vec<OsString> {
    let mut words: Vec<&str> = words.iter().map(String::as_str).collect();
    if !words.iter().any(|word| word.contains("{file}")) {
        let name = words.first().and_then(|word| Path::new(word).file_name()?.to_str());
        words.extend_from_slice(match name.unwrap_or_default() {
            "vim" | "nvim" | "gvim" => &["+call cursor({line},{column})", "{file}"],
            "emacs" | "emacsclient" | "kak" | "micro" => &["+{line}:{column}", "{file}"],
            "nano" => &["+{line},{column}", "{file}"],
            "hx" | "helix" | "subl" | "zed" => &["{file}:{line}:{column}"],
            "code" | "codium" => &["--goto", "{file}:{line}:{column}"],
            _ => &["+{line}", "{file}"],
        });
    }
    let fill = |word: &str| {
        let word = word.replace("{line}", &place.line.to_string());
        let word = word.replace("{column}", &place.column.unwrap_or(1).to_string());
        // The file's name goes in last, so that nothing in it is taken for a placeholder.
        word.split("{file}").map(OsStr::new).collect::<Vec<_>>().join(file.as_os_str())
    };
    words.into_iter().map(fill).collect()
}
