//! Showing where a link really leads.

use rushlight_backends::{Rect, Size};
use rushlight_config::Rgb;
use unicode_width::UnicodeWidthChar;

use super::Target;
use super::color::hex;
use super::find::scheme;
use crate::render::{Layer, Paint, clusters, ellipsize, text_width};
use crate::ui::paint::{Theme, inset, split_left};

const MAX_CELLS: usize = 76;
/// A host that needs more lines gets them.
const USUAL_LINES: usize = 3;
const SWATCH_CELLS: usize = 4;
const HOST: usize = 1;

/// What comes before the host, the host, and what comes after it.
type Parts = [String; 3];

pub struct Preview {
    parts: Parts,
    swatch: Option<Paint>,
}

impl Preview {
    pub fn of(target: &Target) -> Self {
        let hostless = |text: &str| [String::new(), String::new(), reveal(text, is_invisible)];
        let parts = match target {
            Target::Color(paint) => hostless(&hex(*paint)),
            Target::Path(path) => hostless(&path.to_string_lossy()),
            Target::Source(path, place) => hostless(&format!("{}:{}", path.display(), place.line)),
            Target::Text(text) => hostless(text),
            Target::Uri(uri) => {
                // Up to the host's end, letters of other scripts could pass for Latin ones.
                let strictly = |text| reveal(text, |character| !character.is_ascii_graphic());
                let [before, host, after] = split_at_host(uri);
                [strictly(before), strictly(host), reveal(after, is_invisible)]
            }
        };
        Self { parts, swatch: if let Target::Color(paint) = target { Some(*paint) } else { None } }
    }

    /// At most `most` lines of `cells`. All else gives way to the host, and the start of an
    /// impossibly long host gives way to its end, which is what says whose it is.
    fn lines(&self, cells: usize, most: usize) -> Vec<Parts> {
        let [mut before, mut host, after] = self.parts.clone();
        let cells = cells.max(2);
        let most = most.max(1);
        // One cell is kept for the ellipsis of what follows.
        let room = cells * most - 1;
        if before.len() + host.len() > room.min(host.len() + cells) {
            before = ellipsize(&before, room.saturating_sub(host.len()).clamp(1, cells / 2));
            host.drain(..host.len().saturating_sub(room - 1));
        }
        let needed = (text_width(&before) + host.len() + 1).div_ceil(cells);
        let most = needed.max(USUAL_LINES).min(most);

        let mut lines = Vec::new();
        let mut line = Parts::default();
        let mut used = 0;
        for (part, text) in [&before, &host, &after].into_iter().enumerate() {
            for (cluster, width) in clusters(text) {
                if used + width > cells {
                    if lines.len() + 1 == most {
                        let kept = cells - text_width(&line[..=HOST].concat());
                        line[part] = ellipsize(&(line[part].clone() + cluster), kept);
                        break;
                    }
                    lines.push(std::mem::take(&mut line));
                    used = 0;
                }
                line[part] += cluster;
                used += width;
            }
        }
        lines.push(line);
        lines
    }

    pub fn plain_lines(&self, cells: usize, most: usize) -> Vec<String> {
        self.lines(cells, most).iter().map(|parts| parts.concat()).collect()
    }

    fn indent(&self) -> usize {
        self.swatch.map_or(0, |_| SWATCH_CELLS + 1)
    }

    /// In at most half of the window's height.
    fn lines_in(&self, theme: &Theme) -> Vec<Parts> {
        let cells = theme.cells_in(theme.window.width).saturating_sub(2 + self.indent());
        self.lines(cells.min(MAX_CELLS), (theme.window.height / 2 / theme.cell.height) as usize)
    }

    /// With its margins.
    pub fn size(&self, theme: &Theme) -> Size {
        let lines = self.lines_in(theme);
        let widest = lines.iter().map(|parts| text_width(&parts.concat())).max().unwrap_or(0);
        let height = lines.len() as u32 * theme.cell.height + theme.padding();
        Size::new(theme.width_of(self.indent() + widest) + 2 * theme.padding(), height)
    }

