//! From egui's triangles and textures to the presenter's.

use std::collections::HashMap;
use std::sync::Arc;

use egui::epaint::{ImageDelta, Primitive, Vertex};
use egui::{ClippedPrimitive, ImageData, Pos2, TextureFilter, TextureId, TexturesDelta};
use glam::Vec2;
use winit::window::Window;

use crate::{Filter, OverlayMesh, OverlayTexture, OverlayVertex, Presenter, Result};

/// One frame of the overlay.
pub struct Drawing {
    pub primitives: Vec<ClippedPrimitive>,
    pub textures: TexturesDelta,
    pub pixels_per_point: f32,
}

/// The textures that the presenter holds for egui.
#[derive(Default)]
pub struct Painter {
    textures: HashMap<TextureId, OverlayTexture>,
    /// Those that the previous drawing used for the last time.
    retired: Vec<TextureId>,
}

impl Painter {
    /// Brings the presenter's textures up to date, and gives the meshes to present.
    pub fn meshes(
        &mut self,
        mut drawing: Drawing,
        presenter: &mut Presenter<Arc<Window>>,
    ) -> Result<Vec<OverlayMesh>> {
        let freed = std::mem::replace(&mut self.retired, drawing.textures.free.drain().collect());
        let changed = std::mem::take(&mut drawing.textures.set);
        for texture in freed.iter().filter_map(|id| self.textures.remove(id)) {
            presenter.remove_texture(texture)?;
        }
        for (id, deltas) in changed {
            deltas.iter().try_for_each(|delta| self.change(id, delta, presenter))?;
        }

        let pixel = |point: Pos2| Vec2::new(point.x, point.y) * drawing.pixels_per_point;
        let vertex = |Vertex { pos, uv, color }| OverlayVertex {
            position: pixel(pos),
            uv: Vec2::new(uv.x, uv.y),
            colour: color.to_array(),
        };
        let mesh = |ClippedPrimitive { clip_rect, primitive }| {
            let Primitive::Mesh(mesh) = primitive else { return None };
            Some(OverlayMesh {
                vertices: mesh.vertices.into_iter().map(vertex).collect(),
                indices: mesh.indices,
                texture: Some(self.textures[&mesh.texture_id]),
                clip: Some([clip_rect.min, clip_rect.max].map(pixel)),
            })
        };
        Ok(drawing.primitives.into_iter().filter_map(mesh).collect())
    }

    fn change(
        &mut self,
        id: TextureId,
        delta: &ImageDelta,
        presenter: &mut Presenter<Arc<Window>>,
    ) -> Result<()> {
        let ImageData::Color(image) = &delta.image;
        let size = image.size.map(|side| side as u32);
        let rgba: Vec<u8> = image.pixels.iter().flat_map(|pixel| pixel.to_array()).collect();
        if let Some(corner) = delta.pos {
            let corner = corner.map(|at| at as u32);
            return presenter.update_texture(self.textures[&id], corner, size, &rgba);
        }
        let filter = match delta.options.magnification {
            TextureFilter::Linear => Filter::Linear,
            TextureFilter::Nearest => Filter::Nearest,
        };
        let replaced = self.textures.insert(id, presenter.add_texture(size, &rgba, filter)?);
        replaced.map_or(Ok(()), |old| presenter.remove_texture(old))
    }
}
