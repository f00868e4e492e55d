//! The window: its size, scale, state and frames, and life without a compositor.

use std::fs;

use nix::sys::signal::Signal;
use rushlight_backends::Rect;

use crate::rig::{
    BACKGROUND, Desktop, LEFT_BUTTON, Mouse, Process, RED, Session, block, rushlight,
};
use crate::support::{Image, wait_until};

const FLOATING: &str = "for_window [app_id=\".*\"] floating enable";

/// Shows a red cell, and keeps the file `size` up to date with the rows and columns.
fn size_reporter() -> String {
    format!(r"printf '\033[?25l{}'; while :; do stty size > size; read -t 0.05; done", block(RED))
}

fn wait_for_grid_to_fill(session: &Session, width: u32, height: u32) {
    let cell = session.find(RED);
    session.wait_for_file("size", &format!("{} {}\n", height / cell.height, width / cell.width));
    session.wait_for_screen(&format!("a window of {width}x{height}"), |screen| {
        let window = screen.bounding_box(BACKGROUND).unwrap_or_default();
        (window.width, window.height) == (width, height)
    });
}

#[test]
fn a_floating_window_has_the_cells_asked_for() {
    for scale in ["1", "1.5", "2"] {
        let desktop = Desktop::new(&format!("{FLOATING}\noutput * scale {scale}"));
        let mut terminal = rushlight(&desktop);
        terminal.args(["-g", "50x12"]);
        Session::start(desktop, terminal, &size_reporter()).wait_for_file("size", "12 50\n");
    }
}

#[test]
fn resizing_reaches_the_program() {
    let session = Session::script(&size_reporter());
    wait_for_grid_to_fill(&session, Desktop::SIZE.width, Desktop::SIZE.height);
    for (width, height) in [(701, 503), (120, 70), (1000, 300)] {
        session.sway(&format!("floating enable, resize set {width} {height}, move position 0 0"));
        wait_for_grid_to_fill(&session, width, height);
    }
}

#[test]
fn a_trusted_program_can_resize_a_floating_window() {
    let desktop = Desktop::new(FLOATING);
    let mut terminal = rushlight(&desktop);
    terminal.args(["--set", "security.trust_output=true"]);
    let script = format!(r"read -s; printf '\033[8;10;40t'; {}", size_reporter());
    let session = Session::start(desktop, terminal, &script);
    session.press(&["Return"]);
    let cell = session.find(RED);
    wait_for_grid_to_fill(&session, 40 * cell.width, 10 * cell.height);
}

#[test]
fn a_program_can_ask_for_the_size_of_the_screen() {
    let desktop = Desktop::new(&format!("{FLOATING}\noutput * transform 90 scale 2"));
    let mut terminal = rushlight(&desktop);
    terminal.args(["--set", "security.trust_output=true", "-g", "20x5"]);
    let script = r"stty raw -echo; printf '\033[15t'; exec cat > input";
    Session::start(desktop, terminal, script).wait_for_input("\x1b[5;1440;1080t");
}

#[test]
fn f11_fills_the_screen_and_gives_it_back() {
    let session = Session::script_on(Desktop::new(FLOATING), &size_reporter());
    let before = session.find(BACKGROUND);
    session.press(&["F11"]);
    wait_for_grid_to_fill(&session, Desktop::SIZE.width, Desktop::SIZE.height);
    session.press(&["F11"]);
    wait_for_grid_to_fill(&session, before.width, before.height);
}

fn top_left(screen: &Image) -> Vec<u32> {
    (0..120).flat_map(|y| (0..600).map(move |x| screen.pixel(x, y))).collect()
}

/// Sharp text at a scale has the very pixels that a larger font has at scale 1.
#[test]
fn text_is_sharp_at_scale_two_and_then_one_and_a_half() {
    let script = format!(r"printf '\033[?25lSharp text, not scaled\n{}'; read", block(RED));
    let session = Session::script(&script);
    for (scale, font_size) in [("2", "24"), ("1.5", "18"), ("1", "12")] {
        let desktop = Desktop::new("");
        let mut terminal = rushlight(&desktop);
        terminal.args(["--font-size", font_size]);
        let reference = Session::start(desktop, terminal, &script);
        let drawn = |screen: &Image| screen.bounding_box(RED).is_some_and(|cell| cell.x == 0);
        let expected = top_left(&reference.wait_for_screen("the reference", drawn));

        session.sway(&format!("output * scale {scale}"));
        session.sway("floating enable, resize set 701 503, move position 0 0");
        session.wait_for_screen(&format!("sharp text at scale {scale}"), |screen| {
            top_left(screen) == expected
        });
    }
}

