//! The names and widths under which the probe lists registers.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DataEnum, DeriveInput, Error, Ident, Result};

use crate::skipped;

pub fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let name = &input.ident;
    let fields = match &input.data {
        Data::Struct(data) => &data.fields,
        Data::Enum(data) => return Ok(states(name, data)),
        Data::Union(_) => return Err(Error::new_spanned(name, "a union cannot be probed")),
    };
    let skipped = skipped(input, "probed", fields.iter())?;
    let listed =
        fields.iter().filter_map(|field| field.ident.as_ref()).filter(|field| !skipped.contains(field));
    Ok(quote! {
        impl crate::hw::probe::Fields for #name {
            fn fields(&self, each: &mut dyn FnMut(crate::hw::probe::Field)) {
                #(each(crate::hw::probe::Field::new(stringify!(#listed), self.#listed));)*
            }
        }
    })
}

fn states(name: &Ident, data: &DataEnum) -> TokenStream {
    // A viewer needs a file for each signal with named values, so only state machines get them.
    let named = data.variants.iter().filter(|_| name == "State");
    let names = named.map(|variant| capitals(&variant.ident.to_string()));
    let bits = data.variants.len().next_power_of_two().ilog2();
    quote! {
        impl crate::hw::probe::Word for #name {
            const BITS: u32 = #bits;
            const STATES: &'static [&'static str] = &[#(#names),*];

            fn word(self) -> u128 {
                self as u128
            }
        }
    }
}

/// `StartLive` becomes `START_LIVE`.
fn capitals(variant: &str) -> String {
    let mut name = String::new();
    for letter in variant.chars() {
        name.extend((letter.is_ascii_uppercase() && !name.is_empty()).then_some('_'));
        name.push(letter.to_ascii_uppercase());
    }
    name
}
