//! `cat` on the console of an emulated machine, beside kmscon on DRM and fbterm on fbdev.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::qemu::{Guest, Hardware, VT};
use crate::support::require;
use crate::table::{least, print_heading, print_row};
use crate::workloads::ALL;

const ROUNDS: usize = 4;
const WORKLOAD_BYTES: usize = 2_000_000;
const OURS: &str = "rushlight --font 'DejaVu Sans Mono/16' -e";
/// What the emulated kernel and the parser take between them.
const UNDRAWN: &str = "rushlight --backend headless -g 101x40 -e";
const KMSCON: &str = "--drm --no-hwaccel --font-name 'DejaVu Sans Mono' --vt $(tty) --login";
const FBTERM: &str = "fbterm --font-names='DejaVu Sans Mono' --font-size=16 --";
/// The time of each file runs until the terminal has answered the question that follows it.
const SCRIPT: &str = r#"
stty -icanon -echo
caught_up() { printf '\033[6n'; read -r -d R; }
for file in 0 1; do
    head -c 20000 /tmp/$file; caught_up; start=$EPOCHREALTIME
    cat /tmp/$file; caught_up; times="$times $start $EPOCHREALTIME"
done
echo $times >/tmp/times"#;

pub fn run() {
    let workloads = [&ALL[0], &ALL[3]];
    let shared = Path::new(env!("CARGO_BIN_EXE_rushlight")).with_file_name("console-race");
    fs::create_dir_all(&shared).unwrap();
    fs::write(shared.join("script"), SCRIPT).unwrap();
    for (index, workload) in workloads.iter().enumerate() {
        fs::write(shared.join(index.to_string()), workload.generate(WORKLOAD_BYTES)).unwrap();
    }
    print_heading(&["2 MB, in ms", "Rushlight", "The peer", "Without drawing"]);
    let peers = [
        (Hardware::Bochs, "kmscon", kmscon(&shared)),
        (Hardware::Vesa(32), "fbterm", FBTERM.to_owned()),
    ];
    for (hardware, peer, command) in peers {
        require(peer, peer);
        let guest = &mut Guest::boot(hardware);
        guest.run("cp -r /share/console-race/* /tmp");
        guest.run("[ ! -d /tmp/kmscon.d ] || mount --bind /tmp/kmscon.d/modules /usr/lib/*/kmscon");
        let commands =
            [(OURS.to_owned(), "rushlight"), (command, peer), (UNDRAWN.to_owned(), "rushlight")];
        let rounds: Vec<_> = (0..ROUNDS)
            .map(|_| commands.each_ref().map(|(command, name)| time(guest, command, name)))
            .collect();
        for (index, workload) in workloads.iter().enumerate() {
            let best = |who: usize| least(rounds.iter().map(|round| round[who][index]).collect());
            print_row(&format!("{}, beside {peer}", workload.name), &[best(0), best(1), best(2)]);
        }
    }
}

/// The command for the kmscon that `scripts/fetch-peers` has put in `PATH`, or else the installed one.
fn kmscon(shared: &Path) -> String {
    _ = fs::remove_dir_all(shared.join("kmscon.d"));
    let folders = std::env::var_os("PATH").unwrap();
    let mut folders = std::env::split_paths(&folders).map(|folder| folder.join("kmscon.d"));
    let Some(folder) = folders.find(|folder| folder.is_dir()) else {
        return format!("kmscon {KMSCON} --font-size 12 --");
    };
    assert!(Command::new("cp").arg("-r").arg(folder).arg(shared).status().unwrap().success());
    // Version 10 takes the height of a cell, and not points.
    format!("/tmp/kmscon.d/kmscon {KMSCON} --font-size 19 --")
}

fn time(guest: &mut Guest, command: &str, name: &str) -> Vec<f64> {
    guest.run("rm -f /tmp/times");
    guest.start_on_vt(VT, &format!("{command} /bin/bash /tmp/script"));
    let times = guest.wait_for_file("/tmp/times");
    // kmscon would start the script again.
    guest.wait_for(&format!("! kill $(pidof {name})"));
    let times: Vec<f64> = times.split_whitespace().map(|time| time.parse().unwrap()).collect();
    times.chunks(2).map(|pair| (pair[1] - pair[0]) * 1000.0).collect()
}
