//! Rushlight on a real Linux console, under QEMU.

mod display;
mod doctor;
mod handover;
mod input;
mod input_methods;
mod lifetime;
mod light;
mod lock;
mod login;
mod machines;
mod monitors;
mod mounts;
mod outputs;
mod panes;
mod programs;
mod readers;
mod rig;
mod runner;
mod seat;
mod services;
mod sessions;
#[path = "../support/mod.rs"]
mod support;
mod switching;
mod touch;

use std::process::ExitCode;

use rig::{Guest, Hardware};
use runner::{Check, Scenario};

/// Checks that run in this order, each named after its function.
macro_rules! chain {
    ($($check:path),+ $(,)?) => {
        vec![$(Check::new(stringify!($check), $check)),+]
    };
}

fn main() -> ExitCode {
    let usual = vec![
        a_session_under_systemd(),
        a_login_under_systemd(),
        sessions_of_logins(),
        a_travelling_session(),
        input_methods(),
        speakup_at_the_login(),
        drm_on_bochs(),
        drm_on_virtio(),
        fbdev_at_32_bits(),
        fbdev_at_24_bits(),
        fbdev_at_16_bits(),
        a_seat_manager(),
        fbdev_at_8_bits(),
        two_outputs(),
        odd_devices(),
        a_window_on_each_monitor(),
        light_and_sleep(),
    ];
    let rare = vec![
        more_input_methods(),
        speakup_without_drm(),
        a_late_driver(),
        a_vlock_on_another_monitor(),
        on_card("qxl", || Guest::boot(Hardware::Qxl)),
        on_card("cirrus", || Guest::boot(Hardware::Cirrus)),
        two_cards(),
    ];
    runner::run(usual, rare)
}

fn a_session_under_systemd() -> Scenario {
    let chains = vec![chain![
        login::the_user_logs_in,
        handover::a_password_stays_off_a_spoilt_vt,
        handover::ctrl_c_on_a_spoilt_vt_ends_nothing,
        handover::keys_for_another_vt_are_not_taken,
        handover::a_repaired_vt_can_be_left_and_found_again,
        handover::sway_runs,
        handover::startx_runs,
        handover::mpv_runs,
        lock::the_lock_hides_the_panes,
        lock::the_lock_covers_ctl,
        lock::only_the_password_unlocks,
        lock::the_password_unlocks_while_logins_are_refused,
        lock::only_root_unlocks_through_ctl,
        lock::nothing_gets_round_vlock,
        lock::it_locks_when_idle
    ]];
    Scenario {
        name: "a_session_under_systemd",
        boot: || Guest::boot_systemd(Hardware::Virtio),
        chains,
    }
}

fn a_login_under_systemd() -> Scenario {
    let chains = vec![
        chain![
            login::the_unit_replaces_getty,
            login::the_greeter_is_not_root,
            login::the_greeter_is_confined,
            login::ctrl_alt_del_at_the_prompt_reaches_init,
            login::a_wrong_password_is_refused_and_recorded,
            login::the_user_logs_in,
            login::the_window_is_the_users,
            login::a_profile_may_hand_over_at_once,
            login::a_new_pane_has_the_sessions_variables_and_ids,
            login::no_pane_has_roots_variables,
            login::the_supervisor_passes_on_the_kernels_errors,
            login::a_new_pane_is_active_for_polkit,
            login::who_lists_every_pane,
            login::the_login_outlasts_its_first_pane,
            login::tmux_and_nohup_survive_the_logout,
            login::the_logout_is_recorded,
            login::the_users_console_settings_apply,
            login::the_user_sees_that_the_password_will_expire,
            login::a_restricted_shell_stays_confined,
            login::a_failure_brings_getty,
            services::logind_lends_the_devices
        ],
        chain![services::the_kiosk_unit],
        chain![services::a_path_from_output_wakes_no_automounter],
        chain![
            mounts::a_tab_on_a_hung_mount_leaves_the_window_running,
            mounts::a_tab_from_one_that_waits_starts_at_home,
            mounts::a_command_beside_a_tab_that_waits_waits_too,
            mounts::closing_a_tab_that_waits_leaves_no_process,
            mounts::the_tab_starts_there_once_the_mount_answers
        ],
    ];
    Scenario {
        name: "a_login_under_systemd",
        boot: || Guest::boot_systemd(Hardware::Bochs),
        chains,
    }
}

