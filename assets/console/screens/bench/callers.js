// Radios on the network: jobs that wait for a call, and strangers who wait for approval.

import { api } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { href } from "../../lib/route.js";
import { bare, when } from "../../lib/words.js";
import { button } from "../../ui/controls.js";
import { badge, prose } from "../../ui/notice.js";
import { panel, twoLines } from "../../ui/page.js";
import { region } from "../../ui/region.js";
import { FLEET_EVENTS, JOB_STATES, radioLink } from "../../ui/states.js";
import { PAGE, table } from "../../ui/table.js";
import { showAccount } from "../radios/network.js";

/**
 * @param {AbortSignal} signal
 * @param {string} url Of the radios' listener.
 */
export function callers(signal, url) {
  const load = () =>
    Promise.all([api("GET /network/callers"), api("GET /jobs", { status: "waiting", limit: PAGE })]);
  const body = region(signal, ["caller.", "account.", ...FLEET_EVENTS], load, ([strangers, waiting]) => [
    strangers.length > 0 && strangerTable(strangers),
    waiting.length > 0 && waitingTable(waiting),
    strangers.length + waiting.length === 0 &&
      h("p", "muted", "No job waits for a call, and no unknown radio has called."),
  ]);
  // A listener on every address has none that a radio could be given.
  const address = url.replace(/\/\/(0\.0\.0\.0|\[::\]):/, "//<this laptop>:");
  return panel(
    "On the network",
    body,
    h("span", "muted small", "Radios call ", h("span", "mono", `${address}/dm`)),
  );
}

/** @param {Api.PendingRadio[]} strangers */
function strangerTable(strangers) {
  /** @param {Api.PendingRadio} caller */
  const actions = ({ device: radio }) => [
    button("Approve", () => api("POST /network/callers/{radio}/approval", { radio }).then(showAccount), {
      look: "quiet link",
      label: `Approve ${radio}`,
    }),
    button("Reject", () => api("DELETE /network/callers/{radio}", { radio }), {
      look: "quiet link",
      label: `Reject ${radio}`,
    }),
  ];
  return table(strangers, [
    [
      "Says it is",
      (caller) => twoLines(h("span", "mono", caller.device), [caller.manufacturer, caller.model].join(" ")),
      "wide",
    ],
    ["State", () => badge("warn", "Needs approval")],
    ["Last call", (caller) => twoLines(when(caller.last_call), `from ${caller.address}`), "small"],
    ["Decide", actions, "actions"],
  ]);
}

/** @param {Api.Job[]} jobs */
function waitingTable(jobs) {
  return table(jobs, [
    ["Radio", (job) => twoLines(radioLink(job), bare(job.user))],
    ["State", (job) => badge(...JOB_STATES[job.status])],
    ["Waiting for", (job) => prose(job.waiting_for ?? ""), "wide small"],
    ["Job", (job) => h("a", { href: href(["activity", "jobs", job.job]) }, `Job ${job.job}`), "actions"],
  ]);
}
