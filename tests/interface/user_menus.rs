//! The user's own menus, button bars and pointer bindings.

use rushlight_backends::{Button, Modifiers, PointerKind};

use crate::harness::{DESKTOP, Window};
use crate::samples::find_quarters;
use crate::stage::Stage;

const MENUS: [&str; 5] = [
    "menus.Bar=[{ label = 'Tools', action = 'open-menu:Tools' }, { label = 'Other', action = 'open-menu:More' }, \
     { label = 'Go', action = ['send:g', 'send:o'], right = true }]",
    "menus.Tools=[{ label = 'List', hint = 'F5', action = 'send:ls' }, {}, { label = 'Deeper', action = 'open-menu:More' }]",
    "menus.More=[{ label = 'Top', action = 'send:top' }, { label = 'Again', action = 'open-menu:More' }]",
    "button_bar.top=Bar",
    "keys.F2=open-menu:Tools",
];

#[test]
fn bars_take_room_above_or_below_and_leave_the_grid_whole() {
    let mut window = Window::with(&MENUS, DESKTOP);
    assert_eq!(window.terminal().size().rows, 24);
    assert!(
        window.label("Tools").1 < window.cell(0, 0).1
            && window.label("Go").0 > window.cell(70, 0).0
    );
    window.keys("Ctrl+Shift+T");
    assert!(window.label("Tools").1 < window.label("2").1);
    window.act("several:['set:button_bar.top=', 'set:button_bar.bottom=Bar']");
    assert!(window.label("Tools").1 > f64::from(window.areas()[0].bottom()));
    window.act("toggle:button_bar.show");
    assert!(!window.shows("Tools"));
}

#[test]
fn a_bar_whose_menu_is_missing_says_so_until_it_is_mended() {
    let mut window = Window::with(&[MENUS[0], "button_bar.top=bar"], DESKTOP);
    assert!(window.shows("not in [menus]: bar"));
    window.act("set:button_bar.top=Bar");
    assert!(window.shows("Tools") && !window.shows("[menus]"));
}

#[test]
fn a_button_acts_at_the_release_and_only_on_itself() {
    let mut window = Window::with(&MENUS, DESKTOP);
    window.drag(window.label("Go"), window.cell(5, 5));
    assert_eq!(window.input(0), "");
    window.click(Button::Left, window.label("Go"));
    assert_eq!(window.input(0), "go");
}

#[test]
fn menus_cascade_under_the_pointer_by_clicks_or_one_drag() {
    let mut window = Window::with(&MENUS, DESKTOP);
    window.click(Button::Left, window.label("Tools"));
    assert!(window.shows("F5") && !window.shows("Top"));
    window.pointer(PointerKind::Moved, window.label("Deeper"));
    assert!(window.label("Top").0 > window.label("F5").0);
    window.click(Button::Left, window.label("Top"));
    assert_eq!((window.input(0).as_str(), window.shows("List")), ("top", false));

    window.pointer(PointerKind::Pressed(Button::Left), window.label("Other"));
    window.pointer(PointerKind::Moved, window.label("Tools"));
    let entry = window.label("List");
    window.pointer(PointerKind::Moved, entry);
    window.pointer(PointerKind::Released(Button::Left), entry);
    assert_eq!(window.input(0), "ls");

    window.keys("F2");
    window.click(Button::Left, window.cell(70, 20));
    assert_eq!((window.input(0).as_str(), window.shows("List")), ("", false));
}

#[test]
fn a_button_stays_pressed_while_its_menu_is_open() {
    let skin = "skin.button_pressed={ color = '#123456' }";
    let mut window = Window::with(&[&MENUS[..], &[skin]].concat(), DESKTOP);
    let is_pressed = |window: &mut Window| window.screenshot().pixels.contains(&0x12_3456);
    window.click(Button::Left, window.label("Tools"));
    window.pointer(PointerKind::Moved, window.label("List"));
    assert!(is_pressed(&mut window));
    window.keys("Escape");
    assert!(!is_pressed(&mut window));
}

#[test]
fn keys_walk_menus_and_a_menu_that_leads_to_itself_has_an_end() {
    let mut window = Window::with(&MENUS, DESKTOP);
    window.keys("F2 Down Down Right Left Up Enter F2 d Enter Enter");
    assert_eq!(window.input(0), "lstop");
    window.keys(&format!("F2 d {}", "Right a ".repeat(40)));
    assert_eq!(window.labels().iter().filter(|(label, _)| label == "Again").count(), 15);
    window.keys("Escape");
    window.act("open-menu:Gone");
    assert!(window.shows("There is no menu “Gone”"));
}

#[test]
fn a_menu_taller_than_the_window_scrolls() {
    let entries: Vec<_> =
        (0..60).map(|it| format!("{{ label = 'Item {it}', action = 'send:{it}' }}")).collect();
    let mut window = Window::with(&[&format!("menus.Long=[{}]", entries.join(","))], DESKTOP);
    window.act("open-menu:Long");
    window.pointer(PointerKind::Scrolled { right: 0.0, down: 1.0 }, window.label("Item 3"));
    assert!(!window.shows("Item 0") && !window.shows("Item 59"));
    window.keys(&"Up ".repeat(5));
    window.click(Button::Left, window.label("Item 59"));
    assert_eq!(window.input(0), "59");
}

#[test]
fn a_button_shows_its_icon() {
    let mut stage = Stage::new(&["button_bar.top=Bar"]);
    let icon = stage.path("a.png");
    stage.act(&format!("set:menus.Bar=[{{ icon = '{}', action = 'send:i' }}]", icon.display()));
    let icon = find_quarters(&stage.screenshot_with_pictures());
    assert!(icon.bottom() <= stage.areas()[0].y);
    stage.click(Button::Left, (icon.x.into(), icon.y.into()));
    assert_eq!(stage.input(0), "i");
}

#[test]
fn buttons_and_the_wheel_can_be_bound() {
    let mut window =
        Window::with(&["keys.Ctrl+MouseMiddle=send:m", "keys.Ctrl+WheelUp=send:u"], DESKTOP);
    let at = window.cell(3, 3);
    window.click(Button::Middle, at);
    window.modifiers = Modifiers::CTRL;
    window.click(Button::Middle, at);
    window.pointer(PointerKind::Scrolled { right: 0.0, down: -2.5 }, at);
    assert_eq!(window.input(0), "muu");
}
