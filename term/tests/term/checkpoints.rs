//! A terminal that is saved and restored anywhere goes on as if nothing had happened.

use std::rc::Rc;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use rushlight_term::{DecodeFailure, DecodedPicture, Event, InputModes, InputState, Material};
use rushlight_term::{Layout, Options, Picture, PictureId, Region, RestoreError};
use rushlight_term::{Size, Source, Terminal};

use crate::properties::{SETTINGS, config, new_rig, state};
use crate::recordings::{NAMES, recording};
use crate::rig::{Rig, options};
use crate::streams::stream;

static OPTIONS: LazyLock<Options> = LazyLock::new(|| options(SETTINGS));

/// It sets every kind of state, and ends within a sixel.
const RICH: &str = concat!(
    "\x1b]2;first\x07\x1b[22t\x1b]1;icon\x07\x1b]2;second\x07\x1b]7;file://host/a%ff\x07",
    "\x1b]4;1;#123456\x07\x1b]11;#010203\x07\x1b]6;0;1\x07\x1b[>1u\x1b[>5u\x1b[>4;2m\x1b[5 q",
    "\x1b[?2004h\x1b[?1002h\x1b[?2004s\x1b[3g\x1b[6G\x1bH\r",
    "\x1b]133;A\x07$ \x1b[1;31mred\x1b[m 漢e\u{301} \x1b]8;id=x;http://a/\x07link\x1b]8;;\x07\r\n",
    "a line that is long enough to wrap\r\n\x1b#6\x1b[4:3;58;5;9mwide\x1b[m\r\n",
    "\x1bPq#1!16~\x1b\\\r\n\x1b_Ga=T,i=7,p=2,f=24,s=1,v=1,c=3,r=1,z=-1;AAAA\x1b\\\r\n",
    "\x1b_Ga=p,i=7,U=1\x1b\\\x1b}it#2;2;/l\n/a\0\x1b}ib\0##\x1b}ie\0\r\n",
    "\x1b[?42h\x1b)K\x1b.A\x1b[32m\x1b[?1049h\x1b[H\x1b[>3ualt\x1b7\x1b[?69h\x1b[2;5r\x1b[2;19s",
    "\x1b_Ga=T,i=8,f=24,s=2,v=1,m=1;AAAAA\x1b\\\x1b]1337;MultipartFile=inline=1\x07",
    "\x1b]1337;FilePart=YWJjZ\x07\x1b[2;2H\x1bPq\"1;1;9;12#2;2;100;0;0!9~-!4~#3;2;0",
);

/// It finishes what [`RICH`] began, and brings to light the state that no screen shows.
const PROBE: &str = concat!(
    ";0;100!5~\x1b\\\x1b_Gm=0;AAA\x1b\\\x1b]1337;FilePart=A\x07\x1b]1337;FileEnd\x07\x1b[b\x1b[6n",
    "\x1bP$qm\x1b\\\x1bP$qr\x1b\\\x1bP$qs\x1b\\\x1bP$q q\x1b\\\x1bP$q\"p\x1b\\\x1b[?4m\x1b[11t",
    "\x1b[?u\x1b[<u\x1b[?u\x1b8\x1b[6n\x1b[?1049l\x1b[?u\x1b[<u\x1b[?u\x1b[?2004;7;25r",
    "\x1b[20t\x1b[21t\x1b[23t\x1b[21t\x1b]4;1;?\x07\x1b]11;?\x07\x1b}ib\0##@@\x1b}ie\0",
    "\x1b_Ga=p,i=1\x1b\\\x1b_Ga=p,i=7\x1b\\\x1b_Ga=p,I=1\x1b\\\r\n\t[\x0e[\x0f\x1bNi\x1bOq",
);

fn checkpoint(terminal: &Terminal) -> Vec<u8> {
    let mut bytes = Vec::new();
    terminal.checkpoint(&mut bytes);
    bytes
}

fn restore(bytes: &[u8]) -> Result<Terminal, RestoreError> {
    Terminal::restore(bytes, &OPTIONS, &mut |_| PictureId::new())
}

/// Puts a restored terminal in place of the rig's, and returns the replies that were waiting.
pub fn hand_over(rig: &mut Rig) -> Vec<u8> {
    let bytes = checkpoint(&rig.terminal);
    let pictures = rig.terminal.pictures();
    let mut same = |number| pictures.iter().find(|id| id.number() == number).unwrap().clone();
    let restored = Terminal::restore(&bytes, &OPTIONS, &mut same).unwrap();
    assert!(checkpoint(&restored) == bytes && restored.pictures() == pictures);
    std::mem::replace(&mut rig.terminal, restored).take_replies()
}

