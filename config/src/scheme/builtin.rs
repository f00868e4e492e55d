//! The schemes that need no file.

use super::Scheme;
use crate::Rgb;

/// A [`Scheme`] in a form that can be a constant.
pub(super) struct Builtin {
    pub name: &'static str,
    /// Author, licence and website.
    credits: [&'static str; 3],
    /// Foreground, background, cursor, accent and selection.
    roles: [u32; 5],
    normal: [u32; 8],
    bright: [u32; 8],
}

impl Builtin {
    pub fn to_scheme(&self) -> Scheme {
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
            ansi: std::array::from_fn(|index| Rgb::from_hex(halves[index / 8][index % 8])),
        }
    }
}

const OURS: [&str; 3] = ["The Rushlight authors", "MIT", ""];

pub(super) const RUSHLIGHT: Builtin = Builtin {
    name: "Rushlight",
    credits: OURS,
    roles: [0xe4dacb, 0x1b1816, 0xf5b04c, 0xf5b04c, 0x4a3b28],
    normal: [0x35302b, 0xe8705f, 0x9cbb6c, 0xe6b455, 0x74a3d8, 0xc78dc0, 0x6fbcb0, 0xcdc3b4],
    bright: [0x8c8174, 0xf79180, 0xb7d489, 0xf7d080, 0x9bc0ec, 0xdfabd8, 0x94d6ca, 0xfaf3e6],
};

pub(super) const ALL: &[Builtin] = &[
    RUSHLIGHT,
    Builtin {
        name: "Rushlight Day",
        credits: OURS,
        roles: [0x3a322a, 0xfaf5ea, 0xb5650a, 0xb5650a, 0xf0d9ae],
        normal: [0x2e2822, 0xb5392b, 0x4b7420, 0x8f6200, 0x2b62a6, 0x93458c, 0x1a736d, 0xb8ad9b],
        bright: [0x786d60, 0xcf4c3a, 0x5a8a26, 0xa97500, 0x3c79c2, 0xac59a4, 0x218a82, 0xfffdf7],
    },
];
