//! The process that stays root: it asks who is there, and holds their PAM session open.

use std::cell::RefCell;
use std::ffi::{CString, OsString};
use std::fmt::Display;
use std::io;
use std::os::unix::fs::fchown;

use nix::sys::signal::{SigHandler, Signal, signal};
use nix::sys::termios::{LocalFlags, SetArg, tcgetattr, tcsetattr};
use nix::unistd::{User, initgroups};
use rushlight_config::Settings;

use super::channel::{Report, Session};
use super::pam::{self, Transaction};
use super::prompt::Prompt;
use super::records::{Records, log_failure};
use super::waiter::Waiter;
use super::window_process::WindowProcess;
use super::{account, agetty, machine, own_vt};
use crate::app::children::path_for_children;
use crate::app::cli::Cli;
use crate::app::failure::{Failure, report};
use crate::pty::Command;

/// As in `login`. After these a new process starts with a clear screen.
const MAX_TRIES: usize = 5;

/// Serves one login. A logout is a success whatever the shell's code, since a failure tells
/// systemd to fall back to getty.
pub(in crate::app) fn supervise(cli: &Cli) -> Result<u8, Failure> {
    machine::wait_for_a_display();
    silence_vt();
    let waiter = Waiter::new()?;
    let mut greeter = Greeter::open(&waiter)?;
    waiter.announce_readiness();
    if !cli.content.command.is_empty() {
        return greeter.run(&cli.content.command, |_| {}).map(|()| 0);
    }
    if !pam::is_available() {
        let mut words = agetty(greeter.window.term());
        words.extend(
            cli.unattended.autologin.iter().flat_map(|name| ["--autologin".into(), name.into()]),
        );
        return greeter.run(&words, |_| {}).map(|()| 0);
    }
    let prompt = RefCell::new(greeter.prompt()?);
    greeter.show_issue();
    let line = own_vt().map_or("console".into(), |number| format!("tty{number}"));
    if let Some((pam, user)) = identify(cli.unattended.autologin.as_deref(), &line, &prompt) {
        hold_session(pam, &user, &line, &prompt, greeter)?;
    } else if greeter.window.has_ended() && !waiter.must_stop() {
        return Err(Failure::caused("cannot show the login prompt", "its window has ended"));
    }
    Ok(0)
}

/// The VT hears keys for a moment between two windows, and if a program turns its keyboard on.
/// They must neither show there nor end us. The windows inherit this.
fn silence_vt() {
    for name in [Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTSTP, Signal::SIGTTOU] {
        // SAFETY: ignoring installs no handler.
        _ = unsafe { signal(name, SigHandler::SigIgn) };
    }
    if let Some(mut modes) = own_vt().and_then(|_| tcgetattr(io::stdin()).ok()) {
        modes.local_flags -= LocalFlags::ECHO | LocalFlags::ISIG;
        _ = tcsetattr(io::stdin(), SetArg::TCSANOW, &modes);
    }
}

/// `None` if nobody has logged in.
fn identify<'a, 'w>(
    mut automatic: Option<&str>,
    line: &str,
    prompt: &'a RefCell<Prompt<'w>>,
) -> Option<(Transaction<'a, Prompt<'w>>, User)> {
    for _ in 0..MAX_TRIES {
        let (name, is_automatic) = match automatic.take() {
            Some(name) => (name.to_owned(), true),
            None => (prompt.borrow_mut().ask_for_name()?, false),
        };
        let attempt = || {
            let mut pam = Transaction::start(pam::LOGIN, &name, line, prompt)?;
            if !is_automatic && pam.authenticate().is_err() {
                log_failure(&name, line);
                // The same whether or not the account exists.
                return Err("Login incorrect".to_owned());
            }
            // A warning that the password will expire must outlast the greeter.
            prompt.borrow_mut().keep_messages();
            pam.check_account()?;
            let user = pam.user().and_then(|name| User::from_name(&name).ok()?);
            Ok((pam, user.ok_or(format!("There is no account {name}"))?))
        };
        match attempt() {
            Ok(identified) => return Some(identified),
            Err(_) if prompt.borrow().was_left() => return None,
            Err(reason) => {
                let messages = prompt.borrow_mut().take_messages();
                prompt.borrow().print(&format!("{messages}\n{reason}\n"));
            }
        }
    }
    None
}

