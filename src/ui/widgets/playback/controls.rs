//! Pausing, seeking and the volume, by key or on a row of controls.

use std::time::Duration;

use rushlight_backends::{PointerEvent, PointerKind, Rect};
use rushlight_config::Action;
use rushlight_media::{Player, State};

use super::bar::Bar;
use crate::render::Layer;
use crate::term::PictureId;
use crate::ui::view::View;

const SEEK_STEP: Duration = Duration::from_secs(5);
const VOLUME_STEP: f32 = 0.1;

/// A player's row of controls.
#[derive(Clone)]
pub struct Controls {
    pub picture: PictureId,
    pub bar: Rect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slider {
    Seek,
    Volume,
}

/// A slider that the pointer holds.
pub struct SliderDrag {
    pub controls: Controls,
    slider: Slider,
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
    pub fn draw(&self, view: &View, layer: &mut Layer) {
        if let Some(player) = view.store().player(&self.picture) {
            let status = player.status();
            Bar::new(view.theme(), self.bar, &status).draw(
                view.theme(),
                &status,
                player.playback(),
                layer,
            );
        }
    }

    pub fn press(self, event: &PointerEvent, view: &View) -> Option<SliderDrag> {
        let player = view.store().player(&self.picture)?;
        let bar = Bar::new(view.theme(), self.bar, &player.status());
        let reach = view.theme().padding() / 2;
        let is_near = |track: Rect| {
            let grown =
                Rect { x: track.x.saturating_sub(reach), width: track.width + 2 * reach, ..track };
            !track.is_empty() && grown.has_point(event.x, event.y)
        };
        if bar.play.has_point(event.x, event.y) {
            control(player, &Action::PlayPause);
        } else if bar.mute.has_point(event.x, event.y) {
            control(player, &Action::Mute);
        } else if is_near(bar.seek) || is_near(bar.volume) {
            let slider = if is_near(bar.seek) { Slider::Seek } else { Slider::Volume };
            return SliderDrag { controls: self, slider }.slide(event.x, view);
        }
        None
    }
}

impl SliderDrag {
    /// Any event but a move lets go.
    pub fn follow(self, event: &PointerEvent, view: &View) -> Option<Self> {
        if event.kind == PointerKind::Moved { self.slide(event.x, view) } else { None }
    }

    fn slide(self, x: f64, view: &View) -> Option<Self> {
        let player = view.store().player(&self.controls.picture)?;
        let status = player.status();
        let bar = Bar::new(view.theme(), self.controls.bar, &status);
        let share = |track: Rect| {
            ((x - f64::from(track.x)) / f64::from(track.width.max(1))).clamp(0.0, 1.0)
        };
        match (self.slider, status.info.and_then(|info| info.duration)) {
            (Slider::Seek, Some(duration)) => {
                let seconds = duration.as_secs_f64() * share(bar.seek);
                player.seek(Duration::try_from_secs_f64(seconds).unwrap_or(duration));
            }
            (Slider::Seek, None) => {}
            (Slider::Volume, _) => set_volume(player, share(bar.volume) as f32),
        }
        Some(self)
    }
}
