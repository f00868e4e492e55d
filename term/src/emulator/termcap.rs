//! XTGETTCAP: the keys, and what we can do beyond the `xterm-256color` entry.

use crate::fields::{from_hex, to_hex};
use crate::outbox::Outbox;

/// Termcap and terminfo names, and the value; that of a boolean is empty.
const CAPABILITIES: &[(&[&str], &str)] = &[
    (&["TN", "name"], "xterm-256color"),
    (&["Co", "colors"], "256"),
    (&["RGB"], "8"),
    (&["Tc", "Su", "fullkbd", "am", "bce", "AX", "XT"], ""),
    (&["setrgbf"], "\x1b[38:2::%p1%d:%p2%d:%p3%dm"),
    (&["setrgbb"], "\x1b[48:2::%p1%d:%p2%d:%p3%dm"),
    (&["Smulx"], "\x1b[4:%p1%dm"),
    (&["Setulc"], "\x1b[58:2::%p1%{65536}%/%d:%p1%{256}%/%{255}%&%d:%p1%{255}%&%dm"),
    (&["Smol"], "\x1b[53m"),
    (&["Rmol"], "\x1b[55m"),
    (&["smxx"], "\x1b[9m"),
    (&["rmxx"], "\x1b[29m"),
    (&["sitm", "ZH"], "\x1b[3m"),
    (&["ritm", "ZR"], "\x1b[23m"),
    (&["indn", "SF"], "\x1b[%p1%dS"),
    (&["Ss"], "\x1b[%p1%d q"),
    (&["Se"], "\x1b[0 q"),
    (&["Cs"], "\x1b]12;%p1%s\x07"),
    (&["Cr"], "\x1b]112\x07"),
    (&["Ms"], "\x1b]52;%p1%s;%p2%s\x07"),
    (&["Sync"], "\x1b[?2026%?%p1%{1}%-%tl%eh%;"),
    (&["BE"], "\x1b[?2004h"),
    (&["BD"], "\x1b[?2004l"),
    (&["PS"], "\x1b[200~"),
    (&["PE"], "\x1b[201~"),
    (&["kb", "kbs"], "\x7f"),
    (&["kB", "kcbt"], "\x1b[Z"),
    (&["ku", "kcuu1"], "\x1bOA"),
    (&["kd", "kcud1"], "\x1bOB"),
    (&["kr", "kcuf1"], "\x1bOC"),
    (&["kl", "kcub1"], "\x1bOD"),
    (&["kh", "khome"], "\x1bOH"),
    (&["@7", "kend"], "\x1bOF"),
    (&["kI", "kich1"], "\x1b[2~"),
    (&["kD", "kdch1"], "\x1b[3~"),
    (&["kP", "kpp"], "\x1b[5~"),
    (&["kN", "knp"], "\x1b[6~"),
    (&["#2", "kHOM"], "\x1b[1;2H"),
    (&["*7", "kEND"], "\x1b[1;2F"),
    (&["#4", "kLFT"], "\x1b[1;2D"),
    (&["%i", "kRIT"], "\x1b[1;2C"),
    (&["k1", "kf1"], "\x1bOP"),
    (&["k2", "kf2"], "\x1bOQ"),
    (&["k3", "kf3"], "\x1bOR"),
    (&["k4", "kf4"], "\x1bOS"),
    (&["k5", "kf5"], "\x1b[15~"),
    (&["k6", "kf6"], "\x1b[17~"),
    (&["k7", "kf7"], "\x1b[18~"),
    (&["k8", "kf8"], "\x1b[19~"),
    (&["k9", "kf9"], "\x1b[20~"),
    (&["k;", "kf10"], "\x1b[21~"),
    (&["F1", "kf11"], "\x1b[23~"),
    (&["F2", "kf12"], "\x1b[24~"),
];

/// The names that terminfo does not predefine, and that programs look for in an entry.
///
/// `RGB` is not among them, since it would change what the entry's `setaf` means.
pub fn extended_capabilities() -> impl Iterator<Item = (&'static str, &'static str)> {
    const NAMES: [&str; 20] = [
        "Tc", "Su", "fullkbd", "setrgbf", "setrgbb", "Smulx", "Setulc", "Smol", "Rmol", "smxx",
        "rmxx", "Ss", "Cs", "Cr", "Ms", "Sync", "BE", "BD", "PS", "PE",
    ];
    NAMES.into_iter().filter_map(|name| {
        Some((name, CAPABILITIES.iter().find(|(names, _)| names.contains(&name))?.1))
    })
}

/// One reply for each name. That for an unknown name leaves the name out.
pub(super) fn report_capabilities(names: &[u8], outbox: &mut Outbox) {
    for name in names.split(|&byte| byte == b';') {
        let name = from_hex(name).unwrap_or_default();
        let found = CAPABILITIES.iter().find_map(|(names, value)| {
            Some((names.iter().find(|known| known.as_bytes() == name)?, value))
        });
        let Some((name, value)) = found else {
            outbox.reply("\x1bP0+r\x1b\\");
            continue;
        };
        let separator = if value.is_empty() { "" } else { "=" };
        let name = to_hex(name);
        let value = to_hex(value);
        outbox.reply(format_args!("\x1bP1+r{name}{separator}{value}\x1b\\"));
    }
}
