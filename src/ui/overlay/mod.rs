//! Panels and modes that take the input while they are open.

mod about;
mod command_line;
mod confirm;
mod field;
mod hints;
mod item;
mod keyboard_select;
mod launcher;
mod list;
mod menu;
mod message;
mod pane_bar;
mod prompt;
mod search;
mod settings;
mod sheet;
mod switcher;
mod thumbnails;
mod user_menu;

use std::time::Instant;

use rushlight_backends::{KeyEvent, PointerEvent, Rect};
use rushlight_config::Action;
use rushlight_fonts::Fonts;

pub(super) use self::about::About;
pub(super) use self::command_line::CommandLine;
pub(super) use self::confirm::Confirm;
pub(super) use self::field::Field;
pub(super) use self::item::Item;
pub(super) use self::launcher::{Launcher, Page};
pub(super) use self::menu::Menu;
pub(super) use self::message::Message;
pub(super) use self::pane_bar::control_letter;
pub(super) use self::prompt::Prompt;
pub(super) use self::settings::SettingsPanel;
pub(super) use self::user_menu::UserMenu;
use super::{PaneId, Workspace};
use crate::render::{Highlight, Layer};

/// What became of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flow {
    Stay,
    Close,
    /// The overlay stays, and the event goes on to the key bindings or the panes. A key that
    /// is not bound is then dropped: no typing reaches a program behind an overlay.
    Pass,
}

/// While a method that may change the workspace runs, the overlay is not in it.
pub(super) trait Overlay {
    /// Presses and repeats of keys other than modifiers.
    fn key(&mut self, key: &KeyEvent, workspace: &mut Workspace) -> Flow;

    fn pointer(&mut self, event: &PointerEvent, workspace: &mut Workspace) -> Flow;

    /// For the actions `agree` and `dismiss`. They pass an overlay that asks nothing.
    fn answer(&mut self, _yes: bool, _workspace: &mut Workspace) -> Flow {
        Flow::Pass
    }

    /// One line of text, pasted or from an input method.
    fn insert(&mut self, _text: &str, _workspace: &mut Workspace) {}

    fn draw(&self, workspace: &Workspace, layers: &mut Vec<Layer>);

    /// The button of a bar that it hangs from, which stays pressed.
    fn anchor(&self) -> Option<Rect> {
        None
    }

    fn hides_those_below(&self) -> bool {
        false
    }

    fn highlights(&self, _workspace: &Workspace, _pane: PaneId) -> Vec<Highlight> {
        Vec::new()
    }

    /// When to be [woken](Self::wake), for work that is done a slice at a time.
    fn deadline(&self, _workspace: &Workspace) -> Option<Instant> {
        None
    }

    fn wake(&mut self, _workspace: &mut Workspace) -> Flow {
        Flow::Stay
    }

    /// The answer to [`Effect::LendFonts`](super::Effect::LendFonts).
    fn use_fonts(&mut self, _workspace: &Workspace, _fonts: &mut Fonts) {}
}

impl Workspace {
    /// For an overlay that paints pictures of its own.
    pub fn lend_fonts(&mut self, fonts: &mut Fonts) {
        self.with_top_overlay(|overlay, workspace| {
            overlay.use_fonts(workspace, fonts);
            Flow::Stay
        });
        self.redraw_soon();
    }

    pub(super) fn open(&mut self, overlay: impl Overlay + 'static) {
        if self.confinement.is_on() {
            return;
        }
        self.overlays.push(Box::new(overlay));
        self.break_grab();
        self.redraw_soon();
    }

    pub(super) fn close_overlays(&mut self) {
        self.overlays.clear();
        self.revert_trial();
    }

    /// Without an overlay the event passes.
    pub(super) fn with_top_overlay(
        &mut self,
        call: impl FnOnce(&mut dyn Overlay, &mut Self) -> Flow,
    ) -> Flow {
        let Some(mut overlay) = self.overlays.pop() else { return Flow::Pass };
        let place = self.overlays.len();
        let flow = call(overlay.as_mut(), self);
        if flow != Flow::Close {
            // Below any that it has just opened.
            self.overlays.insert(place.min(self.overlays.len()), overlay);
        }
        flow
    }

    /// For overlays with a text field, which let only the paste keys through.
    fn pass_if_paste(&self, key: &KeyEvent) -> Flow {
        match self.bound_action(key) {
            Some(Action::PasteClipboard | Action::PastePrimary) => Flow::Pass,
            _ => Flow::Stay,
        }
    }

    /// Returns false if no overlay is open.
    pub(super) fn insert_into_overlay(&mut self, text: &str) -> bool {
        let insert = |overlay: &mut dyn Overlay, workspace: &mut Self| {
            overlay.insert(text, workspace);
            workspace.redraw_now();
            Flow::Stay
        };
        self.with_top_overlay(insert) != Flow::Pass
    }
}
