//! A program written against the model crate of commit ce456b8. It names every public item, so it stops compiling
//! if one goes or changes its signature, or if a type that could be built or matched whole gains a part.
#![allow(clippy::type_complexity, dead_code, deprecated)]

use std::{
    fmt::{Debug, Display},
    hash::Hash,
    ops::{Add, Range, RangeInclusive},
    str::FromStr,
};

use fec_model::{
    Control, Error,
    channel::{Channel, LEVELS, Labelling, shannon_limit_db},
    codes::{Attempt, Interleaver, WordTrace},
    cost::{self, Item, Stage},
    design::{Design, DesignSpec, InnerCode, OuterCode, PRESETS, Preset, Scheme},
    estimate::{Estimator, RequiredSnr, Unreached},
    paper::{self, Checked, Conclusion, LATENCY_CAPS, Published, TABLE_II},
    report::{self, Conditions, Difference, Report},
    search::{self, Agreement, Audit, Family, Front, Member, Query, RATES, Refinement, Tables},
    sheet::{self, Cell, DesignList, ListedDesign, Points, Series},
    simulate::{Interval, Simulator, Tally},
    units::{self, Axis, Metric},
    weights::{self, DEFAULT_SEED, ErrorWeights, MODEL_VERSION, SNR_RANGE_DB, Table},
};
use serde::{Serialize, de::DeserializeOwned};

pub(super) type Or<T> = Result<T, Error>;
pub(super) type Text = &'static str;
pub(super) type Maybe = Option<f64>;

/// Holds each item to its type.
macro_rules! items {
    ($($item:expr => $type:ty;)*) => { $(let _: $type = $item;)* };
}

/// Holds the public fields of a struct to their types.
macro_rules! fields {
    ($owner:ty: $($($field:ident)+ => $type:ty),*) => { $($(let _: fn($owner) -> $type = |owner| owner.$field;)+)* };
}

/// Holds types to their traits.
macro_rules! traits {
    ([$($bounds:tt)*] $($type:ty),*) => {{ fn has<T: $($bounds)*>() {} $(has::<$type>();)* }};
}

pub(super) use {fields, items, traits};

#[rustfmt::skip]
fn _designs(design: Design) {
    items! {
        Design::MAX_OUTER_WORDS => u32;
        [Design::new, Design::nearest] => [fn(OuterCode, Option<InnerCode>, u32) -> Or<Design>; 2];
        Design::smallest_outer_words => fn(OuterCode, Option<InnerCode>) -> Or<u32>;
        (design.outer(), design.inner(), design.outer_words()) => (OuterCode, Option<InnerCode>, u32);
        [design.inner_words(), design.symbols_per_inner_word()] => [Option<u32>; 2];
        [design.payload_bits(), design.latency_bits(), design.block_bits(true)] => [u64; 3];
        [design.rate(), design.block_rate(true)] => [f64; 2];
        (design.spec(), design.labelled_like(&design)) => (DesignSpec, Design);
        [InnerCode::MIN_FIELD_BITS, InnerCode::MAX_FIELD_BITS, InnerCode::MAX_LENGTH] => [u32; 3];
        [InnerCode::MAX_RADIUS, InnerCode::MAX_TEST_BITS] => [u32; 2];
        InnerCode::new => fn(Scheme, u32, Option<u32>, u32, u32) -> Or<InnerCode>;
        InnerCode::lengths(Scheme::Mlc, None, 1, 10).clone().next() => Option<u32>;
        [InnerCode::length, InnerCode::dimension, InnerCode::radius, InnerCode::information_symbols] => [fn(&InnerCode) -> u32; 4];
        [InnerCode::field_bits, InnerCode::test_bits] => [fn(&InnerCode) -> Option<u32>; 2];
        InnerCode::scheme => fn(&InnerCode) -> Scheme;
        InnerCode::key => fn(&InnerCode) -> String;
        (OuterCode::SYMBOL_BITS, OuterCode::DEFAULT_SYMBOL_BITS, OuterCode::MAX_RADIUS) => ([u32; 4], u32, u32);
        [OuterCode::KP4, OuterCode::KR4] => [OuterCode; 2];
        OuterCode::new => fn(u32, u32, u32) -> Or<OuterCode>;
        [OuterCode::length, OuterCode::dimension, OuterCode::radius, OuterCode::symbol_bits] => [fn(&OuterCode) -> u32; 4];
        (PRESETS[0].name, PRESETS[0].about, PRESETS[0].design()) => (Text, Text, Design);
        Preset::find => fn(&str) -> Or<&'static Preset>;
        Scheme::name => fn(Scheme) -> Text;
        DesignSpec::KEYS => [Text; 12];
        DesignSpec::set => fn(&mut DesignSpec, &str, &str) -> Or<()>;
        DesignSpec::pairs => fn(&DesignSpec) -> Vec<(Text, String)>;
        DesignSpec::resolve_inner => fn(&DesignSpec) -> Or<InnerCode>;
    }
}

