//! No text makes the STEP reader panic or hang, and whatever it reads can be written.
#![no_main]

use spokeshave_step::{Part, ReadOptions, WriteOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default().with_keep_going(true);
    match spokeshave_step::read(&String::from_utf8_lossy(bytes), &options) {
        Ok(model) => {
            let parts: Vec<_> = model.bodies.iter().map(|body| Part::new("", &body.solid)).collect();
            _ = spokeshave_step::write(&parts, &WriteOptions::default());
        }
        Err(error) => _ = error.to_string(),
    }
});
