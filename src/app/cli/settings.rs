//! The flags that stand for settings.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::BoolishValueParser;
use rushlight_config::Folders;

use super::overrides::Overrides;
use crate::ui::split_font;

#[derive(Debug, Args)]
#[group(skip)]
#[command(next_help_heading = "Settings")]
pub(super) struct SettingFlags {
    /// The font's family or file, and its size in pixels
    #[arg(short, long, value_name = "NAME[/PIXELS]")]
    font: Option<String>,
    /// The font's size in points; 12 is 16 pixels at scale 1
    #[arg(long, value_name = "PT")]
    font_size: Option<f32>,
    /// The colour scheme's name or file
    #[arg(short = 'C', long, value_name = "NAME")]
    colorscheme: Option<String>,
    /// Take the colours and the background of one of Terminology's Edje themes
    #[arg(short, long, value_name = "NAME")]
    theme: Option<String>,
    /// A picture or video to show behind the text
    #[arg(short, long, value_name = "FILE")]
    background: Option<String>,
    /// Start video and music without sound
    #[arg(short = 'm', long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new())]
    video_mute: Option<bool>,
    /// The lines of history to keep
    #[arg(long, value_name = "N")]
    save_lines: Option<u64>,
    /// Blink the cursor
    #[arg(short, long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new())]
    cursor_blink: Option<bool>,
    /// Show the bell on the screen
    #[arg(short = 'G', long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new())]
    visual_bell: Option<bool>,
    /// Recognize URLs, paths, e-mail addresses and hyperlinks
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new())]
    active_links: Option<bool>,
    /// Set TERM to xterm-256color, whatever the settings say
    #[arg(short = '2', long = "256color")]
    term_256color: bool,
    /// The settings file [default: ~/.config/rushlight/config.toml]
    #[arg(long, value_name = "FILE")]
    pub(super) config: Option<PathBuf>,
    /// Override one setting; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub(super) set: Vec<String>,
}

impl SettingFlags {
    pub(super) fn add_overrides(&self, overrides: &mut Overrides) {
        let (family, points) = self.font.as_deref().map(split_font).unzip();
        let theme = self.theme_file();
        let scheme = self.colorscheme.as_deref().or(theme.as_deref());
        overrides.set("shell.term", self.term_256color.then_some("xterm-256color"));
        overrides.set_text("font.family", family.filter(|family| !family.is_empty()));
        overrides.set("font.size", self.font_size.or(points.flatten()));
        overrides.set_text("colors.scheme", scheme);
        overrides.set_text("colors.light_scheme", scheme.map(|_| ""));
        overrides.set_text("background.picture", self.background.as_deref().or(theme.as_deref()));
        overrides.set("pictures.mute", self.video_mute);
        overrides.set("history.lines", self.save_lines);
        overrides.set("cursor.blink", self.cursor_blink);
        overrides.set("bell.visual", self.visual_bell);
        for key in ["links.urls", "links.paths", "links.emails", "links.hyperlinks"] {
            overrides.set(key, self.active_links);
        }
    }

    /// Says if the theme cannot be found.
    pub(super) fn notice(&self) -> Option<String> {
        let name = self.theme.as_ref().filter(|_| self.theme_file().is_none())?;
        Some(format!("--theme is ignored: there is no theme `{}`", name.escape_debug()))
    }

    /// By its path, or by its name in one of Terminology's folders.
    fn theme_file(&self) -> Option<String> {
        let name = self.theme.as_deref()?;
        let file = format!("themes/{}.edj", name.trim_end_matches(".edj"));
        let folders = Folders::from_environment();
        let mut places =
            [PathBuf::from(name)].into_iter().chain(folders.terminology().map(|it| it.join(&file)));
        std::path::absolute(places.find(|it| it.is_file())?)
            .ok()?
            .into_os_string()
            .into_string()
            .ok()
    }

    pub(super) fn make_named_files_absolute(&mut self, directory: &Path) {
        // These may also be names, which are looked up elsewhere.
        for name in [&mut self.theme, &mut self.background, &mut self.colorscheme, &mut self.font]
            .into_iter()
            .flatten()
        {
            if directory.join(split_font(name).0).is_file() {
                *name = directory.join(&name).to_string_lossy().into_owned();
            }
        }
    }
}
