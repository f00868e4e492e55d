//! The user's own rows of buttons, above and below the panes.

use rushlight_backends::Rect;
use rushlight_config::look::{Part, PartState};
use rushlight_config::{Action, MenuEntry, Settings};

use super::Workspace;
use super::overlay::UserMenu;
use super::theme::{Theme, inset};
use crate::render::{Layer, text_width};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dock {
    Top,
    Bottom,
}

pub(super) const DOCKS: [Dock; 2] = [Dock::Top, Dock::Bottom];

const NO_MENU: &str = "For the button bar, there is no menu";

fn missing_menu(settings: &Settings) -> Option<&str> {
    let mut names = DOCKS.into_iter().map(|dock| dock.menu(settings));
    names.find(|&name| !name.is_empty() && !settings.menus.contains_key(name))
}

impl Dock {
    fn menu(self, settings: &Settings) -> &str {
        if self == Self::Top { &settings.button_bar.top } else { &settings.button_bar.bottom }
    }

    fn entries(self, settings: &Settings) -> Option<&[MenuEntry]> {
        let entries = settings.menus.get(self.menu(settings));
        entries.filter(|_| settings.button_bar.show).map(Vec::as_slice)
    }

    pub(super) fn height(self, settings: &Settings, theme: &Theme) -> u32 {
        self.entries(settings).map_or(0, |_| theme.row_height() + theme.px(3))
    }
}

impl Workspace {
    /// A misspelt name would otherwise only leave the bar out. `old` is `None` at the start.
    pub(super) fn check_button_bars(&mut self, old: Option<&Settings>) {
        match missing_menu(&self.settings) {
            missing if missing == old.and_then(missing_menu) => {}
            Some(name) => self.warn(format!("{NO_MENU} “{name}” in [menus]")),
            None => self.withdraw_notice(NO_MENU),
        }
    }

    pub(super) fn button_bar_area(&self, dock: Dock) -> Rect {
        let window = self.theme.window;
        let height = dock.height(&self.settings, &self.theme).min(window.height / 3);
        Rect::new(
            0,
            if dock == Dock::Top { 0 } else { window.height - height },
            window.width,
            height,
        )
    }

    pub(super) fn between_button_bars(&self) -> Rect {
        let [top, bottom] = DOCKS.map(|dock| self.button_bar_area(dock));
        Rect { y: top.bottom(), height: bottom.y - top.bottom(), ..top }
    }

    /// Those that fit. The buttons at the right keep their order, and are the last to give way.
    fn buttons(&self, dock: Dock) -> Vec<(Rect, &MenuEntry)> {
        let theme = &self.theme;
        let entries = dock.entries(&self.settings).unwrap_or_default();
        let mut room = inset(self.button_bar_area(dock), theme.px(2), theme.px(2));
        let right = entries.iter().rev().filter(|it| it.right);
        let left = entries.iter().filter(|it| !it.right);
        let place = |entry: &MenuEntry| {
            let icon = if entry.icon.is_empty() { 0 } else { room.height };
            let width = theme.width_of(text_width(&entry.label) + 1) + icon + theme.px(4);
            room.width = room.width.checked_sub(width)?;
            room.x += if entry.right { 0 } else { width };
            Some(Rect { x: if entry.right { room.right() } else { room.x - width }, width, ..room })
        };
        let ordered: Vec<_> = right.chain(left).collect();
        ordered.iter().copied().map_while(place).zip(ordered.iter().copied()).collect()
    }

    pub(super) fn button_under_pointer(&self) -> Option<(Rect, &Action)> {
        let (x, y) = self.pointer.position?;
        let dock = DOCKS.into_iter().find(|&dock| self.button_bar_area(dock).has_point(x, y))?;
        let (rect, entry) =
            self.buttons(dock).into_iter().find(|(rect, _)| rect.has_point(x, rect.y.into()))?;
        Some((rect, entry.action.as_ref()?))
    }

    /// A menu drops down at the press. Anything else waits for the release, and so can be called off.
    pub(super) fn press_bar_button(&mut self) -> bool {
        match self.button_under_pointer() {
            Some((rect, Action::OpenMenu(name))) => UserMenu::open(&name.clone(), Some(rect), self),
            Some((rect, _)) => self.pointer.grab = Some(super::pointer::Grab::BarButton(rect)),
            None => return false,
        }
        true
    }

    pub(super) fn release_bar_button(&mut self, pressed: Rect) {
        if let Some((_, action)) = self.button_under_pointer().filter(|&(rect, _)| rect == pressed)
        {
            self.perform_or_explain(&action.clone());
        }
    }

    pub(super) fn button_bar_layer(&self, dock: Dock) -> Option<Layer> {
        let theme = &self.theme;
        let area = Some(self.button_bar_area(dock)).filter(|it| !it.is_empty())?;
        let mut layer = Layer::new(area);
        layer.fill(area, 0, theme.surface);
        layer.shapes.extend(self.plate(Part::ButtonBar, PartState::Normal, area));
        let behind = self
            .skin(Part::ButtonBar, PartState::Normal)
            .and_then(|it| it.color)
            .unwrap_or(theme.surface);
        let usual = self.skin_text(Part::ButtonBar, PartState::Normal).unwrap_or(theme.text);
        let open = self.overlays.last().and_then(|overlay| overlay.anchor());
        let hovered = open.or_else(|| self.button_under_pointer().map(|(rect, _)| rect));
        let is_pressed = open.is_some() || self.pointer.grab.is_some();
        for (rect, entry) in self.buttons(dock) {
            let mut color = usual;
            if hovered == Some(rect) {
                let state = if is_pressed { PartState::Pressed } else { PartState::Hover };
                match self.plate(Part::Button, state, rect) {
                    Some(plate) => layer.shapes.push(plate),
                    None => layer.fill(rect, theme.radius() / 2, behind.mix(usual, 0.12)),
                }
                color = self.skin_text(Part::Button, state).unwrap_or(usual);
            }
            let mut face = inset(rect, theme.cell.width / 2 + theme.px(2), 0);
            if !entry.icon.is_empty() {
                let width = face.height.min(face.width);
                layer.shapes.extend(self.icon(&entry.icon, Rect { width, ..face }));
                face = Rect { x: face.x + width, width: face.width - width, ..face };
            }
            layer.shapes.push(theme.label_with(face, &entry.label, color, behind, false));
        }
        Some(layer)
    }
}
