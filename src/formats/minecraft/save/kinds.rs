//! The block states that a world has been seen to hold, each kept once.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use crate::cells::{BlockId, State, Top};
use crate::formats::minecraft::look::{Looks, Tints};
use crate::formats::minecraft::nbt::{Cause, past_limit};
use crate::formats::minecraft::states::{check_length, is_air, qualified};
use crate::formats::minecraft::{limits, numeric};

pub struct Kind {
    pub state: State,
    pub is_air: bool,
    /// 1 for each tint that its look depends on.
    pub tinted_by: Tints,
    /// Its id in the scene, if it takes no tint.
    pub id: OnceLock<BlockId>,
    /// How it shows in the far view without its tint, if it does. The height is within its cell.
    pub top: OnceLock<Option<Top>>,
}

#[derive(Default)]
pub struct Kinds {
    all: RwLock<HashMap<String, Arc<Kind>>>,
    /// Those with the data of a block entity.
    decorated: Mutex<HashMap<State, Arc<Kind>>>,
    /// The names that a mod loader has given to numeric ids.
    pub modded: OnceLock<HashMap<u16, String>>,
}

impl Kind {
    fn new(state: State) -> Arc<Self> {
        let (is_air, tinted_by) = (is_air(&state), Looks::tints_of(&state, &Tints::WHITE));
        Arc::new(Self { state, is_air, tinted_by, id: OnceLock::new(), top: OnceLock::new() })
    }
}

impl Kinds {
    pub fn numbered(&self, id: u16, data: u8) -> Result<Arc<Kind>, Cause> {
        match self.modded.get().and_then(|names| names.get(&id)) {
            Some(name) => self.named(name),
            None => self.named(&numeric::state(id, data).to_string()),
        }
    }

    /// `None` past the limit, since the scene's table of blocks never shrinks.
    pub fn decorated(&self, state: State) -> Option<Arc<Kind>> {
        let mut all = self.decorated.lock().unwrap_or_else(PoisonError::into_inner);
        let has_room = all.len() < limits::DECORATED_STATES || all.contains_key(&state);
        has_room.then(|| all.entry(state.clone()).or_insert_with(|| Kind::new(state)).clone())
    }

    pub fn is_full(&self) -> bool {
        self.decorated.lock().unwrap_or_else(PoisonError::into_inner).len()
            >= limits::DECORATED_STATES
    }

    pub fn named(&self, text: &str) -> Result<Arc<Kind>, Cause> {
        if let Some(kind) = self.all.read().unwrap_or_else(PoisonError::into_inner).get(text) {
            return Ok(kind.clone());
        }
        check_length(text)?;
        let state = qualified(State::parse(text));
        let mut all = self.all.write().unwrap_or_else(PoisonError::into_inner);
        if all.len() > 2 * limits::PALETTE {
            return Err(past_limit(limits::PALETTE, "block states in one world"));
        }
        // Files spell one state in many orders.
        let kind = all.entry(state.to_string()).or_insert_with(|| Kind::new(state));
        let kind = kind.clone();
        Ok(all.entry(text.to_owned()).or_insert(kind).clone())
    }
}
