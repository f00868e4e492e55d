//! Our programs against Debian's, from start to exit on a pty with scripted answers.

// The tests use the rest.
#![allow(dead_code)]

#[path = "../tests/tools/pictures.rs"]
mod pictures;
#[path = "../tests/tools/rig.rs"]
mod rig;

use std::time::Instant;

use pictures::Image;
use rig::{Folder, TERMINOLOGY, installed};

const ROUNDS: usize = 9;

fn main() {
    installed("tyls", "terminology");
    let folder = Folder::new();
    let picture = Image::noise(64, 64).to_png();
    (0..1000).for_each(|number| folder.write(format!("{number}.png"), &picture));
    for (line, commands) in [("tyls", 1000), ("tycat 0.png", 1)] {
        let [theirs, ours] = ["/usr/bin/", ""].map(|place| {
            let mut times = [(); ROUNDS].map(|()| {
                let start = Instant::now();
                let outcome = folder.run(TERMINOLOGY, &format!("{place}{line} 2>/dev/null"));
                let time = start.elapsed();
                assert_eq!(outcome.exits(0).commands().len(), commands);
                time
            });
            times.sort();
            times[ROUNDS / 2]
        });
        let ratio = theirs.div_duration_f32(ours);
        println!("{line}: ours {ours:.0?}, Debian's {theirs:.0?}, {ratio:.1} times as fast");
    }
}
