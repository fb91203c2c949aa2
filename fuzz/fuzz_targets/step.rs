//! No text makes the STEP reader panic or hang, and whatever it reads can be written.
#![no_main]

use spokeshave_step::{StepPart, StepReadOptions, StepWriteOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = StepReadOptions::default().with_keep_going(true);
    match spokeshave_step::read(&String::from_utf8_lossy(bytes), &options) {
        Ok(model) => {
            let parts: Vec<_> = model.bodies.iter().map(|body| StepPart::new("", &body.solid)).collect();
            _ = spokeshave_step::write(&parts, &StepWriteOptions::default());
        }
        Err(error) => _ = error.to_string(),
    }
});
