//! The chunks of one dimension, decoded on demand, and the files that they come from.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use glam::IVec2;

use super::column::{Column, Damage};
use super::kinds::Kinds;
use super::region::{REGION_SIDE, RegionFile, is_in_range, place_in_name, region_of};
use crate::formats::entry::{Entry, Stamp};
use crate::formats::minecraft::limits::{OVERSIZED_CHUNKS, PART_BYTES, WARY_CHUNK_BYTES};
use crate::formats::minecraft::nbt::{Cause, too_large};
use crate::formats::recent::Recent;

/// About 80 MB. Each is needed by a few chunks that are made at about the same time.
const KEPT_COLUMNS: usize = 2048;
/// A file that was written less long ago may be amid another write.
const FRESH: Duration = Duration::from_secs(5);
const PAUSE_FOR_WRITER: Duration = Duration::from_millis(50);

pub struct Store {
    /// A folder, or one file.
    regions: Entry,
    pub kinds: Kinds,
    columns: Recent<IVec2, Option<Arc<Column>>>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    files: BTreeMap<[i32; 2], Entry>,
    /// What the regions that have been read were like, and each of their chunks.
    seen: HashMap<IVec2, (Stamp, HashMap<IVec2, u64>)>,
    skipped: BTreeSet<[i32; 2]>,
    /// The chunks of each region that were too large to unpack.
    oversized: HashMap<IVec2, HashSet<IVec2>>,
    /// Of the first that nobody has been told of, and how many more there were.
    untold: Option<(String, usize)>,
    /// The messages about entities so far.
    told: HashSet<String>,
}

impl State {
    fn tell(&mut self, message: String) {
        self.untold =
            Some(self.untold.take().map_or((message, 0), |(first, more)| (first, more + 1)));
    }
}

