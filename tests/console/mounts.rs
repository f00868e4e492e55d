//! New panes in a directory whose mount does not answer.

use crate::rig::Guest;

const CTL: &str = "rushlight ctl --socket /tmp/slow.sock";
const COUNT_CHECKS: &str = "pgrep -cf 'rushlight-[p]reflight'";

/// The mount of `/slow` waits until `/tmp/mounted` exists.
pub fn a_tab_on_a_hung_mount_leaves_the_window_running(guest: &mut Guest) {
    let gate = "sh -c 'until [ -e /tmp/mounted ]; do sleep 0.1; done'";
    guest.run(&format!("systemd-run --unit=gate --no-block -p Type=oneshot {gate}"));
    guest.run("systemd-mount --automount=yes -p After=gate.service -t tmpfs tmpfs /slow");
    let terminal = "rushlight --backend headless --session slow --socket /tmp/slow.sock";
    guest.run(&format!("HOME=/usr {terminal} >/tmp/slow.log 2>&1 &"));
    guest.wait_for(&format!("{CTL} list"));
    assert_eq!(guest.run(&format!("{CTL} new-tab -d /slow")), "2\n");
    guest.run(&format!("{CTL} send --pane 2 --enter 'pwd >/tmp/second'"));
    guest.run(&format!("{CTL} send --pane 1 --enter 'pwd >/tmp/first'"));
    assert_eq!(guest.wait_for_file("/tmp/first"), "/tmp\n");
}

pub fn a_tab_from_one_that_waits_starts_at_home(guest: &mut Guest) {
    guest.run(&format!("{CTL} action --pane 2 new-tab"));
    guest.run(&format!("{CTL} send --pane 3 --enter 'pwd >/tmp/third'"));
    assert_eq!(guest.wait_for_file("/tmp/third"), "/usr\n");
}

pub fn a_command_beside_a_tab_that_waits_waits_too(guest: &mut Guest) {
    guest.run(&format!("{CTL} new-tab --pane 2 true"));
    assert_eq!(guest.run(COUNT_CHECKS), "2\n");
}

pub fn closing_a_tab_that_waits_leaves_no_process(guest: &mut Guest) {
    guest.run(&format!("{CTL} action --pane 4 close-pane"));
    guest.wait_for(&format!("[ $({COUNT_CHECKS}) = 1 ]"));
}

pub fn the_tab_starts_there_once_the_mount_answers(guest: &mut Guest) {
    guest.run("touch /tmp/mounted");
    assert_eq!(guest.wait_for_file("/tmp/second"), "/slow\n");
    guest.run("rushlight sessions --kill slow");
}
