//! Locking the console after a login, with real PAM and a real vlock.

use crate::lifetime::AS_USER;
use crate::login::{SOCKET, ask_shell, children, open_tab, try_to_escape};
use crate::rig::{RED, Terminal};
use crate::support::require;

fn wait_for_lock(terminal: &mut Terminal) {
    terminal.wait_for_screen("the lock", |image| (image.count(RED) == 0).then_some(()));
}

pub fn the_lock_hides_the_panes(terminal: &mut Terminal) {
    terminal.press("ctrl+shift+l");
    wait_for_lock(terminal);
    terminal.save_screenshot("lock");
}

pub fn the_lock_covers_ctl(terminal: &mut Terminal) {
    for request in ["text", "send x", "action new-tab"] {
        let message = terminal.try_run(&format!("rushlight ctl {SOCKET} {request}")).unwrap_err();
        assert!(message.contains("locked"), "{message}");
    }
}

pub fn only_the_password_unlocks(terminal: &mut Terminal) {
    try_to_escape(terminal);
    terminal.type_text(">stolen\n");
    terminal.wait_for("journalctl -q -o cat | grep 'password check failed'");
    terminal.wait_for("! pgrep -f unlock-helpe[r]");
    assert_eq!(children(terminal), "bash rushlight-keepe vt-guardian\n");
    assert_eq!(terminal.screenshot().count(RED), 0);
    terminal.type_text("secret\n");
    terminal.wait_for_card();
    assert_eq!(ask_shell(terminal, "ls stolen 2>&- || echo none"), "none\n");
}

pub fn the_password_unlocks_while_logins_are_refused(terminal: &mut Terminal) {
    terminal.run("echo Going down >/run/nologin");
    terminal.press("ctrl+shift+l");
    wait_for_lock(terminal);
    terminal.type_text("secret\n");
    terminal.wait_for_card();
}

pub fn only_root_unlocks_through_ctl(terminal: &mut Terminal) {
    terminal.press("ctrl+shift+l");
    wait_for_lock(terminal);
    let unlock = format!("rushlight ctl {SOCKET} unlock");
    let refusal = terminal.try_run(&format!("{AS_USER} --clear-groups {unlock}")).unwrap_err();
    assert!(refusal.contains("only root"), "{refusal}");
    terminal.run(&unlock);
    terminal.wait_for_card();
}

pub fn it_locks_when_idle(terminal: &mut Terminal) {
    terminal.run(&format!("rushlight ctl {SOCKET} action set:console.lock_after=1"));
    wait_for_lock(terminal);
}

pub fn nothing_gets_round_vlock(terminal: &mut Terminal) {
    require("vlock", "vlock");
    open_tab(terminal);
    terminal.type_text("vlock\n");
    terminal.wait_for("pidof vlock-main");
    try_to_escape(terminal);
    terminal.press("ctrl+1");
    terminal.type_text(">stolen");
    terminal.wait_for_rest();
    assert_eq!(children(terminal), "bash bash rushlight-keepe vt-guardian\n");
    terminal.run("pkill -KILL vlock-main");
    terminal.wait_for("! pidof vlock-main");
    terminal.press("ctrl+1");
    assert_eq!(ask_shell(terminal, "ls stolen* 2>&- || echo none"), "none\n");
}
