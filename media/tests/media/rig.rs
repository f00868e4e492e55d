//! A service with a home of its own, and things to feed it.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use image::{DynamicImage, ImageFormat, Rgb, RgbImage};
use nix::poll::{PollFd, PollFlags, poll};
use rushlight_media::{
    Decoded, Error, Event, Media, Options, Picture, Player, Scale, Size, Source, State, Status,
};
use tempfile::TempDir;

pub const RED: u32 = 0xffff_0000;
pub const GREEN: u32 = 0xff00_ff00;
pub const BLUE: u32 = 0xff00_00ff;
pub const WHITE: u32 = 0xffff_ffff;
pub const QUARTERS: [u32; 4] = [RED, GREEN, BLUE, WHITE];

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Rig {
    pub media: Media,
    home: TempDir,
}

impl Rig {
    pub fn new() -> Self {
        Self::with(|_, _| {})
    }

    /// Sound, themes and caches all lead into the home, so nothing of the machine's is touched.
    pub fn with(adjust: impl FnOnce(&mut Options, &Path)) -> Self {
        let home = TempDir::new().unwrap();
        let at = |name: &str| home.path().join(name).into_os_string();
        let environment = [
            ("HOME", home.path().into()),
            ("XDG_CACHE_HOME", at("cache")),
            ("XDG_CONFIG_HOME", at("config")),
            ("XDG_DATA_HOME", at("data")),
            ("XDG_DATA_DIRS", at("system")),
            ("XDG_RUNTIME_DIR", at("run")),
            ("ALSA_CONFIG_PATH", at("alsa.conf")),
            ("PULSE_SERVER", format!("unix:{}", at("pulse").display()).into()),
            ("no_proxy", "*".into()),
        ];
        let mut options = Options {
            worker: env!("CARGO_BIN_EXE_rushlight-media-worker").into(),
            environment: environment.map(|(name, value)| (name.into(), value)).into(),
            ..Options::default()
        };
        adjust(&mut options, home.path());
        Self { media: Media::new(options), home }
    }

