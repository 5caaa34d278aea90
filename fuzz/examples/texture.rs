#![no_main]

orogen_fuzz::target!(texture);
