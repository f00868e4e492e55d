//! Files as the formats' own tools write them.

use std::process::Command;

use rushlight_media::{ErrorKind, Playback, Scale, Size, Source, probe};
use tiff::tags::Tag;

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
fn a_jpeg_xl_in_linear_light_is_converted() {
    let (mut rig, source) = converted(
        "echo P3 1 1 255 55 55 55 | pnmtopnm >c.ppm; cjxl -d 0 -x color_space=RGB_D65_SRG_Rel_Lin c.ppm b",
    );
    assert_eq!(rig.load(source, Scale::Original).unwrap().picture.pixels, [0xff80_8080]);
}

#[test]
fn a_jpeg_xl_animation_plays_to_its_last_frame() {
    let (mut rig, source) = converted(
        "ffmpeg -filter_complex 'color=red:s=8x8:r=5:d=0.2[a];color=blue:s=8x8:r=5:d=0.2[b];[a][b]concat' c.apng
         cjxl -d 0 c.apng b",
    );
    let player = rig.media.play(source, Playback::new(Scale::Original));
    let frames = rig.play_until(&player, is_over);
    assert_eq!((centre(frames.last().unwrap()), player.status().position.as_millis()), (BLUE, 400));
}

#[test]
fn a_tga_that_is_padded_with_zeros_is_opaque() {
    let mut file = vec![0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 32, 0];
    file.extend([0, 0, 255, 0]);
    let decoded = Rig::new().load(bytes(file), Scale::Original).unwrap();
    assert_eq!(decoded.picture.pixels, [0xffff_0000]);
}

#[test]
fn a_tiff_with_a_palette_and_alpha_is_shown() {
    // Two pixels of the second colour, of which the last is transparent.
    let mut file = std::io::Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut file).unwrap();
    let mut directory = encoder.image_directory().unwrap();
    let offset = directory.write_data(&[1_u8, 255, 1, 0][..]).unwrap() as u32;
    let mut reds_greens_blues = [0_u16; 3 * 256];
    reds_greens_blues[1] = u16::MAX;
    directory.write_tag(Tag::StripOffsets, offset).unwrap();
    for (tag, values) in [
        (Tag::ImageWidth, &[2_u16][..]),
        (Tag::ImageLength, &[1]),
        (Tag::BitsPerSample, &[8, 8]),
        (Tag::PhotometricInterpretation, &[3]),
        (Tag::SamplesPerPixel, &[2]),
        (Tag::StripByteCounts, &[4]),
        (Tag::ColorMap, &reds_greens_blues),
        (Tag::ExtraSamples, &[2]),
    ] {
        directory.write_tag(tag, values).unwrap();
    }
    directory.finish().unwrap();
    let decoded = Rig::new().load(bytes(file.into_inner()), Scale::Original).unwrap();
    assert_eq!(decoded.picture.pixels, [0xffff_0000, 0]);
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
fn tiffs_of_rarer_compressions_and_layouts_are_shown() {
    for options in ["-c zstd", "-c lzma", "-c lzw -t -w 16 -l 16"] {
        assert_shown(&format!("pngtopnm a.png | pnmtotiff >c; tiffcp {options} c b"));
    }
}

#[test]
fn a_colour_tiff_of_4_bits_is_shown() {
    let (mut rig, source) =
        converted("echo P3 2 1 255 240 15 0 0 0 0 | pnmtotiff -truecolor >b; tiffset -s 258 4 b");
    assert_eq!(
        rig.load(source, Scale::Original).unwrap().picture.pixels,
        [0xffff_0000, 0xffff_0000]
    );
}

#[test]
fn a_grey_tiff_with_alpha_is_shown_from_strips_and_from_tiles() {
    // 40 by 20 pixels of white, of which only the last is transparent.
    let samples = r"{ head -c1599 /dev/zero | tr '\0' '\377'; head -c1 /dev/zero; } >c";
    for options in ["-r 7", "-c lzw:2 -t -w 16 -l 16", "-c zstd -8"] {
        let (mut rig, source) = converted(&format!(
            "{samples}; raw2tiff -w 40 -l 20 -b 2 -p minisblack c d; tiffcp {options} d b"
        ));
        let pixels = rig.load(source, Scale::Original).unwrap().picture.pixels;
        assert_eq!(pixels, [&[WHITE; 799][..], &[0]].concat(), "{options}");
    }
}

#[test]
fn a_grey_tiff_with_alpha_is_shown_from_planes_and_from_16_bits() {
    // A grey, and then a pixel that is transparent.
    for (samples, kind, options) in [
        (r"\100\377\100\0", "byte", "-p separate"),
        (r"\100\377\100\0", "byte", "-p separate -t -w 16 -l 16"),
        (r"\1\100\1\377\1\100\1\0", "short", "-B"),
    ] {
        let (mut rig, source) = converted(&format!(
            "printf '{samples}' >c; raw2tiff -w 2 -l 1 -b 2 -d {kind} -p minisblack c d; tiffcp {options} d b"
        ));
        let pixels = rig.load(source, Scale::Original).unwrap().picture.pixels;
        assert_eq!(pixels, [0xff40_4040, 0], "{kind} {options}");
    }
}

#[test]
fn a_tiff_whose_tiles_reach_far_past_it_is_refused() {
    let (mut rig, source) =
        converted("pgmmake 1 16 4112 | pnmtotiff >c; tiffcp -c packbits -t -w 65536 -l 16 c b");
    assert_eq!(
        rig.load(source, Scale::Original).err().map(|it| it.kind()),
        Some(ErrorKind::Damaged)
    );
}

#[test]
fn a_group_3_fax_is_shown() {
    let (mut rig, source) = converted("echo P1 2 1 1 0 | pnmtotiff -g3 >b");
    let pixels = rig.load(source, Scale::Original).unwrap().picture.pixels;
    assert_eq!(pixels, [0xff00_0000, 0xffff_ffff]);
}

#[test]
fn a_tiff_is_turned_once() {
    let (mut rig, source) = converted("echo P2 2 1 255 0 255 | pnmtotiff >b; tiffset -s 274 8 b");
    let picture = rig.load(source, Scale::Original).unwrap().picture;
    assert_eq!((picture.size, picture.pixels), (Size::new(1, 2), vec![0xffff_ffff, 0xff00_0000]));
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
