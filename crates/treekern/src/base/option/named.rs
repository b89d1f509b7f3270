//! Enums whose variants users spell by name.

/// Declares an enum with its names. The first spelling of a variant is its name, and the others
/// are aliases.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        pub enum $enum:ident as $what:literal {
            $($(#[$variant_meta:meta])* $variant:ident = $($name:literal)|+,)+
        }
    ) => {
        $crate::base::option::spelled_by_name! {
            $(#[$meta])*
            $enum as $what { $($(#[$variant_meta])* $variant: &[$($name),+],)+ }
        }
    };
}

/// Declares an enum with a variant for each of some definitions, which have the `names`.
macro_rules! registry {
    (
        $(#[$meta:meta])*
        pub enum $enum:ident as $what:literal of $definition:ty {
            $($(#[$variant_meta:meta])* $variant:ident = $defined:path,)+
        }
    ) => {
        $crate::base::option::spelled_by_name! {
            $(#[$meta])*
            $enum as $what { $($(#[$variant_meta])* $variant: $defined.names,)+ }
        }

        impl $enum {
            pub(crate) fn definition(self) -> &'static $definition {
                match self {
                    $(Self::$variant => &$defined,)+
                }
            }
        }
    };
}

/// What the two share: the enum, `ALL`, `name`, `Display`, `FromStr`, and its use as an option.
macro_rules! spelled_by_name {
    (
        $(#[$meta:meta])*
        $enum:ident as $what:literal { $($(#[$variant_meta:meta])* $variant:ident: $names:expr,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $enum {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $enum {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name that the command and Python use, and that `parse` reads.
            pub fn name(self) -> &'static str {
                self.spellings()[0]
            }

            fn spellings(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => $names,)+
                }
            }

            fn all_names() -> Vec<&'static str> {
                Self::ALL.iter().map(|variant| variant.name()).collect()
            }
        }

        impl std::fmt::Display for $enum {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $enum {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<Self> {
                let is_spelled = |variant: &Self| {
                    variant.spellings().iter().any(|own| own.eq_ignore_ascii_case(name))
                };
                Self::ALL.iter().copied().find(is_spelled).ok_or_else(|| {
                    let names = Self::all_names().join(", ");
                    let cause = format!("unknown {} {name:?}; choose from {names}", $what);
                    $crate::Error::Invalid(cause)
                })
            }
        }

        impl $crate::base::option::OptionType for $enum {
            const KIND: $crate::base::option::Kind = $crate::base::option::Kind::Choice(Self::all_names);

            fn to_setting(&self) -> Option<$crate::base::option::Setting> {
                Some($crate::base::option::Setting::Text(self.name().to_owned()))
            }

            fn from_setting(setting: $crate::base::option::Setting) -> $crate::Result<Self> {
                setting.to_string().parse()
            }
        }
    };
}

pub(crate) use {named_enum, registry, spelled_by_name};
