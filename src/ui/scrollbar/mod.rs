//! A pane's scrollbar: slim and over the text, or in a column of its own.

mod draw;

use std::time::Duration;

use rushlight_backends::Rect;
use rushlight_config::look::Part;
use rushlight_config::{ScrollbarStyle, Settings};

use super::pane::Pane;
use super::pointer::Grab;
use super::theme::{Theme, inset};
use super::{PaneId, Workspace};

/// Of the overlay under the pointer, at scale 1.
const WIDE: u32 = 8;
/// Before a held arrow first repeats.
const REPEAT_DELAY: Duration = Duration::from_millis(350);

struct Bar {
    whole: Rect,
    /// Where the thumb moves.
    track: Rect,
    thumb: Rect,
    /// Up and down. Empty in the styles without them.
    arrows: [Rect; 2],
}

/// The lines above the top of the screen, and how many of them are above the view.
pub(super) fn extent(pane: &Pane) -> (u64, u64) {
    let first = pane.terminal.lines().start;
    (pane.terminal.screen_top() - first, pane.terminal.view().start - first)
}

/// What the scrollbar takes from a pane's width.
pub(super) fn column_width(settings: &Settings, theme: &Theme) -> u32 {
    let has_column =
        settings.history.scrollbar && settings.scrollbar.style != ScrollbarStyle::Overlay;
    if has_column { theme.px(settings.scrollbar.width) } else { 0 }
}

impl Workspace {
    /// Splits a pane's area into the scrollbar's column and the rest. Only the window's settings
    /// count here: if output could change the width of the text, it could have the whole history
    /// wrapped anew with each escape.
    pub(super) fn split_off_scrollbar(&self, id: PaneId, area: Rect) -> (Rect, Rect) {
        self.split_off_column(id, area, &self.settings)
    }

    fn split_off_column(&self, id: PaneId, area: Rect, settings: &Settings) -> (Rect, Rect) {
        let has_miniview = self.panes.get(&id).is_some_and(|pane| pane.miniview);
        let width = if has_miniview { 0 } else { column_width(settings, &self.theme) };
        let width = width.min(area.width / 2);
        let left = settings.scrollbar.left;
        let rest =
            Rect { x: area.x + if left { width } else { 0 }, width: area.width - width, ..area };
        (Rect { x: if left { area.x } else { rest.right() }, width, ..area }, rest)
    }

    fn is_overlay(&self, id: PaneId) -> bool {
        self.settings_of(id).scrollbar.style == ScrollbarStyle::Overlay
    }

    /// The overlay is there only if there is something to scroll.
    fn scrollbar(&self, id: PaneId) -> Option<Bar> {
        let theme = &self.theme;
        let settings = &self.settings_of(id).scrollbar;
        let column = |pane: &Pane| self.split_off_column(id, pane.area, self.settings_of(id)).0;
        let has_focus = self.has_focus && self.focused_id() == Some(id);
        let is_wanted = self.settings_of(id).history.scrollbar && (has_focus || !settings.popup);
        let pane = self.panes.get(&id).filter(|pane| is_wanted && !pane.miniview)?;
        let (history, above) = extent(pane);
        let (whole, edge) = match settings.style {
            ScrollbarStyle::Overlay if history == 0 => return None,
            ScrollbarStyle::Overlay => {
                let area = inset(pane.area, theme.px(1), theme.px(2));
                let width = theme.px(WIDE).min(area.width);
                (
                    Rect {
                        x: if settings.left { area.x } else { area.right() - width },
                        width,
                        ..area
                    },
                    0,
                )
            }
            ScrollbarStyle::Xterm => (column(pane), theme.px(1)),
            _ => (column(pane), theme.px(2)),
        };
        let inside = inset(whole, edge, edge);
        let has_arrows = matches!(settings.style, ScrollbarStyle::Motif | ScrollbarStyle::Next);
        let side = if has_arrows { inside.width.min(inside.height / 4) } else { 0 };
        let down = Rect { y: inside.bottom() - side, height: side, ..inside };
        let together = settings.style == ScrollbarStyle::Next;
        let up = Rect { y: if together { down.y - side } else { inside.y }, ..down };
        let y = if together { inside.y } else { up.bottom() };
        let track = Rect { y, height: inside.height - 2 * side, ..inside };

        let rows = pane.terminal.size().rows as u64;
        let least = if settings.least_thumb > 0 {
            theme.px(settings.least_thumb)
        } else {
            theme.row_height()
        };
        let height = (u64::from(track.height) * rows / (history + rows)) as u32;
        let height = height.max(least).min(track.height);
        let y = track.y + (u64::from(track.height - height) * above / history.max(1)) as u32;
        Some(Bar { whole, track, thumb: Rect { y, height, ..track }, arrows: [up, down] })
    }

