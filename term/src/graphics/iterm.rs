//! iTerm2's inline images (OSC 1337). Files that are not for showing are dropped.

use std::sync::Arc;

use rushlight_base::{Scale, Size, Source};
use serde::{Deserialize, Serialize};

use super::placer::Beneath;
use super::{Placer, Protocol};
use crate::fields::{leading_number, split_at_first, value_of};
use crate::pictures::{Base64, MAX_PLACEMENT_CELLS};
use crate::{Arrival, DecodeFailure, DecodedPicture, Layout, Region};

/// Lengths are in pixels; one that is absent follows from the picture.
// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Arguments {
    width: Option<u32>,
    height: Option<u32>,
    keep_shape: bool,
    move_cursor: bool,
}

// Checkpoints hold this type as it is.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Upload {
    arguments: Arguments,
    data: Base64,
}

/// `N` cells, `Npx` or `N%` of the text area.
fn parse_length(text: &[u8], cell: u32, area: u32) -> Option<u32> {
    let (number, unit) = leading_number::<u32>(text)?;
    let pixels = match unit {
        b"" => number.saturating_mul(cell),
        b"px" => number,
        b"%" => number.min(100) * area / 100,
        _ => return None,
    };
    (pixels > 0).then_some(pixels.min(MAX_PLACEMENT_CELLS * cell))
}

impl Placer<'_> {
    pub(crate) fn iterm_command(&mut self, text: &[u8]) {
        match split_at_first(text, b'=') {
            (b"File", rest) => {
                let (arguments, data) = split_at_first(rest, b':');
                self.start_upload(arguments);
                self.continue_upload(data);
                self.finish_upload();
            }
            (b"MultipartFile", arguments) => self.start_upload(arguments),
            (b"FilePart", data) => self.continue_upload(data),
            (b"FileEnd", _) => self.finish_upload(),
            _ => {}
        }
    }

    fn start_upload(&mut self, text: &[u8]) {
        let value = |key| value_of(text, b';', key).unwrap_or_default();
        let cell = self.screen.size().cell;
        let area = self.screen.size().text_area();
        let arguments = Arguments {
            width: parse_length(value("width"), cell.0, area.0),
            height: parse_length(value("height"), cell.1, area.1),
            keep_shape: value("preserveAspectRatio") != b"0",
            move_cursor: value("doNotMoveCursor") != b"1",
        };
        let data = Base64::new(self.options.picture_bytes());
        self.laid.iterm_upload = (value("inline") == b"1").then_some(Upload { arguments, data });
    }

    fn continue_upload(&mut self, data: &[u8]) {
        if let Some(upload) = &mut self.laid.iterm_upload {
            upload.data.push(data);
        }
    }

    fn finish_upload(&mut self) {
        let Some(Upload { arguments, data }) = self.laid.iterm_upload.take() else { return };
        let frame = Size::new(
            arguments.width.unwrap_or(self.width_left()),
            arguments.height.unwrap_or(MAX_PLACEMENT_CELLS * self.screen.size().cell.1),
        );
        let scale = match (arguments.width, arguments.height) {
            (None, None) => Scale::Shrink(frame),
            (Some(_), Some(_)) if !arguments.keep_shape => Scale::Stretch(frame),
            _ => Scale::Fit(frame),
        };
        match data.finish() {
            Ok(bytes) => {
                self.decode(Source::Bytes(Arc::new(bytes)), scale, Protocol::Iterm(arguments))
            }
            Err(reason) => {
                self.show_iterm_picture(arguments, Err(DecodeFailure { reason: reason.into() }))
            }
        }
    }

    pub(super) fn show_iterm_picture(&mut self, arguments: Arguments, arrival: Arrival) {
        let Arguments { width, height, move_cursor, .. } = arguments;
        let placement = match arrival {
            Ok(DecodedPicture { id, size, .. }) => {
                let frame =
                    width.zip(height).map_or(size, |(width, height)| Size::new(width, height));
                let target = Region::centered(size, frame);
                self.placement(id, frame, Layout::Exact { crop: None, target })
            }
            Err(failure) => self.placeholder(&failure.reason, (width, height)),
        };
        self.lay_at_cursor(placement, None, Beneath::Erased, move_cursor);
    }
}
