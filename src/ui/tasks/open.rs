//! Following a link.

use std::ffi::OsString;

use crate::session::{Location, PaneCommand};
use crate::ui::dialogs::confirm::Confirm;
use crate::ui::effect::Effect;
use crate::ui::links::helper::{Helper, Opening, previewable};
use crate::ui::links::preview::Preview;
use crate::ui::links::{Target, waiting_for};
use crate::ui::view::View;
use crate::ui::widget::Commands;

/// What a plain click does: shows media here, and hands the rest to a helper.
pub fn follow_link(target: &Target, view: &View, out: &mut Commands) {
    if let Some(picture) = waiting_for(view, target) {
        out.session(move |session| session.store_mut().fetch(&picture));
        out.redraw();
    } else if view.settings().links.preview
        && let Some(location) = previewable(target, view.session.machine())
    {
        preview(location, view, out);
    } else {
        open_link(target, view, out);
    }
}

pub fn preview(location: Location, view: &View, out: &mut Commands) {
    if let Some(id) = view.session.focused_id() {
        out.pane(id, PaneCommand::Preview(location));
    }
}

/// Hands the link to a helper program, after asking where that is wise.
pub fn open_link(target: &Target, view: &View, out: &mut Commands) {
    let Opening { helper, argument, question } = match Opening::of(target, view.session.machine()) {
        Ok(opening) => opening,
        Err(reason) => return out.warn(format!("Cannot open the link: {reason}")),
    };
    let Some(question) = question else { return run_helper(helper, argument, view, out) };
    let details =
        Preview::of(target).plain_lines(Confirm::cells(&view.theme), Confirm::MAX_DETAILS);
    Confirm::new(question, details, "Open", move |view, out| {
        run_helper(helper, argument, view, out)
    })
    .open(view, out);
}

fn run_helper(helper: Helper, argument: OsString, view: &View, out: &mut Commands) {
    let links = &view.settings().links;
    let (key, words) = match helper {
        Helper::Url => ("url_helper", &links.url_helper),
        Helper::File => ("file_helper", &links.file_helper),
        Helper::Email => ("email_helper", &links.email_helper),
    };
    if words.is_empty() {
        return out.warn(format!("Cannot open the link: links.{key} names no program"));
    }
    out.effect(Effect::RunHelper(words.iter().map(OsString::from).chain([argument]).collect()));
}
