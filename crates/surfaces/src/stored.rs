/// Implements `Deserialize` through a type's checked constructor, so that loading runs the same
/// checks as constructing. The fields are the constructor's arguments, in order.
macro_rules! deserialize_with {
    ($type:ident::$constructor:ident($($field:ident: $field_type:ty),+ $(,)?)) => {
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                #[derive(serde::Deserialize)]
                #[serde(deny_unknown_fields)]
                struct Stored {
                    $($field: $field_type),+
                }
                let Stored { $($field),+ } = Stored::deserialize(from)?;
                Self::$constructor($($field),+).map_err(serde::de::Error::custom)
            }
        }
    };
}
