//! Recognizing URLs, paths, e-mail addresses and colours in a line of text.

use std::ops::Range;

use super::color::color_at;
use super::editor::FilePlace;
use crate::render::Paint;
use crate::term::limits::MAX_LINK_BYTES;

// These bound how far a failed attempt reads, so that no text makes the search quadratic.
const MAX_SCHEME_BYTES: usize = 32;
const MAX_MAILBOX_BYTES: usize = 64;
const MAX_BRACKET_DEPTH: usize = 4;

/// More likely the sentence's than the link's, when they come last.
const PUNCTUATION: [char; 7] = ['.', ',', ':', ';', '!', '?', '*'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// With the scheme that its text lacks, if any.
    Url(&'static str),
    Email(&'static str),
    Path,
    /// A path with a place in its file after it.
    Source(FilePlace),
    /// A match of one of the user's patterns.
    Text,
    Color(Paint),
}

/// From left to right. They do not overlap.
pub fn find_all(text: &str) -> Vec<(Range<usize>, Found)> {
    let mut found = Vec::new();
    let mut at = 0;
    let mut previous = ' ';
    while let Some(first) = text[at..].chars().next() {
        let attempt = match previous.is_ascii_alphanumeric() {
            true => Attempt::Nothing,
            false => at_start(&text[at..], previous),
        };
        let end = match attempt {
            Attempt::Nothing => at + first.len_utf8(),
            Attempt::Link(length, kind) if length <= MAX_LINK_BYTES => {
                found.push((at..at + length, kind));
                at + length
            }
            Attempt::Link(length, _) | Attempt::Punctuation(length) => at + length,
        };
        previous = text[..end].chars().next_back().unwrap_or(first);
        at = end;
    }
    found
}

/// What a text starts with, and its length.
#[derive(Debug, PartialEq)]
enum Attempt {
    Link(usize, Found),
    /// It began like a path but has no letter or digit, so no link starts within it either.
    Punctuation(usize),
    Nothing,
}

fn at_start(text: &str, previous: char) -> Attempt {
    let begins_word = ends_link(previous) || "()[]=:,;*".contains(previous);
    let link = match text.chars().next() {
        // `</p>` is no path, and `&#123;` no colour.
        Some('/' | '~' | '.') if begins_word && previous != '<' => match path(text) {
            Some(path) if !path.contains(char::is_alphanumeric) => {
                return Attempt::Punctuation(path.len());
            }
            path => path.map(|path| with_place(text, path.len())),
        },
        Some('#') if previous == '&' => None,
        Some('#') => color(text),
        Some(first) if first.is_ascii_alphanumeric() => {
            url(text).or_else(|| color(text)).or_else(|| {
                begins_word.then(|| {
                    email(text).or_else(|| bare_host(text)).or_else(|| relative_path(text))
                })?
            })
        }
        _ => None,
    };
    link.map_or(Attempt::Nothing, |(length, kind)| Attempt::Link(length, kind))
}

pub fn has_prefix(text: &str, prefix: &str) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// The `https` of `https://…`.
pub fn scheme(uri: &str) -> Option<&str> {
    let allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    let (scheme, rest) =
        uri.split_at(uri.bytes().take(MAX_SCHEME_BYTES).take_while(allowed).count());
    let begins_well = scheme.starts_with(|first: char| first.is_ascii_alphabetic());
    (begins_well && rest.starts_with(':') && !scheme.contains("..")).then_some(scheme)
}

fn color(text: &str) -> Option<(usize, Found)> {
    color_at(text).map(|(length, paint)| (length, Found::Color(paint)))
}

fn url(text: &str) -> Option<(usize, Found)> {
    let scheme = scheme(text)?;
    let (mark, kind) = match scheme.eq_ignore_ascii_case("mailto") {
        true => (":", Found::Email("")),
        false => ("://", Found::Url("")),
    };
    let rest = text[scheme.len()..].strip_prefix(mark)?;
    let length = extent(rest, true).len();
    (length > 0).then_some((scheme.len() + mark.len() + length, kind))
}

fn bare_host(text: &str) -> Option<(usize, Found)> {
    let known = [("www.", "http://"), ("ftp.", "ftp://")];
    let (prefix, scheme) = known.into_iter().find(|(prefix, _)| has_prefix(text, prefix))?;
    domain(&text[prefix.len()..])?;
    Some((extent(text, true).len(), Found::Url(scheme)))
}

fn email(text: &str) -> Option<(usize, Found)> {
    let allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"._%+-".contains(byte);
    let mailbox = text.bytes().take(MAX_MAILBOX_BYTES).take_while(allowed).count();
    let length = mailbox + 1 + domain(text[mailbox..].strip_prefix('@')?)?.len();
    // As in `git@example.com:project` and in prompts.
    let names_a_login =
        text[length..].strip_prefix(':').is_some_and(|rest| rest.starts_with(|c| !ends_link(c)));
    (!names_a_login).then_some((length, Found::Email("mailto:")))
}

/// It has a dot, and does not end in a number as the version in `package@1.2.3` does.
fn domain(text: &str) -> Option<&str> {
    let allowed = |character: char| character.is_alphanumeric() || ".-".contains(character);
    let domain =
        text[..text.len() - text.trim_start_matches(allowed).len()].trim_end_matches(['.', '-']);
    let (name, last) = domain.rsplit_once('.')?;
    (!name.is_empty() && last.len() > 1 && last.starts_with(char::is_alphabetic)).then_some(domain)
}

fn path(text: &str) -> Option<&str> {
    let rest = ["/", "~/", "./", "../"].iter().find_map(|start| text.strip_prefix(start))?;
    // Not the `//` and `/*` of comments.
    rest.chars().next().filter(|&first| first.is_alphanumeric() || "._".contains(first))?;
    let path = extent(text, false);
    let name = path.rfind('/').unwrap_or(0);
    // Compilers and grep put `:line:` after a file's name.
    let is_line_number = |&(colon, _): &(usize, &str)| {
        path[name + colon + 1..].split(':').next().is_some_and(|line| line.parse::<u32>().is_ok())
    };
    let line = path[name..].match_indices(':').find(is_line_number);
    let path = &path[..line.map_or(path.len(), |(colon, _)| name + colon)];
    // These end a prompt, as in `~/src$`.
    Some(path.trim_end_matches(['$', '#', '%']))
}

/// One that does not begin with `./`. It needs a slash and an extension, or a line's number.
fn relative_path(text: &str) -> Option<(usize, Found)> {
    const MAX_BYTES: usize = 1024;
    /// With one of these, `name.ending:80` is a host and its port.
    const DOMAINS: [&str; 9] = ["com", "org", "net", "io", "dev", "edu", "local", "lan", "example"];
    let is_part = |it: &char| it.is_alphanumeric() || "_-./+".contains(*it);
    let length: usize = text.chars().take(MAX_BYTES).take_while(is_part).map(char::len_utf8).sum();
    let path = text[..length].trim_end_matches('.');
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    let ending = name
        .rsplit_once('.')
        .map(|(_, ending)| ending)
        .filter(|it| it.starts_with(char::is_alphabetic));
    let first = path.split('/').next().unwrap_or(path);
    let is_host = first.rsplit_once('.').is_some_and(|(_, ending)| DOMAINS.contains(&ending));
    let found = with_place(text, path.len());
    let is_file = match found.1 {
        Found::Source(_) => {
            ending.is_some()
                || name.ends_with("file")
                || (!folder.is_empty() && name.starts_with(char::is_alphabetic))
        }
        _ => ending.is_some() && !folder.is_empty(),
    };
    (is_file && !is_host && length < MAX_BYTES).then_some(found)
}

/// `text` begins with a path of `length`. Compilers put `:line:column` after that, and Python `", line N`.
fn with_place(text: &str, length: usize) -> (usize, Found) {
    fn number<'a>(text: &'a str, lead: &str) -> Option<(u32, &'a str)> {
        let digits = text.strip_prefix(lead)?;
        let rest = digits.trim_start_matches(|it: char| it.is_ascii_digit());
        Some((digits[..digits.len() - rest.len()].parse().ok()?, rest))
    }
    let after = &text[length..];
    let found = match number(after, ":").or_else(|| number(after, "\", line ")) {
        Some((line, rest)) => {
            Found::Source(FilePlace { line, column: number(rest, ":").map(|(column, _)| column) })
        }
        None => Found::Path,
    };
    (length, found)
}

/// As much of `text` as belongs to a link. Brackets belong to it only in pairs.
fn extent(text: &str, is_url: bool) -> &str {
    let mut open: Vec<(usize, char)> = Vec::new();
    let mut stops = |&(at, character): &(usize, char)| match character {
        '[' if !is_url => true,
        // Within a word it is an apostrophe, and elsewhere a quote.
        '\'' if is_url => {
            !text[at + 1..].starts_with(|next: char| next.is_alphanumeric() || next == '_')
        }
        // The next entry of a list such as PATH.
        ':' if !is_url => text[at..].starts_with(":/"),
        '(' | '[' => {
            open.push((at, if character == '(' { ')' } else { ']' }));
            open.len() > MAX_BRACKET_DEPTH
        }
        ')' | ']' => open.pop_if(|(_, partner)| *partner == character).is_none(),
        _ => ends_link(character),
    };
    let end = text.char_indices().find(|next| stops(next)).map_or(text.len(), |(at, _)| at);
    let link = &text[..open.first().map_or(end, |&(unclosed, _)| unclosed)];
    if link.ends_with("/..") { link } else { link.trim_end_matches(PUNCTUATION) }
}

fn ends_link(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '"' | '\'' | '`' | '<' | '>' | '{' | '}' | '|' | '«' | '»' | '‹' | '›' | '…')
        // Typographic quotes and brackets, the frames of full-screen programs, and CJK punctuation.
        || matches!(character, '‘'..='‟' | '⟦'..='⟯' | '─'..='▟' | '、' | '。' | '〈'..='】' | '〔'..='〟')
        || matches!(character, '！' | '（' | '）' | '，' | '：' | '；' | '？')
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::color::hex;
    use super::*;

    fn texts(line: &str) -> Vec<&str> {
        find_all(line).into_iter().map(|(range, _)| &line[range]).collect()
    }

    #[test]
    fn links_end_where_people_expect() {
        for (line, expected) in [
            ("see https://a.example/x?y=1#z.", &["https://a.example/x?y=1#z"][..]),
            ("(https://a.example/Rust_(language)), then", &["https://a.example/Rust_(language)"]),
            ("[http://a.example](http://b.example)", &["http://a.example", "http://b.example"]),
            (
                "http://[::1]:80/?a[]=1 http://a.example(see",
                &["http://[::1]:80/?a[]=1", "http://a.example"],
            ),
            (
                "<git+ssh://a.example/r> “ftp://b.example”",
                &["git+ssh://a.example/r", "ftp://b.example"],
            ),
            ("wait...HTTP://A.EXAMPLE!?", &["HTTP://A.EXAMPLE"]),
            ("見てhttps://a.example/漢字。次", &["https://a.example/漢字"]),
            ("│www.a.example/x│ftp.a.example", &["www.a.example/x", "ftp.a.example"]),
            (
                "<a.b+c@mail.example>, mailto:d@e.example?subject=x.",
                &["a.b+c@mail.example", "mailto:d@e.example?subject=x"],
            ),
            (
                "'/etc/passwd' ~/.profile, ../a/.. ./b.",
                &["/etc/passwd", "~/.profile", "../a/..", "./b"],
            ),
            ("./src/main.rs:12:5: PATH=/bin:/usr/bin", &["./src/main.rs", "/bin", "/usr/bin"]),
            ("/sys/pci0000:00/uevent", &["/sys/pci0000:00/uevent"]),
            (
                "https://a.example/It's_here 'https://a.example/b'",
                &["https://a.example/It's_here", "https://a.example/b"],
            ),
            ("me@host:~/src$ root:/etc# ", &["~/src", "/etc"]),
            (
                " --> src/main.rs:12:5, main.c:3: Makefile:9: M docs/a.md",
                &["src/main.rs", "main.c", "Makefile", "docs/a.md"],
            ),
        ] {
            assert_eq!(texts(line), expected, "{line}");
        }
    }

    #[test]
    fn lookalikes_are_not_links() {
        let line = "12:30 a.example:80 1.2.3.4:80 1/2/2026:10 and/or 1/2 / // /* </p> http:// ftp.c www. pkg@1.2.3 me@host git@a.example:r \
                    #12 #12345 #abcdefg a#fff &#123; rgb(red) color: 1 2 color: 300 0 0";
        assert_eq!(texts(line), [""; 0]);
    }

    #[test]
    fn a_run_of_punctuation_that_begins_like_a_path_is_read_only_once() {
        let run = "/_=".repeat(10_000);
        assert_eq!(at_start(&run, '='), Attempt::Punctuation(run.len()));
        assert_eq!(texts(&format!("{run} /next")), ["/next"]);
    }

    #[test]
    fn colors_are_read_in_every_form() {
        for (text, expected) in [
            ("#f80", "#ff8800"),
            ("#f808", "#ff880088"),
            ("#1A2b3C", "#1a2b3c"),
            ("#1a2b3c4d", "#1a2b3c4d"),
            ("rgb(1, 2, 3)", "#010203"),
            ("RGBA(100%,0%,0%,0.2)", "#ff000033"),
            ("rgb(1 2 3 / 20%)", "#01020333"),
            ("hsl(120, 100%, 50%)", "#00ff00"),
            ("hsla(0.5turn 100% 50% / 0.2)", "#00ffff33"),
            ("color: 51 153 255 128", "#3399ff80"),
            ("color3: 51 153 255", "#3399ff"),
        ] {
            let [(range, Found::Color(paint))] = &find_all(&format!(" {text} ;"))[..] else {
                panic!("no colour in {text}");
            };
            assert_eq!((range.clone(), hex(*paint).as_str()), (1..1 + text.len(), expected));
        }
    }

    #[test]
    fn a_link_past_the_limit_is_dropped_and_not_cut() {
        let longest = format!("http://{}", "a".repeat(MAX_LINK_BYTES - 7));
        assert_eq!(texts(&longest), [&longest]);
        assert_eq!(texts(&format!("{longest}a /next")), ["/next"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_text_gives_separate_links_that_are_never_options(
            line in r"(http://|www\.|mailto:|rgb\(|hsl\(|color:|[-a1f é漢@#%/~.,:()\[\]]){0,40}",
        ) {
            let mut end = 0;
            for (range, _) in find_all(&line) {
                prop_assert!(end <= range.start && range.start < range.end);
                end = range.end;
                prop_assert!(!line[range].starts_with('-'));
            }
        }
    }
}
