//! Broken files and hostile text.

use rushlight_fonts::{FontOptions, Fonts, Line};

use crate::bitmap::BDF;
use crate::support::*;

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ mixed >> 31) as usize % limit
    }
}

fn exercise(fonts: &mut Fonts) {
    let cell = fonts.metrics();
    assert!(cell.width > 0 && cell.baseline <= cell.height && cell.thickness > 0);
    assert!(cell.underline.max(cell.strike) + cell.thickness <= cell.height);
    let texts = "A j @ é ╭ ╬ ┋ ▁ ⣿ \u{E0B5} A\u{307}\u{323} -> 🇪🇨 ❤\u{FE0F} \u{F0100} \u{F0205} \u{F0505} \u{F0A0B} \u{F1401}";
    for (text, style) in texts.split(' ').zip(STYLES.into_iter().cycle()) {
        for cells in [1, 2] {
            assert_well_formed(fonts.cluster(text, style, cells), cell, cells, text);
        }
    }
    for line in [
        Line::Single,
        Line::Double,
        Line::Curly,
        Line::Dotted,
        Line::Dashed,
        Line::Strike,
        Line::Over,
    ] {
        assert_well_formed(fonts.line(line), cell, 1, "a line");
    }
    let (run, mut ranges) = ("a -> b <==> c", Vec::new());
    fonts.ligatures(run, REGULAR, &mut ranges);
    assert!(ranges.is_sorted_by(|first, second| first.end <= second.start));
    assert!(ranges.into_iter().all(|range| run.get(range).is_some()));
}

#[test]
fn unusable_files_are_errors_that_name_the_cause() {
    for (path, cause) in [
        ("/no/such.ttf", "No such file"),
        ("such.psf", "No such file"),
        ("/", "not a regular file"),
    ] {
        let error = Fonts::new(&options(path, 16.0)).err().unwrap().to_string();
        assert!(
            error.starts_with(&format!("cannot read the font {path}: ")) && error.contains(cause),
            "{error}"
        );
    }
    let huge_psf = [0x864A_B572, 0, 32, 0, u32::MAX, 16, 16, 8].map(u32::to_le_bytes).concat();
    for (bytes, cause) in [
        (vec![], "not a TrueType, OpenType, PSF, PCF or BDF font"),
        (b"<html>404</html>".to_vec(), "not a TrueType, OpenType, PSF, PCF or BDF font"),
        (b"wOF2 and so on".to_vec(), "web font"),
        (DEJAVU.unpacked()[..100_000].to_vec(), "cut short"),
        (PSF_2.unpacked()[..1000].to_vec(), "cut short in glyph 20"),
        (PCF.unpacked()[..3000].to_vec(), "cut short in its PCF table"),
        (huge_psf, "cut short in glyph 0"),
        (gzip(BDF.as_bytes())[..100].to_vec(), "gzip data is damaged"),
        (gzip(b"text"), "gzipped, but not"),
        (
            [gzip(BDF.as_bytes()), gzip(&[b'\n'; 1 << 20]).repeat(1000)].concat(),
            "larger than 32 MiB",
        ),
    ] {
        let error = open_bytes(&bytes, 16.0).err().unwrap();
        assert!(error.starts_with("cannot use the font /") && error.contains(cause), "{error}");
    }
}

/// The parts of a font file that are worth damaging: the tables of an OpenType font, else its start and all of it.
fn regions(font: &[u8]) -> Vec<(usize, usize)> {
    let tables =
        skrifa::FontRef::new(font).map_or(&[][..], |font| font.table_directory().table_records());
    let tables = tables.iter().map(|table| (table.offset() as usize, table.length() as usize));
    let whole = tables.chain([(0, font.len())]).filter(|(_, length)| *length > 0);
    whole
        .flat_map(|(start, length)| {
            [(start, length), (start, length.min(64)), (start, length.min(2000))]
        })
        .collect()
}

