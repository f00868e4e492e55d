//! A keyboard on the screen, for devices that have no other. The rest of the window makes room.

mod layout;

use std::time::{Duration, Instant};

use rushlight_backends::{
    Button, KeyEvent, KeyState, Keysym, Modifiers, PointerEvent, PointerKind, Rect, TouchEvent,
    TouchKind,
};
use rushlight_config::ScreenKeyboard as When;

use self::layout::{Key, ROWS};
use super::theme::inset;
use super::{Confinement, Workspace};
use crate::render::{Layer, text_width};

/// In pixels at scale 1.
const KEY_HEIGHT: u32 = 52;
const MAX_WIDTH: u32 = 960;

#[derive(Default)]
pub(super) struct ScreenKeyboard {
    /// What the user last asked for, which overrides the setting.
    wanted: Option<bool>,
    is_only_keyboard: bool,
    /// Empty while it is hidden.
    area: Rect,
    symbols: bool,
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
    pub(super) fn deadline(&self) -> Option<Instant> {
        Some(self.held.as_ref()?.repeat.as_ref()?.1)
    }

    fn label(&self, key: Key) -> String {
        match key {
            Key::Character(_, shifted) if self.latched.contains(Modifiers::SHIFT) => shifted.into(),
            Key::Character(plain, _) => plain.into(),
            Key::Named(label, _) | Key::Modifier(label, _) => label.into(),
            Key::OtherPage => if self.symbols { "abc" } else { "123" }.into(),
            Key::Hide => "▾".into(),
        }
    }

    /// Uses up the latched modifiers.
    fn event(&mut self, unshifted: Keysym, shifted: Keysym) -> KeyEvent {
        let modifiers = std::mem::take(&mut self.latched);
        let keysym = if modifiers.contains(Modifiers::SHIFT) { shifted } else { unshifted };
        KeyEvent {
            state: KeyState::Pressed,
            keysym,
            unshifted,
            base_layout: None,
            text: keysym.key_char().into_iter().filter(|typed| !typed.is_control()).collect(),
            modifiers,
            consumed: if keysym == unshifted { Modifiers::empty() } else { Modifiers::SHIFT },
        }
    }
}

impl Workspace {
    /// Takes its place from the bottom of a theme that has the whole surface.
    pub(super) fn make_room_for_screen_keyboard(&mut self) {
        let when = self.settings.keyboard.on_screen;
        let shown = self.screen_keyboard.wanted.unwrap_or(when == When::Always)
            && self.confinement != Confinement::Kiosk { read_only: true };
        let whole = self.theme.window;
        let key = self.theme.px(KEY_HEIGHT);
        let height = if shown { (ROWS * key).min(whole.height / 2) } else { 0 };
        self.theme.window.height -= height;
        self.screen_keyboard.area = Rect::new(0, whole.height - height, whole.width, height);
        self.screen_keyboard.held.take_if(|_| !shown);
    }

    fn show_screen_keyboard(&mut self, wanted: Option<bool>) {
        if std::mem::replace(&mut self.screen_keyboard.wanted, wanted) != wanted {
            self.set_geometry(self.geometry);
        }
    }

    pub(super) fn reset_screen_keyboard(&mut self) {
        self.screen_keyboard.symbols = false;
        self.screen_keyboard.latched = Modifiers::empty();
        self.show_screen_keyboard(None);
    }

    pub(super) fn toggle_screen_keyboard(&mut self) {
        self.show_screen_keyboard(Some(self.screen_keyboard.area.is_empty()));
    }

    /// After a tap on text.
    pub(super) fn offer_screen_keyboard(&mut self) {
        let when = self.settings.keyboard.on_screen;
        if when == When::Always || (when == When::Auto && self.screen_keyboard.is_only_keyboard) {
            self.show_screen_keyboard(Some(true));
        }
    }

    pub(super) fn real_keyboard_changed(&mut self, present: bool) {
        self.screen_keyboard.is_only_keyboard = !present;
        if present {
            self.show_screen_keyboard(None);
        }
    }

    /// Returns whether the event was the keyboard's.
    pub(super) fn touch_for_screen_keyboard(&mut self, event: &TouchEvent) -> bool {
        match event.kind {
            TouchKind::Down => self.press_screen_key(Some(event.id), event.x, event.y),
            TouchKind::Moved => false,
            TouchKind::Up | TouchKind::Cancelled => self.release_screen_key(Some(event.id)),
        }
    }

