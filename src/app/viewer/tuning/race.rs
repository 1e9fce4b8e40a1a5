//! Rivals draw in short turns, so that a changing view or clock speed hits them alike.

use super::choice::Choice;

const FRAMES_PER_TURN: usize = 6;
/// The first frames of a turn make its resources and fill its history.
const UNTIMED_FRAMES: usize = 2;
/// The race ends once every rival has this many timed frames.
const ENOUGH_LAPS: usize = 28;
/// Or on a slow device this many, after this many milliseconds of them in all.
const FEWEST_LAPS: (usize, f64) = (12, 3000.0);
/// The first rival keeps its place unless another takes less than this share of its time.
const CLEAR_WIN: f64 = 0.98;

pub struct Race {
    open: Choice,
    /// Each with the milliseconds of its timed frames.
    rivals: Vec<(Choice, Vec<f64>)>,
    started: usize,
    /// Who drew the last frame that finished, and how many in a row before it.
    streak: (Choice, usize),
}

impl Race {
    pub fn new(open: Choice) -> Self {
        let rivals = open.rivals().into_iter().map(|rival| (rival, Vec::new())).collect();
        Self { open, rivals, started: 0, streak: (open, 0) }
    }

    pub fn open(&self) -> Choice {
        self.open
    }

    pub fn has_rival(&self, choice: Choice) -> bool {
        self.rivals.iter().any(|(rival, _)| *rival == choice)
    }

    pub fn next_rival(&mut self) -> Choice {
        let turn = self.started / FRAMES_PER_TURN;
        self.started += 1;
        self.rivals[turn % self.rivals.len()].0
    }

    /// Takes the time of a finished frame, and gives the winner once there is one.
    pub fn observe(&mut self, drawn_by: Choice, milliseconds: f64) -> Option<Choice> {
        self.streak = (drawn_by, if self.streak.0 == drawn_by { self.streak.1 + 1 } else { 0 });
        let (_, laps) = self.rivals.iter_mut().find(|(rival, _)| *rival == drawn_by)?;
        laps.extend((self.streak.1 >= UNTIMED_FRAMES).then_some(milliseconds));

        let laps = self.rivals.iter().map(|(_, laps)| laps);
        let (fewest, spent) = (laps.clone().map(Vec::len).min()?, laps.flatten().sum::<f64>());
        let is_over = fewest >= ENOUGH_LAPS || fewest >= FEWEST_LAPS.0 && spent >= FEWEST_LAPS.1;
        is_over.then(|| self.winner())
    }

    /// Frames are compared with the first rival's of the same round.
    fn winner(&self) -> Choice {
        let (first, yardstick) = &self.rivals[0];
        let score = |(rival, laps): &(Choice, Vec<f64>)| {
            let mut ratios: Vec<_> = laps.iter().zip(yardstick).map(|(own, it)| own / it).collect();
            ratios.sort_by(f64::total_cmp);
            (*rival, ratios[ratios.len() / 2])
        };
        let better = self.rivals.iter().map(score).filter(|(_, ratio)| *ratio < CLEAR_WIN);
        better.min_by(|one, other| one.1.total_cmp(&other.1)).map_or(*first, |(rival, _)| rival)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// The winner's index and the frames that it took. Times arrive two frames late.
    fn run(time: impl Fn(usize, usize) -> f64) -> (usize, usize) {
        let (mut race, mut in_flight) = (Race::new(Choice::OPEN), VecDeque::new());
        let index = |choice| Choice::OPEN.rivals().iter().position(|it| *it == choice).unwrap();
        for frame in 0..1000 {
            let rival = race.next_rival();
            in_flight.push_back((rival, time(index(rival), frame)));
            let finished = (frame >= 2).then(|| in_flight.pop_front().unwrap());
            if let Some(winner) = finished.and_then(|(rival, time)| race.observe(rival, time)) {
                return (index(winner), frame);
            }
        }
        panic!("the race does not end");
    }

    #[test]
    fn a_near_tie_goes_to_the_usual_choice_and_a_slow_device_runs_fewer_laps() {
        let (winner, frames) = run(|rival, _| [10.0, 9.9, 10.0, 9.9][rival]);
        assert!(winner == 0 && frames < 180);
        let (winner, frames) = run(|rival, _| [200.0, 210.0, 150.0, 160.0][rival]);
        assert!(winner == 2 && frames < 80);
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn the_fastest_wins_through_drift_hitches_and_slow_first_frames(
            fastest in 0..4_usize,
            milliseconds in 1.0..30.0,
            drift in -0.002..0.002,
            hitch in 11..40_usize,
        ) {
            let (winner, _) = run(|rival, frame| {
                let starts_turn = rival == fastest && frame % FRAMES_PER_TURN < UNTIMED_FRAMES;
                let delay = if starts_turn || frame % hitch == 0 { 5.0 } else { 1.0 };
                let own = if rival == fastest { 0.9 } else { 1.0 };
                milliseconds * own * delay * f64::exp(drift * frame as f64)
            });
            prop_assert_eq!(winner, fastest);
        }
    }
}
