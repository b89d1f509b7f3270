//! The languages, with their names, endings and grammars.

macro_rules! languages {
    ($(
        $(#[$doc:meta])*
        $variant:ident: $names:expr, $endings:expr $(, $feature:literal => $grammar:expr)?;
    )+) => {
        /// A programming language.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Language {
            $($(#[$doc])* $variant,)+
        }

        impl Language {
            /// Every language, whether or not its feature is on.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name, then its aliases.
            pub fn names(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &$names,)+
                }
            }

            /// The endings of its files, in lower case and without the dot.
            pub fn endings(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &$endings,)+
                }
            }
        }

        /// The grammar of `language`, if its feature is on.
        #[cfg(feature = "parser")]
        pub fn grammar(language: Language) -> Option<tree_sitter::Language> {
            $($(
                #[cfg(feature = $feature)]
                if language == Language::$variant {
                    return Some($grammar.into());
                }
            )?)+
            None
        }
    };
}

languages! {
    /// Python.
    Python: ["python", "py"], ["py", "pyw", "pyi"], "python" => tree_sitter_python::LANGUAGE;
    /// Java.
    Java: ["java"], ["java"], "java" => tree_sitter_java::LANGUAGE;
    /// C.
    C: ["c"], ["c", "h"], "c" => tree_sitter_c::LANGUAGE;
    /// C++.
    Cpp: ["cpp", "c++"], ["cpp", "cc", "cxx", "c++", "hpp", "hh", "hxx", "h"],
        "cpp" => tree_sitter_cpp::LANGUAGE;
    /// C#.
    CSharp: ["csharp", "c#"], ["cs"], "csharp" => tree_sitter_c_sharp::LANGUAGE;
    /// JavaScript, with JSX.
    JavaScript: ["javascript", "js"], ["js", "mjs", "cjs", "jsx"],
        "javascript" => tree_sitter_javascript::LANGUAGE;
    /// TypeScript.
    TypeScript: ["typescript", "ts"], ["ts", "mts", "cts"],
        "typescript" => tree_sitter_typescript::LANGUAGE_TYPESCRIPT;
    /// TypeScript with JSX.
    Tsx: ["tsx"], ["tsx"], "typescript" => tree_sitter_typescript::LANGUAGE_TSX;
    /// Go.
    Go: ["go"], ["go"], "go" => tree_sitter_go::LANGUAGE;
    /// Rust.
    Rust: ["rust", "rs"], ["rs"], "rust" => tree_sitter_rust::LANGUAGE;
    /// Kotlin.
    Kotlin: ["kotlin", "kt"], ["kt", "kts"], "kotlin" => tree_sitter_kotlin_ng::LANGUAGE;
    /// Scala.
    Scala: ["scala"], ["scala", "sc"], "scala" => tree_sitter_scala::LANGUAGE;
    /// Swift.
    Swift: ["swift"], ["swift"], "swift" => tree_sitter_swift::LANGUAGE;
    /// R.
    R: ["r"], ["r"], "r" => tree_sitter_r::LANGUAGE;
    /// PHP.
    Php: ["php"], ["php"], "php" => tree_sitter_php::LANGUAGE_PHP;
    /// Ruby.
    Ruby: ["ruby", "rb"], ["rb"], "ruby" => tree_sitter_ruby::LANGUAGE;
    /// SQL.
    Sql: ["sql"], ["sql"], "sql" => tree_sitter_sequel::LANGUAGE;
    /// Bash.
    Bash: ["bash", "sh"], ["sh", "bash"], "bash" => tree_sitter_bash::LANGUAGE;
    /// Any other language, as tokens that are nested by their brackets.
    Text: ["text"], [];
}

impl Language {
    /// The name that the command and Python use.
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// The language with this name or alias, in any case.
    pub fn named(name: &str) -> Option<Self> {
        let has_name = |language: &Self| {
            language
                .names()
                .iter()
                .any(|own| own.eq_ignore_ascii_case(name))
        };
        Self::ALL.iter().copied().find(has_name)
    }
}
