//! One frame's triangles as the device takes them. Nothing here touches a device.

use std::ops::Range;

use ash::vk;
use glam::{UVec2, Vec2};

use super::overlay::{OverlayMesh, OverlayVertex};

/// A picture that would fill more than this share of the window is stretched over all of it.
const NEARLY_WHOLE: f32 = 0.95;

#[derive(Default)]
pub struct Batch {
    /// In clip space.
    pub vertices: Vec<OverlayVertex>,
    pub indices: Vec<u32>,
    pub draws: Vec<Draw>,
}

pub struct Draw {
    pub image: vk::DescriptorSet,
    pub scissor: vk::Rect2D,
    pub indices: Range<u32>,
    pub first_vertex: i32,
}

impl Batch {
    pub fn add(&mut self, mesh: &OverlayMesh, image: vk::DescriptorSet, window: UVec2) {
        let Some(scissor) = scissor(mesh.clip, window).filter(|_| !mesh.indices.is_empty()) else {
            return;
        };
        let (first_vertex, first_index) = (self.vertices.len() as i32, self.indices.len() as u32);
        let place = |&vertex: &OverlayVertex| OverlayVertex {
            position: 2.0 * vertex.position / window.as_vec2() - 1.0,
            ..vertex
        };
        self.vertices.extend(mesh.vertices.iter().map(place));
        self.indices.extend(&mesh.indices);
        let indices = first_index..self.indices.len() as u32;
        self.draws.push(Draw { image, scissor, indices, first_vertex });
    }
}

/// The picture over the whole window; one of a clearly other shape, as a cube map is, gets bars.
pub fn picture_mesh(picture: UVec2, window: UVec2) -> OverlayMesh {
    let (picture, window) = (picture.as_vec2(), window.as_vec2());
    let fitted = picture * (window / picture).min_element();
    let has_bars = (fitted / window).element_product() <= NEARLY_WHOLE;
    let margin = if has_bars { (window - fitted) / 2.0 } else { Vec2::ZERO };
    let mut mesh = OverlayMesh::default();
    mesh.add_rectangle(margin, window - margin, [u8::MAX; 4]);
    mesh
}

/// The pixels of the window that lie within `clip`, if there are any.
fn scissor(clip: Option<[Vec2; 2]>, window: UVec2) -> Option<vk::Rect2D> {
    // The cast saturates, and takes a NaN for 0.
    let pixel = |corner: Vec2| corner.round().as_uvec2().min(window);
    let [low, high] = clip.map_or([UVec2::ZERO, window], |corners| corners.map(pixel));
    low.cmplt(high).all().then(|| vk::Rect2D {
        offset: vk::Offset2D { x: low.x as i32, y: low.y as i32 },
        extent: vk::Extent2D { width: high.x - low.x, height: high.y - low.y },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const WINDOW: UVec2 = UVec2::new(600, 300);

    #[test]
    fn a_clip_is_cut_to_the_window_and_an_empty_one_draws_nothing() {
        let cut = |low: [f32; 2], high: [f32; 2]| {
            let vk::Rect2D { offset, extent } = scissor(Some([low.into(), high.into()]), WINDOW)?;
            Some((offset.x, offset.y, extent.width, extent.height))
        };
        assert_eq!(cut([-5.0, 9.6], [20.4, 1e9]), Some((0, 10, 20, 290)));
        assert_eq!(cut([f32::NEG_INFINITY; 2], [f32::INFINITY; 2]), Some((0, 0, 600, 300)));
        assert_eq!(cut([700.0, 0.0], [800.0, 9.0]), None);
        assert_eq!(cut([9.0, 9.0], [1.0, 20.0]), None);
        assert_eq!(cut([0.0; 2], [f32::NAN; 2]), None);
    }

    #[test]
    fn only_a_picture_of_a_clearly_other_shape_gets_bars() {
        let corner = |size: [u32; 2]| picture_mesh(size.into(), WINDOW).vertices[0].position;
        assert_eq!(corner([199, 101]), Vec2::ZERO);
        assert_eq!(corner([60, 10]), Vec2::new(0.0, 100.0));
    }
}
