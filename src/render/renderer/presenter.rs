//! A renderer's frames in a window of the program's own.

use std::sync::Arc;

use glam::UVec2;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::{DeviceOptions, Renderer};
use crate::gpu::{Filter, OverlayMesh, OverlayTexture, Screen};
use crate::render::shaders::{OVERLAY_CORNERS, OVERLAY_PAINT};
use crate::{Error, Result, Scene};

/// Shows the frames of one [`Renderer`] in a window, under an overlay of triangles.
/// [`Renderer::with_window`] makes the two together.
///
/// It keeps the window alive. With winit, drop it before the event loop ends, as in `exiting`.
///
/// ```no_run
/// # use voxray::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
/// # use voxray::{DeviceOptions, Frame, OverlayMesh, Renderer, Result, Scene};
/// # fn show<W>(window: W, frame: Frame) -> Result<()>
/// # where W: HasWindowHandle + HasDisplayHandle + 'static {
/// let (scene, options) = (Scene::procedural(), DeviceOptions::default());
/// let (mut renderer, mut presenter) = Renderer::with_window(scene, window, [800, 600], &options)?;
/// let mut crosshair = OverlayMesh::default();
/// crosshair.add_rectangle([398.0, 298.0], [402.0, 302.0], [255; 4]);
///
/// // For each frame:
/// renderer.render(&frame)?;
/// presenter.present(&renderer, &[crosshair])
/// # }
/// ```
pub struct Presenter<W>(Screen<W>);

impl Renderer {
    /// Opens a device that can draw to `window`, whose inside is `size` pixels large. The window
    /// may be of any toolkit that has `raw-window-handle` 0.6, or an `Arc` or `Rc` of one.
    pub fn with_window<W: HasWindowHandle + HasDisplayHandle + 'static>(
        scene: Scene,
        window: W,
        size: impl Into<UVec2>,
        options: &DeviceOptions,
    ) -> Result<(Self, Presenter<W>)> {
        let (stages, wanted) = ([&OVERLAY_CORNERS, &OVERLAY_PAINT], options.device.as_deref());
        let screen = Screen::new(window, size.into(), stages, wanted, options.validate)?;
        Ok((Self::on_device(screen.device().clone(), scene)?, Presenter(screen)))
    }
}

impl<W: HasWindowHandle + HasDisplayHandle> Presenter<W> {
    /// The window that it was given.
    pub fn window(&self) -> &W {
        self.0.window()
    }

    /// Tells it the window's size in pixels. That costs nothing unless the size has changed. While
    /// a side is 0, nothing is shown.
    pub fn resize(&mut self, size: impl Into<UVec2>) {
        self.0.size = size.into();
    }

    /// Whether frames keep to the display's rate, as they do at first.
    pub fn set_vsync(&mut self, is_wanted: bool) {
        self.0.vsync = is_wanted;
    }

    /// Does the waiting of the next [`Self::present`] now, so that input which is read afterwards
    /// is as fresh as it can be. Returns `false` if the window takes no frame in time, as may
    /// happen while it is hidden.
    pub fn wait_until_ready(&mut self) -> Result<bool> {
        self.0.await_turn()
    }

    /// Shows the last frame of `renderer`, or black if it has none, and over it the meshes of
    /// `overlay` in their order.
    ///
    /// The frame may have any size. It is stretched over the window, and gets black bars if its
    /// shape is clearly another. While the window is hidden, or changes under the driver, the call
    /// shows nothing and succeeds.
    pub fn present(&mut self, renderer: &Renderer, overlay: &[OverlayMesh]) -> Result<()> {
        self.present_with(renderer, overlay, |_| {})
    }

    /// As [`Self::present`], and calls `notify` just before the window system gets the frame, if it
    /// does. That is the place for winit's `pre_present_notify`.
    pub fn present_with(
        &mut self,
        renderer: &Renderer,
        overlay: &[OverlayMesh],
        notify: impl FnOnce(&W),
    ) -> Result<()> {
        // The device has no other renderer, so while this one is borrowed no graph is recording.
        if !Arc::ptr_eq(&renderer.device, self.0.device()) {
            return Err(Error::usage("a presenter shows only the renderer that it was made with"));
        }
        let picture = renderer.past.output.and_then(|it| renderer.executor.image(it.display));
        self.0.present(picture, overlay, notify)
    }

    /// Makes a texture for overlays. `rgba` has four bytes for each pixel, in rows from the top:
    /// sRGB times alpha, and alpha. No side may pass [`max_image_size`].
    ///
    /// [`max_image_size`]: crate::DeviceInfo::max_image_size
    pub fn add_texture(
        &mut self,
        size: impl Into<UVec2>,
        rgba: &[u8],
        filter: Filter,
    ) -> Result<OverlayTexture> {
        self.0.textures().add(size.into(), rgba, filter)
    }

    /// Replaces `size` pixels of a texture, from their top left `corner`. It never waits, and
    /// frames that have been presented keep the old pixels.
    pub fn update_texture(
        &mut self,
        texture: OverlayTexture,
        corner: impl Into<UVec2>,
        size: impl Into<UVec2>,
        rgba: &[u8],
    ) -> Result<()> {
        self.0.textures().update(texture, corner.into(), size.into(), rgba)
    }

    /// Frees a texture, once the frames that show it have finished.
    pub fn remove_texture(&mut self, texture: OverlayTexture) -> Result<()> {
        self.0.textures().remove(texture)
    }
}
