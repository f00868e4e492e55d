//! `rushlight doctor`: what a start would find, and the fix for each problem.

mod fonts;
mod machine;
mod programs;
mod sessions;
mod start;

use std::ffi::OsString;

use clap::Args;
use rushlight_backends::survey::{Finding, Severity, Topic, survey};
use rushlight_config::{Settings, Source};

use super::capture::print;
use super::display::backend_options;
use super::failure::Failure;

#[derive(Debug, Args)]
pub(super) struct Doctor {
    /// Add the machine's description and leave out your home folder, for pasting into a bug report
    #[arg(long)]
    report: bool,
    /// The flags that you would start the terminal with, such as --backend, --device or --config
    #[arg(value_name = "FLAG", trailing_var_arg = true, allow_hyphen_values = true)]
    flags: Vec<OsString>,
}

impl Doctor {
    pub(super) fn run(&self) -> Result<u8, Failure> {
        let all = ["rushlight".into()].into_iter().chain(self.flags.clone());
        let Some(cli) = super::parse(all.collect())? else { return Ok(0) };
        if cli.task.is_some() {
            return Err(Failure::of_settings("doctor takes the terminal's flags, not a command"));
        }
        let (settings, loading) = load_settings(&cli.source());
        let mut topics = survey(&backend_options(&cli, &settings));
        if self.report {
            topics.insert(0, Topic { name: "Machine", findings: machine::examine() });
        }
        topics.extend([
            Topic { name: "Settings", findings: vec![loading] },
            Topic { name: "Start", findings: start::examine(&cli, &settings) },
            Topic { name: "Sessions", findings: sessions::examine(&settings) },
            Topic { name: "Fonts", findings: fonts::examine(&settings) },
            Topic { name: "Programs", findings: programs::examine(&settings) },
        ]);
        let findings = topics.iter().flat_map(|topic| &topic.findings);
        let would_start = findings.clone().all(|finding| finding.severity < Severity::Broken);
        let mut text: String =
            topics.iter().filter(|topic| !topic.findings.is_empty()).map(present).collect();
        text += match would_start {
            true => "Nothing found keeps Rushlight from starting here.\n",
            false => "Rushlight will not start here until the errors are mended.\n",
        };
        if self.report {
            if let Some(home) = std::env::home_dir().filter(|home| home.parent().is_some()) {
                text = text.replace(&format!("{}/", home.display()), "~/");
            }
            text = format!("```\n{text}```\n");
        }
        print(&text).map(|()| u8::from(!would_start))
    }
}

/// With bad settings, the rest is examined under the defaults.
fn load_settings(source: &Source) -> (Settings, Finding) {
    match source.load().and_then(|settings| settings.scheme().map(|_| settings)) {
        Ok(settings) => {
            let file = source.file_to_load().map(|file| file.display().to_string());
            (settings, Finding::good(file.unwrap_or("no file, so the defaults".into())))
        }
        Err(error) => {
            let fix = "Correct or remove it; until then the other findings are for the defaults";
            (Settings::default(), Finding::broken(error.to_string(), fix))
        }
    }
}

fn present(topic: &Topic) -> String {
    // Devices, files and programs choose their own names.
    let line = |label: &str, text: &str| {
        format!("  {label:<9}{}\n", text.replace(char::is_control, "\u{fffd}"))
    };
    let mut text = format!("{}\n", topic.name);
    for Finding { severity, fact, fix } in &topic.findings {
        let label = match severity {
            Severity::Good => "ok",
            Severity::Lacking => "warning",
            Severity::Broken => "error",
        };
        text += &line(label, fact);
        text.extend(fix.as_ref().map(|fix| line("", &format!("Fix: {fix}"))));
    }
    text + "\n"
}
