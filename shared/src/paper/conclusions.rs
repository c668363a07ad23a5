//! The paper's two conclusions, tried on our fronts.

use serde::Serialize;

use super::LATENCY_CAPS;
use crate::{
    design::Scheme,
    search::{Front, Member},
};

const HOLDS: &str = "Holds on our curves";
const TIED: &str = "Nearly holds: on our curves, BICM only ties within the error bars";
const FAILS: &str = "Does not hold on our curves";

/// One of the paper's conclusions, tried on our fronts.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Conclusion {
    /// What the paper concludes.
    pub claim: &'static str,
    /// Whether our fronts bear it out under all of the paper's latency caps.
    pub holds: bool,
    /// The same in words, which tell an exception within the error bars from a clear one.
    pub verdict: &'static str,
    /// The figures that decide it.
    pub evidence: String,
}

/// The two conclusions, from the fronts at rate 0.88 of all designs and of KP4 as the outer code.
pub fn conclusions(all: &Front, kp4: &Front) -> [Conclusion; 2] {
    [all_mlc(all), kp4_is_not_best(all, kp4)]
}

fn on_curves(front: &Front) -> Vec<Member> {
    let mut members: Vec<Member> = LATENCY_CAPS.iter().flat_map(|&cap| front.cut(cap)).collect();
    members.sort_by_key(|member| member.design);
    members.dedup();
    members
}

fn is_bicm(member: &Member) -> bool {
    member.design.inner().is_some_and(|inner| inner.scheme() == Scheme::Bicm)
}

/// How far a BICM design of a curve lies below the last MLC design before it.
#[derive(Debug, PartialEq)]
struct Lead {
    db: f64,
    /// Whether that is within two standard errors of the difference.
    is_tie: bool,
}

/// A lead for each BICM design of a curve; none for one that is cheaper than every MLC design.
fn bicm_leads(curve: &[Member]) -> Vec<Option<Lead>> {
    let lead = |(place, member): (usize, &Member)| {
        let rival = curve[..place].iter().rfind(|rival| !is_bicm(rival))?;
        let db = rival.gap_db - member.gap_db;
        Some(Lead { db, is_tie: db <= 2.0 * rival.required_snr_std_db.hypot(member.required_snr_std_db) })
    };
    curve.iter().enumerate().filter(|(_, member)| is_bicm(member)).map(lead).collect()
}

fn all_mlc(all: &Front) -> Conclusion {
    let curves = on_curves(all);
    let bicm = curves.iter().filter(|member| is_bicm(member)).count();
    let mut evidence = format!(
        "{} of the {} designs on the 20, 60 and 200 kbit curves are MLC.",
        curves.len() - bicm,
        curves.len()
    );
    let leads: Vec<_> = LATENCY_CAPS.iter().flat_map(|&cap| bicm_leads(&all.cut(cap))).collect();
    if let Some(lead) = leads.iter().flatten().map(|lead| lead.db).reduce(f64::max) {
        evidence += &format!(" On them BICM leads the next cheaper MLC design by at most {lead:.3} dB.");
    }
    let anywhere = all.members.iter().filter(|member| is_bicm(member)).count();
    evidence +=
        &format!(" Over all latencies, {anywhere} of {} designs on the front are BICM.", all.members.len());
    let verdict = match bicm {
        0 => HOLDS,
        _ if leads.iter().all(|lead| lead.as_ref().is_some_and(|lead| lead.is_tie)) => TIED,
        _ => FAILS,
    };
    Conclusion {
        claim: "At rate 0.88, the Pareto-efficient designs are all MLC.",
        holds: bicm == 0,
        verdict,
        evidence,
    }
}

fn kp4_is_not_best(all: &Front, kp4: &Front) -> Conclusion {
    let lead = |member: &Member| {
        all.best(member.latency_bits, member.complexity).map_or(0.0, |best| member.gap_db - best.gap_db)
    };
    let leads: Vec<f64> = on_curves(kp4).iter().map(lead).collect();
    let beaten = leads.iter().filter(|&&lead| lead > 0.0).count();
    let holds = 2 * beaten > leads.len();
    Conclusion {
        claim: "KP4 is not the best outer code.",
        holds,
        verdict: if holds { HOLDS } else { FAILS },
        evidence: format!(
            "{beaten} of the {} designs on KP4's 20, 60 and 200 kbit curves are beaten by another outer code with \
             no more complexity or latency, by up to {:.2} dB.",
            leads.len(),
            leads.iter().copied().fold(0.0, f64::max)
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bicm_leads_by_its_step_below_the_last_mlc_design() {
        let member = |design: &str, gap_db| Member::new(design.parse().unwrap(), false, gap_db, 0.1);
        let mlc = |gap_db| member("paper-2", gap_db);
        let bicm = |gap_db| member("scheme=bicm&N=544&T=15&n=21&t=0", gap_db);
        assert_eq!(bicm_leads(&[mlc(5.0), mlc(4.0)]), []);
        // Two standard errors of the difference are 0.28 dB.
        assert_eq!(
            bicm_leads(&[bicm(6.0), mlc(5.0), mlc(4.0), bicm(3.75), bicm(3.5), mlc(2.0)]),
            [None, Some(Lead { db: 0.25, is_tie: true }), Some(Lead { db: 0.5, is_tie: false })]
        );
    }
}
