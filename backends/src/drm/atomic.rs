//! Mode setting and flips by atomic commits.

use std::collections::HashMap;
use std::io;

use ::drm::control::atomic::AtomicModeReq;
use ::drm::control::{
    AtomicCommitFlags, Device as _, PlaneType, RawResourceHandle, ResourceHandle, ResourceHandles,
    crtc, framebuffer, property,
};
use ::drm::{ClientCapability, Device as _, DriverCapability};

use super::card::Card;
use super::route::Route;
use crate::Rect;

const ROTATE_0: u64 = 1;
/// Set on every object that has them, to undo whatever the last master did.
const NEUTRAL: [(&str, u64); 12] = [
    ("ACTIVE", 0),
    ("MODE_ID", 0),
    ("CRTC_ID", 0),
    ("FB_ID", 0),
    ("GAMMA_LUT", 0),
    ("DEGAMMA_LUT", 0),
    ("CTM", 0),
    ("HDR_OUTPUT_METADATA", 0),
    ("Colorspace", 0),
    ("VRR_ENABLED", 0),
    ("alpha", 0xffff),
    // A link that the kernel has marked as bad stays dark until a commit calls it good.
    ("link-status", 0),
];

/// A connector, CRTC or plane, with its properties and the values that they had.
pub(super) struct Object {
    id: RawResourceHandle,
    properties: HashMap<String, (property::Handle, u64)>,
}

/// Data lent to the kernel for one commit.
struct Blob<'a> {
    card: &'a Card,
    id: u64,
}

/// Lights these routes and nothing else, in one commit. Returns the plane that each is shown on.
pub(super) fn set_modes(
    card: &Card,
    wanted: &[(Route, framebuffer::Handle)],
) -> io::Result<Vec<Object>> {
    // Older kernels do not say which CRTC has flipped, and the drm crate panics at such an event.
    if card.get_driver_capability(DriverCapability::CRTCInVBlankEvent)? == 0 {
        return Err(io::ErrorKind::Unsupported.into());
    }
    card.set_client_capability(ClientCapability::Atomic, true)?;
    let mut request = AtomicModeReq::new();
    let resources = card.resource_handles()?;
    let connectors = resources.connectors().iter().map(|&handle| Object::read(card, handle));
    let crtcs = resources.crtcs().iter().map(|&handle| Object::read(card, handle));
    for object in connectors.chain(crtcs) {
        object?.set(&mut request, &NEUTRAL);
    }
    let mut primaries = Vec::new();
    for handle in card.plane_handles()? {
        let plane = Object::read(card, handle)?;
        plane.set(&mut request, &NEUTRAL);
        if plane.get("type") == Some(PlaneType::Primary as u64) {
            primaries.push((card.get_plane(handle)?, plane));
        }
    }

    let mut modes = Vec::new();
    let mut planes = Vec::new();
    for (route, buffer) in wanted {
        let fitting = primaries.iter().enumerate().filter(|(_, (info, _))| {
            resources.filter_crtcs(info.possible_crtcs()).contains(&route.crtc)
        });
        let best = fitting.min_by_key(|(_, (info, _))| info.crtc() != Some(route.crtc));
        let (_, plane) = primaries.remove(best.ok_or(io::ErrorKind::Unsupported)?.0);
        let mode = Blob::new(card, &route.mode)?;
        let crtc = u32::from(route.crtc).into();
        Object::read(card, route.connector)?.set(&mut request, &[("CRTC_ID", crtc)]);
        Object::read(card, route.crtc)?.set(&mut request, &[("ACTIVE", 1), ("MODE_ID", mode.id)]);
        plane.set(&mut request, &filling(route, *buffer));
        modes.push(mode);
        planes.push(plane);
    }
    card.atomic_commit(AtomicCommitFlags::ALLOW_MODESET, request).map(|()| planes)
}

/// The formats of a primary plane that can feed `crtc`, in the driver's order.
pub(super) fn plane_formats(
    card: &Card,
    resources: &ResourceHandles,
    crtc: crtc::Handle,
) -> io::Result<Vec<u32>> {
    card.set_client_capability(ClientCapability::UniversalPlanes, true)?;
    for handle in card.plane_handles()? {
        let plane = card.get_plane(handle)?;
        if resources.filter_crtcs(plane.possible_crtcs()).contains(&crtc)
            && Object::read(card, handle)?.get("type") == Some(PlaneType::Primary as u64)
        {
            return Ok(plane.formats().to_vec());
        }
    }
    Ok(Vec::new())
}

/// The properties of a plane that fills the monitor with `buffer`.
fn filling(route: &Route, buffer: framebuffer::Handle) -> [(&'static str, u64); 11] {
    let width = u64::from(route.size().width);
    let height = u64::from(route.size().height);
    [
        ("FB_ID", u32::from(buffer).into()),
        ("CRTC_ID", u32::from(route.crtc).into()),
        ("CRTC_X", 0),
        ("CRTC_Y", 0),
        ("CRTC_W", width),
        ("CRTC_H", height),
        // The source is in 16.16 fixed point.
        ("SRC_X", 0),
        ("SRC_Y", 0),
        ("SRC_W", width << 16),
        ("SRC_H", height << 16),
        ("rotation", ROTATE_0),
    ]
}

pub(super) fn flip(
    card: &Card,
    plane: &Object,
    buffer: framebuffer::Handle,
    damage: &[Rect],
) -> io::Result<()> {
    let corners = |rect: &Rect| [rect.x, rect.y, rect.right(), rect.bottom()];
    let clips = Blob::new(card, damage.iter().map(corners).collect::<Vec<_>>().as_slice())?;
    let mut request = AtomicModeReq::new();
    plane.set(&mut request, &[("FB_ID", u32::from(buffer).into()), ("FB_DAMAGE_CLIPS", clips.id)]);
    card.atomic_commit(AtomicCommitFlags::NONBLOCK | AtomicCommitFlags::PAGE_FLIP_EVENT, request)
}

impl Object {
    pub(super) fn read(card: &Card, handle: impl ResourceHandle) -> io::Result<Self> {
        let mut properties = HashMap::new();
        for (&property, &value) in card.get_properties(handle)?.iter() {
            let name = card.get_property(property)?.name().to_string_lossy().into_owned();
            properties.insert(name, (property, value));
        }
        Ok(Self { id: handle.into(), properties })
    }

    pub(super) fn get(&self, name: &str) -> Option<u64> {
        self.properties.get(name).map(|&(_, value)| value)
    }

    /// Passes over the properties that the object lacks: those are the optional ones.
    fn set(&self, request: &mut AtomicModeReq, values: &[(&str, u64)]) {
        for &(name, value) in values {
            if let Some(&(property, _)) = self.properties.get(name) {
                request.add_raw_property(self.id, property, value);
            }
        }
    }
}

impl<'a> Blob<'a> {
    fn new<T: ?Sized>(card: &'a Card, data: &T) -> io::Result<Self> {
        Ok(Self { card, id: card.create_property_blob(data)?.into() })
    }
}

impl Drop for Blob<'_> {
    fn drop(&mut self) {
        // The kernel keeps its own reference while it needs the data.
        let _ = self.card.destroy_property_blob(self.id);
    }
}
