//! Following a link.

use std::ffi::OsString;

use rushlight_base::tr;

use crate::session::{Launch, Location, PaneCommand};
use crate::ui::dialogs::Confirm;
use crate::ui::effect::Effect;
use crate::ui::links::editor::editor_command;
use crate::ui::links::helper::{Helper, Opening, previewable};
use crate::ui::links::preview::Preview;
use crate::ui::links::{Target, waiting_for};
use crate::ui::view::View;
use crate::ui::widget::Commands;

/// Whether following the link would show something here, and start no program.
pub fn opens_here(target: &Target, view: &View) -> bool {
    waiting_for(view, target).is_some()
        || (view.settings().links.preview
            && previewable(target, view.session().machine()).is_some())
}

/// Shows media here, and hands the rest to a helper.
pub fn follow_link(target: &Target, view: &View, out: &mut Commands) {
    if let Some(picture) = waiting_for(view, target) {
        out.session(move |session| session.store_mut().fetch(&picture));
        out.redraw();
    } else if view.settings().links.preview
        && let Some(location) = previewable(target, view.session().machine())
    {
        preview(location, view, out);
    } else {
        open_link(target, view, out);
    }
}

pub fn preview(location: Location, view: &View, out: &mut Commands) {
    if let Some(id) = view.session().focused_id() {
        out.pane(id, PaneCommand::Preview(location));
    }
}

/// Hands the link to a helper program, after asking where that is wise.
pub fn open_link(target: &Target, view: &View, out: &mut Commands) {
    if let Target::Source(path, place) = target
        && path.is_absolute()
    {
        let chosen = &view.settings().links.editor;
        let editor = if chosen.is_empty() { &view.session().machine().editor } else { chosen };
        let launch = Launch {
            command: editor_command(editor, path, *place),
            ..view.session().launch_here()
        };
        return out.open_tab(launch);
    }
    let Opening { helper, argument, question } = match Opening::of(target, view.session().machine())
    {
        Ok(opening) => opening,
        Err(reason) => return out.warn(tr!("Cannot open the link: {reason}", reason)),
    };
    let Some(question) = question else { return run_helper(helper, argument, view, out) };
    let details =
        Preview::of(target).plain_lines(Confirm::cells(view.theme()), Confirm::MAX_DETAILS);
    Confirm::new(question, details, tr!("Open"), move |view, out| {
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
        return out.warn(tr!("Cannot open the link: links.{key} names no program", key));
    }
    out.effect(Effect::OpenLink(words.iter().map(OsString::from).chain([argument]).collect()));
}
