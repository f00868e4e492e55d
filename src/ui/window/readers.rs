//! What screen readers and input methods get from a window.

use rushlight_backends::{KeyEvent, Modifiers, ReaderScreen};
use rushlight_base::tr;
use rushlight_config::Action;

use super::Window;
use super::presentation::Redraw;
use crate::render::text_width;
use crate::session::{Confinement, Pane};
use crate::ui::frame::Frame;
use crate::ui::input::candidates::Candidates;
use crate::ui::outline::{Node, NodeRole, Outline};
use crate::ui::text::reading::Reading;
use crate::ui::widget::Command;

/// Of the lines that scroll by between two looks, at most this many are spoken.
const MAX_PASSED_LINES: u64 = 500;

impl Window {
    pub fn outline(&self) -> Outline {
        let view = &self.view;
        let title = if self.is_locked() {
            &view.settings().window.title
        } else {
            self.presentation.title()
        };
        let mut outline =
            Outline::new(title, view.geometry.surface.size, view.geometry.cell, view.has_focus);
        if let Some(lock) = &self.access.lock {
            outline.add_layer(&lock.layer(view), true);
            return outline;
        }
        for pane in view.session.shown() {
            outline.add_pane(pane, view.session.focused_id() == Some(pane.id()));
        }
        let (below, overlays) = self.widgets.describe(view).into_layers();
        let mut above = Frame::default();
        self.notices.describe(&view.theme, &mut above);
        above.extend(self.candidates.layer(view));
        below
            .iter()
            .chain(&above.into_layers().0)
            .for_each(|layer| outline.add_layer(layer, false));
        overlays.iter().for_each(|layer| outline.add_layer(layer, true));
        outline
    }

    /// What the console's own screen readers get: the focused pane, or else the few lines of a panel
    /// that matter now. The screens before the last hold what has scrolled by since the line `seen`.
    pub fn reader_screens(&self, seen: u64) -> Vec<ReaderScreen> {
        let outline = self.outline();
        let notices = outline.nodes.iter().filter(|node| node.role == NodeRole::Notice);
        let notice = notices.map(|node| node.name.as_str()).collect::<Vec<_>>().join(" ");
        let Some(focus) = outline.focus.and_then(|id| outline.node(id)) else { return Vec::new() };
        let pane =
            self.session().focused().filter(|pane| focus.role == NodeRole::Terminal(pane.id()));
        let Some(terminal) = pane.map(Pane::terminal) else {
            return vec![ReaderScreen { notice, ..panel_screen(&outline, focus) }];
        };
        let (view, cursor) = (terminal.view(), terminal.cursor());
        let height = view.end - view.start;
        let first =
            seen.max(view.start.saturating_sub(MAX_PASSED_LINES)).max(terminal.lines().start);
        let screen = |top: u64| ReaderScreen {
            rows: Reading::of(terminal, top..top + height).text.lines().map(String::from).collect(),
            top,
            cursor: if cursor.line < top + height {
                ((cursor.line - top) as usize, cursor.column)
            } else {
                (0, 0)
            },
            notice: notice.clone(),
        };
        (first..view.start).step_by(height as usize).chain([view.start]).map(screen).collect()
    }

    /// Whether what is typed now may be a password, and so must reach no other program.
    pub fn reads_secret(&self) -> bool {
        let asks = |pane: &Pane| {
            let mut row = Vec::new();
            pane.terminal().push_row_text(pane.terminal().cursor().line, &mut row);
            pane.processes().is_some_and(|it| it.reads_secret())
                || crate::ui::text::password::asks_for_password(&String::from_utf8_lossy(&row))
        };
        let mut targets =
            self.view.input_targets().into_iter().filter_map(|id| self.session().pane(id));
        self.is_locked()
            || self.access.is_held_by_vlock
            || self.session().confinement() == Confinement::Login
            || (!self.view.has_overlay && targets.any(asks))
    }

    /// Whether an input method gets this key first.
    pub fn may_compose(&self, key: &KeyEvent) -> bool {
        let is_ours = |action: Action| {
            action == Action::ToggleInputMethod
                || key.modifiers.contains(Modifiers::CTRL | Modifiers::SHIFT)
        };
        !self.reads_secret() && !self.view.bound_action(key).is_some_and(is_ours)
    }

    pub fn show_candidates(&mut self, candidates: Candidates) {
        self.candidates = candidates;
        self.presentation.ask_for(Redraw::Soon);
    }

    /// Presses and releases a key.
    pub fn type_key(&mut self, key: KeyEvent) {
        self.run(Command::Type(key));
    }
}

/// Only the chosen row of a list is there, so that moving to another has that one spoken.
fn panel_screen(outline: &Outline, focus: &Node) -> ReaderScreen {
    let group = focus
        .parent
        .filter(|&it| it != outline.nodes[0].id)
        .and_then(|it| outline.node(it))
        .unwrap_or(focus);
    let mut screen = ReaderScreen::default();
    for node in [group].into_iter().chain(outline.children(group.id)) {
        let is_row = matches!(
            node.role,
            NodeRole::Item | NodeRole::MenuItem | NodeRole::Switch | NodeRole::Tab
        );
        if is_row && !node.is_selected {
            continue;
        }
        let mut line = node.name.clone();
        let mut column = 0;
        if let Some(text) = &node.text {
            line.push(' ');
            column = text_width(&line)
                + text_width(&text.text.chars().take(text.caret).collect::<String>());
            line += &text.text;
        } else if node.role == NodeRole::Switch {
            line = format!("{line} {}", if node.is_checked { tr!("on") } else { tr!("off") });
        }
        if node.id == focus.id {
            screen.cursor = (screen.rows.len(), column);
        }
        screen.rows.push(line);
    }
    screen
}
