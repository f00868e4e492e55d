//! The command line. Short flags are Terminology's.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};

use clap::builder::BoolishValueParser;
use clap::{Parser, Subcommand, ValueEnum};
use rushlight_backends::Kind;
use rushlight_config::{Folders, ShellSettings, Source, ThemeLayer, screen};

use super::control::{Ctl, Handover};
use super::failure::Failure;
use super::keep::{Attach, SessionName, Sessions};
use super::login::Role;
use crate::session::{Axis, Confinement, Launch, MAX_PANES, Tree};
use crate::ui::split_font;

pub(super) const APP_ID: &str = "rushlight";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum BackendName {
    Wayland,
    Drm,
    Fbdev,
    Headless,
}

impl From<BackendName> for Kind {
    fn from(name: BackendName) -> Self {
        match name {
            BackendName::Wayland => Self::Wayland,
            BackendName::Drm => Self::Drm,
            BackendName::Fbdev => Self::Fbdev,
            BackendName::Headless => Self::Headless,
        }
    }
}

/// What the program does in place of opening a window.
#[derive(Debug, Subcommand)]
pub(super) enum Task {
    /// Show a session here, and take it from wherever it is shown
    Attach(Attach),
    /// List your sessions: name, where it is attached, age, and what its panes run
    Sessions(Sessions),
    /// Read or drive a running window
    Ctl(Ctl),
    /// Run a program that needs the console's display, such as a compositor
    Launch(Handover),
    /// Turn another terminal's settings or theme into Rushlight's settings
    #[cfg(feature = "media")]
    Import(super::import::Import),
    /// Print the default settings, or check a file of them
    #[cfg(feature = "reference")]
    Config(super::config::Config),
    /// Say which backend would be used, what it would find, and how to mend what is wrong
    #[cfg(feature = "doctor")]
    Doctor(super::doctor::Doctor),
    /// Write the man pages and the completions for bash, zsh and fish
    #[cfg(feature = "reference")]
    Reference(super::reference::Reference),
}

