//! IBus's protocol. Its objects are structures that begin with a name and a table of attachments.

use std::{env, fs};

use rushlight_backends::{KeyState, Preedit};
use rushlight_config::Folders;
use zbus::Message;
use zbus::blocking::{Connection, fdo::DBusProxy};
use zbus::zvariant::{OwnedObjectPath, OwnedValue, Structure, Value};

use super::daemons::{Daemons, connect_to};
use super::worker::{Context, Order, Outcome, Report, forwarded};
use crate::ui::CandidatePage;

const NAME: &str = "org.freedesktop.IBus";
const PATH: &str = "/org/freedesktop/IBus";
const CONTEXT: &str = "org.freedesktop.IBus.InputContext";
/// We draw the pre-edit text, the heading and the candidates, and we tell of the focus.
const CAPABILITIES: u32 = 15;
const RELEASE: u32 = 1 << 30;

/// Each daemon notes its address in a file of the user's.
pub(super) fn running() -> Option<Connection> {
    let folder = Folders::from_environment().config_home()?.join("ibus/bus");
    let files = fs::read_dir(folder).into_iter().flatten().flatten();
    let noted = files.filter_map(|file| {
        let text = fs::read_to_string(file.path()).ok()?;
        text.lines().find_map(|line| line.strip_prefix("IBUS_ADDRESS=").map(String::from))
    });
    env::var("IBUS_ADDRESS").into_iter().chain(noted).find_map(|address| connect_to(&address))
}

pub(super) fn start(daemons: &mut Daemons) -> Outcome<Connection> {
    drop(daemons.start_bus()?);
    let (address, note) = (daemons.address("ibus"), daemons.path("address"));
    daemons.start("ibus-daemon", |ibus| {
        ibus.args(["--panel=disable", "--emoji-extension=disable", "--address", &address]);
        ibus.env_remove("IBUS_ADDRESS").env("IBUS_ADDRESS_FILE", note);
    })?;
    daemons.connect("ibus")
}

pub(super) fn open(connection: Connection, wanted: &str) -> Outcome<Context> {
    let engine = if wanted.is_empty() { likeliest_engine(&connection)? } else { wanted.to_owned() };
    let made =
        connection.call_method(Some(NAME), PATH, Some(NAME), "CreateInputContext", &"rushlight")?;
    let path: OwnedObjectPath = made.body().deserialize()?;
    let signals =
        zbus::MatchRule::builder().msg_type(zbus::message::Type::Signal).path(&path)?.build();
    DBusProxy::new(&connection)?.add_match_rule(signals)?;
    connection.call_method(Some(NAME), &path, Some(CONTEXT), "SetCapabilities", &CAPABILITIES)?;
    connection.call_method(Some(NAME), &path, Some(CONTEXT), "FocusIn", &())?;
    connection
        .call_method(Some(NAME), PATH, Some(NAME), "SetGlobalEngine", &engine)
        .map_err(|cause| format!("IBus cannot start `{engine}`: {cause}"))?;
    Ok(Context { connection, path: path.to_string(), engine, call, read })
}

/// The best one for the user's language, or else the best of all.
fn likeliest_engine(connection: &Connection) -> Outcome<String> {
    let properties = Some("org.freedesktop.DBus.Properties");
    let reply = connection.call_method(Some(NAME), PATH, properties, "Get", &(NAME, "Engines"))?;
    let engines: OwnedValue = reply.body().deserialize()?;
    let locale = env::var("LANG").unwrap_or_default();
    let described = items(&engines).iter().filter_map(|engine| {
        let (name, language) = (string(field(engine, 0)?)?, string(field(engine, 3)?)?);
        let is_users = language.get(..2) == locale.get(..2);
        let is_layout = name.starts_with("xkb:") || language == "other";
        (!is_layout).then_some((is_users, number(field(engine, 8)?), name))
    });
    let best = described
        .max()
        .ok_or("IBus has only keyboard layouts; install an engine for your language")?;
    Ok(best.2.to_owned())
}

