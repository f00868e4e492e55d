//! What the console backends would find, told from permissions and sysfs alone.

use std::path::Path;

use nix::unistd::{AccessFlags, access, geteuid};

use super::device;
use super::input::KEY_ENTER;
use super::libseat::Libseat;
use super::sysfs::{attribute, entries, sysfs_folder};
use crate::choice::{self, Choice, Environment};
use crate::keyboard::{Keyboard, survey_compose_table};
use crate::survey::{Finding, Severity, Topic};
use crate::{Kind, Options};

/// The devices of one backend.
#[derive(Default)]
pub(crate) struct Displays {
    pub(crate) findings: Vec<Finding>,
    pub(crate) usable: bool,
    /// One of them has a screen of its own.
    pub(crate) lit: bool,
}

/// Also returns why the framebuffer would be used, where a card is tried first.
pub(crate) fn survey(
    options: &Options,
    choice: Option<&Choice>,
) -> (Vec<Topic>, Option<&'static str>) {
    let tries = |kind| choice.is_some_and(|choice| choice.kinds.contains(&kind));
    let tries_drm = tries(Kind::Drm);
    let tries_fbdev = tries(Kind::Fbdev);
    let is_chosen = tries_drm || tries_fbdev;
    let if_named = |kind| {
        let options = Options { kind: Some(kind), ..options.clone() };
        choice::choose(&options, &Environment::current()).ok()
    };
    let drm = if_named(Kind::Drm);
    let fbdev = if_named(Kind::Fbdev);
    let vt = drm.as_ref().or(fbdev.as_ref()).and_then(|choice| choice.vt);

    let (manager, lends) = manager(vt);
    let cards = drm.filter(|_| tries_drm || !is_chosen).map(|_| cards(options, lends));
    let panel = fbdev.filter(|_| tries_fbdev || !is_chosen).map(|it| framebuffer(&it.framebuffer));
    let cards = cards.unwrap_or_default();
    let panel = panel.unwrap_or_default();
    let fallback = match (tries_drm && tries_fbdev && panel.usable, cards.usable) {
        (true, false) => Some("no card can be used"),
        (true, true) if panel.lit && !cards.lit => Some("no card has a monitor"),
        _ => None,
    };
    // Seat managers lend input devices only along with a card.
    let input = input_devices(lends && cards.usable && fallback.is_none());

    let has_display = cards.usable || panel.usable;
    let findings = cards.findings.into_iter().chain(panel.findings).collect();
    let mut displays = Topic { name: "Console displays", findings };
    if has_display {
        soften(&mut displays);
    }
    let keymap = Keyboard::from_names(&options.keyboard)
        .map_or_else(Finding::from, |keyboard| Finding::good(keyboard.layout_names()));
    let mut topics = vec![
        Topic { name: "Console seat", findings: vec![virtual_terminal(vt), manager] },
        displays,
        Topic { name: "Console input", findings: input },
        Topic { name: "Console keymap", findings: vec![keymap, survey_compose_table()] },
    ];
    if !is_chosen {
        topics.iter_mut().for_each(soften);
    }
    (topics, fallback)
}

#[cfg(feature = "drm")]
use crate::drm::survey::survey as cards;

#[cfg(not(feature = "drm"))]
fn cards(_: &Options, _: bool) -> Displays {
    Displays::default()
}

/// Has nothing in `topic` count as broken, since the start does not depend on it.
fn soften(topic: &mut Topic) {
    topic.findings.iter_mut().for_each(|it| it.severity = it.severity.min(Severity::Lacking));
}

fn vt_in_front() -> Option<String> {
    attribute(Path::new("/sys/class/tty/tty0"), "active")
}

fn virtual_terminal(started_on: Option<u16>) -> Finding {
    let console = Path::new("/dev/tty0");
    let in_front = vt_in_front();
    match started_on.map(|number| format!("tty{number}")) {
        Some(name) if in_front.as_ref().is_some_and(|front| *front != name) => {
            Finding::good(format!("this is {name}, which is not in front"))
        }
        Some(name) => Finding::good(format!("this is {name}")),
        None if !console.exists() && in_front.is_none() => {
            Finding::good("the kernel has no virtual terminals, so none is needed")
        }
        None if check_access(console, "tty").is_ok() => {
            Finding::good("this is not a virtual terminal; --backend drm or fbdev takes a free one")
        }
        None => Finding::broken(
            "this is not a virtual terminal, and only root can take a free one",
            "Log in on a text console (Ctrl+Alt+F3) and start it there, or run as root",
        ),
    }
}

