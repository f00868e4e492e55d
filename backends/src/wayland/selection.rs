//! The clipboard, the primary selection and drops: all the data that we trade with other programs.

use std::os::fd::{AsFd, OwnedFd};
use std::rc::Rc;
use std::time::{Duration, Instant};

use smithay_client_toolkit::data_device_manager::DataDeviceManagerState;
use smithay_client_toolkit::data_device_manager::data_device::DataDevice;
use smithay_client_toolkit::data_device_manager::data_offer::DragOffer;
use smithay_client_toolkit::data_device_manager::data_source::{CopyPasteSource, DragSource};
use smithay_client_toolkit::primary_selection::PrimarySelectionManagerState;
use smithay_client_toolkit::primary_selection::device::PrimarySelectionDevice;
use smithay_client_toolkit::primary_selection::selection::PrimarySelectionSource;
use smithay_client_toolkit::reexports::client::Proxy;
use smithay_client_toolkit::reexports::client::backend::ObjectId;
use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::reexports::client::protocol::{
    wl_data_device::WlDataDevice, wl_data_device_manager::DndAction, wl_seat::WlSeat,
    wl_surface::WlSurface,
};

use super::dropped::{URI_LIST, drag_over, finish_drop, wanted_type};
use super::seat::Input;
use super::socket::Poller;
use super::state::Queue;
use super::transfer::Transfers;
use super::windows::Windows;
use crate::{Event, Selection, Surface, SurfaceId};

/// The types of text, best first. The upper-case ones are X11's, for programs under Xwayland.
const TEXT_TYPES: [&str; 5] =
    ["text/plain;charset=utf-8", "UTF8_STRING", "text/plain", "TEXT", "STRING"];

/// Text waits this long for a window's first input. Later it could replace something newer.
const PUBLISHING_TIME: Duration = Duration::from_secs(5);

/// Why data is being received.
enum Purpose {
    Selection { token: u64 },
    Drop { offer: DragOffer, is_from_here: bool },
}

pub(super) struct Selections {
    queue: Queue,
    clipboard_manager: Option<DataDeviceManagerState>,
    primary_manager: Option<PrimarySelectionManagerState>,
    /// For each [`Selection`].
    owned: [Option<Owned>; 2],
    dragged: Option<Dragged>,
    /// Each incoming transfer knows the window that it is for.
    transfers: Transfers<(SurfaceId, Purpose)>,
}

pub(super) struct SelectionDevices {
    clipboard: Option<DataDevice>,
    primary: Option<PrimarySelectionDevice>,
}

/// Text that we have put in a selection.
struct Owned {
    text: Rc<String>,
    /// What the compositor knows the text by. It is `None` until the text has been published.
    source: Option<Source>,
    /// Whether the compositor has since said what the selection holds, which then counts instead.
    announced: bool,
    since: Instant,
}

struct Dragged {
    source: DragSource,
    from: WlSurface,
    text: Rc<String>,
    uri_list: Rc<String>,
}

enum Source {
    Clipboard(CopyPasteSource),
    Primary(PrimarySelectionSource),
}

impl Owned {
    fn has_source(&self, id: &ObjectId) -> bool {
        match &self.source {
            Some(Source::Clipboard(source)) => source.inner().id() == *id,
            Some(Source::Primary(source)) => source.inner().id() == *id,
            None => false,
        }
    }
}

/// Returns the text that is still to be published, after dropping any that has waited too long.
fn unpublished(owned: &mut Option<Owned>, now: Instant) -> Option<&mut Owned> {
    owned.take_if(|owned| owned.source.is_none() && now > owned.since + PUBLISHING_TIME);
    owned.as_mut().filter(|owned| owned.source.is_none())
}

impl Selections {
    pub(super) fn new(globals: &GlobalList, queue: &Queue, poller: Poller) -> Self {
        Self {
            queue: queue.clone(),
            clipboard_manager: DataDeviceManagerState::bind(globals, queue).ok(),
            primary_manager: PrimarySelectionManagerState::bind(globals, queue).ok(),
            owned: [None, None],
            dragged: None,
            transfers: Transfers::new(poller),
        }
    }

    pub(super) fn are_shared(&self) -> bool {
        self.clipboard_manager.is_some()
    }

    pub(super) fn devices_for(&self, seat: &WlSeat) -> SelectionDevices {
        let clipboard = self.clipboard_manager.as_ref();
        let primary = self.primary_manager.as_ref();
        SelectionDevices {
            clipboard: clipboard.map(|manager| manager.get_data_device(&self.queue, seat)),
            primary: primary.map(|manager| manager.get_selection_device(&self.queue, seat)),
        }
    }

    pub(super) fn set(&mut self, selection: Selection, text: String) {
        let since = Instant::now();
        self.owned[selection as usize] =
            Some(Owned { text: Rc::new(text), source: None, announced: false, since });
    }

    pub(super) fn announced(&mut self, selection: Selection) {
        if let Some(owned) = &mut self.owned[selection as usize] {
            owned.announced = owned.source.is_some();
        }
    }

    /// Offers new text to other programs, now that there is input to justify it.
    pub(super) fn publish(&mut self, input: Input, now: Instant) {
        if let Some(manager) = &self.clipboard_manager
            && let Some(device) = &input.selection_devices.clipboard
            && let Some(owned) = unpublished(&mut self.owned[Selection::Clipboard as usize], now)
        {
            let source = manager.create_copy_paste_source(&self.queue, TEXT_TYPES);
            source.set_selection(device, input.serial);
            owned.source = Some(Source::Clipboard(source));
        }
        if let Some(manager) = &self.primary_manager
            && let Some(device) = &input.selection_devices.primary
            && let Some(owned) = unpublished(&mut self.owned[Selection::Primary as usize], now)
        {
            let source = manager.create_selection_source(&self.queue, TEXT_TYPES);
            source.set_selection(device, input.serial);
            owned.source = Some(Source::Primary(source));
        }
    }

