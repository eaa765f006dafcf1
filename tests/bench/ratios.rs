//! Speed as ratios within one run, and peak memory. docs/performance.md has the results.
//!
//! `cargo bench -- [extract|threads|growth|worlds|memory]... [FOLDER]` runs the parts named, or all of them.
//! A folder of real files is measured too. `cargo bench -- installs OLD_RIPTOOL FOLDER...` measures whole installs.

// Each builder serves the tests; the benchmark needs only some.
#[allow(dead_code)]
#[path = "../builders/mod.rs"]
mod builders;
mod data;
mod goals;
mod installs;
mod measure;

use std::path::Path;

use builders::{Files, dry, dry_scene, egosoft, evil_islands::res, files, garrison, mohaa_level, write_all};
use goals::{Goal, report_memory, report_ratio};
use measure::Scratch;

const PARTS: [(&str, fn()); 5] =
    [("extract", extract), ("threads", threads), ("growth", growth), ("worlds", worlds), ("memory", memory)];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    if let [part, old, folders @ ..] = &arguments[..]
        && part == "installs"
    {
        return installs::run(Path::new(old), folders);
    }
    let (parts, folders): (Vec<&String>, Vec<&String>) =
        arguments.iter().partition(|argument| PARTS.iter().any(|(name, _)| name == argument));
    for (name, run) in PARTS {
        if parts.is_empty() || parts.iter().any(|part| *part == name) {
            run();
        }
    }
    folders.into_iter().for_each(|folder| real_files(Path::new(folder)));
}

fn extract() {
    let (scratch, entries) = (Scratch::new(), data::entries(4000, 66_500));
    write_all(&scratch.path("loose"), &entries);
    write_all(&scratch.path(""), &files([("a.res", res(&entries))]));
    assert!(scratch.command("tar", "cf a.tar -C loose .").status().expect("tar is installed").success());
    let commands = [scratch.riptool("extract a.res out --jobs 2"), scratch.command("tar", "xf a.tar -C out")];
    report_ratio("extract 4,000 entries, 266 MB: riptool / tar", scratch.seconds(commands), Goal::AtMost(0.8));
}

fn speed_up(scratch: &Scratch, what: &str, input: &Path) {
    let commands = [1, 2].map(|jobs| {
        let mut command = scratch.riptool(&format!("--jobs {jobs} convert"));
        command.arg(input).arg("out");
        command
    });
    report_ratio(&format!("convert {what}: one thread / two"), scratch.seconds(commands), Goal::AtLeast(1.7));
}

fn threads() {
    let (scratch, game) = (Scratch::new(), data::dry_game(160, 10_000, 512));
    write_all(&scratch.path("Data"), &game);
    write_all(&scratch.path("packed"), &files([("Data.pak", dry::pak("ULZ4", &game))]));
    speed_up(&scratch, "a folder", Path::new("Data"));
    speed_up(&scratch, "one archive", Path::new("packed/Data.pak"));
}

fn growth() {
    let compare = |what: &str, command: &str, count: usize, make: &dyn Fn(usize) -> Files| {
        let scratch = Scratch::new();
        let commands = [10 * count, count].map(|count| {
            write_all(&scratch.path(&count.to_string()), &make(count));
            scratch.riptool(&format!("{command} {count} out --jobs 1"))
        });
        let what = format!("{command} {} / {count} {what}", 10 * count);
        report_ratio(&what, scratch.seconds(commands), Goal::AtMost(12.0));
    };
    compare("entries", "extract", 4000, &|count| files([("a.res", res(&data::entries(count, 200)))]));
    compare("vertices", "convert", 200_000, &|count| files([("a.mdl", data::mesh(count).bytes())]));
    compare("keys", "convert", 50_000, &data::long_clips);
    compare("models a folder", "convert", 200, &data::crowded_folders);
}

fn worlds() {
    type Make = fn(usize) -> Files;
    let places: [(&str, Make); 4] = [
        ("maps/yard.bsp", mohaa_level::crowded),
        ("Scenes/Field.xml", dry_scene::field),
        ("assets/macros/carrier_macro.xml", egosoft::carrier_with_radars),
        ("Mods/garrison/Maps/island_crowd.mob", garrison::crowded_island),
    ];
    for (place, make) in places {
        let scratch = Scratch::new();
        let commands = [10_000, 1000].map(|count| {
            let game = make(count);
            let input = &game.iter().find(|file| file.0.ends_with(place)).expect("the place is among the files").0;
            write_all(&scratch.path(&format!("{count}/games/game")), &game);
            scratch.riptool(&format!("convert {count}/games/game/{input} out/place.glb --jobs 1"))
        });
        let what = format!("10000 / 1000 objects in {}", place.rsplit('/').next().unwrap_or(place));
        report_ratio(&what, scratch.seconds(commands), Goal::AtMost(12.0));
    }

    let scratch = Scratch::new();
    write_all(&scratch.path("main"), &data::level(100_000));
    for options in ["", " --baked-light"] {
        let peak = scratch.peak_memory(scratch.riptool(&format!("convert main/maps/yard.bsp out/place.glb{options}")));
        report_memory(&format!("a level of 100,000 triangles{options}"), peak, 512.0);
    }
}

fn memory() {
    let scratch = Scratch::new();
    for per_folder in [100, 91_000] {
        data::write_catalogue(&scratch.path("01"), per_folder).expect("the catalogue can be written");
        let peak = scratch.peak_memory(scratch.riptool("extract 01.cat out --jobs 2"));
        report_memory(&format!("extract a 5 GB catalogue, {per_folder} entries a folder"), peak, 64.0);
        let edited = format!("edits/assets/units/size_xl/ship_{:03}_data/part_00500-lod0.xmf", 500 / per_folder);
        write_all(&scratch.path(&per_folder.to_string()), &files([(&edited, b"edited".to_vec())]));
        let peak =
            scratch.peak_memory(scratch.riptool(&format!("rebuild 01.cat {per_folder}/edits out/01.cat --jobs 2")));
        report_memory("rebuild it with one change", peak, 64.0);
    }

    // Many times what the caches hold.
    const COPIES: usize = 4;
    let game = data::dry_game(40, 100_000, 2048);
    (0..COPIES).for_each(|copy| write_all(&scratch.path(&format!("games/{copy}/Data")), &game));
    let gigabytes = (COPIES * game.iter().map(|(_, bytes)| bytes.len()).sum::<usize>()) as f64 / 1e9;
    let peak = scratch.peak_memory(scratch.riptool("convert games out --jobs 2 --gallery"));
    report_memory(&format!("convert {gigabytes:.1} GB of models and textures"), peak, 512.0);
}

fn real_files(folder: &Path) {
    let (scratch, folder) = (Scratch::new(), std::path::absolute(folder).expect("the path is not empty"));
    speed_up(&scratch, "the real files", &folder);
    let mut command = scratch.riptool("--jobs 2 convert");
    command.arg(&folder).arg("out");
    report_memory("convert the real files", scratch.peak_memory(command), 512.0);
}
