//! Pausing, seeking and the volume: of a popup, of video and music among the text, and of a
//! background.

mod bar;

use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_backends::{Button, PointerEvent, PointerKind, Rect};
use rushlight_config::Action;
use rushlight_media::{Kind, Player, State};

use self::bar::Bar;
use super::pane::Pane;
use super::theme::inset;
use super::{PaneId, Workspace};
use crate::render::Layer;
use crate::term::{Original, Position, Row};

const SEEK_STEP: Duration = Duration::from_secs(5);
const VOLUME_STEP: f32 = 0.1;
/// How long a key leaves the controls of an inline video on show.
const CONTROLS_TIMEOUT: Duration = Duration::from_secs(2);
const MAX_INLINE_BAR_CELLS: usize = 72;

/// A player's row of controls.
#[derive(Clone)]
pub(super) struct Controls {
    pub(super) original: Rc<Original>,
    pub(super) bar: Rect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slider {
    Seek,
    Volume,
}

#[derive(Default)]
pub(super) struct PlaybackState {
    dragged: Option<(Controls, Slider)>,
    hovered: Option<Rect>,
    pub(super) controls_shown_until: Option<Instant>,
}

/// Video or music among the text, and the part of it that is in view.
type Inline = (Rc<Original>, Rect);

impl Workspace {
    /// An animation has none.
    pub(super) fn player_with_controls(&self, original: &Rc<Original>) -> Option<&Player> {
        let has_controls = matches!(self.store.info(original)?.kind, Kind::Video | Kind::Music);
        self.store.player(original).filter(|_| has_controls)
    }

    /// From the top down.
    fn inline_players(&self, pane: &Pane) -> Vec<Inline> {
        let mut found = Vec::<Inline>::new();
        let mut scratch = Row::default();
        let terminal = &pane.terminal;
        for line in terminal.view().take_while(|_| terminal.has_pictures()) {
            for (slice, placement) in terminal.pictures_on(terminal.row(line, &mut scratch)) {
                let first = pane.cell_rect(Position::new(line, slice.columns().start));
                let Some(first) =
                    first.filter(|_| self.player_with_controls(&placement.original).is_some())
                else {
                    continue;
                };
                let area = Rect { width: first.width * slice.columns().len() as u32, ..first };
                match found.iter_mut().find(|(known, _)| Rc::ptr_eq(known, &placement.original)) {
                    Some((_, whole)) => *whole = whole.union(area),
                    None => found.push((Rc::clone(&placement.original), area)),
                }
            }
        }
        found
    }

    fn inline_under_pointer(&self) -> Option<Inline> {
        let id = self.pane_under_pointer().filter(|&id| !self.reports_pointer(id))?;
        let (x, y) = self.pointer.position?;
        let found = self
            .inline_players(self.panes.get(&id)?)
            .into_iter()
            .rfind(|(_, area)| area.has_point(x, y));
        found.filter(|_| {
            !self.popup_is_under_pointer()
                && self.scrollbar_under_pointer().is_none()
                && !self.over_miniview(id)
        })
    }

    /// The panel along the bottom, and the controls in it.
    fn inline_controls(&self, (original, area): Inline) -> (Rect, Controls) {
        let theme = &self.theme;
        let height = theme.row_height().min(area.height);
        let margin = (theme.padding() / 2).min((area.height - height) / 2).min(area.width / 2);
        let width = (area.width - 2 * margin).min(theme.width_of(MAX_INLINE_BAR_CELLS));
        let panel = Rect::new(
            area.x + (area.width - width) / 2,
            area.bottom() - margin - height,
            width,
            height,
        );
        (panel, Controls { original, bar: inset(panel, theme.px(2), 0) })
    }

    /// Controls would hide part of a video, so while it runs they show only when wanted.
    pub(super) fn inline_control_layers(
        &self,
        id: PaneId,
        pane: &Pane,
    ) -> impl Iterator<Item = Layer> {
        let inlines = self.inline_players(pane);
        let hovered = (!inlines.is_empty() && !self.pointer.hidden)
            .then(|| self.inline_under_pointer())
            .flatten();
        let glimpsed =
            (self.playback.controls_shown_until.filter(|_| self.focused_id() == Some(id)))
                .and_then(|_| self.inline_for_keys(pane));
        let dragged =
            self.playback.dragged.as_ref().map(|(controls, _)| Rc::clone(&controls.original));
        let wanted = [hovered.map(|(original, _)| original), glimpsed, dragged];
        let is_shown = move |(original, _): &Inline| {
            let stands = |player: &Player| player.playback().paused;
            wanted.iter().flatten().any(|it| Rc::ptr_eq(it, original))
                || self.store.info(original).is_some_and(|info| info.kind == Kind::Music)
                || self.store.player(original).is_some_and(stands)
        };
        inlines.into_iter().filter(is_shown).map(|inline| {
            let (panel, controls) = self.inline_controls(inline);
            let mut layer = self.theme.panel(panel);
            self.draw_controls(&controls, &mut layer);
            layer
        })
    }

    pub(super) fn draw_controls(&self, controls: &Controls, layer: &mut Layer) {
        if let Some(player) = self.store.player(&controls.original) {
            let status = player.status();
            Bar::new(&self.theme, controls.bar, &status).draw(
                &self.theme,
                &status,
                player.playback(),
                layer,
            );
        }
    }

    /// The one under the pointer, or else the lowest in view.
    fn inline_for_keys(&self, pane: &Pane) -> Option<Rc<Original>> {
        let pointed =
            |area: &Rect| self.pointer.position.is_some_and(|(x, y)| area.has_point(x, y));
        self.inline_players(pane)
            .into_iter()
            .max_by_key(|(_, area)| pointed(area))
            .map(|(it, _)| it)
    }

