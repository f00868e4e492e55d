//! Every setting, defined once. Parsing, `--set`, saving and the reference all follow from here.
//!
//! A row is `name: type = default, kind, "description";`.

use super::define::{choice, settings};
use super::kind::Kind::{Bool, Choice, Color, Integer, Name, Number, Text};
use super::kind::{ARGUMENTS, EFFECT, ENCODING, GEOMETRY, LEVELS, NAMES, PALETTE, PATHS, SIDES};
use super::kind::{MATRIX, ROTATION, SCHEDULE};
use crate::look::{FontEffect, Levels, PictureGeometry};
use crate::{CursorShape, EtermEscapes, LightChange, Rgb, TouchMatrix};
use rushlight_term::{Bidi, TextEncoding};

/// At scale 1, which is 96 pixels an inch.
pub const POINTS_PER_PIXEL: f32 = 0.75;

choice!(CURSOR_SHAPES for CursorShape { Block = "block", Underline = "underline", Bar = "bar" });
choice!(BackgroundFit { Fill = "fill", Fit = "fit", Stretch = "stretch", Center = "center", Tile = "tile" });
choice!(KeyboardPage { Letters = "letters", Numbers = "numbers", Pin = "pin" });
choice!(ScreenKeyboard { Auto = "auto", Always = "always", Never = "never" });
choice!(ScrollbarStyle { Overlay = "overlay", Motif = "motif", Next = "next", Xterm = "xterm" });
choice!(ETERM_ESCAPES for EtermEscapes { Off = "off", Compatible = "compatible", All = "all" });
choice!(Antialias { Auto = "auto", Gray = "gray", Rgb = "rgb", Bgr = "bgr", Vrgb = "vrgb", Vbgr = "vbgr" });
choice!(BIDI for Bidi { Off = "off", On = "on", Detect = "detect" });
choice!(Framework { Auto = "auto", Fcitx5 = "fcitx5", Ibus = "ibus" });
choice!(ScreenReader { Auto = "auto", Always = "always", Never = "never" });
choice!(Effects { None = "none", Subtle = "subtle", Full = "full" });
choice!(Motion { Auto = "auto", Full = "full", Reduced = "reduced" });
choice!(DrmBuffers { Auto = "auto", Dumb = "dumb", Gbm = "gbm" });

