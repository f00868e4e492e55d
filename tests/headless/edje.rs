//! Edje files, from real programs and the command line.

use crate::run::Home;
use crate::samples::{RED, YELLOW, find_quarters};
use crate::support::require;
use crate::widget::{ON, compile_widget, object};

fn home() -> Home {
    let home = Home::new();
    home.write("object", object(compile_widget(home.path()), "widget\nchid\nw"));
    home
}

#[test]
fn a_program_reads_the_answer_to_its_message() {
    let script = r#"
        stty raw -echo; printf '\e}qj+w\0'; cat object; printf '\e}iCw\nmessage\n1\nint\n21\0'
        until [[ $reply == *message* ]]; do IFS= read -r -d '' reply; done
        echo ${reply:2}"#;
    assert_eq!(home().screen(&["--set", ON], script).trim(), "message;w 2 int 42");
}

#[test]
fn a_screenshot_waits_for_the_last_command() {
    let (home, script) = (home(), r"cat object; printf '\e}iCw\ntext\nlabel\nHello\0'");
    assert!(home.screenshot(&["--set", ON], script).count(YELLOW) > 0);
    assert_eq!(home.screenshot(&[], script).count(RED), 0);
}

#[test]
fn a_flood_of_objects_and_commands_leaves_the_last_one_shown() {
    let script = r"cat $(yes object | head -n 2000)
        yes $'\e}iCw\nemit\na\nb' | head -n 400000 | sed -z 's/b\n/b\x00/g'";
    let flags = ["--set", ON, "--screenshot", "-", "-e", "bash", "-c", script];
    assert!(crate::support::Image::from_png(&home().run(&flags).stdout).count(RED) > 0);
}

#[test]
fn tycat_and_the_background_flag_show_a_file() {
    require("/usr/bin/tycat", "terminology");
    let (home, flags) = (home(), ["--set", ON, "--set", "background.shade=0"]);
    let tycat = "XDG_RUNTIME_DIR=$HOME DBUS_SYSTEM_BUS_ADDRESS=unix:path=$HOME/none /usr/bin/tycat";
    find_quarters(&home.screenshot(&flags, &format!("{tycat} -g 20x6 widget.edj 2> /dev/null")));
    let shot = home.screenshot(&[&flags[..], &["-b", "widget.edj"]].concat(), "true");
    let picture = find_quarters(&shot);
    assert_eq!((picture.width, picture.height), (shot.width, shot.height));
}

#[test]
fn terminologys_theme_can_be_named() {
    require("terminology", "terminology");
    let home = home();
    home.write("about", object("THEME", "terminology/about"));
    home.write("missing", object("THEME", "none"));
    let [about, missing, empty] = ["cat about", "cat missing", r"printf '\n\n\n\n'"]
        .map(|it| home.screenshot(&["--set", ON], it));
    assert!(about != missing && about != empty);
}
