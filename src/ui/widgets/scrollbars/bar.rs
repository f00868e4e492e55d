//! Where the parts of a scrollbar lie, what they do, and how they look.

use rushlight_backends::{PointerShape, Rect};
use rushlight_config::look::{Part, PartState};
use rushlight_config::{ScrollbarSettings, ScrollbarStyle};

use super::{Held, REPEAT_DELAY, extent, step_of};
use crate::render::{Layer, Paint, Plate, Shape};
use crate::session::{Pane, PaneCommand};
use crate::ui::frame::{Frame, Role};
use crate::ui::paint::{Theme, chevron, inset, middle};
use crate::ui::pictures::skin::plate;
use crate::ui::view::View;
use crate::ui::widget::Commands;

/// The width of the overlay at scale 1: at rest, and under the pointer.
const SLIM: u32 = 3;
const WIDE: u32 = 8;

pub struct Bar<'a> {
    pane: &'a Pane,
    settings: &'a ScrollbarSettings,
    whole: Rect,
    /// Where the thumb moves.
    track: Rect,
    thumb: Rect,
    /// Up and down. They are empty in the styles without arrows.
    arrows: [Rect; 2],
}

impl<'a> Bar<'a> {
    /// The overlay is there only if there is something to scroll.
    pub fn of(pane: &'a Pane, view: &'a View) -> Option<Self> {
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
        let thumb = Rect { y, height, ..track };
        Some(Self { pane, settings, whole, track, thumb, arrows: [up, down] })
    }

    fn is_overlay(&self) -> bool {
        self.settings.style == ScrollbarStyle::Overlay
    }

    /// They reach the pane's edge, which is easy to hit. An overlay leaves the pointer to a program.
    pub fn add_regions(&self, view: &View, frame: &mut Frame) {
        if self.is_overlay() && view.reports_pointer(self.pane) {
            return;
        }
        let area = self.pane.area();
        let column = if self.settings.left {
            Rect { width: self.whole.right() - area.x, ..area }
        } else {
            Rect { x: self.whole.x, width: area.right() - self.whole.x, ..area }
        };
        for Rect { y, height, .. } in [column, self.arrows[0], self.arrows[1], self.thumb] {
            frame.region(Rect { y, height, ..column }, Role::Handle, PointerShape::Arrow);
        }
    }

    /// Beside the thumb, a bar with arrows turns a page, and one without has the thumb jump there.
    pub fn press(&self, y: f64, view: &View, out: &mut Commands) -> Option<Held> {
        let id = self.pane.id();
        out.focus(id);
        match self.part_at(y) {
            Part::Thumb => Some(Held::Thumb(y - f64::from(self.thumb.y))),
            Part::Trough if self.arrows[0].is_empty() => {
                let offset = f64::from(self.thumb.height / 2);
                self.drag_thumb(y - offset, out);
                Some(Held::Thumb(offset))
            }
            Part::Trough => {
                let direction = if y < self.thumb.y.into() { -1 } else { 1 };
                out.pane(id, PaneCommand::ScrollBy(direction * self.pane.page_lines()));
                None
            }
            arrow => {
                out.pane(id, step_of(arrow));
                Some(Held::Arrow(arrow, view.now() + REPEAT_DELAY))
            }
        }
    }

    pub fn drag_thumb(&self, top: f64, out: &mut Commands) {
        let Self { pane, track, thumb, .. } = *self;
        let share = (top - f64::from(track.y)) / f64::from((track.height - thumb.height).max(1));
        let above = (extent(pane).0 as f64 * share).round() as u64;
        out.pane(pane.id(), PaneCommand::ScrollTo(pane.terminal().lines().start + above));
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
    pub fn draw(&self, active: Option<(Part, PartState)>, view: &View, frame: &mut Frame) {
        if !self.is_overlay() {
            return self.draw_column(active, view, frame);
        }
        let (history, above) = extent(self.pane);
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
            let to = (0.0, if part == Part::UpArrow { -1.0 } else { 1.0 });
            let (reach, width) = (rect.width as f32 / 4.0, theme.px(1) as f32);
            layer.shapes.push(chevron(middle(rect), to, reach, width, theme.text.into()));
        }
    }
}
