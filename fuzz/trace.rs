//! Detection, and every format but VCD.
#![no_main]

mod sound;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    sound::check(cachetuner::Trace::from_reader("fuzz", std::io::Cursor::new(bytes.to_vec())));
});
