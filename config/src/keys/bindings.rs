//! Which chord triggers which action.

use super::{Action, Chord};

/// Terminology's keys, and those that most terminals have. An action's first chord is the one that menus show.
const DEFAULTS: &[(&str, Action)] = &[
    ("Shift+PageUp", Action::ScrollPageUp),
    ("Shift+PageDown", Action::ScrollPageDown),
    ("Shift+Up", Action::ScrollLineUp),
    ("Shift+Down", Action::ScrollLineDown),
    ("Shift+Home", Action::ScrollToTop),
    ("Shift+End", Action::ScrollToBottom),
    ("Ctrl+Shift+Up", Action::PreviousPrompt),
    ("Ctrl+Shift+Down", Action::NextPrompt),
    ("Ctrl+Shift+F", Action::Search),
    ("Ctrl+Shift+H", Action::Miniview),
    ("Ctrl+Shift+S", Action::SaveHistory),
    ("Ctrl+Shift+Space", Action::KeyboardSelect),
    ("Ctrl+Shift+C", Action::CopyClipboard),
    ("Shift+KP_Divide", Action::CopyClipboard),
    ("Alt+W", Action::CopyPrimary),
    ("Ctrl+Shift+V", Action::PasteClipboard),
    ("Ctrl+Shift+Insert", Action::PastePrimary),
    ("Shift+Insert", Action::PastePrimary),
    ("Alt+Enter", Action::PastePrimary),
    ("Ctrl+Shift+N", Action::NewWindow),
    ("Ctrl+Shift+T", Action::NewTab),
    ("Ctrl+Shift+Home", Action::TabSwitcher),
    ("Ctrl+1", Action::Tab(1)),
    ("Ctrl+2", Action::Tab(2)),
    ("Ctrl+3", Action::Tab(3)),
    ("Ctrl+4", Action::Tab(4)),
    ("Ctrl+5", Action::Tab(5)),
    ("Ctrl+6", Action::Tab(6)),
    ("Ctrl+7", Action::Tab(7)),
    ("Ctrl+8", Action::Tab(8)),
    ("Ctrl+9", Action::Tab(9)),
    ("Ctrl+Tab", Action::NextTab),
    ("Ctrl+Shift+Tab", Action::PreviousTab),
    ("Ctrl+Shift+PageDown", Action::SplitRight),
    ("Ctrl+Shift+PageUp", Action::SplitDown),
    ("Ctrl+Shift+W", Action::ClosePane),
    ("Ctrl+Shift+End", Action::ClosePane),
    ("Ctrl+PageDown", Action::NextPane),
    ("Shift+Right", Action::NextPane),
    ("Ctrl+Shift+]", Action::NextPane),
    ("Ctrl+PageUp", Action::PreviousPane),
    ("Shift+Left", Action::PreviousPane),
    ("Ctrl+Shift+[", Action::PreviousPane),
    ("Alt+Up", Action::FocusUp),
    ("Alt+Down", Action::FocusDown),
    ("Alt+Left", Action::FocusLeft),
    ("Alt+Right", Action::FocusRight),
    // Desktops take these modifiers with the arrows for themselves.
    ("Ctrl+Alt+Shift+T", Action::NewTabInSplit),
    ("Ctrl+Alt+Shift+K", Action::ResizeUp),
    ("Ctrl+Alt+Shift+J", Action::ResizeDown),
    ("Ctrl+Alt+Shift+H", Action::ResizeLeft),
    ("Ctrl+Alt+Shift+L", Action::ResizeRight),
    ("Ctrl+Alt+Shift+N", Action::SwapNext),
    ("Ctrl+Alt+Shift+P", Action::SwapPrevious),
    ("Ctrl+Shift+Z", Action::ZoomPane),
    ("Ctrl+Alt+T", Action::SetTitle),
    // Terminology's Alt+G is also a key of Emacs, and a slip here types into other shells.
    ("Ctrl+Alt+Shift+G", Action::GroupVisible),
    ("Ctrl+Alt+Shift+A", Action::GroupAll),
    ("Ctrl+Equal", Action::FontBigger),
    ("Ctrl+Plus", Action::FontBigger),
    ("Ctrl+Alt+Equal", Action::FontBigger),
    ("Shift+KP_Plus", Action::FontBigger),
    ("Ctrl+Minus", Action::FontSmaller),
    ("Ctrl+Alt+Minus", Action::FontSmaller),
    ("Shift+KP_Minus", Action::FontSmaller),
    ("Ctrl+0", Action::FontReset),
    ("Ctrl+Alt+0", Action::FontReset),
    ("Shift+KP_Multiply", Action::FontReset),
    ("Ctrl+Alt+9", Action::FontBig),
    ("Ctrl+Shift+O", Action::OpenLink),
    ("Ctrl+Shift+Y", Action::CopyLink),
    ("Ctrl+Alt+Shift+V", Action::PasteLink),
    ("Ctrl+Alt+Shift+C", Action::CopyOutput),
    ("Ctrl+Shift+G", Action::PageOutput),
    ("Ctrl+Shift+Enter", Action::Agree),
    ("Ctrl+Shift+Backspace", Action::Dismiss),
    ("Ctrl+Shift+K", Action::PlayPause),
    ("Ctrl+Shift+Left", Action::SeekBack),
    ("Ctrl+Shift+Right", Action::SeekForward),
    ("Ctrl+Shift+9", Action::VolumeDown),
    ("Ctrl+Shift+0", Action::VolumeUp),
    ("Ctrl+Shift+X", Action::Mute),
    ("Super+Space", Action::ToggleInputMethod),
    ("Ctrl+Shift+U", Action::CodePoint),
    ("Ctrl+Shift+E", Action::PickCharacter),
    ("Ctrl+Shift+M", Action::Menu),
    ("Menu", Action::Menu),
    ("Ctrl+Shift+P", Action::CommandPalette),
    ("Alt+Home", Action::CommandMode),
    ("Ctrl+Shift+Comma", Action::Settings),
    ("Ctrl+Shift+L", Action::Lock),
    ("Ctrl+Shift+D", Action::Detach),
    ("Ctrl+Alt+Shift+O", Action::NextWindow),
    ("Ctrl+Alt+Delete", Action::Reboot),
    ("XF86MonBrightnessUp", Action::BrightnessUp),
    ("XF86MonBrightnessDown", Action::BrightnessDown),
    ("Ctrl+Alt+Home", Action::Home),
    ("XF86HomePage", Action::Home),
    ("F11", Action::ToggleFullscreen),
];

