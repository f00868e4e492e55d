//! Sessions of a real GNU screen, here and through a real sshd on loopback.

use std::net::TcpListener;
use std::process::{Command, Stdio};

use crate::run::{Home, Running};
use crate::support::{Image, require, wait_until};

/// A home with sessions of its own, which end with it.
struct Sessions(Home);

impl Sessions {
    fn new() -> Self {
        require("screen", "screen");
        let home = Home::new();
        home.write(".screenrc", "escape ^Bb\nshell sh\nhardstatus alwayslastline\ndeflogin off\n");
        Self(home)
    }

    fn attach(&self, flags: &[&str]) -> Running {
        let path = format!("{}/bin:{}", self.0.path().display(), std::env::var("PATH").unwrap());
        let mut command = self.0.command(flags);
        let window =
            command.env("SCREENDIR", self.0.path().join("sockets")).env("PATH", path).spawn();
        Running(window.unwrap())
    }

    /// The titles, with a star before the current one.
    #[track_caller]
    fn wait_for_tabs(&self, expected: &str) {
        let tab = |line: &str| {
            line.split('\t').skip(3).collect::<String>().trim_start_matches('-').to_owned()
        };
        wait_until(expected, || {
            let tabs: Vec<_> = self.0.run(&["ctl", "list"]).text().lines().map(tab).collect();
            (tabs.join(",") == expected).then_some(())
        });
    }

    #[track_caller]
    fn act(&self, action: &str, tabs: &str) {
        self.0.ctl(&["action", action]);
        self.wait_for_tabs(tabs);
    }

    /// Works in two windows, closes the terminal, and finds both again.
    fn check_round_trip(&self, flags: &[&str]) {
        let mut window = self.attach(flags);
        self.wait_for_tabs("*sh");
        self.0.ctl(&["send", "kept=$((6 * 7)); echo first $kept\r"]);
        self.0.wait_for_text("first 42");
        self.act("new-tab", "sh,*sh");
        self.act("screen:title 'two words'", "sh,*two words");
        _ = self.0.run(&["ctl", "action", "close-pane"]);
        assert!(window.0.wait().unwrap().success());

        let _window = self.attach(flags);
        self.wait_for_tabs("sh,*two words");
        self.act("tab:1", "*sh,two words");
        self.0.ctl(&["send", "echo again $kept\r"]);
        self.0.wait_for_text("again 42");
        self.0.wait_for_text("first 42");
    }
}

impl Drop for Sessions {
    fn drop(&mut self) {
        for socket in self.0.path().join("sockets").read_dir().into_iter().flatten().flatten() {
            let mut quit = Command::new("screen");
            quit.env("SCREENDIR", self.0.path().join("sockets")).arg("-S").arg(socket.file_name());
            _ = quit.args(["-X", "quit"]).status();
        }
    }
}

#[test]
fn closing_detaches_and_attaching_again_loses_nothing() {
    Sessions::new().check_round_trip(&["--eterm", "-t", "Escreen", "--utmp-logging=off"]);
}

#[test]
fn windows_past_760_bytes_of_their_list_have_no_tab() {
    let sessions = Sessions::new();
    let mut first = sessions.attach(&["--screen", "screen:///-S+work"]);
    sessions.wait_for_tabs("*sh");
    let _second = sessions.attach(&["--screen", "screen:///-S+work"]);
    wait_until("the session to be taken over", || first.0.try_wait().unwrap());
    sessions.wait_for_tabs("*sh");
    // With its number and marks, each takes about 26 bytes.
    let tabs_after = |more: usize, marker: &str| {
        let add = format!("screen:screen -t {} cat", "t".repeat(20));
        (0..more).for_each(|_| _ = sessions.0.ctl(&["action", &add]));
        sessions.0.ctl(&["action", "screen:select 0"]);
        sessions.0.ctl(&["action", &format!("screen:title {marker}")]);
        let list = || Some(sessions.0.ctl(&["list"])).filter(|list| list.contains(marker));
        wait_until(marker, list).lines().count()
    };
    assert_eq!(tabs_after(28, "one"), 29);
    assert!((29..=31).contains(&tabs_after(5, "two")));
}

