//! The game's chunks around one of ours, and their cells as ids of the scene.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use glam::{IVec2, IVec3, Vec2, Vec3, Vec3Swizzles};

use super::column::{Column, SIDE, Section};
use super::kinds::Kind;
use super::store::Store;
use crate::cells::{AIR, BlockId, BlockTable, CHUNK_HEIGHT, Region, Volume};
use crate::formats::minecraft::look::{Looks, Tints};
use crate::formats::minecraft::numeric;
use crate::formats::minecraft::states::air;
use crate::{Error, ErrorKind, Result};

/// The root of a tint is rounded to this many steps. Each step makes a block of its own.
const TINT_STEPS: f32 = 48.0;
/// Blocks from which the biomes around a column are blended.
const BLEND: f32 = 7.0;

/// The address of a kind, and the steps of its tints.
type Tinted = (usize, [[u8; 3]; 3]);

/// Gives block states their ids in the scene's table.
pub struct Palette {
    pub looks: Arc<Looks>,
    pub blocks: BlockTable,
    tinted: Mutex<HashMap<Tinted, BlockId>>,
}

impl Palette {
    pub fn new(looks: Arc<Looks>, blocks: BlockTable) -> Self {
        Self { looks, blocks, tinted: Mutex::default() }
    }

    fn add(&self, kind: &Kind, tints: &Tints) -> Result<BlockId> {
        self.blocks.add(self.looks.of(&kind.state, tints).block)
    }

    /// `None` if it depends on a tint.
    fn plain_id(&self, kind: &Kind) -> Result<Option<BlockId>> {
        if kind.is_air || kind.tinted_by != Tints::default() {
            return Ok(kind.is_air.then_some(AIR));
        } else if let Some(id) = kind.id.get() {
            return Ok(Some(*id));
        }
        let id = self.add(kind, &Tints::WHITE)?;
        Ok(Some(*kind.id.get_or_init(|| id)))
    }

    fn id(&self, kind: &Arc<Kind>, tints: &Tints) -> Result<BlockId> {
        if let Some(id) = self.plain_id(kind)? {
            return Ok(id);
        }
        let by = kind.tinted_by;
        let used = [tints.grass * by.grass, tints.foliage * by.foliage, tints.water * by.water];
        let steps =
            used.map(|tint| tint.to_array().map(|it| (it.sqrt() * TINT_STEPS).round() as u8));
        let (key, mut tinted) = (
            (Arc::as_ptr(kind).addr(), steps),
            self.tinted.lock().unwrap_or_else(PoisonError::into_inner),
        );
        if let Some(id) = tinted.get(&key) {
            return Ok(*id);
        }
        let [grass, foliage, water] =
            steps.map(|it| (Vec3::from(it.map(f32::from)) / TINT_STEPS).powf(2.0));
        let id = self.add(kind, &Tints { grass, foliage, water })?;
        Ok(*tinted.entry(key).or_insert(id))
    }
}

pub struct Patch<'a> {
    store: &'a Store,
    palette: &'a Palette,
    region: Region,
    columns: HashMap<IVec2, Arc<Column>>,
}

impl<'a> Patch<'a> {
    /// `region` reaches one cell into the chunks around, which so are there for blending too.
    pub fn new(store: &'a Store, palette: &'a Palette, region: Region) -> Self {
        let corners = Region { min: region.min.with_y(0), max: region.max.with_y(0) }
            .grid(IVec3::splat(SIDE));
        let chunks = corners.map(|corner| corner.xz() / SIDE);
        let columns = chunks.filter_map(|chunk| Some((chunk, store.column(chunk)?))).collect();
        Self { store, palette, region, columns }
    }

