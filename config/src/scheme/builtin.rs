//! The schemes that need no file.
//!
//! Text and ANSI colours are those of the credited projects. Where one names no accent, or a
//! selection that needs its own text colour, ours is picked or mixed from its palette.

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
            ansi: std::array::from_fn(|index| Rgb::from_hex(halves[index / 8][index % 8])),
        }
    }
}

const OURS: [&str; 3] = ["The Rushlight authors", "MIT", ""];

pub(super) const RUSHLIGHT: Builtin = Builtin {
    name: "Rushlight",
    credits: OURS,
    roles: [0xe4dacb, 0x1b1816, 0xf5b04c, 0xf5b04c, 0x4a3b28],
    normal: [0x322c27, 0xe8705f, 0x9cbb6c, 0xe6b455, 0x4a84cf, 0xc78dc0, 0x3a9890, 0xdcd2c3],
    bright: [0x8c8174, 0xf79180, 0xb7d489, 0xf7d080, 0x9bc0ec, 0xdfabd8, 0x94d6ca, 0xfaf3e6],
};

const CATPPUCCIN: [&str; 3] = ["Catppuccin", "MIT", "https://github.com/catppuccin/kitty"];
const GRUVBOX: [&str; 3] = ["morhetz", "MIT", "https://github.com/morhetz/gruvbox"];
const SELENIZED: [&str; 3] = ["Jan Warchoł", "MIT", "https://github.com/jan-warchol/selenized"];

const SOLARIZED: Builtin = Builtin {
    name: "Solarized",
    credits: ["Ethan Schoonover", "MIT", "https://github.com/altercation/solarized"],
    roles: [0x839496, 0x002b36, 0x93a1a1, 0x268bd2, 0x073642],
    normal: [0x073642, 0xdc322f, 0x859900, 0xb58900, 0x268bd2, 0xd33682, 0x2aa198, 0xeee8d5],
    bright: [0x002b36, 0xcb4b16, 0x586e75, 0x657b83, 0x839496, 0x6c71c4, 0x93a1a1, 0xfdf6e3],
};

