//! Evil Islands (Nival, 2000). Everything is little-endian, and text is in the system's code page.

mod build;
mod files;
mod import;
mod options;

use glam::Vec3;
use serde_json::json;

use self::files::adb::Adb;
use self::files::anm::Track;
use self::files::cam::Cam;
use self::files::fig::Fig;
use self::files::lnk::Lnk;
use self::files::mmp::Mmp;
use self::files::mob::Mob;
use self::files::mp::Mp;
use self::files::reg::Reg;
use self::files::sec::Sec;
use self::files::{adb, anm, database, fig, lnk, mmp, mob, mp, reg, res, sec};
use self::import::entries::{code_page, is_inside, parse};
use self::import::install::Install;
use self::import::part_tree::read_links;
use self::import::terrain::{Terrain, header_of};
use self::import::{camera, documents, lone_figure, map, terrain, texts};
use crate::binary::text;
use crate::scene::Axes;
use crate::toolkit::{Built, Family, Format, OptionSet, Packer, Picture, Probe, Product, Role, document};

pub static FAMILY: Family = Family {
    name: "Evil Islands",
    formats: &[
        &MOD, &ANM, &CLIP, &MPR, &BON, &RES, &MMP, &FIG, &LNK, &TRACK, &MP, &SEC, &MOB, &ADB, &REG, &CAM, &DATABASE,
        &TEXT,
    ],
    options: OptionSet::of::<options::Options>(),
    ..Family::BASE
};

/// Right-handed, Z up, characters facing -Y.
const AXES: Axes = Axes { map: [Vec3::X, Vec3::NEG_Z, Vec3::Y], reverse_winding: false, unit: Some(1.0) };

static MOD: Format = Format {
    name: "ei-mod",
    title: "Evil Islands figure",
    extensions: &["mod"],
    signature: "3C E2 9C 01",
    probe: |probe| {
        probe.starts(res::MAGIC)
            && (probe.named(&["mod"]) || !probe.named(RES.extensions) && read_links(&probe.entry).is_ok())
    },
    fields: Some(|_, entry| document(documents::Contents::of(entry))),
    scene: Some(lone_figure::scene),
    axes: Some(AXES),
    batch: &[Product::Model],
    ..Format::BASE
};

static ANM: Format = Format {
    name: anm::NAME,
    title: "Evil Islands animation set",
    extensions: &["anm"],
    signature: "3C E2 9C 01",
    probe: |probe| probe.starts(res::MAGIC) && probe.named(&["anm"]),
    fields: Some(|_, entry| document(documents::Anm::of(entry))),
    scene: Some(lone_figure::animated_by),
    axes: Some(AXES),
    batch: &[Product::Model],
    role: Role::Attachment,
    ..Format::BASE
};

static CLIP: Format = Format {
    name: anm::CLIP_NAME,
    title: "Evil Islands clip",
    extensions: &[],
    probe: |probe| probe.starts(res::MAGIC) && is_inside(&probe.entry, "anm"),
    fields: Some(|_, entry| document(documents::Tracks::of(entry))),
    ..ANM
};

static TRACK: Format = Format {
    name: "ei-anm-track",
    title: "Evil Islands track of one part",
    probe: |probe| probe.entry.container_file().is_some_and(|clip| is_inside(clip, "anm")),
    fields: Some(|_, entry| document(entry.parse(Track::read))),
    ..Format::BASE
};

static MPR: Format = Format {
    name: mp::ARCHIVE_NAME,
    title: "Evil Islands terrain",
    extensions: &["mpr"],
    signature: "3C E2 9C 01",
    probe: |probe| {
        probe.starts(res::MAGIC)
            && (probe.named(&["mpr"]) || !probe.named(RES.extensions) && header_of(&probe.entry).is_ok())
    },
    fields: Some(|_, entry| document(Terrain::of_archive(entry))),
    scene: Some(|job, entry| Ok(Terrain::of_archive(entry)?.scene(job, &[&Install::around(job, entry)]))),
    is_level: true,
    axes: Some(AXES),
    batch: &[Product::Model],
    ..Format::BASE
};

