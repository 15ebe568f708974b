// One attached radio. The card is changed in place, so that typing in it survives every event.

import { api } from "../../lib/api.js";
import { fill, h } from "../../lib/dom.js";
import { go, href } from "../../lib/route.js";
import { bare, sentence } from "../../lib/words.js";
import { button, menu, submitting } from "../../ui/controls.js";
import { notice, prose } from "../../ui/notice.js";
import { follow } from "../../ui/region.js";
import { FLEET_EVENTS, jobOutcome } from "../../ui/states.js";
import { userPicker } from "../../ui/user-picker.js";
import { provision, review, start, undo, wipe } from "./actions.js";

/** @import { Tone } from "../../ui/notice.js" */
/** @import { IconName } from "../../ui/icon.js" */

/** @type {Record<Api.CardState, [Tone, IconName]>} */
const LOOKS = {
  identifying: ["neutral", "busy"],
  unassigned: ["neutral", "user"],
  ready: ["neutral", "plug"],
  working: ["info", "busy"],
  done: ["good", "good"],
  failed: ["bad", "bad"],
};

/**
 * @param {Api.Card} view
 * @param {AbortSignal} signal
 * @param {{refresh: () => void, recount: () => void}} bench
 */
export function radioCard(view, signal, { refresh, recount }) {
  const { imei, port } = view;
  const gone = new AbortController();
  /** @type {Api.RadioStatus | undefined} What the fleet's records say of it. */
  let record;
  let edited = false;

  const picker = userPicker({ label: `User of radio ${imei}`, chosen: view.users[0], changed: picked });
  // The card has the user of its last job, and the radio may since have been given to another.
  const holders = () =>
    view.state !== "working" && record?.assigned && knows(record, view.job) ? record.users : view.users;
  const users = () => (edited ? [picker.chosen() ?? ""].filter(Boolean) : holders());
  const order = () => ({ card: view, users: users(), record, started });
  const write = button("Provision", () => provision(order()), { look: "primary grow" });
  const preview = button("Show changes", () => review(order()));
  const more = menu("More", {
    "Verify, writing nothing": () => start(order(), "verify"),
    "Undo the last write": () => undo(order()),
    Wipe: () => wipe(order()),
    History: () => go(href(["radios", imei ?? ""])),
  });
  const [identity, name, result] = [
    h("div", "identity muted small"),
    h("span", "muted small"),
    h("div", "result"),
  ];
  const title = h("div", "", h("div", "row spread", h("h2", "", imei ?? "Unknown device"), name), identity);
  const controls = imei && [
    submitting(picker.element, preview),
    result,
    h("div", "row", write, preview, more),
  ];
  const element = h(
    "article",
    { "data-port": port, "data-radio": imei, tabindex: -1 },
    title,
    controls || result,
  );

  function picked() {
    edited = picker.input.value !== bare(holders()[0]);
    draw();
  }

  function started() {
    // Until the bench tells of the job, the card must not show the last verdict for the new user.
    view = { ...view, users: users(), state: "working", summary: "Starting", progress: null };
    edited = false;
    draw();
    element.focus();
    refresh();
  }

  function draw() {
    const busy = view.state === "working" || view.state === "identifying";
    const holder = holders()[0] ?? null;
    // The roster may have caught up with what was picked.
    if (holder && holder === picker.chosen()) edited = false;
    if (!edited && holder !== picker.chosen()) picker.set(holder);
    const [tone, shown] = edited && !busy ? unsaved(picker.chosen()) : outcome(view, record);
    element.className = `card ${tone}${element.classList.contains("found") ? " found" : ""}`;
    name.textContent = !edited && record?.user === holder ? (record?.name ?? "") : "";
    fill(
      identity,
      h("span", { title: view.model }, view.model ?? "Model not known"),
      h("span", { class: "mono", title: port }, h("bdi", "", port)),
    );
    // Drawing it again would restart its spinner.
    const bar = result.querySelector("progress");
    if (result.textContent !== shown.textContent) fill(result, shown);
    else if (bar) bar.value = view.progress?.percent ?? 0;
    write.classList.toggle("primary", tone !== "good");
    write.disabled = preview.disabled = busy || !view.attached || users().length === 0;
    picker.input.disabled = more.inert = busy || !view.attached;
    recount();
  }

  const reloadRecord = follow(AbortSignal.any([signal, gone.signal]), {
    // Its own jobs show as changes of the card, and those of others are not its concern.
    on: FLEET_EVENTS.filter((prefix) => !prefix.startsWith("job.")),
    load: async () =>
      imei && (view.users.length > 0 || view.job?.wrote)
        ? api("GET /radios/{radio}", { radio: imei })
        : undefined,
    loaded(radio) {
      record = radio;
      draw();
    },
    // The card is whole without it, and the bench tells of a server that fails.
    failed: () => {},
  });

  return {
    element,
    /** @param {Api.Card} next */
    update(next) {
      const isNews =
        next.state !== view.state || next.job?.job !== view.job?.job || next.users[0] !== view.users[0];
      view = next;
      if (isNews) reloadRecord();
      draw();
    },
    remove() {
      gone.abort();
      element.remove();
    },
  };
}

/**
 * Whether the record is at least as new as the job.
 * @param {Api.RadioStatus | undefined} record
 * @param {Api.Job | null | undefined} job
 */
function knows(record, job) {
  return Boolean(record?.job && job && record.job >= job.job);
}

/**
 * @param {string | null} user
 * @returns {[Tone, HTMLElement]}
 */
function unsaved(user) {
  const words = user
    ? `Provision gives this radio to ${bare(user)}.`
    : "Type part of a name or an ID, and pick from the list.";
  return ["neutral", notice("neutral", user ? "Ready" : "Pick a user", words, { drawing: "user" })];
}

/**
 * @param {Api.Card} card
 * @param {Api.RadioStatus | undefined} record
 * @returns {[Tone, HTMLElement]}
 */
function outcome(card, record) {
  const { state, job, problem } = card;
  // A verdict is about the plan of its time. The record is of today's, once it has heard of the job.
  const idle = state === "ready" || (state === "done" && job?.action !== "restore" && knows(record, job));
  if (idle && record?.state === "out-of-date") {
    return [
      "warn",
      notice("warn", "Out of date, provision it again", record.problem?.message ?? record.reason),
    ];
  }
  const [tone, drawing] = LOOKS[state];
  const details =
    job && state !== "working" && h("a", { href: href(["activity", "jobs", job.job]) }, `Job ${job.job}`);
  const body = {
    identifying: null,
    unassigned: "Pick a user above, or upload a roster.",
    ready: record?.state === "up-to-date" ? "By the records it is up to date." : (record?.reason ?? ""),
    working: h("progress", { max: 100, value: card.progress?.percent ?? 0, "aria-label": "Progress" }),
    done: job && h("p", "", `${sentence(jobOutcome(job))}. `, details),
    failed: [problem && prose(problem.message), h("div", "muted", problem && prose(problem.help)), details],
  }[state];
  return [tone, notice(tone, card.summary, body, { drawing })];
}
