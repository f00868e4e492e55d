//! Matching a few typed letters against names.

/// From the best kind of match to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Whole,
    Start,
    /// The starts of its words, as `spr` is of `split-right`.
    Initials,
    Within,
    /// Its letters in order, with others between them.
    Scattered,
    Description,
}

/// Letter case, blanks and punctuation do not count. Nothing typed is the start of any name.
pub fn matches(typed: &str, name: &str, description: &str) -> Option<Match> {
    let words = |text: &str| -> Vec<String> {
        let words = text.split(|character: char| !character.is_alphanumeric());
        words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
    };
    let typed_words = words(typed);
    let name_words = words(name);
    let letters = typed_words.concat();
    let name = name_words.concat();
    let mut unused = name.chars();
    let is_described = || {
        let described = words(description);
        typed_words.iter().all(|typed| described.iter().any(|word| word.starts_with(typed)))
    };
    Some(match () {
        () if letters.is_empty() && !typed.trim().is_empty() => return None,
        () if name == letters => Match::Whole,
        () if name.starts_with(&letters) => Match::Start,
        () if are_initials(&letters, &name_words) => Match::Initials,
        () if name.contains(&letters) => Match::Within,
        () if letters.chars().all(|letter| unused.any(|other| other == letter)) => Match::Scattered,
        () if is_described() => Match::Description,
        () => return None,
    })
}

fn are_initials(letters: &str, words: &[String]) -> bool {
    let rest = words.iter().fold(letters, |rest, word| {
        let shared = rest.chars().zip(word.chars()).take_while(|(a, b)| a == b);
        &rest[shared.map(|(letter, _)| letter.len_utf8()).sum()..]
    });
    rest.is_empty()
}

/// The candidates that match, the best first and otherwise in their order.
pub fn best_first<T>(candidates: impl IntoIterator<Item = (Option<Match>, T)>) -> Vec<T> {
    let mut matching: Vec<_> = candidates.into_iter().filter(|(rank, _)| rank.is_some()).collect();
    matching.sort_by_key(|&(rank, _)| rank);
    matching.into_iter().map(|(_, candidate)| candidate).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_match_is_told_apart() {
        for (typed, expected) in [
            ("Split Right", Some(Match::Whole)),
            ("", Some(Match::Start)),
            ("split-r", Some(Match::Start)),
            ("spr", Some(Match::Initials)),
            ("right", Some(Match::Initials)),
            ("plit", Some(Match::Within)),
            ("sltgt", Some(Match::Scattered)),
            ("pane op", Some(Match::Description)),
            ("tilps", None),
            ("?", None),
        ] {
            assert_eq!(matches(typed, "split-right", "Open a pane"), expected, "{typed}");
        }
    }
}
