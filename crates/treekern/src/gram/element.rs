//! The number types of a matrix.

/// The type of a matrix's entries: `f64` or `f32`.
///
/// Of its bounds, rely only on `Copy + Into<f64> + Send + Sync`.
pub trait Element: sealed::Element {}

impl Element for f64 {}
impl Element for f32 {}

pub(crate) mod sealed {
    pub trait Element: bytemuck::Pod + ryu::Float + Into<f64> + Send + Sync {
        fn narrow(value: f64) -> Self;
    }

    impl Element for f64 {
        fn narrow(value: f64) -> Self {
            value
        }
    }

    impl Element for f32 {
        fn narrow(value: f64) -> Self {
            value as Self
        }
    }
}
