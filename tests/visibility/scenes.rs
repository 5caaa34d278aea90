//! The keys of culling, and the city.

use orogen::scene::{Description, Pace, Scene};
use orogen::visibility::Culling;

use crate::common::on_device;
use crate::support::*;

fn city(overrides: &[&str]) -> Result<Description, String> {
    Description::read(&["demo:city"], overrides).map_err(|error| error.to_string())
}

#[test]
fn every_method_has_its_name_and_a_wrong_key_is_named() {
    for culling in METHODS.into_iter().chain([Culling::None, Culling::Frustum, Culling::Auto]) {
        city(&[&format!("render.culling={culling}")]).unwrap();
    }
    assert!(city(&["render.culling=hzb"]).unwrap_err().contains("stop-and-wait"));
    assert!(city(&["occlusion.visible_frames=0"]).unwrap_err().contains("occlusion.visible_frames: 0 is out of range"));
    assert!(city(&["occlusion.depthpass=true"]).unwrap_err().contains("did you mean occlusion.depth_pass"));
}

#[test]
fn the_street_walk_draws_a_small_part_of_what_is_in_view_and_the_same_depth() {
    let scene = Scene::load(&city(&[]).unwrap()).unwrap();
    assert!(scene.meshes().iter().map(|group| group.instances.len()).sum::<usize>() >= 50_000);
    assert!(scene.camera(3000).eye.y < 2.0 && scene.camera(5000).eye.y > 200.0);
    on_device(SIZE.x, SIZE.y, |host| {
        let renderer = scene.renderer(host.gpu(), host.target(), Pace::Offline).unwrap().0;
        let mut test = TestScene::new(host, 1, 1);
        test.renderer = renderer;
        let frustum = test.run(settings(Culling::Frustum, |_| {}), |test| _ = test.shoot(&scene.camera(2))).remove(0);
        assert!(2 * frustum.depth.iter().filter(|depth| **depth > 0.0).count() > frustum.depth.len());
        for culling in [Culling::Chc, Culling::Predicated, Culling::Hiz] {
            let script = |test: &mut TestScene<'_>| (0..3).for_each(|frame| _ = test.shoot(&scene.camera(frame)));
            let last = test.run(settings(culling, |_| {}), script).remove(2);
            assert!(last.depth == frustum.depth, "{culling}");
            assert!(10 * last.frame.triangles < frustum.frame.triangles, "{culling}: {:?}", last.frame);
        }
    });
}
