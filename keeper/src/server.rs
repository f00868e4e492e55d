//! The keeper's loop.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::net::{UnixListener, UnixStream};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::libc;
use nix::poll::{PollFd, PollFlags, ppoll};
use nix::sys::signal::{SigSet, Signal, kill};
use nix::sys::signalfd::{SfdFlags, SignalFd};
use nix::unistd::Pid;

use crate::children::Children;
use crate::link::Item;
use crate::message::{self as wire, HEIR_KEY, Message, RECORD_KEY, receive, send, tell};

/// An owner that does not yield, or stalls within a message, is killed after this long. There
/// must never be two readers, and the user must get the session back from one that has hung.
const PATIENCE: Duration = Duration::from_secs(5);

/// A new program must leave this many descriptors, and one for each item to grow by. A keeper that
/// ran out could take no new owner.
const SPARE_DESCRIPTORS: usize = 20;

/// Heirs that end before they have stored anything are started ever more slowly, up to this.
const LONGEST_DELAY: Duration = Duration::from_secs(30);

/// Keeps a session whose clients come to `listener`, and returns once it has ended.
///
/// The first client must already be waiting there.
pub fn serve(listener: UnixListener) -> io::Result<()> {
    // The session must not keep a disk from being unmounted.
    std::env::set_current_dir("/")?;
    crate::limits::raise_descriptor_limit();
    crate::scope::enter();
    let signals = SigSet::from_iter([Signal::SIGCHLD, Signal::SIGTERM]);
    signals.thread_block()?;
    let flags = SfdFlags::SFD_NONBLOCK | SfdFlags::SFD_CLOEXEC;
    listener.set_nonblocking(true)?;
    continue_on_input(&listener)?;
    let mut keeper = Keeper {
        listener: Some(listener),
        signals: SignalFd::with_flags(&signals, flags)?,
        clients: BTreeMap::new(),
        accepted: 0,
        owner: None,
        has_had_owner: false,
        claimants: VecDeque::new(),
        yield_by: None,
        items: BTreeMap::new(),
        children: Children::default(),
        heir: Heir { pid: None, failures: 0, not_before: Instant::now() },
    };

    // A tab that has moved to another session still needs the exit codes of its programs.
    while keeper.listener.is_some() || keeper.children.awaited().next().is_some() {
        let deadline = keeper.settle();
        keeper.wait(deadline)?;
    }
    Ok(())
}

/// Has the kernel send us SIGCONT whenever something arrives on `socket`. A window waits for its
/// keeper's answers, so a keeper that stayed stopped would freeze it.
fn continue_on_input(socket: &impl AsRawFd) -> nix::Result<()> {
    /// From `asm-generic/fcntl.h`. The libc crate lacks it.
    const F_SETSIG: libc::c_int = 10;
    let fd = socket.as_raw_fd();
    // SAFETY: the descriptor is open, and each of these requests takes a number.
    unsafe {
        Errno::result(libc::fcntl(fd, libc::F_SETOWN, libc::getpid()))?;
        Errno::result(libc::fcntl(fd, F_SETSIG, libc::SIGCONT))?;
        let flags = Errno::result(libc::fcntl(fd, libc::F_GETFL))?;
        Errno::result(libc::fcntl(fd, libc::F_SETFL, flags | libc::O_ASYNC)).map(drop)
    }
}

struct Client {
    stream: UnixStream,
    pid: Pid,
}

/// The owner that the keeper starts when there is none.
struct Heir {
    /// Its process id, until it has claimed the session.
    pid: Option<u32>,
    failures: u32,
    not_before: Instant,
}

enum Source {
    Listener,
    Signals,
    Client(u64),
    Child(u32),
}

struct Keeper {
    /// `None` once the session has ended.
    listener: Option<UnixListener>,
    signals: SignalFd,
    clients: BTreeMap<u64, Client>,
    accepted: u64,
    owner: Option<u64>,
    has_had_owner: bool,
    claimants: VecDeque<u64>,
    /// Set once the owner has been told to yield.
    yield_by: Option<Instant>,
    items: BTreeMap<u64, Item>,
    children: Children,
    heir: Heir,
}

