//! What the console's own screen readers get from a window.

use rushlight_backends::ReaderScreen;
use rushlight_base::tr;

use crate::render::text_width;
use crate::session::{Pane, Session};
use crate::ui::outline::{Node, NodeRole, Outline};
use crate::ui::text::reading::Reading;

/// Of the lines that scroll by between two looks, at most this many are spoken.
const MAX_PASSED_LINES: u64 = 500;

/// The focused pane, or else the few lines of a panel that matter now. The screens before the last
/// hold what has scrolled by since the line `seen`.
pub fn screens(outline: &Outline, session: &Session, seen: u64) -> Vec<ReaderScreen> {
    let notices = outline.nodes.iter().filter(|node| node.role == NodeRole::Notice);
    let notice = notices.map(|node| node.name.as_str()).collect::<Vec<_>>().join(" ");
    let Some(focus) = outline.focus.and_then(|id| outline.node(id)) else { return Vec::new() };
    let pane = session.focused().filter(|pane| focus.role == NodeRole::Terminal(pane.id()));
    let Some(terminal) = pane.map(Pane::terminal) else {
        return vec![ReaderScreen { notice, ..panel_screen(outline, focus) }];
    };
    let (view, cursor) = (terminal.view(), terminal.cursor());
    let height = view.end - view.start;
    let first = seen.max(view.start.saturating_sub(MAX_PASSED_LINES)).max(terminal.lines().start);
    let screen = |top: u64| ReaderScreen {
        rows: Reading::of(terminal, top..top + height)
            .into_text()
            .lines()
            .map(String::from)
            .collect(),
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
