//! A square with lanes that wander off it, and the plots along them.

use std::collections::HashSet;

use glam::{IVec2, Vec3Swizzles};

use super::house::House;
use super::{RADIUS, chapel, greens, yard};
use crate::cells::Area;
use crate::cells::marker::MarkerKind;
use crate::terrain::generator::mason::{Mason, Placing, Side};

/// The radius of the square.
pub const SQUARE: i32 = 8;
/// No plot's land is further than this above or below its door.
const STEEPEST: i32 = 4;

/// For each distance from the middle, how far a lane has strayed to its right.
type Lane = Vec<i32>;

/// The mason's axes start in the middle of the square.
pub struct Layout<'m, 's, 'a> {
    mason: &'m mut Mason<'s, 'a>,
    /// Columns of the world that are paved or built on.
    taken: HashSet<IVec2>,
}

impl<'m, 's, 'a> Layout<'m, 's, 'a> {
    pub fn new(mason: &'m mut Mason<'s, 'a>) -> Self {
        Self { mason, taken: HashSet::new() }
    }

    /// `None` if the land has no room for the chapel, the graveyard or the yard.
    pub fn build(mut self) -> Option<()> {
        self.square();
        // Lane 0 leads to +Z, and is seen from. The chapel ends the view along it.
        let lanes = [0, 1, 3].map(|turns| (turns, self.lane(turns)));
        let nave = self.mason.placing.moved([chapel::DOOR - 2, 0, -SQUARE - 4], 2);
        chapel::build(&mut self.claim(nave, chapel::FAR, chapel::DOOR)?);
        let beside = [-chapel::FAR[0] - 2, chapel::GRAVEYARD_FAR[0] + 6];
        let graves = beside.map(|x| self.mason.placing.moved([x, 0, -SQUARE - 7], 2));
        let graves =
            graves.into_iter().find(|&it| self.fits(it, chapel::GRAVEYARD_FAR, chapel::GATE))?;
        chapel::graveyard(&mut self.claim(graves, chapel::GRAVEYARD_FAR, chapel::GATE)?);
        let sites =
            lanes[1..].iter().flat_map(|(turns, lane)| frontages(*turns, lane, yard::FAR[0]));
        let centre = self.mason.placing;
        let site = sites.map(|(cell, turns)| centre.moved(cell, turns));
        let site = site.into_iter().find(|&it| self.fits(it, yard::FAR, yard::GATE))?;
        yard::build(&mut self.claim(site, yard::FAR, yard::GATE)?);

        for (turns, lane) in &lanes {
            self.houses(*turns, lane);
        }
        self.outskirts();
        let near = Area::between([-6; 2], [6; 2]);
        let edge = self.taken.iter().filter(|at| (at.x + at.y) % 2 == 0);
        self.mason
            .sketch
            .clearing
            .extend(edge.flat_map(|&at| near.columns().map(move |to| at + to)));
        Some(())
    }

    fn square(&mut self) {
        let mason = &mut *self.mason;
        for at in Area::between([-SQUARE; 2], [SQUARE; 2]).grown(2).columns() {
            if at.length_squared() <= SQUARE * SQUARE + mason.dice.whole(2, 14) {
                let paving = if mason.dice.chance(0.07) { "mossy_stone" } else { "cobble" };
                mason.level(paving, at.into(), at.into());
                self.taken.insert(mason.placing.column(at));
            } else if at.length_squared() <= (SQUARE + 2).pow(2) && mason.ground(at.into()) == -1 {
                mason.slab("cobble", [at.x, -1, at.y]);
            }
        }
        greens::well(&mut mason.at([3, 0, -1], 0));
        greens::stall(&mut mason.at([-5, 0, -2], 1));
        for [x, z] in [[-5, 5], [5, 5], [-4, -6], [5, -6]] {
            mason.lamp_post([x, 0, z]);
        }
        for [x, z] in [[-2, 2], [1, 4], [0, -3], [-2, -5]] {
            mason.mark(MarkerKind::Enemy, [x, 0, z], Side::Back);
        }
    }

