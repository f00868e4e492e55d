//! The programs' rows of `docs/limits.md`.

use crate::pictures::Image;
use crate::rig::{Folder, KITTY, PLAIN, RUSHLIGHT, SSH};

#[test]
fn tycat_reads_256_mib_of_its_input() {
    for (bytes, refused) in [(256 << 20, false), ((256 << 20) + 1, true)] {
        let line = format!("sh -c 'head -c {bytes} /dev/zero | tycat -'");
        let text = Folder::new().run(KITTY, &line).exits(1).text();
        assert_eq!(text.contains("Over 256 MiB"), refused, "{text}");
    }
}

#[test]
fn a_picture_goes_as_at_most_6144_pixels_a_side() {
    for height in [6144, 6200] {
        let folder = Folder::new();
        folder.write("tall.png", Image::flag(16, height).to_png());
        let sent = folder.run(KITTY, "tycat tall.png").exits(0).kitty_pictures();
        assert_eq!(sent[0].height, 6144);
    }
}

#[test]
fn an_animation_past_11_mib_goes_as_its_first_frame() {
    let (folder, mut animation) = (Folder::new(), Image::flag(32, 32).to_animation(3));
    animation.resize(11 << 20, 0);
    folder.write("moving.png", &animation);
    let outcome = folder.run(RUSHLIGHT, &format!("{SSH} tycat moving.png")).exits(0);
    assert!(outcome.starting("\x1b]1337;").iter().map(|part| part.len()).sum::<usize>() > 11 << 20);

    animation.push(0);
    folder.write("moving.png", &animation);
    let outcome = folder.run(RUSHLIGHT, &format!("{SSH} tycat moving.png")).exits(0);
    assert_eq!(outcome.kitty_pictures(), [Image::flag(32, 32)]);
}

#[test]
fn tyls_makes_more_rows_past_64_columns() {
    for (files, rows) in [(64, 1), (65, 2)] {
        let folder = Folder::new();
        (0..files).for_each(|file| folder.write(format!("f{file}"), ""));
        let text = folder.run(PLAIN, "sh -c 'stty cols 2000; tyls -s'").exits(0).text();
        assert_eq!(text.lines().filter(|line| line.contains('f')).count(), rows, "{text}");
    }
}