    pub(super) fn start_drag(
        &mut self,
        input: Input,
        from: &WlSurface,
        text: String,
        uri: Option<String>,
    ) {
        let (Some(manager), Some(device)) =
            (&self.clipboard_manager, &input.selection_devices.clipboard)
        else {
            return;
        };
        let kinds = uri.as_ref().map(|_| URI_LIST).into_iter().chain(TEXT_TYPES);
        let source = manager.create_drag_and_drop_source(&self.queue, kinds, DndAction::Copy);
        source.start_drag(device, from, None, input.serial);
        let uri_list = Rc::new(uri.unwrap_or_default() + "\r\n");
        self.dragged = Some(Dragged { source, from: from.clone(), text: Rc::new(text), uri_list });
    }

    pub(super) fn send(&mut self, source: &ObjectId, kind: &str, to: OwnedFd) {
        if let Some(dragged) = self.dragged.as_ref().filter(|it| it.source.inner().id() == *source)
        {
            let data = if kind == URI_LIST { &dragged.uri_list } else { &dragged.text };
            return self.transfers.send(data.clone(), to);
        }
        if let Some(owned) = self.owned.iter().flatten().find(|owned| owned.has_source(source)) {
            self.transfers.send(owned.text.clone(), to);
        }
    }

    pub(super) fn cancelled(&mut self, source: &ObjectId) {
        for owned in &mut self.owned {
            owned.take_if(|owned| owned.has_source(source));
        }
        self.dragged.take_if(|it| it.source.inner().id() == *source);
    }

    /// Returns the answer if it is known at once. Otherwise `advance_transfers` reports it.
    pub(super) fn read(
        &mut self,
        selection: Selection,
        window: SurfaceId,
        token: u64,
        input: Option<Input>,
    ) -> Option<Event> {
        if let Some(owned) = &self.owned[selection as usize]
            && !owned.announced
        {
            return Some(Event::SelectionText { token, text: Ok(String::clone(&owned.text)) });
        }
        let purpose = (window, Purpose::Selection { token });
        if let Some(input) = input
            && self.ask_owner(selection, input.selection_devices, purpose).is_some()
        {
            return None;
        }
        Some(Event::SelectionText { token, text: Ok(String::new()) })
    }

    /// Starts to receive the selection, or returns `None` if no text is on offer.
    fn ask_owner(
        &mut self,
        selection: Selection,
        devices: &SelectionDevices,
        purpose: (SurfaceId, Purpose),
    ) -> Option<()> {
        match selection {
            Selection::Clipboard => {
                let offer = devices.clipboard.as_ref()?.data().selection_offer()?;
                let kind = offer.with_mime_types(best_text_type)?;
                self.transfers.receive(purpose, |pipe| offer.inner().receive(kind, pipe.as_fd()));
            }
            Selection::Primary => {
                let offer = devices.primary.as_ref()?.data().selection_offer()?;
                let kind = offer.with_mime_types(best_text_type)?;
                self.transfers.receive(purpose, |pipe| offer.receive_to_fd(kind, pipe));
            }
        }
        Some(())
    }

    pub(super) fn receive_drop(&mut self, device: &WlDataDevice, windows: &mut Windows) {
        let Some(offer) = drag_over(device) else { return };
        if let Some(window) = windows.id_of(&offer.surface)
            && let Some(kind) = wanted_type(&offer)
        {
            let source = offer.inner().clone();
            let is_from_here = self.dragged.as_ref().is_some_and(|it| it.from == offer.surface);
            let purpose = (window, Purpose::Drop { offer, is_from_here });
            self.transfers.receive(purpose, |pipe| source.receive(kind, pipe.as_fd()));
        } else {
            offer.destroy();
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.transfers.deadline()
    }

    pub(super) fn advance_transfers(&mut self, now: Instant, windows: &mut Windows) {
        for ((window, purpose), received) in self.transfers.advance(now) {
            let event = match purpose {
                Purpose::Drop { offer, is_from_here } => {
                    let scale = windows.get(window).map_or(1.0, |it| it.extent().scale);
                    let at = (offer.x * scale, offer.y * scale);
                    finish_drop(&offer, received).map(|what| Event::Dropped {
                        what,
                        at,
                        is_from_here,
                    })
                }
                Purpose::Selection { token } => {
                    Some(Event::SelectionText { token, text: received.map(into_text) })
                }
            };
            if let Some(event) = event {
                windows.report(window, event);
            }
        }
    }
}

pub(super) fn best_text_type(offered: &[String]) -> Option<String> {
    let find = |wanted| offered.iter().find(|name| name.eq_ignore_ascii_case(wanted));
    TEXT_TYPES.into_iter().find_map(find).cloned()
}

pub(super) fn into_text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_waited_long_for_the_first_input_is_not_published() {
        let since = Instant::now();
        let mut owned = Some(Owned { text: Rc::default(), source: None, announced: false, since });
        assert!(unpublished(&mut owned, since + PUBLISHING_TIME).is_some());
        assert!(unpublished(&mut owned, since + 2 * PUBLISHING_TIME).is_none());
        assert!(owned.is_none());
    }
}
