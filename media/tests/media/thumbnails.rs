use std::fs::{File, FileTimes};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use image::{ImageFormat, Rgb, RgbImage};
use rushlight_media::{ErrorKind, Event, Picture, Scale, Size, Source};

use crate::rig::*;

fn thumbnail(rig: &mut Rig, path: &Path, side: u32) -> Picture {
    rig.load(Source::Thumbnail(path.into()), Scale::Shrink(square(side))).unwrap().picture
}

fn cached(rig: &Rig, folder: &str, uri: &str) -> PathBuf {
    rig.path(&format!("cache/thumbnails/{folder}/{:x}.png", md5::compute(uri)))
}

/// One green pixel.
fn noted_png(notes: &[(&str, &str)]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.set_color(png::ColorType::Rgb);
    for (key, text) in notes {
        encoder.add_text_chunk((*key).into(), (*text).into()).unwrap();
    }
    encoder.write_header().unwrap().write_image_data(&[0, 255, 0]).unwrap();
    file
}

fn set_time(file: &File, seconds: u64) {
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
    file.set_times(FileTimes::new().set_accessed(time).set_modified(time)).unwrap();
}

#[test]
fn making_one_leaves_nothing_in_the_cache() {
    let mut rig = Rig::new();
    let photo = rig.write("photo.png", png(600, 300));
    let picture = thumbnail(&mut rig, &photo, 32);
    assert_eq!((picture.size, quarters(&picture)), (Size::new(32, 16), QUARTERS));
    assert!(!rig.path("cache").exists());
}

#[test]
fn another_programs_thumbnail_serves_until_the_file_changes() {
    let mut rig = Rig::new();
    let photo = rig.write("my photo #1 (é).png", png(300, 300));
    let uri = format!("file://{}", rig.path("my%20photo%20%231%20(%C3%A9).png").display());
    let theirs = noted_png(&[("Thumb::URI", &uri), ("Thumb::MTime", "1234")]);
    rig.write(cached(&rig, "normal", &uri).to_str().unwrap(), theirs);

    set_time(&File::open(&photo).unwrap(), 1234);
    assert_eq!(thumbnail(&mut rig, &photo, 32).pixels, [GREEN]);
    set_time(&File::open(&photo).unwrap(), 1235);
    assert_eq!(quarters(&thumbnail(&mut rig, &photo, 32)), QUARTERS);
}

#[test]
fn a_thousand_all_arrive() {
    let mut rig = Rig::new();
    let content = png(160, 16);
    for index in 0..1000 {
        let photo = rig.write(&format!("photos/{index}.png"), &content);
        rig.media.load(Source::Thumbnail(photo), Scale::Shrink(square(20)));
    }
    let mut arrived = 0;
    while rig.media.is_busy() {
        arrived +=
            rig.events().iter().filter(|event| matches!(event, Event::Loaded(_, Ok(_)))).count();
    }
    assert_eq!(arrived, 1000);
}

#[test]
fn icons_come_from_the_chosen_theme_and_its_parents() {
    let mut rig = Rig::new();
    rig.write("config/gtk-3.0/settings.ini", "[Settings]\ngtk-icon-theme-name = Child\n");
    rig.write(
        "data/icons/Child/index.theme",
        "[Icon Theme]\nInherits=Parent\n[s]\nSize=16\n[l]\nSize=64\n",
    );
    rig.write("system/icons/Parent/index.theme", "[Icon Theme]\nInherits=Child\n\n[s]\nSize=16\n");
    for (path, colour) in [
        ("data/icons/Child/s/folder.png", [255, 0, 0]),
        ("data/icons/Child/l/folder.png", [0, 255, 0]),
        ("system/icons/Parent/s/folder.png", [0, 0, 0]),
        ("system/icons/Parent/s/text-x-generic.png", [0, 0, 255]),
    ] {
        rig.write(path, encoded(RgbImage::from_pixel(4, 4, Rgb(colour)), ImageFormat::Png));
    }
    let text = rig.write("notes", "no picture");
    for (source, side, colour) in [
        (Source::Icon("folder".into()), 16, RED),
        (Source::Icon("folder-music".into()), 32, GREEN),
        (Source::Icon("text-x-c".into()), 32, BLUE),
        (Source::Thumbnail(rig.path("data")), 16, RED),
        (Source::Thumbnail(text), 16, BLUE),
    ] {
        let picture = rig.load(source.clone(), Scale::Shrink(square(side))).unwrap().picture;
        assert_eq!((picture.size, centre(&picture)), (square(side), colour), "{source:?}");
    }
    let escaping = rig.load(Source::Icon("../l/folder".into()), Scale::Original);
    assert_eq!(escaping.unwrap_err().kind(), ErrorKind::Refused);
}

#[test]
fn without_a_theme_each_kind_of_icon_is_drawn() {
    let mut rig = Rig::new();
    let mut drawn: Vec<Picture> = Vec::new();
    for name in ["folder", "text-x-c", "audio-x-generic", "package-x-generic", "font-x-generic"] {
        let picture = rig.load(Source::Icon(name.into()), Scale::Fit(square(32))).unwrap().picture;
        assert_eq!((centre(&picture) >> 24, picture.pixels[0]), (255, 0), "{name}");
        assert!(!drawn.contains(&picture), "{name}");
        drawn.push(picture);
    }
}
