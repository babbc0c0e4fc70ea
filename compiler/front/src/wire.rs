//! Gives a struct the form in which the cache of images keeps it.

/// Implements the runtime's `Wire` for structs: these fields, in this order.
macro_rules! wired {
    ($($name:ident { $($field:ident),+ })+) => {$(
        impl grammarc_runtime::base::container::Wire for $name {
            fn put(&self, out: &mut Vec<u32>) {
                $(grammarc_runtime::base::container::Wire::put(&self.$field, out);)+
            }

            fn take(from: &mut grammarc_runtime::base::container::WireReader<'_>) -> Option<Self> {
                Some(Self { $($field: from.next()?),+ })
            }
        }
    )+};
}

pub(crate) use wired;
