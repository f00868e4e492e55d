//! The interface's colours, all derived from the scheme, and its measures, all from the cell.

use rushlight_backends::{Rect, Size};
use rushlight_config::{Rgb, Scheme};

use super::shapes::{inset, outset};
use crate::render::{Layer, Paint, Shape};
use crate::session::Missed;
use crate::term::{Progress, ProgressState};

/// Contrast ratios, as WCAG asks them of text and of bold text.
pub const LEGIBLE: f32 = 4.5;
const LEGIBLE_IN_BOLD: f32 = 3.0;
/// In pixels at scale 1, and the alpha at the panel's edge in a dark and a light scheme.
const SHADOW: u32 = 14;
const SHADOW_ALPHA: (f32, f32) = (190.0, 56.0);

#[derive(Clone, Debug, PartialEq)]
pub struct Theme {
    /// The terminal's own.
    pub background: Rgb,
    /// Bars and panels.
    pub surface: Rgb,
    /// The chosen row or button of a panel.
    pub raised: Rgb,
    pub border: Rgb,
    pub text: Rgb,
    pub muted: Rgb,
    pub accent: Rgb,
    pub on_accent: Rgb,
    pub warning: Rgb,

    pub window: Size,
    pub cell: Size,
    pub scale: f64,
}

impl Theme {
    pub fn new(scheme: &Scheme, window: Size, cell: Size, scale: f64) -> Self {
        let Scheme { foreground, background, accent, .. } = *scheme;
        let surface = background.mix(foreground, 0.07);
        // Muted text is the faintest mix that is still legible.
        let mut fainter =
            [0.36, 0.3, 0.24, 0.18].map(|it| foreground.mix(background, it)).into_iter();
        let muted = fainter.find(|muted| muted.contrast(surface) >= LEGIBLE);
        let extreme = Rgb::from_hex(if accent.is_dark() { 0xff_ffff } else { 0 });
        let stands_out = |text: &Rgb| text.contrast(accent) >= LEGIBLE_IN_BOLD;
        Self {
            background,
            surface,
            raised: background.mix(foreground, 0.17),
            border: background.mix(foreground, 0.24),
            text: foreground,
            muted: muted.unwrap_or(foreground.mix(background, 0.05)),
            accent,
            on_accent: [background, foreground].into_iter().find(stands_out).unwrap_or(extreme),
            warning: scheme.ansi[1],
            window,
            cell,
            scale,
        }
    }

    /// A length at scale 1 in whole device pixels, so that edges are sharp.
    pub fn px(&self, length: u32) -> u32 {
        (f64::from(length) * self.scale).round().max(f64::from(length.min(1))) as u32
    }

    /// Between a panel's edge and its contents.
    pub fn padding(&self) -> u32 {
        self.cell.width
    }

    pub fn radius(&self) -> u32 {
        self.cell.height / 3
    }

    /// A line of text with air above and below it.
    pub fn row_height(&self) -> u32 {
        self.cell.height + 2 * (self.cell.height / 5)
    }

    pub fn tab_bar_height(&self) -> u32 {
        self.row_height() + self.px(2)
    }

    pub fn width_of(&self, cells: usize) -> u32 {
        cells as u32 * self.cell.width
    }

    pub fn cells_in(&self, width: u32) -> usize {
        (width / self.cell.width) as usize
    }

    /// A panel around contents of `size`, as far as the window allows: in the middle across,
    /// and a third of the way down.
    pub fn centered(&self, size: Size) -> Rect {
        let width = (size.width + 2 * self.padding()).min(self.window.width);
        let height = (size.height + 2 * self.padding()).min(self.window.height);
        Rect::new((self.window.width - width) / 2, (self.window.height - height) / 3, width, height)
    }

    /// A panel of `size` below `anchor`, or else above it, moved as needed to stay in the window.
    pub fn beside(&self, anchor: Rect, size: Size) -> Rect {
        let width = size.width.min(self.window.width);
        let height = size.height.min(self.window.height);
        let lowest = self.window.height - height;
        let above = anchor.y.checked_sub(height).filter(|_| anchor.bottom() > lowest);
        let y = above.unwrap_or(anchor.bottom()).min(lowest);
        Rect::new(anchor.x.min(self.window.width - width), y, width, height)
    }

    /// The room for contents within a panel.
    pub fn inside(&self, panel: Rect) -> Rect {
        inset(panel, self.padding(), self.padding())
    }

