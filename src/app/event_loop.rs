//! Waiting for something to happen, and serving everything in turn.

use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, ppoll};
use nix::sys::signal::Signal;
use rushlight_backends::{Event, Request, SurfaceId};
use rushlight_base::tr;

use super::capture::Captures;
use super::children::Role;
use super::control::Instance;
use super::desktop::DesktopEvent;
use super::ending::Ending;
use super::failure::{Failure, report};
use super::heap::Heap;
use super::keep::Departure;
use super::output::READ_BYTES;
use super::program::PtyProgram;
use super::service::Service;
use super::services::{Services, WindowJob};
use super::settings::reload_settings;
use super::signals::Signals;
use super::toplevel::{Caller, Toplevel};
use super::watch::FileWatch;
use super::windows::Windows;
use super::{seat, unlock};
use crate::session::{Confinement, Machine, PaneId};
use crate::ui::Remote;

/// What a descriptor that the loop waits on belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Display,
    Signals,
    Settings,
    Instance,
    Downloads,
    Saver,
    Desktop,
    InputMethod,
    Readers,
    Unlocker,
    Kernel,
    Control(SurfaceId),
    Media(SurfaceId),
    Keeper(SurfaceId),
    Pane(SurfaceId, PaneId),
    Exit(SurfaceId, PaneId),
}

/// What was ready after a wait.
struct Ready(Vec<(Source, PollFlags)>);

impl Ready {
    fn has(&self, source: Source) -> bool {
        self.0.iter().any(|&(ready, _)| ready == source)
    }

    fn is_only_output(&self) -> bool {
        !self.0.is_empty() && self.0.iter().all(|(source, _)| matches!(source, Source::Pane(..)))
    }
}

pub(super) struct App {
    windows: Windows,
    services: Services,
    signals: Signals,
    /// The socket on which other commands ask this process for windows.
    instance: Option<Instance>,
    watch: Option<FileWatch>,
    heap: Heap,
    service: Service,
    captures: Captures,
    /// That of the command line's window.
    ending: Ending,
}

impl App {
    pub(super) fn new(
        first: Toplevel,
        services: Services,
        signals: Signals,
        instance: Option<Instance>,
        captures: Captures,
    ) -> Self {
        let session = first.window.session();
        let mut watch = None;
        // The greeter will not be able to read root's files again.
        if session.capabilities().live && session.confinement() != Confinement::Login {
            match FileWatch::new(&first.origin.source.files()) {
                Ok(made) => watch = Some(made),
                Err(cause) => {
                    report(format_args!("edits of the settings will not apply live: {cause}"))
                }
            }
        }
        let mut app = Self {
            windows: Windows::default(),
            services,
            signals,
            instance,
            watch,
            heap: Heap::default(),
            service: Service::ready(Instant::now()),

            captures,
            ending: Ending::with_code(0),
        };
        app.windows.add(first);
        app
    }

    /// Runs until the last window has ended, and returns the exit code.
    pub(super) fn run(mut self) -> Result<u8, Failure> {
        if let Err(mut failure) = self.serve() {
            for toplevel in self.windows.iter_mut() {
                toplevel.depart(Departure::Lost);
                if let Some(kept) = toplevel.hand_over(&mut self.services) {
                    failure.message += &format!(
                        "\nIts programs are still running: rushlight attach {}",
                        kept.name()
                    );
                    toplevel.keeping.kept = Some(kept);
                }
            }
            return Err(failure);
        }
        // What follows can block, so the display and the signals are given back first.
        let (signals, ending) = self.close();
        signals.give_back();
        ending.finish()
    }

    /// Ends everything else while the signals are still held.
    fn close(self) -> (Signals, Ending) {
        (self.signals, self.ending)
    }

