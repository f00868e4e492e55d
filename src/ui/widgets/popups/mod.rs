//! Pictures, video and music shown over a pane.
//!
//! Output can raise a popup at any time, so it is no overlay: it takes a few keys, and any other
//! goes to the program and sends the popup away.

mod panel;

use rushlight_backends::{KeyEvent, Keysym, PointerEvent};
use rushlight_config::Action;
use rushlight_media::Kind;

use self::panel::popup_panel;
use super::playback::controls::{SliderDrag, control, is_for_players};
use crate::session::PaneCommand;
use crate::ui::clicks::is_left_press;
use crate::ui::frame::Frame;
use crate::ui::keys::{is_plain, is_plain_escape};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

#[derive(Default)]
pub struct PopupPanels {
    drag: Option<SliderDrag>,
}

impl Widget for PopupPanels {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for pane in view.session().panes() {
            let popups = pane.decorations().popups();
            if let (Some(named), Some(popup)) = (popups.shown(), popup_panel(view, pane))
                && (pane.is_shown() || popups.may_be_heard(view.store()))
            {
                popup.describe(pane, named, view, frame);
            }
        }
    }

    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let Some(pane) = view.session().focused() else { return Flow::Pass };
        let Some(popup) = popup_panel(view, pane) else { return Flow::Pass };
        let popups = pane.decorations().popups();
        if popups.takes_keys() && is_plain(key) {
            let plays = popups.player(view.store()).is_some();
            let action = match key.keysym {
                _ if is_plain_escape(key) => Some(Action::Dismiss),
                // Held down, it would go on to reach the program.
                Keysym::Escape => return Flow::Stay,
                Keysym::space if plays => Some(Action::PlayPause),
                Keysym::Left if plays => Some(Action::SeekBack),
                Keysym::Right if plays => Some(Action::SeekForward),
                Keysym::Up if plays => Some(Action::VolumeUp),
                Keysym::Down if plays => Some(Action::VolumeDown),
                Keysym::space | Keysym::Right if popups.count() > 1 => Some(Action::Dismiss),
                _ => None,
            };
            if let Some(action) = action {
                out.perform(action);
                return Flow::Stay;
            }
        }
        // Keys that were typed ahead must not close a picture that has yet to show.
        if !popup.is_loading() {
            out.pane(pane.id(), PaneCommand::TypePastPopup);
        }
        Flow::Pass
    }

    fn perform(&mut self, action: &Action, view: &View, out: &mut Commands) -> Flow {
        let Some(pane) = view.session().focused() else { return Flow::Pass };
        let popups = pane.decorations().popups();
        if *action == Action::Dismiss && popups.count() > 0 {
            out.pane(pane.id(), PaneCommand::DismissPopup);
        } else if is_for_players(action)
            && let Some(player) = popups.player(view.store())
        {
            control(player, action);
        } else {
            return Flow::Pass;
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        if let Some(drag) = self.drag.take() {
            self.drag = drag.follow(event, view);
            out.redraw();
            return if self.drag.is_some() { Flow::Grab } else { Flow::Stay };
        }
        let Some(pane) = view.pane_under_pointer() else { return Flow::Pass };
        let Some(popup) = popup_panel(view, pane) else { return Flow::Pass };
        let is_music = pane.decorations().popups().kind(view.store()) == Some(Kind::Music);
        // Work goes on beside music, so a click there does not close it.
        if is_left_press(event) && (popup.is_under(event) || !is_music) {
            self.drag = popup.press(pane, event, view, out);
            out.focus(pane.id());
        } else if !popup.is_under(event) {
            return Flow::Pass;
        }
        if self.drag.is_some() { Flow::Grab } else { Flow::Stay }
    }

    fn let_go(&mut self, _: &View, _: &mut Commands) {
        self.drag = None;
    }
}