/// Describes the seat manager, and says whether it would lend the devices. It is not asked, since
/// that would take the seat.
fn manager(vt: Option<u16>) -> (Finding, bool) {
    if !Libseat::may_help() {
        let fact = if geteuid().is_root() {
            "root opens the devices without a seat manager"
        } else {
            "neither logind nor seatd has a seat for you, so your groups decide"
        };
        return (Finding::good(fact), false);
    }
    if crate::lazy::libseat::load().is_err() {
        let fact = "logind or seatd could lend the devices, but libseat is missing";
        return (Finding::lacking(fact, "Install the package libseat1"), false);
    }
    if vt_in_front() != vt.map(|number| format!("tty{number}")) {
        let fact = "logind or seatd lends the devices only on the virtual terminal in front";
        return (Finding::lacking(fact, "Run this there"), false);
    }
    (Finding::good("logind or seatd will be asked for the card and the input devices"), true)
}

fn framebuffer(path: &Path) -> Displays {
    let described = check_access(path, "video").and_then(|()| {
        sysfs_folder(path, "graphics").ok_or_else(|| {
            let fact = format!("{} is not a framebuffer", path.display());
            Finding::broken(fact, "Name one such as /dev/fb0 with --device")
        })
    });
    let folder = match described {
        Ok(folder) => folder,
        Err(finding) => return Displays { findings: vec![finding], ..Displays::default() },
    };
    let [name, size, depth] = ["name", "virtual_size", "bits_per_pixel"]
        .map(|name| attribute(&folder, name).unwrap_or_else(|| "unknown".into()));
    let fact = format!("{} ({name}): {} at {depth} bits", path.display(), size.replace(',', "x"));
    let lit = !folder.join("device/drm").exists();
    Displays { findings: vec![Finding::good(fact)], usable: true, lit }
}

fn input_devices(lent: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut refusals = Vec::new();
    let mut has_keyboard = false;
    for path in entries(Path::new("/dev/input"), "event") {
        if let Some(refusal) = check_access(&path, "input").err().filter(|_| !lent) {
            refusals.push(refusal);
            continue;
        }
        let folder = sysfs_folder(&path, "input").unwrap_or_default().join("device");
        has_keyboard |= attribute(&folder, "capabilities/key").is_some_and(|it| has_enter(&it));
        let name = attribute(&folder, "name").unwrap_or_else(|| "no name".into());
        findings.push(Finding::good(format!("{}: {name}", path.display())));
    }
    let others = refusals.len().saturating_sub(1);
    match refusals.into_iter().next() {
        Some(Finding { fact, fix, .. }) => findings.push(Finding {
            severity: if has_keyboard { Severity::Lacking } else { Severity::Broken },
            fact: if others == 0 { fact } else { format!("{fact}; likewise {others} more") },
            fix,
        }),
        None if has_keyboard => {}
        None => findings.push(Finding::lacking(
            "there is no keyboard in /dev/input",
            "Plug one in, and check that the kernel's evdev module is loaded",
        )),
    }
    findings
}

/// `keys` is a bitmap in hexadecimal words, the lowest last.
fn has_enter(keys: &str) -> bool {
    let lowest = keys.rsplit(' ').next().and_then(|word| u64::from_str_radix(word, 16).ok());
    lowest.is_some_and(|word| word >> KEY_ENTER & 1 == 1)
}

/// Fails in the words that opening the device would.
pub(crate) fn check_access(path: &Path, usual_group: &str) -> Result<(), Finding> {
    access(path, AccessFlags::R_OK | AccessFlags::W_OK).map_err(|cause| {
        let Finding { severity, fact, fix } =
            device::explain(path, &cause.into(), usual_group).into();
        Finding { severity, fact, fix: fix.or_else(|| Some("Check the device's path".into())) }
    })
}
