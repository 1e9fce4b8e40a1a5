//! A smooth curve through values that never overshoots them.
//!
//! This is a cubic Hermite curve with the slopes of Fritsch and Butland. Catmull-Rom would swing
//! past its keys, which dips a landing camera into the ground and makes a resting one drift.

/// A time and the value there.
type Knot = (f64, f64);

/// The value at `time` between `from` and `to`, whose neighbours shape the curve.
pub fn at(time: f64, before: Option<Knot>, from: Knot, to: Knot, after: Option<Knot>) -> f64 {
    let (span, rise) = (to.0 - from.0, to.1 - from.1);
    let leaving = before.map_or(rise, |before| slope(before, from, to) * span);
    let arriving = after.map_or(rise, |after| slope(from, to, after) * span);
    let t = ((time - from.0) / span).clamp(0.0, 1.0);
    let bend = (1.0 - t) * (leaving - rise) - t * (arriving - rise);
    from.1 + t * (rise + (1.0 - t) * bend)
}

/// A weighted harmonic mean of the slopes on both sides of `knot`; 0 at a peak or a rest.
fn slope(before: Knot, knot: Knot, after: Knot) -> f64 {
    let (left_span, right_span) = (knot.0 - before.0, after.0 - knot.0);
    let (left, right) = ((knot.1 - before.1) / left_span, (after.1 - knot.1) / right_span);
    if left * right <= 0.0 {
        return 0.0;
    }
    let (left_weight, right_weight) = (left_span + 2.0 * right_span, 2.0 * left_span + right_span);
    (left_weight + right_weight) / (left_weight / left + right_weight / right)
}
