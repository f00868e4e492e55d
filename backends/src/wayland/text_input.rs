//! Input methods, through text-input-v3.

use std::mem::{replace, take};

use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::reexports::client::Connection;
use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::reexports::client::protocol::wl_seat::WlSeat;
use smithay_client_toolkit::reexports::protocols::wp::text_input::zv3::client::{
    zwp_text_input_manager_v3::ZwpTextInputManagerV3,
    zwp_text_input_v3::{self, ContentHint, ContentPurpose, ZwpTextInputV3},
};

use super::state::{NoEvents, Queue, State};
use crate::{Event, Preedit, Rect};

pub(super) struct TextInputs {
    manager: Option<ZwpTextInputManagerV3>,
    /// In logical pixels.
    cursor: Rect,
}

impl TextInputs {
    pub(super) fn new(globals: &GlobalList, queue: &Queue) -> Self {
        Self { manager: globals.bind(queue, 1..=1, NoEvents).ok(), cursor: Rect::EMPTY }
    }

    pub(super) fn for_seat(&self, seat: &WlSeat, queue: &Queue) -> Option<TextInput> {
        Some(TextInput {
            handle: self.manager.as_ref()?.get_text_input(seat, queue, TextInputOf(seat.clone())),
            enabled: false,
            shown: Preedit::default(),
            next_preedit: Preedit::default(),
            next_commit: String::new(),
        })
    }
}

pub(super) struct TextInput {
    handle: ZwpTextInputV3,
    enabled: bool,
    shown: Preedit,
    /// These two take effect at `done`.
    next_preedit: Preedit,
    next_commit: String,
}

impl TextInput {
    fn send_cursor(&self, Rect { x, y, width, height }: Rect) {
        self.handle.set_cursor_rectangle(x as i32, y as i32, width as i32, height as i32);
        self.handle.commit();
    }

    fn show(&mut self, preedit: Preedit, events: &mut Vec<Event>) {
        if preedit != self.shown {
            self.shown = preedit.clone();
            events.push(Event::Preedit(preedit));
        }
    }

    pub(super) fn end_preedit(&mut self, events: &mut Vec<Event>) {
        self.show(Preedit::default(), events);
    }

    fn handle(&mut self, event: zwp_text_input_v3::Event, cursor: Rect, events: &mut Vec<Event>) {
        use zwp_text_input_v3::Event as Wire;
        match event {
            Wire::Enter { .. } => {
                self.enabled = true;
                // Enabling starts afresh, without what the last focus left unfinished.
                (self.next_preedit, self.next_commit) = Default::default();
                self.handle.enable();
                self.handle.set_content_type(ContentHint::None, ContentPurpose::Terminal);
                self.send_cursor(cursor);
            }
            Wire::Leave { .. } => {
                self.enabled = false;
                self.handle.disable();
                self.handle.commit();
                self.end_preedit(events);
            }
            Wire::PreeditString { text, cursor_begin, cursor_end } => {
                self.next_preedit = preedit(text.unwrap_or_default(), cursor_begin, cursor_end);
            }
            Wire::CommitString { text } => self.next_commit = text.unwrap_or_default(),
            Wire::Done { .. } => {
                let preedit = take(&mut self.next_preedit);
                let text = take(&mut self.next_commit);
                if !text.is_empty() {
                    self.end_preedit(events);
                    events.push(Event::Commit(text));
                }
                self.show(preedit, events);
            }
            _ => {}
        }
    }
}

impl Drop for TextInput {
    fn drop(&mut self) {
        self.handle.destroy();
    }
}

/// Offsets that are negative, past the end or inside a character hide the cursor.
fn preedit(text: String, begin: i32, end: i32) -> Preedit {
    let offset = |at| usize::try_from(at).ok().filter(|&at| text.is_char_boundary(at));
    let cursor = offset(begin.min(end)).zip(offset(begin.max(end))).map(|(from, to)| from..to);
    Preedit { cursor: cursor.filter(|_| !text.is_empty()), text }
}

impl State {
    pub(super) fn set_text_cursor(&mut self, area: Rect) {
        let cursor = self.window.geometry().scale.logical_rect(area);
        if replace(&mut self.text_inputs.cursor, cursor) != cursor {
            let inputs = self.seats.all.iter().flat_map(|seat| &seat.text_input);
            inputs.filter(|input| input.enabled).for_each(|input| input.send_cursor(cursor));
        }
    }
}

struct TextInputOf(WlSeat);

impl Dispatch2<ZwpTextInputV3, State> for TextInputOf {
    fn event(
        &self,
        state: &mut State,
        _: &ZwpTextInputV3,
        event: zwp_text_input_v3::Event,
        _: &Connection,
        _: &Queue,
    ) {
        if let Some(input) = state.seats.get(&self.0).and_then(|seat| seat.text_input.as_mut()) {
            input.handle(event, state.text_inputs.cursor, &mut state.events);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_cursor_on_character_boundaries_is_passed_on() {
        let cursor = |begin, end| preedit("漢字".into(), begin, end).cursor;
        assert_eq!(cursor(3, 6), Some(3..6));
        assert_eq!(cursor(6, 0), Some(0..6));
        assert_eq!([cursor(-1, -1), cursor(1, 3), cursor(0, 7)], [None, None, None]);
    }
}
