//! Hovering over a link, and clicking it.

use std::time::Instant;

use rushlight_backends::{Modifiers, Rect};
use rushlight_base::language::translate;
use rushlight_base::tr_noop;

use crate::render::Layer;
use crate::session::PaneCommand;
use crate::term::Position;
use crate::ui::clicks::is_within_slack;
use crate::ui::links::preview::Preview;
use crate::ui::links::{Link, Target, link_at};
use crate::ui::overlays::menus::link_menu;
use crate::ui::paint::inset;
use crate::ui::tasks::open::{follow_link, open_link, opens_here};
use crate::ui::view::{Device, MULTI_CLICK, View};
use crate::ui::widget::Commands;

const CTRL_HINT: &str = tr_noop!("Ctrl+click opens");

struct Press {
    link: Link,
    position: (f64, f64),
    time: Instant,
}

struct Click {
    target: Target,
    /// With Ctrl, media goes to a helper like anything else.
    skips_preview: bool,
}

#[derive(Default)]
pub struct LinkPointer {
    /// As of the pointer's last event. Without one, frames do not look for links at all.
    hovered: Option<Link>,
    pressed: Option<Press>,
    /// A click waits until it can no longer become a double click.
    clicked: Option<(Instant, Click)>,
}

/// The link at the pointer, unless the pane's program takes the pointer.
fn link_at_pointer(view: &View) -> Option<Link> {
    let pane = view.pane_under_pointer()?;
    let (x, y) = view.pointer().position?;
    if view.reports_pointer(pane) || !pane.grid().has_point(x, y) {
        return None;
    }
    link_at(view, pane, pane.cell_at((x, y)).0)
}

pub fn link_under_pointer(view: &View) -> Option<Link> {
    if view.pointer().is_on_text { link_at_pointer(view) } else { None }
}

/// Whether a press on the link is meant for the link, and not to focus, select or move the cursor.
fn is_deliberate(link: &Link, view: &View) -> bool {
    view.pointer().modifiers.contains(Modifiers::CTRL)
        || (!view.click_may_only_focus(link.pane)
            && (view.pointer().device == Device::Finger || opens_plainly(link, view)))
}

/// Whether a click without Ctrl is enough.
fn opens_plainly(link: &Link, view: &View) -> bool {
    view.settings().links.plain_click || opens_here(&link.target, view)
}

impl LinkPointer {
    /// Follows each event of the pointer. While that `is_dragging`, only a pressed link counts.
    pub fn track(&mut self, is_dragging: bool, view: &View, out: &mut Commands) {
        let at = view.pointer().position;
        self.pressed.take_if(|it| at.is_none_or(|at| !is_within_slack(it.position, at, view)));
        let is_free = !view.has_overlay() && (!is_dragging || self.pressed.is_some());
        let link = if is_free { link_under_pointer(view) } else { None };
        if link != self.hovered {
            self.hovered = link;
            out.redraw();
        }
    }

    /// It is looked up anew, so that what is shown is what a click would open now.
    pub fn hovered(&self, view: &View) -> Option<Link> {
        if self.hovered.is_none() || view.has_overlay() || view.pointer().is_hidden {
            return None;
        }
        link_at_pointer(view)
    }

    pub fn press(&mut self, clicks: u8, extends_selection: bool, view: &View, out: &mut Commands) {
        if let Some((_, earlier)) = self.clicked.take()
            && clicks == 1
        {
            earlier.carry_out(view, out);
        }
        self.pressed = None;
        if clicks == 1
            && !extends_selection
            && let Some(position) = view.pointer().position
            && let Some(link) = link_under_pointer(view).filter(Link::opens)
            && is_deliberate(&link, view)
        {
            self.pressed = Some(Press { link, position, time: view.now() });
        }
    }

    /// Returns whether the press was a click on a link.
    pub fn release(&mut self, view: &View, out: &mut Commands) -> bool {
        let Some(Press { link, position, time }) = self.pressed.take() else { return false };
        // An unsteady hand may have selected a character.
        out.pane(link.pane, PaneCommand::Select(None));
        if view.pointer().device == Device::Finger
            && (link.has_hidden_target || !opens_plainly(&link, view))
        {
            // A finger neither hovers nor holds Ctrl, so it gets a menu that shows the target.
            out.open(link_menu(link, Some(position), view));
        } else {
            let skips_preview = view.pointer().modifiers.contains(Modifiers::CTRL);
            self.clicked = Some((time + MULTI_CLICK, Click { target: link.target, skips_preview }));
        }
        true
    }

    pub fn forget_press(&mut self) {
        self.pressed = None;
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.clicked.as_ref().map(|&(due, _)| due)
    }

    pub fn open_clicked(&mut self, view: &View, out: &mut Commands) {
        if let Some((_, click)) = self.clicked.take_if(|(due, _)| *due <= view.now()) {
            click.carry_out(view, out);
        }
    }
}

impl Click {
    fn carry_out(self, view: &View, out: &mut Commands) {
        if self.skips_preview {
            open_link(&self.target, view, out)
        } else {
            follow_link(&self.target, view, out)
        }
    }
}

/// The real target, beside the row that the pointer is in.
pub fn target_tooltip(link: &Link, view: &View) -> Option<Layer> {
    let theme = view.theme();
    let pane = view.session().pane(link.pane)?;
    let line = pane.cell_at(view.pointer().position?).0.line;
    let start = link.pieces.iter().map(|piece| piece.start).find(|start| start.line == line);
    let cell = pane.cell_rect(start.unwrap_or(Position::new(line, 0)))?;
    let preview = Preview::of(&link.target);
    let gap = theme.px(4);
    let x = cell.x.saturating_sub(theme.padding());
    let row = Rect::new(x, cell.y.saturating_sub(gap), 0, cell.height + 2 * gap);
    let mut size = preview.size(theme);
    let needs_ctrl = link.opens() && !opens_plainly(link, view);
    if needs_ctrl {
        size.width = size.width.max(theme.badge_size(translate(CTRL_HINT)).width);
        size.height += theme.cell.height;
    }
    let mut layer = theme.panel(theme.beside(row, size));
    preview.draw(theme, layer.bounds, &mut layer);
    if needs_ctrl {
        let inside = inset(layer.bounds, theme.padding(), theme.padding() / 2);
        let y = inside.bottom().saturating_sub(theme.cell.height);
        let last = Rect { y, height: theme.cell.height, ..inside };
        theme.label(&mut layer, last, translate(CTRL_HINT), theme.muted);
    }
    Some(layer)
}
