//! Whole documents, their ETags, and the server's own listings.

use crate::support::Laptop;
use crate::support::server::Server;
use crate::support::xcap::*;

/// Each kind's file in the example, its AUID and its URI below that, and its media type's name,
/// in an order in which the rules across documents let them be created.
const KINDS: [(&str, &str, &str); 11] = [
    (
        "users/default-mcptt.xml",
        "mcptt.user-profile",
        "users/sip:default@fire.example.org/user-profile",
    ),
    (
        "users/ladder1-mcvideo.xml",
        "mcvideo.user-profile",
        "users/sip:ladder1@fire.example.org/mcvideo-user-profile",
    ),
    (
        "users/medic1-mcdata.xml",
        "mcdata.user-profile",
        "users/sip:medic1@fire.example.org/p.xml",
    ),
    (
        "masters/initial-default.xml",
        "mcptt.ue-init-config",
        "users/sip:admin@fire.example.org/m.xml",
    ),
    (
        "masters/mcptt-handhelds.xml",
        "mcptt.ue-config",
        "users/sip:admin@fire.example.org/m.xml",
    ),
    (
        "masters/mcvideo-default.xml",
        "mcvideo.ue-config",
        "users/sip:admin@fire.example.org/m.xml",
    ),
    (
        "masters/mcdata-default.xml",
        "mcdata.ue-config",
        "users/sip:admin@fire.example.org/DEFAULT-MCData-UE.xml",
    ),
    (
        "services/mcptt-service.xml",
        "mcptt.service-config",
        "global/service-config.xml",
    ),
    (
        "services/mcvideo-service.xml",
        "mcvideo.service-config",
        "global/fire.example.org/service-config.xml",
    ),
    (
        "services/mcdata-service.xml",
        "mcdata.service-config",
        "global/mcdata-service-config.xml",
    ),
    (
        "groups/medical.xml",
        "",
        "global/byGroupID/sip:medical@fire.example.org",
    ),
];

/// The AUID and the media type, as the standard spells them.
fn usage(short: &str) -> (String, String) {
    match short {
        "" => (
            "org.openmobilealliance.groups".into(),
            "application/vnd.oma.poc.groups+xml".into(),
        ),
        _ => (
            format!("org.3gpp.{short}"),
            format!("application/vnd.3gpp.{}+xml", short.replace('.', "-")),
        ),
    }
}

#[test]
fn every_kind_is_created_replaced_fetched_and_deleted() {
    let laptop = Laptop::with_example_files();
    laptop.run(["org", "add", "fire.example.org"]).done();
    let site = Site {
        server: Server::start(&laptop, []),
        laptop,
    };
    let admin = site.admin();
    let caps = admin.get("xcap-caps/global/index").is(200);
    assert_eq!(caps.header("Content-Type"), "application/xcap-caps+xml");

    let mut uris = Vec::new();
    for (file, short, path) in KINDS {
        let (auid, media_type) = usage(short);
        assert!(caps.text().contains(&format!("<auid>{auid}</auid>")));
        let (uri, text) = (format!("{auid}/{path}"), site.example(file));
        admin.get(&uri).is(404);
        let created = admin.put(&uri, &media_type, &text).is(201);
        let text = text + "<!-- é -->\r\n";
        let replaced = admin
            .put(&uri, &format!("{media_type}; charset=UTF-8"), &text)
            .is(200);
        let fetched = admin.get(&uri).is(200);
        assert_eq!(fetched.text(), text);
        assert_eq!(fetched.header("Content-Type"), media_type);
        assert_eq!(fetched.header("ETag"), replaced.header("ETag"));
        assert_ne!(fetched.header("ETag"), created.header("ETag"));
        uris.push(uri);
    }
    // The initial configuration names it as the default user profile.
    admin.delete(&uris[0]).conflict("constraint-failure");
    for uri in uris.iter().rev() {
        admin.delete(uri).is(200);
        admin.get(uri).is(404);
        admin.delete(uri).is(404);
    }
}

