//! Running a job over a serial port.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::identity::Contact;
use super::run::{Run, Turn};
use super::{Job, Order, Progress, Transport, identity};
use crate::dm::{self, Encoding, Packet};
use crate::identity::Device;
use crate::link::code::{GARBLED, NO_DM, STOPPED, UNPLUGGED};
use crate::link::{Cable, Port, Stop, Told};
use crate::problem::{Problem, Result};
use crate::profile::{Clues, Profile, Serial};
use crate::secret;
use crate::station::Station;

const NOTIFICATION: &str = "application/vnd.syncml.notification";
/// A radio that keeps talking is cut off after this. A first write at 9600 baud with no fast path
/// takes about a third of it.
const MAX_SESSION_TIME: Duration = Duration::from_secs(60 * 60);
const TOO_LONG: &str = "session-too-long";
/// How often a job starts over because the line garbled a message.
const GARBLED_RETRIES: u32 = 2;

/// An open port whose radio has said by AT commands who it is, if it does.
pub(super) struct Call {
    pub(super) cable: Cable,
    pub(super) contact: Contact,
    /// Of the profile that fits best so far. DevInfo may yet point to another.
    serial: Serial,
    dm: dm::Settings,
}

impl Station {
    /// Does `order` on the radio at `port`. A job that ends badly is still `Ok`: an error means
    /// that it could not be recorded.
    pub(crate) fn run_on_port(
        &self,
        port: &Port,
        order: &Order,
        stop: &Stop,
        tell: &mut dyn FnMut(&Progress),
    ) -> Result<Job> {
        let mut job = self.draft_job(order, Transport::Serial);
        job.port = Some(port.path.clone());
        let mut run = self.start_job(job)?;
        run.snapshot = order.snapshot;
        tell(run.progress());
        let mut garbled = 0;
        loop {
            let expected = run.job().device();
            match self.dial(port, expected.as_ref(), order.profile.as_deref(), stop) {
                Ok(call) => self.hold_session(&mut run, call, tell),
                // The radio has gone, so the last session's end stands.
                Err(_) if run.job().traffic.sessions > 0 => return run.finish(),
                Err(problem) => return run.fail(problem),
            }
            let Some(why) = run.broke_off() else {
                return run.finish();
            };
            match why.code.as_str() {
                NO_DM if !run.job().wrote => {
                    let why = why.clone();
                    return run.fail(why);
                }
                UNPLUGGED | STOPPED | TOO_LONG => return run.finish(),
                _ if is_noise(why) && garbled < GARBLED_RETRIES => garbled += 1,
                _ if run.suspect().is_some() => {}
                _ => return run.finish(),
            }
        }
    }

    /// Opens a port and checks who is on it.
    pub(super) fn dial(
        &self,
        port: &Port,
        expected: Option<&Device>,
        profile: Option<&str>,
        stop: &Stop,
    ) -> Result<Call> {
        let profiles = self.profiles()?;
        let named = profile.map(|name| profiles.named(name)).transpose()?;
        let clues = |device: Option<&Device>| Clues {
            imei: device.and_then(Device::imei),
            usb: port.usb,
            ..Clues::default()
        };
        let closest = |device: Option<&Device>| match &named {
            Some(profile) => Ok((profile.serial.clone(), profile.dm.clone())),
            None => profiles.opening(&clues(device)),
        };
        let mut cable = Cable::open(&port.path, &closest(expected)?.0, stop)?;
        let (device, doubtful_imei) = match cable.identify()? {
            Some(Told::Imei(imei)) => (Some(Device::from(imei)), None),
            Some(Told::Doubtful(imei)) => (None, Some(imei)),
            None => (None, None),
        };
        if let Some(found) = device
            .as_ref()
            .filter(|_| expected.is_some_and(|e| e.imei().is_some()))
        {
            identity::confirm(expected, found)?;
        }
        let (serial, dm) = closest(device.as_ref().or(expected))?;
        Ok(Call {
            cable,
            serial,
            dm,
            contact: Contact {
                device,
                doubtful_imei,
                usb: port.usb,
            },
        })
    }

    /// The profile of that name, else the one that fits.
    pub(super) fn profile_for(&self, name: Option<&str>, clues: &Clues) -> Result<Arc<Profile>> {
        let profiles = self.profiles()?;
        name.map_or_else(|| profiles.choose(clues), |name| profiles.named(name))
    }

    fn hold_session(&self, run: &mut Run, mut call: Call, tell: &mut dyn FnMut(&Progress)) {
        // The radio is still there, so it was no pulled cable that ended the last session.
        if run.broke_off().is_some_and(|why| !is_noise(why)) {
            run.give_up_suspect();
        }
        run.open_session(dm::Transport::Cable, call.contact.clone());
        let talked = self.converse(&mut call, |packet| {
            let turn = run.feed(packet);
            tell(run.progress());
            turn
        });
        if let Err(problem) = talked {
            run.interrupt(problem);
        }
        self.keep_nonces(run.job().device().as_ref(), run.session());
    }

    /// Starts a DM session with package 0, and passes messages until `answer` ends it.
    pub(super) fn converse(
        &self,
        call: &mut Call,
        mut answer: impl FnMut(&Packet) -> Turn,
    ) -> Result<()> {
        let Call {
            cable,
            contact,
            serial,
            dm,
        } = call;
        let account = contact
            .device
            .as_ref()
            .map(|device| self.find_account(device));
        let login = account.transpose()?.flatten().map(|account| account.server);
        let login = login.unwrap_or_else(|| dm.factory_login());
        let session_id = u16::from_be_bytes(secret::random_bytes()).max(1);
        cable.connect(serial)?;
        cable.put(NOTIFICATION, &login.notification(session_id))?;

        let deadline = Instant::now() + MAX_SESSION_TIME;
        let mut encoding = dm.encoding;
        while Instant::now() < deadline {
            let packet = Packet::from(cable.get(encoding.media_type())?);
            encoding = Encoding::of(&packet.body);
            match answer(&packet) {
                Turn::Reply(reply) => cable.put(encoding.media_type(), &reply.body)?,
                Turn::Last(Some(last)) => return cable.put(encoding.media_type(), &last.body),
                Turn::Last(None) => return Ok(()),
            }
        }
        Err(Problem::device(
            TOO_LONG,
            "the radio was still talking after an hour",
            "Restart the radio and run the job again.",
        ))
    }

    pub(super) fn keep_nonces(&self, device: Option<&Device>, session: &dm::Session) {
        let saved = (device.zip(session.account())).map(|(to, now)| self.save_nonces(to, now));
        // With stale nonces the next session starts with a challenge, and no harm is done.
        if let Some(Err(problem)) = saved {
            tracing::warn!("cannot keep the radio's nonces: {problem}");
        }
    }
}

/// Whether the line is as likely to blame as the radio.
fn is_noise(why: &Problem) -> bool {
    matches!(why.code.as_str(), GARBLED | "dm-malformed")
}
