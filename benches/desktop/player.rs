//! A terminal whose program shows files when told to.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use nix::sys::stat::Mode;
use nix::unistd::mkfifo;

use crate::rig::{Desktop, Process};
use crate::support::require;

/// Each file is followed by a question, whose answer shows that the terminal has caught up.
const SCRIPT: &str = r#"
stty -icanon -echo
caught_up() { printf '\033[6n'; read -r -d R; echo > done; }
caught_up
while read -r file < next; do
    if [ -z "$file" ]; then printf '\033[H\033[2J'; stty echo; caught_up; exec cat > /dev/null; fi
    cat "$file"; caught_up
done"#;

/// /proc counts time in hundredths of a second on every architecture.
const MILLISECONDS_PER_TICK: f64 = 10.0;

#[derive(Clone, Copy)]
pub enum Contender {
    Rushlight,
    Foot,
}

impl Contender {
    /// With DejaVu Sans Mono at 16 pixels and 10,000 lines of history. The program comes next.
    pub fn command(self, desktop: &Desktop) -> Command {
        let (program, arguments): (_, &[&str]) = match self {
            Self::Rushlight => (
                env!("CARGO_BIN_EXE_rushlight"),
                &["--font", "DejaVu Sans Mono/16", "--save-lines", "10000", "-e"],
            ),
            Self::Foot => {
                require("foot", "foot");
                ("foot", &["-f", "DejaVu Sans Mono:pixelsize=16", "-o", "scrollback.lines=10000"])
            }
        };
        let mut command = desktop.command(program);
        command.args(arguments);
        command
    }
}

pub struct Player<'a> {
    desktop: &'a Desktop,
    terminal: Process,
}

impl<'a> Player<'a> {
    /// Returns once the terminal has answered its program. A desktop takes one player.
    pub fn start(desktop: &'a Desktop, contender: Contender) -> Self {
        Self::of(desktop, contender.command(desktop))
    }

    /// The program to run comes next in `command`.
    pub fn of(desktop: &'a Desktop, mut command: Command) -> Self {
        for name in ["next", "done"] {
            mkfifo(&desktop.path(name), Mode::S_IRWXU).unwrap();
        }
        let terminal = Process::spawn(command.args(["bash", "-c", SCRIPT]));
        desktop.read("done");
        Self { desktop, terminal }
    }

    /// Returns the seconds that it took.
    pub fn show(&self, file: &Path) -> f64 {
        let start = Instant::now();
        self.desktop.write("next", format!("{}\n", file.display()));
        self.desktop.read("done");
        start.elapsed().as_secs_f64()
    }

    /// Clears the screen, and from then on only echoes what is typed.
    pub fn echo(&self) {
        self.show(Path::new(""));
    }

    /// The terminal's processor time outside the kernel.
    pub fn cpu_milliseconds(&self) -> f64 {
        let stat = status_file(&self.terminal, "stat");
        let ticks = stat.rsplit_once(')').and_then(|(_, rest)| rest.split_whitespace().nth(11));
        ticks.unwrap().parse::<f64>().unwrap() * MILLISECONDS_PER_TICK
    }

    pub fn resident_mebibytes(&self) -> f64 {
        resident_mebibytes(&self.terminal)
    }
}

pub fn resident_mebibytes(process: &Process) -> f64 {
    let status = status_file(process, "status");
    let size = status.split_once("VmRSS:").and_then(|(_, rest)| rest.split_whitespace().next());
    size.unwrap().parse::<f64>().unwrap() / 1024.0
}

fn status_file(process: &Process, name: &str) -> String {
    fs::read_to_string(format!("/proc/{}/{name}", process.id())).unwrap()
}

/// Types at a human pace.
pub fn type_slowly(desktop: &Desktop) {
    let arguments = ["-s", "200", "-d", "70", "packmyboxwithfivedozenliquorjugs"];
    desktop.try_run("wtype", &arguments).expect("wtype to work");
}
