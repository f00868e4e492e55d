//! Rushlight on a real Linux console, under QEMU. A boot is slow, so each test makes many checks.

#![cfg(all(feature = "drm", feature = "fbdev", feature = "doctor"))]

mod display;
mod doctor;
mod handover;
mod input;
mod lifetime;
mod lock;
mod login;
mod outputs;
mod panes;
mod programs;
mod rig;
mod seat;
mod services;
#[path = "../support/mod.rs"]
mod support;
mod switching;
mod touch;

use rig::{Guest, Hardware, Terminal};

/// Runs the checks in order, and names each that passes.
macro_rules! check {
    ($subject:expr; $($check:path),+ $(,)?) => {$(
        let start = std::time::Instant::now();
        $check($subject);
        eprintln!("passed {} in {:.1?}", stringify!($check), start.elapsed());
    )+};
}

#[test]
fn drm_on_bochs() {
    let guest = &mut Guest::boot(Hardware::Bochs);
    check!(guest; display::only_card1_is_found, display::legacy_flips, display::gbm_buffers);
    check!(guest; display::fbdev_when_asked, lifetime::every_signal_restores_the_vt);
    check!(guest; lifetime::a_kill_during_a_loan_restores_the_line_modes);
    check!(guest; lifetime::permissions_are_explained, lifetime::a_killed_login_restores_the_vt);
    check!(guest; doctor::the_card_and_permissions_are_reported);
}

#[test]
fn drm_on_virtio() {
    let guest = &mut Guest::boot(Hardware::Virtio);
    let mut terminal = Terminal::start(guest, "", "");
    check!(&mut terminal; display::atomic_dumb_buffers, display::nothing_wakes_it_at_rest);
    check!(&mut terminal; switching::away_and_back, switching::many_fast_switches, programs::all);
    terminal.exit();
    check!(guest; display::legacy_dirty_marks, display::gbm_buffers);
    check!(guest; programs::console_messages_and_the_pointers_colour);
    check!(guest; input::pointers_follow_rotation, switching::a_start_in_the_background_waits);
}

#[test]
fn fbdev_at_32_bits() {
    let guest = &mut Guest::boot(Hardware::Vesa(32));
    let mut terminal = display::start_on_fbdev(guest, "", "");
    check!(&mut terminal; display::the_fallback_is_reported, display::nothing_wakes_it_at_rest);
    check!(&mut terminal; switching::away_and_back, programs::all);
    terminal.exit();
    check!(guest; lifetime::every_signal_restores_the_vt);
    check!(guest; lifetime::a_restart_after_a_kill_keeps_the_vt, outputs::the_driver_replaces_the_firmware);
}

#[test]
fn fbdev_at_24_bits() {
    let guest = &mut Guest::boot(Hardware::Vesa(24));
    let mut terminal = display::start_on_fbdev(guest, "ELM_DISPLAY=fb ELM_ACCEL=none", "");
    check!(&mut terminal; input::lock_lights, input::the_bell_sounds, input::history_scrolls);
    check!(&mut terminal; input::a_keyboard_is_plugged_in);
    terminal.exit();
    check!(guest; input::french_dead_key, input::the_systems_layouts_are_switched, touch::gestures_follow_rotation);
    check!(guest; seat::without_udev);
}

#[test]
fn fbdev_at_16_bits() {
    let guest = &mut Guest::boot(Hardware::Vesa(16));
    let mut terminal = display::start_on_fbdev(guest, "RUSHLIGHT_BACKEND=fbdev", "");
    check!(&mut terminal; outputs::only_pictures_are_dithered, panes::split_select_and_paste);
    terminal.exit();
    check!(guest; display::every_rotation, lifetime::bad_devices_are_explained);
    check!(guest; lifetime::a_second_run_frees_a_stranded_vt, touch::the_screen_keyboard_types);
}

#[test]
fn fbdev_at_8_bits() {
    let guest = &mut Guest::boot(Hardware::Vesa(8));
    check!(guest; doctor::the_fallback_is_foretold);
    check!(guest; display::the_palette_is_set_and_restored, lifetime::taken_only_when_asked, seat::without_vts);
}

#[test]
fn two_outputs() {
    let guest = &mut Guest::boot(Hardware::TwoOutputs);
    check!(guest; outputs::monitors_come_and_go, outputs::a_connector_and_mode_are_chosen);
    check!(guest; outputs::blanking_swallows_the_waking_key);
}

#[test]
fn a_seat_manager_and_handover() {
    let guest = &mut Guest::boot(Hardware::Virtio);
    let mut terminal = seat::start_through_seatd(guest);
    check!(&mut terminal; switching::away_and_back, seat::a_compositor_takes_over_by_itself);
    check!(&mut terminal; seat::a_loan_that_ends_behind_another_vt_leaves_no_echo);
    check!(&mut terminal; touch::a_tap_reaches_a_wayland_window);
    terminal.exit();
    check!(guest; doctor::the_seat_manager_stands_in_for_groups, seat::a_player_is_launched);
}

#[test]
fn a_login_under_systemd() {
    let guest = &mut Guest::boot_systemd(Hardware::Bochs);
    check!(guest; login::the_unit_replaces_getty, login::the_greeter_is_not_root);
    check!(guest; login::the_greeter_is_confined, login::a_wrong_password_is_refused_and_recorded);
    let terminal = &mut login::log_in(guest, "", 0);
    check!(terminal; login::the_window_is_the_users, login::a_profile_may_hand_over_at_once);
    check!(terminal; login::a_new_pane_has_the_sessions_variables_and_ids);
    check!(terminal; login::a_new_pane_is_active_for_polkit, login::who_lists_every_pane);
    check!(terminal; login::the_login_outlasts_its_first_pane);
    check!(guest; login::tmux_and_nohup_survive_the_logout, login::the_logout_is_recorded);
    check!(guest; login::the_users_console_settings_apply, login::a_restricted_shell_stays_confined);
    check!(guest; login::a_failure_brings_getty, services::logind_lends_the_devices);
    check!(guest; services::the_kiosk_unit, services::a_path_from_output_wakes_no_automounter);
}

#[test]
fn a_session_under_systemd() {
    let guest = &mut Guest::boot_systemd(Hardware::Virtio);
    let terminal = &mut login::log_in(guest, "", 0);
    check!(terminal; handover::a_password_stays_off_a_spoilt_vt);
    check!(terminal; handover::ctrl_c_on_a_spoilt_vt_ends_nothing);
    check!(terminal; handover::keys_for_another_vt_are_not_taken);
    check!(terminal; handover::a_repaired_vt_can_be_left_and_found_again);
    check!(terminal; handover::sway_runs, handover::startx_runs, handover::mpv_runs);
    check!(terminal; lock::the_lock_hides_the_panes, lock::the_lock_covers_ctl);
    check!(terminal; lock::only_the_password_unlocks);
    check!(terminal; lock::nothing_gets_round_vlock, lock::it_locks_when_idle);
}
