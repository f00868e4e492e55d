//! Hovering over a link, and clicking it.

use std::time::Instant;

use rushlight_backends::{Modifiers, Rect};

use super::{Link, Preview, Target};
use crate::render::{Highlight, Layer};
use crate::term::Position;
use crate::ui::pointer::{MULTI_CLICK, SLACK};
use crate::ui::{PaneId, Workspace};

struct Press {
    link: Link,
    position: (f64, f64),
    time: Instant,
}

#[derive(Default)]
pub(in crate::ui) struct LinkPointer {
    /// As of the pointer's last event. Without one, frames do not look for links at all.
    hovered: Option<Link>,
    pressed: Option<Press>,
    /// A click waits until it can no longer become a double click.
    clicked: Option<(Instant, Click)>,
}

struct Click {
    target: Target,
    /// With Ctrl, media goes to a helper like anything else.
    skips_preview: bool,
}

impl LinkPointer {
    /// So that its release opens nothing.
    pub(in crate::ui) fn take_hidden_target_press(&mut self) -> Option<Link> {
        self.pressed.take_if(|press| press.link.has_hidden_target).map(|press| press.link)
    }

    pub(in crate::ui) fn deadline(&self) -> Option<Instant> {
        self.clicked.as_ref().map(|&(due, _)| due)
    }
}

impl Workspace {
    pub(in crate::ui) fn link_under_pointer(&self) -> Option<Link> {
        let id = self.pane_under_pointer().filter(|&id| !self.reports_pointer(id))?;
        let pane = self.panes.get(&id)?;
        let (x, y) = self.pointer.position?;
        let on_text = pane.grid.has_point(x, y)
            && self.scrollbar_under_pointer().is_none()
            && !self.pointer_is_off_text();
        on_text.then(|| self.link_at(id, pane.cell_at((x, y)).0))?
    }

    /// Follows each event of the pointer.
    pub(in crate::ui) fn track_links(&mut self) {
        let slack = f64::from(self.theme.px(SLACK));
        let position = self.pointer.position;
        self.link_pointer.pressed.take_if(|Press { position: from, .. }| {
            position.is_none_or(|(x, y)| (x - from.0).hypot(y - from.1) > slack)
        });
        let is_free = self.pointer.grab.is_none() || self.link_pointer.pressed.is_some();
        let link =
            (is_free && self.overlays.is_empty()).then(|| self.link_under_pointer()).flatten();
        if link != self.link_pointer.hovered {
            self.link_pointer.hovered = link;
            self.redraw_soon();
        }
    }

    /// Looked up anew, so that what is shown is what a click would open now.
    pub(in crate::ui) fn hovered_link(&self) -> Option<Link> {
        self.link_pointer.hovered.as_ref()?;
        (self.overlays.is_empty() && !self.pointer.hidden).then(|| self.link_under_pointer())?
    }

    pub(in crate::ui) fn press_link(&mut self, clicks: u8, extends_selection: bool) {
        if let Some((_, earlier)) = self.link_pointer.clicked.take().filter(|_| clicks == 1) {
            self.carry_out(earlier);
        }
        let link = self.link_under_pointer().filter(Link::opens);
        self.link_pointer.pressed = (link.zip(self.pointer.position))
            .filter(|_| clicks == 1 && !extends_selection)
            .map(|(link, position)| Press { link, position, time: self.now });
    }

    pub(in crate::ui) fn release_link(&mut self) {
        let Some(Press { link, time, .. }) = self.link_pointer.pressed.take() else { return };
        // An unsteady hand may have selected a character.
        if let Some(pane) = self.panes.get_mut(&link.pane) {
            pane.terminal.select(None);
        }
        let skips_preview = self.pointer.modifiers.contains(Modifiers::CTRL);
        self.link_pointer.clicked =
            Some((time + MULTI_CLICK, Click { target: link.target, skips_preview }));
    }

    fn carry_out(&mut self, Click { target, skips_preview }: Click) {
        if skips_preview { self.open_link(&target) } else { self.follow_link(&target) }
    }

    pub(in crate::ui) fn open_clicked_link(&mut self) {
        if let Some((_, click)) = self.link_pointer.clicked.take_if(|(due, _)| *due <= self.now) {
            self.carry_out(click);
        }
    }

    pub(in crate::ui) fn link_underlines(&self, id: PaneId) -> Vec<Highlight> {
        let link = (self.pane_under_pointer() == Some(id)).then(|| self.hovered_link()).flatten();
        link.map(|link| link.underlines().collect()).unwrap_or_default()
    }

    /// The real target, beside the row that the pointer is in.
    pub(in crate::ui) fn link_layer(&self) -> Option<Layer> {
        let link = self.hovered_link()?;
        let theme = &self.theme;
        let pane = self.panes.get(&link.pane)?;
        let line = pane.cell_at(self.pointer.position?).0.line;
        let start = link.pieces.iter().map(|piece| piece.start).find(|start| start.line == line);
        let cell = pane.cell_rect(start.unwrap_or(Position::new(line, 0)))?;
        let preview = Preview::of(&link.target);
        let gap = theme.px(4);
        let row = Rect::new(
            cell.x.saturating_sub(theme.padding()),
            cell.y.saturating_sub(gap),
            0,
            cell.height + 2 * gap,
        );
        let mut layer = theme.panel(theme.beside(row, preview.size(theme)));
        preview.draw(theme, layer.bounds, &mut layer);
        Some(layer)
    }
}
