//! Rushlight, running a script on a desktop.

use std::ops::Deref;
use std::path::Path;
use std::process::Command;
use std::thread;

use rushlight_backends::Rect;

use super::Desktop;
use super::process::Process;
use crate::support::wait_until;

pub const BACKGROUND: u32 = 0x10_20_30;
pub const RED: u32 = 0xfe_01_02;
pub const GREEN: u32 = 0x01_fe_02;

/// For `printf`: one blank cell of this colour.
pub fn block(colour: u32) -> String {
    let [_, red, green, blue] = colour.to_be_bytes();
    format!(r"\033[48;2;{red};{green};{blue}m \033[m")
}

/// The terminal with a plain look, up to but without `-e`.
pub fn rushlight(desktop: &Desktop) -> Command {
    let mut command = desktop.command(env!("CARGO_BIN_EXE_rushlight"));
    desktop.write("empty.toml", "");
    command.args(["--config", "empty.toml"]);
    let background = format!("colors.background=#{BACKGROUND:06x}");
    for setting in [&background, "window.margin=0", "cursor.blink=false", "bell.visual=false"] {
        command.args(["--set", setting]);
    }
    command
}

pub struct Session {
    pub terminal: Process,
    pub desktop: Desktop,
}

impl Session {
    /// Runs a bash script, and returns once the terminal is on the screen. The script may call
    /// `sync`, which waits until the terminal has taken in all output so far.
    pub fn start(desktop: Desktop, mut terminal: Command, script: &str) -> Self {
        let script = format!("sync() {{ IFS= read -rs -d R -p $'\\033[6n'; }}\n{script}");
        let terminal = Process::spawn(terminal.args(["-e", "bash", "-c", &script]));
        let session = Self { terminal, desktop };
        session.wait_for_screen("the terminal", |screen| screen.count(BACKGROUND) > 0);
        session
    }

    pub fn script(script: &str) -> Self {
        Self::script_on(Desktop::new(""), script)
    }

    pub fn script_on(desktop: Desktop, script: &str) -> Self {
        let terminal = rushlight(&desktop);
        Self::start(desktop, terminal, script)
    }

    /// An interactive bash, at its first prompt. Each prompt adds a dot to the file `prompts`.
    pub fn shell() -> Self {
        let session =
            Self::script("PS1='$ ' PROMPT_COMMAND='printf . >> prompts' exec bash --norc");
        session.wait_for_prompts(1);
        session
    }

    #[track_caller]
    pub fn wait_for_prompts(&self, count: usize) {
        self.wait_for_file("prompts", &".".repeat(count));
    }

    /// Prints `output` through `printf`, and then copies all input to a file, byte for byte.
    pub fn recording(desktop: Desktop, output: &str) -> Self {
        let script = format!("stty raw -echo; printf '{output}'; sync; exec cat > input");
        let session = Self::script_on(desktop, &script);
        wait_until("the recording to start", || session.path("input").exists().then_some(()));
        session
    }

    /// `expected` is all that a recording has received.
    #[track_caller]
    pub fn wait_for_input(&self, expected: &str) {
        self.wait_for_file("input", expected);
    }

    /// Where the colour is, once it is on the screen.
    #[track_caller]
    pub fn find(&self, colour: u32) -> Rect {
        let what = format!("#{colour:06x} on the screen");
        wait_until(&what, || self.try_screenshot()?.bounding_box(colour))
    }

    #[track_caller]
    pub fn middle_of(&self, colour: u32) -> (u32, u32) {
        let area = self.find(colour);
        (area.x + area.width / 2, area.y + area.height / 2)
    }

    #[track_caller]
    pub fn wait_until_gone(&self, colour: u32) {
        let what = format!("#{colour:06x} to leave the screen");
        self.wait_for_screen(&what, |screen| screen.count(colour) == 0);
    }
}

impl Deref for Session {
    type Target = Desktop;

    fn deref(&self) -> &Desktop {
        &self.desktop
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if thread::panicking() {
            let input: String = self.read("input").chars().take(400).collect();
            eprintln!("recorded input: {input:?}\nlog:\n{}", self.read("log"));
            // A test may have left the compositor stopped.
            self.compositor().signal(nix::sys::signal::Signal::SIGCONT);
            if let Some(screen) = self.try_screenshot() {
                let test = thread::current().name().unwrap_or("test").replace("::", "-");
                let name = format!("wayland/{test}.png");
                screen.save(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
            }
        }
    }
}