#[test]
fn each_fault_has_its_status() {
    let site = Site::new();
    let admin = site.admin();
    let profile = site.example("users/engine2-mcptt.xml");
    admin.put(ENGINE2, "application/xml", &profile).is(415);
    admin
        .put(&format!("{ENGINE2}{ALIASES}"), PROFILE_TYPE, "<UserAlias/>")
        .is(415);
    admin
        .put(&format!("{ENGINE2}{ALIASES}/@a"), ELEMENT, "1")
        .is(415);
    admin
        .get(&format!("{ENGINE2}/~~/mcptt-user-profile["))
        .is(400);
    admin
        .get(&format!("{ENGINE2}/~~/p:mcptt-user-profile"))
        .is(400);
    admin.get(&format!("{ENGINE2}%FF")).is(400);
    admin.get(&format!("{ENGINE2}{ALIASES}/nothing")).is(404);
    admin
        .delete(&format!("{ENGINE2}{ALIASES}/@nothing"))
        .is(404);
    admin.get("org.example.unknown/global/index").is(404);
    admin
        .put("org.example.unknown/global/index", PROFILE_TYPE, &profile)
        .is(404);
    admin
        .get(&format!("{PROFILES}/sip:engine2@fire.example.org/"))
        .is(404);
    admin.get(&format!("{ENGINE2}/deeper")).is(404);
    admin
        .put(&format!("{ENGINE2}/deeper"), PROFILE_TYPE, &profile)
        .conflict("no-parent");
    admin
        .put(
            "org.3gpp.mcptt.user-profile/global/p",
            PROFILE_TYPE,
            &profile,
        )
        .conflict("no-parent");
    admin.delete("xcap-caps/global/index").is(405);
    let post = admin.request("POST", ENGINE2).send("").is(405);
    assert_eq!(post.header("Allow"), "GET, HEAD, PUT, DELETE");
    assert_eq!(admin.request("HEAD", ENGINE2).call().is(200).text(), "");
}

#[test]
fn each_conflict_has_its_element_and_changes_nothing() {
    let site = Site::new();
    for (element, reply) in each_conflict(&site) {
        reply.conflict(element);
    }
    let (admin, profile) = (site.admin(), site.example("users/engine2-mcptt.xml"));
    admin
        .put(
            ENGINE2,
            PROFILE_TYPE,
            profile.replace("UTF-8", "ISO-8859-1"),
        )
        .conflict("not-utf-8");
    assert_eq!(admin.get(ENGINE2).text(), profile);
}

#[test]
fn a_broken_constraint_is_told_in_the_words_of_the_standard() {
    let site = Site::new();
    let refused = |uri: &str, media_type: &str, body: String| {
        site.admin()
            .put(uri, media_type, body)
            .conflict("constraint-failure")
    };
    let profile = site.example("users/engine2-mcptt.xml");
    let of_profile = |uri: &str, from, to| refused(uri, PROFILE_TYPE, profile.replace(from, to));
    assert_eq!(
        of_profile(ENGINE2, "00F1E0<", "F1<"),
        "Invalid Discovery Group ID"
    );
    assert_eq!(
        of_profile(ENGINE2, "XUI-URI=\"sip:", "XUI-URI=\"sip:x"),
        "Wrong User Profile URI"
    );
    assert_eq!(
        of_profile(&ENGINE2.replace("sip:", "sip:x"), "", ""),
        "Wrong User Profile URI"
    );
    let second = format!("{PROFILES}/sip:commander@fire.example.org/mcptt-user-profile-3.xml");
    let preselected = site
        .example("users/commander-mcptt.xml")
        .replace("profile-index=\"1", "profile-index=\"3");
    let phrase = refused(&second, PROFILE_TYPE, preselected);
    assert!(
        phrase.starts_with("Pre-selected User Profile Indication already exists in:"),
        "{phrase}"
    );

    let master = site.example("masters/mcptt-handhelds.xml");
    let of_master = |xui: &str, body| {
        let uri = format!("org.3gpp.mcptt.ue-config/users/{xui}/new.xml");
        refused(&uri, "application/vnd.3gpp.mcptt-ue-config+xml", body)
    };
    let admin = "sip:admin@fire.example.org";
    assert_eq!(
        of_master(admin, master.replace("domain=\"", "domain=\"x")),
        "unknown domain name"
    );
    assert_eq!(
        of_master(admin, profile.clone()),
        "invalid application id used"
    );
    assert_eq!(
        of_master(
            admin,
            master.replace(" domain=", " XUI-URI='sip:a@b.org' domain=")
        ),
        "invalid XUI"
    );
    assert_eq!(of_master("not-a-uri", master), "invalid XUI");
}

