//! Glyphs drawn for the cell meet their neighbours at every size.

use rushlight_fonts::{Fonts, Glyph, Line};

use crate::support::*;

fn at_every_size(mut check: impl FnMut(&mut Fonts, i32, i32)) {
    let mut fonts = open(DEJAVU.path(), 16.0);
    for pixels in (8..=40).chain([57, 96]) {
        fonts.set_pixels(pixels as f32);
        let cell = fonts.metrics();
        check(&mut fonts, cell.width as i32, cell.height as i32);
    }
}

/// The left, right, top and bottom pixels of the cell.
fn edges(glyph: &Glyph, width: i32, height: i32) -> [Vec<u8>; 4] {
    let column = |x| (0..height).map(|y| pixel(glyph, x, y)[0]).collect();
    let row = |y| (0..width).map(|x| pixel(glyph, x, y)[0]).collect();
    [column(0), column(width - 1), row(0), row(height - 1)]
}

#[test]
fn box_arms_end_exactly_as_straight_lines_do() {
    // Each straight line, and for its two ends, characters with such an arm.
    let groups = [
        ('─', [(0, "┐┘┤┬┴┼╮╯╴╖╜╢╥╨╫╂┨"), (1, "┌└├┬┴┼╭╰╶╓╙╟╥╨╫╂┠")]),
        ('━', [(0, "┓┛┫┳┻╋╸┑┥┿╾"), (1, "┏┗┣┳┻╋╺┍┝┿╼")]),
        ('═', [(0, "╗╝╣╦╩╬╕╛╡╤╧╪"), (1, "╔╚╠╦╩╬╒╘╞╤╧╪")]),
        ('│', [(2, "└┘├┤┴┼╯╰╵╘╛╞╡╧╪┿"), (3, "┌┐├┤┬┼╭╮╷╒╕╞╡╤╪┿")]),
        ('┃', [(2, "┗┛┣┫┻╋╹┖┠╂╿"), (3, "┏┓┣┫┳╋╻┎┠╂╽")]),
        ('║', [(2, "╚╝╠╣╩╬╙╜╟╢╨╫"), (3, "╔╗╠╣╦╬╓╖╟╢╥╫")]),
    ];
    at_every_size(|fonts, width, height| {
        for (straight, ends) in groups {
            let expected = edges(fonts.glyph(straight, REGULAR, 1), width, height);
            assert_eq!(expected[ends[0].0], expected[ends[1].0]);
            for (side, ch) in
                ends.iter().flat_map(|(side, text)| text.chars().map(move |ch| (*side, ch)))
            {
                assert!(expected[side].contains(&255));
                assert_eq!(
                    edges(fonts.glyph(ch, STYLES[3], 1), width, height)[side],
                    expected[side],
                    "{ch} in {width}x{height}"
                );
            }
        }
    });
}

#[test]
fn joints_are_drawn_as_in_the_code_chart() {
    let mut fonts = open(DEJAVU.path(), 8.0);
    for (text, middle) in [
        ("╔", "...../.####/.#.../.#.##/.#.#."),
        ("╬", ".#.#./##.##/...../##.##/.#.#."),
        ("╤", "...../#####/...../#####/..#.."),
        ("╟", ".#.#./.#.#./.#.##/.#.#./.#.#."),
        ("╒", "...../..###/..#../..###/..#.."),
        ("┏", "...../.####/.####/.####/.###."),
        ("┘", "..#../..#../###../...../....."),
    ] {
        assert_eq!(&art(&mut fonts, text, REGULAR)[12..41], middle, "{text}");
    }
}

#[test]
fn blocks_that_complete_each_other_cover_the_cell_once() {
    let sets = [
        "█",
        "▀▄",
        "▌▐",
        "▇▔",
        "▉▕",
        "▘▝▖▗",
        "▚▞",
        "▙▝",
        "▛▗",
        "▜▖",
        "▟▘",
        "🬀🬁🬃🬇🬏🬞",
        "🬂🬋🬭",
        "🬀🬻",
        "🬓🬀▐",
        "🬔🬧",
    ];
    at_every_size(|fonts, width, height| {
        for set in sets {
            let glyphs: Vec<Glyph> =
                set.chars().map(|ch| fonts.glyph(ch, REGULAR, 1).clone()).collect();
            for (x, y) in (0..width).flat_map(|x| (0..height).map(move |y| (x, y))) {
                let sum: u32 = glyphs.iter().map(|glyph| u32::from(pixel(glyph, x, y)[0])).sum();
                assert_eq!(sum, 255, "{set} at {x},{y} in {width}x{height}");
            }
        }
    });
}

