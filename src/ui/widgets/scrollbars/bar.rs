//! Where the parts of a scrollbar lie, and how they look in its skin or in the scheme's colours.

use rushlight_backends::Rect;
use rushlight_config::look::{Part, PartState};
use rushlight_config::{ScrollbarSettings, ScrollbarStyle};

use super::extent;
use crate::render::{Layer, Paint, Plate, Shape};
use crate::session::Pane;
use crate::ui::frame::Frame;
use crate::ui::paint::theme::{Theme, inset};
use crate::ui::pictures::skin::plate;
use crate::ui::view::View;

/// The width of the overlay at scale 1: at rest, and under the pointer.
const SLIM: u32 = 3;
const WIDE: u32 = 8;

pub struct Bar<'a> {
    settings: &'a ScrollbarSettings,
    whole: Rect,
    /// Where the thumb moves.
    pub track: Rect,
    pub thumb: Rect,
    /// Up and down. They are empty in the styles without arrows.
    pub arrows: [Rect; 2],
}

impl<'a> Bar<'a> {
    /// The overlay is there only if there is something to scroll.
    pub fn of(pane: &Pane, view: &'a View) -> Option<Self> {
        let theme = view.theme();
        let all_settings = view.session().settings_of(pane.id());
        let settings = &all_settings.scrollbar;
        let has_focus = view.has_focus() && view.session().is_focused(pane.id());
        if !all_settings.history.scrollbar || (settings.popup && !has_focus) || pane.has_miniview()
        {
            return None;
        }
        let (column, _) = view.layout().split_off_scrollbar(pane, pane.area(), all_settings);
        let (history, above) = extent(pane);
        let (whole, edge) = match settings.style {
            ScrollbarStyle::Overlay if history == 0 => return None,
            ScrollbarStyle::Overlay => {
                let area = inset(pane.area(), theme.px(1), theme.px(2));
                let width = theme.px(WIDE).min(area.width);
                let x = if settings.left { area.x } else { area.right() - width };
                (Rect { x, width, ..area }, 0)
            }
            ScrollbarStyle::Xterm => (column, theme.px(1)),
            _ => (column, theme.px(2)),
        };

        let inside = inset(whole, edge, edge);
        let has_arrows = matches!(settings.style, ScrollbarStyle::Motif | ScrollbarStyle::Next);
        let side = if has_arrows { inside.width.min(inside.height / 4) } else { 0 };
        let down = Rect { y: inside.bottom() - side, height: side, ..inside };
        let together = settings.style == ScrollbarStyle::Next;
        let up = Rect { y: if together { down.y - side } else { inside.y }, ..down };
        let y = if together { inside.y } else { up.bottom() };
        let track = Rect { y, height: inside.height - 2 * side, ..inside };

        let rows = pane.terminal().size().rows as u64;
        let least = if settings.least_thumb > 0 {
            theme.px(settings.least_thumb)
        } else {
            theme.row_height()
        };
        let height = (u64::from(track.height) * rows / (history + rows)) as u32;
        let height = height.max(least).min(track.height);
        let y = track.y + (u64::from(track.height - height) * above / history.max(1)) as u32;
        Some(Self {
            settings,
            whole,
            track,
            thumb: Rect { y, height, ..track },
            arrows: [up, down],
        })
    }

    pub fn is_overlay(&self) -> bool {
        self.settings.style == ScrollbarStyle::Overlay
    }

    /// Where the pointer counts as on the bar. It reaches the pane's edge, which is easy to hit.
    pub fn column(&self, pane: &Pane) -> Rect {
        let area = pane.area();
        if self.settings.left {
            Rect { width: self.whole.right() - area.x, ..area }
        } else {
            Rect { x: self.whole.x, width: area.right() - self.whole.x, ..area }
        }
    }

    pub fn part_at(&self, y: f64) -> Part {
        let parts = [
            (self.thumb, Part::Thumb),
            (self.arrows[0], Part::UpArrow),
            (self.arrows[1], Part::DownArrow),
        ];
        let under = parts.into_iter().find(|(rect, _)| rect.has_point(rect.x.into(), y));
        under.map_or(Part::Trough, |(_, part)| part)
    }

    /// `active` is the part that is held or under the pointer.
    pub fn draw(
        &self,
        pane: &Pane,
        active: Option<(Part, PartState)>,
        view: &View,
        frame: &mut Frame,
    ) {
        if !self.is_overlay() {
            return self.draw_column(active, view, frame);
        }
        let (history, above) = extent(pane);
        if active.is_none() && above == history {
            return;
        }
        let thumb = self.thumb;
        let width =
            if active.is_some() { thumb.width } else { view.theme().px(SLIM).min(thumb.width) };
        let x = if self.settings.left { thumb.x } else { thumb.right() - width };
        let mut layer = Layer::new(Rect { x, width, ..thumb });
        let paint =
            Paint { color: view.theme().text, alpha: if active.is_some() { 150 } else { 110 } };
        layer.fill(layer.bounds, width / 2, paint);
        frame.add(layer);
    }

    fn draw_column(&self, active: Option<(Part, PartState)>, view: &View, frame: &mut Frame) {
        let Self { whole, thumb, arrows: [up, down], .. } = *self;
        let mut layer = Layer::new(whole);
        let state = |part| match active {
            Some((active, state)) if active == part => state,
            _ => PartState::Normal,
        };
        let parts = [
            (Part::Trough, whole),
            (Part::UpArrow, up),
            (Part::DownArrow, down),
            (Part::Thumb, thumb),
        ];
        let parts = parts.into_iter().skip(self.settings.floating.into());
        for (part, rect) in parts.filter(|(_, rect)| !rect.is_empty()) {
            match plate(view, part, state(part), rect, frame) {
                Some(plate) => layer.shapes.push(plate),
                None => self.draw_plain_part(view.theme(), part, state(part), rect, &mut layer),
            }
        }
        let side = (thumb.width / 2).min(thumb.height);
        let grip = inset(thumb, (thumb.width - side) / 2, (thumb.height - side) / 2);
        layer.shapes.extend(plate(view, Part::Grip, state(Part::Thumb), grip, frame));
        frame.add(layer);
    }

    fn draw_plain_part(
        &self,
        theme: &Theme,
        part: Part,
        state: PartState,
        rect: Rect,
        layer: &mut Layer,
    ) {
        let is_trough = part == Part::Trough;
        let share = match state {
            _ if is_trough => 0.12,
            PartState::Normal => 0.4,
            _ => 0.55,
        };
        let is_flat = self.settings.style == ScrollbarStyle::Xterm;
        layer.shapes.push(Shape::Plate(Plate {
            rect,
            color: Some(theme.background.mix(theme.text, share)),
            bevel: [if is_flat { 0 } else { theme.px(1) }; 4],
            sunken: is_trough || (state == PartState::Pressed && part != Part::Thumb),
            ..Plate::default()
        }));
        if matches!(part, Part::UpArrow | Part::DownArrow) {
            let x = rect.x as f32 + rect.width as f32 / 2.0;
            let y = rect.y as f32 + rect.height as f32 / 2.0;
            let reach = rect.width as f32 / 4.0;
            let rise = if part == Part::UpArrow { reach / 2.0 } else { -reach / 2.0 };
            let points = vec![(x - reach, y + rise), (x, y - rise), (x + reach, y + rise)];
            layer.shapes.push(Shape::Polyline {
                points,
                width: theme.px(1) as f32,
                paint: theme.text.into(),
            });
        }
    }
}