/// Two terminals number their pictures differently, so each gets the same ids in turn.
fn comparable_checkpoint(terminal: &Terminal, ids: &[PictureId]) -> Vec<u8> {
    let mut ids = ids.iter().cloned();
    let mut next = |_| ids.next().unwrap();
    checkpoint(&Terminal::restore(&checkpoint(terminal), &OPTIONS, &mut next).unwrap())
}

/// Prints `output`, and answers each request to decode, after `before_answer`.
fn print(rig: &mut Rig, mut output: &[u8], mut before_answer: impl FnMut(&mut Rig)) {
    while !output.is_empty() {
        output = &output[rig.terminal.feed(output)..];
        rig.events.extend(rig.terminal.take_events());
        let Some(Event::Decode { source, scale }) = rig.events.last().cloned() else { continue };
        before_answer(rig);
        rig.events.pop();
        if source.weight() % 3 == 0 {
            rig.terminal.picture_decoded(Err(DecodeFailure { reason: "Damaged".into() }));
        } else {
            let size = scale.apply(Size::new(12, 20));
            let picture = DecodedPicture { id: PictureId::new(), size, opaque: true };
            rig.terminal.picture_decoded(Ok(picture));
        }
        rig.events.extend(rig.terminal.take_events());
    }
}

/// Hands over in the middle of a decode, which the new terminal must ask for again.
fn hand_over_while_decoding(rig: &mut Rig) -> Vec<u8> {
    let replies = hand_over(rig);
    assert_eq!(rig.terminal.take_events(), rig.events[rig.events.len() - 1..]);
    replies
}

/// Runs `output` uncut, cut in two, and cut in two with a hand-over between the halves.
fn check_cut(start: impl Fn() -> Rig, output: &[u8], cut: usize) {
    let (head, tail) = output.split_at(cut);
    let [mut uncut, mut paused, mut restored] = [(); 3].map(|()| start());
    print(&mut uncut, output, |_| {});
    print(&mut paused, head, |_| {});
    print(&mut paused, tail, |_| {});

    let mut replies = Vec::new();
    print(&mut restored, head, |rig| replies.extend(hand_over_while_decoding(rig)));
    replies.extend(hand_over(&mut restored));
    print(&mut restored, tail, |_| {});
    replies.extend(restored.terminal.take_replies());

    let context = format!("{} | {}", head.escape_ascii(), tail.escape_ascii());
    assert_eq!(replies, uncut.terminal.take_replies(), "{context}");
    assert!(state(&mut restored) == state(&mut uncut), "{context}");
    // Where a read ends decides when a selection is checked, and how a row is stored.
    let ids: Vec<_> = paused.terminal.pictures().iter().map(|_| PictureId::new()).collect();
    let [paused, restored] =
        [paused, restored].map(|rig| comparable_checkpoint(&rig.terminal, &ids));
    assert!(paused == restored, "{context}");
}

/// Adds the escapes whose state outlasts them and that [`stream`] leaves out.
fn lasting_stream() -> impl Strategy<Value = Vec<u8>> {
    let text = |pattern: &'static str| pattern.prop_map(String::into_bytes);
    let piece = prop_oneof![
        2 => stream(),
        1 => text("\x1b\\[(22|23);[0-2]t|\x1b\\[>[01][tT]|\x1b\\][0-2];[a-f]{2,4}\x07|\x1b\\[[12]t"),
        1 => text("\x1b\\[[<>=][0-9]u|\x1b\\[>4;[0-2]m|\x1b\\[[0-6] q|\x1b\\[6[1-5]\"p"),
        1 => text("\x1b\\[\\?(42|1000|1006|2004|2026)[hlsr]|\x1b([()*+]([AKRZ0<]|%[56])|[-./]A|[NOno])"),
        1 => text("\x1b\\](4;1;#f00|5;0;red|6;0;1|11;blue|104|7;file://h/[a-c]%ff)\x07"),
        1 => text("\x1b\\[\\?2l\x1bY[ -%]{2}x\x1b<"),
        1 => text("\x1b\\[(0{1,300}[1-3]|[1-9]{5,9}|(0{0,3}1{1,7};){30,40}3)[Cm]|\x1b {1,300}F"),
        1 => text("\x1b\\]1337;(File=inline=1;width=[1-3]:[A-Z]{4,8}|MultipartFile=inline=1|FilePart=[A-Z*]{3}|FileEnd)\x07"),
        1 => text("\x1b_Ga=T,[iI]=1,f=100(,t=f)?(,m=1)?;[A-Z]{4,8}\x1b\\\\|\x1b_Gm=[01];[A-Z]{3}\x1b\\\\"),
        1 => text("\x1b}i[scft]@[1-3];[12];(/l\n)?/a\0"),
        1 => text("([a-z]{0,9}\r\n){100,200}"),
    ];
    prop::collection::vec(piece, 0..10).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_stream_can_be_cut_anywhere(
        earlier in stream(),
        output in lasting_stream(),
        cut in any::<Index>(),
        (columns, rows) in (2..24_usize, 1..7_usize),
    ) {
        let start = || {
            let mut rig = new_rig(10, 4);
            print(&mut rig, &earlier, |_| {});
            rig.select((0, 1), (1, 3)).terminal.scroll_by(-2);
            rig.resize(columns, rows);
            rig
        };
        check_cut(start, &[&output, PROBE.as_bytes()].concat(), cut.index(output.len() + 1));
    }
}

