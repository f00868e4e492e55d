//! Backgrounds and popups, from Terminology's own tools and the command line.

use std::net::TcpListener;

use crate::run::Home;
use crate::samples::{BLUE, RED, find, find_quarters, flashing_clip, quarters};
use crate::support::{require, serve_file};

const UNSHADED: [&str; 2] = ["--set", "background.shade=0"];

fn home() -> Home {
    require("/usr/bin/tybg", "terminology");
    let home = Home::new();
    quarters(40, 20).save(home.path().join("a.png"));
    quarters(20, 60).save(home.path().join("b.png"));
    home
}

#[test]
fn tybg_and_the_flag_cover_the_window() {
    let home = home();
    for (flags, script) in [(&[][..], "/usr/bin/tybg b.png a.png"), (&["-b", "a.png"], "true")] {
        let shot = home.screenshot(&[&UNSHADED, flags].concat(), script);
        let picture = find_quarters(&shot);
        assert_eq!((picture.width, picture.height), (shot.width, shot.height));
    }
    let cleared = home.screenshot(&["-b", "a.png"], "exec /usr/bin/tybg");
    assert!(cleared == home.screenshot(&[], "true"));
}

#[test]
fn a_url_as_the_background_is_fetched_at_the_start() {
    require("curl", "curl");
    let (home, server) = (home(), TcpListener::bind("127.0.0.1:0").unwrap());
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/a.png", server.local_addr().unwrap());
    std::thread::scope(|scope| {
        scope.spawn(|| serve_file(&server, &home.path().join("a.png")));
        find_quarters(&home.screenshot(&[&UNSHADED[..], &["-b", &url]].concat(), "true"));
    });
}

#[test]
fn a_video_is_a_background_too() {
    let home = home();
    flashing_clip(&home.path().join("clip.mkv"), 1);
    let shot = home.screenshot(&[&UNSHADED[..], &["-m", "-b", "clip.mkv"]].concat(), "true");
    let picture = find(&shot, RED).or(find(&shot, BLUE)).unwrap();
    assert_eq!((picture.width, picture.height), (shot.width, shot.height));
}

#[test]
fn what_is_asked_to_last_shows_but_is_not_saved() {
    let home = home();
    home.write(".config/rushlight/config.toml", "# mine\n");
    find_quarters(&home.screenshot(&UNSHADED, "/usr/bin/tybg -p a.png; /usr/bin/tyalpha -p 50"));
    let settings = std::fs::read(home.path().join(".config/rushlight/config.toml"));
    assert_eq!(settings.unwrap(), b"# mine\n");
}

#[test]
fn typop_replaces_and_tyq_waits() {
    let home = home();
    for (script, width) in [
        ("/usr/bin/typop a.png b.png", 40),
        ("/usr/bin/tyq a.png; /usr/bin/tyq b.png", 40),
        ("/usr/bin/tyq a.png; /usr/bin/typop b.png", 20),
    ] {
        assert_eq!(find_quarters(&home.screenshot(&[], script)).width, width, "{script}");
    }
}
