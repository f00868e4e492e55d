//! The user's own rows of buttons, above and below the panes.

use rushlight_backends::{Button, PointerEvent, PointerKind, PointerShape, Rect};
use rushlight_base::language::translate;
use rushlight_base::tr_noop;
use rushlight_config::look::{Part, PartState};
use rushlight_config::{Action, Settings};

use crate::render::AnnotationKind;
use crate::ui::frame::{Frame, Role};
use crate::ui::layout::{DOCKS, Dock};
use crate::ui::overlays::user_menu::UserMenu;
use crate::ui::paint::{filled, inset, split_left};
use crate::ui::pictures::skin::{icon, plate};
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, Flow, Message, Widget};

const NO_MENU: &str = tr_noop!("The button bar needs a menu that is not in [menus]");

fn missing_menu(settings: &Settings) -> Option<&str> {
    let mut names = DOCKS.into_iter().map(|dock| dock.menu(settings));
    names.find(|&name| !name.is_empty() && !settings.menus.contains_key(name))
}

#[derive(Default)]
pub struct ButtonBars {
    pressed: Option<Rect>,
}

impl ButtonBars {
    fn draw(&self, dock: Dock, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let area = view.layout().button_bar_area(dock);
        if area.is_empty() {
            return;
        }
        let mut layer = filled(area, theme.surface);
        layer.shapes.extend(plate(view, Part::ButtonBar, PartState::Normal, area, frame));
        let skin = view.skin(Part::ButtonBar, PartState::Normal);
        let behind = skin.and_then(|it| it.color).unwrap_or(theme.surface);
        let usual = view.skin_text(Part::ButtonBar, PartState::Normal).unwrap_or(theme.text);
        let pointed = view.pointer().position.and_then(|at| view.layout().bar_button_at(at));
        let hovered = view.overlay_anchor().or(pointed.map(|(rect, _)| rect));
        let is_pressed = view.overlay_anchor().is_some() || self.pressed.is_some();

        for (rect, entry) in view.layout().bar_buttons(dock) {
            layer.annotate(rect, AnnotationKind::Button, false);
            let mut color = usual;
            if hovered == Some(rect) {
                let state = if is_pressed { PartState::Pressed } else { PartState::Hover };
                match plate(view, Part::Button, state, rect, frame) {
                    Some(plate) => layer.shapes.push(plate),
                    None => layer.fill(rect, theme.radius() / 2, behind.mix(usual, 0.12)),
                }
                color = view.skin_text(Part::Button, state).unwrap_or(usual);
            }
            let mut face = inset(rect, theme.cell.width / 2 + theme.px(2), 0);
            if !entry.icon.is_empty() {
                let (square, rest) = split_left(face, face.height);
                layer.shapes.extend(icon(view, &entry.icon, square, frame));
                face = rest;
            }
            theme.write(&mut layer, face, &entry.label, color, behind, false);
        }
        frame.add(layer);
    }
}

impl Widget for ButtonBars {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for dock in DOCKS {
            let bar = view.layout().button_bar_area(dock);
            for (Rect { x, width, .. }, _) in view.layout().bar_buttons(dock) {
                frame.region(Rect { x, width, ..bar }, Role::Handle, PointerShape::Arrow);
            }
            if frame.is_drawn() {
                self.draw(dock, view, frame);
            }
        }
    }

    /// A menu drops down at the press. Anything else waits for the release, and so can be called off.
    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        match (event.kind, view.layout().bar_button_at((event.x, event.y))) {
            (PointerKind::Pressed(Button::Left), Some((rect, Action::OpenMenu(name)))) => {
                UserMenu::open(name, Some(rect), view, out)
            }
            (PointerKind::Pressed(Button::Left), Some((rect, _))) => self.pressed = Some(rect),
            (PointerKind::Released(Button::Left), button) => {
                if let Some(pressed) = self.pressed.take()
                    && let Some((rect, action)) = button
                    && rect == pressed
                {
                    out.perform(action.clone());
                }
            }
            _ => {}
        }
        if self.pressed.is_some() { Flow::Grab } else { Flow::Stay }
    }

    fn let_go(&mut self, _: &View, _: &mut Commands) {
        self.pressed = None;
    }

    fn hear(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        let Message::Configured(old) = message else { return };
        // A misspelt name would otherwise only leave the bar out.
        match missing_menu(view.settings()) {
            missing if missing == old.and_then(missing_menu) => {}
            Some(name) => out.warn(format!("{}: {name}", translate(NO_MENU))),
            None => out.push(Command::Withdraw(translate(NO_MENU))),
        }
    }
}
