//! The row of controls: play or pause, the time, a seek bar, mute and the volume.

use std::time::Duration;

use rushlight_backends::Rect;
use rushlight_config::Rgb;
use rushlight_media::{Playback, State, Status};

use crate::render::{Layer, Shape};
use crate::ui::paint::{Theme, inset, middle, split_left};

const VOLUME_CELLS: usize = 7;
const LEAST_SEEK_CELLS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Play,
    Mute,
    Seek,
    Volume,
}

/// A part that there is no room or no use for is empty.
pub struct Bar {
    play: Rect,
    time: Rect,
    seek: Rect,
    mute: Rect,
    volume: Rect,
    time_text: String,
}

impl Bar {
    pub fn new(theme: &Theme, area: Rect, status: &Status) -> Self {
        let duration = status.info.and_then(|info| info.duration);
        let longest = duration.unwrap_or(status.position).max(status.position);
        let mut time_text = clock(status.position, longest);
        time_text.extend(duration.map(|duration| format!("/{}", clock(duration, longest))));

        let button = area.height;
        let gap = theme.padding();
        let mut spare = area.width.saturating_sub(button + theme.width_of(LEAST_SEEK_CELLS));
        let mut grant = |width: u32, wanted: bool| {
            let granted = if wanted && width <= spare { width } else { 0 };
            spare -= granted;
            granted
        };
        let mute = grant(button, status.has_sound);
        let time = grant(theme.width_of(time_text.len()) + gap / 2, true);
        let volume = grant(theme.width_of(VOLUME_CELLS), mute > 0);

        let mut rest = area;
        let mut take = |width: u32| {
            let (part, after) = split_left(rest, width);
            rest = after;
            part
        };
        let seek = area.width.saturating_sub(button + time + mute + volume);
        let [play, time, seek, mute, volume] = [button, time, seek, mute, volume].map(&mut take);
        // The ends leave room for the knob.
        let (seek, volume) = (inset(seek, gap, 0), inset(volume, gap * 2 / 3, 0));
        Self { play, time, seek, mute, volume, time_text }
    }

    /// A slider also counts a little way beyond its ends.
    pub fn part_at(&self, (x, y): (f64, f64), theme: &Theme) -> Option<Part> {
        let reach = theme.padding() / 2;
        let is_near = |track: Rect| {
            let grown =
                Rect { x: track.x.saturating_sub(reach), width: track.width + 2 * reach, ..track };
            !track.is_empty() && grown.has_point(x, y)
        };
        if self.play.has_point(x, y) {
            Some(Part::Play)
        } else if self.mute.has_point(x, y) {
            Some(Part::Mute)
        } else if is_near(self.seek) {
            Some(Part::Seek)
        } else {
            is_near(self.volume).then_some(Part::Volume)
        }
    }

    /// How far along a slider `x` is, from 0 to 1.
    pub fn share_at(&self, slider: Part, x: f64) -> f64 {
        let track = if slider == Part::Seek { self.seek } else { self.volume };
        ((x - f64::from(track.x)) / f64::from(track.width.max(1))).clamp(0.0, 1.0)
    }

    pub fn draw(&self, theme: &Theme, status: &Status, playback: Playback, layer: &mut Layer) {
        let mut icon =
            Icon { layer, area: self.play, size: theme.cell.height as f32, color: theme.text };
        if playback.paused || status.state == State::Ended {
            icon.stroke(&[(-0.12, -0.18), (0.2, 0.0), (-0.12, 0.18), (-0.12, -0.18)], 0.22);
        } else {
            icon.stroke(&[(-0.15, -0.2), (-0.15, 0.2)], 0.17);
            icon.stroke(&[(0.15, -0.2), (0.15, 0.2)], 0.17);
        }
        let is_silent = playback.muted || playback.volume == 0.0;
        if !self.mute.is_empty() {
            icon.area = self.mute;
            icon.color =
                if is_silent || status.sound_error.is_some() { theme.muted } else { theme.text };
            icon.stroke(
                &[(-0.3, -0.05), (-0.3, 0.05), (-0.2, 0.05), (-0.2, -0.05), (-0.3, -0.05)],
                0.14,
            );
            icon.stroke(&[(-0.22, 0.0), (-0.05, -0.2), (-0.05, 0.2), (-0.22, 0.0)], 0.14);
            if is_silent {
                icon.stroke(&[(0.16, -0.11), (0.38, 0.11)], 0.08);
                icon.stroke(&[(0.16, 0.11), (0.38, -0.11)], 0.08);
            } else {
                icon.stroke(&[(0.14, -0.11), (0.18, -0.04), (0.18, 0.04), (0.14, 0.11)], 0.07);
                icon.stroke(&[(0.27, -0.23), (0.35, -0.08), (0.35, 0.08), (0.27, 0.23)], 0.07);
            }
        }
        if !self.time.is_empty() {
            let (_, row) = split_left(self.time, theme.padding() / 2);
            theme.label(layer, row, &self.time_text, theme.muted);
        }
        if let Some(duration) =
            status.info.and_then(|info| info.duration).filter(|it| !it.is_zero())
        {
            draw_slider(theme, self.seek, status.position.div_duration_f64(duration), layer);
        }
        let volume = if is_silent { 0.0 } else { playback.volume.into() };
        draw_slider(theme, self.volume, volume, layer);
    }
}

fn draw_slider(theme: &Theme, area: Rect, share: f64, layer: &mut Layer) {
    if !area.is_empty() {
        let filled = theme.gauge(area, share, layer);
        let radius = theme.px(5).min(area.height / 2);
        let x = filled.right().saturating_sub(radius);
        let y = (filled.y + filled.height / 2).saturating_sub(radius);
        layer.fill(Rect::new(x, y, 2 * radius, 2 * radius), radius, theme.accent);
    }
}

/// Places and widths count in cell heights from the middle of `area`.
struct Icon<'a> {
    layer: &'a mut Layer,
    area: Rect,
    size: f32,
    color: Rgb,
}

impl Icon<'_> {
    fn stroke(&mut self, points: &[(f32, f32)], width: f32) {
        let (x, y) = middle(self.area);
        let points =
            points.iter().map(|(dx, dy)| (x + dx * self.size, y + dy * self.size)).collect();
        let width = width * self.size;
        self.layer.shapes.push(Shape::Polyline { points, width, paint: self.color.into() });
    }
}

/// As wide as `longest` would be, so that the seek bar beside it keeps its place.
fn clock(time: Duration, longest: Duration) -> String {
    let hours = time.as_secs() / 3600;
    let minutes = time.as_secs() / 60 % 60;
    let seconds = time.as_secs() % 60;
    match longest.as_secs() {
        3600.. => format!("{hours}:{minutes:02}:{seconds:02}"),
        600.. => format!("{minutes:02}:{seconds:02}"),
        _ => format!("{minutes}:{seconds:02}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_as_wide_as_the_duration() {
        let texts = [65, 600, 3600]
            .map(|longest| clock(Duration::from_secs(65), Duration::from_secs(longest)));
        assert_eq!(texts, ["1:05", "01:05", "0:01:05"]);
    }
}
