//! Small pictures of tabs, kept up to date at a modest rate.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_backends::{Rect, Size};
use rushlight_fonts::Fonts;

use crate::render::{Image, PaneScene, Scene, render_image, shrink};
use crate::session::{PaneId, Tab};
use crate::ui::frame::Frame;
use crate::ui::paint::{Theme, filled};
use crate::ui::pictures::inline::tiles;
use crate::ui::view::View;

/// The least time between two pictures of one tab, and between two refreshes of any.
const TAB_INTERVAL: Duration = Duration::from_millis(250);
const INTERVAL: Duration = Duration::from_millis(50);

/// What a picture depends on: each pane with its place and how much output it has had.
type Contents = Vec<(PaneId, Rect, u64)>;

struct Thumbnail {
    image: Rc<Image>,
    contents: Contents,
    theme: Theme,
    painted: Instant,
}

/// Holds pictures only of the tabs on show, each under its focused pane.
#[derive(Default)]
pub struct Thumbnails(BTreeMap<PaneId, Thumbnail>);

fn contents(view: &View, tab: &Tab) -> Contents {
    let of_pane = |id| view.session().pane(id).map(|pane| (id, pane.area(), pane.feeds()));
    tab.shown_panes().into_iter().filter_map(of_pane).collect()
}

fn paint(view: &View, tab: &Tab, size: Size, fonts: &mut Fonts) -> Image {
    let whole = view.layout().content_area();
    let raised = |rect: Rect| Rect { y: rect.y.saturating_sub(whole.y), ..rect };
    let shown = || view.session().panes_among(tab.shown_panes());
    let panes = shown().map(|pane| {
        let origin = (pane.grid().x, raised(pane.grid()).y);
        // Nothing is loaded or played for a thumbnail, so its frame is thrown away.
        let tiles = tiles(view, pane.terminal(), &mut Frame::default());
        PaneScene { tiles, ..PaneScene::plain(pane.terminal(), raised(pane.area()), origin) }
    });
    let rows = shown().filter_map(|pane| view.layout().row_of_tabs(tab, pane));
    let layers = rows.map(|row| filled(raised(row), view.theme().surface)).collect();
    let scene = Scene {
        size: Size::new(whole.width.max(1), whole.height.max(1)),
        // Stronger than the real dividers, which would fade away in shrinking.
        background: view.theme().text,
        text: view.text_options(),
        panes: panes.collect(),
        layers,
    };
    shrink(&render_image(scene, fonts), size)
}

impl Thumbnails {
    fn of(&self, tab: &Tab, size: Size) -> Option<&Thumbnail> {
        self.0.get(&tab.focus()).filter(|thumbnail| thumbnail.image.size == size)
    }

    pub fn image(&self, tab: &Tab, size: Size) -> Option<Rc<Image>> {
        Some(Rc::clone(&self.of(tab, size)?.image))
    }

    /// The tab among `shown` to paint next, and when.
    pub fn next<'a>(
        &self,
        view: &'a View,
        shown: Range<usize>,
        size: Size,
    ) -> Option<(&'a Tab, Instant)> {
        let mut stalest: Option<(&Tab, Instant)> = None;
        for tab in view.session().tabs().all().get(shown)? {
            let Some(old) = self.of(tab, size) else { return Some((tab, view.now())) };
            let stale = old.theme != *view.theme() || old.contents != contents(view, tab);
            if stale && stalest.is_none_or(|(_, painted)| old.painted < painted) {
                stalest = Some((tab, old.painted));
            }
        }
        let (tab, painted) = stalest?;
        let latest = self.0.values().map(|thumbnail| thumbnail.painted).max()?;
        Some((tab, (painted + TAB_INTERVAL).max(latest + INTERVAL)))
    }

    /// Paints one picture only, so that input is served between them.
    pub fn paint_next(&mut self, view: &View, shown: Range<usize>, size: Size, fonts: &mut Fonts) {
        let Some((tab, _)) = self.next(view, shown.clone(), size) else { return };
        self.0.retain(|&id, _| {
            view.session().tabs().all()[shown.clone()].iter().any(|tab| tab.focus() == id)
        });
        let thumbnail = Thumbnail {
            image: Rc::new(paint(view, tab, size, fonts)),
            contents: contents(view, tab),
            theme: view.theme().clone(),
            painted: view.now(),
        };
        self.0.insert(tab.focus(), thumbnail);
    }
}
