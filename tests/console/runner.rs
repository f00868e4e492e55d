//! Gives each check its own name and result, without a boot for each.
//!
//! A scenario is one guest. Its checks come in chains: a check may rely on those before it in its
//! chain, but not on another chain. After a failure the next chain gets a new guest.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use libtest_mimic::{Arguments, Trial};

use crate::rig::{Guest, Terminal};

/// Each keeps a core busy.
const MAX_GUESTS: usize = 2;

type Outcome = Result<(), String>;

pub struct Scenario {
    pub name: &'static str,
    pub boot: fn() -> Guest,
    pub chains: Vec<Vec<Check>>,
}

pub struct Check {
    name: &'static str,
    run: Box<dyn Fn(&mut Guest) + Send>,
    /// Absent if the command line has not asked for this check.
    report: Option<Sender<Outcome>>,
}

/// A function that takes the guest, or the terminal that an earlier check has started in it.
pub trait CheckFunction<Subject>: Send + 'static {
    fn call(&self, guest: &mut Guest);
}

impl<F: Fn(&mut Guest) + Send + 'static> CheckFunction<Guest> for F {
    fn call(&self, guest: &mut Guest) {
        self(guest)
    }
}

impl<F: Fn(&mut Terminal) + Send + 'static> CheckFunction<Terminal<'static>> for F {
    fn call(&self, guest: &mut Guest) {
        self(&mut Terminal::running_in(guest))
    }
}

impl Check {
    pub fn new<Subject>(name: &'static str, function: impl CheckFunction<Subject>) -> Self {
        Self { name, run: Box::new(move |guest| function.call(guest)), report: None }
    }

    fn report(&mut self, outcome: Outcome) {
        if let Some(report) = self.report.take() {
            report.send(outcome).unwrap();
        }
    }
}

/// Takes the usual arguments of `cargo test`. The `rare` scenarios run only with `--ignored` or
/// `--include-ignored`.
pub fn run(mut scenarios: Vec<Scenario>, rare: Vec<Scenario>) -> ExitCode {
    let arguments = Arguments::from_args();
    let mut trials = Vec::new();
    let usual_count = scenarios.len();
    scenarios.extend(rare);
    for (index, scenario) in scenarios.iter_mut().enumerate() {
        for check in scenario.chains.iter_mut().flatten() {
            let (report, outcome) = channel();
            let trial = waiting_trial(format!("{}::{}", scenario.name, check.name), outcome)
                .with_ignored_flag(index >= usual_count);
            if !arguments.list
                && !arguments.is_filtered_out(&trial)
                && !arguments.is_ignored(&trial)
            {
                check.report = Some(report);
            }
            trials.push(trial);
        }
    }
    let queue = Mutex::new(scenarios.into_iter());
    let next = || queue.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..MAX_GUESTS {
            scope.spawn(|| std::iter::from_fn(next).for_each(run_scenario));
        }
        libtest_mimic::run(&arguments, trials).exit_code()
    })
}

fn waiting_trial(name: String, outcome: Receiver<Outcome>) -> Trial {
    Trial::test(name, move || Ok(outcome.recv()??))
}

fn run_scenario(scenario: Scenario) {
    let mut guest = None;
    for mut chain in scenario.chains {
        let Some(last) = chain.iter().rposition(|check| check.report.is_some()) else { continue };
        let mut failure = None;
        for check in &mut chain[..=last] {
            if let Some(failure) = &failure {
                check.report(Err(format!("not run, since {failure}")));
                continue;
            }
            // A panic drops the guest, which then prints its logs and saves a screenshot.
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                let mut running = guest.take().unwrap_or_else(scenario.boot);
                (check.run)(&mut running);
                guest = Some(running);
            }));
            let outcome = outcome.map_err(|panic| match panic.downcast::<String>() {
                Ok(message) => *message,
                Err(_) => "it panicked".to_owned(),
            });
            if let Err(message) = &outcome {
                failure = Some(format!("{} failed: {message}", check.name));
            }
            check.report(outcome);
        }
        // A chain that was cut short has left its terminal running.
        if last + 1 < chain.len() {
            guest = None;
        }
    }
}