    fn lane(&mut self, turns: usize) -> Lane {
        let mut mason = self.mason.at([0; 3], turns);
        let (length, bend) =
            (mason.dice.whole(RADIUS - 12, RADIUS - 4), mason.dice.between(-1.0, 1.0));
        let stray = |z: i32| ((z - 2 * SQUARE).max(0).pow(2) as f32 * bend / 130.0) as i32;
        let lane: Lane = (0..length).map(stray).collect();
        for z in SQUARE..length {
            let middle = lane[z as usize];
            for x in middle - 2..=middle + 2 {
                // Cobbles give way to earth, and earth to grass.
                let wear = z as f32 / length as f32 + 0.3 * ((x - middle).abs() - 1).max(0) as f32;
                match wear + mason.dice.between(-0.15, 0.15) {
                    ..0.62 => greens::cover(&mut mason, "cobble", [x, z]),
                    ..1.05 => greens::cover(&mut mason, "path", [x, z]),
                    _ => {}
                }
                let y = mason.ground([x, z]);
                if wear < 0.62
                    && z > SQUARE
                    && mason.ground([x, z - 1]).max(mason.ground([x, z + 1])) > y
                {
                    mason.slab("cobble", [x, y, z]);
                }
                self.taken.insert(mason.placing.column([x, z]));
            }
            if z % 11 == 7 {
                let x = middle + if z % 2 == 0 { 2 } else { -2 };
                let y = mason.ground([x, z]);
                mason.lamp_post([x, y, z]);
            }
        }
        let z = if turns == 0 { length - 3 } else { 21 };
        let (x, y) = (lane[z as usize], mason.ground([lane[z as usize], z]));
        mason.mark(MarkerKind::Enemy, [x, y, z], Side::Back);
        lane
    }

    fn houses(&mut self, turns: usize, lane: &Lane) {
        let centre = self.mason.placing;
        for _ in 0..10 {
            let house = House::new(self.mason.dice);
            let sites = frontages(turns, lane, house.far[0]);
            let mut sites = sites.map(|(cell, turns)| centre.moved(cell, turns));
            let site = sites.find(|&site| self.fits(site, house.far, house.door));
            if let Some(mut mason) = site.and_then(|it| self.claim(it, house.far, house.door)) {
                house.build(&mut mason);
            }
        }
    }

    /// Gardens and fruit trees in what room is left.
    fn outskirts(&mut self) {
        for attempt in 0..60 {
            let (dice, reach) = (&mut *self.mason.dice, RADIUS - 20);
            let cell = [dice.whole(-reach, reach), 0, dice.whole(-reach, reach)];
            let is_garden = attempt < 20;
            let far = if is_garden { [2 * dice.whole(3, 5), dice.whole(6, 9)] } else { [2, 2] };
            let site = self.mason.placing.moved(cell, attempt % 4);
            match self.claim(site, far, 0) {
                Some(mut mason) if is_garden => greens::garden(&mut mason, far),
                Some(mut mason) => greens::fruit_tree(&mut mason, [1, 1]),
                None => {}
            }
        }
    }

    /// Whether a plot is free with a gap around it, dry, and not too steep.
    fn fits(&mut self, site: Placing, far: [i32; 2], door: i32) -> bool {
        let (area, sketch) = (site.area([0, 0], far), &mut *self.mason.sketch);
        let (floor, sea) = (sketch.top(site.column([door, -1])), sketch.survey.terrain.sea_level);
        let centre = self.mason.placing.origin.xz();
        let is_free =
            |at: IVec2| !self.taken.contains(&at) && (at - centre).abs().max_element() < RADIUS;
        area.grown(1).columns().all(is_free)
            && area
                .columns()
                .map(|at| sketch.top(at))
                .all(|top| top > sea && (top - floor).abs() <= STEEPEST)
    }

    /// A mason for the plot, if it fits. Its floor is level with the land before its door, from
    /// where a path leads to the lane.
    fn claim(&mut self, site: Placing, far: [i32; 2], door: i32) -> Option<Mason<'_, 'a>> {
        self.fits(site, far, door).then_some(())?;
        let origin = site.origin.with_y(self.mason.sketch.top(site.column([door, -1])));
        let (sketch, dice) = (&mut *self.mason.sketch, &mut *self.mason.dice);
        let mut mason = Mason { sketch, dice, placing: Placing { origin, ..site } };
        let way =
            (1..8).map(|out| [door, -out]).take_while(|&at| !self.taken.contains(&site.column(at)));
        let way: Vec<_> = way.filter(|_| door > 0).collect();
        way.iter().for_each(|&at| greens::cover(&mut mason, "path", at));
        self.taken.extend(way.into_iter().map(|at| site.column(at)));
        self.taken.extend(site.area([-2, 0], [far[0] + 2, far[1]]).columns());
        Some(mason)
    }
}

/// Origins and turns for a front that ends at `far` and faces a lane, the nearest to the square first.
fn frontages(turns: usize, lane: &Lane, far: i32) -> impl Iterator<Item = ([i32; 3], usize)> {
    let along = Placing { origin: glam::IVec3::ZERO, turns };
    (SQUARE - 3..lane.len() as i32 - far).flat_map(move |z| {
        let beside = || lane[z as usize..=(z + far) as usize].iter().copied();
        let (left, right) = (beside().min().unwrap_or(0), beside().max().unwrap_or(0));
        let sides = [([right + 5, 0, z + far], 3), ([left - 5, 0, z], 1)];
        sides.map(|(cell, more)| (along.cell(cell).into(), turns + more))
    })
}
