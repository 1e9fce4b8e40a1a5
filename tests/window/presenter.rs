//! The public `Presenter`, pixel for pixel.

use std::collections::HashSet;
use std::process::Command;
use std::rc::Rc;

use voxray::glam::Vec2;
use voxray::{
    Block, Camera, DeviceOptions, ErrorKind, Filter, Frame, OverlayMesh, OverlayTexture, Presenter,
    Region, Renderer, Result, Scene, Settings, View,
};
use winit::dpi::{PhysicalPosition, PhysicalSize};
use winit::event_loop::EventLoop;
use winit::platform::x11::EventLoopBuilderExtX11;
use winit::window::Window;

use crate::desktop::{Desktop, SCREEN_FILE, read_screen};
use crate::sandbox::{Sandbox, wait_for};

const NAME: &str = "presenter::frames_and_overlays_reach_the_screen_exactly_and_misuse_is_refused";
const SIDE: u32 = 64;
const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const WHITE: [u8; 4] = [255; 4];
const BLACK: [u8; 4] = [0, 0, 0, 255];

/// A process cannot safely change its own `DISPLAY`, so this test starts itself again.
#[test]
fn frames_and_overlays_reach_the_screen_exactly_and_misuse_is_refused() {
    if std::env::var_os("VOXRAY_TEST_INSIDE_XVFB").is_some() {
        return inside_xvfb().unwrap();
    }
    let (sandbox, mut again) = (Sandbox::new(), Command::new(std::env::current_exe().unwrap()));
    again.args(["--exact", NAME, "--nocapture"]).env("VOXRAY_TEST_INSIDE_XVFB", "1");
    assert!(Desktop::run(&sandbox, again).ends_with(0).contains("1 passed"));
}

struct Stage {
    renderer: Renderer,
    presenter: Presenter<Rc<Window>>,
    frames: u8,
}

impl Stage {
    /// Red, green and blue of the window under `overlay`. The last pixel counts the frames, so
    /// that an earlier one is never taken for this.
    fn show(&mut self, overlay: &[OverlayMesh]) -> Vec<u8> {
        self.frames += 1;
        let counter = rectangle([63.0; 2], [64.0; 2], [self.frames, 1, 2, 255], None);
        let overlay = [overlay, &[counter]].concat();
        let screen = || read_screen(SCREEN_FILE.as_ref(), SIDE as usize, SIDE as usize);
        wait_for("the frame", || {
            self.presenter.present(&self.renderer, &overlay).unwrap();
            screen().ends_with(&[self.frames, 1, 2]).then_some(())
        });
        // The frame may have arrived in the middle of that reading.
        screen()
    }

    fn colours<const N: usize>(
        &mut self,
        overlay: &[OverlayMesh],
        places: [[usize; 2]; N],
    ) -> [[u8; 4]; N] {
        let screen = self.show(overlay);
        places.map(|[x, y]| {
            let [red, green, blue] = screen.as_chunks().0[y * SIDE as usize + x];
            [red, green, blue, 255]
        })
    }
}

fn rectangle(
    low: [f32; 2],
    high: [f32; 2],
    colour: [u8; 4],
    texture: Option<OverlayTexture>,
) -> OverlayMesh {
    let mut mesh = OverlayMesh { texture, ..OverlayMesh::default() };
    mesh.add_rectangle(low, high, colour);
    mesh
}

#[track_caller]
fn refuses<T>(outcome: Result<T>, cause: &str) {
    let error = outcome.map(drop).unwrap_err();
    assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(cause), "{error}");
}

fn inside_xvfb() -> Result<()> {
    let events = EventLoop::builder().with_x11().with_any_thread(true).build().unwrap();
    let attributes = Window::default_attributes()
        .with_position(PhysicalPosition::new(0, 0))
        .with_inner_size(PhysicalSize::new(SIDE, SIDE));
    #[expect(deprecated, reason = "the test needs no events")]
    let window = Rc::new(events.create_window(attributes).unwrap());
    let (scene, mut options) = (Scene::empty(), DeviceOptions::default());
    scene.fill(Region::between([0; 3], [1, 2, 3]), scene.add_block(Block::matte([0.5; 3]))?)?;
    options.validate = true;
    let (renderer, presenter) = Renderer::with_window(scene, window, [SIDE; 2], &options)?;
    let mut stage = Stage { renderer, presenter, frames: 0 };

    meshes_are_ordered_clipped_and_blended(&mut stage);
    textures_are_upright_and_can_be_changed(&mut stage)?;
    misuse_is_refused(&mut stage)?;
    the_frame_is_shown_as_it_is_read(&mut stage)?;
    stage.renderer.finish()
}

fn meshes_are_ordered_clipped_and_blended(stage: &mut Stage) {
    let under = rectangle([4.0; 2], [20.0; 2], RED, None);
    let clip = Some([Vec2::new(10.0, 8.0), Vec2::new(30.0, 12.0)]);
    // From right to left, so it winds the other way.
    let over = OverlayMesh { clip, ..rectangle([64.0, 0.0], [0.0, 64.0], GREEN, None) };
    let veil = rectangle([0.0, 16.0], [64.0, 18.0], [0, 0, 100, 102], None);
    let places = [[3, 4], [4, 4], [9, 8], [10, 8], [29, 11], [30, 11], [19, 12], [5, 16], [40, 16]];
    assert_eq!(
        stage.colours(&[under, over, veil, OverlayMesh::default()], places),
        [BLACK, RED, RED, GREEN, GREEN, BLACK, RED, [153, 0, 100, 255], [0, 0, 100, 255]]
    );
}

