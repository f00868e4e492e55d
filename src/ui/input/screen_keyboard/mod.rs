//! A keyboard on the screen, for devices that have no other. The rest of the window makes room.

mod layout;

use std::time::{Duration, Instant};

use rushlight_backends::{
    Button, KeyEvent, KeyState, Keysym, LetterKeys, Modifiers, PointerEvent, PointerKind, Rect,
    TouchEvent, TouchKind,
};
use rushlight_config::{KeyboardPage, ScreenKeyboard as When};

use self::layout::{Key, Page, ROWS};
use crate::render::Layer;
use crate::ui::paint::{Theme, filled, inset};
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands};

/// In pixels at scale 1.
const KEY_HEIGHT: u32 = 52;
const MAX_WIDTH: u32 = 960;

#[derive(Default)]
pub struct ScreenKeyboard {
    /// What the user last asked for, which overrides the setting.
    wanted: Option<bool>,
    is_only_keyboard: bool,
    /// Empty while it is hidden.
    area: Rect,
    /// The one that the user has turned to.
    page: Option<Page>,
    first_page: Option<KeyboardPage>,
    letters: LetterKeys,
    /// For the next key only.
    latched: Modifiers,
    held: Option<Held>,
}

struct Held {
    key: Key,
    /// `None` is the pointer.
    finger: Option<u32>,
    repeat: Option<(KeyEvent, Instant)>,
}

impl ScreenKeyboard {
    pub fn deadline(&self) -> Option<Instant> {
        Some(self.held.as_ref()?.repeat.as_ref()?.1)
    }

    pub fn set_letters(&mut self, letters: LetterKeys) {
        self.letters = letters;
    }

    fn has_local_latin(&self) -> bool {
        ('a'..='z').all(|letter| self.letters.iter().flatten().any(|&(plain, _)| plain == letter))
    }

    /// In the order in which the user turns through them.
    fn pages(&self) -> Vec<Page> {
        let mut pages = match self.first_page.unwrap_or(KeyboardPage::Letters) {
            KeyboardPage::Pin => return vec![Page::Pin],
            KeyboardPage::Numbers => vec![Page::Numbers],
            KeyboardPage::Letters => Vec::new(),
        };
        if self.letters.iter().all(|row| !row.is_empty()) {
            pages.push(Page::Local);
        }
        if !self.has_local_latin() {
            pages.push(Page::Latin);
        }
        pages.push(Page::Symbols);
        pages
    }

    fn page(&self) -> Page {
        let pages = self.pages();
        self.page.filter(|page| pages.contains(page)).unwrap_or(pages[0])
    }

    fn next_page(&self) -> Page {
        let pages = self.pages();
        let place = pages.iter().position(|&page| page == self.page()).unwrap_or(0);
        pages[(place + 1) % pages.len()]
    }

    fn label(&self, key: Key) -> String {
        match key {
            Key::Character(_, shifted) if self.latched.contains(Modifiers::SHIFT) => shifted.into(),
            Key::Character(plain, _) => plain.into(),
            Key::Named(label, _) | Key::Modifier(label, _) => label.into(),
            Key::OtherPage => match self.next_page() {
                Page::Symbols => "123".into(),
                Page::Numbers | Page::Pin => "0-9".into(),
                Page::Local if !self.has_local_latin() => {
                    self.letters[1].iter().take(3).map(|&(plain, _)| plain).collect()
                }
                Page::Local | Page::Latin => "abc".into(),
            },
            Key::Hide => "▾".into(),
        }
    }

    /// Uses up the latched modifiers.
    fn event(&mut self, unshifted: Keysym, shifted: Keysym) -> KeyEvent {
        let modifiers = std::mem::take(&mut self.latched);
        let keysym = if modifiers.contains(Modifiers::SHIFT) { shifted } else { unshifted };
        KeyEvent {
            state: KeyState::Pressed,
            code: 0,
            keysym,
            unshifted,
            base_layout: None,
            text: keysym.key_char().into_iter().filter(|typed| !typed.is_control()).collect(),
            modifiers,
            consumed: if keysym == unshifted { Modifiers::empty() } else { Modifiers::SHIFT },
        }
    }

    /// Takes its place from the bottom of the surface, and returns its height.
    pub fn take_room(&mut self, view: &View) -> u32 {
        let is_shown = self.wanted.unwrap_or(view.settings().keyboard.on_screen == When::Always)
            && !view.session().confinement().is_read_only();
        self.first_page = Some(view.settings().keyboard.on_screen_page);
        let whole = view.geometry().surface.size;
        let height =
            if is_shown { (ROWS * view.theme().px(KEY_HEIGHT)).min(whole.height / 2) } else { 0 };
        self.area = Rect::new(0, whole.height - height, whole.width, height);
        if !is_shown {
            self.held = None;
        }
        height
    }

    fn show(&mut self, wanted: Option<bool>, out: &mut Commands) {
        if std::mem::replace(&mut self.wanted, wanted) != wanted {
            out.push(Command::Rearrange);
        }
    }

    pub fn reset(&mut self, out: &mut Commands) {
        self.page = None;
        self.latched = Modifiers::empty();
        self.show(None, out);
    }

