//! Telling a password prompt by its words.
//!
//! Through ssh or tmux, and where a prompt prints stars, the terminal's modes are those of an editor.

const WORDS: [&str; 14] = [
    "password",
    "passphrase",
    "passcode",
    "verification code",
    "passwort",
    "mot de passe",
    "contraseña",
    "senha",
    "пароль",
    "密码",
    "密碼",
    "パスワード",
    "암호",
    "비밀번호",
];

/// Whether `line` names a password before a colon, and shows nothing typed after it.
pub fn asks_for_password(line: &str) -> bool {
    let line = line.to_lowercase();
    // A hint in brackets may follow, as in systemd's prompts.
    let Some((question, answer)) = line.rsplit_once([':', '：']) else { return false };
    let shows_text = answer.split('(').next().unwrap_or_default().contains(char::is_alphanumeric);
    let names_pin = question.split(|it: char| !it.is_alphanumeric()).any(|word| word == "pin");
    !shows_text && (names_pin || WORDS.iter().any(|word| question.contains(word)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_prompts_are_known() {
        for line in [
            "[sudo] password for ann: ***",
            "Enter passphrase for key '/a:b': ",
            "Password: (press TAB for no echo)",
            "Enter PIN for token:",
            "[sudo] ann 的密码：",
        ] {
            assert!(asks_for_password(line), "{line}");
        }
    }

    #[test]
    fn other_lines_are_not() {
        for line in
            ["$ man password", "ann@host:~/passwords$ ", "password: see the vault", "ping: "]
        {
            assert!(!asks_for_password(line), "{line}");
        }
    }
}
