//! Flags made from the model's table of settings. Their values go to its parsers as text.

use std::{marker::PhantomData, path::Path, sync::OnceLock};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use fec_model::{
    design::{Design, DesignRequest, PRESETS},
    report::Scenario,
    settings::{self, Group, Kind, Setting},
    sheet,
};

use super::input;
use crate::error::Error;

/// Which settings a command takes.
pub trait Selection {
    /// The settings, in the order in which the help lists them.
    fn settings() -> Vec<&'static Setting>;
}

/// A flag for each setting of `S`. It holds the text of the flags that were given, and the channel's curve once its
/// file has been read.
pub struct Flags<S>(Vec<(&'static str, String)>, OnceLock<String>, PhantomData<S>);

impl<S> Flags<S> {
    /// The keys and texts that were given. A switch has the text `true`.
    pub fn given(&self) -> &[(&'static str, String)] {
        &self.0
    }

    /// Calls `set` with the key and the text of each flag that was given.
    pub fn apply(
        &self,
        mut set: impl FnMut(&str, &str) -> Result<(), fec_model::Error>,
    ) -> Result<(), Error> {
        Ok(self.0.iter().try_for_each(|(key, text)| set(key, text))?)
    }

    /// Applies the flags to a scenario. A channel's file is read only once, however often this is called.
    pub fn set_in(&self, scenario: &mut Scenario) -> Result<(), Error> {
        for (key, text) in &self.0 {
            let text = match self.1.get() {
                _ if *key != settings::CHANNEL.key => text,
                Some(curve) => curve,
                None => {
                    let curve = channel(text)?;
                    self.1.get_or_init(|| curve)
                }
            };
            scenario.set(key, text)?;
        }
        Ok(())
    }
}

impl<S: Selection> Args for Flags<S> {
    fn augment_args(command: Command) -> Command {
        command.args(S::settings().into_iter().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<S: Selection> FromArgMatches for Flags<S> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |setting: &'static Setting| match setting.kind {
            Kind::Switch => matches.get_flag(setting.key).then(|| (setting.key, "true".into())),
            _ => Some((setting.key, matches.get_one::<String>(setting.key)?.clone())),
        };
        Ok(Self(S::settings().into_iter().filter_map(given).collect(), OnceLock::new(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn argument(setting: &'static Setting) -> Arg {
    let heading = match setting.group {
        Group::Code | Group::CodeName => "Design",
        Group::Transceiver => "Transceiver",
        Group::Link => "Link",
        Group::Point => "Your line (one at most)",
        Group::Limit => "Limits",
        Group::Measurement => "Your line (one at most)",
        Group::Sampling => "Sampling",
        Group::Port => "Port",
        _ => "Target and payload",
    };
    let brief = setting.definition.split(". ").next().unwrap_or_default().trim_end_matches('.');
    let argument = Arg::new(setting.key).help(brief).long_help(setting.help()).help_heading(heading);
    if *setting == settings::DESIGN {
        return argument.value_name("DESIGN");
    }
    let mut flags = setting.long_flags().into_iter();
    let argument = argument.short(setting.letter()).long(flags.next().unwrap_or_default()).aliases(flags);
    let argument = match setting.group {
        Group::Target => argument.group("target"),
        Group::Point => argument.group("point"),
        _ => argument,
    };
    match (setting.kind, setting.letter()) {
        (Kind::Switch, _) => argument.action(ArgAction::SetTrue),
        (Kind::Choice(words), _) => argument.value_name(words.join("|")),
        _ if *setting == settings::CHANNEL => argument.value_name("FILE"),
        _ if *setting == settings::NOISE_CORRELATION => signed(argument.value_name("R1,R2,R3,R4")),
        (Kind::Text, _) if setting.group == Group::Measurement => argument.value_name("DESIGN"),
        (Kind::Text, _) => argument.value_name("NAME"),
        (_, Some(_)) => argument.value_name(setting.key).allow_negative_numbers(true),
        _ => signed(argument.value_name(if setting.unit() == "dB" { "DB" } else { "NUMBER" })),
    }
}

/// Lets a value start with a minus sign, as clap would take -1e-5 for a flag.
fn signed(argument: Arg) -> Arg {
    argument.allow_hyphen_values(true)
}

/// Refuses a flag whose value was left out. Where a value may start with a minus sign, clap would otherwise take the
/// next flag as the value.
pub fn check_values(command: &Command, words: &[String]) -> Result<(), Error> {
    let subcommand = words.iter().find_map(|word| command.find_subcommand(word)).unwrap_or(command);
    let is_signed = |word: &str| {
        let names = |argument: &Arg| {
            let mut names =
                argument.get_long().into_iter().chain(argument.get_all_aliases().unwrap_or_default());
            argument.is_allow_hyphen_values_set() && names.any(|name| Some(name) == word.strip_prefix("--"))
        };
        subcommand.get_arguments().any(names)
    };
    let is_flag = |word: &str| {
        word.starts_with("--")
            || word.len() == 2 && word.starts_with('-') && word.ends_with(char::is_alphabetic)
    };
    match words.windows(2).find(|pair| is_signed(&pair[0]) && is_flag(&pair[1])) {
        Some(pair) => Err(Error::Input(format!("{} has no value: give it one before {}", pair[0], pair[1]))),
        None => Ok(()),
    }
}

/// Every way to give a design.
pub struct WholeDesign;

impl Selection for WholeDesign {
    fn settings() -> Vec<&'static Setting> {
        DesignRequest::settings().collect()
    }
}

/// The flags of a design.
pub type DesignFlags = Flags<WholeDesign>;

impl DesignFlags {
    /// The design request that the flags make.
    pub fn request(&self) -> Result<DesignRequest, Error> {
        let mut request = DesignRequest::default();
        self.apply(|key, text| request.set(key, text))?;
        Ok(request)
    }

    /// The design that the flags describe.
    pub fn design(&self) -> Result<Design, Error> {
        if self.given().is_empty() {
            return Err(Error::Input(
                "no design is given: name one, as in --preset 802.3dj, 'RS(544,514)' or --scheme mlc -N 544 -T 15 \
                 -n 57 -t 1 -J 2"
                    .into(),
            ));
        }
        Ok(self.request()?.resolve()?)
    }
}

/// The target, the link, the payload rate and the operating point.
pub struct WholeScenario;

impl Selection for WholeScenario {
    fn settings() -> Vec<&'static Setting> {
        Scenario::settings().collect()
    }
}

/// The flags of a scenario.
pub type ConditionFlags = Flags<WholeScenario>;

impl ConditionFlags {
    /// `scenario`, changed by the flags that were given.
    pub fn over(&self, mut scenario: Scenario) -> Result<Scenario, Error> {
        self.set_in(&mut scenario)?;
        Ok(scenario)
    }
}

/// The channel's curve as text, read from the file that `text` names. If `text` is itself a list of GHz:dB pairs, it is
/// returned as it is.
fn channel(text: &str) -> Result<String, Error> {
    let path = Path::new(text);
    if text.contains(':') && text.starts_with(|first: char| first.is_ascii_digit()) && !path.exists() {
        return Ok(text.into());
    }
    let file = sheet::read_channel(&input::read(path, "--channel", sheet::MAX_CHANNEL_BYTES)?, text)
        .map_err(|error| input::in_file(path, error))?;
    file.notes.iter().for_each(|note| tracing::info!("In {}, {note}.", path.display()));
    Ok(file.curve.to_string())
}

/// A command's examples, then the presets, for its long help.
pub fn with_presets(examples: &str) -> String {
    let lines = PRESETS.iter().map(|preset| format!("\n  {:<10}{}", preset.name, preset.about));
    format!("{examples}\n\nPresets:{}", lines.collect::<String>())
}
