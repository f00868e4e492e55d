//! Which surface each monitor shows, and which has the keyboard and the pointer.
//!
//! The first surface is on every monitor that has none of its own, so with one surface the
//! monitors mirror each other.

use std::collections::BTreeMap;

use super::Panel;
use super::surface::ConsoleSurface;
use super::view::MonitorName;
use crate::{Error, Event, Options, Surface, SurfaceId};

pub(super) struct Surfaces {
    /// There is always one, in the order of opening.
    all: Vec<ConsoleSurface>,
    /// The built-in one comes first.
    panels: Vec<Panel>,
    /// The monitor that each surface but the first has to itself.
    own_monitors: BTreeMap<SurfaceId, MonitorName>,
    options: Options,
    focus: SurfaceId,
    /// The surface that last heard that it has the focus.
    reported_focus: Option<SurfaceId>,
    under_pointer: SurfaceId,
    next_id: u64,
    /// The caller has opened the first surface.
    is_open: bool,
}

impl Surfaces {
    pub(super) fn new(panels: Vec<Panel>, options: &Options) -> Self {
        let panels = arranged(panels, options);
        let first = SurfaceId(0);
        Self {
            all: vec![ConsoleSurface::new(first, panels.clone(), options)],
            panels,
            own_monitors: BTreeMap::new(),
            options: options.clone(),
            focus: first,
            reported_focus: None,
            under_pointer: first,
            next_id: 1,
            is_open: false,
        }
    }

