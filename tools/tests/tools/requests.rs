//! tybg, tyalpha, typop and tyq, where they do more than Debian's.

use crate::pictures::folder_with_flag;
use crate::rig::{Folder, LOCAL, SSH, TERMINOLOGY};

#[test]
fn a_bad_argument_is_told_and_the_rest_still_go() {
    let folder = folder_with_flag();
    folder.write("a\x1b[2J\n.png", "");
    let outcome = folder
        .run(TERMINOLOGY, "typop missing . /dev/null a*.png flag.png")
        .exits(1)
        .says("typop: missing: No such file or directory\n")
        .says("typop: .: Is a directory\n")
        .says("typop: /dev/null: Not a regular file\n")
        .says(r"a\x1b[2J\n.png: a name with control characters");
    assert_eq!(outcome.commands(), [format!("pn{}", folder.path("flag.png").display())]);
}

#[test]
fn the_background_is_cleared_for_good() {
    for line in ["tybg -p", "tybg -p ''"] {
        assert_eq!(Folder::new().run(TERMINOLOGY, line).exits(0).commands(), ["bp"]);
    }
}

#[test]
fn opacity_goes_out_as_a_plain_number() {
    assert_eq!(Folder::new().run(TERMINOLOGY, "tyalpha 070%").exits(0).commands(), ["at70"]);
}

#[test]
fn over_ssh_a_path_is_one_on_the_terminals_machine() {
    let folder = folder_with_flag();
    let run = |line: &str| folder.run(TERMINOLOGY, &format!("{SSH} {line}"));
    assert_eq!(run("tyq /over/there.png").exits(0).commands(), ["pq/over/there.png"]);
    run("tyq flag.png").exits(0).says("on its own machine");
    run(&format!("{LOCAL} tyq /over/there.png")).exits(1).says("No such file");
}
