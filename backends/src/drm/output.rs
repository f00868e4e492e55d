//! One monitor and the two buffers that take turns on it.

use std::io;

use super::atomic::{self, Object};
use super::buffer::{self, Buffer};
use super::card::{Card, restarting};
use super::legacy;
use super::route::Route;
use crate::console::{Panel, Picture, Region};
use crate::{DrmBuffers, Error};

/// How a frame reaches the monitor.
enum Method {
    /// By commits to this plane.
    Atomic(Object),
    LegacyFlip,
    /// For drivers that copy what is marked dirty. A legacy flip would have them copy it all.
    LegacyInPlace,
}

pub(super) struct Output {
    route: Route,
    method: Method,
    front: Buffer,
    back: Buffer,
    flipping: bool,
}

/// Sets the modes, and turns off all else on the card. If the card
/// cannot feed every monitor, those that it refuses are left out.
pub(super) fn light_all(card: &Card, outputs: &mut Vec<Output>, atomic: bool) -> io::Result<()> {
    let wanted: Vec<_> =
        outputs.iter().map(|output| (output.route, output.front.framebuffer())).collect();
    // Setting a mode waits for the flips that are under way.
    outputs.iter_mut().for_each(Output::end_flip);
    // In a virtual machine the cursor's plane is hidden from atomic clients.
    legacy::hide_cursors(card);
    if atomic && let Ok(planes) = restarting(|| atomic::set_modes(card, &wanted)) {
        for (output, plane) in outputs.iter_mut().zip(planes) {
            output.method = Method::Atomic(plane);
        }
        return Ok(());
    }
    legacy::turn_off_all_but(card, &Vec::from_iter(wanted.iter().map(|(route, _)| route.crtc)));
    let mut failure = None;
    outputs.retain_mut(|output| {
        output.light_by_legacy(card).map_err(|cause| failure = Some(cause)).is_ok()
    });
    failure.filter(|_| outputs.is_empty()).map_or(Ok(()), Err)
}

impl Output {
    pub(super) fn new(card: &Card, route: Route, buffers: DrmBuffers) -> Result<Self, Error> {
        let [front, back] = buffer::allocate_pair(card, route.size(), route.format, buffers)?;
        Ok(Self { route, method: Method::LegacyFlip, front, back, flipping: false })
    }

    pub(super) fn route(&self) -> &Route {
        &self.route
    }

    pub(super) fn feeds(&self, panel: &Panel) -> bool {
        self.route.panel.name == panel.name
    }

    pub(super) fn is_flipping(&self) -> bool {
        self.flipping
    }

    pub(super) fn end_flip(&mut self) {
        self.flipping = false;
    }

    /// The next mode set shows this buffer, and the window may have been locked by then. The frame
    /// after a mode set covers everything.
    pub(super) fn forget_picture(&mut self) {
        self.front.blacken();
    }

    fn light_by_legacy(&mut self, card: &Card) -> io::Result<()> {
        let front = self.front.framebuffer();
        legacy::set_mode(card, &self.route, front)?;
        legacy::reset_gamma(card, self.route.crtc);
        let copies = legacy::mark_dirty(card, front, &[self.route.size().bounds()]).is_ok();
        self.method = if copies { Method::LegacyInPlace } else { Method::LegacyFlip };
        Ok(())
    }

    pub(super) fn show(
        &mut self,
        card: &Card,
        panel: &Panel,
        picture: &Picture<'_>,
        damage: &Region,
    ) -> io::Result<()> {
        let damage = picture.damage_on(panel, damage);
        self.front.mark_stale(&damage);
        self.back.mark_stale(&damage);
        match &self.method {
            Method::LegacyInPlace => {
                let written = self.front.catch_up(picture, panel)?;
                return legacy::mark_dirty(card, self.front.framebuffer(), written.rects());
            }
            Method::LegacyFlip => {
                self.back.catch_up(picture, panel)?;
                legacy::flip(card, &self.route, self.back.framebuffer())?;
            }
            Method::Atomic(plane) => {
                // Some drivers keep a copy of each buffer, so the clips must hold all that was
                // written to this one, not only what differs from the last frame.
                let written = self.back.catch_up(picture, panel)?;
                restarting(|| atomic::flip(card, plane, self.back.framebuffer(), written.rects()))?;
            }
        }
        std::mem::swap(&mut self.front, &mut self.back);
        self.flipping = true;
        Ok(())
    }
}
