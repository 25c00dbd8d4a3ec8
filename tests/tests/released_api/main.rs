//! A program written against each release, which uses every documented item. The test is that it
//! compiles. Add a file for a new release, but change none.

#![allow(dead_code, reason = "these functions are type-checked, not run")]

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Each item has this type.
macro_rules! items {
    ($($($item:path),+ => $type:ty;)+) => { $($(let _: $type = $item;)+)+ };
}

/// Each method takes `&self` alone and returns this type.
macro_rules! getters {
    ($owner:ty: $($($name:ident),+ => $type:ty);+) => {
        $($(let _: fn(&$owner) -> $type = <$owner>::$name;)+)+
    };
}

/// Each field is public and has this type.
macro_rules! fields {
    ($owner:ty: $($($name:ident),+ => $type:ty);+) => {
        $($(let _: fn($owner) -> $type = |owner| owner.$name;)+)+
    };
}

/// Each variant exists, and has fields of these types.
macro_rules! variants {
    ($owner:ident: $($variant:ident { $($field:ident: $type:ty),* })+) => {
        $(let _ = |value: $owner| if let $owner::$variant { $($field,)* .. } = value {
            $(let _: $type = $field;)*
        };)+
    };
}

/// Each type has these traits, and may be moved and shared between threads.
macro_rules! traits {
    ($($($type:ty),+ => [$($bounds:tt)+];)+) => {
        $({
            fn has<T: Send + Sync + Unpin + $($bounds)+>() {}
            $(has::<$type>();)+
        })+
    };
}

/// Each setter of these requests takes these types.
macro_rules! setters {
    ($($request:ident),+: $setters:tt) => { $(setters!(@each $request: $setters);)+ };
    (@each $request:ident: { $($($name:ident),+ => $types:tt;)+ }) => {
        $($(setters!(@one $request, $name, $types);)+)+
    };
    (@one $request:ident, $name:ident, [$($type:ty),+]) => {
        $(let _ = |request: $request, value: $type| -> $request { request.$name(value) };)+
    };
}

trait Unwinds: UnwindSafe + RefUnwindSafe {}
impl<T: UnwindSafe + RefUnwindSafe> Unwinds for T {}

trait Data: Debug + Clone + Unwinds {}
impl<T: Debug + Clone + Unwinds> Data for T {}

#[path = "b65e836.rs"]
mod first;
#[path = "6f57c49.rs"]
mod second;
#[path = "265137d.rs"]
mod third;