/// A terminal emulator that draws in software, on Wayland and on the Linux console
#[derive(Debug, Parser)]
#[command(name = "rushlight", version, args_override_self = true)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
#[command(after_help = "With --eterm first, or started as Eterm, the flags are Eterm's.")]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) task: Option<Task>,

    /// Run this instead of the shell; takes the rest of the line
    #[arg(short = 'e', long = "exec", value_name = "CMD", num_args = 1.., allow_hyphen_values = true, group = "content")]
    pub(super) command: Vec<OsString>,
    /// The same as -e
    #[arg(value_name = "CMD", trailing_var_arg = true, group = "content", conflicts_with_all = ["layout", "autologin"])]
    pub(super) program: Vec<OsString>,
    /// Start in this directory; --working-directory does the same
    #[arg(
        short = 'd',
        long = "current-directory",
        alias = "working-directory",
        value_name = "DIR"
    )]
    pub(super) directory: Option<PathBuf>,
    /// Start with splits: `v` adds a pane to the right, `h` one below, `-` moves on to the next
    /// pane. Each argument of -e is then one pane's command
    #[arg(short = 'S', long, value_name = "STEPS", value_parser = parse_splits, allow_hyphen_values = true)]
    pub(super) split: Option<Tree<usize>>,
    /// Start with the tabs and panes of a layout file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["command", "split"])]
    pub(super) layout: Option<PathBuf>,
    /// Start the shell as a login shell
    #[arg(short, long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new())]
    login: Option<bool>,
    /// Attach to a session of GNU screen, here or through ssh, and show its windows as tabs
    #[arg(long, value_name = "URL", conflicts_with_all = ["content", "split", "layout", "getty"])]
    screen: Option<String>,
    /// Keep a pane open after its program has ended
    #[arg(short = 'H', long)]
    hold: bool,
    /// Put the socket for `rushlight ctl` here
    #[arg(long, value_name = "PATH")]
    pub(super) socket: Option<PathBuf>,

    /// Start a session of this name, or attach to it if it exists
    #[arg(long, value_name = "NAME", conflicts_with_all = ["kiosk", "getty"])]
    pub(super) session: Option<SessionName>,
    /// Owns this session while it has no window; its keeper starts this
    #[arg(long, hide = true, exclusive = true)]
    pub(super) detached: Option<SessionName>,
    /// Open the window in the process of an earlier command with this flag, if there is one
    #[arg(long, conflicts_with_all = ["kiosk", "getty", "screenshot", "dump_text", "device"])]
    pub(super) single_instance: bool,
    /// Have a process of its own, even with --single-instance
    #[arg(short, long)]
    pub(super) single: bool,

    /// Show only the program of -e, or --menu, in full screen, and start it again when it ends
    #[arg(long, requires = "content", conflicts_with_all = ["split", "layout", "getty"], help_heading = "Unattended")]
    pub(super) kiosk: bool,
    /// Let the kiosk's visitors choose from an Enlightenment .menu file
    #[arg(
        long,
        value_name = "FILE",
        requires = "kiosk",
        group = "content",
        help_heading = "Unattended"
    )]
    pub(super) menu: Option<PathBuf>,
    /// Let the kiosk take no input
    #[arg(long, requires = "kiosk", conflicts_with = "menu", help_heading = "Unattended")]
    read_only: bool,
    /// Show a login prompt, and then the window of the user who logs in; needs root
    #[arg(long, conflicts_with_all = ["split", "layout"], help_heading = "Unattended")]
    pub(super) getty: bool,
    /// Log this user in without a password
    #[arg(
        long,
        value_name = "USER",
        requires = "getty",
        conflicts_with = "command",
        help_heading = "Unattended"
    )]
    pub(super) autologin: Option<String>,
    #[arg(long, hide = true, requires = "getty")]
    pub(super) login_role: Option<Role>,
    /// Checks the password for a locked window
    #[arg(long, hide = true, exclusive = true)]
    pub(super) unlock_helper: bool,
    /// Runs a program on the VT for `rushlight launch`
    #[arg(long, hide = true, exclusive = true)]
    pub(super) vt_helper: bool,

    /// The display to use [default: by the environment]
    #[arg(long, help_heading = "Display")]
    pub(super) backend: Option<BackendName>,
    /// The card or framebuffer
    #[arg(long, value_name = "PATH", help_heading = "Display")]
    pub(super) device: Option<PathBuf>,
    /// Turn the console's picture clockwise
    #[arg(long, value_name = "DEGREES", value_parser = ["0", "90", "180", "270"], help_heading = "Display")]
    rotate: Option<String>,
    /// The size in cells
    #[arg(short, long, value_name = "COLSxROWS", value_parser = parse_geometry, help_heading = "Display")]
    pub(super) geometry: Option<(u32, u32)>,
    /// Enlarge everything by this factor
    #[arg(long, value_name = "FACTOR", help_heading = "Display")]
    scale: Option<f32>,
    /// The title, until a program sets another
    #[arg(short = 'T', long, help_heading = "Display")]
    title: Option<String>,
    /// The application id that the compositor sees; --app-id and --class do the same
    #[arg(short, long, aliases = ["app-id", "class"], default_value = APP_ID, help_heading = "Display")]
    pub(super) name: String,
    /// Start in full screen
    #[arg(short = 'F', long, help_heading = "Display")]
    fullscreen: bool,
    /// Start maximized
    #[arg(short = 'M', long, help_heading = "Display")]
    maximized: bool,
    /// Start minimized
    #[arg(short = 'I', long, help_heading = "Display")]
    pub(super) iconic: bool,
    /// Have no title bar or borders
    #[arg(short = 'B', long, help_heading = "Display")]
    borderless: bool,

    /// The font's family or file, and its size in pixels
    #[arg(short, long, value_name = "NAME[/PIXELS]", help_heading = "Settings")]
    font: Option<String>,
    /// The font's size in points; 12 is 16 pixels at scale 1
    #[arg(long, value_name = "PT", help_heading = "Settings")]
    font_size: Option<f32>,
    /// The colour scheme's name or file
    #[arg(short = 'C', long, value_name = "NAME", help_heading = "Settings")]
    colorscheme: Option<String>,
    /// Take the colours and the background of one of Terminology's Edje themes
    #[arg(short, long, value_name = "NAME", help_heading = "Settings")]
    theme: Option<String>,
    /// A picture or video to show behind the text
    #[arg(short, long, value_name = "FILE", help_heading = "Settings")]
    background: Option<String>,
    /// Start video and music without sound
    #[arg(short = 'm', long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new(), help_heading = "Settings")]
    video_mute: Option<bool>,
    /// The lines of history to keep
    #[arg(long, value_name = "N", help_heading = "Settings")]
    save_lines: Option<u64>,
    /// Blink the cursor
    #[arg(short, long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new(), help_heading = "Settings")]
    cursor_blink: Option<bool>,
    /// Show the bell on the screen
    #[arg(short = 'G', long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new(), help_heading = "Settings")]
    visual_bell: Option<bool>,
    /// Recognize URLs, paths, e-mail addresses and hyperlinks
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", value_parser = BoolishValueParser::new(), help_heading = "Settings")]
    active_links: Option<bool>,
    /// Set TERM to xterm-256color, whatever the settings say
    #[arg(short = '2', long = "256color", help_heading = "Settings")]
    term_256color: bool,
    /// The settings file [default: ~/.config/rushlight/config.toml]
    #[arg(long, value_name = "FILE", help_heading = "Settings")]
    config: Option<PathBuf>,
    /// Override one setting; may be repeated
    #[arg(long, value_name = "KEY=VALUE", help_heading = "Settings")]
    set: Vec<String>,

    /// When the program has ended, save the window as a PNG; `-` is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) screenshot: Option<PathBuf>,
    /// When the program has ended, save the screen as text; `-` is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) dump_text: Option<PathBuf>,
    /// Copy all that the first pane's program prints to a new file, for a bug report
    #[arg(long, value_name = "FILE", conflicts_with = "getty", help_heading = "Output")]
    pub(super) record: Option<PathBuf>,
    /// List the colour schemes
    #[arg(long, help_heading = "Output")]
    pub(super) list_schemes: bool,
    /// Print the licence; --copyright does the same
    #[arg(short = 'L', long, alias = "copyright", help_heading = "Output")]
    pub(super) license: bool,

    #[command(flatten)]
    pub(super) ignored: Ignored,
    #[arg(skip)]
    pub(super) eterm: Option<Translated>,
}