    pub fn toggle(&mut self, out: &mut Commands) {
        self.show(Some(self.area.is_empty()), out);
    }

    /// Comes up after a tap on text, if the settings allow.
    pub fn offer(&mut self, view: &View, out: &mut Commands) {
        let when = view.settings().keyboard.on_screen;
        if when == When::Always || (when == When::Auto && self.is_only_keyboard) {
            self.show(Some(true), out);
        }
    }

    pub fn follow_real_keyboard(&mut self, is_present: bool, out: &mut Commands) {
        self.is_only_keyboard = !is_present;
        if is_present {
            self.show(None, out);
        }
    }

    /// Returns whether the event was the keyboard's.
    pub fn touch(&mut self, event: &TouchEvent, view: &View, out: &mut Commands) -> bool {
        match event.kind {
            TouchKind::Down => self.press(Some(event.id), (event.x, event.y), view, out),
            TouchKind::Moved => false,
            TouchKind::Up | TouchKind::Cancelled => self.release(Some(event.id), out),
        }
    }

    /// Returns whether the event was the keyboard's.
    pub fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> bool {
        match event.kind {
            PointerKind::Pressed(Button::Left) => self.press(None, (event.x, event.y), view, out),
            PointerKind::Released(Button::Left) => self.release(None, out),
            // No release will come.
            PointerKind::Left => {
                self.release(None, out);
                false
            }
            _ => false,
        }
    }

    fn keys(&self, theme: &Theme) -> Vec<(Key, Rect)> {
        let side = self.area.width.saturating_sub(theme.px(MAX_WIDTH)) / 2;
        layout::keys(inset(self.area, side, 0), self.page(), &self.letters)
    }

    fn press(
        &mut self,
        finger: Option<u32>,
        (x, y): (f64, f64),
        view: &View,
        out: &mut Commands,
    ) -> bool {
        if !self.area.has_point(x, y) {
            return false;
        }
        let found = self.keys(view.theme()).into_iter().find(|(_, place)| place.has_point(x, y));
        let Some((key, _)) = found else { return true };
        let mut typed = None;
        match key {
            Key::Character(plain, shifted) => {
                typed = Some(self.event(Keysym::from_char(plain), Keysym::from_char(shifted)))
            }
            Key::Named(_, Keysym::Tab) => {
                typed = Some(self.event(Keysym::Tab, Keysym::ISO_Left_Tab))
            }
            Key::Named(_, keysym) => typed = Some(self.event(keysym, keysym)),
            Key::Modifier(_, modifier) => self.latched.toggle(modifier),
            Key::OtherPage => self.page = Some(self.next_page()),
            Key::Hide => self.show(Some(false), out),
        }
        let settings = &view.settings().keyboard;
        let repeats = |event: &KeyEvent| {
            settings.repeat_rate > 0
                && (event.keysym == Keysym::BackSpace || event.keysym.is_cursor_key())
        };
        let delay = Duration::from_millis(settings.repeat_delay.into());
        let repeat = typed.clone().filter(repeats).map(|event| (event, view.now() + delay));
        self.held = Some(Held { key, finger, repeat });
        if let Some(event) = typed {
            out.push(Command::Type(event));
        }
        out.redraw();
        true
    }

    fn release(&mut self, finger: Option<u32>, out: &mut Commands) -> bool {
        let was_held = self.held.take_if(|held| held.finger == finger).is_some();
        if was_held {
            out.redraw();
        }
        was_held
    }

    pub fn repeat(&mut self, view: &View, out: &mut Commands) {
        if let Some(Held { repeat: Some((event, due)), .. }) = &mut self.held
            && *due <= view.now()
        {
            *due =
                view.now() + Duration::from_secs(1) / view.settings().keyboard.repeat_rate.max(1);
            out.push(Command::Type(event.clone()));
        }
    }

    pub fn layer(&self, theme: &Theme) -> Option<Layer> {
        if self.area.is_empty() {
            return None;
        }
        let mut layer = filled(self.area, theme.background);
        layer.fill(Rect { height: theme.px(1), ..self.area }, 0, theme.border);
        for (key, place) in self.keys(theme) {
            let is_held = self.held.as_ref().is_some_and(|held| held.key == key);
            let (face, ink) = match key {
                Key::Modifier(_, it) if self.latched.contains(it) => {
                    (theme.accent, theme.on_accent)
                }
                _ if is_held => (theme.accent, theme.on_accent),
                Key::Character(..) => (theme.raised, theme.text),
                _ => (theme.surface, theme.text),
            };
            layer.fill(inset(place, theme.px(2), theme.px(2)), theme.radius(), face);
            let mut label = self.label(key);
            if theme.measure(&label) + theme.px(4) > place.width {
                label = short_form(&label);
            }
            theme.write(&mut layer, theme.around_text(place, &label), &label, ink, face, false);
        }
        Some(layer)
    }
}

/// For a key that is too narrow for its name.
fn short_form(label: &str) -> String {
    match label {
        "Esc" => "⎋".into(),
        "Tab" => "⇥".into(),
        "Enter" => "⏎".into(),
        "Ctrl" => "^".into(),
        "Alt" => "⌥".into(),
        _ => label.chars().take(1).collect(),
    }
}
