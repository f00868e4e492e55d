//! PSF, PCF, BDF and OTB fonts.

use std::process::Command;

use rushlight_fonts::{FontOptions, Fonts};

use crate::support::*;

pub const BDF: &str = include_str!("tiny.bdf");
const A: &str = "...../.#.../#.#../###../#.#../.....";

#[test]
fn one_typeface_draws_the_same_from_every_format() {
    let mut reference = open(PCF.path(), 16.0);
    let cell = reference.metrics();
    assert_eq!((cell.width, cell.height, cell.baseline), (8, 16, 12));
    assert_eq!(row(reference.glyph('H', REGULAR, 1), 2), [255, 0, 0, 0, 0, 255]);
    let others = [PSF_1, OTB].map(|font| open(font.path(), 16.0)).into_iter();
    for mut fonts in
        others.chain([PSF_1, PCF].map(|font| open_bytes(&font.unpacked(), 16.0).unwrap()))
    {
        assert_eq!(fonts.metrics(), cell);
        for ch in "Hgj_0é→Ж".chars() {
            assert_eq!(fonts.glyph(ch, REGULAR, 1), reference.glyph(ch, REGULAR, 1), "{ch}");
        }
    }
    let (mut wide, mut strike) = (open(PSF_2.path(), 24.0), open(OTB.path(), 24.0));
    assert_eq!((wide.metrics().width, wide.metrics().height), (12, 24));
    assert_eq!(wide.glyph('Ж', REGULAR, 1), strike.glyph('Ж', REGULAR, 1));
}

#[test]
fn bitmaps_grow_by_whole_numbers() {
    let mut fonts = open_bytes(BDF.as_bytes(), 6.0).unwrap();
    for (pixels, zoom) in [(4.0, 1), (8.0, 1), (11.0, 2), (19.0, 3)] {
        fonts.set_pixels(pixels);
        assert_eq!((fonts.metrics().width, fonts.metrics().height), (5 * zoom, 6 * zoom));
        assert_eq!(ink(fonts.glyph('A', REGULAR, 1)), (8 * zoom * zoom) as f32);
        assert!(!art(&mut fonts, "A", REGULAR).contains('+'));
    }
}

#[test]
fn spacing_between_lines_does_not_enlarge_a_bitmap() {
    let mut spaced =
        Fonts::new(&FontOptions { line_spacing: 16, ..options(PSF_1.path(), 16.0) }).unwrap();
    assert_eq!(
        ink(spaced.glyph('A', REGULAR, 1)),
        ink(open(PSF_1.path(), 16.0).glyph('A', REGULAR, 1))
    );
}

#[test]
fn a_bitmap_fallback_follows_a_change_of_size() {
    let at = |pixels| {
        let fallback = vec![OTB.path().into()];
        Fonts::new(&FontOptions { fallback, ..options(ICONS.path(), pixels) }).unwrap()
    };
    let mut zoomed = at(16.0);
    zoomed.glyph('Ж', REGULAR, 1);
    zoomed.set_pixels(24.0);
    assert_eq!(zoomed.glyph('Ж', REGULAR, 1), at(24.0).glyph('Ж', REGULAR, 1));
}

#[test]
fn styles_marks_and_fallbacks_work_with_bitmaps() {
    let mut fonts = open_bytes(BDF.as_bytes(), 6.0).unwrap();
    assert_eq!(art(&mut fonts, "A", BOLD), "...../.##../####./####./####./.....");
    assert_eq!(art(&mut fonts, "A\u{307}", REGULAR), ".#.../.#.../#.#../###../#.#../.....");
    let mut fonts = open(PSF_1.path(), 16.0);
    let composed = fonts.glyph('é', REGULAR, 1).clone();
    assert_eq!(fonts.cluster("e\u{301}", REGULAR, 1), &composed);
    let (upright, slanted) = (fonts.glyph('|', REGULAR, 1).clone(), fonts.glyph('|', ITALIC, 1));
    assert_eq!((ink(slanted), slanted.width), (ink(&upright), upright.width + 2));
    EMOJI.path();
    assert!(is_color(fonts.glyph('🦀', REGULAR, 2)));
}

#[test]
fn a_legacy_character_set_is_not_taken_for_latin_1() {
    let (mut koi8, mut unicode) = (open(PCF_KOI8.path(), 16.0), open(PCF.path(), 16.0));
    assert_eq!(koi8.glyph('A', REGULAR, 1), unicode.glyph('A', REGULAR, 1));
    // Both are 0xF6.
    assert_ne!(koi8.glyph('ö', REGULAR, 1), unicode.glyph('Ж', REGULAR, 1));
}

#[test]
fn pcf_is_read_in_every_bit_order_byte_order_and_padding() {
    let source = file(BDF.as_bytes());
    for flags in
        ["-m -M -p1 -u1", "-l -L -p4 -u4", "-m -L -p4 -u2", "-l -M -p4 -u4", "-l -M -p2 -u1"]
    {
        let compiled = Command::new("bdftopcf").args(flags.split(' ')).arg(source.path()).output();
        let pcf = compiled.expect("bdftopcf is missing: install the package xfonts-utils").stdout;
        assert_eq!(art(&mut open_bytes(&pcf, 6.0).unwrap(), "A", REGULAR), A, "{flags}");
    }
}

#[test]
fn bdf_is_read_however_it_was_saved() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{BDF}").encode_utf16().flat_map(bytes).collect()
    };
    let forms: [Vec<u8>; _] = [
        BDF.into(),
        gzip(BDF.as_bytes()),
        BDF.trim_end().into(),
        BDF.replace('\n', "\r\n").into(),
        BDF.replace('\n', "\r").into(),
        BDF.replace('\n', " \n\n\t").replace(' ', " \t").into(),
        BDF.replace("\nE0\n", "\ne000\n").into(),
        format!("\u{FEFF}COMMENT first\n{BDF}").into(),
        [b"COMMENT caf\xE9\n", BDF.as_bytes()].concat(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for (index, form) in forms.iter().enumerate() {
        assert_eq!(art(&mut open_bytes(form, 6.0).unwrap(), "A", REGULAR), A, "form {index}");
    }
}

#[test]
fn bdf_errors_name_the_line() {
    for (from, to, message) in [
        (
            "BBX 3 4 0 0",
            "BBX 3 four 0 0",
            "line 16: expected 4 whole number(s), found \"3 four 0 0\"",
        ),
        ("BBX 3 4 0 0", "BBX 3 99999 0 0", "line 16: a glyph of 3x99999 pixels"),
        ("BBX 3 4 0 0", "BBX 3 3 0 0", "line 21: expected ENDCHAR after 3 rows"),
        ("\nE0\n", "\nÉ0\n", "line 20: expected a row of 2 hexadecimal digits"),
        ("ENCODING 65\n", "", "line 16: the glyph has no ENCODING"),
        ("SIZE 6 75 75", "SIZE 6 75 75 4", "line 3: fonts with more than one bit a pixel"),
        ("ENDFONT", "", "the file ends before ENDFONT"),
    ] {
        let error = open_bytes(BDF.replace(from, to).as_bytes(), 6.0).err().unwrap();
        assert!(error.contains(message), "{error}");
    }
}