#[test]
fn an_initial_configuration_needs_both_halves_over_xcap() {
    let site = Site::new();
    let master =
        "org.3gpp.mcptt.ue-init-config/users/sip:admin@fire.example.org/initial-vehicles.xml";
    let half = format!("{master}/~~/mcptt-UE-initial-configuration/off-network");
    site.admin().get(&half).is(200);
    site.admin().delete(&half).is(409);
}

#[test]
fn a_document_that_would_not_be_found_where_it_was_put_is_refused() {
    let site = Site::new();
    let (admin, (auid, media_type)) = (site.admin(), usage(""));
    let group = site
        .example("groups/medical.xml")
        .replace("sip:medical@", "sip:rescue@");
    let at = |id: &str| format!("{auid}/global/byGroupID/sip:{id}@fire.example.org");
    admin
        .put(&at("other"), &media_type, &group)
        .conflict("cannot-insert");
    admin.get(&at("rescue")).is(404);
    admin
        .put(
            &format!("{auid}/users/sip:a@b.org/..%2Fx"),
            &media_type,
            &group,
        )
        .conflict("constraint-failure");

    let own = format!("{auid}/users/sip:admin@fire.example.org/rescue.xml");
    admin.put(&own, &media_type, &group).is(201);
    assert_eq!(
        admin.get(&at("rescue")).text(),
        admin.get(&own).is(200).text()
    );

    // The other profile would become "the" profile.
    let either = format!("{PROFILES}/sip:commander@fire.example.org/mcptt-user-profile.xml");
    admin.delete(&either).conflict("cannot-delete");
}

#[test]
fn conditions_apply_to_every_method_with_one_etag_for_all_nodes() {
    let site = Site::new();
    let admin = site.admin();
    let (profile, alias) = (
        site.example("users/engine2-mcptt.xml"),
        format!("{ENGINE2}{ALIASES}/alias-entry"),
    );
    let etag = format!("\"{}\"", admin.etag(ENGINE2));
    assert_eq!(admin.etag(&format!("{alias}/@index")), admin.etag(ENGINE2));
    let with = |method, uri: &str, name, value: &str| {
        let (media_type, body) = if uri == alias {
            (ELEMENT, "<alias-entry index=\"1\">NEW</alias-entry>")
        } else {
            (PROFILE_TYPE, profile.as_str())
        };
        let request = admin.request(method, uri).header(name, value);
        if method == "PUT" {
            request.header("Content-Type", media_type).send(body)
        } else {
            request.call()
        }
    };
    for uri in [ENGINE2, &alias] {
        assert_eq!(
            with("GET", uri, "If-None-Match", &etag)
                .is(304)
                .header("ETag"),
            etag
        );
        with("GET", uri, "If-None-Match", "\"old\"").is(200);
        with("GET", uri, "If-Match", "\"old\"").is(412);
        for method in ["PUT", "DELETE"] {
            with(method, uri, "If-Match", "\"old\"").is(412);
            with(method, uri, "If-None-Match", &etag).is(412);
            with(method, uri, "If-None-Match", "*").is(412);
        }
    }
    let changed = with("PUT", &alias, "If-Match", &etag).is(200);
    with("DELETE", ENGINE2, "If-Match", &etag).is(412);
    with("DELETE", ENGINE2, "If-Match", changed.header("ETag")).is(200);
    with("PUT", ENGINE2, "If-Match", "*").is(412);
    with("PUT", ENGINE2, "If-None-Match", "*").is(201);
}

