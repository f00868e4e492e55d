use std::os::unix::fs::symlink;

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use jpeg_encoder::{ColorType, Encoder};
use nix::sys::stat::Mode;
use rushlight_media::{ErrorKind, Kind, Picture, Scale, Size, Source, decode, probe};

use crate::rig::*;

fn every_format() -> impl Iterator<Item = (ImageFormat, Vec<u8>)> {
    use ImageFormat::*;
    [Png, Jpeg, Gif, WebP, Bmp, Tiff, Ico, Pnm].into_iter().map(|format| {
        let image = DynamicImage::from(quartered(64, 32));
        (format, encoded(if format == Ico { image.into_rgba8().into() } else { image }, format))
    })
}

fn jpeg(samples: &[u8], colours: ColorType, exif: Option<&[u8]>) -> Source {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, 95);
    if let Some(exif) = exif {
        encoder.add_app_segment(1, exif).unwrap();
    }
    encoder.encode(samples, 64, 32, colours).unwrap();
    bytes(file)
}

#[test]
fn every_format_is_known_by_its_content() {
    let mut rig = Rig::new();
    for (format, content) in every_format() {
        let source = Source::Path(rig.write("picture.txt", content));
        let decoded = rig.load(source.clone(), Scale::Original).unwrap();
        assert_eq!(quarters(&decoded.picture), QUARTERS, "{format:?}");
        assert_eq!((decoded.info.kind, decoded.info.size), (Kind::Still, Size::new(64, 32)));
        assert_eq!(probe(&source), Ok(decoded.info), "{format:?}");
    }
}

#[test]
fn every_format_cut_short_is_an_error() {
    for (format, content) in every_format() {
        for length in [20, content.len() / 2, content.len() * 9 / 10] {
            let error = decode(&bytes(&content[..length]), Scale::Original).err();
            let error = error.unwrap_or_else(|| panic!("{format:?} at {length}"));
            assert!(error.to_string().starts_with("Truncated or damaged"), "{format:?}: {error}");
        }
    }
}

#[test]
fn what_is_no_picture_says_so() {
    let texts: [&[u8]; 6] = [
        b"BMW owners, read this first",
        b"P1 tickets are urgent",
        b"\xff\xfeh\0i\0",
        b"<html><svg width='1' height='1'/></html>",
        b"#EXTM3U\n#EXTINF:1,\nclip.ts\n",
        b"ffconcat version 1.0\nfile clip.mp4\n",
    ];
    for text in texts {
        assert_eq!(probe(&bytes(text)).unwrap_err().kind(), ErrorKind::UnknownFormat, "{text:?}");
    }
    assert_eq!(probe(&bytes("")).unwrap_err().to_string(), "The file is empty");
}

#[test]
fn a_bomb_is_refused_by_its_header() {
    let mut png = Vec::new();
    let mut writer = png::Encoder::new(&mut png, 60_000, 60_000).write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0x78, 0x9c]).unwrap();
    drop(writer);
    let gif =
        b"GIF89a\x60\xea\x60\xea\x80\0\0\0\0\0\xff\xff\xff,\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;";
    for bomb in [&png[..], gif, b"P5 60000 60000 255\n"] {
        let error = decode(&bytes(bomb), Scale::Fit(square(8))).unwrap_err();
        assert_eq!(error.to_string(), "Too large: 60000x60000 pixels");
    }
}

#[test]
fn all_eight_orientations_come_out_upright() {
    let shown = [
        [RED, GREEN, BLUE, WHITE],
        [GREEN, RED, WHITE, BLUE],
        [WHITE, BLUE, GREEN, RED],
        [BLUE, WHITE, RED, GREEN],
        [RED, BLUE, GREEN, WHITE],
        [BLUE, RED, WHITE, GREEN],
        [WHITE, GREEN, BLUE, RED],
        [GREEN, WHITE, RED, BLUE],
    ];
    for (orientation, expected) in (1..).zip(shown) {
        let mut exif = b"Exif\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0".to_vec();
        exif.extend([orientation, 0, 0, 0, 0, 0, 0, 0]);
        let source = jpeg(&quartered(64, 32), ColorType::Rgb, Some(&exif));
        let decoded = decode(&source, Scale::Fit(Size::new(32, 48))).unwrap();
        let sizes = if orientation < 5 { [(64, 32), (32, 16)] } else { [(32, 64), (24, 48)] };
        let sizes = sizes.map(|(width, height)| Size::new(width, height));
        assert_eq!([probe(&source).unwrap().size, decoded.picture.size], sizes);
        assert_eq!(quarters(&decoded.picture), expected, "orientation {orientation}");
    }
}

