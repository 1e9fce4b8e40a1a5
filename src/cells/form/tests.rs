use std::sync::Arc;

use glam::{Affine3A, DVec3, IVec3, Quat, Vec2, Vec3};
use proptest::prelude::*;

use super::element::Face;
use super::*;
use crate::cells::state::State;
use crate::cells::textures::sprite::Texel;
use crate::cells::textures::{Sprite, motifs};
use crate::cells::{Block, Paint, Volume, blocks};
use crate::mesh::Mesher;
use crate::scene::collision::Body;
use crate::testing::seeded;
use crate::{Region, Scene, Settings};

/// Red and green over blue and white.
pub fn quadrants() -> Paint {
    let texels = [Vec3::X, Vec3::Y, Vec3::Z, Vec3::ONE].map(|colour| Texel::flat(colour, 1.0));
    Paint::of(Arc::new(Sprite::new(2, [texels.to_vec()])))
}

pub fn shaped(family: &str, state: &str, paint: &Paint) -> Block {
    let elements =
        shapes::family(family).unwrap().elements(&State::parse(state), &mut |_| paint.clone());
    Block::formed(Form::new(&elements, false), false)
}

/// Every family in some states, opaque and with holes.
pub fn every_shape() -> Vec<Block> {
    let holed = Paint::of(Arc::new(motifs::draw("grate", [Vec3::splat(0.5); 2], "").unwrap()));
    let states = [
        "[up=true]",
        "[facing=east,half=top,shape=inner_left,north=true,east=true,type=top,layers=3,face=floor,lit=true]",
        "[facing=down,open=true,shape=ascending_west,west=tall,south=true,part=head,hanging=true]",
        "[rotation=3,axis=x,shape=outer_right,type=left,down=true]",
    ];
    let each = |family: &String| {
        let paints = [quadrants(), quadrants(), holed.clone(), quadrants()];
        Vec::from_iter(states.iter().zip(paints).map(|(state, it)| shaped(family, state, &it)))
    };
    shapes::all().keys().flat_map(each).collect()
}

fn whole_cell(paint: &Paint, turns: u8) -> Element {
    let face = Face { turns, ..Face::new(paint.clone(), None) };
    Element {
        corners: [Vec3::ZERO, Vec3::ONE],
        pose: Affine3A::IDENTITY,
        faces: [(); 6].map(|()| Some(face.clone())),
    }
}

fn stance(turn: Quat, locks_sprites: bool) -> Stance {
    Stance { turn, locks_sprites, presence: Presence::ALWAYS }
}

/// A cube that is red in a quarter of all cells, and otherwise shows the quadrants.
pub fn cube_with_variants() -> Block {
    let red = Paint { colour: Vec3::X, texture: Texture::None, ..quadrants() };
    let variant = |paint: &Paint, rolls| {
        let presence = Presence { rolls, ..Presence::ALWAYS };
        (whole_cell(paint, 0), Stance { presence, ..stance(Quat::IDENTITY, false) })
    };
    Block::formed(
        Form::new(&[variant(&red, 0..256), variant(&quadrants(), 256..ROLLS)], false),
        false,
    )
}

/// What a ray from outside sees of a block at a point on the side of its `cell`.
pub fn colour_at(block: &Block, cell: IVec3, point: Vec3, side: u8) -> Vec3 {
    let (from, facets) = (point + side_normal(side), &block.form.as_ref().unwrap().facets);
    let there = facets.iter().filter(|it| it.presence.holds(cell, &mut |_| false));
    let hits = there.filter_map(|it| Some((it.intersect(from, -side_normal(side))?, it)));
    let (_, facet) = hits.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let place = facet.to_sprite().map(|row| glam::Vec4::from(row).dot(point.extend(1.0)));
    facet.paint.colour
        * facet.paint.sprite().map_or(Vec3::ONE, |it| it.at(Vec2::from(place)).colour)
}

#[test]
fn sprites_stand_upright_on_each_side_and_turn_with_faces_and_blocks_unless_locked() {
    let cube = |turns, turn, locks| {
        let block = Block::formed(
            Form::new(&[(whole_cell(&quadrants(), turns), stance(turn, locks))], false),
            false,
        );
        assert!(block.is_cube());
        block
    };
    let top_left = |block: &Block, side: u8| {
        let corners = [
            [1.0, 0.9, 0.9],
            [0.0, 0.9, 0.1],
            [0.1, 1.0, 0.1],
            [0.1, 0.0, 0.9],
            [0.1, 0.9, 1.0],
            [0.9, 0.9, 0.0],
        ];
        colour_at(block, IVec3::ZERO, corners[usize::from(side)].into(), side)
    };
    let clockwise = Quat::from_rotation_y(-std::f32::consts::FRAC_PI_2);
    for side in 0..6 {
        assert_eq!(top_left(&cube(0, Quat::IDENTITY, false), side), Vec3::X);
        assert_eq!(top_left(&cube(1, Quat::IDENTITY, false), side), Vec3::Z);
        assert_eq!(
            top_left(&cube(0, clockwise * Quat::from_rotation_x(std::f32::consts::PI), true), side),
            Vec3::X
        );
    }
    assert_eq!(top_left(&cube(0, clockwise, false), 2), Vec3::Z);
}

