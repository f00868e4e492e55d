//! Rushlight on GNOME's and KDE's compositors, without a display. `scripts/check-desktops` runs these.

mod gnome;
mod kde;
mod login;
#[path = "../wayland/rig/process.rs"]
#[allow(dead_code)]
mod process;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;

use rushlight_backends::Rect;

use self::login::Login;
use self::process::Process;
use self::support::{Image, wait_until};

const BACKGROUND: u32 = 0x10_20_30;

/// The kernel's codes for some keys.
mod key {
    pub const CTRL: u32 = 29;
    pub const SHIFT: u32 = 42;
    pub const SPACE: u32 = 57;
    pub const C: u32 = 46;
    pub const V: u32 = 47;
    pub const NIHAO: [u32; 5] = [49, 23, 35, 30, 24];
}

#[derive(Clone, Copy)]
struct Setup {
    scale: u32,
    has_pinyin: bool,
}

const PLAIN: Setup = Setup { scale: 1, has_pinyin: false };

trait Compositor {
    fn start(setup: Setup) -> Self;
    fn login(&self) -> &Login;
    fn set_key(&mut self, code: u32, is_down: bool);
    fn screenshot(&self) -> Option<Image>;
    fn set_clipboard(&self, text: &str);
    fn clipboard(&self) -> String;
    /// From the top of the focused window's frame to the top of the screen, in pixels.
    fn frame_top(&self) -> Option<u32>;
}

struct Window<C> {
    _terminal: Process,
    compositor: C,
}

impl<C: Compositor> Window<C> {
    /// A terminal that shows a word and records its input, once it has the focus.
    fn open(setup: Setup) -> Self {
        let compositor = C::start(setup);
        let mut command = compositor.login().command(env!("CARGO_BIN_EXE_rushlight"));
        command.args(["-g", "40x10", "--set", &format!("colors.background=#{BACKGROUND:06x}")]);
        command.args(["--set", "session.keep=false", "-e", "bash", "-c"]);
        command.arg(r"stty raw -echo; printf word; exec cat > input");
        let window = Self { _terminal: Process::spawn(&mut command), compositor };
        wait_until("the window", || window.compositor.frame_top());
        window.text_area();
        window
    }

    fn text_area(&self) -> Rect {
        wait_until("the terminal on the screen", || {
            let screen = self.compositor.screenshot()?;
            let test = std::thread::current().name()?.replace("::", "-");
            screen
                .save(Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("desktops/{test}.png")));
            screen.bounding_box(BACKGROUND)
        })
    }

    fn press(&mut self, chord: &[u32]) {
        chord.iter().for_each(|&code| self.compositor.set_key(code, true));
        chord.iter().rev().for_each(|&code| self.compositor.set_key(code, false));
    }

    fn input(&self) -> String {
        self.compositor.login().read("input")
    }

    fn ctl(&self, words: &[&str]) {
        let words = [&["ctl"], words].concat();
        wait_until("ctl", || self.compositor.login().run(env!("CARGO_BIN_EXE_rushlight"), &words));
    }
}

fn has_a_title_bar<C: Compositor>() {
    let window = Window::<C>::open(PLAIN);
    wait_until("a bar of 20 to 60 pixels above the text", || {
        let height = window.text_area().y.checked_sub(window.compositor.frame_top()?)?;
        (20..60).contains(&height).then_some(())
    });
}

fn draws_every_pixel_at_scale_two<C: Compositor>() {
    let window = Window::<C>::open(Setup { scale: 2, ..PLAIN });
    wait_until("the screen to show the window's own pixels", || {
        window.ctl(&["screenshot", "own.png"]);
        let own = Image::from_png(&std::fs::read(window.compositor.login().path("own.png")).ok()?);
        let (area, screen) = (window.text_area(), window.compositor.screenshot()?);
        let is_same = |at: u32| {
            let (x, y) = (at % 100, at / 100);
            screen.pixel(area.x + x, area.y + y) == own.pixel(x, y)
        };
        (own.width > 700 && own.width == area.width && (0..100 * 50).all(is_same)).then_some(())
    });
}

fn pastes_the_clipboard<C: Compositor>() {
    let mut window = Window::<C>::open(PLAIN);
    window.compositor.set_clipboard("Grüße");
    wait_until("the paste", || {
        window.press(&[key::CTRL, key::SHIFT, key::V]);
        window.input().contains("Grüße").then_some(())
    });
}

fn copies_to_the_clipboard<C: Compositor>() {
    let mut window = Window::<C>::open(PLAIN);
    wait_until("the copy", || {
        window.ctl(&["action", "select-all"]);
        window.press(&[key::CTRL, key::SHIFT, key::C]);
        (window.compositor.clipboard() == "word").then_some(())
    });
}

fn takes_text_from_the_input_method<C: Compositor>() {
    let mut window = Window::<C>::open(Setup { has_pinyin: true, ..PLAIN });
    // Letters come through as they are until the engine has started.
    wait_until("你好", || {
        key::NIHAO.into_iter().chain([key::SPACE]).for_each(|code| window.press(&[code]));
        window.input().contains("你好").then_some(())
    });
}

macro_rules! on_each_desktop {
    ($($test:ident),*) => {
        mod on_gnome {
            $(#[test] fn $test() { super::$test::<super::gnome::Gnome>() })*
        }
        mod on_kde {
            $(#[test] fn $test() { super::$test::<super::kde::Kde>() })*
        }
    };
}

on_each_desktop!(
    has_a_title_bar,
    draws_every_pixel_at_scale_two,
    pastes_the_clipboard,
    copies_to_the_clipboard,
    takes_text_from_the_input_method
);
