//! Closing panes and the window, which asks first if that would end somebody's work.

use rushlight_base::tr;
use rushlight_config::Action;

use crate::session::{Pane, PaneId};
use crate::ui::dialogs::Confirm;
use crate::ui::effect::Effect;
use crate::ui::view::View;
use crate::ui::widget::Commands;

pub fn close_panes(ids: Vec<PaneId>, view: &View, out: &mut Commands) {
    confirm_ending(&ids.clone(), view, out, |_, out| {
        out.session(|session| {
            for id in ids {
                let code = session.pane(id).and_then(Pane::ended);
                session.close_pane(id, code.unwrap_or(0));
            }
        });
    });
}

/// `outcome` is an exit code, or a message for standard error.
pub fn quit_effect(outcome: &str) -> Effect {
    match outcome.trim().parse::<i64>() {
        Ok(code) => Effect::Quit { code: code as u8 },
        Err(_) if outcome.trim().is_empty() => Effect::Quit { code: 0 },
        Err(_) => Effect::QuitSaying(outcome.replace(char::is_control, " ")),
    }
}

pub fn confirm_quit(quit: Effect, view: &View, out: &mut Commands) {
    let all: Vec<PaneId> = view.session().panes().map(Pane::id).collect();
    confirm_ending(&all, view, out, |_, out| out.effect(quit));
}

/// At a login prompt there is no question, as on the kernel's console.
pub fn confirm_reboot(view: &View, out: &mut Commands) {
    if view.session().confinement().is_on() {
        return out.effect(Effect::Reboot);
    }
    let details = vec![tr!("Every program will be ended").into()];
    let reboot = |_: &View, out: &mut Commands| out.effect(Effect::Reboot);
    Confirm::new(tr!("Restart the computer?"), details, tr!("Restart"), reboot).open(view, out);
}

fn confirm_ending(
    ids: &[PaneId],
    view: &View,
    out: &mut Commands,
    end: impl FnOnce(&View, &mut Commands) + 'static,
) {
    if !view.settings().shell.confirm_close {
        return end(view, out);
    }
    let panes = ids.iter().filter_map(|&id| view.session().pane(id));
    // A multiplexer's client only detaches.
    let running = panes.filter(|pane| pane.remote_tabs().is_empty());
    let work: Vec<String> = running.filter_map(Pane::processes).flat_map(|it| it.work()).collect();
    let title = match work.len() {
        0 => return end(view, out),
        1 => tr!("A job is still running"),
        _ => tr!("Jobs are still running"),
    };
    let mut question = Confirm::new(title, work, tr!("Close"), end);
    if view.session().name().is_some() && ids.len() == view.session().panes().len() {
        question.offer(tr!("Detach"), Action::Detach, Effect::Detach, view);
    }
    question.open(view, out);
}
