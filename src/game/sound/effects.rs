//! The sound of each deed.

use std::f32::consts::PI;

use super::synth::{BandPass, Noise, RATE, bell, sine, strike, thump};
use crate::game::fight::Deed;
use crate::game::figure::Role;

/// Mono samples within -1 and 1. Each `take` sounds a little different.
pub fn synthesise(deed: Deed, role: Role, take: u32) -> Vec<f32> {
    let (mut noise, mut band) = (Noise(take.wrapping_mul(0x9e37_79b9) | 1), BandPass::default());
    let pitch = 1.0 + 0.12 * noise.sample();
    match (deed, role) {
        (Deed::Steps, Role::Mason) => record(0.2, |t| {
            let grit = band.filter(noise.sample(), 1100.0 * pitch, 1.2) * strike(t, 0.035);
            0.2 * thump(75.0 * pitch, t, 0.03) + 0.3 * grit
        }),
        (Deed::Steps, Role::Skeleton) => rattle(0.18, 3, 0.22, &mut noise),
        (Deed::Swings, _) => {
            // The air is loudest when the blow lands.
            let (length, end) = (0.3, role.figure().stats.lands as f32 + 0.12);
            record(end, |t| {
                let swell = (PI * ((t - end) / length + 1.0).max(0.0)).sin().powi(2);
                1.3 * swell * band.filter(noise.sample(), (350.0 + 1200.0 * swell) * pitch, 0.45)
            })
        }
        (Deed::IsHit, Role::Skeleton) => {
            let splinters = rattle(0.35, 6, 0.3, &mut noise);
            record(0.35, |t| {
                let crack = band.filter(noise.sample(), 2400.0 * pitch, 0.8) * strike(t, 0.02);
                let splinter = splinters.get((t * RATE) as usize).unwrap_or(&0.0);
                crack + 0.5 * thump(150.0 * pitch, t, 0.04) + splinter
            })
        }
        (Deed::IsHit, Role::Mason) => record(0.4, |t| {
            let cut = band.filter(noise.sample(), 700.0 * pitch, 1.0) * strike(t, 0.06);
            0.8 * thump(62.0 * pitch, t, 0.09) + 0.9 * cut
        }),
        (Deed::Falls, Role::Skeleton) => rattle(1.1, 26, 0.4, &mut noise),
        (Deed::Falls, Role::Mason) => {
            record(4.0, |t| 0.7 * bell(147.0, t, 1.0) + 0.5 * thump(48.0, t - 0.8, 0.15))
        }
        (Deed::Rises, _) => record(1.0, |t| {
            let churn = 0.7 + 0.3 * sine(17.0 * pitch, t);
            1.6 * churn * (PI * t).sin() * band.filter(noise.sample(), 130.0 * pitch, 0.7)
        }),
        (Deed::Wins, _) => record(4.0, |t| {
            let peal = [(587.3, 0.0), (440.0, 0.3), (587.3, 0.6), (880.0, 0.9)];
            peal.into_iter().map(|(hertz, start)| 0.35 * bell(hertz, t - start, 0.8)).sum()
        }),
    }
}

/// Dry knocks of bone on bone, most of them early.
fn rattle(seconds: f32, knocks: u32, level: f32, noise: &mut Noise) -> Vec<f32> {
    let knock = |index| {
        let share = (index as f32 + 0.5 + 0.5 * noise.sample()) / knocks as f32;
        (0.8 * seconds * share * share, 1300.0 + 600.0 * noise.sample(), 1.0 - 0.6 * share)
    };
    let knocks: Vec<_> = (0..knocks).map(knock).collect();
    record(seconds, |t| {
        let ringing = knocks.iter().filter(|(start, ..)| (0.0..0.06).contains(&(t - start)));
        // The second mode of a free bar is 2.76 times its first.
        let ring = |&(start, hertz, force): &(f32, f32, f32)| {
            force * strike(t - start, 0.008) * (sine(hertz, t) + 0.5 * sine(2.76 * hertz, t))
        };
        level * ringing.map(ring).sum::<f32>()
    })
}

/// Samples `wave`, and fades its end.
fn record(seconds: f32, mut wave: impl FnMut(f32) -> f32) -> Vec<f32> {
    let times = (0..(seconds * RATE) as u32).map(|index| index as f32 / RATE);
    times.map(|t| (wave(t) * (10.0 * (1.0 - t / seconds)).min(1.0)).tanh()).collect()
}
