//! A pane's background as the renderer takes it.

use rushlight_backends::{Rect, Size};
use rushlight_config::look::{PictureGeometry, Tone};
use rushlight_config::{BackgroundFit, BackgroundSettings, Rgb};
use rushlight_media::{Kind, Scale};

use super::{OPAQUE, Wallpapers};
use crate::media::{PictureState, Play, Want};
use crate::render::{Backdrop, Wallpaper};
use crate::ui::Workspace;
use crate::ui::pane::Pane;

impl Workspace {
    pub(in crate::ui) fn backdrop(&self, pane: &Pane) -> Backdrop {
        let settings = &pane.overrides.over(&self.settings).background;
        let opacity = pane.background.opacity.unwrap_or(settings.opacity);
        let mut backdrop = Backdrop::default();
        if self.capabilities.alpha {
            backdrop.transparency = of_255(OPAQUE - opacity);
        }
        match (&pane.background.picture, &self.background.picture) {
            // Only Eterm's escapes give a pane's own picture a geometry.
            (Some(own), _)
                if !(settings.see_through && pane.overrides.has("background.see_through")) =>
            {
                let geometry =
                    settings.geometry.filter(|_| pane.overrides.has("background.geometry"));
                backdrop.wallpaper = self.wallpaper(own, settings, geometry, pane.area);
            }
            _ if settings.see_through && self.capabilities.alpha && self.capabilities.live => {
                (backdrop.transparency, backdrop.veil) = veil(settings.tone());
            }
            (Some(own), _) => backdrop.wallpaper = self.wallpaper(own, settings, None, pane.area),
            (None, Some(shared)) => {
                let frame =
                    if settings.across_panes { self.between_button_bars() } else { pane.area };
                backdrop.wallpaper =
                    self.wallpaper(shared, settings, self.slides.picture(settings).1, frame);
            }
            (None, None) => {}
        }
        if backdrop != Backdrop::default() {
            backdrop.text_effect = self.settings.font.effect;
        }
        backdrop
    }

    fn wallpaper(
        &self,
        wall: &Wallpapers,
        settings: &BackgroundSettings,
        geometry: Option<PictureGeometry>,
        frame: Rect,
    ) -> Option<Wallpaper> {
        let named = wall.named.as_ref()?;
        let original = &named.original;
        let room = Size::new(frame.width, frame.height);
        let scale = match (geometry, settings.fit) {
            (Some(geometry), _) => {
                scale_for(geometry, self.store.info(original).map(|it| it.size), room)
            }
            (_, BackgroundFit::Fill) => Scale::Fill(room),
            (_, BackgroundFit::Fit) => Scale::Fit(room),
            (_, BackgroundFit::Stretch) => Scale::Stretch(room),
            (_, BackgroundFit::Center) => Scale::Shrink(room),
            (_, BackgroundFit::Tile) => Scale::Original,
        };
        let usual = if settings.fit == BackgroundFit::Tile {
            PictureGeometry::TILED
        } else {
            PictureGeometry::default()
        };
        let PictureGeometry { alignment, tiled, .. } = geometry.unwrap_or(usual);
        let muted = if named.is_chosen { self.settings.pictures.mute } else { self.mutes_output() };
        let want = Want::new(scale, Some(Play { looping: true, muted }));
        let sight = match (self.store.look(original, want), &wall.outgoing) {
            (PictureState::Loading, Some(outgoing)) => self.store.peek(&outgoing.original, want),
            (sight, _) => sight,
        };
        let PictureState::Picture { picture, size, .. } = sight else { return None };
        // Music without a cover has only an icon.
        let info = self.store.info(original);
        info.is_none_or(|info| info.kind != Kind::Music || info.size.width > 0).then(|| Wallpaper {
            picture,
            size: Size::new(size.width, size.height),
            frame,
            alignment,
            tiled,
            tone: settings.tone(),
            shade: of_255(settings.shade),
        })
    }
}

/// `natural` is known once the picture has been loaded at any size.
fn scale_for(geometry: PictureGeometry, natural: Option<Size>, room: Size) -> Scale {
    let needs_natural = geometry.proportional || geometry.percent.contains(&0);
    let natural = match natural {
        _ if geometry.percent == [0; 2] => return Scale::Original,
        None if needs_natural => return Scale::Fit(room),
        natural => natural.unwrap_or(room),
    };
    let [width, height] = geometry.size([natural.width, natural.height], [room.width, room.height]);
    // Through `apply`, which keeps the size within the limit on pixels.
    Scale::Stretch(Scale::Stretch(Size::new(width, height)).apply(natural))
}

/// How much of the desktop shows under a tone, and the colour that makes up the rest. A compositor
/// cannot multiply, so a tint is what it would make of a mid-grey desktop.
fn veil(tone: Tone) -> (u8, Option<Rgb>) {
    let Rgb { r, g, b } = tone.apply(Rgb::from_hex(0xff_ffff));
    let passed = r.min(g).min(b);
    let [r, g, b] = [r, g, b]
        .map(|it| (u32::from(it - passed) * 128 / u32::from(u8::MAX - passed).max(1)) as u8);
    (passed, Some(Rgb::new(r, g, b)))
}

fn of_255(percent: u8) -> u8 {
    ((u32::from(percent) * 255 + 50) / 100) as u8
}
