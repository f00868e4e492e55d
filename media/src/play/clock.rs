use std::time::{Duration, Instant};

/// The position in what is playing.
#[derive(Default)]
pub struct Clock {
    base: Duration,
    running_since: Option<Instant>,
}

impl Clock {
    pub fn now(&self) -> Duration {
        self.base + self.running_since.map_or(Duration::ZERO, |since| since.elapsed())
    }

    pub fn is_running(&self) -> bool {
        self.running_since.is_some()
    }

    pub fn set(&mut self, position: Duration) {
        self.base = position;
        self.running_since = self.running_since.map(|_| Instant::now());
    }

    pub fn stop_at(&mut self, position: Duration) {
        *self = Self { base: position, running_since: None };
    }

    pub fn run(&mut self, running: bool) {
        if running != self.is_running() {
            self.base = self.now();
            self.running_since = running.then(Instant::now);
        }
    }
}
