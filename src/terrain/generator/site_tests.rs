use std::collections::{HashSet, VecDeque};

use glam::DVec3;

use super::site::Site;
use super::*;
use crate::cells::{AIR, blocks};
use crate::scene::Scene;
use crate::testing::settings;

fn terrain(changes: &str) -> Terrain {
    Terrain::new(Recipe::new(&settings(changes)))
}

fn sites(changes: &str, kind: SiteKind, count: usize) -> Vec<Arc<Site>> {
    let (terrain, cells) = (terrain(changes), Area::between([-12; 2], [12; 2]).columns());
    let sites: Vec<_> = cells.filter_map(|cell| terrain.site(kind, cell)).take(count).collect();
    assert_eq!(sites.len(), count, "{kind:?}");
    sites
}

fn cells_of<'a>(site: &'a Site, name: &str) -> impl Iterator<Item = IVec3> + use<'a> {
    let block = blocks::id(name);
    let parts = site.parts.iter().filter(move |part| part.block == block);
    parts.flat_map(|part| (part.min.y..part.max.y).map(|y| part.min.with_y(y)))
}

#[test]
fn both_generators_have_the_same_heights_and_only_the_second_has_sites() {
    let [first, second] = ["terrain.version=1", ""].map(terrain);
    let [mut one, mut two] = [&first, &second].map(|terrain| Survey::new(terrain, 1));
    for at in Area::between([-40; 2], [40; 2]).columns().map(|step| step * 23) {
        assert_eq!(one.ground(at).height, two.ground(at).height);
    }
    let area = Area::between([-1500; 2], [1500; 2]);
    let none = terrain("terrain.ruins=0 terrain.villages=0 terrain.caves=0");
    for kind in SiteKind::ALL {
        assert!(second.sites(kind, area).next().is_some(), "{kind:?}");
        assert!(first.sites(kind, area).chain(none.sites(kind, area)).next().is_none());
    }
}

#[test]
fn ruins_differ_in_plan_size_and_decay() {
    let ruins = sites("terrain.ruins=1", SiteKind::Ruin, 24);
    let plans = ruins.iter().map(|ruin| {
        ["polished_marble", "steel", "copper", "brick", "ashlar"]
            .map(|name| cells_of(ruin, name).count() > 2)
    });
    assert!(plans.collect::<HashSet<_>>().len() >= 5);
    let widths: HashSet<_> = ruins.iter().map(|ruin| ruin.area.max.x - ruin.area.min.x).collect();
    let fallen = ruins.iter().map(|ruin| cells_of(ruin, "air").count());
    let (least, most) = (fallen.clone().min().unwrap(), fallen.max().unwrap());
    assert!(widths.len() >= 5 && most > 5 * least, "{widths:?}, {least} to {most}");
}

#[test]
fn a_village_has_houses_a_well_graves_lights_and_every_relief_sample() {
    for village in sites("world.seed=3", SiteKind::Village, 8) {
        let count = |name| cells_of(&village, name).count();
        assert!(count("embers") >= 4 && count("gold") == 2, "{} hearths", count("embers"));
        assert!(village::SAMPLES.iter().all(|sample| count(sample) >= 6));
    }
}

/// Otherwise a fight could not be won.
#[test]
fn every_enemy_of_a_village_can_be_walked_to_from_its_view() {
    let (scene, settings) = (Scene::procedural(), settings("world.seed=3"));
    for village in sites("world.seed=3", SiteKind::Village, 4) {
        let start = village.view[0] - DVec3::Y * 1.62;
        let (mut front, mut seen) = (VecDeque::from([start]), HashSet::new());
        while let Some(feet) = front.pop_front() {
            for way in [DVec3::X, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Z] {
                let end = scene.move_body(feet, way - DVec3::Y * 3.0, 1.0, &settings).unwrap();
                let cell = (end + DVec3::Y * 0.01).floor().as_ivec3();
                let arrives = (end - feet).dot(way) > 0.999 && village.area.contains(cell.xz());
                front.extend((arrives && seen.insert(cell)).then_some(end));
            }
        }
        assert!(village.markers.len() >= 10);
        for marker in &village.markers {
            assert!(seen.contains(&marker.cell), "{marker:?}");
        }
    }
}

#[test]
fn a_cave_has_daylight_lava_and_crystals_and_keeps_the_sea_out() {
    let changes = "terrain.caves=1";
    let (terrain, mut voxels) = (terrain(changes), Scene::procedural().voxels(&settings(changes)));
    let (mut survey, mut below_the_sea) = (Survey::new(&terrain, 1), 0);
    for cave in sites(changes, SiteKind::Cave, 6) {
        let count = |name| cells_of(&cave, name).count();
        assert!(count("magma") > 100 && count("blue_crystal") + count("violet_crystal") > 20);
        assert!(!cave.clearing.is_empty() && voxels.get(cave.view[0].floor().as_ivec3()) == AIR);
        for cell in cells_of(&cave, "air").filter(|cell| cell.y < terrain.sea_level).step_by(5) {
            below_the_sea += 1;
            for next in IVec3::AXES.into_iter().flat_map(|step| [cell + step, cell - step]) {
                let is_sea = (survey.ground(next.xz()).top()..terrain.sea_level).contains(&next.y);
                assert!(!is_sea, "{cell}");
            }
        }
    }
    assert!(below_the_sea > 1000);
}

#[test]
fn an_overhang_leaves_rock_above_air() {
    let terrain = terrain("");
    let mut survey = Survey::new(&terrain, 1);
    for overhang in sites("", SiteKind::Overhang, 5) {
        let hollows = overhang.parts.iter().filter(|part| part.block == AIR);
        let roofed = hollows.filter(|part| part.max.y < survey.ground(part.min.xz()).top());
        assert!(roofed.count() > 50);
    }
}