impl Keeper {
    /// Sees to it that the session has the right owner. Returns when to look again.
    fn settle(&mut self) -> Option<Instant> {
        self.listener.as_ref()?;
        if self.owner.is_none()
            && let Some(id) = self.claimants.pop_front()
        {
            self.owner = Some(id);
            self.has_had_owner = true;
            self.heir.pid = None;
            self.tell(id, wire::GRANTED, std::process::id().into());
        }
        if !self.has_had_owner && self.may_get_first_owner() {
            return None;
        }
        match self.owner {
            Some(_) if self.claimants.is_empty() => None,
            Some(owner) => self.demand_yield(owner),
            None if self.items.contains_key(&HEIR_KEY) => self.start_heir(),
            None => {
                self.end(1);
                Some(Instant::now())
            }
        }
    }

    /// The first owner may have yet to speak, or be behind another client in the queue.
    fn may_get_first_owner(&mut self) -> bool {
        if self.clients.is_empty() {
            self.accept();
        }
        !self.clients.is_empty()
    }

    /// Tells the owner to yield, and kills it if it has not in time. Returns when to look again.
    fn demand_yield(&mut self, owner: u64) -> Option<Instant> {
        let now = Instant::now();
        if self.yield_by.is_none() {
            self.tell(owner, wire::YIELD, 0);
        } else if self.yield_by <= Some(now) {
            self.kill(owner);
        }
        if self.yield_by <= Some(now) {
            self.yield_by = Some(now + PATIENCE);
        }
        self.yield_by
    }

    fn kill(&self, id: u64) {
        // A process in another namespace has the id 0, which would mean our own group.
        if let Some(client) = self.clients.get(&id).filter(|client| client.pid.as_raw() > 0) {
            _ = kill(client.pid, Signal::SIGKILL);
        }
    }

    fn start_heir(&mut self) -> Option<Instant> {
        if self.heir.pid.is_some_and(|pid| self.children.is_running(pid)) {
            return None;
        }
        let now = Instant::now();
        if now >= self.heir.not_before {
            let program = &self.items.get(&HEIR_KEY)?.body;
            self.heir.pid = self.children.spawn(program, None).ok().map(|(pid, _)| pid);
            let delay = Duration::from_millis(10 << self.heir.failures.min(16));
            self.heir.not_before = now + delay.min(LONGEST_DELAY);
            self.heir.failures += 1;
        }
        Some(self.heir.not_before)
    }

    fn wait(&mut self, deadline: Option<Instant>) -> io::Result<()> {
        let mut watched = vec![(Source::Signals, self.signals.as_fd())];
        watched
            .extend(self.clients.iter().map(|(&id, it)| (Source::Client(id), it.stream.as_fd())));
        watched.extend(self.children.awaited().map(|(pid, fd)| (Source::Child(pid), fd)));
        watched.extend(self.listener.as_ref().map(|it| (Source::Listener, it.as_fd())));
        let (sources, mut fds): (Vec<_>, Vec<_>) = watched
            .into_iter()
            .map(|(source, fd)| (source, PollFd::new(fd, PollFlags::POLLIN)))
            .unzip();
        let timeout = deadline.map(|at| at.saturating_duration_since(Instant::now()).into());
        match ppoll(&mut fds, timeout, None) {
            Ok(_) | Err(Errno::EINTR | Errno::ENOMEM) => {}
            Err(cause) => return Err(cause.into()),
        }
        let ready: Vec<bool> = fds.iter().map(|fd| fd.any().unwrap_or(true)).collect();
        for (source, _) in sources.into_iter().zip(ready).filter(|&(_, is_ready)| is_ready) {
            match source {
                Source::Listener => self.accept(),
                Source::Signals => {
                    // To a program we are the terminal, which `kill $PPID` closes.
                    if matches!(self.signals.read_signal(), Ok(Some(it)) if it.ssi_signo == Signal::SIGTERM as u32)
                    {
                        self.end(128 + Signal::SIGTERM as u64);
                    }
                    self.children.reap();
                }
                Source::Client(id) => self.serve_client(id),
                Source::Child(pid) => self.children.stop_reporting(pid),
            }
        }
        Ok(())
    }

