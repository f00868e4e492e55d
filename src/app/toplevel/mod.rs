//! One window with all that ties it to the world: its surface, its settings file and its socket.

mod effects;
mod output;

use std::collections::{BTreeMap, VecDeque};
use std::ffi::OsString;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::PathBuf;
use std::time::Instant;

use nix::poll::PollFlags;
use rushlight_backends::{Event, Platform, Request, SurfaceId};
use rushlight_base::tr;
use rushlight_keeper::Notice;

pub(super) use self::output::READ_BYTES;
use super::blueprint::Blueprint;
use super::callers::Callers;
use super::cli::Cli;
use super::control::Control;
use super::display::Display;
use super::ending::Ending;
use super::eterm;
use super::failure::{Failure, report};
use super::keep::{Claim, Departure, Kept, Lifetime};
use super::narration::Narration;
use super::origin::Origin;
use super::plan::Plan;
use super::preflight::Preflight;
use super::program::{PtyProgram, programs};
use super::recorder::Recorder;
use super::services::{Services, WindowJob};
use super::spawn::equip_terminal;
use super::unlock::own_name;
use crate::render::Image;
use crate::session::{OnExit, Pane, PaneCommand, PaneId, Session, TransferId};
use crate::ui::Window;

/// Which of a window's descriptors is meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WindowSource {
    Control,
    Media,
    Keeper,
    Caller,
    Preflight,
    Pane(PaneId),
    Exit(PaneId),
}

pub(super) struct Toplevel {
    window: Window,
    display: Display,
    origin: Origin,
    control: Control,
    narration: Narration,
    /// It goes to the first pane.
    recorder: Option<Recorder>,
    callers: Callers,
    preflight: Preflight,
    /// The panes that the command line names are being started.
    is_filling: bool,
    /// Received files that are getting their names.
    finishing: Vec<TransferId>,
    /// The helpers that wait for a token, with which they may come to the front.
    launching: VecDeque<Vec<OsString>>,
    /// It is dropped last, since the next owner may start the moment that it is.
    lifetime: Lifetime,
}

impl Toplevel {
    /// The window has no pane and no keeper yet.
    pub(super) fn open(blueprint: Blueprint, services: &mut Services) -> Result<Self, Failure> {
        let (window, display, origin) = blueprint.build(services)?;
        Ok(Self {
            window,
            display,
            origin,
            control: Control::default(),
            narration: Narration::default(),
            recorder: None,
            callers: Callers::default(),
            preflight: Preflight::default(),
            is_filling: false,
            finishing: Vec::new(),
            launching: VecDeque::new(),
            lifetime: Lifetime::default(),
        })
    }

    /// Opens a process's first window, with the keeper of a `named` session or else a new one.
    pub(super) fn open_first(
        blueprint: Blueprint,
        named: Option<Kept>,
        services: &mut Services,
    ) -> Result<Self, Failure> {
        let mut kept = named.map(Ok);
        // It starts while we wait for the display.
        if kept.is_none() && blueprint.wants_keeper(services.platform.capabilities()) {
            kept = Some(Kept::start(None, &mut services.children));
        }
        let mut toplevel = Self::open(blueprint, services)?;
        if let Some(kept) = kept {
            toplevel.lifetime.set_keeper(kept, &mut toplevel.window, &toplevel.origin);
        }
        Ok(toplevel)
    }

    /// Opens a later one. On a desktop it is drawn before its keeper starts, since a fork takes the
    /// longer the more history the other windows hold.
    pub(super) fn open_another(
        blueprint: Blueprint,
        services: &mut Services,
    ) -> Result<Self, Failure> {
        let capabilities = services.platform.capabilities();
        if !capabilities.windows || !blueprint.wants_keeper(capabilities) {
            return Self::open_first(blueprint, None, services);
        }
        let mut toplevel = Self::open(blueprint, services)?;
        toplevel.lifetime.start_keeper_soon();
        Ok(toplevel)
    }

    /// Gives a new window what the flags say, and starts its first panes.
    pub(super) fn fill(
        &mut self,
        cli: &Cli,
        plan: Plan,
        services: &mut Services,
    ) -> Result<(), Failure> {
        self.recorder = cli.output.record.as_deref().map(Recorder::create).transpose()?;
        self.control = Control::new(cli.socket.clone(), Vec::new());
        match self.control.follow_setting(self.window.session()) {
            Err(message) if cli.socket.is_some() => return Err(Failure::new(message)),
            outcome => outcome.unwrap_or_else(report),
        }
        if let Some(translated) = &cli.eterm
            && services.platform.capabilities().live
        {
            eterm::greet(translated, &mut self.window);
        }
        if cli.display.iconic {
            self.request(Request::Minimize, services);
        }
        self.run_effects(services);
        plan.open(cli, &mut self.window)?;
        self.is_filling = true;
        self.run_effects(services);
        self.is_filling = false;
        self.mention_orphans();
        Ok(())
    }

