//! A VCD trace. The first line of the input describes its data bus, and the clock is `clk`.
#![no_main]

mod sound;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (bus, dump) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
    sound::check(cachetuner::Trace::from_dump(dump, "clk", &String::from_utf8_lossy(bus)));
});
