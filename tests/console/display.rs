//! Which display is chosen, and how frames reach it.

use crate::rig::{Guest, Hardware, Terminal};
use crate::support::wait_until;

const DRM_CALLS: [&str; 3] = ["MODE_ATOMIC", "MODE_PAGE_FLIP", "MODE_DIRTYFB"];

fn start_on_fbdev<'a>(guest: &'a mut Guest, prefix: &str, flags: &str) -> Terminal<'a> {
    if let Hardware::Vesa(bits) = guest.hardware {
        assert_eq!(guest.run("cat /sys/class/graphics/fb0/bits_per_pixel"), format!("{bits}\n"));
    }
    let mut terminal = Terminal::start(guest, prefix, flags);
    let files = terminal.open_files();
    assert!(files.contains("/dev/fb0") && !files.contains("/dev/dri"), "{files}");
    terminal.check_typing();
    terminal.save_screenshot("fbdev");
    terminal
}

pub fn it_falls_back_to_fbdev(guest: &mut Guest) {
    start_on_fbdev(guest, "", "");
}

pub fn efls_variables_choose_fbdev(guest: &mut Guest) {
    start_on_fbdev(guest, "ELM_DISPLAY=fb ELM_ACCEL=none", "");
}

pub fn our_variable_chooses_fbdev(guest: &mut Guest) {
    start_on_fbdev(guest, "RUSHLIGHT_BACKEND=fbdev", "");
}

/// Types, and checks by the kernel's log that the frames went by `call` alone.
fn check_frames_go_by(terminal: &mut Terminal, call: &str) {
    terminal.run("dmesg -c >/dev/null; echo 1 >/sys/module/drm/parameters/debug");
    terminal.check_typing();
    let log = "dmesg | grep -o 'DRM_IOCTL_[A-Z_]*' | sort -u";
    let made = terminal.run(&format!("echo 0 >/sys/module/drm/parameters/debug; {log}"));
    let made: Vec<_> = DRM_CALLS.into_iter().filter(|call| made.contains(call)).collect();
    assert_eq!(made, [call]);
}

fn has_loaded_mesa(terminal: &mut Terminal) -> bool {
    terminal.inspect("grep -cE '_dri.so|libgallium' $P/maps || true") != "0\n"
}

pub fn atomic_dumb_buffers(terminal: &mut Terminal) {
    check_frames_go_by(terminal, "MODE_ATOMIC");
    assert!(!has_loaded_mesa(terminal));
    assert_eq!(terminal.run("cat /tmp/log"), "");
}

pub fn only_card1_is_found(guest: &mut Guest) {
    let message = Terminal::refusal(guest, "", "--device /dev/dri/card0");
    assert!(message.contains("cannot list the outputs of /dev/dri/card0"), "{message}");
    guest.run("rmmod vgem && [ ! -e /dev/dri/card0 ]");
    let mut terminal = Terminal::start(guest, "", "");
    terminal.inspect("ls -l $P/fd | grep /dev/dri/card1");
    atomic_dumb_buffers(&mut terminal);
    terminal.exit();
}

pub fn legacy_flips(guest: &mut Guest) {
    let flags = "--device /dev/dri/card1 --set drm.atomic=false --set drm.buffers=dumb";
    let mut terminal = Terminal::start(guest, "", flags);
    // From Linux 6.13 on, bochs copies what is dirty, as virtio does.
    let release = terminal.run("uname -r");
    let version: Vec<u32> = release.split('.').map_while(|part| part.parse().ok()).collect();
    let call = if version[..2] < [6, 13][..] { "MODE_PAGE_FLIP" } else { "MODE_DIRTYFB" };
    check_frames_go_by(&mut terminal, call);
    terminal.exit();
}

pub fn legacy_dirty_marks(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "ELM_DISPLAY=drm", "--set drm.atomic=false");
    check_frames_go_by(&mut terminal, "MODE_DIRTYFB");
    terminal.exit();
}

pub fn gbm_buffers(guest: &mut Guest) {
    let drivers = guest.try_run("ls /usr/lib/*/dri/kms_swrast_dri.so");
    assert!(drivers.is_ok(), "this test needs Mesa: install the package libgl1-mesa-dri");
    let mut terminal = Terminal::start(guest, "", "--backend drm --set drm.buffers=gbm");
    assert!(has_loaded_mesa(&mut terminal));
    check_frames_go_by(&mut terminal, "MODE_ATOMIC");
    terminal.exit();
}

pub fn fbdev_when_asked(guest: &mut Guest) {
    start_on_fbdev(guest, "ELM_DISPLAY=fb", "").exit();
}

pub fn the_fallback_is_reported(terminal: &mut Terminal) {
    let log = terminal.run("cat /tmp/log");
    assert!(log.contains("falling back to fbdev") && log.contains("no graphics card"), "{log}");
}

pub fn every_rotation(guest: &mut Guest) {
    for degrees in [90, 180, 270] {
        let mut terminal = Terminal::start(guest, "", &format!("--rotate {degrees}"));
        terminal.check_typing();
        terminal.save_screenshot(&format!("turned-{degrees}"));
        terminal.exit();
    }
}

pub fn the_palette_is_set_and_restored(guest: &mut Guest) {
    let before = guest.run("palette");
    let mut terminal = start_on_fbdev(guest, "", "--backend fbdev");
    assert_ne!(terminal.run("palette"), before);
    crate::switching::away_and_back(&mut terminal);
    terminal.exit();
    assert_eq!(guest.run("palette"), before);
}

pub fn nothing_wakes_it_at_rest(terminal: &mut Terminal) {
    let count = "grep ^voluntary $P/status";
    wait_until("a second without a wake-up", || {
        let counts = terminal.inspect(&format!("{count}; sleep 1; {count}"));
        counts.split_once('\n').filter(|(before, after)| *before == after.trim_end()).map(drop)
    });
}
