//! Which backend to open, from the options and the environment.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::{Error, Kind, Options};

/// Each backend, its name (also its Cargo feature's), its `ELM_DISPLAY` name, and if it is built.
const BACKENDS: [(Kind, &str, &str, bool); 4] = [
    (Kind::Wayland, "wayland", "wl", cfg!(feature = "wayland")),
    (Kind::Drm, "drm", "drm", cfg!(feature = "drm")),
    (Kind::Fbdev, "fbdev", "fb", cfg!(feature = "fbdev")),
    (Kind::Headless, "headless", "buffer", cfg!(feature = "headless")),
];

/// Variables that show that the user is not at this machine's text console.
const ELSEWHERE: [(&str, &str); 3] = [
    ("DISPLAY", "an X11 session"),
    ("SSH_CONNECTION", "an ssh session"),
    ("SSH_TTY", "an ssh session"),
];

/// All that the choice depends on, besides the options.
pub(crate) struct Environment {
    variables: HashMap<OsString, OsString>,
    controlling_vt: Option<u16>,
    built: Vec<Kind>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    /// To be tried in this order.
    pub(crate) kinds: Vec<Kind>,
    /// The user named the backend, so it may take a console that it would otherwise leave alone.
    pub(crate) asked: bool,
    /// The VT that we were started on.
    pub(crate) vt: Option<u16>,
    pub(crate) framebuffer: PathBuf,
}

impl Environment {
    pub(crate) fn current() -> Self {
        Self {
            variables: env::vars_os().collect(),
            controlling_vt: process_status(7).and_then(vt_of_device),
            built: BACKENDS.iter().filter(|backend| backend.3).map(|backend| backend.0).collect(),
        }
    }

    /// An empty variable counts as unset.
    fn get(&self, name: &str) -> Option<&OsStr> {
        let value = self.variables.get(OsStr::new(name))?;
        (!value.is_empty()).then_some(value.as_os_str())
    }

    fn backend_in(&self, variable: &str, names: [&str; 4]) -> Result<Option<Kind>, Error> {
        let Some(value) = self.get(variable) else { return Ok(None) };
        let index = names.iter().position(|name| value == *name).ok_or_else(|| {
            Error::new(format!("{variable} is {value:?}, which is not a display that we have"))
                .advise(format!("Set it to one of {}, or unset it", names.join(", ")))
        })?;
        Ok(Some(BACKENDS[index].0))
    }
}

pub(crate) fn choose(options: &Options, environment: &Environment) -> Result<Choice, Error> {
    let named = named_backend(options, environment)?;
    let wanted = match named {
        Some(kind) => vec![kind],
        None if environment.get("WAYLAND_DISPLAY").is_some() => vec![Kind::Wayland],
        None => {
            check_at_console(environment)?;
            console_backends(options.device.as_deref())
        }
    };
    let mut kinds = wanted.clone();
    kinds.retain(|kind| environment.built.contains(kind));
    if kinds.is_empty() {
        return Err(left_out(&wanted));
    }
    let from_environment = environment.get("EVAS_FB_DEV").or(environment.get("FRAMEBUFFER"));
    let framebuffer = options.device.clone().or(from_environment.map(PathBuf::from));
    Ok(Choice {
        kinds,
        asked: named.is_some(),
        vt: environment.controlling_vt,
        framebuffer: framebuffer.unwrap_or_else(|| "/dev/fb0".into()),
    })
}

fn named_backend(options: &Options, environment: &Environment) -> Result<Option<Kind>, Error> {
    if options.kind.is_some() {
        return Ok(options.kind);
    }
    match environment.backend_in("RUSHLIGHT_BACKEND", BACKENDS.map(|backend| backend.1))? {
        None => environment.backend_in("ELM_DISPLAY", BACKENDS.map(|backend| backend.2)),
        named => Ok(named),
    }
}

fn check_at_console(environment: &Environment) -> Result<(), Error> {
    let elsewhere = ELSEWHERE.iter().find(|(variable, _)| environment.get(variable).is_some());
    let place = match (elsewhere, environment.controlling_vt) {
        (None, Some(_)) => return Ok(()),
        (None, None) => "not a virtual terminal".to_owned(),
        (Some((variable, session)), _) => format!("{session} ({variable} is set)"),
    };
    Err(Error::new(format!("no display: WAYLAND_DISPLAY is not set, and this is {place}")).advise(
        "Start it under Wayland or from a text console, take this machine's screen with \
         --backend drm or --backend fbdev, or use --backend headless",
    ))
}

/// A device whose name tells what it is needs no second try.
fn console_backends(device: Option<&Path>) -> Vec<Kind> {
    match device.and_then(Path::file_name).and_then(OsStr::to_str) {
        Some(name) if name.starts_with("fb") => vec![Kind::Fbdev],
        Some(name) if name.contains("card") => vec![Kind::Drm],
        _ => vec![Kind::Drm, Kind::Fbdev],
    }
}

pub(crate) fn name(kind: Kind) -> &'static str {
    BACKENDS.iter().find(|backend| backend.0 == kind).map_or("", |backend| backend.1)
}

pub(crate) fn left_out(kinds: &[Kind]) -> Error {
    let names: Vec<_> = kinds.iter().copied().map(name).collect();
    Error::new(format!("this build has no {} backend", names.join(" or "))).advise(format!(
        "Choose another with --backend, or build with --features {}",
        names.join(",")
    ))
}

