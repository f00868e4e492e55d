//! Screen readers, on an accessibility bus of the test's own.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::os::unix::net::UnixStream;

use nix::sys::signal::Signal;

use crate::rig::{Desktop, Process, Session, rushlight};
use crate::support::{patience, require, wait_until};

/// For pyatspi: `find(role)` gives the objects of that role, and `pane` is the terminal's text.
const PRELUDE: &str = "import pyatspi
app, = [it for it in pyatspi.Registry.getDesktop(0) if it.name == 'Rushlight']
find = lambda role: pyatspi.findAllDescendants(app, lambda it: it.getRoleName() == role)
pane = find('terminal')[0].queryText()
";
const SHELL: &str = "PS1='$ ' exec bash --norc";

struct Reading {
    session: Session,
    /// The session's bus, and the launcher of the accessibility bus.
    daemons: [Process; 2],
}

fn on_bus(desktop: &Desktop, mut command: std::process::Command) -> std::process::Command {
    let address = format!("unix:path={}", desktop.path("test-bus").display());
    command.env("DBUS_SESSION_BUS_ADDRESS", address).env("GSETTINGS_BACKEND", "memory");
    command
}

fn set_enabled(desktop: &Desktop) {
    let mut send = on_bus(desktop, desktop.command("dbus-send"));
    send.args(["--print-reply", "--dest=org.a11y.Bus", "/org/a11y/bus"]);
    send.args(["org.freedesktop.DBus.Properties.Set", "string:org.a11y.Status"]);
    send.args(["string:IsEnabled", "variant:boolean:true"]);
    wait_until("the accessibility bus", || send.status().unwrap().success().then_some(()));
}

impl Reading {
    /// A desktop on which no reader has been turned on yet.
    fn without_reader(script: &str) -> Self {
        require("dbus-daemon", "dbus");
        let desktop = Desktop::new("");
        let socket = desktop.path("test-bus");
        let policy = "<allow own='*'/><allow send_destination='*'/><allow receive_sender='*'/>";
        let listen = format!("<listen>unix:path={}</listen>", socket.display());
        let policy = format!("<policy context='default'>{policy}</policy>");
        desktop.write("bus.conf", format!("<busconfig>{listen}{policy}</busconfig>"));
        let bus = Process::spawn(desktop.command("dbus-daemon").arg("--config-file=bus.conf"));
        wait_until("the bus", || UnixStream::connect(&socket).ok());
        let mut launcher = on_bus(&desktop, desktop.command("/usr/libexec/at-spi-bus-launcher"));
        let launcher = Process::spawn(launcher.arg("--launch-immediately"));
        wait_until("the launcher", || desktop.path("at-spi").exists().then_some(()));
        let terminal = on_bus(&desktop, rushlight(&desktop));
        Self { session: Session::start(desktop, terminal, script), daemons: [bus, launcher] }
    }

    fn start(script: &str) -> Self {
        let reading = Self::without_reader(script);
        set_enabled(&reading.session);
        reading.wait_for("app.name", "Rushlight");
        reading
    }

    fn command(&self, program: &str) -> std::process::Command {
        on_bus(&self.session, self.session.command(program))
    }

    fn python(&self, script: &str) -> std::process::Command {
        let mut python = self.command("/usr/bin/python3");
        python.args(["-u", "-c", &format!("{PRELUDE}{script}")]);
        python
    }

    /// Waits until pyatspi gives this value for the expression.
    #[track_caller]
    fn wait_for(&self, expression: &str, expected: &str) {
        let mut python = self.python(&format!("print({expression}, file=open('value', 'w'))"));
        wait_until(&format!("`{expression}` to be {expected:?}"), || {
            (python.status().unwrap().success()
                && self.session.read("value").trim_end() == expected)
                .then_some(())
        });
    }

    #[track_caller]
    fn wait_for_text(&self, file: &str, text: &str) {
        wait_until(&format!("{text:?} in {file}"), || {
            self.session.read(file).contains(text).then_some(())
        });
    }
}

