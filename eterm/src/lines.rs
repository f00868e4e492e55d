//! A theme's files as lines within contexts: `begin`, `end`, `%include` and `%preproc`.

use std::path::{Path, PathBuf};

use super::Consent;
use super::expand::Expander;
use super::notes::{Note, Outcome, Severity};
use super::translate::{Context, Translator};
use super::words::{Line, without_comment};
use rushlight_config::Error;
use rushlight_config::text_file::TextFile;

const MAGIC: &str = "<eterm-";
const NO_MAGIC: &str = "expected a first line such as <Eterm-0.9.6>";
pub(super) const MAX_INCLUDE_DEPTH: usize = 16;
pub(super) const MAX_FILES: usize = 256;
pub(super) const MAX_NOTES: usize = 200;
pub(super) const MAX_CONTEXT_DEPTH: usize = 16;

pub(super) struct Reader {
    translator: Translator,
    may_run: bool,
    expander: Expander,
    notes: Vec<Note>,
    /// The contexts that are open, the innermost last. `None` is an unknown one, whose lines are
    /// skipped.
    contexts: Vec<Option<Context>>,
    open_files: Vec<PathBuf>,
    files_read: usize,
    /// The path and the text of every file that has been read.
    content: String,
    /// The lines that need the user's permission.
    withheld: Vec<String>,
}

pub(super) fn check_theme_file(path: &Path) -> Result<(), Error> {
    let is_theme = has_magic(TextFile::read_legacy(path)?.text());
    if is_theme { Ok(()) } else { Err(Error::new(NO_MAGIC).in_file(path)) }
}

fn has_magic(text: &str) -> bool {
    text.trim_start().get(..MAGIC.len()).is_some_and(|start| start.eq_ignore_ascii_case(MAGIC))
}

impl Reader {
    pub(super) fn new(translator: Translator, may_run: bool) -> Self {
        Self {
            translator,
            may_run,
            expander: Expander::new(Path::new(""), may_run),
            notes: Vec::new(),
            contexts: Vec::new(),
            open_files: Vec::new(),
            files_read: 0,
            content: String::new(),
            withheld: Vec::new(),
        }
    }

    /// What to ask the user, if any line needs permission. A yes is kept in `allowed_file`.
    pub(super) fn question(&self, allowed_file: PathBuf) -> Option<Consent> {
        let consent = || Consent::new(self.withheld.clone(), self.content.clone(), allowed_file);
        (!self.withheld.is_empty()).then(consent)
    }

    pub(super) fn finish(self) -> (Translator, Vec<Note>) {
        (self.translator, self.notes)
    }

    /// Reads a theme's or a user's file. What it includes is relative to its folder.
    pub(super) fn read(&mut self, path: &Path) {
        match TextFile::read_legacy(path) {
            Ok(file) => self.read_text(path, file.text()),
            Err(error) => self.note(error.into()),
        }
    }

    pub(super) fn read_text(&mut self, path: &Path, text: &str) {
        self.files_read += 1;
        let folder = path.with_file_name("");
        self.expander.enter(&folder);
        self.translator.enter_theme(&folder, self.may_run);
        if let Err(note) = self.file(path, text) {
            self.note(note);
        }
        if !self.contexts.is_empty() {
            self.note(Note::fault("a `begin` has no `end`").within(path.display()));
            for context in self.contexts.drain(..).rev().flatten() {
                let _ = self.translator.end(context);
            }
        }
    }

    fn note(&mut self, note: Note) {
        match self.notes.len() {
            ..MAX_NOTES => self.notes.push(note),
            MAX_NOTES => {
                self.notes.push(Note::fault("there are more remarks, which are not shown"))
            }
            _ => {}
        }
    }

    fn file(&mut self, path: &Path, text: &str) -> Outcome {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let refuse = |cause: &str| Err(Note::fault(cause).within(path.display()));
        if !has_magic(text) {
            return refuse(NO_MAGIC);
        }
        if self.open_files.contains(&identity) {
            return refuse("it includes itself");
        }
        if self.open_files.len() > MAX_INCLUDE_DEPTH {
            return refuse(&format!("includes nest more than {MAX_INCLUDE_DEPTH} deep"));
        }
        self.content += &format!("{} {}\n{text}\n", text.len(), identity.display());
        self.open_files.push(identity);
        self.lines(&path.display().to_string(), text, true);
        self.open_files.pop();
        Ok(())
    }

    /// Translates each line of `text`. A preprocessor's output is read only after its `%preproc`
    /// line, since the lines before that have been read already.
    fn lines(&mut self, name: &str, text: &str, is_original: bool) {
        let is_start =
            |line: &str| if is_original { has_magic(line) } else { preprocessor(line).is_some() };
        let start = text.lines().position(is_start).or_else(|| text.lines().position(has_magic));
        for (number, line) in (1..).zip(text.lines()).skip(start.map_or(0, |at| at + 1)) {
            let outcome = match preprocessor(line) {
                Some(_) if !is_original => Ok(()),
                Some(command) => match self.expander.run(command, text) {
                    Ok(output) => {
                        return self.lines(&format!("{name}, preprocessed"), &output, false);
                    }
                    Err(note) => Err(note),
                },
                None => self.line(without_comment(line.trim())),
            };
            if let Err(note) = outcome {
                if note.severity == Severity::Withheld {
                    self.withheld.push(line.trim().into());
                }
                self.note(note.within(format_args!("{name}:{number}")));
            }
        }
    }

    fn line(&mut self, text: &str) -> Outcome {
        if text.is_empty() || text.starts_with('#') {
            return Ok(());
        }
        if let Some(name) = directive(text, "%include") {
            return self.include(name);
        }
        // Whatever follows `end` is a comment, and so is not expanded.
        if directive(text, "end").is_some() {
            let context = self.contexts.pop().ok_or_else(|| Note::fault("`end` has no `begin`"))?;
            return context.map_or(Ok(()), |context| self.translator.end(context));
        }
        let line = self.expander.parse(text)?;
        match (line.keyword.as_str(), self.contexts.last()) {
            ("", _) => Ok(()),
            ("begin", _) => self.begin(&line.rest),
            (_, Some(&Some(context))) => self.translator.line(context, &line),
            (_, Some(None)) => Ok(()),
            (_, None) => Err(Note::expected("`begin` and a context", text)),
        }
    }

    fn begin(&mut self, name: &str) -> Outcome {
        if self.contexts.len() == MAX_CONTEXT_DEPTH {
            return Err(Note::fault(format!("contexts nest more than {MAX_CONTEXT_DEPTH} deep")));
        }
        let context = Context::named(name);
        self.contexts.push(context.as_ref().ok().copied());
        self.translator.begin(context?);
        Ok(())
    }

    fn include(&mut self, name: &str) -> Outcome {
        if self.files_read >= MAX_FILES {
            return Err(Note::fault(format!("a theme may read at most {MAX_FILES} files")));
        }
        self.files_read += 1;
        let name = Line::parse(&format!("include {}", self.expander.line(name)?)).rest;
        let beside = self.expander.resolve(&name);
        let path =
            if beside.exists() { beside } else { self.translator.find(&name).unwrap_or(beside) };
        self.file(&path, TextFile::read_legacy(&path)?.text())
    }
}

fn preprocessor(line: &str) -> Option<&str> {
    directive(line.trim(), "%preproc")
}

/// What follows `name`, if that is the line's first word.
fn directive<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    first.eq_ignore_ascii_case(name).then_some(rest.trim())
}
