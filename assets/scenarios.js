// Saved scenarios: the dialog that saves, edits or deletes one, and the button that copies a link.
{
  const control = ({ name, kind, label, hint, longest }, value) => {
    const { element } = hypercredit;
    if (kind === "checkbox") {
      const words = element("span", {}, label, element("small", { textContent: hint }));
      return element("label", { className: "check" }, element("input", { type: kind, name, checked: Boolean(value) }), words);
    }
    const box = kind === "note" ? element("textarea", { rows: 4 }) : element("input", { required: true, autocomplete: "off" });
    return element("label", {}, label, Object.assign(box, { name, dir: "auto", maxLength: longest, value: value ?? "" }));
  };

  const send = async (about, form) => {
    const boxes = [...form.querySelectorAll("[name]")];
    const body = JSON.stringify(Object.fromEntries(boxes.map((box) => [box.name, box.type === "checkbox" ? box.checked : box.value])));
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(hypercredit.prefixed(about.url), { method: "POST", headers, body }).catch(() => null);
    const answer = await response?.json().catch(() => null);
    return response?.ok && answer ? "" : (answer?.error ?? about.failed);
  };

  const redraw = (dropped) => {
    const next = hypercredit.withList("scenario", (ids) => ids.filter((id) => id !== dropped));
    if (new URLSearchParams(location.search).getAll("scenario").includes(dropped)) hypercredit.go(next, { replace: true });
    else dash_clientside.set_props("attempt", { data: [1, Date.now()] });
  };

  const ask = (about) => {
    const { element } = hypercredit;
    const problem = element("p", { className: "notice warning", role: "alert", hidden: true });
    const submit = element("button", { className: "button primary", textContent: about.submit });
    const cancel = element("button", { className: "button", type: "button", textContent: about.cancel, autofocus: !about.fields });
    const form = element(
      "form",
      {},
      element("h2", { id: "asking-title", textContent: about.title }),
      ...(about.fields ?? []).map((field) => control(field, about.values?.[field.name])),
      ...(about.text ? [element("p", { textContent: about.text })] : []),
      problem,
      element("div", { className: "toolbar" }, submit, cancel),
    );
    // Outside the page, so that what has been typed outlives a redrawing.
    const dialog = element("dialog", { className: "asking" }, form);
    dialog.setAttribute("aria-labelledby", "asking-title");
    cancel.onclick = () => dialog.close();
    dialog.onclose = () => dialog.remove();
    // The page's shortcuts, such as [ for the previous month, must not act on typing.
    dialog.onkeydown = (event) => event.stopPropagation();
    form.onsubmit = async (event) => {
      event.preventDefault();
      submit.disabled = true;
      problem.textContent = await send(about, form);
      problem.hidden = submit.disabled = false;
      if (problem.textContent) return;
      dialog.close();
      redraw(about.drops);
    };
    document.body.append(dialog);
    dialog.showModal();
  };

  const copy = async (button, { link, done, prompt }) => {
    const address = new URL(hypercredit.prefixed(link), location.href).href;
    try {
      await navigator.clipboard.writeText(address);
    } catch {
      // A browser offers no clipboard to a page that is served without TLS.
      return window.prompt(prompt, address);
    }
    const said = hypercredit.element("span", { className: "copied", role: "status", textContent: done });
    const { left, bottom } = button.getBoundingClientRect();
    Object.assign(said.style, { left: `${left}px`, top: `${bottom}px` });
    document.body.append(said);
    setTimeout(() => said.remove(), 2000);
  };

  addEventListener("click", ({ target }) => {
    const button = target.closest?.("[data-ask], [data-copy-link]");
    if (!button) return;
    if (button.dataset.copyLink) return copy(button, JSON.parse(button.dataset.copyLink));
    // Straight after a change to the scenario, the button still describes the old one.
    hypercredit.whenCurrent(() => {
      const current = button.id ? document.getElementById(button.id) : button;
      if (current?.dataset.ask && !document.querySelector("dialog.asking")) ask(JSON.parse(current.dataset.ask));
    });
  });

  // A tick is a link, which the space bar would not follow.
  addEventListener("keydown", (event) => {
    if (event.key !== " " || !event.target.matches?.("a.tick")) return;
    event.preventDefault();
    event.target.click();
  });
  addEventListener("popstate", () => document.querySelector("dialog.asking")?.close());
}
