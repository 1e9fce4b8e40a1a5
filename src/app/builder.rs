//! The tools, and what the mouse buttons do with them.

use glam::IVec3;

use super::editing::Edit;
use crate::settings::{BrushOperation, Settings};
use crate::world::{AIR, BlockId, Brush, Editor, Hit, Region, Stamp, palette};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Block,
    Brush,
    Stamp,
    Select,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Left,
    Middle,
    Right,
}

pub struct Builder {
    pub is_active: bool,
    pub tool: Tool,
    pub block: BlockId,
    pub stamp: Option<Stamp>,
    /// Of the brush and the stamp.
    pub turns: u8,
    /// Two opposite corners.
    pub selection: Option<[IVec3; 2]>,
    /// What the middle of the picture shows, while a tool is active.
    pub aim: Option<Hit>,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            is_active: false,
            tool: Tool::Block,
            block: palette().next().unwrap_or(AIR),
            stamp: None,
            turns: 0,
            selection: None,
            aim: None,
        }
    }
}

impl Builder {
    pub fn turn(&mut self) {
        // A brush has three orientations and a stamp four.
        self.turns = (self.turns + 1) % 12;
    }

    /// Moves `steps` along the palette, and round its ends.
    pub fn cycle_block(&mut self, steps: i32) {
        let blocks: Vec<_> = palette().collect();
        let now = blocks.iter().position(|&block| block == self.block).unwrap_or(0);
        self.block = blocks[(now as i32 + steps).rem_euclid(blocks.len() as i32) as usize];
    }

    pub fn brush(&self, hit: &Hit, settings: &Settings) -> Brush {
        Brush { settings: settings.brush.clone(), centre: hit.cell, turns: self.turns }
    }

    pub fn selected(&self) -> Option<Region> {
        self.selection.map(|[one, other]| Region::between(one, other))
    }

    /// Uses the tool on what is aimed at, and returns the edit that this asks for. A single block
    /// is never put where the `user` is.
    pub fn click(
        &mut self,
        button: Button,
        editor: &mut Editor,
        settings: &Settings,
        user: Region,
    ) -> Option<Edit> {
        let hit = self.aim?;
        match (self.tool, button) {
            (_, Button::Middle) => {
                let picked = editor.voxels().get(hit.cell);
                self.block = if picked == AIR { self.block } else { picked };
                None
            }
            (Tool::Block, Button::Left) => Some(Edit::Block(hit.cell, AIR)),
            (Tool::Block, Button::Right) => {
                (!user.contains(hit.outside())).then(|| Edit::Block(hit.outside(), self.block))
            }
            (Tool::Brush, _) => {
                let mut brush = self.brush(&hit, settings);
                if button == Button::Left {
                    brush.settings.operation = BrushOperation::Subtract;
                }
                Some(Edit::Brush(brush, self.block))
            }
            (Tool::Stamp, Button::Left) => {
                self.turn();
                None
            }
            (Tool::Stamp, Button::Right) => Some(Edit::Stamp {
                stamp: self.stamp.clone()?,
                foot: hit.outside(),
                turns: self.turns,
            }),
            (Tool::Select, _) => {
                let corners = self.selection.get_or_insert([hit.cell; 2]);
                corners[usize::from(button == Button::Right)] = hit.cell;
                None
            }
        }
    }
}