#[test]
fn a_stream_with_every_kind_of_state_can_be_cut_at_every_byte() {
    let output = [RICH, PROBE].concat();
    for cut in 0..=output.len() {
        check_cut(|| new_rig(20, 5), output.as_bytes(), cut);
    }
}

#[test]
fn a_sixel_that_is_cut_keeps_its_first_band_and_its_count_of_shapes() {
    for sixel in ["\"3;1;16;16-?-~", "-\"2;1;16;16~", "@\"1;1\"1;1\"1;1\"2;1\"3;1@"] {
        let output = format!("abcdefghijkl\x1b[H\x1bPq{sixel}\x1b\\");
        for cut in 0..=output.len() {
            check_cut(|| new_rig(4, 5), output.as_bytes(), cut);
        }
    }
}

#[test]
fn a_hand_over_between_two_resizes_at_a_prompt_makes_no_difference() {
    let [direct, handed_over] = [false, true].map(|hands_over| {
        let mut rig = new_rig(10, 8);
        rig.print("output\r\n\x1b[?2004h$ a command that wraps").resize(30, 8);
        if hands_over {
            hand_over(&mut rig);
        }
        state(rig.resize(6, 8))
    });
    assert_eq!(direct, handed_over);
}

#[test]
fn the_output_of_real_programs_can_be_cut() {
    let mut random = fastrand::Rng::with_seed(2026);
    for name in NAMES {
        let output = recording(name);
        for _ in 0..10 {
            check_cut(|| new_rig(80, 24), &output, random.usize(..output.len()));
        }
    }
}

#[test]
fn an_endless_sequence_keeps_its_meaning_in_a_small_checkpoint() {
    for (filler, cursor) in [("0", "1;4"), ("9", "1;80"), ("1;", "1;1"), (" ", "1;1")] {
        let mut rig = new_rig(80, 24);
        rig.print(format!("\x1b[{}", filler.repeat(10_000)));
        assert!(checkpoint(&rig.terminal).len() < 600);
        hand_over(&mut rig);
        assert_eq!(rig.print("3C").at(), cursor, "{filler}");
    }
}

#[test]
fn the_selection_and_the_view_come_back() {
    let mut rig = new_rig(10, 2);
    rig.print("one\r\ntwo\r\nthree").select((0, 1), (1, 3)).terminal.scroll_by(-1);
    hand_over(&mut rig);
    assert_eq!((rig.selected().unwrap().as_str(), rig.terminal.view()), ("wo\nthr", 0..2));
}

#[test]
fn a_checkpoint_is_appended_and_an_empty_terminals_is_small() {
    let terminal = new_rig(80, 24).terminal;
    let mut bytes = b"before".to_vec();
    terminal.checkpoint(&mut bytes);
    assert_eq!(bytes.strip_prefix(b"before").unwrap(), checkpoint(&terminal));
    assert!(bytes.len() < 300, "{}", bytes.len());
}

/// A terminal of 20 by 5 wrote the file after 300 numbered lines and [`RICH`]. It is never
/// written again.
#[test]
fn a_checkpoint_of_version_1_is_read() {
    let bytes = include_bytes!("checkpoints/v1.bin");
    assert_eq!(bytes[..4], 1_u32.to_le_bytes());
    let mut rig = Rig { terminal: restore(bytes).unwrap(), events: Vec::new() };
    assert_eq!((rig.screen().as_str(), rig.terminal.title()), ("alt", "second"));
    assert_eq!(rig.terminal.directory().unwrap().0, "host");
    print(&mut rig, PROBE.as_bytes(), |_| {});
    let replies = rig.ask("").replace('\x1b', "\nESC ").replace('\x07', " BEL");
    let text = rig.all_text();
    let (numbers, text) = text.split_once("$ ").unwrap();
    assert!(numbers.ends_with(&(10..300).map(|line| format!("{line}|")).collect::<String>()));
    let description = format!("{text}\n{}\n{:?}{replies}", rig.picture_map(), rig.terminal.modes());
    insta::with_settings!({snapshot_path => "checkpoints", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!("v1", description);
    });
}

