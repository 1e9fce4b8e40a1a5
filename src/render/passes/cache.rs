//! The world-space radiance cache, which gives all bounces after the first for one lookup.
//!
//! An update has three steps, so that it has no races and renders are deterministic: paths claim
//! slots, a second step sums the samples of the winners, and a third alone writes the table.

use glam::UVec2;

use super::gbuffer::GBuffer;
use super::sky::Sky;
use crate::gpu::{Bindings, BufferId, Graph};
use crate::render::context::Context;
use crate::render::shaders::{
    self, CACHE_PATH_LENGTH, CACHE_SLOTS, CacheEntry, CacheGatherConstants, CachePathConstants,
    CacheResolveConstants, CacheSample, CacheSum, bind,
};

/// The number of patches does not depend on the resolution, so the number of paths is clamped.
const MAX_PATHS: f32 = 16_384.0;
const MIN_PATHS: f32 = 1150.0;
const PIXELS_PER_PATH: f32 = 160.0;
/// The updates in each frame just after the light has changed. Each adds a few more bounces.
const CATCH_UP_ROUNDS: u32 = 3;
/// The cache's history as a share of the frame's. It is shorter, because the cache feeds back into
/// itself, and pixels add their own history on top.
const HISTORY_SHARE: f32 = 0.3;

pub struct LightCache {
    read: Bindings,
    /// Its keys and its entries, unless it is switched off.
    table: Option<[BufferId; 2]>,
}

impl AsRef<Bindings> for LightCache {
    fn as_ref(&self) -> &Bindings {
        &self.read
    }
}

/// Placeholder bindings, for shaders that will not look anything up.
pub fn empty(graph: &mut Graph) -> LightCache {
    let (mut cache, nothing) = (Bindings::default(), graph.kept_buffer("no_cache"));
    [bind::CACHE_KEYS, bind::CACHE_ENTRIES].into_iter().for_each(|name| cache.add(name, nothing));
    LightCache { read: cache, table: None }
}

/// The cache as the previous frame has left it. After a change of the light, it is updated first.
pub fn open(graph: &mut Graph, context: &Context, sky: &Sky, gbuffer: &GBuffer) -> LightCache {
    let indirect = &context.settings.indirect;
    if !(indirect.enabled && indirect.cache) {
        return empty(graph);
    }
    let slots = u64::from(CACHE_SLOTS);
    let keys = graph.buffer("history.cache_keys", 4 * slots);
    let entries = graph.buffer("history.cache_entries", size_of::<CacheEntry>() as u64 * slots);
    let mut cache = Bindings::default();
    cache.add(bind::CACHE_KEYS, keys);
    cache.add(bind::CACHE_ENTRIES, entries);
    let cache = LightCache { read: cache, table: Some([keys, entries]) };
    if is_outdated(context) {
        (0..CATCH_UP_ROUNDS)
            .for_each(|round| run_round(graph, context, sky, gbuffer, &cache, round));
    }
    cache
}

/// Updates the cache for the next frame. Nothing in this one waits for that, so it adds no barrier.
pub fn feed(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    gbuffer: &GBuffer,
    cache: &LightCache,
) {
    if !is_outdated(context) {
        run_round(graph, context, sky, gbuffer, cache, 0);
    }
}

fn is_outdated(context: &Context) -> bool {
    context.change.history_frames < 2.0
}

fn run_round(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    gbuffer: &GBuffer,
    cache: &LightCache,
    round: u32,
) {
    let Some([keys, entries]) = cache.table else { return };
    let slots = u64::from(CACHE_SLOTS);
    let pixels = context.size.as_vec2();
    let share = (pixels.element_product() / PIXELS_PER_PATH).clamp(MIN_PATHS, MAX_PATHS)
        / pixels.element_product();
    let paths = (pixels * share.min(0.25).sqrt()).ceil().as_uvec2();
    let count = paths.element_product() * CACHE_PATH_LENGTH;
    let sums = graph.buffer("cache.sums", size_of::<CacheSum>() as u64 * slots);
    let samples =
        graph.scratch_buffer("cache.samples", size_of::<CacheSample>() as u64 * u64::from(count));
    let history_frames = HISTORY_SHARE * context.change.indirect_history_frames();
    graph
        .pass("cache.paths")
        .with(&context.scene)
        .with(sky)
        .with(gbuffer)
        .with(cache)
        .write(bind::SAMPLES, samples)
        .write(bind::SUMS, sums)
        .constants(&CachePathConstants {
            paths: paths.as_ivec2(),
            index: context.index.wrapping_mul(CATCH_UP_ROUNDS).wrapping_add(round),
        })
        .trace_rays(&shaders::CACHE_PATHS, paths);
    graph
        .pass("cache.gather")
        .read(bind::SAMPLES, samples)
        .write(bind::SUMS, sums)
        .constants(&CacheGatherConstants { count })
        .dispatch(&shaders::CACHE_GATHER, UVec2::new(count, 1));
    graph
        .pass("cache.resolve")
        .late()
        .constants(&CacheResolveConstants { history_frames })
        .write(bind::KEYS, keys)
        .write(bind::SUMS, sums)
        .write(bind::ENTRIES, entries)
        .dispatch(&shaders::CACHE_RESOLVE, UVec2::new(CACHE_SLOTS, 1));
}
