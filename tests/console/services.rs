//! The units in `dist`, under a real systemd with logind and PAM.

use crate::rig::{Guest, RED, Terminal, VT};
use crate::support::wait_until;

const UNIT: &str = "rushlight@tty2";
/// Default keys that open something, and then one that clears the line.
const ESCAPES: [&str; 6] =
    ["ctrl+shift+t", "ctrl+shift+pgup", "ctrl+shift+n", "alt+home", "ctrl+shift+f", "ctrl+u"];

/// Waits for a new process of the unit to show the banner, which is the card.
fn wait_for_prompt(guest: &mut Guest) -> Terminal<'_> {
    let pid = format!("$(systemctl show --value -p MainPID {UNIT})");
    guest.wait_for(&format!(
        "pid={pid}; [ $pid != 0 ] && pgrep -P $pid agetty && echo $pid >/tmp/pid"
    ));
    guest.wait_for("[ -n \"$(ls -l /proc/$(cat /tmp/pid)/fd | grep /dev/input)\" ]");
    let mut terminal = Terminal::attach(guest, 0);
    terminal.wait_for_rest();
    terminal
}

fn log_in(terminal: &mut Guest, name: &str) {
    terminal.type_text(&format!("{name}\n"));
    // PAM throws away what is typed before it asks.
    terminal.wait_for("stty -a </proc/$(pgrep -x login)/fd/0 | grep -e ' -echo '");
    terminal.type_text("secret\n");
    terminal.wait_for(&format!("pgrep -u {name} bash"));
}

fn try_to_escape(terminal: &mut Terminal) {
    ESCAPES.iter().for_each(|chord| terminal.press(chord));
    terminal.click("right");
}

fn children(terminal: &mut Terminal) -> String {
    terminal.run("/usr/bin/ps -o comm= --ppid $(cat /tmp/pid) | sort | xargs")
}

pub fn a_login_is_confined_then_the_users(guest: &mut Guest) {
    guest.run("mkdir -p /home/user/.config/rushlight; chown -R user /home/user");
    guest.run(
        "{ cat /etc/rushlight/*; echo font.size = 15; } >/home/user/.config/rushlight/config.toml",
    );
    guest.run("touch /home/user/.hushlogin");
    guest.run("echo '[ -e ~/early ] || { rushlight launch true; echo $? >~/early; } 2>&-' >>/home/user/.profile");
    guest.run(&format!("systemctl start getty@tty2; chvt {VT}; systemctl start {UNIT}"));
    let mut terminal = wait_for_prompt(guest);
    let cell = terminal.wait_for_card();
    terminal.save_screenshot("login");
    terminal.run("! systemctl is-active getty@tty2");
    try_to_escape(&mut terminal);
    terminal.run("! rushlight ctl list");
    assert_eq!(children(&mut terminal), "agetty vt-guardian\n");
    // What the keys sent has spoilt the name, so the prompt is started anew.
    terminal.run(&format!("systemctl restart {UNIT}"));

    let mut terminal = wait_for_prompt(guest);
    let devices = terminal.input_devices();
    log_in(&mut terminal, "user");
    terminal.wait_for("grep -E '^Uid:(.1000){4}' /proc/$(cat /tmp/pid)/status");
    assert_eq!(terminal.inspect("grep CapPrm $P/status"), "CapPrm:\t0000000000000000\n");
    assert_eq!(
        terminal.wait_for_file("/home/user/early"),
        "0\n",
        "a profile may hand over at once"
    );
    terminal.wait_for_input_devices(devices);
    terminal.type_text("card\n");
    wait_until("the user's font", || (terminal.wait_for_card().height > cell.height).then_some(()));
    let session = terminal
        .run("loginctl show-session $(loginctl | awk '/user/{print $1}') -p VTNr -p Active");
    assert_eq!(session, "VTNr=2\nActive=yes\n");

    terminal.press("ctrl+shift+t");
    terminal.wait_for("[ $(pgrep -cu user bash) = 2 ]");
    terminal.type_text(
        "grep -E '^([UG]id|Groups)' /proc/self/status|xargs >~/ids;rushlight ctl list >~/l;card\n",
    );
    let ids = terminal.wait_for_file("/home/user/ids");
    assert_eq!(ids, "Uid: 1000 1000 1000 1000 Gid: 1000 1000 1000 1000 Groups: 1000\n");
    assert_eq!(terminal.wait_for_file("/home/user/l").lines().count(), 2);

    // The devices are opened again without root.
    terminal.run("chvt 3");
    terminal.wait_for_input_devices(0);
    terminal.run(&format!("chvt {VT}"));
    terminal.wait_for_input_devices(devices);
    terminal.type_text("rushlight launch true;echo $? >~/lent\n");
    assert_eq!(terminal.wait_for_file("/home/user/lent"), "0\n");
    terminal.wait_for_input_devices(devices);

    // Logging out ends the other tab too, and a new process knows nothing of either.
    let first = terminal.run("cat /tmp/pid");
    terminal.press("ctrl+1");
    terminal.type_text("exit 3\n");
    terminal.wait_for(&format!("[ ! -e /proc/{} ] && ! pgrep -u user bash", first.trim()));
    assert_eq!(wait_for_prompt(guest).wait_for_card(), cell);
}

pub fn a_restricted_shell_stays_confined(guest: &mut Guest) {
    let mut terminal = wait_for_prompt(guest);
    log_in(&mut terminal, "visitor");
    try_to_escape(&mut terminal);
    terminal.type_text("\nsleep 99\n");
    terminal.wait_for("pgrep -u visitor sleep");
    assert_eq!(children(&mut terminal), "login vt-guardian\n");
}

pub fn a_failure_brings_getty(guest: &mut Guest) {
    guest.run("kill -KILL $(cat /tmp/pid)");
    guest.wait_for(&format!(
        "systemctl is-active getty@tty2 && [ \"$(vt-state {VT})\" = 'text unicode auto' ]"
    ));
}

/// The user is in no group, and has logged in at that getty.
pub fn logind_lends_the_devices(guest: &mut Guest) {
    guest.wait_for("! pgrep -x login && grep login: /dev/vcs2");
    log_in(guest, "user");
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
