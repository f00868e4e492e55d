//! Trouble that must not cost the window.

use std::fs;
use std::os::fd::OwnedFd;
use std::ptr::null_mut;

use nix::libc::{self, c_void};
use nix::sys::wait::waitpid;
use nix::unistd::Pid;

use crate::rig::{BACKGROUND, Desktop, Mouse, RED, Session, block, rushlight};
use crate::support::wait_until;

const EXECUTABLE: &str = env!("CARGO_BIN_EXE_rushlight");

fn trace(request: libc::c_uint, thread: Pid) {
    // SAFETY: none of the requests that are made here reads or writes memory.
    let status = unsafe {
        libc::ptrace(request, thread.as_raw(), null_mut::<c_void>(), null_mut::<c_void>())
    };
    assert_eq!(status, 0, "{}", std::io::Error::last_os_error());
}

#[test]
fn the_connection_outlasts_a_loop_that_stands_still_under_a_moving_mouse() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    let session = Session::recording(desktop, "");
    let main_thread = Pid::from_raw(session.terminal.id() as i32);
    wait_until("the loop to rest", || {
        let call = fs::read_to_string(format!("/proc/{main_thread}/syscall")).unwrap();
        call.starts_with(&format!("{} ", libc::SYS_ppoll)).then_some(())
    });
    // Unlike a signal, this stops only the one thread.
    trace(libc::PTRACE_SEIZE, main_thread);
    trace(libc::PTRACE_INTERRUPT, main_thread);
    waitpid(main_thread, None).unwrap();
    // Several times what the socket holds, at the pace of a fast mouse.
    for step in 0..1500 {
        mouse.move_to((100 + step % 500, 100));
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    trace(libc::PTRACE_DETACH, main_thread);
    session.type_text("alive");
    session.wait_for_input("alive");
}

#[test]
fn a_resize_without_descriptors_waits_for_one() {
    // A buffer has room to grow, so the window starts small enough to outgrow any that it has.
    let desktop = Desktop::new("output HEADLESS-1 resolution 640x480");
    let session = Session::recording(desktop, &block(RED));
    let set_limit = |soft: &str| {
        let (pid, limit) = (session.terminal.id().to_string(), format!("--nofile={soft}:"));
        session.try_run("prlimit", &["--pid", &pid, &limit]).unwrap();
    };
    // Fewer than it has open, but enough for its poll.
    set_limit("10");
    session.sway("output HEADLESS-1 resolution 2000x1400");
    wait_until("the complaint", || {
        session.read("log").contains("Too many open files").then_some(())
    });
    set_limit("256");
    session.wait_for_screen("the whole window", |screen| {
        screen.bounding_box(BACKGROUND).is_some_and(|area| area.width > 1900)
    });
}

#[test]
fn a_typo_in_the_settings_opens_a_window_with_the_rest() {
    let desktop = Desktop::new("");
    let settings = format!(
        "[font]\nsiez = 11\n[colors]\nbackground = '#{BACKGROUND:06x}'\nscheme = 'none such'"
    );
    desktop.write("typo.toml", settings);
    let mut terminal = desktop.command(EXECUTABLE);
    terminal.args(["--config", "typo.toml"]);
    let session = Session::start(desktop, terminal, "read");
    let notice = session.wait_for_screen("the notice", |screen| {
        let row = screen.height - 30;
        (0..screen.width).filter(|&x| screen.pixel(x, row) != BACKGROUND).count() > 200
    });
    notice.save(std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("wayland/typo.png"));
    assert!(session.read("log").contains("typo.toml:2"));
}

#[test]
fn programs_run_on_without_a_compositor() {
    let mut session =
        Session::script("until [ -e go ]; do sleep 0.01; done; seq 200000; sync; echo >done; read");
    session.desktop.kill_sway();
    session.write("go", "\n");
    session.wait_for_file("done", "\n");
}

#[test]
fn the_window_comes_back_with_its_compositor() {
    let output = format!(r"\033]2;kept\a{}", block(RED));
    let mut session = Session::recording(Desktop::new(""), &output);
    let before = session.find(RED);
    for typed in ["a", "aa"] {
        session.desktop.kill_sway();
        session.desktop.start_sway("", &[]);
        session.wait_for_window("the title", |window| window["name"] == "kept");
        assert_eq!(session.find(RED), before);
        session.type_text("a");
        session.wait_for_input(typed);
    }
}

#[test]
fn a_lost_socket_that_was_handed_over_ends_the_program_with_a_message() {
    let desktop = Desktop::new("");
    let mut terminal = rushlight(&desktop);
    terminal.env("WAYLAND_SOCKET", "0").stdin(OwnedFd::from(desktop.connect()));
    let mut session = Session::start(desktop, terminal, "read");
    session.desktop.kill_sway();
    assert_eq!(session.terminal.wait_for_exit().code(), Some(1));
    assert!(session.read("log").contains("lost the connection to the Wayland compositor"));
}