/// Frames alternate between buffers, each of which must catch up with the others.
#[test]
fn many_small_frames_add_up_to_the_same_picture_as_one() {
    let reference = Session::script(&format!(r"printf 'abc\ndef\nghi{}'; read", block(RED)));
    let filled = |screen: &Image| screen.bounding_box(RED).is_some_and(|cell| cell.y < 100);
    let expected = top_left(&reference.wait_for_screen("the reference", filled));

    let session = Session::script(&format!("read; read; read -n 3; printf '{}'; read", block(RED)));
    for key in "abc\ndef\nghi".chars() {
        let before = session.wait_for_screen("a screenshot", |_| true);
        session.type_text(&key.to_string());
        session.wait_for_screen("the echo", |screen| *screen != before);
    }
    session.wait_for_screen("the same picture", |screen| top_left(screen) == expected);
}

#[test]
fn one_buffer_is_kept_at_rest() {
    let session = Session::script(&format!("seq 300000; printf '{}'; read", block(RED)));
    session.find(RED);
    wait_until("the spare buffers to be freed", || {
        let maps = fs::read_to_string(format!("/proc/{}/maps", session.terminal.id())).unwrap();
        (maps.matches("rushlight-frame").count() == 1).then_some(())
    });
}

#[test]
fn a_program_sets_the_title() {
    let script = r"read; printf '\033]2;%09000d\a' 0; read; printf '\033]2;naïve 漢\a'; read";
    let session = Session::script(script);
    session.wait_for_window("the first title", |window| window["name"] == "Rushlight");
    session.press(&["Return"]);
    session.wait_for_window("a long title", |window| {
        window["name"].as_str().is_some_and(|title| title.starts_with("0000"))
    });
    session.press(&["Return"]);
    session.wait_for_window("the last title", |window| window["name"] == "naïve 漢");
}

#[test]
fn a_stalled_compositor_holds_nothing_up() {
    let titles = r"for i in {1..3000}; do printf '\033]2;%01000d\a' $i; sync; done";
    let last = format!(r"printf '\033]2;last\a{}'; sync; echo > done; read", block(RED));
    let session =
        Session::script(&format!("until [ -e go ]; do sleep 0.01; done; {titles}; {last}"));
    session.compositor().signal(Signal::SIGSTOP);
    session.write("go", "");
    session.wait_for_file("done", "\n");
    session.compositor().signal(Signal::SIGCONT);
    session.wait_for_window("the last title", |window| window["name"] == "last");
    session.find(RED);
}

#[test]
fn the_bell_marks_an_unfocused_window_as_urgent() {
    let script =
        r"stty -echo; printf '\033[?1004h'; sync; echo > ready; read -d O; printf '\a'; read";
    let session = Session::script(script);
    session.wait_for_file("ready", "\n");
    session.wait_for_window("a calm window", |window| window["urgent"] == false);
    session.sway("workspace elsewhere");
    session.wait_for_window("an urgent window", |window| window["urgent"] == true);
}

#[test]
fn closing_the_window_hangs_up_on_the_program() {
    let mut session = Session::script(
        "trap 'echo hup > heard; exit' HUP; echo > ready; while :; do read -t 0.05; done",
    );
    session.wait_for_file("ready", "\n");
    session.sway("kill");
    wait_until("a yes to count", || {
        session.press(&["ctrl+shift+Return"]);
        session.terminal.exit_status()
    });
    session.wait_for_file("heard", "hup\n");
}

