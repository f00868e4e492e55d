//! The interface's words in the user's language. The English text is each message's key, as in gettext.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt::{Display, Write};

thread_local! {
    static CATALOG: Cell<Option<&'static HashMap<String, String>>> = const { Cell::new(None) };
}

/// Has this thread use these translations from now on. They are never freed.
pub fn set_catalog(translations: HashMap<String, String>) {
    CATALOG.set(Some(Box::leak(Box::new(translations))));
}

pub fn translate(english: &str) -> &str {
    CATALOG.get().and_then(|catalog| catalog.get(english)).map_or(english, String::as_str)
}

/// Replaces each `{name}` with its value. Braces within a value stay as they are.
pub fn fill(template: &str, values: &[(&str, &dyn Display)]) -> String {
    let mut pieces = template.split('{');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once('}').unwrap_or_default();
        // Writing to a string cannot fail.
        _ = match values.iter().find(|(known, _)| *known == name) {
            Some((_, value)) => write!(text, "{value}{rest}"),
            None => write!(text, "{{{piece}"),
        };
    }
    text
}

/// Each message of a gettext `.po` file, with its translation. That is empty if it is unfinished.
pub fn parse_catalog(text: &str) -> Result<Vec<(String, String)>, String> {
    let mut messages: Vec<(String, String)> = Vec::new();
    let mut keyword = "";
    let mut next_is_fuzzy = false;
    let mut is_fuzzy = false;
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if line.is_empty() || line.starts_with('#') {
            // A message that is commented out takes its flags along.
            next_is_fuzzy |= line.starts_with("#,") && line.contains("fuzzy");
            next_is_fuzzy &= !line.starts_with("#~");
            continue;
        }
        let (word, quoted) = line.split_at(line.find('"').unwrap_or(0));
        let piece = unquote(quoted).ok_or(format!("line {number}: expected text in quotes"))?;
        if !word.is_empty() {
            keyword = word.trim_end();
        }
        if word.trim_end() == "msgid" {
            messages.push(Default::default());
            is_fuzzy = std::mem::take(&mut next_is_fuzzy);
        }
        match (keyword, messages.last_mut()) {
            ("msgid", Some((english, _))) => *english += &piece,
            ("msgstr", Some(_)) if is_fuzzy => {}
            ("msgstr", Some((_, translation))) => *translation += &piece,
            _ => return Err(format!("line {number}: expected `msgid`, and then `msgstr`")),
        }
    }
    messages.retain(|(english, _)| !english.is_empty());
    Ok(messages)
}

fn unquote(quoted: &str) -> Option<String> {
    let mut characters = quoted.strip_prefix('"')?.strip_suffix('"')?.chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        text.push(match character {
            '\\' => match characters.next()? {
                'n' => '\n',
                't' => '\t',
                other => other,
            },
            '"' => return None,
            _ => character,
        });
    }
    Some(text)
}

/// A message in the user's language: `tr!("Close")`, or `tr!("Saved {path}", path)` for a `String`.
#[macro_export]
macro_rules! tr {
    ($text:literal $(,)?) => { $crate::language::translate($text) };
    ($text:literal, $($name:ident $(= $value:expr)?),+ $(,)?) => {
        $crate::language::fill(
            $crate::language::translate($text),
            &[$((stringify!($name), &$crate::tr!(@value $name $($value)?))),+],
        )
    };
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
}

/// Marks a constant as a message. It is translated where it is used.
#[macro_export]
macro_rules! tr_noop {
    ($text:literal $(,)?) => {
        $text
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_translation_may_put_the_values_in_another_order() {
        set_catalog([("{a} of {b}".into(), "{b} 中 {a}".into())].into());
        assert_eq!(tr!("{a} of {b}", a = 1, b = 2), "2 中 1");
    }

    #[test]
    fn a_value_stays_text() {
        let (name, folder) = ("{folder}", "~");
        assert_eq!(tr!("{name} in {folder} {", name, folder), "{folder} in ~ {");
    }
}