    /// Whether a closed lid hides all that we show.
    pub(super) fn are_only_in_lid(&self) -> bool {
        self.panels.iter().all(|panel| !panel.is_external)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &ConsoleSurface> {
        self.all.iter()
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut ConsoleSurface> {
        self.all.iter_mut()
    }

    pub(super) fn get(&self, id: SurfaceId) -> Option<&ConsoleSurface> {
        self.all.iter().find(|surface| self.is_open && surface.id() == id)
    }

    pub(super) fn get_mut(&mut self, id: SurfaceId) -> Option<&mut ConsoleSurface> {
        self.all.iter_mut().find(|surface| self.is_open && surface.id() == id)
    }

    fn place_of(&self, id: SurfaceId) -> usize {
        self.all.iter().position(|surface| surface.id() == id).unwrap_or(0)
    }

    /// The surface that gets the keys.
    pub(super) fn focused(&mut self) -> &mut ConsoleSurface {
        let place = self.place_of(self.focus);
        &mut self.all[place]
    }

    pub(super) fn focus(&self) -> SurfaceId {
        self.focus
    }

    /// No key may go to a window that nobody sees, so one without a monitor is passed over.
    pub(super) fn set_focus(&mut self, id: SurfaceId) {
        if self.get(id).is_some_and(ConsoleSurface::is_shown) {
            self.focus = id;
        }
    }

    /// Tells the surfaces that have lost and gained the focus. None has it unless our VT is
    /// `in_front`. Returns whether it has come back from another VT.
    pub(super) fn report_focus(&mut self, in_front: bool) -> bool {
        let wanted = in_front.then_some(self.focus);
        let before = std::mem::replace(&mut self.reported_focus, wanted);
        for (id, has_focus) in [(before, false), (wanted, true)] {
            if before != wanted
                && let Some(surface) = id.and_then(|id| self.get_mut(id))
            {
                surface.report(Event::Focus(has_focus));
            }
        }
        in_front && before.is_none()
    }

    pub(super) fn under_pointer(&mut self) -> &mut ConsoleSurface {
        let place = self.place_of(self.under_pointer);
        &mut self.all[place]
    }

    /// The monitors that show the first surface.
    pub(super) fn shared_monitors(&self) -> Vec<String> {
        self.all[0].panels().iter().map(|panel| panel.name.as_str().to_owned()).collect()
    }

    /// Without a `monitor`, a further surface takes the second of those that show the first.
    pub(super) fn open(&mut self, monitor: Option<&str>) -> Result<SurfaceId, Error> {
        if !std::mem::replace(&mut self.is_open, true) {
            // What happened before it was opened does not concern the caller.
            self.all[0].take_events();
            self.all[0].report(Event::MonitorsChanged);
            return Ok(self.all[0].id());
        }
        let mut shared = self.all[0].panels().iter();
        let found = match monitor {
            Some(name) => shared.find(|panel| panel.name.is(name)),
            None => shared.nth(1),
        };
        let Some(&panel) = found else {
            return Err(Error::new("every monitor has a window").advise("Open a tab instead"));
        };
        let id = SurfaceId(self.next_id);
        self.next_id += 1;
        self.all.push(ConsoleSurface::new(id, vec![panel], &self.options));
        self.own_monitors.insert(id, panel.name);
        self.share_out();
        Ok(id)
    }

    pub(super) fn close(&mut self, id: SurfaceId) {
        if self.get(id).is_none() {
            return;
        }
        if self.all.len() == 1 {
            self.is_open = false;
            return;
        }
        self.all.remove(self.place_of(id));
        self.own_monitors.remove(&id);
        self.own_monitors.remove(&self.all[0].id());
        self.share_out();
    }

    /// To be called whenever the display has been acquired.
    pub(super) fn set_panels(&mut self, panels: Vec<Panel>) {
        let panels = arranged(panels, &self.options);
        let names = |panels: &[Panel]| Vec::from_iter(panels.iter().map(|panel| panel.name));
        let have_changed = names(&panels) != names(&self.panels);
        self.panels = panels;
        self.share_out();
        if !have_changed || self.panels.is_empty() {
            return;
        }
        // The first surface outlasts the others, so if it has lost its monitor it takes over one of theirs.
        let mut needs_monitor = !self.all[0].is_shown();
        for surface in &mut self.all[1..] {
            if !surface.is_shown() || std::mem::take(&mut needs_monitor) {
                surface.report(Event::Displaced);
            }
        }
        self.all[0].report(Event::MonitorsChanged);
    }

    fn share_out(&mut self) {
        for surface in &mut self.all {
            let shows_it = |panel: &&Panel| match self.own_monitors.get(&surface.id()) {
                Some(&name) => panel.name == name,
                None => self.own_monitors.values().all(|&name| panel.name != name),
            };
            surface.set_panels(self.panels.iter().filter(shows_it).copied().collect());
        }
        let shown: Vec<_> = self.shown().map(ConsoleSurface::id).collect();
        for id in [&mut self.focus, &mut self.under_pointer] {
            if !shown.contains(id) {
                *id = shown.first().copied().unwrap_or(self.all[0].id());
            }
        }
    }

    fn shown(&self) -> impl Iterator<Item = &ConsoleSurface> {
        self.all.iter().filter(|surface| surface.is_shown())
    }

    /// Where a touchscreen or a pen points: at the monitor that udev has `named` for it, or else
    /// at the one that is likeliest to be touched.
    pub(super) fn locate(&self, named: MonitorName, place: (f64, f64)) -> (SurfaceId, (f64, f64)) {
        let likeliest =
            self.panels.iter().rev().max_by_key(|panel| {
                (panel.name.is(named.as_str()), panel.built_in, panel.size.area())
            });
        let name = likeliest.map(|panel| panel.name).unwrap_or_default();
        let shows_it = |it: &&ConsoleSurface| it.panels().iter().any(|panel| panel.name == name);
        let surface = self.all.iter().find(shows_it).unwrap_or(&self.all[0]);
        (surface.id(), surface.locate(name, place))
    }

    /// Where a mouse takes the pointer. The surfaces stand side by side, in the order of opening.
    pub(super) fn step(&self, (right, down): (f64, f64)) -> (SurfaceId, (f64, f64)) {
        let own = &self.all[self.place_of(self.under_pointer)];
        let (x, y) = own.pointer().position();
        let (x, y) = (x + right, y + down);
        let row: Vec<_> = self.shown().collect();
        let place = row.iter().position(|surface| surface.id() == own.id()).unwrap_or(0);
        let size = own.extent().size;
        let (neighbour, comes_from_left) = if x < 0.0 {
            (place.checked_sub(1).and_then(|place| row.get(place)), false)
        } else if x >= f64::from(size.width) {
            (row.get(place + 1), true)
        } else {
            (None, false)
        };
        let Some(neighbour) = neighbour else { return (own.id(), (x, y)) };
        let theirs = neighbour.extent().size;
        let x = if comes_from_left { 0.0 } else { f64::from(theirs.width) };
        (neighbour.id(), (x, y * f64::from(theirs.height) / f64::from(size.height)))
    }

    pub(super) fn set_under_pointer(&mut self, id: SurfaceId) {
        self.under_pointer = id;
    }

    /// Whether there are events, or [`report_focus`](Self::report_focus) would add some.
    pub(super) fn have_news(&self, in_front: bool) -> bool {
        self.reported_focus != in_front.then_some(self.focus)
            || self.iter().any(ConsoleSurface::has_events)
    }

    pub(super) fn report_to_all(&mut self, event: &Event) {
        self.all.iter_mut().for_each(|surface| surface.report(event.clone()));
    }

    pub(super) fn take_events(&mut self, events: &mut Vec<(SurfaceId, Event)>) {
        for surface in &mut self.all {
            let taken = surface.take_events().into_iter().filter(|_| self.is_open);
            events.extend(taken.map(|event| (surface.id(), event)));
        }
    }
}

/// Adds the user's wishes to each panel, and puts the built-in one first.
fn arranged(panels: Vec<Panel>, options: &Options) -> Vec<Panel> {
    let mut panels: Vec<_> = panels.into_iter().map(|panel| panel.with_options(options)).collect();
    panels.sort_by_key(|panel| !panel.built_in);
    panels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Extent, MonitorOptions, Rotation, Size};

    fn panel(name: &str, width: u32, height: u32) -> Panel {
        Panel { name: MonitorName::new(name), size: Size::new(width, height), ..Panel::default() }
    }

    fn left() -> Panel {
        panel("DP-1", 800, 600)
    }

    fn right() -> Panel {
        panel("DP-2", 400, 200)
    }

    fn two_windows(options: &Options) -> (Surfaces, [SurfaceId; 2]) {
        let mut surfaces = Surfaces::new(vec![left(), right()], options);
        let ids = [(); 2].map(|()| surfaces.open(None).unwrap());
        surfaces.take_events(&mut Vec::new());
        (surfaces, ids)
    }

    fn displaced(surfaces: &mut Surfaces) -> Vec<SurfaceId> {
        let mut events = Vec::new();
        surfaces.take_events(&mut events);
        events.into_iter().filter(|(_, event)| *event == Event::Displaced).map(|it| it.0).collect()
    }

    #[test]
    fn a_monitor_has_its_own_rotation_and_scale() {
        let wishes =
            MonitorOptions { name: "dp-2".into(), rotation: Rotation::Quarter, scale: Some(1.5) };
        let (surfaces, ids) =
            two_windows(&Options { monitors: vec![wishes], ..Options::default() });
        let extent = |width, height, scale| Extent { size: Size::new(width, height), scale };
        assert_eq!(
            ids.map(|id| surfaces.get(id).unwrap().extent()),
            [extent(800, 600, 1.0), extent(200, 400, 1.5)]
        );
    }

    #[test]
    fn there_are_no_more_windows_than_monitors() {
        let (mut surfaces, _) = two_windows(&Options::default());
        assert!(surfaces.open(None).unwrap_err().to_string().contains("every monitor has"));
    }

    #[test]
    fn whichever_monitor_goes_the_second_window_gives_way() {
        for kept in [left(), right()] {
            let (mut surfaces, [first, second]) = two_windows(&Options::default());
            surfaces.set_panels(vec![kept]);
            assert_eq!(displaced(&mut surfaces), [second]);
            surfaces.close(second);
            assert_eq!(surfaces.get(first).unwrap().panels(), [kept]);
        }
    }

    #[test]
    fn no_window_gives_way_while_there_is_no_monitor_at_all() {
        let (mut surfaces, _) = two_windows(&Options::default());
        surfaces.set_panels(Vec::new());
        assert_eq!(displaced(&mut surfaces), []);
    }

    #[test]
    fn keys_go_only_to_a_window_that_is_shown() {
        let (mut surfaces, [first, second]) = two_windows(&Options::default());
        surfaces.set_focus(second);
        surfaces.set_panels(vec![left()]);
        surfaces.set_focus(second);
        assert_eq!(surfaces.focus(), first);
    }

    #[test]
    fn the_second_window_fills_every_monitor_once_the_first_has_closed() {
        let (mut surfaces, [first, second]) = two_windows(&Options::default());
        surfaces.close(first);
        assert_eq!(surfaces.get(second).unwrap().panels(), [left(), right()]);
    }

    #[test]
    fn the_focus_is_reported_once_and_only_while_our_vt_is_in_front() {
        let (mut surfaces, [first, second]) = two_windows(&Options::default());
        assert!(!surfaces.have_news(false) && surfaces.have_news(true));
        assert_eq!([true, true].map(|in_front| surfaces.report_focus(in_front)), [true, false]);
        surfaces.set_focus(second);
        assert_eq!([true, false].map(|in_front| surfaces.report_focus(in_front)), [false; 2]);
        let mut events = Vec::new();
        surfaces.take_events(&mut events);
        let expected = [(first, true), (first, false), (second, true), (second, false)];
        assert_eq!(events, expected.map(|(id, has_focus)| (id, Event::Focus(has_focus))));
        assert!(!surfaces.have_news(false));
    }

    #[test]
    fn the_pointer_crosses_to_the_next_monitor_at_the_same_height() {
        let (surfaces, [first, second]) = two_windows(&Options::default());
        assert_eq!(surfaces.step((500.0, 0.0)), (second, (0.0, 100.0)));
        assert_eq!(surfaces.step((-500.0, 0.0)).0, first);
    }

    #[test]
    fn a_touch_lands_on_the_monitor_that_its_device_names() {
        let (surfaces, [first, second]) = two_windows(&Options::default());
        let middle = |name| surfaces.locate(MonitorName::new(name), (0.5, 0.5));
        assert_eq!(
            [middle(""), middle("DP-2")],
            [(first, (400.0, 300.0)), (second, (200.0, 100.0))]
        );
    }
}
