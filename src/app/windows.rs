//! The windows of the process: opening more, and moving tabs between them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Parser;
use rushlight_backends::{Request, SurfaceId};

use super::blueprint::Blueprint;
use super::children::Role;
use super::cli::Cli;
use super::control::{Waiter, WindowOrder};
use super::failure::{Failure, collect_reports};
use super::keep::{Departure, own_program};
use super::origin::Origin;
use super::plan::Plan;
use super::seat;
use super::services::{Opening, Services, WindowJob};
use super::toplevel::Toplevel;
use crate::pty::{detached_command, find_program};
use crate::session::{Confinement, Launch, OnExit, PaneId, Tree};
use crate::ui::{KioskContent, UnlockEvent};

const ONLY_WINDOW: &str = "There is no other window in this process";

/// In the order of opening.
#[derive(Default)]
pub(super) struct Windows(Vec<Toplevel>);

impl Windows {
    pub(super) fn iter(&self) -> impl Iterator<Item = &Toplevel> + Clone {
        self.0.iter()
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Toplevel> {
        self.0.iter_mut()
    }

    pub(super) fn get_mut(&mut self, id: SurfaceId) -> Option<&mut Toplevel> {
        self.iter_mut().find(|toplevel| toplevel.id() == id)
    }

    /// The window with the keyboard, or else the first.
    pub(super) fn focused_mut(&mut self) -> Option<&mut Toplevel> {
        let place = self.0.iter().position(|toplevel| toplevel.window().has_focus());
        self.0.get_mut(place.unwrap_or(0))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn add(&mut self, toplevel: Toplevel) {
        self.0.push(toplevel);
    }

    pub(super) fn take_ended(&mut self) -> Vec<Toplevel> {
        self.0.extract_if(.., |toplevel| toplevel.lifetime().has_ended()).collect()
    }

    /// The files that the settings of any window come from.
    pub(super) fn settings_files(&self) -> Vec<PathBuf> {
        let mut files: Vec<_> = self.iter().flat_map(|it| it.origin().source().files()).collect();
        files.sort();
        files.dedup();
        files
    }

    /// A new window is likely to come up at the scale of the newest.
    fn blueprint(&self, origin: Origin, services: &mut Services) -> Result<Blueprint, Failure> {
        let scale = self.0.last().map_or(1.0, |it| it.window().geometry().surface.scale);
        Blueprint::read(origin, scale, &mut services.fonts)
    }

    /// Opens the window that `rushlight --single-instance` has asked for.
    pub(super) fn serve_order(
        &mut self,
        order: WindowOrder,
        waiter: Waiter,
        services: &mut Services,
    ) {
        let (opened, reports) = collect_reports(|| self.open_ordered(order, services));
        waiter.report(reports);
        match opened {
            Ok((toplevel, cli)) => self.0.push_mut(toplevel).callers_mut().add(&cli, Some(waiter)),
            Err(failure) => waiter.finish(Err(failure)),
        }
    }

    fn open_ordered(
        &self,
        order: WindowOrder,
        services: &mut Services,
    ) -> Result<(Toplevel, Cli), Failure> {
        let mut cli =
            Cli::try_parse_from(order.arguments).map_err(Failure::of_settings)?.with_one_command();
        cli.make_paths_absolute(&order.directory);
        let plan = Plan::of(&cli)?;
        let origin = Origin::of_order(&cli, order.variables, order.directory);
        let mut toplevel = Toplevel::open_another(self.blueprint(origin, services)?, services)?;
        if let Err(failure) = toplevel.fill(&cli, plan, services) {
            toplevel.lifetime_mut().end(Err(failure));
        }
        Ok((toplevel, cli))
    }

    /// Does what a window has asked for. That window is told if it fails.
    pub(super) fn serve(&mut self, id: SurfaceId, job: WindowJob, services: &mut Services) {
        let Some(from) = self.0.iter().position(|toplevel| toplevel.id() == id) else { return };
        let outcome = match job {
            WindowJob::Open { directory } => self.open_shell(from, directory, services),
            WindowJob::MoveTab { to_new_window } => self.move_tab(from, to_new_window, services),
            WindowJob::FocusNext if self.0.len() == 1 => Err(ONLY_WINDOW.into()),
            WindowJob::FocusNext => {
                let next = (from + 1) % self.0.len();
                services.seat.moved_focus =
                    services.platform.capabilities().exclusive.then(|| self.0[next].id());
                return self.0[next].request(Request::Activate, services);
            }
            WindowJob::Restart => self.restart(from, services),
            WindowJob::Lock => return seat::lock(self, services),
            WindowJob::Unlock => return seat::tell_locks(&UnlockEvent::Right, self, services),
            WindowJob::FillMonitors => self.fill_monitors(services),
            WindowJob::GiveWay { had_focus } => self.give_way(from, had_focus, services),
        };
        if let Err(message) = outcome {
            self.0[from].window_mut().warn(message);
        }
    }

    fn restart(&mut self, mut place: usize, services: &mut Services) -> Result<(), String> {
        let installed = own_program().unwrap_or_default();
        if find_program(&installed.to_string_lossy()).is_none() {
            return Err(format!("Cannot restart: there is no program {}", installed.display()));
        }
        if !services.platform.is_connected() {
            return Err("Cannot restart while the compositor is away".into());
        }
        if services.login.as_ref().is_some_and(|login| !login.may_restart()) {
            return Err(
                "Without a seat manager this cannot restart. Detach, log in again, and attach"
                    .into(),
            );
        }
        // Only one process can have the console, so its windows restart as one.
        if services.platform.capabilities().exclusive {
            for other in 1..self.0.len() {
                self.give_way(other, self.0[other].window().has_focus(), services)?;
            }
            place = 0;
        }
        let is_alone = self.iter().filter(|toplevel| !toplevel.lifetime().has_ended()).count() == 1;
        let toplevel = &mut self.0[place];
        if toplevel.lifetime().is_detached() {
            // The keeper starts the installed program for a session that has no owner.
            toplevel.lifetime_mut().depart(Departure::Taken, 0);
        } else if is_alone
            && (services.platform.capabilities().exclusive || toplevel.callers().has_own())
        {
            toplevel.lifetime_mut().depart(Departure::Restart, 0);
        } else if let Some(name) = toplevel.session().name() {
            let mut command = detached_command(installed.as_os_str());
            command.args(["attach", name]).env_clear().envs(toplevel.origin().environment());
            command.env_remove("XDG_ACTIVATION_TOKEN");
            let child = command.spawn().map_err(|cause| format!("Cannot restart: {cause}"))?;
            services.children.add(Role::Helper(toplevel.id(), "rushlight attach".into()), child);
            toplevel.callers_mut().expect_restart();
        }
        Ok(())
    }

    /// Opens an empty window with the settings of another, and returns its place.
    fn open_like(&mut self, model: usize, services: &mut Services) -> Result<usize, String> {
        if self.0[model].window().is_locked() {
            return Err("the window is locked".into());
        }
        let origin = self.0[model].origin().for_another_window();
        let opened = self
            .blueprint(origin, services)
            .and_then(|blueprint| Toplevel::open_another(blueprint, services));
        let mut toplevel =
            opened.map_err(|failure| format!("Cannot open a window: {}", failure.message))?;
        toplevel.open_control_socket();
        toplevel.request(Request::Activate, services);
        self.0.push(toplevel);
        Ok(self.0.len() - 1)
    }

    fn open_shell(
        &mut self,
        from: usize,
        directory: Option<PathBuf>,
        services: &mut Services,
    ) -> Result<(), String> {
        let origin = self.0[from].origin();
        // A script that waits for this process must not have to wait for the new window too.
        if origin.is_awaited() && !services.platform.capabilities().exclusive {
            // The new process would have nowhere to say why it cannot start.
            origin.source().salvage().map_err(|error| format!("Cannot open a window: {error}"))?;
            return services.children.run_detached(
                Role::Window,
                &origin.for_another_window().command(directory),
                None,
                None,
            );
        }
        let to = self.open_like(from, services)?;
        let toplevel = &mut self.0[to];
        toplevel.window_mut().change_session(|session| {
            session.open_tab(&Tree::Leaf(Launch { directory, ..Launch::default() }))
        });
        toplevel.run_effects(services);
        toplevel.mention_orphans();
        services.openings.push(Opening { window: toplevel.id(), asker: self.0[from].id() });
        self.follow_openings(services);
        Ok(())
    }

    /// Forgets the new windows whose shells have started, and tells of those that have failed.
    pub(super) fn follow_openings(&mut self, services: &mut Services) {
        services.openings.retain(|opening| {
            let Some(toplevel) = self.get_mut(opening.window) else { return false };
            let Some(Err(failure)) = toplevel.lifetime().outcome() else {
                return toplevel
                    .session()
                    .panes()
                    .any(|pane| pane.is_starting() && !pane.is_stalled());
            };
            let message = format!("Cannot open a window: {}", failure.message);
            if let Some(asker) = self.get_mut(opening.asker) {
                asker.window_mut().warn(message);
            }
            false
        });
    }

    fn move_tab(
        &mut self,
        from: usize,
        to_new_window: bool,
        services: &mut Services,
    ) -> Result<(), String> {
        let to =
            if to_new_window { self.open_like(from, services)? } else { (from + 1) % self.0.len() };
        self.carry_tab(from, to, services)?;
        self.0[to].request(Request::Activate, services);
        Ok(())
    }

    /// Moves the active tab, and returns the old and the new id of each of its panes.
    fn carry_tab(
        &mut self,
        from: usize,
        to: usize,
        services: &mut Services,
    ) -> Result<BTreeMap<PaneId, PaneId>, String> {
        let Ok([source, target]) = self.0.get_disjoint_mut([from, to]) else {
            return Err(ONLY_WINDOW.into());
        };
        target.await_keeper(services);
        let count = source.session().tabs().active().map_or(0, |tab| tab.panes().len());
        if target.lifetime().has_ended()
            || !target.window_mut().change_session(|session| session.has_room_for(count))
        {
            return Err("The next window has no room for this tab".into());
        }
        Ok(target.take_tab_from(source, services))
    }

    /// The first window takes all the tabs of another. The pane that had the keys keeps them.
    fn give_way(
        &mut self,
        from: usize,
        had_focus: bool,
        services: &mut Services,
    ) -> Result<(), String> {
        // A kiosk's program waits for its monitor to come back.
        if from == 0
            || self.0[0].lifetime().has_ended()
            || self.0[0].window().exit_code_once_unlocked().is_some()
            || self.0[from].session().confinement().is_on()
        {
            return Ok(());
        }
        let mut focus = self.0[0].session().focused_id();
        let typed_into = self.0[from].session().focused_id().filter(|_| had_focus);
        while let Some(first) = self.0[from].session().tabs().all().first().map(|tab| tab.focus()) {
            self.0[from].window_mut().focus(first);
            let ids = self.carry_tab(from, 0, services)?;
            focus = typed_into.and_then(|id| ids.get(&id).copied()).or(focus);
        }
        self.0[from].lifetime_mut().end(Ok(0));
        if let Some(id) = focus {
            self.0[0].window_mut().focus(id);
        }
        Ok(())
    }

    fn fill_monitors(&mut self, services: &mut Services) -> Result<(), String> {
        // A monitor that is plugged into a locked console must not bring a shell.
        if self.0[0].window().is_locked() || seat::follow_vlock(self) {
            services.seat.has_unfilled_monitors = true;
            return Ok(());
        }
        let first = &self.0[0];
        let monitors = services.platform.shared_monitors();
        match first.session().confinement() {
            Confinement::None if !first.window().settings().console.mirror => {
                let focus = self.focused_mut().map(|toplevel| toplevel.id());
                for _ in 1..monitors.len() {
                    self.open_shell(0, None, services)?;
                }
                focus.inspect(|&id| services.platform.request(id, Request::Activate));
            }
            Confinement::Kiosk { read_only, .. } => {
                for monitor in monitors {
                    let confinement = Confinement::Kiosk { read_only, has_menu: false };
                    self.open_kiosk(monitor, confinement, services)
                        .map_err(|failure| failure.message)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// A monitor for which the settings name no program goes on showing the first window.
    fn open_kiosk(
        &mut self,
        monitor: String,
        confinement: Confinement,
        services: &mut Services,
    ) -> Result<(), Failure> {
        let wishes = self.0[0].window().settings().monitors.get(&monitor.to_ascii_uppercase());
        let command = Vec::from_iter(wishes.iter().flat_map(|it| &it.command).map(Into::into));
        if command.is_empty() {
            return Ok(());
        }
        let blueprint = self.blueprint(self.0[0].origin().for_another_window(), services)?;
        let mut toplevel =
            Toplevel::open(blueprint.confined(confinement).on_monitor(monitor), services)?;
        toplevel.open_control_socket();
        toplevel.window_mut().change_session(|session| session.set_on_exit(OnExit::Restart));
        toplevel
            .window_mut()
            .open_kiosk(KioskContent::Program(Launch { command, ..Launch::default() }));
        toplevel.run_effects(services);
        self.0.push(toplevel);
        Ok(())
    }
}
