//! Rushlight running in a guest.

use std::ops::{Deref, DerefMut};

use rushlight_backends::Rect;

use super::{Guest, Hardware};
use crate::support::{Image, wait_until};

pub const VT: u16 = 2;
/// What `vt-state` prints of a VT that is fit for use.
const TEXT_MODE: &str = "text unicode auto";
pub const RED: u32 = 0xff_0000;
pub const GREEN: u32 = 0x00_ff00;
pub const BLUE: u32 = 0x00_00ff;
pub const BACKGROUND: u32 = 0x10_2030;
const BAR_CELLS: u32 = 8;

pub struct Terminal<'a> {
    guest: &'a mut Guest,
    /// Clockwise, in degrees.
    rotation: u32,
}

impl<'a> Terminal<'a> {
    /// A shell command that becomes the terminal, whose own shell starts by showing the card.
    /// It leaves its pid in /tmp/pid and its messages in /tmp/log.
    pub fn command(prefix: &str, flags: &str) -> String {
        format!(
            "echo $$ >/tmp/pid; exec env {prefix} rushlight {flags} --set window.margin=0 \
             --set colors.background=#{BACKGROUND:06x} --set cursor.blink=false \
             -e bash -c \"card; exec bash --norc\" 2>/tmp/log"
        )
    }

    /// Starts it from a shell on [`VT`]. `prefix` is for `env`: variables, or a wrapping command.
    pub fn start(guest: &'a mut Guest, prefix: &str, flags: &str) -> Self {
        Self::launch(guest, prefix, flags);
        let rotation = flags.split_once("--rotate ").and_then(|(_, rest)| rest.split(' ').next());
        Self::attach(guest, rotation.map_or(0, |degrees| degrees.parse().unwrap()))
    }

    /// Waits for a terminal that was started in some other way.
    pub fn attach(guest: &'a mut Guest, rotation: u32) -> Self {
        let mut terminal = Self { guest, rotation };
        terminal.wait_for_card();
        terminal
    }

    /// The upright terminal that an earlier check has started, whatever it shows now.
    pub fn running_in(guest: &'a mut Guest) -> Self {
        Self { guest, rotation: 0 }
    }

    /// What a terminal that cannot start says. It must leave the VT usable.
    pub fn refusal(guest: &mut Guest, prefix: &str, flags: &str) -> String {
        Self::launch(guest, prefix, flags);
        let mut terminal = Terminal { guest, rotation: 0 };
        assert_ne!(terminal.wait_for_end(), 0);
        terminal.run("cat /tmp/log")
    }

    /// When the terminal has ended, the shell notes its status and then the next line typed.
    fn launch(guest: &mut Guest, prefix: &str, flags: &str) {
        // A terminal that an earlier check has killed leaves its session behind.
        guest.run("pkill -f '^/.*/rushlight-keeper '; rm -rf /tmp/*");
        let terminal = Self::command(prefix, flags);
        let afterwards = "echo $? >/tmp/status; read -r line; echo \"$line\" >/tmp/underneath";
        guest.start_on_vt(VT, &format!("sh -c '{terminal}'; {afterwards}"));
    }

    /// Returns the exit status, having checked that the text console works and heard no key.
    #[track_caller]
    pub fn wait_for_end(&mut self) -> u32 {
        let status = self.wait_for_file("/tmp/status").trim().parse().unwrap();
        self.wait_for_text_mode(VT);
        self.type_text("ok\n");
        assert_eq!(self.wait_for_file("/tmp/underneath"), "ok\n");
        status
    }

    #[track_caller]
    pub fn wait_for_text_mode(&mut self, vt: u16) {
        self.wait_for(&format!("[ \"$(vt-state {vt})\" = '{TEXT_MODE}' ]"));
        self.wait_for_text_console();
    }

    /// The kernel's console is black with a little text.
    #[track_caller]
    pub fn wait_for_text_console(&mut self) {
        self.wait_for_screen("the text console", |image| {
            (image.count(0) > image.pixels.len() * 9 / 10 && image.count(RED) == 0).then_some(())
        });
    }

    #[track_caller]
    pub fn exit(&mut self) {
        self.type_text("exit 7\n");
        assert_eq!(self.wait_for_end(), 7);
    }

    /// Types a command with an effect, and takes the screen through two more pictures.
    #[track_caller]
    pub fn check_typing(&mut self) {
        self.run("rm -f /tmp/n");
        self.type_text("echo $((6*7))>n\nclear\n");
        assert_eq!(self.wait_for_file("/tmp/n"), "42\n");
        self.wait_for_screen("a clear screen", |image| (image.count(RED) == 0).then_some(()));
        self.type_text("card\n");
        self.wait_for_card();
    }

