//! The kinds of benchmark file.

flowspin_model::words! {
    /// A kind of shop.
    Format {
        Flowshop = "flowshop",
        Jobshop = "jobshop",
        Fjsp = "fjsp",
    }
}
