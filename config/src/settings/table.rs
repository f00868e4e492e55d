//! Every setting, defined once. Parsing, `--set`, saving and docs/settings.md all follow from here.
//!
//! A row is `name: type = default, kind, "description";`.

use super::define::{choice, settings};
use super::kind::Kind::{Bool, Choice, Color, Integer, Name, Number, Text};
use super::kind::{ARGUMENTS, NAMES, PALETTE};
use crate::Rgb;

choice!(CursorShape { Block = "block", Underline = "underline", Bar = "bar" });
choice!(BackgroundFit { Fill = "fill", Fit = "fit", Stretch = "stretch", Center = "center", Tile = "tile" });
choice!(ScreenKeyboard { Auto = "auto", Always = "always", Never = "never" });
choice!(DrmBuffers { Auto = "auto", Dumb = "dumb", Gbm = "gbm" });

settings! {
    font: FontSettings {
        family: String = "monospace", Name, "The font's family, as fontconfig knows it";
        size: f32 = 12.0, Number(2.0..=400.0), "Size in points; 12 is 16 pixels at scale 1";
        hinting: bool = true, Bool, "Fit the outlines of letters to the pixel grid";
        ligatures: bool = false, Bool, "Join sequences such as `->` where the font can";
        bold: bool = true, Bool, "Draw bold text in the bold face";
        italic: bool = true, Bool, "Draw italic text in the italic face";
        fallback: Vec<String> = [], NAMES, "Families to try first for characters that the font lacks";
    }
    colors: ColorSettings {
        scheme: String = "Rushlight", Text, "A colour scheme's name, or the path of its file";
        foreground: Option<Rgb> = None, Color, "Replaces the scheme's text colour";
        background: Option<Rgb> = None, Color, "Replaces the scheme's background";
        cursor: Option<Rgb> = None, Color, "Replaces the scheme's cursor colour";
        selection: Option<Rgb> = None, Color, "Replaces the scheme's background of selected text";
        palette: Vec<Rgb> = [], PALETTE, "Replaces the scheme's 16 colours, from colour 0 on";
        bold_is_bright: bool = false, Bool, "Show bold text in the bright form of colours 0 to 7";
    }
    background: BackgroundSettings {
        picture: String = "", Text, "The path or URL of a picture or video to show behind the text";
        fit: BackgroundFit = BackgroundFit::Fill, Choice(BackgroundFit::NAMES), "How the picture is sized: `fill` covers the window, `fit` shows all of it";
        shade: u8 = 50, Integer(0..=100), "In percent, how much of the background colour is laid over the picture";
        opacity: u8 = 100, Integer(0..=100), "In percent; below 100 the desktop shows through, on Wayland";
    }
    cursor: CursorSettings {
        shape: CursorShape = CursorShape::Block, Choice(CursorShape::NAMES), "The cursor's shape, until a program sets another";
        blink: bool = false, Bool, "Blink, until a program says otherwise";
        blink_timeout: u32 = 10, Integer(0..=86_400), "Seconds without activity after which blinking stops; 0 is never";
    }
    window: WindowSettings {
        columns: u16 = 80, Integer(1..=2000), "Width at the start, in cells";
        rows: u16 = 24, Integer(1..=2000), "Height at the start, in cells";
        margin: u32 = 4, Integer(0..=500), "Space around the text, in pixels at scale 1";
        scale: f32 = 1.0, Number(0.25..=8.0), "Enlarges everything, on top of the display's own scale";
        title: String = "Rushlight", Text, "The title, until a program sets another";
        tab_bar: bool = true, Bool, "Show the tab bar while there are several tabs";
        focus_frame: bool = true, Bool, "Frame the focused pane while several are shown";
        decorations: bool = true, Bool, "Have a title bar and borders";
        fullscreen: bool = false, Bool, "Start in full screen";
        maximized: bool = false, Bool, "Start maximized";
    }
    history: HistorySettings {
        lines: usize = 10_000, Integer(0..=10_000_000), "Lines kept after they scroll off the screen";
        wheel_lines: u32 = 3, Integer(1..=100), "Lines scrolled by one notch of the wheel";
        scrollbar: bool = true, Bool, "Show a scrollbar while in history or under the pointer";
        miniview: bool = false, Bool, "Open the miniview in each new pane";
        jump_on_key: bool = true, Bool, "Return to the live screen on typing";
        jump_on_output: bool = false, Bool, "Return to the live screen on output";
    }
    shell: ShellSettings {
        program: String = "", Text, "The program to run; empty is the user's shell";
        args: Vec<String> = [], ARGUMENTS, "The program's arguments";
        login: bool = false, Bool, "Start it as a login shell";
        inherit_directory: bool = true, Bool, "Start new panes and windows in the focused pane's directory";
        hold: bool = false, Bool, "Keep a pane open after its program has ended";
        confirm_close: bool = true, Bool, "Ask before closing a pane in which a job is running";
        term: String = "xterm-256color", Name, "The value of `TERM`";
    }
    terminal: TerminalSettings {
        graphemes: bool = true, Bool, "Treat a grapheme cluster as one character (mode 2027)";
        backspace_sends_del: bool = true, Bool, "Backspace sends DEL rather than Ctrl+H (mode 67)";
        alternate_scroll: bool = true, Bool, "The wheel sends arrow keys on the alternate screen (mode 1007)";
        terminology_escapes: bool = true, Bool, "Answer as Terminology and obey its escapes for pictures, popups, backgrounds and files";
    }
    pictures: PictureSettings {
        memory: usize = 256, Integer(4..=65_536), "MiB for the pictures of a window; past it those unused the longest are dropped";
        mute: bool = false, Bool, "Start video and music without sound";
    }
    media: MediaSettings {
        edje: bool = false, Bool, "Run Edje objects, which carry scripts and answer with text of their own; needs EFL";
    }
    bell: BellSettings {
        visual: bool = true, Bool, "Show the bell on the screen";
        audible: bool = true, Bool, "Sound the bell";
        urgent: bool = true, Bool, "Ask for attention when the window lacks the focus";
        command: Vec<String> = [], ARGUMENTS, "A program, with its arguments, that makes the sound";
    }
    mouse: MouseSettings {
        focus_follows: bool = false, Bool, "Focus the pane under the pointer without a click";
        word_separators: String = "\"'`()[]{}<>|,;│", Text, "Characters that, like blanks, end a double-clicked word";
        hide_when_typing: bool = true, Bool, "Hide the pointer from a key press until it moves";
        hide_after: u32 = 0, Integer(0..=60), "Seconds after which a pointer at rest is hidden; 0 is never";
    }
    links: LinkSettings {
        urls: bool = true, Bool, "Recognize URLs in the text";
        paths: bool = true, Bool, "Recognize paths in the text";
        emails: bool = true, Bool, "Recognize e-mail addresses in the text";
        hyperlinks: bool = true, Bool, "Follow the links that programs mark (OSC 8)";
        colors: bool = true, Bool, "Show a swatch for a colour under the pointer";
        preview: bool = true, Bool, "A click shows a picture, video or music in a popup, not with a helper";
        url_helper: Vec<String> = ["xdg-open".into()], ARGUMENTS, "A program, with its arguments, that opens a URL";
        file_helper: Vec<String> = ["xdg-open".into()], ARGUMENTS, "A program, with its arguments, that opens a path";
        email_helper: Vec<String> = ["xdg-email".into()], ARGUMENTS, "A program, with its arguments, that opens a `mailto:` URL";
    }
    files: FileSettings {
        folder: String = "", Text, "Where files from `tysend` are saved; empty is your folder for downloads";
    }
    keyboard: KeyboardSettings {
        model: String = "", Name, "XKB model on the console; empty is the system's";
        layout: String = "", Name, "XKB layout on the console, such as `fr` or `us,ru`; empty is the system's";
        variant: String = "", Name, "XKB variant on the console, such as `dvorak`";
        options: String = "", Name, "XKB options on the console, such as `ctrl:nocaps`";
        repeat_delay: u32 = 400, Integer(50..=10_000), "Milliseconds before a held key repeats on the console";
        repeat_rate: u32 = 30, Integer(0..=1000), "Repeats a second on the console; 0 is none";
        on_screen: ScreenKeyboard = ScreenKeyboard::Auto, Choice(ScreenKeyboard::NAMES), "When to show a keyboard on the screen; `auto` is at a tap, if there is no other";
    }
    console: ConsoleSettings {
        rotate: u16 = 0, Choice(&["0", "90", "180", "270"]), "Degrees by which the picture is turned clockwise";
        overscan_x: u32 = 0, Integer(0..=2000), "Pixels left black at the left and at the right";
        overscan_y: u32 = 0, Integer(0..=2000), "Pixels left black at the top and at the bottom";
        follow_dpi: bool = true, Bool, "Enlarge everything on a monitor of high density";
        blank_after: u32 = 0, Integer(0..=86_400), "Seconds without input after which the screen is turned off; 0 is never";
        hand_over: Vec<String> = ["sway", "weston", "cage", "labwc", "river", "niri", "Hyprland"].map(String::from), NAMES, "Programs that get the display when a pane runs them by name";
    }
    drm: DrmSettings {
        connector: String = "", Name, "The one output to use, such as `HDMI-A-1`; empty is all of them";
        mode: String = "", Name, "Such as `1280x720` or `1280x720@60`; empty is each monitor's best";
        buffers: DrmBuffers = DrmBuffers::Auto, Choice(DrmBuffers::NAMES), "The kind of scan-out buffer; `auto` uses GBM only where a driver has no dumb buffers";
        atomic: bool = true, Bool, "Use atomic mode setting where the driver has it";
    }
    security: SecuritySettings {
        write_clipboard: bool = true, Bool, "Programs may set the clipboard (OSC 52)";
        confirm_paste: bool = true, Bool, "Ask before pasting several lines into a program that would run them";
        confirm_files: bool = true, Bool, "Ask before receiving a file that a program sends";
        control_socket: bool = true, Bool, "Your own programs may read and drive the window with `rushlight ctl`";
        read_clipboard: bool = false, Bool, "Programs may read the clipboard (OSC 52)";
        read_title: bool = false, Bool, "Programs may read the title back";
        read_screen: bool = false, Bool, "Programs may read the screen back (DECRQCRA)";
        control_window: bool = false, Bool, "Programs may resize, maximize and minimize the window";
        trust_output: bool = false, Bool, "Turn on all reading back and window control, as conformance suites need";
    }
}
