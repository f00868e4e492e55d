//! What a theme that is not trusted may type, and may have the terminal read.

/// Turned on behind the program's back, it would let a paste of several lines run unasked.
const BRACKETED_PASTE: u16 = 2004;
/// Titles, Eterm's own, colours and fonts.
const COMMANDS: [&str; 9] = ["0", "1", "2", "5", "6", "20", "39", "49", "50"];

/// Backspace, Delete, an arrow, Home, End or a function key; other numbers stand for Enter, or
/// start a paste. Even plain letters run a command, in a shell with vi's keys.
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

/// Text, and the escapes that menus have a use for.
pub(super) fn may_interpret(text: &str) -> bool {
    let is_plain =
        |text: &str| !text.contains(|it: char| it.is_control() && !"\r\n\t\x07".contains(it));
    let mut pieces = text.split('\x1b');
    pieces.next().is_none_or(is_plain) && pieces.all(|it| after_escape(it).is_some_and(is_plain))
}

/// What follows an escape, given without its ESC, if that is allowed.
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

/// The numbers of a control sequence, of which an omitted one is 0, its last letter, and the rest.
fn sequence(body: &str) -> Option<(Vec<u16>, char, &str)> {
    let (numbers, rest) = body.split_at(body.find(|it: char| !it.is_ascii_digit() && it != ';')?);
    let number = |text: &str| if text.is_empty() { Some(0) } else { text.parse().ok() };
    let mut rest = rest.chars();
    Some((numbers.split(';').map(number).collect::<Option<_>>()?, rest.next()?, rest.as_str()))
}
