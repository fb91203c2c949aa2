//! The JSON of a saved solid. It is given its checksum, which would otherwise stop every mutation.
#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let bytes = body.iter().filter(|byte| !byte.is_ascii_whitespace());
    let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let head = format!("spokeshave-solid 1 {:016x}\n", bytes.fold(0xcbf2_9ce4_8422_2325, mix));
    spokeshave_fuzz::read("input.solid", &[head.as_bytes(), body].concat());
});