    /// Shows a session that has been taken over. Its control socket moves to `socket`, if given.
    pub(super) fn resume(
        &mut self,
        claim: Claim,
        socket: Option<PathBuf>,
        services: &mut Services,
    ) {
        let Claim { kept, saved, contents, is_detached } = claim;
        if is_detached {
            self.lifetime.stay_detached(saved.geometry);
            self.display.fix_geometry(saved.geometry.geometry());
            if self.window.settings().shell.hold {
                self.window.change_session(|session| session.set_on_exit(OnExit::Hold));
            }
        }
        if saved.is_locked {
            self.window.lock(own_name());
        }
        self.window.set_font_choice(saved.font);
        self.update_display(services);
        self.control = Control::new(socket, saved.sockets.into_iter().map(Into::into).collect());
        self.lifetime.set_keeper(Ok(kept), &mut self.window, &self.origin);
        self.window.change_session(|session| session.restore(saved.session, contents));
        self.open_control_socket();
        for id in Vec::from_iter(self.session().panes().map(Pane::id)) {
            equip_terminal(id, &mut self.window, services);
        }
        self.lifetime.postpone_expiry(self.window.session());
        self.mention_orphans();
    }

    pub(super) fn open_control_socket(&mut self) {
        self.control.follow_setting(self.window.session()).unwrap_or_else(report);
    }

    pub(super) fn mention_orphans(&mut self) {
        self.lifetime.mention_orphans(&mut self.window);
    }

    pub(super) fn id(&self) -> SurfaceId {
        self.display.surface()
    }

    pub(super) fn window(&self) -> &Window {
        &self.window
    }

    pub(super) fn window_mut(&mut self) -> &mut Window {
        &mut self.window
    }

    pub(super) fn session(&self) -> &Session {
        self.window.session()
    }

    pub(super) fn origin(&self) -> &Origin {
        &self.origin
    }

    pub(super) fn lifetime(&self) -> &Lifetime {
        &self.lifetime
    }

    pub(super) fn lifetime_mut(&mut self) -> &mut Lifetime {
        &mut self.lifetime
    }

    pub(super) fn callers(&self) -> &Callers {
        &self.callers
    }

    pub(super) fn callers_mut(&mut self) -> &mut Callers {
        &mut self.callers
    }

    pub(super) fn preflight_mut(&mut self) -> &mut Preflight {
        &mut self.preflight
    }

    pub(super) fn screenshot(&mut self) -> Result<Image, String> {
        self.display.screenshot(&mut self.window)
    }

    pub(super) fn request(&mut self, request: Request, services: &mut Services) {
        services.platform.request(self.id(), request);
        let extent = services.platform.surface(self.id()).map(|surface| surface.extent());
        if extent != Some(self.window.geometry().surface) {
            self.update_display(services);
        }
    }

    fn update_display(&mut self, services: &mut Services) {
        self.display.update(&mut self.window, services.platform.as_ref(), &mut services.fonts);
    }

    /// Whether its end would lay bare the shell that it was started from. A login has none.
    fn guards_a_shell(&self, services: &Services) -> bool {
        self.window.is_locked()
            && self.window.session().capabilities().exclusive
            && services.login.is_none()
    }

    /// Each descriptor to wait on, and what to wait for.
    pub(super) fn watched(
        &self,
    ) -> impl Iterator<Item = (WindowSource, BorrowedFd<'_>, PollFlags)> {
        let own = [
            (WindowSource::Control, self.control.wake_fd()),
            (WindowSource::Media, self.session().store().wake_fd()),
            (WindowSource::Keeper, self.lifetime.wake_fd()),
        ];
        let running = programs(self.session()).filter(|(_, program)| program.exit_code().is_none());
        let exits =
            running.map(|(pane, program)| (WindowSource::Exit(pane.id()), program.exit_fd()));
        let terminals = programs(self.session()).map(|(pane, program)| {
            let mut flags = PollFlags::empty();
            flags.set(PollFlags::POLLIN, program.backlog().is_empty() && !pane.awaits_picture());
            flags.set(PollFlags::POLLOUT, program.pty().has_unsent());
            (WindowSource::Pane(pane.id()), program.pty().as_fd(), flags)
        });
        let callers = self.callers.wake_fds().map(|fd| (WindowSource::Caller, Some(fd)));
        let checks = self.preflight.wake_fds().map(|fd| (WindowSource::Preflight, Some(fd)));
        let readable = own.into_iter().chain(exits).chain(callers).chain(checks);
        readable.filter_map(|(source, fd)| Some((source, fd?, PollFlags::POLLIN))).chain(terminals)
    }

