//! Seeded property tests.
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a longer or another run, which serves as fuzzing.

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::builders::{Files, evil_islands as ei, files, fixtures, samples};
use crate::glb::Glb;
use crate::support::sandbox;

pub fn config(cases: u32) -> Config {
    let asked = Config::default();
    let is_set = |name: &str| std::env::var_os(name).is_some();
    Config {
        cases: if is_set("PROPTEST_CASES") { asked.cases } else { cases },
        rng_seed: if is_set("PROPTEST_RNG_SEED") { asked.rng_seed } else { RngSeed::Fixed(2000) },
        failure_persistence: None,
        max_shrink_iters: 200,
        ..asked
    }
}

#[derive(Clone, Debug)]
pub enum Harm {
    Cut(Index),
    Byte(Index, u8),
    Word(Index, u32),
}

pub fn harm() -> impl Strategy<Value = Harm> {
    let word = prop_oneof![
        0..40u32,
        prop::sample::select(vec![u32::MAX, 0x7fff_ffff, 0x8000_0000, 0x7fc0_0000, 0x7f7f_ffff, 0x1000_0000, 0xffff]),
        any::<u32>()
    ];
    prop_oneof![1 => any::<Index>().prop_map(Harm::Cut), 3 => any::<(Index, u8)>().prop_map(|(at, byte)| Harm::Byte(at, byte)), 6 => (any::<Index>(), word).prop_map(|(at, word)| Harm::Word(at, word))]
}

pub fn harmed(mut bytes: Vec<u8>, harms: &[Harm]) -> Vec<u8> {
    for harm in harms.iter().take(if bytes.is_empty() { 0 } else { harms.len() }) {
        let size = bytes.len().max(1);
        match harm {
            Harm::Cut(at) => bytes.truncate(at.index(size)),
            Harm::Byte(at, byte) => bytes.iter_mut().skip(at.index(size)).take(1).for_each(|old| *old = *byte),
            Harm::Word(at, word) => {
                bytes.iter_mut().skip(at.index(size)).zip(word.to_le_bytes()).for_each(|(old, new)| *old = new)
            }
        }
    }
    bytes
}

proptest! {
    #![proptest_config(config(48))]

    /// Each case damages a few files of every set, and converts them all in one batch.
    #[test]
    fn damage_gives_an_error_or_a_sound_model(damage in vec((any::<Index>(), vec(harm(), 1..4)), 33)) {
        let mut sets: Vec<Files> = samples::all().into_iter().map(|sample| sample.1).collect();
        let count = sets.len();
        for (number, (which, harms)) in damage.iter().enumerate() {
            let set = &mut sets[number % count];
            let which = which.index(set.len());
            set[which].1 = harmed(std::mem::take(&mut set[which].1), harms);
        }
        let sandbox = sandbox(sets.into_iter().enumerate().flat_map(|(number, set)| fixtures::under(&format!("in/{number}"), set)).collect());
        let run = sandbox.run("convert in out/");
        prop_assert_eq!(run.status, i32::from(run.stderr.contains("error: in")), "{}", run.stderr);
        for (name, bytes) in sandbox.tree("out") {
            match name.rsplit('.').next() {
                Some("glb") => prop_assert!(!Glb::read(&bytes, String::new()).names("nodes").is_empty()),
                Some("json") => prop_assert!(serde_json::from_slice::<serde_json::Value>(&bytes).is_ok(), "{}", name),
                _ => prop_assert!(!name.contains(".riptool-part")),
            }
        }
    }
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn what_is_packed_extracts_to_the_same_files(entries in btree_map("(d[0-3]/){0,2}f[a-zа-я0-9 ]{0,9}[a-z]", vec(any::<u8>(), 0..70_000), 1..6)) {
        let sandbox = sandbox(fixtures::under("in", entries.clone().into_iter().collect()));
        for (number, archive) in ["a.res", "a.pak", "b.pak --compress", "a.cat"].into_iter().enumerate() {
            sandbox.ok(&format!("pack in {archive}"));
            sandbox.ok(&format!("extract {} out{number}", &archive[..5]));
            prop_assert!(sandbox.tree(&format!("out{number}")) == entries, "{}", archive);
        }
    }

    #[test]
    fn every_entry_is_extracted_whatever_its_name(names in vec(r"([aA./\\: *\x01]|con|\.\.|~2){0,7}", 1..40)) {
        let entries: Files = names.iter().enumerate().map(|(number, name)| (name.clone(), vec![number as u8])).collect();
        let sandbox = sandbox(files([("a.res", ei::res(&entries))]));
        sandbox.ok("extract a.res out/deep");
        let distinct: std::collections::BTreeSet<String> = sandbox.names("out/deep").iter().map(|name| name.to_lowercase()).collect();
        prop_assert_eq!((distinct.len(), sandbox.tree("").len()), (names.len(), names.len() + 1));
    }
}
