//! Prints the time and the anonymous memory that each step of using a font adds.
//!
//! `cost FONT PIXELS [unhinted]`

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use rushlight_fonts::{FaceStyle, FontOptions, Fonts};

fn resident_kib() -> i64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:")?.split_whitespace().next()?.parse().ok())
        .unwrap_or(0)
}

fn step<T>(name: &str, work: impl FnOnce() -> T) -> T {
    let (before, start) = (resident_kib(), Instant::now());
    let result = work();
    println!(
        "{name:32}{:9.2} ms{:+8} KiB",
        start.elapsed().as_secs_f64() * 1e3,
        resident_kib() - before
    );
    result
}

fn draw(fonts: &mut Fonts, text: impl IntoIterator<Item = char>, style: FaceStyle, cells: u8) {
    for ch in text {
        black_box(fonts.glyph(ch, style, cells));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [family, pixels, flags @ ..] = &arguments[..] else {
        return Err("give a font and a size in pixels".into());
    };
    let options = FontOptions {
        family: family.clone(),
        pixels: pixels.parse()?,
        hinting: flags.is_empty(),
        ..FontOptions::default()
    };
    let [regular, styles @ ..] = [(false, false), (true, false), (false, true), (true, true)]
        .map(|(bold, italic)| FaceStyle { bold, italic });

    let fonts = &mut step("open", || Fonts::new(&options))?;
    step("ASCII", || draw(fonts, ' '..='~', regular, 1));
    step("ASCII in three more styles", || styles.map(|style| draw(fonts, ' '..='~', style, 1)));
    step("a line of CJK and emoji", || {
        draw(fonts, "漢字かなカナ한국어中文终端😀🎉🚀🦀👍🌍".chars(), regular, 2);
        for cluster in ["👩\u{200D}🚀", "🇯🇵", "👍🏽", "❤\u{FE0F}"] {
            fonts.cluster(cluster, regular, 2);
        }
    });
    step("1,000 more ideographs", || draw(fonts, ('一'..).step_by(20).take(1000), regular, 2));
    step("250 more emoji", || draw(fonts, ('🐀'..).take(250), regular, 2));
    step("1,000,000 cached ASCII glyphs", || {
        draw(fonts, (' '..='~').cycle().take(1_000_000), regular, 1)
    });
    step("ligatures of 1,000 rows", || {
        let (row, mut ranges) =
            ("if a != b && c <= d { f(x)->y } else { g::<T>(|v| v == 0) } // the end", Vec::new());
        (0..1000).for_each(|_| fonts.ligatures(row, regular, &mut ranges));
    });
    step("1,000 piles of 31 marks", || {
        for pile in 0..1000 {
            let marks =
                (0..31).filter_map(|place| char::from_u32(0x300 + (pile + pile / 48 * place) % 48));
            fonts.cluster(&String::from_iter(['o'].into_iter().chain(marks)), regular, 1);
        }
    });
    step("every code point", || draw(fonts, '\0'..=char::MAX, regular, 1));
    Ok(())
}
