//! Output, resizes and selections in any order, with the grid's invariants checked.
#![no_main]

use std::sync::LazyLock;

use rushlight_config::{Scheme, Settings};
use rushlight_media::Size;
use rushlight_term::{DecodeFailure, Dimensions, Event, Layout, Material, Original, Position};
use rushlight_term::{Row, Selection, Terminal};

/// Never valid in UTF-8. The three bytes after it are a new size and a selection.
const RESIZE: u8 = 0xff;

/// Making these takes far longer than a run.
static SETUP: LazyLock<(Settings, Scheme)> = LazyLock::new(|| {
    let mut settings = Settings::default();
    settings.security.trust_output = true;
    settings.history.lines = 270;
    (settings, Scheme::default())
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (settings, scheme) = &*SETUP;
    let new = || Terminal::new(Dimensions::of_grid(10, 5), settings, scheme);
    // The second gets one byte at a time, and so takes none of the fast paths.
    let (mut whole, mut bytewise) = (new(), new());

    for (index, piece) in input.split(|&byte| byte == RESIZE).enumerate() {
        let (change, output) = match piece.split_first_chunk() {
            Some((&change, output)) if index > 0 => (Some(change), output),
            _ => (None, piece),
        };
        for (terminal, step) in [(&mut whole, usize::MAX), (&mut bytewise, 1)] {
            if let Some(change) = change {
                resize_and_select(terminal, change);
            }
            output.chunks(step).for_each(|chunk| feed(terminal, chunk));
            terminal.check_invariants();
        }
        assert_eq!(whole.screen_text(), bytewise.screen_text());
        assert_eq!(whole.cursor(), bytewise.cursor());
        // Only one is swept, which must make no difference.
        whole.sweep_pictures();
        assert!(pictures(&whole) == pictures(&bytewise));
        let replies = whole.take_replies();
        assert_eq!(replies, bytewise.take_replies());
        assert!(!replies.contains(&b'\r') && !replies.contains(&b'\n'));
    }
});

fn resize_and_select(terminal: &mut Terminal, [columns, rows, corners]: [u8; 3]) {
    let line = terminal.lines().end.saturating_sub(u64::from(corners & 7));
    let (start, end) = (Position::new(line, (corners >> 3 & 7).into()), Position::new(line + 1, 9));
    terminal.select((corners >= 0x80).then_some(Selection { start, end, block: corners >= 0xc0 }));
    terminal.scroll_to(line.saturating_sub(5));
    terminal.resize(Dimensions::of_grid(usize::from(columns % 24), usize::from(rows % 9)));
}

fn feed(terminal: &mut Terminal, mut output: &[u8]) {
    while !output.is_empty() {
        output = &output[terminal.feed(output)..];
        for event in terminal.take_events() {
            if let Event::Decode { source, scale } = event {
                // In place of a decoder: a failure in odd columns, and else a picture.
                let size = scale.apply(Size::new(20, 40));
                terminal.picture_decoded(match terminal.cursor().column % 2 {
                    0 => Ok((Original::new(Material::Source(source)), size)),
                    _ => Err(DecodeFailure { reason: String::new() }),
                });
            }
        }
    }
}

/// Those on the screen, checked for what drawing relies on.
fn pictures(terminal: &Terminal) -> Vec<impl PartialEq> {
    let mut found = Vec::new();
    for line in terminal.screen_top()..terminal.lines().end {
        for (slice, placement) in terminal.pictures_on(terminal.row(line, &mut Row::default())) {
            assert!(slice.columns().end <= terminal.size().columns);
            let material = placement.original.material().clone();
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
