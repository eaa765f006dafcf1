#![no_main]

libfuzzer_sys::fuzz_target!(init: riptool::fuzzing::prepare("anark"), |input: &[u8]| riptool::fuzzing::run(input));
