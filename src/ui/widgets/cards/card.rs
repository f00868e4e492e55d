//! The panel in which a pane's question or transfer is shown.

use rushlight_backends::Rect;

use crate::render::{AnnotationKind, Layer};
use crate::ui::paint::button::Button;
use crate::ui::paint::paragraph::wrap_within;
use crate::ui::paint::theme::Theme;

const CELLS: usize = 56;
const MAX_TITLE_LINES: usize = 5;

pub struct Card {
    pub title: String,
    pub details: Vec<String>,
    /// From 0 to 1.
    pub progress: Option<f64>,
    pub refuse: Button,
    pub agree: Option<Button>,
}

pub struct Places {
    pub panel: Rect,
    title: Vec<String>,
    pub refuse: Rect,
    pub agree: Rect,
}

impl Card {
    /// The width of the text on a card that lies in `room`.
    pub fn cells(theme: &Theme, room: Rect) -> usize {
        theme.cells_in(room.width).saturating_sub(4).clamp(1, CELLS)
    }

    /// At the top of `room`, away from where people type.
    pub fn places(&self, theme: &Theme, room: Rect) -> Places {
        let cells = Self::cells(theme, room);
        let padding = theme.padding();
        let title = wrap_within(&self.title, cells, MAX_TITLE_LINES);
        let lines = title.len() + self.details.len() + usize::from(self.progress.is_some());
        let height =
            lines as u32 * theme.cell.height + 3 * padding + padding / 2 + theme.row_height();
        let width = (theme.width_of(cells) + 2 * padding).min(room.width);
        let height = height.min(theme.window.height);
        let y = (room.y + padding).min(theme.window.height - height);
        let panel = Rect::new(room.x + (room.width - width) / 2, y, width, height);

        let inside = theme.inside(panel);
        let buttons = || self.agree.iter().chain([&self.refuse]);
        let with_keys = buttons().map(|button| button.cells(true) + 1).sum::<usize>() <= cells + 1;
        let place = |button: &Button, right| button.place(theme, inside, right, with_keys);
        let agree = self.agree.as_ref().map(|button| place(button, inside.right()));
        let right = agree.map_or(inside.right(), |agree| agree.x.saturating_sub(padding));
        Places {
            panel,
            title,
            refuse: place(&self.refuse, right),
            agree: agree.unwrap_or_default(),
        }
    }

    pub fn layer(&self, theme: &Theme, room: Rect) -> Layer {
        let Places { panel, title, refuse, agree } = self.places(theme, room);
        let mut layer = theme.panel(panel);
        layer.annotate(panel, AnnotationKind::Notice, false);
        if self.agree.is_some() {
            layer.outline(panel, theme.radius(), theme.px(1), theme.accent);
        }
        let mut row = Rect { height: theme.cell.height, ..theme.inside(panel) };
        for line in &title {
            layer.shapes.push(theme.label_with(row, line, theme.text, theme.surface, true));
            row.y += row.height;
        }
        row.y += theme.padding() / 2;
        if let Some(share) = self.progress {
            theme.gauge(row, share, &mut layer);
            row.y += row.height;
        }
        for line in self.details.iter().take((refuse.y.saturating_sub(row.y) / row.height) as usize)
        {
            layer.shapes.push(theme.label(row, line, theme.muted));
            row.y += row.height;
        }
        self.refuse.draw(theme, refuse, false, &mut layer);
        self.agree.iter().for_each(|button| button.draw(theme, agree, true, &mut layer));
        layer
    }
}
