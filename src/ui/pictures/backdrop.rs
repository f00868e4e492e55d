//! A pane's background.

use rushlight_backends::{Capabilities, Rect, Size};
use rushlight_config::look::{PictureGeometry, Tone};
use rushlight_config::{BackgroundFit, BackgroundSettings, Rgb};
use rushlight_media::{Kind, Scale};
use rushlight_pictures::{PictureState, Play, Wanted};

use crate::render::{Backdrop, Wallpaper};
use crate::session::{OPAQUE, Pane, Wallpapers};
use crate::ui::frame::Frame;
use crate::ui::view::View;

pub fn backdrop(view: &View, pane: &Pane, frame: &mut Frame) -> Backdrop {
    let settings = &pane.overrides().over(view.settings()).background;
    let background = pane.decorations().background();
    let Capabilities { alpha, live, .. } = view.capabilities();
    let mut backdrop = Backdrop::default();
    if alpha {
        backdrop.transparency = of_255(OPAQUE - background.opacity().unwrap_or(settings.opacity));
    }
    let is_overridden = |key| pane.overrides().has(key);
    let mut show =
        |pictures, geometry, area| wallpaper(view, pictures, settings, geometry, area, frame);
    match (background.pictures(), view.slides().background().pictures()) {
        // A pane's own picture has a geometry only if output has given it one.
        (Some(own), _) if !(settings.see_through && is_overridden("background.see_through")) => {
            let geometry =
                if is_overridden("background.geometry") { settings.geometry } else { None };
            backdrop.wallpaper = show(own, geometry, pane.area());
        }
        _ if settings.see_through && alpha && live => {
            (backdrop.transparency, backdrop.veil) = veil(settings.tone());
        }
        (Some(own), _) => backdrop.wallpaper = show(own, None, pane.area()),
        (None, Some(shared)) => {
            let area = if settings.across_panes {
                view.layout().between_button_bars()
            } else {
                pane.area()
            };
            backdrop.wallpaper = show(shared, view.slides().picture(settings).1, area);
        }
        (None, None) => {}
    }
    if backdrop != Backdrop::default() {
        backdrop.text_effect = view.settings().font.effect;
    }
    backdrop
}

fn wallpaper(
    view: &View,
    pictures: &Wallpapers,
    settings: &BackgroundSettings,
    geometry: Option<PictureGeometry>,
    area: Rect,
    frame: &mut Frame,
) -> Option<Wallpaper> {
    let named = pictures.named.as_ref()?;
    let picture = named.picture();
    let room = Size::new(area.width, area.height);
    let scale = match (geometry, settings.fit) {
        (Some(geometry), _) => {
            scale_for(geometry, view.store().info(picture).map(|it| it.size), room)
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
    let muted = if named.is_chosen() { view.settings().pictures.mute } else { view.mutes_output() };
    let wanted = Wanted::new(scale, view.allows_motion().then_some(Play { looping: true, muted }));
    let state = match (frame.picture(view.store(), picture, wanted), &pictures.outgoing) {
        (PictureState::Loading, Some(outgoing)) => view.store().peek(outgoing.picture(), wanted),
        (state, _) => state,
    };
    let PictureState::Picture { picture: pixels, size, .. } = state else { return None };
    // Music without a cover has only an icon.
    let info = view.store().info(picture);
    info.is_none_or(|info| info.kind != Kind::Music || info.size.width > 0).then(|| Wallpaper {
        picture: pixels,
        size,
        frame: area,
        alignment,
        tiled,
        tone: settings.tone(),
        shade: of_255(settings.shade),
    })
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
