//! A session that is saved by one window and restored by another, and the ways to detach.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use rushlight::session::{PaneContents, PaneId};
use rushlight::ui::Effect;

use crate::harness::Window;
use crate::streams::stream;

fn feed(window: &mut Window, mut output: &[u8]) {
    while !output.is_empty() {
        output = &output[window.ui.feed(PaneId::from_number(1), output)..];
    }
    window.run_effects();
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..ProptestConfig::default() })]

    /// The checkpoint is at one cut, and the owner dies at the other.
    #[test]
    fn a_stream_that_is_cut_anywhere_gives_the_same_screen_and_replies(
        pieces in proptest::collection::vec(stream(), 3),
        cuts: [Index; 2],
    ) {
        let output = pieces.join(&b"\x1b[6n"[..]);
        let mut cuts = cuts.map(|cut| cut.index(output.len()));
        cuts.sort();
        let mut uncut = Window::new();
        feed(&mut uncut, &output);

        let mut first = Window::new();
        feed(&mut first, &output[..cuts[0]]);
        let mut checkpoint = Vec::new();
        first.terminal().checkpoint(&mut checkpoint);
        let mut replay = output[cuts[0]..cuts[1]].to_vec();
        let edits = |window: &Window| window.ui.session().focused().unwrap().edits();
        let edits_before = edits(&first);
        feed(&mut first, &replay);
        // The window carries some escapes out, and the owner then makes a new checkpoint.
        if edits(&first) != edits_before {
            checkpoint.clear();
            replay.clear();
            first.terminal().checkpoint(&mut checkpoint);
        }
        let record = serde_json::to_string(&first.ui.session().save()).unwrap();

        let mut second = Window::new();
        let id = PaneId::from_number(1);
        let program = Some(second.another_handle_on(id));
        let contents = PaneContents { early_input: Vec::new(), checkpoint, replay, pictures: BTreeMap::new(), program };
        second.ui.change_session(|session| session.restore(serde_json::from_str(&record).unwrap(), [(id, contents)].into()));
        feed(&mut second, &output[cuts[1]..]);

        prop_assert_eq!(first.input(0) + &second.input(0), uncut.input(0));
        prop_assert_eq!(second.terminal().screen_text(), uncut.terminal().screen_text());
        prop_assert_eq!(second.terminal().view(), uncut.terminal().view());
        prop_assert_eq!(second.terminal().modes(), uncut.terminal().modes());
        prop_assert_eq!(second.terminal().title(), uncut.terminal().title());
    }
}

fn asked_about_closing(name: Option<&str>) -> Window {
    let mut window = Window::new();
    window.ui.change_session(|session| session.set_name(name.map(String::from)));
    window.program(0).state.borrow_mut().is_shell = false;
    window.act("quit:0");
    assert!(window.shows("still running"), "{:?}", window.labels());
    window
}

#[test]
fn the_close_question_detaches_with_the_key_that_it_shows() {
    let mut window = asked_about_closing(Some("work"));
    assert!(window.shows("Detach") && window.shows("Ctrl+Shift+D"));
    window.keys("Ctrl+Shift+D");
    assert!(window.effects.contains(&Effect::Detach));
}

#[test]
fn a_window_without_a_keeper_does_not_offer_to_detach() {
    let mut window = asked_about_closing(None);
    assert!(!window.shows("Detach"));
    window.keys("Ctrl+Shift+D Escape Ctrl+Shift+D");
    assert!(!window.effects.contains(&Effect::Detach));
}

#[test]
fn a_pane_is_saved_anew_when_the_user_takes_back_what_output_has_set() {
    let mut window = Window::new();
    let revision = |window: &Window| window.ui.session().focused().unwrap().revision();
    let first = revision(&window);
    window.act("set:background.opacity=70");
    let second = revision(&window);
    window.ui.settings_chosen(&["background.opacity".into()]);
    assert!(first < second && second < revision(&window));
}