    /// Waits for three solid bars side by side in the corner, on the background, as the guest's
    /// `card` command draws them. Returns the top left cell.
    #[track_caller]
    pub fn wait_for_card(&mut self) -> Rect {
        self.wait_for_screen("the card", |image| {
            let Rect { width, height, .. } = image.bounding_box(RED)?;
            let in_place = (0..).zip([RED, GREEN, BLUE]).all(|(index, colour)| {
                image.bounding_box(colour) == Some(Rect::new(index * width, 0, width, height))
                    && image.count(colour) == (width * height) as usize
            });
            let on_background = image.count(BACKGROUND) > image.pixels.len() * 98 / 100
                && image.pixel(image.width - 1, image.height - 1) == BACKGROUND;
            let cell = Rect::new(0, 0, width / BAR_CELLS, height);
            (in_place && on_background && cell.width < cell.height).then_some(cell)
        })
    }

    /// `check` sees the screen upright, and with the named colours exact at any depth.
    #[track_caller]
    pub fn wait_for_screen<T>(&mut self, what: &str, check: impl Fn(&Image) -> Option<T>) -> T {
        wait_until(what, || check(&self.upright_screen()))
    }

    /// The pixels that are not background, other than those in the top `skipped_rows`.
    pub fn ink_below(image: &Image, skipped_rows: u32) -> Option<Rect> {
        let places =
            (skipped_rows..image.height).flat_map(|y| (0..image.width).map(move |x| (x, y)));
        let ink = places.filter(|&(x, y)| image.pixel(x, y) != BACKGROUND);
        ink.map(|(x, y)| Rect::new(x, y, 1, 1)).reduce(Rect::union)
    }

    /// Runs a job in which `$P` is the terminal's folder in /proc.
    #[track_caller]
    pub fn inspect(&mut self, job: &str) -> String {
        self.run(&format!("P=/proc/$(cat /tmp/pid); {job}"))
    }

    /// Waits until the terminal has this many input devices open, and is back at rest.
    #[track_caller]
    pub fn wait_for_input_devices(&mut self, count: usize) {
        wait_until("input devices", || (self.input_devices() == count).then_some(()));
        self.wait_for_rest();
    }

    /// libinput discards what a device sends while it is being set up. 271 is `ppoll`.
    #[track_caller]
    pub fn wait_for_rest(&mut self) {
        self.wait_for("grep '^271 ' /proc/$(cat /tmp/pid)/syscall");
    }

    pub fn input_devices(&mut self) -> usize {
        self.open_files().matches("/dev/input/event").count()
    }

    /// One on each line. A listing fails if a file is closed meanwhile, and is then made again.
    #[track_caller]
    pub fn open_files(&mut self) -> String {
        self.wait_for("ls -l /proc/$(cat /tmp/pid)/fd")
    }

    fn upright_screen(&mut self) -> Image {
        let mut image = self.screenshot();
        let tolerance = match self.hardware {
            Hardware::Vesa(8) => 25,
            Hardware::Vesa(16) => 7,
            _ => 0,
        };
        let mut last = (u32::MAX, 0);
        for pixel in &mut image.pixels {
            if *pixel != last.0 {
                let named = [BACKGROUND, RED, GREEN, BLUE].into_iter();
                let mut near = named.filter(|&colour| distance(colour, *pixel) <= tolerance);
                last = (*pixel, near.next().unwrap_or(*pixel));
            }
            *pixel = last.1;
        }
        (0..self.rotation / 90).fold(image, |image, _| turn_anticlockwise(&image))
    }
}

fn distance(a: u32, b: u32) -> u8 {
    let channels = a.to_be_bytes().into_iter().zip(b.to_be_bytes());
    channels.map(|(a, b)| a.abs_diff(b)).fold(0, u8::max)
}

fn turn_anticlockwise(image: &Image) -> Image {
    let columns = (0..image.width).rev();
    let pixels = columns.flat_map(|x| (0..image.height).map(move |y| image.pixel(x, y))).collect();
    Image { width: image.height, height: image.width, pixels }
}

impl Deref for Terminal<'_> {
    type Target = Guest;

    fn deref(&self) -> &Guest {
        self.guest
    }
}

impl DerefMut for Terminal<'_> {
    fn deref_mut(&mut self) -> &mut Guest {
        self.guest
    }
}
