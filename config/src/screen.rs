//! Attaching to a session of GNU screen, here or through ssh, and the talk with it.
//!
//! Screen reports its windows through its status line, which it sends as the title. Commands go in
//! behind a key sequence of our own, so they work whatever the session's escape key is.

use crate::error::{Error, excerpt};

/// Opens screen's command prompt. No keyboard sends it.
const PROMPT_KEY: &str = "[97;97;97~";
const STATUS_START: &str = "screen ";
/// After which the session reports its windows and obeys [`keys_for`].
const SETUP: [&str; 5] = [
    r"termcapinfo xterm* 'hs:ts=\E]2;:fs=\007:ds=\E]2;\007:ws#760'",
    "hardstatus message 'screen %n: %w'",
    "hardstatus off",
    "autodetach on",
    "bindkey -d ^[PROMPT_KEY colon",
];
/// For any POSIX shell, and on one line for the sake of a remote csh. Its arguments are the name,
/// the states that will do, the attach flag, whether to create, and the options for creating.
const ATTACH: &str = r#"name=$1 states=$2 attach=$3 create=$4; shift 4;
command -v screen >/dev/null || { echo "GNU screen is not installed on $(uname -n)" >&2; exit 127; };
seek() { id=$(screen -ls | awk -v want="$name" -v states="$states" 'tolower($0) ~ states {
own = $1; sub(/^[0-9]+[.]/, "", own);
if (want == "" || want == own || want == $1 || want "." own == $1) if (best == "" || tolower($0) ~ /detached[)]/) best = $1 }
END { print best }'); [ -n "$id" ]; };
seek || { [ "$create" = true ] || { echo "There is no screen session $name to attach to" >&2; exit 1; };
name=${name:-rushlight-$$}; screen "$@" -dmS "$name" || exit; tries=0;
until seek; do [ $((tries += 1)) -le 100 ] || { echo "The screen session did not start" >&2; exit 1; }; sleep 0.05; done; };
screen -S "$id" -X eval SETUP; TERM=xterm-256color exec screen -A $attach "$id""#;
/// Screen's options that take a value.
const WITH_VALUE: &str = "SceThstp";

/// A window of the session.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    pub number: u16,
    pub title: String,
    pub is_current: bool,
    pub had_activity: bool,
    pub had_bell: bool,
}

/// The argument vector for `url`, which is `screen://[USER@][HOST][:PORT][/OPTION+OPTION]`.
pub fn attach_command(url: &str, gateway: &str) -> Result<Vec<String>, Error> {
    let fault = |cause: &str| Error::new(format!("`{}`: {cause}", excerpt(url)));
    let rest = match url.split_once("://") {
        None => url,
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("screen") => rest,
        Some((scheme, _)) if scheme.eq_ignore_ascii_case("twin") => {
            return Err(fault("twin is not supported; use screen://"));
        }
        Some(_) => return Err(fault("expected a URL that starts with screen://")),
    };
    let (place, options) = rest.split_once('/').unwrap_or((rest, ""));
    let local = local_command(options).map_err(fault)?;
    if gateway.is_empty() && ["", "localhost", "localhost:22"].contains(&place) {
        return Ok(local);
    }
    let (user, place) = place.rsplit_once('@').unwrap_or(("", place));
    let with_port = place.rsplit_once(':').filter(|_| !place.ends_with(']'));
    let (host, port) = with_port.unwrap_or((place, ""));
    if !port.is_empty() && port.parse::<u16>().is_err() {
        return Err(fault("the port is not a number up to 65535"));
    }
    if user.contains(':') {
        return Err(fault("a password cannot be given here; ssh will ask for it"));
    }
    // Such a name would pass for an option of ssh, or reach the shell of its proxy command.
    let is_odd = |c: char| !c.is_alphanumeric() && !"._-@:[],".contains(c);
    if [user, host, gateway].iter().any(|name| name.starts_with('-') || name.contains(is_odd)) {
        return Err(fault("the user, host or gateway has a character that no name has"));
    }
    let mut words = vec!["ssh", "-t"];
    let given = [["-l", user], ["-p", port], ["-J", gateway]];
    words.extend(given.into_iter().filter(|[_, value]| !value.is_empty()).flatten());
    let remote = local.iter().map(|word| quote_for_shell(word)).collect::<Vec<_>>().join(" ");
    words.extend([
        if host.is_empty() { "localhost" } else { host.trim_matches(['[', ']']) },
        &remote,
    ]);
    Ok(words.into_iter().map(Into::into).collect())
}

