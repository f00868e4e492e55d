//! `rushlight doctor` on a real compositor.
#![cfg(feature = "doctor")]

use crate::rig::Desktop;

#[test]
fn the_doctor_finds_the_compositor_and_what_it_offers() {
    let report = Desktop::new("").try_run(env!("CARGO_BIN_EXE_rushlight"), &["doctor"]).unwrap();
    let report = String::from_utf8(report).unwrap();
    assert!(report.contains("ok       wayland, because WAYLAND_DISPLAY is set"), "{report}");
    assert!(report.contains("ok       it supports the primary selection"), "{report}");
}
