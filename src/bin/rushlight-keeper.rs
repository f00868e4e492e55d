//! Keeps one session's programs running. Rushlight starts it, with the session's socket as its
//! standard input.

use std::os::fd::AsFd;
use std::process::ExitCode;

fn main() -> ExitCode {
    let serve = || {
        let listener =
            std::os::unix::net::UnixListener::from(std::io::stdin().as_fd().try_clone_to_owned()?);
        listener.local_addr()?;
        // The socket must close when the session ends, and no child may inherit it.
        nix::unistd::dup2_stdin(std::fs::File::open("/dev/null")?)?;
        rushlight_keeper::serve(listener)
    };
    if let Err(cause) = serve() {
        eprintln!("rushlight-keeper: {cause}. Rushlight starts this program by itself.");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
