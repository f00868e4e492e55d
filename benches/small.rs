//! The size of the small build, and its memory on a panel of 480x320 under QEMU.

#[allow(dead_code, unused_imports)]
#[path = "../tests/console/rig/mod.rs"]
mod rig;
#[path = "../tests/support/mod.rs"]
mod support;

use std::fs;
use std::path::Path;
use std::process::Command;

use rig::{Guest, Hardware, Terminal};

const BUILD: &str = "build -p rushlight --profile small --no-default-features --features fbdev";
const MOST_FILE_MEGABYTES: f64 = 6.0;
const MOST_RESIDENT_MEGABYTES: f64 = 8.0;

fn main() {
    let file = build() as f64 / 1e6;
    println!("File: {file:.2} MB");

    let guest = &mut Guest::boot_with(Hardware::Virtio, "video=480x320");
    let mut terminal = Terminal::start(guest, "PATH=/share/small:$PATH", "--set font.size=8");
    assert_eq!(terminal.run("cat /sys/class/graphics/fb0/virtual_size"), "480,320\n");
    report_memory(&mut terminal, "At the prompt");
    terminal.type_text("seq -f %050g 20000;clear;card;echo >flooded\n");
    terminal.wait_for_file("/tmp/flooded");
    terminal.wait_for_card();
    let resident = report_memory(&mut terminal, "With the history full");
    terminal.save_screenshot("small");
    assert!(file < MOST_FILE_MEGABYTES && resident < MOST_RESIDENT_MEGABYTES, "it is too large");
}

/// Puts the program where the guest sees it, and returns its bytes.
fn build() -> u64 {
    assert!(Command::new(env!("CARGO")).args(BUILD.split(' ')).status().unwrap().success());
    let share = Path::new(env!("CARGO_BIN_EXE_rushlight")).parent().unwrap();
    fs::create_dir_all(share.join("small")).unwrap();
    fs::copy(share.join("../small/rushlight"), share.join("small/rushlight")).unwrap()
}

/// Returns the resident megabytes.
fn report_memory(terminal: &mut Terminal, when: &str) -> f64 {
    let status = terminal.run("cat /proc/$(cat /tmp/pid)/status");
    let [resident, own] = ["VmRSS:", "RssAnon:"].map(|name| {
        let mut words = status.split_whitespace().skip_while(|word| *word != name);
        words.nth(1).unwrap().parse::<f64>().unwrap() * 1024.0 / 1e6
    });
    println!("{when}: {resident:.2} MB resident, of which {own:.2} MB anonymous");
    resident
}
