//! A headless sway, drawing in software, with a keyboard and a camera.

use std::ffi::OsString;
use std::fs::{self, File};
use std::os::unix::fs::chown;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use nix::sys::signal::Signal;
use nix::unistd::{User, geteuid};
use rushlight_backends::Size;
use serde_json::Value;
use tempfile::TempDir;

use super::process::Process;
use crate::support::{Image, end_sessions, require, wait_until};

/// Milliseconds that keep wtype, and so its keyboard, alive for any test.
const A_DAY: &str = "86400000";

pub struct Desktop {
    /// The keyboard, and a nested compositor if there is one.
    helpers: Vec<Process>,
    compositor: Option<Process>,
    environment: Vec<(&'static str, OsString)>,
    /// Every program's home, working and runtime directory.
    folder: TempDir,
}

impl Drop for Desktop {
    fn drop(&mut self) {
        end_sessions(self.folder.path());
    }
}

impl Desktop {
    /// Divides evenly at scales 1.5 and 2.
    pub const SIZE: Size = Size::new(1440, 1080);

    /// `settings` are further lines of sway's configuration.
    pub fn new(settings: &str) -> Self {
        Self::with_variables(settings, &[])
    }

    /// `variables` are for sway alone.
    pub fn with_variables(settings: &str, variables: &[(&str, &str)]) -> Self {
        for program in ["sway", "wtype", "grim"] {
            require(program, program);
        }
        let folder = tempfile::Builder::new().prefix("desktop-").tempdir().unwrap();
        let environment = vec![
            ("PATH", std::env::var_os("PATH").unwrap_or_default()),
            ("HOME", folder.path().into()),
            ("XDG_RUNTIME_DIR", folder.path().into()),
            // Under root the folder is sway's user's, and control sockets then go here.
            ("TMPDIR", folder.path().into()),
            ("LANG", "C.UTF-8".into()),
            ("SHELL", "/bin/sh".into()),
        ];
        let mut desktop = Self { helpers: Vec::new(), compositor: None, environment, folder };
        desktop.start_sway(settings, variables);
        desktop
    }

    /// As a crash would end it.
    pub fn kill_sway(&mut self) {
        let mut sway = self.compositor.take().expect("sway has started");
        sway.signal(Signal::SIGKILL);
        sway.wait_for_exit();
        self.helpers.clear();
        self.environment.retain(|(name, _)| !["WAYLAND_DISPLAY", "SWAYSOCK"].contains(name));
    }

    pub fn start_sway(&mut self, settings: &str, variables: &[(&str, &str)]) {
        let Size { width, height } = Self::SIZE;
        // A stall between a press and its release must not repeat the key.
        let configuration = format!(
            "output HEADLESS-1 resolution {width}x{height}\n\
             default_border none\ndefault_floating_border none\ninput * repeat_delay 600000\n\
             xwayland disable\nswaybg_command -\nswaynag_command -\n{settings}\n"
        );
        self.write("sway.conf", configuration);
        let mut sway = self.daemon();
        if geteuid().is_root() {
            // sway refuses to run as root.
            let nobody = User::from_name("nobody").unwrap().expect("a user called nobody");
            for path in ["", "sway.conf"] {
                chown(self.path(path), Some(nobody.uid.as_raw()), None).unwrap();
            }
            sway.args([format!("--reuid={}", nobody.uid), format!("--regid={}", nobody.gid)]);
            sway.arg("--clear-groups");
        }
        sway.args(["sway", "-c", "sway.conf"]).envs(variables.iter().copied());
        sway.envs([("WLR_BACKENDS", "headless"), ("WLR_RENDERER", "pixman")]);
        self.compositor = Some(Process::spawn(sway.env("WLR_LIBINPUT_NO_DEVICES", "1")));
        for (variable, prefix) in [("WAYLAND_DISPLAY", "wayland-"), ("SWAYSOCK", "sway-ipc.")] {
            let socket = self.wait_for_socket(prefix);
            self.environment.push((variable, socket.into()));
        }
        // Without a keyboard that stays, the seat loses the capability between two runs of
        // wtype, and clients miss the first keys of the next.
        self.helpers.push(self.hold_keys(&[]));
        wait_until("a keyboard", || self.query("get_inputs").get(0).map(drop));
    }

    /// Starts a weston, which decorates no windows, in a window of its own. Returns its socket.
    pub fn nest_weston(&mut self) -> PathBuf {
        require("weston", "weston");
        let look = "[shell]\npanel-position=none\nbackground-color=0xff808080\n\
                    animation=none\nstartup-animation=none\nclose-animation=none\n";
        self.write("weston.ini", look);
        self.sway("for_window [title=\"Weston\"] floating enable");
        let mut weston = self.daemon();
        weston.args(["weston", "--backend=wayland-backend.so", "--use-pixman"]);
        weston.args(["--width=1200", "--height=900"]);
        weston
            .args(["--socket=weston-0", "--idle-time=0", "--config"])
            .arg(self.path("weston.ini"));
        self.helpers.push(Process::spawn(&mut weston));
        self.wait_for_window("weston's window", |_| true);
        self.wait_for_socket("weston-0")
    }

