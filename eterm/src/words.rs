//! The second and third passes over a line: words, and the escapes of action strings.

use super::expand::take_char;

/// A keyword and what follows it.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    /// The first word, in lower case.
    pub(super) keyword: String,
    pub(super) words: Vec<String>,
    /// All after the keyword, as one word.
    pub(super) rest: String,
    /// What a `%random` in the line chose from.
    pub(super) choices: Vec<String>,
}

impl Line {
    pub(super) fn parse(text: &str) -> Self {
        let (keyword, rest) =
            text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
        let words = split(rest);
        let rest = if let [only] = &words[..] { only.clone() } else { rest.trim().to_owned() };
        Self { keyword: keyword.to_lowercase(), words, rest, choices: Vec::new() }
    }

    pub(super) fn words(&self) -> Vec<&str> {
        self.words.iter().map(String::as_str).collect()
    }
}

/// Strips a comment, which starts at a `#` that stands alone after a value, outside quotes. Any
/// other `#` may belong to a colour.
pub(super) fn without_comment(line: &str) -> &str {
    let mut quote = None;
    let mut is_escaped = false;
    for (at, character) in line.char_indices() {
        let before = &line[..at];
        let after = &line[at + character.len_utf8()..];
        match character {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '"' | '\'' | '`' if quote.is_none_or(|open| open == character) => {
                quote = quote.xor(Some(character));
            }
            '#' if quote.is_none()
                && before.ends_with(char::is_whitespace)
                && after.chars().next().is_none_or(char::is_whitespace)
                && before.split_whitespace().nth(1).is_some() =>
            {
                return before.trim_end();
            }
            _ => {}
        }
    }
    line
}

/// Splits text into words. One that opens with a quote runs to the matching quote, and `\"` and
/// `\'` are plain quotes.
pub(super) fn split(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let quote = if rest.starts_with(['"', '\'']) { take_char(&mut rest) } else { None };
        let mut word = String::new();
        while let Some(character) = take_char(&mut rest) {
            match character {
                '\\' if rest.starts_with(['"', '\'']) => word.extend(take_char(&mut rest)),
                _ if quote.map_or(character.is_whitespace(), |it| it == character) => break,
                _ => word.push(character),
            }
        }
        words.push(word);
        rest = rest.trim_start();
    }
    words
}

/// What a letter means after a backslash.
pub(super) fn control_for(letter: char) -> Option<char> {
    let at = "nrtbfave".find(letter.to_ascii_lowercase())?;
    "\n\r\t\x08\x0c\x07\x0b\x1b".chars().nth(at)
}

/// Decodes the escapes in the text of a `string`, `echo` or `keysym`.
pub(super) fn action_text(mut rest: &str) -> String {
    let control = |key: char| match key {
        '?' => '\x7f',
        _ if key.is_ascii() => char::from(key as u8 & 0x1f),
        _ => key,
    };
    let mut text = String::new();
    while let Some(character) = take_char(&mut rest) {
        // `C-` and `M-` count only at the start of a word, so that `abc-d` and `rpm-build` stay as
        // they are.
        let is_prefix = rest.len() > 1
            && rest.starts_with('-')
            && !text.ends_with(|c: char| c.is_ascii_graphic());
        match character {
            '\\' if rest.starts_with(|c: char| c.is_digit(8)) => {
                let digits = rest.bytes().take(3).take_while(|byte| (b'0'..b'8').contains(byte));
                let (digits, after) = rest.split_at(digits.count());
                text.extend(u8::from_str_radix(digits, 8).ok().map(char::from));
                rest = after;
            }
            '\\' => match take_char(&mut rest) {
                Some('c' | 'C') => text.extend(take_char(&mut rest).map(control)),
                other => text.extend(other.map(|it| control_for(it).unwrap_or(it))),
            },
            '^' if !rest.is_empty() => text.extend(take_char(&mut rest).map(control)),
            'C' | 'c' if is_prefix => {
                rest = &rest[1..];
                text.extend(take_char(&mut rest).map(control));
            }
            'M' | 'm' if is_prefix => {
                rest = &rest[1..];
                text.push('\x1b');
            }
            _ => text.push(character),
        }
    }
    if text.starts_with("\x1b]") && !text.ends_with('\x07') && !text.ends_with("\x1b\\") {
        text.push('\x07');
    } else if text.starts_with("\x1bx") && !text.ends_with('\r') {
        text.push('\r');
    }
    text
}