    pub fn panel(&self, bounds: Rect) -> Layer {
        let mut layer = Layer::new(bounds);
        layer.fill(bounds, self.radius(), self.surface);
        layer.outline(bounds, self.radius(), self.px(1), self.border);
        layer
    }

    /// A thin track along the middle of `row`, filled to `share` of its width. Returns that part.
    pub fn gauge(&self, row: Rect, share: f64, layer: &mut Layer) -> Rect {
        let height = self.px(4).min(row.height);
        let track = Rect { y: row.y + (row.height - height) / 2, height, ..row };
        let filled = Rect { width: (f64::from(row.width) * share.clamp(0.0, 1.0)) as u32, ..track };
        layer.fill(track, height / 2, self.border);
        layer.fill(filled, height / 2, self.accent);
        filled
    }

    /// A program's progress, as a line that fills `track` from the left.
    pub fn progress(&self, track: Rect, Progress { state, percent }: Progress, layer: &mut Layer) {
        let color = match state {
            ProgressState::Running => self.accent,
            ProgressState::Failed => self.warning,
            ProgressState::Paused => self.muted,
        };
        layer.fill(track, 0, self.border);
        let Some(percent) = percent else {
            // Dashes stand still, since anything that moves would keep the window awake.
            let dash = self.cell.width;
            for x in (track.x..track.right()).step_by(2 * dash as usize) {
                layer.fill(Rect { x, width: dash, ..track }.intersection(track), 0, color);
            }
            return;
        };
        layer.fill(Rect { width: track.width * u32::from(percent) / 100, ..track }, 0, color);
    }

    /// Two lines through the middle of `button`. Each arm is a direction, across and down.
    pub fn cross(&self, layer: &mut Layer, button: Rect, arms: [(f32, f32); 2], hovered: bool) {
        let width = self.px(1) as f32;
        // A line of odd width is sharp only through the middle of a pixel.
        let middle = |start: u32, length: u32| (start + length / 2) as f32 + width % 2.0 / 2.0;
        let x = middle(button.x, button.width);
        let y = middle(button.y, button.height);
        let reach = (self.cell.height / 5) as f32;
        let paint = if hovered { self.accent } else { self.muted }.into();
        for (across, down) in arms {
            let points = [-reach, reach].map(|end| (x + across * end, y + down * end)).to_vec();
            layer.shapes.push(Shape::Polyline { points, width, paint });
        }
    }

    /// The mark of a tab in which something has happened.
    pub fn dot(&self, layer: &mut Layer, button: Rect, Missed { bell, output }: Missed) {
        if bell || output {
            // A bell's mark is larger as well as red, for those who cannot tell the colours.
            let size = self.cell.height / if bell { 2 } else { 3 };
            let inset = button.height.saturating_sub(size) / 2;
            let dot = Rect::new(button.x + inset, button.y + inset, size, size);
            layer.fill(dot, size, if bell { self.warning } else { self.accent });
        }
    }

    /// Sets a [panel](Self::panel) off from the text around it. Other layers stay as they are.
    pub fn add_shadow(&self, layer: &mut Layer) {
        let panel = layer.bounds;
        let reach = self.px(SHADOW);
        if layer.shapes.first() != self.panel(panel).shapes.first() {
            return;
        }
        let darkest = if self.background.is_dark() { SHADOW_ALPHA.0 } else { SHADOW_ALPHA.1 };
        let rings = (1..=reach).map(|distance| {
            let alpha = darkest * (1.0 - distance as f32 / (reach + 1) as f32).powi(2);
            let paint = Paint { color: Rgb::from_hex(0), alpha: alpha as u8 };
            let radius = self.radius() + distance;
            Shape::Outline { rect: outset(panel, distance), radius, width: 1, paint }
        });
        layer.shapes.splice(0..0, rings);
        layer.bounds = outset(panel, reach).intersection(self.window.bounds());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_can_be_read_in_every_scheme() {
        for scheme in Scheme::all().into_iter().flatten() {
            let theme = Theme::new(&scheme, Size::new(1, 1), Size::new(1, 1), 1.0);
            let least = LEGIBLE.min(0.8 * theme.text.contrast(theme.surface));
            assert!(theme.muted.contrast(theme.surface) >= least, "{}", scheme.name);
            assert!(theme.on_accent.contrast(theme.accent) >= LEGIBLE_IN_BOLD, "{}", scheme.name);
        }
    }
}
