//! The terminal's side of a running object. One thread sends to its helper and another listens.

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::net::Shutdown;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::launch::{Ends, Helper, hung};
use super::protocol::{MAX_REPORT_BYTES, Report, Request};
use super::{Pointer, Recipe, Reply};
use crate::mailbox::lock;
use crate::service::Context;
use crate::wire::{get_value, invalid};
use crate::{Error, Event, Picture, PictureSize, Result, Size, Ticket, child, limits};

/// A script may compute without a break for the time limit of a frame divided by this.
const SCRIPT_TIME_DIVISOR: u32 = 4;

/// What an object has done since it was last asked.
#[derive(Debug, Default)]
pub struct Outcome {
    pub frame: Option<Picture>,
    pub replies: Vec<Reply>,
    /// Why the object has stopped. No frame or reply comes after a failure.
    pub failure: Option<Error>,
}

/// A running Edje object. Dropping it ends its helper, and no method blocks.
pub struct Object {
    shared: Arc<Shared>,
    shown_at: Option<Size>,
    is_settled: bool,
}

struct Shared {
    ticket: Ticket,
    context: Arc<Context>,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    waiting: Vec<Request>,
    waiting_bytes: usize,
    /// A batch has been sent, and the helper has not answered it yet.
    unanswered: bool,
    outcome: Outcome,
    reply_bytes: usize,
    /// The object has been dropped, or the helper's reports have ended.
    ended: bool,
    /// The socket for requests. Shutting it down frees a thread that is blocked in sending.
    requests: Option<UnixStream>,
}

impl State {
    fn keep_reply(&mut self, reply: Reply) {
        if self.reply_bytes < limits::OBJECT_UNTAKEN_BYTES {
            self.reply_bytes += size_of::<Reply>() + reply.byte_count();
            self.outcome.replies.push(reply);
        }
    }
}

fn within_limit(size: Size) -> Size {
    Size::new(size.width.max(1), size.height.max(1)).within(limits::FRAME_PIXELS)
}

impl Object {
    pub(crate) fn start(ticket: Ticket, recipe: Recipe, size: Size, context: Arc<Context>) -> Self {
        let script_time = context.options.decode_time / SCRIPT_TIME_DIVISOR;
        let waiting = vec![Request::Open(recipe, within_limit(size), script_time)];
        let state = Mutex::new(State { waiting, ..State::default() });
        let shared = Arc::new(Shared { ticket, context, state, changed: Condvar::new() });
        let theirs = shared.clone();
        let send_batches = move || theirs.send_batches().unwrap_or_else(|error| theirs.fail(error));
        if let Err(error) = child::thread("edje-send", send_batches) {
            shared.fail(error);
        }
        Self { shared, shown_at: None, is_settled: false }
    }

    /// Asks for frames of this size, reduced in proportion past 4096x2304 pixels. `None` stops the
    /// frames. Repeating the current size sends nothing.
    pub fn show(&mut self, size: Option<Size>) {
        if std::mem::replace(&mut self.shown_at, size) != size {
            self.send(size.map_or(Request::Hide, |size| Request::Show(within_limit(size))));
        }
    }

    /// Sends commands, which are the lines of an `iC` escape that follow the channel.
    pub fn command(&mut self, lines: &str) {
        self.send(Request::Commands(lines.to_owned()));
    }

    pub fn point(&mut self, pointer: Pointer) {
        self.send(Request::Point(pointer));
    }

    /// Takes what the object has produced. Call this when its [`Event::Played`] has come.
    pub fn take(&mut self) -> Outcome {
        let mut state = lock(&self.shared.state);
        self.is_settled = state.waiting.is_empty() && !state.unanswered;
        state.reply_bytes = 0;
        std::mem::take(&mut state.outcome)
    }

    /// Whether what has been taken shows the effect of all that was sent.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    fn send(&mut self, request: Request) {
        use Request::{Hide, Point, Show};
        let mut state = lock(&self.shared.state);
        let state = &mut *state;
        match (state.waiting.last_mut(), request) {
            (Some(last @ Point(Pointer::Move(..))), request @ Point(Pointer::Move(..)))
            | (Some(last @ (Show(_) | Hide)), request @ (Show(_) | Hide)) => *last = request,
            // A change of size is never dropped, since nothing would make up for it.
            (_, Request::Commands(_) | Point(_))
                if state.waiting_bytes >= limits::OBJECT_QUEUE_BYTES => {}
            (_, request) => {
                state.waiting_bytes += request.weight();
                state.waiting.push(request);
            }
        }
        self.is_settled = false;
        self.shared.changed.notify_all();
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        self.shared.end();
    }
}

