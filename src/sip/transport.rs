//! The UDP and TCP sockets, and the limits on what comes in through them.
//!
//! rsipstack's own listeners queue without bound and do not give the sender's address to the
//! application, so these read for it.

use std::collections::HashMap;
use std::io;
use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use parking_lot::Mutex;
use rsipstack::sip::{HasHeaders, SipMessage, Transport};
use rsipstack::transport::stream::{SipCodec, SipCodecType};
use rsipstack::transport::tcp::TcpConnection;
use rsipstack::transport::udp::{UdpConnection, UdpInner};
use rsipstack::transport::{SipAddr, SipConnection};
use tokio::net::{TcpListener, TcpStream, UdpSocket};
use tokio::sync::mpsc::Sender;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_util::codec::FramedRead;

use crate::problem::{Problem, Result};

const MAX_DATAGRAM: usize = 65_535;
const MAX_HEADER_BYTES: usize = 8 * 1024;
const MAX_CONNECTIONS: usize = 256;
const MAX_CONNECTIONS_PER_ADDRESS: usize = 32;
const REQUESTS_PER_SECOND: u32 = 400;
const REQUESTS_PER_SECOND_PER_ADDRESS: u32 = 100;

/// How long a connection may stay open with no subscription.
const PROBATION: Duration = Duration::from_secs(30);
/// A write waits only when the other end has left a whole socket buffer unread.
const SEND_TIMEOUT: Duration = Duration::from_millis(250);
const PAUSE: Duration = Duration::from_millis(100);

/// The way that a request came, which is the only way that anything goes back. Via and Contact
/// are the sender's word, and could aim our messages at someone else.
#[derive(Clone)]
pub(super) struct Flow {
    pub(super) connection: SipConnection,
    pub(super) local: SocketAddr,
    pub(super) remote: SocketAddr,
    /// When the last of the subscriptions that were granted on it runs out.
    needed_until: Arc<Mutex<Instant>>,
    stalled: Arc<AtomicBool>,
}

impl Flow {
    fn new(connection: SipConnection, local: SocketAddr, remote: SocketAddr) -> Self {
        Self {
            connection,
            // A socket on `[::]` gives an IPv4 address in a form that the sender cannot use.
            local: SocketAddr::new(local.ip().to_canonical(), local.port()),
            remote,
            needed_until: Arc::new(Mutex::new(Instant::now())),
            stalled: Arc::default(),
        }
    }

    pub(super) fn transport(&self) -> Transport {
        if self.connection.is_reliable() {
            Transport::Tcp
        } else {
            Transport::Udp
        }
    }

    pub(super) fn destination(&self) -> SipAddr {
        SipAddr::new(self.transport(), self.remote.into())
    }

    pub(super) fn contact(&self) -> String {
        let transport = self.transport().to_string().to_lowercase();
        format!("<sip:{};transport={transport}>", self.local)
    }

    /// Runs something that writes to this flow. A connection that is not being read is given up,
    /// so that it cannot hold up the answers to everyone else.
    pub(super) async fn write(&self, work: impl Future<Output = rsipstack::Result<()>>) {
        if self.stalled.load(Ordering::Relaxed) {
            return;
        }
        match timeout(SEND_TIMEOUT, work).await {
            Ok(Ok(())) => {}
            Ok(Err(_)) => tracing::debug!("dropped a SIP message of {}", self.remote),
            Err(_) => self.stalled.store(true, Ordering::Relaxed),
        }
    }

    fn is_wanted(&self, now: Instant) -> bool {
        now < *self.needed_until.lock() + PROBATION && !self.stalled.load(Ordering::Relaxed)
    }

    pub(super) fn keep_open(&self, until: Instant) {
        let mut needed_until = self.needed_until.lock();
        *needed_until = until.max(*needed_until);
    }
}

pub(super) struct Sockets {
    udp: UdpSocket,
    tcp: TcpListener,
    address: SocketAddr,
}

