use std::time::{Duration, Instant};

use rushlight_media::{
    ErrorKind, Kind, Picture, Playback, Player, Scale, Size, Source, State, probe,
};

use crate::rig::*;

/// Red, green and blue for `seconds` each, at 20 frames a second.
fn colours(rig: &Rig, seconds: f32, options: &str, name: &str) -> Source {
    let part = |colour| format!("color={colour}:s=64x32:r=20:d={seconds}[{colour}];");
    let graph = ["red", "lime", "blue"].map(part).concat() + "[red][lime][blue]concat=3";
    let palette =
        if name.ends_with(".gif") { ",split[a][b];[a]palettegen[p];[b][p]paletteuse" } else { "" };
    Source::Path(rig.encode(&format!("-filter_complex {graph}{palette} {options}"), name))
}

fn sequence(frames: &[Picture]) -> Vec<u32> {
    let mut colours: Vec<u32> = frames.iter().map(centre).collect();
    colours.dedup();
    colours
}

fn plain() -> Playback {
    Playback::new(Scale::Original)
}

fn failure(rig: &mut Rig, player: &Player) -> rushlight_media::Error {
    rig.play_until(player, is_over);
    match player.status().state {
        State::Failed(error) => error,
        other => panic!("{other:?}"),
    }
}

#[test]
fn animations_and_video_play_alike() {
    let mut rig = Rig::new();
    let kinds = [
        ("a.gif", "", Kind::Animation),
        ("a.webp", "-c:v libwebp_anim -lossless 1 -pix_fmt bgra", Kind::Animation),
        ("a.apng", "", Kind::Animation),
        ("a.mp4", "", Kind::Video),
    ];
    for (name, options, kind) in kinds {
        let source = colours(&rig, 0.3, options, name);
        rig.media.events();
        let poster = rig.load(source.clone(), Scale::Fit(square(32))).unwrap();
        assert_eq!((poster.info.kind, poster.info.size), (kind, Size::new(64, 32)), "{name}");
        assert_eq!((centre(&poster.picture), poster.picture.size), (RED, Size::new(32, 16)));

        // A stall costs frames, so the clip is played until each colour has been caught.
        wait_until("red, green and blue", || {
            let started = Instant::now();
            let player = rig.media.play(source.clone(), Playback::new(Scale::Fill(square(15))));
            let frames = rig.play_until(&player, |status| status.state == State::Ended);
            assert!(frames.iter().all(|it| it.size == square(15) && it.is_opaque()), "{name}");
            let status = player.status();
            assert_eq!(Some(status.position), status.info.unwrap().duration, "{name}");
            assert!((800..=1000).contains(&status.position.as_millis()), "{name}: {status:?}");
            assert!(started.elapsed() >= status.position, "{name} ran fast");
            sequence(&frames) == [RED, GREEN, BLUE]
        });
    }
}

#[test]
fn looping_goes_round_until_it_is_turned_off() {
    let mut rig = Rig::new();
    for name in ["a.gif", "a.mkv", "a.ts"] {
        let source = colours(&rig, 0.2, "", name);
        let player = rig.media.play(source, Playback { looping: true, ..plain() });
        for colour in [BLUE, RED, BLUE, RED] {
            wait_until("the next colour", || centre(&rig.next_frame(&player)) == colour);
        }
        player.update(|playback| playback.looping = false);
        rig.play_until(&player, |status| status.state == State::Ended);

        player.update(|playback| playback.paused = true);
        player.seek(Duration::ZERO);
        assert_eq!(centre(&rig.next_frame(&player)), RED, "{name} starts again");
    }
}

#[test]
fn seeking_and_resizing_work_while_paused() {
    let mut rig = Rig::new();
    for name in ["a.gif", "a.webm"] {
        let source = colours(&rig, 1.0, if name == "a.webm" { "-c:v libvpx" } else { "" }, name);
        let player = rig.media.play(source, Playback { paused: true, ..plain() });
        assert_eq!(centre(&rig.next_frame(&player)), RED, "{name}");
        for (position, colour) in [(2500, BLUE), (1500, GREEN)] {
            player.seek(Duration::from_millis(position));
            assert_eq!(centre(&rig.next_frame(&player)), colour, "{name}");
        }
        player.update(|playback| playback.scale = Scale::Stretch(square(9)));
        let frame = rig.next_frame(&player);
        assert_eq!((frame.size, centre(&frame)), (square(9), GREEN), "{name}");
        assert_eq!(player.status().position, Duration::from_millis(1500), "{name}");

        player.seek(Duration::MAX);
        player.update(|playback| playback.paused = false);
        rig.play_until(&player, |status| status.state == State::Ended);
    }
}

