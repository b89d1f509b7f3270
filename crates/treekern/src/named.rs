//! Enums whose variants users spell by name.

/// Declares an enum with `ALL`, `name`, `Display` and `FromStr`. The first spelling of a variant
/// is its name, and the others are aliases.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        pub enum $enum:ident as $what:literal {
            $($(#[$variant_meta:meta])* $variant:ident = $name:literal $(| $alias:literal)*,)+
        }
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
                match self {
                    $(Self::$variant => $name,)+
                }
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
                match name.to_ascii_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err($crate::Error::Invalid(format!(
                        "unknown {} {name:?}; choose from {}",
                        $what,
                        [$($name),+].join(", "),
                    ))),
                }
            }
        }
    };
}

pub(crate) use named_enum;
