use std::fs::File;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use rushlight_media::{Kind, Playback, Scale, Size, Source, State};

use crate::rig::*;

const RATE: usize = 48_000;
/// Half of full scale, for the first half second, and minus that for the second.
const STEP: &str = "aevalsrc='if(lt(t,0.5),0.5,-0.5)':c=stereo:s=48000:d=1";
const HALF: i16 = 16_384;

/// Its default ALSA device writes to a file.
fn with_alsa() -> Rig {
    let rig = Rig::new();
    let heard = rig.path("heard");
    rig.write(
        "alsa.conf",
        format!("pcm.default {{ type file; file {heard:?}; slave.pcm {{ type null }} }}"),
    );
    rig
}

/// The left channel.
fn heard(rig: &Rig) -> Vec<i16> {
    let bytes = std::fs::read(rig.path("heard")).unwrap_or_default();
    bytes.as_chunks().0.iter().map(|&[low, high, _, _]| i16::from_le_bytes([low, high])).collect()
}

fn count(samples: &[i16], level: i16) -> usize {
    samples.iter().filter(|&&sample| sample == level).count()
}

fn music(rig: &Rig) -> Source {
    Source::Path(rig.encode(&format!("-f lavfi -i {STEP}"), "a.wav"))
}

/// Turns from red to blue where the sound steps.
fn film(rig: &Rig) -> Source {
    let picture = "color=red:s=16x16:r=50:d=1,drawbox=c=blue:t=fill:enable='gte(t,0.5)'";
    let inputs = format!("-f lavfi -i {picture} -f lavfi -i {STEP} -c:a pcm_s16le");
    Source::Path(rig.encode(&inputs, "a.mov"))
}

fn plain() -> Playback {
    Playback::new(Scale::Fit(square(16)))
}

#[test]
fn every_sample_reaches_alsa_and_none_ahead_of_the_picture() {
    // A stall sets the picture's clock back, so it takes one playback without any.
    wait_until("sound that is never ahead", || {
        let mut rig = with_alsa();
        let (player, mut lead) = (rig.media.play(film(&rig), plain()), 0.0_f32);
        while !is_over(&player.status()) {
            rig.events();
            let written = heard(&rig).len() as f32 / RATE as f32;
            lead = lead.max(written - player.status().position.as_secs_f32());
        }
        let (status, heard) = (player.status(), heard(&rig));
        assert_eq!(
            (status.state, status.has_sound, status.sound_error),
            (State::Ended, true, None)
        );
        assert_eq!([count(&heard, HALF), count(&heard, -HALF)], [RATE / 2; 2]);
        lead <= 0.1
    });
}

#[test]
fn volume_and_seeking_are_heard() {
    let mut rig = with_alsa();
    let player = rig.media.play(music(&rig), Playback { paused: true, volume: 0.5, ..plain() });
    assert_eq!(rig.next_frame(&player).size, square(16), "an icon stands for music");
    player.seek(Duration::from_millis(750));
    player.update(|playback| playback.paused = false);
    rig.play_until(&player, |status| status.state == State::Ended);
    let heard = heard(&rig);
    assert_eq!([count(&heard, HALF / 8), count(&heard, -HALF / 8)], [0, RATE / 4]);
}

#[test]
fn a_change_of_channels_adds_no_silence() {
    let mut rig = with_alsa();
    let part = |channels| {
        let arguments = format!("-f lavfi -i sine=d=1:r=48000 -ac {channels} -write_xing 0");
        std::fs::read(
            rig.encode(&format!("{arguments} -id3v2_version 0"), &format!("{channels}.mp3")),
        )
        .unwrap()
    };
    let path = rig.write("both.mp3", [part(2), part(1)].concat());
    let player = rig.media.play(Source::Path(path), plain());
    rig.play_until(&player, |status| status.state == State::Ended);
    let length = heard(&rig).len();
    assert!((2 * RATE..2 * RATE + RATE / 5).contains(&length), "{length}");
}

#[test]
fn sound_that_starts_late_is_heard_late() {
    // The last lies beyond what a probe reads, and is played from half a second before.
    for (name, lead) in [("a.ts", 0.5), ("a.mkv", 0.5), ("a.mkv", 20.5)] {
        let mut rig = with_alsa();
        let picture = format!("-f lavfi -i color=s=16x16:d={}", lead + 0.5);
        let path = rig.encode(&format!("{picture} -itsoffset {lead} -f lavfi -i sine=d=0.5"), name);
        let player = rig.media.play(Source::Path(path), Playback { paused: true, ..plain() });
        rig.next_frame(&player);
        player.seek(Duration::from_secs_f64(lead - 0.5));
        player.update(|playback| playback.paused = false);
        rig.play_until(&player, |status| status.state == State::Ended);
        let onset = heard(&rig).iter().position(|&sample| sample > 1000).unwrap();
        assert!(onset.abs_diff(RATE / 2) < RATE / 20, "{name}: {onset}");
    }
}

#[test]
fn a_stream_whose_sound_never_comes_still_shows_its_picture() {
    let mut rig = Rig::new();
    let inputs = "-f lavfi -i color=red:s=16x16:d=0.4 -f lavfi -i sine=d=0.4";
    let whole = std::fs::read(rig.encode(inputs, "a.ts")).unwrap();
    let is_sound = |packet: &[u8]| u16::from_be_bytes([packet[1], packet[2]]) & 0x1fff == 0x101;
    let silent: Vec<_> = whole.chunks(188).filter(|packet| !is_sound(packet)).collect();
    let player = rig.media.play(bytes(silent.concat()), Playback { muted: true, ..plain() });
    assert_eq!(centre(&rig.next_frame(&player)), RED);
}

