//! The world-space radiance cache, which gives all bounces after the first for one lookup.
//!
//! An update has three steps, so that it has no races and renders are deterministic: paths claim
//! slots, a second step sums the samples of the winners, and a third alone writes the table.

use glam::UVec2;

use super::inputs::Inputs;
use super::paths::Paths;
use crate::gpu::{Bindings, BufferId, Graph};
use crate::render::context::Context;
use crate::render::shaders::{
    self, CACHE_SHARE, CACHE_SLOTS, CacheEntry, CacheGatherConstants, CacheResolveConstants,
    CacheSum, bind,
};

/// The updates in each frame just after a cut or an edit. Each adds a few more bounces.
const CATCH_UP_ROUNDS: u32 = 3;
const MAX_HISTORY_FRAMES: f32 = 32.0;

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

/// The cache as the previous frame has left it.
pub fn open(graph: &mut Graph, context: &Context) -> LightCache {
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
    LightCache { read: cache, table: Some([keys, entries]) }
}

impl LightCache {
    /// Just after a cut or an edit, updates it several times before the frame reads it, and returns
    /// the last round's paths.
    pub fn catch_up(&self, graph: &mut Graph, context: &Context, inputs: &Inputs) -> Option<Paths> {
        let is_behind = self.table.is_some() && context.change.undisturbed_frames < 2.0;
        let rounds = 0..if is_behind { CATCH_UP_ROUNDS } else { 0 };
        rounds.fold(None, |_, round| Some(self.update(graph, context, inputs, round)))
    }

    /// Traces a round of paths, and adds their light. At the end of a frame nothing waits for that,
    /// so it adds no barrier.
    pub fn update(
        &self,
        graph: &mut Graph,
        context: &Context,
        inputs: &Inputs,
        round: u32,
    ) -> Paths {
        let paths =
            Paths::new(context, context.index.wrapping_mul(CATCH_UP_ROUNDS).wrapping_add(round));
        let slots = if self.table.is_some() { CACHE_SLOTS.into() } else { 0 };
        let sums = graph.buffer("cache.sums", size_of::<CacheSum>() as u64 * slots);
        paths.trace(graph, inputs, sums);
        let Some([keys, entries]) = self.table else { return paths };

        let (records, count) = (paths.records(graph), paths.vertex_count());
        graph
            .pass("cache.gather")
            .with(&records)
            .write(bind::SUMS, sums)
            .constants(&CacheGatherConstants { count })
            .dispatch(&shaders::CACHE_GATHER, UVec2::new(count, 1));
        let changes = inputs.changes.filter(|_| round == 0);
        let mean_change = changes.map_or_else(|| graph.buffer("no_change", 8), |it| it.mean);
        let history_frames = (CACHE_SHARE * context.change.history_frames).min(MAX_HISTORY_FRAMES);
        graph
            .pass("cache.resolve")
            .late()
            .constants(&CacheResolveConstants { history_frames, starts_frame: (round == 0).into() })
            .read(bind::MEAN_CHANGE, mean_change)
            .write(bind::KEYS, keys)
            .write(bind::SUMS, sums)
            .write(bind::ENTRIES, entries)
            .dispatch(&shaders::CACHE_RESOLVE, UVec2::new(CACHE_SLOTS, 1));
        paths
    }
}
