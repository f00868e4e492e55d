//! Man pages.

use std::io;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Inline, Roff, bold, italic, roman};
use rushlight_config::{ActionInfo, Settings, eterm};

use super::Document;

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
const SEE_ALSO: &str = "`rushlight`(1) for the command line, `rushlight`(5) for the settings and \
    keys, and the manual, which the package puts in /usr/share/doc/rushlight.";

pub(super) fn pages(terminal: &Command, tools: &[Command]) -> io::Result<Vec<Document>> {
    let mut pages = vec![settings_page()];
    pages.extend(cfg!(feature = "eterm").then(eterm_page));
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
    let man = Man::new(command).section(section).date(NO_DATE).source(SOURCE).manual(MANUAL);
    let mut contents = Vec::new();
    man.render(&mut contents)?;
    contents.extend(see_also(&mut Roff::new()).to_roff().bytes());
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

fn eterm_page() -> Document {
    let mut page = heading("Eterm", SHARED_NAMES, "Rushlight with Eterm's flags and themes");
    page.control("nf", []).text([roman(eterm::help().trim_end())]).control("fi", []);
    let contents = see_also(&mut page).render().into();
    Document { folder: "man/man1", name: format!("Eterm.{SHARED_NAMES}"), contents }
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
