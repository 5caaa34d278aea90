//! The fly camera.

use std::collections::HashSet;

use orogen::glam::{DQuat, DVec2, DVec3, EulerRot};
use orogen::scene::Scene;
use orogen::view::Camera;
use winit::event::{MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

const RADIANS_PER_PIXEL: f64 = 0.003;
const RADIANS_PER_SECOND: f64 = 1.2;
/// Just short of straight up, where turning would spin the picture.
const MOST_PITCH: f64 = 1.56;
/// The least height over the ground, in metres.
const EYE_HEIGHT: f64 = 1.7;

#[derive(Default)]
pub struct FlyCamera {
    held: HashSet<KeyCode>,
    dragging: bool,
    cursor: DVec2,
    /// Yaw and pitch that the mouse has asked for since the last step.
    turn: DVec2,
    /// The wheel's notches, each of which changes the speed by a quarter.
    notches: f64,
    /// Metres a second where there is no ground to go by.
    free_speed: f64,
    /// Metres a second.
    pub speed: f64,
}

impl FlyCamera {
    pub fn new(scene: &Scene) -> Self {
        let [eye, target] = scene.start();
        Self {
            free_speed: if scene.terrain().is_some() { 1000.0 } else { 0.3 * eye.distance(target) },
            ..Self::default()
        }
    }

    pub fn handle(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::KeyboardInput { event, .. } => {
                if let PhysicalKey::Code(key) = event.physical_key {
                    let _ = if event.state.is_pressed() { self.held.insert(key) } else { self.held.remove(&key) };
                }
            }
            WindowEvent::MouseInput { state, .. } => self.dragging = state.is_pressed(),
            WindowEvent::CursorMoved { position, .. } => {
                let last = std::mem::replace(&mut self.cursor, DVec2::new(position.x, position.y));
                if self.dragging {
                    self.turn += (last - self.cursor) * RADIANS_PER_PIXEL;
                }
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => f64::from(*lines),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / 40.0,
                };
                self.notches = (self.notches + notches).clamp(-30.0, 30.0);
            }
            // The release will go to another window.
            WindowEvent::Focused(false) => {
                self.held.clear();
                self.dragging = false;
            }
            _ => {}
        }
    }

    /// Moves `camera` by `seconds` of input, and says whether there was any. `ground` gives the height under a point.
    pub fn step(&mut self, camera: &mut Camera, seconds: f64, ground: impl Fn(DVec3) -> Option<f64>) -> bool {
        let axis =
            |more: KeyCode, less: KeyCode| f64::from(self.held.contains(&more)) - f64::from(self.held.contains(&less));
        let keys =
            DVec2::new(axis(KeyCode::ArrowLeft, KeyCode::ArrowRight), axis(KeyCode::ArrowUp, KeyCode::ArrowDown));
        let along = DVec3::new(axis(KeyCode::KeyD, KeyCode::KeyA), 0.0, axis(KeyCode::KeyS, KeyCode::KeyW));
        let (rise, turn) =
            (axis(KeyCode::KeyE, KeyCode::KeyQ), std::mem::take(&mut self.turn) + keys * RADIANS_PER_SECOND * seconds);
        let boost =
            if self.held.contains(&KeyCode::ShiftLeft) || self.held.contains(&KeyCode::ShiftRight) { 6.0 } else { 1.0 };
        // The ground seems to pass at the same rate from any height.
        let height = ground(camera.eye).map(|ground| (camera.eye.y - ground).abs());
        let unboosted = height.map_or(self.free_speed, |height| 8.0 + 0.7 * height) * 1.25_f64.powf(self.notches);
        self.speed = unboosted * boost;
        if (along, rise, turn) == (DVec3::ZERO, 0.0, DVec2::ZERO) {
            return false;
        }
        let (yaw, pitch, _) = camera.orientation.to_euler(EulerRot::YXZ);
        camera.orientation =
            DQuat::from_euler(EulerRot::YXZ, yaw + turn.x, (pitch + turn.y).clamp(-MOST_PITCH, MOST_PITCH), 0.0);
        camera.eye += (camera.orientation * along + DVec3::Y * rise).normalize_or_zero() * self.speed * seconds;
        camera.eye.y = camera.eye.y.max(ground(camera.eye).map_or(f64::MIN, |ground| ground + EYE_HEIGHT));
        true
    }
}
