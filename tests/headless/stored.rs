//! What users stored in format version 1 opens whole. The files in `format-1` never change.

use crate::run::Home;

#[test]
fn every_setting_and_key_is_still_read() {
    let home = Home::new();
    home.write(
        "old.toml",
        include_str!("format-1/config.toml").replace("columns = 80", "columns = 33"),
    );
    let outcome = home.run(&["--config", "old.toml", "--dump-text", "-", "-e", "stty", "size"]);
    assert_eq!((outcome.stderr.as_str(), outcome.text().as_str()), ("", "24 33"));
}

#[test]
fn a_layout_gives_all_its_panes() {
    let home = Home::new();
    home.write("old.toml", include_str!("format-1/layout.toml"));
    home.write("src/app/build.log", "");
    let _window = home.start(&["--layout", "old.toml"]);
    assert_eq!(home.ctl(&["list"]).lines().count(), 4);
}

#[test]
fn a_scheme_gives_its_colours() {
    let home = Home::new();
    home.write("Harbour.ini", include_str!("format-1/Harbour.ini"));
    let image = home.screenshot(&["-C", "./Harbour.ini"], r"printf '\033[101m '");
    assert!(image.count(0x10_1820) > image.pixels.len() / 2 && image.count(0xf0_9090) > 0);
}