/// `FONT_DAMAGE_ROUNDS` makes a longer run of it.
#[test]
fn damaged_fonts_are_refused_or_drawn_within_the_rules() {
    let rounds = std::env::var("FONT_DAMAGE_ROUNDS").map_or(24, |rounds| rounds.parse().unwrap());
    let mut originals = [DEJAVU, FIRA, OTB, PCF, PSF_1, PSF_2].map(|font| font.unpacked()).to_vec();
    use font_test_data::{CBDT, COLRV0V1, NOTO_COLOR_EMOJI_FLAGS, NOTO_SERIF_DISPLAY_TRIMMED};
    originals.extend(
        [BDF.as_bytes(), CBDT, COLRV0V1, NOTO_COLOR_EMOJI_FLAGS, NOTO_SERIF_DISPLAY_TRIMMED]
            .map(Vec::from),
    );
    let mut opened = 0;
    for round in 0..rounds {
        for (index, original) in originals.iter().enumerate() {
            let (mut random, mut font, regions) =
                (Random(round << 8 | index as u64), original.clone(), regions(original));
            for _ in 0..1 << random.below(7) {
                let (start, length) = regions[random.below(regions.len())];
                font[start + random.below(length)] =
                    [0, 0x7F, 0x80, 0xFF, b'9', random.below(256) as u8][random.below(6)];
            }
            let file = file(&font);
            let options = FontOptions {
                hinting: round % 2 == 0,
                ..options(file.path().to_str().unwrap(), 16.0)
            };
            let outcome = std::panic::catch_unwind(|| {
                Fonts::new(&options).map(|mut fonts| exercise(&mut fonts)).is_ok()
            });
            opened += u64::from(outcome.unwrap_or_else(|_| panic!("font {index}, round {round}")));
        }
    }
    assert!(opened > 3 * rounds, "only {opened} fonts got as far as drawing");
}

#[test]
fn any_size_gives_a_usable_cell() {
    for font in [DEJAVU, PSF_1, OTB] {
        let mut fonts = open(font.path(), f32::NAN);
        for pixels in [0.0, -3.0, f32::NAN, 4.5, f32::INFINITY] {
            fonts.set_pixels(pixels);
            exercise(&mut fonts);
        }
    }
    let one_pixel = BDF
        .replace("ASCENT 5", "ASCENT 1")
        .replace("DESCENT 1", "DESCENT 0")
        .replace("DWIDTH 5", "DWIDTH 1");
    exercise(&mut open_bytes(one_pixel.as_bytes(), 4.0).unwrap());
}

#[test]
fn characters_from_all_of_unicode_are_well_formed() {
    let mut fonts = dejavu(13.0);
    let cell = fonts.metrics();
    let dense = ('\0'..'\u{3400}')
        .chain('\u{E0A0}'..'\u{E0D0}')
        .chain('\u{FB00}'..='\u{FFFF}')
        .chain('\u{1FB00}'..'\u{1FC00}');
    for (index, ch) in dense.chain(('\0'..=char::MAX).step_by(97)).enumerate() {
        let cells = [1, 2, 1, 0, 1][index % 5];
        assert_well_formed(fonts.glyph(ch, STYLES[index % 4], cells), cell, cells, &ch.to_string());
    }
}

#[test]
fn random_clusters_are_well_formed() {
    let starts = [
        0x20, 0x300, 0x330, 0x5B0, 0x627, 0x915, 0xE30, 0x1100, 0x2000, 0x20D0, 0x2500, 0x4E00,
        0xFE00, 0x1F1E6, 0x1F3F0,
    ];
    let mut random = Random(1);
    for mut fonts in [dejavu(16.0), open(PCF.path(), 16.0)] {
        let cell = fonts.metrics();
        for _ in 0..1500 {
            let (length, blocks) =
                (1 + random.below(40), [(); 2].map(|()| starts[random.below(starts.len())]));
            let text: String = (0..length)
                .filter_map(|_| char::from_u32(blocks[random.below(2)] + random.below(48) as u32))
                .collect();
            let cells = [1, 2, 255][random.below(3)];
            assert_well_formed(
                fonts.cluster(&text, STYLES[random.below(4)], cells),
                cell,
                cells,
                &text,
            );
        }
    }
}

#[test]
fn a_pile_of_marks_leaves_its_letter_readable() {
    let mut fonts = dejavu(16.0);
    let bare = fonts.glyph('o', REGULAR, 1).clone();
    let six = fonts.cluster(&format!("o{}", "\u{308}".repeat(6)), REGULAR, 1).clone();
    assert_eq!(fonts.cluster(&format!("o{}", "\u{308}".repeat(5000)), REGULAR, 1), &six);
    assert_eq!((six.width, bottom(&six)), (bare.width, bottom(&bare)));
    assert!(ink(&six) > ink(&bare));
}