impl Sockets {
    pub(super) async fn bind(address: SocketAddr) -> Result<Self> {
        let mut bound = Self::bind_both(address).await;
        // A port that is free for TCP may be taken for UDP.
        for _ in 0..10 {
            if bound.is_err() && address.port() == 0 {
                bound = Self::bind_both(address).await;
            }
        }
        bound.map_err(|error| {
            Problem::system(
                "listen-failed",
                format!("cannot listen for SIP on {address}: {error}"),
                "Give --sip-listen an address of this laptop and a port that is free for UDP and TCP.",
            )
        })
    }

    async fn bind_both(address: SocketAddr) -> io::Result<Self> {
        let tcp = TcpListener::bind(address).await?;
        let address = tcp.local_addr()?;
        let udp = UdpSocket::bind(address).await?;
        Ok(Self { udp, tcp, address })
    }

    pub(super) fn address(&self) -> SocketAddr {
        self.address
    }

    /// Passes on the messages that arrive, until it is dropped.
    pub(super) async fn read(self, to: Sender<(SipMessage, Flow)>) {
        let inlet = Inlet {
            to,
            rate: Arc::new(Mutex::new(Rate::new(Instant::now()))),
        };
        tokio::join!(
            inlet.datagrams(self.udp, self.address),
            inlet.connections(self.tcp)
        );
    }
}

#[derive(Clone)]
struct Inlet {
    to: Sender<(SipMessage, Flow)>,
    rate: Arc<Mutex<Rate>>,
}

impl Inlet {
    async fn datagrams(&self, socket: UdpSocket, bound: SocketAddr) {
        let socket = Arc::new(socket);
        let inner = UdpInner {
            conn: socket.clone(),
            addr: SipAddr::new(Transport::Udp, bound.into()),
        };
        let connection = SipConnection::from(UdpConnection::attach(inner, None, None).await);
        let mut buffer = vec![0; MAX_DATAGRAM];
        loop {
            let Ok((length, remote)) = socket.recv_from(&mut buffer).await else {
                continue;
            };
            let Ok(message) = SipMessage::try_from(&buffer[..length]) else {
                continue;
            };
            // The sender repeats a request that is dropped here.
            if self.admits(&message, remote) {
                let flow = Flow::new(connection.clone(), facing(bound, remote), remote);
                self.pass(message, flow).await;
            }
        }
    }

    async fn connections(&self, listener: TcpListener) {
        let mut tasks = JoinSet::new();
        let mut open = HashMap::new();
        loop {
            let Ok((stream, remote)) = listener.accept().await else {
                sleep(PAUSE).await;
                continue;
            };
            while let Some(ended) = tasks.try_join_next_with_id() {
                open.remove(&ended.map_or_else(|error| error.id(), |(id, _)| id));
            }
            let own = open.values().filter(|ip| **ip == remote.ip()).count();
            if open.len() < MAX_CONNECTIONS && own < MAX_CONNECTIONS_PER_ADDRESS {
                let task = tasks.spawn(self.clone().connection(stream, remote));
                open.insert(task.id(), remote.ip());
            }
        }
    }

    async fn connection(self, stream: TcpStream, remote: SocketAddr) -> Option<()> {
        let local = stream.local_addr().ok()?;
        let address = SipAddr::new(Transport::Tcp, local.into());
        let tcp = TcpConnection::from_stream(stream, address, None).ok()?;
        let reader = tcp.inner.read_half.lock().await.take()?;
        let mut frames = FramedRead::new(reader, SipCodec::new());
        let flow = Flow::new(tcp.clone().into(), local, remote);
        while flow.is_wanted(Instant::now()) {
            let frame = match timeout(PROBATION, frames.next()).await {
                Ok(Some(Ok(frame))) => frame,
                Ok(_) => break,
                Err(_) => continue,
            };
            match frame {
                SipCodecType::Message(message) => {
                    while !self.admits(&message, remote) {
                        sleep(PAUSE).await;
                    }
                    self.pass(message, flow.clone()).await;
                }
                // RFC 5626, section 3.5.1.
                SipCodecType::KeepaliveRequest => flow.write(tcp.inner.send_raw(b"\r\n")).await,
                SipCodecType::KeepaliveResponse => {}
            }
        }
        timeout(SEND_TIMEOUT, tcp.inner.close()).await.ok()?.ok()
    }