    /// Finds no program but those that the test writes.
    pub fn without_programs(decode_time: Duration) -> Self {
        Self::with(|options, home| {
            options.environment.push(("PATH".into(), home.join("bin").into()));
            options.decode_time = decode_time;
        })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    /// Puts a program with this body of C on the `PATH`. The sandbox runs no script.
    pub fn program(&self, name: &str, body: &str) {
        let headers = "errno fcntl signal stdio stdlib sys/resource sys/socket unistd".split(' ');
        let includes: String = headers.map(|name| format!("#include <{name}.h>\n")).collect();
        let source = self.write("source.c", format!("{includes}int main() {{ {body} }}"));
        std::fs::create_dir_all(self.path("bin")).unwrap();
        let mut compiler = Command::new("cc");
        compiler.arg("-w").arg(source).arg("-o").arg(self.path("bin").join(name));
        assert!(compiler.status().unwrap().success());
    }

    /// Has a stand-in for ffprobe work out a number, which it reports as the length of some music.
    pub fn ask_ffprobe(&mut self, expression: &str) -> u64 {
        let report = r#""streams.stream.0.codec_type=audio\nformat.duration=%ld\n""#;
        self.program("ffprobe", &format!("printf({report}, 1 + (long)({expression}));"));
        let music = self.load(Source::Path(self.write("music", "OggS")), Scale::Original);
        music.unwrap().info.duration.unwrap().as_secs() - 1
    }

    /// The folders in /proc of the running programs of that name that this service has started.
    pub fn processes(&self, name: &str) -> Vec<PathBuf> {
        let program = self.path("bin").join(name);
        let processes = std::fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
        processes.filter(|it| it.join("exe").read_link().is_ok_and(|exe| exe == program)).collect()
    }

    /// Makes a file with ffmpeg, which runs in the home. The arguments hold no spaces.
    pub fn encode(&self, arguments: &str, name: &str) -> PathBuf {
        let output = Command::new("ffmpeg")
            .current_dir(self.home.path())
            .args(["-nostdin", "-v", "error"])
            .args(arguments.split_whitespace())
            .arg(name)
            .output()
            .expect("the package ffmpeg is installed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        self.path(name)
    }

    /// Waits as an event loop does, so a lost wake-up fails the test.
    pub fn events(&mut self) -> Vec<Event> {
        let wake = PollFd::new(self.media.wake_fd().unwrap(), PollFlags::POLLIN);
        assert_eq!(poll(&mut [wake], PATIENCE.as_millis() as u16), Ok(1), "nothing happened");
        self.media.events()
    }

    pub fn has_events(&self) -> bool {
        poll(&mut [PollFd::new(self.media.wake_fd().unwrap(), PollFlags::POLLIN)], 0u8) == Ok(1)
    }

    pub fn event(&mut self) -> Event {
        loop {
            let mut events = self.events();
            if let Some(event) = events.pop() {
                assert!(events.is_empty(), "also {events:?}");
                return event;
            }
        }
    }

    pub fn load(&mut self, source: Source, scale: Scale) -> Result<Decoded, Error> {
        let asked = self.media.load(source, scale);
        match self.event() {
            Event::Loaded(ticket, result) if ticket == asked => result,
            other => panic!("{other:?}"),
        }
    }

    pub fn next_frame(&mut self, player: &Player) -> Picture {
        loop {
            if let Some(frame) = player.take_frame() {
                return frame;
            }
            let state = player.status().state;
            assert!(!matches!(state, State::Failed(_)), "{state:?}");
            self.events();
        }
    }

    /// Gives the frames that came until the status was right.
    pub fn play_until(&mut self, player: &Player, done: impl Fn(&Status) -> bool) -> Vec<Picture> {
        let (mut frames, started) = (Vec::new(), Instant::now());
        loop {
            let status = player.status();
            frames.extend(player.take_frame());
            if done(&status) {
                return frames;
            }
            assert!(!is_over(&status) && started.elapsed() < PATIENCE, "{status:?}");
            self.events();
        }
    }

    /// The names of the processes that this service has.
    pub fn children(&self) -> Vec<String> {
        let marker = format!("HOME={}\0", self.home.path().display());
        let parent = format!("PPid:\t{}\n", std::process::id());
        let name = |process: PathBuf| {
            let read = |file| std::fs::read_to_string(process.join(file)).unwrap_or_default();
            (read("status").contains(&parent) && read("environ").contains(&marker))
                .then(|| read("comm").trim().to_owned())
        };
        std::fs::read_dir("/proc")
            .unwrap()
            .flatten()
            .filter_map(|entry| name(entry.path()))
            .collect()
    }
}

pub fn is_over(status: &Status) -> bool {
    matches!(status.state, State::Ended | State::Failed(_))
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < PATIENCE, "never: {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn bytes(content: impl Into<Vec<u8>>) -> Source {
    Source::Bytes(Arc::new(content.into()))
}

pub fn square(side: u32) -> Size {
    Size::new(side, side)
}

/// Red and green above, blue and white below.
pub fn quartered(width: u32, height: u32) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| {
        let [_, red, green, blue] =
            QUARTERS[(y * 2 / height * 2 + x * 2 / width) as usize].to_be_bytes();
        Rgb([red, green, blue])
    })
}

pub fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

pub fn png(width: u32, height: u32) -> Vec<u8> {
    encoded(quartered(width, height), ImageFormat::Png)
}

/// The colour at a place from 0 to 1, with what lossy formats add rounded away.
pub fn colour_at(picture: &Picture, x: f32, y: f32) -> u32 {
    let Size { width, height } = picture.size;
    let index = (y * height as f32) as u32 * width + (x * width as f32) as u32;
    u32::from_be_bytes(picture.pixels[index as usize].to_be_bytes().map(|part| match part {
        ..24 => 0,
        232.. => 255,
        other => other,
    }))
}

pub fn centre(picture: &Picture) -> u32 {
    colour_at(picture, 0.5, 0.5)
}

pub fn quarters(picture: &Picture) -> [u32; 4] {
    [(0.2, 0.2), (0.8, 0.2), (0.2, 0.8), (0.8, 0.8)].map(|(x, y)| colour_at(picture, x, y))
}
