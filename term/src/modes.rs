//! The switches that SM, RM, DECSET and DECRST operate.

// Checkpoints hold these bits, so each keeps its meaning.
bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Modes: u64 {
        const INSERT = 1;
        const NEWLINE = 1 << 1;
        const APPLICATION_CURSOR = 1 << 2;
        /// Off is VT52 mode.
        const ANSI = 1 << 3;
        const COLUMNS_132 = 1 << 4;
        const REVERSE_VIDEO = 1 << 5;
        const ORIGIN = 1 << 6;
        const AUTOWRAP = 1 << 7;
        const CURSOR_BLINK = 1 << 8;
        const CURSOR_VISIBLE = 1 << 9;
        const ALLOW_132 = 1 << 10;
        /// A tab at a pending wrap wraps first, for old versions of more(1).
        const TAB_WRAPS = 1 << 11;
        const NATIONAL_SETS = 1 << 12;
        const REVERSE_WRAP = 1 << 13;
        const APPLICATION_KEYPAD = 1 << 14;
        const BACKSPACE_SENDS_BS = 1 << 15;
        const SIDE_MARGINS = 1 << 16;
        const KEEP_ON_132 = 1 << 17;
        const ALTERNATE_SCREEN = 1 << 18;
        const FOCUS_EVENTS = 1 << 19;
        const ALTERNATE_SCROLL = 1 << 20;
        const ALT_SENDS_ESCAPE = 1 << 21;
        const BRACKETED_PASTE = 1 << 22;
        const SYNCHRONIZED = 1 << 23;
        const GRAPHEMES = 1 << 24;
        const SCHEME_REPORTS = 1 << 25;
        const SIZE_REPORTS = 1 << 26;
        /// With Num Lock on, the keypad types digits even in application mode.
        const NUM_LOCK_WINS = 1 << 27;
        /// Set by ISO's SPA and cleared by DECSCA: whether ordinary erasing spares protected cells.
        const ISO_PROTECTION = 1 << 28;
        /// DECSACE: whether DECCARA and DECRARA act on a rectangle or on a stream.
        const RECTANGULAR_EXTENT = 1 << 29;

        const MOUSE_X10 = 1 << 32;
        const MOUSE_CLICKS = 1 << 33;
        const MOUSE_DRAGS = 1 << 34;
        const MOUSE_MOTION = 1 << 35;
        const MOUSE_TRACKING = 0xf << 32;

        const MOUSE_UTF8 = 1 << 36;
        const MOUSE_SGR = 1 << 37;
        const MOUSE_URXVT = 1 << 38;
        const MOUSE_SGR_PIXELS = 1 << 39;
        const MOUSE_ENCODING = 0xf << 36;

        /// Between Terminology's `ib` and `ie`: characters may stand for cells of a picture.
        const BLOCK_CELLS = 1 << 30;
        /// DECSDM: a sixel goes in the top-left corner, and neither scrolls nor moves the cursor.
        const SIXEL_IN_CORNER = 1 << 40;
        const SIXEL_CURSOR_RIGHT = 1 << 41;
        /// Only the settings turn this on: bash sends xterm's mode for it unasked.
        const META_ADDS_128 = 1 << 42;

        /// BDSM is off: the program puts right-to-left text in order by itself.
        const EXPLICIT_ORDER = 1 << 43;
        /// Set by SCP: paragraphs start at the right.
        const RIGHT_TO_LEFT = 1 << 44;
        const DETECT_DIRECTION = 1 << 45;
        const MIRROR_BOXES = 1 << 46;
        /// Text keeps those of these four that it was printed under.
        const PARAGRAPH = 0xf << 43;
        /// Mode 1243 is off: Left and Right never trade places.
        const PLAIN_ARROWS = 1 << 47;
        /// Moving left goes round from any row, and not only from one that has wrapped.
        const REVERSE_WRAP_ANYWHERE = 1 << 48;
        /// KAM: keys reach no program.
        const KEYBOARD_LOCKED = 1 << 49;
        /// These describe hardware that we lack. Programs that save and restore them get their values back.
        const SMOOTH_SCROLL = 1 << 50;
        const PRINT_FORM_FEED = 1 << 51;
        const PRINT_WHOLE_PAGE = 1 << 52;
        /// SRM is off: what is typed is shown too.
        const LOCAL_ECHO = 1 << 53;
        /// DECHEBM is only remembered, since the layout is the user's to choose.
        const HEBREW_KEYBOARD = 1 << 54;
    }
}

