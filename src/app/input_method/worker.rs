//! The threads that talk to an input method: one sends, and one listens.

use std::collections::{HashMap, HashSet};
use std::error::Error;
use std::io;

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use rushlight_backends::{KeyEvent, Keysym, Modifiers, Preedit};
use rushlight_config::{Framework, InputMethodSettings};
use zbus::blocking::{Connection, MessageIterator};
use zbus::message::{Message, Type};
use zbus::zvariant::Value;

use super::daemons::Daemons;
use super::{fcitx, ibus};
use crate::app::inbox::{Inbox, Reporter};
use crate::pty::find_program;
use crate::ui::CandidatePage;

pub(super) type Outcome<T> = Result<T, Box<dyn Error>>;

pub(super) enum Order {
    /// This and a reset are each answered once.
    Key(KeyEvent),
    Reset,
    /// Picks a candidate by its place on the page.
    Choose(usize),
    TurnPage {
        forward: bool,
    },
}

pub(super) enum Report {
    /// With the engine's name.
    Ready(String),
    Ended(String),
    Answer {
        is_taken: bool,
    },
    Commit(String),
    /// A key that the engine types itself.
    Forward(KeyEvent),
    Preedit(Preedit),
    Heading(String),
    Page(CandidatePage),
}

/// An input context of either framework, with the focus and with its engine turned on.
pub(super) struct Context {
    pub(super) connection: Connection,
    pub(super) path: String,
    pub(super) engine: String,
    /// The call for an order, given the context's path.
    pub(super) call: fn(&str, &Order) -> zbus::Result<Message>,
    /// What a signal of this name says.
    pub(super) read: fn(&str, &Message) -> Option<Vec<Report>>,
}

/// The serial numbers of the calls whose answers the event loop waits for.
type Questions = Arc<Mutex<HashSet<u32>>>;

pub(super) fn start(settings: InputMethodSettings) -> io::Result<(Sender<Order>, Inbox<Report>)> {
    let (inbox, reporter) = Inbox::new()?;
    let (orders, waiting) = channel();
    thread::Builder::new().name("input method".into()).spawn(move || {
        if let Err(cause) = serve(&settings, &waiting, &reporter) {
            reporter.report(Report::Ended(cause.to_string()));
        }
    })?;
    Ok((orders, inbox))
}

fn serve(
    settings: &InputMethodSettings,
    orders: &Receiver<Order>,
    reporter: &Reporter<Report>,
) -> Outcome<()> {
    let mut daemons = Daemons::new()?;
    let Context { connection, path, engine, call, read } = connect(settings, &mut daemons)?;
    let questions = Questions::default();
    let messages = MessageIterator::from(&connection);
    let listener = Listener {
        path: path.clone(),
        read,
        questions: Arc::clone(&questions),
        reporter: reporter.clone(),
    };
    thread::Builder::new().name("engine".into()).spawn(move || listener.run(messages))?;
    reporter.report(Report::Ready(engine));
    for order in orders {
        let message = call(&path, &order)?;
        if matches!(order, Order::Key(_) | Order::Reset) {
            let serial = message.primary_header().serial_num().get();
            questions.lock().unwrap_or_else(PoisonError::into_inner).insert(serial);
        }
        connection.send(&message)?;
    }
    Ok(connection.close()?)
}

/// One that is running comes before one that has to be started.
fn connect(settings: &InputMethodSettings, daemons: &mut Daemons) -> Outcome<Context> {
    let may_be_fcitx = settings.framework != Framework::Ibus;
    let may_be_ibus = settings.framework != Framework::Fcitx5;
    if may_be_fcitx && let Some(connection) = fcitx::running() {
        fcitx::open(connection, &settings.engine)
    } else if may_be_ibus && let Some(connection) = ibus::running() {
        ibus::open(connection, &settings.engine)
    } else if may_be_fcitx && find_program("fcitx5").is_some() {
        fcitx::open(fcitx::start(daemons)?, &settings.engine)
    } else if may_be_ibus && find_program("ibus-daemon").is_some() {
        ibus::open(ibus::start(daemons)?, &settings.engine)
    } else {
        Err("install fcitx5 or IBus, with an engine for your language".into())
    }
}

/// The numbers that D-Bus has for these fields of a header.
const PATH: u8 = 1;
const MEMBER: u8 = 3;
const REPLY_SERIAL: u8 = 5;

/// IBus signs its messages with a name that the specification forbids there, and zbus's own
/// accessor panics on that.
fn header_fields(message: &Message) -> HashMap<u8, Value<'_>> {
    type Header<'a> = (u8, u8, u8, u8, u32, u32, Vec<(u8, Value<'a>)>);
    let header = message.data().deserialize::<Header<'_>>();
    header.map(|(header, _)| header.6.into_iter().collect()).unwrap_or_default()
}

struct Listener {
    path: String,
    read: fn(&str, &Message) -> Option<Vec<Report>>,
    questions: Questions,
    reporter: Reporter<Report>,
}

impl Listener {
    /// Answers and signals come through one stream, so text is never overtaken by a later key.
    fn run(self, messages: MessageIterator) {
        for message in messages.map_while(Result::ok) {
            let fields = header_fields(&message);
            if let Some(&Value::U32(serial)) = fields.get(&REPLY_SERIAL) {
                if !self.questions.lock().unwrap_or_else(PoisonError::into_inner).remove(&serial) {
                    continue;
                }
                if message.message_type() == Type::Error {
                    break;
                }
                let is_taken = message.body().deserialize().unwrap_or(false);
                self.reporter.report(Report::Answer { is_taken });
            } else if let (Some(Value::ObjectPath(path)), Some(Value::Str(name))) =
                (fields.get(&PATH), fields.get(&MEMBER))
                && path.as_str() == self.path
            {
                (self.read)(name, &message)
                    .into_iter()
                    .flatten()
                    .for_each(|it| self.reporter.report(it));
            }
        }
        self.reporter.report(Report::Ended("it has stopped".into()));
    }
}

/// The key that an engine means by a keysym and X11's bits for the modifiers.
pub(super) fn forwarded(keysym: u32, state: u32) -> Report {
    let all = [Modifiers::SHIFT, Modifiers::CTRL, Modifiers::ALT, Modifiers::SUPER];
    let held = all.into_iter().filter(|&it| it.x11_state() & state != 0);
    Report::Forward(KeyEvent::typing(Keysym::new(keysym), held.collect()))
}
