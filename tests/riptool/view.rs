//! The viewer's server, over plain HTTP. `tests/page/` has the page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::builders::{dry, files, fixtures, images, riot};
use crate::support::{Sandbox, pixels, sandbox};

struct Viewer {
    server: Child,
    host: String,
    token: String,
}

struct Answer {
    status: u32,
    head: String,
    body: Vec<u8>,
}

impl Viewer {
    fn of(sandbox: &Sandbox, arguments: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_riptool"));
        command.current_dir(sandbox.path("")).args(["view", "--no-open", "--quiet"]).args(arguments.split(' '));
        let mut server = command.stdout(Stdio::piped()).spawn().unwrap();
        let address = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let [_, _, host, token, ""] = address.split('/').collect::<Vec<_>>()[..] else { panic!("{address}") };
        Self { server, host: host.into(), token: token.into() }
    }

    fn send(&self, line: &str, host: &str) -> Answer {
        let (mut stream, mut all) = (TcpStream::connect(&self.host).unwrap(), Vec::new());
        write!(stream, "{line} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").unwrap();
        stream.read_to_end(&mut all).unwrap();
        let end = all.windows(4).position(|four| four == b"\r\n\r\n").unwrap();
        let head = String::from_utf8(all[..end].to_vec()).unwrap();
        Answer { status: head[9..12].parse().unwrap(), head, body: all[end + 4..].to_vec() }
    }

    fn get(&self, page: &str) -> Answer {
        self.send(&format!("GET /{}/{page}", self.token), &self.host)
    }

    fn json(&self, page: &str) -> Value {
        serde_json::from_slice(&self.get(page).body).unwrap()
    }

    fn rows(&self) -> Vec<Value> {
        let whole = std::iter::repeat_with(|| self.json("index?from=0")).find(|index| index["is_whole"] == true);
        whole.unwrap()["rows"].as_array().unwrap().clone()
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).unwrap();
    }
}

fn game() -> Sandbox {
    sandbox(files([
        ("game/Data.pak", dry::pak("UPAK", &dry::data())),
        ("game/broken.mdl", b"UMDL".into()),
        ("game/notes.txt", b"read me".into()),
        ("secret.dds", images::dds_of([1; 4])),
    ]))
}

#[test]
fn an_asset_is_what_the_command_beside_it_makes_and_nothing_is_written() {
    let sandbox = game();
    let (before, viewer) = (sandbox.tree(""), Viewer::of(&sandbox, "game --scale 2 --exclude *.ani"));
    let kinds: Vec<Value> = viewer.rows().iter().map(|row| json!([row["path"], row["kind"]])).collect();
    let listed = ["Data.pak/Materials/Banner.xml", "Data.pak/Models/Banner.mdl", "Data.pak/Textures/Banner.dds"];
    let expected = json!([
        ["broken.mdl", "model"],
        [listed[0], "data"],
        [listed[1], "model"],
        [listed[2], "image"],
        ["notes.txt", "data"]
    ]);
    assert_eq!(json!(kinds), expected);

    assert!(viewer.json("about?path=broken.mdl")["failure"].as_str().unwrap().contains("broken.mdl"));
    assert_eq!(
        (viewer.get("file?path=broken.mdl&as=glb").status, viewer.get("file?path=notes.txt&as=txt").body),
        (422, b"read me".into())
    );
    let about = viewer.json("about?path=Data.pak/Models/Banner.mdl");
    assert_eq!(
        json!([about["summary"]["clips"], about["found"].as_array().unwrap().len()]),
        json!([["Banner_Wave"], 3])
    );
    assert!(pixels(&viewer.get("thumbnail?path=Data.pak/Models/Banner.mdl").body).iter().any(|pixel| pixel[0] > 140));
    let model = viewer.get("file?path=Data.pak%2FModels%2FBanner.mdl&as=glb").body;
    assert!(sandbox.tree("") == before);

    let command = about["outputs"][0]["command"].as_str().unwrap();
    assert_eq!(command, "riptool convert game/Data.pak/Models/Banner.mdl Banner.glb --scale=2");
    sandbox.ok(&command["riptool ".len()..]);
    assert!(sandbox.read("Banner.glb") == model);
}

