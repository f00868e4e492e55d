//! Finding a character by its code point, or an emoji or a symbol by its name.

use super::suggestions::{Meaning, Suggestion};

const MAX_FOUND: usize = 200;
/// Emoji first, and then Latin and Greek letters, punctuation, arrows and other signs.
const NAMED: [(char, char); 7] = [
    ('\u{1f600}', '\u{1f64f}'),
    ('\u{1f300}', '\u{1f5ff}'),
    ('\u{1f650}', '\u{1faff}'),
    ('\u{2010}', '\u{2bff}'),
    ('\u{a1}', '\u{24f}'),
    ('\u{370}', '\u{3ff}'),
    ('\u{1f000}', '\u{1f2ff}'),
];

/// The characters that can be sought, each with its name in small letters. Without any, only a
/// code point is understood.
#[derive(Default)]
pub struct Characters(Vec<(char, String)>);

#[cfg(feature = "character-names")]
fn name_of(character: char) -> Option<String> {
    Some(unicode_names2::name(character)?.to_string().to_lowercase())
}

#[cfg(not(feature = "character-names"))]
fn name_of(_: char) -> Option<String> {
    None
}

/// From hexadecimal digits, with or without `U+`.
fn code_point(text: &str) -> Option<char> {
    let digits = text.trim().to_lowercase();
    let code = u32::from_str_radix(digits.strip_prefix("u+").unwrap_or(&digits), 16).ok()?;
    char::from_u32(code).filter(|character| !character.is_control())
}

impl Characters {
    pub fn with_names() -> Self {
        let all = NAMED.into_iter().flat_map(|(first, last)| first..=last);
        Self(all.filter_map(|character| Some((character, name_of(character)?))).collect())
    }

    pub fn have_names(&self) -> bool {
        !self.0.is_empty()
    }

    /// Each typed word must begin a word of the name. Names with few other words come first, and
    /// among those whole words and short names.
    pub fn suggest(&self, typed: &str) -> Vec<Suggestion> {
        let typed = typed.to_lowercase();
        let rank = |name: &str| {
            let has = |test: &dyn Fn(&str) -> bool| name.split([' ', '-']).any(test);
            let words = || typed.split_whitespace();
            if typed.is_empty() {
                return Some((0, 0, 0));
            }
            if !words().all(|word| has(&|it| it.starts_with(word))) {
                return None;
            }
            let is_typed = |it: &str| words().any(|word| it.starts_with(word));
            let others = name.split([' ', '-']).filter(|it| !is_typed(it)).count();
            let partial = words().filter(|&word| !has(&|it| it == word)).count();
            Some((others, partial, name.len()))
        };
        let mut ranked: Vec<_> =
            self.0.iter().filter_map(|(it, name)| Some((rank(name)?, *it))).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        let found = ranked.into_iter().map(|(_, it)| it).take(MAX_FOUND).chain(code_point(&typed));
        found.map(suggestion).collect()
    }
}

fn suggestion(character: char) -> Suggestion {
    let label = format!("{character} {}", name_of(character).unwrap_or_default());
    let code = format!("U+{:04X}", u32::from(character));
    Suggestion::new(&label, &code, "", Meaning::Type(character))
}
