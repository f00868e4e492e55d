//! Starting the programs of a window's panes.

use std::io;
use std::rc::Rc;

use rushlight_config::expand_home;

use super::children::{hold_spare_descriptors, in_memory, path_for_children};
use super::failure::report_in;
use super::integration;
use super::keep::Lifetime;
use super::program::{PtyProgram, programs};
use super::services::Services;
use crate::pty::{Command, Pty, SpawnError};
use crate::session::{Confinement, PaneId};
use crate::term::Dimensions;
use crate::ui::Window;

/// `input` is text that the program reads in place of its terminal.
pub(super) fn start_program(
    mut command: Command,
    input: Option<Rc<str>>,
    size: Dimensions,
    window: &mut Window,
    lifetime: &mut Lifetime,
    services: &mut Services,
) -> Result<PtyProgram, SpawnError> {
    let input = input.map(|text| in_memory(text.as_bytes())).transpose();
    let input = input.map_err(SpawnError::Descriptors)?;
    if let Some(file) = &input {
        command.read_from(path_for_children(file).into());
        // A pager that quits because the text is short would take its tab with it.
        let mut options = command.inherited("LESS").unwrap_or_default();
        options.push(" -+F");
        command.set_variable("LESS", options);
    }
    integration::equip(&mut command, window.settings());
    match window.session().confinement() {
        // The supervisor uses the greeter's terminal.
        Confinement::Login => return Pty::without_program(&command, size).map(PtyProgram::new),
        Confinement::Kiosk { .. } => command.refuse_flow_control(),
        Confinement::None => {}
    }
    // Only a window's first pane may use up the last descriptors.
    let is_first = programs(window.session()).next().is_none();
    let _spare = if is_first { Vec::new() } else { hold_spare_descriptors()? };
    let program = match lifetime.start_program(&mut command, size, window) {
        Some(outcome) => outcome?,
        None => PtyProgram::new(services.children.spawn(&command, size)?),
    };
    Ok(program.with_input(input))
}

/// Gives a pane's terminal what the settings add to it.
pub(super) fn equip_terminal(pane: PaneId, window: &mut Window, services: &mut Services) {
    let shell = window.settings().shell.clone();
    // A kiosk has one pane at a time.
    let is_first = pane.number() == 1 || window.session().confinement() != Confinement::None;
    let Some(pty) = window.program_mut(pane).map(PtyProgram::pty_mut) else { return };
    if shell.utmp && services.login.is_none() {
        pty.list_in_utmp();
    }
    let mut faults = Vec::new();
    let mut check = |what: &str, outcome: io::Result<()>| {
        faults.extend(outcome.err().map(|cause| format!("Cannot show {what}: {cause}")))
    };
    if is_first && shell.console_messages {
        check("the console's messages", pty.take_console());
    }
    if is_first && !shell.show_pipe.is_empty() {
        check(&shell.show_pipe, services.shown_pipe.lead(expand_home(&shell.show_pipe), pty));
    }
    for fault in faults {
        report_in(window, fault);
    }
}
