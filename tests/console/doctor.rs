//! `rushlight doctor` on real devices.

use crate::lifetime::AS_USER;
use crate::rig::{Guest, VT};

#[track_caller]
fn examine(guest: &mut Guest, prefix: &str, expected: &[&str]) {
    guest.run("rm -f /tmp/report /tmp/status");
    // Without ffmpeg on the PATH, which takes seconds to start under emulation.
    let doctor = format!("{prefix} env PATH=/share rushlight doctor");
    guest.start_on_vt(VT, &format!("{doctor} >/tmp/report; echo $? >/tmp/status"));
    let status = guest.wait_for_file("/tmp/status");
    let report = guest.run("cat /tmp/report");
    assert_eq!(status != "0\n", expected.iter().any(|it| it.starts_with("error")), "{report}");
    expected.iter().for_each(|text| assert!(report.contains(text), "no {text:?} in\n{report}"));
}

pub fn the_card_and_permissions_are_reported(guest: &mut Guest) {
    let reason = format!("drm, because this is the virtual terminal tty{VT}");
    let devices = ["ok       /dev/dri/card1 (bochs", "Virtual-1 at ", "ok       /dev/input/event"];
    examine(guest, "", &[&devices[..], &[&reason]].concat());
    let refusals = ["error    cannot open /dev/dri/card1", "the group video", "the group input"];
    examine(guest, &format!("{AS_USER} --clear-groups"), &refusals);
}

pub fn the_fallback_is_foretold(guest: &mut Guest) {
    examine(guest, "", &["fbdev, because", "no card can be used", "at 8 bits"]);
}

pub fn the_seat_manager_stands_in_for_groups(guest: &mut Guest) {
    let expected = ["drm, because", "seatd will be asked", "ok       /dev/dri/card"];
    examine(guest, &format!("{AS_USER} --clear-groups"), &expected);
}