#[rustfmt::skip]
fn _channel_codes_and_weights(channel: Channel, control: &Control, interleaver: Interleaver, table: &Table) {
    items! {
        (control.cancel(), control.progress(), control.check()) => ((), f64, Or<()>);
        Error::Invalid { field: "n", message: String::new() }.field() => Option<Text>;
        Error::Cancelled => Error;
        (LEVELS, const { Labelling::Gray.labels() }) => ([f64; 4], [[u8; 2]; 4]);
        (Channel::new(15.0), Channel::snr_db_for_gray_ber(1e-3)) => (Channel, Maybe);
        [channel.sigma(), channel.density(1.0, 0.5), channel.symbol_error_rate()] => [f64; 3];
        [channel.gray_bit_error_rate(), channel.msb_error_rate(), shannon_limit_db(0.9)] => [f64; 3];
        Interleaver::new => fn(&Design) -> Option<Interleaver>;
        (interleaver.source(0, 0), interleaver.strips().next()) => ((u32, u32), Option<(u32, u32)>);
        WordTrace::new => fn(InnerCode, f64, u64) -> WordTrace;
        (MODEL_VERSION, DEFAULT_SEED, SNR_RANGE_DB) => (u32, u64, RangeInclusive<f64>);
        ErrorWeights::sample => fn(InnerCode, f64, u64, &Control) -> Or<ErrorWeights>;
        ErrorWeights::from_counts => fn(&[u64]) -> ErrorWeights;
        ErrorWeights::probabilities => fn(&ErrorWeights) -> &[f64];
        ErrorWeights::standard_errors => fn(&ErrorWeights) -> Vec<f64>;
        weights::count_literally => fn(InnerCode, f64, u64, u64) -> Or<Vec<u64>>;
        Table::on_demand => fn(&InnerCode, &Control) -> Or<Table>;
        Table::from_bytes => fn(&[u8]) -> Or<Table>;
        (table.code(), table.at(15.0), table.to_bytes()) => (InnerCode, Or<ErrorWeights>, Vec<u8>);
        [table.seed(), table.words()] => [u64; 2];
    }
    fields!(Attempt: flipped => Vec<usize>, differences => Option<Vec<usize>>, analog_weight => f64);
    fields!(WordTrace: sent hard decoded => Vec<u8>, levels received llrs => Vec<f64>, test_positions => Vec<usize>,
        attempts => Vec<Attempt>, winner => Option<usize>, wrong_symbols => usize);
}

#[rustfmt::skip]
fn _figures(estimator: &Estimator, weights: &ErrorWeights, design: Design, axis: Axis, metric: Metric) {
    items! {
        (Estimator::MAX_LINK_BER, Estimator::new(design, None, 0.0)) => (f64, Or<Estimator>);
        (estimator.design(), estimator.snr_range_db()) => (Design, RangeInclusive<f64>);
        (estimator.error_weights(15.0), estimator.cer(15.0)) => (Or<ErrorWeights>, Or<f64>);
        estimator.strip_errors(15.0) => Or<Vec<(u32, u32, Vec<f64>)>>;
        estimator.symbol_errors(15.0, 16) => Or<Vec<f64>>;
        [estimator.cer_from(weights), estimator.relative_error(weights)] => [f64; 2];
        estimator.required_snr(1e-13) => Result<RequiredSnr, Unreached>;
        RequiredSnr { snr_db: 15.0, std_db: 0.0 } => RequiredSnr;
        [Unreached::Link(1.0), Unreached::Above(21.0), Unreached::Below(10.0)] => [Unreached; 3];
        (cost::complexity(&design), cost::items(&design)) => (f64, Vec<Item>);
        (Axis::ALL, [Axis::Snr, Axis::EsN0, Axis::EbN0, Axis::PreFecBer]) => ([Axis; 4], [Axis; 4]);
        (Metric::ALL, [Metric::Fer, Metric::Cer, Metric::Flr, Metric::Ber]) => ([Metric; 4], [Metric; 4]);
        [axis.name(), axis.label(), axis.definition(), metric.name(), metric.label(), metric.definition()] => [Text; 6];
        (axis.at_snr(15.0, 0.9), axis.to_snr(15.0, 0.9), metric.at_cer(1e-9, &design, 4)) => (f64, Maybe, Maybe);
        units::definition => fn(&str) -> Option<Text>;
        Conditions::KEYS => [Text; 8];
        Conditions::set => fn(&mut Conditions, &str, &str) -> Or<()>;
        Conditions::validate => fn(&Conditions) -> Or<()>;
        Conditions::target_cer => fn(&Conditions, &Design) -> f64;
        Report::new => fn(Design, Option<&Table>, &Conditions) -> Or<Report>;
        Report::minus => fn(&Report, &Report) -> Difference;
        report::curve(estimator, 0.1) => Vec<(f64, f64)>;
    }
    fields!(Item: stage => Stage, name => Text, per_word => u32, per_bit => f64);
    fields!(Difference: required_snr_db gap_db => Maybe, rate complexity => f64, latency_bits => i64);
    fields!(Report: design => Design, target_metric => Metric, latency_bits => u64, note => Option<String>,
        target_fer target link_ber rate complexity shannon_limit_db overhead_percent => f64,
        required_snr_db required_snr_std_db gap_db pre_fec_ber net_coding_gain_db rate_with_pad gap_with_pad_db
        payload_gbps baud_gbd latency_ns snr_db fer cer flr ber => Maybe, latency_bits_with_pad => Option<u64>);
}

