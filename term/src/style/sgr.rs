//! SGR: colours and attributes.

use rushlight_base::Rgb;

use super::{Attributes, Color, Pen, Underline};
use crate::parser::Params;

/// The attributes that one code turns on, for reports.
const CODES: [(Attributes, u16); 8] = [
    (Attributes::BOLD, 1),
    (Attributes::DIM, 2),
    (Attributes::ITALIC, 3),
    (Attributes::BLINK, 5),
    (Attributes::INVERSE, 7),
    (Attributes::HIDDEN, 8),
    (Attributes::STRIKE, 9),
    (Attributes::OVERLINE, 53),
];

impl Pen {
    #[inline(always)]
    pub(crate) fn select_rendition(&mut self, params: &Params) {
        let values = params.values();
        let mut index = 0;
        while let Some(&code) = values.get(index) {
            let subparameters = params.subparameters(index);
            let rest = &values[index + 1..];
            index += 1 + subparameters;
            let style = &mut self.style;
            let extra = &mut self.extra;
            match code {
                0 => (*style, extra.underline_color) = (style.reset(), 0),
                1 => style.set(Attributes::BOLD, true),
                2 => style.set(Attributes::DIM, true),
                22 => style.set(Attributes::BOLD | Attributes::DIM, false),
                3 | 23 => style.set(Attributes::ITALIC, code == 3),
                4 if subparameters > 0 => style.set_underline(Underline::from_number(rest[0])),
                4 => style.set_underline(Underline::Single),
                21 => style.set_underline(Underline::Double),
                24 => style.set_underline(Underline::None),
                5 | 6 | 25 => style.set(Attributes::BLINK, code != 25),
                7 | 27 => style.set(Attributes::INVERSE, code == 7),
                8 | 28 => style.set(Attributes::HIDDEN, code == 8),
                9 | 29 => style.set(Attributes::STRIKE, code == 9),
                53 | 55 => style.set(Attributes::OVERLINE, code == 53),
                30..=37 => style.set_foreground(Color::Ansi(code as u8 - 30)),
                40..=47 => style.set_background(Color::Ansi(code as u8 - 40)),
                90..=97 => style.set_foreground(Color::Ansi(code as u8 - 90 + 8)),
                100..=107 => style.set_background(Color::Ansi(code as u8 - 100 + 8)),
                39 => style.set_foreground(Color::Default),
                49 => style.set_background(Color::Default),
                59 => extra.underline_color = 0,
                38 | 48 | 58 => {
                    let (color, taken) = extended_color(rest, subparameters);
                    index += taken;
                    match (color, code) {
                        (None, _) => {}
                        (Some(color), 38) => style.set_foreground(color),
                        (Some(color), 48) => style.set_background(color),
                        (Some(color), _) => extra.underline_color = color.pack(),
                    }
                }
                _ => {}
            }
        }
    }

    /// The parameters of an SGR that gives this pen.
    pub(crate) fn describe_rendition(&self) -> String {
        let style = self.style;
        let mut parts = vec!["0".to_owned()];
        for (_, code) in CODES.iter().filter(|(attribute, _)| style.has(*attribute)) {
            parts.push(code.to_string());
        }
        match style.underline() {
            Underline::None => {}
            Underline::Single => parts.push("4".into()),
            other => parts.push(format!("4:{}", other as u8)),
        }
        let underline = self.extra.underline_color();
        for (color, base) in [(style.foreground(), 30), (style.background(), 40), (underline, 50)] {
            match color {
                Color::Default => {}
                Color::Ansi(index @ ..8) => parts.push(format!("{}", base + index)),
                Color::Ansi(index) => parts.push(format!("{}", base + 60 + index - 8)),
                Color::Indexed(index) => parts.push(format!("{}:5:{index}", base + 8)),
                Color::Rgb(Rgb { r, g, b }) => parts.push(format!("{}:2::{r}:{g}:{b}", base + 8)),
            }
        }
        parts.join(";")
    }
}

/// The colour after 38, 48 or 58, and how many ordinary parameters it took.
#[inline]
fn extended_color(rest: &[u16], subparameters: usize) -> (Option<Color>, usize) {
    let byte = |value: u16| u8::try_from(value).ok();
    let rgb = |r, g, b| Some(Color::Rgb(Rgb::new(byte(r)?, byte(g)?, byte(b)?)));
    if subparameters > 0 {
        let color = match rest[..subparameters] {
            [5, index, ..] => byte(index).map(Color::Indexed),
            // The standard has a colour space before the components; many programs leave it out.
            [2, r, g, b] | [2, _, r, g, b, ..] => rgb(r, g, b),
            _ => None,
        };
        return (color, 0);
    }
    match *rest {
        [5, index, ..] => (byte(index).map(Color::Indexed), 2),
        [2, r, g, b, ..] => (rgb(r, g, b), 4),
        _ => (None, rest.len()),
    }
}
