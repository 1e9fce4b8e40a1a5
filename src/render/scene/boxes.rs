//! Bounding boxes of instances and of changed chunks. `scene/boxes.glsl` describes one.

use glam::{IVec3, Vec3};

use super::tlas::Sources;
use crate::cells::Region;
use crate::gpu::Graph;
use crate::render::context::Boxes;
use crate::render::request::Frame;
use crate::render::shaders;

/// `changed` are the parts of the world whose chunks have changed.
pub fn upload(graph: &mut Graph, sources: &Sources, changed: &[Region], frame: &Frame) -> Boxes {
    let Sources { poses, shapes, origin, .. } = *sources;
    let of_instances = |is_changed: bool| {
        let posed = poses.all().iter().filter(move |it| it.is_changed() == is_changed);
        posed.map(|it| it.bounding_box(shapes.get(&it.instance.shape), origin))
    };
    let mut all: Vec<_> = of_instances(true).collect();
    let moved = all.len() as u32;
    all.extend(changed.iter().map(|region| around(*region, origin)));
    let changed = all.len() as u32;
    // Only the skybox, which has no instances, must know where those at rest are.
    if frame.settings.render.skybox {
        all.extend(of_instances(false));
    }
    Boxes { buffer: graph.upload("setup", "boxes", &all), moved, changed, all: all.len() as u32 }
}

fn around(region: Region, origin: IVec3) -> shaders::Box {
    let half = 0.5 * region.size().as_vec3();
    let centre = (region.min.as_i64vec3() - origin.as_i64vec3()).as_vec3() + half;
    shaders::Box { centre, axes: Vec3::AXES.map(|axis| axis * half), ..Default::default() }
}

/// Merges neighbours in the list until it is short enough for a shader to loop over.
pub fn few_boxes(regions: Vec<Region>) -> Vec<Region> {
    const MOST: usize = 64;
    let groups = regions.chunks(regions.len().div_ceil(MOST).max(1));
    let corners =
        |group: &[Region]| Region::enclosing(group.iter().flat_map(|it| [it.min, it.max]));
    groups.filter_map(corners).collect()
}
