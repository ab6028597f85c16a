//! Points in the picture.

use std::ops::{Add, Mul, Sub};

use serde::Serialize;

/// The usual length of a track in the picture.
pub const SPAN: f64 = 120.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point(pub f64, pub f64);

impl Point {
    pub fn polar(angle: f64) -> Point {
        Point(angle.cos(), angle.sin())
    }

    pub fn length(self) -> f64 {
        self.0.hypot(self.1)
    }

    pub fn unit(self) -> Point {
        if self.length() > 1e-9 { self * (1.0 / self.length()) } else { Point(1.0, 0.0) }
    }

    /// A quarter turn to the left, with y pointing down.
    pub fn left(self) -> Point {
        Point(self.1, -self.0)
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        Point(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        Point(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        Point(self.0 * factor, self.1 * factor)
    }
}

impl Serialize for Point {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.0, self.1].map(|value| (value * 10.0).round() / 10.0).serialize(serializer)
    }
}
