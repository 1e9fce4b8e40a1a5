//! Lines over the picture: the aim, what a tool would change, and the frame of a photograph.

use std::f64::consts::TAU;

use egui::{Color32, Context, Id, LayerId, Order, Painter, Pos2, Rect, Stroke, vec2};
use glam::{DVec3, Vec3Swizzles};

use super::theme;
use crate::app::Session;
use crate::app::builder::Tool;
use crate::settings::{BrushOperation, BrushShape};
use crate::{Brush, Camera, Projection, Region};

/// Lines are cut off this near to the eye, in blocks.
const NEAR: f64 = 0.05;
const SELECTION: Color32 = Color32::from_rgb(110, 205, 255);
const SEGMENTS: u32 = 48;

/// Draws lines of the world. They are not hidden by blocks, so a tool's reach into them shows.
struct Pen {
    painter: Painter,
    window: Rect,
    camera: Camera,
}

/// `free` is the part of the window that the menu leaves.
pub fn show(context: &Context, free: Rect, session: &Session, is_looking: bool) {
    if !matches!(session.camera.projection, Projection::Perspective | Projection::Orthographic) {
        return;
    }
    let painter = context.layer_painter(LayerId::new(Order::Background, Id::new("guides")));
    let (painter, window) = (painter.with_clip_rect(free), context.content_rect());
    let pen = Pen { painter, window, camera: session.camera };
    if session.is_photographing() {
        pen.photo_frame(session.photo_frame(window.aspect_ratio().into()).size.as_vec2());
    } else if session.builder.is_active {
        pen.tool(session);
    } else {
        return;
    }
    if is_looking {
        for arm in [vec2(7.0, 0.0), vec2(0.0, 7.0)] {
            pen.strokes(&[[window.center() - arm, window.center() + arm]], Color32::WHITE);
        }
    }
}

impl Pen {
    fn tool(&self, session: &Session) {
        let builder = &session.builder;
        if let Some(region) = builder.selected().filter(|_| builder.tool == Tool::Select) {
            self.region(region, SELECTION);
        }
        if let Some(marker) = builder.aimed_marker(&self.camera) {
            let half = DVec3::new(0.4, 0.0, 0.4);
            self.cuboid(marker.feet() - half, marker.feet() + half.with_y(2.0), theme::ALERT);
        }
        let Some(hit) = builder.aim else { return };
        match (builder.tool, &builder.stamp) {
            (Tool::Brush, _) => self.brush(&builder.brush(&hit, &session.settings)),
            (Tool::Stamp, Some(stamp)) => {
                self.region(stamp.region(hit.outside(), builder.turns), theme::ACCENT);
            }
            _ => {}
        }
        self.region(Region::between(hit.cell, hit.cell), Color32::WHITE);
    }

    fn brush(&self, brush: &Brush) {
        let (centre, half) = (brush.centre.as_dvec3() + 0.5, brush.half_size());
        if brush.settings.operation == BrushOperation::Intersect {
            self.region(brush.region(), theme::ALERT);
        }
        // Each ring is a middle and two radii, in the brush's own axes.
        let [x, y, z] = DVec3::AXES.map(|axis| axis * half);
        let rings = match brush.settings.shape {
            BrushShape::Box => {
                let half = brush.turned(half);
                return self.cuboid(centre - half, centre + half, theme::ACCENT);
            }
            BrushShape::Torus => {
                let (tube, hole) = (half.y / half.x, 1.0 - 2.0 * half.y / half.x);
                let level = [1.0, hole].map(|share| [DVec3::ZERO, x * share, z * share]);
                let sections = [x, z, -x, -z].map(|out| [out * (1.0 - tube), out * tube, y]);
                [&level[..], &sections].concat()
            }
            _ => [[x, y], [y, z], [z, x]].map(|[one, other]| [DVec3::ZERO, one, other]).into(),
        };
        let segments = rings.iter().flat_map(|&[middle, one, other]| {
            let point = move |step| {
                let (sin, cos) = (TAU * f64::from(step) / f64::from(SEGMENTS)).sin_cos();
                centre + brush.turned(middle + one * cos + other * sin)
            };
            (0..SEGMENTS).map(move |step| [point(step), point(step + 1)])
        });
        self.lines(segments, theme::ACCENT);
    }

