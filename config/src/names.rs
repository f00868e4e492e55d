//! Matching the names that people type against the ones we know.

use crate::error::{Error, excerpt};

/// How alike (0 to 1) a known name must be to be offered as what the user meant.
const MIN_SIMILARITY: f64 = 0.5;

/// Advice for a setting or action that is like no known one.
pub(crate) const IN_THE_MAN_PAGE: &str = "`man 5 rushlight` lists them all";

/// The characters by which names are compared. Letter case, spaces, hyphens and underscores are
/// ignored.
fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|&c| !c.is_whitespace() && c != '-' && c != '_')
        .flat_map(char::to_lowercase)
}

pub(crate) fn fold(name: &str) -> String {
    letters(name).collect()
}

pub fn same(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

/// A name with one plain space between its words, and no control characters.
pub fn tidy(name: &str) -> String {
    let words = name.split(|c: char| c.is_control() || c.is_whitespace());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The error for a `name` that is none of `known`. It offers the nearest, or else gives `advice`.
pub fn unknown<T: AsRef<str>>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = T>,
    advice: &str,
) -> Error {
    let name = excerpt(name);
    Error::new(match nearest(&name, known) {
        Some(meant) => format!("unknown {what} `{name}`; did you mean `{}`?", meant.as_ref()),
        None => format!("unknown {what} `{name}`; {advice}"),
    })
}

/// What the user most likely meant by `name`, if any of `known` is like it.
pub(crate) fn nearest<T: AsRef<str>>(name: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    let typed = fold(&excerpt(name));
    known
        .into_iter()
        .map(|candidate| (similarity(&typed, &fold(candidate.as_ref())), candidate))
        .filter(|(similarity, _)| *similarity >= MIN_SIMILARITY)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, candidate)| candidate)
}

/// Whether `typed` is within a typing mistake or two of `known`.
pub(crate) fn is_misspelling(typed: &str, known: &str) -> bool {
    strsim::damerau_levenshtein(&fold(&excerpt(typed)), &fold(known)) <= known.len() / 4
}

fn similarity(typed: &str, known: &str) -> f64 {
    // The right key in the wrong section, or the start of a name, is near however it is spelt.
    let same_key = typed.rsplit('.').next() == known.rsplit('.').next();
    let bonus = if same_key || (!typed.is_empty() && known.starts_with(typed)) { 0.5 } else { 0.0 };
    strsim::normalized_damerau_levenshtein(typed, known) + bonus
}