fn call(path: &str, order: &Order) -> zbus::Result<Message> {
    let method = |name| Message::method_call(path, name)?.destination(NAME)?.interface(CONTEXT);
    match *order {
        Order::Key(ref key) => {
            let release = if key.state == KeyState::Released { RELEASE } else { 0 };
            method("ProcessKeyEvent")?.build(&(
                key.keysym.raw(),
                key.code,
                key.modifiers.x11_state() | release,
            ))
        }
        Order::Reset => method("Reset")?.build(&()),
        // Only IBus's own panel may click a candidate, so we press the key for it.
        Order::Choose(index) => method("ProcessKeyEvent")?.build(&(
            u32::from(b'0') + (index as u32 + 1) % 10,
            index as u32 + 2,
            0_u32,
        )),
        Order::TurnPage { forward: true } => {
            method("ProcessKeyEvent")?.build(&(0xff56_u32, 109_u32, 0_u32))
        }
        Order::TurnPage { forward: false } => {
            method("ProcessKeyEvent")?.build(&(0xff55_u32, 104_u32, 0_u32))
        }
    }
}

fn unwrapped<'a>(value: &'a Value<'a>) -> &'a Value<'a> {
    if let Value::Value(inner) = value { unwrapped(inner) } else { value }
}

/// Counts from after the name and the attachments.
fn field<'a>(object: &'a Value<'a>, index: usize) -> Option<&'a Value<'a>> {
    let Value::Structure(structure) = unwrapped(object) else { return None };
    structure.fields().get(2 + index)
}

fn items<'a>(value: &'a Value<'a>) -> &'a [Value<'a>] {
    if let Value::Array(array) = unwrapped(value) { array } else { &[] }
}

fn string<'a>(value: &'a Value<'a>) -> Option<&'a str> {
    if let Value::Str(text) = value { Some(text) } else { None }
}

fn number(value: &Value<'_>) -> usize {
    if let &Value::U32(number) = value { number as usize } else { 0 }
}

fn text_of(object: &Value<'_>) -> Option<String> {
    Some(string(field(object, 0)?)?.to_owned())
}

/// The table holds every candidate, and its cursor says which page is shown.
fn page_of(table: &Value<'_>) -> Option<CandidatePage> {
    let (size, cursor) = (number(field(table, 0)?).max(1), number(field(table, 1)?));
    let (all, labels) = (items(field(table, 5)?), items(field(table, 6)?));
    let first = cursor - cursor % size;
    let item = |(place, candidate): (usize, &Value<'_>)| {
        let label = labels.get(place).and_then(text_of).filter(|label| !label.is_empty());
        Some((label.unwrap_or(format!("{}.", (place + 1) % 10)), text_of(candidate)?))
    };
    Some(CandidatePage {
        items: all.iter().skip(first).take(size).enumerate().filter_map(item).collect(),
        chosen: Some(cursor - first),
        has_previous: first > 0,
        has_next: first + size < all.len(),
    })
}

fn read(name: &str, signal: &Message) -> Option<Vec<Report>> {
    let body = signal.body();
    let arguments: Option<Structure<'_>> = body.deserialize().ok();
    let report = match (name, arguments.as_ref().map_or(&[][..], Structure::fields)) {
        ("CommitText", [text]) => Report::Commit(text_of(text)?),
        ("ForwardKeyEvent", &[Value::U32(keysym), _, Value::U32(state)])
            if state & RELEASE == 0 =>
        {
            forwarded(keysym, state)
        }
        ("UpdatePreeditText", [text, caret, Value::Bool(true)]) => {
            let text = text_of(text)?;
            let at = text.char_indices().nth(number(caret)).map_or(text.len(), |(at, _)| at);
            Report::Preedit(Preedit { text, cursor: Some(at..at) })
        }
        ("UpdatePreeditText" | "HidePreeditText", _) => Report::Preedit(Preedit::default()),
        ("UpdateAuxiliaryText", [text, Value::Bool(true)]) => Report::Heading(text_of(text)?),
        ("UpdateAuxiliaryText" | "HideAuxiliaryText", _) => Report::Heading(String::new()),
        ("UpdateLookupTable", [table, Value::Bool(true)]) => Report::Page(page_of(table)?),
        ("UpdateLookupTable" | "HideLookupTable", _) => Report::Page(CandidatePage::default()),
        _ => return None,
    };
    Some(vec![report])
}
