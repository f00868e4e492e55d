//! Benchmarks of the whole program on a headless sway and under QEMU.
//! `cargo bench --bench desktop -- NAME...` runs some of them.

#[allow(dead_code, unused_imports)]
#[path = "../../tests/console/rig/mod.rs"]
mod qemu;
#[allow(dead_code, unused_imports)]
#[path = "../../tests/wayland/rig/mod.rs"]
mod rig;
#[path = "../../tests/support/mod.rs"]
mod support;
#[path = "../../tests/support/workloads.rs"]
mod workloads;

mod console;
mod looks;
mod panes;
mod pictures;
mod player;
mod race;
mod rest;
mod sessions;
mod soak;
mod steps;
mod table;
mod trace;
mod video;
mod windows;

const BENCHMARKS: &[(&str, fn())] = &[
    ("race", race::beside_all),
    ("console", console::run),
    ("start", race::starts),
    ("windows", windows::run),
    ("sessions", sessions::run),
    ("history", rest::history),
    ("steps", steps::run),
    ("rest", rest::wake_ups),
    ("large", race::in_a_large_window),
    ("looks", looks::run),
    ("panes", panes::run),
    ("sixel", pictures::sixel),
    ("thumbnails", pictures::thumbnails),
    ("video", video::run),
    ("foot", race::beside_foot),
    ("files", race::on_other_files),
    ("soak", soak::run),
];
const ONLY_WHEN_NAMED: [&str; 3] = ["foot", "files", "soak"];

fn main() {
    let names: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    for name in &names {
        let known: Vec<_> = BENCHMARKS.iter().map(|benchmark| benchmark.0).collect();
        assert!(known.contains(&name.as_str()), "no benchmark `{name}`; there are {known:?}");
    }
    for (name, run) in BENCHMARKS {
        if (names.is_empty() && !ONLY_WHEN_NAMED.contains(name))
            || names.iter().any(|wanted| wanted == name)
        {
            println!("\n## {name}\n");
            run();
        }
    }
}
