//! Waiting for something to happen, and serving everything in turn.

use std::os::fd::AsFd;
use std::time::Instant;

use nix::poll::{PollFd, PollFlags};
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
use super::program::programs;
use super::service::Service;
use super::services::Services;
use super::settings::{follow_desktop, reload_settings};
use super::signals::{Signals, wait_for};
use super::toplevel::{READ_BYTES, Toplevel, WindowSource};
use super::watch::FileWatch;
use super::windows::Windows;
use super::{seat, unlock};
use crate::session::{Confinement, Machine};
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
    Window(SurfaceId, WindowSource),
}

/// What was ready after a wait.
struct Ready(Vec<(Source, PollFlags)>);

impl Ready {
    fn has(&self, source: Source) -> bool {
        self.0.iter().any(|&(ready, _)| ready == source)
    }

    fn is_only_output(&self) -> bool {
        !self.0.is_empty()
            && self
                .0
                .iter()
                .all(|(source, _)| matches!(source, Source::Window(_, WindowSource::Pane(_))))
    }

    fn of_window(&self, wanted: SurfaceId) -> Vec<(WindowSource, PollFlags)> {
        let own = self.0.iter().filter_map(|&(source, flags)| match source {
            Source::Window(id, source) if id == wanted => Some((source, flags)),
            _ => None,
        });
        own.collect()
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
        let session = first.session();
        let mut watch = None;
        // The greeter will not be able to read root's files again.
        if session.capabilities().live && session.confinement() != Confinement::Login {
            match FileWatch::new(&first.origin().source().files()) {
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
                toplevel.lifetime_mut().depart(Departure::Lost, failure.code);
                toplevel.hand_over(&mut self.services);
                if let Some(kept) = toplevel.lifetime().keeper() {
                    failure.message += &format!(
                        "\nIts programs are still running: rushlight attach {}",
                        kept.name()
                    );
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
                toplevel.refresh(had_only_output, &mut self.services)?;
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
            toplevel.serve(&ready.of_window(toplevel.id()), buffer, services, now)?;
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
            toplevel.window_mut().set_time(now);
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
            let Some(toplevel) = self.windows.get_mut(id) else { continue };
            if let Event::Key(key) = event {
                self.services.readers.offer(id, key, toplevel.window(), now);
                self.pass_keys_on(now);
            } else {
                toplevel.handle(event, &mut self.services);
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
                    Remote::new(toplevel.window_mut(), caller).serve_reader(node, request);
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
            if let Some((id, key)) = self.services.input_method.next_key(focused.window_mut(), now)
            {
                if let Some(toplevel) = self.windows.get_mut(id) {
                    toplevel.handle(Event::Key(key), &mut self.services);
                }
                // The next key must find the lock or the focus that this one has asked for.
                if self.services.platform.capabilities().exclusive {
                    self.serve_jobs();
                }
            } else if let Some((id, key)) = self.services.readers.next_key(now) {
                self.services.input_method.offer(id, key, focused.window(), now);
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
        let Some(window) = self.windows.focused_mut().map(Toplevel::window_mut) else { return };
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
                        toplevel.window_mut().show_notification(pane, notification);
                    }
                }
                DesktopEvent::Clicked((id, pane), token) => {
                    if let Some(toplevel) = self.windows.get_mut(id) {
                        toplevel.window_mut().focus(pane);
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
                            ..toplevel.session().machine().clone()
                        };
                        toplevel
                            .window_mut()
                            .change_session(|session| session.set_machine(machine));
                        toplevel.window_mut().redraw_soon();
                    }
                }
                DesktopEvent::Appearance { .. } => self.windows.iter_mut().for_each(|toplevel| {
                    follow_desktop(toplevel.window_mut(), &mut services.desktop)
                }),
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
                    (Some(toplevel), outcome) => toplevel.window_mut().saved(saving, outcome),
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
                let source = toplevel.origin().source().clone();
                reload_settings(&source, toplevel.window_mut());
            }
        }
    }