#[test]
fn on_weston_our_own_title_bar_moves_maximizes_and_closes_the_window() {
    const WALLPAPER: u32 = 0x80_80_80;
    let mut desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let weston = desktop.nest_weston();
    let mut terminal = rushlight(&desktop);
    terminal.env("WAYLAND_DISPLAY", weston).args(["-g", "40x10"]);
    terminal.args(["--set", "shell.confirm_close=false"]);
    let mut session = Session::start(desktop, terminal, "read");

    let before = session.find(BACKGROUND);
    let title_bar = (before.x + 40, before.y - 17);
    session.wait_for_screen("a title bar", |screen| {
        let [_, red, _, blue] = screen.pixel(title_bar.0, title_bar.1).to_be_bytes();
        screen.count(WALLPAPER) > 0 && red < 0x40 && red < blue
    });
    mouse.move_to(title_bar);
    mouse.press(LEFT_BUTTON);
    // The move starts when the terminal has asked for it, so wiggle until the window does too.
    let mut wiggle = 0;
    wait_until("the window to follow the pointer", || {
        wiggle ^= 1;
        mouse.move_to((title_bar.0 + wiggle, title_bar.1));
        session.try_screenshot()?.bounding_box(BACKGROUND).filter(|&window| window != before)
    });
    mouse.move_to((500, 500));
    mouse.release(LEFT_BUTTON);
    let after = wait_until("the window to arrive", || {
        let window = session.try_screenshot()?.bounding_box(BACKGROUND)?;
        [459, 460].map(|x| Rect { x, y: 517, ..before }).contains(&window).then_some(window)
    });

    let mut click_button = |window: Rect, from_right: u32| {
        mouse.move_to((window.right() - 18 - 37 * from_right, window.y - 17));
        mouse.click(LEFT_BUTTON);
    };
    click_button(after, 1);
    let maximized = session
        .wait_for_screen("the window to be maximized", |screen| screen.count(WALLPAPER) < 1000);
    let maximized = maximized.bounding_box(BACKGROUND).unwrap();
    assert_eq!(maximized.width, 1200);
    click_button(maximized, 0);
    session.terminal.wait_for_exit();
}

#[test]
fn a_missing_compositor_is_named_in_the_error() {
    let desktop = Desktop::new("");
    let mut terminal = rushlight(&desktop);
    terminal.env("WAYLAND_DISPLAY", "absent-0").args(["--backend", "wayland", "-e", "true"]);
    assert_eq!(Process::spawn(&mut terminal).wait_for_exit().code(), Some(1));
    let (log, socket) = (desktop.read("log"), desktop.path("absent-0"));
    assert!(log.contains(&format!("{}: No such file or directory", socket.display())), "{log}");
}

/// Whether white text on black has coloured edges, and if so whether the left ones are blue.
fn colored_edges(output: &str) -> Option<bool> {
    let desktop = Desktop::new(&format!("output HEADLESS-1 {output}"));
    let mut terminal = rushlight(&desktop);
    desktop.write("fonts.conf", "<fontconfig><dir>/usr/share/fonts/truetype/dejavu</dir><cachedir>cache</cachedir></fontconfig>");
    terminal.env("FONTCONFIG_FILE", desktop.path("fonts.conf"));
    let script =
        r"printf '\033[?25l\033[48;2;0;0;0m\033[38;2;255;255;255m | \033[48;2;254;1;2m '; read";
    let session = Session::start(desktop, terminal, script);
    let marker = session.find(0xfe_01_02);
    let screen = session.try_screenshot().unwrap();
    let row = (0..marker.x).map(|x| screen.pixel(x, marker.y + marker.height / 2).to_be_bytes());
    row.filter(|[_, red, _, blue]| red != blue).map(|[_, red, _, blue]| blue > red).next()
}

#[test]
fn text_follows_the_outputs_subpixels_and_rotation() {
    let outputs = ["subpixel none", "subpixel rgb", "subpixel bgr", "subpixel rgb transform 180"];
    assert_eq!(outputs.map(colored_edges), [None, Some(true), Some(false), Some(false)]);
}

#[test]
fn a_links_helper_gets_an_activation_token() {
    let desktop = Desktop::new("");
    let mut terminal = rushlight(&desktop);
    terminal.args([
        "--set",
        r#"links.url_helper=["sh", "-c", "echo ${XDG_ACTIVATION_TOKEN:+token} $0 >opened"]"#,
    ]);
    let session =
        Session::start(desktop, terminal, r"printf 'http://a.example \033[48;2;254;1;2m '; read");
    session.find(0xfe_01_02);
    session.press(&["ctrl+shift+o", "f"]);
    session.wait_for_file("opened", "token http://a.example\n");
}