/// The fixture holds only one variant of each. If this fails, the format needs a new version.
#[test]
fn the_types_that_are_written_as_they_are_keep_their_form() {
    let output = concat!(
        "\x1b]2;a\x07\x1b[22t\x1b[>0t\x1b]7;file://h/a\x07\x1b[3 q\x1b[5 q\x1b[>1u\x1b[2;4r\x1b7",
        "\x1b]133;A\x07$ \x1b]133;B\x07\x1b]133;C\x07x\x1b]133;D\x07\x1b]133;A;redraw=0\x07",
        "\x1b]9;4;1;5\x07\x1b]9;4;2\x07\x1b]9;4;4\x07\x1b]99;d=0:o=invisible;a\x07",
        "\x1b]8;id=a;b\x07\x1bP$qm\x1b\\\x1b}a\0\x1b^a\x1b\\\x1b_Ga=x,i=1,m=1\x1b\\\x1b_Gm=1;AAAA\x1b\\",
        "\x1b]1337;MultipartFile=inline=1;width=2;doNotMoveCursor=1\x07\x1b]1337;FilePart=****\x07",
        "\x1b]1337;File=inline=1:AAAA\x07",
    );
    let mut rig = new_rig(20, 5);
    rig.select((3, 1), (4, 2));
    let mut sum = crc32fast::Hasher::new();
    for byte in output.bytes() {
        sum.update(checkpoint(&rig.print([byte]).terminal).split_last_chunk::<4>().unwrap().0);
    }
    assert_eq!(sum.finalize(), 4_038_453_080);

    let exact = Layout::Exact { crop: None, target: Region { x: 1, y: 2, size: Size::new(3, 4) } };
    let layouts = [Layout::Stretch, Layout::Center, Layout::Fit, Layout::Fill, exact];
    assert_eq!(postcard::to_stdvec(&layouts).unwrap(), [0, 1, 2, 3, 4, 0, 1, 2, 3, 4]);
}

#[test]
fn a_newer_version_is_told_from_damage() {
    let mut bytes = checkpoint(&new_rig(80, 24).terminal);
    bytes[0] += 1;
    assert_eq!(restore(&bytes).err(), Some(RestoreError::NewerVersion(bytes[0].into())));
    assert_eq!(restore(b"no checkpoint at all").err(), Some(RestoreError::Damaged));
}

#[test]
fn any_changed_or_missing_byte_is_an_error() {
    let bytes = checkpoint(&new_rig(20, 5).print(RICH).terminal);
    for at in 4..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 1 << (at % 8);
        assert_eq!(restore(&changed).err(), Some(RestoreError::Damaged));
        assert_eq!(restore(&bytes[..at]).err(), Some(RestoreError::Damaged));
    }
}

#[test]
fn damage_behind_a_right_checksum_gives_an_error_or_a_screen_that_can_be_read() {
    let mut random = fastrand::Rng::with_seed(2026);
    let mut refused = 0;
    for cut in (0..RICH.len()).step_by(7) {
        let good = checkpoint(&new_rig(20, 9).print(&RICH.as_bytes()[..cut]).terminal);
        for _ in 0..300 {
            let mut bytes = good[..good.len() - 4].to_vec();
            let at = random.usize(8..bytes.len());
            match random.u8(..4) {
                0 => {
                    _ = bytes
                        .splice(at..=at, [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 1])
                }
                1 => bytes[at] ^= 1 << random.u8(..8),
                _ => bytes[at] = random.u8(..),
            }
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            match restore(&bytes) {
                Ok(terminal) => assert!(terminal.screen_text().lines().count() >= 9),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 1000, "{refused}");
}

#[test]
fn what_the_caller_saves_beside_a_checkpoint_comes_back() {
    fn round_trip<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
        postcard::from_bytes(&postcard::to_stdvec(value).unwrap()).unwrap()
    }
    let picture = Picture { size: Size::new(2, 1), pixels: vec![1, u32::MAX] };
    let odd_path = Material::named("file:///%ff".as_ref());
    let bytes = Material::Source(Source::Bytes(vec![1, 2].into()));
    for material in [Material::Pixels(Rc::new(picture)), odd_path, bytes] {
        assert_eq!(round_trip(&material), material);
    }
    let short = postcard::to_stdvec(&Picture { size: Size::new(2, 2), pixels: vec![0] }).unwrap();
    assert!(postcard::from_bytes::<Picture>(&short).is_err());

    let mut rig = new_rig(80, 24);
    let mut keys = InputState::default();
    rig.print("\x1b[>1u\x1b[>3u").terminal.swap_input_state(InputModes::KEYS, &mut keys);
    rig.terminal.swap_input_state(round_trip(&InputModes::KEYS), &mut round_trip(&keys));
    assert_eq!(rig.ask("\x1b[?u\x1b[<u\x1b[?u"), "\x1b[?3u\x1b[?1u");
    assert_eq!(round_trip(&rig.terminal.size()), rig.terminal.size());
}
