//! Tile classification. `common/tiles.glsl` describes a tile's word.

use glam::UVec2;

use super::context::{Context, strided};
use super::shaders::{self, ClearConstants, TILE_NEAR_SHIFT, TILE_PAST_SHIFT, TILE_PIXELS, bind};
use crate::gpu::{BufferId, Coverage, Graph};

/// A flag of a tile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tiles {
    Surface,
    Gloss,
    Lamps,
    Miss,
    Shaded,
    Points,
    Rough,
}

impl Tiles {
    pub const ALL: [Self; 7] = [
        Self::Surface,
        Self::Gloss,
        Self::Lamps,
        Self::Miss,
        Self::Shaded,
        Self::Points,
        Self::Rough,
    ];

    pub fn bit(self) -> u32 {
        match self {
            Self::Surface => shaders::TILE_SURFACE,
            Self::Gloss => shaders::TILE_GLOSS,
            Self::Lamps => shaders::TILE_LAMPS,
            Self::Miss => shaders::TILE_MISS,
            Self::Shaded => shaders::TILE_SHADED,
            Self::Points => shaders::TILE_POINTS,
            Self::Rough => shaders::TILE_ROUGH,
        }
    }

    /// The bits that make a pass run on a tile. For a signal, those of the neighbours and of the
    /// previous frame count too.
    pub fn run_bits(self) -> u32 {
        match self {
            Self::Shaded | Self::Points => self.bit(),
            _ => self.bit() << TILE_NEAR_SHIFT | self.bit() << TILE_PAST_SHIFT,
        }
    }

    /// Lamps have their own buffer, because they are marked while other passes read the rest.
    pub fn buffer_name(self) -> &'static str {
        if self == Self::Lamps { "tiles.lamps" } else { "tiles" }
    }

    pub fn coverage(self) -> Coverage {
        Coverage(self as u8)
    }
}

/// The columns and rows of tiles for images of this size, with a border of one.
pub fn grid(size: UVec2) -> UVec2 {
    strided(size, TILE_PIXELS) + 2
}

/// Clears the buffer that `kind` is marked in. The flags in `everywhere` start out set on all
/// tiles.
pub fn start(graph: &mut Graph, context: &Context, kind: Tiles, everywhere: u32) -> BufferId {
    let count = grid(context.size).element_product();
    // After a resize, history is stretched over tiles that never held it, so all must run.
    let is_resized = context.size != context.previous.traced_size();
    let initial_bits = if is_resized { u32::from(u8::MAX) } else { everywhere } << TILE_NEAR_SHIFT;
    let moved_bits = u32::from(u8::MAX) << TILE_NEAR_SHIFT;
    clear(
        graph,
        &context.name(kind.buffer_name()),
        ClearConstants { count, moved_bits, initial_bits },
    )
}

/// `count` words of zeros. A shader writes them, since a buffer fill would need barriers of its
/// own.
pub fn zeroed(graph: &mut Graph, name: &str, count: u32) -> BufferId {
    clear(graph, name, ClearConstants { count, moved_bits: 0, initial_bits: 0 })
}

fn clear(graph: &mut Graph, name: &str, constants: ClearConstants) -> BufferId {
    let words = graph.buffer(name, 4 * u64::from(constants.count));
    graph
        .pass("clear")
        .write(bind::WORDS, words)
        .constants(&constants)
        .dispatch(&shaders::CLEAR_WORDS, UVec2::new(constants.count, 1));
    words
}