fn sessions_of_logins() -> Scenario {
    let chains = vec![chain![
        login::the_user_logs_in,
        sessions::a_logins_window_restarts,
        sessions::a_locked_login_stays_locked_after_a_crash,
        sessions::the_next_login_attaches_it_from_a_pane,
        sessions::doctor_knows_that_sessions_outlive_the_logout,
        sessions::a_keeper_outlives_the_unit_that_started_it
    ]];
    Scenario { name: "sessions_of_logins", boot: || Guest::boot_systemd(Hardware::Virtio), chains }
}

fn a_travelling_session() -> Scenario {
    let chains = vec![chain![
        sessions::vim_and_a_build_start_under_sway,
        sessions::they_outlive_sway_and_come_to_a_vt,
        sessions::they_go_back_to_a_new_sway,
        sessions::the_build_has_lost_no_line,
        sessions::another_user_gets_no_answer
    ]];
    Scenario { name: "a_travelling_session", boot: || Guest::boot(Hardware::Virtio), chains }
}

fn drm_on_bochs() -> Scenario {
    let chains = vec![
        chain![display::only_card1_is_found],
        chain![display::legacy_flips],
        chain![display::gbm_buffers],
        chain![display::fbdev_when_asked],
        chain![lifetime::every_signal_restores_the_vt],
        chain![lifetime::a_kill_during_a_loan_restores_the_line_modes],
        chain![
            lifetime::permissions_are_explained,
            lifetime::a_killed_login_restores_the_vt,
            doctor::the_card_and_permissions_are_reported
        ],
    ];
    Scenario { name: "drm_on_bochs", boot: || Guest::boot(Hardware::Bochs), chains }
}

fn drm_on_virtio() -> Scenario {
    let chains = vec![
        chain![
            lifetime::it_starts,
            display::atomic_dumb_buffers,
            display::nothing_wakes_it_at_rest,
            switching::away_and_back,
            switching::many_fast_switches,
            programs::vim,
            programs::less,
            programs::htop,
            programs::tmux,
            lifetime::it_ends_with_its_shell
        ],
        chain![display::legacy_dirty_marks],
        chain![display::gbm_buffers],
        chain![programs::console_messages_and_the_pointers_colour],
        chain![input::pointers_follow_rotation],
        chain![switching::a_start_in_the_background_waits],
        chain![readers::a_tapped_modifier_sticks],
        chain![readers::brltty_shows_the_cursors_line, readers::a_routing_key_moves_the_cursor],
    ];
    Scenario { name: "drm_on_virtio", boot: || Guest::boot(Hardware::Virtio), chains }
}

fn fbdev_at_32_bits() -> Scenario {
    let chains = vec![
        chain![
            display::it_falls_back_to_fbdev,
            display::the_fallback_is_reported,
            display::nothing_wakes_it_at_rest,
            switching::away_and_back,
            programs::vim,
            programs::less,
            programs::htop,
            programs::tmux,
            lifetime::it_ends_with_its_shell
        ],
        chain![lifetime::every_signal_restores_the_vt],
        chain![lifetime::a_restart_after_a_kill_keeps_the_vt],
        chain![outputs::the_driver_replaces_the_firmware],
    ];
    Scenario { name: "fbdev_at_32_bits", boot: || Guest::boot(Hardware::Vesa(32)), chains }
}

