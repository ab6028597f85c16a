//! The kinds of benchmark file.

flowspin_model::words! {
    /// A kind of shop.
    Format {
        Flowshop = "flowshop",
        Jobshop = "jobshop",
        Fjsp = "fjsp",
        Openshop = "openshop",
        Hybrid = "hybrid",
    }
}

flowspin_model::words! {
    /// What a row of a matrix is.
    Rows {
        Jobs = "jobs",
        Machines = "machines",
    }
}
