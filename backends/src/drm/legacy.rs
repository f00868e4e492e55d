//! Mode setting and flips by the calls that came before atomic commits.

use std::io;

use ::drm::control::dumbbuffer::DumbBuffer;
use ::drm::control::{ClipRect, Device as _, PageFlipFlags, crtc, framebuffer};

use super::card::{Card, restarting};
use super::route::Route;
use crate::Rect;

fn crtcs(card: &Card) -> Vec<crtc::Handle> {
    card.resource_handles().map(|resources| resources.crtcs).unwrap_or_default()
}

/// The last master may have left one on.
pub(super) fn hide_cursors(card: &Card) {
    for crtc in crtcs(card) {
        #[expect(deprecated, reason = "cursor planes need the atomic calls")]
        let _ = restarting(|| card.set_cursor(crtc, None::<&DumbBuffer>));
    }
}

pub(super) fn turn_off_all_but(card: &Card, kept: &[crtc::Handle]) {
    for crtc in crtcs(card).into_iter().filter(|crtc| !kept.contains(crtc)) {
        let _ = restarting(|| card.set_crtc(crtc, None, (0, 0), &[], None));
    }
}

/// The last master may have left a night light on. Many drivers have no table.
pub(super) fn reset_gamma(card: &Card, crtc: crtc::Handle) {
    let length = card.get_crtc(crtc).map_or(0, |info| info.gamma_length());
    if length > 1 {
        let ramp: Vec<u16> = (0..length).map(|at| (at * 0xffff / (length - 1)) as u16).collect();
        let _ = restarting(|| card.set_gamma(crtc, &ramp, &ramp, &ramp));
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
