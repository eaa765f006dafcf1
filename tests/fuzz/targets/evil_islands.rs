#![no_main]

libfuzzer_sys::fuzz_target!(init: riptool::fuzzing::prepare("evil_islands"), |input: &[u8]| riptool::fuzzing::run(input));
