//! What the modes that work within one pane have in common.

use rushlight_backends::{KeyEvent, Rect, Size};
use rushlight_config::{Action, Chord, Key};

use crate::term::{Position, Terminal};
use crate::ui::keyboard::chords;
use crate::ui::pane::Pane;
use crate::ui::theme::inset;
use crate::ui::{PaneId, Workspace};

/// The bar of a pane with fewer cells across than this may reach over its neighbours.
const LEAST_CELLS: usize = 30;

/// The letter of a Ctrl+letter chord, under any layout.
pub(in crate::ui) fn control_letter(key: &KeyEvent) -> Option<char> {
    chords(key).find_map(|chord| match chord {
        Chord { ctrl: true, alt: false, shift: false, logo: false, key: Key::Char(letter) } => {
            Some(letter).filter(char::is_ascii_alphabetic)
        }
        _ => None,
    })
}

impl Workspace {
    /// A mode ends when its pane closes or loses the focus.
    pub(super) fn mode_pane(&self, id: PaneId) -> Option<&Pane> {
        self.focused().filter(|_| self.focused_id() == Some(id))
    }

    pub(super) fn mode_terminal(&mut self, id: PaneId) -> Option<&mut Terminal> {
        self.mode_pane(id)?;
        self.focused_mut().map(|pane| &mut pane.terminal)
    }

    /// Whether the key is bound to something that only copies or changes what is seen.
    pub(super) fn only_looks(&self, key: &KeyEvent) -> bool {
        use Action::*;
        matches!(
            self.bound_action(key),
            Some(CopyClipboard | CopyPrimary | Miniview | ToggleFullscreen)
                | Some(ScrollPageUp | ScrollPageDown | ScrollLineUp | ScrollLineDown)
                | Some(ScrollToTop | ScrollToBottom | PreviousPrompt | NextPrompt)
                | Some(FontBigger | FontSmaller | FontReset | FontBig)
        )
    }

    /// Where a pane's bar may lie.
    pub(super) fn bar_room(&self, pane: &Pane) -> Rect {
        let theme = &self.theme;
        let whole = self.content_area();
        let mut room = Rect { x: pane.grid.x, width: pane.grid.width, ..pane.area };
        if theme.cells_in(room.width) < LEAST_CELLS {
            let width = theme.width_of(LEAST_CELLS).min(whole.width);
            room = Rect { x: room.x.min(whole.right() - width), width, ..room };
        }
        if room.height < 4 * theme.row_height() {
            room = Rect { y: whole.y, height: whole.height, ..room };
        }
        inset(room, theme.px(2), theme.px(6))
    }

    /// At the right, and at the top or the bottom: the other one if it would hide `line` there.
    pub(in crate::ui) fn bar_place(
        &self,
        pane: &Pane,
        size: Size,
        top: bool,
        line: Option<u64>,
    ) -> Rect {
        let room = self.bar_room(pane);
        let width = size.width.min(room.width);
        let height = size.height.min(room.height);
        let place = |top: bool| {
            let y = if top { room.y } else { room.bottom() - height };
            Rect::new(room.right() - width, y, width, height)
        };
        let row = line.and_then(|line| pane.cell_rect(Position::new(line, 0)));
        let hides =
            row.is_some_and(|row| row.y < place(top).bottom() && place(top).y < row.bottom());
        place(top != hides)
    }
}