    fn serve_signals(&mut self, buffer: &mut [u8]) -> Result<(), Failure> {
        if let Some(signal) = self.signals.termination() {
            log::info!("ending on signal {signal}");
            // A hang-up is nobody's wish to end the programs. Nor is the SIGTERM with which systemd
            // clears up after a compositor that has died.
            let is_accident =
                signal == Signal::SIGHUP as u8 || !self.services.platform.is_connected();
            if signal == Signal::SIGTERM as u8 && !is_accident {
                self.ending.end_job(128 + signal);
            }
            self.ending = Ending::with_code(128 + signal);
            for toplevel in self.windows.iter_mut() {
                toplevel.lifetime_mut().end_on_signal(128 + signal, is_accident);
            }
        }
        for (role, code) in self.services.children.reap() {
            match role {
                Role::Pane(pid) => {
                    for toplevel in self.windows.iter_mut() {
                        let found = programs(toplevel.session())
                            .find(|(_, it)| it.pty().pid() == Some(pid));
                        if let Some(id) = found.map(|(pane, _)| pane.id()) {
                            toplevel.program_ended(id, code, buffer, &mut self.services)?;
                        }
                    }
                }
                Role::Helper(id, name)
                    if code != 0
                        && let Some(toplevel) = self.windows.get_mut(id) =>
                {
                    toplevel.window_mut().warn(tr!(
                        "{name} has failed with code {code}",
                        code,
                        name = name.display()
                    ))
                }
                Role::Helper(..)
                | Role::Window
                | Role::Borrower
                | Role::Keeper
                | Role::Preflight => {}
            }
        }
        Ok(())
    }

    /// Serves `ctl`, and what other commands and the windows have asked for.
    fn serve_requests(&mut self, ready: &Ready) {
        let services = &mut self.services;
        if let Some(instance) = &mut self.instance {
            for (order, waiter) in instance.orders(ready.has(Source::Instance)) {
                self.windows.serve_order(order, waiter, services);
                if let Some(watch) = &mut self.watch {
                    watch.follow(&self.windows.settings_files());
                }
            }
        }
        if ready
            .0
            .iter()
            .any(|(source, _)| matches!(source, Source::Window(_, WindowSource::Control)))
        {
            services.seat.has_vlock_elsewhere =
                self.windows.iter().count() > 1 && seat::follow_vlock(&mut self.windows);
        }
        self.windows.follow_openings(services);
        for toplevel in self.windows.iter_mut() {
            toplevel.serve_control(
                ready.has(Source::Window(toplevel.id(), WindowSource::Control)),
                services,
            );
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
        toplevel.finish(&mut self.services);
        if let Some(outcome) = toplevel.callers().own_outcome(toplevel.lifetime()) {
            let capture = |code| Ok((code, self.captures.take(&mut toplevel, &self.signals)?));
            self.ending = Ending::Exit(outcome.and_then(capture));
        }
        // The last surface goes with the platform, which then gives a console back.
        if !self.windows.is_empty() {
            if toplevel.window().is_display_lent()
                && !self.windows.iter().any(|other| other.window().is_display_lent())
            {
                self.services.platform.request(toplevel.id(), Request::Lend(false));
            }
            self.services.platform.close_surface(toplevel.id());
        }
        if let Some(ending) = toplevel.close() {
            self.ending = ending;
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
            self.instance.as_ref().and_then(Instance::deadline),
            services.input_method.deadline(),
            services.readers.deadline(),
        ]
        .into_iter()
        .flatten()
        .min();
        for toplevel in self.windows.iter() {
            for (source, fd, flags) in toplevel.watched() {
                watch(Source::Window(toplevel.id(), source), Some(fd), flags);
            }
            deadline =
                deadline.into_iter().chain(toplevel.deadline(services.platform.as_ref())).min();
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
