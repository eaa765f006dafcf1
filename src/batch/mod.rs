//! Whole runs: walk the input, plan output names, work in parallel, write atomically, report.

mod check;
mod convert;
mod deliver;
mod extract;
mod gallery;
mod ledger;
mod list;
mod names;
mod output;
mod pack;
mod pending;
mod plan;
mod rebuild;
mod report;
mod rerun;
mod sharing;
mod single;
mod walk;

pub use check::check;
pub use convert::{Conversion, convert};
pub use extract::extract;
pub use gallery::{kind_of, thumbnail};
pub use list::{Row, label_of, list};
pub use output::{Folder, is_free_for_output, write_named};
pub use pack::pack;
pub use rebuild::{Action, build_file, builder_for, rebuild};
pub use report::{Log, Progress, Record, Report, Status};
pub use single::{convert_file, product_of, write_asset};
pub use walk::{Filter, Item, Walk};
