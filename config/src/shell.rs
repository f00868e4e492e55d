//! Words for a POSIX shell.

/// Quotes one word for a POSIX shell. Bytes that a paste cannot carry use the `$'…'` form.
pub fn shell_quote(word: &[u8]) -> String {
    match str::from_utf8(word) {
        Ok(text) if !text.contains(char::is_control) => {
            format!("'{}'", text.replace('\'', r"'\''"))
        }
        _ => format!("$'{}'", word.escape_ascii()),
    }
}
