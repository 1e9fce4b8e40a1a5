//! The macros that turn one declaration into a struct, its defaults and its reflection.

/// Declares a group of settings. A field is `name: type = default => Affects;`, and a number adds
/// its limits after its default: a range (`0.1..=16.0`) or a list of whole numbers (`[16, 32]`). The
/// doc comment is the help that users read, so it says what a higher or lower value trades.
///
/// Every field names what it [`Affects`](super::Affects), or it does not compile. Only a group that
/// is all about the window may say so once, as `Group => Interface { .. }`.
macro_rules! settings_group {
    (
        $(#[doc = $doc:literal])+
        $group:ident => Interface {
            $($(#[doc = $help:literal])+ $name:ident: $type:ty = $default:expr $(, $limits:expr)?;)+
        }
    ) => {
        $crate::settings::settings_group! {
            $(#[doc = $doc])+
            $group { $($(#[doc = $help])+ $name: $type = $default $(, $limits)? => Interface;)+ }
        }
    };
    (
        $(#[doc = $doc:literal])+
        $group:ident {
            $(
                $(#[doc = $help:literal])+
                $name:ident: $type:ty = $default:expr $(, $limits:expr)? => $affects:ident;
            )+
        }
    ) => {
        $(#[doc = $doc])+
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $group {
            $($(#[doc = $help])+ pub $name: $type,)+
        }

        impl Default for $group {
            fn default() -> Self {
                Self { $($name: $default,)+ }
            }
        }

        impl $crate::settings::Group for $group {
            const HELP: &'static str = concat!($($doc),+);

            fn fields() -> Vec<$crate::settings::Declaration> {
                vec![$((
                    stringify!($name),
                    concat!($($help),+),
                    None$(.or(Some($crate::settings::Limits::<$type>::kind($limits))))?
                        .unwrap_or(<$type as $crate::settings::Tunable>::KIND),
                    $crate::settings::Affects::$affects,
                ),)+]
            }

            fn differs_in(&self, affects: $crate::settings::Affects, other: &Self) -> bool {
                $(affects == $crate::settings::Affects::$affects && self.$name != other.$name)||+
            }

            fn get(&self, name: &str) -> Option<$crate::settings::Value> {
                match name {
                    $(stringify!($name) => Some($crate::settings::Tunable::value(&self.$name)),)+
                    _ => None,
                }
            }

            fn put(&mut self, name: &str, value: &$crate::settings::Value) -> Option<()> {
                match name {
                    $(stringify!($name) => self.$name = $crate::settings::Tunable::of(value)?,)+
                    _ => return None,
                }
                Some(())
            }
        }
    };
}

/// Declares [`Settings`](super::Settings) as a list of `table_name: GroupType,` in menu order.
macro_rules! settings_root {
    ($(#[doc = $doc:literal])+ $root:ident { $($name:ident: $type:ty,)+ }) => {
        $(#[doc = $doc])+
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $root {
            $(#[doc = concat!("The `", stringify!($name), ".*` settings.")] pub $name: $type,)+
        }

        impl $root {
            pub(in crate::settings) fn describe() -> Vec<$crate::settings::Section> {
                vec![$($crate::settings::Section::of::<$type>(stringify!($name)),)+]
            }

            /// Whether any setting that `affects` this has another value in `other`.
            pub(crate) fn differ_in(&self, affects: $crate::settings::Affects, other: &Self) -> bool {
                $($crate::settings::Group::differs_in(&self.$name, affects, &other.$name))||+
            }

            pub(in crate::settings) fn read(
                &self,
                group: &str,
                name: &str,
            ) -> Option<$crate::settings::Value> {
                match group {
                    $(stringify!($name) => $crate::settings::Group::get(&self.$name, name),)+
                    _ => None,
                }
            }

            pub(in crate::settings) fn write(
                &mut self,
                group: &str,
                name: &str,
                value: &$crate::settings::Value,
            ) -> Option<()> {
                match group {
                    $(stringify!($name) => {
                        $crate::settings::Group::put(&mut self.$name, name, value)
                    })+
                    _ => None,
                }
            }
        }
    };
}

/// Declares an enum that users pick from by name, as `Variant = "name",`. Variants count from 0
/// in declaration order, so `as u32` gives the value for a shader.
macro_rules! choice {
    ($(#[$meta:meta])* $choice:ident { $($(#[$about:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u32)]
        #[non_exhaustive]
        pub enum $choice {
            $($(#[$about])* $variant,)+
        }

        impl $choice {
            /// Every value, in declaration order.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];
            /// The names of [`Self::ALL`].
            pub const NAMES: &'static [&'static str] = &[$($name),+];

            /// The name used in files and on the command line.
            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl std::fmt::Display for $choice {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                let index = $crate::settings::pick(Self::NAMES, text);
                index.map(|index| Self::ALL[index]).map_err($crate::Error::usage)
            }
        }

        impl $crate::settings::Tunable for $choice {
            const KIND: $crate::settings::Kind = $crate::settings::Kind::Choice(Self::NAMES);

            fn value(&self) -> $crate::settings::Value {
                $crate::settings::Value::Text(self.name().to_owned())
            }

            fn of(value: &$crate::settings::Value) -> Option<Self> {
                value.text()?.parse().ok()
            }
        }
    };
}

pub(crate) use {choice, settings_group, settings_root};
