//! Edits, forms and settings.

use super::*;
use crate::document::form::{FormContent, FormPart};
use crate::model::Kind;
use crate::secret::MASK;

const TALKGROUPS: &str = "OffNetwork/MCPTTGroupInfo[1]/entry";

fn edited(text: &str, edits: &[Edit]) -> String {
    Document::parse_stored(text).unwrap().edit(edits).unwrap()
}

/// Every part of a form, but those of the blank items.
fn flattened(parts: &[FormPart]) -> Vec<&FormPart> {
    let below = |part| match part {
        &FormPart {
            content:
                FormContent::Section { ref parts }
                | FormContent::List {
                    items: ref parts, ..
                },
            ..
        } => flattened(parts),
        _ => Vec::new(),
    };
    parts
        .iter()
        .flat_map(|part| std::iter::once(part).chain(below(part)))
        .collect()
}

#[test]
fn setting_a_value_changes_only_that_value() {
    let before = changed(
        PROFILE,
        "<Priority>100",
        "<Priority><!-- was 90 --><![CDATA[100]]>",
    );
    let edits = [
        set("Common/MCPTT-group-call/Priority", "1"),
        set("@user-profile-index", "2"),
        set("Name", "<Tom & \"Jo\">"),
        set("Common/MCPTT-group-call/Priority", "7"),
    ];
    let expected = changed(PROFILE, "<Priority>100", "<Priority>7<!-- was 90 -->")
        .replace("user-profile-index=\"1\"", "user-profile-index=\"2\"")
        .replace(">Engine 2<", ">&lt;Tom &amp; &quot;Jo&quot;&gt;<");
    assert_eq!(edited(&before, &edits), expected);
}

#[test]
fn an_added_item_looks_like_its_neighbours_and_leaves_no_trace() {
    let path = format!("{TALKGROUPS}[3]");
    let add = [
        set(&format!("{path}/display-name"), "New"),
        set(&format!("{path}/uri-entry"), "sip:new@a.org"),
    ];
    let end = "    </MCPTTGroupInfo>\n    <User-Info-ID>";
    let entry = "      <entry index=\"3\">\n        <uri-entry>sip:new@a.org</uri-entry>\n        \
                 <display-name>New</display-name>\n      </entry>\n";
    for newline in ["\n", "\r\n"] {
        let before = example::text(PROFILE).replace('\n', newline);
        let after = edited(&before, &add);
        assert_eq!(
            after,
            changed(PROFILE, end, &format!("{entry}{end}")).replace('\n', newline)
        );
        assert_eq!(edited(&after, &[remove(&path)]), before);
    }
}

#[test]
fn a_copy_goes_last_with_an_index_of_its_own() {
    let path = format!("{TALKGROUPS}[1]");
    let text = edited(&example::text(PROFILE), &[Edit::Copy { path }]);
    let document = Document::parse_stored(text).unwrap();
    let value = |rest| {
        document
            .root()
            .find(&format!("{TALKGROUPS}[3]/{rest}"))
            .unwrap()
            .text()
    };
    assert_eq!(
        (value("@index"), value("display-name")),
        ("3", "Fireground 1")
    );
}

#[test]
fn new_elements_get_the_prefixes_in_use() {
    let text = "<p:mcptt-user-profile xmlns:p='urn:3gpp:mcptt:user-profile:1.0'/>";
    let edits = [
        set("Pre-selected-indication", "true"),
        set("ruleset/rule/actions/allow-regroup", "1"),
    ];
    let expected = "<p:mcptt-user-profile xmlns:p='urn:3gpp:mcptt:user-profile:1.0'>\
        <p:Pre-selected-indication/><cp:ruleset xmlns:cp=\"urn:ietf:params:xml:ns:common-policy\">\
        <cp:rule id=\"rule-1\"><cp:actions><p:allow-regroup>1</p:allow-regroup></cp:actions>\
        </cp:rule></cp:ruleset>\
        </p:mcptt-user-profile>";
    assert_eq!(edited(text, &edits), expected);
}

#[test]
fn comments_and_processing_instructions_end_where_xml_says() {
    let profile = |content: &str| {
        let namespace = "urn:3gpp:mcptt:user-profile:1.0";
        format!("<mcptt-user-profile xmlns='{namespace}'>{content}</mcptt-user-profile>")
    };
    let name = profile("<Name><?p <!aé?>old<!-- kept --></Name>");
    let expected = profile("<Name>new<!-- kept --></Name>");
    assert_eq!(edited(&name, &[set("Name", "new")]), expected);

    // `<!-->` only opens a comment.
    let status = profile("<Status>true</Status><!-->\n-->");
    let path = "Common/ParticipantType";
    let after = Document::parse_stored(edited(&status, &[set(path, "medic")])).unwrap();
    assert_eq!(after.root().find(path).unwrap().text(), "medic");
}

#[test]
fn an_impossible_edit_is_refused() {
    for edit in [
        set("Nothing", "1"),
        set("Common", "1"),
        set("Status[2]", "true"),
        set("Name", "bell\u{7}"),
        set("Pre-selected-indication", "yes"),
        set(&format!("{TALKGROUPS}[4]/uri-entry"), "sip:a@b"),
        set(&format!("{TALKGROUPS}[0]/uri-entry"), "sip:a@b"),
        remove(""),
        remove("Common/.."),
        Edit::Copy {
            path: "Status".to_owned(),
        },
    ] {
        assert_eq!(
            document(PROFILE).edit(&[edit]).unwrap_err().code,
            "edit-invalid"
        );
    }
}

