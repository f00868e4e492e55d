//! A window with media files, a silent sound device and a web server of its own.

use std::io::ErrorKind;
use std::net::TcpListener;
use std::ops::{Deref, DerefMut};
use std::path::PathBuf;
use std::process::Command;

use rushlight::ui::{Effect, SettingsRequest};
use rushlight_backends::Rect;

use tempfile::TempDir;

use crate::harness::{Point, Window};
use crate::samples::{RED, find, find_quarters, quarters};
use crate::support::{require, serve_file};

/// Its folder holds `a.png`, of 40 by 20 pixels, and `b.png`, of 20 by 60.
pub struct Stage {
    window: Window,
    folder: TempDir,
    server: TcpListener,
}

impl Stage {
    pub fn new(overrides: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        quarters(40, 20).save(folder.path().join("a.png"));
        quarters(20, 60).save(folder.path().join("b.png"));
        std::fs::write(folder.path().join("alsa.conf"), "pcm.default { type null }").unwrap();
        let environment = vec![
            ("ALSA_CONFIG_PATH".into(), folder.path().join("alsa.conf").into()),
            ("PULSE_SERVER".into(), format!("unix:{}/none", folder.path().display()).into()),
            ("XDG_CACHE_HOME".into(), folder.path().into()),
            ("no_proxy".into(), "*".into()),
        ];
        let mut window =
            Window::with_media(&[&["background.shade=0"], overrides].concat(), environment);
        window.print(0, "\x1b[?25l");
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        server.set_nonblocking(true).unwrap();
        Self { window, folder, server }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A tone, with a red picture unless the name is that of a sound file.
    pub fn record(&self, name: &str, seconds: f32) {
        require("ffmpeg", "ffmpeg");
        let picture = if name.ends_with(".wav") { "" } else { "-f lavfi -i color=red:s=64x36:r=5" };
        let words = format!("-nostdin -v error -f lavfi -i sine=r=8000 {picture} -t {seconds}");
        let status =
            Command::new("ffmpeg").args(words.split_whitespace()).arg(self.path(name)).status();
        assert!(status.unwrap().success());
    }

    /// The first pane's program sends one of Terminology's commands, with a file of ours.
    pub fn send_file(&mut self, command: &str, name: &str) {
        let path = self.path(name);
        self.send(&format!("{command}{}", path.display()));
    }

    pub fn send(&mut self, command: &str) {
        self.print(0, &format!("\x1b}}{command}\0"));
    }

    pub fn url(&self) -> String {
        require("curl", "curl");
        format!("http://{}/a.png", self.server.local_addr().unwrap())
    }

    /// A download that had been started would keep the pictures from settling.
    #[track_caller]
    pub fn assert_no_connection(&mut self) {
        assert!(!self.ui.watch_pictures() && !self.ui.session().store().is_loading());
        assert_eq!(self.server.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
    }

    /// Answers one request with `a.png`.
    pub fn serve(&self) {
        serve_file(&self.server, &self.path("a.png"));
    }

    #[track_caller]
    pub fn picture(&mut self) -> Rect {
        find_quarters(&self.screenshot_with_pictures())
    }

    pub fn has_picture(&mut self) -> bool {
        find(&self.screenshot_with_pictures(), RED).is_some()
    }

    #[track_caller]
    pub fn wait_for_label(&mut self, text: &str) {
        self.serve_media_until(text, |window| window.shows(text));
    }

    /// Applies the settings that were asked for, and returns each saved one as `key=value`.
    pub fn saved(&mut self) -> Vec<String> {
        let mut saved = Vec::new();
        for effect in std::mem::take(&mut self.effects) {
            if let Effect::Settings(SettingsRequest::Apply { settings, keep, .. }) = effect {
                saved
                    .extend(keep.iter().map(|key| format!("{key}={}", settings.get(key).unwrap())));
                let scheme = settings.scheme().unwrap();
                self.ui.configure(*settings, scheme);
            }
        }
        saved
    }
}

pub fn middle(area: Rect) -> Point {
    (f64::from(area.x + area.width / 2), f64::from(area.y + area.height / 2))
}

impl Deref for Stage {
    type Target = Window;

    fn deref(&self) -> &Window {
        &self.window
    }
}

impl DerefMut for Stage {
    fn deref_mut(&mut self) -> &mut Window {
        &mut self.window
    }
}
