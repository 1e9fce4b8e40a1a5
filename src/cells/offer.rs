//! What a source says of itself.

use std::ops::RangeInclusive;

use super::Region;
use crate::Settings;
use crate::settings::{Stage, choice};

/// A model in less water than this floats over a bed at that other depth.
const SHALLOWS: i32 = 6;
const OPEN_SEA: i32 = 28;

/// What a [`Source`](crate::Source) offers. The renderer, the camera and the editor ask this, and
/// never what kind of source they have.
///
/// ```
/// let mut offer = voxray::Offer::endless(-64..=319);
/// offer.water = true;
/// assert!(offer.bounds.contains([5_000_000, -64, 0].into()));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// The source has no block outside this box, and is never asked for a cell there.
    pub bounds: Region,
    /// The cells that edits may change.
    pub buildable: Region,
    /// All of it is loaded and shown, whatever `world.radius`. Otherwise only the chunks around
    /// the eye are, the nearest first.
    pub whole: bool,
    /// The height of an endless floor, which `scene.ground` shows or hides.
    pub floor: Option<i32>,
    /// All air below `world.sea_level` is water.
    pub water: bool,
    /// The far view has a sea at `world.sea_level`, which in the chunks is made of
    /// [water cells](crate::Block::is_water). Caves below it are dry.
    pub far_sea: bool,
    /// It is open country, with haze from nearby and the shadows of clouds. Otherwise it is on
    /// show, like a model.
    pub outdoors: bool,
    /// [`Source::far_view`](crate::Source::far_view) gives the land beyond the loaded chunks.
    pub far_view: bool,
    /// A wide tile of the far view takes no longer than a narrow one, as with noise and unlike with
    /// files. The widest are then made first, which hides the edge of the world soonest.
    pub far_view_is_quick: bool,
    /// The places that [`Source::spot`](crate::Source::spot) can look for.
    pub spots: &'static [Spot],
    /// It overrides `world.sea_level`.
    pub(crate) staged_sea_level: Option<i32>,
}

impl Offer {
    /// Open country without end, whose blocks and edits lie at these heights.
    pub fn endless(heights: RangeInclusive<i32>) -> Self {
        let Region { min, max } = Region::EVERYWHERE;
        let bounds = Region { min: min.with_y(*heights.start()), max: max.with_y(*heights.end()) };
        Self { buildable: bounds, floor: None, outdoors: true, ..Self::finite(bounds) }
    }

    /// A box of cells that stands on a floor. Edits may lie anywhere above that.
    pub fn finite(bounds: Region) -> Self {
        let Region { min, max } = Region::EVERYWHERE;
        Self {
            bounds,
            buildable: Region { min: min.with_y(bounds.min.y), max },
            whole: false,
            floor: Some(bounds.min.y),
            water: false,
            far_sea: false,
            outdoors: false,
            far_view: false,
            far_view_is_quick: false,
            spots: &[],
            staged_sea_level: None,
        }
    }

    /// The stage of `settings`, if this is something that stands on one.
    pub(crate) fn stage(&self, settings: &Settings) -> Stage {
        if self.outdoors { Stage::Plain } else { settings.scene.stage }
    }

    /// With the floor and the water of its stage.
    pub(crate) fn staged(self, settings: &Settings) -> Self {
        match self.stage(settings) {
            Stage::Sky => Self { floor: None, ..self },
            Stage::Sea => {
                let (bottom, depth) = (self.bottom(), settings.scene.waterline as i32);
                let bed = bottom.saturating_sub(if depth < SHALLOWS { OPEN_SEA } else { 0 });
                let staged_sea_level = Some(bottom.saturating_add(depth));
                Self { floor: Some(bed), water: true, staged_sea_level, ..self }
            }
            _ => self,
        }
    }

    /// The first layer of cells above its sea, if it has one.
    pub fn sea_level(&self, settings: &Settings) -> i32 {
        self.staged_sea_level.unwrap_or(settings.world.sea_level as i32)
    }

    /// The height of that sea's surface, a little below the top of its cells.
    pub fn water_height(&self, settings: &Settings) -> f64 {
        f64::from(self.sea_level(settings)) - 0.125
    }

    /// The height under which all is solid to a walker, who would otherwise fall for ever.
    pub fn bottom(&self) -> i32 {
        self.floor.unwrap_or(self.bounds.min.y)
    }
}

choice! {
    /// A kind of place. The procedural world has them all.
    Spot {
        /// Meadows with scattered trees.
        Grassland = "grassland",
        /// Among the trunks of a wood.
        Forest = "forest",
        /// Dunes, cacti and table mountains.
        Desert = "desert",
        /// Snowy peaks.
        Mountains = "mountains",
        /// A beach that faces the sunset.
        Coast = "coast",
        /// Under water, among seaweed, bubbles and fish.
        Seabed = "seabed",
        /// Ruined buildings with lamps, glass and metal.
        Ruins = "ruins",
        /// A deserted village, from one of its lanes or from above its roofs.
        Village = "village",
        /// A hall under the ground, with daylight, lava and crystals.
        Cave = "cave",
    }
}
