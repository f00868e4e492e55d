//! Benchmarks of the whole program on a headless sway. `cargo bench --bench desktop -- NAME...`
//! runs some of them. `soak` takes half an hour, and runs only when named.

#[allow(dead_code, unused_imports)]
#[path = "../../tests/wayland/rig/mod.rs"]
mod rig;
#[path = "../../tests/support/mod.rs"]
mod support;

mod looks;
mod panes;
mod pictures;
mod player;
mod race;
mod soak;
mod table;
mod trace;
mod video;
mod workloads;

const BENCHMARKS: &[(&str, fn())] = &[
    ("race", race::run),
    ("looks", looks::run),
    ("panes", panes::run),
    ("sixel", pictures::sixel),
    ("thumbnails", pictures::thumbnails),
    ("video", video::run),
    ("soak", soak::run),
];

fn main() {
    let names: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    for name in &names {
        let known: Vec<_> = BENCHMARKS.iter().map(|benchmark| benchmark.0).collect();
        assert!(known.contains(&name.as_str()), "no benchmark `{name}`; there are {known:?}");
    }
    for (name, run) in BENCHMARKS {
        if (names.is_empty() && *name != "soak") || names.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            run();
        }
    }
}
