//! BGP: the states of a game's interface, and which presentations each one shows.

use anyhow::{Result, ensure};
use serde::Serialize;

use super::sections;
use crate::binary::Reader;

#[derive(Serialize)]
pub struct Bgp {
    assets: Vec<Asset>,
    states: Vec<State>,
}

#[derive(Serialize)]
struct Asset {
    kind: String,
    id: String,
    /// Of its BGF.
    path: String,
}

#[derive(Serialize)]
struct State {
    id: String,
    /// Done on entering the state.
    prelude: Vec<Action>,
    transitions: Vec<Transition>,
    /// Done on leaving it.
    postlude: Vec<Action>,
}

#[derive(Serialize)]
struct Transition {
    /// A state's id.
    to_state: String,
    event: String,
    actions: Vec<Action>,
}

#[derive(Serialize)]
struct Action {
    /// `preload`, `show`, `hide`, `kill`, `pause`, `resume`, `lockupdate` or `unlockupdate`.
    action: String,
    /// An asset's id.
    asset: String,
}

fn actions(r: &mut Reader) -> Result<Vec<Action>> {
    r.counted("actions", 8, |r| Ok(Action { action: r.string()?, asset: r.string()? }))
}

impl Bgp {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let r = &mut sections::reader("BGP", bytes);
        ensure!(r.u8()? <= 1, "BGP has no byte order flag");
        let assets =
            r.counted("assets", 12, |r| Ok(Asset { kind: r.string()?, id: r.string()?, path: r.string()? }))?;
        let transition =
            |r: &mut Reader| Ok(Transition { to_state: r.string()?, event: r.string()?, actions: actions(r)? });
        let states = r.counted("states", 16, |r| {
            Ok(State {
                id: r.string()?,
                prelude: actions(r)?,
                transitions: r.counted("transitions", 12, transition)?,
                postlude: actions(r)?,
            })
        })?;
        r.finish("the states").map(|()| Self { assets, states })
    }
}