#[test]
fn commands_reach_screen_in_every_state() {
    let sessions = Sessions::new();
    let _window = sessions.attach(&["--screen", "screen:///-S+work"]);
    sessions.wait_for_tabs("*sh");
    sessions.act(r#"screen:screen -t 'it'"'"'s $x ^A'"#, "sh,*it's $x ^A");
    sessions.act("screen:screen -t third", "sh,it's $x ^A,*third");
    sessions.act("screen:at 1# kill", "sh,*third");
    sessions.act("several:['screen:copy', 'previous-tab']", "*sh,third");
    sessions.act(
        "several:['screen:split', 'screen:focus next', 'screen:screen -t lower']",
        "sh,*lower,third",
    );
    sessions.act("screen:focus prev", "*sh,lower,third");
    sessions.act("several:['screen:only', 'next-tab']", "sh,*lower,third");
    assert!(!sessions.0.ctl(&["text"]).contains("select"), "a command reached the shell");
}

#[test]
fn tabs_show_names_in_any_script_and_the_bells_of_other_windows() {
    let sessions = Sessions::new();
    let _window =
        sessions.attach(&["--screen", "screen://", "--set", "colors.palette=['#000', '#f01']"]);
    sessions.wait_for_tabs("*sh");
    sessions.0.write("ring", r"printf '\a'");
    sessions.act("screen:screen -t 'Работа é'", "sh,*Работа é");
    sessions.0.ctl(&["action", r#"screen:at 0# stuff "sh ring\n""#]);
    wait_until("the mark of a bell", || {
        sessions.0.ctl(&["screenshot", "shot.png"]);
        let shot = Image::from_png(&std::fs::read(sessions.0.path().join("shot.png")).unwrap());
        (shot.count(0xff_0011) > 9).then_some(())
    });
}

#[test]
fn a_session_that_is_not_there_is_an_error_unless_it_may_be_made() {
    let sessions = Sessions::new();
    let mut command = sessions.0.command(&["--screen", "/-r+gone", "--dump-text", "-"]);
    let outcome = crate::run::finish(command.env("SCREENDIR", sessions.0.path().join("sockets")));
    assert_eq!(
        (outcome.code, outcome.text().as_str()),
        (1, "There is no screen session gone to attach to")
    );
}

/// Starts an sshd that lets in only the key that the home's own `ssh` has.
fn serve_ssh(home: &Home) -> (Running, u16) {
    require("ssh", "openssh-client");
    let folder = home.path().display();
    for key in ["host_key", "user_key"] {
        let made = Command::new("ssh-keygen")
            .args(["-q", "-t", "ed25519", "-N", "", "-f"])
            .arg(home.path().join(key))
            .status();
        assert!(made.unwrap().success());
    }
    home.write(
        "sshd_config",
        format!(
            "ListenAddress 127.0.0.1\nHostKey {folder}/host_key\nAuthorizedKeysFile {folder}/user_key.pub\n\
             StrictModes no\nPidFile none\nPasswordAuthentication no\nUsePAM no\nLogLevel DEBUG1\n\
             SetEnv HOME={folder} SCREENDIR={folder}/sockets\n"
        ),
    );
    home.write(
        "ssh_config",
        format!("IdentityFile {folder}/user_key\nUserKnownHostsFile {folder}/known\nStrictHostKeyChecking no\nBatchMode yes\n"),
    );
    let ssh = format!("#!/bin/sh\nexec /usr/bin/ssh -F {folder}/ssh_config \"$@\"\n");
    home.write_program("bin/ssh", &ssh);
    // Run as root, sshd insists on this folder, which its service would have made.
    _ = std::fs::create_dir("/run/sshd");
    // Something else can take the port before sshd does.
    wait_until("a free port", || {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut sshd = Command::new("/usr/sbin/sshd");
        sshd.args(["-D", "-f", &format!("{folder}/sshd_config"), "-E", &format!("{folder}/log")]);
        sshd.arg(format!("-p{port}")).stdin(Stdio::null());
        let mut server = Running(sshd.spawn().expect("the package openssh-server"));
        let listens = wait_until("sshd", || {
            let log = std::fs::read_to_string(home.path().join("log")).unwrap_or_default();
            let ended = server.0.try_wait().unwrap().map(|_| false);
            ended.or(log.contains("listening").then_some(true))
        });
        listens.then_some((server, port))
    })
}

#[test]
fn a_session_is_reached_through_ssh_and_a_gateway() {
    let sessions = Sessions::new();
    let (_server, port) = serve_ssh(&sessions.0);
    let (url, gateway) =
        (format!("screen://127.0.0.1:{port}/-RDD"), format!("0:localhost:{port},1"));
    sessions.check_round_trip(&["--eterm", "--utmp-logging=off", "-U", &url, "-Z", &gateway]);
    assert!(
        std::fs::read_to_string(sessions.0.path().join("log")).unwrap().contains("direct-tcpip")
    );
}

#[test]
fn a_recording_holds_the_size_and_every_byte() {
    let home = Home::new();
    home.screen(&["-g", "20x4", "--record", "out"], r"printf '\e[1m\xff\n'");
    assert_eq!(std::fs::read(home.path().join("out")).unwrap(), b"\x1b[8;4;20t\x1b[1m\xff\r\n");
}

#[test]
fn a_recording_replaces_no_file() {
    let home = Home::new();
    home.write("out", "mine");
    assert!(home.run(&["--record", "out", "-e", "true"]).stderr.contains("File exists"));
    assert_eq!(std::fs::read(home.path().join("out")).unwrap(), b"mine");
}

#[test]
fn the_log_tells_of_panes_and_not_of_what_they_hold() {
    let home = Home::new();
    let mut command = home.command(&["-e", "echo", "private"]);
    let log = crate::run::finish(command.env("RUSHLIGHT_LOG", "trace")).stderr;
    assert!(log.contains("pane 1 has ended with code 0") && !log.contains("private"), "{log}");
}