    /// Likewise.
    pub(super) fn pointer_for_screen_keyboard(&mut self, event: &PointerEvent) -> bool {
        match event.kind {
            PointerKind::Pressed(Button::Left) => self.press_screen_key(None, event.x, event.y),
            PointerKind::Released(Button::Left) => self.release_screen_key(None),
            // No release will come.
            PointerKind::Left => {
                self.release_screen_key(None);
                false
            }
            _ => false,
        }
    }

    fn screen_keys(&self) -> Vec<(Key, Rect)> {
        let ScreenKeyboard { area, symbols, .. } = self.screen_keyboard;
        let side = area.width.saturating_sub(self.theme.px(MAX_WIDTH)) / 2;
        layout::keys(inset(area, side, 0), symbols)
    }

    fn press_screen_key(&mut self, finger: Option<u32>, x: f64, y: f64) -> bool {
        if !self.screen_keyboard.area.has_point(x, y) {
            return false;
        }
        let found = self.screen_keys().into_iter().find(|(_, place)| place.has_point(x, y));
        let Some((key, _)) = found else { return true };
        let keyboard = &mut self.screen_keyboard;
        let mut typed = None;
        match key {
            Key::Character(plain, shifted) => {
                typed = Some(keyboard.event(Keysym::from_char(plain), Keysym::from_char(shifted)))
            }
            Key::Named(_, Keysym::Tab) => {
                typed = Some(keyboard.event(Keysym::Tab, Keysym::ISO_Left_Tab))
            }
            Key::Named(_, keysym) => typed = Some(keyboard.event(keysym, keysym)),
            Key::Modifier(_, modifier) => keyboard.latched.toggle(modifier),
            Key::OtherPage => keyboard.symbols ^= true,
            Key::Hide => self.show_screen_keyboard(Some(false)),
        }
        let settings = &self.settings.keyboard;
        let repeats = |event: &KeyEvent| {
            settings.repeat_rate > 0
                && (event.keysym == Keysym::BackSpace || event.keysym.is_cursor_key())
        };
        let delay = Duration::from_millis(settings.repeat_delay.into());
        let repeat = typed.clone().filter(repeats).map(|event| (event, self.now + delay));
        self.screen_keyboard.held = Some(Held { key, finger, repeat });
        if let Some(event) = typed {
            self.type_screen_key(event);
        }
        self.redraw_soon();
        true
    }

    fn release_screen_key(&mut self, finger: Option<u32>) -> bool {
        let released = self.screen_keyboard.held.take_if(|held| held.finger == finger);
        released.inspect(|_| self.redraw_soon()).is_some()
    }

    fn type_screen_key(&mut self, event: KeyEvent) {
        self.key(&event);
        self.key(&KeyEvent { state: KeyState::Released, ..event });
    }

    pub(super) fn repeat_screen_key(&mut self) {
        let repeat = self.screen_keyboard.held.as_mut().and_then(|held| held.repeat.as_mut());
        if let Some((event, due)) = repeat.filter(|(_, due)| *due <= self.now) {
            *due = self.now + Duration::from_secs(1) / self.settings.keyboard.repeat_rate.max(1);
            let event = event.clone();
            self.type_screen_key(event);
        }
    }

    pub(super) fn screen_keyboard_layer(&self) -> Option<Layer> {
        let keyboard = &self.screen_keyboard;
        let theme = &self.theme;
        let mut layer = Layer::new(Some(keyboard.area).filter(|area| !area.is_empty())?);
        layer.fill(keyboard.area, 0, theme.background);
        layer.fill(Rect { height: theme.px(1), ..keyboard.area }, 0, theme.border);
        for (key, place) in self.screen_keys() {
            let is_held = keyboard.held.as_ref().is_some_and(|held| held.key == key);
            let (face, ink) = match key {
                Key::Modifier(_, it) if keyboard.latched.contains(it) => {
                    (theme.accent, theme.on_accent)
                }
                _ if is_held => (theme.accent, theme.on_accent),
                Key::Character(..) => (theme.raised, theme.text),
                _ => (theme.surface, theme.text),
            };
            layer.fill(inset(place, theme.px(2), theme.px(2)), theme.radius(), face);
            let label = keyboard.label(key);
            let spare = place.width.saturating_sub(theme.width_of(text_width(&label)));
            layer.shapes.push(theme.label_with(
                inset(place, spare / 2, 0),
                &label,
                ink,
                face,
                false,
            ));
        }
        Some(layer)
    }
}
