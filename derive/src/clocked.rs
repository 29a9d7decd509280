//! The clock and the reset of a module.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Ident, Result};

use crate::skipped;

pub fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let variants: Vec<(TokenStream, &Fields)> = match &input.data {
        Data::Struct(data) => vec![(quote!(Self), &data.fields)],
        Data::Enum(data) => {
            data.variants.iter().map(|variant| (&variant.ident, &variant.fields)).map(variant).collect()
        }
        Data::Union(_) => return Err(Error::new_spanned(&input.ident, "a union cannot be clocked")),
    };
    let skipped = skipped(input, "clocked", variants.iter().flat_map(|(_, fields)| fields.iter()))?;

    let to_each_cell = |method: TokenStream, argument: TokenStream| {
        let arms = variants.iter().map(|(path, fields)| {
            let (mut bindings, mut calls) = (Vec::new(), Vec::new());
            for (index, (field, member)) in fields.iter().zip(fields.members()).enumerate() {
                if field.ident.as_ref().is_none_or(|name| !skipped.contains(name)) {
                    let (cell, kind) = (format_ident!("cell{index}"), &field.ty);
                    bindings.push(quote!(#member: #cell));
                    calls.push(quote_spanned! {kind.span()=>
                        <#kind as crate::hw::cells::Clocked>::#method(#cell, #argument);
                    });
                }
            }
            quote!(#path { #(#bindings,)* .. } => { #(#calls)* })
        });
        quote!(match self { #(#arms)* })
    };
    let clock = to_each_cell(quote!(clock), quote!());
    let reset = to_each_cell(quote!(reset), quote!());
    let preload = to_each_cell(quote!(preload), quote!(count));

    let name = &input.ident;
    let (generics, arguments, bounds) = input.generics.split_for_impl();
    Ok(quote! {
        impl #generics crate::hw::cells::Clocked for #name #arguments #bounds {
            #[inline(always)]
            fn clock(&mut self) { #clock }
            fn reset(&mut self) { #reset }
            fn preload(&mut self, count: u64) { #preload }
        }
    })
}

fn variant<'a>((name, fields): (&Ident, &'a Fields)) -> (TokenStream, &'a Fields) {
    (quote!(Self::#name), fields)
}
