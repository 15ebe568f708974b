//! The headers that a roster's columns go by.

use crate::model::Service;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Imei,
    InstanceId,
    User,
    Id(Service),
    Name,
    Alias,
    /// Of one service, else of the template's first.
    Talkgroups(Option<Service>),
    EmergencyGroup,
    UserInfoId,
}

/// The columns that name a person, in the order in which an assignment lists the IDs.
pub(super) const ID_COLUMNS: [Column; 4] = [
    Column::User,
    Column::Id(Service::Mcptt),
    Column::Id(Service::Mcvideo),
    Column::Id(Service::Mcdata),
];

impl Column {
    /// The column with this header. Case, spaces, punctuation and a remark in brackets do not count.
    pub(super) fn named(header: &str) -> Option<Self> {
        let bare = header.split(['(', '[']).next()?.chars();
        let letters = bare.filter(|c| c.is_alphanumeric()).take(40);
        let name: String = letters.flat_map(char::to_lowercase).collect();
        // "Talkgroup 1", "Talkgroup 2"
        let unnumbered = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let singular = unnumbered.strip_suffix('s').unwrap_or(unnumbered);
        let groups_of = |service| Some(Self::Talkgroups(service));
        let subject = singular.strip_suffix("id").unwrap_or(singular);
        match subject.replace("talkgroup", "group").as_str() {
            "group" => return groups_of(None),
            "mcpttgroup" => return groups_of(Some(Service::Mcptt)),
            "mcvideogroup" => return groups_of(Some(Service::Mcvideo)),
            "mcdatagroup" => return groups_of(Some(Service::Mcdata)),
            "emergencygroup" => return Some(Self::EmergencyGroup),
            _ => {}
        }
        Some(match name.as_str() {
            "imei" | "imeis" | "imei1" | "imeisv" | "imeino" | "imeinr" | "imeinumber"
            | "radioimei" | "deviceimei" | "handsetimei" | "ueimei" => Self::Imei,
            "instanceid" | "instanceidurn" | "instance" | "sipinstance" | "urn" => Self::InstanceId,
            "user" | "users" | "userid" | "userids" | "useruri" | "xui" | "xuiuri" | "sipuri"
            | "sipaddress" | "mcid" => Self::User,
            "mcptt" | "mcpttid" | "mcpttuser" | "mcpttuserid" => Self::Id(Service::Mcptt),
            "mcvideo" | "mcvideoid" | "mcvideouser" | "mcvideouserid" => Self::Id(Service::Mcvideo),
            "mcdata" | "mcdataid" | "mcdatauser" | "mcdatauserid" => Self::Id(Service::Mcdata),
            "name" | "fullname" | "displayname" => Self::Name,
            "alias" | "aliases" | "useralias" | "callsign" => Self::Alias,
            "userinfoid" | "offnetworkid" | "proseuserinfoid" => Self::UserInfoId,
            _ => return None,
        })
    }

    /// Whether several columns may have this header, each adding to a list.
    pub(super) fn repeats(self) -> bool {
        matches!(self, Self::Talkgroups(_))
    }
}