    /// A socket's file appears a moment before it listens, so this waits for a connection.
    fn wait_for_socket(&self, prefix: &str) -> PathBuf {
        wait_until(&format!("a socket called {prefix}*"), || {
            let entries = fs::read_dir(self.path("")).unwrap().flatten();
            let named =
                entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
            named.map(|entry| entry.path()).find(|path| UnixStream::connect(path).is_ok())
        })
    }

    pub fn compositor(&self) -> &Process {
        self.compositor.as_ref().expect("sway has started")
    }

    pub fn connect(&self) -> UnixStream {
        UnixStream::connect(self.wait_for_socket("wayland-")).unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// Empty if there is no such file yet.
    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap_or_default()).into_owned()
    }

    /// A command on this desktop, whose output goes to the file `log`.
    pub fn command(&self, program: &str) -> Command {
        let log = || File::options().create(true).append(true).open(self.path("log")).unwrap();
        let mut command = Command::new(program);
        command.env_clear().envs(self.environment.iter().cloned()).current_dir(self.path(""));
        command.stdin(Stdio::null()).stdout(log()).stderr(log());
        command
    }

    /// A prefix for programs that would run on if the test were killed.
    fn daemon(&self) -> Command {
        require("setpriv", "util-linux");
        let mut command = self.command("setpriv");
        command.arg("--pdeathsig=KILL");
        command
    }

    /// Its output, or `None` if it fails.
    pub fn try_run(&self, program: &str, arguments: &[&str]) -> Option<Vec<u8>> {
        let output = self.command(program).args(arguments).stdout(Stdio::piped()).output().ok()?;
        output.status.success().then_some(output.stdout)
    }

    #[track_caller]
    fn run(&self, program: &str, arguments: &[&str]) -> Vec<u8> {
        let Some(output) = self.try_run(program, arguments) else {
            panic!("{program} {arguments:?} failed:\n{}", self.read("log"));
        };
        output
    }

    #[track_caller]
    pub fn sway(&self, command: &str) {
        self.run("swaymsg", &["--", command]);
    }

    fn query(&self, kind: &str) -> Value {
        serde_json::from_slice(&self.run("swaymsg", &["-t", kind])).unwrap()
    }

    /// Their nodes in sway's tree, the oldest first.
    pub fn windows(&self) -> Vec<Value> {
        let (mut nodes, mut windows) = (vec![self.query("get_tree")], Vec::new());
        while let Some(node) = nodes.pop() {
            let children = ["nodes", "floating_nodes"].map(|key| node[key].as_array());
            nodes.extend(children.into_iter().flatten().flatten().cloned());
            if node["pid"].is_number() {
                windows.push(node);
            }
        }
        windows.sort_by_key(|window| window["id"].as_u64());
        windows
    }

    /// Returns the newest such window's node in sway's tree.
    #[track_caller]
    pub fn wait_for_window(&self, what: &str, matches: impl Fn(&Value) -> bool) -> Value {
        wait_until(what, || self.windows().into_iter().rfind(&matches))
    }

    #[track_caller]
    pub fn wait_for_windows<const COUNT: usize>(&self) -> [Value; COUNT] {
        wait_until(&format!("{COUNT} windows"), || self.windows().try_into().ok())
    }

    pub fn type_text(&self, text: &str) {
        self.run("wtype", &["--", text]);
    }

    /// Presses chords such as `ctrl+shift+v` in turn. Each ends in the name of a keysym.
    pub fn press(&self, chords: &[&str]) {
        let mut arguments = Vec::new();
        for chord in chords {
            let mut modifiers: Vec<&str> = chord.split('+').collect();
            let key = modifiers.pop().expect("a key");
            arguments.extend(modifiers.iter().flat_map(|&modifier| ["-M", modifier]));
            arguments.extend(["-k", key]);
            arguments.extend(modifiers.iter().flat_map(|&modifier| ["-m", modifier]));
        }
        self.run("wtype", &arguments);
    }

    /// Runs wtype with these arguments, and keeps down what they leave down.
    pub fn hold_keys(&self, arguments: &[&str]) -> Process {
        Process::spawn(self.daemon().arg("wtype").args(arguments).args(["-s", A_DAY]))
    }

    /// In device pixels, without the pointer. `None` if sway has gone.
    pub fn try_screenshot(&self) -> Option<Image> {
        Some(Image::from_ppm(&self.try_run("grim", &["-t", "ppm", "-"])?))
    }

    #[track_caller]
    pub fn wait_for_screen(&self, what: &str, matches: impl Fn(&Image) -> bool) -> Image {
        wait_until(what, || self.try_screenshot().filter(&matches))
    }

    #[track_caller]
    pub fn wait_for_file(&self, name: &str, contents: &str) {
        let what = format!("the file {name} to hold {:?}", contents.get(..200).unwrap_or(contents));
        wait_until(&what, || (self.read(name) == contents).then_some(()));
    }
}
