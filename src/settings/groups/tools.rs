//! Building and photographing in the window. `voxray render` ignores these.

use crate::settings::{choice, settings_group};

choice! {
    /// The solid that a brush draws.
    BrushShape {
        /// A ball.
        Sphere = "sphere",
        /// A box with faces along the grid.
        Box = "box",
        /// A ring.
        Torus = "torus",
        /// A flattened ball.
        Ellipsoid = "ellipsoid",
    }
}

choice! {
    /// How a brush combines with the world.
    BrushOperation {
        /// Fills the empty cells inside the shape.
        Add = "add",
        /// Empties the cells inside the shape.
        Subtract = "subtract",
        /// Keeps what is inside the shape, and empties the box around it.
        Intersect = "intersect",
        /// Adds, and rounds the crease where the shape meets the world.
        Blend = "blend",
        /// Replaces the blocks inside the shape.
        Paint = "paint",
    }
}

choice! {
    /// The file format of a photograph.
    PhotoFormat {
        /// The picture as shown.
        Png = "png",
        /// Linear light before exposure, tone mapping and bloom.
        Exr = "exr",
        /// The picture as shown, in a small file.
        Jpeg = "jpg",
        /// The picture as shown, as lossless WebP.
        WebP = "webp",
    }
}

settings_group! {
    /// Editing and keeping a world.
    BuildSettings => Interface {
        /// How far away you can aim, in blocks.
        reach: f32 = 96.0, 4.0..=256.0;
        /// The fewest seconds between two saves of a world. Lower loses less in a crash.
        autosave: f32 = 2.0, 0.1..=600.0;
    }
}

settings_group! {
    /// The brush.
    BrushSettings => Interface {
        /// The solid that it draws.
        shape: BrushShape = BrushShape::Sphere;
        /// What the right button does with it. The left always subtracts.
        operation: BrushOperation = BrushOperation::Add;
        /// Half its width, in blocks.
        radius: f32 = 4.5, 0.5..=32.0;
        /// The height of a box or an ellipsoid, as a share of its width.
        height: f32 = 0.5, 0.05..=1.0;
        /// The length of a box or an ellipsoid, as a share of its width.
        length: f32 = 1.0, 0.05..=1.0;
        /// The thickness of a torus, as a share of its width.
        tube: f32 = 0.25, 0.05..=0.5;
        /// The radius of the rounding that `blend` adds, in blocks.
        blend: f32 = 6.0, 2.0..=12.0;
        /// The most that noise moves the surface, in blocks. 0 is smooth.
        noise: f32 = 0.0, 0.0..=8.0;
        /// The width of the noise's bumps, in blocks.
        noise_size: f32 = 6.0, 2.0..=32.0;
    }
}

settings_group! {
    /// Photo mode.
    PhotoSettings => Interface {
        /// The radius of the lens, in blocks. Larger blurs more of what is out of focus.
        aperture: f32 = 0.08, 0.0..=4.0;
        /// The width of a photograph, in pixels.
        width: u32 = 1920, 16..=65536;
        /// Its height in pixels; 0 takes the window's shape. Panoramas and cube maps have their own.
        height: u32 = 0, 0..=65536;
        /// Paths for each pixel. Four times as many halve the noise.
        samples: u32 = 256, 1..=65536;
        /// Filters the noise out of the view and the photograph. Off keeps them unbiased.
        denoise: bool = true;
        /// The file format.
        format: PhotoFormat = PhotoFormat::Png;
    }
}
