//! A terminal to print to and ask questions of.

use rushlight_config::{Scheme, Settings};
use rushlight_term::{Dimensions, Event, Material, Options, PictureId, Placement, Position};
use rushlight_term::{Row, Selection, Style, Terminal};

pub struct Rig {
    pub terminal: Terminal,
    pub events: Vec<Event>,
}

/// A reset screen of 80 by 24 after `output`.
pub fn after(output: &str) -> Rig {
    small(80, 24, output)
}

pub fn small(columns: usize, rows: usize, output: &str) -> Rig {
    let mut rig = Rig::new(columns, rows, &[]);
    rig.print(output);
    rig
}

/// `overrides` are as for `--set`.
pub fn options(overrides: &[&str]) -> Options {
    let mut settings = Settings::default();
    for (key, value) in overrides.iter().map(|setting| setting.split_once('=').unwrap()) {
        settings.set(key, value).unwrap();
    }
    settings.terminal_options(&Scheme::default())
}

impl Rig {
    pub fn new(columns: usize, rows: usize, overrides: &[&str]) -> Self {
        let terminal = Terminal::new(Dimensions::of_grid(columns, rows), &options(overrides));
        Self { terminal, events: Vec::new() }
    }

    pub fn print(&mut self, output: impl AsRef<[u8]>) -> &mut Self {
        let mut rest = output.as_ref();
        while !rest.is_empty() {
            rest = &rest[self.terminal.feed(rest)..];
            self.events.extend(self.terminal.take_events());
        }
        self
    }

    pub fn resize(&mut self, columns: usize, rows: usize) -> &mut Self {
        self.terminal.resize(Dimensions::of_grid(columns, rows));
        self.terminal.check_invariants();
        self
    }

    /// The replies to `output` and to anything before it.
    pub fn ask(&mut self, output: &str) -> String {
        String::from_utf8(self.print(output).terminal.take_replies()).unwrap()
    }

    /// The cursor as `row;column`, from the terminal's own report.
    pub fn at(&mut self) -> String {
        self.ask("\x1b[6n").trim_start_matches("\x1b[").trim_end_matches('R').to_owned()
    }

    /// The rows with `|` between them, without blank ones at the end.
    pub fn screen(&self) -> String {
        self.terminal.check_invariants();
        self.terminal.screen_text().trim_end_matches('\n').replace('\n', "|")
    }

    /// History and screen, with wrapped lines whole and `|` between lines.
    pub fn all_text(&self) -> String {
        let lines = self.terminal.lines();
        let all = Selection {
            start: Position::new(lines.start, 0),
            end: Position::new(lines.end, 0),
            block: false,
        };
        self.terminal.text(all).trim_end_matches('\n').replace('\n', "|")
    }

    /// Counts from the top of the screen; negative rows are in history.
    pub fn row(&self, row: i64) -> Row {
        let line = self.terminal.screen_top().saturating_add_signed(row);
        self.terminal.row(line, &mut Row::default()).clone()
    }

    /// As [`screen`](Self::screen), with each cell of a picture as the digit of its column within
    /// that picture. The topmost counts.
    pub fn picture_map(&self) -> String {
        self.terminal.check_invariants();
        let rows = (0..self.terminal.size().rows).map(|index| {
            let row = self.row(index as i64);
            let mut cells: Vec<char> =
                row.contents().iter().map(|it| it.character().unwrap_or(' ')).collect();
            for (slice, _) in self.terminal.pictures_on(&row) {
                for (column, x) in slice.columns().zip(slice.offset().0..) {
                    cells[column] = char::from_digit(x % 10, 10).unwrap();
                }
            }
            String::from_iter(cells).trim_end().to_owned()
        });
        rows.collect::<Vec<_>>().join("|").trim_end_matches('|').to_owned()
    }

    /// Those on a row, from the lowest up.
    pub fn placements(&self, row: i64) -> Vec<Placement> {
        let pictures = self.terminal.pictures_on(&self.row(row));
        pictures.into_iter().map(|(_, placement)| placement.clone()).collect()
    }

    /// What the terminal has handed over under this id.
    pub fn material(&self, picture: &PictureId) -> Option<&Material> {
        self.events.iter().find_map(|event| match event {
            Event::Picture { id, material } if id == picture => Some(material),
            _ => None,
        })
    }

    /// That of the lowest picture on the first row.
    pub fn first_material(&self) -> Material {
        self.material(&self.placements(0)[0].picture).unwrap().clone()
    }

    pub fn style(&self, row: i64, column: usize) -> Style {
        self.row(row).styles()[column]
    }

    pub fn link(&self, row: i64, column: usize) -> Option<String> {
        self.terminal.link(self.row(row).extra(column)).map(|link| link.uri.to_string())
    }

    /// The corners are a row of the screen and a column.
    pub fn select(&mut self, start: (u64, usize), end: (u64, usize)) -> &mut Self {
        let position = |(row, column)| Position::new(self.terminal.screen_top() + row, column);
        self.terminal.select(Some(Selection {
            start: position(start),
            end: position(end),
            block: false,
        }));
        self
    }

    pub fn selected(&self) -> Option<String> {
        Some(self.terminal.text(self.terminal.selection()?))
    }
}

/// Each case is the output, and the screen of that size as [`Rig::screen`] gives it.
#[track_caller]
pub fn assert_screens(columns: usize, rows: usize, setup: &str, cases: &[(&str, &str)]) {
    for (output, expected) in cases {
        assert_eq!(
            small(columns, rows, setup).print(output).screen(),
            *expected,
            "after {output:?}"
        );
    }
}

/// Each case is the output, and where it leaves the cursor on a screen of 80 by 24.
#[track_caller]
pub fn assert_cursors(setup: &str, cases: &[(&str, &str)]) {
    for (output, expected) in cases {
        assert_eq!(after(setup).print(output).at(), *expected, "after {output:?}");
    }
}