    fn accept(&mut self) {
        let admit = |listener: &UnixListener| -> io::Result<Client> {
            let (stream, _) = listener.accept()?;
            stream.set_read_timeout(Some(PATIENCE))?;
            stream.set_write_timeout(Some(PATIENCE))?;
            continue_on_input(&stream)?;
            Ok(Client { pid: wire::own_peer(&stream)?, stream })
        };
        if let Some(Ok(client)) = self.listener.as_ref().map(admit) {
            self.accepted += 1;
            self.clients.insert(self.accepted, client);
        }
    }

    /// A client that has gone is noticed when its connection is read.
    fn tell(&self, id: u64, kind: u32, number: u64) {
        if let Some(client) = self.clients.get(&id) {
            _ = tell(&client.stream, kind, number);
        }
    }

    fn serve_client(&mut self, id: u64) {
        let Some(client) = self.clients.get(&id) else { return };
        let outcome = receive(&client.stream).and_then(|message| self.answer(id, message));
        let Err(cause) = outcome else { return };
        if self.owner == Some(id) && !wire::is_hang_up(&cause) {
            self.kill(id);
        }
        self.release(id);
        self.clients.remove(&id);
    }

    fn release(&mut self, id: u64) {
        self.claimants.retain(|&claimant| claimant != id);
        if self.owner == Some(id) {
            self.owner = None;
            self.yield_by = None;
        }
    }

    fn answer(&mut self, id: u64, message: Message) -> io::Result<()> {
        let Some(Client { stream, .. }) = self.clients.get(&id) else { return Ok(()) };
        let is_owner = self.owner == Some(id);
        let is_vacant = self.owner.is_none() && self.claimants.is_empty();
        match message.kind {
            wire::STATUS => {
                let owner = self.owner.and_then(|id| self.clients.get(&id));
                let pid = owner.map_or(0, |owner| owner.pid.as_raw() as u64);
                let record = self.items.get(&RECORD_KEY).map_or(&[][..], |item| &item.body);
                send(stream, wire::STATUS, pid, record, &[])?;
            }
            wire::CLAIM if !is_owner => self.claimants.push_back(id),
            wire::CLAIM_IF_VACANT if is_vacant => self.claimants.push_back(id),
            wire::LEAVE => self.release(id),
            wire::END => self.end(message.number),
            wire::ITEM if is_owner => {
                if message.number == RECORD_KEY {
                    self.heir.failures = 0;
                    self.heir.not_before = Instant::now();
                }
                self.items.insert(message.number, Item { body: message.body, fds: message.fds });
            }
            wire::FORGET if is_owner => _ = self.items.remove(&message.number),
            wire::LIST if is_owner => {
                for (&key, Item { body, fds }) in &self.items {
                    let fds: Vec<_> = fds.iter().map(AsFd::as_fd).collect();
                    send(stream, wire::ITEM, key, body, &fds)?;
                }
                tell(stream, wire::LIST, 0)?;
            }
            wire::SPAWN if is_owner => {
                let spare: io::Result<Vec<_>> =
                    (0..self.items.len() + SPARE_DESCRIPTORS).map(|_| stream.try_clone()).collect();
                let terminal = message.fds.first().map(AsFd::as_fd);
                match spare.map(drop).and_then(|()| self.children.spawn(&message.body, terminal)) {
                    Ok((pid, exit)) => send(stream, wire::SPAWN, pid.into(), &[], &[exit.as_fd()])?,
                    Err(cause) => {
                        let errno = cause.raw_os_error().unwrap_or(Errno::EINVAL as i32);
                        tell(stream, wire::FAILED, errno as u64)?;
                    }
                }
            }
            _ => tell(stream, wire::REFUSED, 0)?,
        }
        Ok(())
    }

    /// Lets go of the terminals, which hangs up on the programs once the owner has done the same.
    fn end(&mut self, code: u64) {
        let address = self.listener.as_ref().and_then(|listener| listener.local_addr().ok());
        if let Some(path) = address.as_ref().and_then(|address| address.as_pathname()) {
            _ = std::fs::remove_file(path);
        }
        self.listener = None;
        self.items.clear();
        for client in std::mem::take(&mut self.clients).into_values() {
            _ = tell(&client.stream, wire::END, code);
        }
    }
}
