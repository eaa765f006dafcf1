use super::{Dialect, Patched};

const BASE: &str = r#"<r><g n="1"><a k="x"/><a k="y">t</a></g><g n="2"><a k="z"/></g></r>"#;

fn patched(dialect: Dialect, steps: &str) -> (String, Vec<String>) {
    let mut document = Patched::new(BASE, dialect).unwrap();
    let skipped = document.apply(&format!("<diff>{steps}</diff>")).unwrap();
    (document.text(), skipped.iter().map(ToString::to_string).collect())
}

#[test]
fn a_path_finds_its_one_node() {
    for (path, key) in [
        ("/r/g[2]/a", "z"),
        ("//a[2]", "y"),
        ("(//a)[3]", "z"),
        ("r/*[@n='1']/a[last()]", "y"),
        ("//a[@k='x' or @k='q']", "x"),
        ("//g[@n > 1 and a]/a", "z"),
        ("//a[text()='t']/preceding-sibling::a[1]", "x"),
        ("//a[@k='y']/../following-sibling::*/a", "z"),
        ("//g[count(a)=2]/a[not(starts-with(@k, 'x'))]", "y"),
        ("(//a[@k='z'] | //a[contains(., 't')])[1]", "y"),
    ] {
        let (text, skipped) = patched(Dialect::Diff, &format!(r#"<replace sel="{path}/@k">hit</replace>"#));
        assert_eq!(text, patched(Dialect::Diff, "").0.replace(&format!("\"{key}\""), "\"hit\""), "{path} {skipped:?}");
    }
}

#[test]
fn steps_apply_in_order_to_the_tree_as_it_then_is() {
    let steps = r#"<remove sel="//g[@n='1']"/> <add sel="//g"><e/></add> <add sel="//g" pos="prepend"><b/></add>
        <add sel="//a" pos="before"><c/></add> <add sel="//a" pos="after"><d/></add> <remove sel="//g/@n"/>
        <add sel="//e" type="@v">1 &lt; 2</add> <replace sel="//a"><f>old</f></replace>
        <replace sel="//f/text()">new</replace> <remove sel="//b" if="//a"/> <remove sel="//c" if="not(//a)"/>"#;
    let expected = r#"<r><g><b></b><f>new</f><d></d><e v="1 &#60; 2"></e></g></r>"#;
    assert_eq!(patched(Dialect::Diff, steps), (expected.to_owned(), Vec::new()));
}

#[test]
fn a_step_that_cannot_apply_is_listed_and_the_dialects_differ_on_many_matches() {
    let steps = r#"<remove sel="//q"/><remove sel="//a["/><remove sel="/r"/><remove sel="//g"/>"#;
    let (text, skipped) = patched(Dialect::Diff, steps);
    assert_eq!(text, patched(Dialect::Diff, "").0);
    let causes: Vec<_> = skipped.iter().map(|line| line.split_once(": ").unwrap().1).collect();
    assert_eq!(causes, ["nothing matches", "a name is missing", "a document needs one root", "2 nodes match"]);
    assert_eq!(patched(Dialect::Inherit, steps).0, r#"<r><g n="2"><a k="z"></a></g></r>"#);
}

#[test]
fn a_plain_file_is_appended() {
    let mut document = Patched::new("<index><a/></index>", Dialect::Diff).unwrap();
    document.apply("<index><b/></index>").unwrap();
    assert_eq!(document.text(), "<index><a></a><b></b></index>");
}

#[test]
fn a_path_that_multiplies_meets_the_limit() {
    let mut document = Patched::new(&format!("<r>{}</r>", "<a/>".repeat(1000)), Dialect::Diff).unwrap();
    let error = document.apply(r#"<diff><remove sel="//*[//*[//*[//*]]]"/></diff>"#).err().unwrap();
    assert!(error.to_string().contains("work of XML patches"), "{error}");
}
