//! Carrying out Eterm's escapes, and text that the user has a terminal read.

mod overrides;

use rushlight_backends::Request;
use rushlight_config::eterm::{Order, Origin, translate_escape};

pub(super) use self::overrides::Overrides;
use super::pane::Pane;
use super::{PaneId, Workspace};
use crate::term::Event;

impl Workspace {
    pub(super) fn interpret(&mut self, id: PaneId, text: &str) {
        for event in self.emulate(id, |terminal| terminal.interpret(text)).unwrap_or_default() {
            match event {
                Event::Eterm(escape) => self.eterm_escape(id, &escape, Origin::User),
                event => self.terminal_event(id, self.shown_panes().contains(&id), event),
            }
        }
        self.redraw_soon();
    }

    /// After a reset of the pane's terminal, takes back what output has changed around it.
    pub(super) fn undo_output(&mut self, id: PaneId) {
        let Some(pane) = self.panes.get_mut(&id) else { return };
        pane.marking = None;
        pane.background = Default::default();
        self.redraw_soon();
    }

    pub(super) fn eterm_escape(&mut self, id: PaneId, escape: &str, origin: Origin) {
        if self.confinement.is_on() || cfg!(not(feature = "eterm")) {
            return;
        }
        let directory =
            self.panes.get(&id).filter(|_| escape.starts_with("20;")).and_then(Pane::directory);
        match translate_escape(escape, origin, &self.settings, directory.as_deref()) {
            Ok(Order::Set(pairs)) => self
                .set_for_window(pairs.iter().map(|(key, value)| format!("{key}={value}")), origin),
            Ok(Order::FontSlot(None)) => self.reset_font(),
            Ok(Order::FontSlot(Some(slot))) => _ = self.use_font_slot(slot.into()),
            Ok(Order::FontStep(steps)) => self.step_font(steps.into()),
            Ok(Order::Font(font)) => self.use_font(&font),
            Ok(Order::Highlight(text)) => self.mark(id, &text),
            Ok(Order::Title(title)) => {
                self.panes.entry(id).and_modify(|pane| pane.terminal.set_title(&title));
                self.redraw_soon();
            }
            Ok(Order::Attention) => self.request(Request::Attention),
            Ok(Order::Nothing) => {}
            Err(error) => self.warn(error.to_string()),
        }
    }
}
