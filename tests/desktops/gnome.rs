//! GNOME Shell, which is mutter with the part that talks to IBus. It is driven by scripts.

use zbus::blocking::Connection;

use crate::login::{DISPLAY, Login};
use crate::support::{Image, require, wait_until};
use crate::{Compositor, Setup};

const SHELL: Option<&str> = Some("org.gnome.Shell");

pub struct Gnome {
    bus: Connection,
    login: Login,
    scale: u32,
}

impl Gnome {
    /// Runs JavaScript in the shell, and gives its value.
    fn evaluate(&self, script: &str) -> Option<serde_json::Value> {
        let reply = self.bus.call_method(SHELL, "/org/gnome/Shell", SHELL, "Eval", &script).ok()?;
        let (has_run, value): (bool, String) = reply.body().deserialize().ok()?;
        has_run.then(|| serde_json::from_str(&value).unwrap_or_default())
    }
}

impl Compositor for Gnome {
    fn start(Setup { scale, has_pinyin }: Setup) -> Self {
        require("gnome-shell", "gnome-shell");
        let mut login = Login::new();
        let source = if has_pinyin { "('ibus', 'libpinyin')" } else { "('xkb', 'us')" };
        let settings = format!(
            "[org/gnome/desktop/interface]\nscaling-factor=uint32 {scale}\nenable-animations=false\n\
             [org/gnome/desktop/input-sources]\nsources=[{source}]\n\
             [org/gnome/shell]\nwelcome-dialog-last-shown-version='999'\n"
        );
        login.write(".config/glib-2.0/settings/keyfile", &settings);
        let mut shell = login.command("gnome-shell");
        shell.args(["--headless", "--wayland", "--no-x11", "--unsafe-mode"]);
        shell.args(["--virtual-monitor", "1920x1200", "--wayland-display", DISPLAY]);
        login.start(&mut shell, DISPLAY);
        let gnome = Self { bus: login.connect(), login, scale };
        let is_true = |script| gnome.evaluate(script).filter(|value| *value == true);
        wait_until("the shell", || is_true("!Main.layoutManager._startingUp"));
        let keyboard = "globalThis.keys = imports.gi.Clutter.get_default_backend().get_default_seat()\
            .create_virtual_device(imports.gi.Clutter.InputDeviceType.KEYBOARD_DEVICE); 0";
        gnome.evaluate(keyboard).unwrap();
        wait_until("the overview to close", || {
            is_true("Main.overview.hide(); !Main.overview.visible")
        });
        gnome
    }

    fn login(&self) -> &Login {
        &self.login
    }

    fn set_key(&mut self, code: u32, is_down: bool) {
        self.evaluate(&format!("keys.notify_key(0, {code}, {})", u8::from(is_down))).unwrap();
    }

    fn screenshot(&self) -> Option<Image> {
        let (path, name) = (self.login.path("screen.png"), Some("org.gnome.Shell.Screenshot"));
        let arguments = (false, false, path.to_str()?);
        self.bus
            .call_method(name, "/org/gnome/Shell/Screenshot", name, "Screenshot", &arguments)
            .ok()?;
        Some(Image::from_png(&std::fs::read(path).ok()?))
    }

    fn set_clipboard(&self, text: &str) {
        self.evaluate(&format!("imports.gi.St.Clipboard.get_default().set_text(1, '{text}')"))
            .unwrap();
    }

    fn clipboard(&self) -> String {
        let script = "imports.gi.St.Clipboard.get_default()\
            .get_text(1, (_, text) => globalThis.copied = text); globalThis.copied ?? ''";
        self.evaluate(script).unwrap().as_str().unwrap_or_default().into()
    }

    fn frame_top(&self) -> Option<u32> {
        let top = self.evaluate("global.display.focus_window.get_frame_rect().y")?.as_u64()?;
        Some(top as u32 * self.scale)
    }
}
