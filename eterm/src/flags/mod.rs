//! Eterm's command line.

mod table;

use std::ffi::OsString;
use std::iter::Peekable;

use self::table::{FLAGS, Flag};
use super::expand::Expander;
use super::notes::{Note, Outcome, Severity};
use super::translate::{Context, Translator};
use super::values::{number, switch};
use super::words::{Line, split};
use rushlight_config::names;
use rushlight_config::{Error, excerpt};

#[derive(Default)]
pub struct Flags {
    pub theme: Option<String>,
    pub(super) user_file: Option<String>,
    pub(super) picture_path: Vec<String>,
    /// All that follows `-e`.
    pub command: Vec<OsString>,
    /// The arguments that are Eterm's own, apart from `-e`.
    own: Vec<OsString>,
    /// The long flags that are Rushlight's own, with their values.
    pub native: Vec<OsString>,
    pub wants_help: bool,
    pub wants_version: bool,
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
                return self.take(
                    index,
                    flag.name(),
                    Some(attached).filter(|it| !it.is_empty()),
                    rest,
                );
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
            Some(
                rest.next_if(|word| suits(&word.to_string_lossy()))?.to_string_lossy().into_owned(),
            )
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
                let absolute = |name| {
                    Some(
                        std::path::absolute(rushlight_config::expand_home(name))
                            .ok()?
                            .to_str()?
                            .into(),
                    )
                };
                self.picture_path = value.split(':').filter_map(absolute).collect();
            }
            "help" => self.wants_help = true,
            "version" => self.wants_version = true,
            _ => self.given.push(Given { index, name: name.into(), value }),
        }
        Ok(())
    }

    /// Flags that give the same looks, without any command.
    pub fn for_another_window(&self) -> Vec<OsString> {
        self.own.clone()
    }

    /// Whether `-U` was given, which outranks `-e`.
    pub fn names_session(&self) -> bool {
        self.given.iter().any(|given| given.name == "url")
    }

    /// Applies the flags on top of the theme. A flag with a bad value is an error, whereas a
    /// theme's line would only be skipped.
    pub(super) fn apply(
        &self,
        translator: &mut Translator,
        notes: &mut Vec<Note>,
    ) -> Result<(), Error> {
        if !self.command.is_empty() {
            translator.leave_screen().map_err(|note| note.message)?;
        }
        // Lines given with -a are a part of the theme, and the other flags outrank them.
        for given in &self.given {
            match given
                .apply(translator)
                .map_err(|note| note.within(format_args!("--{}", given.name)))
            {
                Err(Note { severity: Severity::Fault, message }) => return Err(message),
                // A flag is typed on purpose, so its user would miss it.
                Err(note) => notes.push(Note { severity: Severity::Notice, ..note }),
                Ok(()) => {}
            }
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
                return Err(Note::ignored(
                    Severity::Notice,
                    &self.value,
                    "there is no X11 backend",
                ));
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
            last.words.extend(if flag.value.ends_with("...") {
                split(value)
            } else {
                vec![value.into()]
            });
            last.rest = last.words.join(" ");
        }
        within(Context::named(context)?, &lines, translator)
    }
}

/// Applies the value of `-a`, which is the name of a context followed by one line for it.
fn attribute(text: &str, translator: &mut Translator) -> Outcome {
    let mut expander = Expander::default();
    expander.folder = ".".into();
    expander.may_run = true;
    let text = expander.line(text.trim())?;
    let (context, line) = text.split_once(char::is_whitespace).unwrap_or((&text, ""));
    match Context::named(context)? {
        Context::Menu | Context::MenuItem | Context::Image => Err(Note::fault(format!(
            "the context `{context}` takes several lines, and so needs a file"
        ))),
        context => within(context, &[Line::parse(line)], translator),
    }
}

fn within(context: Context, lines: &[Line], translator: &mut Translator) -> Outcome {
    translator.begin(context);
    lines.iter().try_for_each(|line| translator.line(context, line))?;
    translator.end(context)
}

impl Flag {
    fn name(&self) -> &'static str {
        self.long.split(' ').next().unwrap_or_default()
    }

    fn is_named(&self, name: &str) -> bool {
        match self.long.strip_suffix('#') {
            Some(stem) => {
                name.strip_prefix(stem).is_some_and(|digits| digits.parse::<u8>().is_ok())
            }
            None => self.long.split(' ').any(|own| own == name),
        }
    }
}

fn unknown(flag: &str) -> Error {
    let known = FLAGS.iter().map(|flag| format!("--{}", flag.name().replace('#', "1")));
    names::unknown("flag", flag, known, "--help lists them all")
}

pub fn help() -> String {
    let mut text = String::from(
        "Usage: Eterm [FLAG...] [-e COMMAND...], or rushlight --eterm with the same\n\n\
         These are Eterm's flags, each with the line of a theme that it stands for. A long switch\n\
         may be followed by on or off. Rushlight's other long flags, such as --set, work too.\n\n",
    );
    for flag in FLAGS {
        let short = flag.short.map_or("   ".into(), |letter| format!("-{letter},"));
        let usage = format!("{short} --{} {}", flag.name(), flag.value);
        text += format!("  {usage:<42}{}", flag.meaning).replace('#', "N").trim_end();
        text.push('\n');
    }
    text
}
