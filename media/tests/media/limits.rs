//! The crate's rows of `docs/limits.md`, each at its limit and past it.

use std::net::TcpListener;

use rushlight_media::{Encoding, ErrorKind, Event, Medium, Scale, Size, Source, Transfer, decode};

use crate::rig::*;

#[test]
fn a_result_is_scaled_down_past_36_mi_pixels() {
    assert_eq!(Scale::Original.apply(square(6144)), square(6144));
    assert!((6143..=6144).contains(&Scale::Original.apply(square(6145)).width));
}

#[test]
fn a_source_is_refused_past_128_mi_pixels() {
    let fault = |width| {
        let (medium, encoding) =
            (Medium::Direct(Default::default()), Encoding::Rgb(Size::new(width, 1)));
        let transfer = Transfer { medium, encoding, compressed: false, offset: 0, length: 0 };
        decode(&Source::Transfer(transfer), Scale::Original).unwrap_err().kind()
    };
    // One that is allowed gets as far as missing its pixels.
    assert_eq!(
        [fault(128 << 20), fault((128 << 20) + 1)],
        [ErrorKind::Damaged, ErrorKind::TooLarge]
    );
}

#[test]
fn a_file_is_refused_past_512_mib() {
    let rig = Rig::new();
    let path = rig.write("vast.svg", "<svg>");
    std::fs::File::options().write(true).open(&path).unwrap().set_len((512 << 20) + 1).unwrap();
    let error = decode(&Source::Path(path), Scale::Original).unwrap_err();
    assert_eq!(error.to_string(), "Too large: over 512 MiB");
}

#[test]
fn an_svg_is_refused_past_32_mib() {
    let load = |length| {
        let mut text = b"<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'/>".to_vec();
        text.resize(length, b' ');
        decode(&bytes(text), Scale::Original).map(drop).map_err(|error| error.kind())
    };
    assert_eq!([load(32 << 20), load((32 << 20) + 1)], [Ok(()), Err(ErrorKind::TooLarge)]);
}

#[test]
fn eight_downloads_run_at_once() {
    let (mut rig, silent) = (Rig::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let url = format!("http://{}/", silent.local_addr().unwrap());
    let tickets = [(); 9].map(|()| rig.media.fetch(&url));
    let Event::Fetched(ticket, Err(error)) = rig.event() else { panic!("no refusal") };
    assert_eq!((ticket, error.kind()), (tickets[8], ErrorKind::Busy));
}
