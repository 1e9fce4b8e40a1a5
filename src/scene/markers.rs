//! The markers of a scene: those of its source, and those that were set on top.

use std::sync::Arc;

use glam::{DVec3, IVec3, Vec3Swizzles};

use super::{Scene, check_length};
use crate::Result;
use crate::camera::check_point;
use crate::cells::marker::{Marker, MarkerKind};
use crate::settings::Settings;

/// The farthest that markers are looked for, in blocks.
const MAX_REACH: f64 = 1024.0;

impl Scene {
    /// The markers within `reach` blocks of a point, which may be up to 1,024, in the order of
    /// their cells. The procedural world has enemies in its villages.
    ///
    /// ```
    /// use voxray::{Marker, MarkerKind, Scene, Settings};
    ///
    /// let (scene, guard) = (Scene::empty(), Marker::new(MarkerKind::Enemy, [4, 0, 0], 0.0));
    /// scene.set_marker(guard)?;
    /// assert_eq!(scene.markers([0.0; 3], 5.0, &Settings::default())?, [guard]);
    /// # Ok::<(), voxray::Error>(())
    /// ```
    pub fn markers(
        &self,
        around: impl Into<DVec3>,
        reach: f64,
        settings: &Settings,
    ) -> Result<Vec<Marker>> {
        let around = around.into();
        check_point("middle of a search for markers", around)?;
        check_length("reach for markers", reach, MAX_REACH)?;
        let (edits, at) = (self.edits(), around.xz().as_ivec2());
        let mut markers = self.ground.under(settings).extras.markers(at, reach as i32 + 2);
        markers.retain(|marker| !edits.markers.touches(marker.cell));
        markers.extend(edits.markers.placed());
        markers.retain(|marker| marker.feet().distance(around) <= reach);
        markers.sort_by_key(|marker| marker.cell.to_array());
        Ok(markers)
    }

    /// The marker of the start, if one has been set.
    pub fn start(&self) -> Option<Marker> {
        self.edits().markers.placed().find(|marker| marker.kind == MarkerKind::Start)
    }

    /// Puts `marker` in place of any that its cell has. A scene has one start, so a new one takes
    /// the last away. A scene holds up to 500 markers that were set.
    pub fn set_marker(&self, marker: Marker) -> Result<()> {
        Arc::make_mut(&mut self.edits.lock()).markers.set(marker)
    }

    /// Leaves `cell` without a marker. Up to 20,000 cells can lose theirs.
    pub fn remove_marker(&self, cell: impl Into<IVec3>) -> Result<()> {
        Arc::make_mut(&mut self.edits.lock()).markers.remove(cell.into())
    }
}
