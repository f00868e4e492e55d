//! One monitor and the two buffers that take turns on it.

use std::io;

use super::atomic::Atomic;
use super::buffer::{self, Buffer};
use super::card::Card;
use super::legacy;
use super::route::Route;
use crate::console::{Picture, Region};
use crate::{Error, Options};

/// How a frame reaches the monitor.
enum Method {
    Atomic(Atomic),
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

impl Output {
    pub(super) fn new(card: &Card, route: Route, options: &Options) -> Result<Self, Error> {
        let [front, back] = buffer::allocate_pair(card, route.size(), options.drm_buffers)?;
        let atomic = options.drm_atomic.then(|| Atomic::new(card, &route).ok()).flatten();
        let method = atomic.map_or(Method::LegacyFlip, Method::Atomic);
        Ok(Self { route, method, front, back, flipping: false })
    }

    pub(super) fn route(&self) -> &Route {
        &self.route
    }

    pub(super) fn is_flipping(&self) -> bool {
        self.flipping
    }

    pub(super) fn end_flip(&mut self) {
        self.flipping = false;
    }

    /// Sets the mode, with the last frame showing, and turns off all else on the card.
    pub(super) fn light(&mut self, card: &Card) -> io::Result<()> {
        let front = self.front.framebuffer();
        if let Method::Atomic(atomic) = &self.method
            && atomic.set_mode(card, &self.route, front).is_ok()
        {
            return Ok(());
        }
        legacy::set_mode(card, &self.route, front)?;
        let copies = legacy::mark_dirty(card, front, &[self.route.size().bounds()]).is_ok();
        self.method = if copies { Method::LegacyInPlace } else { Method::LegacyFlip };
        Ok(())
    }

    pub(super) fn show(
        &mut self,
        card: &Card,
        picture: &Picture<'_>,
        damage: &Region,
    ) -> io::Result<()> {
        self.front.mark_stale(damage);
        self.back.mark_stale(damage);
        match &self.method {
            Method::LegacyInPlace => {
                let written = self.front.catch_up(picture)?;
                return legacy::mark_dirty(card, self.front.framebuffer(), written.rects());
            }
            Method::LegacyFlip => {
                self.back.catch_up(picture)?;
                legacy::flip(card, &self.route, self.back.framebuffer())?;
            }
            Method::Atomic(atomic) => {
                // Some drivers keep a copy of each buffer, so the clips must hold all that was
                // written to this one, not only what differs from the last frame.
                let written = self.back.catch_up(picture)?;
                atomic.flip(card, self.back.framebuffer(), written.rects())?;
            }
        }
        std::mem::swap(&mut self.front, &mut self.back);
        self.flipping = true;
        Ok(())
    }
}
