//! What the end-to-end tests cannot get from sway: newer protocols, fewer, and exact timing.

mod compositor;
mod windows;

use smithay_client_toolkit::reexports::client::Proxy;
use smithay_client_toolkit::reexports::client::protocol::{
    wl_compositor::WlCompositor, wl_data_device_manager::WlDataDeviceManager, wl_seat::WlSeat,
    wl_shm::WlShm, wl_subcompositor::WlSubcompositor,
};
use smithay_client_toolkit::reexports::protocols::wp::{
    cursor_shape::v1::client::wp_cursor_shape_manager_v1::WpCursorShapeManagerV1,
    fractional_scale::v1::client::wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1,
    text_input::zv3::client::zwp_text_input_manager_v3::ZwpTextInputManagerV3,
    viewporter::client::wp_viewporter::WpViewporter,
};
use smithay_client_toolkit::reexports::protocols::xdg::{
    activation::v1::client::xdg_activation_v1::XdgActivationV1,
    shell::client::{xdg_toplevel, xdg_wm_base::XdgWmBase},
    system_bell::v1::client::xdg_system_bell_v1::XdgSystemBellV1,
};
use wayland_backend::protocol::Interface;

use super::*;
use crate::{
    Extent, PointerKind, PointerShape, Readiness, Rect, Selection, Size, TouchEvent, TouchKind,
};
use compositor::{Compositor, Value};

const FIRST: SurfaceId = SurfaceId(0);

fn options() -> WindowOptions {
    WindowOptions { size: Size::new(100, 50), decorated: true, ..WindowOptions::default() }
}

