//! What a source says of itself.

use std::ops::RangeInclusive;

use super::Region;
use crate::settings::choice;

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
        }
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
        /// Groves, seen from a clearing.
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
        /// The square of a deserted village, from the height of a walker's eye.
        Village = "village",
        /// A hall under the ground, with daylight, lava and crystals.
        Cave = "cave",
    }
}
