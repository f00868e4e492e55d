//! What holds for all the windows of a console at once, since one user sits at them all.

use std::time::Instant;

use rushlight_backends::{Event, Request, SurfaceId};

use super::services::{Services, WindowJob};
use super::unlock;
use super::windows::Windows;
use crate::session::Confinement;
use crate::ui::UnlockEvent;

#[derive(Default)]
pub(super) struct SeatState {
    /// The display has addressed its last keys before one of them moved the focus here.
    pub(super) moved_focus: Option<SurfaceId>,
    /// Some window had a vlock when `ctl` last called, and there were several. A window cannot look
    /// at the others while it answers.
    pub(super) has_vlock_elsewhere: bool,
    /// A monitor has come while the console was locked.
    pub(super) has_unfilled_monitors: bool,
}

pub(super) fn lock(windows: &mut Windows, services: &mut Services) {
    // Input has gone to another program meanwhile, so the user may not be away at all.
    if windows.iter().any(|toplevel| toplevel.window().is_display_lent()) {
        return;
    }
    for toplevel in windows.iter_mut() {
        unlock::lock(toplevel.window_mut());
        // No crash may come between the lock being seen and its being stored.
        toplevel.update_keeper(false, services);
    }
}

/// A window may lock itself, as when its vlock is taken away. That must guard the others too.
pub(super) fn spread_lock(windows: &mut Windows, services: &mut Services) {
    if !windows.iter().any(|toplevel| toplevel.window().is_locked()) {
        return;
    }
    let has_panes = windows
        .iter()
        .any(|toplevel| !toplevel.lifetime().has_ended() && toplevel.session().panes().len() > 0);
    for toplevel in windows.iter_mut() {
        if !toplevel.window().is_locked() {
            toplevel.window_mut().lock(unlock::own_name());
            toplevel.update_keeper(false, services);
        }
        // An empty window stays as a lock only while it is the last.
        if let Some(code) = toplevel.window().exit_code_once_unlocked().filter(|_| has_panes) {
            toplevel.lifetime_mut().end(Ok(code));
        }
    }
}

/// Looks for a vlock in every window.
pub(super) fn follow_vlock(windows: &mut Windows) -> bool {
    windows.iter_mut().any(|toplevel| toplevel.window_mut().follow_vlock())
}

pub(super) fn tell_locks(event: &UnlockEvent, windows: &mut Windows, services: &mut Services) {
    for toplevel in windows.iter_mut() {
        toplevel.window_mut().handle_unlock_event(event.clone());
    }
    // A monitor may have come meanwhile.
    if let (UnlockEvent::Right, Some(first)) = (event, windows.iter().next())
        && std::mem::take(&mut services.seat.has_unfilled_monitors)
    {
        services.jobs.push((first.id(), WindowJob::FillMonitors));
    }
}

/// Returns false if a vlock on another monitor keeps this event from the window `id`.
pub(super) fn admit_input(
    id: SurfaceId,
    event: &Event,
    windows: &mut Windows,
    services: &mut Services,
    now: Instant,
) -> bool {
    let is_input = matches!(event, Event::Key(_) | Event::Pointer(_) | Event::Touch(_));
    if !is_input || !services.platform.capabilities().exclusive {
        return true;
    }
    let mut holder = None;
    for other in windows.iter_mut().filter(|toplevel| toplevel.id() != id) {
        // Each monitor of a kiosk has visitors of its own.
        if other.session().confinement() == Confinement::None {
            other.window_mut().note_input_elsewhere(now);
            if event.begins_something() && other.window_mut().follow_vlock() {
                holder = Some(other.id());
            }
        }
    }
    let Some(holder) = holder else { return true };
    if windows.get_mut(id).is_some_and(|own| own.window_mut().follow_vlock()) {
        return true;
    }
    services.platform.request(holder, Request::Activate);
    false
}
