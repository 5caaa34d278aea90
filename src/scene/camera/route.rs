//! A smooth camera path through a few stops.

use glam::DVec3;

use crate::formats::FormatError;
use crate::scene::keys::{Camera, MAX_ROUTE_SECONDS};
use crate::scene::load::context::Context;
use crate::scene::load::ground::ground_under;

pub(in crate::scene) const FRAMES_PER_SECOND: f64 = 60.0;
/// The seconds from one stop to the next, unless the scene gives the whole.
const SECONDS_PER_LEG: f64 = 8.0;

/// The eye and the target of each frame along the route; `None` if there is no route.
pub(super) fn follow(keys: &Camera, context: Context<'_>) -> Result<Option<Vec<[DVec3; 2]>>, FormatError> {
    let mut stops: Vec<_> =
        keys.route.iter().map(|stop| [0, 3].map(|first| DVec3::from_slice(&stop[first..]))).collect();
    if keys.on_ground {
        let fault = |cause: String| context.invalid(format!("camera.on_ground: {cause}"));
        for (number, stop) in stops.iter_mut().enumerate() {
            let height =
                ground_under(stop[0], context.terrain).map_err(|cause| fault(format!("stop {number}: {cause}")))?;
            stop.iter_mut().for_each(|point| point.y += height);
        }
    }
    let seconds = keys.seconds.unwrap_or(SECONDS_PER_LEG * stops.len().saturating_sub(1) as f64).min(MAX_ROUTE_SECONDS);
    Ok((!stops.is_empty()).then(|| frames(&stops, (seconds * FRAMES_PER_SECOND).round() as usize)))
}

/// A Catmull-Rom spline from the first stop to the last, in `steps` equal times.
fn frames(stops: &[[DVec3; 2]], steps: usize) -> Vec<[DVec3; 2]> {
    let frame = |step: usize| {
        let along = (stops.len() - 1) as f64 * step as f64 / steps.max(1) as f64;
        let t = along.fract();
        [0, 1].map(|end| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|next| stops[(along as usize + next).clamp(1, stops.len()) - 1][end]);
            b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
        })
    };
    (0..=steps).map(frame).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_passes_through_each_stop_without_a_jolt() {
        let stops =
            [[0.0, 0.0], [10.0, 0.0], [10.0, 30.0]].map(|[x, z]| [DVec3::new(x, 0.0, z), DVec3::new(x, 1.0, z)]);
        let path = frames(&stops, 200);
        assert_eq!([path[0], path[100], path[200]], stops);
        assert!(path.windows(3).all(|near| (near[0][0] + near[2][0] - 2.0 * near[1][0]).length() < 0.02));
        assert_eq!(frames(&stops[..1], 0), stops[..1]);
    }
}
