//! The limits that `docs/minecraft.md` states.

/// Of a schematic: all of it, and what is kept in memory, where repeats such as air take no room.
pub const UNPACKED_BYTES: usize = 1 << 30;
pub const KEPT_BYTES: usize = 128 << 20;
/// Of a chunk of a world, and of a file in a pack.
pub const PART_BYTES: usize = 32 << 20;
/// After this many chunks past that limit, the others of their region get a lower one. Refusing a
/// region full of them would otherwise unpack 32 GiB.
pub const OVERSIZED_CHUNKS: usize = 4;
pub const WARY_CHUNK_BYTES: usize = 1 << 20;
pub const NESTING: usize = 128;
pub const TAGS: usize = 16_000_000;
/// In all palettes of a file. These are built in memory, while most other tags are passed over.
pub const PALETTE_TAGS: usize = 1_000_000;
pub const PALETTE: usize = 60_000;
/// Of a block state, as text.
pub const STATE_BYTES: usize = 1024;
/// Of a chunk. The game's tallest have 256.
pub const SECTIONS: usize = 4096;
/// In all boxes of a schematic: the cells that are not air, and all.
pub const BLOCKS: usize = 128_000_000;
pub const CELLS: u64 = 4_000_000_000;
/// How far a box of a schematic lies from its origin.
pub const OFFSET: i32 = 30_000_000;

pub const JSON_BYTES: usize = 2 << 20;
/// Of a texture, with all its frames.
pub const TEXELS: u64 = 4096 * 4096;
pub const FRAMES: usize = 512;
/// Models from one to its last parent, and variables from one to a texture.
pub const MODEL_DEPTH: usize = 32;
/// Of all models that one cell shows.
pub const ELEMENTS: usize = 512;
/// Damaged files of packs that are each named in a warning.
pub const PACK_WARNINGS: usize = 20;

/// Past the following, the rest is left out and nothing is refused.
pub const LINE_LETTERS: usize = 96;
pub const DISPLAY_LETTERS: usize = 2048;
pub const BANNER_LAYERS: usize = 16;
/// One on top of another.
pub const RIDERS: usize = 32;
pub const BUILD_ENTITIES: usize = 100_000;
pub const CHUNK_ENTITIES: usize = 4096;
/// Of one list of entities or of block entities, machines aside.
pub const LISTED_ENTITIES: usize = 500_000;
/// Signs, banners and the like that differ from all others of their scene.
pub const DECORATED_STATES: usize = 30_000;
/// Of the id of an item or an entity.
pub const ID_BYTES: usize = 256;