    pub fn volume(&self, origin: IVec3, width: i32) -> Result<Volume> {
        let parts = self.columns.iter().flat_map(|(chunk, column)| {
            column.sections.iter().map(move |it| (*chunk, &**column, it))
        });
        let parts = parts.filter_map(|(chunk, column, section)| {
            let whole =
                Region::sized(IVec3::new(chunk.x, section.y, chunk.y) * SIDE, IVec3::splat(SIDE));
            Some((column, section, whole.shared_with(self.region)?))
        });
        let mut parts: Vec<_> = parts.collect();
        parts.sort_by_key(|(.., part)| part.min.to_array());
        let Some(all) = Region::enclosing(parts.iter().flat_map(|(.., part)| [part.min, part.max]))
        else {
            return Ok(Volume::empty(origin, width));
        };
        let [low, end] = [all.min.y, all.max.y + 1].map(|y| (y - origin.y).clamp(0, CHUNK_HEIGHT));
        let (mut volume, mut tints) = (Volume::new(origin, width, low..end, AIR), HashMap::new());
        for (column, section, part) in parts {
            self.copy(column, section, part, &mut volume, &mut tints)?;
        }
        Ok(volume)
    }

    fn copy(
        &self,
        column: &Column,
        section: &Section,
        part: Region,
        volume: &mut Volume,
        tints: &mut HashMap<IVec2, Tints>,
    ) -> Result<()> {
        let connects =
            |kind: &Kind| column.is_numeric && numeric::depends_on_neighbours(&kind.state);
        let plain =
            |kind: &Arc<Kind>| if connects(kind) { Ok(None) } else { self.palette.plain_id(kind) };
        let ids = section.palette.iter().map(plain).collect::<Result<Vec<_>>>()?;
        for foot in (Region { max: part.max.with_y(part.min.y), ..part }).cells() {
            let mut last = None;
            for (y, slot) in (foot.y..).zip(volume.column(foot, part.size().y as i32)) {
                let index = section.index(foot.with_y(y) & (SIDE - 1));
                *slot = match (ids[index], last) {
                    (Some(id), _) => id,
                    (None, Some((known, id))) if known == index => id,
                    (None, _) => {
                        let (kind, tints) = (
                            &section.palette[index],
                            tints.entry(foot.xz()).or_insert_with(|| self.tints(foot.xz())),
                        );
                        match connects(kind) {
                            true => {
                                self.palette.id(&self.connected(kind, foot.with_y(y))?, tints)?
                            }
                            false => last.insert((index, self.palette.id(kind, tints)?)).1,
                        }
                    }
                };
            }
        }
        Ok(())
    }

    fn connected(&self, kind: &Kind, cell: IVec3) -> Result<Arc<Kind>> {
        let air = air();
        let beside = |step: IVec3| {
            let column = self.columns.get(&(cell + step).xz().div_euclid(IVec2::splat(SIDE)));
            column.and_then(|it| it.kind_at(cell + step)).map_or(&air, |it| &it.state)
        };
        let state = numeric::connected(&kind.state, beside);
        self.store
            .kinds
            .named(&state.to_string())
            .map_err(|cause| Error::new(ErrorKind::Input, cause))
    }

    /// A tent filter over the squares of 4x4 columns that have a biome each.
    fn tints(&self, column: IVec2) -> Tints {
        let (mut sum, mut total) = ([Vec3::ZERO; 3], 0.0);
        let own: IVec2 = column >> 2;
        for step in (0..25).map(|at| IVec2::new(at % 5 - 2, at / 5 - 2)) {
            let square = own + step;
            let nearness: Vec2 =
                BLEND - (4.0 * step.as_vec2() + 1.5 - (column - 4 * own).as_vec2()).abs();
            let weight = nearness.max(Vec2::ZERO).element_product();
            let Some(chunk) = self
                .columns
                .get(&(square >> 2))
                .filter(|it| weight > 0.0 && !it.sections.is_empty())
            else {
                continue;
            };
            let Tints { grass, foliage, water } = self
                .palette
                .looks
                .tints(chunk.climates[((square.y & 3) * 4 + (square.x & 3)) as usize]);
            sum = [sum[0] + weight * grass, sum[1] + weight * foliage, sum[2] + weight * water];
            total += weight;
        }
        let [grass, foliage, water] = sum.map(|it| it / total);
        Tints { grass, foliage, water }
    }
}
