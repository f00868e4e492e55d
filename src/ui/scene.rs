//! Describing the window for the renderer.

use rushlight_backends::{Rect, Request, Size};
use rushlight_config::Rgb;

use super::button_bar::DOCKS;
use super::keyboard::Group;
use super::pane::Pane;
use super::theme::inset;
use super::{PaneId, Redraw, Workspace};
use crate::media::Store;
use crate::render::{
    CursorLook, Highlight, HighlightKind, Layer, Paint, PaneScene, Scene, TextOptions, text_width,
};
use crate::term::Modes;

impl Workspace {
    pub fn scene(&self) -> Scene<'_> {
        if let Some(lock) = &self.lock {
            return Scene {
                size: self.geometry.surface.size,
                background: self.theme.background,
                text: self.text_options(),
                panes: Vec::new(),
                layers: [lock.layer(self)]
                    .into_iter()
                    .chain(self.screen_keyboard_layer())
                    .collect(),
            };
        }
        let shown = self.shown_panes();
        let shown = || shown.iter().filter_map(|&id| Some((id, self.panes.get(&id)?)));
        let mut layers: Vec<Layer> = self.tab_bar_layer().into_iter().collect();
        layers.extend(DOCKS.into_iter().filter_map(|dock| self.button_bar_layer(dock)));
        for (id, pane) in shown() {
            self.decorate(id, pane, &mut layers);
        }
        // After all the frames, since the badge of a narrow pane reaches over its neighbours.
        for (id, pane) in shown() {
            layers
                .extend(self.status(id, pane).map(|(text, color)| self.badge(pane, &text, color)));
        }
        let floating = layers.len();
        self.listen_to_popups();
        layers.extend(shown().filter_map(|(_, pane)| self.popup_layer(pane)));
        layers.extend(self.card_layers());
        layers.extend(self.link_layer());
        let lowest = self.overlays.iter().rposition(|overlay| overlay.hides_those_below());
        for overlay in &self.overlays[lowest.unwrap_or(0)..] {
            overlay.draw(self, &mut layers);
        }
        layers.extend(self.notice_layer());
        layers[floating..].iter_mut().for_each(|layer| self.theme.add_shadow(layer));
        layers.extend(self.screen_keyboard_layer());
        Scene {
            size: self.geometry.surface.size,
            // It shows only between panes, and so draws the dividers.
            background: self.theme.border,
            text: self.text_options(),
            panes: shown().map(|(id, pane)| self.pane_scene(id, pane)).collect(),
            layers,
        }
    }

    pub(super) fn text_options(&self) -> TextOptions {
        let colors = &self.settings.colors;
        let font = &self.settings.font;
        TextOptions {
            bold_is_bright: colors.bold_is_bright,
            blink_is_bright: colors.blink_is_bright,
            bold_color: colors.bold,
            underline_color: colors.underline,
            cursor_text: colors.cursor_text,
            without_bold_on_colors: !font.bold_on_colors,
            ligatures: font.ligatures,
            without_bold: !font.bold,
            without_italic: !font.italic,
        }
    }

    /// To be called once the scene has been drawn.
    pub fn drawn(&mut self, has_blinking_text: bool) {
        self.redraw = if self.update_pictures() { Redraw::Soon } else { Redraw::No };
        self.shows_blinking_text = has_blinking_text;
        self.update_title();
        self.update_pointer_shape();
        if let Some(cursor) = self.focused().and_then(|pane| pane.cell_rect(pane.terminal.cursor()))
        {
            self.request(Request::TextCursor(cursor));
        }
    }

    fn pane_scene<'a>(&'a self, id: PaneId, pane: &'a Pane) -> PaneScene<'a> {
        let terminal = &pane.terminal;
        let takes_keys =
            self.has_focus && self.overlays.is_empty() && self.input_targets().contains(&id);
        let cursor = match takes_keys {
            true => self.cursor_is_lit().then_some(CursorLook::Solid(terminal.cursor_shape())),
            false => Some(CursorLook::Hollow),
        };
        let held_open = pane.ended.is_some() && !self.keep_last_screen;
        let has_cursor =
            self.settings.cursor.visible && terminal.modes().contains(Modes::CURSOR_VISIBLE);
        let kind = HighlightKind::Background(terminal.palette().selection());
        let mut highlights = self.marked_text(pane);
        highlights.extend(terminal.selection().map(|range| Highlight { range, kind }));
        highlights.extend(self.overlays.iter().flat_map(|overlay| overlay.highlights(self, id)));
        highlights.extend(self.link_underlines(id));
        PaneScene {
            terminal,
            area: pane.area,
            origin: (pane.grid.x, pane.grid.y),
            backdrop: self.backdrop(pane),
            frozen: pane.update_deadline.is_some(),
            cursor: cursor.filter(|_| has_cursor && !held_open),
            blinking_text_shown: self.blinking_text_is_lit(),
            highlights,
            tiles: self.tiles(terminal, Store::look),
            preedit: (takes_keys && !self.preedit.text.is_empty())
                .then(|| (self.preedit.text.as_str(), self.preedit.cursor.clone())),
        }
    }

    fn decorate(&self, id: PaneId, pane: &Pane, layers: &mut Vec<Layer>) {
        let theme = &self.theme;
        let grouped = self.keyboard.group != Group::None;
        layers.extend(self.inline_control_layers(id, pane));
        layers.extend(self.miniview_layer(id));
        if pane.flash_until.is_some() {
            let mut flash = Layer::new(pane.area);
            flash.fill(pane.area, 0, Paint { color: theme.accent, alpha: 20 });
            flash.outline(pane.area, 0, theme.px(2), theme.accent);
            layers.push(flash);
        }
        if grouped {
            layers.extend(frame(pane.area, theme.px(2), theme.warning));
        } else if self.settings.window.focus_frame
            && self.focused_id() == Some(id)
            && self.shown_panes().len() > 1
        {
            layers.extend(frame(pane.area, theme.px(1), theme.accent.mix(theme.background, 0.45)));
        }
        layers.extend(self.scrollbar_layer(id));
    }

    fn status(&self, id: PaneId, pane: &Pane) -> Option<(String, Rgb)> {
        let theme = &self.theme;
        let grouped = self.keyboard.group != Group::None;
        match pane.ended.filter(|_| !self.keep_last_screen && self.kiosk.is_none()) {
            Some(code) => {
                let key = if self.settings.shell.any_key_closes { "any key" } else { "Enter" };
                Some((format!("Ended with {code} · {key} closes"), theme.muted))
            }
            None if self.focused_id() != Some(id) => None,
            None if grouped => {
                let all = if self.keyboard.group == Group::All { "tabs" } else { "panes" };
                Some((format!("Typing in all {all}"), theme.warning))
            }
            None => self.tab().filter(|tab| tab.zoomed).map(|_| ("Zoomed".into(), theme.accent)),
        }
    }

    /// A label in a corner of the pane, clear of the line that is being typed.
    fn badge(&self, pane: &Pane, text: &str, color: Rgb) -> Layer {
        let theme = &self.theme;
        let size = Size::new(theme.width_of(text_width(text) + 2), theme.row_height());
        let bounds = self.bar_place(pane, size, true, Some(pane.terminal.cursor().line));
        let mut layer = theme.panel(bounds);
        layer.shapes.push(theme.label(inset(bounds, theme.padding(), 0), text, color));
        layer
    }
}

/// Four layers rather than one, so that text changing inside does not have the frame redrawn.
fn frame(area: Rect, width: u32, color: Rgb) -> [Layer; 4] {
    let width = width.min(area.width).min(area.height);
    [
        Rect { height: width, ..area },
        Rect { y: area.bottom() - width, height: width, ..area },
        Rect { width, ..inset(area, 0, width) },
        Rect { x: area.right() - width, width, ..inset(area, 0, width) },
    ]
    .map(|side| {
        let mut layer = Layer::new(side);
        layer.fill(side, 0, color);
        layer
    })
}
