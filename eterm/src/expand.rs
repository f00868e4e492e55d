//! The first pass over a line: backslashes, `~`, variables, backquotes and `%functions()`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::notes::{Note, Outcome};
use super::words::{Line, control_for, split};
use super::{VERSION, commands};
use rushlight_config::expand_home;
use rushlight_config::text_file::{MAX_FILE_BYTES, TextFile};

pub(super) const MAX_NESTING: usize = 32;
/// The most bytes that the functions of a theme may yield together.
const MAX_TOTAL_BYTES: usize = 64 * MAX_FILE_BYTES;
pub(super) const MAX_CALLS: usize = 10_000;
const SHARED_FOLDERS: [&str; 3] = ["/usr/share", "/usr/local/share", "/etc/Eterm"];
/// The list of pictures that the stock themes link to. It may be read wherever it is, since themes
/// get copied.
const STOCK_LIST: &str = "pix/pixmaps.list";
const FUNCTIONS: [&str; 7] = ["appname", "version", "exec", "get", "put", "random", "dirscan"];

#[derive(Default)]
pub(super) struct Expander {
    /// The folder in which commands run, and against which relative names are resolved.
    folder: PathBuf,
    may_run: bool,
    /// The words that the last `%random` chose from.
    choices: Vec<String>,
    variables: HashMap<String, String>,
    calls: usize,
    yielded: usize,
}

impl Expander {
    pub(super) fn new(folder: &Path, may_run: bool) -> Self {
        Self { folder: folder.into(), may_run, ..Self::default() }
    }

    /// Goes on to a file in another folder. Variables and the counts towards the limits are kept.
    pub(super) fn enter(&mut self, folder: &Path) {
        self.folder = folder.into();
    }

    pub(super) fn resolve(&self, name: &str) -> PathBuf {
        self.folder.join(expand_home(name))
    }

    /// Expands a line, and splits it into words.
    pub(super) fn parse(&mut self, text: &str) -> Outcome<Line> {
        let line = Line::parse(&self.line(text)?);
        Ok(Line { choices: std::mem::take(&mut self.choices), ..line })
    }

    pub(super) fn line(&mut self, text: &str) -> Outcome<String> {
        self.choices.clear();
        self.expand(text, 0)
    }

    fn expand(&mut self, mut rest: &str, depth: usize) -> Outcome<String> {
        if depth > MAX_NESTING {
            return Err(Note::fault(format!("functions nest more than {MAX_NESTING} deep")));
        }
        let mut out = String::new();
        let mut quote = None;
        while let Some(character) = take_char(&mut rest) {
            match character {
                '%' => out += &self.function(&mut rest, depth)?,
                '"' | '\'' if quote.is_none_or(|open| open == character) => {
                    quote = quote.xor(Some(character));
                    out.push(character);
                }
                '\\' if quote == Some('\'') => {
                    out.extend(['\\'].into_iter().chain(take_char(&mut rest)))
                }
                _ if quote == Some('\'') => out.push(character),
                '\\' => out.extend(take_char(&mut rest).map(|it| control_for(it).unwrap_or(it))),
                '~' if quote.is_none() => out += &expand_home("~").to_string_lossy(),
                '$' => out += &variable(&mut rest),
                '`' => {
                    let (command, after) = rest
                        .split_once('`')
                        .ok_or_else(|| Note::expected("a closing backquote", ""))?;
                    rest = after;
                    let command = self.expand(command, depth + 1)?;
                    out += &self.call("exec", &command)?;
                }
                _ => out.push(character),
            }
            if out.len() > MAX_FILE_BYTES {
                let most = MAX_FILE_BYTES / 1024;
                return Err(Note::fault(format!("the line expands to more than {most} KiB")));
            }
        }
        Ok(out)
    }

    /// Expands the function call that follows a `%`. A `%` that starts no function is dropped.
    fn function(&mut self, rest: &mut &str, depth: usize) -> Outcome<String> {
        let opens = |name: &&str| {
            rest.split_at_checked(name.len()).is_some_and(|(word, after)| {
                word.eq_ignore_ascii_case(name) && after.starts_with('(')
            })
        };
        let Some(name) = FUNCTIONS.into_iter().find(opens) else { return Ok(String::new()) };
        let inside = &rest[name.len() + 1..];
        let mut open = 1;
        let end = inside.find(|character| {
            open += i32::from(character == '(') - i32::from(character == ')');
            open == 0
        });
        let end = end.ok_or_else(|| Note::expected(&format!("a `)` to close %{name}("), ""))?;
        *rest = &inside[end + 1..];
        let arguments = self.expand(&inside[..end], depth + 1)?;
        self.call(name, &arguments)
    }

