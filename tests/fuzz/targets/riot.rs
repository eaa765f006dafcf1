#![no_main]

libfuzzer_sys::fuzz_target!(init: riptool::fuzzing::prepare("riot"), |input: &[u8]| riptool::fuzzing::run(input));