#[test]
fn nothing_is_served_until_a_reader_is_there() {
    let reading = Reading::without_reader("read");
    let count = "import pyatspi; print(len(pyatspi.Registry.getDesktop(0)), file=open('n', 'w'))";
    reading.command("/usr/bin/python3").args(["-c", count]).status().unwrap();
    assert_eq!(reading.session.read("n"), "0\n");
}

#[test]
fn a_pane_is_a_terminal_with_lines_and_a_caret() {
    let reading = Reading::start(r"printf 'one\n漢字 two'; read");
    let line = "pane.getTextAtOffset(pane.caretOffset, pyatspi.TEXT_BOUNDARY_LINE_START)";
    reading.wait_for(&format!("pane.caretOffset, {line}[0].strip()"), "10 漢字 two");
}

#[test]
fn a_reader_selects_text() {
    let reading = Reading::start("echo one two; read");
    reading.wait_for("pane.addSelection(4, 7), pane.getText(*pane.getSelection(0))", "True two");
}

#[test]
fn new_output_is_an_event() {
    let reading = Reading::start("read -s; echo finished; read");
    let listen = "say = lambda event: print(event.any_data, file=open('events', 'a'))
pyatspi.Registry.registerEventListener(say, 'object:text-changed:insert')
open('events', 'w').write('ready')
pyatspi.Registry.start()";
    let _listener = Process::spawn(&mut reading.python(listen));
    reading.wait_for_text("events", "ready");
    reading.session.press(&["Return"]);
    reading.wait_for_text("events", "finished");
}

#[test]
fn a_menus_item_is_found_by_name_and_pressed() {
    let reading = Reading::start("read");
    reading.session.press(&["ctrl+shift+m"]);
    let item = "[it for it in find('menu item') if it.name.startswith('New tab')][0]";
    reading.wait_for(&format!("{item}.queryAction().doAction(0)"), "True");
    reading.wait_for("len(find('page tab'))", "2");
}

#[test]
fn a_stopped_bus_stalls_neither_a_flood_nor_the_keys() {
    let reading = Reading::start("read; seq 2000000; read line; echo $line > done; read");
    reading.daemons[1].signal(Signal::SIGSTOP);
    reading.session.type_text("\nstill here\n");
    reading.session.wait_for_file("done", "still here\n");
}

#[test]
fn orca_speaks_output() {
    require("orca", "orca");
    let reading = Reading::start(SHELL);
    // Its log is buffered, and it would refuse to run beside the Orca of another test.
    let orca = "import sys; sys.argv = ['orca']
from orca import debug, orca, settings_manager
debug.debugLevel, debug.debugFile = debug.LEVEL_ALL, open('speech', 'w', buffering=1)
manager = orca.getSettingsManager(); manager.activate(None, {}); orca.main()";
    // It reads the keymap from an X server, which a desktop has in Xwayland.
    require("xvfb-run", "xvfb");
    let _orca =
        Process::spawn(reading.command("xvfb-run").args(["-a", "/usr/bin/python3", "-c", orca]));
    reading.wait_for_text("speech", "SPEECH OUTPUT: '$");
    // Orca tells output from echo by the last key that it has seen, so Enter comes alone, and
    // again if Orca was still behind.
    reading.session.type_text("while read; do echo $((6*7)) apples; done");
    wait_until("Orca to speak the output", || {
        reading.session.press(&["Return"]);
        reading.session.read("speech").contains("SPEECH OUTPUT: '42 apples").then_some(())
    });
}

#[test]
fn brltty_shows_the_cursors_line() {
    require("brltty", "brltty-x11");
    let reading = Reading::start(SHELL);
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let device = format!("client:{}", server.local_addr().unwrap());
    let mut brltty = reading.command("brltty");
    brltty.args("-n -e -N -q -f /dev/null -b vr -s no -x a2 -U . -W . -d".split(' ')).arg(device);
    let _brltty = Process::spawn(&mut brltty);
    let (mut display, _) = wait_until("BRLTTY", || server.accept().ok());
    display.set_read_timeout(Some(patience())).unwrap();
    writeln!(display, "cells 40").unwrap();
    reading.session.type_text("echo braille");
    let mut lines = BufReader::new(display).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("Visual \"$ echo braille")));
}
