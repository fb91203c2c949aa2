//! OFF, text and binary.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| spokeshave_fuzz::read("input.off", bytes));
