//! The same for what commit cfce706 added to the model crate, and for the traits of all its public types.
#![allow(clippy::type_complexity, dead_code, deprecated)]

use std::{
    fmt::{Debug, Display},
    hash::Hash,
    ops::{Add, RangeInclusive},
    str::FromStr,
};

use fec_model::{
    Control, Error,
    channel::{Channel, Labelling, LineTrace},
    choose::{self, Budget, Choice, Named, Rival, Rivals, Role, Sources},
    codes::{Attempt, Interleaver, WordTrace},
    cost::{Item, Stage},
    design::{
        Design, DesignRequest, DesignSpec, InnerCode, OuterCode, Preset, Receiver, Scheme, Transceiver,
    },
    estimate::{Estimator, Evidence, LinkAudit, LinkCheck, RequiredSnr, Unreached},
    figures::{self, Digits, Figure},
    link::{self, Link, Method, NamedLink},
    paper::{Checked, Conclusion, Published},
    quantity::{self, Unit},
    report::{self, Conditions, Difference, OperatingPoint, Outcome, Report, Scenario},
    sampled::{Sample, SampleKey},
    search::{self, Agreement, Audit, Family, Front, Member, Query, Refinement, Tables},
    settings::{self, Group, Kind, Setting},
    sheet::{
        self, Cell, ColumnPreview, DesignList, DesignRow, DesignRows, ListedDesign, Offset, Points, Series,
    },
    simulate::{Comparison, Interval, Simulator, Tally},
    units::{Axis, Metric},
    weights::{ErrorWeights, Table},
};
use serde::{Serialize, de::DeserializeOwned};

use super::model::{Maybe, Or, Text, fields, items, traits};

#[rustfmt::skip]
fn _quantity() {
    items! {
        [Unit::Count, Unit::Plain, Unit::Probability, Unit::Decibels, Unit::Percent, Unit::CodeRate, Unit::Bits,
            Unit::Nanoseconds, Unit::GigabitsPerSecond] => [Unit; 9];
        quantity::read => fn(&str, Unit) -> Result<f64, String>;
        quantity::unit_of => fn(&str) -> Option<Unit>;
    }
}

