//! `#[derive(Clocked)]` and `#[derive(Probed)]`, for use inside cachetuner only.

mod clocked;
mod probed;

use proc_macro::TokenStream;
use syn::{DeriveInput, Error, Field, Ident, Result, parse_macro_input};

/// Wires the clock and the reset to every field of a struct, or of an enum's variant.
///
/// Fields that hold no state of the hardware, such as parameters and statistics, are listed in
/// `#[clocked(skip(a, b))]`. Any other field must be `Clocked`, so a cell cannot be left out by oversight.
#[proc_macro_derive(Clocked, attributes(clocked))]
pub fn derive_clocked(input: TokenStream) -> TokenStream {
    clocked::derive(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// Makes each field of a struct a register that the probe can list, under its name and as wide as its type. Those in
/// `#[probed(skip(a, b))]` are left out. An enum gets its width and, if it is a `State`, its names.
#[proc_macro_derive(Probed, attributes(probed))]
pub fn derive_probed(input: TokenStream) -> TokenStream {
    probed::derive(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// The names in `#[KIND(skip(...))]`, each of which must be one of `fields`.
fn skipped<'a>(
    input: &DeriveInput,
    kind: &str,
    fields: impl Iterator<Item = &'a Field>,
) -> Result<Vec<Ident>> {
    let known = Vec::from_iter(fields.filter_map(|field| field.ident.as_ref()));
    let mut names = Vec::new();
    for attribute in input.attrs.iter().filter(|attribute| attribute.path().is_ident(kind)) {
        attribute.parse_nested_meta(|option| {
            if !option.path.is_ident("skip") {
                return Err(option.error("expected `skip(FIELD, ...)`"));
            }
            option.parse_nested_meta(|field| {
                let name = field.path.require_ident()?;
                if !known.contains(&name) {
                    return Err(field.error("there is no such field"));
                }
                names.push(name.clone());
                Ok(())
            })
        })?;
    }
    Ok(names)
}