/// Chords and their actions, in the order in which they were bound.
#[derive(Clone, Debug, Eq)]
pub struct Bindings {
    all: Vec<(Chord, Action)>,
    /// Those that have been bound by choice, even if to what they do by default.
    chosen: Vec<Chord>,
}

impl Bindings {
    pub fn get(&self, chord: &Chord) -> Option<&Action> {
        self.iter().find(|(bound, _)| *bound == chord).map(|(_, action)| action)
    }

    pub fn chords_for(&self, action: &Action) -> impl Iterator<Item = &Chord> {
        self.iter().filter(move |(_, bound)| *bound == action).map(|(chord, _)| chord)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Chord, &Action)> {
        self.all.iter().map(|(chord, action)| (chord, action))
    }

    /// The chords that the user or a theme has bound. The others are defaults.
    pub fn chosen(&self) -> &[Chord] {
        &self.chosen
    }

    /// Replaces whatever the chord did before.
    pub fn bind(&mut self, chord: Chord, action: Action) {
        self.unbind(&chord);
        self.all.push((chord, action));
        self.chosen.push(chord);
    }

    pub fn unbind(&mut self, chord: &Chord) {
        self.all.retain(|(bound, _)| bound != chord);
        self.chosen.retain(|chosen| chosen != chord);
    }
}

impl Default for Bindings {
    fn default() -> Self {
        let parsed = |(chord, action): &(&str, Action)| Some((chord.parse().ok()?, action.clone()));
        Self { all: DEFAULTS.iter().filter_map(parsed).collect(), chosen: Vec::new() }
    }
}

/// Bindings are equal when every chord does the same, whatever their order.
impl PartialEq for Bindings {
    fn eq(&self, other: &Self) -> bool {
        self.all.len() == other.all.len()
            && self.all.iter().all(|binding| other.all.contains(binding))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_a_chord_of_its_own() {
        let bindings = Bindings::default();
        for (chord, action) in DEFAULTS {
            assert_eq!(bindings.get(&chord.parse().unwrap()), Some(action), "{chord}");
        }
    }

    #[test]
    fn binding_replaces_and_unbinding_removes() {
        let f11: Chord = "F11".parse().unwrap();
        let mut bindings = Bindings::default();
        bindings.bind(f11, Action::FontBig);
        assert_ne!(bindings, Bindings::default());
        let chords: Vec<_> = bindings.chords_for(&Action::FontBig).map(Chord::to_string).collect();
        assert_eq!(chords, ["Ctrl+Alt+9", "F11"]);
        bindings.unbind(&f11);
        assert_eq!(bindings.get(&f11), None);
    }

    #[test]
    fn order_does_not_count_in_equality() {
        let mut bindings = Bindings::default();
        bindings.bind("Shift+PageUp".parse().unwrap(), Action::ScrollPageUp);
        assert_eq!(bindings, Bindings::default());
    }
}
