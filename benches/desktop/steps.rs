//! The event loop's longest step under work that once stalled it.
//!
//! A client of the control socket asks for the cursor again and again. The loop answers between
//! two steps, so the longest wait for an answer is the longest step.

use std::fmt::Write as _;
use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::player::Player;
use crate::rig::{Desktop, Mouse};
use crate::support::wait_until;
use crate::table::{print_heading, print_row};
use crate::trace::Trace;
use crate::workloads::ALL;

const EXECUTABLE: &str = env!("CARGO_BIN_EXE_rushlight");
/// For the frames and the slices that follow the work itself.
const AFTERMATH: Duration = Duration::from_millis(1500);
/// The window's own pane gets files, and new ones only swallow their input.
const SINK: &str = "#!/bin/sh
stty raw -echo; [ ! -e flood ] || cat flood; echo >>opened
head -c 50000000 >/dev/null; echo >>fed; exec cat";

struct Case<'a> {
    desktop: &'a Desktop,
    player: Player<'a>,
    mouse: Mouse,
}

pub fn run() {
    print_heading(&["Work", "Longest step, ms", "Peak MiB", "MiB afterwards"]);
    let cases: [fn(&mut Case); 10] = [
        hover,
        crops,
        scrollbar,
        paste,
        select_all,
        new_glyphs,
        closed_tabs,
        rectangles,
        repeats,
        screenshot,
    ];
    for case in cases {
        let desktop = Desktop::new(&format!("output HEADLESS-1 resolution {}", Trace::FULL_HD));
        let mouse = Mouse::new(&desktop);
        desktop.write("sink.txt", SINK);
        desktop.try_run("install", &["sink.txt", "sink"]).unwrap();
        let mut command = desktop.command(EXECUTABLE);
        command.args([
            "--font",
            "DejaVu Sans Mono/16",
            "--save-lines",
            "1000000",
            "--socket",
            "socket",
        ]);
        command.arg("--set").arg(format!("shell.program={}", desktop.path("sink").display()));
        command.args(["--set", "shell.confirm_close=false", "--set", "keys.f5=select-all", "-e"]);
        case(&mut Case { player: Player::of(&desktop, command), desktop: &desktop, mouse });
    }
}

impl Case<'_> {
    fn show(&self, output: impl AsRef<[u8]>) {
        self.desktop.write("output", output);
        self.player.show(&self.desktop.path("output"));
    }

    fn ctl(&self, arguments: &[&str]) {
        let arguments = [&["ctl", "--socket", "socket"], arguments].concat();
        self.desktop.try_run(EXECUTABLE, &arguments).expect("ctl to succeed");
    }

    fn open_tabs(&self, count: usize) {
        (0..count).for_each(|_| self.ctl(&["action", "new-tab"]));
        self.desktop.wait_for_file("opened", &"\n".repeat(count));
    }

    fn measure_output(&mut self, name: &str, output: impl AsRef<[u8]>) {
        self.desktop.write("output", output);
        self.measure(name, |case| _ = case.player.show(&case.desktop.path("output")));
    }

    fn measure(&mut self, name: &str, work: impl FnOnce(&mut Self)) {
        sleep(AFTERMATH);
        let (socket, is_done) = (self.desktop.path("socket"), AtomicBool::new(false));
        let longest = thread::scope(|scope| {
            let probe = scope.spawn(|| longest_wait(&socket, &is_done));
            work(self);
            sleep(AFTERMATH);
            is_done.store(true, Ordering::Relaxed);
            probe.join().unwrap().as_secs_f64() * 1000.0
        });
        sleep(AFTERMATH);
        print_row(name, &[longest, self.player.peak_mebibytes(), self.player.resident_mebibytes()]);
    }
}

fn longest_wait(socket: &Path, is_done: &AtomicBool) -> Duration {
    let mut longest = Duration::ZERO;
    let mut next = UnixStream::connect(socket).unwrap();
    while !is_done.load(Ordering::Relaxed) {
        // The next connection is accepted meanwhile, so that an answer takes just one turn.
        let mut stream = std::mem::replace(&mut next, UnixStream::connect(socket).unwrap());
        let start = Instant::now();
        stream.write_all(b"{\"cursor\":{}}\n").unwrap();
        stream.read_exact(&mut [0]).unwrap();
        longest = longest.max(start.elapsed());
        sleep(Duration::from_millis(1));
    }
    longest
}

