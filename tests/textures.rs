//! Blocks with a program's own textures, through the public interface alone.

use voxray::glam::{DAffine3, DVec3, Vec3};
use voxray::settings::SkyModel;
use voxray::{
    Block, BlockTexture, Camera, DeviceOptions, Document, ErrorKind, Frame, Picture, Player,
    Region, Renderer, Scene, Settings, Shape, Target, View, WorldFile,
};

/// Of a texture, and of the picture that one face fills.
const TEXELS: u32 = 4;
const PIXELS: u32 = 32;

/// Every texel of every face has a colour of its own.
fn texel(face: u32, x: u32, y: u32) -> [u8; 4] {
    [20 + 60 * x, 240 - 55 * y, 10 + 45 * face, 255].map(|byte| byte as u8)
}

fn texture(side: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> BlockTexture {
    let bytes: Vec<_> = (0..side * side).flat_map(|at| texel(at % side, at / side)).collect();
    BlockTexture::new([side; 2], &bytes).unwrap()
}

fn die() -> Block {
    let faces = [0, 1, 2, 3, 4, 5].map(|face| texture(TEXELS, |x, y| texel(face, x, y)));
    Block::default().with_face_textures(faces.each_ref())
}

fn linear([red, green, blue, _]: [u8; 4]) -> Vec3 {
    let decode =
        |it: f32| if it <= 0.04045 { it / 12.92 } else { ((it + 0.055) / 1.055).powf(2.4) };
    [red, green, blue].map(|byte| decode(f32::from(byte) / 255.0)).into()
}

fn renderer(scene: &Scene) -> Renderer {
    let mut options = DeviceOptions::default();
    options.validate = true;
    Renderer::new(scene.clone(), &options).unwrap()
}

/// A frame that one face of the cell at the origin fills, from outside.
fn facing(face: u32) -> Frame {
    let normal = DVec3::AXES[face as usize / 2] * if face.is_multiple_of(2) { 1.0 } else { -1.0 };
    let mut camera = Camera::look_at(0.5 + normal, [0.5; 3]).unwrap();
    camera.fov = 90.0;
    if normal.y != 0.0 {
        // Towards -Z, so +X lies to the right.
        camera.yaw = -std::f64::consts::FRAC_PI_2;
    }
    let mut settings = Settings::default();
    (settings.sky.model, settings.scene.ground) = (SkyModel::Uniform, false);
    let mut frame = Frame::new(camera, [PIXELS; 2], settings);
    frame.view = View::Albedo;
    frame
}

fn draw(renderer: &mut Renderer, frame: &Frame) -> Picture<f32> {
    renderer.load(frame, |_, _| {}).unwrap();
    renderer.render(frame).unwrap();
    renderer.finish().unwrap();
    renderer.read_linear().unwrap()
}

/// Each pixel must have the colour of the texel that it lies on. Albedo is kept in 8 bits.
#[track_caller]
fn assert_shows(picture: &Picture<f32>, expected: impl Fn(u32, u32) -> Vec3) {
    for (x, y) in (0..PIXELS * PIXELS).map(|at| (at % PIXELS, at / PIXELS)) {
        let (seen, wanted) =
            (Vec3::from(picture.at(x, y)), expected(x * TEXELS / PIXELS, y * TEXELS / PIXELS));
        assert!(seen.abs_diff_eq(wanted, 0.004), "{seen} for {wanted} at {x}, {y}");
    }
}

#[test]
fn each_face_shows_its_own_pixels_upright_in_a_cell_a_wall_and_an_instance() {
    let (cell, wall, posed) = (Scene::empty(), Scene::empty(), Scene::empty());
    cell.set([0; 3], cell.add_block(die()).unwrap()).unwrap();
    wall.fill(Region::between([-3, -2, 0], [4, 2, 0]), wall.add_block(die()).unwrap()).unwrap();
    let place = DAffine3::from_translation(DVec3::splat(0.5));
    posed.add_instance(&Shape::voxels(&cell).unwrap(), place).unwrap();

    let mut renderer = renderer(&cell);
    for (scene, faces) in [(cell, 0..6), (wall, 4..6), (posed, 0..6)] {
        renderer.set_scene(scene);
        for face in faces {
            assert_shows(&draw(&mut renderer, &facing(face)), |x, y| linear(texel(face, x, y)));
        }
    }
}

#[test]
fn three_textures_go_to_the_top_the_sides_and_the_bottom_under_the_colour_that_is_set_last() {
    let [top, sides, bottom] = [0, 1, 2].map(|it| texture(TEXELS, |x, y| texel(it, x, y)));
    let scene = Scene::empty();
    let white = scene.add_block(Block::default().with_textures([&top, &sides, &bottom])).unwrap();
    let mut tinted = scene.block(white).unwrap();
    tinted.colour = Vec3::new(1.0, 0.5, 0.25);
    scene.set([0; 3], scene.add_block(tinted.clone()).unwrap()).unwrap();
    let mut renderer = renderer(&scene);
    for (face, own) in (0..).zip([1, 1, 0, 2, 1, 1]) {
        let picture = draw(&mut renderer, &facing(face));
        assert_shows(&picture, |x, y| tinted.colour * linear(texel(own, x, y)));
    }
}

#[test]
fn rays_and_picking_pass_through_holes() {
    let is_hole = |x, y| x == 1 && y < 3;
    let grate = texture(TEXELS, |x, y| [200, 90, 40, if is_hole(x, y) { 127 } else { 128 }]);
    let behind = Vec3::new(0.1, 0.2, 0.9);
    let (solid, clear) = (texture(1, |_, _| [9, 9, 9, 255]), texture(1, |_, _| [0; 4]));
    let mut leaves = Block::default().with_textures([&grate; 3]);
    leaves.cutout = true;
    let front = [&clear, &clear, &clear, &clear, &grate, &clear];
    let scene = Scene::empty();
    let wall = scene.add_block(Block::matte(behind)).unwrap();
    scene.fill(Region::between([-9, -9, -2], [9, 9, -2]), wall).unwrap();
    let (mut renderer, frame) = (renderer(&scene), facing(4));

    scene
        .set([0; 3], scene.add_block(Block::default().with_face_textures(front)).unwrap())
        .unwrap();
    let colour = |x, y| if is_hole(x, y) { behind } else { linear([200, 90, 40, 255]) };
    assert_shows(&draw(&mut renderer, &frame), colour);
    let picks_the_wall = |point: [f64; 2]| {
        let (origin, direction) = frame.camera.ray(point, frame.size);
        let hit = scene.cast_ray(origin, direction, 99.0, &frame.settings).unwrap().unwrap();
        matches!(hit.target, Target::Cell(_, block) if block == wall)
    };
    assert_eq!([[12.0, 12.0], [20.0, 12.0]].map(picks_the_wall), [true, false]);

    // As leaves it stays a cube. The far face is mirrored, so the hole lies before its bars.
    let leaves = scene.add_block(leaves).unwrap();
    scene.set([0; 3], leaves).unwrap();
    let mut depths = frame.clone();
    depths.view = View::Depth;
    let depths = draw(&mut renderer, &depths);
    assert!(depths.at(12, 12)[0] > 1.4 && depths.at(20, 12)[0] < 0.6);
    assert!(scene.block(leaves).unwrap().is_cube());

    // One hole in the largest texture counts too.
    let pierced = texture(512, |x, y| [9, 9, 9, if (x, y) == (1, 1) { 0 } else { 255 }]);
    let cubes = [&solid, &pierced].map(|texture| {
        let id = scene.add_block(Block::default().with_textures([texture; 3])).unwrap();
        scene.block(id).unwrap().is_cube()
    });
    assert_eq!(cubes, [true, false]);
}

#[test]
fn a_glowing_block_shines_in_the_colours_of_its_pixels() {
    let scene = Scene::empty();
    let mut lamp = die().glowing([2.0; 3]);
    lamp.colour = Vec3::ZERO;
    scene.set([0; 3], scene.add_block(lamp).unwrap()).unwrap();
    let mut frame = facing(4);
    (frame.view, frame.settings.fog.enabled) = (View::Final, false);
    let picture = renderer(&scene).photograph(&frame, 4, |_, _| Ok(())).unwrap().linear;
    for (x, y) in [(0, 0), (3, 1), (1, 3)] {
        let (seen, wanted) = (Vec3::from(picture.at(8 * x + 4, 8 * y + 4)), linear(texel(4, x, y)));
        assert!(seen.abs_diff_eq(2.0 * wanted, 0.01), "{seen} for twice {wanted}");
    }
}

#[test]
fn equal_pixels_make_equal_blocks_and_bad_ones_are_refused() {
    let scene = Scene::empty();
    let id = scene.add_block(die()).unwrap();
    assert_eq!(scene.add_block(die()).unwrap(), id);
    assert_eq!(scene.add_block(scene.block(id).unwrap()).unwrap(), id);
    let other = Block::default().with_textures([&texture(1, |_, _| [1; 4]); 3]);
    assert_ne!(scene.add_block(other).unwrap(), id);
    let marble = |block: Block| scene.add_block(block.textured(["marble"; 3]).unwrap()).unwrap();
    assert_eq!(marble(scene.block(id).unwrap()), marble(Block::default()));

    let mut too_bright = scene.block(id).unwrap();
    too_bright.colour *= 2.0;
    let sizes = [[0, 0], [4, 8], [3, 3], [1024, 1024], [u32::MAX; 2]];
    let refusals = sizes.map(|size| (BlockTexture::new(size, &[0; 36]).err(), "from 1 to 512"));
    for (error, cause) in refusals.into_iter().chain([
        (BlockTexture::new([2, 2], &[0; 12]).err(), "16 bytes, but 12"),
        (scene.add_block(too_bright).err(), "colour has 2"),
        (Shape::sphere(1.0, die()).err(), "only a shape of voxels"),
    ]) {
        let error = error.unwrap();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn saved_worlds_and_exports_get_the_mean_colour() -> voxray::Result<()> {
    let halves = texture(2, |x, _| if x == 0 { [255, 0, 0, 255] } else { [0, 0, 255, 255] });
    let (folder, settings) = (tempfile::tempdir().unwrap(), Settings::default());
    let [world, model] = ["a.voxray", "a.vox"].map(|name| folder.path().join(name));
    let (document, cell) = (Document::from(Scene::procedural()), [0, 250, 0]);
    let scene = &document.scene;
    scene.pin(&settings);
    scene.set(cell, scene.add_block(Block::matte([1.0, 1.0, 0.5]).with_textures([&halves; 3]))?)?;
    assert!(!document.uses_packs());
    WorldFile::claim(&world)?.save(&document.to_saved(Player::default()).unwrap())?;
    let export = document.export(&settings, Region::between(cell, cell), |_, _| Ok(()))?;
    assert_eq!(export.losses, ["textured blocks become flat colours (1)"]);
    std::fs::write(&model, export.bytes).unwrap();

    for (path, cell) in [(world, cell), (model, [0; 3])] {
        let read = Scene::open(path)?;
        let colour = read.block(read.block_at(cell, &settings)?).unwrap().colour;
        assert!(colour.abs_diff_eq(Vec3::new(0.5, 0.0, 0.25), 0.005), "{colour}");
    }
    Ok(())
}
