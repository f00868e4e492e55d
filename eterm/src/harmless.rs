//! What a theme that is not trusted may type, and may have the terminal read.

/// A theme may not set this mode. Turned on without the program knowing, it would let a paste of
/// several lines run unasked.
const BRACKETED_PASTE: u16 = 2004;
/// The OSC numbers that are allowed: those for titles, Eterm's own features, colours and fonts.
const COMMANDS: [&str; 9] = ["0", "1", "2", "5", "6", "20", "39", "49", "50"];

/// Whether `text` is just Backspace, Delete, an arrow, Home, End or a function key. Other key
/// numbers stand for Enter or start a paste, and even plain letters can run a command in a shell
/// with vi's keys.
pub(super) fn may_type(text: &str) -> bool {
    let Some(body) = text.strip_prefix("\x1b[").or(text.strip_prefix("\x1bO")) else {
        return matches!(text, "\x08" | "\x7f");
    };
    sequence(body).is_some_and(|(numbers, last, rest)| {
        rest.is_empty()
            && match numbers[..] {
                [1..=8 | 11..=34] | [1..=8 | 11..=34, _] if last == '~' => true,
                [_] | [_, _] => "ABCDFHPQRS".contains(last),
                _ => false,
            }
    })
}

/// Whether `text` holds only plain text and the escapes that menus have a use for.
pub(super) fn may_interpret(text: &str) -> bool {
    let is_plain =
        |text: &str| !text.contains(|it: char| it.is_control() && !"\r\n\t\x07".contains(it));
    let mut pieces = text.split('\x1b');
    pieces.next().is_none_or(is_plain) && pieces.all(|it| after_escape(it).is_some_and(is_plain))
}

/// Skips an escape that is given without its ESC, and returns what follows. Returns `None` if the
/// escape is not allowed.
fn after_escape(text: &str) -> Option<&str> {
    if let Some(body) = text.strip_prefix("[?") {
        let (modes, last, rest) = sequence(body)?;
        ("hlt".contains(last) && !modes.contains(&BRACKETED_PASTE)).then_some(rest)
    } else if let Some(body) = text.strip_prefix('[') {
        let (numbers, last, rest) = sequence(body)?;
        let is_status = last == 'n' && matches!(numbers[..], [8 | 9]);
        (is_status || "ABCDHJKm".contains(last)).then_some(rest)
    } else if let Some(body) = text.strip_prefix(']') {
        body.split_once(';').filter(|(number, _)| COMMANDS.contains(number)).map(|(_, rest)| rest)
    } else {
        text.strip_prefix(['c', '\\', '=', '>'])
    }
}

/// Splits a control sequence into its numbers, its final character and the text after it. An
/// omitted number is 0.
fn sequence(body: &str) -> Option<(Vec<u16>, char, &str)> {
    let (numbers, rest) = body.split_at(body.find(|it: char| !it.is_ascii_digit() && it != ';')?);
    let number = |text: &str| if text.is_empty() { Some(0) } else { text.parse().ok() };
    let mut rest = rest.chars();
    Some((numbers.split(';').map(number).collect::<Option<_>>()?, rest.next()?, rest.as_str()))
}
