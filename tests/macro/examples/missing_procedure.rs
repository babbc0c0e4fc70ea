//! Must not compile: `even` is not supplied.

struct Arithmetic;

impl macro_consumer::sums::Procedures for Arithmetic {
    fn add(&self, _: &str, _: &str) -> Vec<[String; 1]> {
        Vec::new()
    }
}

fn main() {}
