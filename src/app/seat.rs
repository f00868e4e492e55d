//! What holds for all the windows of a console at once, since one user sits at them all.

use std::time::Instant;

use rushlight_backends::{Event, Request, SurfaceId};

use super::services::Services;
use super::unlock;
use super::windows::Windows;
use crate::session::Confinement;
use crate::ui::UnlockEvent;

pub(super) fn lock(windows: &mut Windows, services: &mut Services) {
    // Input has gone to another program meanwhile, so the user may not be away at all.
    if windows.iter().any(|toplevel| toplevel.window.is_display_lent()) {
        return;
    }
    for toplevel in windows.iter_mut() {
        unlock::lock(&mut toplevel.window);
        // No crash may come between the lock being seen and its being stored.
        toplevel.update_keeper(false, services);
    }
}

pub(super) fn tell_locks(event: &UnlockEvent, windows: &mut Windows) {
    for toplevel in windows.iter_mut() {
        toplevel.window.handle_unlock_event(event.clone());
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
        if other.window.session().confinement() == Confinement::None {
            other.window.note_input_elsewhere(now);
            if event.begins_something() && other.window.follow_vlock() {
                holder = Some(other.id());
            }
        }
    }
    let Some(holder) = holder else { return true };
    if windows.get_mut(id).is_some_and(|own| own.window.follow_vlock()) {
        return true;
    }
    services.platform.request(holder, Request::Activate);
    false
}
