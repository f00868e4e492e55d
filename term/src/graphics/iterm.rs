//! iTerm2's inline images (OSC 1337). Files that are not for showing are dropped.

use std::sync::Arc;

use rushlight_base::{Scale, Size, Source};

use super::placer::{Beneath, Placer, Protocol};
use crate::checkpoint::saved;
use crate::fields::{parse_number, split_at_first};
use crate::pictures::{Base64, MAX_PLACEMENT_CELLS};
use crate::{Arrival, DecodeFailure, DecodedPicture, Layout, Region};

/// Lengths are in pixels; one that is absent follows from the picture.
#[derive(Clone, Copy)]
pub(crate) struct Arguments {
    width: Option<u32>,
    height: Option<u32>,
    keep_shape: bool,
    move_cursor: bool,
}

impl Arguments {
    pub(super) fn save(self) -> saved::ItermArguments {
        let Self { width, height, keep_shape, move_cursor } = self;
        saved::ItermArguments { width, height, keep_shape, move_cursor }
    }

    pub(super) fn restore(saved: saved::ItermArguments) -> Self {
        let saved::ItermArguments { width, height, keep_shape, move_cursor } = saved;
        Self { width, height, keep_shape, move_cursor }
    }
}

#[derive(Default)]
pub(crate) struct ItermImages {
    upload: Option<Upload>,
}

struct Upload {
    arguments: Arguments,
    data: Base64,
}

/// `N` cells, `Npx` or `N%` of the text area.
fn parse_length(text: &[u8], cell: u32, area: u32) -> Option<u32> {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let number: u32 = parse_number(&text[..digits])?;
    let pixels = match &text[digits..] {
        b"" => number.saturating_mul(cell),
        b"px" => number,
        b"%" => number.min(100) * area / 100,
        _ => return None,
    };
    (pixels > 0).then_some(pixels.min(MAX_PLACEMENT_CELLS * cell))
}

impl ItermImages {
    pub(crate) fn command(&mut self, placer: &mut Placer<'_>, text: &[u8]) {
        match split_at_first(text, b'=') {
            (b"File", rest) => {
                let (arguments, data) = split_at_first(rest, b':');
                self.start_upload(placer, arguments);
                self.continue_upload(data);
                self.finish_upload(placer);
            }
            (b"MultipartFile", arguments) => self.start_upload(placer, arguments),
            (b"FilePart", data) => self.continue_upload(data),
            (b"FileEnd", _) => self.finish_upload(placer),
            _ => {}
        }
    }

    fn start_upload(&mut self, placer: &mut Placer<'_>, text: &[u8]) {
        let value = |wanted: &str| {
            let mut pairs = text.split(|&byte| byte == b';').map(|pair| split_at_first(pair, b'='));
            pairs.find(|(key, _)| *key == wanted.as_bytes()).map_or(&[][..], |(_, value)| value)
        };
        let cell = placer.screen.size.cell;
        let area = placer.screen.size.text_area();
        let arguments = Arguments {
            width: parse_length(value("width"), cell.0, area.0),
            height: parse_length(value("height"), cell.1, area.1),
            keep_shape: value("preserveAspectRatio") != b"0",
            move_cursor: value("doNotMoveCursor") != b"1",
        };
        let data = Base64::new(placer.options.picture_bytes());
        self.upload = (value("inline") == b"1").then_some(Upload { arguments, data });
    }

    fn continue_upload(&mut self, data: &[u8]) {
        if let Some(upload) = &mut self.upload {
            upload.data.push(data);
        }
    }

    fn finish_upload(&mut self, placer: &mut Placer<'_>) {
        let Some(Upload { arguments, data }) = self.upload.take() else { return };
        let room = (placer.screen.size.columns - placer.screen.cursor.column) as u32
            * placer.screen.size.cell.0;
        let frame = Size::new(
            arguments.width.unwrap_or(room),
            arguments.height.unwrap_or(MAX_PLACEMENT_CELLS * placer.screen.size.cell.1),
        );
        let scale = match (arguments.width, arguments.height) {
            (None, None) => Scale::Shrink(frame),
            (Some(_), Some(_)) if !arguments.keep_shape => Scale::Stretch(frame),
            _ => Scale::Fit(frame),
        };
        match data.finish() {
            Ok(bytes) => {
                placer.decode(Source::Bytes(Arc::new(bytes)), scale, Protocol::Iterm(arguments))
            }
            Err(reason) => {
                self.show_decoded(placer, arguments, Err(DecodeFailure { reason: reason.into() }))
            }
        }
    }

    pub(super) fn show_decoded(
        &mut self,
        placer: &mut Placer<'_>,
        arguments: Arguments,
        arrival: Arrival,
    ) {
        let Arguments { width, height, move_cursor, .. } = arguments;
        let placement = match arrival {
            Ok(DecodedPicture { id, size, .. }) => {
                let frame =
                    width.zip(height).map_or(size, |(width, height)| Size::new(width, height));
                let target = Region::centered(size, frame);
                placer.placement(id, frame, Layout::Exact { crop: None, target })
            }
            Err(failure) => placer.placeholder(&failure.reason, (width, height)),
        };
        let cursor = placer.screen.cursor;
        let columns = placement.columns;
        placer.lay(placement, None, Beneath::Erased, move_cursor);
        if move_cursor { placer.pass_over(columns) } else { placer.screen.cursor = cursor }
    }

    pub(super) fn save(&self) -> Option<(saved::ItermArguments, saved::Base64<'_>)> {
        self.upload.as_ref().map(|upload| (upload.arguments.save(), upload.data.save()))
    }

    pub(super) fn restore(saved: Option<(saved::ItermArguments, saved::Base64<'_>)>) -> Self {
        let upload = saved.map(|(arguments, data)| Upload {
            arguments: Arguments::restore(arguments),
            data: Base64::restore(data),
        });
        Self { upload }
    }
}