    fn serve(&mut self) -> Result<(), Failure> {
        let mut buffer = vec![0; READ_BYTES];
        let mut had_only_output = false;
        loop {
            for toplevel in self.windows.iter_mut() {
                toplevel.run_effects(&mut self.services);
            }
            self.serve_jobs();
            seat::spread_lock(&mut self.windows, &mut self.services);
            for toplevel in self.windows.take_ended() {
                self.close_window(toplevel);
            }
            if self.windows.is_empty() {
                return Ok(());
            }
            for toplevel in self.windows.iter_mut() {
                let now = Instant::now();
                toplevel.narration.follow(
                    toplevel.display.surface(),
                    &toplevel.window,
                    &mut self.services,
                    now,
                );
                toplevel.display.draw_if_due(
                    &mut toplevel.window,
                    self.services.platform.as_mut(),
                    now,
                )?;
                toplevel.run_effects(&mut self.services);
                if !had_only_output {
                    toplevel.follow_accessibility(&mut self.services, now);
                }
                toplevel.update_keeper(had_only_output, &self.services);
            }
            let ready = self.wait()?;
            had_only_output = ready.is_only_output();
            self.turn(&ready, &mut buffer)?;
        }
    }

    fn turn(&mut self, ready: &Ready, buffer: &mut [u8]) -> Result<(), Failure> {
        let now = Instant::now();
        self.service.show_life(now);
        if ready.has(Source::Display) {
            self.serve_display(now)?;
        }
        self.serve_keyboard(ready, now);
        let services = &mut self.services;
        for toplevel in self.windows.iter_mut() {
            toplevel.window.advance(now);
            if ready.has(Source::Media(toplevel.id())) {
                toplevel.window.serve_media();
            }
            toplevel.resume_backlogs(services)?;
            for &(source, flags) in &ready.0 {
                match source {
                    Source::Pane(window, pane) if window == toplevel.id() => {
                        toplevel.serve_pane(pane, flags, buffer, services)?
                    }
                    Source::Exit(window, pane) if window == toplevel.id() => {
                        toplevel.serve_exit(pane, buffer, services)?
                    }
                    _ => {}
                }
            }
            toplevel.serve_keeper(ready.has(Source::Keeper(toplevel.id())), services);
            for program in toplevel.window.programs_mut::<PtyProgram>() {
                program.pty.offer_replies(now);
            }
        }
        if ready.has(Source::Unlocker) {
            for event in unlock::serve(&mut services.unlocker) {
                seat::tell_locks(&event, &mut self.windows, services);
            }
        }
        if let Some(login) = &mut services.login {
            login.follow_panes(self.windows.iter());
        }
        if ready.has(Source::Kernel) {
            self.show_kernel_messages();
        }
        self.serve_files(ready);
        if ready.has(Source::Desktop) {
            self.serve_desktop();
        }
        if ready.has(Source::Signals) {
            self.serve_signals(buffer)?;
        }
        self.serve_requests(ready);
        self.heap.follow(self.windows.iter().map(Toplevel::bytes).sum(), now);
        Ok(())
    }

    fn serve_display(&mut self, now: Instant) -> Result<(), Failure> {
        for toplevel in self.windows.iter_mut() {
            toplevel.window.set_time(now);
        }
        self.services.seat.moved_focus = None;
        let mut events = Vec::new();
        self.services.platform.dispatch(&mut events)?;
        for (mut id, event) in events {
            if let (Event::Key(_), Some(focused)) = (&event, self.services.seat.moved_focus) {
                id = focused;
            }
            if !seat::admit_input(id, &event, &mut self.windows, &mut self.services, now) {
                continue;
            }
            if let Some(toplevel) = self.windows.get_mut(id) {
                match &event {
                    Event::Key(key) => {
                        self.services.readers.offer(id, key.clone(), &toplevel.window, now);
                        self.pass_keys_on(now);
                        continue;
                    }
                    Event::Resized(_) => toplevel.display.repaint_all(&mut toplevel.window),
                    Event::MonitorsChanged => {
                        self.services.jobs.push((id, WindowJob::FillMonitors))
                    }
                    Event::Displaced => {
                        let had_focus = toplevel.window.has_focus();
                        self.services.jobs.push((id, WindowJob::GiveWay { had_focus }))
                    }
                    Event::LaunchToken(token) => {
                        toplevel.launch(token.as_deref(), &mut self.services)
                    }
                    _ => {}
                }
                toplevel.window.handle(event);
                toplevel.run_effects(&mut self.services);
            }
        }
        Ok(())
    }