#[rustfmt::skip]
fn _searches(query: &Query, front: &Front, report: &Report, code: InnerCode, tables: Tables, plan: &Refinement) {
    items! {
        (RATES, Family::ALL) => ([f64; 19], [Family; 4]);
        (Family::All.name(), Family::All.key(0.88), Family::All.query(0.88)) => (Text, String, Query);
        [Query::around(report), Query::whole_space()] => [Query; 2];
        (query.conditions(), query.gap_db(report), query.validate()) => (Conditions, Maybe, Or<()>);
        (query.shipped(), query.target_cer(&report.design)) => (Option<(f64, Family)>, f64);
        (query.inner_codes(), query.covers(code), query.designs(code)) => (Vec<Vec<InnerCode>>, bool, Vec<Design>);
        tables => &(dyn Fn(&InnerCode) -> Or<Table> + Sync);
        search::search => fn(&Query, Tables, &Control) -> Or<Front>;
        search::audit => fn(&Query, &[Front], Tables, usize, u64, &Control) -> Or<Audit>;
        [Front::of_both_schemes(front, front), front.clone().narrowed(query)] => [Front; 2];
        [front.cut(1), front.cut_by_complexity(1.0), front.beating(report), front.best_in_latency_of(&report.design)] => [Vec<Member>; 4];
        (front.best(1, 1.0), front.gap_with_pad_db(&front.members[0])) => (Option<Member>, Maybe);
        Front::from_bytes(&front.to_bytes()) => Or<Front>;
        (Refinement::first_pass(&[vec![code]]), Refinement::plan(&[], tables, |_: &Table| true)) => (Refinement, Or<Refinement>);
        (plan.takes(code), plan.is_empty(), plan.tables(query, &[code], 1)) => (bool, bool, Or<Vec<Table>>);
    }
    fields!(Member: design => Design, latency_bits => u64, rate complexity gap_db required_snr_std_db => f64);
    fields!(Front: query => Query, inner_codes => u32, designs => u64, incomplete => bool, members => Vec<Member>);
    fields!(Audit: random_designs front_members => Agreement);
    fields!(Agreement: compared within_two_std scanned => usize, rms_z optimism_db optimism_std_db largest_std_db => f64);
}

#[rustfmt::skip]
fn _simulation_paper_and_sheets(design: Design, notes: Vec<String>) {
    let listed = ListedDesign { row: 1, label: String::new(), design, target_fer: Some(1e-9), link_ber: Some(0.0) };
    let series = Series { label: String::new(), metric: Metric::Fer, points: vec![(15.0, 1e-9)] };
    items! {
        Simulator::MAX_FRAME_BITS => u64;
        Simulator::new => fn(Design, f64, f64, u64) -> Or<Simulator>;
        Simulator::run => fn(&Simulator, Range<u64>, &Control) -> Or<Tally>;
        Tally::rate => fn(&Tally, Metric, &Design, u32) -> Interval;
        Interval { value: 0.5, low: 0.0, high: 1.0 } => Interval;
        (TABLE_II, LATENCY_CAPS, TABLE_II[0].design()) => ([Published; 7], [u64; 3], Design);
        Published::check => fn(&Published, Report) -> Checked;
        paper::fitted_complexity => fn(&Design) -> f64;
        paper::conclusions => fn(&Front, &Front) -> [Conclusion; 2];
        (sheet::MAX_BYTES, sheet::MAX_ROWS) => (usize, usize);
        [sheet::read_designs(b""), Ok(DesignList { designs: vec![listed], notes: notes.clone() })] => [Or<DesignList>; 2];
        [sheet::read_points(b""), Ok(Points { axis: Axis::Snr, series: vec![series], notes })] => [Or<Points>; 2];
        sheet::write(&["a"], [vec![Cell::from(1.0), Cell::from("a"), Cell::from(Some(1.0))]]) => String;
    }
    fields!(Tally: frames frame_errors codewords codeword_errors bits bit_errors => u64);
    fields!(Published: preset => Text, outer_radius => u32, latency_bits => u64, complexity gap_db => f64);
    fields!(Checked: published => Published, ours => Report, fitted_complexity => f64, reasons => Vec<String>);
    fields!(Conclusion: claim verdict => Text, holds => bool, evidence => String);
}

