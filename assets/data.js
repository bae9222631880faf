// The data page: send a file as it is, with progress, and post the buttons that act on it.
{
  const complain = (from, text) => {
    const place = from.closest(".card")?.querySelector(".problem, #upload-problem");
    if (place) place.textContent = text;
  };

  const send = (zone, files) => {
    const about = JSON.parse(zone.dataset.drop);
    if (zone.classList.contains("sending") || !files.length) return;
    if (files.length > 1) return complain(zone, about.several);
    if (files[0].size > about.limit) return complain(zone, about.tooLarge);
    const next = new URL(hypercredit.prefixed(about.next), location.href);
    const bar = zone.querySelector("progress");
    // Not fetch, which cannot tell how much has been sent.
    const request = new XMLHttpRequest();
    request.open("POST", hypercredit.prefixed(about.url + next.search));
    request.setRequestHeader("X-File-Name", encodeURIComponent(files[0].name));
    request.setRequestHeader("Content-Type", "application/octet-stream");
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / (total || 1));
    request.onloadend = () => {
      zone.classList.remove("sending");
      if (!request.response?.upload) return complain(zone, request.response?.error ?? about.failed);
      next.searchParams.set(about.parameter, request.response.upload);
      hypercredit.go(next);
    };
    complain(zone, "");
    zone.classList.add("sending");
    request.send(files[0]);
  };

  const draw = (zone, about) => {
    const { element } = hypercredit;
    const input = element("input", { type: "file", className: "unseen" });
    input.onchange = () => {
      send(zone, [...input.files]);
      input.value = "";
    };
    zone.replaceChildren(
      element("label", {}, input, element("strong", { textContent: about.label })),
      element("div", {}, element("strong", { textContent: about.sending }), element("progress", { value: 0, ariaLabel: about.sending })),
    );
  };
  // Scripts load in the order of their names, and the registry of drawers comes after this one.
  addEventListener("DOMContentLoaded", () => hypercredit.draws("drop", draw));

  // The whole window takes the file: a near miss would make the browser leave the page to open it.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    addEventListener(kind, (event) => {
      const zone = document.querySelector("[data-drop]");
      if (!zone || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", kind === "dragover");
      if (kind === "drop") send(zone, [...event.dataTransfer.files]);
    });
  }

  addEventListener("click", async (event) => {
    const button = event.target.closest("[data-post]");
    if (!button) return;
    const { url, next, failed } = JSON.parse(button.dataset.post);
    complain(button, "");
    button.disabled = true;
    const response = await fetch(hypercredit.prefixed(url), { method: "POST" }).catch(() => null);
    button.disabled = false;
    if (!response?.ok) {
      const answer = await response?.json().catch(() => null);
      return complain(button, answer?.error ?? failed);
    }
    if (new URL(next, location.href).search !== location.search) hypercredit.go(hypercredit.prefixed(next));
    else dash_clientside.set_props("attempt", { data: [1, Date.now()] });
  });

  // Every page: say so when its data has changed. Redrawing unasked would change the figures under
  // a reader's eyes, and would keep an unattended session signed in.
  const watch = async () => {
    const holder = document.querySelector("[data-watch]");
    if (!holder || document.hidden) return;
    const drawn = holder.dataset.watch;
    const response = await fetch(hypercredit.prefixed("/data-version")).catch(() => null);
    const answer = response?.ok && (await response.json().catch(() => null));
    if (!answer || drawn !== holder.dataset.watch || document.body.matches(".busy, .unfinished")) return;
    const { version, text, reload } = JSON.parse(drawn);
    if (answer.version === version) return holder.replaceChildren();
    if (holder.firstChild) return;
    const onclick = () => location.reload();
    holder.append(text, hypercredit.element("button", { className: "button", textContent: reload, onclick }));
  };
  setInterval(watch, 15_000);
  addEventListener("focus", watch);
  document.addEventListener("visibilitychange", watch);
  addEventListener("DOMContentLoaded", () => hypercredit.draws("watch", (holder) => holder.replaceChildren()));
}
