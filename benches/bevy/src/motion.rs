//! What moves. Joints have no hierarchy and no `AnimationPlayer`, either of which would only cost more.

use std::sync::Arc;

use bevy::prelude::*;

use crate::shared::Placement;

#[derive(Resource, Default)]
pub struct Seconds(pub f64);

#[derive(Component)]
pub struct Hop(pub Placement);

pub struct Track {
    /// Evenly spaced, and the last is the same as the first.
    pub keys: Vec<(Quat, Vec3)>,
    pub loop_seconds: f32,
}

#[derive(Component)]
pub struct Joint {
    pub track: Arc<Track>,
    pub phase: f32,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Seconds>().add_systems(Update, (hop, pose));
}

fn hop(seconds: Res<Seconds>, mut hopping: Query<(&mut Transform, &Hop)>) {
    hopping.par_iter_mut().for_each(|(mut transform, hop)| transform.translation.y = hop.0.hopped(seconds.0));
}

fn pose(seconds: Res<Seconds>, mut joints: Query<(&mut Transform, &Joint)>) {
    joints.par_iter_mut().for_each(|(mut transform, Joint { track, phase })| {
        let steps = track.keys.len() - 1;
        let along = (phase + seconds.0 as f32 / track.loop_seconds).fract() * steps as f32;
        let key = (along as usize).min(steps - 1);
        let (from, to, blend) = (track.keys[key], track.keys[key + 1], along - key as f32);
        (transform.rotation, transform.translation) = (from.0.lerp(to.0, blend), from.1.lerp(to.1, blend));
    });
}
