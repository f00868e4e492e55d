//! What the renderer paints, and how little.

use std::convert::Infallible;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rushlight::render::{Renderer, render_image};
use rushlight_backends::{Canvas, Event, Preedit, Rect};

use crate::harness::{DESKTOP, Window};
use crate::stage::Stage;
use crate::streams::stream;
use crate::support::Image;

/// A display that keeps its pixels from frame to frame.
#[derive(Default)]
struct FakeDisplay {
    renderer: Renderer,
    pixels: Vec<u32>,
}

impl FakeDisplay {
    /// Paints a frame, and checks it against one painted from nothing and against its damage.
    fn frame(&mut self, window: &mut Window) -> Vec<Rect> {
        let size = window.ui.geometry().surface.size;
        let fresh = self.pixels.is_empty();
        self.pixels.resize(size.area(), 0);
        let (before, pixels) = (self.pixels.clone(), &mut self.pixels);
        let place =
            |index: usize| Rect::new(index as u32 % size.width, index as u32 / size.width, 1, 1);
        let Ok(damage) = self.renderer.render(window.ui.scene(), &mut window.fonts, |repaint| {
            let promised = pixels
                .iter_mut()
                .enumerate()
                .filter(|(index, _)| repaint.iter().any(|it| it.contains(place(*index))));
            promised.for_each(|(_, pixel)| *pixel = 0xffff_00ff);
            Ok::<_, Infallible>(Canvas { pixels, stride: size.width as usize, size, fresh })
        });
        let expected = render_image(window.ui.scene(), &mut window.fonts).pixels;
        for (index, &pixel) in self.pixels.iter().enumerate() {
            assert_eq!(pixel, expected[index], "at {:?}", place(index));
            assert!(
                pixel == before[index] || damage.iter().any(|rect| rect.contains(place(index)))
            );
        }
        damage
    }
}

/// The first cell after `output`, white on black with no cursor.
fn cell(output: &str) -> Image {
    let mut window = Window::with(
        &[
            "window.columns=4",
            "window.rows=2",
            "window.margin=0",
            "colors.foreground=#fff",
            "colors.background=#000",
            "colors.cursor=#0f0",
        ],
        DESKTOP,
    );
    window.print(0, &format!("\x1b[?25l{output}"));
    window.screenshot()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn painting_only_changes_gives_the_same_pixels_as_painting_everything(
        steps in prop::collection::vec((stream(), prop::sample::select(&["", "", "", "shift+up", "shift+down", "ctrl+alt+t", "escape", "ctrl+shift+pagedown"][..])), 1..4),
        ligatures: bool,
    ) {
        let settings = ["window.columns=30", "window.rows=9", "font.size=7", "font.family=Fira Code", &format!("font.ligatures={ligatures}")];
        let (mut window, mut screen) = (Window::with(&settings, DESKTOP), FakeDisplay::default());
        for (bytes, keys) in steps {
            window.keys(keys);
            for piece in bytes.chunks(23) {
                window.print(0, &String::from_utf8_lossy(piece));
                screen.frame(&mut window);
            }
            window.print(0, "\x1b[3ma->b===c\r\n");
            window.drag(window.cell(2, 1), window.cell(5, 2));
            screen.frame(&mut window);
        }
    }
}

#[test]
fn an_echo_damages_a_few_cells_and_no_change_damages_nothing() {
    let (mut window, mut screen) = (Window::new(), FakeDisplay::default());
    window.print(0, "$ ls");
    screen.frame(&mut window);
    window.print(0, "x");
    let cell = window.ui.geometry().cell;
    assert_eq!(
        screen.frame(&mut window),
        [Rect::new(4 + 3 * cell.width, 4, 4 * cell.width, cell.height)]
    );
    window.print(0, "\r$ lsx");
    assert_eq!(screen.frame(&mut window), []);
}

