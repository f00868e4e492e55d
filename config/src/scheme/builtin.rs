//! The schemes that need no file, and our own among them.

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
        let ansi = std::array::from_fn(|index| Rgb::from_hex(halves[index / 8][index % 8]));
        let deep = [RUSHLIGHT.name, HIGH_CONTRAST.name, HIGH_CONTRAST_LIGHT.name];
        let lightens_text = deep.contains(&self.name);
        let plain = Scheme::new(self.name.into(), foreground, background, accent, ansi);
        Scheme { author, license, website, cursor, selection, lightens_text, ..plain }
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

/// Every colour but the background's own has a contrast of at least 7:1 with it.
const HIGH_CONTRAST: Builtin = Builtin {
    name: "High Contrast",
    credits: OURS,
    roles: [0xffffff, 0x000000, 0xffff00, 0xffff00, 0x0030a0],
    normal: [0x000000, 0xff7a7a, 0x4dff4d, 0xffff00, 0x80b3ff, 0xff80ff, 0x00ffff, 0xf0f0f0],
    bright: [0xb0b0b0, 0xffb0b0, 0xb0ffb0, 0xffffa0, 0xb8d4ff, 0xffb8ff, 0xb0ffff, 0xffffff],
};

const HIGH_CONTRAST_LIGHT: Builtin = Builtin {
    name: "High Contrast Light",
    credits: OURS,
    roles: [0x000000, 0xffffff, 0x0000c0, 0x0000c0, 0xffe680],
    normal: [0x000000, 0xa00000, 0x005a00, 0x5c4a00, 0x0000c0, 0x8a008a, 0x00555f, 0x505050],
    bright: [0x404040, 0xb00000, 0x006400, 0x665200, 0x1030e0, 0x9a009a, 0x00606b, 0x585858],
};

pub(super) fn all() -> impl Iterator<Item = &'static Builtin> {
    [&RUSHLIGHT, &RUSHLIGHT_DAY, &HIGH_CONTRAST, &HIGH_CONTRAST_LIGHT]
        .into_iter()
        .chain(super::collection::ALL)
}