    pub(super) fn deadline(&self, platform: &dyn Platform) -> Option<Instant> {
        let deadlines = [
            self.output_deadline(),
            self.display.frame_deadline(platform),
            self.window.deadline(),
            self.control.deadline(),
            self.narration.deadline(),
            self.lifetime.deadline(),
            self.preflight.deadline(),
        ];
        deadlines.into_iter().flatten().min()
    }

    /// Brings the display, the screen readers and the keeper up to date, before the loop waits.
    pub(super) fn refresh(
        &mut self,
        had_only_output: bool,
        services: &mut Services,
    ) -> Result<(), Failure> {
        let now = Instant::now();
        self.narration.follow(self.id(), &self.window, services, now);
        self.display.draw_if_due(&mut self.window, services.platform.as_mut(), now)?;
        self.run_effects(services);
        if !had_only_output {
            services.desktop.watch_for(&self.window, now);
        }
        self.callers.follow_panes(self.window.session());
        self.preflight.follow_panes(self.window.session());
        self.update_keeper(had_only_output, services);
        Ok(())
    }

    pub(super) fn handle(&mut self, event: Event, services: &mut Services) {
        match &event {
            Event::Resized(_) => self.display.repaint_all(&mut self.window),
            Event::MonitorsChanged => services.jobs.push((self.id(), WindowJob::FillMonitors)),
            Event::Displaced => {
                let had_focus = self.window.has_focus();
                services.jobs.push((self.id(), WindowJob::GiveWay { had_focus }));
            }
            Event::LaunchToken(token) if let Some(words) = self.launching.pop_front() => {
                self.run_helper(&words, None, token.as_deref(), services)
            }
            _ => {}
        }
        self.window.handle(event);
        self.run_effects(services);
    }

    /// Does what is due, and serves the descriptors that are `ready`, except the control socket.
    pub(super) fn serve(
        &mut self,
        ready: &[(WindowSource, PollFlags)],
        buffer: &mut [u8],
        services: &mut Services,
        now: Instant,
    ) -> Result<(), Failure> {
        let has = |wanted| ready.iter().any(|&(source, _)| source == wanted);
        self.window.advance(now);
        if has(WindowSource::Media) {
            self.window.serve_media();
        }
        self.resume_backlogs(services)?;
        for &(source, flags) in ready {
            match source {
                WindowSource::Pane(id) => self.serve_pane(id, flags, buffer, services)?,
                WindowSource::Exit(id)
                    if let Some(code) =
                        self.window.program_mut(id).and_then(PtyProgram::check_exit) =>
                {
                    self.program_ended(id, code, buffer, services)?
                }
                _ => {}
            }
        }
        if has(WindowSource::Caller) {
            // systemd sends SIGTERM when it clears up after a compositor that has died.
            let is_accident = !services.platform.is_connected();
            if let Some(code) = self.callers.hear_signals(&mut self.window, is_accident) {
                self.lifetime.end_on_signal(code, is_accident);
            }
        }
        self.serve_keeper(has(WindowSource::Keeper), services);
        self.mark_stalled_panes(now);
        for program in self.window.programs_mut::<PtyProgram>() {
            program.pty_mut().offer_replies(now);
        }
        Ok(())
    }

    /// To be called after anything that may have changed a screen.
    pub(super) fn serve_control(&mut self, is_readable: bool, services: &mut Services) {
        let was_lent = self.window.is_display_lent();
        self.control.receive(is_readable);
        self.run_effects(services);
        // A request that has opened a pane is told whether its program has started.
        while !self.preflight.is_busy()
            && self.control.serve_next(
                &mut self.window,
                &self.display,
                self.origin.source(),
                services,
            )
        {
            self.run_effects(services);
        }
        self.control.follow(&mut self.window, &self.display, services);
        if was_lent != self.window.is_display_lent() {
            self.update_display(services);
        }
    }

    /// After a turn that had only output, the record is made anew only if a pane has changed.
    pub(super) fn update_keeper(&mut self, had_only_output: bool, services: &Services) {
        if self.lifetime.store_panes(&mut self.window, had_only_output) {
            let is_connected = services.platform.is_connected();
            self.lifetime.store_record(&mut self.window, &self.origin, &self.control, is_connected);
        }
    }

