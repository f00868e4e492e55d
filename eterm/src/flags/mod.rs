//! Eterm's command line.

mod table;

use std::ffi::OsString;
use std::iter::Peekable;

use rushlight_config::{Changes, Error, Settings, ThemeLayer, excerpt, expand_home, names};

use self::table::FLAGS;
pub use self::table::help;
use crate::Translation;
use crate::expand::Expander;
use crate::lines::Reader;
use crate::notes::{Note, Outcome, Severity};
use crate::search::SearchPaths;
use crate::translate::{Context, Purpose, Translator};
use crate::values::{number, switch};
use crate::words::{Line, split};

#[derive(Default)]
pub struct Flags {
    theme: Option<String>,
    user_file: Option<String>,
    picture_path: Vec<String>,
    /// All that follows `-e`.
    command: Vec<OsString>,
    /// The arguments that are Eterm's own, apart from `-e`.
    own: Vec<OsString>,
    /// The long flags that are Rushlight's own, with their values.
    native: Vec<OsString>,
    wants_help: bool,
    wants_version: bool,
    given: Vec<Given>,
}

struct Given {
    /// The flag's index in the table. Flags take effect in the table's order.
    index: usize,
    name: String,
    value: String,
}

impl Flags {
    /// Parses Eterm's command line. `takes_value` says whether one of Rushlight's own long flags
    /// takes a value, and returns `None` for any other name.
    pub fn parse(
        arguments: &[OsString],
        takes_value: impl Fn(&str) -> Option<bool>,
    ) -> Result<Self, Error> {
        let mut flags = Self::default();
        let mut rest = arguments.iter().peekable();
        while let Some(argument) = rest.next() {
            let text = argument.to_string_lossy();
            let at = arguments.len() - rest.len() - 1;
            let native = flags.native.len();
            if let Some(long) = text.strip_prefix("--") {
                let (name, attached) =
                    long.split_once('=').map_or((long, None), |(a, b)| (a, Some(b)));
                match (FLAGS.iter().position(|flag| flag.is_named(name)), takes_value(name)) {
                    (Some(index), _) => flags.take(index, name, attached, &mut rest)?,
                    (None, Some(takes_value)) => {
                        flags.native.push(argument.clone());
                        if takes_value && attached.is_none() {
                            flags.native.extend(rest.next().cloned());
                        }
                    }
                    (None, None) => return Err(unknown(&format!("--{name}"))),
                }
            } else {
                let letters = text.strip_prefix('-').filter(|letters| !letters.is_empty());
                let advice =
                    || format!("unexpected argument `{}`; a command follows -e", excerpt(&text));
                flags.take_letters(letters.ok_or_else(|| Error::new(advice()))?, &mut rest)?;
            }
            if flags.command.is_empty() && flags.native.len() == native {
                flags.own.extend_from_slice(&arguments[at..arguments.len() - rest.len()]);
            }
        }
        flags.given.sort_by_key(|given| given.index);
        Ok(flags)
    }

    fn take_letters(&mut self, letters: &str, rest: &mut Arguments<'_>) -> Result<(), Error> {
        for (at, letter) in letters.char_indices() {
            let index = FLAGS.iter().position(|flag| flag.short == Some(letter));
            let index = index.ok_or_else(|| unknown(&format!("-{letter}")))?;
            let flag = &FLAGS[index];
            let attached = &letters[at + letter.len_utf8()..];
            if !flag.value.is_empty() {
                let attached = Some(attached).filter(|it| !it.is_empty());
                return self.take(index, flag.name(), attached, rest);
            }
            self.take(index, flag.name(), Some("on"), rest)?;
        }
        Ok(())
    }

    fn take(
        &mut self,
        index: usize,
        name: &str,
        attached: Option<&str>,
        rest: &mut Arguments<'_>,
    ) -> Result<(), Error> {
        let flag = &FLAGS[index];
        let missing = || Error::new(format!("--{name} needs a value: {}", flag.value));
        if name == "exec" {
            self.command = attached.map(Into::into).into_iter().chain(rest.cloned()).collect();
            return if self.command.is_empty() { Err(missing()) } else { Ok(()) };
        }
        let mut next_if = |suits: fn(&str) -> bool| {
            let word = rest.next_if(|word| suits(&word.to_string_lossy()))?;
            Some(word.to_string_lossy().into_owned())
        };
        let mut value = match attached {
            Some(value) => value.to_owned(),
            None if flag.value.is_empty() => {
                next_if(|word| switch(word).is_ok()).unwrap_or("on".into())
            }
            None => next_if(|_| true).ok_or_else(missing)?,
        };
        while flag.value == "LEVELS..."
            && let Some(level) = next_if(|word| number(word).is_ok())
        {
            value = format!("{value} {level}");
        }
        match name {
            "theme" => self.theme = Some(value),
            "config-file" => self.user_file = Some(value),
            "path" => {
                let absolute = |name| std::path::absolute(expand_home(name)).ok();
                let folders = value.split(':').filter_map(absolute);
                self.picture_path = folders.filter_map(|it| Some(it.to_str()?.into())).collect();
            }
            "help" => self.wants_help = true,
            "version" => self.wants_version = true,
            _ => self.given.push(Given { index, name: name.into(), value }),
        }
        Ok(())
    }