    fn region(&self, region: Region, colour: Color32) {
        self.cuboid(region.min.as_dvec3(), region.max.as_dvec3() + 1.0, colour);
    }

    fn cuboid(&self, low: DVec3, high: DVec3, colour: Color32) {
        let edges = DVec3::AXES.into_iter().flat_map(|along| {
            let (one, other) = (along.zxy(), along.yzx());
            let starts = [DVec3::ZERO, one, other, one + other];
            starts.map(|start| [start, start + along].map(|share| low + (high - low) * share))
        });
        self.lines(edges, colour);
    }

    fn lines(&self, segments: impl Iterator<Item = [DVec3; 2]>, colour: Color32) {
        let on_screen = segments.filter_map(|ends| project(&self.camera, self.window, ends));
        self.strokes(&on_screen.collect::<Vec<_>>(), colour);
    }

    /// A dark rim keeps a line visible against snow and sky.
    fn strokes(&self, segments: &[[Pos2; 2]], colour: Color32) {
        for stroke in [Stroke::new(3.0, Color32::from_black_alpha(90)), Stroke::new(1.3, colour)] {
            for &ends in segments {
                self.painter.line_segment(ends, stroke);
            }
        }
    }

    /// Darkens what a photograph of this size leaves out.
    fn photo_frame(&self, size: glam::Vec2) {
        let (window, size) = (self.window, vec2(size.x, size.y));
        let kept =
            Rect::from_center_size(window.center(), size * (window.size() / size).min_elem());
        let bars = [
            window.with_max_x(kept.left()),
            window.with_min_x(kept.right()),
            window.with_max_y(kept.top()),
            window.with_min_y(kept.bottom()),
        ];
        for bar in bars.into_iter().filter(|bar| bar.size().min_elem() >= 1.0) {
            self.painter.rect_filled(bar, 0, Color32::from_black_alpha(190));
        }
    }
}

/// Where the part of a segment that lies before the eye is seen.
fn project(camera: &Camera, window: Rect, ends: [DVec3; 2]) -> Option<[Pos2; 2]> {
    let axes = camera.axes().map(|axis| axis.as_dvec3());
    let [one, other] = ends.map(|end| DVec3::from(axes.map(|axis| axis.dot(end - camera.eye))));
    if one.z.max(other.z) <= NEAR {
        return None;
    }
    let scale = f64::from(window.height()) / 2.0 / (camera.fov.to_radians() / 2.0).tan();
    Some([(one, other), (other, one)].map(|(end, far)| {
        let end = if end.z < NEAR { end.lerp(far, (NEAR - end.z) / (far.z - end.z)) } else { end };
        let is_parallel = camera.projection == Projection::Orthographic;
        let offset = end.xy() * scale / if is_parallel { camera.focus_distance } else { end.z };
        window.center() + vec2(offset.x as f32, -offset.y as f32)
    }))
}

#[cfg(test)]
mod tests {
    use egui::pos2;

    use super::*;

    #[test]
    fn lines_land_where_the_camera_sees_them_and_end_before_the_eye() {
        let camera = Camera { fov: 90.0, ..Camera::look_at([0.0; 3], [0.0, 0.0, -1.0]).unwrap() };
        let window = Rect::from_min_size(Pos2::ZERO, vec2(400.0, 200.0));
        let seen = |ends: [[f64; 3]; 2]| project(&camera, window, ends.map(DVec3::from));
        let [corner, cut] = seen([[4.0, 2.0, -2.0], [4.0, 2.0, 9.0]]).unwrap();
        assert!(corner.distance(pos2(400.0, 0.0)) < 0.01 && cut.x > 400.0 && cut.y < 0.0);
        assert_eq!(seen([[0.0, 0.0, 1.0], [4.0, 2.0, 9.0]]), None);
    }
}
