//! The crate's rows of `docs/limits.md`, each at its limit and past it.

use std::net::TcpListener;
use std::path::PathBuf;

use rushlight_media::{
    Encoding, ErrorKind, Event, Medium, Playback, Scale, Size, Source, Transfer, decode,
};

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
    let path = rig.write("vast.png", png(1, 1));
    let load = |length| {
        std::fs::File::options().write(true).open(&path).unwrap().set_len(length).unwrap();
        decode(&Source::Path(path.clone()), Scale::Original).map(drop).map_err(|it| it.to_string())
    };
    assert_eq!(
        [load(512 << 20), load((512 << 20) + 1)],
        [Ok(()), Err("Too large: over 512 MiB".into())]
    );
}

#[test]
fn a_child_can_have_just_under_1536_mib_and_no_more() {
    let mut rig = Rig::without_programs(std::time::Duration::from_secs(60));
    let granted =
        [1530, 1537].map(|size| rig.ask_ffprobe(&format!("malloc({size}L << 20) != NULL")));
    assert_eq!(granted, [1, 0]);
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

#[test]
fn a_player_holds_six_frames() {
    let mut rig = Rig::without_programs(std::time::Duration::from_secs(60));
    let report = ["codec_type=video", "width=1024", "height=1024", "r_frame_rate=1/1"];
    rig.program("ffprobe", &report.map(|it| format!("puts(\"streams.stream.0.{it}\");")).concat());
    rig.program("ffmpeg", "static char frame[4 << 20]; for (;;) write(1, frame, sizeof frame);");
    let playback = Playback { paused: true, ..Playback::new(Scale::Original) };
    let _player = rig.media.play(bytes(*b"OggS"), playback);
    // A frame is larger than the pipe, so its write ends only once most of it has been taken.
    let written = || {
        let counts = std::fs::read_to_string(rig.processes("ffmpeg").first()?.join("io")).ok()?;
        counts.lines().find_map(|line| line.strip_prefix("syscw: "))?.parse::<u32>().ok()
    };
    wait_until("the seventh frame has filled the pipe", || {
        let state = |process: PathBuf| std::fs::read_to_string(process.join("stat")).unwrap();
        written() >= Some(6) && state(rig.processes("ffmpeg").remove(0)).contains("(ffmpeg) S")
    });
    assert_eq!(written(), Some(6));
}
