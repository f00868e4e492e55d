//! Which keys the programs have seen go down, and whose echo is awaited.

use rushlight_backends::{KeyEvent, KeyState, Keysym, Modifiers, VtTarget};
use rushlight_config::Action;

use crate::session::{Confinement, JobKind, Pane, PaneId};
use crate::term::Modes;
use crate::ui::clicks::Wheel;
use crate::ui::encode::HELD;
use crate::ui::keys::chords;
use crate::ui::text::password::asks_for_password;
use crate::ui::view::View;

#[derive(Default)]
pub struct Keyboard {
    /// Keys whose press the programs saw. Only their releases and repeats are sent.
    held: Vec<Keysym>,
    /// The pane that had the focus when they were pressed.
    held_in: Option<PaneId>,
    awaiting_echo: Option<PaneId>,
    /// The wheel, while it is bound like a key.
    bound_wheel: Wheel,
}

impl Keyboard {
    pub fn forget_held_keys(&mut self) {
        self.held.clear();
    }

    /// Notes a release. Returns whether the programs saw this key's press.
    pub fn follow(&mut self, key: &KeyEvent, focused: Option<PaneId>) -> bool {
        // A Ctrl+D that has ended one shell must not repeat into the next.
        if std::mem::replace(&mut self.held_in, focused) != focused {
            self.held.clear();
        }
        let was_held = self.held.contains(&key.unshifted);
        if key.state == KeyState::Released {
            self.held.retain(|&held| held != key.unshifted);
        }
        was_held
    }

    pub fn hold(&mut self, key: &KeyEvent) {
        self.held.push(key.unshifted);
    }

    pub fn bound_wheel_steps(&mut self, notches: f64) -> i64 {
        self.bound_wheel.steps(1, notches, 1).abs()
    }

    pub fn expect_echo(&mut self, pane: Option<PaneId>) {
        self.awaiting_echo = pane;
    }

    /// Whether this is the pane's first output since a key was sent to it.
    pub fn take_echo(&mut self, pane: PaneId) -> bool {
        self.awaiting_echo.take_if(|awaited| *awaited == pane).is_some()
    }
}

/// Whether a held key does it again. One that closes, opens, toggles or says yes must not.
pub fn repeats(action: &Action) -> bool {
    use Action::*;
    match action {
        ScrollPageUp | ScrollPageDown | ScrollLineUp | ScrollLineDown | Scroll(_) => true,
        PreviousPrompt | NextPrompt | FontBigger | FontSmaller | Send(_) | Interpret(_) => true,
        NextTab | PreviousTab | MoveTabLeft | MoveTabRight | NextPane | PreviousPane => true,
        FocusUp | FocusDown | FocusLeft | FocusRight => true,
        ResizeUp | ResizeDown | ResizeLeft | ResizeRight => true,
        BrightnessUp | BrightnessDown | SeekBack | SeekForward | VolumeDown | VolumeUp => true,
        Several(steps) => steps.0.iter().all(repeats),
        _ => false,
    }
}

/// Whether a default chord gives way to the program. Editors and file managers need the keys that
/// are ours at a shell's prompt.
pub fn yields_to_program(key: &KeyEvent, view: &View) -> bool {
    let keys = &view.settings().keys;
    let bound = chords(key).find(|chord| keys.get(chord).is_some());
    let is_default = bound.is_some_and(|chord| !keys.chosen().contains(&chord));
    let is_for_screen =
        matches!(key.keysym, Keysym::XF86_MonBrightnessUp | Keysym::XF86_MonBrightnessDown);
    // A kiosk's visitor must always find the way back.
    let leads_home = view.bound_action(key) == Some(Action::Home);
    is_default
        && !is_for_screen
        && !leads_home
        && !key.modifiers.contains(Modifiers::CTRL | Modifiers::SHIFT)
        && !view.has_overlay()
        && view.session().focused().is_some_and(wants_all_keys)
}

/// The kernel's console switches VTs on Alt with a function key or an arrow. So do we, unless a
/// program needs the key.
pub fn vt_to_switch_to(key: &KeyEvent, view: &View) -> Option<VtTarget> {
    if !view.capabilities().exclusive
        || key.modifiers & HELD != Modifiers::ALT
        || matches!(view.session().confinement(), Confinement::Kiosk { .. })
    {
        return None;
    }
    let target = match key.keysym {
        _ if key.state != KeyState::Pressed => return None,
        // Among splits the arrows move the focus, and one press too many must not leave the VT.
        Keysym::Left | Keysym::Right if view.session().shown().count() > 1 => return None,
        Keysym::Left => VtTarget::Previous,
        Keysym::Right => VtTarget::Next,
        keysym if (Keysym::F1..=Keysym::F12).contains(&keysym) => {
            VtTarget::Number((keysym.raw() - Keysym::F1.raw() + 1) as u16)
        }
        _ => return None,
    };
    if view.session().focused().is_some_and(wants_all_keys) { None } else { Some(target) }
}

fn wants_all_keys(pane: &Pane) -> bool {
    // The windows of a multiplexer are our tabs, and need our keys.
    let Some(processes) = pane.processes().filter(|_| pane.remote_tabs().is_empty()) else {
        return false;
    };
    // fish asks for kitty's protocol at its prompt.
    let is_at_prompt =
        || processes.foreground().is_some_and(|job| processes.job_kind(job) == JobKind::Shell);
    pane.terminal().modes().contains(Modes::ALTERNATE_SCREEN)
        || (!pane.terminal().keyboard_flags().is_empty() && !is_at_prompt())
}

/// Without the kitty keyboard protocol, a program takes Ctrl+Shift+Z for Ctrl+Z, and a shell
/// types the tail of a sequence that it does not know.
pub fn would_be_misread(key: &KeyEvent, view: &View) -> bool {
    let tells_apart = |&id: &PaneId| {
        view.session().pane(id).is_some_and(|it| !it.terminal().keyboard_flags().is_empty())
    };
    key.modifiers.contains(Modifiers::CTRL | Modifiers::SHIFT)
        && !view.input_targets().iter().all(tells_apart)
}

/// Whether a program that gets what is typed may be asking for a password.
pub fn program_reads_secret(view: &View) -> bool {
    let asks = |pane: &Pane| {
        let mut row = Vec::new();
        pane.terminal().push_row_text(pane.terminal().cursor().line, &mut row);
        pane.processes().is_some_and(|it| it.reads_secret())
            || asks_for_password(&String::from_utf8_lossy(&row))
    };
    !view.has_overlay() && view.session().panes_among(view.input_targets()).any(asks)
}
