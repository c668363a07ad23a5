//! Tests that a URL holds the whole state, and that no URL breaks the page.

use std::collections::BTreeSet;

use fec_model::design::DesignRequest;
use fec_model::report::Scenario;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::State;

/// A URL that sets everything. People keep such URLs in their slides, so it must always be read the same way.
const FULL: &str = "?scheme=bicm&M=4&N=544&T=15&n=49&b=8&t=1&J=3&view=compare&baseline=N:528,T:8,no_inner:true\
    &target_flr=6.2e-11&link_ber=1e-5&pcs_codewords=2&payload_gbps=400&snr_db=15.5&x_axis=pre-fec-ber&y_axis=cer\
    &rate=0.80&max_latency=60000&max_complexity=25&sweep=t&beaten_by=true&pin=802.3dj&pin=kr4\
    &search_rate=0.9&search_outer=544,15&search_max_t=1&search_charge_pad=true\
    &sort=front:-gap_db&zoom=fer-vs-snr:14,16,1e-15,0.1#points=label,snr_db,fer%0A%27%3Dlab,15,1e-5%0A\
    &hide=fer-vs-snr:This+design";

#[test]
fn a_full_link_reads_and_writes_back() {
    let (state, problems) = State::from_link(FULL);
    assert_eq!(problems, [""; 0]);
    assert_eq!(state.design.to_string(), "BICM 4×RS(544,514) + 544×eBCH(49,40), b = 8, J = 3");
    assert_eq!(state.points[0].series[0].label, "=lab");
    let pairs = |link: &str| link.split(['?', '&', '#']).map(str::to_owned).collect::<BTreeSet<_>>();
    assert_eq!(pairs(&state.link()), pairs(&FULL.replace("baseline=", "baseline=M:1,")));
}

#[test]
fn only_a_bare_address_opens_on_802_3dj() {
    let preset = |link| State::from_link(link).0.get("preset");
    assert_eq!(
        ["", "?", "?view=compare", "?link_ber=1e-5", "?precode=true"].map(preset),
        ["802.3dj", "802.3dj", "paper-7", "paper-7", "paper-7"]
    );
    let opening = State::opening();
    assert_eq!(State::from_link(&opening.link()), (opening, Vec::new()));
}

#[test]
fn every_setting_of_a_design_and_a_scenario_comes_back_from_its_link() {
    for setting in DesignRequest::settings().chain(Scenario::settings()) {
        let taken = ["preset=802.3dj", "preset=paper-2", "preset=kp4", "", "scheme=mlc&N=544&T=15&J=2"]
            .iter()
            .any(|start| {
                let pair = form_urlencoded::Serializer::new(String::new())
                    .append_pair(setting.key, setting.example)
                    .finish();
                let (state, problems) = State::from_link(&format!("{start}&{pair}"));
                assert_eq!(State::from_link(&state.link()), (state, Vec::new()), "{pair}");
                problems.is_empty()
            });
        assert!(taken, "no link takes {} = {}", setting.key, setting.example);
    }
}

#[test]
fn a_broken_link_says_what_is_wrong_and_keeps_the_rest() {
    let (state, problems) =
        State::from_link("?scheme=mlc&N=528&T=7&n=58&t=1&J=3&link_ber=lots&rate=0.80&colour=red");
    assert_eq!(state.design.to_string(), "MLC 10×RS(528,514) + 528×eBCH(57,50), J = 3");
    assert_eq!(state.get("rate"), "0.80");
    for expected in ["link_ber", "colour", "use n = 57 or 62"] {
        assert!(
            problems.iter().any(|problem| problem.contains(expected)),
            "{expected} is not in {problems:?}"
        );
    }
}

#[test]
fn an_eleventh_pin_is_refused() {
    let pins: String = (1..=11).map(|radius| format!("&pin=preset:kp4,T:{radius}")).collect();
    let (state, problems) = State::from_link(&pins);
    assert_eq!((state.pins.placed().count(), problems.len()), (10, 1));
}

#[test]
fn any_damaged_link_gives_a_state_whose_own_link_is_sound() {
    let scraps = [
        "",
        "0",
        "-0",
        "-1",
        "NaN",
        "inf",
        "1e999",
        "4294967295",
        "9",
        "%",
        "%ff",
        "é",
        "&",
        "=",
        "#",
        ",",
        ":",
        "kp4",
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..1500 {
        let mut parts: Vec<String> = FULL.split_inclusive(['=', '&', ',', ':']).map(str::to_owned).collect();
        for _ in 0..random.random_range(1..6) {
            let index = random.random_range(0..parts.len());
            let end = parts[index].chars().last().filter(|_| random.random_bool(0.8));
            parts[index] = scraps.choose(&mut random).unwrap().chars().chain(end).collect();
        }
        let link = parts.concat();
        let (state, _) = State::from_link(&link);
        assert_eq!(State::from_link(&state.link()), (state, Vec::new()), "from {link}");
    }
}
