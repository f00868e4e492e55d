use rushlight_config::{Rgb, Scheme, Settings};
use rushlight_term::{Attributes, Color, Style, Underline};

use crate::rig::{after, options};

fn style(sgr: &str) -> Style {
    after(&format!("\x1b[{sgr}mx")).style(0, 0)
}

#[test]
fn every_way_of_naming_a_colour() {
    let rgb = Color::Rgb(Rgb::new(1, 2, 3));
    for (sgr, color) in [
        ("31", Color::Ansi(1)),
        ("97", Color::Ansi(15)),
        ("38;5;200", Color::Indexed(200)),
        ("38:5:200", Color::Indexed(200)),
        ("38;2;1;2;3", rgb),
        ("38:2:1:2:3", rgb),
        ("38:2::1:2:3", rgb),
        ("31;39", Color::Default),
        ("31;", Color::Default),
        ("31;38;5;256", Color::Ansi(1)),
        ("31;38;2;1;2", Color::Ansi(1)),
        ("31;38", Color::Ansi(1)),
    ] {
        assert_eq!(style(sgr).foreground(), color, "{sgr}");
    }
    let both = style("48;2;1;2;3;1;38:5:9;3");
    assert_eq!((both.background(), both.foreground()), (rgb, Color::Indexed(9)));
    assert_eq!(both.attributes(), Attributes::BOLD | Attributes::ITALIC);
}

#[test]
fn each_attribute_turns_on_and_off() {
    for (on, off, attribute) in [
        (1, 22, Attributes::BOLD),
        (2, 22, Attributes::DIM),
        (3, 23, Attributes::ITALIC),
        (5, 25, Attributes::BLINK),
        (7, 27, Attributes::INVERSE),
        (8, 28, Attributes::HIDDEN),
        (9, 29, Attributes::STRIKE),
        (53, 55, Attributes::OVERLINE),
    ] {
        assert_eq!(style(&on.to_string()).attributes(), attribute);
        assert_eq!(style(&format!("{on};{off}")), Style::PLAIN);
    }
}

#[test]
fn underlines_have_kinds_and_a_colour_that_history_keeps() {
    use Underline::*;
    let kinds =
        ["4", "21", "4:2", "4:3", "4:4", "4:5", "4;4:0", "4;24"].map(|sgr| style(sgr).underline());
    assert_eq!(kinds, [Single, Double, Double, Curly, Dotted, Dashed, None, None]);
    assert_eq!(style("4;3").underline(), Single);
    let row = after("\x1b[4:3;58:2::1:2:3ma\x1b[59mb\x1b[24S").row(-24);
    let colors = [0, 1].map(|column| row.extra(column).underline_color());
    assert_eq!(colors, [Color::Rgb(Rgb::new(1, 2, 3)), Color::Default]);
}

#[test]
fn colours_are_set_queried_and_reset() {
    for (name, reset) in [
        ("4;1", "104;1"),
        ("4;200", "104"),
        ("5;0", "105"),
        ("10", "110"),
        ("11", "111"),
        ("12", "112"),
        ("17", "117"),
    ] {
        let (mut rig, query) = (after(""), format!("\x1b]{name};?\x07"));
        let original = rig.ask(&query);
        rig.print(format!("\x1b]{name};#123456\x1b\\\x1b]{name};nonsense\x07"));
        assert_eq!(rig.ask(&query), format!("\x1b]{name};rgb:1212/3434/5656\x07"));
        assert_eq!(rig.print(format!("\x1b]{reset}\x07")).ask(&query), original);
    }
    let replies = after("\x1b]10;red;blue\x07").ask("\x1b]10;?;?\x1b\\");
    assert_eq!(replies, "\x1b]10;rgb:ffff/0000/0000\x1b\\\x1b]11;rgb:0000/0000/ffff\x1b\\");
}

#[test]
fn the_cube_and_the_greys_are_xterms() {
    let rig = after("");
    let colors =
        [16, 67, 231, 232, 255].map(|index| rig.terminal.palette().indexed(index).to_hex());
    assert_eq!(colors, [0, 0x5f87af, 0xffffff, 0x080808, 0xeeeeee]);
}

#[test]
fn a_change_of_scheme_is_reported_to_those_who_ask() {
    let day = Scheme::find("Rushlight Day").unwrap();
    let mut rig = after("\x1b[?2031h");
    assert_eq!(rig.ask("\x1b[?996n"), "\x1b[?997;1n");
    rig.terminal.configure(&Settings::default().terminal_options(&day));
    assert_eq!(rig.ask(""), "\x1b[?997;2n");
    rig.print("\x1b[?2031l").terminal.configure(&options(&[]));
    assert_eq!(rig.ask(""), "");
}