/// A number from /proc/self/stat, with fields counted as in proc(5).
pub(crate) fn process_status(field: usize) -> Option<u64> {
    let status = fs::read("/proc/self/stat").ok()?;
    // The second field is the program's name, which may hold anything.
    let after_name = status.rsplit(|&byte| byte == b')').next()?;
    str::from_utf8(after_name).ok()?.split_whitespace().nth(field.checked_sub(3)?)?.parse().ok()
}

/// The VTs are the minors 1 to 63 of major 4.
fn vt_of_device(device: u64) -> Option<u16> {
    (0x401..=0x43f).contains(&device).then_some(device as u16 & 0xff)
}

#[cfg(test)]
mod tests {
    use super::*;
    use Kind::{Drm, Fbdev, Headless, Wayland};

    fn environment(assignments: &str, controlling_vt: Option<u16>) -> Environment {
        let pairs = assignments.split_whitespace().filter_map(|pair| pair.split_once('='));
        let variables = pairs.map(|(name, value)| (name.into(), value.into())).collect();
        Environment { variables, controlling_vt, built: vec![Wayland, Drm, Fbdev, Headless] }
    }

    fn refusal(environment: &Environment) -> String {
        choose(&Options::default(), environment).unwrap_err().to_string()
    }

    #[test]
    fn each_source_outranks_the_next() {
        let cases: [(_, _, &[Kind], _); 9] = [
            (Some(Fbdev), "RUSHLIGHT_BACKEND=nonsense", &[Fbdev], true),
            (None, "RUSHLIGHT_BACKEND=headless ELM_DISPLAY=x11", &[Headless], true),
            (None, "ELM_DISPLAY=fb WAYLAND_DISPLAY=w", &[Fbdev], true),
            (None, "ELM_DISPLAY=drm SSH_TTY=/dev/pts/0 ELM_ACCEL=gl", &[Drm], true),
            (None, "ELM_DISPLAY=wl", &[Wayland], true),
            (None, "ELM_DISPLAY=buffer", &[Headless], true),
            (None, "WAYLAND_DISPLAY=w DISPLAY=:0", &[Wayland], false),
            (None, "RUSHLIGHT_BACKEND= ELM_DISPLAY= WAYLAND_DISPLAY=", &[Drm, Fbdev], false),
            (None, "ELM_ACCEL=none FRAMEBUFFER=/dev/fb1", &[Drm, Fbdev], false),
        ];
        for (kind, variables, kinds, asked) in cases {
            let options = Options { kind, ..Options::default() };
            let choice = choose(&options, &environment(variables, Some(2))).unwrap();
            assert_eq!((&choice.kinds[..], choice.asked), (kinds, asked), "{variables}");
        }
    }

    #[test]
    fn a_console_is_never_taken_unasked_from_elsewhere() {
        assert!(refusal(&environment("", None)).contains("not a virtual terminal"));
        assert!(refusal(&environment("SSH_CONNECTION=x", None)).contains("ssh"));
        // Programs under startx keep the VT as their controlling terminal.
        assert!(refusal(&environment("DISPLAY=:0", Some(1))).contains("X11"));
    }

    #[test]
    fn a_bad_value_is_named_with_the_good_ones() {
        let message = refusal(&environment("ELM_DISPLAY=x11", Some(1)));
        assert!(message.contains("ELM_DISPLAY is \"x11\""), "{message}");
        assert!(message.contains("wl, drm, fb, buffer"), "{message}");
        let message = refusal(&environment("RUSHLIGHT_BACKEND=fb", Some(1)));
        assert!(message.contains("wayland, drm, fbdev, headless"), "{message}");
    }

    #[test]
    fn backends_left_out_of_the_build_are_passed_over_or_named() {
        let small =
            |variables| Environment { built: vec![Fbdev], ..environment(variables, Some(1)) };
        assert_eq!(choose(&Options::default(), &small("")).unwrap().kinds, [Fbdev]);
        assert!(refusal(&small("ELM_DISPLAY=drm")).contains("no drm backend"));
        assert!(refusal(&small("WAYLAND_DISPLAY=w")).contains("--features wayland"));
    }

    #[test]
    fn the_device_comes_from_the_flag_and_then_the_variables() {
        let both = "EVAS_FB_DEV=/dev/fb1 FRAMEBUFFER=/dev/fb2";
        let cases: [(_, _, &[Kind], _); 5] = [
            (None, "", &[Drm, Fbdev], "/dev/fb0"),
            (None, "FRAMEBUFFER=/dev/fb2", &[Drm, Fbdev], "/dev/fb2"),
            (None, both, &[Drm, Fbdev], "/dev/fb1"),
            (Some("/dev/fb3"), both, &[Fbdev], "/dev/fb3"),
            (Some("/dev/dri/card1"), "", &[Drm], "/dev/dri/card1"),
        ];
        for (device, variables, kinds, framebuffer) in cases {
            let options = Options { device: device.map(PathBuf::from), ..Options::default() };
            let choice = choose(&options, &environment(variables, Some(1))).unwrap();
            assert_eq!((&choice.kinds[..], choice.framebuffer), (kinds, framebuffer.into()));
        }
    }

    #[test]
    fn serial_lines_and_ptys_are_not_vts() {
        let tty0 = 0x400;
        let tty2 = 0x402;
        let serial = 0x440;
        let pty = 0x8802;
        assert_eq!([tty0, tty2, serial, pty].map(vt_of_device), [None, Some(2), None, None]);
    }
}
