//! Mode setting and flips by the calls that came before atomic commits.

use std::io;

use ::drm::control::dumbbuffer::DumbBuffer;
use ::drm::control::{ClipRect, Device as _, PageFlipFlags, crtc, framebuffer};

use super::card::{Card, restarting};
use super::route::Route;
use crate::Rect;

pub(super) fn turn_off_all_but(card: &Card, kept: &[crtc::Handle]) {
    for &crtc in card.resource_handles().iter().flat_map(|resources| resources.crtcs()) {
        // The last master may have left a cursor or another monitor on. Either may be absent.
        #[expect(deprecated, reason = "cursor planes need the atomic calls")]
        let _ = restarting(|| card.set_cursor(crtc, None::<&DumbBuffer>));
        if !kept.contains(&crtc) {
            let _ = restarting(|| card.set_crtc(crtc, None, (0, 0), &[], None));
        }
    }
}

pub(super) fn set_mode(card: &Card, route: &Route, buffer: framebuffer::Handle) -> io::Result<()> {
    restarting(|| {
        card.set_crtc(route.crtc, Some(buffer), (0, 0), &[route.connector], Some(route.mode))
    })
}

pub(super) fn flip(card: &Card, route: &Route, buffer: framebuffer::Handle) -> io::Result<()> {
    restarting(|| card.page_flip(route.crtc, buffer, PageFlipFlags::EVENT, None))
}

/// Fails on drivers that scan out the buffer itself.
pub(super) fn mark_dirty(
    card: &Card,
    buffer: framebuffer::Handle,
    rects: &[Rect],
) -> io::Result<()> {
    // A mode's sides have 16 bits too.
    let clip = |rect: &Rect| {
        ClipRect::new(rect.x as u16, rect.y as u16, rect.right() as u16, rect.bottom() as u16)
    };
    let clips: Vec<_> = rects.iter().map(clip).collect();
    restarting(|| card.dirty_framebuffer(buffer, &clips))
}
