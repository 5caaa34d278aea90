#![no_main]

orogen_fuzz::target!(camera_path);
