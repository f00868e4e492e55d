//! A terminal whose program shows files when told to.

use std::fs::{self, DirEntry, File};
use std::io::Read;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::stat::Mode;
use nix::unistd::mkfifo;

use crate::rig::{Desktop, Process};
use crate::support::{end_sessions, patience, require};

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
    Alacritty,
    Kitty,
    Terminology,
}

impl Contender {
    pub fn name(self) -> &'static str {
        ["Rushlight", "foot", "Alacritty", "kitty", "Terminology"][self as usize]
    }

    /// With DejaVu Sans Mono at 16 pixels and 10,000 lines of history. The program comes next.
    pub fn command(self, desktop: &Desktop) -> Command {
        let (program, arguments): (_, &[&str]) = match self {
            Self::Rushlight => (
                env!("CARGO_BIN_EXE_rushlight"),
                &["--font", "DejaVu Sans Mono/16", "--save-lines", "10000", "-e"],
            ),
            Self::Foot => {
                ("foot", &["-f", "DejaVu Sans Mono:pixelsize=16", "-o", "scrollback.lines=10000"])
            }
            Self::Alacritty => (
                "alacritty",
                &["-o", "font.normal.family=DejaVu Sans Mono", "-o", "font.size=12", "-e"],
            ),
            Self::Kitty => (
                "kitty",
                &[
                    "--override=font_family=DejaVu Sans Mono",
                    "--override=font_size=12",
                    "--override=scrollback_lines=10000",
                    "--override=cursor_blink_interval=0",
                ],
            ),
            Self::Terminology => {
                ("terminology", &["--no-wizard=true", "-f", "DejaVu Sans Mono/16", "-e"])
            }
        };
        require(program, program);
        let mut command = desktop.command(program);
        command
            .args(arguments)
            .envs(matches!(self, Self::Terminology).then_some(("ELM_DISPLAY", "wl")));
        command
    }
}

pub struct Player<'a> {
    desktop: &'a Desktop,
    terminal: Process,
    done: File,
}

impl<'a> Player<'a> {
    /// Returns once the terminal has answered its program. A desktop takes one at a time.
    pub fn start(desktop: &'a Desktop, contender: Contender) -> Self {
        Self::of(desktop, contender.command(desktop))
    }

    /// The program to run comes next in `command`.
    pub fn of(desktop: &'a Desktop, mut command: Command) -> Self {
        for name in ["next", "done"] {
            _ = fs::remove_file(desktop.path(name));
            mkfifo(&desktop.path(name), Mode::S_IRWXU).unwrap();
        }
        // Open for writing too, so that neither opening nor a writer's end ends a wait.
        let done = File::options().read(true).write(true).open(desktop.path("done")).unwrap();
        let terminal = Process::spawn(command.args(["bash", "-c", SCRIPT]));
        let player = Self { desktop, terminal, done };
        player.wait_until_caught_up();
        player
    }

    fn wait_until_caught_up(&self) {
        let mut done = [PollFd::new(self.done.as_fd(), PollFlags::POLLIN)];
        if poll(&mut done, PollTimeout::try_from(patience()).unwrap()).unwrap() == 0 {
            let log = self.desktop.read("log");
            let said: Vec<_> = log.lines().filter(|line| !line.starts_with('[')).collect();
            panic!("the terminal did not answer in {:?}:\n{}", patience(), said.join("\n"));
        }
        (&self.done).read_exact(&mut [0]).unwrap();
    }

    /// Returns the seconds that it took.
    pub fn show(&self, file: &Path) -> f64 {
        let start = Instant::now();
        self.desktop.write("next", format!("{}\n", file.display()));
        self.wait_until_caught_up();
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

    pub fn keeper_kibibytes(&self) -> f64 {
        keeper_kibibytes(&self.terminal)
    }

    /// The processor time of all its threads and its keeper, in the kernel too.
    pub fn busy_milliseconds(&self) -> f64 {
        let pids = keepers(&self.terminal).into_iter().chain([self.terminal.id().to_string()]);
        let threads =
            pids.flat_map(|pid| fs::read_dir(format!("/proc/{pid}/task")).unwrap().flatten());
        let nanoseconds = |thread: DirEntry| {
            figure(&fs::read_to_string(thread.path().join("schedstat")).unwrap(), "")
        };
        threads.map(nanoseconds).sum::<f64>() / 1e6
    }

    pub fn peak_mebibytes(&self) -> f64 {
        figure(&status_file(&self.terminal, "status"), "VmHWM:") / 1024.0
    }

    /// How often any of its threads has gone to sleep.
    pub fn wake_ups(&self) -> f64 {
        let threads = fs::read_dir(format!("/proc/{}/task", self.terminal.id())).unwrap();
        let status = |thread: DirEntry| fs::read_to_string(thread.path().join("status")).unwrap();
        threads.flatten().map(|thread| figure(&status(thread), "\nvoluntary_ctxt_switches:")).sum()
    }
}

impl Drop for Player<'_> {
    fn drop(&mut self) {
        end_sessions(&self.desktop.path(""));
    }
}

fn keepers(process: &Process) -> Vec<String> {
    let children = status_file(process, &format!("task/{}/children", process.id()));
    let is_keeper = |pid: &&str| {
        fs::read_link(format!("/proc/{pid}/exe")).is_ok_and(|it| it.ends_with("rushlight-keeper"))
    };
    children.split_whitespace().filter(is_keeper).map(String::from).collect()
}

fn keeper_kibibytes(process: &Process) -> f64 {
    let status = |pid: String| fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    keepers(process).into_iter().map(|pid| figure(&status(pid), "RssAnon:")).sum()
}

/// The part of the journals and their pictures that no mapping shows.
fn unmapped_kibibytes(process: &Process) -> f64 {
    let is_kept = |name: &str| {
        name.contains("memfd:rushlight-journal") || name.contains("memfd:rushlight-pictures")
    };
    let fds =
        fs::read_dir(format!("/proc/{}/fd", process.id())).unwrap().flatten().map(|fd| fd.path());
    let kept = fds.filter(|fd| fs::read_link(fd).is_ok_and(|it| is_kept(&it.to_string_lossy())));
    let all: u64 = kept.map(|fd| fd.metadata().unwrap().blocks() / 2).sum();
    let mappings = status_file(process, "smaps");
    let mapped: f64 =
        mappings.split("memfd:rushlight-journal").skip(1).map(|it| figure(it, "Rss:")).sum();
    all as f64 - mapped
}

/// Anonymous and shared memory, with that of any keeper. Pages of files are left out, since the kernel can drop them.
pub fn resident_mebibytes(process: &Process) -> f64 {
    let status = status_file(process, "status");
    let own = figure(&status, "RssAnon:") + figure(&status, "RssShmem:");
    (own + unmapped_kibibytes(process) + keeper_kibibytes(process)) / 1024.0
}

fn figure(status: &str, label: &str) -> f64 {
    status.split_once(label).unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
}

fn status_file(process: &Process, name: &str) -> String {
    fs::read_to_string(format!("/proc/{}/{name}", process.id())).unwrap()
}

/// Types at a human pace.
pub fn type_slowly(desktop: &Desktop) {
    let arguments = ["-s", "200", "-d", "70", "packmyboxwithfivedozenliquorjugs"];
    desktop.try_run("wtype", &arguments).expect("wtype to work");
}
