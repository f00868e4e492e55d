use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::MetadataExt;
use std::time::Duration;

use rushlight_media::{Download, Error, ErrorKind, Event, Scale, Source};

use crate::rig::*;

/// Answers one connection after another with these, on loopback, and gives its URL.
fn serve(responses: Vec<Vec<u8>>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = url_of(&listener);
    std::thread::spawn(move || {
        for response in responses {
            let _ = accept(&listener).write_all(&response);
        }
    });
    url
}

fn url_of(listener: &TcpListener) -> String {
    format!("http://{}/a picture[1]", listener.local_addr().unwrap())
}

fn accept(listener: &TcpListener) -> TcpStream {
    listener.set_nonblocking(true).unwrap();
    let mut accepted = None;
    wait_until("a client connects", || {
        accepted = listener.accept().ok();
        accepted.is_some()
    });
    let (stream, _) = accepted.unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
    stream
}

fn response(head: &str, body: &[u8]) -> Vec<u8> {
    [format!("HTTP/1.1 {head}\r\nConnection: close\r\n\r\n").as_bytes(), body].concat()
}

fn fetch(rig: &mut Rig, url: &str) -> Result<Download, Error> {
    let asked = rig.media.fetch(url);
    match rig.event() {
        Event::Fetched(ticket, result) if ticket == asked => result,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_download_is_private_and_lasts_as_long_as_it_is_kept() {
    let mut rig = Rig::new();
    let url =
        serve(vec![response("302 Found\r\nLocation: /b", b""), response("200 OK", &png(8, 8))]);
    let download = fetch(&mut rig, &url).unwrap();
    let path = download.path().to_owned();
    assert_eq!(path.metadata().unwrap().mode() & 0o777, 0o600);
    let decoded = rig.load(Source::Path(path.clone()), Scale::Original).unwrap();
    assert_eq!(quarters(&decoded.picture), QUARTERS);
    drop(download);
    assert!(!path.exists());
}

#[test]
fn only_the_web_is_fetched_even_after_a_redirect() {
    let mut rig = Rig::new();
    let local = format!("file://{}", rig.write("private", "text").display());
    let other = TcpListener::bind("127.0.0.1:0").unwrap();
    let ftp = format!("ftp://{}/a", other.local_addr().unwrap());
    let redirect = |to: &str| serve(vec![response(&format!("302 Found\r\nLocation: {to}"), b"")]);
    for url in [redirect(&local), redirect(&ftp), local, ftp, "--version".into()] {
        assert_eq!(fetch(&mut rig, &url).unwrap_err().kind(), ErrorKind::Refused, "{url}");
    }
    other.set_nonblocking(true).unwrap();
    assert!(other.accept().is_err());
}

#[test]
fn failures_name_their_cause() {
    let mut rig = Rig::with(|options, _| options.download_bytes = 1000);
    for (answer, message) in [
        (response("404 Not Found", b"no"), "The server answered with error 404"),
        (response("200 OK\r\nContent-Length: 100", b"short"), "The download broke off"),
        (response("200 OK\r\nContent-Length: 1001", b""), "Too large: over 1000 bytes"),
        (response("200 OK", &[0; 1001]), "Too large: over 1000 bytes"),
    ] {
        assert_eq!(fetch(&mut rig, &serve(vec![answer])).unwrap_err().to_string(), message);
    }

    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut rig = Rig::with(|options, _| options.download_time = Duration::from_millis(200));
    let error = fetch(&mut rig, &url_of(&silent)).unwrap_err();
    assert_eq!(error.to_string(), "The download took too long");

    let mut rig = Rig::with(|options, _| options.download_stall = Duration::from_secs(1));
    let error = fetch(&mut rig, &url_of(&silent)).unwrap_err();
    assert_eq!(error.to_string(), "The server does not answer");

    let error = fetch(&mut Rig::without_programs(Duration::MAX), &url_of(&silent)).unwrap_err();
    assert_eq!(error.to_string(), "Install curl to fetch URLs");
}

#[test]
fn cancelling_hangs_up() {
    let mut rig = Rig::new();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let ticket = rig.media.fetch(&url_of(&listener));
    let mut stream = accept(&listener);
    rig.media.cancel(ticket);
    assert_eq!(stream.read(&mut [0]).unwrap(), 0);
    assert!(!rig.media.is_busy() && rig.media.events().is_empty());
}

#[test]
fn a_download_may_reach_each_limit_and_not_pass_it() {
    let mut rig = Rig::with(|options, _| options.download_bytes = 1000);
    let whole = || response("200 OK", &[0; 1000]);
    let mut outcome = |url: String| fetch(&mut rig, &url).map(drop).map_err(|it| it.to_string());
    let redirects = |times| vec![response("302 Found\r\nLocation: /b", b""); times];
    assert_eq!(outcome(serve([redirects(10), vec![whole()]].concat())), Ok(()));
    assert_eq!(outcome(serve(redirects(11))), Err("Too many redirects".into()));
    let longest = format!("{:x<8192}", serve(vec![whole()]));
    assert_eq!(outcome(format!("{longest}x")), Err("Not a valid URL".into()));
    assert_eq!(outcome(longest), Ok(()));
}
