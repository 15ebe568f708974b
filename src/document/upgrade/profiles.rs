//! The user profiles of TS 24.384 V13.0.1 (its clause 7.4) and of the first MCData draft.

use std::collections::HashSet;

use super::element::Element;
use super::notes::Notes;

const COMMON_POLICY: &str = "urn:ietf:params:xml:ns:common-policy";
const GROUP_CALL: &str = "Common/MCPTT-group-call";

pub(super) fn mcptt(root: &mut Element, notes: &mut Notes) {
    if root.is("user-profile") {
        notes.respell(root, "mcptt-user-profile");
    }
    notes.rename(root, "common", "Common");
    sections(root, notes);
    notes.merge(root.reach("Common"), "MCPTT-group-call");
    limits(root, notes);
    private_calls(root, notes);
    emergency_groups(root, notes);
    emergency_recipient(root, notes);
    alert_recipients(root, notes);
    user_info_id(root, notes);
    permissions(root, notes);
    // Sections that were made for something that moved need the index that the others have.
    for name in ["OnNetwork", "OffNetwork"] {
        for section in root.find(name) {
            *section = std::mem::take(section).indexed(1);
        }
    }
}

pub(super) fn mcdata(root: &mut Element, notes: &mut Notes) {
    sections(root, notes);
    for files in root.find("Common/FileDistribution") {
        for mut list in files.take("FDCancelList") {
            let message = "each <entry> of <FDCancelList> is now FD-Cancel-List-Entry/MCData-ID";
            notes.changed(list.line, message);
            for (at, entry) in list.take("entry").into_iter().enumerate() {
                let item = entry.renamed("MCData-ID").wrapped("FD-Cancel-List-Entry");
                list.children.push(item.indexed(at + 1));
            }
            files.absorb(list);
        }
    }
    for list in root.take("OffNetwork/One-to-One-Communication") {
        notes.place(list, root, "Common/One-to-One-Communication");
    }
    notes.merge(root.reach("Common"), "One-to-One-Communication");
    for path in ["OnNetwork/MCDataGroupInfo", "OffNetwork/MCDataGroupInfo"] {
        for group in root.find(path) {
            group_servers(group, notes);
        }
    }
}

/// Both earlier forms allowed each section many times.
fn sections(root: &mut Element, notes: &mut Notes) {
    for name in ["Common", "OnNetwork", "OffNetwork"] {
        notes.merge(root, name);
    }
    for common in root.find("Common") {
        notes.merge(common, "UserAlias");
    }
}

fn limits(root: &mut Element, notes: &mut Notes) {
    let calls = format!("{GROUP_CALL}/MaxCalls");
    notes.rename(root, &calls, "MaxSimultaneousCallsN6");
    for limit in root.take(&format!("{GROUP_CALL}/MaxTransmissions")) {
        notes.place(limit, root, "OnNetwork/MaxSimultaneousTransmissionsN7");
    }
    for priority in root.take("Common/Priority") {
        notes.place(priority, root, &format!("{GROUP_CALL}/Priority"));
    }
    // The schema of V13.0.1 misspells the name, and two sections have the element.
    let mut limits = Vec::new();
    for section in ["OnNetwork", "Common"] {
        for name in ["MaxAffiliations", "MaxAffililations"] {
            limits.extend(root.take(&format!("{section}/{name}")));
        }
    }
    let values: HashSet<_> = limits.iter().map(|limit| limit.text().to_owned()).collect();
    for (at, limit) in limits.into_iter().enumerate() {
        if values.len() > 1 {
            let question = "the two limits differ; give one as <MaxAffiliationsN2>";
            notes.set_aside(root.reach("OnNetwork"), limit, question);
        } else if at == 0 {
            notes.place(limit, root, "OnNetwork/MaxAffiliationsN2");
        } else {
            notes.changed(limit.line, "the same limit, given twice, now stands once");
            root.reach("OnNetwork").closing.extend(limit.before);
        }
    }
}

/// The users of both `<PrivateCall>` lists go into today's one list. Two entries for one user
/// that differ both stay, and the validator reports them.
fn private_calls(root: &mut Element, notes: &mut Notes) {
    let mut seen = HashSet::new();
    let mut lists = root.take("Common/PrivateCall");
    lists.extend(root.take("OnNetwork/PrivateCall"));
    for mut old in lists {
        let entries = old.take("entry");
        let line = old.line;
        root.reach("Common/PrivateCall").absorb(old);
        if entries.is_empty() {
            continue;
        }
        let message = "each <entry> is now Common/PrivateCall/PrivateCallList/PrivateCallURI";
        notes.changed(line, message);
        let list = root.reach("Common/PrivateCall/PrivateCallList");
        for entry in entries {
            let mut bare = entry.clone();
            bare.take_attribute("index");
            bare.before.clear();
            if seen.insert(bare.fragment()) {
                list.children.push(entry.renamed("PrivateCallURI"));
            } else {
                notes.changed(entry.line, "this user, listed twice, now stands once");
                list.closing.extend(entry.before);
            }
        }
    }
}

fn emergency_groups(root: &mut Element, notes: &mut Notes) {
    for call in ["EmergencyCall", "ImminentPerilCall"] {
        for target in root.find(&format!("{GROUP_CALL}/{call}/MCPTTGroupInitiation")) {
            if target.find("uri-entry").is_empty() {
                continue;
            }
            notes.changed(target.line, "the group is now inside an <entry>");
            let question = format!(
                "say how <{call}> picks its group: set entry-info on the <entry> to \
                 DedicatedGroup or UseCurrentlySelectedGroup"
            );
            notes.ask(target.line, question);
            let entry = std::mem::take(target).renamed("entry").indexed(1);
            *target = entry.wrapped("MCPTTGroupInitiation");
        }
    }
}

