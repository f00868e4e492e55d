//! The marks that come of what programs report: failed commands, and progress.

use rushlight_backends::Rect;

use crate::render::Layer;
use crate::term::{Position, RowFlags};
use crate::ui::frame::Frame;
use crate::ui::view::View;
use crate::ui::widget::Widget;

pub struct ShellMarks;

impl Widget for ShellMarks {
    fn describe(&self, view: &View, frame: &mut Frame) {
        if !frame.is_drawn() {
            return;
        }
        let theme = view.theme();
        let tabs_show_progress = !view.layout().tab_bar_area().is_empty();
        for pane in view.session().shown() {
            let terminal = pane.terminal();
            if let Some(progress) = terminal.progress().filter(|_| !tabs_show_progress) {
                let mut layer = Layer::new(Rect { height: theme.px(2), ..pane.area() });
                theme.progress(layer.bounds, progress, &mut layer);
                frame.add(layer);
            }
            if !view.settings().shell.mark_failures {
                continue;
            }
            let has_failed = |&line: &u64| terminal.row_flags(line).contains(RowFlags::FAILED);
            let cells = terminal
                .view()
                .filter(has_failed)
                .filter_map(|line| pane.cell_rect(Position::new(line, 0)));
            let width = theme.px(2);
            let x = pane.grid().x.saturating_sub(width + theme.px(1)).max(pane.area().x);
            // One layer for all, since the renderer's work grows with the square of their number.
            let mut layer = Layer::new(Rect { x, width, ..pane.grid() });
            for cell in cells {
                layer.fill(Rect { x, width, ..cell }, 0, theme.warning);
            }
            if !layer.shapes.is_empty() {
                frame.add(layer);
            }
        }
    }
}