#[test]
fn shades_are_even_tints() {
    let mut fonts = open(DEJAVU.path(), 16.0);
    for (ch, level) in [('░', 64), ('▒', 128), ('▓', 192)] {
        assert!((0..19).all(|y| row(fonts.glyph(ch, REGULAR, 1), y) == [level; 10]));
    }
}

#[test]
fn braille_dots_are_equal_apart_and_in_order() {
    at_every_size(|fonts, _, _| {
        let dots =
            "⠁⠂⠄⡀⠈⠐⠠⢀".chars().map(|ch| fonts.glyph(ch, REGULAR, 1).clone()).collect::<Vec<_>>();
        assert_eq!(ink(fonts.glyph('⣿', REGULAR, 1)), 8.0 * ink(&dots[0]));
        assert!(
            dots.chunks(4)
                .flat_map(|side| side.windows(2))
                .all(|pair| bottom(&pair[0]) < pair[1].top)
        );
        assert!((0..4).all(
            |row| right(&dots[row]) < dots[row + 4].left && dots[row].top == dots[row + 4].top
        ));
    });
}

#[test]
fn powerline_shapes_continue_the_cell_beside_them() {
    at_every_size(|fonts, width, height| {
        for (ch, flat_side) in ('\u{E0B0}'..='\u{E0BE}').step_by(2).zip([0, 1].into_iter().cycle())
        {
            let glyph = fonts.glyph(ch, REGULAR, 1);
            assert_eq!(
                (glyph.left, glyph.width as i32, glyph.height as i32),
                (0, width, height),
                "{ch:?}"
            );
            let edges = edges(glyph, width, height);
            assert!(
                edges[flat_side][1..height as usize - 1].iter().all(|&coverage| coverage == 255),
                "{ch:?}"
            );
            assert!(edges[1 - flat_side].contains(&0), "{ch:?}");
        }
    });
}

#[test]
fn scan_lines_step_down_the_cell() {
    at_every_size(|fonts, width, height| {
        let lines = ['⎺', '⎻', '─', '⎼', '⎽'].map(|ch| fonts.glyph(ch, REGULAR, 1).clone());
        assert!(lines.iter().all(|line| line.width as i32 == width));
        assert!(lines.windows(2).all(|pair| pair[0].top < pair[1].top));
        assert_eq!((lines[0].top, bottom(&lines[4]) as i32), (0, height));
    });
}

#[test]
fn lines_tile() {
    at_every_size(|fonts, width, height| {
        let cell = fonts.metrics();
        for (line, top) in
            [(Line::Single, cell.underline), (Line::Strike, cell.strike), (Line::Over, 0)]
        {
            assert_eq!(
                (fonts.line(line).top, ink(fonts.line(line))),
                (top, (cell.width * cell.thickness) as f32)
            );
        }
        assert_eq!(ink(fonts.line(Line::Double)), (2 * cell.width * cell.thickness) as f32);
        assert_eq!(fonts.line(Line::Double).height, 3 * cell.thickness);
        for line in [Line::Dotted, Line::Dashed] {
            let glyph = fonts.line(line);
            assert!(
                glyph.left >= 0
                    && right(glyph) <= width
                    && glyph.width > 0
                    && glyph.width < cell.width
            );
        }
        let curl = fonts.line(Line::Curly);
        let [first, last, ..] = edges(curl, width, height);
        assert!(curl.width == cell.width && curl.height >= cell.thickness + 2);
        assert!(
            first.iter().zip(last).all(|(first, last)| first.abs_diff(last) < 24),
            "{width}x{height}"
        );
    });
}

#[test]
fn octants_skip_the_patterns_that_have_another_character() {
    let mut fonts = dejavu(16.0);
    let cell = fonts.metrics();
    for (ch, expected) in
        [('\u{1CD00}', 0x04), ('\u{1CD01}', 0x06), ('\u{1CDE5}', 0xFE), ('\u{1CEA0}', 0x80)]
    {
        let glyph = fonts.glyph(ch, REGULAR, 1);
        let is_set = |tile: u32| {
            pixel(
                glyph,
                (cell.width * (1 + tile % 2 * 2) / 4) as i32,
                (cell.height * (1 + tile / 2 * 2) / 8) as i32,
            )[3] == 255
        };
        assert_eq!(
            (0..8).filter(|&tile| is_set(tile)).map(|tile| 1 << tile).sum::<u32>(),
            expected
        );
    }
}
