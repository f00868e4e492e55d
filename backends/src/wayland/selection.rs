//! The clipboard and the primary selection.

use std::os::fd::AsFd;
use std::rc::Rc;
use std::time::{Duration, Instant};

use smithay_client_toolkit::data_device_manager::data_device::DataDevice;
use smithay_client_toolkit::data_device_manager::data_offer::DragOffer;
use smithay_client_toolkit::data_device_manager::data_source::{
    CopyPasteSource, DataSourceHandler,
};
use smithay_client_toolkit::data_device_manager::{DataDeviceManagerState, WritePipe};
use smithay_client_toolkit::primary_selection::PrimarySelectionManagerState;
use smithay_client_toolkit::primary_selection::device::{
    PrimarySelectionDevice, PrimarySelectionDeviceHandler,
};
use smithay_client_toolkit::primary_selection::selection::{
    PrimarySelectionSource, PrimarySelectionSourceHandler,
};
use smithay_client_toolkit::reexports::client::Connection;
use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::reexports::client::protocol::{
    wl_data_device_manager::DndAction, wl_data_source::WlDataSource, wl_seat::WlSeat,
};
use smithay_client_toolkit::reexports::protocols::wp::primary_selection::zv1::client::{
    zwp_primary_selection_device_v1::ZwpPrimarySelectionDeviceV1,
    zwp_primary_selection_source_v1::ZwpPrimarySelectionSourceV1,
};

use super::dropped_files::finish_drop;
use super::state::{Queue, State};
use crate::{Event, Selection};

/// Best first. The upper-case ones are X11's, for programs under Xwayland.
const TEXT_TYPES: [&str; 5] =
    ["text/plain;charset=utf-8", "UTF8_STRING", "text/plain", "TEXT", "STRING"];

/// Text waits this long for a window's first input. Later it could replace something newer.
const PUBLISHING_TIME: Duration = Duration::from_secs(5);

/// Why data is being received.
pub(super) enum Purpose {
    Selection { token: u64 },
    Drop(DragOffer),
}

pub(super) struct Selections {
    clipboard_manager: Option<DataDeviceManagerState>,
    primary_manager: Option<PrimarySelectionManagerState>,
    clipboard: Option<Owned<CopyPasteSource>>,
    primary: Option<Owned<PrimarySelectionSource>>,
}

pub(super) struct SelectionDevices {
    clipboard: Option<DataDevice>,
    primary: Option<PrimarySelectionDevice>,
}

/// Text that we have put in a selection.
struct Owned<Source> {
    text: Rc<String>,
    /// `None` until the compositor has been told, which some cannot be.
    source: Option<Source>,
    /// The compositor has since said what the selection holds, and it has the last word.
    announced: bool,
    since: Instant,
}

impl<Source> Owned<Source> {
    fn new(text: String, since: Instant) -> Self {
        Self { text: Rc::new(text), source: None, announced: false, since }
    }

    fn has_waited_too_long(&self) -> bool {
        self.source.is_none() && self.since.elapsed() > PUBLISHING_TIME
    }

    fn unannounced_text(&self) -> Option<String> {
        (!self.announced).then(|| String::clone(&self.text))
    }

    fn announce(&mut self) {
        self.announced = self.source.is_some();
    }
}

impl Owned<CopyPasteSource> {
    fn is(&self, source: &WlDataSource) -> bool {
        self.source.as_ref().is_some_and(|ours| ours.inner() == source)
    }
}

impl Owned<PrimarySelectionSource> {
    fn is(&self, source: &ZwpPrimarySelectionSourceV1) -> bool {
        self.source.as_ref().is_some_and(|ours| ours.inner() == source)
    }
}

impl Selections {
    pub(super) fn new(globals: &GlobalList, queue: &Queue) -> Self {
        Self {
            clipboard_manager: DataDeviceManagerState::bind(globals, queue).ok(),
            primary_manager: PrimarySelectionManagerState::bind(globals, queue).ok(),
            clipboard: None,
            primary: None,
        }
    }

    pub(super) fn are_shared(&self) -> bool {
        self.clipboard_manager.is_some()
    }

    pub(super) fn devices_for(&self, seat: &WlSeat, queue: &Queue) -> SelectionDevices {
        let clipboard = self.clipboard_manager.as_ref();
        let primary = self.primary_manager.as_ref();
        SelectionDevices {
            clipboard: clipboard.map(|manager| manager.get_data_device(queue, seat)),
            primary: primary.map(|manager| manager.get_selection_device(queue, seat)),
        }
    }

    pub(super) fn set(&mut self, selection: Selection, text: String, now: Instant) {
        match selection {
            Selection::Clipboard => self.clipboard = Some(Owned::new(text, now)),
            Selection::Primary => self.primary = Some(Owned::new(text, now)),
        }
    }

