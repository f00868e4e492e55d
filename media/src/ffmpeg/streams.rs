//! What ffprobe says about a file.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::{Error, Info, Kind, PictureSize, Result, Size, limits};

/// ffprobe 4.4 has a name only for the whole list of side data, which holds the rotation.
pub const ENTRIES: &str = "stream=codec_type,width,height,sample_aspect_ratio,r_frame_rate,\
    avg_frame_rate,sample_rate:stream_disposition=attached_pic,default:stream_side_data_list:\
    format=duration";

pub const LEAD_ENTRIES: &str = "packet=pts_time:format=start_time";

const DEFAULT_FRAME_RATE: f64 = 30.0;
/// The longest duration that is believed, in seconds.
const MAX_SECONDS: f64 = 1e8;

#[derive(Clone, Copy)]
pub struct Streams {
    pub info: Info,
    /// The index of the video, or of the cover.
    pub picture: Option<u32>,
    pub sound: Option<Track>,
    /// The rate to play at.
    pub frame_rate: f64,
}

#[derive(Clone, Copy)]
pub struct Track {
    pub index: u32,
    /// The start of the file showed enough of it for ffmpeg to copy it.
    pub is_described: bool,
    /// The file also has video. Only in such a file can the sound start later than the file does.
    pub has_video: bool,
}

#[derive(Default)]
struct Stream<'a>(BTreeMap<&'a str, &'a str>);

impl Streams {
    pub fn parse(report: &str) -> Result<Self> {
        let mut streams: BTreeMap<u32, Stream<'_>> = BTreeMap::new();
        let mut seconds = None;
        for (key, value) in report.lines().filter_map(|line| line.split_once('=')) {
            let value = value.trim_matches('"');
            match key.split('.').collect::<Vec<_>>()[..] {
                ["format", "duration"] => seconds = value.parse().ok(),
                ["streams", "stream", index, name]
                | ["streams", "stream", index, "disposition", name]
                | ["streams", "stream", index, .., name @ "rotation"] => {
                    if let Ok(index) = index.parse() {
                        streams.entry(index).or_default().0.insert(name, value);
                    }
                }
                _ => {}
            }
        }
        let best = |kind| {
            let candidates = streams.iter().filter(|(_, stream)| stream.is("codec_type", kind));
            candidates.min_by_key(|(_, stream)| (stream.is_cover(), !stream.is("default", "1")))
        };
        let picture = best("video").filter(|(_, stream)| stream.size().pixel_count() > 0);
        let sound = best("audio");
        let kind = match picture {
            Some((_, stream)) if !stream.is_cover() => Kind::Video,
            _ if sound.is_some() => Kind::Music,
            _ => return Err(Error::damaged("video or music")),
        };
        let size = picture.map(|(_, stream)| stream.size()).unwrap_or_default();
        if kind == Kind::Video {
            limits::check_size(size, limits::SOURCE_PIXELS)?;
        }
        let seconds = seconds.filter(|seconds| (0.001..MAX_SECONDS).contains(seconds));
        Ok(Self {
            info: Info { kind, size, duration: seconds.map(Duration::from_secs_f64) },
            picture: picture.map(|(&index, _)| index),
            sound: sound.map(|(&index, stream)| Track {
                index,
                is_described: stream.number("sample_rate") > 0.0,
                has_video: kind == Kind::Video,
            }),
            frame_rate: picture.map_or(DEFAULT_FRAME_RATE, |(_, stream)| stream.frame_rate()),
        })
    }
}

/// How long after the start of the file a stream's first packet is due, from [`LEAD_ENTRIES`].
pub fn lead(report: &str) -> Option<Duration> {
    let seconds = |key: &str| {
        report
            .lines()
            .find_map(|line| line.strip_prefix(key)?.trim_matches('"').parse::<f64>().ok())
    };
    let lead = seconds("packets.packet.0.pts_time=")? - seconds("format.start_time=")?;
    (0.0..MAX_SECONDS).contains(&lead).then(|| Duration::from_secs_f64(lead))
}

impl Stream<'_> {
    fn is(&self, name: &str, value: &str) -> bool {
        self.0.get(name) == Some(&value)
    }

    fn is_cover(&self) -> bool {
        self.is("attached_pic", "1")
    }

    fn number(&self, name: &str) -> f64 {
        self.0.get(name).and_then(|text| text.parse().ok()).unwrap_or(0.0)
    }

    fn ratio(&self, name: &str) -> Option<f64> {
        let (above, below) = self.0.get(name)?.split_once(['/', ':'])?;
        let ratio = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
        (0.01..1e6).contains(&ratio).then_some(ratio)
    }

    /// The size at which the video is shown, with square pixels and after rotation.
    fn size(&self) -> Size {
        let width = self.number("width") * self.ratio("sample_aspect_ratio").unwrap_or(1.0);
        let width = width.round() as u32;
        let height = self.number("height") as u32;
        let sideways = self.number("rotation").round().rem_euclid(180.0) == 90.0;
        if sideways { Size::new(height, width) } else { Size::new(width, height) }
    }

    fn frame_rate(&self) -> f64 {
        // Where the rate varies, the base rate may be that of the time stamps.
        let base = self.ratio("r_frame_rate").filter(|rate| *rate <= limits::FRAME_RATE);
        let rate = base.or_else(|| self.ratio("avg_frame_rate")).unwrap_or(DEFAULT_FRAME_RATE);
        // Showing every second or third frame keeps motion even.
        rate / (rate / (limits::FRAME_RATE + 0.5)).ceil()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fast_video_shows_every_second_or_third_frame() {
        let shown = |rate| Stream([("avg_frame_rate", rate)].into()).frame_rate();
        assert_eq!(["60/1", "61/1", "144/1"].map(shown), [60.0, 30.5, 48.0]);
    }
}
