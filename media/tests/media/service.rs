use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use rushlight_media::{ErrorKind, Event, Scale, Source, Ticket};

use crate::rig::*;

const LONG: Duration = Duration::from_secs(600);

/// Sends a worker to ffprobe, which these tests replace to make it misbehave.
fn clip() -> Source {
    bytes("OggS")
}

fn small() -> Source {
    bytes(png(4, 4))
}

/// Its ffprobe never ends.
fn hanging(decode_time: Duration) -> Rig {
    let rig = Rig::without_programs(decode_time);
    rig.program("ffprobe", "sleep(600);");
    rig
}

fn hung(rig: &Rig) -> usize {
    rig.processes("ffprobe").len()
}

/// Takes every worker, the two spare ones too.
fn block(rig: &mut Rig) -> Vec<Ticket> {
    let workers = std::thread::available_parallelism().unwrap().get().min(4) + 2;
    let tickets = (0..workers).map(|_| rig.media.load(clip(), Scale::Original)).collect();
    wait_until("all workers hang", || hung(rig) == workers);
    tickets
}

#[test]
fn it_has_processes_only_while_there_is_work() {
    let mut rig = Rig::new();
    assert!(rig.media.wake_fd().is_none() && rig.children().is_empty());
    for _ in 0..2 {
        wait_until("a worker is seen before it goes", || {
            rig.load(small(), Scale::Original).unwrap();
            rig.children() == ["rushlight-media"]
        });
        wait_until("the worker has gone", || rig.children().is_empty());
    }
}

#[test]
fn ten_thousand_pictures_each_get_one_event() {
    let (mut rig, source) = (Rig::new(), small());
    let mut asked: Vec<_> =
        (0..10_000).map(|_| rig.media.load(source.clone(), Scale::Original)).collect();
    for ticket in asked.split_off(9_900) {
        rig.media.cancel(ticket);
    }
    let mut answered = Vec::new();
    while rig.media.is_busy() {
        for event in rig.events() {
            assert!(matches!(event, Event::Loaded(_, Ok(_))), "{event:?}");
            answered.push(event.ticket());
        }
    }
    answered.sort();
    assert_eq!(answered, asked);
}

#[test]
fn the_newest_goes_first_and_the_oldest_gives_way() {
    let mut rig = hanging(LONG);
    let blockers = block(&mut rig);
    let source = small();
    let asked: Vec<_> =
        (0..16_385).map(|_| rig.media.load(source.clone(), Scale::Original)).collect();
    match rig.event() {
        Event::Loaded(ticket, Err(error)) => {
            assert_eq!((ticket, error.kind()), (asked[0], ErrorKind::Busy))
        }
        other => panic!("{other:?}"),
    }

    rig.media.cancel(blockers[0]);
    let mut order = Vec::new();
    while order.len() < 3 {
        order.extend(rig.events().iter().map(Event::ticket));
    }
    assert_eq!(order[..3], [asked[16_384], asked[16_383], asked[16_382]]);

    rig.media = rushlight_media::Media::default();
    wait_until("the children end with the service", || {
        hung(&rig) == 0 && rig.children().is_empty()
    });
}

#[test]
fn a_decoder_that_hangs_is_killed_with_its_children() {
    let mut rig = hanging(Duration::from_secs(2));
    // On a busy machine the time can be up before a decoder has even started.
    wait_until("ffprobe has hung", || {
        rig.media.load(clip(), Scale::Original);
        let mut has_hung = false;
        wait_until("ffprobe or the verdict", || {
            has_hung = hung(&rig) > 0;
            has_hung || rig.has_events()
        });
        let Event::Loaded(_, Err(error)) = rig.event() else { panic!("it did not fail") };
        assert_eq!(error.to_string(), "Decoding took too long");
        has_hung
    });
    wait_until("ffprobe has died with its parent", || hung(&rig) == 0);
    wait_until("a picture loads", || rig.load(small(), Scale::Original).is_ok());
}

#[test]
fn a_decoder_that_crashes_costs_only_its_picture() {
    let mut rig = hanging(LONG);
    rig.media.load(clip(), Scale::Original);
    wait_until("ffprobe runs", || hung(&rig) == 1);
    let status = std::fs::read_to_string(rig.processes("ffprobe")[0].join("status")).unwrap();
    let worker = status.lines().find_map(|line| line.strip_prefix("PPid:\t")).unwrap();
    kill(Pid::from_raw(worker.parse().unwrap()), Signal::SIGKILL).unwrap();
    let Event::Loaded(_, Err(error)) = rig.event() else { panic!("it did not fail") };
    assert_eq!(error.to_string(), "The decoder crashed or ran out of memory");
    assert!(rig.load(small(), Scale::Original).is_ok());
}

#[test]
fn a_missing_worker_is_an_error() {
    let mut rig = Rig::with(|options, home| options.worker = home.join("missing"));
    let error = rig.load(small(), Scale::Original).unwrap_err();
    assert!(error.to_string().starts_with("Cannot start the decoder"), "{error}");
}

#[test]
fn with_a_refusal_nothing_is_started() {
    let mut rig = Rig::with(|options, _| options.refusal = Some("No"));
    assert_eq!(rig.load(small(), Scale::Original).unwrap_err().to_string(), "No");
    let player = rig.media.play(small(), rushlight_media::Playback::new(Scale::Original));
    assert!(is_over(&player.status()) && rig.children().is_empty());
}