/// What Eterm's flags and theme have come to.
#[derive(Debug)]
pub(super) struct Translated {
    pub(super) layer: ThemeLayer,
    /// Those that give another window the same.
    pub(super) arguments: Vec<OsString>,
    pub(super) notice: Option<String>,
    #[cfg_attr(not(feature = "eterm"), expect(dead_code))]
    pub(super) question: Option<rushlight_eterm::Consent>,
}

/// Terminology's flags that mean nothing here. They are accepted so that launchers keep working.
#[derive(Debug, clap::Args)]
pub(super) struct Ignored {
    #[arg(short, long, hide = true)]
    role: Option<OsString>,
    #[arg(short, long, hide = true)]
    icon_name: Option<OsString>,
    #[arg(long, hide = true, num_args = 0..=1, default_missing_value = "true")]
    no_wizard: Option<OsString>,
    #[arg(short = 'O', long, hide = true)]
    r#override: bool,
    #[arg(short = 'W', long, hide = true)]
    nowm: bool,
}

impl Ignored {
    /// Each flag that was given, and why it does nothing.
    pub(super) fn notices(&self) -> impl Iterator<Item = String> {
        [
            (self.role.is_some(), "--role", "window roles exist only under X11"),
            (self.icon_name.is_some(), "--icon-name", "icon names exist only under X11"),
            (self.no_wizard.is_some(), "--no-wizard", "there is no wizard"),
            (self.r#override, "--override", "override-redirect exists only under X11"),
            (self.nowm, "--nowm", "running without a window manager is what --backend is for"),
        ]
        .into_iter()
        .filter(|&(given, ..)| given)
        .map(|(_, flag, reason)| format!("{flag} is ignored: {reason}"))
    }
}

impl Cli {
    /// Takes a program that was named without `-e` as that flag's.
    pub(super) fn with_one_command(mut self) -> Self {
        self.command.append(&mut self.program);
        self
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

    /// Each flag that does nothing, and why.
    pub(super) fn notices(&self) -> impl Iterator<Item = String> {
        let missing = self.theme.as_ref().filter(|_| self.theme_file().is_none());
        let missing = missing
            .map(|name| format!("--theme is ignored: there is no theme `{}`", name.escape_debug()));
        missing.into_iter().chain(self.ignored.notices())
    }

    /// Flags become overrides, so that they are checked like any setting and survive a reload.
    pub(super) fn source(&self) -> Source {
        fn shown(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        let text =
            |text: &str| format!("\"{}\"", text.chars().map(escape_for_toml).collect::<String>());
        let (family, points) = self.font.as_deref().map(split_font).unzip();
        let theme = self.theme_file();
        let flags = [
            ("shell.login", shown(self.login.or(self.getty.then_some(true)))),
            (
                "shell.screen",
                self.screen
                    .as_deref()
                    .map(|url| text(if url.is_empty() { "screen://" } else { url })),
            ),
            ("shell.hold", shown(self.hold.then_some(true))),
            ("shell.term", shown(self.term_256color.then_some("xterm-256color"))),
            ("console.rotate", self.rotate.clone()),
            ("window.columns", shown(self.geometry.map(|size| size.0))),
            ("window.rows", shown(self.geometry.map(|size| size.1))),
            ("window.scale", shown(self.scale)),
            ("window.title", self.title.as_deref().map(text)),
            ("window.fullscreen", shown((self.fullscreen || self.kiosk).then_some(true))),
            ("window.maximized", shown(self.maximized.then_some(true))),
            ("window.decorations", shown((self.borderless || self.kiosk).then_some(false))),
            ("font.family", family.filter(|family| !family.is_empty()).map(text)),
            ("font.size", shown(self.font_size.or(points.flatten()))),
            ("colors.scheme", self.colorscheme.as_ref().or(theme.as_ref()).map(|it| text(it))),
            ("colors.light_scheme", self.colorscheme.as_ref().or(theme.as_ref()).map(|_| text(""))),
            ("background.picture", self.background.as_ref().or(theme.as_ref()).map(|it| text(it))),
            ("pictures.mute", shown(self.video_mute)),
            ("history.lines", shown(self.save_lines)),
            ("cursor.blink", shown(self.cursor_blink)),
            ("bell.visual", shown(self.visual_bell)),
            ("links.urls", shown(self.active_links)),
            ("links.paths", shown(self.active_links)),
            ("links.emails", shown(self.active_links)),
            ("links.hyperlinks", shown(self.active_links)),
        ];
        let flags = flags.into_iter().filter_map(|(key, value)| Some(format!("{key}={}", value?)));
        // The login prompt's file may be root's alone.
        let is_usable =
            |file: &PathBuf| self.login_role != Some(Role::Session) || File::open(file).is_ok();
        Source {
            file: self.config.clone().filter(is_usable),
            overrides: flags.chain(self.set.iter().cloned()).collect(),
            theme: self.eterm.as_ref().map(|eterm| eterm.layer.clone()),
        }
    }

    /// For the flags of a command whose `directory` is not our own.
    pub(super) fn make_paths_absolute(&mut self, directory: &Path) {
        for path in [
            &mut self.directory,
            &mut self.layout,
            &mut self.socket,
            &mut self.config,
            &mut self.record,
        ]
        .into_iter()
        .flatten()
        {
            *path = directory.join(&path);
        }
        self.make_named_files_absolute(directory);
    }

    /// For the settings that a later owner of the session must find from anywhere.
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

    pub(super) fn confinement(&self) -> Confinement {
        match (self.kiosk, self.getty) {
            (true, _) => {
                Confinement::Kiosk { read_only: self.read_only, has_menu: self.menu.is_some() }
            }
            (_, true) if self.login_role != Some(Role::Session) => Confinement::Login,
            _ => Confinement::None,
        }
    }

    pub(super) fn launch(&self, command: Vec<OsString>) -> Launch {
        Launch { command, directory: self.directory.clone(), ..Launch::default() }
    }

    /// What attaches to GNU screen, if the settings ask for that and no flag names a program.
    pub(super) fn screen_command(
        &self,
        shell: &ShellSettings,
    ) -> Result<Option<Vec<OsString>>, Failure> {
        if !self.command.is_empty() || self.split.is_some() || shell.screen.is_empty() {
            return Ok(None);
        }
        let words = screen::attach_command(&shell.screen, &shell.screen_gateway);
        Ok(Some(words.map_err(Failure::of_settings)?.into_iter().map(Into::into).collect()))
    }

    /// The panes of the first tab.
    pub(super) fn launches(&self) -> Tree<Launch> {
        let launch = |command| self.launch(command);
        match &self.split {
            None => Tree::Leaf(launch(self.command.clone())),
            Some(tree) => {
                tree.map(&mut |&pane| launch(self.command.get(pane).into_iter().cloned().collect()))
            }
        }
    }
}

fn escape_for_toml(character: char) -> String {
    match character {
        '"' | '\\' | ..' ' | '\x7f' => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    }
}

/// A position may follow, as under X11. No backend can use one.
fn parse_geometry(text: &str) -> Result<(u32, u32), String> {
    let size = text.split(['+', '-']).next().and_then(|size| size.split_once(['x', 'X']));
    let size = size.and_then(|(columns, rows)| Some((columns.parse().ok()?, rows.parse().ok()?)));
    size.ok_or_else(|| "expected columns and rows, such as 80x24".into())
}

/// The leaves number the panes in the order of their making.
fn parse_splits(steps: &str) -> Result<Tree<usize>, String> {
    let mut tree = Tree::Leaf(0);
    let mut marked = 0;
    let mut made = 1;
    for step in steps.chars() {
        let axis = match step {
            'v' => Axis::Horizontal,
            'h' => Axis::Vertical,
            '-' => {
                marked = (marked + 1).min(made - 1);
                continue;
            }
            _ => return Err(format!("expected only `v`, `h` and `-`, found `{step}`")),
        };
        if made == MAX_PANES {
            return Err(format!("a window holds at most {MAX_PANES} panes"));
        }
        tree.split(*tree.leaves()[marked], axis, made);
        made += 1;
    }
    Ok(tree)
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::{fs, process};

    use super::*;

    /// The words of the first command on a line, as a shell would split them.
    fn words_of(line: &str) -> Vec<String> {
        let (quoted, rest) = line.split_at(line.rfind('\'').unwrap_or(0));
        let rest = rest.split(['|', '&', '>']).next().unwrap();
        let script = format!("printf '%s\\0' {quoted}{rest}");
        let output = process::Command::new("sh").args(["-fc", &script]).output().unwrap();
        assert!(output.status.success(), "{line}");
        String::from_utf8(output.stdout).unwrap().split_terminator('\0').map(Into::into).collect()
    }

    #[test]
    fn every_command_in_the_manual_is_accepted() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let pages = fs::read_dir(root.join("docs")).unwrap().map(|it| it.unwrap().path());
        let mut count = 0;
        for page in pages.filter(|it| it.is_file()).chain([root.join("README.md")]) {
            let text = fs::read_to_string(&page).unwrap();
            let blocks = text.split("```").filter_map(|block| block.strip_prefix("sh\n"));
            for line in blocks.flat_map(str::lines).map(str::trim) {
                // Eterm's flags have a parser of their own.
                if line.starts_with("rushlight ") && !line.contains("--eterm") {
                    let fault = Cli::try_parse_from(words_of(line)).err();
                    assert!(fault.is_none(), "{}: {line}: {fault:?}", page.display());
                    count += 1;
                }
            }
        }
        assert!(count > 40, "only {count} commands were found");
    }
}
