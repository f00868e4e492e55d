//! Carrying out Eterm's escapes, and asking about its themes.

use rushlight_backends::Request;
use rushlight_base::tr;
use rushlight_eterm::{Consent, Order, Origin, translate_escape};

use crate::session::PaneCommand;
use crate::term::Event;
use crate::ui::{
    Command, Commands, Confirm, Effect, FontChange, Message, Saving, SettingsCommand, View, Widget,
    Window,
};

pub struct EtermEscapes;

impl Widget for EtermEscapes {
    fn hear(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        let &Message::Terminal { pane: id, event: Event::Eterm(escape), is_users } = message else {
            return;
        };
        let Some(pane) = view.session().pane(id) else { return };
        if view.session().confinement().is_on() {
            return;
        }
        let directory = if escape.starts_with("20;") { pane.directory() } else { None };
        let origin = if is_users { Origin::User } else { Origin::Stream };
        let settings = if is_users { view.settings() } else { view.session().settings_of(id) };
        match translate_escape(escape, origin, settings, directory.as_deref()) {
            // Output changes only its own pane.
            Ok(Order::Set(pairs)) if !is_users => {
                out.pane(id, PaneCommand::Override(pairs, directory))
            }
            Ok(Order::Set(pairs)) => {
                let assignments = pairs.iter().map(|(key, value)| format!("{key}={value}"));
                out.settings(SettingsCommand::SetForWindow(assignments.collect()));
            }
            Ok(Order::FontSlot(None)) => out.font(FontChange::Reset),
            Ok(Order::FontSlot(Some(slot))) => out.font(FontChange::Slot(slot.into())),
            Ok(Order::FontStep(steps)) => out.font(FontChange::Step(steps.into())),
            Ok(Order::Font(font)) => out.font(FontChange::Named(font)),
            Ok(Order::Highlight(text)) => out.push(Command::Tell(Message::Mark(id, text))),
            Ok(Order::Title(title)) => out.pane(id, PaneCommand::SetTitle(title)),
            Ok(Order::Attention) => out.request(Request::Attention),
            Ok(Order::Nothing) => {}
            Err(error) => out.warn(error.to_string()),
        }
    }
}

/// Asks whether a theme of the user's own may run its commands. Returns false if the window is too
/// small to show every line, and so has not asked.
pub fn ask_for_consent(consent: &Consent, window: &mut Window) -> bool {
    let (path, contents) = consent.approval();
    let title =
        tr!("Let your Eterm theme use these lines, from its next start on? They can run commands");
    let allow = Confirm::new(title, Vec::new(), tr!("Allow"), |_, out| {
        out.effect(Effect::SaveFile(Saving { path, contents, overwrite: true }))
    });
    window.ask_in_full(allow, consent.lines())
}
