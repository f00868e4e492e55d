//! Terminal output for property tests: mostly meaningful, partly broken.

use proptest::prelude::*;

pub fn stream() -> impl Strategy<Value = Vec<u8>> {
    let text = |pattern: &'static str| pattern.prop_map(String::into_bytes);
    let piece = prop_oneof![
        6 => text("[ -~]{1,30}"),
        3 => text("[é漢😀👩🚀❤⌚🇫🇷\u{200d}\u{fe0f}\u{fe0e}\u{301}\u{1f3fd}\u{1112}\u{1161}\u{600}\u{94d}\u{915}│Wf]{1,6}"),
        4 => text("\r\n|[\r\n\t\x08\x0e\x0f\x18]"),
        5 => text("\x1b\\[([0-9]{0,1};){0,2}[0-9]{0,2}[@A-MPSTXZ`abdeghlnrsu]"),
        3 => text("\x1b\\[(([0-9]|[349][0-7]|4:[0-5]|[345]8;5;[0-9]{1,3}|[345]8:2::[0-9]{2}:9:200);?){0,3}m"),
        2 => text("\x1b\\[\\?(2|5|6|7|25|41|45|47|69|1047|1049|2027)[hlsr]|\x1b\\[4[hl]"),
        2 => text("\x1b\\[(42;)?([0-9];){0,7}(\\$[rtvxz{]|'[}~]| [@A]|\\*[xy]|\"q)"),
        2 => text("\x1b([6-9DEHMNVW<c]|#[3-68]|[()*][0B])"),
        1 => text("\x1b\\](2;[a-z\r\n]{0,4}|8;;[a-c]{0,2}|133;A|11;\\?)(\x07|\x1b\\\\)?(\x1b\\[21t)?"),
        1 => text("\x1b(P[$+]q|[_}])[a-z\n]{0,4}(\x1b\\\\|\0)"),
        1 => text("\x1b\\[[0-9;:?$ ]{0,40}[a-z]"),
        2 => text("\x1bP(0;1)?q(\"[12];1;[0-9]{1,2};[0-9]{1,2})?(#[0-3](;[12](;[0-9]{2}){3})?|(![0-9]{1,2})?[?-~]{1,3}|[-$\n]){0,12}\x1b\\\\"),
        2 => text("\x1b_Ga=[TTt],s=1,v=2(,[ip]=[12]|,[crXY]=[1-9]|,z=-?[01]|,[CUqy]=1){0,5}(,m=1;/wAA/w\x1b\\\\\x1b_G;|;/wAA/w)D/A[/I]8=\x1b\\\\"),
        1 => text("\x1b_Ga=(p|d|d,d=[aicpqxyzrINZ])(,[ipxy]=[12]|,[cr]=[1-9]|,z=-?1){0,3}\x1b\\\\"),
        1 => text("\x1b\\[38;5;[12]m(\u{10eeee}[\u{305}\u{30d}]{0,2}){1,3}|\x1b\\[\\?(80|8452)[hl]"),
        1 => text("\x1b}ij@[1-4];[12];x\0|\x1b}ib\0[@@@a\n]{1,6}(\x1b}ie\0)?"),
        1 => prop::collection::vec(any::<u8>(), 1..5),
    ];
    prop::collection::vec(piece, 0..60).prop_map(|pieces| pieces.concat())
}