fn _whole_matches(labelling: Labelling, scheme: Scheme, stage: Stage, family: Family, cell: Cell) {
    let (Labelling::Gray | Labelling::Natural) = labelling;
    let (Scheme::Mlc | Scheme::Bicm) = scheme;
    let (Stage::Inner | Stage::Outer) = stage;
    let (Family::All | Family::Kp4 | Family::Bicm | Family::Mlc) = family;
    let (Cell::Empty | Cell::Number(_) | Cell::Text(_)) = cell;
}

#[rustfmt::skip]
fn _traits() {
    traits!([Copy + Ord + Hash + FromStr<Err = Error> + Display] Design, InnerCode, OuterCode, Scheme);
    traits!([Copy + Eq + Hash + FromStr<Err = Error>] Axis, Metric, Family);
    traits!([Copy] Preset, Channel, Labelling, Interleaver, RequiredSnr, Unreached, Item, Stage, Conditions, Difference,
        Member, Tally, Interval, Published);
    traits!([Clone + Debug + PartialEq + Send + Sync] Design, DesignSpec, Channel, WordTrace, ErrorWeights, Table,
        Conditions, Report, Query, Front, Audit, Refinement, Tally, Checked, Conclusion, DesignList, Points, Cell, Error);
    traits!([Serialize + DeserializeOwned] Design, DesignSpec, OuterCode, Scheme, RequiredSnr, Axis, Metric, Report,
        Difference, Query, Family, Front, Member, Refinement, Tally, Interval);
    traits!([Serialize] Item, Audit, Published, Checked, Conclusion);
    traits!([Default] Control, DesignSpec, Axis, Metric, Conditions, Query, Refinement, Tally);
    traits!([Send + Sync] Control, Simulator, Estimator);
    traits!([Clone + Debug] Estimator);
    traits!([Eq + FromStr<Err = Error>] DesignSpec);
    traits!([std::error::Error] Error, Unreached);
    traits!([Add<Output = Tally>] Tally);
}

#[test]
fn literals_keep_their_meaning() {
    let spec = DesignSpec {
        preset: None,
        scheme: None,
        outer_words: Some(1),
        outer_length: Some(544),
        outer_radius: Some(15),
        inner_words: None,
        inner_length: None,
        field_bits: None,
        inner_radius: None,
        test_bits: None,
        symbol_bits: Some(10),
        no_inner: true,
    };
    let conditions = Conditions {
        metric: Metric::Fer,
        target: 1e-13,
        link_ber: 0.0,
        pcs_codewords: 4,
        payload_gbps: None,
        snr_db: None,
    };
    let query = Query {
        rate: 0.88,
        rate_tolerance: 0.005,
        max_latency_bits: 200_000,
        max_complexity: None,
        scheme: None,
        outer: None,
        max_outer_radius: 20,
        max_inner_radius: 3,
        max_test_bits: 6,
        target_fer: 1e-13,
        link_ber: 0.0,
        charge_pad: false,
    };
    assert_eq!(
        (&query, query.conditions(), conditions),
        (&Query::default(), conditions, Conditions::default())
    );
    let design = spec.resolve().unwrap();
    assert_eq!(design, Preset::find("kp4").unwrap().design());
    let report = Report::new(design, None, &conditions).unwrap();
    let answers = std::fs::read_to_string(super::folder().join("0.1.0/answers.jsonl")).unwrap();
    let (_, recorded): (String, serde_json::Value) =
        serde_json::from_str(answers.lines().next().unwrap()).unwrap();
    let read: Report = serde_json::from_value(recorded["out"].clone()).unwrap();
    assert_eq!(read.design, design, "a report that was saved as JSON reads back");
    assert!((report.gap_db.unwrap() - read.gap_db.unwrap()).abs() < 1e-6);
}