static BON: Format = Format {
    name: "ei-bon",
    title: "Evil Islands part offsets",
    extensions: &["bon"],
    signature: "3C E2 9C 01, or 96 or 72 bytes",
    probe: |probe| probe.named(&["bon"]) && probe.starts(res::MAGIC) || is_single_bon(probe),
    fields: Some(|_, entry| document(documents::Bon::of(entry))),
    role: Role::Attachment,
    ..Format::BASE
};

fn is_single_bon(probe: &Probe) -> bool {
    (probe.named(&["bon"]) || is_inside(&probe.entry, "bon")) && matches!(probe.head.len(), 0 | 12 | 72 | 96)
}

static RES: Format = Format {
    name: res::NAME,
    title: "Evil Islands archive",
    extensions: &["res", "mq", "mpr", "mod", "anm", "bon"],
    signature: "3C E2 9C 01",
    probe: |probe| probe.starts(res::MAGIC),
    open: Some(|entry| res::list(entry.blob()?, code_page(entry))),
    rewrite: Some(|job| {
        let page = build::page(job.code_page);
        files::res_rewrite::rewrite(job, page)
    }),
    pack: Some(Packer { write: res::write, data_extension: None, compresses: false }),
    batch: &[Product::Contents],
    ..Format::BASE
};

static MMP: Format = Format {
    name: "ei-mmp",
    title: "Evil Islands texture",
    extensions: &["mmp"],
    signature: "\"MMP\"",
    probe: |probe| probe.starts(b"MMP\0"),
    version: |probe| probe.u32_at(16).map(mmp::tag_name),
    fields: Some(|_, entry| document(entry.parse(Mmp::read))),
    image: Picture::of(|entry| entry.parse(Mmp::read)?.decode()),
    builder: build::builder(&[Product::Image], |edits| {
        mmp::write(edits.image()?, edits.original_bytes()?.as_deref()).map(Built::File)
    }),
    batch: &[Product::Image],
    ..Format::BASE
};

static FIG: Format = Format {
    name: "ei-fig",
    title: "Evil Islands mesh",
    extensions: &["fig"],
    signature: "\"FIG8\", or exactly the old layout",
    probe: |probe| {
        fig::has_magic(&probe.head) && (probe.named(&["fig"]) || !text::is_text(&probe.head))
            || may_be_headerless(probe) && probe.parses(Fig::read)
    },
    version: |probe| if fig::has_magic(&probe.head) { probe.tag() } else { Some("headerless".into()) },
    fields: Some(|_, entry| document(entry.parse(Fig::read))),
    scene: Some(lone_figure::scene),
    axes: Some(AXES),
    batch: &[Product::Model],
    role: Role::Part,
    ..Format::BASE
};

fn may_be_headerless(probe: &Probe) -> bool {
    probe.named(&["fig"]) || is_inside(&probe.entry, "mod")
}

static LNK: Format = Format {
    name: lnk::NAME,
    title: "Evil Islands part list",
    extensions: &["lnk"],
    signature: "exactly a list of part names",
    probe: |probe| {
        (probe.named(&["lnk"]) || is_inside(&probe.entry, "mod"))
            && probe.parses(|bytes| Lnk::read(bytes, code_page(&probe.entry)))
    },
    fields: Some(|_, entry| document(parse(entry, Lnk::read))),
    scene: Some(lone_figure::scene),
    axes: Some(AXES),
    batch: &[Product::Model],
    ..Format::BASE
};

static MP: Format = Format {
    name: "ei-mp",
    title: "Evil Islands terrain header",
    extensions: &["mp"],
    signature: "72 F6 4A CE",
    probe: |probe| probe.starts(mp::MAGIC) || probe.named(&["mp"]) && probe.starts(mp::CHARACTER_MAGIC),
    fields: Some(|_, entry| document(entry.parse(Mp::read))),
    role: Role::Attachment,
    ..Format::BASE
};

static SEC: Format = Format {
    name: "ei-sec",
    title: "Evil Islands terrain sector",
    extensions: &["sec"],
    signature: "74 F7 4B CF",
    probe: |probe| probe.starts(sec::MAGIC),
    fields: Some(|_, entry| document(entry.parse(Sec::read))),
    scene: Some(terrain::sector_scene),
    axes: Some(AXES),
    batch: &[Product::Model],
    role: Role::Part,
    ..Format::BASE
};

