//! Binding, removing and resetting keys.

use rushlight_backends::{KeyEvent, KeyState, Keysym, PointerEvent, PointerKind, Rect, Size};
use rushlight_base::language::translate;
use rushlight_base::tr;
use rushlight_config::{Action, Bindings, Chord, Key, Settings};

use crate::ui::dialogs::{Confirm, Item, Prompt};
use crate::ui::frame::Frame;
use crate::ui::keys::chords;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, SettingsCommand, Widget};

const CELLS: usize = 40;

/// One row: an action, and one of its chords if it has any.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    action: Action,
    chord: Option<Chord>,
}

impl Binding {
    /// In the order of the actions. One that takes an argument always has a row to bind anew.
    pub fn all(keys: &Bindings) -> Vec<Self> {
        let mut rows = Vec::new();
        for action in Action::all() {
            let start = rows.len();
            let bound = keys.iter().filter(|(_, bound)| bound.name() == action.name());
            rows.extend(
                bound.map(|(&chord, bound)| Self { action: bound.clone(), chord: Some(chord) }),
            );
            if rows.len() == start || action.argument_label().is_some() {
                rows.push(Self { action, chord: None });
            }
        }
        rows
    }

    fn missing_argument(&self) -> Option<String> {
        self.action.argument_label().filter(|_| self.chord.is_none()).map(str::to_uppercase)
    }

    pub fn label(&self) -> String {
        match self.missing_argument() {
            Some(argument) => format!("{}:{argument}", self.action.name()),
            None => self.action.to_string().escape_debug().to_string(),
        }
    }

    pub fn item(&self) -> Item {
        Item::of_chord(self.label(), self.chord.as_ref())
    }

    pub fn description(&self) -> &str {
        translate(self.action.description())
    }

    /// Waits for a chord, which takes the place of this row's if `replaces`.
    pub fn capture(&self, replaces: bool, out: &mut Commands) {
        let action = self.action.clone();
        let old = if replaces { self.chord } else { None };
        if self.missing_argument().is_none() {
            return out.open(Capture { action, old, refused: None });
        }
        out.open(Prompt::new(self.label(), String::new(), move |argument, _, out| {
            let spelt = format!("{}:{argument}", action.name());
            match spelt.parse() {
                Ok(action) => out.open(Capture { action, old, refused: None }),
                Err(error) => out.warn(error.to_string()),
            }
        }));
    }

    pub fn remove(&self, view: &View, out: &mut Commands) {
        change_keys(view, out, |keys| {
            if let Some(chord) = &self.chord {
                keys.unbind(chord);
            }
        });
    }

    /// Gives the action its default chords and no others.
    pub fn reset(&self, view: &View, out: &mut Commands) {
        let of_action = |keys: &Bindings| -> Vec<(Chord, Action)> {
            let bound = keys.iter().filter(|(_, bound)| bound.name() == self.action.name());
            bound.map(|(&chord, bound)| (chord, bound.clone())).collect()
        };
        // The user's other `send:` keys have nothing to do with this one.
        let has_defaults = !of_action(&Bindings::default()).is_empty();
        change_keys(view, out, |keys| {
            for (chord, action) in of_action(keys) {
                if has_defaults || action == self.action {
                    keys.unbind(&chord);
                }
            }
            for (chord, action) in of_action(&Bindings::default()) {
                keys.bind(chord, action);
            }
        });
    }
}

pub fn reset_all(view: &View, out: &mut Commands) {
    let details = vec![tr!("Your own keys will be lost").to_owned()];
    let reset = |view: &View, out: &mut Commands| {
        change_keys(view, out, |keys| *keys = Bindings::default())
    };
    Confirm::new(tr!("Return to the default keys?"), details, tr!("Reset"), reset).open(view, out);
}

/// Saves each chord whose meaning changes.
fn change_keys(view: &View, out: &mut Commands, change: impl FnOnce(&mut Bindings)) {
    let old = &view.settings().keys;
    let mut keys = view.settings().keys.clone();
    change(&mut keys);
    let removed = old.iter().filter(|(chord, _)| keys.get(chord).is_none());
    let bound = keys.iter().filter(|&(chord, action)| old.get(chord) != Some(action));
    let save = removed.chain(bound).map(|(chord, _)| format!("keys.{chord}")).collect();
    let settings = Box::new(Settings { keys, ..view.settings().clone() });
    out.settings(SettingsCommand::Apply(settings, save));
}

struct Capture {
    action: Action,
    old: Option<Chord>,
    refused: Option<Chord>,
}

/// Binding one of these would leave no way to type it.
fn is_for_typing(Chord { ctrl, alt, shift, logo, key }: Chord) -> bool {
    let types = match key {
        Key::Char(_) => true,
        Key::Named(keysym) => {
            !shift && matches!(keysym, Keysym::Return | Keysym::Tab | Keysym::BackSpace)
        }
    };
    types && !(ctrl || alt || logo)
}

impl Widget for Capture {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let Some(chord) = chords(key).next().filter(|_| key.state == KeyState::Pressed) else {
            return Flow::Stay;
        };
        if key.keysym == Keysym::Escape {
            return Flow::Close;
        }
        if is_for_typing(chord) {
            self.refused = Some(chord);
            return Flow::Stay;
        }
        let action = self.action.clone();
        let old = self.old;
        let bind = move |view: &View, out: &mut Commands| {
            change_keys(view, out, |keys| {
                if let Some(old) = &old {
                    keys.unbind(old);
                }
                keys.bind(chord, action);
            });
        };
        match view.settings().keys.get(&chord).filter(|&other| *other != self.action) {
            Some(other) => {
                let details = vec![tr!("It is the key of {other}", other)];
                Confirm::new(tr!("{chord} is in use", chord), details, tr!("Replace"), bind)
                    .open(view, out);
            }
            None => bind(view, out),
        }
        Flow::Close
    }

    fn pointer(&mut self, event: &PointerEvent, _: &View, _: &mut Commands) -> Flow {
        if matches!(event.kind, PointerKind::Pressed(_)) { Flow::Close } else { Flow::Stay }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let mut layer =
            theme.panel(theme.centered(Size::new(theme.width_of(CELLS), 3 * theme.row_height())));
        let advice = match self.refused {
            Some(chord) => (tr!("{chord} needs Ctrl, Alt or Super", chord), theme.warning),
            None => (tr!("Esc cancels").to_owned(), theme.muted),
        };
        let mut row = Rect { height: theme.row_height(), ..theme.inside(layer.bounds) };
        for (text, color) in [
            (tr!("Press the keys for").to_owned(), theme.text),
            (self.action.to_string(), theme.accent),
            advice,
        ] {
            theme.label(&mut layer, row, &text, color);
            row.y += row.height;
        }
        frame.add(layer);
    }

    fn hides_those_below(&self) -> bool {
        true
    }
}