impl Shared {
    fn end(&self) {
        let mut state = lock(&self.state);
        state.ended = true;
        if let Some(socket) = state.requests.take() {
            let _ = socket.shutdown(Shutdown::Both);
        }
        self.changed.notify_all();
    }

    fn publish(&self, change: impl FnOnce(&mut State)) {
        change(&mut lock(&self.state));
        self.changed.notify_all();
        self.context.mailbox.post(Event::Played(self.ticket));
    }

    /// Records a failure, unless an earlier one has not been taken yet.
    fn fail(&self, error: Error) {
        self.publish(|state| _ = state.outcome.failure.get_or_insert(error));
    }

    /// Starts and owns the helper, and sends it one batch after another.
    fn send_batches(self: &Arc<Self>) -> Result<()> {
        let options = &self.context.options;
        let mut helper = Helper::start(options)?;
        let Ends { requests, reports, pixels } = helper.share()?;
        lock(&self.state).requests = Some(requests);
        let shared = self.clone();
        child::thread("edje-listen", move || {
            let _ = shared.listen(&reports, &pixels);
            shared.end();
        })?;
        while let Some(batch) = self.next_batch() {
            // For any other fault the listener is about to learn the cause.
            if helper.send(&batch).is_err_and(|cause| cause.kind() == io::ErrorKind::WouldBlock) {
                return Err(hung());
            }
            let is_awaited = |state: &mut State| state.unanswered && !state.ended;
            let waited =
                self.changed.wait_timeout_while(lock(&self.state), options.decode_time, is_awaited);
            if waited.unwrap_or_else(PoisonError::into_inner).1.timed_out() {
                return Err(hung());
            }
        }
        Err(helper.exit_error())
    }

    fn next_batch(&self) -> Option<Vec<Request>> {
        let is_idle = |state: &mut State| state.waiting.is_empty() && !state.ended;
        let waited = self.changed.wait_while(lock(&self.state), is_idle);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner);
        state.unanswered = true;
        state.waiting_bytes = 0;
        if state.ended { None } else { Some(std::mem::take(&mut state.waiting)) }
    }

    fn listen(&self, mut reports: &UnixStream, pixels: &File) -> io::Result<()> {
        let mut input = BufReader::new(reports);
        loop {
            match get_value(&mut input, MAX_REPORT_BYTES)? {
                Report::Frame(size) => {
                    let mut frame = copy_frame(pixels, size)?;
                    reports.write_all(&[0])?;
                    frame.clamp_to_alpha();
                    self.publish(|state| state.outcome.frame = Some(frame));
                }
                Report::Reply(reply) => self.publish(|state| state.keep_reply(reply)),
                Report::Settled => self.publish(|state| state.unanswered = false),
                Report::Failed(error) => self.fail(error),
                Report::Entry(..) => return invalid(),
            }
        }
    }
}

fn copy_frame(shared: &File, size: Size) -> io::Result<Picture> {
    limits::check_size(size, limits::FRAME_PIXELS).or_else(|_| invalid())?;
    let mut pixels = vec![0; size.pixel_count() as usize];
    shared.read_exact_at(bytemuck::cast_slice_mut(&mut pixels), 0)?;
    Ok(Picture { size, pixels })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_are_dropped_while_the_queue_is_full() {
        let ticket = crate::Media::default().issue();
        let context = Arc::default();
        let shared = Shared { ticket, context, state: Mutex::default(), changed: Condvar::new() };
        let mut object = Object { shared: Arc::new(shared), shown_at: None, is_settled: false };
        let empty = Request::Commands(String::new()).weight();
        let waiting = [limits::OBJECT_QUEUE_BYTES - empty - 1, 0, 0].map(|length| {
            object.command(&" ".repeat(length));
            lock(&object.shared.state).waiting.len()
        });
        assert_eq!(waiting, [1, 2, 2]);
    }

    #[test]
    fn replies_are_dropped_while_a_mebibyte_of_them_waits() {
        let mut state = State::default();
        let kept = [(1 << 20) - size_of::<Reply>() - 2, 0, 0].map(|length| {
            state.keep_reply(Reply::signal("a".repeat(length), String::new()));
            state.outcome.replies.len()
        });
        assert_eq!(kept, [1, 2, 2]);
    }

    #[test]
    fn a_frame_is_drawn_smaller_past_its_limit() {
        let largest = Size::new(4096, 2304);
        assert_eq!([largest, Size::new(8192, 4608)].map(within_limit), [largest; 2]);
    }
}
