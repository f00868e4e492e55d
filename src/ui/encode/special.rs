//! The keys that type no text.

use rushlight_backends::Keysym;

/// The number and final byte of a cursor, editing or function key in xterm's encoding.
pub fn xterm_code(keysym: Keysym) -> Option<(u32, char)> {
    const F5_TO_F20: [u32; 16] = [15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
    Some(match keysym {
        Keysym::Up | Keysym::KP_Up => (1, 'A'),
        Keysym::Down | Keysym::KP_Down => (1, 'B'),
        Keysym::Right | Keysym::KP_Right => (1, 'C'),
        Keysym::Left | Keysym::KP_Left => (1, 'D'),
        Keysym::Begin | Keysym::KP_Begin => (1, 'E'),
        Keysym::End | Keysym::KP_End => (1, 'F'),
        Keysym::Home | Keysym::KP_Home => (1, 'H'),
        Keysym::F1 | Keysym::KP_F1 => (1, 'P'),
        Keysym::F2 | Keysym::KP_F2 => (1, 'Q'),
        Keysym::F3 | Keysym::KP_F3 => (1, 'R'),
        Keysym::F4 | Keysym::KP_F4 => (1, 'S'),
        Keysym::Insert | Keysym::KP_Insert => (2, '~'),
        Keysym::Delete | Keysym::KP_Delete => (3, '~'),
        Keysym::Page_Up | Keysym::KP_Page_Up => (5, '~'),
        Keysym::Page_Down | Keysym::KP_Page_Down => (6, '~'),
        Keysym::Menu => (29, '~'),
        _ => (*F5_TO_F20.get(keysym.raw().checked_sub(Keysym::F5.raw())? as usize)?, '~'),
    })
}

/// The control character of Enter, Tab, Backspace or Escape.
pub fn control_code(keysym: Keysym) -> Option<char> {
    match keysym {
        Keysym::Return | Keysym::KP_Enter | Keysym::ISO_Enter => Some('\r'),
        Keysym::Tab | Keysym::KP_Tab | Keysym::ISO_Left_Tab => Some('\t'),
        Keysym::BackSpace => Some('\x7f'),
        Keysym::Escape => Some('\x1b'),
        _ => None,
    }
}

/// The number in Unicode's private area that the kitty protocol gives a key.
pub fn kitty_code(keysym: Keysym) -> Option<u32> {
    use Keysym as K;
    const LOCKS: [Keysym; 6] =
        [K::Caps_Lock, K::Scroll_Lock, K::Num_Lock, K::Print, K::Pause, K::Menu];
    #[rustfmt::skip]
    const KEYPAD: [Keysym; 18] = [
        K::KP_Decimal, K::KP_Divide, K::KP_Multiply, K::KP_Subtract, K::KP_Add, K::KP_Enter,
        K::KP_Equal, K::KP_Separator, K::KP_Left, K::KP_Right, K::KP_Up, K::KP_Down,
        K::KP_Page_Up, K::KP_Page_Down, K::KP_Home, K::KP_End, K::KP_Insert, K::KP_Delete,
    ];
    #[rustfmt::skip]
    const MEDIA_AND_MODIFIERS: [Keysym; 27] = [
        K::XF86_AudioPlay, K::XF86_AudioPause, K::VoidSymbol, K::VoidSymbol, K::XF86_AudioStop,
        K::XF86_AudioForward, K::XF86_AudioRewind, K::XF86_AudioNext, K::XF86_AudioPrev,
        K::XF86_AudioRecord, K::XF86_AudioLowerVolume, K::XF86_AudioRaiseVolume, K::XF86_AudioMute,
        K::Shift_L, K::Control_L, K::Alt_L, K::Super_L, K::Hyper_L, K::Meta_L,
        K::Shift_R, K::Control_R, K::Alt_R, K::Super_R, K::Hyper_R, K::Meta_R,
        K::ISO_Level3_Shift, K::ISO_Level5_Shift,
    ];
    if keysym == K::VoidSymbol {
        return None;
    }
    let listed = |first: u32, keys: &[Keysym]| {
        Some(first + keys.iter().position(|&key| key == keysym)? as u32)
    };
    let between = |first: u32, low: Keysym, high: Keysym| {
        (low..=high).contains(&keysym).then(|| first + keysym.raw() - low.raw())
    };
    listed(57358, &LOCKS)
        .or_else(|| between(57376, K::F13, K::F35))
        .or_else(|| between(57399, K::KP_0, K::KP_9))
        .or_else(|| listed(57409, &KEYPAD))
        .or_else(|| listed(57428, &MEDIA_AND_MODIFIERS))
}
