//! A run after getty, and the kiosk's unit, under a real systemd with logind.

use crate::rig::{Guest, RED, Terminal, VT};

/// The user is in no group, and logs in at the getty on [`VT`].
pub fn logind_lends_the_devices(guest: &mut Guest) {
    guest.wait_for("! pgrep -x login && grep login: /dev/vcs2");
    guest.type_text("user\n");
    // PAM throws away what is typed before it asks.
    guest.wait_for("grep Password: /dev/vcs2");
    guest.type_text("secret\n");
    guest.wait_for("pgrep -u user bash");
    guest.type_text("rushlight -e sh -c 'card;sh'\n");
    guest.wait_for("pgrep -u user -x rushlight >/tmp/pid");
    let mut terminal = Terminal::attach(guest, 0);
    let devices = terminal.input_devices();
    terminal.press("ctrl+alt+f3");
    terminal.wait_for_vt(3);
    terminal.wait_for_input_devices(0);
    terminal.run(&format!("chvt {VT}"));
    terminal.wait_for_card();
    terminal.wait_for_input_devices(devices);
    terminal.type_text("echo 1 >~/typed;exit\n");
    terminal.wait_for_file("/home/user/typed");
    terminal.wait_for(&format!("[ \"$(vt-state {VT})\" = 'text unicode auto' ]"));
}

pub fn the_kiosk_unit(guest: &mut Guest) {
    let (socket, unit) = ("--socket /run/rushlight-kiosk/control", "rushlight-kiosk");
    let pid = format!("$(systemctl show --value -p MainPID {unit})");
    let folder = format!("/etc/systemd/system/{unit}.service.d");
    guest.run(&format!("mkdir {folder}; printf '[Service]\\nWatchdogSec=10' >{folder}/quick.conf"));
    guest.run(&format!("chvt 1; systemctl start {unit}; echo {pid} >/tmp/pid"));
    guest.wait_for_ctl(&format!("{socket} text"), "Load average");
    assert_eq!(guest.screenshot().count(RED), 0);
    guest.save_screenshot("kiosk");

    let program = guest.run("pidof htop");
    for chord in ["q", "ctrl+c", "ctrl+alt+f3", "ctrl+shift+t"] {
        guest.press(chord);
    }
    guest.run(&format!("rushlight ctl {socket} send /marker"));
    guest.wait_for_ctl(&format!("{socket} text"), "marker");
    guest.wait_for_vt(1);
    assert_eq!(guest.run("pidof htop"), program);

    guest.run("kill $(pidof htop)");
    guest.wait_for(&format!("pid=$(pidof htop) && [ $pid != {} ]", program.trim()));
    guest.run(&format!("[ {pid} = $(cat /tmp/pid) ]"));

    // A terminal that hangs is replaced.
    guest.run("kill -STOP $(cat /tmp/pid)");
    guest.wait_for(&format!("systemctl -q is-active {unit} && [ {pid} != $(cat /tmp/pid) ]"));
    guest.wait_for_ctl(&format!("{socket} text"), "Load average");
}

pub fn a_path_from_output_wakes_no_automounter(guest: &mut Guest) {
    guest.run("systemd-mount --automount=yes -t tmpfs tmpfs /net");
    let is_mounted = "grep '^tmpfs /net' /proc/mounts";
    let escapes = [
        r"\e}ic#1;1;/net/host/a.png\0\e}ib\0#\e}ie\0",
        r"\e}it#1;1;/net/host/a.png\0\e}ib\0#\e}ie\0",
        r"\e}bt/net/host/a.png\0\e}pn/net/host/a.png\0",
        r"\e_Ga=T,f=100,t=f;L25ldC9ob3N0L2EucG5n\e\\",
        r"\e]7;file:///net/host\a\e]20;a.png\a\e]20;/net/host/a.png\a",
    ];
    // A screenshot waits until every picture has been looked for.
    let terminal = "rushlight --backend headless --screenshot /tmp/shot.png";
    guest.run(&format!("{terminal} -e printf '{}'", escapes.concat()));
    guest.run(&format!("! {is_mounted}"));
    guest.run(&format!("ls /net/; {is_mounted}"));
}