#[test]
fn variants_come_as_often_as_their_weights_say() {
    let block = cube_with_variants();
    assert!(block.is_cube());
    let cells = Region::between([-20, -1, -20], [19, 0, 19]).cells();
    let red = cells.filter(|&cell| colour_at(&block, cell, Vec3::new(0.9, 1.0, 0.9), 2) == Vec3::X);
    assert!((720..880).contains(&red.count()));
}

fn scene_of(cells: &[([i32; 3], &str)]) -> Scene {
    let scene = Scene::empty();
    cells.iter().for_each(|&(cell, name)| scene.set(cell, blocks::id(name)).unwrap());
    scene
}

fn height_at(scene: &Scene, x: f64, z: f64) -> f64 {
    let hit = scene.cast_ray([x, 9.0, z], [0.0, -1.0, 0.0], 20.0, &Settings::default());
    (hit.unwrap().unwrap().position.y * 1e4).round() / 1e4
}

#[test]
fn stairs_are_high_where_they_face_and_turn_their_corners() {
    for (state, expected) in [
        ("[facing=north]", [1.0, 1.0, 0.5, 0.5]),
        ("[facing=east]", [0.5, 1.0, 1.0, 0.5]),
        ("[facing=east,shape=outer_right]", [0.5, 0.5, 1.0, 0.5]),
        ("[facing=south,shape=inner_left]", [0.5, 1.0, 1.0, 1.0]),
        ("[facing=west,half=top]", [1.0; 4]),
    ] {
        let scene = Scene::empty();
        scene.set([0; 3], scene.add_block(shaped("stairs", state, &quadrants())).unwrap()).unwrap();
        let corners = [(0.25, 0.25), (0.75, 0.25), (0.75, 0.75), (0.25, 0.75)];
        assert_eq!(corners.map(|(x, z)| height_at(&scene, x, z)), expected, "{state}");
    }
}

#[test]
fn a_fence_reaches_fences_and_walls_but_not_slabs_and_rays_pass_water() {
    let scene = scene_of(&[
        ([0, 0, 0], "fence"),
        ([1, 0, 0], "fence"),
        ([0, 0, 1], "stone"),
        ([-1, 0, 0], "stone_slab"),
        ([0, 0, -1], "water"),
    ]);
    let heights = [(0.9, 0.5), (0.5, 0.9), (0.1, 0.5), (0.5, 0.1), (0.5, -0.5)];
    assert_eq!(heights.map(|(x, z)| height_at(&scene, x, z)), [0.9375, 0.9375, 0.0, 0.0, 0.0]);
    let boxes = |cell: [i32; 3]| scene.boxes_at(cell, &Settings::default()).unwrap().len();
    assert_eq!([[0, 0, 0], [1, 0, 0], [0, 0, 1], [0, 0, -1]].map(boxes), [5, 3, 1, 0]);
}

#[test]
fn a_body_climbs_stairs_by_half_steps_passes_plants_and_stops_at_a_post() {
    let scene = scene_of(&[
        ([1, 0, 0], "poppy"),
        ([2, 0, 0], "cobble_stairs[facing=east]"),
        ([3, 0, 0], "stone"),
        ([4, 0, 0], "stone"),
        ([4, 1, 0], "fence"),
    ]);
    let (mut voxels, mut body) =
        (scene.voxels(&Settings::default()), Body { feet: DVec3::new(0.5, 0.0, 0.5) });
    let mut heights = Vec::new();
    while !body.stride(0, 0.07, 0.6, &mut &mut voxels) {
        heights.push(body.feet.y);
    }
    heights.dedup();
    assert_eq!(heights, [0.0, 0.5, 1.0]);
    assert!((body.feet.x - (4.375 - 0.3)).abs() < 1e-6, "{body:?}");
}