    /// Returns false if nothing plays in the focused pane.
    pub(super) fn control_focused_player(&mut self, action: &Action) -> bool {
        let Some(pane) = self.focused() else { return false };
        if let Some(player) = self.popup_player(pane) {
            self.control(player, action);
        } else if let Some(player) =
            self.inline_for_keys(pane).and_then(|it| self.store.player(&it))
        {
            self.control(player, action);
            self.playback.controls_shown_until = Some(self.now + CONTROLS_TIMEOUT);
        } else if let Some(player) = self.background_player(pane) {
            self.control(player, action);
            let playback = player.playback();
            if matches!(action, Action::Mute | Action::VolumeUp | Action::VolumeDown) {
                let percent = if playback.muted { 0.0 } else { playback.volume * 100.0 };
                self.notify(format!("Background volume {percent:.0}%"));
            }
        } else {
            return false;
        }
        self.redraw_soon();
        true
    }

    pub(super) fn control(&self, player: &Player, action: &Action) {
        let status = player.status();
        let end = status.info.and_then(|info| info.duration).unwrap_or(Duration::MAX);
        match action {
            Action::PlayPause if matches!(status.state, State::Ended | State::Failed(_)) => {
                player.update(|playback| playback.paused = false);
                player.seek(Duration::ZERO);
            }
            Action::PlayPause => player.update(|playback| playback.paused ^= true),
            Action::SeekBack => player.seek(status.position.saturating_sub(SEEK_STEP)),
            Action::SeekForward => player.seek(status.position.saturating_add(SEEK_STEP).min(end)),
            Action::Mute => player.update(|playback| playback.muted ^= true),
            Action::VolumeUp => set_volume(player, player.playback().volume + VOLUME_STEP),
            Action::VolumeDown => set_volume(player, player.playback().volume - VOLUME_STEP),
            _ => {}
        }
    }

    fn controls_under_pointer(&self) -> Option<Controls> {
        let pane = self.panes.get(&self.pane_under_pointer()?)?;
        let (x, y) = self.pointer.position?;
        let controls = match self.popup_is_under_pointer() {
            true => self.popup_controls(pane)?,
            false => self.inline_controls(self.inline_under_pointer()?).1,
        };
        controls.bar.has_point(x, y).then_some(controls)
    }

    pub(super) fn player_is_under_pointer(&self) -> bool {
        self.inline_under_pointer().is_some()
    }

    /// Returns whether the event was taken from the pane.
    pub(super) fn pointer_for_playback(&mut self, event: &PointerEvent) -> bool {
        let inline = self.inline_under_pointer();
        let area = inline.as_ref().map(|&(_, area)| area);
        if std::mem::replace(&mut self.playback.hovered, area) != area {
            self.redraw_soon();
        }
        if event.kind != PointerKind::Pressed(Button::Left) {
            return false;
        }
        match (self.controls_under_pointer(), inline) {
            (Some(controls), _) => self.press_controls(controls, event.x, event.y),
            (None, Some((original, _))) => {
                self.store
                    .player(&original)
                    .inspect(|player| self.control(player, &Action::PlayPause));
            }
            (None, None) => return false,
        }
        if let Some(id) = self.pane_under_pointer() {
            self.focus(id);
        }
        self.redraw_soon();
        true
    }

    /// Any event but a move lets go.
    pub(super) fn pointer_drags_slider(&mut self, event: &PointerEvent) -> bool {
        let Some((controls, slider)) = self.playback.dragged.take() else { return false };
        if event.kind == PointerKind::Moved {
            self.slide(controls, slider, event.x);
        }
        self.redraw_soon();
        true
    }

    fn press_controls(&mut self, controls: Controls, x: f64, y: f64) {
        let Some(player) = self.store.player(&controls.original) else { return };
        let bar = Bar::new(&self.theme, controls.bar, &player.status());
        let reach = self.theme.padding() / 2;
        let is_near = |track: Rect| {
            let grown =
                Rect { x: track.x.saturating_sub(reach), width: track.width + 2 * reach, ..track };
            !track.is_empty() && grown.has_point(x, y)
        };
        if bar.play.has_point(x, y) {
            self.control(player, &Action::PlayPause);
        } else if bar.mute.has_point(x, y) {
            self.control(player, &Action::Mute);
        } else if is_near(bar.seek) {
            self.slide(controls, Slider::Seek, x);
        } else if is_near(bar.volume) {
            self.slide(controls, Slider::Volume, x);
        }
    }

    fn slide(&mut self, controls: Controls, slider: Slider, x: f64) {
        let Some(player) = self.store.player(&controls.original) else { return };
        let status = player.status();
        let bar = Bar::new(&self.theme, controls.bar, &status);
        let share = |track: Rect| {
            ((x - f64::from(track.x)) / f64::from(track.width.max(1))).clamp(0.0, 1.0)
        };
        match (slider, status.info.and_then(|info| info.duration)) {
            (Slider::Seek, Some(duration)) => {
                player.seek(
                    Duration::try_from_secs_f64(duration.as_secs_f64() * share(bar.seek))
                        .unwrap_or(duration),
                );
            }
            (Slider::Seek, None) => {}
            (Slider::Volume, _) => set_volume(player, share(bar.volume) as f32),
        }
        self.playback.dragged = Some((controls, slider));
    }
}

fn set_volume(player: &Player, volume: f32) {
    // In whole percent, so that ten steps down give silence.
    player.update(|playback| {
        (playback.volume, playback.muted) = ((volume * 100.0).round() / 100.0, false)
    });
}
