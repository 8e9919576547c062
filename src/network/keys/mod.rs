//! How a key is declared, once, for every reader and writer. The declarations are in `spec/`.

mod kinds;
mod schema;

use std::fmt::Display;

use serde_json::Value as Json;

pub(crate) use self::kinds::*;
use super::description::Stated;
use super::names::{Name, Names, keyword};
use super::roles::Role;
use super::sources::{Checked, Fault, Origin};
use super::spec::value::Value;
use super::{NodeKind, Side};
use crate::Result;
use crate::distribution::Law;
use crate::units::Measure;

/// What is known of a key besides how to read and write it.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub name: &'static str,
    pub help: &'static str,
    /// The JSON Schema of its value.
    pub schema: fn() -> Json,
    /// As a file would state it, or empty.
    pub default: &'static dyn Display,
    pub is_required: bool,
    /// The one kind of node that takes it.
    pub only_for: Option<NodeKind>,
    /// The unit of its column in a workbook that we write.
    pub unit: &'static str,
    /// Such a workbook has the column even if it is empty.
    pub is_usual: bool,
    /// The headings that mean it besides its name, in lower case and without spaces or punctuation.
    pub spellings: &'static str,
    /// Those that the first release passed over. They include its name if that is new too.
    pub later_spellings: &'static str,
}

impl Key {
    pub const PLAIN: Self = Self {
        name: "",
        help: "",
        schema: Json::default,
        default: &"",
        is_required: false,
        only_for: None,
        unit: "",
        is_usual: false,
        spellings: "",
        later_spellings: "",
    };
}

/// How the keys of one type are read, held to their range and written.
pub(crate) trait Kind {
    /// The type of the field in a `Spec`.
    type Field;
    /// What the builder gets.
    type Value;

    /// The value that a file states.
    fn read(&self, key: &str, record: &impl Record, names: &mut Names) -> Option<Stated<Self::Value>>;
    /// The value that a `Spec` states in its table `at` this position.
    fn check(
        &self,
        key: &str,
        field: &Self::Field,
        at: Origin,
        names: &mut Names,
    ) -> Option<Checked<Self::Value>>;
    /// `None` leaves the key out.
    fn write(&self, field: &Self::Field) -> Option<Value>;
    fn schema(&self) -> Json;
}

/// A name in a table of values, and its value.
pub(crate) type Pair<T> = (Stated<String>, T);

/// Values by their keys, in a TOML table or a row of cells. Each method gives `None` for a key that is left out,
/// and for a faulty value, whose fault it reports.
pub(crate) trait Record {
    /// What `parse` makes of a name or a keyword.
    fn word<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Option<Stated<T>>;
    /// What `parse` makes of a number with its unit.
    fn measure<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Option<Stated<T>>;
    fn quantity<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<T>>;
    fn law<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<Law<T>>>;
    fn number(&self, key: &str) -> Option<Stated<f64>>;
    fn flag(&self, key: &str) -> Option<Stated<bool>>;
    /// A quantity for each of some names. `example` shows one, for the error.
    fn pairs<T: Measure>(&self, key: &str, role: Role<T>, example: &str) -> Option<Stated<Vec<Pair<T>>>>;
    /// Whether `key` holds [`Self::pairs`] and not one quantity.
    fn has_pairs(&self, key: &str) -> bool;
    /// The one side that has a flow or a link, or `None` for both.
    fn networks(&self) -> Option<Stated<Option<Side>>>;
    /// Reports what is wrong with a value.
    fn refuse(&self, fault: Fault);

    /// The value of `result`, or `None` after reporting its fault.
    fn accept<T>(&self, result: Checked<T>) -> Option<T> {
        result.map_err(|fault| self.refuse(fault)).ok()
    }

    fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Option<T> {
        self.word(key, |text| keyword(key, text, choices)).map(Stated::value)
    }

    fn node_name(&self, key: &str, names: &mut Names) -> Option<Name> {
        let text = self.word(key, |text| Ok(text.to_owned()))?;
        self.accept(names.mention(&text.value, text.at))
    }
}

/// Declares a table: its public struct, and the entry in which a reader hands it to the builder.
///
/// A key is `field as "key": FieldType => EntryType = kind, [properties of Key];` under its line of help. `as` is
/// only for a key that is not named as its field. The entry has `field: Option<Stated<EntryType>>`, besides the
/// fields that it lists itself. A key with no `=> EntryType` is one that each format states in its own way.
macro_rules! keys {
    (
        $(#[$attribute:meta])*
        pub struct $Spec:ident {$(
            $(#[doc = $help:literal])+
            $field:ident $(as $key:literal)?: $Field:ty $(=> $Value:ty)? = $kind:expr,
            [$($property:ident: $setting:expr),*];
        )*}
        pub(crate) struct $Entry:ident { $($others:tt)* }
    ) => {
        $(#[$attribute])*
        #[non_exhaustive]
        pub struct $Spec {
            $($(#[doc = $help])+ pub $field: $Field,)*
        }

        #[derive(Debug, Default)]
        pub(crate) struct $Entry {
            $($(pub $field: Option<Stated<$Value>>,)?)*
            $($others)*
        }

        impl $Spec {
            /// In the order of a tidy file.
            pub(crate) const KEYS: &[Key] = &[$(Key {
                name: keys!(@name $field $($key)?),
                help: concat!($($help),+),
                schema: || $kind.schema(),
                $($property: $setting,)*
                ..Key::PLAIN
            }),*];

            /// The keys that it states.
            pub(crate) fn keys(&self) -> Keys {
                let values = [$($kind.write(&self.$field)),*];
                Self::KEYS.iter().zip(values).filter_map(|(key, value)| Some((key.name, value?))).collect()
            }
        }

        impl $Entry {
            pub fn read(record: &impl Record, names: &mut Names) -> Self {
                let mut entry = Self::default();
                $({
                    let _key = keys!(@name $field $($key)?);
                    $(entry.$field = Kind::read(&$kind, _key, record, names) as Option<Stated<$Value>>;)?
                })*
                entry
            }

            pub fn of_spec(spec: &$Spec, at: Origin, description: &mut Description) -> Self {
                let mut entry = Self::default();
                $({
                    let _key = keys!(@name $field $($key)?);
                    $(entry.$field = Kind::check(&$kind, _key, &spec.$field, at, &mut description.names)
                        .and_then(|checked| description.faults.keep(checked))
                        .map(|value: $Value| Stated { value, at });)?
                })*
                entry
            }

            /// The keys that a `later` entry for the same thing states otherwise.
            #[allow(dead_code, reason = "only some things can take several rows")]
            pub fn conflicts(&self, later: &Self) -> Vec<&'static str> {
                let mut keys = Vec::new();
                $({
                    let _key = keys!(@name $field $($key)?);
                    $(if Stated::<$Value>::differ(&self.$field, &later.$field) {
                        keys.push(_key);
                    })?
                })*
                keys
            }
        }
    };
    (@name $field:ident) => { stringify!($field) };
    (@name $field:ident $key:literal) => { $key };
}
pub(crate) use keys;
