//! The talk with a session of GNU screen.
//!
//! Screen reports its windows through its status line, which it sends as the title. Commands go in
//! behind a key sequence of our own, so they work whatever the session's escape key is.

mod attach;

pub use attach::attach_command;

use crate::text_file::decode_legacy;

/// Opens screen's command prompt. No keyboard sends it.
const PROMPT_KEY: &str = "[97;97;97~";
const STATUS_START: &str = "screen ";
/// Makes the title the status line, which would otherwise be only as wide as the terminal.
const STATUS_LINE: &str = r"termcapinfo xterm* 'hs:ts=\E]2;:fs=\007:ds=\E]2;\007:ws#760'";
/// After these commands the session reports its windows and obeys [`keys_for`].
const SETUP: [&str; 4] = [
    // Without the L, the list has no marks for activity and bells.
    "hardstatus message 'screen %n: %Lw'",
    "hardstatus off",
    "autodetach on",
    "bindkey -d ^[PROMPT_KEY colon",
];

/// A window of the session.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    pub number: u16,
    pub title: String,
    pub is_current: bool,
    pub had_activity: bool,
    pub had_bell: bool,
}

pub fn setup_commands() -> impl Iterator<Item = String> {
    SETUP.iter().map(|command| command.replace("PROMPT_KEY", PROMPT_KEY))
}

/// One word of a command for screen.
pub fn quote(word: &str) -> String {
    format!("'{}'", word.replace('\'', r#"'"'"'"#))
}

/// What to type to have the session run `command`. Screen's prompt takes some bytes of UTF-8 for
/// keys that move its cursor, so all that is not ASCII goes as octal escapes.
pub fn keys_for(command: &str) -> String {
    let mut keys = format!("\x1b{PROMPT_KEY}");
    let mut quote = None;
    let mut is_escaped = false;
    let command = command.replace(char::is_control, " ");
    for run in command.as_bytes().chunk_by(|a, b| !a.is_ascii() && !b.is_ascii()) {
        let byte = run[0];
        if byte.is_ascii() {
            keys.push(byte.into());
        } else {
            // Single quotes know no escapes, so they are left for as long.
            let gap = if quote == Some(b'\'') { "'" } else { "" };
            let escapes: String = run.iter().map(|byte| format!("\\{byte:o}")).collect();
            keys += &[gap, &escapes, gap].concat();
        }
        if matches!(byte, b'"' | b'\'') && !is_escaped && quote.is_none_or(|open| open == byte) {
            quote = quote.xor(Some(byte));
        }
        is_escaped = byte == b'\\' && !is_escaped && quote != Some(b'\'');
    }
    keys + "\r"
}

/// Screen sends each byte of its status line as a character of Latin-1. Other titles stay as they are.
pub(crate) fn decode_title(title: String) -> String {
    let bytes = || title.chars().map(|it| u8::try_from(it).ok()).collect::<Option<Vec<_>>>();
    let bytes = title.starts_with(STATUS_START).then(bytes).flatten();
    bytes.map_or(title, |bytes| decode_legacy(&bytes))
}

/// The windows that a title lists, if it is the session's status line.
pub fn windows(title: &str) -> Option<Vec<Window>> {
    let (current, list) = title.strip_prefix(STATUS_START)?.split_once(": ")?;
    let mut windows: Vec<Window> = Vec::new();
    for piece in list.split("  ") {
        let (head, title) = piece.split_once(' ').unwrap_or((piece, ""));
        let (digits, flags) =
            head.split_at(head.find(|c: char| !c.is_ascii_digit()).unwrap_or(head.len()));
        let follows = |&number: &u16| windows.last().is_none_or(|last| last.number < number);
        match digits.parse().ok().filter(follows) {
            Some(number) if flags.chars().all(|flag| "*-@!$&Z(L)".contains(flag)) => {
                windows.push(Window {
                    number,
                    title: title.into(),
                    is_current: digits == current,
                    had_activity: flags.contains('@'),
                    had_bell: flags.contains('!'),
                });
            }
            // Two spaces within a title.
            _ => windows.last_mut()?.title += &format!("  {piece}"),
        }
    }
    Some(windows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_byte_of_a_command_is_an_editing_key() {
        let keys = keys_for(r#"title 'Ё' "'é" \'é"#);
        assert!(keys.ends_with("~title ''\\320\\201'' \"'\\303\\251\" \\'\\303\\251\r"), "{keys}");
    }

    #[test]
    fn only_the_status_line_is_decoded_twice() {
        assert_eq!(decode_title("screen 0: 0 \u{d1}\u{82}".into()), "screen 0: 0 т");
        for title in ["Ã©", "screen 0: 0 é", "screen 0: 0 т"] {
            assert_eq!(decode_title(title.into()), title);
        }
    }

    #[test]
    fn the_status_line_lists_the_windows() {
        let listed = windows("screen 2: 0-$ sh  2* two  words  1  7@!(L) ").unwrap();
        let seen: Vec<_> =
            listed.iter().map(|it| (it.number, &*it.title, it.is_current, it.had_bell)).collect();
        assert_eq!(
            seen,
            [(0, "sh", false, false), (2, "two  words  1", true, false), (7, "", false, true)]
        );
        assert_eq!(windows("vim"), None);
        assert_eq!(windows("screen saver: on"), None);
    }
}
