//! The command that attaches to a session, here or through ssh.

use super::{STATUS_LINE, setup_commands};
use crate::{Error, excerpt, shell_quote};

/// For any POSIX shell, and on one line for the sake of a remote csh. Its arguments are the name,
/// the states that will do, the attach flag, whether to create, and the options for creating.
///
/// Screen takes `termcapinfo` only from the files that it reads on attaching, so it is pointed to
/// a copy of the system's. Its windows inherit that name, so the copy is private and stays.
const ATTACH: &str = r#"name=$1 states=$2 attach=$3 create=$4; shift 4;
command -v screen >/dev/null || { echo "GNU screen is not installed on $(uname -n)" >&2; exit 127; };
seek() { id=$(screen -ls | awk -v want="$name" -v states="$states" 'tolower($0) ~ states {
own = $1; sub(/^[0-9]+[.]/, "", own);
if (want == "" || want == own || want == $1 || want "." own == $1) if (best == "" || tolower($0) ~ /detached[)]/) best = $1 }
END { print best }'); [ -n "$id" ]; };
seek || { [ "$create" = true ] || { echo "There is no screen session $name to attach to" >&2; exit 1; };
name=${name:-rushlight-$$}; screen "$@" -dmS "$name" || exit; tries=0;
until seek; do [ $((tries += 1)) -le 100 ] || { echo "The screen session did not start" >&2; exit 1; }; sleep 0.05; done; };
rc=${XDG_CACHE_HOME:-$HOME/.cache}/rushlight/screenrc; mkdir -p "${rc%/*}" &&
{ cat /etc/screenrc /usr/local/etc/screenrc 2>/dev/null; printf '\n%s\n' STATUS_LINE; } >"$rc.$$" &&
mv "$rc.$$" "$rc" && screen -S "$id" -X setenv SYSSCREENRC "$rc";
screen -S "$id" -X eval SETUP; TERM=xterm-256color exec screen -A $attach "$id""#;
/// Screen's options that take a value.
const WITH_VALUE: &str = "SceThstp";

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
    let remote =
        local.iter().map(|word| shell_quote(word.as_bytes())).collect::<Vec<_>>().join(" ");
    words.extend([
        if host.is_empty() { "localhost" } else { host.trim_matches(['[', ']']) },
        &remote,
    ]);
    Ok(words.into_iter().map(Into::into).collect())
}

fn local_command(options: &str) -> Result<Vec<String>, &'static str> {
    let mut name = "";
    let mut letters = String::new();
    let mut for_creating = Vec::new();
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
    let setup = setup_commands().map(|command| shell_quote(command.as_bytes())).collect::<Vec<_>>();
    let script = ATTACH.replace('\n', " ").replace("SETUP", &setup.join(" "));
    let script = script.replace("STATUS_LINE", &shell_quote(STATUS_LINE.as_bytes()));
    let words = ["sh", "-c", &script, "screen", name, states, attach, &create];
    Ok(words.into_iter().map(Into::into).chain(for_creating).collect())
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
}
