//! Output that tries to wedge the terminal or fill its memory.

use std::fmt::Write;

use crate::run::Home;

/// Runs `script` and then `reset`, and returns how far the terminal's peak memory rose, in MiB.
fn growth_after(home: &Home, script: &str) -> u64 {
    let script = format!(
        r#"peak() {{ awk '/VmHWM/ {{ print int($2 / 1024) }}' /proc/$PPID/status; }}
        stty -echo -icanon; before=$(peak); {script}
        printf '\ec'; until [[ $REPLY == *'7;77R'* ]]; do
            printf '\e[7;77H\e[6n'; REPLY=$(dd bs=4096 count=1 status=none)
        done
        printf '\e[5n'; read -r -d n; reset; echo é $(( $(peak) - before ))"#
    );
    let screen = home.screen(&[], &script);
    screen.strip_prefix("é ").unwrap_or_else(|| panic!("{screen}")).parse().unwrap()
}

#[test]
fn reset_works_after_a_hundred_megabytes_of_noise() {
    let (home, mut state) = (Home::new(), 2026_u64);
    let xorshift = std::iter::repeat_with(|| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        state.to_le_bytes()
    });
    home.write("noise", xorshift.take(100_000_000 / 8).collect::<Vec<_>>().as_flattened());
    assert!(growth_after(&home, "stty -opost; cat noise") < 16);
}

#[test]
fn endless_strings_stay_within_their_limits() {
    for (start, megabytes) in
        [(r"\e]52;c;", 40), (r"\eP$q", 2), (r"\e_G", 40), (r"\ePq", 2), (r"\e}", 2), (r"\e[", 2)]
    {
        let script = format!(r"printf '{start}'; head -c 60000000 /dev/zero | tr '\0' 1");
        assert!(growth_after(&Home::new(), &script) < megabytes, "{start}");
    }
}

#[test]
fn questions_that_are_never_read_neither_block_nor_pile_up() {
    assert!(growth_after(&Home::new(), r"yes $'\e[c' | tr -d '\n' | head -c 9000000") < 8);
}

#[test]
fn endless_distinct_clusters_links_and_titles_stay_within_their_limits() {
    let (home, mut output) = (Home::new(), String::new());
    for count in 0..300_000_u32 {
        let marks: String = (0..4)
            .map(|digit| char::from_u32(0x300 + (count >> (5 * digit)) % 32).unwrap())
            .collect();
        let long = format!("{count:0100}");
        write!(output, "\x1b]8;;u:{long}\x07\x1b]2;{long}\x07\x1b[22tx{marks}\ry{marks}").unwrap();
    }
    home.write("output", output);
    assert!(growth_after(&home, "cat output") < 16);
}

#[test]
fn ten_thousand_pictures_stay_within_the_picture_memory() {
    let home = Home::new();
    home.write(".config/rushlight/config.toml", "[pictures]\nmemory = 16");
    let sixel = "\x1bPq!300~-!300~-!300~\x1b\\\n".to_owned();
    let pixels = "A".repeat(4096);
    let kitty = |id| format!("\x1b_Ga=T,q=2,i={id},f=24,s=32,v=32;{pixels}\x1b\\\n");
    let block = |id| format!("\x1b}}is#80;1;/{id}\0\x1b}}ib\0{}\x1b}}ie\0\n", "#".repeat(80));
    for output in
        [sixel.repeat(10_000), (1..=10_000).map(kitty).collect(), (0..10_000).map(block).collect()]
    {
        home.write("output", &output);
        let growth = growth_after(&home, "cat output");
        assert!(growth < 16 + 16, "{growth} MiB for {:?}", &output[..20]);
    }
}

#[test]
fn a_huge_picture_is_passed_over_and_the_next_question_answered() {
    assert!(
        growth_after(&Home::new(), r"printf '\ePq#1;2;0;100;0#1!2000000000~!2000000000~\e\\'") < 2
    );
}

#[test]
fn output_that_takes_many_turns_arrives_whole_and_in_order() {
    // Each number is followed by a fill of half a million cells, and one read holds hundreds.
    let home = Home::new();
    home.write("costly", (1..=500).map(|n| format!("{n} \x1b[65;2$x")).collect::<String>());
    let screen = home.screen(&["-g", "2000x250", "--font", "monospace/4"], "cat costly");
    let numbers: Vec<_> = (1..=500).map(|number| number.to_string()).collect();
    assert_eq!(screen.lines().next().unwrap(), numbers.join(" "));
}
