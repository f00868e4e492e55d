//! One line of editable text, with the keys of readline.

use rushlight_backends::{KeyEvent, Keysym, Modifiers, Rect};
use rushlight_config::{Action, tinted_selection};
use unicode_segmentation::UnicodeSegmentation;

use crate::render::{AnnotationKind, Layer, caret_cell, ellipsize};
use crate::ui::paint::inset;
use crate::ui::text::title::fitting_end;
use crate::ui::view::View;
use crate::ui::widget::Flow;

/// More is cut.
const MAX_BYTES: usize = 4096;

#[derive(Clone, Debug, Default)]
pub struct Field {
    text: String,
    caret: usize,
    /// All the text is selected, so that what is typed replaces it.
    is_selected: bool,
}

impl Field {
    pub fn new(text: String) -> Self {
        Self { caret: text.len(), text, is_selected: false }
    }

    pub fn select_all(&mut self) {
        self.is_selected = true;
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn insert(&mut self, text: &str) {
        if self.is_selected {
            *self = Self::default();
        }
        let fitting = &text[..text.floor_char_boundary(MAX_BYTES.saturating_sub(self.text.len()))];
        self.text.insert_str(self.caret, fitting);
        self.caret += fitting.len();
    }

    /// Returns false for a key that is not for editing.
    pub fn key(&mut self, key: &KeyEvent) -> bool {
        let ctrl = key.modifiers.contains(Modifiers::CTRL);
        let shift = key.modifiers.contains(Modifiers::SHIFT);
        let (before, after) = self.text.split_at(self.caret);
        let (left, right) = if ctrl {
            let word = |character: char| !character.is_whitespace();
            let rest = after.trim_start().trim_start_matches(word);
            (before.trim_end().trim_end_matches(word).len(), self.text.len() - rest.len())
        } else {
            let step = |cluster: Option<&str>| cluster.map_or(0, str::len);
            let left = self.caret - step(before.graphemes(true).next_back());
            (left, self.caret + step(after.graphemes(true).next()))
        };
        match (key.keysym, ctrl && !shift) {
            (Keysym::BackSpace | Keysym::Delete, _) if self.is_selected => *self = Self::default(),
            (Keysym::Left, _) => self.caret = left,
            (Keysym::Right, _) => self.caret = right,
            (Keysym::Home, _) | (Keysym::a, true) => self.caret = 0,
            (Keysym::End, _) | (Keysym::e, true) => self.caret = self.text.len(),
            (Keysym::BackSpace, _) | (Keysym::w, true) => self.remove(left, self.caret),
            (Keysym::Delete, _) => self.remove(self.caret, right),
            (Keysym::u, true) => self.remove(0, self.caret),
            (Keysym::k, true) => self.text.truncate(self.caret),
            _ if key.text.is_empty() || ctrl || key.modifiers.contains(Modifiers::ALT) => {
                return false;
            }
            _ => self.insert(&key.text),
        }
        self.is_selected = false;
        true
    }

    fn remove(&mut self, start: usize, end: usize) {
        self.text.replace_range(start..end, "");
        self.caret = start;
    }

    /// The text slides so that the caret is always in view.
    pub fn draw(&self, view: &View, area: Rect, layer: &mut Layer) {
        let theme = view.theme();
        layer.fill(area, theme.radius() / 2, theme.background);
        let row = inset(area, theme.cell.width, 0);
        let before = [&self.text[..self.caret], &view.preedit().text].concat();
        let before = fitting_end(&before, theme.cells_in(row.width).saturating_sub(1));
        let shown = [&before, &self.text[self.caret..]].concat();
        let text = ellipsize(&shown, theme.cells_in(row.width));
        let caret = theme.start_of(row, &text)
            + theme.width_of(caret_cell(&text, text.floor_char_boundary(before.len())));
        let line = inset(row, 0, row.height.saturating_sub(theme.cell.height) / 2);
        let mut behind = theme.background;
        if self.is_selected {
            behind = tinted_selection(behind, theme.accent);
            let x = theme.start_of(row, &text);
            layer.fill(Rect { x, width: theme.measure(&text), ..line }, 0, behind);
        }
        theme.write(layer, row, &text, theme.text, behind, false);
        let kind = AnnotationKind::Field { text: self.text.clone(), caret: self.caret };
        layer.annotate(area, kind, true);
        let x = caret.saturating_sub(theme.px(1));
        layer.fill(Rect { x, width: theme.px(2), ..line }, 0, theme.accent);
    }
}

/// For overlays with a text field, which let only the paste keys through.
pub fn pass_if_paste(view: &View, key: &KeyEvent) -> Flow {
    match view.bound_action(key) {
        Some(Action::PasteClipboard | Action::PastePrimary) => Flow::Pass,
        _ => Flow::Stay,
    }
}
