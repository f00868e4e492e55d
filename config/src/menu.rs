//! Enlightenment's `.menu` files: a quoted title, then lines of `"label" icon|NULL exec|menu "target"`.

use std::path::{Path, PathBuf};

use crate::text_file::TextFile;
use crate::{Error, names};

/// The most entries in a menu and all its submenus together.
const MAX_ENTRIES: usize = 1000;
const MAX_DEPTH: usize = 8;
const ENTRY_FORM: &str = r#""label" icon|NULL exec|menu "target""#;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Menu {
    pub title: String,
    /// The rows of the menu, of which there is at least one.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub label: String,
    pub icon: Option<PathBuf>,
    pub target: Target,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// A line for the shell.
    Command(String),
    Menu(Menu),
}

impl Menu {
    /// Reads a menu with its submenus. The paths of submenus and icons are relative to the file
    /// that names them.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Reader::default().menu(path)
    }
}

#[derive(Default)]
struct Reader {
    open_files: Vec<PathBuf>,
    entries: usize,
}

impl Reader {
    fn menu(&mut self, path: &Path) -> Result<Menu, Error> {
        let file = TextFile::read(path)?;
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.open_files.contains(&identity) {
            return Err(Error::new("this menu leads back to itself").in_file(path));
        }
        if self.open_files.len() == MAX_DEPTH {
            return Err(Error::new(format!("menus nest more than {MAX_DEPTH} deep")).in_file(path));
        }
        self.open_files.push(identity);
        let mut title = None;
        let mut entries = Vec::new();
        for (number, line) in (1..).zip(file.text().lines()) {
            let at_line = |error: Error| error.at_line(path, number);
            match (&words(line).map_err(at_line)?[..], &title) {
                ([], _) => {}
                ([text], None) => title = Some(names::tidy(text)),
                (_, None) => {
                    return Err(at_line(Error::expected("the menu's title in quotes", line)));
                }
                ([label, icon, verb, target], _) => {
                    entries.push(self.entry([label, icon, verb, target], path).map_err(at_line)?)
                }
                _ => return Err(at_line(Error::expected(ENTRY_FORM, line))),
            }
        }
        self.open_files.pop();
        match title {
            Some(title) if !entries.is_empty() => Ok(Menu { title, entries }),
            _ => {
                let message = format!("no entries; after the title, each line is {ENTRY_FORM}");
                Err(Error::new(message).in_file(path))
            }
        }
    }

    fn entry(
        &mut self,
        [label, icon, verb, target]: [&str; 4],
        file: &Path,
    ) -> Result<Entry, Error> {
        self.entries += 1;
        if self.entries > MAX_ENTRIES {
            return Err(Error::new(format!("there are more than {MAX_ENTRIES} entries in all")));
        }
        let resolve = |name| file.with_file_name("").join(crate::expand_home(name));
        let target = match verb.to_ascii_lowercase().as_str() {
            "exec" | "menu" if target.trim().is_empty() => {
                return Err(Error::new("the target is empty"));
            }
            "exec" => Target::Command(target.to_owned()),
            "menu" => Target::Menu(self.menu(&resolve(target))?),
            _ => return Err(Error::expected("`exec` or `menu`", verb)),
        };
        let has_icon = !icon.is_empty() && !icon.eq_ignore_ascii_case("NULL");
        Ok(Entry { label: names::tidy(label), icon: has_icon.then(|| resolve(icon)), target })
    }
}

/// Splits a line into words, up to a `#` that begins a word. Within quotes, `\"` is a quote.
fn words(line: &str) -> Result<Vec<String>, Error> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with('#') {
        let (word, after) = match rest.strip_prefix('"') {
            Some(inside) => {
                let mut quotes = inside.match_indices('"').map(|(at, _)| at);
                let end = quotes.find(|&at| !inside[..at].ends_with('\\'));
                let end = end.ok_or_else(|| Error::expected("a closing quote", rest))?;
                (inside[..end].replace("\\\"", "\""), &inside[end + 1..])
            }
            None if rest.starts_with(['“', '”', '„']) => {
                return Err(Error::expected("a straight quote", rest));
            }
            None => {
                let (word, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
                (word.to_owned(), after)
            }
        };
        words.push(word);
        rest = after.trim_start();
    }
    Ok(words)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_support::{Sandbox, encodings, example};

    #[test]
    fn entries_icons_and_submenus_are_read_however_the_file_was_saved() {
        let sandbox = Sandbox::new();
        sandbox.write("more/tools.menu", "Tools\n\"Top\" top.png exec top");
        let text = "# Ours\n\"Café\"\n\n \"Say\"\tnull EXEC \"echo \\\"#1\\\"\" # aloud\n\
                    \"More\" \"/a b.png\" menu \"more/tools.menu\"\n";
        let entry = |label: &str, icon, target| Entry { label: label.into(), icon, target };
        let top = entry("Top", Some(sandbox.path("more/top.png")), Target::Command("top".into()));
        let tools = Menu { title: "Tools".into(), entries: vec![top] };
        let entries = vec![
            entry("Say", None, Target::Command("echo \"#1\"".into())),
            entry("More", Some("/a b.png".into()), Target::Menu(tools)),
        ];
        let expected = Ok(Menu { title: "Café".into(), entries });
        for bytes in encodings(text) {
            assert_eq!(Menu::read(&sandbox.write("main.menu", bytes)), expected);
        }
    }

    #[test]
    fn faults_name_the_file_the_line_and_the_cause() {
        let sandbox = Sandbox::new();
        let many = format!("T\n{}", "a NULL exec b\n".repeat(MAX_ENTRIES + 1));
        for (text, message) in [
            ("", "m: no entries"),
            ("\"T\"", "m: no entries"),
            ("\"a\" NULL exec \"b\"", "m:1: expected the menu's title"),
            ("T\n\"a\" exec \"b\"", "m:2: expected \"label\" icon|NULL"),
            ("T\n\"a\" NULL run \"b\"", "m:2: expected `exec` or `menu`, found `run`"),
            ("T\n\"a\" NULL exec \"b", "m:2: expected a closing quote"),
            ("T\n“a” NULL exec b", "m:2: expected a straight quote"),
            ("T\n\"a\" NULL exec \"\"", "m:2: the target is empty"),
            ("T\n\"a\" NULL menu \"gone\"", "m:2: gone: cannot read"),
            ("T\n\"a\" NULL menu \"m\"", "m:2: m: this menu leads back to itself"),
            (&many, "m:1002: there are more than 1000"),
        ] {
            let found = sandbox.message(&Menu::read(&sandbox.write("m", text)).unwrap_err());
            assert!(found.starts_with(message), "{found}");
        }
    }

    #[test]
    fn the_example_in_the_docs_is_read() {
        let sandbox = Sandbox::new();
        sandbox.write("games.menu", "Games\nChess NULL exec gnuchess");
        let menu = Menu::read(&sandbox.write("main.menu", example("kiosk.md", "menu"))).unwrap();
        assert_eq!(menu.entries.len(), 3);
    }
}
