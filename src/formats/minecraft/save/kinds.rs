//! The block states that a world has been seen to hold, each kept once.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use crate::cells::{BlockId, State, Top};
use crate::formats::minecraft::limits;
use crate::formats::minecraft::look::{Looks, Tints};
use crate::formats::minecraft::nbt::{Cause, past_limit};
use crate::formats::minecraft::states::{check_length, is_air, qualified};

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
pub struct Kinds(RwLock<HashMap<String, Arc<Kind>>>);

impl Kinds {
    pub fn named(&self, text: &str) -> Result<Arc<Kind>, Cause> {
        if let Some(kind) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(text) {
            return Ok(kind.clone());
        }
        check_length(text)?;
        let state = qualified(State::parse(text));
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if all.len() > 2 * limits::PALETTE {
            return Err(past_limit(limits::PALETTE, "block states in one world"));
        }
        // Files spell one state in many orders.
        let kind = all.entry(state.to_string()).or_insert_with(|| {
            let (is_air, tinted_by) = (is_air(&state), Looks::tints_of(&state, &Tints::WHITE));
            Arc::new(Kind { state, is_air, tinted_by, id: OnceLock::new(), top: OnceLock::new() })
        });
        let kind = kind.clone();
        Ok(all.entry(text.to_owned()).or_insert(kind).clone())
    }
}