#[test]
fn a_picture_that_starts_late_is_held_until_it_is_due() {
    let mut rig = Rig::new();
    let inputs = "-itsoffset 0.4 -f lavfi -i color=s=16x16:r=25:d=0.4 -f lavfi -i sine=d=0.8";
    let path = rig.encode(inputs, "a.ts");
    let player = rig.media.play(Source::Path(path), Playback { muted: true, ..plain() });
    rig.play_until(&player, |status| status.state == State::Ended);
    let status = player.status();
    assert!(status.frames_shown + status.frames_dropped >= 19, "{status:?}");
}

#[test]
fn a_tag_does_not_hide_the_format() {
    let mut rig = Rig::new();
    for name in ["a.aac", "a.flac", "a.mp3"] {
        let music =
            std::fs::read(rig.encode("-f lavfi -i sine=d=2 -id3v2_version 0", name)).unwrap();
        // 32 KiB of padding, which is more than is first read.
        let tagged = [b"ID3\x03\0\0\0\x02\0\0".to_vec(), vec![0; 32 << 10], music].concat();
        let info = rig.load(bytes(tagged), Scale::Original).unwrap().info;
        let seconds = info.duration.unwrap().as_secs_f32();
        assert!(info.kind == Kind::Music && (1.5..3.0).contains(&seconds), "{name}: {info:?}");
    }
}

#[test]
fn muted_or_paused_it_leaves_the_device_alone() {
    let mut rig = with_alsa();
    let source = Source::Path(rig.encode("-f lavfi -i sine=d=100:r=8000", "a.wav"));
    let player = rig.media.play(source, Playback { muted: true, ..plain() });
    rig.play_until(&player, |status| !status.position.is_zero());
    assert!(!rig.path("heard").exists() && rig.children().is_empty());

    player.update(|playback| playback.muted = false);
    wait_until("there is sound", || heard(&rig).iter().any(|&sample| sample > 1000));
    player.update(|playback| playback.paused = true);
    wait_until("the device is closed", || rig.children().is_empty());
}

#[test]
fn without_a_device_video_plays_on_and_music_says_why_not() {
    let mut rig = Rig::new();
    let player = rig.media.play(film(&rig), plain());
    rig.play_until(&player, |status| status.state == State::Ended);
    let error = player.status().sound_error.unwrap();
    assert_eq!(error.to_string(), "No sound device: neither PulseAudio nor ALSA answers");

    let player = rig.media.play(music(&rig), plain());
    rig.play_until(&player, is_over);
    assert_eq!(player.status().state, State::Failed(error));
}

#[test]
fn music_shows_its_cover() {
    let mut rig = Rig::new();
    rig.write("cover.png", png(40, 20));
    let inputs =
        "-f lavfi -i sine=d=2 -i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic";
    for name in ["a.mp3", "a.flac"] {
        let decoded = rig.load(Source::Path(rig.encode(inputs, name)), Scale::Original).unwrap();
        assert_eq!((decoded.info.kind, decoded.info.size), (Kind::Music, Size::new(40, 20)));
        assert_eq!(decoded.info.duration.unwrap().as_secs(), 2);
        assert_eq!(quarters(&decoded.picture), QUARTERS);
    }
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn the_picture_keeps_step_with_pulseaudio() {
    let mut rig = Rig::new();
    let socket = rig.path("pulse").display().to_string();
    let start = |program: &str, arguments: &[&str], output: Stdio| {
        let mut command = Command::new(program);
        command.env_clear().envs([("HOME", rig.path("")), ("XDG_RUNTIME_DIR", rig.path(""))]);
        command.env("PULSE_RUNTIME_PATH", rig.path("pulse-run"));
        command
            .env("DBUS_SESSION_BUS_ADDRESS", "disabled:")
            .env("DBUS_SYSTEM_BUS_ADDRESS", "disabled:");
        let child = command.args(arguments).stdout(output).stderr(Stdio::null()).spawn();
        Running(child.expect("the package pulseaudio is installed"))
    };
    let sink = "--load=module-null-sink rate=48000 format=s16le norewinds=1";
    let listener = format!("--load=module-native-protocol-unix auth-anonymous=1 socket={socket}");
    let quiet =
        ["-n", "--exit-idle-time=-1", "--disable-shm", "--realtime=no", "--high-priority=no"];
    let _server = start("pulseaudio", &[&quiet[..], &[sink, &listener]].concat(), Stdio::null());
    wait_until("the server listens", || UnixStream::connect(&socket).is_ok());
    let server = format!("--server=unix:{socket}");
    let record = [&server, "--device=null.monitor", "--rate=48000", "--latency-msec=10"];
    let _recorder = start("parec", &record, File::create(rig.path("heard")).unwrap().into());
    wait_until("the recording runs", || !heard(&rig).is_empty());

    // A stall of the recorder or of this thread spoils a reading, and then it is taken again.
    let film = film(&rig);
    let sounded = |samples: &[i16]| count(samples, HALF) + count(samples, -HALF);
    wait_until("sound and picture in step", || {
        let before = heard(&rig).len();
        let player = rig.media.play(film.clone(), plain());
        while centre(&rig.next_frame(&player)) != BLUE {}
        let (so_far, position) = (heard(&rig), player.status().position.as_secs_f32());
        rig.play_until(&player, |status| status.state == State::Ended);
        assert_eq!(player.status().sound_error, None);
        wait_until("all is recorded", || count(&heard(&rig)[before..], -HALF) > RATE * 4 / 10);
        (sounded(&so_far[before..]) as f32 / RATE as f32 - position).abs() < 0.3
    });
}
