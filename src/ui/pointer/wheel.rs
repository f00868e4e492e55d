//! The wheel: a binding, a report, the font's size or scrolling.

use rushlight_backends::{Keysym, Modifiers};

use super::Grab;
use crate::term::Modes;
use crate::ui::Workspace;
use crate::ui::encode::{MouseAction, wheel_as_arrows};

impl Workspace {
    pub(super) fn wheel(&mut self, right: f64, down: f64) {
        let Some(id) = self.pane_under_pointer() else { return };
        let button = if down < 0.0 { Keysym::Pointer_Button4 } else { Keysym::Pointer_Button5 };
        if let Some(action) = self.bound_to_pointer(button).filter(|_| down != 0.0) {
            return (0..self.pointer.whole_steps(1, down).abs())
                .for_each(|_| _ = self.perform(&action));
        }
        if self.reports_pointer(id) {
            for (axis, notches) in [right, down].into_iter().enumerate() {
                let steps = self.pointer.whole_steps(axis, notches);
                let action = MouseAction::Wheel { horizontal: axis == 0, forward: steps > 0 };
                (0..steps.abs()).for_each(|_| self.report(id, action));
            }
            return;
        }
        if self.pointer.modifiers.contains(Modifiers::CTRL) {
            let steps = self.pointer.whole_steps(1, down);
            return self.step_font(-steps);
        }
        let lines =
            self.pointer.whole_steps(1, down * f64::from(self.settings.history.wheel_lines));
        let Some(pane) = self.panes.get_mut(&id) else { return };
        if pane.terminal.modes().contains(Modes::ALTERNATE_SCREEN | Modes::ALTERNATE_SCROLL) {
            self.send_to(&[id], |terminal| wheel_as_arrows(lines, terminal.modes()));
        } else {
            pane.terminal.scroll_by(lines);
            self.redraw_soon();
            if let Some(Grab::Selecting(drag)) = self.pointer.grab {
                self.continue_selecting(drag);
            }
        }
    }
}
