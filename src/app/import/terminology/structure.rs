//! The text in which Eet describes a structure.
//!
//! A group is `group "NAME" KIND { ... }`, and a value is `value "NAME" TYPE: VALUE;`.

use std::iter::from_fn;

const MAX_DEPTH: usize = 16;

#[derive(Debug, Default, PartialEq)]
pub(super) struct Structure {
    pub name: String,
    pub values: Vec<(String, String)>,
    pub groups: Vec<Structure>,
}

enum Token {
    Word(String),
    Open,
    Close,
    End,
}

impl Structure {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut open = vec![Self::default()];
        let mut words = Vec::<String>::new();
        for token in tokens(text) {
            match token {
                Token::Word(word) => words.push(word),
                Token::Open if open.len() > MAX_DEPTH => return None,
                Token::Open => open.push(Self { name: words.drain(..).nth(1)?, ..Self::default() }),
                Token::Close => {
                    let group = open.pop()?;
                    open.last_mut()?.groups.push(group);
                }
                Token::End => {
                    if let Ok([_, name, _, value]) = <[_; 4]>::try_from(std::mem::take(&mut words))
                    {
                        open.last_mut()?.values.push((name, value));
                    }
                }
            }
        }
        open.into_iter().next()?.groups.pop()
    }

    pub(super) fn value(&self, name: &str) -> Option<&str> {
        self.values.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn flag(&self, name: &str) -> Option<bool> {
        self.value(name).map(|value| value != "0")
    }

    pub(super) fn group(&self, name: &str) -> Option<&Self> {
        self.groups.iter().find(|group| group.name == name)
    }

    /// A field that is a structure, which Eet wraps in a group with the name of its type.
    pub(super) fn field(&self, name: &str) -> Option<&Self> {
        self.group(name)?.groups.first()
    }
}

fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut rest = text.chars().peekable();
    from_fn(move || {
        Some(match rest.find(|it| !it.is_whitespace())? {
            '{' => Token::Open,
            '}' => Token::Close,
            ';' => Token::End,
            '"' => {
                let inside = from_fn(|| match rest.next()? {
                    '"' => None,
                    '\\' => rest.next().map(|it| if it == 'n' { '\n' } else { it }),
                    plain => Some(plain),
                });
                Token::Word(inside.collect())
            }
            first => {
                let others = from_fn(|| rest.next_if(|&it| it != ';' && !it.is_whitespace()));
                Token::Word([first].into_iter().chain(others).collect())
            }
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_may_hold_the_marks_of_the_notation() {
        let text =
            r#"group "A" struct { count 1; value "s" string: "} \"; \\\n"; value "n" int: -1; }"#;
        let parsed = Structure::parse(text).unwrap();
        assert_eq!((parsed.value("s"), parsed.value("n")), (Some("} \"; \\\n"), Some("-1")));
    }

    #[test]
    fn what_is_unbalanced_or_too_deep_is_no_structure() {
        let nested = |depth| r#"group "A" struct { "#.repeat(depth) + &"} ".repeat(depth);
        assert!(Structure::parse(&nested(MAX_DEPTH)).is_some());
        for text in ["", "}", r#"group "A" struct {"#, &nested(MAX_DEPTH + 1)] {
            assert_eq!(Structure::parse(text), None, "{text}");
        }
    }
}