#[test]
fn neighbours_hide_what_they_cover_and_joined_panes_have_no_inner_faces() {
    let facets = |cells: &[([i32; 3], &str)]| {
        let mut volume = Volume::new(IVec3::ZERO, 16, 0..4, 0);
        cells.iter().for_each(|&(cell, name)| volume.set(cell.into(), blocks::id(name)));
        let quads = Mesher::new(blocks::standard().clone(), true).mesh(&volume).quads();
        quads.iter().filter(|quad| quad.facet_number().is_some()).count()
    };
    let slab = ([1, 1, 1], "stone_slab");
    assert_eq!(facets(&[slab]), 6);
    assert_eq!(facets(&[slab, ([1, 0, 1], "stone"), ([1, 2, 1], "stone")]), 5);
    assert_eq!(facets(&[slab, ([2, 1, 1], "brick_slab")]), 10);
    assert_eq!(facets(&[slab, ([2, 1, 1], "brick_slab[type=top]"), ([0, 1, 1], "glass")]), 12);
    assert_eq!(facets(&[([1, 1, 1], "poppy")]), 2);
    // Each has five sides of its post, and four of its arm.
    assert_eq!(facets(&[([1, 1, 1], "pane"), ([2, 1, 1], "pane")]), 18);
}

#[test]
fn rails_that_are_joined_through_their_post_look_as_they_did_apart() {
    let fence = |arms| shaped("fence", arms, &quadrants());
    let [east, west, both] = ["[east=true]", "[west=true]", "[east=true,west=true]"].map(fence);
    // Six sides of the post, and of each rail four and two ends.
    assert_eq!(both.form.as_ref().unwrap().facets.len(), 6 + 2 * 6);
    for (half, x) in [(&west, 0.1), (&west, 0.3), (&east, 0.7), (&east, 0.9)] {
        for (side, y, z) in [(4, 0.8, 9.0), (5, 0.4, 7.0), (2, 0.9375, 7.5), (3, 0.375, 8.5)] {
            let seen = |block| colour_at(block, IVec3::ZERO, Vec3::new(x, y, z / 16.0), side);
            assert_eq!(seen(&both), seen(half), "{x} {side}");
        }
    }
}

#[test]
fn a_light_gives_off_the_power_that_it_is_told() {
    let lantern = &blocks::standard()[usize::from(blocks::id("lantern"))];
    let facets = lantern.form.as_ref().unwrap().facets.iter();
    let power: Vec3 = facets.map(|it| it.mean.radiance * it.mean.cover * it.area()).sum();
    assert!((power.x - 22.0).abs() < 0.01, "{power}");
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn turning_a_form_turns_what_rays_meet(
        index in any::<prop::sample::Index>(), turns in 1..4_u8,
        from in [-1.0..2.0_f32, 2.0..3.0, -1.0..2.0], to in [0.0..1.0_f32, 0.0..1.0, 0.0..1.0],
    ) {
        static ALL: std::sync::LazyLock<Vec<Block>> = std::sync::LazyLock::new(every_shape);
        let form = index.get(&ALL).form.clone().unwrap();
        let turn = |at: Vec3| (0..turns).fold(at, |at, _| Vec3::new(1.0 - at.z, at.y, at.x));
        let distance = |form: &Form, from: Vec3, to: Vec3| {
            form.facets.iter().filter_map(|it| it.intersect(from, to - from)).fold(9.0, f32::min)
        };
        let (from, to, turned) = (from.into(), to.into(), form.turned(turns));
        prop_assert!((distance(&form, from, to) - distance(&turned, turn(from), turn(to))).abs() < 1e-3);
        prop_assert_eq!(form.is_cube, turned.is_cube);
    }
}

/// A green box within a red one that is inside out.
#[cfg(feature = "bench")]
pub fn core_in_a_shell() -> Block {
    let cuboid = |colour, corners: [f32; 2]| {
        let paint = Paint { colour, texture: Texture::None, ..quadrants() };
        let face = Face { is_one_sided: corners[0] > corners[1], ..Face::new(paint, None) };
        let (corners, faces) = (corners.map(Vec3::splat), [(); 6].map(|()| Some(face.clone())));
        (Element { corners, pose: Affine3A::IDENTITY, faces }, Stance::PLAIN)
    };
    Block::formed(
        Form::new(&[cuboid(Vec3::Y, [0.4, 0.6]), cuboid(Vec3::X, [0.9, 0.1])], false),
        false,
    )
}

/// A white slab with a thin black stripe just above it.
#[cfg(feature = "bench")]
pub fn slab_with_a_decal() -> Block {
    let is_stripe = |at: usize| f32::from(at % 16 == 7);
    let texels = (0..256).map(|at| Texel::flat(Vec3::ZERO, is_stripe(at))).collect();
    let white = Paint { texture: Texture::None, ..quadrants() };
    let [mut slab, mut decal] =
        [white, Paint::of(Arc::new(Sprite::new(16, [texels])))].map(|it| whole_cell(&it, 0));
    (slab.corners[1].y, decal.corners[0].y, decal.corners[1].y) = (0.5, 0.503, 0.503);
    Block::formed(Form::new(&[(slab, Stance::PLAIN)], false).with(&[(decal, Stance::PLAIN)]), false)
}
