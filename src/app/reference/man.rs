//! Man pages.

use std::io;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Inline, Roff, bold, italic, roman};
use rushlight_config::{ActionInfo, Settings, TableInfo};
use rushlight_eterm as eterm;

use super::Document;
use crate::app::eterm::NAMES;

const SOURCE: &str = concat!("Rushlight ", env!("CARGO_PKG_VERSION"));
const MANUAL: &str = "Rushlight Manual";
/// An empty one would be dropped from the title line, and the next field taken for it.
const NO_DATE: &str = " ";
/// For the programs whose names are also Terminology's or Eterm's, so that both pages can be there.
const SHARED_NAMES: &str = "1rushlight";

const ABOUT_THE_FILE: &str = "Every setting has a default, so no file is needed. The file is TOML: \
    that of `--config`, else `$XDG_CONFIG_HOME/rushlight/config.toml`, else \
    `/etc/rushlight/config.toml`. `rushlight config --default` prints one to start from, and \
    `rushlight config --check` checks it.";
const ABOUT_KEYS: &str = "Each entry of `[keys]` is a chord and an action, as in \
    `\"Ctrl+Plus\" = \"font-bigger\"`, and `\"none\"` gives a chord to the program. These are the \
    actions, with their default keys.";
/// For the terminal's own page.
const CLOSING_SECTIONS: [(&str, &str); 2] = [
    (
        "ENVIRONMENT",
        "Without `--backend`, `RUSHLIGHT_BACKEND` chooses, and then `ELM_DISPLAY`. Otherwise it is \
         Wayland if `WAYLAND_DISPLAY` is set, and on a VT it is DRM and then fbdev. `EVAS_FB_DEV` \
         and `FRAMEBUFFER` name the framebuffer. `RUSHLIGHT_LOG=debug` writes a log to standard \
         error. The child gets `TERM`, `COLORTERM`, \
         `TERM_PROGRAM`, `RUSHLIGHT_SOCKET` and `RUSHLIGHT_PANE`.",
    ),
    (
        "EXIT STATUS",
        "The child's, or 128 plus the signal that killed it or Rushlight. 0 if you closed the \
         window, 1 for a fault of the display, a folder or a write, 2 for a bad flag, setting or \
         font, and 126 or 127 if the program could not be run or found.",
    ),
];
const SEE_ALSO: &str = "`rushlight`(1) for the command line, `rushlight`(5) for the settings and \
    keys, and the manual, which the package puts in /usr/share/doc/rushlight.";

pub(super) fn pages(terminal: &Command, tools: &[Command]) -> io::Result<Vec<Document>> {
    let mut pages = vec![settings_page()];
    pages.extend(NAMES.into_iter().filter(|_| cfg!(feature = "eterm")).map(eterm_page));
    add_command(terminal.clone(), "1", &mut pages)?;
    tools.iter().try_for_each(|tool| add_command(tool.clone(), SHARED_NAMES, &mut pages))?;
    Ok(pages)
}

/// One page for the command, and one for each subcommand.
fn add_command(mut command: Command, section: &str, pages: &mut Vec<Document>) -> io::Result<()> {
    command.build();
    for subcommand in command.get_subcommands().filter(|it| it.get_name() != "help") {
        add_command(subcommand.clone(), section, pages)?;
    }
    let mut end = Roff::new();
    for (title, text) in CLOSING_SECTIONS.into_iter().filter(|_| command.get_name() == "rushlight")
    {
        end.control("SH", [title]).text(prose(text));
    }
    let man = Man::new(command).section(section).date(NO_DATE).source(SOURCE).manual(MANUAL);
    let mut contents = Vec::new();
    man.render(&mut contents)?;
    contents.extend(see_also(&mut end).to_roff().bytes());
    pages.push(Document { folder: "man/man1", name: man.get_filename(), contents });
    Ok(())
}

fn settings_page() -> Document {
    let mut page = heading("rushlight", "5", "the settings and keys of the Rushlight terminal");
    page.text(prose(ABOUT_THE_FILE)).control("SH", ["SETTINGS"]);
    for (section, settings) in Settings::sections() {
        page.control("SS", [format!("[{section}]").as_str()]);
        for info in settings {
            let allowed = info.allowed().map(|allowed| format!(" Takes {allowed}."));
            page.control("TP", [])
                .text([bold(info.name()), roman(" = "), italic(info.default_value())])
                .text(prose(&format!("{}.{}", info.description, allowed.unwrap_or_default())));
        }
    }
    for TableInfo { name, description, example } in TableInfo::ALL {
        page.control("SS", [format!("[{name}]").as_str()]);
        page.text(prose(&format!("{description}. For example: `{example}`")));
    }
    page.control("SH", ["KEYS"]).text(prose(ABOUT_KEYS));
    for ActionInfo { usage, description, bindings } in ActionInfo::all() {
        let chords: Vec<_> = bindings.iter().map(|(chord, _)| chord.to_string()).collect();
        let chords =
            if chords.is_empty() { "".into() } else { format!(" ({})", chords.join(", ")) };
        page.control("TP", [])
            .text([bold(usage), roman(chords)])
            .text(prose(&format!("{description}.")));
    }
    let contents = see_also(&mut page).render().into();
    Document { folder: "man/man5", name: "rushlight.5".into(), contents }
}

fn eterm_page(name: &str) -> Document {
    let mut page = heading(name, SHARED_NAMES, "Rushlight with Eterm's flags and themes");
    page.control("nf", []).text([roman(eterm::help().trim_end())]).control("fi", []);
    let contents = see_also(&mut page).render().into();
    Document { folder: "man/man1", name: format!("{name}.{SHARED_NAMES}"), contents }
}

fn heading(name: &str, section: &str, summary: &str) -> Roff {
    let mut page = Roff::new();
    page.control("TH", [name, section, NO_DATE, SOURCE, MANUAL]).control("SH", ["NAME"]);
    page.text([roman(format!("{name} - {summary}"))]).control("SH", ["DESCRIPTION"]);
    page
}

fn see_also(page: &mut Roff) -> &mut Roff {
    page.control("SH", ["SEE ALSO"]).text(prose(SEE_ALSO))
}

/// What is between backquotes becomes bold.
fn prose(text: &str) -> Vec<Inline> {
    let styled = |(index, part)| if index % 2 == 0 { roman(part) } else { bold(part) };
    text.split('`').enumerate().filter(|(_, part)| !part.is_empty()).map(styled).collect()
}
