//! The camera's way: along the streets, up, and round the city.

use glam::{DVec3, FloatExt};

use super::map::{CORNERS, PERIOD, centre_of};

const WALK_FRAMES: u32 = 3600;
const CLIMB_FRAMES: u32 = 600;
const FLIGHT_FRAMES: u32 = 3600;
const METRES_A_FRAME: f64 = 0.15;

/// The walk, the climb and then the flight.
pub(in crate::demos) fn tour() -> Vec<[DVec3; 2]> {
    (0..WALK_FRAMES).map(walk).chain((0..CLIMB_FRAMES).map(climb)).chain(flyover()).collect()
}

/// The flight alone.
pub(in crate::demos) fn flyover() -> Vec<[DVec3; 2]> {
    (0..FLIGHT_FRAMES).map(flight).collect()
}

fn along_streets(mut metres: f64) -> DVec3 {
    let [mut here, rest @ ..] = CORNERS.map(|corner| centre_of(corner * PERIOD).as_dvec3());
    for next in rest {
        let step = metres.clamp(0.0, here.distance(next));
        (here, metres) = (here.move_towards(next, step), metres - step);
    }
    here
}

fn walk(frame: u32) -> [DVec3; 2] {
    // A mean over some metres rounds the corners.
    let rounded = |metres: f64| (-8..=8).map(|step| along_streets(metres + f64::from(step))).sum::<DVec3>() / 17.0;
    let metres = 14.0 + METRES_A_FRAME * f64::from(frame);
    [rounded(metres).with_y(1.7), rounded(metres + 16.0).with_y(4.4)]
}

fn climb(frame: u32) -> [DVec3; 2] {
    let (risen, [from, to]) = (f64::from(frame).smoothstep(0.0, CLIMB_FRAMES.into()), [walk(WALK_FRAMES), flight(0)]);
    // It clears the roofs before it leaves the street.
    let moved = (1.25 * risen - 0.25).smoothstep(0.0, 1.0);
    let eye = from[0].lerp(to[0], moved).with_y(from[0].y + (to[0].y - from[0].y) * risen);
    let [first, last] = [from, to].map(|[eye, target]| (target - eye).normalize());
    [eye, eye + 100.0 * first.lerp(last, risen)]
}

/// Once round the towers, at twice their height.
fn flight(frame: u32) -> [DVec3; 2] {
    let (sin, cos) = (0.45 + std::f64::consts::TAU * f64::from(frame) / f64::from(FLIGHT_FRAMES)).sin_cos();
    let middle = DVec3::new(0.0, 0.0, -200.0);
    [middle + DVec3::new(620.0 * sin, 260.0, 620.0 * cos), middle + DVec3::new(60.0 * sin, 0.0, 60.0 * cos)]
}
