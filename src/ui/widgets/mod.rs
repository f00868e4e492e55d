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

pub use self::pane_text::keys_to_reach;
use crate::ui::widget::Widget;

/// From the lowest up. The `extensions` lie just above the text.
pub fn standard_widgets(extensions: Vec<Box<dyn Widget>>) -> Vec<Box<dyn Widget>> {
    let mut widgets: Vec<Box<dyn Widget>> =
        vec![Box::<marking::Markings>::default(), Box::<pane_text::PaneText>::default()];
    widgets.extend(extensions);
    widgets.push(Box::<playback::InlinePlayers>::default());
    widgets.push(Box::<miniview::Miniviews>::default());
    widgets.push(Box::<bell::Bell>::default());
    widgets.push(Box::<effects::Flourishes>::default());
    widgets.push(Box::<pane_tabs::PaneTabs>::default());
    widgets.push(Box::new(pane_status::PaneFrames));
    widgets.push(Box::new(shell_marks::ShellMarks));
    widgets.push(Box::<scrollbars::Scrollbars>::default());
    widgets.push(Box::<dividers::Dividers>::default());
    widgets.push(Box::<tab_bar::TabBar>::default());
    widgets.push(Box::<button_bars::ButtonBars>::default());
    widgets.push(Box::<selection_handles::SelectionHandles>::default());
    widgets.push(Box::new(pane_status::Badges));
    widgets.push(Box::<popups::PopupPanels>::default());
    widgets.push(Box::<notifications::Notifications>::default());
    widgets.push(Box::new(cards::Cards));
    widgets
}
