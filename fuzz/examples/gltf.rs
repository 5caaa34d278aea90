#![no_main]

orogen_fuzz::target!(gltf);