static REG: Format = Format {
    name: "ei-reg",
    title: "Evil Islands settings file",
    extensions: &["reg"],
    signature: "FB 3E AB 45",
    probe: |probe| probe.starts(reg::MAGIC),
    fields: Some(|_, entry| document(parse(entry, Reg::read))),
    builder: build::builder(&[Product::Json], |edits| build::of_json(edits, Reg::write)),
    ..Format::BASE
};

static MOB: Format = Format {
    name: "ei-mob",
    title: "Evil Islands map",
    extensions: &["mob"],
    signature: "00 A0 00 00",
    // The root's first child says what kind of map it is.
    probe: |probe| {
        probe.u32_at(0) == Some(mob::ROOT)
            && (probe.named(&["mob"]) || matches!(probe.u32_at(8), Some(0xc000 | 0xd000)))
    },
    fields: Some(|_, entry| document(parse(entry, Mob::read_whole))),
    builder: build::builder(&[Product::Json, Product::Text], build::map),
    scene: Some(map::scene),
    is_level: true,
    axes: Some(AXES),
    text: Some(|_, entry| Ok(parse(entry, Mob::read)?.script().to_owned())),
    batch: &[Product::Model, Product::Json, Product::Text],
    ..Format::BASE
};

static ADB: Format = Format {
    name: "ei-adb",
    title: "Evil Islands clip table",
    extensions: &["adb"],
    signature: "\"ADB\"",
    probe: |probe| probe.starts(b"ADB\0"),
    version: |probe| {
        Some(format!(
            "{}-byte records",
            probe.entry.size().checked_sub(adb::HEADER_SIZE)?.checked_div(probe.u32_at(4)?.into())?
        ))
    },
    fields: Some(|_, entry| document(parse(entry, Adb::read))),
    builder: build::builder(&[Product::Json], |edits| build::of_json(edits, Adb::write)),
    ..Format::BASE
};

static CAM: Format = Format {
    name: "ei-cam",
    title: "Evil Islands camera path",
    extensions: &["cam"],
    signature: "a list of 36-byte keys",
    probe: |probe| probe.named(&["cam"]) && !text::is_text(&probe.head) && probe.parses(Cam::read),
    fields: Some(|_, entry| document(entry.parse(Cam::read))),
    builder: build::builder(&[Product::Json], |edits| build::of_json(edits, |cam, _| Cam::write(cam))),
    scene: Some(|_, entry| Ok(camera::scene(&entry.parse(Cam::read)?, entry.stem()))),
    axes: Some(AXES),
    batch: &[Product::Model, Product::Json],
    ..Format::BASE
};

static DATABASE: Format = Format {
    name: "ei-database",
    title: "Evil Islands database",
    extensions: &["idb", "ldb", "pdb", "sdb", "udb", "qdb", "db"],
    signature: "exactly a tree of tables and its 10-byte tail",
    probe: |probe| {
        probe.named(DATABASE.extensions) && probe.starts(&[1]) && probe.parses(|bytes| database::root(bytes).map(drop))
    },
    version: |probe| Some(probe.entry.extension()),
    fields: Some(|_, entry| document(documents::database(entry))),
    tables: Some(|_, entry| {
        Ok(import::workbook::tables(&documents::database(entry)?, files::schema::of_file(entry.name())))
    }),
    builder: build::builder(&[Product::Json, Product::Tables], build::database),
    ..Format::BASE
};

static TEXT: Format = Format {
    name: "ei-text",
    title: "Evil Islands text",
    extensions: &["txt"],
    signature: "text inside a RES archive",
    probe: |probe| (probe.inside(res::NAME) || texts::is_unpacked(probe)) && text::is_text(&probe.head),
    fields: Some(|_, entry| document(Ok(json!({ "text": texts::read(entry)? })))),
    text: Some(|_, entry| texts::read(entry)),
    builder: build::builder(&[Product::Text, Product::Json], build::text),
    batch: &[Product::Text],
    ..Format::BASE
};