settings! {
    font: FontSettings {
        family: String = "monospace", Name, "The font's family, as fontconfig knows it";
        size: f32 = 12.0, Number(2.0..=400.0), "Size in points; 12 is 16 pixels at scale 1";
        hinting: bool = true, Bool, "Fit the outlines of letters to the pixel grid";
        antialias: Antialias = Antialias::Auto, Choice(Antialias::NAMES), "`gray`, or the order of the display's subpixels; `auto` asks fontconfig and the display";
        ligatures: bool = false, Bool, "Join sequences such as `->` where the font can";
        features: Vec<String> = [], NAMES, "OpenType features of the font, such as `ss01`, `cv05=2` or `-calt`";
        bold: bool = true, Bool, "Draw bold text in the bold face";
        italic: bool = true, Bool, "Draw italic text in the italic face";
        fallback: Vec<String> = [], NAMES, "Families to try first for characters that the font lacks";
        bold_family: String = "", Name, "Another family or file for bold text";
        italic_family: String = "", Name, "Another family or file for italic text";
        bold_on_colors: bool = true, Bool, "Use the bold face for coloured text too";
        line_spacing: i32 = 0, Integer(-50..=200), "Pixels added between rows, at scale 1";
        letter_spacing: i32 = 0, Integer(-50..=200), "Pixels added to the width of a cell, at scale 1";
        baseline: i32 = 0, Integer(-50..=50), "Pixels by which the text is raised in its row, at scale 1";
        effect: FontEffect = FontEffect::NONE, EFFECT, "A shadow or outline for text that lies over a picture or the desktop";
        slots: Vec<String> = [], NAMES, "Fonts as `NAME/PIXELS`, from small to large, for `font-slot`, `font-bigger` and `font-smaller`";
    }
    colors: ColorSettings {
        scheme: String = "Rushlight", Text, "A colour scheme's name, or the path of its file";
        light_scheme: String = "", Text, "The scheme for when the desktop is light; empty keeps `scheme`";
        foreground: Option<Rgb> = None, Color, "Replaces the scheme's text colour";
        background: Option<Rgb> = None, Color, "Replaces the scheme's background";
        cursor: Option<Rgb> = None, Color, "Replaces the scheme's cursor colour";
        selection: Option<Rgb> = None, Color, "Replaces the scheme's background of selected text";
        selection_text: Option<Rgb> = None, Color, "For selected text, in place of its own colour";
        palette: Vec<Rgb> = [], PALETTE, "Replaces the scheme's 16 colours, from colour 0 on";
        minimum_contrast: f32 = 1.0, Number(1.0..=10.0), "Text with less contrast than this is made lighter or darker; 1 is off, and 4.5 is easy to read";
        bold_is_bright: bool = false, Bool, "Show bold text in the bright form of colours 0 to 7";
        blink_is_bright: bool = false, Bool, "Give blinking text the bright form of backgrounds 0 to 7, and hold it still";
        bold: Option<Rgb> = None, Color, "For bold text that has no colour of its own";
        underline: Option<Rgb> = None, Color, "For underlined text that has no colour of its own";
        cursor_text: Option<Rgb> = None, Color, "For the character under a block cursor";
        pointer: Option<Rgb> = None, Color, "For the mouse pointer on the console";
    }
    background: BackgroundSettings {
        picture: String = "", Text, "The path or URL of a picture or video to show behind the text";
        fit: BackgroundFit = BackgroundFit::Fill, Choice(BackgroundFit::NAMES), "How the picture is sized: `fill` covers the window, `fit` shows all of it";
        shade: u8 = 50, Integer(0..=100), "In percent, how much of the background colour is laid over the picture";
        opacity: u8 = 100, Integer(0..=100), "In percent; below 100 the desktop shows through, on Wayland";
        geometry: Option<PictureGeometry> = None, GEOMETRY, "The picture's size, place and tiling, in place of `fit`";
        across_panes: bool = true, Bool, "One picture spans the window; otherwise each pane has all of it";
        path: Vec<String> = [], PATHS, "Folders in which pictures with relative names are sought";
        slides: Vec<String> = [], PATHS, "Pictures, each `NAME` or `NAME@GEOMETRY`, to show in place of `picture`";
        interval: u32 = 0, Integer(0..=86_400), "Seconds for each of the slides; 0 keeps the first";
        shuffle: bool = false, Bool, "Pick the slides at random";
        see_through: bool = false, Bool, "On Wayland, show the desktop in place of the picture, dimmed by `levels` and `tint`";
        tint: Option<Rgb> = None, Color, "Multiplies the picture's colours";
        levels: Levels = Levels::NEUTRAL, LEVELS, "The picture's brightness, contrast and gamma";
        red_levels: Levels = Levels::NEUTRAL, LEVELS, "Brightness, contrast and gamma of the picture's red alone";
        green_levels: Levels = Levels::NEUTRAL, LEVELS, "Brightness, contrast and gamma of the picture's green alone";
        blue_levels: Levels = Levels::NEUTRAL, LEVELS, "Brightness, contrast and gamma of the picture's blue alone";
    }
    cursor: CursorSettings {
        shape: CursorShape = CursorShape::Block, Choice(CURSOR_SHAPES), "The cursor's shape, until a program sets another";
        blink: bool = false, Bool, "Blink, until a program says otherwise";
        blink_timeout: u32 = 10, Integer(0..=86_400), "Seconds without activity after which blinking stops; 0 is never";
        visible: bool = true, Bool, "Draw the cursor at all";
        thickness: u32 = 0, Integer(0..=100), "Of a bar or an underline, in pixels at scale 1; 0 goes by the font";
    }
    look: LookSettings {
        effects: Effects = Effects::Subtle, Choice(Effects::NAMES), "`subtle` has the tab switcher zoom; `full` adds a glowing cursor, sparks as you type, and a siren for the bell";
    }
    window: WindowSettings {
        columns: u16 = 80, Integer(1..=2000), "Width at the start, in cells";
        rows: u16 = 24, Integer(1..=2000), "Height at the start, in cells";
        margin: u32 = 4, Integer(0..=500), "Space around the text, in pixels at scale 1";
        padding: Vec<u32> = [], SIDES, "In place of `margin`: the space across and down, or at the left, right, top and bottom";
        extend_background: bool = true, Bool, "The background of a full-screen program reaches the pane's edges";
        scale: f32 = 1.0, Number(0.25..=8.0), "Enlarges everything, on top of the display's own scale";
        title: String = "Rushlight", Text, "The title, until a program sets another";
        tab_bar: bool = true, Bool, "Show the tab bar while there are several tabs";
        focus_frame: bool = true, Bool, "Frame the focused pane while several are shown";
        decorations: bool = true, Bool, "Have a title bar and borders";
        fullscreen: bool = false, Bool, "Start in full screen";
        maximized: bool = false, Bool, "Start maximized";
    }
    session: SessionSettings {
        keep: bool = true, Bool, "Keep a new window's programs running if the window is lost or detached";
        orphan_timeout: u32 = 86_400, Integer(0..=31_536_000), "Seconds after which a session that has lost its window ends, if it has nothing but silent, idle shells; 0 is never";
    }
    history: HistorySettings {
        lines: usize = 10_000, Integer(0..=10_000_000), "Lines kept after they scroll off the screen, however many rows each takes";
        wheel_lines: u32 = 3, Integer(1..=100), "Lines scrolled by one notch of the wheel";
        scrollbar: bool = true, Bool, "Have a scrollbar";
        miniview: bool = false, Bool, "Open the miniview in each new pane";
        jump_on_key: bool = true, Bool, "Return to the live screen on typing";
        jump_on_output: bool = false, Bool, "Return to the live screen on output";
    }
    scrollbar: ScrollbarSettings {
        style: ScrollbarStyle = ScrollbarStyle::Overlay, Choice(ScrollbarStyle::NAMES), "`overlay` lies over the text when it is needed; the others have a column of their own";
        width: u32 = 14, Integer(1..=200), "Of a scrollbar's own column, in pixels at scale 1";
        left: bool = false, Bool, "Put the scrollbar at the left";
        floating: bool = false, Bool, "Draw no trough";
        popup: bool = false, Bool, "Show the scrollbar only while the pane has the focus";
        least_thumb: u32 = 0, Integer(0..=2000), "The thumb's least height in pixels at scale 1; 0 is a row of text";
    }
    button_bar: ButtonBarSettings {
        top: String = "", Text, "The name of a menu in `[menus]` to lay out as buttons above the panes";
        bottom: String = "", Text, "The name of a menu in `[menus]` to lay out as buttons below the panes";
        show: bool = true, Bool, "Show the button bars";
    }
    shell: ShellSettings {
        program: String = "", Text, "The program to run; empty is the user's shell";
        args: Vec<String> = [], ARGUMENTS, "The program's arguments";
        login: bool = false, Bool, "Start it as a login shell";
        integration: bool = true, Bool, "Have bash, zsh and fish report their prompts, commands and directory";
        mark_failures: bool = true, Bool, "Mark each command that has failed, in the margin";
        pager: Vec<String> = [], ARGUMENTS, "A program, with its arguments, that shows a command's output; empty is `$PAGER`, or less";
        inherit_directory: bool = true, Bool, "Start new panes and windows in the focused pane's directory";
        hold: bool = false, Bool, "Keep a pane open after its program has ended";
        confirm_close: bool = true, Bool, "Ask before closing a pane that runs anything but an idle shell";
        term: String = "xterm-256color", Name, "The value of `TERM`";
        terminfo: bool = true, Bool, "Give programs a terminfo entry that adds curly underlines, true colour and the like";
        finished_title: String = "", Text, "Added to the title of a pane that is held open";
        finished_text: String = "", Text, "Printed in a pane that is held open";
        any_key_closes: bool = false, Bool, "Any key closes a pane that is held open, not only Enter and Escape";
        print_command: Vec<String> = ["lp".into()], ARGUMENTS, "A program, with its arguments, that reads the text to print";
        utmp: bool = false, Bool, "List each pane in `who`, where libutempter is installed";
        show_pipe: String = "", Text, "A named pipe whose data the first pane shows among its output";
        console_messages: bool = false, Bool, "The first pane gets what is written to `/dev/console`; needs root";
        screen: String = "", Text, "A GNU screen session to start with, as `screen://[USER@][HOST][:PORT][/OPTIONS]`";
        screen_gateway: String = "", Name, "A host, as `[USER@]HOST[:PORT]`, through which ssh reaches the session of `shell.screen`";
    }
    terminal: TerminalSettings {
        graphemes: bool = true, Bool, "Treat a grapheme cluster as one character (mode 2027)";
        bidi: Bidi = Bidi::On, Choice(BIDI), "Show right-to-left text in its own order; `detect` also starts such paragraphs at the right";
        encoding: Option<TextEncoding> = None, ENCODING, "How programs encode their text; empty is what the locale names, or else UTF-8";
        backspace_sends_del: bool = true, Bool, "Backspace sends DEL rather than Ctrl+H (mode 67)";
        alternate_scroll: bool = true, Bool, "The wheel sends arrow keys on the alternate screen (mode 1007)";
        terminology_escapes: bool = true, Bool, "Answer as Terminology and obey its escapes for pictures, popups, backgrounds and files";
        eterm_escapes: EtermEscapes = EtermEscapes::Compatible, Choice(ETERM_ESCAPES), "Which of Eterm's escapes to obey; `compatible` leaves out those that xterm reads otherwise";
        application_cursor: bool = false, Bool, "Start with application cursor keys (mode 1)";
        application_keypad: bool = false, Bool, "Start with the application keypad (mode 66)";
        alternate_screen: bool = true, Bool, "Programs may use the alternate screen";
        meta8: bool = false, Bool, "Alt adds 128 to a character, in place of an Escape before it";
        report_keysyms: bool = false, Bool, "Send function, editing and keypad keys as Eterm's keysym reports";
        shift_keys: bool = true, Bool, "Obey the bindings whose only modifier is Shift";
        no_input: bool = false, Bool, "Send no keys to programs";
    }
    pictures: PictureSettings {
        memory: usize = 256, Integer(4..=65_536), "MiB for the pictures of a window; past it those unused the longest are dropped";
        mute: bool = false, Bool, "Start video and music without sound";
        inline_sound: bool = false, Bool, "Video and music that a program puts among or behind the text start with sound";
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
    notifications: NotificationSettings {
        from_programs: bool = true, Bool, "Programs may send notifications (OSC 9, 99 and 777)";
        command_seconds: u32 = 10, Integer(0..=86_400), "Notify when a command that took this long ends out of sight; 0 is never";
    }
    mouse: MouseSettings {
        selection_handles: bool = false, Bool, "Show the handles at the ends of a selection for the mouse too, and not only for a finger";
        focus_follows: bool = false, Bool, "Focus the pane under the pointer without a click";
        moves_cursor: bool = true, Bool, "A click in the command line moves the shell's cursor there";
        word_separators: String = "\"'`()[]{}<>|,;│", Text, "Characters that, like blanks, end a double-clicked word";
        separator_joins_words: bool = false, Bool, "A double click between two words selects both";
        whole_line: bool = true, Bool, "A triple click selects from the line's start, not from the word";
        trailing_spaces: bool = false, Bool, "Copy the spaces that end a line";
        hide_when_typing: bool = true, Bool, "Hide the pointer from a key press until it moves";
        hide_after: u32 = 0, Integer(0..=60), "Seconds after which a pointer at rest is hidden; 0 is never";
    }
    links: LinkSettings {
        urls: bool = true, Bool, "Recognize URLs in the text";
        paths: bool = true, Bool, "Recognize paths in the text";
        emails: bool = true, Bool, "Recognize e-mail addresses in the text";
        hyperlinks: bool = true, Bool, "Follow the links that programs mark (OSC 8)";
        colors: bool = true, Bool, "Show a swatch for a colour under the pointer";
        plain_click: bool = false, Bool, "A click without Ctrl is enough to start a helper";
        patterns: Vec<String> = [], PATHS, "Regular expressions for more text to label when you copy or paste a link";
        preview: bool = true, Bool, "A click shows a picture, video or music in a popup, not with a helper";
        url_helper: Vec<String> = ["xdg-open".into()], ARGUMENTS, "A program, with its arguments, that opens a URL";
        file_helper: Vec<String> = ["xdg-open".into()], ARGUMENTS, "A program, with its arguments, that opens a path";
        email_helper: Vec<String> = ["xdg-email".into()], ARGUMENTS, "A program, with its arguments, that opens a `mailto:` URL";
        editor: Vec<String> = [], ARGUMENTS, "A command with `{file}`, `{line}` and `{column}` that edits a place in a new tab; empty is `$VISUAL` or `$EDITOR`";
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
        on_screen_page: KeyboardPage = KeyboardPage::Letters, Choice(KeyboardPage::NAMES), "What the keyboard on the screen starts with; `pin` has only digits";
        on_screen: ScreenKeyboard = ScreenKeyboard::Auto, Choice(ScreenKeyboard::NAMES), "When to show a keyboard on the screen; `auto` is at a tap, if there is no other";
    }
    input_method: InputMethodSettings {
        framework: Framework = Framework::Auto, Choice(Framework::NAMES), "The input method on the console; `auto` takes one that is running, or else one that is installed";
        engine: String = "", Name, "Its engine, such as `pinyin`, `anthy` or `hangul`; empty leaves the choice to it";
    }
    accessibility: AccessibilitySettings {
        screen_reader: ScreenReader = ScreenReader::Auto, Choice(ScreenReader::NAMES), "When to serve screen readers; `auto` is while one is running";
        motion: Motion = Motion::Auto, Choice(Motion::NAMES), "`reduced` stops blinking, effects and moving backgrounds; `auto` follows the desktop";
        sticky_keys: bool = false, Bool, "On the console a tapped modifier holds for the next key, and one tapped twice until it is tapped again";
        slow_keys: u32 = 0, Integer(0..=5000), "Milliseconds for which a key must be held to count, on the console";
        pointer_size: u32 = 1, Integer(1..=8), "How many times larger the pointer is drawn on the console";
    }
    console: ConsoleSettings {
        rotate: u16 = 0, ROTATION, "Degrees by which the picture is turned clockwise";
        overscan_x: u32 = 0, Integer(0..=2000), "Pixels left black at the left and at the right";
        overscan_y: u32 = 0, Integer(0..=2000), "Pixels left black at the top and at the bottom";
        follow_dpi: bool = true, Bool, "Enlarge everything on a monitor of high density";
        grey_bits: u8 = 0, Choice(&["0", "1", "2", "4"]), "How many bits of grey a panel without colour has; 0 believes its driver";
        eink: bool = false, Bool, "Write the panel seldom, as electronic paper needs, and stop blinking and effects";
        blank_after: u32 = 0, Integer(0..=86_400), "Seconds without input after which the screen is turned off; 0 is never";
        schedule: Vec<LightChange> = [], SCHEDULE, "Times of day, each with the brightness in percent from then on; 0 turns the screen off";
        mirror: bool = true, Bool, "All monitors show the same window; otherwise each has its own";
        touch_matrix: Option<TouchMatrix> = None, MATRIX, "Corrects where touches land; `calibrate-touch` sets it";
        kernel_messages: bool = true, Bool, "Show the kernel's errors as notices";
        lock_after: u32 = 0, Integer(0..=86_400), "Seconds without input after which the console is locked; 0 is never";
        hand_over: Vec<String> = ["sway", "weston", "cage", "labwc", "river", "niri", "Hyprland", "startx", "xinit", "mpv --vo=drm", "mpv --gpu-context=drm"].map(String::from), NAMES, "Programs that get the display when a pane runs them by name, each with any arguments that it must have";
    }
    kiosk: KioskSettings {
        reset_after: u32 = 60, Integer(0..=86_400), "Seconds after a visitor's last input at which the zoom, the scrolling and the menu return to their start; 0 is never";
        watchdog: u32 = 0, Integer(0..=86_400), "Seconds without output after which the program counts as hung, and is killed and started anew; 0 is never";
        home_button: bool = true, Bool, "With `--menu`, show a button that ends the program and returns to the menu";
        restart_after: u32 = 0, Integer(0..=86_400), "Seconds after a visitor's last input at which the program is ended and started anew; 0 is never";
    }
    drm: DrmSettings {
        connector: String = "", Name, "The one output to use, such as `HDMI-A-1`; empty is all of them";
        mode: String = "", Name, "Such as `1280x720` or `1280x720@60`; empty is each monitor's best";
        format: String = "auto", Choice(&["auto", "xrgb8888", "argb8888", "xbgr8888", "abgr8888", "bgrx8888", "rgb888", "bgr888", "rgb565", "bgr565"]), "The pixel format, if the card offers it";
        buffers: DrmBuffers = DrmBuffers::Auto, Choice(DrmBuffers::NAMES), "The kind of scan-out buffer; `auto` uses GBM only where a driver has no dumb buffers";
        atomic: bool = true, Bool, "Use atomic mode setting where the driver has it";
    }
    security: SecuritySettings {
        write_clipboard: bool = true, Bool, "The focused pane's programs may set the clipboard (OSC 52)";
        confirm_paste: bool = true, Bool, "Ask before pasting several lines into a program that would run them";
        confirm_files: bool = true, Bool, "Ask before receiving a file that a program sends";
        control_socket: bool = true, Bool, "Your own programs may read and drive the window with `rushlight ctl`";
        read_clipboard: bool = false, Bool, "Programs may read the clipboard (OSC 52)";
        read_title: bool = false, Bool, "Programs may read the title back";
        read_screen: bool = false, Bool, "Programs may read the screen back (DECRQCRA)";
        control_window: bool = false, Bool, "Programs may resize, maximize and minimize the window";
        theme_commands: bool = false, Bool, "An Eterm theme may run the commands that it holds";
        trust_output: bool = false, Bool, "Turn on all reading back and window control, as conformance suites need";
    }
}
