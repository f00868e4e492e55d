//! The schemes that need no file, and our own two among them.

use super::Scheme;
use crate::Rgb;

/// A [`Scheme`] in a form that can be a constant.
pub(super) struct Builtin {
    pub name: &'static str,
    /// Author, licence and website.
    pub credits: [&'static str; 3],
    /// Foreground, background, cursor, accent and selection.
    pub roles: [u32; 5],
    pub normal: [u32; 8],
    pub bright: [u32; 8],
}

impl Builtin {
    pub(crate) fn to_scheme(&self) -> Scheme {
        let [author, license, website] = self.credits.map(str::to_owned);
        let [foreground, background, cursor, accent, selection] = self.roles.map(Rgb::from_hex);
        let halves = [self.normal, self.bright];
        Scheme {
            name: self.name.to_owned(),
            author,
            license,
            website,
            foreground,
            background,
            cursor,
            accent,
            selection,
            cursor_text: None,
            selection_text: None,
            lightens_text: self.name == RUSHLIGHT.name,
            ansi: std::array::from_fn(|index| Rgb::from_hex(halves[index / 8][index % 8])),
        }
    }
}

const OURS: [&str; 3] = ["The Rushlight authors", "MIT", ""];

pub(super) const RUSHLIGHT: Builtin = Builtin {
    name: "Rushlight",
    credits: OURS,
    roles: [0xe4dacb, 0x1b1816, 0xf5b04c, 0xf5b04c, 0x4a3b28],
    normal: [0x322c27, 0xe8705f, 0x9cbb6c, 0xe6b455, 0x2f5fa8, 0xc78dc0, 0x2a8a83, 0xe4dacb],
    bright: [0x8c8174, 0xf79180, 0xb7d489, 0xf7d080, 0x9bc0ec, 0xdfabd8, 0x94d6ca, 0xfaf3e6],
};

pub(super) const RUSHLIGHT_DAY: Builtin = Builtin {
    name: "Rushlight Day",
    credits: OURS,
    roles: [0x3a322a, 0xfaf5ea, 0xb5650a, 0xb5650a, 0xf0d9ae],
    normal: [0x1f1a16, 0xb5392b, 0x4e7a21, 0x936500, 0x2b62a6, 0x93458c, 0x1c7872, 0x857a6a],
    bright: [0x6b6054, 0xcf4c3a, 0x5a8a26, 0xa97500, 0x3c79c2, 0xac59a4, 0x218a82, 0x968a78],
};

pub(super) fn all() -> impl Iterator<Item = &'static Builtin> {
    [&RUSHLIGHT, &RUSHLIGHT_DAY].into_iter().chain(super::collection::ALL)
}