fn fbdev_at_24_bits() -> Scenario {
    let chains = vec![
        chain![
            display::efls_variables_choose_fbdev,
            input::lock_lights,
            input::the_bell_sounds,
            input::history_scrolls,
            input::a_keyboard_is_plugged_in,
            lifetime::it_ends_with_its_shell
        ],
        chain![input::french_dead_key],
        chain![input::the_systems_layouts_are_switched],
        chain![touch::gestures_follow_rotation],
        chain![seat::without_udev],
    ];
    Scenario { name: "fbdev_at_24_bits", boot: || Guest::boot(Hardware::Vesa(24)), chains }
}

fn fbdev_at_16_bits() -> Scenario {
    let chains = vec![
        chain![
            display::our_variable_chooses_fbdev,
            outputs::only_pictures_are_dithered,
            panes::split_select_and_paste,
            lifetime::it_ends_with_its_shell
        ],
        chain![display::every_rotation],
        chain![lifetime::bad_devices_are_explained],
        chain![lifetime::a_second_run_frees_a_stranded_vt],
        chain![touch::the_screen_keyboard_types],
    ];
    Scenario { name: "fbdev_at_16_bits", boot: || Guest::boot(Hardware::Vesa(16)), chains }
}

fn a_seat_manager() -> Scenario {
    let chains = vec![
        chain![
            seat::it_starts_through_seatd,
            switching::away_and_back,
            seat::a_compositor_takes_over_by_itself,
            seat::a_loan_that_ends_behind_another_vt_leaves_no_echo,
            touch::a_tap_reaches_a_wayland_window,
            lifetime::it_ends_with_its_shell,
            doctor::the_seat_manager_stands_in_for_groups
        ],
        chain![seat::a_player_is_launched],
    ];
    Scenario { name: "a_seat_manager", boot: || Guest::boot(Hardware::Virtio), chains }
}

fn fbdev_at_8_bits() -> Scenario {
    let chains = vec![
        chain![doctor::the_fallback_is_foretold],
        chain![display::the_palette_is_set_and_restored],
        chain![lifetime::taken_only_when_asked],
        chain![seat::without_vts],
    ];
    Scenario { name: "fbdev_at_8_bits", boot: || Guest::boot(Hardware::Vesa(8)), chains }
}

fn two_outputs() -> Scenario {
    let chains = vec![chain![
        outputs::monitors_come_and_go,
        outputs::a_connector_and_mode_are_chosen,
        outputs::blanking_swallows_the_waking_key
    ]];
    Scenario { name: "two_outputs", boot: || Guest::boot(Hardware::TwoOutputs), chains }
}

fn input_methods() -> Scenario {
    use input_methods::*;
    let chains = vec![chain![
        pinyin_through_fcitx,
        candidates_are_drawn_below_the_cursor,
        a_password_is_typed_past_the_engine,
        a_stopped_engine_keeps_no_key_back,
        the_engine_is_heard_again_when_it_has_caught_up,
        a_dead_engine_keeps_no_key_back,
        the_daemons_end_with_the_terminal
    ]];
    Scenario { name: "input_methods", boot: || Guest::boot(Hardware::Virtio), chains }
}

fn more_input_methods() -> Scenario {
    use input_methods::*;
    let chains = vec![
        chain![japanese_through_fcitx],
        chain![korean_through_fcitx],
        chain![pinyin_through_ibus],
    ];
    Scenario { name: "more_input_methods", boot: || Guest::boot(Hardware::Virtio), chains }
}

fn speakup_at_the_login() -> Scenario {
    let chains = vec![chain![
        readers::speakup_reads_the_login_prompt,
        readers::the_password_is_neither_spoken_nor_left_on_the_vt,
        readers::speakup_speaks_output,
        readers::speakup_keeps_its_review_keys,
        readers::a_hidden_tab_leaves_the_vt,
        readers::the_lock_clears_the_vt,
        readers::a_failure_brings_getty_on_a_cleared_vt
    ]];
    Scenario {
        name: "speakup_at_the_login",
        boot: || Guest::boot_systemd(Hardware::Virtio),
        chains,
    }
}

