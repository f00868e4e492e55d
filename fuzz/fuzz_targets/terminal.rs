//! Output, resizes and selections in any order, with the grid's invariants checked.
#![no_main]

use std::collections::HashMap;

use rushlight_term::{DecodeFailure, DecodedPicture, Dimensions, Event, Layout, Material, Options};
use rushlight_term::{
    Permissions, PictureId, Position, Row, Selection, Size, Terminal, TextEncoding,
};

/// Never valid in UTF-8. The three bytes after it are a new size and a selection.
const RESIZE: u8 = 0xff;

/// The first byte chooses one of these, or more often UTF-8.
const ENCODINGS: [&str; 5] = ["CP437", "latin1", "GB18030", "Shift_JIS", "EUC-JP"];

/// A terminal, and the pictures that it has handed over.
struct Subject {
    terminal: Terminal,
    materials: HashMap<PictureId, Material>,
}

fn options(encoding: TextEncoding) -> Options {
    let permissions = Permissions {
        write_clipboard: true,
        read_clipboard: true,
        read_title: true,
        read_screen: true,
        control_window: true,
        control_keyboard: true,
    };
    Options { history_lines: 270, permissions, encoding, ..Options::default() }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else { return };
    let name = ENCODINGS.get(usize::from(choice % 16)).unwrap_or(&"UTF-8");
    let options = options(TextEncoding::named(name).unwrap());
    let new = || Subject {
        terminal: Terminal::new(Dimensions::of_grid(10, 5), &options),
        materials: HashMap::new(),
    };
    // The second gets one byte at a time, and so takes none of the fast paths.
    let (mut whole, mut bytewise) = (new(), new());

    for (index, piece) in input.split(|&byte| byte == RESIZE).enumerate() {
        let (change, output) = match piece.split_first_chunk() {
            Some((&change, output)) if index > 0 => (Some(change), output),
            _ => (None, piece),
        };
        for (subject, step) in [(&mut whole, usize::MAX), (&mut bytewise, 1)] {
            if let Some(change) = change {
                resize_and_select(&mut subject.terminal, change);
            }
            output.chunks(step).for_each(|chunk| feed(subject, chunk));
            subject.terminal.check_invariants();
        }
        let replies = whole.terminal.take_replies();
        assert_eq!(replies, bytewise.terminal.take_replies());
        assert!(!replies.contains(&b'\r') && !replies.contains(&b'\n'));
        // Only one is saved and restored, which must make no difference.
        hand_over(&mut bytewise.terminal, &options);
        assert_eq!(whole.terminal.screen_text(), bytewise.terminal.screen_text());
        assert_eq!(whole.terminal.cursor(), bytewise.terminal.cursor());
        // Only one is swept, which must make no difference.
        whole.terminal.sweep_pictures();
        assert!(pictures(&whole) == pictures(&bytewise));
    }
});

fn hand_over(terminal: &mut Terminal, options: &Options) {
    let mut saved = Vec::new();
    terminal.checkpoint(&mut saved);
    let pictures = terminal.pictures();
    let mut same = |number| pictures.iter().find(|id| id.number() == number).unwrap().clone();
    *terminal = Terminal::restore(&saved, options, &mut same).unwrap();
}

fn resize_and_select(terminal: &mut Terminal, [columns, rows, corners]: [u8; 3]) {
    let line = terminal.lines().end.saturating_sub(u64::from(corners & 7));
    let (start, end) = (Position::new(line, (corners >> 3 & 7).into()), Position::new(line + 1, 9));
    terminal.select((corners >= 0x80).then_some(Selection { start, end, block: corners >= 0xc0 }));
    terminal.scroll_to(line.saturating_sub(5));
    terminal.resize(Dimensions::of_grid(usize::from(columns % 24), usize::from(rows % 9)));
}

fn feed(Subject { terminal, materials }: &mut Subject, mut output: &[u8]) {
    while !output.is_empty() {
        output = &output[terminal.feed(output)..];
        while let events = terminal.take_events()
            && !events.is_empty()
        {
            for event in events {
                match event {
                    Event::Picture { id, material } => _ = materials.insert(id, material),
                    Event::Load { id, .. } => _ = materials.insert(id, Material::Pending),
                    // In place of a decoder, this fails in odd columns and succeeds in the others.
                    Event::Decode { .. } if terminal.cursor().column % 2 == 1 => {
                        terminal.picture_decoded(Err(DecodeFailure { reason: String::new() }));
                    }
                    Event::Decode { source, scale } => {
                        let id = PictureId::new();
                        let size = scale.apply(Size::new(20, 40));
                        materials.insert(id.clone(), Material::Source(source));
                        terminal.picture_decoded(Ok(DecodedPicture { id, size, opaque: false }));
                    }
                    _ => {}
                }
            }
        }
    }
}

/// Those on the screen, checked for what drawing relies on.
fn pictures(Subject { terminal, materials }: &Subject) -> Vec<impl PartialEq> {
    let mut found = Vec::new();
    for line in terminal.screen_top()..terminal.lines().end {
        for (slice, placement) in terminal.pictures_on(terminal.row(line, &mut Row::default())) {
            assert!(slice.columns().end <= terminal.size().columns);
            let material = materials[&placement.picture].clone();
            if let Material::Pixels(picture) = &material {
                let Size { width, height } = picture.size;
                assert_eq!(picture.pixels.len(), width as usize * height as usize);
                if let Layout::Exact { crop: Some(crop), .. } = placement.layout {
                    assert!(
                        crop.x + crop.size.width <= width && crop.y + crop.size.height <= height
                    );
                }
            }
            found.push((line, slice, placement.layout, material));
        }
    }
    found
}