fn emergency_recipient(root: &mut Element, notes: &mut Notes) {
    let entries = recipients(root, &format!("{GROUP_CALL}/EmergencyCall"));
    let path = "Common/PrivateCall/EmergencyCall/MCPTTPrivateRecipient";
    place_only(
        entries,
        root,
        path,
        "UsePreConfigured or LocallyDetermined",
        notes,
    );
}

/// V13.0.1 had one list for an alert's recipients. Today an alert has one group and one user, so
/// only a recipient that the profile lists as the one or the other can be placed.
fn alert_recipients(root: &mut Element, notes: &mut Notes) {
    let alert = format!("{GROUP_CALL}/EmergencyAlert");
    let mut rest = recipients(root, &alert);
    let mut listed_in = |paths: &[&str]| -> Vec<Element> {
        let mut known = HashSet::new();
        for path in paths {
            known.extend(root.find(path).into_iter().map(|entry| uri(entry)));
        }
        rest.extract_if(.., |e| known.contains(&uri(e))).collect()
    };
    let groups = listed_in(&[
        "OnNetwork/MCPTTGroupInfo/entry",
        "OffNetwork/MCPTTGroupInfo/entry",
    ]);
    let users = listed_in(&["Common/PrivateCall/PrivateCallList/PrivateCallURI"]);
    let usage = "DedicatedGroup or UseCurrentlySelectedGroup";
    place_only(groups, root, &alert, usage, notes);
    let usage = "UsePreConfigured or LocallyDetermined";
    place_only(users, root, "OnNetwork/PrivateEmergencyAlert", usage, notes);
    for entry in rest {
        let question = "if it is a group, put it in <EmergencyAlert>; if a user, in \
                        OnNetwork/PrivateEmergencyAlert";
        notes.set_aside(root.reach(&alert), entry, question);
    }
}

/// Takes the entries out of the `<Recipient>` list at `path`, and removes the list.
fn recipients(root: &mut Element, path: &str) -> Vec<Element> {
    let mut entries = Vec::new();
    for parent in root.find(path) {
        for mut list in parent.take("Recipient") {
            entries.extend(list.take("entry"));
            parent.absorb(list);
        }
    }
    entries
}

/// Today's form has one emergency target where V13.0.1 had a list. Choosing is a person's job.
fn place_only(all: Vec<Element>, root: &mut Element, path: &str, usage: &str, notes: &mut Notes) {
    let alone = all.len() == 1;
    for entry in all {
        if alone {
            let question = format!("set entry-info on {path}/entry to {usage}");
            notes.ask(entry.line, question);
            notes.place(entry, root, &format!("{path}/entry"));
        } else {
            let question = format!("{path} takes one recipient; choose it");
            notes.set_aside(root.reach(path), entry, &question);
        }
    }
}

/// The ProSe user info ID was any URI, and is now 6 octets.
fn user_info_id(root: &mut Element, notes: &mut Notes) {
    for id in root.take("OnNetwork/UserInfoID") {
        if hex::decode(id.text()).is_ok_and(|octets| octets.len() == 6) {
            notes.place(id, root, "OffNetwork/User-Info-ID");
        } else {
            let question = "give it as 12 hexadecimal digits in OffNetwork/User-Info-ID";
            notes.set_aside(root.reach("OnNetwork"), id, question);
        }
    }
}

fn permissions(root: &mut Element, notes: &mut Notes) {
    let line = root.line;
    for rules in root.children.iter_mut().filter(|c| c.name == "ruleset") {
        if rules.is_own() {
            notes.changed(rules.line, format!("<ruleset> is now in {COMMON_POLICY}"));
        }
        rules.each(&mut |element| match element.name.as_str() {
            // The Data Semantics of V13.0.1 spell these two differently from its Structure.
            "allow-cancel-group-emergency-call" => {
                notes.respell(element, "allow-cancel-group-emergency");
            }
            "allow-cancel-imminent-peril-call" => {
                notes.respell(element, "allow-cancel-imminent-peril");
            }
            name if element.is_own() && !name.starts_with("allow-") => {
                element.move_to("policy", COMMON_POLICY);
            }
            _ => {}
        });
    }
    let question = "most permissions that V13.0.1 lacked are denied until a rule grants them: \
                    without <allow-private-call-participation> the user cannot take private calls";
    notes.ask(line, question);
}

/// The draft listed a group's servers; today's form has one of each.
fn group_servers(group: &mut Element, notes: &mut Notes) {
    for old in ["IdMS-App-Serv-Id", "IDMS-App-Serv-Id"] {
        for server in group.find(old) {
            notes.respell(server, "IdMS-Token-Endpoint");
            let question = "this named the identity server, and now names its token endpoint: \
                            confirm the address";
            notes.ask(server.line, question);
        }
    }
    for name in ["GMS-App-Serv-Id", "IdMS-Token-Endpoint"] {
        for server in group.find(name) {
            // Later releases have lists again, so a list of several can stay.
            if server.find("entry").len() != 1 {
                continue;
            }
            for entry in server.take("entry") {
                let message = format!("<{name}> now holds its one <entry>'s content itself");
                notes.changed(server.line, message);
                server.become_one_with(entry);
            }
        }
    }
}

fn uri(entry: &Element) -> String {
    let uri = entry.children.iter().find(|child| child.is("uri-entry"));
    uri.map(Element::text).unwrap_or_default().to_owned()
}