#[test]
fn over_a_background_too_only_what_changed_is_painted() {
    let mut stage =
        Stage::new(&["window.columns=30", "window.rows=9", "font.size=7", "background.shade=30"]);
    let (mut screen, cell) = (FakeDisplay::default(), stage.ui.geometry().cell);
    for (command, file) in [
        ("at70", None),
        ("bt", Some("a.png")),
        ("atoff", None),
        ("pn", Some("b.png")),
        ("bt", None),
    ] {
        match file {
            Some(name) => stage.send_file(command, name),
            None => stage.send(command),
        }
        stage.screenshot_with_pictures();
        for line in 0..12 {
            stage.print(
                0,
                &format!("\r\n\x1b#{}\x1b[2;7m{line}\x1b[27m漢\x1b[0;41m \x1b[m", 5 + line % 5 / 4),
            );
            screen.frame(&mut stage);
        }
        stage.print(0, "x");
        let damage = screen.frame(&mut stage);
        assert!(damage.iter().all(|rect| rect.width <= 4 * cell.width) || stage.shows("b.png"));
    }
}

#[test]
fn a_scroll_moves_pixels_instead_of_painting_them() {
    let (mut window, mut screen) = (Window::new(), FakeDisplay::default());
    (0..24).for_each(|line| window.print(0, &format!("\r\n{}", line.to_string().repeat(30))));
    screen.frame(&mut window);
    let Rect { width, height, .. } = window.areas()[0];
    let marked = |row: u32| ((4 + row * (height - 8) / 24) * width + 4) as usize;
    let (old, new) = (marked(10), marked(9));
    screen.pixels[old] = 0xff12_3456;
    window.print(0, "\r\nnew");
    let size = window.ui.geometry().surface.size;
    let canvas = Canvas { pixels: &mut screen.pixels, stride: width as usize, size, fresh: false };
    let Ok(_) = screen
        .renderer
        .render(window.ui.scene(), &mut window.fonts, |_| Ok::<_, Infallible>(canvas));
    assert_eq!(screen.pixels[new], 0xff12_3456);
}

#[test]
fn every_attribute_looks_different() {
    let looks = ["", "1", "2", "3", "1;3", "4", "4:2", "4:3", "4:4", "4:5", "7", "8", "9", "53"]
        .map(|sgr| cell(&format!("\x1b[{sgr}mab")));
    for (index, look) in looks.iter().enumerate() {
        assert!(!looks[..index].contains(look), "number {index}");
    }
    assert!(cell("\x1b[8;4mab") == cell(""));
}

#[test]
fn colours_reach_the_pixels() {
    let (block, full) = (cell("█"), cell("").pixels.len());
    let area = block.count(0xffffff);
    assert_eq!(area, full / 8);
    assert_eq!(cell("\x1b[38;5;67m█").count(0x5f87af), area);
    assert_eq!(cell("\x1b[7;38;2;1;2;3m ").count(0x010203), area);
    assert_eq!(cell("\x1b[2m█").count(0xa0a0a0), area);
    assert_eq!(cell("\x1b[?5h").count(0xffffff), full);
    assert_eq!(cell("\x1b[31m█\x1b]4;1;#abcdef\x07").count(0xabcdef), area);
    assert_eq!(cell("\x1b]5;0;#abcdef\x07\x1b]6;0;1\x07\x1b[1m█").count(0xabcdef), area);
    assert_eq!(cell("\x1b#6█").count(0xffffff), 2 * area);
    assert!(cell("\x1b[4;58;2;255;0;0m ").count(0xff0000) > 0);
}

#[test]
fn the_cursor_has_three_shapes() {
    let [block, underline, bar] = [2, 4, 6]
        .map(|style| cell(&format!("\x1b[?25h\x1b[{style} q")).bounding_box(0x00ff00).unwrap());
    assert_eq!(
        underline,
        Rect { y: block.height - underline.height, height: underline.height, ..block }
    );
    assert_eq!(bar, Rect { width: bar.width, ..block });
    assert!(underline.height < block.height / 3 && bar.width < block.width / 3);
}

#[test]
fn preedit_shows_at_the_cursor_and_leaves_nothing_behind() {
    let (mut window, mut screen) = (Window::new(), FakeDisplay::default());
    window.print(0, "a漢字\x1b[3G");
    screen.frame(&mut window);
    let before = screen.pixels.clone();
    window.event(Event::Preedit(Preedit { text: "にほ".into(), cursor: Some(3..6) }));
    assert!(!screen.frame(&mut window).is_empty());
    window.event(Event::Preedit(Preedit::default()));
    screen.frame(&mut window);
    assert!(screen.pixels == before && window.input(0).is_empty());
}
