//! What the store holds for one picture.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_media::{Decoded, Scale, Size, Source, Ticket};
use rushlight_media::{Download, ErrorKind, Event, Info, Kind, Media, Picture, Playback, Player};
use rushlight_term::{Material, PictureId, Region, WeakPictureId};

use super::{Claim, Key, PictureState, Wanted};

const OVER_BUDGET: &str = "Dropped to stay within pictures.memory";
const NOT_READ: &str = "The picture was still being read";
/// The bookkeeping of one entry, which a flood of tiny pictures must pay for too.
pub(super) const OVERHEAD: usize = 512;
/// Frames that wait this long to be drawn show that the window itself is hidden.
const UNDRAWN: Duration = Duration::from_secs(1);

type Claims = HashMap<Ticket, Claim>;

/// A smaller copy of pixels, or of a part of them.
struct Reduction {
    crop: Option<Region>,
    picture: Rc<Picture>,
    wanted: bool,
}

pub(super) struct Entry {
    id: WeakPictureId,
    material: Material,
    /// The store's clock when it was last shown or inserted.
    used: u64,
    /// How the last frame showed it, with the scale cut down to what the budget allows.
    wanted: Option<Wanted>,
    /// The visible pictures before this one have taken the whole budget.
    crowded_out: bool,
    was_crowded_out: bool,

    info: Option<Info>,
    failure: Option<String>,
    /// The decoded picture or latest frame, and the scale that it was asked for at.
    picture: Option<(Rc<Picture>, Scale)>,
    reductions: Vec<Reduction>,
    /// The budget has had no room for one of those copies.
    lacks_room: bool,
    /// A load, or for a URL the download.
    request: Option<(Ticket, Scale)>,
    /// The temporary file that the material names, and the URL that it came from.
    download: Option<(Download, String)>,
    player: Option<Player>,
    undrawn_since: Option<Instant>,
}

fn bytes_of(size: Size) -> usize {
    size.area().saturating_mul(4)
}

impl Entry {
    pub(super) fn new(id: &PictureId, material: Material) -> Self {
        Self {
            id: id.downgrade(),
            material,
            used: 0,
            wanted: None,
            crowded_out: false,
            was_crowded_out: false,
            info: None,
            failure: None,
            picture: None,
            reductions: Vec::new(),
            lacks_room: false,
            request: None,
            download: None,
            player: None,
            undrawn_since: None,
        }
    }

    /// For the content of a file that has been decoded once already.
    pub(super) fn decoded(id: &PictureId, source: Source, decoded: Decoded) -> Self {
        let scale = Scale::Stretch(decoded.picture.size);
        let picture = Some((Rc::new(decoded.picture), scale));
        Self { info: Some(decoded.info), picture, ..Self::new(id, Material::Source(source)) }
    }

    /// For a file that is being read under `ticket`.
    pub(super) fn pending(id: &PictureId, ticket: Ticket) -> Self {
        Self { request: Some((ticket, Scale::Original)), ..Self::new(id, Material::Pending) }
    }

    pub(super) fn key(&self) -> Key {
        self.id.number()
    }

    pub(super) fn is_in_use(&self) -> bool {
        self.id.is_alive()
    }

    pub(super) fn material(&self) -> &Material {
        &self.material
    }

    pub(super) fn info(&self) -> Option<Info> {
        self.info
    }

    fn natural_size(&self) -> Option<Size> {
        self.info.map(|info| info.size).filter(|size| size.area() > 0)
    }

    pub(super) fn player(&self) -> Option<&Player> {
        self.player.as_ref()
    }

    pub(super) fn last_use(&self) -> u64 {
        self.used
    }

    /// Marks it as the one used last.
    pub(super) fn touch(&mut self, clock: &mut u64) {
        *clock += 1;
        self.used = *clock;
    }

    pub(super) fn state(&self, wanted: Wanted) -> PictureState {
        match (&self.material, self) {
            (Material::Missing(reason), _) | (_, Self { failure: Some(reason), .. }) => {
                PictureState::Failed(reason.clone())
            }
            (_, Self { crowded_out: true, .. }) => PictureState::Failed(OVER_BUDGET.into()),
            (Material::Pixels(whole), _) => {
                let part = wanted.crop.map_or(whole.size, |crop| crop.size);
                let size = drawn_size(wanted.scale, part);
                let mut copies = self.reductions.iter();
                match copies.find(|copy| (copy.crop, copy.picture.size) == (wanted.crop, size)) {
                    Some(copy) => PictureState::Picture {
                        picture: Rc::clone(&copy.picture),
                        crop: None,
                        size,
                    },
                    None if is_slow_to_sample(part, size) && !self.lacks_room => {
                        PictureState::Loading
                    }
                    None => {
                        PictureState::Picture { picture: Rc::clone(whole), crop: wanted.crop, size }
                    }
                }
            }
            (Material::Url(url), Self { request: None, .. }) => PictureState::Url(url.clone()),
            (_, Self { picture: Some((picture, _)), .. }) => {
                let size = drawn_size(wanted.scale, self.natural_size().unwrap_or(picture.size));
                PictureState::Picture { picture: Rc::clone(picture), crop: None, size }
            }
            _ => PictureState::Loading,
        }
    }

