//! Which frames to draw and which to write.

use std::collections::HashSet;
use std::ops::Range;

use super::args::{Args, MAX_FRAMES, SETTLING_FRAMES};
use super::output::Output;
use crate::studio::Series;
use crate::studio::tour::Tour;
use crate::{Error, Result};

/// What makes one frame differ from the next.
#[derive(Clone, Copy)]
pub enum Course<'a> {
    Clock,
    Tour(&'a Tour),
    Series(&'a Series),
}

pub struct Plan<'a> {
    args: &'a Args,
    course: Course<'a>,
    drawn: Range<u64>,
    written: Range<u64>,
    /// Those of them whose files an earlier run has left.
    finished: HashSet<u64>,
    is_film: bool,
}

impl<'a> Plan<'a> {
    pub fn new(args: &'a Args, course: Course<'a>, output: &Output) -> Result<Self> {
        let (what, count) = match course {
            Course::Tour(tour) => ("tour", tour.frame_count(args.fps)),
            Course::Series(series) => (series.name(), series.count()),
            Course::Clock if args.frame_range.is_some() => {
                return Err(Error::usage(
                    "--frame-range needs --tour, --turntable or an animation",
                ));
            }
            Course::Clock if args.reference.is_some() => ("still", 1),
            Course::Clock => ("still", args.settling_frames().into()),
        };
        let mut drawn = args.frame_range.clone().unwrap_or(0..count);
        let frames = format!("at --fps {} the {what} has {count} frames, counted from 0", args.fps);
        if count > MAX_FRAMES as u64 {
            return Err(Error::usage(format!("{frames}; the limit is {MAX_FRAMES}")));
        }
        if drawn.start >= count {
            return Err(Error::usage(format!(
                "--frame-range starts at {}, but {frames}",
                drawn.start
            )));
        }
        // A farm cuts the tour into equal parts, so the last may reach past the end.
        drawn.end = drawn.end.min(count);
        let writes_all = output.holds_frames() || args.sheet;
        let stand_alone = args.reference.is_some() || matches!(course, Course::Series(_));
        if stand_alone && !writes_all {
            drawn.start = drawn.end - 1;
        }
        let written = if writes_all { drawn.clone() } else { drawn.end - 1..drawn.end };
        let (finished, is_film) = (HashSet::new(), output.format.is_film());
        Ok(Self { args, course, drawn, written, finished, is_film })
    }

    /// The frames of each file.
    pub fn files(&self) -> impl Iterator<Item = Range<u64>> + use<> {
        let Range { start, end } = self.written;
        let each = if self.is_film || self.args.sheet { end - start } else { 1 };
        (start..end).step_by(each as usize).map(move |first| first..first + each)
    }

    /// With `--resume`, leaves out the files whose frames `is_finished` accepts.
    pub fn resumed(mut self, is_finished: impl Fn(&Range<u64>) -> bool) -> Self {
        if self.args.resume {
            self.finished = self.files().filter(is_finished).flatten().collect();
        }
        self
    }

    /// Frames on the clock alone have no warm-up, and so build on all those before them.
    pub fn drawn(&self) -> impl Iterator<Item = u64> {
        let end = self.written.clone().rfind(|&it| self.is_written(it)).map_or(0, |last| last + 1);
        let needs_all = matches!(self.course, Course::Clock);
        (self.drawn.start..end).filter(move |number| needs_all || !self.finished.contains(number))
    }

    pub fn is_written(&self, number: u64) -> bool {
        self.written.contains(&number) && !self.finished.contains(&number)
    }

    /// Counting those that an earlier run has left.
    pub fn written_count(&self) -> u64 {
        self.written.end - self.written.start
    }

    /// `None` if nothing is left to do.
    pub fn first_written(&self) -> Option<u64> {
        self.written.clone().find(|&number| self.is_written(number))
    }

    /// The frames to draw unwritten before `number`, where a range or a shot starts, so that the
    /// filters have the history that they would have in the middle of a run.
    pub fn warm_up(&self, number: u64) -> Vec<u64> {
        let count = u64::from(self.args.settling_frames());
        let tour = match self.course {
            _ if self.args.reference.is_some() => return Vec::new(),
            Course::Tour(tour) => tour,
            Course::Series(_) => return vec![number; count as usize - 1],
            Course::Clock if self.is_film && number == 0 => {
                return vec![0; SETTLING_FRAMES as usize];
            }
            Course::Clock => return Vec::new(),
        };
        let shot = |number| tour.shot_start(number as f64 / self.args.fps);
        let follows_one = number > self.drawn.start && !self.finished.contains(&(number - 1));
        if follows_one && shot(number - 1) == shot(number) {
            return Vec::new();
        }
        let same_shot = (number.saturating_sub(count)..number).find(|&n| shot(n) == shot(number));
        let first = same_shot.unwrap_or(number);
        (1..=count).rev().map(|back| number.saturating_sub(back).max(first)).collect()
    }

    /// How many times the renderer will run.
    pub fn work(&self) -> u64 {
        self.drawn().map(|number| self.work_on(number)).sum()
    }

    pub fn work_on(&self, number: u64) -> u64 {
        self.warm_up(number).len() as u64 + u64::from(self.args.reference.unwrap_or(1))
    }
}

#[cfg(test)]
mod tests {
    use clap::FromArgMatches;

    use super::*;
    use crate::studio::tour::tests::along_x;

    fn args(words: &str) -> Args {
        let command = <Args as clap::Args>::augment_args(clap::Command::new("render"));
        let line = format!("render -o x.png --tour t.toml --fps 10 {words}");
        Args::from_arg_matches(&command.get_matches_from(line.split(' '))).unwrap()
    }

    #[test]
    fn ranges_and_shots_start_with_the_frames_before_them() {
        let tour = along_x(&[(0.0, 0.0, ""), (1.0, 1.0, "cut = true"), (2.0, 2.0, "")]);
        let args = args("--frames 4 --frame-range 2..99");
        let plan = Plan::new(&args, Course::Tour(&tour), &Output::new("%d.png".as_ref()).unwrap())
            .unwrap();
        assert!(plan.drawn().eq(2..21));
        assert_eq!(plan.warm_up(2), [0, 0, 0, 1]);
        assert_eq!(plan.warm_up(10), [10; 4]);
        assert_eq!(plan.work(), 19 + 8);
    }

    #[test]
    fn a_reference_draws_only_what_it_writes() {
        let tour = along_x(&[(0.0, 0.0, ""), (1.0, 1.0, "")]);
        let args = args("--reference 5");
        let plan =
            Plan::new(&args, Course::Tour(&tour), &Output::new("x.png".as_ref()).unwrap()).unwrap();
        assert_eq!((plan.drawn().collect(), plan.work()), (vec![10], 5));
    }

    #[test]
    fn a_resumed_run_warms_up_after_each_gap_and_a_still_keeps_its_past() {
        let (args, output) = (args("--frames 5 --resume"), Output::new("%d.png".as_ref()).unwrap());
        let is_finished = |frames: &Range<u64>| [0..1, 1..2, 4..5].contains(frames);
        let tour = along_x(&[(0.0, 0.0, ""), (0.5, 1.0, "")]);
        let plan = Plan::new(&args, Course::Tour(&tour), &output).unwrap().resumed(is_finished);
        assert!(plan.drawn().eq([2, 3, 5]));
        assert_eq!([2, 3, 5].map(|number| plan.warm_up(number).len()), [5, 0, 5]);

        let plan = Plan::new(&args, Course::Clock, &output).unwrap().resumed(is_finished);
        assert!(plan.drawn().eq(0..4) && plan.first_written() == Some(2));
    }
}
