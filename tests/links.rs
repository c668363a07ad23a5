//! Real links: bursts, equalisers and precoding.

use crate::support::{Sandbox, assert_mentions, assert_near, items, number};

/// Against a separate simulator. `shared/src/reference/link.json` has these rows with their source.
#[test]
fn bursts_on_the_electrical_links_meet_the_reference_on_the_shipped_table() {
    let sandbox = Sandbox::new();
    for (flags, expected) in [("", 15.145), ("--link-precode", 15.055)] {
        let found = sandbox
            .json(&format!("eval 802.3dj --link-ber 4e-5 --link-burst 0.75 --pcs-codewords 2 {flags}"));
        assert_eq!(found["method"], "table");
        assert_near(&found, "required_snr_db", expected, 0.02);
    }
}

#[test]
fn the_audit_of_links_shows_each_and_can_go_on_where_it_stopped() {
    let sandbox = Sandbox::new();
    let both = sandbox.json("audit --links 2 --effort 0.02");
    assert_eq!((number(&both, "links"), items(&both["checks"]).len()), (2.0, 2));
    assert_eq!(number(&both, "compared") + number(&both, "bounded"), 2.0);
    let fresh = format!("then {:.3}", number(&both["checks"][1], "fresh_snr_db"));
    let second = sandbox.run("audit --links 2 --skip 1 --effort 0.02");
    assert!(second.text().starts_with("2. "));
    assert_mentions(second.text(), &[&fresh, "Within two standard errors"]);

    sandbox.run("audit --links 2 --skip 2").assert_refused(&["--skip", "raise --links"]);
    sandbox.run("audit --links 2 --effort 0").assert_refused(&["effort", "0.01 to 100"]);
    sandbox.run("audit --effort 2").assert_refused(&["--links"]);
}
