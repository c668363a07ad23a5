//! The OpenAPI description of a kind of job's routes.

use fec_model::settings::{Kind, Setting};
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{
        AllOfBuilder, Content, ContentBuilder, HttpMethod, ObjectBuilder, Paths, Ref, RefOr, Required,
        ResponseBuilder, Schema, Type,
        path::{OperationBuilder, ParameterBuilder, ParameterIn},
        request_body::RequestBodyBuilder,
        schema::{AdditionalProperties, SchemaType},
    },
};

use super::{Job, Task};
use crate::http::{parameters, refusal::Refusal, tickets::PollTimeout};

const JSON: &str = "application/json";

/// The schemas that the operations name.
pub fn schemas<T: Task>() -> Vec<(String, RefOr<Schema>)> {
    let mut schemas =
        vec![(Job::name().into(), Job::schema()), (T::Answer::name().into(), T::Answer::schema())];
    Job::schemas(&mut schemas);
    T::Answer::schemas(&mut schemas);
    schemas
}

/// Describes the `POST` that starts a job.
pub fn start<T: Task>() -> Paths {
    let (usual, most) = (PollTimeout::DEFAULT.seconds(), PollTimeout::MOST.seconds());
    let seconds = ObjectBuilder::new().schema_type(Type::Integer).minimum(Some(usual)).maximum(Some(most));
    let patience = ParameterBuilder::new()
        .name("patience")
        .parameter_in(ParameterIn::Query)
        .description(Some("The seconds that the job goes on unpolled, while no other waits for its turn."))
        .schema(Some(seconds.default(Some(usual.into()))));
    let body = ContentBuilder::new()
        .schema(Some(body(&T::settings())))
        .example(serde_json::from_str(T::EXAMPLE).ok());
    let body = RequestBodyBuilder::new().required(Some(Required::True)).content(JSON, body.build());
    let refusals = [
        ("400", "An invalid request"),
        ("413", "The body is too long"),
        ("503", "Too many jobs are waiting"),
    ];
    let operation = operation::<T>("start", T::SUMMARY, "202", &refusals)
        .description(Some(format!("Starts a job. Poll it at least every {usual} seconds, or it stops.")))
        .parameter(patience)
        .request_body(Some(body.build()));
    let mut paths = Paths::new();
    paths.add_path_operation(format!("/api/v1/{}", T::ROUTE), vec![HttpMethod::Post], operation);
    paths
}

fn body(settings: &[&Setting]) -> Schema {
    let object = ObjectBuilder::new().additional_properties(Some(AdditionalProperties::FreeForm(false)));
    let property = |setting: &Setting| match setting.kind {
        Kind::Number(..) => {
            let number = if setting.is_whole() { Type::Integer } else { Type::Number };
            parameters::schema(setting).schema_type(SchemaType::from_iter([number, Type::String]))
        }
        _ => parameters::schema(setting),
    };
    let object =
        settings.iter().fold(object, |object, setting| object.property(setting.key, property(setting)));
    Schema::Object(object.description(Some("A number may be text as people type it, with its unit.")).build())
}

/// Describes the `GET` that polls a job and the `DELETE` that cancels it.
pub fn follow<T: Task>() -> Paths {
    let mut paths = Paths::new();
    for (method, verb, summary) in [
        (HttpMethod::Get, "poll", "A job's progress, and in the end its result."),
        (HttpMethod::Delete, "cancel", "Cancels a job. Other clients that asked for the same still get it."),
    ] {
        let id = ParameterBuilder::new().name("id").parameter_in(ParameterIn::Path).required(Required::True);
        let operation = operation::<T>(verb, summary, "200", &[("404", "No such job")])
            .parameter(id.schema(Some(String::schema())));
        paths.add_path_operation(format!("/api/v1/{}/{{id}}", T::ROUTE), vec![method], operation);
    }
    paths
}

fn operation<T: Task>(
    verb: &str,
    summary: &str,
    success: &str,
    refusals: &[(&str, &str)],
) -> OperationBuilder {
    let response = |description, schema: RefOr<Schema>| {
        ResponseBuilder::new().description(description).content(JSON, Content::new(Some(schema)))
    };
    let job = AllOfBuilder::new().item(Ref::from_schema_name(Job::name()));
    let job = Schema::AllOf(job.item(Ref::from_schema_name(T::Answer::name())).build());
    // Generated clients name their methods by these ids, so they must not change. Those of a search are the bare verbs.
    let id = if T::ROUTE == "searches" { verb.to_owned() } else { format!("{verb}_{}", T::ROUTE) };
    let operation = OperationBuilder::new().operation_id(Some(id)).summary(Some(summary));
    refusals.iter().fold(
        operation.response(success, response("The job", job.into())),
        |all, (status, why)| {
            all.response(*status, response(why, Ref::from_schema_name(Refusal::name()).into()))
        },
    )
}
