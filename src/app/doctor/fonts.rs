//! The fonts that the settings lead to.

use rushlight_backends::survey::Finding;
use rushlight_config::Settings;
use rushlight_fonts::Fonts;

use crate::ui::font_options;

/// What the built-in font lacks: a name, a sample, whether in colour, and a package that has it.
const SCRIPTS: [(&str, char, bool, &str); 2] = [
    ("colour emoji", '😀', true, "fonts-noto-color-emoji"),
    ("Chinese and Japanese", '漢', false, "fonts-noto-cjk"),
];

pub(super) fn examine(settings: &Settings) -> Vec<Finding> {
    let mut fonts = match Fonts::new(&font_options(settings, settings.font.size, 1.0)) {
        Ok(fonts) => fonts,
        Err(error) => return vec![Finding::broken(error.to_string(), "Set another font.family")],
    };
    let file = fonts.file().map(|file| file.display().to_string());
    let cell = fonts.metrics();
    let mut findings = vec![Finding::good(format!(
        "{}, with cells of {}x{} pixels",
        file.as_deref().unwrap_or("the built-in DejaVu Sans Mono"),
        cell.width,
        cell.height
    ))];
    let fix = "Install it, or name a family that `fc-list :spacing=mono family` prints";
    findings.extend(fonts.notice().map(|notice| Finding::lacking(notice, fix)));
    if !Fonts::has_fontconfig() {
        let fact = "fontconfig is missing, so installed fonts are found only by their paths";
        findings.push(Finding::lacking(fact, "Install the package libfontconfig1"));
    }
    findings.extend(SCRIPTS.map(|(name, sample, in_color, package)| {
        match fonts.covers(sample, in_color) {
            true => Finding::good(format!("a font has {name}")),
            false => Finding::lacking(
                format!("no font has {name}"),
                format!("Install the package {package}"),
            ),
        }
    }));
    findings
}
