//! A US keymap for systems that have no XKB data.

use std::fmt::Write;

/// Runs of keys: the kernel's code of the first, a type, and each key's symbols.
const KEYS: [(u32, &str, &str); 21] = [
    (1, "ONE_LEVEL", "Escape"),
    (2, "TWO_LEVEL", "1,exclam 2,at 3,numbersign 4,dollar 5,percent 6,asciicircum 7,ampersand"),
    (9, "TWO_LEVEL", "8,asterisk 9,parenleft 0,parenright minus,underscore equal,plus"),
    (14, "TWO_LEVEL", "BackSpace,BackSpace Tab,ISO_Left_Tab"),
    (16, "ALPHABETIC", "q,Q w,W e,E r,R t,T y,Y u,U i,I o,O p,P"),
    (26, "TWO_LEVEL", "bracketleft,braceleft bracketright,braceright"),
    (28, "ONE_LEVEL", "Return Control_L"),
    (30, "ALPHABETIC", "a,A s,S d,D f,F g,G h,H j,J k,K l,L"),
    (39, "TWO_LEVEL", "semicolon,colon apostrophe,quotedbl grave,asciitilde"),
    (42, "ONE_LEVEL", "Shift_L"),
    (43, "TWO_LEVEL", "backslash,bar"),
    (44, "ALPHABETIC", "z,Z x,X c,C v,V b,B n,N m,M"),
    (51, "TWO_LEVEL", "comma,less period,greater slash,question"),
    (54, "ONE_LEVEL", "Shift_R KP_Multiply Alt_L space Caps_Lock"),
    (69, "ONE_LEVEL", "Num_Lock Scroll_Lock"),
    (71, "KEYPAD", "KP_Home,KP_7 KP_Up,KP_8 KP_Prior,KP_9 KP_Subtract,KP_Subtract KP_Left,KP_4"),
    (76, "KEYPAD", "KP_Begin,KP_5 KP_Right,KP_6 KP_Add,KP_Add KP_End,KP_1 KP_Down,KP_2"),
    (81, "KEYPAD", "KP_Next,KP_3 KP_Insert,KP_0 KP_Delete,KP_Decimal"),
    (
        96,
        "ONE_LEVEL",
        "KP_Enter Control_R KP_Divide Print Alt_R Linefeed Home Up Prior Left Right End Down Next Insert Delete",
    ),
    (125, "ONE_LEVEL", "Super_L Super_R Menu"),
    (224, "ONE_LEVEL", "XF86MonBrightnessDown XF86MonBrightnessUp"),
];
/// The codes of F1 to F12.
const FUNCTION_KEYS: [u32; 12] = [59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 87, 88];
/// XKB numbers keys from this far above the kernel.
const OFFSET: u32 = 8;

const TYPES: &str = r#"
    type "ONE_LEVEL" { modifiers = none; };
    type "TWO_LEVEL" { modifiers = Shift; map[Shift] = 2; };
    type "ALPHABETIC" { modifiers = Shift + Lock; map[Shift] = 2; map[Lock] = 2; };
    type "KEYPAD" { modifiers = Shift + Mod2; map[Mod2] = 2; };
    type "FUNCTION" { modifiers = Control + Mod1; map[Control + Mod1] = 2; };"#;
const ACTIONS: &str = r#"
    interpret Caps_Lock { action = LockMods(modifiers = Lock); };
    interpret Num_Lock { action = LockMods(modifiers = Mod2); };
    interpret Any + Any { action = SetMods(modifiers = modMapMods); };
    indicator "Caps Lock" { whichModState = Locked; modifiers = Lock; };
    indicator "Num Lock" { whichModState = Locked; modifiers = Mod2; };"#;
const MODIFIERS: &str = "
    modifier_map Shift { Shift_L, Shift_R };
    modifier_map Control { Control_L, Control_R };
    modifier_map Mod1 { Alt_L, Alt_R };
    modifier_map Mod4 { Super_L, Super_R };";

/// In XKB's text format.
pub(super) fn keymap() -> String {
    let mut codes = String::new();
    let mut symbols = String::new();
    let mut add = |code: u32, kind: &str, levels: &str| {
        // Writing to a string cannot fail.
        let _ = writeln!(codes, "<K{code}> = {};", code + OFFSET);
        let _ = writeln!(symbols, "key <K{code}> {{ type = \"{kind}\", [{levels}] }};");
    };
    for (first, kind, keys) in KEYS {
        for (code, levels) in (first..).zip(keys.split(' ')) {
            add(code, kind, levels);
        }
    }
    for (number, code) in (1..).zip(FUNCTION_KEYS) {
        add(code, "FUNCTION", &format!("F{number}, XF86Switch_VT_{number}"));
    }
    format!(
        "xkb_keymap {{ xkb_keycodes {{ {codes} }}; xkb_types {{ {TYPES} }}; \
         xkb_compatibility {{ {ACTIONS} }}; \
         xkb_symbols {{ name[Group1] = \"English (US), built in\"; {symbols} {MODIFIERS} }}; }};"
    )
}
