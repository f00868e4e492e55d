//! Starting, refusing to start, and giving the console back.

use crate::login::KEEPER;
use crate::rig::{Guest, Terminal, VT};

pub const AS_USER: &str = "/usr/bin/setpriv --reuid 1000 --regid 1000";

pub fn it_starts(guest: &mut Guest) {
    Terminal::start(guest, "", "");
}

pub fn it_ends_with_its_shell(terminal: &mut Terminal) {
    terminal.exit();
}

pub fn every_signal_restores_the_vt(guest: &mut Guest) {
    for signal in ["TERM", "ABRT", "KILL"] {
        let mut terminal = Terminal::start(guest, "", "");
        terminal.type_text("zz");
        let held = terminal.wait_for("ls -l /proc/$(pidof vt-guardian)/fd");
        assert_eq!(held.matches("->").count(), 2, "only the VT and the pipe: {held}");
        // Whoever kills the terminal by its name must miss the guardian.
        assert_eq!(terminal.run("/usr/bin/pidof rushlight"), terminal.run("cat /tmp/pid"));
        terminal.run(&format!("kill -{signal} $(cat /tmp/pid)"));
        terminal.wait_for_end();
        terminal.wait_for("! pidof vt-guardian");
    }
}

pub fn a_kill_during_a_loan_restores_the_line_modes(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "");
    // The modes last only while somebody has the VT open.
    terminal.run(&format!("sleep 999 </dev/tty{VT} >/dev/null 2>&1 &"));
    let modes = format!("stty -a </dev/tty{VT} | grep -E");
    terminal.type_text("rushlight launch cat\n");
    terminal.wait_for(&format!("{modes} '(^| )-opost'"));
    terminal.run("kill -KILL $(cat /tmp/pid)");
    terminal.wait_for(&format!("! pidof vt-guardian && {modes} '(^| )opost'"));
    terminal.wait_for_end();
    terminal.run("pkill -fx 'sleep 999'");
}

/// Gives the devices the groups that a real system's udev would.
fn set_device_groups(guest: &mut Guest) {
    guest.run("chgrp video /dev/dri/card* /dev/fb0 && chgrp input /dev/input/event*");
    guest.run("chmod 660 /dev/dri/card* /dev/fb0 /dev/input/event*");
    guest.run("chmod 666 /dev/tty /dev/ptmx /dev/null");
}

pub fn permissions_are_explained(guest: &mut Guest) {
    set_device_groups(guest);
    let message = Terminal::refusal(guest, &format!("{AS_USER} --clear-groups"), "");
    for part in ["/dev/dri/card1", "/dev/fb0", "Permission denied", "-aG video", "-aG input"] {
        assert!(message.contains(part), "no {part:?} in: {message}");
    }
    assert_eq!(message.matches("rushlight:").count(), 1, "{message}");

    let message = Terminal::refusal(guest, &format!("{AS_USER} --groups video"), "");
    assert!(message.contains("-aG input") && !message.contains("video"), "{message}");

    // The VT's node is still root's, as after su.
    Terminal::start(guest, &format!("{AS_USER} --groups video,input"), "").exit();
}

/// As a session's leader, whose end hangs the VT up, and without root's right to mend any VT.
pub fn a_killed_login_restores_the_vt(guest: &mut Guest) {
    set_device_groups(guest);
    guest.run("rm -rf /tmp/*");
    let command = Terminal::command(&format!("{AS_USER} --groups video,input"), "");
    guest.start_on_vt(VT, &format!("chown user /dev/tty{VT}; {command}"));
    let mut terminal = Terminal::attach(guest, 0);
    terminal.inspect("ls -l $P/fd | grep /dev/dri/card");
    crate::switching::away_and_back(&mut terminal);
    terminal.run("kill -KILL -$(cat /tmp/pid)");
    terminal.wait_for_text_mode(VT);
}

pub fn bad_devices_are_explained(guest: &mut Guest) {
    let cases = [
        ("FRAMEBUFFER=/dev/fb7", "", "fbdev: cannot open /dev/fb7"),
        ("EVAS_FB_DEV=/dev/null ELM_DISPLAY=fb", "", "/dev/null is not a framebuffer"),
        ("", "--backend drm", "drm: there is no graphics card"),
        ("", "--set keyboard.layout=klingon", "klingon"),
    ];
    for (prefix, flags, expected) in cases {
        let message = Terminal::refusal(guest, prefix, flags);
        assert!(message.contains(expected), "{message}");
    }
}

/// The guest's serial shell stands for an ssh login.
pub fn taken_only_when_asked(guest: &mut Guest) {
    let graphics_mode = |on: u8| format!("perl -e \"ioctl(STDIN, 0x4b3a, {on})\"");
    let (on, off, terminal) = (graphics_mode(1), graphics_mode(0), Terminal::command("", ""));
    guest.start_on_vt(VT, &format!("{on}; ({terminal}); {off}; echo >/tmp/done"));
    let message = guest.wait_for("[ -e /tmp/done ] && cat /tmp/log");
    assert!(message.contains("another graphical program is using /dev/tty2"), "{message}");

    guest.run("rm -rf /tmp/*; chvt 1");
    let message = guest.try_run("rushlight -e true").unwrap_err();
    assert!(message.contains("not a virtual terminal"), "{message}");

    guest.run(&format!("sh -c '{}' >/dev/null &", Terminal::command("", "--backend fbdev")));
    let mut terminal = Terminal::attach(guest, 0);
    let active = terminal.run("cat /sys/class/tty/tty0/active");
    let taken = active.trim().trim_start_matches("tty").parse().unwrap();
    assert_ne!(taken, 1);
    terminal.check_typing();
    terminal.type_text("exit\n");
    terminal.wait_for_vt(1);
    terminal.wait_for_text_mode(taken);
}

/// The way out that the manual gives for when the guardian is killed too.
pub fn a_second_run_frees_a_stranded_vt(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "");
    terminal.run("kill -KILL $(pidof vt-guardian) $(cat /tmp/pid)");
    terminal.wait_for_file("/tmp/status");
    assert_eq!(terminal.run(&format!("vt-state {VT}")), "graphics off process");
    terminal.run(&format!("/usr/bin/openvt -f -c {VT} -- rushlight --backend fbdev -e true"));
    terminal.wait_for_text_mode(VT);
}

/// The last guardian must not put text mode back under the next terminal.
pub fn a_restart_after_a_kill_keeps_the_vt(guest: &mut Guest) {
    guest.run("rm -rf /tmp/*");
    guest.start_on_vt(VT, &format!("for _ in 1 2; do sh -c '{}'; done", Terminal::command("", "")));
    let mut terminal = Terminal::attach(guest, 0);
    let first = terminal.run("cat /tmp/pid; kill -KILL $(cat /tmp/pid)");
    // The program starts once the input devices are open.
    terminal.wait_for(&format!("[ ! -e /proc/{} ] && pgrep -P {KEEPER} bash", first.trim()));
    terminal.check_typing();
    assert_eq!(terminal.run(&format!("vt-state {VT}")), "graphics off process");
    terminal.type_text("exit\n");
    terminal.wait_for_text_mode(VT);
}