impl Modes {
    /// The bit of such a mode is set while the mode is off, so that no bit is the usual state.
    pub(super) const fn is_inverted(self) -> bool {
        self.intersects(Self::EXPLICIT_ORDER.union(Self::PLAIN_ARROWS).union(Self::LOCAL_ECHO))
    }

    pub(super) const fn from_ansi(number: u16) -> Option<Self> {
        match number {
            2 => Some(Self::KEYBOARD_LOCKED),
            4 => Some(Self::INSERT),
            8 => Some(Self::EXPLICIT_ORDER),
            12 => Some(Self::LOCAL_ECHO),
            20 => Some(Self::NEWLINE),
            _ => None,
        }
    }

    pub(super) const fn from_dec(number: u16) -> Option<Self> {
        Some(match number {
            1 => Self::APPLICATION_CURSOR,
            2 => Self::ANSI,
            3 => Self::COLUMNS_132,
            4 => Self::SMOOTH_SCROLL,
            5 => Self::REVERSE_VIDEO,
            6 => Self::ORIGIN,
            7 => Self::AUTOWRAP,
            9 => Self::MOUSE_X10,
            12 => Self::CURSOR_BLINK,
            18 => Self::PRINT_FORM_FEED,
            19 => Self::PRINT_WHOLE_PAGE,
            25 => Self::CURSOR_VISIBLE,
            35 => Self::HEBREW_KEYBOARD,
            40 => Self::ALLOW_132,
            41 => Self::TAB_WRAPS,
            42 => Self::NATIONAL_SETS,
            45 => Self::REVERSE_WRAP,
            47 | 1047 | 1049 => Self::ALTERNATE_SCREEN,
            66 => Self::APPLICATION_KEYPAD,
            67 => Self::BACKSPACE_SENDS_BS,
            69 => Self::SIDE_MARGINS,
            80 => Self::SIXEL_IN_CORNER,
            95 => Self::KEEP_ON_132,
            1000 => Self::MOUSE_CLICKS,
            1002 => Self::MOUSE_DRAGS,
            1003 => Self::MOUSE_MOTION,
            1004 => Self::FOCUS_EVENTS,
            1005 => Self::MOUSE_UTF8,
            1006 => Self::MOUSE_SGR,
            1007 => Self::ALTERNATE_SCROLL,
            1015 => Self::MOUSE_URXVT,
            1016 => Self::MOUSE_SGR_PIXELS,
            1035 => Self::NUM_LOCK_WINS,
            1036 => Self::ALT_SENDS_ESCAPE,
            1045 => Self::REVERSE_WRAP_ANYWHERE,
            1243 => Self::PLAIN_ARROWS,
            2004 => Self::BRACKETED_PASTE,
            2026 => Self::SYNCHRONIZED,
            2027 => Self::GRAPHEMES,
            2031 => Self::SCHEME_REPORTS,
            2048 => Self::SIZE_REPORTS,
            2500 => Self::MIRROR_BOXES,
            2501 => Self::DETECT_DIRECTION,
            8452 => Self::SIXEL_CURSOR_RIGHT,
            _ => return None,
        })
    }
}

bitflags::bitflags! {
    /// The progressive enhancements of the kitty keyboard protocol.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct KeyboardFlags: u8 {
        const DISAMBIGUATE = 1;
        const EVENT_TYPES = 2;
        const ALTERNATE_KEYS = 4;
        const ALL_KEYS = 8;
        const TEXT = 16;
    }
}
