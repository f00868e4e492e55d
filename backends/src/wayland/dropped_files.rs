//! Files dragged onto the window.

use std::ffi::OsString;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use percent_encoding::percent_decode;
use smithay_client_toolkit::data_device_manager::data_device::{DataDeviceData, DataDeviceHandler};
use smithay_client_toolkit::data_device_manager::data_offer::{DataOfferHandler, DragOffer};
use smithay_client_toolkit::reexports::client::protocol::{
    wl_data_device::WlDataDevice, wl_data_device_manager::DndAction, wl_surface::WlSurface,
};
use smithay_client_toolkit::reexports::client::{Connection, Proxy};

use super::selection::Purpose;
use super::state::{Queue, State};
use super::transfer::Received;
use crate::Event;

const URI_LIST: &str = "text/uri-list";
/// Files in one drop. The rest are left out.
const MAX_DROPPED_FILES: usize = 100_000;

fn drag_over(device: &WlDataDevice) -> Option<DragOffer> {
    device.data::<DataDeviceData>()?.drag_offer()
}

fn has_files(offer: &DragOffer) -> bool {
    offer.with_mime_types(|offered| offered.iter().any(|name| name == URI_LIST))
}

pub(super) fn finish_drop(offer: &DragOffer, list: Received) -> Option<Event> {
    // Finishing a drop for which no action was agreed is a protocol error.
    if list.is_ok() && offer.selected_action == DndAction::Copy {
        offer.finish();
    }
    offer.destroy();
    let paths = local_paths(&list.ok()?, rustix::system::uname().nodename().to_bytes());
    (!paths.is_empty()).then_some(Event::FilesDropped(paths))
}

fn local_paths(list: &[u8], this_host: &[u8]) -> Vec<PathBuf> {
    let path_of = |line: &[u8]| {
        let mut path = line.trim_ascii().strip_prefix(b"file:")?;
        if let Some(rest) = path.strip_prefix(b"//") {
            let host;
            (host, path) = rest.split_at(rest.iter().position(|&byte| byte == b'/')?);
            [b"", &b"localhost"[..], this_host].contains(&host).then_some(())?;
        }
        let path: Vec<u8> = percent_decode(path).collect();
        (path.starts_with(b"/") && !path.contains(&0)).then(|| OsString::from_vec(path).into())
    };
    list.split(|&byte| byte == b'\n').filter_map(path_of).take(MAX_DROPPED_FILES).collect()
}

impl DataDeviceHandler for State {
    fn enter(
        &mut self,
        _: &Connection,
        _: &Queue,
        device: &WlDataDevice,
        _: f64,
        _: f64,
        _: &WlSurface,
    ) {
        if let Some(offer) = drag_over(device) {
            offer.accept_mime_type(offer.serial, has_files(&offer).then(|| URI_LIST.into()));
            offer.set_actions(DndAction::Copy, DndAction::Copy);
        }
    }

    fn drop_performed(&mut self, _: &Connection, _: &Queue, device: &WlDataDevice) {
        match drag_over(device) {
            Some(offer) if has_files(&offer) => {
                let source = offer.inner().clone();
                let purpose = Purpose::Drop(offer);
                self.transfers
                    .receive(purpose, |pipe| source.receive(URI_LIST.into(), pipe.as_fd()));
            }
            Some(offer) => offer.destroy(),
            None => {}
        }
    }

    fn selection(&mut self, _: &Connection, _: &Queue, _: &WlDataDevice) {
        self.selections.clipboard_announced();
    }

    fn motion(&mut self, _: &Connection, _: &Queue, _: &WlDataDevice, _: f64, _: f64) {}
    fn leave(&mut self, _: &Connection, _: &Queue, _: &WlDataDevice) {}
}

impl DataOfferHandler for State {
    fn source_actions(&mut self, _: &Connection, _: &Queue, _: &mut DragOffer, _: DndAction) {}
    fn selected_action(&mut self, _: &Connection, _: &Queue, _: &mut DragOffer, _: DndAction) {}
}

#[cfg(test)]
mod tests {
    use std::os::unix::ffi::OsStrExt;

    use super::*;

    #[test]
    fn only_files_on_this_machine_are_taken_from_a_list() {
        let list =
            b"# a comment\r\nfile:///a%20b\r\nfile://here/c\r\nfile://there/d\r\nfile:/e%ff\n\
                     https://example.org/f\r\nfile:g\r\nfile:///h%00\r\nfile://localhost/i";
        let paths = local_paths(list, b"here");
        let paths: Vec<&[u8]> = paths.iter().map(|path| path.as_os_str().as_bytes()).collect();
        assert_eq!(paths, [&b"/a b"[..], b"/c", b"/e\xff", b"/i"]);
    }

    #[test]
    fn files_past_the_limit_are_left_out() {
        let taken = |files| local_paths(&b"file:/a\n".repeat(files), b"").len();
        assert_eq!([MAX_DROPPED_FILES, MAX_DROPPED_FILES + 1].map(taken), [MAX_DROPPED_FILES; 2]);
    }
}
