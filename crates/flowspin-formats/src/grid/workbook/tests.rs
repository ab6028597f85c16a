mod damage;
mod files;
mod limits;
mod ods;
mod xls;
mod xlsx;