    fn serve_keeper(&mut self, is_readable: bool, services: &mut Services) {
        let notice = self.lifetime.next_notice(is_readable, &mut self.window);
        // A vlock guards this console only for as long as its pane is here.
        if matches!(notice, Some(Notice::Yield | Notice::Ended { .. }))
            && self.window.follow_vlock()
        {
            self.window.lock(own_name());
        }
        match notice {
            Some(Notice::Yield) if self.guards_a_shell(services) => self.vacate(0, services),
            Some(Notice::Yield) => self.lifetime.depart(Departure::Taken, 0),
            Some(Notice::Ended { code }) if self.guards_a_shell(services) => {
                self.vacate(code, services)
            }
            Some(Notice::Ended { code }) => self.lifetime.end(Ok(code)),
            Some(Notice::Granted | Notice::Refused) | None => {}
        }
        self.lifetime.start_due_keeper(&mut self.window, &self.origin, &mut services.children);
        self.start_waiting_panes(services);
        self.lifetime.expire_if_idle(self.window.session());
    }

    /// Returns once the keeper can take panes.
    pub(super) fn await_keeper(&mut self, services: &mut Services) {
        self.lifetime.start_due_keeper(&mut self.window, &self.origin, &mut services.children);
        self.lifetime.await_keeper(&mut self.window);
        self.start_waiting_panes(services);
    }

    fn start_waiting_panes(&mut self, services: &mut Services) {
        let mut panes = self.lifetime.take_startable_panes();
        panes.extend(self.preflight.take_startable_panes());
        for id in panes {
            if let Some(pane) = self.session().pane(id).filter(|pane| pane.is_starting()) {
                self.spawn(id, pane.launch().clone(), pane.terminal().size(), services);
            }
        }
    }

    fn mark_stalled_panes(&mut self, now: Instant) {
        for (id, directory) in self.preflight.take_stalled_panes(now) {
            self.window.notify(tr!(
                "Waiting for a file system to answer, to start in {directory}",
                directory = directory.display()
            ));
            self.window.change_session(|it| it.apply(id, PaneCommand::MarkStalled(directory)));
        }
    }

    /// Takes the active tab of another window, and returns the old and the new id of each pane.
    pub(super) fn take_tab_from(
        &mut self,
        source: &mut Self,
        services: &Services,
    ) -> BTreeMap<PaneId, PaneId> {
        let Some(tab) = source.window.change_session(Session::take_tab) else {
            return BTreeMap::new();
        };
        let ids = self.window.change_session(|session| session.adopt_tab(tab));
        for (pane, program) in programs(self.window.session()) {
            if let Some(forward) = program.forward()
                && ids.values().any(|&id| id == pane.id())
            {
                self.control.redirect(forward, pane.id());
            }
        }
        // The new keeper must hold the terminals before the old one lets go of them.
        self.update_keeper(false, services);
        source.update_keeper(false, services);
        let was_last = source.session().panes().len() == 0;
        self.callers.follow_tab(&mut source.callers, &ids, was_last);
        ids
    }

    /// Saves all for the next owner, which starts when the `lifetime` is dropped.
    pub(super) fn hand_over(&mut self, services: &mut Services) {
        self.window.change_session(|session| session.stop_transfers("the window has gone"));
        self.run_effects(services);
        self.save_session(services);
        // The keeper may have died just now, and its successor has nothing yet.
        if self.lifetime.is_keeper_starting() {
            self.save_session(services);
        }
        if self.lifetime.keeper().is_some() {
            self.window.programs_mut().for_each(PtyProgram::leave_forward);
        }
    }

    fn save_session(&mut self, services: &mut Services) {
        // A window that has only just opened may have no keeper yet.
        self.await_keeper(services);
        self.preflight.wait();
        self.start_waiting_panes(services);
        self.mark_stalled_panes(Instant::now());
        self.callers.cancel_unstarted_jobs(&mut self.window);
        self.update_keeper(false, services);
        self.lifetime.hand_over(&mut self.window);
    }

    /// Gives up the panes, and stays as nothing but a lock.
    fn vacate(&mut self, code: u8, services: &mut Services) {
        self.lifetime.depart(Departure::Taken, code);
        self.hand_over(services);
        self.control = Control::default();
        self.window.change_session(Session::clear);
        self.window.quit_once_unlocked(code);
        self.lifetime = Lifetime::default();
    }

    /// Finishes the work of a window that has ended.
    pub(super) fn finish(&mut self, services: &mut Services) {
        services.readers.publish(self.id(), None);
        self.window.finish_work();
        self.run_effects(services);
        self.callers.follow_panes(self.window.session());
        if self.lifetime.departure().is_some() {
            self.hand_over(services);
            self.callers.watch_moved_jobs(self.window.session());
        }
        self.control.finish(&mut self.window, services);
    }

    /// Closes the terminals and the sockets, and only then tells of the end.
    pub(super) fn close(mut self) -> Option<Ending> {
        let lifetime = std::mem::take(&mut self.lifetime);
        let callers = std::mem::take(&mut self.callers);
        drop(self);
        callers.announce_end(lifetime)
    }
}