    pub(super) fn scrollbar_under_pointer(&self) -> Option<PaneId> {
        match self.pointer.grab {
            Some(Grab::Scrollbar(id, _) | Grab::ScrollArrow(id, _)) => return Some(id),
            Some(_) => return None,
            None => {}
        }
        let (x, _) = self.pointer.position?;
        let id = self.pane_under_pointer()?;
        let whole =
            self.scrollbar(id).filter(|_| !self.is_overlay(id) || !self.reports_pointer(id))?.whole;
        let is_on = if self.settings_of(id).scrollbar.left {
            x < whole.right().into()
        } else {
            x >= whole.x.into()
        };
        is_on.then_some(id)
    }

    pub(super) fn scrollbar_part_under_pointer(&self) -> Option<(PaneId, Part)> {
        let id = self.scrollbar_under_pointer()?;
        let Bar { thumb, arrows: [up, down], .. } = self.scrollbar(id)?;
        let (_, y) = self.pointer.position?;
        let parts = [(thumb, Part::Thumb), (up, Part::UpArrow), (down, Part::DownArrow)];
        let under = parts.into_iter().find(|(rect, _)| rect.has_point(rect.x.into(), y));
        Some(match self.pointer.grab {
            Some(Grab::Scrollbar(..)) => (id, Part::Thumb),
            _ => (id, under.map_or(Part::Trough, |(_, part)| part)),
        })
    }

    /// Beside the thumb, a bar with arrows turns a page, and one without has the thumb jump there.
    pub(super) fn grab_scrollbar(&mut self, y: f64) {
        let Some((id, part)) = self.scrollbar_part_under_pointer() else { return };
        let (Some(Bar { thumb, arrows, .. }), Some(pane)) =
            (self.scrollbar(id), self.panes.get_mut(&id))
        else {
            return;
        };
        match part {
            Part::Thumb => self.pointer.grab = Some(Grab::Scrollbar(id, y - f64::from(thumb.y))),
            Part::Trough if arrows[0].is_empty() => {
                let offset = f64::from(thumb.height / 2);
                self.pointer.grab = Some(Grab::Scrollbar(id, offset));
                self.drag_scrollbar(id, y - offset);
            }
            Part::Trough => {
                let page = pane.terminal.size().rows.max(2) as i64 - 1;
                pane.terminal.scroll_by(if y < thumb.y.into() { -page } else { page });
            }
            arrow => {
                let lines = if arrow == Part::UpArrow { -1 } else { 1 };
                pane.terminal.scroll_by(lines);
                self.pointer.grab = Some(Grab::ScrollArrow(id, lines));
                self.pointer.autoscroll_at = Some(self.now + REPEAT_DELAY);
            }
        }
    }

    pub(super) fn drag_scrollbar(&mut self, id: PaneId, thumb_top: f64) {
        let (Some(Bar { track, thumb, .. }), Some(pane)) =
            (self.scrollbar(id), self.panes.get_mut(&id))
        else {
            return;
        };
        let share =
            (thumb_top - f64::from(track.y)) / f64::from((track.height - thumb.height).max(1));
        let above = (extent(pane).0 as f64 * share).round() as u64;
        pane.terminal.scroll_to(pane.terminal.lines().start + above);
        self.redraw_soon();
    }
}
