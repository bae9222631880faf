// Elements that the server describes in a data attribute and this script fills in.
{
  const drawers = {};
  hypercredit.draws = (attribute, draw) => {
    drawers[attribute] = draw;
    const attributeFilter = Object.keys(drawers).map((name) => `data-${name}`);
    watcher.observe(document.body, { subtree: true, childList: true, attributeFilter });
  };

  hypercredit.element = (tag, properties = {}, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };

  const watcher = new MutationObserver(() => {
    // dcc.Dropdown's tab stop is an input that screen readers cannot see. The style sheet hides it,
    // so the visible button must become the tab stop.
    for (const button of document.querySelectorAll('.dash-dropdown[tabindex="-1"]')) button.tabIndex = 0;
    for (const [attribute, draw] of Object.entries(drawers)) {
      for (const holder of document.querySelectorAll(`[data-${attribute}]`)) {
        if (holder.drawn === holder.dataset[attribute]) continue;
        holder.drawn = holder.dataset[attribute];
        draw(holder, JSON.parse(holder.drawn));
      }
    }
  });

  // Pages write shares as percentages, so people type 40% or 40 for 0.4.
  const asFraction = (text) => {
    const [, figure, sign] = text.match(/^(\d+(?:\.\d+)?)\s*(%?)$/) ?? [];
    const isPercentage = figure <= 100 && (sign || (figure > 1 && !figure.includes(".")));
    return isPercentage ? String(Number(`${figure}e-2`)) : text;
  };

  // A browser's own number box drops the keys it dislikes, so that 0,5 becomes 5. This reads the
  // page's spelling, and passes anything else on as typed for the server to refuse.
  const plainNumber = (typed, isFraction, [point, group]) => {
    const text = typed.trim();
    if (isFraction) return asFraction(text.replace(",", "."));
    // Where thousands are parted by a narrow space, people type an ordinary one.
    const marks = { [point]: ".", [group]: ",", [group.trim() || " "]: "," };
    const english = [...text].map((sign) => marks[sign] ?? sign).join("");
    if (/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(english)) return english.replaceAll(",", "");
    return english.includes(",") ? text : english;
  };

  const create = (holder, kind) => {
    const control = hypercredit.element(...(kind === "select" ? ["select"] : ["input", kind === "decimal" ? { inputMode: "decimal" } : { type: kind }]));
    holder.replaceChildren(hypercredit.element("label", {}, hypercredit.element("span"), control));
    const described = () => JSON.parse(holder.dataset.field);
    if (kind === "search") {
      control.oninput = () => {
        clearTimeout(control.waiting);
        control.waiting = setTimeout(() => {
          control.waiting = null;
          hypercredit.set(described().name, control.value, { replace: true });
        }, 200);
      };
    } else if (kind === "range") {
      const month = () => described().options[control.value][0];
      control.oninput = () => (document.querySelector(`#field-${described().name} select`).value = month());
      control.onchange = () => hypercredit.set(described().name, month());
    } else {
      control.onchange = () => {
        const { name, owner, adds, marks } = described();
        const value = kind === "decimal" ? plainNumber(control.value, control.max === "1", marks) : control.value;
        if (control.validity.badInput) return control.reportValidity();
        if (owner !== undefined) hypercredit.go(withLevel(owner, value));
        else if (adds) {
          const more = adds[control.value];
          hypercredit.go(withList(name, (values) => new Set([...values, ...more])));
          control.value = "";
        } else hypercredit.set(name, value);
        // A refused value changes nothing on the server, and must not stay in its box.
        const typed = control.value;
        hypercredit.whenCurrent(() => control.value === typed && drawField(holder, described()));
      };
    }
    return control;
  };

  const { withList } = hypercredit;

  // A shocked lender's level is written level=0.5:ID.
  const withLevel = (lender, level) =>
    withList("level", (pairs) => [
      ...pairs.filter((pair) => pair.slice(pair.indexOf(":") + 1) !== lender),
      ...(level === "" ? [] : [`${level}:${lender}`]),
    ]);

  addEventListener("click", ({ target }) => {
    if (!target.dataset?.remove) return;
    const lender = JSON.parse(target.dataset.remove);
    hypercredit.go(withList("shock", (all) => all.filter((one) => one !== lender), withLevel(lender, "")));
  });

  const drawField = (holder, { name, label, meaning, kind, value, options, attributes, marks }) => {
    const control = holder.querySelector("input, select") ?? create(holder, kind);
    Object.assign(holder.querySelector("span"), { textContent: label, className: meaning ? "term" : "" });
    if (meaning) control.setAttribute("aria-description", meaning);
    else control.removeAttribute("aria-description");
    for (const [attribute, given] of Object.entries(attributes ?? {})) {
      if (given !== null) control.setAttribute(attribute, given);
    }
    if (kind === "select") {
      const listed = JSON.stringify(options);
      if (control.listed !== listed) control.replaceChildren(...options.map(([key, text]) => new Option(text, key)));
      Object.assign(control, { listed, value });
    } else if (kind === "range") {
      control.max = options.length - 1;
      control.value = options.findIndex(([key]) => key === value);
      control.ariaValueText = options[control.value][1];
    } else if (kind === "decimal") {
      control.value = String(value ?? "").replace(".", marks[0]);
    } else if (kind !== "search") {
      control.value = value ?? "";
    } else if (!control.waiting) {
      // The address is ahead of an answer that was asked for some letters ago.
      control.value = new URLSearchParams(location.search).get(name) ?? "";
    }
  };
  hypercredit.draws("field", drawField);
}