/// Returns at the logout.
fn hold_session<'w>(
    mut pam: Transaction<'_, Prompt<'w>>,
    user: &User,
    line: &str,
    prompt: &RefCell<Prompt<'w>>,
    mut greeter: Greeter<'w>,
) -> Result<(), Failure> {
    let waiter = greeter.waiter;
    let opened = open_session(&mut pam, user);
    let greeting = prompt.borrow_mut().take_messages();
    if let Err(reason) = opened {
        report(format_args!("cannot open a session for {}: {reason}", user.name));
        let question = format!("{greeting}Cannot open a session: {reason}. Press Enter");
        pam::Conversation::ask(&mut *prompt.borrow_mut(), &question, true);
        return Ok(());
    }
    prompt.borrow().reset_modes();
    let mut session = Session {
        user: user.uid.as_raw(),
        group: user.gid.as_raw(),
        device_groups: None,
        home: user.dir.clone().into(),
        variables: [account::variables_of(user), pam.variables()].concat(),
        greeting,
    };
    let mut records = Records::log_in(user, line);
    if account::has_ordinary_shell(user) {
        drop(greeter);
        match open_users_window(&mut session, waiter) {
            Ok(mut window) => {
                while let Some(report) = window.next_report() {
                    if let Report::Panes(terminals) = report {
                        records.set_panes(&terminals);
                    }
                }
                return Ok(());
            }
            Err(_) if waiter.must_stop() => return Ok(()),
            Err(reason) => session.greeting += &format!("Tabs and menus stay off: {reason}\n"),
        }
        greeter = Greeter::open(waiter)?;
    }
    greeter.run_shell(user, &session)
}

fn open_session(pam: &mut Transaction<'_, Prompt<'_>>, user: &User) -> Result<(), String> {
    // They make logind count the session as the one on our VT.
    if let Some(number) = own_vt() {
        pam.set_variable("XDG_SEAT", "seat0")?;
        pam.set_variable("XDG_VTNR", &number.to_string())?;
    }
    // PAM adds its own groups to these.
    let name = CString::new(user.name.as_str()).map_err(|cause| cause.to_string())?;
    initgroups(&name, user.gid).map_err(|cause| format!("cannot set the groups: {cause}"))?;
    pam.open_session(user.dir.join(".hushlogin").exists())
}

/// A seat manager, or the user's own groups, usually give it the devices. Only if they do not is
/// it lent the devices' groups.
fn open_users_window<'w>(
    session: &mut Session,
    waiter: &'w Waiter,
) -> Result<WindowProcess<'w>, String> {
    if let Ok(window) = WindowProcess::open(Some(session), waiter) {
        return Ok(window);
    }
    session.device_groups = Some(machine::device_groups(session.group)?);
    WindowProcess::open(Some(session), waiter).map_err(|failure| failure.message)
}

/// The confined window, on whose terminal the supervisor asks and runs things.
struct Greeter<'w> {
    window: WindowProcess<'w>,
    waiter: &'w Waiter,
}

impl<'w> Greeter<'w> {
    fn open(waiter: &'w Waiter) -> Result<Self, Failure> {
        Ok(Self { window: WindowProcess::open(None, waiter)?, waiter })
    }

    fn prompt(&self) -> Result<Prompt<'w>, Failure> {
        Prompt::open(self.window.terminal(), self.waiter).map_err(no_terminal)
    }

    /// agetty knows all the escapes of `/etc/issue`. Without it the prompt has no banner.
    fn show_issue(&mut self) {
        let mut words = agetty(self.window.term());
        words.extend(["--skip-login", "--login-program", "/bin/true"].map(Into::into));
        let issue = own_vt().and_then(machine::issue_for);
        if let Some(file) = &issue {
            let path = path_for_children(file);
            words.push(format!("--issue-file={path}:/etc/issue.d").into());
        }
        _ = self.run(&words, |_| {});
    }

    fn run_shell(&mut self, user: &User, session: &Session) -> Result<(), Failure> {
        let prompt = self.prompt()?;
        let terminal = prompt.terminal().map_err(no_terminal)?;
        fchown(&terminal, Some(session.user), None).map_err(no_terminal)?;
        prompt.print(&session.greeting);
        self.run(&[account::shell_of(user).into()], |program| {
            session.variables.iter().for_each(|(name, value)| program.set_variable(name, value));
            program.withhold_variables(account::private_variables());
            program.log_in_as(user);
        })
    }

    /// Returns when the program, the window or we are ending.
    fn run(
        &mut self,
        words: &[OsString],
        adjust: impl FnOnce(&mut Command),
    ) -> Result<(), Failure> {
        let mut settings = Settings::default();
        settings.shell.term = self.window.term().into();
        settings.terminal.terminology_escapes = false;
        let mut program = Command::new(words, None, &settings, None);
        if let Some(number) = own_vt() {
            program.set_variable("XDG_SEAT", "seat0");
            program.set_variable("XDG_VTNR", number.to_string());
        }
        adjust(&mut program);
        let terminal = self.prompt()?.terminal().map_err(no_terminal)?;
        let mut child = program.start_on(&terminal)?;
        // Ending the window hangs up on a program that is still there.
        while matches!(child.try_wait(), Ok(None))
            && !self.window.has_ended()
            && !self.waiter.must_stop()
        {
            self.waiter.wait(None, None);
        }
        Ok(())
    }
}

fn no_terminal(cause: impl Display) -> Failure {
    Failure::caused("cannot use the login prompt's terminal", cause)
}
