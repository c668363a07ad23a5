//! What each route answers.

use fec_model::{
    choose::Budget,
    paper::LATENCY_CAPS,
    search::Front,
    weights::{MODEL_VERSION, Table},
};
use serde_json::{Value, json};

use crate::{
    jobs::{finished, post},
    support::{Sandbox, assert_mentions, assert_near, design_flags, items, number},
};

#[test]
fn eval_and_weights_are_what_the_commands_print() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    for (route, command) in [
        ("eval?preset=kp4", "eval --preset kp4"),
        (
            "eval?preset=802.3dj&T=14&target_flr=6e-11&link_ber=1e-5&snr_db=15&baseline=preset%3Dpaper-2%26J%3D3",
            "eval --preset 802.3dj -T 14 --target-flr 6e-11 --link-ber 1e-5 --snr 15 --baseline preset=paper-2&J=3",
        ),
        ("weights?scheme=bicm&n=21&t=0&snr_db=17", "weights --scheme bicm -n 21 -t 0 --snr 17"),
    ] {
        assert_eq!(server.get(route).json(), sandbox.json(command));
    }
}

#[test]
fn tables_fronts_and_eval_agree() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let table = Table::from_bytes(&server.get("tables/mlc-n57-b6-t1-j2").body).unwrap();
    assert_eq!(table.code().key(), "mlc-n57-b6-t1-j2");
    for name in ["0.75-bicm", "0.80-mlc", "0.88-all", "0.90-kp4"] {
        let front = server.get(&format!("fronts/{name}.json")).json();
        assert_near(&front["query"], "rate", name[..4].parse().unwrap(), 0.0);
        let stored = Front::from_bytes(&server.get(&format!("fronts/{name}")).body).unwrap();
        assert!(serde_json::to_value(&stored).unwrap() == front);
        let curves = Front::from_bytes(&server.get(&format!("fronts/{name}-curves")).body).unwrap();
        assert!(LATENCY_CAPS.iter().all(|&cap| curves.cut(cap) == stored.cut(cap)));
        assert!(curves.members.len() < stored.members.len());
        let member = items(&front["members"]).last().unwrap();
        let evaluated = sandbox.json(&format!("eval {}", design_flags(member)));
        // A front has seven decimals.
        assert_near(member, "gap_db", number(&evaluated, "gap_db"), 1e-7);
    }
    let about = server.get("about.json").json();
    assert!(about["server"] == true && about["model_version"] == MODEL_VERSION && about["seed"].is_u64());
}

#[test]
fn every_refusal_is_json_with_the_fix() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    for (reply, status, words) in [
        (server.get("eval?preset=paper-2&M=7"), 400, "5 or 10"),
        (server.get("eval?preset=kp4&snr=15"), 400, "snr_db"),
        (server.get("eval?preset=kp4&T=1&T=2"), 400, "twice"),
        (server.get("eval?preset=kp4&target_fer=1e-9&target_ber=1e-9"), 400, "twice"),
        (server.get("weights?preset=paper-2"), 400, "snr_db is missing"),
        (server.get("tables/mlc-n57"), 400, "mlc-n57-b6-t1-j2"),
        (server.get("tables/%ff"), 400, "UTF-8"),
        (server.get("fronts/0.5-all.json"), 404, "0.88-all.json"),
        (server.get("searches/1"), 404, "again"),
        (server.get("nothing"), 404, "openapi.json"),
        (server.get(&format!("eval?{}", "x".repeat(9000))), 414, "8192 bytes"),
        (server.send("DELETE", "/api/v1/health", &[], ""), 405, "Allow"),
        (server.send("POST", "/", &[], ""), 405, "Allow"),
        (server.send("POST", "/api/v1/searches", &[], "{}"), 400, "application/json"),
        (server.send("POST", "/api/v1/searches?patience=9", &[], "{}"), 400, "10 to 300"),
        (server.search("{"), 400, "such as"),
        (server.search(r#"{"rat": 0.8}"#), 400, "rate_tolerance"),
        (server.search(r#"{"rate": 2}"#), 400, "0.5 to 0.99"),
        (server.search(r#"{"rate": 0.8, "rate": 0.9}"#), 400, "twice"),
        (server.search(r#"{"rate": [0.8]}"#), 400, "one value"),
        (server.search(r#"{"isi": 0.5}"#), 400, "use choose"),
        (post(&server, "choices", &json!([])), 400, "such as"),
        (post(&server, "choices", &json!({})), 400, "max_overhead"),
        (post(&server, "choices", &json!({"max_overhead": 12, "min_rate": 0.9})), 400, "one of the two"),
        (
            post(&server, "choices", &json!({"max_overhead": 12, "max_latency": "100 ns"})),
            400,
            "payload_gbps",
        ),
        (post(&server, "choices", &json!({"min_rate": 0.9, "snr_db": 15, "esn0_db": 12})), 400, "twice"),
        (post(&server, "rivals", &json!({"preset": "802.3dj", "burst": 0.5})), 400, "isi"),
        (server.get("samples/nothing"), 400, "write it like"),
        (server.get("samples/mlc-n68-b7-t1-j6_12x544x10_gray_isi0.5_i8?rounds=0"), 400, "rounds=1"),
        (server.search(&" ".repeat(17_000)), 413, "16384 bytes"),
    ] {
        assert_mentions(&reply.error(status), &[words]);
        assert_eq!(reply.header("cache-control"), "no-store");
    }
}

/// Whether a schema, or one that it is made of, has this property.
fn describes(document: &Value, schema: &Value, field: &str) -> bool {
    let target = schema["$ref"].as_str().map(|link| document.pointer(&link[1..]).expect(link));
    let mut parts = schema["allOf"].as_array().into_iter().flatten().chain(target);
    schema["properties"].get(field).is_some() || parts.any(|part| describes(document, part, field))
}

#[test]
fn the_openapi_document_describes_what_is_served() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let document = server.get("openapi.json").json();
    assert_eq!(document["paths"].as_object().unwrap().len(), 15);
    for link in document.to_string().split("\"#").skip(1).filter_map(|rest| rest.split('"').next()) {
        assert!(document.pointer(link).is_some(), "{link}");
    }
    let job = format!("searches/{}", server.search("{}").json()["id"].as_str().unwrap());
    let choice = finished(&server, "choices", &json!({"max_overhead": 6, "max_latency": 3000}));
    let choice = format!("choices/{}", choice["id"].as_str().unwrap());
    for (path, route) in [
        ("about.json", "about.json"),
        ("health", "health"),
        ("eval", "eval?preset=802.3dj"),
        ("fronts/{name}", "fronts/0.88-kp4.json"),
        ("searches/{id}", &job),
        ("choices/{id}", &choice),
    ] {
        let response = &document["paths"][format!("/api/v1/{path}")]["get"]["responses"]["200"];
        assert!(response["description"].is_string(), "OpenAPI requires one");
        for field in server.get(route).json().as_object().unwrap().keys() {
            assert!(
                describes(&document, &response["content"]["application/json"]["schema"], field),
                "{field}"
            );
        }
    }
    let body = &document["paths"]["/api/v1/choices"]["post"]["requestBody"]["content"]["application/json"];
    for setting in Budget::settings() {
        assert_eq!(body["schema"]["properties"][setting.key]["description"], setting.help());
    }
    let parameters = items(&document["paths"]["/api/v1/eval"]["get"]["parameters"]);
    assert!(["M", "m", "link_ber"].iter().all(|name| parameters.iter().any(|one| one["name"] == *name)));
}
