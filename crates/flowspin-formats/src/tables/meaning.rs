//! What the rows of each table say.

pub mod calendars;
pub mod days_across;
pub mod orders;
pub mod routings;
pub mod setups;
pub mod shifts;
pub mod stations;
pub mod steps;
