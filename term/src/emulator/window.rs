//! XTWINOPS: reports on the window, and requests to change it.

use super::Emulator;
use crate::parser::Params;
use crate::{Dimensions, Event, WindowRequest};

impl Emulator {
    pub(super) fn window_operation(&mut self, params: &Params) {
        let Dimensions { columns, rows, cell, window, display } = self.screen.size();
        let display_grid = (display.0 / cell.0, display.1 / cell.1);
        // An omitted length stays as it is, and 0 means the display's.
        let length = |index, current: u32, most: u32| match params.explicit(index) {
            None => current,
            Some(0) => most,
            Some(length) => u32::from(length),
        };
        let pixels = |width, height| WindowRequest::ResizePixels { width, height };
        match (params.get(0), params.get(1)) {
            (1, _) => self.minimized = false,
            (2, _) => {
                self.minimized = self.options.permissions.control_window;
                self.request_window(WindowRequest::Minimize);
            }
            (4, _) => self.request_window(pixels(
                length(2, window.0, display.0),
                length(1, window.1, display.1),
            )),
            (8, _) => self.request_grid(
                length(2, columns as u32, display_grid.0) as usize,
                length(1, rows as u32, display_grid.1) as usize,
            ),
            (9, state @ (0 | 1)) => self.request_window(WindowRequest::Maximize(state == 1)),
            (9, 2) => self.request_window(pixels(window.0, display.1)),
            (9, 3) => self.request_window(pixels(display.0, window.1)),
            (10, 2) => self.request_window(WindowRequest::Fullscreen(window != display)),
            (10, state @ (0 | 1)) => self.request_window(WindowRequest::Fullscreen(state == 1)),
            (11, _) => {
                let state = 1 + u8::from(self.minimized);
                self.outbox.reply(format_args!("\x1b[{state}t"));
            }
            // No backend has a position to tell.
            (13, _) => self.report_pair(3, (0, 0)),
            (14, 2) => self.report_pair(4, window),
            (14, _) => self.report_pair(4, self.screen.size().text_area()),
            (15, _) => self.report_pair(5, display),
            (16, _) => self.report_pair(6, cell),
            (18, _) => self.report_pair(8, (columns as u32, rows as u32)),
            (19, _) => self.report_pair(9, display_grid),
            (operation @ (20 | 21), _) if self.options.permissions.read_title => {
                self.titles.report(operation == 20, &mut self.outbox)
            }
            (22, selector) => self.titles.push(selector),
            (23, selector) => {
                self.titles.pop(selector);
                self.outbox.notify(Event::TitleChanged);
            }
            (rows @ 24.., _) => self.request_grid(columns, rows.into()),
            _ => {}
        }
    }

    fn report_pair(&mut self, code: u8, (width, height): (u32, u32)) {
        self.outbox.reply(format_args!("\x1b[{code};{height};{width}t"));
    }

    /// Mode 2048.
    pub(super) fn report_size_in_band(&mut self) {
        let Dimensions { columns, rows, .. } = self.screen.size();
        let (width, height) = self.screen.size().text_area();
        self.outbox.reply(format_args!("\x1b[48;{rows};{columns};{height};{width}t"));
    }

    pub(super) fn request_grid(&mut self, columns: usize, rows: usize) {
        let Dimensions { columns, rows, .. } =
            Dimensions { columns, rows, ..self.screen.size() }.clamped();
        self.request_window(WindowRequest::ResizeGrid { columns, rows });
    }

    pub(super) fn request_window(&mut self, request: WindowRequest) {
        if self.options.permissions.control_window {
            self.outbox.request(Event::Window(request));
        }
    }
}