#[test]
fn it_wants_its_token_and_its_own_host() {
    let sandbox = game();
    let [viewer, other] = [(); 2].map(|()| Viewer::of(&sandbox, "game"));
    assert!(viewer.host.starts_with("127.0.0.1:") && viewer.token.len() == 32 && viewer.token != other.token);
    let page = viewer.get("");
    assert!(page.status == 200 && page.head.contains("default-src 'self'"), "{}", page.head);
    for path in ["/".to_owned(), "/index".into(), format!("/{}/", other.token), format!("/{}/", &viewer.token[..31])] {
        assert_eq!(viewer.send(&format!("GET {path}"), &viewer.host).status, 403, "{path}");
    }
    let (own, port) = (format!("GET /{}/", viewer.token), &viewer.host["127.0.0.1".len()..]);
    for (host, status) in
        [(format!("localhost{port}"), 200), (format!("foreign.invalid{port}"), 403), (other.host.clone(), 403)]
    {
        assert_eq!(viewer.send(&own, &host).status, status, "{host}");
    }
    assert_eq!(viewer.send(&own.replace("GET", "PUT"), &viewer.host).status, 405);
    sandbox.fails(&format!("view game --no-open --port {}", &port[1..]), 1, "cannot listen on port");
}

#[test]
fn nothing_outside_the_input_is_served() {
    let sandbox = game();
    #[cfg(unix)]
    for (target, link) in [("secret.dds", "game/link.dds"), ("outer", "game/folder")] {
        sandbox.put("outer/secret.dds", images::dds_of([1; 4]));
        std::os::unix::fs::symlink(sandbox.path(target), sandbox.path(link)).unwrap();
    }
    let viewer = Viewer::of(&sandbox, "game --exclude *.txt");
    let absolute = sandbox.path("secret.dds").display().to_string().replace('\\', "%5C").replace(' ', "+");
    for path in [
        "../secret.dds",
        "..%5Csecret.dds",
        "Data.pak/../../secret.dds",
        &absolute,
        "link.dds",
        "folder/secret.dds",
        "notes.txt",
    ] {
        assert_eq!(viewer.get(&format!("file?path={path}&as=raw")).status, 404, "{path}");
    }
    assert!(viewer.rows().iter().all(|row| !row["path"].as_str().unwrap().contains("secret")));
}

#[test]
fn a_name_cannot_break_out_of_a_header() {
    let hostile = files([("a\"\r\nSet-Cookie: b.dds", images::dds_of([1; 4]))]);
    let sandbox = sandbox(files([("a.pak", dry::pak("UPAK", &hostile))]));
    let answer = Viewer::of(&sandbox, "a.pak").get("file?path=a%22%0D%0ASet-Cookie:+b.dds&as=png");
    assert!(answer.head.contains("filename*=UTF-8''a___Set-Cookie_%20b.png"), "{}", answer.head);
}

#[test]
fn every_row_opens_and_has_the_games_own_name() {
    let sandbox = sandbox(fixtures::under("game", riot::suffering::install()));
    let viewer = Viewer::of(&sandbox, "game");
    let rows = viewer.rows();
    assert!(rows.iter().any(|row| row["kind"] == "model" && row["label"].is_string()), "{rows:?}");
    for row in rows {
        let about = viewer.json(&format!("about?path={}", row["path"].as_str().unwrap().replace(' ', "+")));
        assert_eq!(json!([about["kind"], about["failure"]]), json!([row["kind"], null]), "{row}");
    }
    let alone = Viewer::of(&sandbox, "game/Levels/Cell/Cell.lvl");
    assert!(alone.json(&format!("about?path={}", alone.rows()[0]["path"].as_str().unwrap()))["framing"].is_object());
}
