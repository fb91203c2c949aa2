//! The SVG path data of a profile.
#![no_main]

libfuzzer_sys::fuzz_target!(|path_data: &str| {
    if let Ok(profile) = spokeshave_modeling::Profile::from_svg(path_data) {
        assert!(profile.area().is_finite());
        _ = profile.extrude(1.0);
    }
});
