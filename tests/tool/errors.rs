//! Each fault gets one sentence, the right status, and leaves nothing behind.

use crate::workspace::Workspace;

#[test]
fn wrong_usage_is_status_2() {
    let workspace = Workspace::new();
    workspace.write("heights.png", "not even a picture");
    for (line, words) in [
        ("render --sise 4x4", &["--sise", "--size"][..]),
        ("rendr", &["render"]),
        ("render --size 0x4", &["--size", "1 to 16384"]),
        ("render --eye 1,2", &["--eye", "three numbers"]),
        ("render --eye 1,2,nan", &["--eye"]),
        ("render --eye 1,2,3 --target 1,2,3", &["same point"]),
        ("render --fov 180", &["--fov"]),
        ("render --frames -1", &["--frames"]),
        ("render --path a.csv --eye 1,2,3", &["--path", "--eye"]),
        ("render -o picture.jpg", &["picture.jpg", ".png"]),
        ("render heights.png -o ./heights.png", &["also an input"]),
        ("render demo:mountain", &["demo:mountains"]),
        ("render --set terrain", &["KEY=VALUE"]),
        ("render --set terrain.spaceing=[1,1]", &["did you mean terrain.spacing"]),
        ("render --set terrain.clipmap_size=256", &["terrain.clipmap_size", "255"]),
        ("render hill.r32 --set render.samples=4 --depth d.npy", &["render.samples=1"]),
        ("bake hill.r32", &["--output"]),
        ("bake hill.r32 -o a.oro --max-error -1", &["--max-error"]),
    ] {
        workspace.fails(line, 2, words);
    }
}

#[test]
fn files_that_cannot_be_used_are_status_1() {
    let workspace = Workspace::new();
    workspace.write("short.r32", [0; 401]);
    workspace.write("notes.txt", "hello");
    workspace.write("path.csv", "1,2,3,4,5,6\n1,2,3\n");
    workspace.write_heights("void.r32", 4, |_, _| f32::NAN);
    for (line, words) in [
        ("render absent.hgt", &["absent.hgt", "no such file"][..]),
        ("info new\nline.tif", &["new\\nline.tif"]),
        ("render short.r32", &["short.r32", "401"]),
        ("render notes.txt", &["notes.txt", ".toml"]),
        ("render hill.r32 --path path.csv", &["path.csv", "line 2"]),
        ("render hill.r32 -o absent/out.png", &["absent/out.png", "folder"]),
        ("render hill.r32 --set terrain.drape=notes.txt", &["notes.txt", "PNG or JPEG"]),
        ("render hill.r32 --device no-such-gpu", &["no-such-gpu", "0: "]),
        ("bake void.r32 -o void.oro", &["void.r32", "no valid sample"]),
        ("export demo:mountains -o endless.npy", &["demo:mountains", "finite"]),
        ("view hill.r32", &["no display", "orogen render"]),
    ] {
        workspace.fails(line, 1, words);
    }
}

#[test]
fn a_missing_driver_or_layer_says_what_to_install() {
    let workspace = Workspace::new();
    for line in ["info", "render hill.r32"] {
        let mut command = workspace.command(line);
        workspace.expect_failure(
            command.env("VK_ICD_FILENAMES", "absent.json").env("VK_DRIVER_FILES", "absent.json"),
            1,
            &["install", "driver"],
        );
    }
    workspace.expect_failure(
        workspace.command("render hill.r32").env("VK_LAYER_PATH", "absent"),
        1,
        &["install", "validation"],
    );
}
