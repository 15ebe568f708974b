//! The task that answers SUBSCRIBE, follows the store's events and sends NOTIFY.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rsipstack::EndpointBuilder;
use rsipstack::sip::{Method, Request, SipMessage, StatusCode, StatusCodeKind};
use rsipstack::transaction::endpoint::Endpoint;
use rsipstack::transaction::key::{TransactionKey, TransactionRole};
use rsipstack::transaction::transaction::Transaction;
use tokio::sync::mpsc;
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::{MissedTickBehavior, interval, timeout};
use tokio_util::sync::CancellationToken;

use super::Options;
use super::dialog::{Dialog, local_tag, to_headers};
use super::request::{EVENT, Rejection, Subscribe, headers};
use super::subscriptions::{Notice, Subscriptions, Tag};
use super::transport::{Flow, Sockets};
use super::watch::Watch;
use crate::problem::Result;
use crate::station::Station;
use crate::station::access::{Caller, Library};

const ALLOW: &str = "SUBSCRIBE, OPTIONS";
const POLL: Duration = Duration::from_millis(100);
/// A subscription that ends at once still leaves a NOTIFY to be answered.
const MAX_UNANSWERED: usize = 4_096;
const QUEUED_MESSAGES: usize = 64;
/// RFC 3261's Timer F, which rsipstack does not start until a write has returned.
const NOTIFY_TIMEOUT: Duration = Duration::from_secs(32);

