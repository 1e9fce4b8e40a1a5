//! Adaptive sampling: lists of the texels that get a ray, as `sampling/ray_list.glsl` describes
//! them.

use glam::UVec2;

use super::context::{Context, strided};
use super::shaders::{LIST_SQUARE, bind};
use super::tiles::{self, Tiles};
use crate::gpu::{Bindings, Coverage, Format, Graph, Pass, RAYS_PER_SUBMISSION};

/// What the rays of a list are for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rays {
    Primary,
    Sun,
    Ambient,
    Lamps,
    Reflection,
}

impl Rays {
    pub const ALL: [Self; 5] =
        [Self::Primary, Self::Sun, Self::Ambient, Self::Lamps, Self::Reflection];

    pub fn buffer_name(self) -> String {
        format!("list_lengths.{self:?}")
    }

    pub fn coverage(self) -> Coverage {
        Coverage(Tiles::ALL.len() as u8 + self as u8)
    }
}

/// One pass writes it, and ray passes read it.
pub struct RayList {
    bindings: Bindings,
    coverage: Coverage,
    /// The invocations that cover all entries.
    size: UVec2,
}

impl RayList {
    /// An empty list for one texel in each square of `stride` pixels.
    pub fn new(graph: &mut Graph, context: &Context, rays: Rays, stride: u32) -> Self {
        let squares = strided(context.allocated_size, stride * LIST_SQUARE);
        let lengths =
            tiles::zeroed(graph, &context.name(&rays.buffer_name()), squares.element_product());
        let name = context.name(&format!("list_entries.{rays:?}"));
        let mut bindings = Bindings::default();
        bindings.add(bind::LIST_LENGTHS, lengths);
        let entries = graph.transient(&name, Format::R16_UINT, squares * LIST_SQUARE);
        bindings.add_within(bind::LIST_ENTRIES, entries, rays.coverage());
        Self {
            bindings,
            coverage: rays.coverage(),
            size: context.texels(stride * LIST_SQUARE) * LIST_SQUARE,
        }
    }

    /// Declares a pass called `name` over the list, in as many bands as its rays need. `finish`
    /// gets each band's pass, first row and size.
    pub fn trace(
        &self,
        graph: &mut Graph,
        name: &str,
        rays_each: u32,
        finish: impl Fn(Pass, i32, UVec2),
    ) {
        for (first_row, size) in bands(self.size, rays_each, graph.device().threads()) {
            let pass = graph.pass(name).with(self).within(self.coverage).rays_each(rays_each);
            finish(pass, first_row, size);
        }
    }
}

impl AsRef<Bindings> for RayList {
    fn as_ref(&self) -> &Bindings {
        &self.bindings
    }
}

/// Cuts `size` into bands of rows that each fit a submission: their first rows and sizes.
pub fn bands(size: UVec2, rays_each: u32, threads: u32) -> impl Iterator<Item = (i32, UVec2)> {
    let fitting = RAYS_PER_SUBMISSION / (u64::from(size.x) * u64::from(rays_each.max(1)));
    // A multiple of one strip for each of the device's threads, so that bands do not overlap.
    let step = LIST_SQUARE * threads;
    let rows = (fitting as u32 / step).max(1) * step;
    (0..size.y)
        .step_by(rows as usize)
        .map(move |first| (first as i32, size.with_y(rows.min(size.y - first))))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn bands_cover_each_row_once_and_fit_a_submission(size in [1..7680_u32, 1..4320], rays in 1..130_u32) {
            let mut next = 0;
            for (first_row, band) in bands(size.into(), rays, 1) {
                prop_assert!(first_row == next && band.x == size[0]);
                prop_assert!(band.as_u64vec2().element_product() * u64::from(rays) <= RAYS_PER_SUBMISSION);
                next += band.y as i32;
            }
            prop_assert_eq!(next as u32, size[1]);
        }
    }
}
