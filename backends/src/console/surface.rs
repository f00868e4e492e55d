//! One window of the console: its frame, and the monitors that show it.

use std::time::Instant;

use super::eink::{self, Ghosting};
use super::pointer::Pointer;
use super::scene::Scene;
use super::view::{self, MonitorName, View};
use super::{Display, Panel, Region};
use crate::fingers::Fingers;
use crate::{
    Canvas, Error, Event, Extent, Options, PanelLayout, Readiness, Rect, Size, Surface, SurfaceId,
};

/// The size of a surface until its first monitor is connected.
const FALLBACK_SIZE: Size = Size::new(1024, 768);

pub(super) struct ConsoleSurface {
    id: SurfaceId,
    panels: Vec<Panel>,
    scene: Scene,
    scale: f64,
    pointer: Pointer,
    /// The percentage of their light that the pixels lose.
    dimming: u8,
    fingers: Fingers,
    /// Events for the next dispatch.
    events: Vec<Event>,
    /// The parts of the scene that the monitors do not show yet.
    damage: Region,
    /// The damage holds a frame of the caller's, and not only moves of the pointer.
    frame_waiting: bool,
    /// Set from each frame until the next is due.
    next_frame: Option<Instant>,
    /// Present on electronic paper.
    ghosting: Option<Ghosting>,
    readiness: Readiness,
}

impl ConsoleSurface {
    pub(super) fn new(id: SurfaceId, panels: Vec<Panel>, options: &Options) -> Self {
        let Extent { size, scale } =
            view::extent(&panels).unwrap_or(Extent { size: FALLBACK_SIZE, scale: 1.0 });
        Self {
            id,
            panels,
            scene: Scene::new(size),
            scale,
            pointer: Pointer::new(size, options.pointer_size),
            dimming: 0,
            fingers: Fingers::default(),
            events: Vec::new(),
            damage: Region::default(),
            frame_waiting: false,
            next_frame: None,
            ghosting: options.eink.then(Ghosting::default),
            readiness: Readiness::Blocked,
        }
    }

    pub(super) fn id(&self) -> SurfaceId {
        self.id
    }

    pub(super) fn panels(&self) -> &[Panel] {
        &self.panels
    }

    pub(super) fn is_shown(&self) -> bool {
        !self.panels.is_empty()
    }

    pub(super) fn report(&mut self, event: Event) {
        self.events.push(event);
    }

    pub(super) fn has_events(&self) -> bool {
        !self.events.is_empty()
    }

    pub(super) fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// Reports the events that `change` returns.
    pub(super) fn touch<T: IntoIterator<Item = Event>>(
        &mut self,
        change: impl FnOnce(&mut Fingers) -> T,
    ) {
        self.events.extend(change(&mut self.fingers));
    }

    /// Moves to these monitors, which have nothing of the picture yet.
    pub(super) fn set_panels(&mut self, panels: Vec<Panel>) {
        self.panels = panels;
        self.damage.clear();
        let Some(extent) = view::extent(&self.panels) else { return };
        if extent == self.extent() {
            self.damage.add(extent.size.bounds());
        } else {
            self.scene = Scene::new(extent.size);
            self.scale = extent.scale;
            self.pointer.resize(extent.size);
            self.events.push(Event::Resized(extent));
        }
    }

    /// Darkens the pixels themselves, for monitors without a backlight that we can set.
    pub(super) fn set_dimming(&mut self, percent: u8) {
        if std::mem::replace(&mut self.dimming, percent) != percent {
            self.damage.add(self.scene.size().bounds());
        }
    }

    pub(super) fn set_pictures(&mut self, areas: Vec<Rect>) {
        self.scene.set_pictures(areas);
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.next_frame.or_else(|| self.refresh_at()).filter(|_| self.is_shown())
    }

    fn refresh_at(&self) -> Option<Instant> {
        self.ghosting.as_ref()?.refresh_at().filter(|_| self.damage.rects().is_empty())
    }

    pub(super) fn advance(&mut self, now: Instant) {
        self.next_frame.take_if(|due| *due <= now);
        if self.refresh_at().is_some_and(|time| time <= now) {
            self.damage.add(self.scene.size().bounds());
        }
    }

    fn is_flipping(&self, display: &dyn Display) -> bool {
        self.panels.iter().any(|panel| display.is_busy(panel))
    }

    /// There is no `display` while the monitors are off or not ours.
    pub(super) fn follow_display(&mut self, display: Option<&dyn Display>) {
        self.readiness = match display.filter(|_| self.is_shown()) {
            None => Readiness::Blocked,
            Some(display) if self.is_flipping(display) || self.next_frame.is_some() => {
                Readiness::Early
            }
            Some(_) => Readiness::Ready,
        };
    }

    /// Shows the damage if the display can take it, and returns how that went. The pointer alone
    /// waits for the next refresh.
    pub(super) fn flush(&mut self, display: &mut dyn Display) -> Option<Result<(), Error>> {
        let may_be_early = self.frame_waiting && self.ghosting.is_none();
        let is_due = may_be_early || self.next_frame.is_none();
        if !is_due || self.damage.rects().is_empty() || self.is_flipping(display) {
            return None;
        }
        let now = Instant::now();
        self.next_frame = Some(now + display.frame_interval());
        if let Some(ghosting) = &mut self.ghosting {
            self.next_frame = Some(now + eink::UPDATE_INTERVAL);
            ghosting.note_update(self.damage.rects().contains(&self.scene.size().bounds()), now);
        }
        let shown = self.scene.with_picture(&self.pointer, self.dimming, |picture| {
            self.panels.iter().try_for_each(|panel| display.show(panel, picture, &self.damage))
        });
        self.damage.clear();
        self.frame_waiting = false;
        Some(shown)
    }

    pub(super) fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    pub(super) fn change_pointer(&mut self, change: impl FnOnce(&mut Pointer)) {
        let look = self.pointer.look();
        let area = self.pointer.area();
        change(&mut self.pointer);
        if self.pointer.look() != look {
            self.add_damage(area);
            self.add_damage(self.pointer.area());
        }
    }

    /// Where on the surface a place is that is given as fractions of the sides of `monitor`.
    pub(super) fn locate(&self, monitor: MonitorName, place: (f64, f64)) -> (f64, f64) {
        let size = self.scene.size();
        let panel = self.panels.iter().find(|panel| panel.name == monitor);
        View::new(size, panel.unwrap_or(&Panel { size, ..Panel::default() })).locate(place)
    }

    fn add_damage(&mut self, rect: Rect) {
        self.damage.add(rect.intersection(self.scene.size().bounds()));
    }
}

impl Surface for ConsoleSurface {
    fn extent(&self) -> Extent {
        Extent { size: self.scene.size(), scale: self.scale }
    }

    fn display_size(&self) -> Size {
        self.scene.size()
    }

    fn panel_layout(&self) -> PanelLayout {
        view::layout(&self.panels)
    }

    fn readiness(&self) -> Readiness {
        self.readiness
    }

    fn begin_frame(&mut self, _repaint: &[Rect]) -> Result<Canvas<'_>, Error> {
        Ok(self.scene.canvas())
    }

    /// The frame goes out before the event loop next waits.
    fn present(&mut self, damage: &[Rect]) -> Result<(), Error> {
        damage.iter().for_each(|&rect| self.add_damage(rect));
        self.frame_waiting |= !damage.is_empty();
        Ok(())
    }
}