    pub(super) fn clipboard_announced(&mut self) {
        self.clipboard.iter_mut().for_each(Owned::announce);
    }
}

fn best_text_type(offered: &[String]) -> Option<String> {
    let find = |wanted| offered.iter().find(|name| name.eq_ignore_ascii_case(wanted));
    TEXT_TYPES.into_iter().find_map(find).cloned()
}

impl State {
    /// Offers new text to other programs, once there has been input to justify it.
    pub(super) fn publish_selections(&mut self) {
        let Some((seat, serial)) = self.seats.latest_input() else { return };
        let selections = &mut self.selections;
        let devices = &seat.selection_devices;
        selections.clipboard.take_if(|it| devices.clipboard.is_some() && it.has_waited_too_long());
        selections.primary.take_if(|it| devices.primary.is_some() && it.has_waited_too_long());
        if let Some(Owned { source: unsent @ None, .. }) = &mut selections.clipboard
            && let (Some(manager), Some(device)) =
                (&selections.clipboard_manager, &devices.clipboard)
        {
            let source = manager.create_copy_paste_source(&self.queue, TEXT_TYPES);
            unsent.insert(source).set_selection(device, serial);
        }
        if let Some(Owned { source: unsent @ None, .. }) = &mut selections.primary
            && let (Some(manager), Some(device)) = (&selections.primary_manager, &devices.primary)
        {
            let source = manager.create_selection_source(&self.queue, TEXT_TYPES);
            unsent.insert(source).set_selection(device, serial);
        }
    }

    pub(super) fn read_selection(&mut self, selection: Selection, token: u64) {
        let ours = match selection {
            Selection::Clipboard => {
                self.selections.clipboard.as_ref().and_then(Owned::unannounced_text)
            }
            Selection::Primary => {
                self.selections.primary.as_ref().and_then(Owned::unannounced_text)
            }
        };
        if ours.is_some() || self.ask_owner(selection, Purpose::Selection { token }).is_none() {
            self.events.push(Event::SelectionText { token, text: Ok(ours.unwrap_or_default()) });
        }
    }

    /// `None` if no text is on offer.
    fn ask_owner(&mut self, selection: Selection, purpose: Purpose) -> Option<()> {
        let devices = &self.seats.latest_input()?.0.selection_devices;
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

    pub(super) fn advance_transfers(&mut self, now: Instant) {
        for (purpose, received) in self.transfers.advance(now) {
            self.events.extend(match purpose {
                Purpose::Drop(offer) => finish_drop(&offer, received),
                Purpose::Selection { token } => {
                    Some(Event::SelectionText { token, text: received.map(into_text) })
                }
            });
        }
    }
}

fn into_text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())
}

impl DataSourceHandler for State {
    fn send_request(
        &mut self,
        _: &Connection,
        _: &Queue,
        of: &WlDataSource,
        _: String,
        to: WritePipe,
    ) {
        if let Some(owned) = self.selections.clipboard.as_ref().filter(|owned| owned.is(of)) {
            self.transfers.send(owned.text.clone(), to.into());
        }
    }

    fn cancelled(&mut self, _: &Connection, _: &Queue, source: &WlDataSource) {
        self.selections.clipboard.take_if(|owned| owned.is(source));
    }

    // We start no drags.
    fn accept_mime(&mut self, _: &Connection, _: &Queue, _: &WlDataSource, _: Option<String>) {}
    fn dnd_dropped(&mut self, _: &Connection, _: &Queue, _: &WlDataSource) {}
    fn dnd_finished(&mut self, _: &Connection, _: &Queue, _: &WlDataSource) {}
    fn action(&mut self, _: &Connection, _: &Queue, _: &WlDataSource, _: DndAction) {}
}

impl PrimarySelectionSourceHandler for State {
    fn send_request(
        &mut self,
        _: &Connection,
        _: &Queue,
        of: &ZwpPrimarySelectionSourceV1,
        _: String,
        to: WritePipe,
    ) {
        if let Some(owned) = self.selections.primary.as_ref().filter(|owned| owned.is(of)) {
            self.transfers.send(owned.text.clone(), to.into());
        }
    }

    fn cancelled(&mut self, _: &Connection, _: &Queue, source: &ZwpPrimarySelectionSourceV1) {
        self.selections.primary.take_if(|owned| owned.is(source));
    }
}

impl PrimarySelectionDeviceHandler for State {
    fn selection(&mut self, _: &Connection, _: &Queue, _: &ZwpPrimarySelectionDeviceV1) {
        self.selections.primary.iter_mut().for_each(Owned::announce);
    }
}