    fn admits(&self, message: &SipMessage, remote: SocketAddr) -> bool {
        message.is_response() || self.rate.lock().admits(remote.ip(), Instant::now())
    }

    async fn pass(&self, message: SipMessage, flow: Flow) {
        // Responses repeat these values, and are kept for half a minute.
        let values = || message.headers().iter().map(|header| header.value());
        let size: usize = values().map(str::len).sum();
        if size > MAX_HEADER_BYTES || values().any(|value| value.contains(['\r', '\0'])) {
            return;
        }
        if let Ok(message) =
            SipConnection::update_msg_received(message, flow.remote, flow.transport())
        {
            // The receiver is gone only while the server stops.
            let _ = self.to.send((message, flow)).await;
        }
    }
}

/// Our address as `remote` sees it, when we listen on all. Connecting a UDP socket sends nothing.
fn facing(bound: SocketAddr, remote: SocketAddr) -> SocketAddr {
    let routed = || {
        let probe = std::net::UdpSocket::bind((bound.ip(), 0)).ok()?;
        probe.connect(remote).ok()?;
        Some(SocketAddr::new(probe.local_addr().ok()?.ip(), bound.port()))
    };
    let routed = bound.ip().is_unspecified().then(routed);
    routed.flatten().unwrap_or(bound)
}

/// The requests of the present second.
struct Rate {
    since: Instant,
    total: u32,
    by_address: HashMap<IpAddr, u32>,
}

impl Rate {
    fn new(since: Instant) -> Self {
        Self {
            since,
            total: 0,
            by_address: HashMap::new(),
        }
    }

    fn admits(&mut self, address: IpAddr, now: Instant) -> bool {
        if now - self.since >= Duration::from_secs(1) {
            *self = Self::new(now);
        }
        let own = self.by_address.get(&address).copied().unwrap_or(0);
        if self.total >= REQUESTS_PER_SECOND || own >= REQUESTS_PER_SECOND_PER_ADDRESS {
            return false;
        }
        self.total += 1;
        self.by_address.insert(address, own + 1);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn flow(local: SocketAddr) -> Flow {
        let socket = UdpSocket::bind("127.0.0.1:0").await.unwrap();
        let inner = UdpInner {
            conn: Arc::new(socket),
            addr: SipAddr::new(Transport::Udp, local.into()),
        };
        Flow::new(
            UdpConnection::attach(inner, None, None).await.into(),
            local,
            local,
        )
    }

    #[tokio::test]
    async fn a_flow_is_kept_only_as_long_as_its_longest_subscription() {
        let start = Instant::now();
        let after = |minutes: u64| start + Duration::from_secs(60 * minutes);
        let flow = flow(([127, 0, 0, 1], 5060).into()).await;
        assert!(flow.is_wanted(start) && !flow.is_wanted(after(5)));
        flow.keep_open(after(10));
        flow.keep_open(start);
        assert!(flow.is_wanted(after(10)) && !flow.is_wanted(after(11)));
    }

    #[tokio::test]
    async fn an_ipv4_sender_is_given_an_ipv4_address() {
        let flow = flow("[::ffff:192.0.2.1]:5060".parse().unwrap()).await;
        assert_eq!(flow.contact(), "<sip:192.0.2.1:5060;transport=udp>");
    }

    #[test]
    fn one_address_cannot_use_up_a_second() {
        let start = Instant::now();
        let mut rate = Rate::new(start);
        let mut admitted = |host: u8, now| {
            let address = IpAddr::from([192, 0, 2, host]);
            (0..1000).filter(|_| rate.admits(address, now)).count()
        };
        let first_second = [1, 2, 3, 4, 5].map(|host| admitted(host, start));
        assert_eq!(first_second, [100, 100, 100, 100, 0]);
        assert_eq!(admitted(5, start + Duration::from_secs(1)), 100);
    }
}