    pub(super) fn export(&self) -> Material {
        match (&self.download, &self.material) {
            (Some((_, url)), _) => Material::Url(url.clone()),
            (None, Material::Pending) => Material::Missing(NOT_READ.into()),
            (None, material) => material.clone(),
        }
    }

    pub(super) fn is_visible(&self) -> bool {
        self.wanted.is_some()
    }

    pub(super) fn material_weight(&self) -> usize {
        let weight = self.material.weight();
        if weight == 0 { 0 } else { weight + OVERHEAD }
    }

    pub(super) fn weight(&self) -> usize {
        let decoded = self.picture.iter().map(|(picture, _)| picture);
        let copies = decoded.chain(self.reductions.iter().map(|reduction| &reduction.picture));
        self.material_weight() + copies.map(|picture| bytes_of(picture.size)).sum::<usize>()
    }

    /// Returns the bytes freed.
    pub(super) fn drop_copies(&mut self) -> usize {
        let before = self.weight();
        self.picture = None;
        self.reductions = Vec::new();
        before - self.weight()
    }

    /// Returns the bytes freed. A path weighs nothing and stays.
    pub(super) fn drop_material(&mut self) -> usize {
        let weight = self.material_weight();
        if weight > 0 {
            self.material = Material::Missing(OVER_BUDGET.into());
        }
        weight
    }

    pub(super) fn start_update(&mut self) {
        self.was_crowded_out = std::mem::take(&mut self.crowded_out);
        self.wanted = None;
        self.undrawn_since = None;
        self.reductions.iter_mut().for_each(|reduction| reduction.wanted = false);
    }

    /// Sets memory aside from `room` for the first size that a frame shows it at.
    pub(super) fn admit(&mut self, wanted: Wanted, budget: usize, room: &mut usize) {
        if self.is_visible() {
            return;
        }
        let mut scale = wanted.scale;
        let is_made_to_size = !matches!(
            self.material,
            Material::Pixels(_) | Material::Pending | Material::Url(_) | Material::Missing(_)
        );
        if is_made_to_size && self.failure.is_none() {
            if let Some(frame) = scale.frame().filter(|&frame| bytes_of(frame) > budget / 2) {
                let factor = ((budget / 2) as f64 / bytes_of(frame) as f64).sqrt();
                let side = |length: u32| ((f64::from(length) * factor) as u32).max(1);
                scale = with_frame(scale, Size::new(side(frame.width), side(frame.height)));
            }
            let size = self.natural_size().map(|natural| scale.apply(natural)).or(scale.frame());
            match room.checked_sub(size.map_or(0, bytes_of)) {
                Some(rest) => *room = rest,
                None => self.crowded_out = true,
            }
        }
        self.wanted = Some(Wanted { scale, ..wanted });
    }

    /// Makes a smaller copy of pixels, since shrinking them as they are drawn would look coarse.
    /// Returns whether to draw again: a copy was made, is still to be, or has just been given up.
    pub(super) fn reduce(&mut self, wanted: Wanted, has_time: bool, room: &mut usize) -> bool {
        let Material::Pixels(whole) = &self.material else { return false };
        let part = wanted.crop.map_or(whole.size, |crop| crop.size);
        let size = wanted.scale.apply(part);
        if size == part || size.area() > part.area() {
            return false;
        }
        let same = |old: &&mut Reduction| (old.crop, old.picture.size) == (wanted.crop, size);
        let old = self.reductions.iter_mut().find(same);
        if old.as_ref().is_some_and(|old| old.wanted) {
            return false;
        }
        if bytes_of(size) > *room {
            return !std::mem::replace(&mut self.lacks_room, true);
        }
        *room -= bytes_of(size);
        if let Some(old) = old {
            old.wanted = true;
            return false;
        }
        if has_time {
            let part = wanted.crop.unwrap_or(Region::at_corner(whole.size));
            let picture = Rc::new(samples_for(size, whole, part).scaled(Scale::Stretch(size)));
            self.reductions.push(Reduction { crop: wanted.crop, picture, wanted: true });
        }
        true
    }