fn textures_are_upright_and_can_be_changed(stage: &mut Stage) -> Result<()> {
    let pixels = [RED, GREEN, BLUE, [90, 60, 30, 255]];
    let corners = [[15, 15], [16, 15], [15, 16], [16, 16]];
    let crisp = stage.presenter.add_texture([2, 2], pixels.as_flattened(), Filter::Nearest)?;
    let quad = |colour, texture| [rectangle([0.0; 2], [32.0; 2], colour, Some(texture))];
    assert_eq!(stage.colours(&quad(WHITE, crisp), corners), pixels);
    assert_eq!(stage.colours(&quad(RED, crisp), corners), [RED, BLACK, BLACK, [90, 0, 0, 255]]);

    // Changes that are made while the window has no area must not be lost.
    stage.presenter.resize([0, 0]);
    stage.presenter.update_texture(crisp, [1, 0], [1, 2], [BLUE; 2].as_flattened())?;
    assert!(!stage.presenter.wait_until_ready()?);
    stage.presenter.present_with(&stage.renderer, &[], |_| panic!("there is nothing to show"))?;
    stage.presenter.resize([SIDE; 2]);
    stage.presenter.set_vsync(false);
    stage.presenter.update_texture(crisp, [1, 1], [1, 1], &WHITE)?;
    assert_eq!(stage.colours(&quad(WHITE, crisp), corners), [RED, BLUE, BLUE, WHITE]);

    let ramp =
        stage.presenter.add_texture([2, 1], [BLACK, WHITE].as_flattened(), Filter::Linear)?;
    let [first, middle, last] = stage.colours(&quad(WHITE, ramp), [[0, 9], [16, 9], [31, 9]]);
    assert!((first, last) == (BLACK, WHITE) && middle[0].abs_diff(135) <= 1, "{middle:?}");

    // Memory comes back although the renderer is idle.
    let before = stage.renderer.stats().device_bytes;
    for _ in 0..12 {
        let large = stage.presenter.add_texture([512; 2], &vec![255; 1 << 20], Filter::Linear)?;
        assert_eq!(stage.colours(&quad(WHITE, large), [[9, 9]]), [WHITE]);
        stage.presenter.remove_texture(large)?;
    }
    assert!(stage.renderer.stats().device_bytes < before + (8 << 20));
    Ok(())
}

fn misuse_is_refused(stage: &mut Stage) -> Result<()> {
    let Stage { renderer, presenter, .. } = stage;
    refuses(presenter.add_texture([0, 4], &[], Filter::Linear), "each side must be from 1");
    refuses(presenter.add_texture([1, u32::MAX], &[], Filter::Linear), "each side must be from 1");
    refuses(presenter.add_texture([2, 2], &[0; 12], Filter::Linear), "16 bytes, but 12");
    let texture = presenter.add_texture([2, 2], &[0; 16], Filter::Linear)?;
    refuses(presenter.update_texture(texture, [2, 0], [1, 1], &RED), "do not lie within");
    refuses(presenter.update_texture(texture, [u32::MAX; 2], [1, 1], &RED), "do not lie within");
    presenter.update_texture(texture, [2, 2], [0, 0], &[])?;
    presenter.remove_texture(texture)?;
    refuses(presenter.remove_texture(texture), "has been removed");

    let sound = rectangle([0.0; 2], [9.0; 2], RED, None);
    for (mesh, cause) in [
        (OverlayMesh { texture: Some(texture), ..sound.clone() }, "has been removed"),
        (
            OverlayMesh { indices: vec![0, 1], ..sound.clone() },
            "mesh 1 of the overlay has 2 indices",
        ),
        (OverlayMesh { indices: vec![0, 1, 4], ..sound.clone() }, "the index 4, but only 4"),
    ] {
        refuses(presenter.present(renderer, &[sound.clone(), mesh]), cause);
    }
    let other = Renderer::new(Scene::empty(), &DeviceOptions::default())?;
    refuses(presenter.present(&other, &[]), "only the renderer that it was made with");
    assert_eq!(stage.colours(&[sound], [[8, 8]]), [RED]);
    Ok(())
}

fn the_frame_is_shown_as_it_is_read(stage: &mut Stage) -> Result<()> {
    let camera = Camera::look_at([5.0, 6.0, 7.0], [1.0; 3])?;
    let mut frame = Frame::new(camera, [SIDE; 2], Settings::default());
    frame.view = View::Normal;
    stage.renderer.load(&frame, |_, _| {})?;
    stage.renderer.render(&frame)?;
    let (shown, read) = (stage.show(&[]), stage.renderer.read_display()?.pixels);
    assert_eq!(HashSet::<_>::from_iter(&read).len(), 3, "a colour for each way that faces look");
    assert!(shown.as_chunks().0[..read.len() - 1] == read[..read.len() - 1]);
    Ok(())
}