#[test]
fn a_masked_key_survives_a_form_and_a_text_editor() {
    let text = changed(INITIAL, "<key>", "<!-- <key>old-key</key> --><key>");
    let document = Document::parse_stored(&*text).unwrap();
    let path = "on-network/App-Server-Info/tls-tunnel-auth-method/key";
    assert!(
        !serde_json::to_string(&document.form())
            .unwrap()
            .contains(KEY)
    );
    assert_eq!(document.edit(&[set(path, MASK)]).unwrap(), text);
    let masked = document.masked_text();
    assert!(!masked.contains(KEY) && !masked.contains("old-key"));
    assert_eq!(document.unmask(&masked), text);
    let without_comment = masked.replace(&format!("<!-- <key>{MASK}</key> -->"), "");
    assert_eq!(document.unmask(&without_comment), example::text(INITIAL));
    assert_eq!(only_finding(without_comment).code, "secret-masked");
}

#[test]
fn an_extension_beside_the_key_is_never_saved_as_its_mask() {
    let extension = "</key><v:spare xmlns:v='urn:example:vendor' id='a' value='b'/>";
    let text = changed(INITIAL, "</key>", extension);
    let document = Document::parse_stored(&*text).unwrap();
    assert_eq!(document.unmask(&document.masked_text()), text);
    let masked = text.replace("value='b'", &format!("value='{MASK}'"));
    assert_eq!(only_finding(masked).code, "secret-masked");
}

#[test]
fn a_masked_text_is_xml_wherever_the_key_is_mentioned() {
    for (from, to) in [
        ("<key>", "<!-- <x509> or <key>, not both --><key>"),
        ("<key>", "<!-- <key --><!-- and more --><key>"),
        (
            "<key>",
            "<!-- <key> -->\n<!-- old-key -->\n<!-- </key> --><key>",
        ),
        ("<key>", "<key><!-- <key>old-key</key> -->"),
        ("<key>", "<?note the <key> follows?><key>"),
        ("</key>", "</key><!-- a <key> is a secret -->"),
        ("</name>", "<![CDATA[ with a <key> in it]]></name>"),
    ] {
        let text = changed(INITIAL, from, to);
        let document = Document::parse_stored(&*text).unwrap();
        let masked = document.masked_text();
        assert!(!masked.contains(KEY) && !masked.contains("old-key"), "{to}");
        assert!(Document::parse_stored(&*masked).is_ok(), "{masked}");
        assert_eq!(document.unmask(&masked), text);
    }
}

#[test]
fn each_example_can_be_typed_into_a_blank_form() {
    for kind in Kind::ALL {
        let all = example::documents().map(|(name, _)| document(&name));
        let original = all
            .filter(|d| d.kind() == kind)
            .min_by_key(|d| d.text().len())
            .unwrap();
        let form = original.form();
        let edits = flattened(&form.parts)
            .into_iter()
            .filter_map(|part| match &part.content {
                FormContent::Field(field) => {
                    Some(set(&part.path, &field.value.as_ref()?.replace(MASK, KEY)))
                }
                _ => None,
            });
        // Backwards where lists allow it, so that each must find its place among later ones.
        let (listed, mut single): (Vec<_>, Vec<_>) =
            edits.partition(|edit| format!("{edit:?}").contains(']'));
        single.reverse();
        let text = Document::blank(kind)
            .unwrap()
            .edit(&[single, listed].concat())
            .unwrap();
        let checked = check(&text);
        let typed = checked
            .document
            .unwrap_or_else(|| panic!("{text}\n{:#?}", checked.findings));
        let tree = |document: &Document| crate::mo::map_tree(document, &[]);
        assert_eq!(tree(&typed), tree(&original), "{kind}");
    }
}

#[test]
fn a_form_has_the_range_unit_and_line_of_each_setting() {
    let form = document(INITIAL).form();
    let parts = flattened(&form.parts);
    let timer = parts
        .iter()
        .find(|part| part.path == "off-network/Timers/TFG4")
        .unwrap();
    let FormContent::Field(field) = &timer.content else {
        panic!("{timer:?}")
    };
    assert_eq!(
        (field.min, field.max, field.unit.as_deref()),
        (Some(0), Some(60), Some("s"))
    );
    let line = example::text(INITIAL)
        .lines()
        .position(|line| line.contains("<TFG4>30<"));
    assert_eq!(
        (field.value.as_deref(), timer.line),
        (Some("30"), line.map(|line| line + 1))
    );
}

#[test]
fn removing_a_talkgroup_changes_no_other_setting() {
    let settings = |text: &str| -> Vec<_> {
        let all = Document::parse_stored(text).unwrap().settings();
        all.into_iter()
            .map(|setting| (setting.path, setting.value))
            .collect()
    };
    let text = example::text(PROFILE);
    let after = settings(&edited(&text, &[remove(&format!("{TALKGROUPS}[1]"))]));
    let mut before = settings(&text);
    before
        .retain(|(path, _)| !path.starts_with("OffNetwork/MCPTTGroupInfo/entry[sip:fireground-1@"));
    assert_eq!(after, before);
}
