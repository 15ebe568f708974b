//! What a radio should hold, and which master owns which radios.

use axum::Json;
use axum::extract::{Query, State};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{Reply, Secrets, Shared, endpoints};
use crate::identity::{Domain, UserId};
use crate::station::plans::{MasterCoverage, PlanRequest, PlanView};

endpoints!("plans": resolve_plan, get_coverage);

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct PlanQuestion {
    /// One person's IDs.
    users: Vec<UserId>,
    /// An IMEI or an instance ID. Without it, only default masters match.
    radio: Option<String>,
    domain: Option<Domain>,
}

/// The plan for a user and a radio, and where each value came from; nothing is stored
#[utoipa::path(post, path = "/api/v1/plans", params(Secrets), request_body = PlanQuestion,
    responses((status = 200, body = PlanView)))]
async fn resolve_plan(
    State(api): Shared,
    Query(Secrets { show_secrets }): Query<Secrets>,
    Json(question): Json<PlanQuestion>,
) -> Reply<PlanView> {
    api.json(move |station| {
        let request = PlanRequest {
            users: question.users,
            device: question.radio.map(|radio| radio.parse()).transpose()?,
            domain: question.domain,
        };
        station.explain_plan(&request, show_secrets)
    })
    .await
}

/// For each kind of master and each TAC, the serial numbers that each master wins
#[utoipa::path(get, path = "/api/v1/coverage", responses((status = 200, body = [MasterCoverage])))]
async fn get_coverage(State(api): Shared) -> Reply<Vec<MasterCoverage>> {
    api.json(|station| station.coverage()).await
}
