//! Notifications and the dark or light preference, with a session bus of the test's own.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use zbus::blocking::{Connection, connection};
use zbus::zvariant::{OwnedValue, Value};

use crate::rig::{BACKGROUND, Desktop, Process, Session, rushlight};
use crate::support::{require, wait_until};

const NOTIFICATIONS: &str = "org.freedesktop.Notifications";
const NOTIFICATIONS_PATH: &str = "/org/freedesktop/Notifications";
const PORTAL_PATH: &str = "/org/freedesktop/portal/desktop";
/// The backgrounds of Nord and of Solarized Light.
const DARK: u32 = 0x2e3440;
const LIGHT: u32 = 0xfdf6e3;

struct Notifier(Arc<Mutex<Vec<(String, String)>>>);

#[zbus::interface(name = "org.freedesktop.Notifications")]
impl Notifier {
    fn get_capabilities(&self) -> Vec<&str> {
        vec!["actions", "body", "body-markup"]
    }

    #[expect(clippy::too_many_arguments)]
    fn notify(
        &self,
        _app: &str,
        _replaces: u32,
        _icon: &str,
        title: String,
        body: String,
        _actions: Vec<String>,
        _hints: HashMap<String, OwnedValue>,
        _expiry: i32,
    ) -> u32 {
        self.0.lock().unwrap().push((title, body));
        7
    }
}

struct LightPortal;

#[zbus::interface(name = "org.freedesktop.portal.Settings")]
impl LightPortal {
    fn read(&self, _group: &str, _key: &str) -> Value<'static> {
        Value::new(Value::U32(2))
    }
}

struct Bus {
    connection: Connection,
    shown: Arc<Mutex<Vec<(String, String)>>>,
    address: String,
    _daemon: Process,
}

impl Bus {
    /// It starts no services by itself.
    fn start(desktop: &Desktop) -> Self {
        require("dbus-daemon", "dbus");
        let address = format!("unix:path={}", desktop.path("test-bus").display());
        let policy = "<policy context='default'><allow own='*'/><allow send_destination='*'/><allow receive_sender='*'/></policy>";
        desktop.write(
            "bus.conf",
            format!("<busconfig><listen>{address}</listen>{policy}</busconfig>"),
        );
        let daemon = Process::spawn(desktop.command("dbus-daemon").arg("--config-file=bus.conf"));
        let shown = Arc::default();
        let connection = wait_until("the bus", || {
            let builder = connection::Builder::address(address.as_str()).unwrap();
            let builder = builder
                .name(NOTIFICATIONS)
                .unwrap()
                .name("org.freedesktop.portal.Desktop")
                .unwrap();
            let builder =
                builder.serve_at(NOTIFICATIONS_PATH, Notifier(Arc::clone(&shown))).unwrap();
            builder.serve_at(PORTAL_PATH, LightPortal).unwrap().build().ok()
        });
        Self { connection, shown, address, _daemon: daemon }
    }

    fn wait_for_notification(&self) -> (String, String) {
        wait_until("a notification", || self.shown.lock().unwrap().pop())
    }
}

fn with_bus(script: &str) -> (Session, Bus) {
    let desktop = Desktop::new("");
    let bus = Bus::start(&desktop);
    let mut terminal = rushlight(&desktop);
    terminal.env("DBUS_SESSION_BUS_ADDRESS", &bus.address);
    (Session::start(desktop, terminal, script), bus)
}

#[test]
fn a_notification_reaches_the_desktop_as_plain_text() {
    let (_session, bus) = with_bus(r#"printf '\033]777;notify;Built;<a href="x">a&b</a>\a'; read"#);
    assert_eq!(
        bus.wait_for_notification(),
        ("Built".into(), r#"&lt;a href="x"&gt;a&amp;b&lt;/a&gt;"#.into())
    );
}

#[test]
fn a_click_on_a_notification_shows_its_pane() {
    let (session, bus) = with_bus(r"printf '\033]2;sender\a\033]9;hello\a'; read");
    bus.wait_for_notification();
    session.press(&["ctrl+shift+t"]);
    session.wait_for_window("the second tab", |window| window["name"] != "sender");
    bus.connection
        .emit_signal(
            None::<&str>,
            NOTIFICATIONS_PATH,
            NOTIFICATIONS,
            "ActionInvoked",
            &(7_u32, "default"),
        )
        .unwrap();
    session.wait_for_window("the first tab", |window| window["name"] == "sender");
}

#[test]
fn without_a_bus_a_notification_is_shown_in_the_window() {
    let session = Session::script(r"printf '\033[?25l\033]9;hello\a'; read");
    session.wait_for_screen("a card", |screen| screen.pixel(screen.width - 40, 20) != BACKGROUND);
}

#[test]
fn the_scheme_follows_the_desktop() {
    let desktop = Desktop::new("");
    let bus = Bus::start(&desktop);
    let mut terminal = desktop.command(env!("CARGO_BIN_EXE_rushlight"));
    terminal.args(["--set", "colors.scheme=Nord", "--set", "colors.light_scheme=Solarized Light"]);
    let _terminal = Process::spawn(terminal.env("DBUS_SESSION_BUS_ADDRESS", &bus.address));
    desktop.wait_for_screen("the light scheme", |screen| screen.count(LIGHT) > 0);
    let change = ("org.freedesktop.appearance", "color-scheme", Value::U32(1));
    bus.connection
        .emit_signal(
            None::<&str>,
            PORTAL_PATH,
            "org.freedesktop.portal.Settings",
            "SettingChanged",
            &change,
        )
        .unwrap();
    desktop.wait_for_screen("the dark scheme", |screen| {
        screen.count(DARK) > 0 && screen.count(LIGHT) == 0
    });
}

#[test]
fn no_thread_is_started_for_the_bus_until_it_is_needed() {
    let (session, _bus) = with_bus("read");
    let threads = std::fs::read_dir(format!("/proc/{}/task", session.terminal.id())).unwrap();
    let names: Vec<_> = threads
        .map(|it| std::fs::read_to_string(it.unwrap().path().join("comm")).unwrap())
        .collect();
    assert!(!names.contains(&"desktop\n".into()), "{names:?}");
}

#[test]
fn the_thread_that_has_connected_to_the_bus_does_not_stay_to_wake_us() {
    let (session, bus) = with_bus(r"printf '\033]9;done\a'; read");
    bus.wait_for_notification();
    wait_until("the thread's end", || {
        let threads = std::fs::read_dir(format!("/proc/{}/task", session.terminal.id())).unwrap();
        let mut names = threads.flatten().flat_map(|it| std::fs::read(it.path().join("comm")));
        (!names.any(|name| name.starts_with(b"blocking"))).then_some(())
    });
}