    pub fn draw(&self, theme: &Theme, area: Rect, layer: &mut Layer) {
        let inside = inset(area, theme.padding(), theme.padding() / 2);
        let mut row = Rect { height: theme.cell.height, ..inside };
        if let Some(paint) = self.swatch {
            draw_swatch(theme, Rect { width: theme.width_of(SWATCH_CELLS), ..row }, paint, layer);
        }
        let around_host = if self.parts[HOST].is_empty() { theme.text } else { theme.muted };
        for parts in self.lines_in(theme) {
            let mut x = row.x + theme.width_of(self.indent());
            for (part, text) in parts.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
                let place = Rect { x, width: theme.measure(text), ..row };
                let color = if part == HOST { theme.text } else { around_host };
                theme.write(layer, place, text, color, theme.surface, part == HOST);
                x = place.right();
            }
            row.y += row.height;
        }
    }
}

/// Over black and white, so that translucency shows.
fn draw_swatch(theme: &Theme, area: Rect, paint: Paint, layer: &mut Layer) {
    let (left, right) = split_left(area, area.width / 2);
    for (half, behind) in [(left, 0), (right, 0xff_ffff)] {
        layer.fill(half, 0, Rgb::from_hex(behind).mix(paint.color, f32::from(paint.alpha) / 255.0));
    }
    layer.outline(area, 0, theme.px(1), theme.border);
}

/// Reads a URI as browsers do: any number of slashes of either kind may lead to the host, a
/// backslash ends it, and what precedes an `@` is only a user's name.
fn split_at_host(uri: &str) -> [&str; 3] {
    let Some(scheme) = scheme(uri) else { return ["", "", uri] };
    let rest = &uri[scheme.len() + 1..];
    let authority = match scheme.eq_ignore_ascii_case("file") {
        true => rest.strip_prefix("//").unwrap_or(rest),
        false => rest.trim_start_matches(['/', '\\']),
    };
    let start = uri.len() - authority.len();
    let end = start + authority.find(['/', '\\', '?', '#']).unwrap_or(authority.len());
    let host = uri[start..end].rfind('@').map_or(start, |at| start + at + 1);
    // A port may be padded with any number of zeros, which must not crowd out the name.
    let is_port = |&(_, port): &(&str, &str)| port.bytes().all(|byte| byte.is_ascii_digit());
    let end =
        uri[host..end].rsplit_once(':').filter(is_port).map_or(end, |(name, _)| host + name.len());
    [&uri[..host], &uri[host..end], &uri[end..]]
}

fn is_invisible(character: char) -> bool {
    let is_blank_glyph = matches!(character, '\u{115f}' | '\u{2800}' | '\u{fff9}'..='\u{fffc}');
    is_blank_glyph
        || character.width().unwrap_or(0) == 0
        || (character.is_whitespace() && character != ' ')
}

fn reveal(text: &str, is_suspect: impl Fn(char) -> bool) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match is_suspect(character) {
            true => shown += &format!("<U+{:04X}>", u32::from(character)),
            false => shown.push(character),
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    fn preview(uri: &str) -> Preview {
        Preview::of(&Target::Uri(uri.into()))
    }

    #[test]
    fn the_host_is_the_one_that_a_browser_would_visit() {
        for (uri, host) in [
            ("https://bank.example@real.example:8080/x@y", "real.example"),
            ("https://real.example\\@bank.example/", "real.example"),
            ("https:////real.example#@bank.example", "real.example"),
            ("http://[::1]:80/", "[::1]"),
            ("https://\u{430}pple.example/", "<U+0430>pple.example"),
            ("file:///etc/passwd", ""),
            ("mailto:me@real.example?cc=you@other.example", "real.example"),
        ] {
            assert_eq!(preview(uri).parts[HOST], host, "{uri}");
        }
    }

    #[test]
    fn what_cannot_be_seen_is_spelt_out() {
        let lines =
            preview("http://a.example/漢\u{202e}\u{200b}\u{a0}\u{ad}\u{3164}").plain_lines(76, 3);
        assert_eq!(lines, ["http://a.example/漢<U+202E><U+200B><U+00A0><U+00AD><U+3164>"]);
    }

    #[test]
    fn the_end_of_the_host_survives_any_padding_in_any_room() {
        let long = "a漢".repeat(500);
        for uri in [
            format!("https://{long}@real.example/{long}"),
            format!("https://{long}.real.example/{long}"),
            format!("https://real.example:{}80/", "0".repeat(500)),
        ] {
            for (cells, most) in (14..80).flat_map(|cells| (1..6).map(move |most| (cells, most))) {
                let lines = preview(&uri).plain_lines(cells, most);
                assert!(lines.concat().contains("real.example"), "{lines:?}");
                assert!(lines.len() <= most && lines.iter().all(|line| text_width(line) <= cells));
            }
        }
    }
}
