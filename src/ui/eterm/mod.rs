//! Carrying out Eterm's escapes, and text that the user has a terminal read.

mod overrides;

use std::path::PathBuf;

use rushlight_backends::Request;
use rushlight_config::places_for;
use rushlight_eterm::{Order, Origin, translate_escape};

pub(super) use self::overrides::Overrides;
use super::pictures::Named;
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
        pane.overrides = Overrides::default();
        self.close_popups(id);
        self.withdraw_questions(id);
        self.redraw_soon();
    }

    pub(super) fn eterm_escape(&mut self, id: PaneId, escape: &str, origin: Origin) {
        if self.confinement.is_on() || cfg!(not(feature = "eterm")) {
            return;
        }
        let Some(pane) = self.panes.get(&id) else { return };
        let directory = if escape.starts_with("20;") { pane.directory() } else { None };
        let settings = match origin {
            Origin::User => &self.settings,
            Origin::Stream => pane.overrides.over(&self.settings),
        };
        match translate_escape(escape, origin, settings, directory.as_deref()) {
            Ok(Order::Set(pairs)) if origin == Origin::Stream => {
                self.set_for_pane(id, pairs, directory)
            }
            Ok(Order::Set(pairs)) => {
                self.set_for_window(pairs.iter().map(|(key, value)| format!("{key}={value}")))
            }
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

    /// A picture is sought along `background.path`, and then in `directory`.
    fn set_for_pane(
        &mut self,
        id: PaneId,
        pairs: Vec<(String, String)>,
        directory: Option<PathBuf>,
    ) {
        let Some(pane) = self.panes.get_mut(&id) else { return };
        let sets = |wanted: &str| pairs.iter().any(|(key, _)| key == wanted);
        let sets_picture = sets("background.picture");
        let sets_opacity = sets("background.opacity");
        if let Err(error) = pane.overrides.set(pairs, &self.settings) {
            return self.warn(error.to_string());
        }
        let background = &pane.overrides.over(&self.settings).background;
        if sets_opacity {
            pane.background.set_opacity(background.opacity);
        }
        if sets_picture {
            let mut folders = background.path.clone();
            folders.extend(directory.map(|it| it.to_string_lossy().into_owned()));
            let name = &background.picture;
            let named =
                (!name.is_empty()).then(|| Named::first_of(name, places_for(name, &folders)));
            pane.background.replace_picture(named);
        }
        self.redraw_soon();
    }
}
