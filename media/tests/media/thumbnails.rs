use std::fs::{File, FileTimes};
use std::io::BufReader;
use std::os::unix::fs::MetadataExt;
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
fn it_is_stored_as_the_specification_says() {
    let mut rig = Rig::new();
    let photo = rig.write("my photo #1 (é).png", png(600, 300));
    set_time(&File::open(&photo).unwrap(), 1234);
    let uri = format!("file://{}", rig.path("my%20photo%20%231%20(%C3%A9).png").display());
    for (side, folder, stored) in [(32, "normal", (128, 64)), (200, "large", (256, 128))] {
        let picture = thumbnail(&mut rig, &photo, side);
        assert_eq!((picture.size, quarters(&picture)), (Size::new(side, side / 2), QUARTERS));

        let path = cached(&rig, folder, &uri);
        let modes =
            [&path, path.parent().unwrap()].map(|path| path.metadata().unwrap().mode() & 0o777);
        assert_eq!(modes, [0o600, 0o700]);
        let reader =
            png::Decoder::new(BufReader::new(File::open(path).unwrap())).read_info().unwrap();
        assert_eq!(reader.info().size(), stored);
        let notes = &reader.info().uncompressed_latin1_text;
        let note = |key| &notes.iter().find(|note| note.keyword == key).unwrap().text;
        assert_eq!([note("Thumb::URI"), note("Thumb::MTime")], [&uri, "1234"]);
    }
}

#[test]
fn another_programs_thumbnail_serves_until_the_file_changes() {
    let mut rig = Rig::new();
    let photo = rig.write("photo.png", png(300, 300));
    let uri = format!("file://{}", photo.display());
    let theirs = noted_png(&[("Thumb::URI", &uri), ("Thumb::MTime", "1234")]);
    rig.write(cached(&rig, "normal", &uri).to_str().unwrap(), theirs);

    set_time(&File::open(&photo).unwrap(), 1234);
    assert_eq!(thumbnail(&mut rig, &photo, 32).pixels, [GREEN]);
    set_time(&File::open(&photo).unwrap(), 1235);
    assert_eq!(quarters(&thumbnail(&mut rig, &photo, 32)), QUARTERS);
}

#[test]
fn a_full_cache_loses_our_oldest_and_nobody_elses() {
    for (excess, kept) in [(0, [true; 3]), (1, [true, false, true])] {
        let mut rig = Rig::new();
        let old = [("theirs", "Other", 1), ("older", "Rushlight", 2), ("newer", "Rushlight", 3)];
        let old = old.map(|(name, software, time)| {
            let content = noted_png(&[("Software", software)]);
            let path = rig.write(&format!("cache/thumbnails/normal/{name}.png"), content);
            let file = File::options().write(true).open(&path).unwrap();
            file.set_len((64 << 20) + excess).unwrap();
            set_time(&file, time);
            path
        });
        let prunes =
            |name: &String| md5::compute(format!("file://{}", rig.path(name).display()))[0] == 0;
        let name = (0..).map(|number| format!("{number}.png")).find(prunes).unwrap();
        let photo = rig.write(&name, png(300, 300));
        thumbnail(&mut rig, &photo, 32);
        assert_eq!(old.map(|path| path.exists()), kept);
    }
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
    assert_eq!(rig.path("cache/thumbnails/normal").read_dir().unwrap().count(), 1000);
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
