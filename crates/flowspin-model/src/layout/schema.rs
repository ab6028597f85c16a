//! The JSON Schema of a layout. Most of it is derived from the types and their comments.

use std::borrow::Cow;

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use super::{Capacity, Layout, Version};
use crate::{Moment, Objective, Pieces, Time, limits};

macro_rules! described_as {
    ($type:ty, $($schema:tt)+) => {
        impl JsonSchema for $type {
            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn inline_schema() -> bool {
                true
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($($schema)+)
            }
        }
    };
}

described_as!(Time, {"type": "number", "minimum": 0, "maximum": limits::TIME});
described_as!(Capacity, {"anyOf": [{"type": "integer", "minimum": 1}, {"const": "unlimited"}]});
described_as!(Moment, {"type": ["number", "string"]});
described_as!(Pieces, {"type": "number", "exclusiveMinimum": 0, "maximum": limits::PIECES});
described_as!(Objective, {"enum": Objective::WORDS.iter().map(|(word, _)| word).collect::<Vec<_>>()});
described_as!(Version, {"const": 1});

/// Draft 7, which editors support best.
pub fn schema() -> Schema {
    let mut schema = SchemaSettings::draft07().into_generator().into_root_schema_for::<Layout>();
    if let Some(properties) = schema.get_mut("properties") {
        properties["$schema"] =
            serde_json::json!({"type": "string", "description": "Where an editor finds this schema."});
    }
    schema
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::read::{
        FLOOR_ITEM_KEYS, LAYOUT_KEYS, ORDER_KEYS, PRODUCT_KEYS, STATE_KEYS, STATION_KEYS, STEP_KEYS, TRACK_KEYS,
    };
    use super::super::read_day::{CALENDAR_KEYS, SETUP_KEYS};

    #[test]
    fn has_the_keys_that_the_reader_knows_and_no_others() {
        let schema = super::schema().to_value();
        let part = |name: &str| &schema["definitions"][name];
        for (object, keys, required) in [
            (&schema, LAYOUT_KEYS, &["start", "goal", "tracks", "products"][..]),
            (part("Track"), TRACK_KEYS, &["id", "from", "to"]),
            (part("Product"), PRODUCT_KEYS, &["id", "steps"]),
            (part("Step"), STEP_KEYS, &["id"]),
            (part("Order"), ORDER_KEYS, &["product"]),
            (part("Calendar"), CALENDAR_KEYS, &[]),
            (part("State"), STATE_KEYS, &[]),
            (part("FloorItem"), FLOOR_ITEM_KEYS, &["track", "product"]),
            (part("StationState"), STATION_KEYS, &[]),
            (part("Setup"), SETUP_KEYS, &[]),
        ] {
            let found: BTreeSet<&str> = object["properties"].as_object().unwrap().keys().map(String::as_str).collect();
            assert_eq!(found, keys.iter().copied().collect());
            assert_eq!(object.get("required").unwrap_or(&serde_json::json!([])), &serde_json::json!(required));
            assert_eq!(object["additionalProperties"], false);
        }
    }
}
