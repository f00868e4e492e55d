//! The frames and badges that say which pane gets the keys, and which has ended.

use rushlight_backends::{KeyEvent, KeyState, Keysym, Rect};
use rushlight_base::tr;
use rushlight_config::{Action, Rgb};

use crate::render::{AnnotationKind, Layer};
use crate::session::{OnExit, Pane};
use crate::ui::frame::Frame;
use crate::ui::paint::{filled, inset};
use crate::ui::view::{Group, View};
use crate::ui::widget::{Commands, Flow, Widget};

pub struct PaneFrames;

impl Widget for PaneFrames {
    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        if view.group() != Group::None {
            for pane in view.session().shown() {
                frame.extend(border(pane.area(), theme.px(2), theme.warning));
            }
        } else if view.settings().window.focus_frame
            && view.session().shown().count() > 1
            && let Some(pane) = view.session().focused()
        {
            let color = theme.accent.mix(theme.background, 0.45);
            frame.extend(border(pane.area(), theme.px(1), color));
        }
    }
}

/// Four layers rather than one, so that text changing inside does not have the frame redrawn.
fn border(area: Rect, width: u32, color: Rgb) -> [Layer; 4] {
    let width = width.min(area.width).min(area.height);
    [
        Rect { height: width, ..area },
        Rect { y: area.bottom() - width, height: width, ..area },
        Rect { width, ..inset(area, 0, width) },
        Rect { x: area.right() - width, width, ..inset(area, 0, width) },
    ]
    .map(|side| filled(side, color))
}

/// Labels in a corner of a pane, clear of the line that is being typed.
pub struct Badges;

/// The exit code of a pane that waits for the user to close it.
fn held_code(pane: &Pane, view: &View) -> Option<u8> {
    match view.session().on_exit() {
        OnExit::Close | OnExit::Hold => pane.ended(),
        OnExit::KeepScreen | OnExit::Restart => None,
    }
}

fn status(pane: &Pane, view: &View) -> Option<(String, Rgb)> {
    let theme = view.theme();
    if let Some(code) = held_code(pane, view) {
        let key = if view.settings().shell.any_key_closes { tr!("any key") } else { "Enter" };
        return Some((tr!("Ended with {code} · {key} closes", code, key), theme.muted));
    }
    let tab = view.session().tabs().active().filter(|tab| tab.focus() == pane.id())?;
    match view.group() {
        Group::All => Some((tr!("Typing in all tabs").into(), theme.warning)),
        Group::Visible => Some((tr!("Typing in all panes").into(), theme.warning)),
        Group::None if tab.is_zoomed() => Some((tr!("Zoomed").into(), theme.accent)),
        Group::None => None,
    }
}

impl Widget for Badges {
    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        for pane in view.session().shown() {
            let Some((text, color)) = status(pane, view) else { continue };
            let size = theme.badge_size(&text);
            let bounds =
                view.layout().bar_place(pane, size, true, Some(pane.terminal().cursor().line));
            let mut layer = theme.panel(bounds);
            layer.annotate(bounds, AnnotationKind::Notice, false);
            theme.label(&mut layer, inset(bounds, theme.padding(), 0), &text, color);
            frame.add(layer);
        }
    }

    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let closes = matches!(key.keysym, Keysym::Return | Keysym::Escape)
            || view.settings().shell.any_key_closes;
        let is_held = view.session().focused().is_some_and(|pane| held_code(pane, view).is_some());
        if !(is_held && closes && key.state == KeyState::Pressed) {
            return Flow::Pass;
        }
        out.perform(Action::ClosePane);
        Flow::Stay
    }
}
