//! Eterm's ways of writing numbers, switches, colours and keys.

use xkeysym::Keysym;

use super::notes::{Note, Outcome, Severity};
use rushlight_config::look::Levels;
use rushlight_config::{Chord, Key, Rgb};

/// What Eterm's colour modifiers count as 100 percent.
const WHOLE: u32 = 256;
const SCROLLBAR_BEVELS: u32 = 4;

/// Parses a number in decimal, in hexadecimal after `0x`, or in octal after `0`.
pub(super) fn number(text: &str) -> Outcome<u32> {
    let lower = text.trim().to_ascii_lowercase();
    let (digits, radix) = match lower.strip_prefix("0x") {
        Some(digits) => (digits, 16),
        None => (lower.as_str(), if lower.starts_with('0') { 8 } else { 10 }),
    };
    u32::from_str_radix(digits, radix).map_err(|_| Note::expected("a whole number", text))
}

/// Converts a scrollbar's width. Eterm's width is that of the trough within its bevel, and ours is
/// the whole column's.
pub(super) fn scrollbar_width(text: &str) -> Outcome<u32> {
    Ok(number(text)?.saturating_add(SCROLLBAR_BEVELS))
}

/// Converts an opacity from Eterm's range of 0 to 255 into percent.
pub(super) fn opacity(text: &str) -> Outcome<u32> {
    Ok(number(text)?.min(255) * 100 / 255)
}

pub(super) fn switch(text: &str) -> Outcome<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "1" | "on" | "yes" | "true" => Ok(true),
        "0" | "off" | "no" | "false" => Ok(false),
        _ => Err(Note::expected("on or off", text)),
    }
}

/// Parses an X colour, or three numbers for red, green and blue.
pub(super) fn color(text: &str) -> Outcome<Rgb> {
    let channel = |word| u8::try_from(number(word).ok()?).ok();
    let found = match text.split_whitespace().map(channel).collect::<Vec<_>>()[..] {
        [Some(r), Some(g), Some(b)] => Some(Rgb::new(r, g, b)),
        _ => Rgb::parse_x11(text.trim()),
    };
    found.ok_or_else(|| Note::expected("a colour", text))
}

/// Parses a tint, which is a colour or a mask such as `0xff8080`.
pub(super) fn tint(text: &str) -> Outcome<Rgb> {
    number(text).map(Rgb::from_hex).or_else(|_| color(text))
}

pub(super) fn percent_of_level(text: &str) -> Outcome<u16> {
    Ok((number(text)?.saturating_mul(100).saturating_add(WHOLE / 2) / WHOLE)
        .min(Levels::MOST.into()) as u16)
}

/// Parses a brightness, which a contrast and a gamma may follow.
pub(super) fn levels(words: &[&str]) -> Outcome<Levels> {
    if !(1..=3).contains(&words.len()) {
        return Err(Note::expected("brightness [contrast [gamma]]", &words.join(" ")));
    }
    let mut levels = Levels::NEUTRAL;
    for (level, word) in levels.0.iter_mut().zip(words) {
        *level = percent_of_level(word)?;
    }
    Ok(levels)
}

/// The brightness that is left under a shade of that many percent.
pub(super) fn brightness_under(shade: &str) -> Outcome<u16> {
    let percent =
        shade.trim().trim_end_matches('%').parse::<i16>().ok().filter(|it| it.abs_diff(0) <= 100);
    Ok((100 - percent.ok_or_else(|| Note::expected("a percentage", shade))?) as u16)
}

/// Which of a tone's levels `image`, `red`, `green` or `blue` is.
pub(super) fn channel(name: &str) -> Outcome<usize> {
    let found =
        ["image", "red", "green", "blue"].iter().position(|it| it.eq_ignore_ascii_case(name));
    found.ok_or_else(|| Note::expected("image, red, green or blue", name))
}

pub(super) fn key(name: &str) -> Outcome<Key> {
    let button =
        name.to_ascii_lowercase().strip_prefix("button").and_then(|it| it.parse::<u32>().ok());
    match (button, name) {
        (Some(number @ 1..=5), _) => {
            Ok(Keysym::new(Keysym::Pointer_Button1.raw() + number - 1).into())
        }
        (_, "Prior") => Ok(Keysym::Page_Up.into()),
        (_, "Next") => Ok(Keysym::Page_Down.into()),
        _ => Ok(name.parse()?),
    }
}

/// Parses modifiers and one key. With `anymod` they stand for every chord that has at least those
/// modifiers.
pub(super) fn chords(words: &[&str]) -> Outcome<Vec<Chord>> {
    let (name, modifiers) = words.split_last().ok_or_else(|| Note::expected("a key", ""))?;
    let mut held = 0_u8;
    let mut any = false;
    for modifier in modifiers {
        match modifier.to_ascii_lowercase().as_str() {
            "ctrl" | "control" => held |= 1,
            "alt" | "meta" | "mod1" => held |= 2,
            "shift" => held |= 4,
            "mod4" => held |= 8,
            "anymod" => any = true,
            "lock" | "mod2" | "mod3" | "mod5" => {
                let reason = "a binding here cannot depend on a lock or on AltGr";
                return Err(Note::ignored(Severity::Notice, &words.join(" "), reason));
            }
            _ => return Err(Note::expected("a modifier", modifier)),
        }
    }
    let key = key(name)?;
    let sets = (0..16).filter(|set| if any { set & held == held } else { *set == held });
    let chord = |set: u8| Chord {
        ctrl: set & 1 != 0,
        alt: set & 2 != 0,
        shift: set & 4 != 0,
        logo: set & 8 != 0,
        key,
    };
    Ok(sets.map(chord).collect())
}
