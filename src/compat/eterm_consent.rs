//! Asking whether a theme of the user's own may run its commands.

use rushlight_base::tr;
use rushlight_eterm::Consent;

use crate::ui::{Confirm, Effect, Saving, Window};

/// Returns false if the window is too small to show every line, and so has not asked.
pub fn ask_for_consent(consent: &Consent, window: &mut Window) -> bool {
    let (path, contents) = consent.approval();
    let title =
        tr!("Let your Eterm theme use these lines, from its next start on? They can run commands");
    let allow = Confirm::new(title, Vec::new(), tr!("Allow"), |_, out| {
        out.effect(Effect::SaveFile(Saving { path, contents, overwrite: true }))
    });
    window.ask_in_full(allow, consent.lines())
}