fn compositor_with(optional: &[&'static Interface]) -> (Compositor, Connection) {
    let required = [WlCompositor::interface(), WlShm::interface(), XdgWmBase::interface()];
    Compositor::new(&[&required, optional].concat())
}

fn open_with(optional: &[&'static Interface]) -> (Compositor, Wayland) {
    let (mut compositor, connection) = compositor_with(optional);
    let mut platform = compositor.serve(|| Wayland::new(connection, None)).unwrap();
    assert_eq!(compositor.serve(|| platform.open_surface(&options())).unwrap(), FIRST);
    compositor.turn(&mut platform);
    (compositor, platform)
}

fn window(platform: &mut Wayland) -> &mut dyn Surface {
    platform.surface_mut(FIRST).unwrap()
}

/// Paints one pixel of the first row, and returns the start of that row as it is then.
fn paint(platform: &mut Wayland, x: u32, colour: u32) -> Vec<u32> {
    let pixel = Rect::new(x, 0, 1, 1);
    let canvas = window(platform).begin_frame(&[pixel]).unwrap();
    canvas.pixels[x as usize] = colour;
    let row = canvas.pixels[..4].to_vec();
    window(platform).present(&[pixel]).unwrap();
    row
}

#[track_caller]
fn assert_asked(requests: &[String], expected: &[&str]) {
    let mut rest = requests.iter();
    let in_order = expected.iter().all(|wanted| rest.any(|request| request == wanted));
    assert!(in_order, "{expected:#?} are not all in {requests:#?}");
}

#[test]
fn a_missing_required_global_is_named() {
    let (mut compositor, connection) =
        Compositor::new(&[WlCompositor::interface(), WlShm::interface()]);
    let platform = compositor.serve(|| Wayland::new(connection, None));
    let message = platform.err().unwrap().to_string();
    assert!(message.starts_with("the Wayland compositor has no usable xdg_wm_base"), "{message}");
}

#[test]
fn without_optional_globals_selections_are_kept_and_the_rest_ignored() {
    let (mut compositor, mut platform) = open_with(&[]);
    assert_eq!(
        platform.capabilities(),
        Capabilities { windows: true, alpha: true, live: true, ..Capabilities::default() }
    );
    for request in [
        Request::Attention,
        Request::Beep,
        Request::Pointer(PointerShape::Hand),
        Request::TextCursor(Rect::new(1, 2, 3, 4)),
        Request::SetSelection(Selection::Primary, "ours".into()),
        Request::ReadSelection { selection: Selection::Primary, token: 1 },
        Request::ReadSelection { selection: Selection::Clipboard, token: 2 },
    ] {
        platform.request(FIRST, request);
    }
    let answer = |token, text: &str| Event::SelectionText { token, text: Ok(text.into()) };
    assert_eq!(compositor.turn(&mut platform), (vec![answer(1, "ours"), answer(2, "")], vec![]));
}

#[test]
fn a_buffer_that_comes_back_in_time_is_the_only_one() {
    let (mut compositor, mut platform) = open_with(&[]);
    for x in 0..3 {
        assert_eq!(window(&mut platform).readiness(), Readiness::Ready);
        paint(&mut platform, x, 7);
        assert_eq!(window(&mut platform).readiness(), Readiness::Early);
        let (_, requests) = compositor.turn(&mut platform);
        if x > 0 {
            let damage = format!("wl_surface.damage_buffer({x}, 0, 1, 1)");
            let rest = ["wl_surface.frame()", "wl_surface.commit()"];
            assert_eq!(requests, ["wl_surface.attach(0, 0)", &damage, rest[0], rest[1]]);
        }
        compositor.send("wl_buffer.release", &[]);
        compositor.send("wl_callback.done", &[Value::Uint(0)]);
        compositor.turn(&mut platform);
    }
    assert_eq!(platform.prepare_wait().unwrap(), None, "no wake-up is due at rest");
}

#[test]
fn held_buffers_block_drawing_and_catch_up_when_they_return() {
    let (mut compositor, mut platform) = open_with(&[]);
    assert_eq!(paint(&mut platform, 0, 5), [5, 0, 0, 0]);
    assert_eq!(paint(&mut platform, 1, 6), [5, 6, 0, 0]);
    assert_eq!(paint(&mut platform, 2, 7), [5, 6, 7, 0]);
    assert_eq!(window(&mut platform).readiness(), Readiness::Blocked);
    compositor.turn(&mut platform);
    compositor.send("wl_buffer.release", &[]);
    compositor.turn(&mut platform);
    assert_eq!(window(&mut platform).readiness(), Readiness::Early);
    assert_eq!(paint(&mut platform, 3, 8), [5, 6, 7, 8]);
}

#[test]
fn a_resize_keeps_the_memory_of_a_buffer_that_has_come_back() {
    let (mut compositor, mut platform) = open_with(&[]);
    paint(&mut platform, 0, 5);
    for (width, height) in [(150, 100), (40, 20), (100, 50)] {
        compositor.turn(&mut platform);
        compositor.send("wl_buffer.release", &[]);
        compositor.configure(width, height, &[]);
        compositor.turn(&mut platform);
        let canvas = window(&mut platform).begin_frame(&[]).unwrap();
        assert!(canvas.fresh && canvas.pixels.len() == (width * height) as usize);
        let bounds = canvas.size.bounds();
        window(&mut platform).present(&[bounds]).unwrap();
        let (_, requests) = compositor.turn(&mut platform);
        assert!(!requests.iter().any(|request| request.starts_with("wl_shm.create_pool")));
        let created = format!("wl_shm_pool.create_buffer(0, {width}, {height}, {}, 1)", width * 4);
        assert_asked(&requests, &[&created]);
    }
}

#[test]
fn a_fractional_scale_is_committed_with_the_frame_that_fits_it() {
    let (mut compositor, mut platform) =
        open_with(&[WpViewporter::interface(), WpFractionalScaleManagerV1::interface()]);
    paint(&mut platform, 0, 1);
    compositor.turn(&mut platform);
    compositor.configure(701, 503, &[]);
    for (steps, size, scale, destination) in
        [(240, Size::new(1402, 1006), 2, "-1, -1"), (180, Size::new(1052, 755), 1, "701, 503")]
    {
        compositor.send("wp_fractional_scale_v1.preferred_scale", &[Value::Uint(steps)]);
        let (events, requests) = compositor.turn(&mut platform);
        assert_eq!(events, [Event::Resized(Extent { size, scale: f64::from(steps) / 120.0 })]);
        assert!(!requests.contains(&"wl_surface.commit()".into()));
        assert_eq!(window(&mut platform).readiness(), Readiness::Ready);
        assert!(window(&mut platform).begin_frame(&[]).unwrap().fresh);
        window(&mut platform).present(&[size.bounds()]).unwrap();
        let Size { width, height } = size;
        let expected = [
            &format!("wl_shm_pool.create_buffer(0, {width}, {height}, {}, 1)", width * 4),
            &format!("wl_surface.set_buffer_scale({scale})"),
            &format!("wp_viewport.set_destination({destination})"),
            "wl_surface.commit()",
        ];
        assert_asked(&compositor.turn(&mut platform).1, &expected);
    }
}

#[test]
fn a_preferred_whole_scale_is_followed_up_and_down() {
    let (mut compositor, mut platform) = open_with(&[]);
    for scale in [3, 1] {
        compositor.send("wl_surface.preferred_buffer_scale", &[Value::Int(scale as i32)]);
        compositor.turn(&mut platform);
        assert_eq!(window(&mut platform).extent().size, Size::new(100 * scale, 50 * scale));
    }
}

#[test]
fn only_a_floating_window_resizes_itself() {
    let (mut compositor, mut platform) = open_with(&[]);
    platform.request(FIRST, Request::Resize(Size::new(300, 200)));
    assert_eq!(window(&mut platform).extent().size, Size::new(300, 200));
    assert_eq!(compositor.turn(&mut platform).0, []);

    compositor.configure(800, 600, &[xdg_toplevel::State::Maximized.into()]);
    compositor.turn(&mut platform);
    platform.request(FIRST, Request::Resize(Size::new(400, 100)));
    assert_eq!(window(&mut platform).extent().size, Size::new(800, 600));
    compositor.configure(0, 0, &[]);
    compositor.turn(&mut platform);
    assert_eq!(window(&mut platform).extent().size, Size::new(400, 100));
}

#[test]
fn a_flood_of_requests_is_sent_as_one_of_each() {
    let (mut compositor, mut platform) = open_with(&[XdgSystemBellV1::interface()]);
    assert!(platform.capabilities().beep);
    let start = Instant::now();
    for count in 1..=1000 {
        platform.request(FIRST, Request::Beep);
        platform.request(FIRST, Request::Title(count.to_string()));
    }
    let (_, requests) = compositor.turn(&mut platform);
    assert_eq!(requests, ["xdg_system_bell_v1.ring()", "xdg_toplevel.set_title(1000)"]);

    platform.request(FIRST, Request::Title("last".into()));
    while let Some(due) = platform.prepare_wait().unwrap() {
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
    }
    assert!(start.elapsed() >= Duration::from_millis(100), "titles are spaced out");
    assert_eq!(compositor.turn(&mut platform).1, ["xdg_toplevel.set_title(last)"]);
    assert_eq!(platform.prepare_wait().unwrap(), None);
}

#[test]
fn a_modern_pointer_has_cursor_shapes_and_a_fine_wheel() {
    let (mut compositor, mut platform) =
        open_with(&[WlSeat::interface(), WpCursorShapeManagerV1::interface()]);
    compositor.send("wl_seat.capabilities", &[Value::Uint(1)]);
    compositor.turn(&mut platform);
    let window = Value::Object(compositor.objects("wl_surface")[0].clone());
    compositor
        .send("wl_pointer.enter", &[Value::Uint(77), window, Value::Fixed(0), Value::Fixed(0)]);
    compositor.send("wl_pointer.axis_value120", &[Value::Uint(0), Value::Int(-30)]);
    compositor.send("wl_pointer.axis", &[Value::Uint(0), Value::Uint(0), Value::Fixed(-256)]);
    compositor.send("wl_pointer.frame", &[]);
    let (mut events, requests) = compositor.turn(&mut platform);
    assert_eq!(requests, ["wp_cursor_shape_device_v1.set_shape(77, 9)"], "the text cursor");
    platform.request(FIRST, Request::Pointer(PointerShape::Hidden));
    assert_eq!(compositor.turn(&mut platform).1, ["wl_pointer.set_cursor(77, 0, 0)"]);

    compositor.send("wl_seat.capabilities", &[Value::Uint(0)]);
    events.extend(compositor.turn(&mut platform).0);
    let kind = |event| if let Event::Pointer(pointer) = event { Some(pointer.kind) } else { None };
    let scrolled = PointerKind::Scrolled { right: 0.0, down: -0.25 };
    let kinds: Vec<_> = events.into_iter().filter_map(kind).collect();
    assert_eq!(kinds, [PointerKind::Moved, scrolled, PointerKind::Left]);
}

#[test]
fn touches_are_in_device_pixels_and_each_one_ends() {
    let (mut compositor, mut platform) = open_with(&[WlSeat::interface()]);
    compositor.send("wl_surface.preferred_buffer_scale", &[Value::Int(2)]);
    compositor.send("wl_seat.capabilities", &[Value::Uint(4)]);
    let (events, _) = compositor.turn(&mut platform);
    assert!(events.ends_with(&[Event::Focus(true), Event::HasKeyboard(false)]), "{events:?}");

    let window = Value::Object(compositor.objects("wl_surface")[0].clone());
    let (zero, at) = (Value::Uint(0), |logical: i32| Value::Fixed(logical * 256));
    for id in [5, 6] {
        let down = [zero.clone(), zero.clone(), window.clone(), Value::Int(id), at(id), at(10)];
        compositor.send("wl_touch.down", &down);
    }
    compositor.send("wl_touch.motion", &[zero.clone(), Value::Int(5), at(20), at(30)]);
    compositor.send("wl_touch.up", &[zero.clone(), zero, Value::Int(5)]);
    compositor.send("wl_seat.capabilities", &[Value::Uint(2)]);
    let touch = |kind, id, x, y| Event::Touch(TouchEvent { kind, id, x, y });
    let expected = [
        touch(TouchKind::Down, 5, 10.0, 20.0),
        touch(TouchKind::Down, 6, 12.0, 20.0),
        touch(TouchKind::Moved, 5, 40.0, 60.0),
        touch(TouchKind::Up, 5, 40.0, 60.0),
        touch(TouchKind::Cancelled, 6, 12.0, 20.0),
        Event::Focus(false),
        Event::HasKeyboard(true),
    ];
    assert_eq!(compositor.turn(&mut platform).0, expected);
}

fn touch_down(compositor: &mut Compositor, surface: usize, (x, y): (i32, i32)) {
    let surface = Value::Object(compositor.objects("wl_surface")[surface].clone());
    let [x, y] = [x, y].map(|logical| Value::Fixed(logical * 256));
    compositor
        .send("wl_touch.down", &[Value::Uint(9), Value::Uint(0), surface, Value::Int(0), x, y]);
}

#[test]
fn a_finger_works_our_own_title_bar() {
    let (mut compositor, mut platform) =
        open_with(&[WlSeat::interface(), WlSubcompositor::interface()]);
    compositor.send("wl_seat.capabilities", &[Value::Uint(4)]);
    compositor.configure(400, 300, &[]);
    compositor.turn(&mut platform);
    paint(&mut platform, 0, 1);
    compositor.turn(&mut platform);
    // The frame's last part.
    let title_bar = compositor.objects("wl_surface").len() - 1;
    let lift = [Value::Uint(10), Value::Uint(0), Value::Int(0)];

    touch_down(&mut compositor, title_bar, (382, 17));
    compositor.send("wl_touch.up", &lift);
    assert_eq!(compositor.turn(&mut platform).0, [Event::CloseRequested]);
    touch_down(&mut compositor, title_bar, (382, 17));
    let away = [Value::Uint(0), Value::Int(0), Value::Fixed(200 * 256), Value::Fixed(17 * 256)];
    compositor.send("wl_touch.motion", &away);
    compositor.send("wl_touch.up", &lift);
    assert_eq!(compositor.turn(&mut platform).0, []);
    touch_down(&mut compositor, title_bar, (150, 17));
    assert_asked(&compositor.turn(&mut platform).1, &["xdg_toplevel.move(9)"]);
}

#[test]
fn text_takes_the_clipboard_at_the_first_input() {
    let (mut compositor, mut platform) =
        open_with(&[WlSeat::interface(), WlDataDeviceManager::interface()]);
    platform.request(FIRST, Request::SetSelection(Selection::Clipboard, "text".into()));
    compositor.send("wl_seat.capabilities", &[Value::Uint(4)]);
    assert_eq!(compositor.turn(&mut platform).1, ["wl_seat.get_touch()"]);
    touch_down(&mut compositor, 0, (1, 1));
    assert_asked(&compositor.turn(&mut platform).1, &["wl_data_device.set_selection(9)"]);
}

#[test]
fn a_launchers_token_is_passed_on_unless_it_would_break_the_connection() {
    let (mut compositor, mut platform) = open_with(&[XdgActivationV1::interface()]);
    for token in ["x".repeat(5000), "a\0b".into(), "click".into()] {
        let options = WindowOptions { activation_token: Some(token), ..options() };
        compositor.serve(|| platform.open_surface(&options)).unwrap();
    }
    let (_, mut requests) = compositor.turn(&mut platform);
    requests.retain(|request| request.starts_with("xdg_activation"));
    assert_eq!(requests, ["xdg_activation_v1.activate(click)"]);
}

#[test]
fn text_that_was_pending_when_the_focus_left_is_not_typed_later() {
    let (mut compositor, mut platform) =
        open_with(&[WlSeat::interface(), ZwpTextInputManagerV3::interface()]);
    let window = [Value::Object(compositor.objects("wl_surface")[0].clone())];
    let text = [Value::Str(Some(Box::new(c"text".into())))];
    let mut events_after = |names: &[&str]| {
        for &name in names {
            let values = if name == "commit_string" { &text } else { &window };
            compositor.send(&format!("zwp_text_input_v3.{name}"), values);
        }
        compositor.send("zwp_text_input_v3.done", &[Value::Uint(0)]);
        compositor.turn(&mut platform).0
    };
    assert_eq!(events_after(&["enter", "commit_string"]), [Event::Commit("text".into())]);
    assert_eq!(events_after(&["commit_string", "leave", "enter"]), []);
}

#[test]
fn each_launch_gets_a_token_of_its_own_or_hears_that_there_is_none() {
    let (mut compositor, mut platform) = open_with(&[]);
    platform.request(FIRST, Request::LaunchToken);
    assert_eq!(compositor.turn(&mut platform).0, [Event::LaunchToken(None)]);

    let (mut compositor, mut platform) = open_with(&[XdgActivationV1::interface()]);
    platform.request(FIRST, Request::LaunchToken);
    platform.request(FIRST, Request::LaunchToken);
    compositor.turn(&mut platform);
    for (index, token) in [c"a", c"b"].into_iter().enumerate() {
        let token = Value::Str(Some(Box::new(token.into())));
        compositor.send_nth(index, "xdg_activation_token_v1.done", &[token]);
    }
    let expected = ["a", "b"].map(|token| Event::LaunchToken(Some(token.into())));
    assert_eq!(compositor.turn(&mut platform).0, expected);
}
