//! Where the parts of a popup lie, and how they look.

use std::rc::Rc;

use rushlight_backends::Rect;
use rushlight_config::Action;
use rushlight_media::{Kind, Scale, Size, State};

use crate::media::{PictureState, Play, Want};
use crate::render::{Layer, text_width};
use crate::ui::Workspace;
use crate::ui::pane::Pane;
use crate::ui::playback::Controls;
use crate::ui::theme::inset;

/// Room for the caption and the controls, however small the picture.
const LEAST_CELLS: usize = 44;
const COVER_ROWS: u32 = 8;
const MESSAGE_ROWS: u32 = 3;

pub(in crate::ui) struct View {
    want: Want,
    sight: PictureState,
    pub(super) panel: Rect,
    /// Empty for music without a cover.
    pub(super) picture: Rect,
    caption: Rect,
    pub(super) close: Rect,
    close_label: String,
    bar: Rect,
}

impl View {
    pub(super) fn is_loading(&self) -> bool {
        matches!(self.sight, PictureState::Loading)
    }
}

impl Workspace {
    /// `None` also while a URL waits for the user's answer.
    pub(super) fn popup_view(&self, pane: &Pane) -> Option<View> {
        let original = &pane.popups.queue.front()?.original;
        let theme = &self.theme;
        let info = self.store.info(original);
        let padding = theme.padding();
        let row = theme.row_height();
        let kind = info.map_or(Kind::Still, |info| info.kind);
        let bar_height = if matches!(kind, Kind::Video | Kind::Music) { row } else { 0 };
        let room = inset(pane.area, 2 * padding, padding);
        // Above the caption and the controls, which have half a padding around them.
        let footer = row + bar_height + padding;
        let least_width = theme.width_of(LEAST_CELLS);
        let most = Size::new(
            room.width.saturating_sub(2 * padding).max(1),
            room.height.saturating_sub(footer + padding).max(1),
        );
        let scale = match kind {
            Kind::Still | Kind::Animation => Scale::Shrink(most),
            Kind::Video => Scale::Fit(most),
            Kind::Music => Scale::Shrink(Size::new(
                most.width.min(least_width),
                most.height.min(COVER_ROWS * theme.cell.height),
            )),
        };
        let want =
            Want::new(scale, Some(Play { looping: false, muted: self.settings.pictures.mute }));
        let sight = self.store.peek(original, want);
        let size = match sight {
            PictureState::Url(_) => return None,
            PictureState::Picture { .. } if info.is_some_and(|info| info.size.width == 0) => {
                Size::default()
            }
            PictureState::Picture { size, .. } => size,
            _ => Size::new(0, most.height.min(MESSAGE_ROWS * theme.cell.height)),
        };

        let top = if size.height > 0 { padding + size.height } else { 0 };
        let width = (size.width.max(least_width) + 2 * padding).min(room.width);
        let height = (top + footer).min(room.height);
        let x = room.width - width;
        let y = room.height - height;
        // Work goes on beside music, so that keeps clear of the line that is being typed.
        let cursor = pane.cell_rect(pane.terminal.cursor());
        let (x, y) = match kind {
            Kind::Music if cursor.is_some_and(|cursor| cursor.y < room.y + height) => (x, y),
            Kind::Music => (x, 0),
            _ => (x / 2, y / 2),
        };
        let panel = Rect::new(room.x + x, room.y + y, width, height);
        let inside = inset(panel, padding, 0);
        let line = Rect { y: panel.y + top + padding / 2, height: row, ..inside };

        let close_label = self.close_label(pane, theme.cells_in(line.width));
        let close_width = theme.width_of(text_width(&close_label) + 2).min(line.width);
        Some(View {
            want,
            sight,
            panel,
            picture: Rect { y: panel.y + padding, height: size.height, ..inside },
            caption: Rect { width: (line.width - close_width).saturating_sub(padding), ..line },
            close: Rect { x: line.right() - close_width, width: close_width, ..line },
            close_label,
            bar: Rect { y: line.bottom(), height: bar_height, ..line },
        })
    }

    fn close_label(&self, pane: &Pane, cells: usize) -> String {
        let label = match pane.popups.queue.len() - 1 {
            0 => "Close".to_owned(),
            more => format!("Next (+{more})"),
        };
        let chord = self.settings.keys.chords_for(&Action::Dismiss).next().map(ToString::to_string);
        let key = if pane.popups.takes_keys { Some("Esc".to_owned()) } else { chord };
        let with_key = key.map(|key| format!("{label} {key}"));
        with_key.filter(|text| 2 * text_width(text) <= cells).unwrap_or(label)
    }

    pub(in crate::ui) fn popup_controls(&self, pane: &Pane) -> Option<Controls> {
        let view = self.popup_view(pane)?;
        let first = pane.popups.queue.front()?;
        self.popup_player(pane)?;
        Some(Controls { original: Rc::clone(&first.original), bar: view.bar })
    }

    pub(in crate::ui) fn popup_layer(&self, pane: &Pane) -> Option<Layer> {
        let view = self.popup_view(pane)?;
        let first = pane.popups.queue.front()?;
        let theme = &self.theme;
        let sight = self.store.look(&first.original, view.want);
        let mut layer = theme.panel(view.panel);
        if !view.picture.is_empty() {
            theme.draw_sight(&mut layer, view.picture, sight);
        }
        let status = self.popup_player(pane).map(|player| player.status());
        let trouble = status.and_then(|status| match status.state {
            State::Failed(error) => Some(error),
            _ => status.sound_error,
        });
        layer.shapes.push(match trouble {
            Some(error) => theme.label(view.caption, &error.to_string(), theme.warning),
            None => theme.label_with(view.caption, &first.title(), theme.text, theme.surface, true),
        });
        let button = inset(view.close, 0, theme.px(1));
        layer.fill(button, theme.radius() / 2, theme.raised);
        let row = inset(button, theme.cell.width, 0);
        layer.shapes.push(theme.label_with(
            row,
            &view.close_label,
            theme.text,
            theme.raised,
            false,
        ));
        self.popup_controls(pane).inspect(|controls| self.draw_controls(controls, &mut layer));
        Some(layer)
    }

    /// Music plays on in a pane that is out of sight, and what follows it is loaded in case it is
    /// music too.
    pub(in crate::ui) fn listen_to_popups(&self) {
        let is_heard = |pane: &&Pane| {
            self.popup_kind(pane).map_or(pane.popups.sound.is_some(), |kind| kind == Kind::Music)
        };
        for pane in self.panes.values().filter(is_heard) {
            if let Some((view, first)) = self.popup_view(pane).zip(pane.popups.queue.front()) {
                self.store.look(&first.original, view.want);
            }
        }
    }
}
