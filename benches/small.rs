//! The size of the small build, and its memory on a panel of 480x320 under QEMU.

#[allow(dead_code, unused_imports)]
#[path = "../tests/console/rig/mod.rs"]
mod rig;
#[path = "../tests/support/mod.rs"]
mod support;
#[allow(dead_code)]
#[path = "desktop/table.rs"]
mod table;

use std::fs;
use std::path::Path;
use std::process::Command;

use rig::{Guest, Hardware, Terminal};
use table::{print_heading, print_row};

const FONTS: [(&str, &str); 2] = [
    ("Bitmap font", "--font /usr/share/consolefonts/Uni2-Terminus12x6.psf.gz/12"),
    ("Outline font, through fontconfig", "--set font.size=8"),
];

fn main() {
    println!("File: {:.2} MB\n", build() as f64 / 1e6);
    print_heading(&["Anonymous and shared MB", "After a command", "History full"]);
    let guest = &mut Guest::boot(Hardware::Panel);
    assert_eq!(guest.run("cat /sys/class/graphics/fb0/virtual_size"), "480,320\n");
    for (name, flags) in FONTS {
        let mut terminal = Terminal::start(guest, "PATH=/share/small:$PATH", flags);
        terminal.check_typing();
        let at_prompt = megabytes(&mut terminal);
        terminal.type_text("seq -f %050g 20000;clear;card;echo >flooded\n");
        terminal.wait_for_file("/tmp/flooded");
        terminal.wait_for_card();
        print_row(name, &[at_prompt, megabytes(&mut terminal)]);
        terminal.exit();
    }
}

/// Puts the program where the guest sees it, and returns its bytes.
fn build() -> u64 {
    assert!(
        Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/build-small"))
            .status()
            .unwrap()
            .success()
    );
    let share = Path::new(env!("CARGO_BIN_EXE_rushlight")).parent().unwrap();
    fs::create_dir_all(share.join("small")).unwrap();
    fs::copy(share.join("../small/rushlight"), share.join("small/rushlight")).unwrap()
}

fn megabytes(terminal: &mut Terminal) -> f64 {
    let kibibytes =
        terminal.inspect("awk '/^Rss(Anon|Shmem)/ { sum += $2 } END { print sum }' $P/status");
    kibibytes.trim().parse::<f64>().unwrap() * 1024.0 / 1e6
}