#[rustfmt::skip]
fn _settings() {
    use settings::*;
    items! {
        [Group::Code, Group::CodeName, Group::Transceiver, Group::Target, Group::Link, Group::Payload, Group::Point,
            Group::Baseline, Group::Limit] => [Group; 9];
        Kind::Number => fn(Unit, f64, f64) -> Kind;
        [Kind::Switch, Kind::Text] => [Kind; 2];
        Kind::Choice => fn(&'static [Text]) -> Kind;
        Setting::find => fn(&str) -> Option<&'static Setting>;
        Setting::letter => fn(&Setting) -> Option<char>;
        Setting::long_flags => fn(&Setting) -> Vec<String>;
        Setting::command_words => fn(&Setting, &str) -> String;
        Setting::unit => fn(&Setting) -> Text;
        Setting::bounds => fn(&Setting) -> (f64, f64);
        Setting::is_whole => fn(&Setting) -> bool;
        [Setting::range, Setting::help] => [fn(&Setting) -> String; 2];
        Setting::number => fn(&Setting, &str) -> Or<f64>;
        Setting::check => fn(&Setting, f64) -> Or<f64>;
        Setting::switch => fn(&Setting, &str) -> Or<bool>;
        Setting::choice => fn(&Setting, &str) -> Or<usize>;
        Setting::default_number => fn(&Setting) -> f64;
        number_text => fn(f64) -> String;
        [PRESET, SCHEME, OUTER_WORDS, OUTER_LENGTH, OUTER_RADIUS, INNER_WORDS, INNER_LENGTH, FIELD_BITS,
            INNER_RADIUS, TEST_BITS, SYMBOL_BITS, NO_INNER, OUTER_DIMENSION, INNER_DIMENSION, OUTER, INNER, DESIGN,
            RECEIVER, PRECODE, INTERLEAVE, LLR_BITS, MAX_FLIPS, TARGET_FER, TARGET_CER, TARGET_FLR, TARGET_BER,
            LINK_BER, PCS_CODEWORDS, ISI, BURST, LINK_BURST, LINK_PRECODE, PAYLOAD_GBPS, SNR_DB, ESN0_DB, EBN0_DB,
            OPERATING_BER, BASELINE, MAX_OVERHEAD, MIN_RATE, RATE, RATE_TOLERANCE, MAX_LATENCY, MAX_COMPLEXITY,
            MAX_OUTER_RADIUS, MAX_INNER_RADIUS, MAX_TEST_BITS, CHARGE_PAD, ALL, MARGIN] => [Setting; 50];
    }
    fields!(Setting: key name default left_out example definition => Text, group => Group, kind => Kind);
}

#[rustfmt::skip]
fn _figures() {
    use figures::*;
    items! {
        [Digits::Fixed, Digits::Signed] => [fn(usize) -> Digits; 2];
        [Digits::Scientific, Digits::Count] => [Digits; 2];
        Figure::find => fn(&str) -> Option<&'static Figure>;
        Figure::title => fn(&Figure) -> String;
        [Figure::number, Figure::text] => [fn(&Figure, f64) -> String; 2];
        [REQUIRED_SNR, STANDARD_ERROR, REQUIRED_SNR_AT_LEAST, MARGIN, PENALTY, PRE_FEC_BER, SHANNON_LIMIT, GAP,
            GAP_WITH_PAD, CODING_GAIN, RATE, RATE_WITH_PAD, OVERHEAD, OVERHEAD_WITH_PAD, COMPLEXITY, LATENCY,
            LATENCY_WITH_PAD, BLOCK_TIME, BAUD_RATE, LINE_SNR, LINE_BER] => [Figure; 21];
        FIGURES => &[Figure];
        is_released => fn(&str) -> bool;
    }
    fields!(Figure: key name unit definition => Text, digits => Digits);
}

#[rustfmt::skip]
fn _design() {
    items! {
        OuterCode::other_reading => fn(&OuterCode) -> Option<String>;
        DesignRequest::takes => fn(&str) -> bool;
        DesignRequest::set => fn(&mut DesignRequest, &str, &str) -> Or<()>;
        DesignRequest::pairs => fn(&DesignRequest) -> Vec<(Text, String)>;
        DesignRequest::resolve => fn(&DesignRequest) -> Or<Design>;
        DesignRequest::resolve_inner => fn(&DesignRequest) -> Or<InnerCode>;
        DesignRequest::note => fn(&DesignRequest) -> Option<String>;
        [Receiver::Dfe, Receiver::Mlse] => [Receiver; 2];
        Receiver::name => fn(Receiver) -> Text;
        Transceiver::IDEAL => Transceiver;
        Transceiver::set => fn(&mut Transceiver, &str, &str) -> Or<()>;
        Transceiver::get => fn(&Transceiver, &str) -> String;
        Transceiver::pairs => fn(&Transceiver) -> Vec<(Text, String)>;
        Transceiver::as_far_as_fits => fn(Transceiver, &Design) -> Transceiver;
        Design::request => fn(&Design) -> DesignRequest;
        Design::transceiver => fn(&Design) -> Transceiver;
        Design::with_transceiver => fn(Design, Transceiver) -> Or<Design>;
        Design::ideal => fn(Design) -> Design;
    }
    fields!(DesignRequest: spec => DesignSpec, transceiver => Transceiver);
    fields!(Transceiver: receiver => Receiver, precode => bool, interleave => u32, llr_bits max_flips =>
        Option<u32>);
}

#[rustfmt::skip]
fn _link() {
    items! {
        link::NAMED_LINKS => &[NamedLink];
        NamedLink::apply => fn(&NamedLink, Design, Link) -> (Design, Link);
        NamedLink::of => fn(Design, Link) -> Option<&'static NamedLink>;
        Link::set => fn(&mut Link, &str, &str) -> Or<()>;
        Link::get => fn(&Link, &str) -> String;
        Link::pairs => fn(&Link) -> Vec<(Text, String)>;
        Link::validate => fn(&Link) -> Or<()>;
        [Link::is_awgn, Link::is_ideal] => [fn(&Link) -> bool; 2];
        Link::ideal => fn(&Link) -> Link;
        Link::is_ideal_with => fn(&Link, &Design) -> bool;
        Link::method => fn(&Link, &Design) -> Or<Method>;
        [Link::line_text, Link::electrical_text] => [fn(&Link) -> String; 2];
        [Method::Exact, Method::Table, Method::Sampled] => [Method; 3];
    }
    fields!(NamedLink: name about => Text);
    fields!(Link: link_ber isi => f64, pcs_codewords => u32, burst link_burst => Maybe, link_precode => bool);
}

#[rustfmt::skip]
fn _channel() {
    items! {
        LineTrace::new => fn(f64, f64, usize, u64) -> LineTrace;
        LineTrace::source => fn(usize, usize, usize, usize) -> (usize, usize);
    }
    fields!(LineTrace: data sent decided delivered => Vec<u8>, equalised => Vec<f64>);
}

#[rustfmt::skip]
fn _units() {
    items! {
        Axis::setting => fn(Axis) -> &'static Setting;
        Metric::setting => fn(Metric) -> &'static Setting;
    }
}

#[rustfmt::skip]
fn _sampled() {
    items! {
        SampleKey::of => fn(&Design, &Link) -> Option<SampleKey>;
        Sample::SNR_RANGE_DB => RangeInclusive<f64>;
        [Sample::on_demand, Sample::first] => [fn(&SampleKey, &Control) -> Or<Sample>; 2];
        Sample::refined => fn(&Sample, &Control) -> Or<Sample>;
        Sample::key => fn(&Sample) -> SampleKey;
        Sample::rounds => fn(&Sample) -> u32;
        Sample::is_final => fn(&Sample) -> bool;
        Sample::progress => fn(&Sample) -> f64;
        Sample::to_bytes => fn(&Sample) -> Vec<u8>;
        Sample::from_bytes => fn(&[u8]) -> Or<Sample>;
    }
}

#[rustfmt::skip]
fn _estimate() {
    items! {
        LinkAudit::new => fn(&[LinkCheck]) -> LinkAudit;
        LinkCheck::run => fn(u32, u64, f64, &Control) -> Or<LinkCheck>;
        LinkCheck::difference_db => fn(&LinkCheck) -> Option<(f64, f64)>;
        Unreached::AtLeast => fn(f64) -> Unreached;
        Unreached::BerRule => Unreached;
    }
    fields!(LinkAudit: links compared within_two_std bounded bounds_held => usize, rms_z optimism_db
        largest_difference_db => f64);
    fields!(LinkCheck: number pcs_codewords => u32, design => String, isi => f64, required_snr_db
        required_snr_std_db required_snr_at_least_db fresh_snr_db fresh_snr_std_db => Maybe);
}

#[rustfmt::skip]
fn _report() {
    items! {
        report::CURVE_STEP_DB => f64;
        report::outline => fn(&Estimator) -> Or<Vec<(f64, f64)>>;
        OperatingPoint::snr_db => fn(&OperatingPoint, &Estimator) -> Maybe;
        OperatingPoint::new => fn(Axis, f64) -> OperatingPoint;
        Scenario::takes => fn(&str) -> bool;
        Scenario::set => fn(&mut Scenario, &str, &str) -> Or<()>;
        Scenario::get => fn(&Scenario, &str) -> String;
        Scenario::pairs => fn(&Scenario) -> Vec<(Text, String)>;
        Scenario::validate => fn(&Scenario) -> Or<()>;
        Scenario::with_target => fn(Scenario, Metric, f64) -> Scenario;
        Scenario::with_link => fn(Scenario, Link) -> Scenario;
        Scenario::with_point => fn(Scenario, Option<OperatingPoint>) -> Scenario;
        Scenario::target_text => fn(&Scenario) -> String;
        [Outcome::Meets, Outcome::Misses, Outcome::TooClose, Outcome::Unknown] => [Outcome; 4];
        Report::evaluate => fn(Design, Evidence, &Scenario) -> Or<Report>;
        Report::link => fn(&Report) -> Link;
        Report::scenario => fn(&Report) -> Scenario;
        Report::is_ideal => fn(&Report) -> bool;
        Report::figure => fn(&Report, &Figure) -> Maybe;
        Report::add_note => fn(&mut Report, &str);
        Difference::figure => fn(&Difference, &Figure) -> Maybe;
    }
    fields!(OperatingPoint: axis => Axis, value => f64);
    fields!(Scenario: metric => Metric, target => f64, link => Link, payload_gbps => Maybe, point =>
        Option<OperatingPoint>);
    fields!(Report: overhead_with_pad_percent line_ber margin_db penalty_db required_snr_at_least_db burst
        link_burst => Maybe, outcome => Option<Outcome>, verdict => Option<String>, method => Method, pcs_codewords
        => u32, isi => f64, link_precode => bool);
}

#[rustfmt::skip]
fn _search() {
    items! {
        Front::readable_cut => fn(&Front, u64) -> Vec<Member>;
        Member::figures => fn(&Member, bool, Maybe) -> Vec<(Figure, f64)>;
        search::VISIBLE_GAIN_DB => f64;
        Query::set => fn(&mut Query, &str, &str) -> Or<()>;
        Query::get => fn(&Query, &str) -> String;
        Query::scenario => fn(&Query) -> Scenario;
        Query::under => fn(&Query, &Scenario) -> Or<Query>;
        Query::can_rank => fn(&Report) -> bool;
        Query::expresses => fn(&Query, &Scenario) -> bool;
    }
}

#[rustfmt::skip]
fn _choose() {
    items! {
        Choice::find => fn(&Choice, Role) -> Option<&Named>;
        Named::verdict => fn(&Named) -> Option<&str>;
        [Role::Simplest, Role::Best, Role::KeepsKp4, Role::Eased, Role::Reference, Role::Unresolved] => [Role; 6];
        Budget::of => fn(&Design) -> Budget;
        Budget::takes => fn(&str) -> bool;
        Budget::is_complete => fn(&Budget) -> bool;
        Budget::set => fn(&mut Budget, &str, &str) -> Or<()>;
        Budget::get => fn(&Budget, &str) -> String;
        Budget::pairs => fn(&Budget) -> Vec<(Text, String)>;
        Budget::validate => fn(&Budget, &Scenario) -> Or<()>;
        Budget::shipped_fronts => fn(&Budget) -> Vec<(f64, Family)>;
        Budget::promising_codes => fn(&Budget, &Scenario, &[&Front]) -> Vec<InnerCode>;
        choose::choose => fn(&Budget, &Scenario, &Sources, &Control) -> Or<Choice>;
        choose::rivals => fn(Design, &Scenario, &Sources, &Control) -> Or<Rivals>;
    }
    fields!(Choice: sentence question scope => String, named => Vec<Named>, curve => Vec<Report>, whole_curve =>
        usize, least_margin_db => Maybe, caveats => Vec<String>);
    fields!(Named: role => Role, title fit => String, fits => bool, report => Report);
    fields!(Rival: gains gives_up => String, too_close_to_call => bool, report => Report);
    fields!(Rivals: sentence scope => String, outright trades => Vec<Rival>, caveats => Vec<String>);
}

#[rustfmt::skip]
fn _simulate() {
    items! {
        Comparison::new => fn(&Tally, &Estimator, f64) -> Or<Comparison>;
        Simulator::BATCH => u64;
        Simulator::on_link => fn(Design, f64, &Link, u64) -> Or<Simulator>;
    }
    fields!(Comparison: counted estimated => Interval, agrees => Option<bool>, offset_db => Option<Interval>);
}

#[rustfmt::skip]
fn _sheet() {
    items! {
        sheet::read_design_rows => fn(&[u8]) -> Or<DesignRows>;
        Points::assumptions => fn(&Points, &Estimator) -> Vec<String>;
        sheet::preview_points => fn(&[u8]) -> Or<Vec<ColumnPreview>>;
        sheet::read_points_as => fn(&[u8], Option<&str>, &str) -> Or<Points>;
    }
    fields!(DesignRow: row => usize, label => String, design => Design, scenario => Scenario, baseline =>
        Option<Design>, note => Option<String>);
    fields!(DesignRows: rows => Vec<DesignRow>, notes => Vec<String>);
    fields!(Offset: label => String, snr_db estimate offset_db offset_std_db => Maybe, metric => Metric, value =>
        f64, note => Option<Text>);
    fields!(ColumnPreview: name key => String, cells => Vec<String>);
}

#[rustfmt::skip]
fn _control() {
    items! {
        Control::watched => fn(fn(f64)) -> Control;
    }
}

#[rustfmt::skip]
fn _traits() {
    traits!([Send + Sync] Agreement, Attempt, Audit, Axis, Budget, Cell, Channel, Checked, Choice, ColumnPreview,
        Comparison, Conclusion, Conditions, Control, Design, DesignList, DesignRequest, DesignRow, DesignRows,
        DesignSpec, Difference, Digits, Error, ErrorWeights, Estimator, Evidence, Family, Figure, Front, Group,
        InnerCode, Interleaver, Interval, Item, Kind, Labelling, LineTrace, Link, LinkAudit, LinkCheck,
        ListedDesign, Member, Method, Metric, Named, NamedLink, Offset, OperatingPoint, Outcome, OuterCode, Points,
        Preset, Published, Query, Receiver, Refinement, Report, RequiredSnr, Rival, Rivals, Role, Sample, SampleKey,
        Scenario, Scheme, Series, Setting, Simulator, Sources, Stage, Table, Tally, Transceiver, Unit, Unreached,
        WordTrace);
    traits!([Debug] Agreement, Attempt, Audit, Axis, Budget, Cell, Channel, Checked, Choice, ColumnPreview,
        Comparison, Conclusion, Conditions, Control, Design, DesignList, DesignRequest, DesignRow, DesignRows,
        DesignSpec, Difference, Digits, Error, ErrorWeights, Estimator, Evidence, Family, Figure, Front, Group,
        InnerCode, Interleaver, Interval, Item, Kind, Labelling, LineTrace, Link, LinkAudit, LinkCheck,
        ListedDesign, Member, Method, Metric, Named, NamedLink, Offset, OperatingPoint, Outcome, OuterCode, Points,
        Preset, Published, Query, Receiver, Refinement, Report, RequiredSnr, Rival, Rivals, Role, Sample, SampleKey,
        Scenario, Scheme, Series, Setting, Stage, Table, Tally, Transceiver, Unit, Unreached, WordTrace);
    traits!([Clone] Agreement, Attempt, Audit, Axis, Budget, Cell, Channel, Checked, Choice, ColumnPreview,
        Comparison, Conclusion, Conditions, Design, DesignList, DesignRequest, DesignRow, DesignRows, DesignSpec,
        Difference, Digits, Error, ErrorWeights, Estimator, Evidence, Family, Figure, Front, Group, InnerCode,
        Interleaver, Interval, Item, Kind, Labelling, LineTrace, Link, LinkAudit, LinkCheck, ListedDesign, Member,
        Method, Metric, Named, NamedLink, Offset, OperatingPoint, Outcome, OuterCode, Points, Preset, Published,
        Query, Receiver, Refinement, Report, RequiredSnr, Rival, Rivals, Role, Sample, SampleKey, Scenario, Scheme,
        Series, Setting, Sources, Stage, Table, Tally, Transceiver, Unit, Unreached, WordTrace);
    traits!([Copy] Axis, Budget, Channel, Comparison, Conditions, Design, Difference, Digits, Evidence, Family,
        Figure, Group, InnerCode, Interleaver, Interval, Item, Kind, Labelling, Link, Member, Method, Metric,
        NamedLink, OperatingPoint, Outcome, OuterCode, Preset, Published, Receiver, RequiredSnr, Role, SampleKey,
        Scenario, Scheme, Setting, Sources, Stage, Tally, Transceiver, Unit, Unreached);
    traits!([PartialEq] Agreement, Attempt, Audit, Axis, Budget, Cell, Channel, Checked, Choice, ColumnPreview,
        Comparison, Conclusion, Conditions, Design, DesignList, DesignRequest, DesignRow, DesignRows, DesignSpec,
        Difference, Digits, Error, ErrorWeights, Family, Figure, Front, Group, InnerCode, Interleaver, Interval,
        Item, Kind, Labelling, LineTrace, Link, LinkAudit, LinkCheck, ListedDesign, Member, Method, Metric, Named,
        NamedLink, Offset, OperatingPoint, Outcome, OuterCode, Points, Preset, Published, Query, Receiver,
        Refinement, Report, RequiredSnr, Rival, Rivals, Role, Sample, SampleKey, Scenario, Scheme, Series, Setting,
        Stage, Table, Tally, Transceiver, Unit, Unreached, WordTrace);
    traits!([Eq] Axis, Design, DesignRequest, DesignSpec, Digits, Error, Family, Figure, Group, InnerCode,
        Interleaver, Labelling, Method, Metric, NamedLink, Outcome, OuterCode, Preset, Receiver, Role, SampleKey,
        Scheme, Stage, Transceiver, Unit);
    traits!([Hash] Axis, Design, Family, InnerCode, Metric, OuterCode, Receiver, SampleKey, Scheme, Transceiver);
    traits!([PartialOrd + Ord] Design, Family, InnerCode, OuterCode, Receiver, SampleKey, Scheme, Transceiver);
    traits!([Display] Budget, Comparison, Design, Error, InnerCode, Link, OperatingPoint, OuterCode, SampleKey,
        Scenario, Scheme, Transceiver, Unreached);
    traits!([FromStr<Err = Error>] Axis, Design, DesignRequest, DesignSpec, Family, InnerCode, Metric, OuterCode,
        SampleKey, Scheme);
    traits!([Serialize] Agreement, Audit, Axis, Checked, Choice, Conclusion, Design, DesignSpec, Difference, Family,
        Front, Interval, Item, Link, LinkAudit, LinkCheck, Member, Method, Metric, Named, Offset, OperatingPoint,
        Outcome, OuterCode, Published, Query, Receiver, Refinement, Report, RequiredSnr, Rival, Rivals, Role,
        Scenario, Scheme, Stage, Tally, Transceiver);
    traits!([DeserializeOwned] Axis, Choice, Design, DesignSpec, Difference, Family, Front, Interval, Link, Member,
        Method, Metric, Named, OperatingPoint, Outcome, OuterCode, Query, Receiver, Refinement, Report, RequiredSnr,
        Rival, Rivals, Role, Scenario, Scheme, Tally, Transceiver);
    traits!([Default] Axis, Budget, Conditions, Control, DesignRequest, DesignSpec, Evidence, Link, Method, Metric,
        Query, Receiver, Refinement, Scenario, Tally, Transceiver);
    traits!([From<DesignSpec>] DesignRequest);
    traits!([From<f64>] Cell, Link);
    traits!([From<&'static Table> + From<&'static Sample>] Evidence<'static>);
    traits!([std::error::Error] Error, Unreached);
    traits!([From<Conditions>] Scenario);
    traits!([Add<Output = Tally>] Tally);
    traits!([From<Text> + From<Maybe>] Cell);
}

/// What borrows, is generic, or returns an iterator.
#[rustfmt::skip]
fn _the_rest(estimator: &Estimator, design: Design, choice: &Choice, points: &Points, tables: Tables, sample: &Sample) {
    fn first<T>(all: impl Iterator<Item = T> + Clone) -> Option<T> { all.clone().next() }
    let (link, control, evidence) = (Link::default(), Control::default(), Evidence::new(None, Some(sample)));
    let samples = |key: &SampleKey| Sample::first(key, &Control::default());
    items! {
        [first(Setting::of(&[Group::Link])), first(DesignRequest::settings()), first(Transceiver::settings()),
            first(Link::settings()), first(Scenario::settings()), first(Query::limits()), first(Query::settings()),
            first(Budget::settings())] => [Option<&'static Setting>; 8];
        settings::SETTINGS => &[Setting];
        design.serialize_whole(serde_json::value::Serializer) => serde_json::Result<serde_json::Value>;
        (evidence.table, evidence.sample) => (Option<&Table>, Option<&Sample>);
        Estimator::on_link(design, evidence, &link) => Or<Estimator>;
        (estimator.link(), estimator.method()) => (Link, Method);
        [estimator.pre_fec_ber(15.0), estimator.on_axis(Axis::Snr, 15.0)] => [Or<f64>; 2];
        estimator.snr_for_pre_fec_ber(1e-3) => Maybe;
        [estimator.counts_bits(), estimator.is_resolved(15.0)] => [bool; 2];
        estimator.required(Metric::Fer, 1e-13) => Result<RequiredSnr, Unreached>;
        estimator.cer_interval(15.0) => Or<(f64, f64)>;
        [estimator.rate(Metric::Ber, 15.0), estimator.rate_with_cer(Metric::Ber, 15.0, 1e-9)] => [Or<Maybe>; 2];
        search::thinned(&[1_u8], |item| f64::from(*item)) => Vec<u8>;
        search::search_under => fn(&Query, &Scenario, Tables, &Control) -> Or<Front>;
        choose::choose(&Budget::of(&design), &Scenario::default(), &Sources::new(tables, &samples).only(&[]), &control)
            => Or<Choice>;
        (choice.listed().next(), points.offsets(estimator).next()) => (Option<&Report>, Option<Offset>);
    }
}
