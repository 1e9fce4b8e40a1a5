//! Supplies endless hills that lie below height 0, with a far view, and draws `source.png` a
//! million blocks from the origin.

mod common;

use voxray::glam::{IVec2, Vec3, Vec3Swizzles};
use voxray::{
    Block, BlockId, BlockTable, Camera, Cells, DeviceOptions, FarTile, Frame, Offer, Region,
    Renderer, Result, Scene, Settings, Source,
};

const CLAY: Vec3 = Vec3::new(0.55, 0.2, 0.08);
const BOTTOM: i32 = -64;

struct Hills(BlockId);

/// The highest cell of a column.
fn top(column: IVec2) -> i32 {
    let waves = (column.as_dvec2() / 23.0).map(f64::sin);
    (-40.0 + 14.0 * waves.x * waves.y) as i32
}

impl Source for Hills {
    fn offer(&self) -> Offer {
        let mut offer = Offer::endless(BOTTOM..=-1);
        offer.far_view = true;
        offer
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        let Region { min, max } = cells.region();
        for foot in Region::between(min.with_y(BOTTOM), max.with_y(BOTTOM)).cells() {
            cells.fill(Region::between(foot, foot.with_y(top(foot.xz()))), self.0);
        }
        Ok(())
    }

    fn far_view(&self, tile: &mut FarTile) -> Result<()> {
        tile.fill(|column| ((top(column) + 1) as f32, CLAY));
        Ok(())
    }
}

fn main() -> common::Outcome {
    let blocks = BlockTable::new();
    let scene = Scene::from_source(Hills(blocks.add(Block::matte(CLAY))?), &blocks)?;

    let mut settings = Settings::default();
    settings.world.radius = 6;
    let camera = Camera::look_at([1e6, -10.0, 0.0], [1e6 + 60.0, -20.0, -80.0])?;
    let frame = Frame::new(camera, [320, 180], settings);
    common::save(&mut Renderer::new(scene, &DeviceOptions::default())?, &frame, "source.png")
}