fn local_command(options: &str) -> Result<Vec<String>, &'static str> {
    let (mut name, mut letters, mut for_creating) = ("", String::new(), Vec::new());
    let mut words = options.split(['+', ' ']).filter(|word| !word.is_empty());
    while let Some(word) = words.next() {
        let Some(flags) = word.strip_prefix('-') else {
            if !std::mem::replace(&mut name, word).is_empty() {
                return Err("only screen's options and a session's name may follow the host");
            }
            continue;
        };
        let (plain, valued) =
            flags.split_at(flags.find(|c| WITH_VALUE.contains(c)).unwrap_or(flags.len()));
        letters += plain;
        if let Some((letter, attached)) = valued.split_at_checked(1) {
            let value = Some(attached).filter(|it| !it.is_empty()).or_else(|| words.next());
            match (letter, value.ok_or("an option of screen lacks its value")?) {
                ("S", value) => name = value,
                (_, value) => for_creating.extend([format!("-{letter}"), value.to_owned()]),
            }
        }
    }
    let has = |any: &str| letters.contains(|letter| any.contains(letter));
    for_creating
        .extend(letters.chars().filter(|&it| "aLOU".contains(it)).map(|it| format!("-{it}")));
    let (states, attach) = match () {
        () if has("x") => ("(de|at)tached[)]", "-x"),
        () if has("rR") && !has("dD") => ("detached[)]", "-r"),
        // Not -D, which would also log out whoever has the session now.
        () => ("(de|at)tached[)]", "-d -r"),
    };
    let create = (has("R") || !has("rx")).to_string();
    let setup = setup_commands().map(|command| quote_for_shell(&command)).collect::<Vec<_>>();
    let script = ATTACH.replace('\n', " ").replace("SETUP", &setup.join(" "));
    let words = ["sh", "-c", &script, "screen", name, states, attach, &create];
    Ok(words.into_iter().map(Into::into).chain(for_creating).collect())
}

pub(crate) fn setup_commands() -> impl Iterator<Item = String> {
    SETUP.iter().map(|command| command.replace("PROMPT_KEY", PROMPT_KEY))
}

fn quote_for_shell(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// One word of a command for screen.
pub fn quote(word: &str) -> String {
    format!("'{}'", word.replace('\'', r#"'"'"'"#))
}

/// What to type to have the session run `command`.
pub fn keys_for(command: &str) -> String {
    format!("\x1b{PROMPT_KEY}{}\r", command.replace(char::is_control, " "))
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
    fn a_host_a_user_or_a_gateway_means_ssh() {
        for (url, gateway, start) in [
            ("", "", "sh -c"),
            ("screen://localhost/-xRR", "", "sh -c"),
            ("SCREEN://far", "", "ssh -t far 'sh'"),
            ("ann@far:2222/work", "gate:23", "ssh -t -l ann -p 2222 -J gate:23 far 'sh'"),
            ("screen://[::1]", "", "ssh -t ::1 'sh'"),
            ("screen://:99", "", "ssh -t -p 99 localhost 'sh'"),
        ] {
            let line = attach_command(url, gateway).unwrap().join(" ");
            assert!(line.starts_with(start), "{line}");
        }
    }

    #[test]
    fn options_choose_the_session_and_how_to_attach() {
        let arguments = |options| local_command(options).unwrap()[4..].join(",");
        assert_eq!(arguments("-xRR+-c~/rc+-Swork"), "work,(de|at)tached[)],-x,true,-c,~/rc");
        assert_eq!(arguments("-r+work"), "work,detached[)],-r,false");
        assert_eq!(arguments("-RDD"), arguments(""));
    }

    #[test]
    fn bad_urls_name_their_fault() {
        for (url, cause) in [
            ("twin://", "twin is not supported"),
            ("http://far", "starts with screen://"),
            ("far:ssh", "the port is not a number"),
            ("ann:secret@far", "a password cannot"),
            ("-oProxyCommand=x", "a character that no name has"),
            ("/-r+work+top", "only screen's options"),
            ("/-S", "lacks its value"),
        ] {
            let message = attach_command(url, "").unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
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
