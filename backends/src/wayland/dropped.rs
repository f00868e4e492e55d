//! Files, links and text dragged onto a window.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use percent_encoding::percent_decode;
use smithay_client_toolkit::data_device_manager::data_device::DataDeviceData;
use smithay_client_toolkit::data_device_manager::data_offer::DragOffer;
use smithay_client_toolkit::reexports::client::Proxy;
use smithay_client_toolkit::reexports::client::protocol::{
    wl_data_device::WlDataDevice, wl_data_device_manager::DndAction,
};

use super::selection::{best_text_type, into_text};
use super::transfer::Received;
use crate::Dropped;

pub(super) const URI_LIST: &str = "text/uri-list";
/// Files in one drop. The rest are left out.
const MAX_DROPPED_FILES: usize = 100_000;

pub(super) fn drag_over(device: &WlDataDevice) -> Option<DragOffer> {
    device.data::<DataDeviceData>()?.drag_offer()
}

/// The type to ask for, if any on offer is of use.
pub(super) fn wanted_type(offer: &DragOffer) -> Option<String> {
    offer.with_mime_types(|offered| {
        offered.iter().find(|&name| name == URI_LIST).cloned().or_else(|| best_text_type(offered))
    })
}

/// Tells the source of a drag that has entered a window whether we would take it.
pub(super) fn answer_drag(device: &WlDataDevice) {
    if let Some(offer) = drag_over(device) {
        offer.accept_mime_type(offer.serial, wanted_type(&offer));
        offer.set_actions(DndAction::Copy, DndAction::Copy);
    }
}

pub(super) fn finish_drop(offer: &DragOffer, received: Received) -> Option<Dropped> {
    let is_list = wanted_type(offer).is_some_and(|name| name == URI_LIST);
    // Finishing a drop for which no action was agreed is a protocol error.
    if received.is_ok() && offer.selected_action == DndAction::Copy {
        offer.finish();
    }
    offer.destroy();
    let bytes = received.ok()?;
    if !is_list {
        return Some(Dropped::Text(into_text(bytes)));
    }
    let mut words = local_paths(&bytes, rustix::system::uname().nodename().to_bytes());
    words.extend(links(&bytes).take(MAX_DROPPED_FILES - words.len()));
    (!words.is_empty()).then_some(Dropped::Files(words))
}

/// The entries that are no files, such as a browser's links. They are pasted like paths, in quotes.
fn links(list: &[u8]) -> impl Iterator<Item = PathBuf> {
    let lines = list.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let is_link = |line: &&[u8]| {
        line.first().is_some_and(u8::is_ascii_alphabetic) && !line.starts_with(b"file:")
    };
    lines.filter(is_link).map(|line| OsString::from_vec(line.into()).into())
}

fn local_paths(list: &[u8], this_host: &[u8]) -> Vec<PathBuf> {
    let path_of = |line: &[u8]| {
        let mut path = line.trim_ascii().strip_prefix(b"file:")?;
        if let Some(rest) = path.strip_prefix(b"//") {
            let host_end = rest.iter().position(|&byte| byte == b'/')?;
            if ![b"", &b"localhost"[..], this_host].contains(&&rest[..host_end]) {
                return None;
            }
            path = &rest[host_end..];
        }
        let path: Vec<u8> = percent_decode(path).collect();
        (path.starts_with(b"/") && !path.contains(&0)).then(|| OsString::from_vec(path).into())
    };
    list.split(|&byte| byte == b'\n').filter_map(path_of).take(MAX_DROPPED_FILES).collect()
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
