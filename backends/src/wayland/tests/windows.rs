//! Two windows on one connection.

use std::io::Write;
use std::os::fd::AsRawFd;
use std::sync::Mutex;

use super::*;
use crate::KeyState;

const SECOND: SurfaceId = SurfaceId(1);
const KEYMAP: &str = "xkb_keymap {
    xkb_keycodes { <A> = 38; };
    xkb_types { };
    xkb_compat { };
    xkb_symbols { key <A> { repeat = true, [ a ] }; };
};";

/// Also returns the `wl_surface` of each window.
fn open_two(optional: &[&'static Interface]) -> (Compositor, Wayland, [Value; 2]) {
    let (mut compositor, mut platform) = open_with(optional);
    assert_eq!(compositor.serve(|| platform.open_surface(&options())).unwrap(), SECOND);
    assert_eq!(compositor.turn(&mut platform).0, []);
    // The parts of a title bar, if there is one, follow the surface of their window.
    let per_window = compositor.objects("wl_surface").len() / 2;
    let surfaces =
        [0, per_window].map(|index| Value::Object(compositor.objects("wl_surface")[index].clone()));
    (compositor, platform, surfaces)
}

fn plug_in(compositor: &mut Compositor, platform: &mut Wayland, capabilities: u32) {
    compositor.send("wl_seat.capabilities", &[Value::Uint(capabilities)]);
    compositor.turn(platform);
}

fn plug_in_keyboard(compositor: &mut Compositor, platform: &mut Wayland) {
    plug_in(compositor, platform, 2);
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(KEYMAP.as_bytes()).unwrap();
    let size = Value::Uint(KEYMAP.len() as u32);
    compositor.send("wl_keyboard.keymap", &[Value::Uint(1), Value::Fd(file.as_raw_fd()), size]);
}

fn enter_and_press(compositor: &mut Compositor, surface: &Value) {
    compositor.send(
        "wl_keyboard.enter",
        &[Value::Uint(1), surface.clone(), Value::Array(Box::default())],
    );
    compositor.send("wl_keyboard.key", &[42, 0, 30, 1].map(Value::Uint));
}

fn dispatch_until(
    platform: &mut Wayland,
    wanted: impl Fn(&Event) -> bool,
) -> Vec<(SurfaceId, Event)> {
    let start = Instant::now();
    let mut events = Vec::new();
    while !events.iter().any(|(_, event)| wanted(event))
        && start.elapsed() < Duration::from_secs(20)
    {
        platform.dispatch(&mut events).unwrap();
        std::thread::yield_now();
    }
    events
}

#[test]
fn keys_and_their_repeats_follow_the_focus() {
    let (mut compositor, mut platform, [first, second]) = open_two(&[WlSeat::interface()]);
    plug_in_keyboard(&mut compositor, &mut platform);
    enter_and_press(&mut compositor, &second);
    let (events, _) = compositor.turn_all(&mut platform);
    assert!(
        matches!(events[..], [(SECOND, Event::Focus(true)), (SECOND, Event::Key(_)), ..]),
        "{events:?}"
    );

    compositor.send("wl_keyboard.leave", &[Value::Uint(1), second]);
    compositor.send("wl_keyboard.repeat_info", &[Value::Int(100), Value::Int(1)]);
    enter_and_press(&mut compositor, &first);
    let is_repeat =
        |event: &Event| matches!(event, Event::Key(key) if key.state == KeyState::Repeated);
    let events = dispatch_until(&mut platform, is_repeat);
    assert_eq!(events[..2], [(SECOND, Event::Focus(false)), (FIRST, Event::Focus(true))]);
    assert!(matches!(events[2..], [(FIRST, Event::Key(_)), (FIRST, Event::Key(_))]), "{events:?}");
}

#[test]
fn each_window_has_its_own_size_scale_refresh_and_answers() {
    let (mut compositor, mut platform, _) =
        open_two(&[WpViewporter::interface(), WpFractionalScaleManagerV1::interface()]);
    compositor.configure_nth(1, 200, 100, &[]);
    compositor.send_nth(1, "wp_fractional_scale_v1.preferred_scale", &[Value::Uint(180)]);
    compositor.send_nth(0, "xdg_toplevel.close", &[]);
    platform.request(SECOND, Request::ReadSelection { selection: Selection::Primary, token: 7 });
    let expected = [
        (SECOND, Event::Resized(Extent { size: Size::new(300, 150), scale: 1.5 })),
        (SECOND, Event::SelectionText { token: 7, text: Ok(String::new()) }),
        (FIRST, Event::CloseRequested),
    ];
    assert_eq!(compositor.turn_all(&mut platform).0, expected);

    for id in [FIRST, SECOND] {
        let surface = platform.surface_mut(id).unwrap();
        surface.begin_frame(&[]).unwrap();
        surface.present(&[]).unwrap();
    }
    compositor.turn(&mut platform);
    compositor.send_nth(1, "wl_callback.done", &[Value::Uint(0)]);
    compositor.turn(&mut platform);
    let readiness = [FIRST, SECOND].map(|id| platform.surface(id).unwrap().readiness());
    assert_eq!(readiness, [Readiness::Early, Readiness::Ready]);
}

#[test]
fn the_pointer_takes_the_shape_of_the_window_that_it_is_over() {
    let (mut compositor, mut platform, [first, second]) =
        open_two(&[WlSeat::interface(), WpCursorShapeManagerV1::interface()]);
    plug_in(&mut compositor, &mut platform, 1);
    let enter = |compositor: &mut Compositor, serial, surface| {
        compositor.send(
            "wl_pointer.enter",
            &[Value::Uint(serial), surface, Value::Fixed(0), Value::Fixed(0)],
        );
        compositor.send("wl_pointer.frame", &[]);
    };
    enter(&mut compositor, 1, first.clone());
    platform.request(SECOND, Request::Pointer(PointerShape::Hand));
    assert_eq!(compositor.turn(&mut platform).1, ["wp_cursor_shape_device_v1.set_shape(1, 9)"]);

    compositor.send("wl_pointer.leave", &[Value::Uint(2), first]);
    enter(&mut compositor, 3, second);
    let (events, requests) = compositor.turn_all(&mut platform);
    assert!(matches!(events[..], [(FIRST, Event::Pointer(_)), (SECOND, Event::Pointer(_))]));
    assert_eq!(requests, ["wp_cursor_shape_device_v1.set_shape(3, 4)"]);
}

#[test]
fn fingers_and_input_methods_stay_with_their_window() {
    let (mut compositor, mut platform, [_, second]) =
        open_two(&[WlSeat::interface(), ZwpTextInputManagerV3::interface()]);
    plug_in(&mut compositor, &mut platform, 6);
    touch_down(&mut compositor, 1, (1, 2));
    compositor.send("wl_touch.up", &[Value::Uint(0), Value::Uint(0), Value::Int(0)]);
    compositor.send("zwp_text_input_v3.enter", &[second]);
    compositor
        .send("zwp_text_input_v3.commit_string", &[Value::Str(Some(Box::new(c"text".into())))]);
    compositor.send("zwp_text_input_v3.done", &[Value::Uint(0)]);
    let touch = |kind| (SECOND, Event::Touch(TouchEvent { kind, id: 0, x: 1.0, y: 2.0 }));
    let expected =
        [touch(TouchKind::Down), touch(TouchKind::Up), (SECOND, Event::Commit("text".into()))];
    assert_eq!(compositor.turn_all(&mut platform).0, expected);

    platform.request(SECOND, Request::TextCursor(Rect::new(1, 2, 3, 4)));
    platform.request(FIRST, Request::TextCursor(Rect::new(5, 6, 7, 8)));
    let expected =
        ["zwp_text_input_v3.set_cursor_rectangle(1, 2, 3, 4)", "zwp_text_input_v3.commit()"];
    assert_eq!(compositor.turn(&mut platform).1, expected);
}

#[test]
fn a_key_in_one_window_activates_the_other() {
    let (mut compositor, mut platform, [first, _]) =
        open_two(&[WlSeat::interface(), XdgActivationV1::interface()]);
    plug_in_keyboard(&mut compositor, &mut platform);
    enter_and_press(&mut compositor, &first);
    compositor.turn(&mut platform);
    platform.request(SECOND, Request::Activate);
    let expected = ["xdg_activation_token_v1.set_serial(42)", "xdg_activation_token_v1.commit()"];
    assert_asked(&compositor.turn(&mut platform).1, &expected);
    compositor.send("xdg_activation_token_v1.done", &[Value::Str(Some(Box::new(c"token".into())))]);
    assert_asked(&compositor.turn(&mut platform).1, &["xdg_activation_v1.activate(token)"]);
    let surfaces = compositor.objects("wl_surface");
    assert_eq!(compositor.last_arguments("xdg_activation_token_v1.set_surface"), &surfaces[..1]);
    assert_eq!(compositor.last_arguments("xdg_activation_v1.activate"), &surfaces[1..]);
}

#[test]
fn a_closed_window_leaves_no_object_event_or_key_repeat() {
    let (mut compositor, mut platform, [_, second]) = open_two(&[
        WlSeat::interface(),
        WlSubcompositor::interface(),
        WpViewporter::interface(),
        WpFractionalScaleManagerV1::interface(),
    ]);
    plug_in_keyboard(&mut compositor, &mut platform);
    let surface = platform.surface_mut(SECOND).unwrap();
    surface.begin_frame(&[]).unwrap();
    surface.present(&[]).unwrap();
    enter_and_press(&mut compositor, &second);
    assert_eq!(compositor.turn_all(&mut platform).0[0], (SECOND, Event::Focus(true)));
    let kinds =
        ["wl_surface", "wl_subsurface", "xdg_toplevel", "wp_viewport", "wp_fractional_scale_v1"];
    let before = kinds.map(|kind| compositor.objects(kind).len());

    compositor.configure_nth(1, 200, 100, &[]);
    enter_and_press(&mut compositor, &second);
    platform.request(SECOND, Request::Title("late".into()));
    platform.close_surface(SECOND);
    assert_eq!(compositor.turn(&mut platform).0, []);
    assert_eq!(kinds.map(|kind| 2 * compositor.objects(kind).len()), before);
    assert!(platform.surface(SECOND).is_none());
    assert_eq!(platform.prepare_wait().unwrap(), None);
    assert_eq!(paint(&mut platform, 0, 5), [5, 0, 0, 0]);
}

#[test]
fn closing_a_window_destroys_its_buffers() {
    let (mut compositor, mut platform, _) = open_two(&[]);
    paint(&mut platform, 0, 5);
    compositor.turn(&mut platform);
    assert_eq!(compositor.objects("wl_buffer").len(), 1);
    platform.close_surface(FIRST);
    compositor.turn(&mut platform);
    assert_eq!(compositor.objects("wl_buffer"), []);
}

#[test]
fn opening_a_window_keeps_the_events_of_the_other() {
    let (mut compositor, mut platform) = open_with(&[]);
    compositor.configure(300, 200, &[]);
    compositor.serve(|| platform.open_surface(&options())).unwrap();
    assert!(platform.prepare_wait().unwrap().is_some_and(|due| due <= Instant::now()));
    let resized = Event::Resized(Extent { size: Size::new(300, 200), scale: 1.0 });
    assert_eq!(compositor.turn_all(&mut platform).0, [(FIRST, resized)]);
}

#[test]
fn a_hung_compositor_costs_only_the_new_window() {
    let (mut compositor, mut platform) = open_with(&[]);
    compositor.send("xdg_toplevel.close", &[]);
    let message = platform.open_surface(&options()).unwrap_err().to_string();
    assert!(message.starts_with("cannot open a window: the Wayland compositor has not answered"));
    assert_eq!(compositor.turn_all(&mut platform).0, [(FIRST, Event::CloseRequested)]);
    assert_eq!(compositor.objects("xdg_toplevel").len(), 1);
}

#[test]
fn all_windows_come_back_with_their_ids_when_the_compositor_does() {
    static NEXT: Mutex<Option<Connection>> = Mutex::new(None);
    let (compositor, mut platform, _) = open_two(&[]);
    platform.reconnect = Some(|| NEXT.lock().unwrap().take());
    platform.request(SECOND, Request::Resize(Size::new(300, 200)));
    platform.request(SECOND, Request::Title("kept".into()));
    drop(compositor);
    let events = dispatch_until(&mut platform, |event| *event == Event::Focus(false));
    for id in [FIRST, SECOND] {
        assert!(events.contains(&(id, Event::Focus(false))));
        assert_eq!(platform.surface(id).unwrap().readiness(), Readiness::Blocked);
    }
    let refusal = platform.open_surface(&options()).unwrap_err().to_string();
    assert_eq!(refusal, "cannot open a window while the Wayland compositor is away");

    let (mut compositor, connection) = compositor_with(&[]);
    *NEXT.lock().unwrap() = Some(connection);
    let events = compositor.serve(|| dispatch_until(&mut platform, |_| true));
    let resized =
        |width, height| Event::Resized(Extent { size: Size::new(width, height), scale: 1.0 });
    assert_eq!(events, [(FIRST, resized(100, 50)), (SECOND, resized(300, 200))]);
    assert_asked(&compositor.turn(&mut platform).1, &["xdg_toplevel.set_title(kept)"]);
    assert_eq!(platform.surface(SECOND).unwrap().readiness(), Readiness::Ready);
}

#[test]
fn a_lost_compositor_leaves_no_finger_down_and_no_keyboard_missing() {
    let (mut compositor, mut platform) = open_with(&[WlSeat::interface()]);
    platform.reconnect = Some(|| None);
    plug_in(&mut compositor, &mut platform, 4);
    touch_down(&mut compositor, 0, (1, 2));
    compositor.turn(&mut platform);
    drop(compositor);
    let events = dispatch_until(&mut platform, |event| *event == Event::Focus(false));
    let cancelled = Event::Touch(TouchEvent { kind: TouchKind::Cancelled, id: 0, x: 1.0, y: 2.0 });
    assert!(
        events.ends_with(&[(FIRST, cancelled), (FIRST, Event::HasKeyboard(true))]),
        "{events:?}"
    );
}
