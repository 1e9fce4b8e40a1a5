//! The tools, and what the mouse buttons do with them.

use glam::{DVec3, IVec3};

use super::editing::Edit;
use crate::game::{Cast, RANGE};
use crate::settings::{BrushOperation, Settings};
use crate::{
    AIR, Block, BlockId, Brush, Camera, Editor, Hit, Marker, MarkerKind, Region, Result, Scene,
    Stamp, palette,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Block,
    Brush,
    Stamp,
    Select,
    /// Places skeletons and the start of the game.
    Figure,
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
    /// What the figure tool places, and the markers that it shows.
    pub figure: MarkerKind,
    pub markers: Vec<Marker>,
    /// The figures that stand at those markers.
    cast: Option<Cast>,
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
            figure: MarkerKind::Enemy,
            markers: Vec::new(),
            cast: None,
        }
    }
}

impl Builder {
    /// Only the stamp goes along to another scene, since ids of blocks belong to one.
    pub fn reset(&mut self) {
        *self = Self { stamp: self.stamp.take(), ..Self::default() };
    }

    /// While figures are being placed, shows those that stand near.
    pub fn show_markers(&mut self, scene: &Scene, eye: DVec3, settings: &Settings) -> Result<()> {
        if !(self.is_active && self.tool == Tool::Figure) {
            (self.cast, self.markers) = (None, Vec::new());
            return Ok(());
        }
        let markers = scene.markers(eye, RANGE, settings)?;
        self.cast.get_or_insert_with(|| Cast::new(scene.clone())).show_markers(&markers)?;
        self.markers = markers;
        Ok(())
    }

    pub fn turn(&mut self) {
        if self.tool == Tool::Figure {
            let is_start = self.figure == MarkerKind::Start;
            self.figure = if is_start { MarkerKind::Enemy } else { MarkerKind::Start };
        } else {
            // A brush has three orientations and a stamp four.
            self.turns = (self.turns + 1) % 12;
        }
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

    /// The nearest marker whose figure the view passes through, before any block.
    pub fn aimed_marker(&self, camera: &Camera) -> Option<Marker> {
        let reach = self.aim.map_or(f64::INFINITY, |hit| hit.distance + 0.5);
        let distance = |marker: &Marker| {
            let offsets = [0.3, 0.9, 1.5].map(|up| marker.feet() + DVec3::Y * up - camera.eye);
            let met = offsets.into_iter().filter(|it| it.cross(camera.forward()).length() < 0.5);
            met.map(|offset| offset.dot(camera.forward())).find(|it| (0.0..reach).contains(it))
        };
        let met = self.markers.iter().filter_map(|marker| Some((distance(marker)?, *marker)));
        met.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, marker)| marker)
    }

    /// A skeleton is placed facing the user, and the start facing as the user does.
    fn click_figure(&self, button: Button, camera: &Camera) -> Option<Edit> {
        match button {
            Button::Left => Some(Edit::Unmark(self.aimed_marker(camera)?.cell)),
            Button::Middle => None,
            Button::Right => {
                let turn =
                    if self.figure == MarkerKind::Enemy { std::f64::consts::PI } else { 0.0 };
                Some(Edit::Mark(Marker::new(self.figure, self.aim?.outside(), camera.yaw + turn)))
            }
        }
    }

    /// Uses the tool on what is aimed at, and returns the edit that this asks for. A single block
    /// is never put where the `user` is.
    pub fn click(
        &mut self,
        button: Button,
        editor: &mut Editor,
        settings: &Settings,
        user: Region,
        camera: &Camera,
    ) -> Option<Edit> {
        if self.tool == Tool::Figure {
            return self.click_figure(button, camera);
        }
        let hit = self.aim?;
        match (self.tool, button) {
            (_, Button::Middle) => {
                let picked = editor.voxels().get(hit.cell);
                self.block = if picked == AIR { self.block } else { Block::in_state(picked, &[]) };
                None
            }
            (Tool::Block, Button::Left) => {
                let mut block = |up| editor.voxels().get(hit.cell + IVec3::Y * up);
                let halves =
                    [-1, 0].into_iter().find(|&up| upper_half(block(up)) == Some(block(up + 1)));
                let ups = halves.map_or(0..1, |up| up..up + 2);
                Some(Edit::Blocks(ups.map(|up| (hit.cell + IVec3::Y * up, AIR)).collect()))
            }
            (Tool::Block, Button::Right) => {
                let (cell, block) = (hit.outside(), oriented(self.block, &hit, camera));
                let upper = upper_half(block).map(|upper| (cell + IVec3::Y, upper));
                let has_room = !user.contains(cell)
                    && upper.is_none_or(|(cell, _)| !editor.voxels().is_solid(cell));
                has_room.then(|| Edit::Blocks([(cell, block)].into_iter().chain(upper).collect()))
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
            (Tool::Figure, _) => None,
            (Tool::Select, _) => {
                let corners = self.selection.get_or_insert([hit.cell; 2]);
                corners[usize::from(button == Button::Right)] = hit.cell;
                None
            }
        }
    }
}

/// The state of `block` that suits the aimed face. Stairs rise away from the user, and anything else
/// faces out of the wall or towards the user. High on a wall or under a ceiling, it is upside down.
fn oriented(block: BlockId, hit: &Hit, camera: &Camera) -> BlockId {
    let (view, plain) = (camera.forward(), Block::in_state(block, &[]));
    let way = match () {
        () if Block::in_state(block, &["half=top"]) != plain => view,
        () if hit.normal.y == 0 => hit.normal.as_dvec3(),
        () => -view,
    };
    let is_along_x = way.x.abs() > way.z.abs();
    let mut wishes = vec![match (is_along_x, way[if is_along_x { 0 } else { 2 }] > 0.0) {
        (true, true) => "facing=east",
        (true, false) => "facing=west",
        (false, true) => "facing=south",
        (false, false) => "facing=north",
    }];
    let height = (camera.eye + view * hit.distance).y - f64::from(hit.cell.y);
    if hit.normal.y < 0 || hit.normal.y == 0 && height > 0.5 {
        wishes.extend(["half=top", "type=top"]);
    }
    if hit.normal.y < 0 {
        wishes.extend(["hanging=true", "facing=down"]);
    }
    Block::in_state(block, &wishes)
}

/// What stands on `block`, if that is the lower half of something two high, such as a door.
fn upper_half(block: BlockId) -> Option<BlockId> {
    ["facing=north", "facing=east", "facing=south", "facing=west"].into_iter().find_map(|facing| {
        let [lower, upper] =
            ["half=lower", "half=upper"].map(|it| Block::in_state(block, &[facing, it]));
        (lower == block && upper != block).then_some(upper)
    })
}
