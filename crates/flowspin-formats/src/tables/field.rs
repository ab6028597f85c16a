//! The six tables, and the fields of each.

flowspin_model::words! {
    /// One of a planner's tables.
    Kind {
        Orders = "orders",
        Routings = "routings",
        Stations = "stations",
        Setups = "setups",
        Shifts = "shifts",
        Closed = "closed",
    }
}

flowspin_model::words! {
    /// What a column means.
    Field {
        Order = "order",
        Product = "product",
        Quantity = "quantity",
        Made = "made",
        Pieces = "pieces",
        Release = "release",
        Due = "due",
        Weight = "weight",
        Lot = "lot",
        Status = "status",
        Station = "station",
        Step = "step",
        Each = "each",
        Base = "base",
        Rate = "rate",
        Time = "time",
        Setup = "setup",
        Family = "family",
        Route = "route",
        Count = "count",
        Calendar = "calendar",
        Pauses = "pauses",
        From = "from",
        To = "to",
        Days = "days",
        Date = "date",
    }
}

use Field::*;

impl Kind {
    /// A column that fits two of them equally goes to the earlier.
    /// Orders have a step and a station only to tell an export with a row for each step.
    pub(super) fn fields(self) -> &'static [Field] {
        match self {
            Kind::Orders => &[Product, Order, Pieces, Quantity, Made, Release, Due, Weight, Lot, Status, Step, Station],
            Kind::Routings => &[Product, Order, Station, Step, Family, Route, Setup, Base, Rate, Each, Time, Status],
            Kind::Stations => &[Count, Station, Calendar, Pauses],
            Kind::Setups => &[From, To, Station, Time],
            Kind::Shifts => &[From, To, Days, Date, Calendar],
            Kind::Closed => &[From, To, Date, Station],
        }
    }

    /// It needs one field of each group.
    pub(super) fn needs(self) -> &'static [&'static [Field]] {
        match self {
            Kind::Orders => &[&[Product, Order]],
            Kind::Routings => &[&[Product, Order], &[Station], &[Each, Rate, Time]],
            Kind::Stations => &[&[Station]],
            Kind::Setups => &[&[Time]],
            Kind::Shifts => &[&[Days, Date], &[From], &[To]],
            Kind::Closed => &[&[From, Date]],
        }
    }
}

impl Field {
    pub(super) fn holds_numbers(self) -> bool {
        matches!(
            self,
            Quantity | Made | Pieces | Release | Due | Weight | Lot | Each | Base | Rate | Time | Setup | Count
        )
    }
}