    pub fn wants_help(&self) -> bool {
        self.wants_help
    }

    pub fn wants_version(&self) -> bool {
        self.wants_version
    }

    /// The arguments that are left for Rushlight's own parser: its long flags, and the command.
    pub fn native(&self) -> Vec<OsString> {
        let mut arguments = self.native.clone();
        if !self.command.is_empty() && !self.names_session() {
            arguments.push("--exec".into());
            arguments.extend_from_slice(&self.command);
        }
        arguments
    }

    /// Flags that give the same looks, without any command.
    pub fn for_another_window(&self) -> Vec<OsString> {
        self.own.clone()
    }

    /// Whether `-U` was given, which outranks `-e`.
    pub fn names_session(&self) -> bool {
        self.given.iter().any(|given| given.name == "url")
    }

    /// Reads the theme that the flags name. `base` is what the settings say without it.
    pub fn translate(&self, base: &Settings) -> Result<Translation, Error> {
        self.translate_in(&SearchPaths::from_environment(), base)
    }

    pub(super) fn translate_in(
        &self,
        paths: &SearchPaths,
        base: &Settings,
    ) -> Result<Translation, Error> {
        let theme = self.theme.as_deref();
        let files = paths.find(theme, self.user_file.as_deref())?;
        let read = |may_run| {
            let folders = [self.picture_path.clone(), paths.picture_folders(&files)].concat();
            let mut reader = Reader::new(Translator::new(base, Purpose::Theme, folders), may_run);
            files.iter().for_each(|path| reader.read(path));
            reader
        };
        let mut reader = read(base.security.theme_commands);
        let is_users = files.iter().any(|path| paths.is_users(path));
        let mut question = reader.question(paths.own_file(theme, "allowed")).filter(|_| is_users);
        if question.take_if(|it| it.is_given()).is_some() {
            reader = read(true);
        }
        question.take_if(|it| it.was_asked());

        let (mut translator, mut notes) = reader.finish();
        let themed = translator.settings();
        self.apply(&mut translator, &mut notes)?;
        let (flags, start) = translator.end_flags(&themed)?;
        let own_file = paths.own_file(theme, "toml");
        let layer = ThemeLayer { changes: Changes::between(base, &themed), own_file, flags };
        Ok(Translation { layer, start, notes, question })
    }

    /// Applies the flags on top of the theme. A flag with a bad value is an error, whereas a
    /// theme's line would only be skipped.
    fn apply(&self, translator: &mut Translator, notes: &mut Vec<Note>) -> Result<(), Error> {
        translator.begin_flags(!self.command.is_empty()).map_err(|note| note.message)?;
        // Lines given with -a are a part of the theme, and the other flags outrank them.
        for given in &self.given {
            let Err(note) = given.apply(translator) else { continue };
            let Note { severity, message } = note.within(format_args!("--{}", given.name));
            if severity == Severity::Fault {
                return Err(message);
            }
            // A flag is typed on purpose, so its user would miss it.
            notes.push(Note { severity: Severity::Notice, message });
        }
        Ok(())
    }
}

type Arguments<'a> = Peekable<std::slice::Iter<'a, OsString>>;

impl Given {
    fn apply(&self, translator: &mut Translator) -> Outcome {
        let flag = &FLAGS[self.index];
        let either = |on, off| switch(&self.value).map(|it| if it { on } else { off });
        let value = match flag.name() {
            "display" => {
                let reason = "there is no X11 backend";
                return Err(Note::ignored(Severity::Notice, &self.value, reason));
            }
            // The manual gives -a for this too.
            "attribute" if number(&self.value).is_ok() => {
                return attribute(&format!("misc min_anchor_size {}", self.value), translator);
            }
            "attribute" => return attribute(&self.value, translator),
            "reverse-video" => either("reverse", "normal")?,
            "trans" => either("trans", "image")?,
            "viewport-mode" => either("viewport", "image")?,
            _ => &self.value,
        };
        let digits = self.name.trim_start_matches(char::is_alphabetic);
        let meaning = flag.meaning.replace('#', digits);
        let (context, lines) = meaning.split_once(' ').unwrap_or_default();
        let mut lines: Vec<Line> = lines.split(';').map(Line::parse).collect();
        if let Some(last) = lines.last_mut() {
            let words = if flag.value.ends_with("...") { split(value) } else { vec![value.into()] };
            last.words.extend(words);
            last.rest = last.words.join(" ");
        }
        translator.block(Context::named(context)?, &lines)
    }
}

/// Applies the value of `-a`, which is the name of a context followed by one line for it.
fn attribute(text: &str, translator: &mut Translator) -> Outcome {
    let text = Expander::new(".".as_ref(), true).line(text.trim())?;
    let (context, line) = text.split_once(char::is_whitespace).unwrap_or((&text, ""));
    match Context::named(context)? {
        Context::Menu | Context::MenuItem | Context::Image => Err(Note::fault(format!(
            "the context `{context}` takes several lines, and so needs a file"
        ))),
        context => translator.block(context, &[Line::parse(line)]),
    }
}

fn unknown(flag: &str) -> Error {
    let known = FLAGS.iter().map(|flag| format!("--{}", flag.name().replace('#', "1")));
    names::unknown("flag", flag, known, "--help lists them all")
}