fn speakup_without_drm() -> Scenario {
    let chains = vec![chain![readers::without_drm_the_login_gives_way_to_getty]];
    Scenario {
        name: "speakup_without_drm",
        boot: || Guest::boot_systemd(Hardware::Vesa(32)),
        chains,
    }
}

fn odd_devices() -> Scenario {
    use machines::*;
    let chains = vec![
        chain![another_pixel_format_shows_the_same_picture],
        chain![dark_text_stays_on_a_drm_panel_of_one_bit],
        chain![the_framebuffer_is_turned_like_the_kernels_console],
        chain![
            typing_keeps_the_vt_from_looking_idle,
            alt_and_a_function_key_switch_vts,
            alt_and_an_arrow_switch_vts,
            a_full_screen_program_keeps_alt_and_a_function_key,
            a_pen_clicks,
            the_lid_turns_the_screen_off_and_on
        ],
        chain![readers::no_setting_gives_a_kiosk_the_kernels_keys],
        chain![a_framebuffer_of_one_bit_is_drawn_on],
    ];
    Scenario { name: "odd_devices", boot: || Guest::boot(Hardware::Bochs), chains }
}

fn a_late_driver() -> Scenario {
    let chains = vec![chain![
        machines::the_login_waits_for_a_late_driver,
        machines::loginds_reserved_vt_stays_ours
    ]];
    Scenario { name: "a_late_driver", boot: || Guest::boot_systemd(Hardware::NoDriver), chains }
}

fn a_window_on_each_monitor() -> Scenario {
    use monitors::*;
    let chains = vec![
        chain![
            a_monitor_that_is_plugged_in_gets_a_shell,
            it_has_its_own_scale,
            who_lists_the_panes_of_both,
            a_key_moves_the_focus_there,
            a_click_moves_the_focus_back,
            only_the_logins_first_pane_is_marked,
            the_clipboard_crosses_over,
            keys_that_have_waited_follow_the_focus,
            one_lock_covers_both,
            one_password_opens_both,
            a_click_does_not_get_round_a_vlock_there,
            unplugging_keeps_the_pane_and_its_keys
        ],
        chain![a_kiosk_runs_a_program_on_each, a_kiosks_program_waits_for_its_monitor],
    ];
    Scenario {
        name: "a_window_on_each_monitor",
        boot: || Guest::boot_systemd(Hardware::TwoOutputs),
        chains,
    }
}

fn light_and_sleep() -> Scenario {
    use light::*;
    let chains = vec![
        chain![
            without_a_backlight_the_pixels_are_dimmed,
            ctl_blanks_and_wakes,
            only_the_kernels_errors_are_shown
        ],
        chain![
            the_brightness_key_sets_the_backlight,
            the_schedule_dims_at_the_start,
            the_schedule_turns_the_screen_off_at_its_time,
            a_key_lights_it_at_night
        ],
        chain![machines::it_types_without_xkb_data],
        chain![panes::a_picture_shows_beside_other_panes],
        chain![it_works_after_a_suspend],
    ];
    Scenario { name: "light_and_sleep", boot: || Guest::boot(Hardware::Bochs), chains }
}

fn on_card(name: &'static str, boot: fn() -> Guest) -> Scenario {
    let chains = vec![chain![
        machines::it_draws_through_drm,
        switching::away_and_back,
        lifetime::it_ends_with_its_shell
    ]];
    Scenario { name, boot, chains }
}

fn two_cards() -> Scenario {
    let chains = vec![chain![machines::the_boot_card_is_taken_when_its_driver_comes]];
    Scenario { name: "two_cards", boot: || Guest::boot(Hardware::TwoCards), chains }
}

fn a_vlock_on_another_monitor() -> Scenario {
    let chains = vec![chain![monitors::taking_a_vlock_away_locks_the_other_window]];
    Scenario {
        name: "a_vlock_on_another_monitor",
        boot: || Guest::boot_systemd(Hardware::TwoOutputs),
        chains,
    }
}
