//! Pausing, seeking and the volume, by key or on a row of controls.

use std::time::Duration;

use rushlight_backends::{PointerEvent, PointerKind, Rect};
use rushlight_config::Action;
use rushlight_media::{Player, State};

use super::bar::{Bar, Part};
use crate::render::Layer;
use crate::term::PictureId;
use crate::ui::view::View;

const SEEK_STEP: Duration = Duration::from_secs(5);
const VOLUME_STEP: f32 = 0.1;

/// A player's row of controls.
pub struct Controls {
    picture: PictureId,
    area: Rect,
}

/// A slider that the pointer holds.
pub struct SliderDrag {
    controls: Controls,
    slider: Part,
}

pub fn is_for_players(action: &Action) -> bool {
    use Action::*;
    matches!(action, PlayPause | SeekBack | SeekForward | VolumeDown | VolumeUp | Mute)
}

pub fn control(player: &Player, action: &Action) {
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

/// The volume is kept in whole percent, so that ten steps down give silence.
fn set_volume(player: &Player, volume: f32) {
    player.update(|playback| {
        playback.volume = (volume * 100.0).round() / 100.0;
        playback.muted = false;
    });
}

impl Controls {
    pub fn new(picture: &PictureId, area: Rect) -> Self {
        Self { picture: picture.clone(), area }
    }

    pub fn is_under(&self, event: &PointerEvent) -> bool {
        self.area.has_point(event.x, event.y)
    }

    pub fn draw(&self, view: &View, layer: &mut Layer) {
        if let Some(player) = view.store().player(&self.picture) {
            let (theme, status) = (view.theme(), player.status());
            Bar::new(theme, self.area, &status).draw(theme, &status, player.playback(), layer);
        }
    }

    pub fn press(self, event: &PointerEvent, view: &View) -> Option<SliderDrag> {
        let player = view.store().player(&self.picture)?;
        let bar = Bar::new(view.theme(), self.area, &player.status());
        match bar.part_at((event.x, event.y), view.theme())? {
            Part::Play => control(player, &Action::PlayPause),
            Part::Mute => control(player, &Action::Mute),
            slider => return SliderDrag { controls: self, slider }.slide(event.x, view),
        }
        None
    }
}

impl SliderDrag {
    pub fn is_for(&self, picture: &PictureId) -> bool {
        self.controls.picture == *picture
    }

    /// Any event but a move lets go.
    pub fn follow(self, event: &PointerEvent, view: &View) -> Option<Self> {
        if event.kind == PointerKind::Moved { self.slide(event.x, view) } else { None }
    }

    fn slide(self, x: f64, view: &View) -> Option<Self> {
        let player = view.store().player(&self.controls.picture)?;
        let status = player.status();
        let share = Bar::new(view.theme(), self.controls.area, &status).share_at(self.slider, x);
        if self.slider == Part::Volume {
            set_volume(player, share as f32);
        } else if let Some(duration) = status.info.and_then(|info| info.duration) {
            let seconds = duration.as_secs_f64() * share;
            player.seek(Duration::try_from_secs_f64(seconds).unwrap_or(duration));
        }
        Some(self)
    }
}
