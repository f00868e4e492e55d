//! What a bug report about a display needs to know of the machine. Nothing here names its owner.

use std::fs;

use rushlight_backends::survey::Finding;

/// The kernel's parameters that bear on displays. The others may hold secrets.
const PARAMETERS: [&str; 5] = ["video=", "vga=", "fbcon=", "nomodeset", "drm."];

fn read(path: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    Some(text.trim_matches(['\0', '\n', ' ']).to_owned()).filter(|text| !text.is_empty())
}

pub(super) fn examine() -> Vec<Finding> {
    let release = read("/etc/os-release").unwrap_or_default();
    let system = release.lines().find_map(|line| line.strip_prefix("PRETTY_NAME="));
    let computer = || {
        let [vendor, product] =
            ["sys_vendor", "product_name"].map(|name| read(&format!("/sys/class/dmi/id/{name}")));
        Some(format!("{} {}", vendor?, product?))
    };
    let command_line = read("/proc/cmdline").unwrap_or_default();
    let mut parameters: Vec<&str> = command_line.split_whitespace().collect();
    parameters.retain(|word| PARAMETERS.iter().any(|start| word.starts_with(start)));
    let facts = [
        Some(format!("Rushlight {} for {}", env!("CARGO_PKG_VERSION"), std::env::consts::ARCH)),
        system.map(|name| name.trim_matches('"').to_owned()),
        read("/proc/sys/kernel/osrelease").map(|version| format!("Linux {version}")),
        read("/proc/device-tree/model").or_else(computer),
        (!parameters.is_empty()).then(|| format!("booted with {}", parameters.join(" "))),
    ];
    facts.into_iter().flatten().map(Finding::good).collect()
}
