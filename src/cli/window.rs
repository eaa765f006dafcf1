//! The console window that Windows makes for a double click, and closes when the program ends.

use std::io::{self, IsTerminal, Write};

/// Whether the window is this program's own. Nothing has been written to such a one, not even a shell's prompt.
/// It must be asked before anything is printed.
pub fn is_our_own() -> bool {
    #[cfg(windows)]
    let is_blank =
        winapi_util::console::screen_buffer_info(io::stderr()).is_ok_and(|screen| screen.cursor_position() == (0, 0));
    #[cfg(not(windows))]
    let is_blank = false;
    is_blank && io::stdin().is_terminal()
}

pub fn wait_until_read() {
    // With the window gone there is nobody to wait for.
    write!(io::stderr(), "\nPress Enter to close this window.")
        .and_then(|()| io::stdin().read_line(&mut String::new()))
        .ok();
}
