//! An Edje object, a real pointer and a real program.

use crate::rig::{Desktop, LEFT_BUTTON, Mouse, Session, rushlight};
use crate::samples::{GREEN, RED, YELLOW};
use crate::widget::{ON, compile_widget, object};

#[test]
fn a_click_reaches_the_program_which_answers_with_text() {
    let desktop = Desktop::new("");
    let mut mouse = Mouse::new(&desktop);
    desktop.write("object", object(compile_widget(&desktop.path("")), "widget\nchid\nw"));
    let mut terminal = rushlight(&desktop);
    terminal.args(["--set", ON]);
    let script = r#"
        stty raw -echo; printf '\e}qj+w\0'; cat object
        until [[ $reply == *pressed* ]]; do IFS= read -r -d '' reply; done
        printf %s "$reply" > input
        printf '\e}iCw\ntext\nlabel\nThanks\0'; exec cat > /dev/null"#;
    let session = Session::start(desktop, terminal, script);
    mouse.move_to(session.middle_of(RED));
    assert_eq!(session.wait_for_screen("a screen", |_| true).count(YELLOW), 0);
    mouse.click(LEFT_BUTTON);
    session.wait_for_input("\x1b}signal;w\npressed\nme");
    session.find(GREEN);
    session.find(YELLOW);
}