fn hover(case: &mut Case) {
    case.show("=/_".repeat(10_000));
    case.measure("200 motions over a line of 10,000 `=/_`", |case| {
        for step in 0..200 {
            case.mouse.move_to((100 + step * 5, 500));
            sleep(Duration::from_millis(1));
        }
    });
}

fn crops(case: &mut Case) {
    crate::pictures::make_photo(case.desktop, "photo.png", "4000x4000");
    let data = BASE64_STANDARD.encode(std::fs::read(case.desktop.path("photo.png")).unwrap());
    let mut output = "\x1b_Ga=t,f=100,i=1,q=2,m=1;\x1b\\".to_owned();
    for chunk in data.as_bytes().chunks(4096) {
        write!(output, "\x1b_Gm=1;{}\x1b\\", str::from_utf8(chunk).unwrap()).unwrap();
    }
    case.show(output + "\x1b_Gm=0;\x1b\\");
    let crop = |index: usize| {
        let (row, column) = (1 + index / 19 * 5 % 50, 1 + index % 19 * 10);
        format!(
            "\x1b[{row};{column}H\x1b_Ga=p,i=1,q=2,x={index},y={index},w=3700,h=3700,c=10,r=5\x1b\\"
        )
    };
    case.measure_output("200 crops of a 4000x4000 picture", (0..200).map(crop).collect::<String>());
}

fn scrollbar(case: &mut Case) {
    case.ctl(&["action", "set:scrollbar.style=motif"]);
    case.show(ALL[0].lines(1_000_000));
    let toggles = "\x1b[?30l\x1b[?30h\x1b]6;11;0\x07\x1b]6;11;1\x07".repeat(50);
    case.measure_output("200 escapes for the scrollbar, at 1,000,000 lines", toggles);
}

fn paste(case: &mut Case) {
    case.open_tabs(20);
    case.ctl(&["action", "-p", "1", "close-pane"]);
    case.ctl(&["action", "group-all"]);
    case.desktop.write("text", "0123456789".repeat(5_000_000));
    let _owner = crate::rig::Process::spawn(
        case.desktop.command("sh").args(["-c", "exec wl-copy -f <text"]),
    );
    sleep(AFTERMATH);
    case.measure("A paste of 50 MB to 20 panes", |case| {
        case.desktop.press(&["ctrl+shift+v"]);
        case.desktop.wait_for_file("fed", &"\n".repeat(20));
    });
}

fn select_all(case: &mut Case) {
    case.show(ALL[0].lines(1_000_000));
    case.measure("Selecting and copying 1,000,000 lines", |case| {
        // Keys, since the socket holds other requests back until an action is complete.
        case.desktop.press(&["F5", "ctrl+shift+c"]);
        wait_until("the text", || case.desktop.try_run("wl-paste", &["-l"]));
    });
}

fn new_glyphs(case: &mut Case) {
    case.measure_output(
        "20,000 different CJK characters",
        ('\u{4e00}'..).take(20_000).collect::<String>(),
    );
}

fn closed_tabs(case: &mut Case) {
    case.desktop.write("flood", ALL[0].lines(300_000));
    case.open_tabs(10);
    case.measure("Closing 10 tabs of 300,000 lines", |case| {
        (0..10).for_each(|_| case.ctl(&["action", "close-pane"]));
    });
}

fn rectangles(case: &mut Case) {
    case.show(ALL[0].lines(10_000));
    case.ctl(&["action", "select-all"]);
    case.measure_output(
        "10,000 DECCARA under a selection",
        "\x1b[;;;;1$r\x1b[;;;;0$r".repeat(5000),
    );
}

fn repeats(case: &mut Case) {
    let output = format!("\x1b[?69h\x1b[1;2sx{}", "\x1b[65535b".repeat(1000));
    case.measure_output("1,000 REP of 65,535 in two columns", output);
}

fn screenshot(case: &mut Case) {
    case.show(ALL[0].lines(100));
    case.measure("A screenshot", |case| case.ctl(&["screenshot", "shot.png"]));
}
