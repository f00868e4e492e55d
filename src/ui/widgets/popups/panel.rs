//! Where the parts of a popup lie, and how they look.

use rushlight_backends::{PointerEvent, PointerShape, Rect, Size};
use rushlight_base::tr;
use rushlight_config::Action;
use rushlight_media::{Kind, Player, Scale, State};
use rushlight_pictures::{PictureState, Play, Wanted};

use crate::render::text_width;
use crate::session::{Named, Pane, PaneCommand};
use crate::ui::frame::{Frame, Role};
use crate::ui::paint::inset;
use crate::ui::view::View;
use crate::ui::widget::Commands;
use crate::ui::widgets::playback::controls::{Controls, SliderDrag, control};

/// Room for the caption and the controls, however small the picture.
const LEAST_CELLS: usize = 44;
const COVER_ROWS: u32 = 8;
const MESSAGE_ROWS: u32 = 3;

pub struct PopupPanel {
    wanted: Wanted,
    is_loading: bool,
    panel: Rect,
    /// Empty for music without a cover.
    picture: Rect,
    caption: Rect,
    close: Rect,
    close_label: String,
    bar: Rect,
}

impl PopupPanel {
    pub fn is_loading(&self) -> bool {
        self.is_loading
    }

    pub fn is_under(&self, event: &PointerEvent) -> bool {
        self.panel.has_point(event.x, event.y)
    }

    fn controls(&self, pane: &Pane, view: &View) -> Option<Controls> {
        let popups = pane.decorations().popups();
        popups.player(view.store())?;
        Some(Controls::new(popups.shown()?.picture(), self.bar))
    }

    /// Works the controls, or closes the popup. Returns a slider that has been taken.
    pub fn press(
        &self,
        pane: &Pane,
        event: &PointerEvent,
        view: &View,
        out: &mut Commands,
    ) -> Option<SliderDrag> {
        let is_on = |area: Rect| area.has_point(event.x, event.y);
        match (pane.decorations().popups().player(view.store()), self.controls(pane, view)) {
            (_, Some(controls)) if controls.is_under(event) => return controls.press(event, view),
            (Some(player), _) if is_on(self.picture) => control(player, &Action::PlayPause),
            _ if is_on(self.panel) && !is_on(self.close) && !is_on(self.picture) => {}
            _ => out.pane(pane.id(), PaneCommand::DismissPopup),
        }
        None
    }

    /// In a pane that is out of sight, the popup is only played.
    pub fn describe(&self, pane: &Pane, named: &Named, view: &View, frame: &mut Frame) {
        let state = frame.picture(view.store(), named.picture(), self.wanted);
        if !pane.is_shown() {
            return;
        }
        // A click beside the popup closes it.
        frame.region(pane.area(), Role::Transparent, PointerShape::Arrow);
        frame.region(self.panel, Role::Panel, PointerShape::Arrow);
        let theme = view.theme();
        let mut layer = theme.panel(self.panel);
        if !self.picture.is_empty() {
            theme.draw_picture(&mut layer, self.picture, state);
        }
        let status = pane.decorations().popups().player(view.store()).map(Player::status);
        let trouble = status.and_then(|status| match status.state {
            State::Failed(error) => Some(error),
            _ => status.sound_error,
        });
        match trouble {
            Some(error) => theme.label(&mut layer, self.caption, &error.to_string(), theme.warning),
            None => theme.heading(&mut layer, self.caption, &named.title(), theme.text),
        }

        let button = inset(self.close, 0, theme.px(1));
        layer.fill(button, theme.radius() / 2, theme.raised);
        let row = inset(button, theme.cell.width, 0);
        theme.write(&mut layer, row, &self.close_label, theme.text, theme.raised, false);
        if let Some(controls) = self.controls(pane, view) {
            controls.draw(view, &mut layer);
        }
        frame.float(layer, theme);
    }
}

/// There is none without a popup, and none while a URL waits for the user's answer.
pub fn popup_panel(view: &View, pane: &Pane) -> Option<PopupPanel> {
    let picture = pane.decorations().popups().shown()?.picture();
    let theme = view.theme();
    let info = view.store().info(picture);
    let padding = theme.padding();
    let row = theme.row_height();
    let kind = info.map_or(Kind::Still, |info| info.kind);
    let bar_height = if matches!(kind, Kind::Video | Kind::Music) { row } else { 0 };
    let room = inset(pane.area(), 2 * padding, padding);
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
    let wanted =
        Wanted::new(scale, Some(Play { looping: false, muted: view.settings().pictures.mute }));
    let state = view.store().peek(picture, wanted);
    let size = match state {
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
    let cursor = pane.cursor_rect();
    let (x, y) = match kind {
        Kind::Music if cursor.is_some_and(|cursor| cursor.y < room.y + height) => (x, y),
        Kind::Music => (x, 0),
        _ => (x / 2, y / 2),
    };
    let panel = Rect::new(room.x + x, room.y + y, width, height);
    let inside = inset(panel, padding, 0);
    let line = Rect { y: panel.y + top + padding / 2, height: row, ..inside };

    let close_label = close_label(view, pane, theme.cells_in(line.width));
    let close_width = theme.width_of(text_width(&close_label) + 2).min(line.width);
    Some(PopupPanel {
        wanted,
        is_loading: matches!(state, PictureState::Loading),
        panel,
        picture: Rect { y: panel.y + padding, height: size.height, ..inside },
        caption: Rect { width: (line.width - close_width).saturating_sub(padding), ..line },
        close: Rect { x: line.right() - close_width, width: close_width, ..line },
        close_label,
        bar: Rect { y: line.bottom(), height: bar_height, ..line },
    })
}

fn close_label(view: &View, pane: &Pane, cells: usize) -> String {
    let label = match pane.decorations().popups().count() - 1 {
        0 => tr!("Close").to_owned(),
        more => tr!("Next (+{more})", more),
    };
    let chord = view.settings().keys.chords_for(&Action::Dismiss).next().map(ToString::to_string);
    let key = if pane.decorations().popups().takes_keys() { Some("Esc".to_owned()) } else { chord };
    let with_key = key.map(|key| format!("{label} {key}"));
    with_key.filter(|text| 2 * text_width(text) <= cells).unwrap_or(label)
}
