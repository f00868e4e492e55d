//! The title bar and borders, for compositors that draw none.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Duration;

use rushlight_base::Rgb;
use sctk_adwaita::theme::{Color, ColorMap, ColorTheme};
use sctk_adwaita::{AdwaitaFrame, FrameConfig};
use smithay_client_toolkit::reexports::client::Proxy;
use smithay_client_toolkit::reexports::client::protocol::wl_seat::WlSeat;
use smithay_client_toolkit::reexports::csd_frame::{
    DecorationsFrame, FrameAction, FrameClick, ResizeEdge,
};
use smithay_client_toolkit::reexports::protocols::xdg::shell::client::xdg_toplevel;
use smithay_client_toolkit::seat::pointer::{
    BTN_LEFT, BTN_RIGHT, CursorIcon, PointerEvent, PointerEventKind,
};
use smithay_client_toolkit::shell::xdg::window::{DecorationMode, Window, WindowConfigure};

use super::globals::Globals;
use super::state::State;
use crate::Size;

/// Logical pixels that leave room for the buttons and a line of text.
const MIN_DECORATED_SIZE: (u32, u32) = (160, 80);

/// What a pointer over the frame leaves for the caller to do.
pub(super) enum FrameResponse {
    Cursor(CursorIcon),
    Close,
}

pub(super) struct Decorations {
    wanted: bool,
    /// Made when first needed, since it runs programs to learn the desktop's font and buttons.
    frame: Option<AdwaitaFrame<State>>,
    title: String,
    /// The background of the title bar and the colour of its text.
    colors: Option<(u32, u32)>,
}

impl Decorations {
    pub(super) fn new(wanted: bool) -> Self {
        Self { wanted, frame: None, title: String::new(), colors: None }
    }

    pub(super) fn configure(
        &mut self,
        configure: &WindowConfigure,
        window: &Window,
        globals: &Globals,
    ) {
        let ours =
            configure.decoration_mode == DecorationMode::Client && !configure.is_fullscreen();
        if ours
            && self.wanted
            && self.frame.is_none()
            && let Some(subcompositor) = globals.subcompositor.clone()
        {
            let Globals { compositor, shm, queue, .. } = globals;
            let compositor = Arc::new(compositor.clone());
            let look = frame_look(self.colors);
            // A window without a frame is still of use.
            self.frame =
                AdwaitaFrame::new(window, shm, compositor, subcompositor, queue.clone(), look).ok();
            self.set_title(self.title.clone());
            window.set_min_size(Some(MIN_DECORATED_SIZE));
        }
        if let Some(frame) = &mut self.frame {
            frame.set_hidden(!ours);
            frame.update_state(configure.state);
            frame.update_wm_capabilities(configure.capabilities);
        }
    }

    fn visible(&mut self) -> Option<&mut AdwaitaFrame<State>> {
        self.frame.as_mut().filter(|frame| !frame.is_hidden())
    }

    /// All that the frame adds to the window's size: its borders and shadow lie outside it.
    pub(super) fn title_bar_height(&self) -> u32 {
        self.frame.as_ref().map_or(0, |frame| frame.add_borders(0, 0).1)
    }

    pub(super) fn set_title(&mut self, title: String) {
        if let Some(frame) = &mut self.frame {
            frame.set_title(&title);
        }
        self.title = title;
    }

    pub(super) fn set_colors(&mut self, background: u32, text: u32) {
        self.colors = Some((background, text));
        if let Some(frame) = &mut self.frame {
            frame.set_config(frame_look(self.colors));
        }
    }

    pub(super) fn fit(&mut self, logical: Size, scale: f64) {
        if let Some(frame) = self.visible()
            && let Some((width, height)) =
                NonZeroU32::new(logical.width).zip(NonZeroU32::new(logical.height))
        {
            frame.set_scaling_factor(scale);
            frame.resize(width, height);
        }
    }

    /// Says whether the window must be committed for the drawing to show.
    pub(super) fn draw(&mut self) -> bool {
        self.visible().is_some_and(|frame| frame.is_dirty() && frame.draw())
    }

    pub(super) fn point_at(
        &mut self,
        toplevel: &Window,
        seat: &WlSeat,
        at: &PointerEvent,
    ) -> Option<FrameResponse> {
        let frame = self.visible()?;
        let (time, button, serial) = match at.kind {
            PointerEventKind::Enter { .. } | PointerEventKind::Motion { .. } => {
                let (x, y) = at.position;
                let icon = frame.click_point_moved(Duration::ZERO, &at.surface.id(), x, y)?;
                return Some(FrameResponse::Cursor(icon));
            }
            PointerEventKind::Leave { .. } => {
                frame.click_point_left();
                return None;
            }
            PointerEventKind::Press { time, button, serial }
            | PointerEventKind::Release { time, button, serial } => (time, button, serial),
            PointerEventKind::Axis { .. } => return None,
        };
        let pressed = matches!(at.kind, PointerEventKind::Press { .. });
        let click = match button {
            BTN_LEFT => FrameClick::Normal,
            BTN_RIGHT => FrameClick::Alternate,
            _ => return None,
        };
        let action = frame.on_click(Duration::from_millis(time.into()), click, pressed)?;
        match action {
            FrameAction::Close => return Some(FrameResponse::Close),
            FrameAction::Minimize => toplevel.set_minimized(),
            FrameAction::Maximize => toplevel.set_maximized(),
            FrameAction::UnMaximize => toplevel.unset_maximized(),
            FrameAction::Move => toplevel.move_(seat, serial),
            FrameAction::Resize(edge) => toplevel.resize(seat, serial, protocol_edge(edge)),
            FrameAction::ShowMenu(x, y) => toplevel.show_window_menu(seat, serial, (x, y)),
            _ => {}
        }
        None
    }
}

fn frame_look(colors: Option<(u32, u32)>) -> FrameConfig {
    let Some((background, text)) = colors else { return FrameConfig::dark() };
    let shade = |share: f32| {
        let Rgb { r, g, b } = Rgb::from_hex(background).mix(Rgb::from_hex(text), share);
        // The frame draws RGBA into a buffer that the compositor reads as BGRA.
        Color::from_rgba8(b, g, r, u8::MAX)
    };
    let with_text = |strength: f32| ColorMap {
        headerbar: shade(0.0),
        button_idle: shade(0.1),
        button_hover: shade(0.2),
        button_icon: shade(strength),
        border_color: shade(0.15),
        font_color: shade(strength),
    };
    FrameConfig::new(ColorTheme { active: with_text(1.0), inactive: with_text(0.55) })
}

fn protocol_edge(edge: ResizeEdge) -> xdg_toplevel::ResizeEdge {
    use xdg_toplevel::ResizeEdge as Protocol;
    match edge {
        ResizeEdge::Top => Protocol::Top,
        ResizeEdge::Bottom => Protocol::Bottom,
        ResizeEdge::Left => Protocol::Left,
        ResizeEdge::Right => Protocol::Right,
        ResizeEdge::TopLeft => Protocol::TopLeft,
        ResizeEdge::TopRight => Protocol::TopRight,
        ResizeEdge::BottomLeft => Protocol::BottomLeft,
        ResizeEdge::BottomRight => Protocol::BottomRight,
        _ => Protocol::None,
    }
}
