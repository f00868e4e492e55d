//! fcitx5's protocol.

use rushlight_backends::{KeyState, Preedit};
use zbus::Message;
use zbus::blocking::{Connection, connection, fdo::DBusProxy};
use zbus::zvariant::OwnedObjectPath;

use super::daemons::{Daemons, connect};
use super::worker::{Context, Order, Outcome, Report, forwarded};
use crate::ui::CandidatePage;

const NAME: &str = "org.fcitx.Fcitx5";
const CONTEXT: &str = "org.fcitx.Fcitx.InputContext1";
/// We draw the pre-edit text (bits 1 and 4) and the candidates (39). Bit 37 has a key that the engine
/// leaves alone come back in order.
const CAPABILITIES: u64 = 1 << 1 | 1 << 4 | 1 << 37 | 1 << 39;
/// The parts that need a display, and the one that would send what is typed to a server.
const LEFT_OUT: &str = "--disable=wayland,waylandim,xcb,xim,classicui,notificationitem,notifications,ibusfrontend,cloudpinyin";

/// Text in pieces, each with its format.
type Formatted = Vec<(String, i32)>;
type Panel = (Formatted, i32, Formatted, Formatted, Vec<(String, String)>, i32, i32, bool, bool);

fn is_on(bus: &Connection) -> Option<()> {
    DBusProxy::new(bus).ok()?.name_has_owner(NAME.try_into().ok()?).ok()?.then_some(())
}

pub(super) fn running() -> Option<Connection> {
    connect(connection::Builder::session().ok()?).filter(|bus| is_on(bus).is_some())
}

pub(super) fn start(daemons: &mut Daemons) -> Outcome<Connection> {
    let bus = daemons.start_bus()?;
    daemons.start("fcitx5", |fcitx| _ = fcitx.arg(LEFT_OUT))?;
    daemons.wait_for(|| is_on(&bus))?;
    Ok(bus)
}

pub(super) fn open(connection: Connection, wanted: &str) -> Outcome<Context> {
    let (portal, maker) =
        ("/org/freedesktop/portal/inputmethod", Some("org.fcitx.Fcitx.InputMethod1"));
    let made = connection.call_method(
        Some(NAME),
        portal,
        maker,
        "CreateInputContext",
        &vec![("program", "rushlight")],
    )?;
    let (path, _): (OwnedObjectPath, Vec<u8>) = made.body().deserialize()?;
    connection.call_method(Some(NAME), &path, Some(CONTEXT), "SetCapability", &CAPABILITIES)?;
    connection.call_method(Some(NAME), &path, Some(CONTEXT), "FocusIn", &())?;

    let controller = Some("org.fcitx.Fcitx.Controller1");
    connection.call_method(Some(NAME), "/controller", controller, "Activate", &())?;
    if !wanted.is_empty() {
        connection.call_method(Some(NAME), "/controller", controller, "SetCurrentIM", &wanted)?;
    }
    let current =
        connection.call_method(Some(NAME), "/controller", controller, "CurrentInputMethod", &())?;
    let engine: String = current.body().deserialize()?;
    if !wanted.is_empty() && engine != wanted {
        return Err(format!("fcitx5 has no `{wanted}` in its profile").into());
    }
    if wanted.is_empty() && engine.starts_with("keyboard-") {
        return Err("fcitx5 has only keyboard layouts in its profile".into());
    }
    Ok(Context { connection, path: path.to_string(), engine, call, read })
}

fn call(path: &str, order: &Order) -> zbus::Result<Message> {
    // Otherwise the bus would replace a dead fcitx with one that we cannot end.
    let flag = zbus::message::Flags::NoAutoStart;
    let method = |name| {
        Message::method_call(path, name)?.with_flags(flag)?.destination(NAME)?.interface(CONTEXT)
    };
    match *order {
        Order::Key(ref key) => {
            let code = if key.code == 0 { 0 } else { key.code + 8 };
            let is_release = key.state == KeyState::Released;
            method("ProcessKeyEvent")?.build(&(
                key.keysym.raw(),
                code,
                key.modifiers.x11_state(),
                is_release,
                0_u32,
            ))
        }
        Order::Reset => method("Reset")?.build(&()),
        Order::Choose(index) => method("SelectCandidate")?.build(&(index as i32)),
        Order::TurnPage { forward } => {
            method(if forward { "NextPage" } else { "PrevPage" })?.build(&())
        }
    }
}

fn plain(pieces: Formatted) -> String {
    pieces.into_iter().map(|(text, _)| text).collect()
}

fn read(name: &str, signal: &Message) -> Option<Vec<Report>> {
    let body = signal.body();
    Some(match name {
        "CommitString" => vec![Report::Commit(body.deserialize().ok()?)],
        "ForwardKey" => {
            let (keysym, state, is_release): (u32, u32, bool) = body.deserialize().ok()?;
            Vec::from_iter((!is_release).then(|| forwarded(keysym, state)))
        }
        "UpdateFormattedPreedit" => {
            let (pieces, caret): (Formatted, i32) = body.deserialize().ok()?;
            let text = plain(pieces);
            let caret = usize::try_from(caret).ok().filter(|&at| text.is_char_boundary(at));
            vec![Report::Preedit(Preedit { text, cursor: caret.map(|at| at..at) })]
        }
        "UpdateClientSideUI" => {
            let (typed, _, above, below, items, chosen, _, has_previous, has_next): Panel =
                body.deserialize().ok()?;
            let heading = [plain(above), plain(typed), plain(below)].join(" ").trim().to_owned();
            let page =
                CandidatePage { items, chosen: chosen.try_into().ok(), has_previous, has_next };
            vec![Report::Heading(heading), Report::Page(page)]
        }
        _ => return None,
    })
}
