//! What a program draws over the picture.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use crate::{Error, Result};

/// Every device can draw this many with one call.
const MOST_VERTICES: usize = 1 << 24;

/// Triangles that [`Presenter::present`](crate::Presenter::present) draws over the picture.
///
/// All colours of an overlay are sRGB bytes that have been multiplied by their alpha, and they are
/// blended as they are, which is what egui expects. Both windings are drawn.
///
/// ```
/// use voxray::OverlayMesh;
///
/// let mut bar = OverlayMesh::default();
/// bar.add_rectangle([10.0, 10.0], [110.0, 20.0], [0, 0, 0, 128]);
/// bar.add_rectangle([12.0, 12.0], [70.0, 18.0], [220, 40, 40, 255]);
/// assert_eq!(bar.indices.len(), 12);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OverlayMesh {
    /// The corners of its triangles.
    pub vertices: Vec<OverlayVertex>,
    /// Three vertices for each triangle. Later triangles cover earlier ones.
    pub indices: Vec<u32>,
    /// Multiplies the colours of the vertices.
    pub texture: Option<OverlayTexture>,
    /// The top left and the bottom right corner, in pixels, of all that it may cover.
    pub clip: Option<[Vec2; 2]>,
}

/// A corner of a triangle of an [`OverlayMesh`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct OverlayVertex {
    /// In pixels from the top left corner of the window.
    pub position: Vec2,
    /// On the texture, from 0 at its top left corner to 1. Beyond that its edge goes on.
    pub uv: Vec2,
    /// Red, green and blue in sRGB times alpha, and alpha.
    pub colour: [u8; 4],
}

/// Names a texture that [`Presenter::add_texture`](crate::Presenter::add_texture) has made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OverlayTexture(pub(super) u64);

/// How an [`OverlayTexture`] is read between its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// Blends the four nearest, as for text.
    Linear,
    /// Takes the nearest, as for pixel art.
    Nearest,
}

impl OverlayMesh {
    /// Adds an upright rectangle between two corners, in pixels. It shows the whole texture.
    pub fn add_rectangle(
        &mut self,
        top_left: impl Into<Vec2>,
        bottom_right: impl Into<Vec2>,
        colour: [u8; 4],
    ) {
        let (low, high, first) = (top_left.into(), bottom_right.into(), self.vertices.len() as u32);
        let vertex =
            |uv: Vec2| OverlayVertex { position: low * (1.0 - uv) + high * uv, uv, colour };
        self.vertices.extend([Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(vertex));
        self.indices.extend([0, 1, 2, 2, 1, 3].map(|corner| first + corner));
    }
}

/// Refuses what would make the device read outside its buffers.
pub(super) fn check(meshes: &[OverlayMesh]) -> Result<()> {
    let vertices: usize = meshes.iter().map(|mesh| mesh.vertices.len()).sum();
    let triangles: usize = meshes.iter().map(|mesh| mesh.indices.len() / 3).sum();
    if vertices.max(triangles) > MOST_VERTICES {
        return Err(Error::usage(format!(
            "the overlay has {vertices} vertices and {triangles} triangles; the limit is \
             {MOST_VERTICES} of each"
        )));
    }
    for (number, OverlayMesh { vertices, indices, .. }) in meshes.iter().enumerate() {
        let fault = match indices.iter().max() {
            _ if !indices.len().is_multiple_of(3) => {
                format!("{} indices, but each triangle takes three", indices.len())
            }
            Some(&index) if index as usize >= vertices.len() => {
                format!("the index {index}, but only {} vertices", vertices.len())
            }
            _ => continue,
        };
        return Err(Error::usage(format!("mesh {number} of the overlay has {fault}")));
    }
    Ok(())
}