#[test]
fn of_many_who_hold_one_etag_only_one_writes_and_no_plain_edit_is_lost() {
    let site = Site::new();
    let admin = site.admin();
    let race = |first: usize, etag: &str| {
        let add = |n: usize| {
            let uri = format!("{ENGINE2}{ALIASES}/alias-entry[@index=\"{n}\"]");
            let request = admin
                .request("PUT", &uri)
                .header("If-Match", etag)
                .header("Content-Type", ELEMENT);
            request
                .send(format!("<alias-entry index=\"{n}\">NEW-{n}</alias-entry>"))
                .status
        };
        let mut statuses = std::thread::scope(|scope| {
            let threads: Vec<_> = (first..first + 6)
                .map(|n| scope.spawn(move || add(n)))
                .collect();
            Vec::from_iter(threads.into_iter().map(|thread| thread.join().unwrap()))
        });
        statuses.sort_unstable();
        statuses
    };
    assert_eq!(
        race(10, &admin.etag(ENGINE2)),
        [201, 412, 412, 412, 412, 412]
    );
    assert_eq!(race(20, "*"), [201; 6]);
    assert_eq!(admin.get(ENGINE2).text().matches(">NEW-").count(), 7);
}

#[test]
fn another_process_never_leaves_a_stale_answer() {
    let site = Site::new();
    let (user, alias) = (site.user("engine2"), format!("{ENGINE2}{ALIASES}"));
    for _ in 0..2 {
        assert!(user.get(&alias).text().contains("ENG-2"));
    }
    site.reimport("users/engine2-mcptt.xml", "ENG-2", "PUMP-2");
    assert!(user.get(&alias).text().contains("PUMP-2"));
}

#[test]
fn a_directory_lists_what_can_be_fetched() {
    let site = Site::new();
    let listed = |client: &Client<'_>, tree: &str| {
        let reply = client
            .get(&format!(
                "org.openmobilealliance.xcap-directory/{tree}/directory.xml"
            ))
            .is(200);
        assert_eq!(
            reply.header("Content-Type"),
            "application/vnd.oma.xcap-directory+xml"
        );
        let root = format!("{}/xcap/", site.server.url);
        let uris = values(&reply.text(), "entry", "uri");
        let uris = Vec::from_iter(
            uris.iter()
                .map(|uri| uri.strip_prefix(&root).unwrap().to_owned()),
        );
        let etags = Vec::from_iter(uris.iter().map(|uri| client.etag(uri)));
        assert_eq!(values(&reply.text(), "entry", "etag"), etags);
        uris
    };
    let (admin, user) = (site.admin(), site.user("engine2"));
    let own = listed(&user, "users/sip:engine2@fire.example.org");
    assert!(own.contains(&ENGINE2.to_owned()), "{own:?}");
    assert!(
        own.iter().any(|uri| uri.ends_with("/DEFAULT-MCPTT-UE.xml")),
        "{own:?}"
    );
    let masters = std::fs::read_dir(site.laptop.path("example/masters"))
        .unwrap()
        .count();
    assert_eq!(
        listed(&admin, "users/sip:admin@fire.example.org").len(),
        masters
    );
    let is_medical = |uri: &String| uri.contains("sip:medical@");
    assert!(listed(&admin, "global").iter().any(is_medical));
    let global = listed(&user, "global");
    assert!(
        global.contains(&SERVICE.to_owned()) && !global.iter().any(is_medical),
        "{global:?}"
    );

    let folder = "org.openmobilealliance.xcap-directory/global/directory.xml/~~/xcap-directory/\
                  folder[@auid=\"org.3gpp.mcptt.service-config\"]";
    assert_eq!(
        values(&user.get(folder).is(200).text(), "entry", "etag"),
        [user.etag(SERVICE)]
    );
}
