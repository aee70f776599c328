//! Declares a request once, for the code that reads it and for the document that describes it.

use utoipa::openapi::schema::{AdditionalProperties, Object};
use utoipa::openapi::{RefOr, Schema};

/// The schema of one object that has the fields of all `groups`, and allows no others.
pub(in crate::api) fn merged(description: &str, groups: impl IntoIterator<Item = RefOr<Schema>>) -> RefOr<Schema> {
    let mut whole = Object::new();
    whole.description = Some(description.to_owned());
    whole.additional_properties = Some(Box::new(AdditionalProperties::FreeForm(false)));
    for group in groups {
        if let RefOr::T(Schema::Object(group)) = group {
            whole.properties.extend(group.properties);
            whole.required.extend(group.required);
        }
    }
    Schema::Object(whole).into()
}

/// Declares a request as groups of fields, with the code that reads it and the schema that describes it.
macro_rules! request {
    (#[doc = $description:literal] struct $name:ident { $($field:ident: $group:ty,)+ }) => {
        #[doc = $description]
        pub(in crate::api) struct $name<'a> {
            $(pub $field: $group,)+
            text: std::marker::PhantomData<&'a str>,
        }

        impl<'a> $name<'a> {
            pub fn take(mut fields: crate::api::request::Fields<'a>) -> crate::api::Result<Self> {
                let request = Self {
                    $($field: crate::api::request::Group::take(&mut fields)?,)+
                    text: std::marker::PhantomData,
                };
                fields.finish()?;
                Ok(request)
            }
        }

        impl<'a> utoipa::PartialSchema for $name<'a> {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                crate::api::request::merged($description.trim(), [$(<$group as utoipa::PartialSchema>::schema()),+])
            }
        }

        impl<'a> utoipa::ToSchema for $name<'a> {
            fn schemas(schemas: &mut Vec<(String, utoipa::openapi::RefOr<utoipa::openapi::Schema>)>) {
                $(<$group as utoipa::ToSchema>::schemas(schemas);)+
            }
        }
    };
}
pub(in crate::api) use request;
