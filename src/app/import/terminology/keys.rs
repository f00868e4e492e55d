//! Terminology's key bindings.

use rushlight_config::{Action, Bindings, Chord};

use super::{Imported, Structure};

const ACTIONS: &[(&str, Action)] = &[
    ("one_page_up", Action::ScrollPageUp),
    ("one_page_down", Action::ScrollPageDown),
    ("one_line_up", Action::ScrollLineUp),
    ("one_line_down", Action::ScrollLineDown),
    ("top_backlog", Action::ScrollToTop),
    ("reset_scroll", Action::ScrollToBottom),
    ("copy_primary", Action::CopyPrimary),
    ("copy_clipboard", Action::CopyClipboard),
    ("paste_primary", Action::PastePrimary),
    ("paste_clipboard", Action::PasteClipboard),
    ("term_prev", Action::PreviousPane),
    ("term_next", Action::NextPane),
    ("term_up", Action::FocusUp),
    ("term_down", Action::FocusDown),
    ("term_left", Action::FocusLeft),
    ("term_right", Action::FocusRight),
    ("term_new", Action::NewWindow),
    ("split_h", Action::SplitDown),
    ("split_v", Action::SplitRight),
    ("exited", Action::ClosePane),
    ("tab_new", Action::NewTab),
    ("tab_select", Action::TabSwitcher),
    ("tab_title", Action::SetTitle),
    ("visible_group", Action::GroupVisible),
    ("all_group", Action::GroupAll),
    ("increase_font_size", Action::FontBigger),
    ("decrease_font_size", Action::FontSmaller),
    ("big_font_size", Action::FontBig),
    ("reset_font_size", Action::FontReset),
    ("win_fullscreen", Action::ToggleFullscreen),
    ("miniview", Action::Miniview),
    ("cmd_box", Action::CommandMode),
];

pub(super) fn take(bindings: &[Structure], imported: &mut Imported) {
    // The list is whole, so a chord that it lacks is one that the user has removed.
    for (chord, action) in Bindings::default().iter() {
        let is_shared = ACTIONS.iter().any(|(_, known)| known == action);
        if matches!(action, Action::Tab(_)) || (is_shared && !is_broadcast(action)) {
            imported.settings.keys.unbind(chord);
        }
    }
    for binding in bindings {
        let [key, name] = ["keyname", "cb"].map(|field| binding.value(field).unwrap_or_default());
        match chord(binding, key).and_then(|chord| Ok((chord, action(name)?))) {
            // Terminology's own keys for this are too easy to hit, so ours stand in for them.
            Ok((chord, action)) if is_broadcast(&action) && is_alt_g(chord) => {}
            Ok((chord, action)) => imported.settings.keys.bind(chord, action),
            Err(cause) => imported.leave_out(format_args!("the key {key} for {name}"), cause),
        }
    }
}

fn is_broadcast(action: &Action) -> bool {
    matches!(action, Action::GroupVisible | Action::GroupAll)
}

fn is_alt_g(chord: Chord) -> bool {
    "Alt+G".parse() == Ok(Chord { shift: false, ..chord })
}

fn chord(binding: &Structure, key: &str) -> Result<Chord, String> {
    let [ctrl, alt, shift, logo, meta, hyper] =
        ["ctrl", "alt", "shift", "win", "meta", "hyper"].map(|it| binding.flag(it) == Some(true));
    if meta || hyper {
        return Err("Meta and Hyper cannot be bound".into());
    }
    let key = key.parse().map_err(|error: rushlight_config::Error| error.to_string())?;
    Ok(Chord { ctrl, alt, shift, logo, key })
}

fn action(name: &str) -> Result<Action, String> {
    let named = ACTIONS.iter().find(|(known, _)| *known == name).map(|(_, action)| action.clone());
    let tab = || name.strip_prefix("tab_")?.parse().ok().map(Action::Tab);
    named.or_else(tab).ok_or_else(|| "there is no such action".into())
}
