//! KWin, with fcitx5 as its input method.

use std::io::Read;
use std::os::unix::net::UnixStream;

use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::{Connection, Dispatch, EventQueue, QueueHandle, delegate_noop};
use wayland_protocols_plasma::fake_input::client::org_kde_kwin_fake_input::OrgKdeKwinFakeInput;
use zbus::zvariant::{Fd, OwnedValue, Value};

use crate::login::{DISPLAY, Login};
use crate::support::{Image, require};
use crate::{Compositor, Setup};

type Table<T> = std::collections::HashMap<String, T>;

const PINYIN_PROFILE: &str = "[Groups/0]\nName=Default\nDefault Layout=us\nDefaultIM=pinyin\n\
    [Groups/0/Items/0]\nName=keyboard-us\n[Groups/0/Items/1]\nName=pinyin\n[GroupOrder]\n0=Default\n";

pub struct Kde {
    input: OrgKdeKwinFakeInput,
    events: EventQueue<Deaf>,
    bus: zbus::blocking::Connection,
    login: Login,
}

struct Deaf;

delegate_noop!(Deaf: OrgKdeKwinFakeInput);

impl Dispatch<WlRegistry, GlobalListContents> for Deaf {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}

impl Compositor for Kde {
    fn start(Setup { scale, has_pinyin }: Setup) -> Self {
        require("kwin_wayland", "kwin-wayland");
        let mut login = Login::new();
        // The installed file asks for a capability that containers withhold. A copy asks for none.
        std::fs::copy("/usr/bin/kwin_wayland", login.path("kwin_wayland")).unwrap();
        let mut kwin = login.command(login.path("kwin_wayland"));
        kwin.args([
            "--virtual",
            "--no-lockscreen",
            "--socket",
            DISPLAY,
            "--scale",
            &scale.to_string(),
        ]);
        kwin.args(["--width", "1280", "--height", "800"]);
        kwin.envs(
            ["WAYLAND", "SCREENSHOT"].map(|it| (format!("KWIN_{it}_NO_PERMISSION_CHECKS"), "1")),
        );
        if has_pinyin {
            login.write(".config/fcitx5/profile", PINYIN_PROFILE);
            login.write(".config/fcitx5/config", "[Behavior]\nActiveByDefault=True\n");
            kwin.args(["--inputmethod", "fcitx5 --disable=cloudpinyin"]);
        }
        login.start(&mut kwin, DISPLAY);
        let socket = UnixStream::connect(login.path(DISPLAY)).unwrap();
        let (globals, events) =
            registry_queue_init(&Connection::from_socket(socket).unwrap()).unwrap();
        let input: OrgKdeKwinFakeInput = globals.bind(&events.handle(), 4..=4, ()).unwrap();
        input.authenticate("tests".into(), "typing".into());
        Self { input, events, bus: login.connect(), login }
    }

    fn login(&self) -> &Login {
        &self.login
    }

    fn set_key(&mut self, code: u32, is_down: bool) {
        self.input.keyboard_key(code, is_down.into());
        self.events.roundtrip(&mut Deaf).unwrap();
    }

    fn screenshot(&self) -> Option<Image> {
        let (mut reader, writer) = std::io::pipe().ok()?;
        let name = Some("org.kde.KWin.ScreenShot2");
        let options = Table::from([("native-resolution".into(), Value::from(true))]);
        let arguments = (options, Fd::from(std::os::fd::OwnedFd::from(writer)));
        let path = "/org/kde/KWin/ScreenShot2";
        let reply =
            self.bus.call_method(name, path, name, "CaptureActiveScreen", &arguments).ok()?;
        let facts: Table<OwnedValue> = reply.body().deserialize().ok()?;
        let [width, height] = ["width", "height"].map(|key| u32::try_from(&facts[key]).unwrap());
        let mut bytes = vec![0; (width * height * 4) as usize];
        reader.read_exact(&mut bytes).ok()?;
        let pixels =
            bytes.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it) & 0xff_ffff).collect();
        Some(Image { width, height, pixels })
    }

    fn set_clipboard(&self, text: &str) {
        assert!(self.login.command("wl-copy").arg(text).status().unwrap().success());
    }

    fn clipboard(&self) -> String {
        self.login.run("wl-paste", &["-n"]).unwrap_or_default()
    }

    /// The desktop is black.
    fn frame_top(&self) -> Option<u32> {
        let screen = self.screenshot()?;
        Some(screen.pixels.iter().position(|&pixel| pixel != 0)? as u32 / screen.width)
    }
}
