//! The row of controls: play or pause, the time, a seek bar, mute and the volume.

use std::time::Duration;

use rushlight_backends::Rect;
use rushlight_config::Rgb;
use rushlight_media::{Playback, State, Status};

use crate::render::{Layer, Shape};
use crate::ui::paint::theme::{Theme, inset};

const VOLUME_CELLS: usize = 7;
const LEAST_SEEK_CELLS: usize = 8;

/// A part that there is no room or no use for is empty.
pub struct Bar {
    pub play: Rect,
    time: Rect,
    pub seek: Rect,
    pub mute: Rect,
    pub volume: Rect,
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
            let part = Rect { width: width.min(rest.width), ..rest };
            rest = Rect { x: part.right(), width: rest.width - part.width, ..rest };
            part
        };
        let seek = area.width.saturating_sub(button + time + mute + volume);
        let [play, time, seek, mute, volume] = [button, time, seek, mute, volume].map(&mut take);
        // The ends leave room for the knob.
        Self {
            play,
            time,
            seek: inset(seek, gap, 0),
            mute,
            volume: inset(volume, gap * 2 / 3, 0),
            time_text,
        }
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
            let indent = theme.padding() / 2;
            let row =
                Rect { x: self.time.x + indent, width: self.time.width - indent, ..self.time };
            layer.shapes.push(theme.label(row, &self.time_text, theme.muted));
        }
        if let Some(duration) =
            status.info.and_then(|info| info.duration).filter(|it| !it.is_zero())
        {
            draw_slider(theme, self.seek, status.position.div_duration_f64(duration), layer);
        }
        draw_slider(
            theme,
            self.volume,
            if is_silent { 0.0 } else { playback.volume.into() },
            layer,
        );
    }
}

fn draw_slider(theme: &Theme, area: Rect, share: f64, layer: &mut Layer) {
    if !area.is_empty() {
        let filled = theme.gauge(area, share, layer);
        let radius = theme.px(5).min(area.height / 2);
        let middle = filled.y + filled.height / 2;
        let knob = Rect::new(
            filled.right().saturating_sub(radius),
            middle.saturating_sub(radius),
            2 * radius,
            2 * radius,
        );
        layer.fill(knob, radius, theme.accent);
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
        let Rect { x, y, width: across, height: down } = self.area;
        let x = x as f32 + across as f32 / 2.0;
        let y = y as f32 + down as f32 / 2.0;
        let points =
            points.iter().map(|(dx, dy)| (x + dx * self.size, y + dy * self.size)).collect();
        self.layer.shapes.push(Shape::Polyline {
            points,
            width: width * self.size,
            paint: self.color.into(),
        });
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