type Fields = Vec<(&'static str, String)>;

struct Subscriber {
    dialog: Dialog,
    flow: Flow,
    watch: Watch,
}

pub(super) struct Notifier {
    library: Library,
    options: Options,
    url: String,
    endpoint: Endpoint,
    subscriptions: Subscriptions<Arc<Subscriber>>,
    /// NOTIFY transactions under way. Each ends with whether it was accepted.
    notifying: JoinSet<(Tag, bool)>,
    last_event: i64,
}

impl Notifier {
    pub(super) fn new(station: &Station, options: Options, url: String) -> Result<Self> {
        Ok(Self {
            library: station.library()?,
            options,
            url,
            endpoint: EndpointBuilder::new().with_user_agent("mcprov").build(),
            subscriptions: Subscriptions::new(),
            notifying: JoinSet::new(),
            last_event: station.last_event_id()?,
        })
    }

    pub(super) async fn serve(mut self, sockets: Sockets, shutdown: CancellationToken) {
        let Ok(mut requests) = self.endpoint.incoming_transactions() else {
            return;
        };
        let (to, mut messages) = mpsc::channel(QUEUED_MESSAGES);
        let mut background = JoinSet::new();
        background.spawn(sockets.read(to));
        let stack = Arc::clone(&self.endpoint.inner);
        background.spawn(async move { stack.process_timer().await });
        let mut poll = interval(POLL);
        poll.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                () = shutdown.cancelled() => break,
                Some((message, flow)) = messages.recv() => {
                    self.receive(message, &flow).await;
                    while let Ok(transaction) = requests.try_recv() {
                        self.respond(transaction, &flow).await;
                        self.notify_due().await;
                    }
                }
                Some(Ok((tag, accepted))) = self.notifying.join_next() => {
                    self.subscriptions.answered(&tag, accepted);
                }
                _ = poll.tick(), if !self.subscriptions.is_empty() => {
                    self.follow_events().await;
                    self.notify_due().await;
                }
            }
        }
        for (subscriber, notice) in self.subscriptions.close() {
            self.send(&subscriber, notice);
        }
        // Long enough to send them, and not to wait for their answers.
        tokio::time::sleep(POLL).await;
    }

    /// Gives a message to the transaction layer, which answers a repeated request by itself.
    async fn receive(&self, message: SipMessage, flow: &Flow) {
        let from = flow.destination();
        let received =
            (self.endpoint.inner).on_received_message(message, flow.connection.clone(), &from);
        flow.write(received).await;
    }

    async fn respond(&mut self, mut transaction: Transaction, flow: &Flow) {
        let outcome = match transaction.original.method {
            Method::Subscribe => self.subscribe(&mut transaction.original, flow).await,
            Method::Options => Ok(vec![
                ("Allow", ALLOW.to_owned()),
                ("Allow-Events", EVENT.to_owned()),
            ]),
            _ => Err(Rejection::new(405, "only for subscriptions").with("Allow", ALLOW)),
        };
        let (status, fields) = outcome.map_or_else(refusal, |fields| (200, fields));
        transaction.destination = Some(flow.destination());
        let reply = transaction.reply_with(StatusCode::from(status), to_headers(fields), None);
        flow.write(reply).await;
    }

    /// Starts, refreshes or ends a subscription, and puts our tag in the request's To.
    async fn subscribe(&mut self, request: &mut Request, flow: &Flow) -> Result<Fields, Rejection> {
        let is_peer = self.options.is_peer(flow.remote.ip());
        let servers = if is_peer {
            &self.options.sip_server[..]
        } else {
            &[]
        };
        let asked = Subscribe::read(request, servers)?;
        let (lasting, new_list) = (asked.expires, asked.resources.is_some());
        let subscriber = Arc::new(self.subscriber(request, asked, flow)?);
        let (library, looking) = (self.library.clone(), Arc::clone(&subscriber));
        let seen = spawn_blocking(move || looking.watch.look(&library)).await;
        let seen = seen.map_err(|_| Rejection::new(500, "the server failed"))??;
        if let Some(why) = seen.forbidden.filter(|_| new_list) {
            return Err(Rejection::new(403, why));
        }
        let user = matches!(seen.caller, Caller::User(_)).then(|| seen.caller.to_string());
        let (dialog, now) = (&subscriber.dialog, Instant::now());
        if self.notifying.len() >= MAX_UNANSWERED
            || !(self.subscriptions).accept(
                &dialog.tag,
                user,
                Arc::clone(&subscriber),
                now,
                lasting,
            )
        {
            return Err(Rejection::new(503, "too many subscriptions").with("Retry-After", "60"));
        }
        flow.keep_open(now + lasting);
        let to = rsipstack::sip::To::new(dialog.local.clone());
        request.headers.unique_push(to.into());
        let routes =
            headers(request, "Record-Route").map(|route| ("Record-Route", route.to_owned()));
        let ours = [
            ("Expires", lasting.as_secs().to_string()),
            ("Contact", flow.contact()),
        ];
        Ok(routes.chain(ours).collect())
    }

    /// The subscriber as this request would leave it.
    fn subscriber(
        &self,
        request: &Request,
        asked: Subscribe,
        flow: &Flow,
    ) -> Result<Subscriber, Rejection> {
        let earlier = local_tag(request).map(|tag| {
            let known = self
                .subscriptions
                .get(&tag)
                .filter(|old| old.dialog.holds(request));
            known.ok_or_else(|| Rejection::new(481, "there is no such subscription"))
        });
        let earlier = earlier.transpose()?;
        // Knowing a dialog's tags is not enough to move its notifications to another host.
        let same_host = earlier.filter(|old| old.flow.remote.ip() == flow.remote.ip());
        let credential = asked
            .credential
            .or(same_host.map(|old| old.watch.credential.clone()));
        let credential = credential.ok_or_else(|| Rejection::new(403, "send an access token"))?;
        let resources = asked.resources.map(Arc::from);
        let resources = resources.or(earlier.map(|old| Arc::clone(&old.watch.resources)));
        let resources = resources.ok_or_else(|| {
            Rejection::new(400, "send a resource list, or an auid in the Request-URI")
        })?;
        Ok(Subscriber {
            dialog: earlier
                .map_or_else(|| Dialog::new(request), |old| old.dialog.after(request))?,
            flow: flow.clone(),
            watch: Watch {
                credential,
                resources,
            },
        })
    }

    async fn follow_events(&mut self) {
        let (library, last) = (self.library.clone(), self.last_event);
        if let Ok(Ok((last, changed))) = spawn_blocking(move || library.changed_after(last)).await {
            self.last_event = last;
            if changed {
                self.subscriptions.store_changed();
            }
        }
    }

    async fn notify_due(&mut self) {
        let due = self.subscriptions.due(Instant::now());
        if due.is_empty() {
            return;
        }
        let library = self.library.clone();
        let look = move |(tag, subscriber): (Tag, Arc<Subscriber>)| {
            (tag, subscriber.watch.look(&library), subscriber)
        };
        let looked = spawn_blocking(move || Vec::from_iter(due.into_iter().map(look))).await;
        for (tag, seen, subscriber) in looked.unwrap_or_default() {
            let states = match seen {
                Ok(seen) => Some(seen.states),
                Err(rejection) if rejection.status == 403 => None,
                // The store failed. The subscription stays due.
                Err(_) => continue,
            };
            if let Some(notice) = self
                .subscriptions
                .settle(&tag, states.as_ref(), Instant::now())
            {
                self.send(&subscriber, notice);
            }
        }
    }

    fn send(&mut self, subscriber: &Subscriber, notice: Notice) {
        let Subscriber { dialog, flow, .. } = subscriber;
        let request = dialog.notify(flow, &self.options.xcap_root(&self.url, flow.local), notice);
        let transaction =
            TransactionKey::from_request(&request, TransactionRole::Client).map(|key| {
                let (stack, connection) =
                    (Arc::clone(&self.endpoint.inner), flow.connection.clone());
                let mut transaction =
                    Transaction::new_client(key, request, stack, Some(connection));
                transaction.destination = Some(flow.destination());
                transaction
            });
        let tag = dialog.tag.clone();
        self.notifying.spawn(async move {
            let answer = timeout(NOTIFY_TIMEOUT, async { answer(transaction.ok()?).await }).await;
            (tag, answer == Ok(Some(StatusCodeKind::Successful)))
        });
    }
}

/// Sends the request, again as often as UDP needs, and gives the kind of its final response.
async fn answer(mut transaction: Transaction) -> Option<StatusCodeKind> {
    transaction.send().await.ok()?;
    loop {
        if let SipMessage::Response(response) = transaction.receive().await?
            && response.status_code.kind() != StatusCodeKind::Provisional
        {
            return Some(response.status_code.kind());
        }
    }
}

fn refusal(rejection: Rejection) -> (u16, Fields) {
    let plain = |c: char| c.is_ascii_graphic() && !"\"\\".contains(c);
    let why = rejection.why.chars().take(200);
    let why: String = why.map(|c| if plain(c) { c } else { ' ' }).collect();
    let warning = ("Warning", format!("399 mcprov \"{why}\""));
    (
        rejection.status,
        [warning].into_iter().chain(rejection.header).collect(),
    )
}
