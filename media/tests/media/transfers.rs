use std::io::Write;
use std::sync::Arc;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use rushlight_media::{Encoding, ErrorKind, Medium, Scale, Size, Source, Transfer};

use crate::rig::*;

const TWO_PIXELS: Size = Size::new(2, 1);
const RED_BLUE: [u8; 6] = [255, 0, 0, 0, 0, 255];

fn transfer(medium: Medium, encoding: Encoding) -> Transfer {
    Transfer { medium, encoding, compressed: false, offset: 0, length: 0 }
}

fn direct(data: &[u8], encoding: Encoding) -> Transfer {
    transfer(Medium::Direct(Arc::new(data.to_vec())), encoding)
}

fn packed(data: &[u8], encoding: Encoding) -> Transfer {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(data).unwrap();
    Transfer { compressed: true, ..direct(&encoder.finish().unwrap(), encoding) }
}

fn pixels(rig: &mut Rig, transfer: Transfer) -> Result<Vec<u32>, ErrorKind> {
    let result = rig.load(Source::Transfer(transfer), Scale::Original);
    result.map(|decoded| decoded.picture.pixels).map_err(|error| error.kind())
}

#[test]
fn pixels_come_raw_packed_or_as_png() {
    let (mut rig, rgb) = (Rig::new(), Encoding::Rgb(TWO_PIXELS));
    let translucent = direct(&[255, 0, 0, 255, 0, 0, 255, 64], Encoding::Rgba(TWO_PIXELS));
    for (transfer, expected) in [
        (direct(&RED_BLUE, rgb), Ok(vec![RED, BLUE])),
        (packed(&RED_BLUE, rgb), Ok(vec![RED, BLUE])),
        (translucent, Ok(vec![RED, 0x4000_0040])),
        (packed(&png(2, 2), Encoding::File), Ok(QUARTERS.into())),
        (direct(&RED_BLUE[..5], rgb), Err(ErrorKind::Damaged)),
        (Transfer { compressed: true, ..direct(&RED_BLUE, rgb) }, Err(ErrorKind::Damaged)),
        (packed(&[0; 100_000], rgb), Err(ErrorKind::TooLarge)),
        (direct(&RED_BLUE, Encoding::Rgba(square(u32::MAX))), Err(ErrorKind::TooLarge)),
        (direct(&RED_BLUE, Encoding::Rgba(square(0))), Err(ErrorKind::Damaged)),
    ] {
        assert_eq!(pixels(&mut rig, transfer.clone()), expected, "{transfer:?}");
    }
}

#[test]
fn a_file_is_deleted_only_if_it_was_made_for_that() {
    let (mut rig, rgb) = (Rig::new(), Encoding::Rgb(TWO_PIXELS));
    let content = [b"head", &RED_BLUE[..], b"tail"].concat();
    let plain = rig.write("plain", &content);
    let marked = rig.write("tty-graphics-protocol-1", &content);
    let link = rig.path("tty-graphics-protocol-link");
    std::os::unix::fs::symlink(&plain, &link).unwrap();
    for (medium, left) in [
        (Medium::File(marked.clone()), (true, true)),
        (Medium::TemporaryFile(plain.clone()), (true, true)),
        (Medium::TemporaryFile(link), (true, true)),
        (Medium::TemporaryFile(marked.clone()), (true, false)),
    ] {
        let part = Transfer { offset: 4, length: 6, ..transfer(medium, rgb) };
        assert_eq!(pixels(&mut rig, part), Ok(vec![RED, BLUE]));
        assert_eq!((plain.exists(), marked.exists()), left);
    }
}

#[test]
fn shared_memory_is_unlinked_only_if_it_was_made_for_that() {
    let (mut rig, rgb) = (Rig::new(), Encoding::Rgb(TWO_PIXELS));
    for (prefix, stays) in
        [("tty-graphics-protocol-", false), ("mpv-kitty-", false), ("data-", true)]
    {
        let mut object = tempfile::Builder::new().prefix(prefix).tempfile_in("/dev/shm").unwrap();
        object.write_all(&RED_BLUE).unwrap();
        let name = std::path::Path::new("/").join(object.path().file_name().unwrap());
        assert_eq!(
            pixels(&mut rig, transfer(Medium::SharedMemory(name), rgb)),
            Ok(vec![RED, BLUE])
        );
        assert_eq!(object.path().exists(), stays);
    }
    let outside = format!("../..{}", rig.write("outside", RED_BLUE).display());
    let escaping = transfer(Medium::SharedMemory(outside.into()), rgb);
    assert_eq!(pixels(&mut rig, escaping), Err(ErrorKind::Refused));
}

#[test]
fn raw_pixels_come_only_from_temporary_folders_whatever_links_there() {
    let (mut rig, rgb) = (Rig::new(), Encoding::Rgb(TWO_PIXELS));
    let link = tempfile::Builder::new()
        .make_in("/dev/shm", |path| std::os::unix::fs::symlink("/etc/passwd", path))
        .unwrap();
    std::os::unix::fs::symlink("/etc", rig.path("folder")).unwrap();
    for medium in [
        Medium::File("/etc/passwd".into()),
        Medium::File(link.path().into()),
        Medium::TemporaryFile(rig.path("folder/passwd")),
        Medium::SharedMemory(link.path().file_name().unwrap().into()),
    ] {
        let at_an_offset = Transfer { offset: 1, ..transfer(medium.clone(), Encoding::File) };
        for transfer in [transfer(medium, rgb), at_an_offset] {
            assert_eq!(pixels(&mut rig, transfer.clone()), Err(ErrorKind::Refused), "{transfer:?}");
        }
    }
}