    /// Hears the programs that get keys before the windows do.
    fn serve_keyboard(&mut self, ready: &Ready, now: Instant) {
        if ready.has(Source::Readers) {
            for (id, node, request) in self.services.readers.read() {
                if let Some(toplevel) = self.windows.get_mut(id) {
                    let caller = nix::unistd::geteuid().as_raw();
                    Remote::new(&mut toplevel.window, caller).serve_reader(node, request);
                }
            }
        }
        if ready.has(Source::InputMethod) {
            self.services.input_method.read();
        }
        self.pass_keys_on(now);
    }

    /// A key goes to a screen reader, then to the input method, and last to its window.
    fn pass_keys_on(&mut self, now: Instant) {
        loop {
            let Some(focused) = self.windows.focused_mut() else { return };
            if let Some((id, key)) = self.services.input_method.next_key(&mut focused.window, now) {
                if let Some(toplevel) = self.windows.get_mut(id) {
                    toplevel.window.handle(Event::Key(key));
                    toplevel.run_effects(&mut self.services);
                }
                // The next key must find the lock or the focus that this one has asked for.
                if self.services.platform.capabilities().exclusive {
                    self.serve_jobs();
                }
            } else if let Some((id, key)) = self.services.readers.next_key(now) {
                self.services.input_method.offer(id, key, &focused.window, now);
            } else {
                return;
            }
        }
    }

    fn show_kernel_messages(&mut self) {
        let messages = match (&mut self.services.login, &self.services.kernel_log) {
            (Some(login), _) => login.kernel_messages(),
            (None, Some(log)) => log.urgent_messages(),
            (None, None) => Vec::new(),
        };
        let Some(Toplevel { window, .. }) = self.windows.focused_mut() else { return };
        let is_kiosk = matches!(window.session().confinement(), Confinement::Kiosk { .. });
        if window.settings().console.kernel_messages && !is_kiosk {
            for message in messages {
                window.warn(tr!("Kernel: {message}", message));
            }
        }
    }

    fn serve_desktop(&mut self) {
        let services = &mut self.services;
        for event in services.desktop.events() {
            match event {
                DesktopEvent::Undelivered((id, pane), notification) => {
                    if let Some(toplevel) = self.windows.get_mut(id) {
                        toplevel.window.show_notification(pane, notification);
                    }
                }
                DesktopEvent::Clicked((id, pane), token) => {
                    if let Some(toplevel) = self.windows.get_mut(id) {
                        toplevel.window.focus(pane);
                        toplevel.request(
                            token.map_or(Request::Activate, Request::ActivateWith),
                            services,
                        );
                    }
                }
                DesktopEvent::Reader(address) => services.readers.start(address),
                DesktopEvent::Motion { is_reduced } => {
                    for toplevel in self.windows.iter_mut() {
                        let machine = Machine {
                            reduces_motion: is_reduced,
                            ..toplevel.window.session().machine().clone()
                        };
                        toplevel.window.change_session(|session| session.set_machine(machine));
                        toplevel.window.redraw_soon();
                    }
                }
                DesktopEvent::Appearance { .. } => {
                    self.windows.iter_mut().for_each(|toplevel| toplevel.follow_desktop(services))
                }
            }
        }
    }

    fn serve_files(&mut self, ready: &Ready) {
        if ready.has(Source::Downloads) {
            for (transfer, outcome) in self.services.downloads.outcomes() {
                for toplevel in self.windows.iter_mut() {
                    toplevel.stored(transfer, &outcome);
                }
            }
        }
        if ready.has(Source::Saver) {
            for (id, saving, outcome) in self.services.saver.outcomes() {
                match (self.windows.get_mut(id), outcome) {
                    (Some(toplevel), outcome) => toplevel.window.saved(saving, outcome),
                    (None, Err(cause)) => {
                        report(format_args!("cannot save {}: {cause}", saving.path.display()))
                    }
                    (None, Ok(())) => {}
                }
            }
        }
        if ready.has(Source::Settings)
            && let Some(watch) = &mut self.watch
            && watch.saw_change(&self.windows.settings_files())
        {
            for toplevel in self.windows.iter_mut() {
                reload_settings(&toplevel.origin.source, &mut toplevel.window);
            }
        }
    }

