//! Files as the formats' own tools write them.

use std::process::Command;

use rushlight_media::{Scale, Size, Source, probe};

use crate::rig::*;

/// Each command turns `a.png` into `b`.
fn converted(command: &str) -> (Rig, Source) {
    let rig = Rig::new();
    rig.write("a.png", png(64, 32));
    let output =
        Command::new("sh").args(["-ec", command]).current_dir(rig.path("")).output().unwrap();
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    let source = Source::Path(rig.path("b"));
    (rig, source)
}

#[track_caller]
fn assert_shown(command: &str) {
    let (mut rig, source) = converted(command);
    let decoded = rig.load(source.clone(), Scale::Original).unwrap();
    assert_eq!((quarters(&decoded.picture), decoded.info.size), (QUARTERS, Size::new(64, 32)));
    assert_eq!(probe(&source), Ok(decoded.info));
}

#[test]
fn avif_is_shown() {
    assert_shown("avifenc -s 10 a.png b");
}

#[test]
fn heic_is_shown() {
    assert_shown("heif-enc -q 95 -o b a.png");
}

#[test]
fn jpeg_xl_is_shown() {
    assert_shown("cjxl -d 0 a.png b");
}

#[test]
fn a_jpeg_xl_with_exif_data_is_turned_once() {
    let exif = r"\377\341\0\42Exif\0\0II*\0\10\0\0\0\1\0\22\1\3\0\1\0\0\0\6\0\0\0\0\0\0\0";
    let (_rig, source) = converted(&format!(
        "pngtopnm a.png | pnmtojpeg >c; {{ head -c2 c; printf '{exif}'; tail -c+3 c; }} >d.jpg
         cjxl d.jpg b"
    ));
    assert_eq!(probe(&source).unwrap().size, Size::new(32, 64));
}

#[test]
fn a_jpeg_xl_with_premultiplied_alpha_is_not_darkened() {
    // One pixel of half red and half alpha. cjxl 0.7 cannot write the flag, so it was set afterwards.
    let file = "/woAEDAAguJCCAgQADAASxiLFcJJQR5AJEAA";
    let (mut rig, source) = converted(&format!("echo {file} | base64 -d >b"));
    assert_eq!(rig.load(source, Scale::Original).unwrap().picture.pixels, [0x8080_0000]);
}

#[test]
fn qoi_is_shown() {
    assert_shown("ffmpeg -i a.png -c qoi -f image2 b");
}

#[test]
fn tga_is_shown() {
    for kind in ["-rgb", "-cmap", "-rgb -norle"] {
        assert_shown(&format!("pngtopnm a.png | pamtotga {kind} >b"));
    }
}

#[test]
fn xpm_is_shown() {
    assert_shown("pngtopnm a.png | ppmtoxpm -hexonly >b");
}

#[test]
fn a_tiff_with_a_palette_is_shown() {
    for bits in [2, 4, 8] {
        assert_shown(&format!("pngtopnm a.png | pnmtotiff -indexbits={bits} -lzw >b"));
    }
}

#[test]
fn a_tiff_with_its_lowest_bits_first_is_shown() {
    for kind in ["-truecolor -lzw", "-indexbits=4"] {
        assert_shown(&format!("pngtopnm a.png | pnmtotiff {kind} >c; tiffcp -f lsb2msb c b"));
    }
}

#[test]
fn a_grey_tiff_of_4_bits_is_shown() {
    let (mut rig, source) = converted("echo P2 3 1 15 0 5 15 | pnmtotiff >b");
    let picture = rig.load(source, Scale::Original).unwrap().picture;
    assert_eq!(picture.pixels, [0xff00_0000, 0xff55_5555, 0xffff_ffff]);
}

#[test]
fn a_webp_whose_exif_has_jpegs_heading_is_turned_upright() {
    let exif = r"Exif\0\0II*\0\10\0\0\0\1\0\22\1\3\0\1\0\0\0\6\0\0\0\0\0\0\0";
    let command = format!("cwebp a.png -o c; printf '{exif}' >e; webpmux -set exif e c -o b");
    let (_rig, source) = converted(&command);
    assert_eq!(probe(&source).unwrap().size, Size::new(32, 64));
}

#[test]
fn the_first_page_of_a_pdf_is_shown() {
    let (mut rig, source) =
        converted("pngtopnm a.png | pnmtotiff -truecolor >c; tiff2pdf -x 30 -y 30 -o b c");
    assert_eq!(quarters(&rig.load(source, Scale::Original).unwrap().picture), QUARTERS);
}