pub(super) const ALL: &[Builtin] = &[
    RUSHLIGHT,
    Builtin {
        name: "Rushlight Day",
        credits: OURS,
        roles: [0x3a322a, 0xfaf5ea, 0xb5650a, 0xb5650a, 0xf0d9ae],
        normal: [0x1f1a16, 0xb5392b, 0x4e7a21, 0x936500, 0x2b62a6, 0x93458c, 0x1c7872, 0x857a6a],
        bright: [0x6b6054, 0xcf4c3a, 0x5a8a26, 0xa97500, 0x3c79c2, 0xac59a4, 0x218a82, 0x968a78],
    },
    Builtin {
        name: "Catppuccin Latte",
        credits: CATPPUCCIN,
        roles: [0x4c4f69, 0xeff1f5, 0xdc8a78, 0x1e66f5, 0xbcc0cc],
        normal: [0x5c5f77, 0xd20f39, 0x40a02b, 0xdf8e1d, 0x1e66f5, 0xea76cb, 0x179299, 0xacb0be],
        bright: [0x6c6f85, 0xd20f39, 0x40a02b, 0xdf8e1d, 0x1e66f5, 0xea76cb, 0x179299, 0xbcc0cc],
    },
    Builtin {
        name: "Catppuccin Mocha",
        credits: CATPPUCCIN,
        roles: [0xcdd6f4, 0x1e1e2e, 0xf5e0dc, 0xb4befe, 0x45475a],
        normal: [0x45475a, 0xf38ba8, 0xa6e3a1, 0xf9e2af, 0x89b4fa, 0xf5c2e7, 0x94e2d5, 0xbac2de],
        bright: [0x585b70, 0xf38ba8, 0xa6e3a1, 0xf9e2af, 0x89b4fa, 0xf5c2e7, 0x94e2d5, 0xa6adc8],
    },
    Builtin {
        name: "Dracula",
        credits: ["Dracula Theme", "MIT", "https://github.com/dracula/alacritty"],
        roles: [0xf8f8f2, 0x282a36, 0xf8f8f2, 0xbd93f9, 0x44475a],
        normal: [0x21222c, 0xff5555, 0x50fa7b, 0xf1fa8c, 0xbd93f9, 0xff79c6, 0x8be9fd, 0xf8f8f2],
        bright: [0x6272a4, 0xff6e6e, 0x69ff94, 0xffffa5, 0xd6acff, 0xff92df, 0xa4ffff, 0xffffff],
    },
    Builtin {
        name: "Gruvbox Dark",
        credits: GRUVBOX,
        roles: [0xebdbb2, 0x282828, 0xebdbb2, 0xfe8019, 0x504945],
        normal: [0x282828, 0xcc241d, 0x98971a, 0xd79921, 0x458588, 0xb16286, 0x689d6a, 0xa89984],
        bright: [0x928374, 0xfb4934, 0xb8bb26, 0xfabd2f, 0x83a598, 0xd3869b, 0x8ec07c, 0xebdbb2],
    },
    Builtin {
        name: "Gruvbox Light",
        credits: GRUVBOX,
        roles: [0x3c3836, 0xfbf1c7, 0x3c3836, 0xaf3a03, 0xd5c4a1],
        normal: [0xfbf1c7, 0xcc241d, 0x98971a, 0xd79921, 0x458588, 0xb16286, 0x689d6a, 0x7c6f64],
        bright: [0x928374, 0x9d0006, 0x79740e, 0xb57614, 0x076678, 0x8f3f71, 0x427b58, 0x3c3836],
    },
    Builtin {
        name: "Kanagawa",
        credits: ["Tommaso Laurenzi", "MIT", "https://github.com/rebelot/kanagawa.nvim"],
        roles: [0xdcd7ba, 0x1f1f28, 0xc8c093, 0x7e9cd8, 0x2d4f67],
        normal: [0x16161d, 0xc34043, 0x76946a, 0xc0a36e, 0x7e9cd8, 0x957fb8, 0x6a9589, 0xc8c093],
        bright: [0x727169, 0xe82424, 0x98bb6c, 0xe6c384, 0x7fb4ca, 0x938aa9, 0x7aa89f, 0xdcd7ba],
    },
    Builtin {
        name: "Nord",
        credits: ["Sven Greb", "MIT", "https://github.com/nordtheme/alacritty"],
        roles: [0xd8dee9, 0x2e3440, 0xd8dee9, 0x88c0d0, 0x4c566a],
        normal: [0x3b4252, 0xbf616a, 0xa3be8c, 0xebcb8b, 0x81a1c1, 0xb48ead, 0x88c0d0, 0xe5e9f0],
        bright: [0x4c566a, 0xbf616a, 0xa3be8c, 0xebcb8b, 0x81a1c1, 0xb48ead, 0x8fbcbb, 0xeceff4],
    },
    Builtin {
        name: "One Dark",
        credits: ["Mark Skelton", "MIT", "https://github.com/one-dark/iterm-one-dark-theme"],
        roles: [0xabb2bf, 0x21252b, 0xabb2bf, 0x61afef, 0x3a3f47],
        normal: [0x21252b, 0xe06c75, 0x98c379, 0xe5c07b, 0x61afef, 0xc678dd, 0x56b6c2, 0xabb2bf],
        bright: [0x767676, 0xe06c75, 0x98c379, 0xe5c07b, 0x61afef, 0xc678dd, 0x56b6c2, 0xabb2bf],
    },
    Builtin {
        name: "Selenized Dark",
        credits: SELENIZED,
        roles: [0xadbcbc, 0x103c48, 0xcad8d9, 0x4695f7, 0x2d5b69],
        normal: [0x184956, 0xfa5750, 0x75b938, 0xdbb32d, 0x4695f7, 0xf275be, 0x41c7b9, 0x72898f],
        bright: [0x2d5b69, 0xff665c, 0x84c747, 0xebc13d, 0x58a3ff, 0xff84cd, 0x53d6c7, 0xcad8d9],
    },
    Builtin {
        name: "Selenized Light",
        credits: SELENIZED,
        roles: [0x53676d, 0xfbf3db, 0x3a4d53, 0x0072d4, 0xd5cdb6],
        normal: [0xece3cc, 0xd2212d, 0x489100, 0xad8900, 0x0072d4, 0xca4898, 0x009c8f, 0x909995],
        bright: [0xd5cdb6, 0xcc1729, 0x428b00, 0xa78300, 0x006dce, 0xc44392, 0x00978a, 0x3a4d53],
    },
    SOLARIZED,
    Builtin {
        name: "Solarized Light",
        roles: [0x657b83, 0xfdf6e3, 0x586e75, 0x268bd2, 0xeee8d5],
        ..SOLARIZED
    },
    Builtin {
        name: "Tango Dark",
        credits: ["The Tango developers", "Public domain", "http://tango-project.org/"],
        roles: [0xd3d7cf, 0x2e3436, 0xf57900, 0xf57900, 0x555753],
        normal: [0x000000, 0xcc0000, 0x4e9a06, 0xc4a000, 0x3465a4, 0x75507b, 0x06989a, 0xd3d7cf],
        bright: [0x555753, 0xef2929, 0x8ae234, 0xfce94f, 0x729fcf, 0xad7fa8, 0x34e2e2, 0xeeeeec],
    },
    Builtin {
        name: "Terminology",
        credits: [
            "Terminology's developers",
            "BSD-2-Clause",
            "https://www.enlightenment.org/about-terminology",
        ],
        roles: [0xaaaaaa, 0x202020, 0x3599ff, 0x3599ff, 0x264463],
        normal: [0x000000, 0xcc3333, 0x33cc33, 0xcc8833, 0x3333cc, 0xcc33cc, 0x33cccc, 0xcccccc],
        bright: [0x666666, 0xff6666, 0x66ff66, 0xffff66, 0x6666ff, 0xff66ff, 0x66ffff, 0xffffff],
    },
    Builtin {
        name: "Tokyo Night",
        credits: ["Folke Lemaitre", "MIT", "https://github.com/folke/tokyonight.nvim"],
        roles: [0xc0caf5, 0x1a1b26, 0xc0caf5, 0x7aa2f7, 0x283457],
        normal: [0x15161e, 0xf7768e, 0x9ece6a, 0xe0af68, 0x7aa2f7, 0xbb9af7, 0x7dcfff, 0xa9b1d6],
        bright: [0x414868, 0xff899d, 0x9fe044, 0xfaba4a, 0x8db0ff, 0xc7a9ff, 0xa4daff, 0xc0caf5],
    },
];
