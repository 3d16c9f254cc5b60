//! Flags as plain data: a struct of typed values, and a table that says which flag fills which.
//!
//! The command line, a mapping file and ImportOrders all fill the same structs through [`Flags::set`].

/// What the help says of one flag.
pub(crate) struct Flag {
    /// Without dashes.
    pub name: &'static str,
    /// Stands for the value in the help. It is empty for a switch.
    pub placeholder: &'static str,
    pub heading: &'static str,
    pub help: &'static str,
    pub arity: Arity,
    pub choices: Choices,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arity {
    Switch,
    Once,
    Repeated,
    /// A switch that may also be given values.
    SwitchOrRepeated,
}

/// If a value is one of a few words: each choice's word, followed by its other spellings.
pub(crate) type Choices = &'static [&'static [&'static str]];

/// A struct that [`flags!`] has declared.
pub(crate) trait Flags: Default {
    fn table() -> Vec<Flag>;

    /// Takes one value of a flag, and returns false if it has no such flag. A switch ignores the text.
    fn set(&mut self, flag: &str, text: &str) -> Result<bool, String>;

    fn is_given(&self, flag: &str) -> bool;
}

/// What one flag is followed by.
pub(crate) trait Value: Sized {
    const CHOICES: Choices = &[];

    fn parse(text: &str) -> Result<Self, String>;
}

impl Value for String {
    fn parse(text: &str) -> Result<Self, String> {
        Ok(text.to_owned())
    }
}

impl Value for u64 {
    fn parse(text: &str) -> Result<Self, String> {
        text.trim().parse().map_err(|_| "write a whole number".to_owned())
    }
}

/// The type of a field that a flag fills.
pub(crate) trait Field {
    const ARITY: Arity;
    const CHOICES: Choices;

    fn take(&mut self, text: &str) -> Result<(), String>;

    fn is_given(&self) -> bool;
}

impl Field for bool {
    const ARITY: Arity = Arity::Switch;
    const CHOICES: Choices = &[];

    fn take(&mut self, _: &str) -> Result<(), String> {
        *self = true;
        Ok(())
    }

    fn is_given(&self) -> bool {
        *self
    }
}

impl<T: Value> Field for Option<T> {
    const ARITY: Arity = Arity::Once;
    const CHOICES: Choices = T::CHOICES;

    fn take(&mut self, text: &str) -> Result<(), String> {
        match self.replace(T::parse(text)?) {
            None => Ok(()),
            Some(_) => Err("it cannot be given twice".to_owned()),
        }
    }

    fn is_given(&self) -> bool {
        self.is_some()
    }
}

impl<T: Value> Field for Vec<T> {
    const ARITY: Arity = Arity::Repeated;
    const CHOICES: Choices = T::CHOICES;

    fn take(&mut self, text: &str) -> Result<(), String> {
        self.push(T::parse(text)?);
        Ok(())
    }

    fn is_given(&self) -> bool {
        !self.is_empty()
    }
}

/// A flag that means all things by itself, and with values only those.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    is_all: bool,
    /// Each is one name, or several with commas between them.
    lists: Vec<String>,
}

impl Selection {
    pub fn has(&self, name: &str) -> bool {
        self.is_all || self.lists.iter().any(|list| list == name) || self.names().any(|it| it == name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.lists.iter().flat_map(|list| list.split(',')).map(str::trim)
    }
}

impl Field for Selection {
    const ARITY: Arity = Arity::SwitchOrRepeated;
    const CHOICES: Choices = &[];

    fn take(&mut self, text: &str) -> Result<(), String> {
        if text.is_empty() {
            self.is_all = true;
        } else {
            self.lists.push(text.to_owned());
        }
        Ok(())
    }

    fn is_given(&self) -> bool {
        self.is_all || !self.lists.is_empty()
    }
}

/// Declares a struct and its [`Flags`]. Each field has its help as its comment, and
/// `#[flag(name, placeholder, heading)]`. After `with` come fields that have flags of their own.
macro_rules! flags {
    (
        $(#[$attribute:meta])*
        struct $name:ident {
            $($(#[doc = $help:literal])+ #[flag($flag:literal, $placeholder:literal, $heading:literal)] $field:ident: $type:ty,)*
        }
        $(with { $($(#[$part_attribute:meta])* $part:ident: $part_type:ty,)* })?
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, Default)]
        pub(crate) struct $name {
            $(pub $field: $type,)*
            $($($(#[$part_attribute])* pub $part: $part_type,)*)?
        }

        impl $crate::flags::Flags for $name {
            fn table() -> Vec<$crate::flags::Flag> {
                let own = [$($crate::flags::Flag {
                    name: $flag,
                    placeholder: $placeholder,
                    heading: $heading,
                    help: concat!($($help),+),
                    arity: <$type as $crate::flags::Field>::ARITY,
                    choices: <$type as $crate::flags::Field>::CHOICES,
                }),*];
                own.into_iter()$($(.chain(<$part_type as $crate::flags::Flags>::table()))*)?.collect()
            }

            fn set(&mut self, flag: &str, text: &str) -> Result<bool, String> {
                match flag {
                    $($flag => $crate::flags::Field::take(&mut self.$field, text).map(|()| true),)*
                    _ => Ok(false $($(|| $crate::flags::Flags::set(&mut self.$part, flag, text)?)*)?),
                }
            }

            fn is_given(&self, flag: &str) -> bool {
                match flag {
                    $($flag => $crate::flags::Field::is_given(&self.$field),)*
                    _ => false $($(|| $crate::flags::Flags::is_given(&self.$part, flag))*)?,
                }
            }
        }
    };
}
pub(crate) use flags;

/// Makes an enum a [`Value`]. Each variant has its word, and perhaps other spellings.
macro_rules! choices {
    ($name:ident { $($variant:ident = $word:literal $(| $alias:literal)*,)+ }) => {
        impl $crate::flags::Value for $name {
            const CHOICES: $crate::flags::Choices = &[$(&[$word $(, $alias)*]),+];

            fn parse(text: &str) -> Result<Self, String> {
                match text {
                    $($word $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err(format!("it must be one of {}", [$($word),+].join(", "))),
                }
            }
        }
    };
}
pub(crate) use choices;