    /// Starts the download of a URL, unless it is under way.
    pub(super) fn fetch(&mut self, media: &mut Media, claims: &mut Claims) {
        if let (Material::Url(url), None) = (&self.material, self.request) {
            let ticket = media.fetch(url);
            claims.insert(ticket, Claim::Entry(self.key()));
            self.request = Some((ticket, Scale::Original));
            self.failure = None;
        }
    }

    /// Starts the load or the player that is missing.
    pub(super) fn supply(&mut self, media: &mut Media, claims: &mut Claims) {
        let Material::Source(source) = &self.material else { return };
        let Some(Wanted { scale, play, .. }) = self.wanted else { return };
        if self.crowded_out || self.failure.is_some() {
            return;
        }
        let claim = || Claim::Entry(self.id.number());
        let is_stale = |&(_, made_for): &(_, Scale)| made_for != scale && self.player.is_none();
        // A load that is under way may finish, so that a window being resized keeps some picture.
        if self.picture.as_ref().is_none_or(is_stale) && self.request.is_none() {
            let ticket = media.load(source.clone(), scale);
            claims.insert(ticket, claim());
            self.request = Some((ticket, scale));
        }
        let kind = self.info.map_or(Kind::Still, |info| info.kind);
        let can_play =
            kind != Kind::Still && !matches!(source, Source::Thumbnail(_) | Source::Icon(_));
        if let Some(play) = play.filter(|_| can_play && self.player.is_none()) {
            let looping = play.looping || kind == Kind::Animation;
            let playback = Playback { looping, muted: play.muted, ..Playback::new(scale) };
            let player = media.play(source.clone(), playback);
            claims.insert(player.ticket(), claim());
            self.player = Some(player);
        }
    }

    pub(super) fn is_to_play(&self) -> bool {
        !self.crowded_out && self.wanted.is_some_and(|wanted| wanted.play.is_some())
    }

    /// Stops its load and its player if it is not visible. Returns whether it looks different now.
    pub(super) fn end_update(&mut self, media: &mut Media, claims: &mut Claims) -> bool {
        let wanted = self.wanted.filter(|_| !self.crowded_out);
        if let Some(player) = &self.player {
            player.update(|playback| {
                playback.suspended = !self.is_to_play();
                playback.scale = wanted.map_or(playback.scale, |wanted| wanted.scale);
            });
        }
        // These are asked for only once, so their requests must finish even while hidden.
        let is_read_once = matches!(self.material, Material::Url(_) | Material::Pending);
        if wanted.is_some() {
            self.reductions.retain(|reduction| reduction.wanted);
        } else if self.request.is_some() && !is_read_once {
            self.withdraw(media, claims);
        }
        if self.crowded_out {
            self.picture = None;
        }
        self.is_visible() && self.crowded_out != self.was_crowded_out
    }

    /// Ends its load and its player, and drops all that was made from its material.
    pub(super) fn release(&mut self, media: &mut Media, claims: &mut Claims) {
        self.withdraw(media, claims);
        if let Some(player) = self.player.take() {
            claims.remove(&player.ticket());
        }
        self.drop_copies();
        self.info = None;
    }

    fn withdraw(&mut self, media: &mut Media, claims: &mut Claims) {
        if let Some((ticket, _)) = self.request.take() {
            media.cancel(ticket);
            claims.remove(&ticket);
        }
    }

    /// Returns whether there is something new to draw.
    pub(super) fn receive(&mut self, event: Event, now: Instant) -> bool {
        let request = self.request.take_if(|(ticket, _)| *ticket == event.ticket());
        match (event, request) {
            (Event::Loaded(_, loaded), _) if self.material == Material::Pending => {
                self.material = match loaded {
                    Ok(decoded) => Material::Pixels(Rc::new(decoded.picture)),
                    Err(error) => Material::Missing(error.to_string()),
                };
            }
            (Event::Loaded(_, Ok(decoded)), Some((_, scale))) => {
                self.info = Some(decoded.info);
                if self.picture.is_none() || self.player.is_none() {
                    self.picture = Some((Rc::new(decoded.picture), scale));
                }
            }
            // The next frame, whenever it comes, asks again.
            (Event::Loaded(_, Err(error)), _) if error.kind() == ErrorKind::Busy => return false,
            (Event::Loaded(_, Err(error)) | Event::Fetched(_, Err(error)), _) => {
                self.failure = Some(error.to_string());
            }
            (Event::Fetched(_, Ok(download)), _) => {
                let file = Material::Source(Source::Path(download.path().into()));
                if let Material::Url(url) = std::mem::replace(&mut self.material, file) {
                    self.download = Some((download, url));
                }
            }
            _ => self.take_frame(now),
        }
        self.is_visible()
    }

