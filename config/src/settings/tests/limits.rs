//! The rows of `docs/limits.md` about files, each at its limit and past it.

use std::os::unix::fs::symlink;

use super::load;
use crate::menu::Menu;
use crate::save_private;
use crate::test_support::Sandbox;

#[track_caller]
fn assert_limit(limit: usize, mut is_taken: impl FnMut(usize) -> bool) {
    assert_eq!([is_taken(limit), is_taken(limit + 1)], [true, false]);
}

#[test]
fn a_file_and_its_values() {
    let loads = |text: String| load(text, &[]).is_ok();
    assert_limit(256 << 10, |bytes| loads("#".repeat(bytes)));
    assert_limit(4096, |bytes| loads(format!("window.title = '{}'", "x".repeat(bytes))));
    assert_limit(256, |items| loads(format!("font.fallback = [{}]", "'a',".repeat(items))));
    assert_limit(1000, |entries| loads(format!("menus.M = [{}]", "{},".repeat(entries))));
    assert_limit(1000, |percent| loads(format!("skin.menu.geometry = '{percent}x100'")));
    assert_limit(1000, |percent| loads(format!("background.levels = '{percent}'")));
    assert_limit(1000, |pixels| loads(format!("skin.menu.border = [{pixels}, 0, 0, 0]")));
}

#[test]
fn a_menu_and_its_submenus() {
    let sandbox = Sandbox::new();
    assert_limit(1000, |entries| {
        let text = format!("T\n{}", "a NULL exec b\n".repeat(entries));
        Menu::read(&sandbox.write("1", text)).is_ok()
    });
    assert_limit(8, |depth| {
        for menu in 2..=depth {
            sandbox.write(&menu.to_string(), format!("T\na NULL menu {}", menu - 1));
        }
        sandbox.write("1", "T\na NULL exec b");
        Menu::read(&sandbox.path(&depth.to_string())).is_ok()
    });
}

#[test]
fn the_links_that_saving_follows() {
    assert_limit(40, |links| {
        let sandbox = Sandbox::new();
        let path = |link: usize| sandbox.path(&link.to_string());
        (0..links).for_each(|link| symlink(path(link + 1), path(link)).unwrap());
        save_private(&path(0), b"text", true).is_ok() && path(links).is_file()
    });
}