    fn serve_signals(&mut self, buffer: &mut [u8]) -> Result<(), Failure> {
        if let Some(signal) = self.signals.termination() {
            log::info!("ending on signal {signal}");
            self.ending = Ending::with_code(128 + signal);
            // A hang-up is nobody's wish to end the programs. Nor is the SIGTERM with which systemd
            // clears up after a compositor that has died.
            let is_accident =
                signal == Signal::SIGHUP as u8 || !self.services.platform.is_connected();
            for toplevel in self.windows.iter_mut() {
                if is_accident && toplevel.outcome().is_none() {
                    toplevel.keeping.departure = Some(Departure::Lost);
                }
                toplevel.end(Ok(128 + signal));
            }
        }
        for (role, code) in self.services.children.reap() {
            match role {
                Role::Pane(pid) => {
                    for toplevel in self.windows.iter_mut() {
                        toplevel.child_ended(pid, code, buffer, &mut self.services)?;
                    }
                }
                Role::Helper(id, name)
                    if code != 0
                        && let Some(toplevel) = self.windows.get_mut(id) =>
                {
                    toplevel.window.warn(tr!(
                        "{name} has failed with code {code}",
                        code,
                        name = name.display()
                    ))
                }
                Role::Helper(..) | Role::Window | Role::Borrower | Role::Keeper => {}
            }
        }
        Ok(())
    }

    /// Serves `ctl`, and what other commands and the windows have asked for.
    fn serve_requests(&mut self, ready: &Ready) {
        let services = &mut self.services;
        if ready.has(Source::Instance)
            && let Some(instance) = &mut self.instance
        {
            for (order, waiter) in instance.orders() {
                match self.windows.open_ordered(order, services) {
                    Ok((toplevel, cli)) => toplevel.callers.push(Caller::new(&cli, Some(waiter))),
                    Err(failure) => waiter.finish(&Err(failure)),
                }
            }
            if let Some(watch) = &mut self.watch {
                watch.follow(&self.windows.settings_files());
            }
        }
        if ready.0.iter().any(|(source, _)| matches!(source, Source::Control(_))) {
            services.seat.has_vlock_elsewhere =
                self.windows.iter().count() > 1 && seat::follow_vlock(&mut self.windows);
        }
        self.windows.follow_openings(services);
        for toplevel in self.windows.iter_mut() {
            toplevel.serve_control(ready.has(Source::Control(toplevel.id())), services);
        }
        self.serve_jobs();
    }

    fn serve_jobs(&mut self) {
        let services = &mut self.services;
        // A caller of `ctl` is answered once its job is done, and the next may bring another.
        while !services.jobs.is_empty() {
            for (id, job) in std::mem::take(&mut services.jobs) {
                self.windows.serve(id, job, services);
            }
            for toplevel in self.windows.iter_mut() {
                toplevel.serve_control(false, services);
            }
        }
    }

    fn close_window(&mut self, mut toplevel: Toplevel) {
        self.services.readers.publish(toplevel.id(), None);
        toplevel.window.finish_work();
        toplevel.run_effects(&mut self.services);
        let outcome = toplevel.outcome().cloned().unwrap_or(Ok(0));
        let departure = toplevel.keeping.departure;
        let kept = match departure {
            Some(_) => toplevel.hand_over(&mut self.services),
            None => toplevel.keeping.kept.take(),
        };
        let has_moved = matches!(departure, Some(Departure::Detached | Departure::Taken));
        let mut own_command = None;
        if toplevel.callers.is_empty()
            && let Err(failure) = &outcome
        {
            report(&failure.message);
        }
        let mut clients = Vec::new();
        for Caller { waiter, follows_job } in std::mem::take(&mut toplevel.callers) {
            match waiter {
                Some(waiter) => clients.push((waiter, follows_job)),
                None => own_command = Some(follows_job),
            }
        }
        if own_command.is_some() {
            let capture = |code| Ok((code, self.captures.take(&mut toplevel, &self.signals)?));
            self.ending = Ending::Exit(outcome.clone().and_then(capture));
        }
        // The last surface goes with the platform, which then gives a console back.
        if !self.windows.is_empty() {
            if toplevel.window.is_display_lent()
                && !self.windows.iter().any(|other| other.window.is_display_lent())
            {
                self.services.platform.request(toplevel.id(), Request::Lend(false));
            }
            self.services.platform.close_surface(toplevel.id());
        }
        drop(toplevel);

        for (waiter, follows_job) in clients {
            match &kept {
                Some(kept) if has_moved && follows_job => waiter.refer_to(kept.socket()),
                _ => waiter.finish(&outcome),
            }
        }
        let Some(kept) = kept else { return };
        match departure {
            None => kept.end(outcome.unwrap_or_else(|failure| failure.code)),
            Some(Departure::Restart) => self.ending = Ending::Restart(kept.into()),
            Some(_) if has_moved && own_command == Some(true) => {
                self.ending = Ending::Await(kept.name().clone(), kept.leave())
            }
            Some(_) => {}
        }
    }

