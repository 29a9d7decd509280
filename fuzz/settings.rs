//! Space files and hardware files.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = cachetuner::Space::from_toml("fuzz", text);
    let _ = cachetuner::HwConfig::from_toml("fuzz", text);
});
