//! Flies through a world of its own in a window of its own, with its own textures and overlay.
//! W and S fly, A and D turn, and Escape ends it.

use std::{collections::HashSet, error::Error, time::Instant};

use voxray::{Block, BlockTexture, Camera, DeviceKind, DeviceOptions, Filter, Frame};
use voxray::{OverlayMesh, Region, Renderer, Scene, Settings};
use winit::event::{Event, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};
use winit::{event_loop::EventLoop, window::Window};

const WHITE: [u8; 4] = [255; 4];

/// The bytes of 8 by 8 pixels.
fn paint(pixel: impl Fn(u8, u8) -> [u8; 4]) -> Vec<u8> {
    (0..64).flat_map(|at| pixel(at % 8, at / 8)).collect()
}

/// Avenues of brick towers on a lawn.
fn town() -> voxray::Result<Scene> {
    let grass = paint(|x, y| [50, 130 + (x * 3 + y * y) % 5 * 10, 40, 255]);
    let wall = paint(|x, y| if y % 4 == 0 || x == y / 4 * 4 { WHITE } else { [180, 50, 30, 255] });
    let [grass, wall] = [BlockTexture::new([8, 8], &grass)?, BlockTexture::new([8, 8], &wall)?];
    let scene = Scene::empty();
    let block = scene.add_block(Block::matte([1.0; 3]).with_textures([&grass, &wall, &wall]))?;
    scene.fill(Region::between([-64, 0, -64], [63, 0, 63]), block)?;
    for (x, z) in (-4..4).flat_map(|x| (-4..4).map(move |z| (16 * x + 6, 16 * z + 6))) {
        let height = 4 + (x * x + 3 * z * z) % 7;
        scene.fill(Region::between([x, 1, z], [x + 3, height, z + 3]), block)?;
    }
    Ok(scene)
}

#[expect(deprecated, reason = "a closure is shorter than winit's `ApplicationHandler`")]
fn main() -> Result<(), Box<dyn Error>> {
    let events = EventLoop::new()?;
    let window = events.create_window(Window::default_attributes().with_title("fly"))?;
    let (size, options) = (<[u32; 2]>::from(window.inner_size()), DeviceOptions::default());
    let (mut renderer, mut presenter) = Renderer::with_window(town()?, window, size, &options)?;
    let coarseness = if renderer.device().kind == DeviceKind::Cpu { 4 } else { 1 };
    let start = Camera::look_at([0.0, 3.0, 0.0], [8.0, 3.0, 8.0])?;
    let (mut frame, mut drawn_at) = (Frame::new(start, size, Settings::default()), Instant::now());
    let cross = paint(|x, y| if x == y || x + y == 7 { WHITE } else { [0; 4] });
    let texture = Some(presenter.add_texture([8, 8], &cross, Filter::Nearest)?);

    let mut draw = move |keys: &HashSet<PhysicalKey>| -> voxray::Result<()> {
        let step = std::mem::replace(&mut drawn_at, Instant::now()).elapsed().as_secs_f64();
        let held = |key| if keys.contains(&PhysicalKey::Code(key)) { step.min(0.1) } else { 0.0 };
        let ahead = held(KeyCode::KeyW) - held(KeyCode::KeyS);
        frame.camera.eye += 8.0 * ahead * frame.camera.forward();
        frame.camera.yaw += held(KeyCode::KeyD) - held(KeyCode::KeyA);
        frame.seconds += step;

        let size = <[u32; 2]>::from(presenter.window().inner_size());
        presenter.resize(size);
        frame.size = size.map(|side| (side / coarseness).max(1)).into();
        renderer.render(&frame)?;

        // A cross in the middle, and a bar that grows with the distance from the start.
        let [x, y] = size.map(|side| (side / 2) as f32);
        let mut cross = OverlayMesh { texture, ..OverlayMesh::default() };
        cross.add_rectangle([x - 8.0, y - 8.0], [x + 8.0, y + 8.0], WHITE);
        let length = 4.0 * frame.camera.eye.distance(start.eye).min(48.0) as f32;
        let mut bar = OverlayMesh::default();
        bar.add_rectangle([8.0, 8.0], [212.0, 24.0], [0, 0, 0, 128]);
        bar.add_rectangle([12.0, 12.0], [16.0 + length, 20.0], [255, 200, 0, 255]);
        presenter.window().request_redraw();
        presenter.present(&renderer, &[cross, bar])
    };

    let (mut keys, mut failure) = (HashSet::new(), None);
    let failed = &mut failure;
    // The closure owns the presenter, which so goes before the connection to the display does.
    events.run(move |event, events| {
        let Event::WindowEvent { event, .. } = event else { return };
        match event {
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => {
                keys.insert(event.physical_key);
            }
            WindowEvent::KeyboardInput { event, .. } => drop(keys.remove(&event.physical_key)),
            WindowEvent::RedrawRequested if !events.exiting() => *failed = draw(&keys).err(),
            WindowEvent::CloseRequested => events.exit(),
            _ => {}
        }
        if failed.is_some() || keys.contains(&PhysicalKey::Code(KeyCode::Escape)) {
            events.exit();
        }
    })?;
    failure.map_or(Ok(()), |error| Err(error.into()))
}
