//! Opening the window that a command line asks for.

use rushlight_backends::Request;

use super::capture::check_screenshot_size;
use super::cli::Cli;
use super::failure::{Failure, report};
use super::keep::{Kept, orphan_notice};
use super::plan::Plan;
use super::recorder::Recorder;
use super::services::Services;
use super::toplevel::{Blueprint, Toplevel};
use crate::session::{Confinement, OnExit, Tree};
use crate::ui::KioskContent;

/// Whether it is to be an ordinary window, whose programs outlive it.
fn wants_keeper(blueprint: &Blueprint, services: &Services) -> bool {
    cfg!(feature = "headless")
        && blueprint.settings().session.keep
        && blueprint.confinement == Confinement::None
        && services.platform.capabilities().live
}

/// Opens a process's first window, which has no pane yet.
pub(super) fn open_first(
    blueprint: Blueprint,
    services: &mut Services,
) -> Result<Toplevel, Failure> {
    // It starts while we wait for the display.
    let kept =
        wants_keeper(&blueprint, services).then(|| Kept::start(None, &mut services.children));
    let mut toplevel = Toplevel::open(blueprint, services)?;
    match kept {
        Some(Ok(kept)) => toplevel.set_keeper(kept),
        Some(Err(cause)) => toplevel.go_on_alone(&cause),
        None => {}
    }
    Ok(toplevel)
}

/// Opens a later one. On a desktop it is drawn before its keeper starts, since a fork takes the
/// longer the more history the other windows hold.
pub(super) fn open_another(
    blueprint: Blueprint,
    services: &mut Services,
) -> Result<Toplevel, Failure> {
    if !services.platform.capabilities().windows || !wants_keeper(&blueprint, services) {
        return open_first(blueprint, services);
    }
    let mut toplevel = Toplevel::open(blueprint, services)?;
    toplevel.keeping.postpone_start();
    Ok(toplevel)
}

/// Says if a session has lost its window.
pub(super) fn mention_orphans(toplevel: &mut Toplevel) {
    let session = toplevel.window.session();
    if session.capabilities().live
        && session.confinement() == Confinement::None
        && let Some(notice) = orphan_notice(toplevel.keeping.kept.as_ref().map(Kept::name))
    {
        toplevel.window.hint(notice);
    }
}

/// Gives a new window what the flags say, and starts its first panes.
pub(super) fn fill_window(
    toplevel: &mut Toplevel,
    cli: &Cli,
    plan: Plan,
    services: &mut Services,
) -> Result<(), Failure> {
    toplevel.recorder = cli.output.record.as_deref().map(Recorder::create).transpose()?;
    toplevel.control.set_path(cli.socket.clone());
    match toplevel.follow_control_setting() {
        Err(message) if cli.socket.is_some() => return Err(Failure { message, code: 1 }),
        outcome => outcome.unwrap_or_else(report),
    }
    if let Some(notice) = cli.eterm.as_ref().and_then(|it| it.notice.clone())
        && services.platform.capabilities().live
    {
        toplevel.window.warn(notice);
    }
    #[cfg(feature = "eterm")]
    if let Some(consent) = cli.eterm.as_ref().and_then(|it| it.question.as_ref())
        && services.platform.capabilities().live
        && crate::compat::ask_for_consent(consent, &mut toplevel.window)
        && let Err(cause) = consent.note_asked()
    {
        report(format_args!("cannot note that you were asked about the theme: {cause}"));
    }
    if cli.display.iconic {
        toplevel.request(Request::Minimize, services);
    }
    toplevel.run_effects(services);

    let window = &mut toplevel.window;
    if cli.output.screenshot.is_some() {
        check_screenshot_size(window.geometry().surface.size).map_err(Failure::of_settings)?;
    }
    if cli.output.saves_screen() {
        window.change_session(|session| session.set_on_exit(OnExit::KeepScreen));
    } else if cli.unattended.kiosk {
        window.change_session(|session| session.set_on_exit(OnExit::Restart));
    }
    if let Some(layout) = plan.layout {
        layout.open(window);
    } else if let Some(menu) = plan.menu {
        window.open_kiosk(KioskContent::Menu(menu));
    } else if cli.unattended.kiosk {
        window.open_kiosk(KioskContent::Program(cli.content.launch(cli.content.command.clone())));
    } else if cli.unattended.getty {
        window.change_session(|session| {
            session.open_tab(&Tree::Leaf(cli.content.launch(Vec::new())))
        });
    } else if let Some(words) = cli.content.screen_command(&window.settings().shell)? {
        window.change_session(|session| session.open_multiplexer(cli.content.launch(words)));
    } else {
        window.change_session(|session| session.open_tab(&cli.content.launches()));
    }
    toplevel.run_effects(services);
    toplevel.is_opening = false;
    mention_orphans(toplevel);
    Ok(())
}
