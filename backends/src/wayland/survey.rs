//! What the compositor offers. No window is made.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::socket::{self, Socket};
use crate::Error;
use crate::survey::{Finding, Topic};

const TIMEOUT: Duration = Duration::from_secs(3);
const REQUIRED: [&str; 3] = ["wl_compositor", "wl_shm", "xdg_wm_base"];
/// The interfaces that we can do without, and what each is for.
const OPTIONAL: [(&str, &str); 6] = [
    ("wl_seat", "input"),
    ("wl_data_device_manager", "the clipboard"),
    ("zwp_primary_selection_device_manager_v1", "the primary selection"),
    ("zwp_text_input_manager_v3", "input methods"),
    ("wp_fractional_scale_manager_v1", "fractional scales"),
    ("xdg_activation_v1", "asking for attention"),
];

pub(crate) fn survey() -> Topic {
    let mut findings = offers().map_or_else(|error| vec![error.into()], |offers| judge(&offers));
    findings.push(crate::keyboard::survey_compose_table());
    Topic { name: "Wayland", findings }
}

fn offers() -> Result<Vec<String>, Error> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let connected = socket::connect_to_environment().and_then(Socket::new);
        let globals = connected.map(|(_, globals)| globals.contents().clone_list());
        _ = sender.send(globals.map(|all| all.into_iter().map(|it| it.interface).collect()));
    });
    receiver.recv_timeout(TIMEOUT).unwrap_or_else(|_| {
        Err(Error::new(format!("the compositor has not answered in {} s", TIMEOUT.as_secs()))
            .advise("Restart it, or check that WAYLAND_DISPLAY names its socket"))
    })
}

fn judge(offers: &[String]) -> Vec<Finding> {
    let has = |name: &str| offers.iter().any(|offer| offer == name);
    let fix = |name| format!("Use a compositor, or a release of this one, that has {name}");
    if let Some(name) = REQUIRED.into_iter().find(|name| !has(name)) {
        return vec![Finding::broken("the compositor cannot show a window", fix(name))];
    }
    let mut findings = vec![Finding::good("the compositor answers, and provides the keymap")];
    for (name, purpose) in OPTIONAL {
        if has(name) {
            findings.push(Finding::good(format!("it supports {purpose}")));
        } else {
            findings.push(Finding::lacking(format!("it does not support {purpose}"), fix(name)));
        }
    }
    findings
}