    fn take_frame(&mut self, now: Instant) {
        let Some(frame) = self.player.as_ref().and_then(Player::take_frame) else { return };
        if self.show_frame(frame, now)
            && let Some(player) = &self.player
        {
            player.update(|playback| playback.suspended = true);
        }
    }

    /// Returns whether frames have gone undrawn for so long that no more should come.
    pub(super) fn show_frame(&mut self, frame: Picture, now: Instant) -> bool {
        self.picture = Some((Rc::new(frame), Scale::Original));
        now >= *self.undrawn_since.get_or_insert(now) + UNDRAWN
    }
}

#[cfg(feature = "edje")]
impl Entry {
    pub(super) fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }

    pub(super) fn set_failure(&mut self, failure: Option<String>) {
        self.failure = failure;
    }

    pub(super) fn has_frame(&self) -> bool {
        self.picture.is_some()
    }

    pub(super) fn visible_scale(&self) -> Option<Scale> {
        Some(self.wanted.filter(|_| !self.crowded_out)?.scale)
    }

    /// For a load that has found a file of Edje's. Returns false if that has no path.
    pub(super) fn become_object(&mut self) -> bool {
        self.request = None;
        let Material::Source(Source::Path(path) | Source::Chosen(path)) = &self.material else {
            return false;
        };
        let Ok(path) = std::path::absolute(path) else { return false };
        self.material = Material::Edje(Rc::new(rushlight_media::edje::Recipe::picture(path)));
        true
    }
}

fn with_frame(scale: Scale, frame: Size) -> Scale {
    match scale {
        Scale::Original | Scale::Shrink(_) => Scale::Shrink(frame),
        Scale::Stretch(_) => Scale::Stretch(frame),
        Scale::Fit(_) => Scale::Fit(frame),
        Scale::Fill(_) => Scale::Fill(frame),
    }
}

fn drawn_size(scale: Scale, natural: Size) -> Size {
    match scale {
        Scale::Stretch(frame) | Scale::Fill(frame) => frame,
        _ => scale.apply(natural),
    }
}

/// When a large picture is drawn very small, nearly every sample misses the processor's caches. A
/// screenful of such pictures takes about 90 ms, so they wait for their smaller copies.
fn is_slow_to_sample(part: Size, drawn: Size) -> bool {
    part.area() > 1 << 22 && part.area() / 64 > drawn.area()
}

/// The part of a picture that is to be shrunk to `size`. Of a large part only some pixels are
/// taken, so that the cost follows the size of the result.
fn samples_for(size: Size, whole: &Picture, part: Region) -> Cow<'_, Picture> {
    /// Filtering this many takes about a millisecond.
    const FEW_PIXELS: usize = 1 << 19;
    const SAMPLES_ACROSS: u32 = 4;
    let mut taken = part.size;
    if taken.area() > FEW_PIXELS {
        taken.width = taken.width.min(size.width.saturating_mul(SAMPLES_ACROSS));
        taken.height = taken.height.min(size.height.saturating_mul(SAMPLES_ACROSS));
    }
    if taken == whole.size {
        return Cow::Borrowed(whole);
    }
    let places = |start: u32, length: u32, count: u32| {
        let place = move |index| (2 * index + 1) * u64::from(length) / (2 * u64::from(count));
        (0..u64::from(count)).map(move |index| start as usize + place(index) as usize)
    };
    let columns: Vec<usize> = places(part.x, part.size.width, taken.width).collect();
    let mut pixels = Vec::with_capacity(taken.area());
    for y in places(part.y, part.size.height, taken.height) {
        let row = &whole.pixels[y * whole.size.width as usize..];
        pixels.extend(columns.iter().map(|&x| row[x]));
    }
    Cow::Owned(Picture { size: taken, pixels })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_a_large_part_reads_sixteen_pixels_for_each_of_the_result() {
        let whole = Picture { size: Size::new(2000, 2000), pixels: (0..4_000_000).collect() };
        let part = Region { x: 1000, y: 0, size: Size::new(1000, 2000) };
        let samples = samples_for(Size::new(10, 5), &whole, part);
        assert_eq!((samples.size, samples.pixels[0]), (Size::new(40, 20), 50 * 2000 + 1012));
    }

    #[test]
    fn a_file_is_decoded_smaller_past_half_the_budget() {
        let admitted = |side| {
            let mut entry =
                Entry::new(&PictureId::new(), Material::Source(Source::Path("a".into())));
            let mut room = 2 * 100 * 100 * 4;
            let wanted = Wanted::new(Scale::Fit(Size::new(side, side)), None);
            entry.admit(wanted, room, &mut room);
            entry.wanted.and_then(|wanted| wanted.scale.frame()).unwrap().width
        };
        assert_eq!([100, 200].map(admitted), [100, 100]);
        assert!((99..=100).contains(&admitted(101)));
    }
}