    fn call(&mut self, name: &str, arguments: &str) -> Outcome<String> {
        self.calls += 1;
        if self.calls > MAX_CALLS || self.yielded > MAX_TOTAL_BYTES {
            return Err(Note::fault("the theme's functions have expanded past their limit"));
        }
        let result = match (name, &split(arguments)[..]) {
            ("appname", _) => format!("Eterm-{VERSION}"),
            ("version", _) => VERSION.into(),
            ("exec", words) => {
                self.output_of(arguments, words)?.split_whitespace().collect::<Vec<_>>().join(" ")
            }
            ("get", [name, default @ ..]) => {
                self.variables.get(name).cloned().unwrap_or_else(|| default.join(" "))
            }
            ("put", [name, value @ ..]) => {
                self.yielded += arguments.len();
                self.variables.insert(name.clone(), value.join(" "));
                String::new()
            }
            ("random", []) => String::new(),
            ("random", words) => {
                self.choices = words.to_vec();
                words[fastrand::usize(..words.len())].clone()
            }
            ("dirscan", [folder]) => self.names_in(folder)?,
            _ => return Err(Note::expected(&format!("a name for %{name}"), arguments)),
        };
        self.yielded += result.len();
        Ok(result)
    }

    /// Returns what a command prints. A plain `cat` of a harmless file is done here, with no shell
    /// and so without permission, because the stock themes use it for their lists of pictures.
    fn output_of(&mut self, command: &str, words: &[String]) -> Outcome<String> {
        let is_plain = !command.contains(|it| "|&;<>()$`*?[\\".contains(it));
        match words {
            [cat, file]
                if cat == "cat"
                    && is_plain
                    && !file.starts_with('-')
                    && let path = self.resolve(file)
                    && !self.is_foreign(&path) =>
            {
                // Counted first, since a file that is refused has been read too.
                self.yielded +=
                    path.metadata().map_or(0, |it| it.len().min(MAX_FILE_BYTES as u64)) as usize;
                Ok(TextFile::read_legacy(&path)?.text().to_owned())
            }
            _ => self.run(command, ""),
        }
    }

    /// Whether a file is neither the theme's own nor installed for all users. Such a file may hold
    /// a secret.
    fn is_foreign(&self, path: &Path) -> bool {
        let Ok(real) = path.canonicalize() else { return false };
        let home = expand_home("~").canonicalize().unwrap_or_default();
        let own = self.folder.join(".").canonicalize().ok().filter(|it| !home.starts_with(it));
        let mut open = own.into_iter().chain(SHARED_FOLDERS.map(Into::into));
        !real.ends_with(STOCK_LIST) && !open.any(|it| real.starts_with(it))
    }

    pub(super) fn run(&self, command: &str, input: &str) -> Outcome<String> {
        if !self.may_run {
            return Err(Note::withheld(command));
        }
        commands::output_of(command, input, &self.folder)
    }

    fn names_in(&self, folder: &str) -> Outcome<String> {
        let folder = self.resolve(folder);
        let entries = folder
            .read_dir()
            .map_err(|cause| Note::fault(format!("cannot list {}: {cause}", folder.display())))?;
        let files = entries.flatten().take(MAX_CALLS).filter(|entry| entry.path().is_file());
        let quoted = |name: String| if name.contains(' ') { format!("\"{name}\"") } else { name };
        let mut names: Vec<_> =
            files.filter_map(|it| it.file_name().into_string().ok()).map(quoted).collect();
        names.sort();
        Ok(names.join(" "))
    }
}

pub(super) fn take_char(text: &mut &str) -> Option<char> {
    let first = text.chars().next()?;
    *text = &text[first.len_utf8()..];
    Some(first)
}

/// What `$NAME`, `${NAME}` or `$(NAME)` stands for; `rest` starts after the `$`.
fn variable(rest: &mut &str) -> String {
    let enclosed = |(open, close)| rest.strip_prefix::<char>(open)?.split_once::<char>(close);
    let bare =
        rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()));
    let (name, after) = [('{', '}'), ('(', ')')].into_iter().find_map(enclosed).unwrap_or(bare);
    *rest = after;
    if name.is_empty() { "$".into() } else { std::env::var(name).unwrap_or_default() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_may_expand_to_256_kib() {
        let expands = |length| {
            Expander::default().line(&("a".repeat(length - VERSION.len()) + "%version()")).is_ok()
        };
        assert_eq!([256 << 10, (256 << 10) + 1].map(expands), [true, false]);
    }

    #[test]
    fn functions_may_yield_16_mib_in_all() {
        let mut expander = Expander::default();
        expander.variables.insert("a".into(), "a".repeat(256 << 10));
        (0..64).for_each(|_| assert!(expander.line("%get(a)").is_ok()));
        assert_eq!([(); 2].map(|()| expander.line("%version()").is_ok()), [true, false]);
    }
}