    fn wait(&mut self) -> Result<Ready, Failure> {
        let services = &mut self.services;
        let display_deadline = services.platform.prepare_wait()?;
        let own = [
            (Source::Display, services.platform.wake_fd()),
            (Source::Signals, Some(self.signals.as_fd())),
            (Source::Settings, self.watch.as_ref().map(AsFd::as_fd)),
            (Source::Instance, self.instance.as_ref().map(AsFd::as_fd)),
            (Source::Downloads, services.downloads.wake_fd()),
            (Source::Saver, services.saver.wake_fd()),
            (Source::Desktop, services.desktop.wake_fd()),
            (Source::InputMethod, services.input_method.wake_fd()),
            (Source::Readers, services.readers.wake_fd()),
            (Source::Unlocker, services.unlocker.as_ref().map(AsFd::as_fd)),
            (Source::Kernel, services.kernel_log.as_ref().map(AsFd::as_fd)),
            (Source::Kernel, services.login.as_ref().and_then(|login| login.wake_fd())),
        ];
        let mut sources = Vec::with_capacity(16);
        let mut fds = Vec::with_capacity(16);
        let mut watch = |source, fd, flags| {
            if let Some(fd) = fd {
                sources.push(source);
                fds.push(PollFd::new(fd, flags));
            }
        };
        for (source, fd) in own {
            watch(source, fd, PollFlags::POLLIN);
        }
        let mut deadline = [
            display_deadline,
            self.service.deadline(),
            self.heap.deadline(),
            services.input_method.deadline(),
            services.readers.deadline(),
        ]
        .into_iter()
        .flatten()
        .min();
        for toplevel in self.windows.iter() {
            let id = toplevel.id();
            watch(Source::Control(id), toplevel.control.wake_fd(), PollFlags::POLLIN);
            watch(
                Source::Media(id),
                toplevel.window.session().store().wake_fd(),
                PollFlags::POLLIN,
            );
            watch(Source::Keeper(id), toplevel.keeping.wake_fd(), PollFlags::POLLIN);
            for (pane, fd) in toplevel.watched_exits() {
                watch(Source::Exit(id, pane), Some(fd), PollFlags::POLLIN);
            }
            for (pane, fd, flags) in toplevel.watched_panes() {
                watch(Source::Pane(id, pane), Some(fd), flags);
            }
            let deadlines = [
                deadline,
                toplevel.output_deadline(),
                toplevel.display.frame_deadline(services.platform.as_ref()),
                toplevel.window.deadline(),
                toplevel.control.deadline(),
                toplevel.narration.deadline(),
                toplevel.keeping.deadline(),
            ];
            deadline = deadlines.into_iter().flatten().min();
        }
        wait_for(&mut fds, deadline.map(|at| at.saturating_duration_since(Instant::now())))?;

        let results = fds.iter().map(|fd| fd.revents().unwrap_or(PollFlags::POLLERR));
        let mut ready: Vec<_> =
            sources.into_iter().zip(results).filter(|(_, flags)| !flags.is_empty()).collect();
        if display_deadline.is_some_and(|deadline| deadline <= Instant::now()) {
            ready.push((Source::Display, PollFlags::POLLIN));
        }
        Ok(Ready(ready))
    }
}

pub(super) fn wait_for(fds: &mut [PollFd<'_>], timeout: Option<Duration>) -> Result<(), Failure> {
    match ppoll(fds, timeout.map(Into::into), None) {
        Ok(_) | Err(Errno::EINTR) => Ok(()),
        Err(cause) => Err(Failure::caused("cannot wait for events", cause)),
    }
}
