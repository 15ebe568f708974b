// Picking a user by typing part of a name or an ID: a combobox.

import { api } from "../lib/api.js";
import { fill, h, uniqueId } from "../lib/dom.js";
import { bare } from "../lib/words.js";
import { textInput } from "./controls.js";
import { complain } from "./notice.js";
import { twoLines } from "./page.js";

const OFFERED = 6;

/**
 * Only a user who was picked from the list counts: half a name is nobody.
 * @param {{label?: string, chosen?: string | null | undefined, changed?: () => void}} [options]
 */
export function userPicker({ label, chosen = null, changed = () => {} } = {}) {
  const list = h("ul", {
    class: "popup",
    role: "listbox",
    id: uniqueId(),
    "aria-label": "Users",
    hidden: true,
  });
  const input = textInput({
    role: "combobox",
    "aria-label": label,
    placeholder: "Type a name or an ID",
    value: bare(chosen),
  });
  for (const [name, value] of Object.entries({ controls: list.id, expanded: "false", autocomplete: "list" }))
    input.setAttribute(`aria-${name}`, value);
  /** @type {Api.User[]} */
  let offered = [];
  let active = 0;
  /** A scanner types over the user, whose ID is then put back. */
  let last = chosen;
  let lookup = Promise.resolve();

  function offer() {
    const text = input.value;
    lookup = api("GET /users", { text: chosen ? "" : text.trim(), limit: OFFERED }).then((users) => {
      if (text !== input.value || document.activeElement !== input) return;
      [offered, active] = [users, 0];
      draw();
    }, complain);
  }

  function draw() {
    const options = offered.map((user, n) => {
      const attributes = {
        role: "option",
        id: `${list.id}-${n}`,
        "aria-selected": String(n === active),
        onclick: () => pick(user),
      };
      return h(
        "li",
        attributes,
        twoLines(user.display_name ?? bare(user.xui), user.display_name && bare(user.xui)),
      );
    });
    fill(
      list,
      options.length > 0
        ? options
        : h("li", { role: "option", class: "muted", "aria-disabled": "true" }, "No user matches"),
    );
    setOpen(true);
  }

  /** @param {boolean} open */
  function setOpen(open) {
    list.hidden = !open;
    input.ariaExpanded = String(open);
    if (open && offered.length > 0) input.setAttribute("aria-activedescendant", `${list.id}-${active}`);
    else input.removeAttribute("aria-activedescendant");
  }

  /** @param {Api.User | undefined} user */
  function pick(user) {
    if (!user) return;
    set(user.xui);
    changed();
  }

  /** @param {string | null} user */
  function set(user) {
    [chosen, last, input.value, offered] = [user, user, bare(user), []];
    setOpen(false);
  }

  /** @param {KeyboardEvent} event */
  async function onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      if (list.hidden || offered.length === 0) return offer();
      active = (active + step + offered.length) % offered.length;
      draw();
    } else if (event.key === "Enter" && (!list.hidden || (!chosen && input.value))) {
      event.preventDefault();
      // The list on screen may still be that of fewer letters.
      await lookup;
      pick(offered[active]);
    } else if (event.key === "Escape" && !list.hidden) {
      event.preventDefault();
      setOpen(false);
    }
  }

  input.addEventListener("input", () => {
    if (last && input.value === bare(last)) {
      set(last);
      return changed();
    }
    [chosen, offered] = [null, []];
    changed();
    offer();
  });
  input.addEventListener("keydown", onKey);
  input.addEventListener("focus", () => input.select());
  input.addEventListener("click", offer);
  input.addEventListener("blur", () => setOpen(false));
  list.addEventListener("mousedown", (event) => event.preventDefault());
  return { element: h("div", "anchor", input, list), input, set, chosen: () => chosen };
}
