//! Sources, edits and picking on a real device, through the public interface alone.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use voxray::glam::{DAffine3, DQuat, DVec3};
use voxray::settings::SkyModel;
use voxray::{
    Block, BlockTable, Camera, Cells, DeviceOptions, Error, ErrorKind, Frame, Offer, Opener,
    Photograph, Projection, Region, Renderer, Result, Scene, Settings, Shape, Source, View,
};

// Auto traits are part of the promise, and a private field can take them away.
const _: () = {
    const fn can_be_shared<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    can_be_shared::<(Scene, Settings, Camera, Frame)>();
};

fn frame(eye: [f64; 3], target: [f64; 3], size: [u32; 2], view: View) -> Frame {
    let mut settings = Settings::default();
    (settings.sky.model, settings.world.radius) = (SkyModel::Uniform, 3);
    let mut frame = Frame::new(Camera::look_at(eye, target).unwrap(), size, settings);
    frame.view = view;
    frame
}

fn renderer(scene: &Scene) -> Renderer {
    let mut options = DeviceOptions::default();
    options.validate = true;
    Renderer::new(scene.clone(), &options).unwrap()
}

/// A plain whose top is at -300, of a block that it adds while it streams. While `is_torn`, the
/// chunk at the origin fails.
struct Plain {
    blocks: BlockTable,
    is_torn: Arc<AtomicBool>,
}

impl Source for Plain {
    fn offer(&self) -> Offer {
        Offer::endless(-302..=-301)
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        if self.is_torn.load(Ordering::Relaxed) && cells.region().contains([9, -301, 9].into()) {
            return Err(Error::new(ErrorKind::Input, "r.0.0 is torn"));
        }
        cells.fill(cells.region(), self.blocks.add(Block::matte([0.25, 0.5, 0.75]))?);
        Ok(())
    }
}

#[test]
fn a_failing_source_is_reported_with_its_cause_and_the_renderer_goes_on() {
    let (blocks, is_torn) = (BlockTable::new(), Arc::new(AtomicBool::new(true)));
    let source = Plain { blocks: blocks.clone(), is_torn: is_torn.clone() };
    let scene = Scene::from_source(source, &blocks).unwrap();
    let frame = frame([0.0, -280.0, 9.0], [0.0, -300.0, 9.0], [16, 16], View::Albedo);
    let mut renderer = renderer(&scene);
    let has_ground = |renderer: &mut Renderer| {
        renderer.render(&frame).unwrap();
        let picture = renderer.read_linear().unwrap();
        [2, 13].map(|x| (picture.at(x, 8)[2] - 0.75).abs() < 0.01)
    };

    let error = (0..10_000).find_map(|_| renderer.render(&frame).err()).unwrap();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains("r.0.0 is torn"));
    let error = renderer.load(&frame, |_, _| {}).unwrap_err();
    assert!(error.to_string().contains("[0, -512, 0]: r.0.0 is torn"), "{error}");
    assert_eq!(has_ground(&mut renderer), [true, false]);

    is_torn.store(false, Ordering::Relaxed);
    renderer.load(&frame, |_, _| {}).unwrap();
    assert_eq!(has_ground(&mut renderer), [true, true]);
    renderer.finish().unwrap();
}

#[test]
fn new_kinds_of_block_look_as_if_they_had_been_there_from_the_start() {
    let scene = Scene::empty();
    let put = |x: i32, block: Block| {
        let block = scene.add_block(block).unwrap();
        scene.fill(Region::between([x, 0, 0], [x + 1, 2, 1]), block).unwrap();
    };
    let frame = frame([0.0, 4.0, 9.0], [0.0, 1.0, 0.0], [32, 18], View::Final);
    let photograph = |renderer: &mut Renderer| {
        let picture = renderer.photograph(&frame, 4, |_, _| Ok(())).unwrap().linear;
        renderer.finish().map(|()| picture).unwrap()
    };
    put(-6, Block::matte([0.5; 3]));
    let mut following = renderer(&scene);
    let before = photograph(&mut following);
    for (x, name) in [(-3, "brick"), (0, "glass"), (3, "lamp")] {
        put(x, Block::standard(name).unwrap());
    }
    let after = photograph(&mut following);
    assert!(after != before && after == photograph(&mut renderer(&scene)));
}

#[test]
fn a_ray_through_a_pixel_meets_what_is_drawn_there_in_every_projection() {
    let (scene, part) = (Scene::empty(), Scene::empty());
    let grey = Block::matte([0.5; 3]);
    let [in_scene, in_part] = [&scene, &part].map(|it| it.add_block(grey.clone()).unwrap());
    scene.fill(Region::between([-30, 0, -9], [30, 12, -9]), in_scene).unwrap();
    part.fill(Region::between([0, 0, 0], [3, 0, 1]), in_part).unwrap();
    part.fill(Region::between([0, 0, 0], [0, 3, 1]), in_part).unwrap();
    let shapes =
        [Shape::sphere(2.0, grey.clone()), Shape::panel([4.0, 3.0], grey), Shape::voxels(&part)];
    for (x, shape) in [-5.0, 0.0, 5.0].into_iter().zip(shapes) {
        let (scale, turn) = (DVec3::new(1.0, 1.3, 0.8), DQuat::from_scaled_axis(DVec3::splat(0.6)));
        let transform =
            DAffine3::from_scale_rotation_translation(scale, turn, [x, 4.0, 0.0].into());
        scene.add_instance(&shape.unwrap(), transform).unwrap();
    }

    let mut renderer = renderer(&scene);
    let mut frame = frame([0.7, 6.2, 8.3], [0.0, 4.0, 0.0], [96, 16], View::Depth);
    use Projection::{Cubemap, Orthographic, Panorama, Perspective};
    for projection in [Perspective, Orthographic, Panorama, Cubemap] {
        frame.camera.projection = projection;
        renderer.load(&frame, |_, _| {}).and_then(|()| renderer.render(&frame)).unwrap();
        let drawn = renderer.read_linear().unwrap();
        let differs = |&(x, y): &(u32, u32)| {
            let (origin, direction) =
                frame.camera.ray([x, y].map(|it| f64::from(it) + 0.5), frame.size);
            let hit = scene.cast_ray(origin, direction, 65_536.0, &frame.settings).unwrap();
            let distance = hit.map_or(0.0, |hit| hit.distance);
            (f64::from(drawn.at(x, y)[0]) - distance).abs() > 2e-3 * distance
        };
        let pixels = (0..16).flat_map(|y| (0..96).map(move |x| (x, y)));
        // Quads overlap a little, so a ray that grazes an edge may fall either way.
        let wrong: Vec<_> = pixels.filter(differs).collect();
        assert!(wrong.len() <= 2, "{projection:?}: {wrong:?}");
    }
}

