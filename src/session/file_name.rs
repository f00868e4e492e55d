//! A safe name for a file that a stranger has named.

use std::ffi::OsStr;

use unicode_width::UnicodeWidthChar;

/// Leaves room for a number within the 255 bytes that file systems allow.
const MAX_NAME_BYTES: usize = 200;
const MAX_EXTENSION_BYTES: usize = 16;

/// Without directories or anything invisible, and neither hidden nor like an option.
pub fn safe_name(offered: &OsStr) -> String {
    let offered = offered.to_string_lossy();
    let last = offered.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or_default();
    let visible: String = last.chars().filter(|&character| is_visible(character)).collect();
    // Runs of blanks could push the real extension out of sight.
    let mut name = visible.split_whitespace().collect::<Vec<_>>().join(" ");
    if name.chars().all(|character| character == '.') {
        return "file".into();
    }
    if name.starts_with(['.', '-']) {
        name.replace_range(..1, "_");
    }
    if name.len() > MAX_NAME_BYTES {
        let dot = name.rfind('.').filter(|dot| name.len() - dot <= MAX_EXTENSION_BYTES);
        let stem_end = dot.unwrap_or(name.len());
        let kept = name.floor_char_boundary(MAX_NAME_BYTES - (name.len() - stem_end));
        name.replace_range(kept..stem_end, "");
    }
    name
}

/// Combining marks count: they have no width, but many scripts cannot do without them.
fn is_visible(character: char) -> bool {
    let is_format = matches!(
        character,
        '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{e0000}'..='\u{e007f}'
    );
    character.width().is_some() && !is_format
}

#[cfg(test)]
mod tests {
    use std::os::unix::ffi::OsStrExt;

    use super::*;

    #[test]
    fn names_lose_what_is_dangerous_and_keep_the_rest() {
        for (offered, name) in [
            ("notes.txt", "notes.txt"),
            ("Re\u{301}sumé 漢字.pdf", "Re\u{301}sumé 漢字.pdf"),
            ("/etc/passwd", "passwd"),
            ("../../.ssh/authorized_keys", "authorized_keys"),
            ("C:\\Users\\a\\b.doc", "b.doc"),
            ("dir/", "dir"),
            ("a\n\x1b[2J\x7f\u{9b}b", "a[2Jb"),
            ("photo\u{202e}gpj.sh", "photogpj.sh"),
            ("photo.jpg         .sh", "photo.jpg .sh"),
            (".bashrc", "_bashrc"),
            ("\t .profile", "_profile"),
            ("-rf", "_rf"),
            ("..", "file"),
            (".\r.", "file"),
            ("/", "file"),
            ("", "file"),
        ] {
            assert_eq!(safe_name(offered.as_ref()), name, "{offered:?}");
        }
        assert_eq!(safe_name(OsStr::from_bytes(b"caf\xe9")), "caf\u{fffd}");
    }

    #[test]
    fn a_long_name_keeps_its_extension() {
        assert_eq!(safe_name(("漢".repeat(500) + ".tar").as_ref()), "漢".repeat(65) + ".tar");
        assert_eq!(safe_name("a".repeat(500).as_ref()).len(), MAX_NAME_BYTES);
    }
}