impl Store {
    pub fn new(regions: Entry) -> Self {
        let store = Self {
            regions,
            kinds: Kinds::default(),
            columns: Recent::new(KEPT_COLUMNS),
            state: Mutex::default(),
        };
        store.lock().files = store.list();
        store
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn list(&self) -> BTreeMap<[i32; 2], Entry> {
        if self.regions.is_folder() {
            return self
                .regions
                .children()
                .into_iter()
                .filter_map(|file| Some((place_in_name(file.path())?.into(), file)))
                .collect();
        }
        // The chunks of a file that has been renamed still know where they lie.
        let told = || {
            let mut file = RegionFile::open(&self.regions, IVec2::ZERO).ok()?;
            let chunks = file.chunks();
            let place = |(chunk, _)| {
                Column::decode(&file.read(chunk, WARY_CHUNK_BYTES).ok()??, &self.kinds).ok()?.place
            };
            chunks.take(16).find_map(place).map(region_of).filter(|it| is_in_range(*it))
        };
        [(
            place_in_name(self.regions.path()).or_else(told).unwrap_or_default().into(),
            self.regions.clone(),
        )]
        .into()
    }

    pub fn regions(&self) -> Vec<IVec2> {
        self.lock().files.keys().map(|place| IVec2::from(*place)).collect()
    }

    pub fn entry_of(&self, region: IVec2) -> Option<Entry> {
        self.lock().files.get(&region.to_array()).cloned()
    }

    pub fn open(&self, region: IVec2) -> Option<RegionFile> {
        let entry = self.entry_of(region)?;
        let before = (!self.lock().seen.contains_key(&region)).then(|| entry.stamp());
        let file = RegionFile::open(&entry, region);
        if let Some(stamp) = before {
            let chunks = file.iter().flat_map(RegionFile::chunks).collect();
            self.lock().seen.entry(region).or_insert((stamp, chunks));
        }
        file.map_err(|cause| {
            self.skip(
                region * REGION_SIDE,
                format!("{} was skipped: {cause}", entry.path().display()),
            )
        })
        .ok()
    }

    /// Decodes a chunk and does not keep it. One that cannot be read is counted.
    pub fn read(&self, file: &mut RegionFile, chunk: IVec2) -> Option<Column> {
        let read = |file: &mut RegionFile| {
            let bytes =
                self.unpack(file, chunk).map_err(|cause| Damage { version: None, cause })?;
            let column = bytes.map(|bytes| Column::decode(&bytes, &self.kinds)).transpose()?;
            self.lock().skipped.remove(&chunk.to_array());
            Ok::<_, Damage>(column)
        };
        let damage = match read(file) {
            Ok(column) => return column,
            Err(damage) => damage,
        };
        let entry = self.entry_of(region_of(chunk))?;
        if entry.stamp().1.is_some_and(|time| time.elapsed().is_ok_and(|age| age < FRESH))
            && self.skipped() < 16
        {
            std::thread::sleep(PAUSE_FOR_WRITER);
            if let Some(Ok(column)) = self.open(region_of(chunk)).map(|mut file| read(&mut file)) {
                return column;
            }
        }
        let version = damage
            .version
            .map_or("an unknown data version".to_owned(), |it| format!("data version {it}"));
        self.skip(
            chunk,
            format!(
                "{}: the chunk {}, {} of {version} was skipped: {}",
                entry.path().display(),
                chunk.x,
                chunk.y,
                damage.cause
            ),
        );
        None
    }

    fn unpack(&self, file: &mut RegionFile, chunk: IVec2) -> Result<Option<Vec<u8>>, Cause> {
        let region = region_of(chunk);
        let oversized = self.lock().oversized.get(&region).map_or(0, HashSet::len);
        let most_bytes = if oversized < OVERSIZED_CHUNKS { PART_BYTES } else { WARY_CHUNK_BYTES };
        file.read(chunk, most_bytes).inspect_err(|cause| {
            if *cause == too_large(PART_BYTES) {
                self.lock().oversized.entry(region).or_default().insert(chunk);
            }
        })
    }

    fn skip(&self, chunk: IVec2, message: String) {
        let mut state = self.lock();
        if state.skipped.insert(chunk.into()) {
            state.tell(message);
        }
    }

    pub fn warn_once(&self, message: String) {
        let mut state = self.lock();
        if state.told.insert(message.clone()) {
            state.tell(message);
        }
    }

    pub fn skipped(&self) -> usize {
        self.lock().skipped.len()
    }

    /// One message for all that was skipped since the last call.
    pub fn take_warning(&self) -> Option<String> {
        let (first, more) = self.lock().untold.take()?;
        Some(if more == 0 { first } else { format!("{first} (and {more} more)") })
    }

    pub fn column(&self, chunk: IVec2) -> Option<Arc<Column>> {
        self.columns
            .get(chunk, || self.read(&mut self.open(region_of(chunk))?, chunk).map(Arc::new))
    }

    /// Looks at the files again. Gives the chunks that have been saved, added or removed.
    pub fn refresh(&self) -> Vec<IVec2> {
        let files = self.list();
        let known = std::mem::replace(&mut self.lock().files, files.clone());
        let mut changed = Vec::new();
        for (place, entry) in
            known.iter().chain(files.iter().filter(|it| !known.contains_key(it.0)))
        {
            let region = IVec2::from(*place);
            let seen = self.lock().seen.get(&region).map(|it| it.0);
            if seen.map_or(known.contains_key(place), |seen| seen == entry.stamp()) {
                continue;
            }
            self.lock().oversized.remove(&region);
            let before = self.lock().seen.remove(&region).unwrap_or_default().1;
            let now: HashMap<_, _> =
                self.open(region).iter().flat_map(RegionFile::chunks).collect();
            let all: BTreeSet<_> = before.keys().chain(now.keys()).map(IVec2::to_array).collect();
            let differs = |chunk: &IVec2| {
                before.get(chunk) != now.get(chunk)
                    || self.lock().skipped.contains(&chunk.to_array())
            };
            changed.extend(all.into_iter().map(IVec2::from).filter(differs));
        }
        changed.iter().for_each(|chunk| self.columns.forget(chunk));
        changed
    }
}