#[test]
fn out_of_sight_nothing_runs_and_the_place_is_kept() {
    let mut rig = Rig::new();
    let source = colours(&rig, 30.0, "-preset ultrafast", "a.mp4");
    let player = rig.media.play(source, plain());
    player.seek(Duration::from_secs(31));
    rig.play_until(&player, |status| status.frames_shown > 2);
    assert_eq!(rig.children(), ["ffmpeg"]);

    player.update(|playback| playback.suspended = true);
    let place = player.status().position;
    wait_until("ffmpeg has gone", || rig.children().is_empty());
    assert_eq!((player.status().position, player.take_frame()), (place, None));

    player.update(|playback| playback.suspended = false);
    assert_eq!(centre(&rig.next_frame(&player)), GREEN);
    rig.play_until(&player, |status| status.position > place);
    drop(player);
    wait_until("ffmpeg has gone for good", || rig.children().is_empty());
}

#[test]
fn frames_that_nobody_takes_count_as_dropped() {
    let mut rig = Rig::new();
    let content = std::fs::read(rig.encode("-f lavfi -i color=red:s=16x16:r=20:d=0.5", "a.avi"));
    let player = rig.media.play(bytes(content.unwrap()), plain());
    wait_until("it has ended", || is_over(&player.status()));
    let status = player.status();
    assert!(status.frames_shown == 0 && status.frames_dropped >= 9, "{status:?}");
}

#[test]
fn video_is_shown_upright_with_square_pixels() {
    let mut rig = Rig::new();
    rig.write("a.png", png(64, 32));
    let wide = rig.encode("-i a.png -vf setsar=2 -pix_fmt yuv420p", "wide.mp4");
    assert_eq!(probe(&Source::Path(wide.clone())).unwrap().size, Size::new(128, 32));

    // The track's matrix, which is the second in the file, becomes a quarter turn clockwise.
    let matrix = |values: [i32; 5]| values.map(|value| (value << 16).to_be_bytes()).concat();
    let mut turned = std::fs::read(wide).unwrap();
    let at = turned.windows(20).rposition(|window| window == matrix([1, 0, 0, 0, 1])).unwrap();
    turned[at..at + 20].copy_from_slice(&matrix([0, 1, 0, -1, 0]));
    let picture = rig.load(bytes(turned), Scale::Original).unwrap().picture;
    assert_eq!((picture.size, quarters(&picture)), (Size::new(32, 128), [BLUE, RED, WHITE, GREEN]));
}

#[test]
fn a_playlist_reaches_nothing_however_it_is_disguised() {
    let mut rig = Rig::new();
    let clip = rig.encode("-f lavfi -i color=red:s=16x16:d=0.2", "a.ts");
    assert_eq!(probe(&Source::Path(clip.clone())).unwrap().kind, Kind::Video);
    let list = format!(
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n",
        clip.display()
    );
    // ffmpeg looks past such a tag when it guesses the format.
    for (prefix, kind) in
        [("", ErrorKind::UnknownFormat), ("ID3\x03\0\0\0\0\0\0", ErrorKind::Damaged)]
    {
        let source = Source::Path(rig.write("list.m3u8", format!("{prefix}{list}")));
        let player = rig.media.play(source, plain());
        assert_eq!(failure(&mut rig, &player).kind(), kind);
    }
}

#[test]
fn without_ffmpeg_the_error_says_what_to_install() {
    let mut rig = Rig::without_programs(Duration::from_secs(60));
    let error = rig.load(bytes("OggS"), Scale::Original).unwrap_err();
    assert_eq!(error.to_string(), "Install ffmpeg to play video and music");
    let player = rig.media.play(bytes("OggS"), plain());
    assert_eq!(failure(&mut rig, &player), error);
}

#[test]
fn only_so_many_play_at_once() {
    let mut rig = Rig::new();
    let source = colours(&rig, 0.5, "", "a.gif");
    let looping = Playback { looping: true, ..plain() };
    let players: Vec<Player> = (0..13).map(|_| rig.media.play(source.clone(), looping)).collect();
    assert_eq!(failure(&mut rig, &players[12]).kind(), ErrorKind::Busy);
    rig.next_frame(&players[11]);

    players[0].update(|playback| playback.suspended = true);
    players[12].seek(Duration::ZERO);
    rig.next_frame(&players[12]);

    players[12].update(|playback| playback.scale = Scale::Fit(Size::new(3840, 2160)));
    assert_eq!(
        failure(&mut rig, &players[12]).kind(),
        ErrorKind::Busy,
        "large ones count for more"
    );
}

#[test]
fn a_still_picture_is_one_frame_even_when_looping() {
    let mut rig = Rig::new();
    let player = rig.media.play(bytes(png(8, 8)), Playback { looping: true, ..plain() });
    let frames = rig.play_until(&player, |status| status.state == State::Ended);
    assert_eq!(frames.iter().map(quarters).collect::<Vec<_>>(), [QUARTERS]);
}

#[test]
fn an_animation_of_one_frame_is_a_still() {
    let mut rig = Rig::new();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_animated(1, 0).unwrap();
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(&[255, 0, 0]).unwrap();
    writer.finish().unwrap();
    let decoded = rig.load(Source::Bytes(file.into()), Scale::Original).unwrap();
    assert_eq!((decoded.info.kind, decoded.picture.pixels), (Kind::Still, vec![RED]));
}
