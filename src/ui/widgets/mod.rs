//! The widgets that every window has.

mod bell;
mod button_bars;
mod cards;
mod dividers;
mod effects;
mod landing;
mod marking;
mod miniview;
mod notifications;
mod pane_status;
mod pane_tabs;
mod pane_text;
mod playback;
mod popups;
mod scrollbars;
mod selection_handles;
mod shell_marks;
mod tab_bar;

use self::bell::Bell;
use self::button_bars::ButtonBars;
use self::cards::Cards;
use self::dividers::Dividers;
use self::effects::Flourishes;
use self::marking::Markings;
use self::miniview::Miniviews;
use self::notifications::Notifications;
use self::pane_status::{Badges, PaneFrames};
use self::pane_tabs::PaneTabs;
use self::pane_text::PaneText;
pub use self::pane_text::keys_to_reach;
use self::playback::InlinePlayers;
use self::popups::PopupPanels;
use self::scrollbars::Scrollbars;
use self::selection_handles::SelectionHandles;
use self::shell_marks::ShellMarks;
use self::tab_bar::TabBar;
use crate::ui::widget::Widget;

/// From the lowest up. The `extensions` lie just above the text.
pub fn standard_widgets(extensions: Vec<Box<dyn Widget>>) -> Vec<Box<dyn Widget>> {
    let mut widgets: Vec<Box<dyn Widget>> =
        vec![Box::<Markings>::default(), Box::<PaneText>::default()];
    widgets.extend(extensions);
    widgets.push(Box::<InlinePlayers>::default());
    widgets.push(Box::<Miniviews>::default());
    widgets.push(Box::<Bell>::default());
    widgets.push(Box::<Flourishes>::default());
    widgets.push(Box::new(PaneTabs::default()));
    widgets.push(Box::new(PaneFrames));
    widgets.push(Box::new(ShellMarks));
    widgets.push(Box::<Scrollbars>::default());
    widgets.push(Box::<Dividers>::default());
    widgets.push(Box::<TabBar>::default());
    widgets.push(Box::<ButtonBars>::default());
    widgets.push(Box::<SelectionHandles>::default());
    widgets.push(Box::new(Badges));
    widgets.push(Box::<PopupPanels>::default());
    widgets.push(Box::<Notifications>::default());
    widgets.push(Box::new(Cards));
    widgets
}
