//! The settings that change a frame's speed and not its picture.

use std::fmt;

use crate::Frame;
use crate::settings::{Subsample, Tracing};

/// `Auto` leaves a setting open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    pub tracing: Tracing,
    pub subsample: Subsample,
}

impl Choice {
    pub const OPEN: Self = Self { tracing: Tracing::Auto, subsample: Subsample::Auto };

    pub fn of(frame: &Frame) -> Self {
        let render = &frame.settings.render;
        Self { tracing: render.tracing, subsample: render.subsample }
    }

    pub fn impose(self, frame: &mut Frame) {
        let render = &mut frame.settings.render;
        (render.tracing, render.subsample) = (self.tracing, self.subsample);
    }

    /// Takes from `other` what is open here.
    pub fn or(self, other: Self) -> Self {
        let Self { tracing, subsample } = self;
        Self {
            tracing: if tracing == Tracing::Auto { other.tracing } else { tracing },
            subsample: if subsample == Subsample::Auto { other.subsample } else { subsample },
        }
    }

    /// Only the settings that `open` leaves open: what the user fixed has won nothing.
    pub fn where_open(self, open: Self) -> Self {
        let Self { tracing, subsample } = self;
        Self {
            tracing: if open.tracing == Tracing::Auto { tracing } else { Tracing::Auto },
            subsample: if open.subsample == Subsample::Auto { subsample } else { Subsample::Auto },
        }
    }

    /// Every way to settle what is open. The first is what `auto` means on an untimed GPU.
    pub fn rivals(self) -> Vec<Self> {
        let mut rivals = Vec::new();
        for tracing in [Tracing::Pipeline, Tracing::Query] {
            for subsample in [Subsample::On, Subsample::Off] {
                let rival = self.or(Self { tracing, subsample });
                if !rivals.contains(&rival) {
                    rivals.push(rival);
                }
            }
        }
        rivals
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "render.tracing={} render.subsample={}", self.tracing, self.subsample)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_user_has_fixed_is_neither_raced_nor_overruled_nor_remembered() {
        let fixed = Choice { tracing: Tracing::Query, ..Choice::OPEN };
        let [on, off] =
            [Subsample::On, Subsample::Off].map(|subsample| Choice { subsample, ..fixed });
        assert_eq!((Choice::OPEN.rivals().len(), fixed.rivals()), (4, vec![on, off]));
        assert_eq!(off.rivals(), [off]);
        assert_eq!(fixed.or(Choice { tracing: Tracing::Pipeline, ..off }), off);
        assert_eq!(off.where_open(fixed), Choice { tracing: Tracing::Auto, ..off });
    }
}