#[test]
fn cmyk_has_the_right_colours() {
    let inks = |pixel: &image::Rgb<u8>| [255 - pixel[0], 255 - pixel[1], 255 - pixel[2], 0];
    let samples: Vec<u8> = quartered(64, 32).pixels().flat_map(inks).collect();
    for colours in [ColorType::Cmyk, ColorType::CmykAsYcck] {
        let picture = decode(&jpeg(&samples, colours, None), Scale::Original).unwrap().picture;
        assert_eq!(quarters(&picture), QUARTERS, "{colours:?}");
    }
}

#[test]
fn alpha_is_premultiplied_and_stays_so_when_scaled() {
    let image = RgbaImage::from_fn(4, 1, |x, _| {
        Rgba([[255, 0, 0, 128], [0, 255, 0, 0], [255; 4], [0, 0, 0, 255]][x as usize])
    });
    let picture =
        decode(&bytes(encoded(image, ImageFormat::Png)), Scale::Original).unwrap().picture;
    assert_eq!(picture.pixels, [0x8080_0000, 0, WHITE, 0xff00_0000]);
    assert_eq!(picture.to_rgba()[..4], [255, 0, 0, 128]);
    assert!(!picture.is_opaque());
    for pixel in picture.scaled(Scale::Stretch(square(37))).pixels {
        let [alpha, colours @ ..] = pixel.to_be_bytes();
        assert!(colours.iter().all(|&colour| colour <= alpha), "{pixel:08x}");
    }
}

#[test]
fn sampling_copies_the_nearest_pixel() {
    let picture = Picture { size: Size::new(4, 2), pixels: (1..=8).collect() };
    assert_eq!(picture.sampled(Scale::Original), picture);
    assert_eq!(picture.sampled(Scale::Fill(square(2))).pixels, [2, 3, 6, 7]);
    assert_eq!(picture.sampled(Scale::Fit(square(2))).pixels, [6, 8]);
    assert_eq!(picture.sampled(Scale::Stretch(Size::new(8, 1))).pixels, [5, 5, 6, 6, 7, 7, 8, 8]);
}

#[test]
fn each_scale_gives_its_size() {
    let source = bytes(png(64, 32));
    for (scale, size) in [
        (Scale::Stretch(square(16)), square(16)),
        (Scale::Fit(square(16)), Size::new(16, 8)),
        (Scale::Fit(square(128)), Size::new(128, 64)),
        (Scale::Shrink(square(128)), Size::new(64, 32)),
        (Scale::Fill(Size::new(21, 100)), Size::new(21, 100)),
    ] {
        let picture = decode(&source, scale).unwrap().picture;
        assert_eq!((picture.size, quarters(&picture)), (size, QUARTERS), "{scale:?}");
        assert!(picture.is_opaque());
    }
    assert_eq!(decode(&source, Scale::Fill(square(0))).unwrap().picture.size, square(1));
    assert_eq!(Scale::Stretch(square(u32::MAX)).apply(square(1)).width / 10, 614);
}

#[test]
fn filling_cuts_off_the_overhang() {
    let banded =
        image::RgbImage::from_fn(90, 30, |x, _| image::Rgb([0, 255 * u8::from(x / 30 == 1), 0]));
    let picture = decode(&bytes(encoded(banded, ImageFormat::Png)), Scale::Fill(square(20)));
    assert_eq!(quarters(&picture.unwrap().picture), [GREEN; 4]);
}

#[test]
fn only_regular_files_are_opened() {
    let mut rig = Rig::new();
    nix::unistd::mkfifo(&rig.path("fifo"), Mode::S_IRWXU).unwrap();
    symlink("/dev/zero", rig.path("device")).unwrap();
    symlink("/proc/self/status", rig.path("kernel")).unwrap();
    for path in
        ["fifo", "device", "kernel", ".", "/dev/null", "/proc/self/exe"].map(|name| rig.path(name))
    {
        let error = rig.load(Source::Path(path.clone()), Scale::Original).unwrap_err();
        assert_eq!(error.to_string(), "Not a regular file", "{path:?}");
    }
    let missing = rig.load(Source::Path(rig.path("missing")), Scale::Original).unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::NotFound);

    symlink(rig.write("picture", png(8, 8)), rig.path("link")).unwrap();
    assert!(rig.load(Source::Path(rig.path("link")), Scale::Original).is_ok());
}
