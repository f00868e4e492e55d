//! Input methods, through text-input-v3.

use std::mem::take;

use smithay_client_toolkit::reexports::protocols::wp::text_input::zv3::client::zwp_text_input_v3::{
    self, ContentHint, ContentPurpose, ZwpTextInputV3,
};

use super::window::Window;
use super::windows::Windows;
use crate::{Event, Preedit, Rect, SurfaceId};

pub(super) struct TextInput {
    handle: ZwpTextInputV3,
    /// The window that was entered last, which also gets text that is finished on leaving.
    window: Option<SurfaceId>,
    enabled: bool,
    shown: Preedit,
    /// The preedit and the text that take effect at the next `done` event.
    next_preedit: Preedit,
    next_commit: String,
}

impl TextInput {
    pub(super) fn new(handle: ZwpTextInputV3) -> Self {
        Self {
            handle,
            window: None,
            enabled: false,
            shown: Preedit::default(),
            next_preedit: Preedit::default(),
            next_commit: String::new(),
        }
    }

    /// Tells the input method where the text cursor is, if it is typing into `window`.
    pub(super) fn follow_cursor_of(&self, window: &Window) {
        if self.enabled && self.window == Some(window.id()) {
            let Rect { x, y, width, height } = window.text_cursor();
            self.handle.set_cursor_rectangle(x as i32, y as i32, width as i32, height as i32);
            self.handle.commit();
        }
    }

    fn report(&self, event: Event, windows: &mut Windows) {
        if let Some(id) = self.window {
            windows.report(id, event);
        }
    }

    fn show(&mut self, preedit: Preedit, windows: &mut Windows) {
        if preedit != self.shown {
            self.shown = preedit.clone();
            self.report(Event::Preedit(preedit), windows);
        }
    }

    pub(super) fn end_preedit(&mut self, windows: &mut Windows) {
        self.show(Preedit::default(), windows);
    }

    pub(super) fn handle(&mut self, event: zwp_text_input_v3::Event, windows: &mut Windows) {
        use zwp_text_input_v3::Event as Wire;
        match event {
            Wire::Enter { surface } => {
                // Enabling starts afresh, without what the last focus left unfinished.
                self.end_preedit(windows);
                self.next_preedit = Preedit::default();
                self.next_commit.clear();
                self.window = windows.id_of(&surface);
                let Some(window) = windows.owner_of(&surface) else { return };
                self.enabled = true;
                self.handle.enable();
                self.handle.set_content_type(ContentHint::None, ContentPurpose::Terminal);
                self.follow_cursor_of(window);
            }
            Wire::Leave { .. } => {
                self.enabled = false;
                self.handle.disable();
                self.handle.commit();
                self.end_preedit(windows);
            }
            Wire::PreeditString { text, cursor_begin, cursor_end } => {
                self.next_preedit = preedit(text.unwrap_or_default(), cursor_begin, cursor_end);
            }
            Wire::CommitString { text } => self.next_commit = text.unwrap_or_default(),
            Wire::Done { .. } => {
                let preedit = take(&mut self.next_preedit);
                let text = take(&mut self.next_commit);
                if !text.is_empty() {
                    self.end_preedit(windows);
                    self.report(Event::Commit(text), windows);
                }
                self.show(preedit, windows);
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
