//! Makes a command-line flag of each option that the library declares, and reads the values back.

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};
use treekern::Per;
use treekern::internal::{
    CODE_OPTIONS, Declared, Kind, Mention, Options, Scope, Setting, kernels_with,
};

use crate::grid::{Candidate, Given, alternatives, combinations};

/// A flag for each option of `T`, or only for those that apply to source code. With `GRID`, a
/// flag may have several values to choose from.
#[derive(Clone)]
pub struct Flags<T: 'static, const ONLY_CODE: bool = false, const GRID: bool = false> {
    /// With the first value of each flag.
    pub options: T,
    /// With each combination of the values.
    pub candidates: Vec<Candidate<T>>,
    pub given: Given<T>,
}

/// The name of the flag that gives the option `name` the value `value`, without its dashes.
pub fn flag_name(name: &'static str, value: Option<Setting>) -> String {
    Mention { name, value }
        .as_flag()
        .trim_start_matches('-')
        .to_owned()
}

fn negative_name(name: &'static str) -> String {
    flag_name(name, Some(Setting::Truth(false)))
}

fn flags_of<T: Options>(option: &'static Declared<T>, is_grid: bool) -> Vec<Arg> {
    let mut help = option.help.trim_end_matches('.').to_owned();
    if let Some(kernels) = kernels_with(option.name) {
        let names = Vec::from_iter(kernels.iter().map(|kind| kind.name()));
        help += &format!(" [kernels: {}]", names.join(", "));
    }
    let mut flag = match option.name.as_bytes() {
        &[letter] => Arg::new(option.name).short(char::from(letter)),
        _ => Arg::new(option.name).long(flag_name(option.name, None)),
    };
    let preset = (option.get)(&T::default()).filter(|_| !matches!(option.kind, Kind::Switch));
    // That a flag with no value is "true" by default would read as a value to give it.
    let default = option.default.filter(|&default| default != "true");
    if let Some(default) = default
        .map(String::from)
        .or(preset.map(|value| value.to_string()))
    {
        help += &format!(" [default: {default}]");
    }
    flag = flag.help(help);
    if option.scope == Scope::Edit {
        flag = flag.help_heading("Edits");
    }
    match option.kind {
        Kind::Switch => vec![flag.action(ArgAction::SetTrue)],
        Kind::YesOrNo => {
            let opposite = Arg::new(negative_name(option.name))
                .long(negative_name(option.name))
                .help(format!(
                    "The opposite of --{}",
                    flag_name(option.name, None)
                ))
                .conflicts_with(option.name);
            [flag, opposite]
                .map(|flag| flag.action(ArgAction::SetTrue))
                .into()
        }
        kind => {
            let parse_one = move |text: &str| {
                let setting = kind.parse(text)?;
                (option.set)(&mut T::default(), setting.clone()).map(|()| setting)
            };
            let parse = move |text: &str| -> treekern::Result<Vec<Setting>> {
                let texts = if is_grid {
                    alternatives(option, text)
                } else {
                    vec![text.to_owned()]
                };
                texts.iter().map(|text| parse_one(text)).collect()
            };
            let choices = match kind {
                Kind::Choice(names) => names(),
                _ => Vec::new(),
            };
            let flag = flag
                .value_name(option.value_name)
                .action(if matches!(kind, Kind::List) {
                    ArgAction::Append
                } else {
                    ArgAction::Set
                })
                .allow_negative_numbers(matches!(kind, Kind::Real));
            vec![flag.value_parser(WithChoices { parse, choices })]
        }
    }
}

/// The values that the command line gives `option` to choose from. There are none if it is not there.
fn settings_of<T>(option: &Declared<T>, matches: &ArgMatches) -> Vec<Setting> {
    match option.kind {
        Kind::Switch | Kind::YesOrNo if matches.get_flag(option.name) => vec![Setting::Truth(true)],
        Kind::YesOrNo if matches.get_flag(&negative_name(option.name)) => {
            vec![Setting::Truth(false)]
        }
        Kind::Switch | Kind::YesOrNo => Vec::new(),
        Kind::List if matches.contains_id(option.name) => {
            let items = matches
                .get_many::<Vec<Setting>>(option.name)
                .into_iter()
                .flatten();
            let items = items.map(|item| item.iter().map(Setting::to_string).collect());
            let lists = combinations(items).into_iter();
            lists.map(|lines| Setting::Text(lines.join("\n"))).collect()
        }
        _ => matches.get_one(option.name).cloned().unwrap_or_default(),
    }
}

impl<T: Options, const ONLY_CODE: bool, const GRID: bool> Flags<T, ONLY_CODE, GRID> {
    fn declared() -> impl Iterator<Item = &'static Declared<T>> {
        T::DECLARED
            .iter()
            .filter(|option| !ONLY_CODE || CODE_OPTIONS.contains(&option.name))
    }
}

impl<T: Options + Clone, const ONLY_CODE: bool, const GRID: bool> clap::Args
    for Flags<T, ONLY_CODE, GRID>
{
    fn augment_args(command: Command) -> Command {
        command.args(Self::declared().flat_map(|option| flags_of(option, GRID)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Options + Clone, const ONLY_CODE: bool, const GRID: bool> clap::FromArgMatches
    for Flags<T, ONLY_CODE, GRID>
{
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = Self::declared().map(|option| (option, settings_of(option, matches)));
        let given = Vec::from_iter(given.filter(|(_, settings)| !settings.is_empty()));
        let candidates = Candidate::all(&given, |_, _| true)
            .map_err(|error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error))?;
        Ok(Self {
            options: candidates[0].options.clone(),
            candidates,
            given,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// Parses as the library does, aliases included, and offers the `choices` for help and completion.
#[derive(Clone)]
pub struct WithChoices<P> {
    pub parse: P,
    pub choices: Vec<&'static str>,
}

/// Parses the value of `--per`.
pub fn per_parser() -> impl TypedValueParser<Value = Per> {
    WithChoices {
        parse: <Per as std::str::FromStr>::from_str,
        choices: Per::ALL.iter().map(|per| per.name()).collect(),
    }
}

impl<P: TypedValueParser> TypedValueParser for WithChoices<P> {
    type Value = P::Value;

    fn parse_ref(
        &self,
        command: &Command,
        argument: Option<&Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<P::Value, clap::Error> {
        self.parse.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let values = self.choices.iter().map(|&name| name.into());
        (!self.choices.is_empty()).then(|| Box::new(values) as _)
    }
}