fn first_frame(scene: &Scene, frame: &Frame) -> Vec<[f32; 3]> {
    let mut renderer = renderer(scene);
    renderer.load(frame, |_, _| {}).and_then(|()| renderer.render(frame)).unwrap();
    renderer.read_linear().unwrap().pixels
}

#[test]
fn a_saved_world_has_its_own_water_whatever_the_frame_says() {
    let scene =
        Scene::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1.voxray"))
            .unwrap();
    let mut frame = frame([0.0, 220.0, 0.0], [0.0, 0.0, 1.0], [8, 8], View::Depth);
    (frame.settings.world.radius, frame.settings.horizon.enabled) = (1, false);
    frame.settings.world.sea_level = 200;
    let unasked = first_frame(&scene, &frame);
    scene.impose(&mut frame.settings);
    assert!(frame.settings.world.sea_level < 200 && unasked == first_frame(&scene, &frame));
}

#[test]
fn the_nether_has_its_own_sky_until_the_program_takes_that_in_hand() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r.0.0.mca"), b"").unwrap();
    let scene = Opener::default().in_dimension("nether").open(folder.path()).unwrap();
    let mut frame = frame([0.0, 70.0, 0.0], [0.0, 90.0, -9.0], [4, 4], View::Final);
    frame.settings.world.radius = 1;
    let is_red = |frame: &Frame| first_frame(&scene, frame).iter().all(|it| it[0] > 4.0 * it[2]);
    assert!(is_red(&frame));
    scene.suggest(&mut frame.settings);
    assert!(is_red(&frame));
    frame.settings.sky.colour = Settings::default().sky.colour;
    assert!(!is_red(&frame));
}

#[test]
fn a_renderer_that_keeps_going_draws_on_and_hands_a_failure_over_once() {
    let blocks = BlockTable::new();
    let source = Plain { blocks: blocks.clone(), is_torn: Arc::new(AtomicBool::new(true)) };
    let mut frame = frame([0.0, -280.0, 9.0], [0.0, -300.0, 9.0], [16, 16], View::Albedo);
    (frame.settings.sky.model, frame.settings.sky.image) = (SkyModel::Image, "none.hdr".into());
    let mut renderer = renderer(&Scene::from_source(source, &blocks).unwrap());
    assert!(renderer.render(&frame).unwrap_err().to_string().contains("none.hdr"));

    renderer.keep_going(true);
    let failure = (0..10_000).find_map(|_| {
        renderer.render(&frame).unwrap();
        renderer.take_source_failure()
    });
    assert!(failure.unwrap().to_string().contains("r.0.0 is torn"));
    assert!(renderer.take_source_failure().is_none());
    assert!(renderer.stats().notice.unwrap().contains("none.hdr"));
}

#[test]
fn bands_make_up_a_photograph_and_what_cannot_be_read_or_pasted_is_refused() -> Result<()> {
    let scene = Scene::empty();
    scene.set([0; 3], scene.add_block(Block::matte([0.9, 0.2, 0.1]))?)?;
    let (mut renderer, mut frame) =
        (renderer(&scene), frame([2.0; 3], [0.5; 3], [8, 8], View::Final));
    let mut joined = Photograph::new([8, 8], false)?;
    for rows in [0..3, 3..8] {
        let band = renderer.photograph_rows(&frame, 2, rows.clone(), |_, _| Ok(()))?;
        joined.paste(&band, [0, rows.start])?;
    }
    frame.layers = vec![View::Direct];
    let mut whole = renderer.photograph(&frame, 2, |_, _| Ok(()))?;
    assert!(joined.linear == whole.linear && !renderer.has_layers_of(&frame));

    let mut refusals = vec![
        (renderer.request_layers().err(), "in real time keeps the layer direct"),
        (renderer.photograph_rows(&frame, 2, 5..9, |_, _| Ok(())).err(), "5..9 is no band"),
        (renderer.photograph_rows(&frame, 2, 5..5, |_, _| Ok(())).err(), "5..5 is no band"),
        (Photograph::new([1 << 16; 2], false).err(), "larger than a photograph can be"),
        (joined.paste(&whole, [0, 1]).err(), "do not lie within"),
    ];
    whole.display.pixels.pop();
    frame.layers = vec![View::Final];
    refusals.push((joined.paste(&whole, [0, 0]).err(), "must all have its size"));
    refusals.push((renderer.render(&frame).err(), "other than the final one"));
    for (error, cause) in refusals {
        let error = error.expect(cause);
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(cause), "{error}");
    }
    Ok(())
}
